#pragma once

#include "core/base/task.h"
#include "core/base/text.h"
#include "core/io/stream/byte_source.h"
#include "core/io/stream/encoding.h"

#include <optional>

namespace stepscope {

/// The one place where files become text: any compression, encoding and line ending in, UTF-8 lines out.
/// It streams, so a file is never held whole.
class LineReader {
public:
    LineReader(const std::filesystem::path& path, const Task& task);
    /// `name` is for messages.
    LineReader(BytesPointer source, std::string name, const Task& task);

    /// The first lines, to tell the format by. `next` still returns them.
    [[nodiscard]] const Texts& head() const { return head_; }
    /// The next line without its ending, valid until the following call.
    std::optional<std::string_view> next();

    [[nodiscard]] const std::string& name() const { return name_; }
    /// The number of the line last returned, from 1.
    [[nodiscard]] std::size_t line() const { return line_; }
    /// Whether the file ends in that line, without a line break.
    [[nodiscard]] bool lineIsUnfinished() const { return line_ == unfinishedLine_; }
    /// Throws an input error at that line.
    [[noreturn]] void fail(const std::string& cause) const;
    /// Throws unless `word` is a finite number.
    [[nodiscard]] double finiteNumber(std::string_view word) const;

    /// Tells how much memory the lines so far have come to. Throws as soon as the whole file, going on
    /// like this, would not fit.
    void noteMemory(std::size_t bytes) {
        if (bytes >= nextMemoryCheck_)
            checkMemory(bytes);
    }

private:
    std::optional<std::string_view> nextFromFile();
    bool refill();
    void append(std::string_view text);
    void checkTextSize(std::size_t moreBytes);
    void checkMemory(std::size_t bytes);

    std::string name_;
    const Task& task_;
    std::unique_ptr<ByteSource> source_;
    std::optional<WideDecoder> wideDecoder_;
    std::string chunk_;
    std::string buffer_;
    std::string recoded_;
    std::size_t position_ = 0;
    bool started_ = false;
    bool afterReturn_ = false;
    bool ascii_ = true;
    Texts head_;
    std::size_t line_ = 0;
    std::size_t linesRead_ = 0;
    std::optional<std::size_t> unfinishedLine_;
    std::size_t textBytes_ = 0;
    std::size_t nextMemoryCheck_ = 16'000'000;
};

} // namespace stepscope
