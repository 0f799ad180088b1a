#include "core/io/stream/line_reader.h"

#include "core/base/input_error.h"
#include "core/base/memory.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stepscope {
namespace {

constexpr std::size_t chunkSize = 1U << 17U;
constexpr std::size_t longestLine = 64'000'000;
constexpr std::size_t headLines = 400;
constexpr std::size_t headBytes = 1'000'000;
constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
constexpr char dosEndOfFile = '\x1A';

bool isAscii(std::string_view text) {
    char bits = 0;
    for (const char c : text)
        bits = static_cast<char>(bits | c);
    return (bits & 0x80) == 0;
}

} // namespace

LineReader::LineReader(const std::filesystem::path& path, const Task& task)
    : LineReader(decompressed(ByteSource::open(path)), path.string(), task) {}

LineReader::LineReader(BytesPointer source, std::string name, const Task& task)
    : name_(std::move(name)), task_(task), source_(std::move(source)), chunk_(chunkSize, '\0') {
    for (std::size_t bytes = 0; head_.size() < headLines && (bytes < headBytes || head_.size() < 5);) {
        const auto text = nextFromFile();
        if (!text)
            break;
        head_.emplace_back(*text);
        bytes += text->size();
    }
}

std::optional<std::string_view> LineReader::next() {
    const auto text = line_ < head_.size() ? head_[line_] : nextFromFile();
    if (text)
        ++line_;
    return text;
}

void LineReader::fail(const std::string& cause) const {
    throw InputError::inFile(name_, line_, cause);
}

double LineReader::finiteNumber(std::string_view word) const {
    const auto number = parseNumber(word);
    if (!number)
        fail(inQuotes(word) + " is not a number" +
             (parseCommaNumber(word) ? "; this format needs a decimal point" : ""));
    if (!std::isfinite(*number))
        fail(inQuotes(word) + " is not a finite number");
    return *number;
}

std::optional<std::string_view> LineReader::nextFromFile() {
    std::size_t end = buffer_.find('\n', position_);
    while (end == std::string::npos) {
        const std::size_t searched = buffer_.size() - position_;
        if (!refill())
            break;
        end = buffer_.find('\n', searched);
    }
    if (position_ >= buffer_.size())
        return std::nullopt;
    if (end == std::string::npos)
        unfinishedLine_ = linesRead_ + 1;
    end = std::min(end, buffer_.size());
    std::string_view text = std::string_view(buffer_).substr(position_, end - position_);
    position_ = std::min(end + 1, buffer_.size());
    ++linesRead_;
    if (text.ends_with(dosEndOfFile))
        text.remove_suffix(1);
    if (ascii_)
        return text;
    // On any line, since files are sometimes joined end to end.
    while (text.starts_with(byteOrderMark))
        text.remove_prefix(byteOrderMark.size());
    if (isUtf8(text))
        return text;
    recoded_ = fromWindows1252(text);
    return recoded_;
}

bool LineReader::refill() {
    task_.throwIfCancelled();
    buffer_.erase(0, position_);
    position_ = 0;
    try {
        const std::string_view bytes(chunk_.data(), source_->read(chunk_));
        if (const auto encoding = started_ ? std::nullopt : wideEncodingOf(bytes))
            wideDecoder_.emplace(*encoding);
        started_ = true;
        if (bytes.empty() && wideDecoder_ && wideDecoder_->insideCharacter())
            throw InputError("the file is cut short in the middle of a character");
        if (buffer_.size() > longestLine)
            throw InputError("the line is longer than " + bytesText(longestLine));
        if (wideDecoder_)
            append(wideDecoder_->decode(bytes));
        else
            append(bytes);
        task_.report(source_->fraction());
        checkTextSize(bytes.size());
        return !bytes.empty();
    } catch (const InputError& error) {
        throw InputError::inFile(name_,
                                 linesRead_ + 1 + static_cast<std::size_t>(std::ranges::count(buffer_, '\n')),
                                 error.cause());
    }
}

void LineReader::append(std::string_view text) {
    if (const std::size_t zero = text.find('\0'); zero != std::string_view::npos) {
        buffer_.append(text.substr(0, zero));
        throw InputError(
            "this is not a text file, nor in any other format that is known; save the data as CSV");
    }
    ascii_ = ascii_ && isAscii(text);
    while (!text.empty()) {
        if (afterReturn_ && text.front() == '\n')
            text.remove_prefix(1);
        const std::size_t end = text.find('\r');
        afterReturn_ = end != std::string_view::npos;
        buffer_.append(text.substr(0, end));
        if (!afterReturn_)
            break;
        buffer_ += '\n';
        text.remove_prefix(end + 1);
    }
}

void LineReader::checkTextSize(std::size_t moreBytes) {
    const std::size_t before = std::exchange(textBytes_, textBytes_ + moreBytes);
    // Blank lines take no memory, but a small archive could hold hours of them.
    if (const double fraction = source_->fraction(); fraction > 0 && before >> 22U != textBytes_ >> 22U)
        requireMemory(static_cast<double>(textBytes_) / std::min(fraction, 1.0), "the text of this file");
}

void LineReader::checkMemory(std::size_t bytes) {
    nextMemoryCheck_ = bytes + (bytes / 4);
    const auto held = static_cast<double>(bytes);
    const double fraction = source_->fraction();
    // A growing array is copied once more before it settles.
    const double expected = fraction > 0 ? held / std::min(fraction, 1.0) : 1.25 * held;
    try {
        requireMemory(2 * expected - held, "the data in this file");
    } catch (const InputError& error) {
        throw InputError::inFile(name_, 0, error.cause());
    }
}

} // namespace stepscope
