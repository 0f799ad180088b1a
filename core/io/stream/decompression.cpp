// The three libraries are called directly, since libarchive's filters overlook checksums and what follows a
// stream.
#include "core/base/input_error.h"
#include "core/io/stream/byte_source.h"

#include <algorithm>
#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>

namespace stepscope {
namespace {

enum class Flow { Going, Ended, Damaged };

/// Each decodes one stream.
struct Gzip {
    z_stream stream{};

    bool begin() { return inflateInit2(&stream, 16 + MAX_WBITS) == Z_OK; }
    void end() { inflateEnd(&stream); }
    Flow decode() {
        const int status = inflate(&stream, Z_NO_FLUSH);
        if (status == Z_STREAM_END)
            return Flow::Ended;
        return status == Z_OK || status == Z_BUF_ERROR ? Flow::Going : Flow::Damaged;
    }
};

struct Zlib : Gzip {
    bool begin() { return inflateInit(&stream) == Z_OK; }
};

struct Bzip2 {
    bz_stream stream{};

    bool begin() { return BZ2_bzDecompressInit(&stream, 0, 0) == BZ_OK; }
    void end() { BZ2_bzDecompressEnd(&stream); }
    Flow decode() {
        const int status = BZ2_bzDecompress(&stream);
        if (status == BZ_STREAM_END)
            return Flow::Ended;
        return status == BZ_OK ? Flow::Going : Flow::Damaged;
    }
};

struct Xz {
    lzma_stream stream{};

    bool begin() { return lzma_stream_decoder(&stream, UINT64_MAX, 0) == LZMA_OK; }
    void end() { lzma_end(&stream); }
    Flow decode() {
        const lzma_ret status = lzma_code(&stream, stream.avail_in > 0 ? LZMA_RUN : LZMA_FINISH);
        if (status == LZMA_STREAM_END)
            return Flow::Ended;
        return status == LZMA_OK ? Flow::Going : Flow::Damaged;
    }
};

template <class Codec>
class Decompressor : public ByteSource {
public:
    explicit Decompressor(BytesPointer source) : source_(std::move(source)) {}
    ~Decompressor() override {
        if (inside_)
            codec_.end();
    }

    [[nodiscard]] double fraction() const override { return source_->fraction(); }

private:
    std::size_t readSome(std::span<char> buffer) override {
        auto& stream = codec_.stream;
        const auto capacity = static_cast<unsigned>(std::min<std::size_t>(buffer.size(), 1U << 30U));
        while (true) {
            if (unread_.empty())
                unread_ = std::span(input_).first(source_->read(input_));
            const bool exhausted = unread_.empty();
            if (exhausted && !inside_)
                return 0;
            if (!inside_ && afterStream_ && unread_.front() == 0) {
                // Tape archivers and block devices pad a file with zeros, which gzip itself ignores.
                unread_ = unread_.subspan(1);
                continue;
            }
            if (!inside_ && !codec_.begin())
                throw std::bad_alloc();
            inside_ = true;
            stream.next_in = reinterpret_cast<decltype(stream.next_in)>(unread_.data());
            stream.avail_in = static_cast<unsigned>(unread_.size());
            stream.next_out = reinterpret_cast<decltype(stream.next_out)>(buffer.data());
            stream.avail_out = capacity;
            const Flow flow = codec_.decode();
            unread_ = unread_.last(stream.avail_in);
            const std::size_t count = capacity - stream.avail_out;
            if (flow == Flow::Damaged || (flow == Flow::Going && exhausted && count == 0))
                throw InputError(std::string("the compressed data is damaged or cut short") +
                                 (afterStream_ ? ", or something was appended to it" : ""));
            if (flow == Flow::Ended) {
                codec_.end();
                inside_ = false;
                afterStream_ = true;
            }
            if (count > 0)
                return count;
        }
    }

    BytesPointer source_;
    Codec codec_;
    std::string input_ = std::string(1U << 14U, '\0');
    std::span<char> unread_;
    bool inside_ = false;
    bool afterStream_ = false;
};

} // namespace

bool isCompressed(ByteSource& source) {
    const std::string_view magic = source.peek(10);
    return magic.starts_with("\x1F\x8B") ||
           (magic.starts_with('\xFD') && magic.substr(1).starts_with("7zXZ")) ||
           (magic.starts_with("BZh") && (magic.ends_with("1AY&SY") || magic.ends_with("\x17rE8P\x90")));
}

BytesPointer inflated(BytesPointer source) {
    return std::make_unique<Decompressor<Zlib>>(std::move(source));
}

BytesPointer decompressed(BytesPointer source) {
    if (!isCompressed(*source))
        return source;
    switch (source->peek(1).front()) {
    case '\x1F':
        return std::make_unique<Decompressor<Gzip>>(std::move(source));
    case 'B':
        return std::make_unique<Decompressor<Bzip2>>(std::move(source));
    default:
        return std::make_unique<Decompressor<Xz>>(std::move(source));
    }
}

} // namespace stepscope
