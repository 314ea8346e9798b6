#include "src/io/stream/decompress.hpp"

#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <new>
#include <utility>

#include "src/io/limits.hpp"
#include "src/io/stream/libarchive_source.hpp"

namespace kperc {
namespace {

// Both methods allow several members in a row, as bgzip, pzstd and `cat` produce.
class Decompressor : public ByteSource {
 public:
  Decompressor(std::unique_ptr<ByteSource> packed, std::string_view method)
      : packed_(std::move(packed)), method_(method) {}
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;

 protected:
  struct Step {
    std::size_t consumed;
    std::size_t produced;
    bool member_ended;
  };

  virtual Step unpack(std::string_view input, std::string& output) = 0;

  [[noreturn]] void fail_damaged(const char* cause) const {
    throw InputFault(fmt::format("the {} data is damaged ({}); download the file again", method_,
                                 cause != nullptr ? cause : "unknown cause"));
  }

 private:
  std::string_view produce() final {
    for (;;) {
      if (input_.empty()) input_ = packed_->read();
      const bool ended = input_.empty();
      if (between_members_) {
        if (ended) return {};
        // Tapes and some servers pad with zeros.
        input_.remove_prefix(std::min(input_.find_first_not_of('\0'), input_.size()));
        if (input_.empty()) continue;
      }
      const Step step = unpack(input_, output_);
      input_.remove_prefix(step.consumed);
      between_members_ = step.member_ended;
      if (step.produced > 0) return {output_.data(), step.produced};
      if (ended && !between_members_) {
        throw InputFault(fmt::format(
            "the {} data ends too early: the file is truncated; download it again", method_));
      }
    }
  }

  std::unique_ptr<ByteSource> packed_;
  std::string_view method_;
  std::string_view input_;
  std::string output_ = std::string(kBlockBytes, '\0');
  bool between_members_ = false;
};

class GzipSource final : public Decompressor {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> packed)
      : Decompressor(std::move(packed), "gzip") {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

 private:
  Step unpack(std::string_view input, std::string& output) override {
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = static_cast<uInt>(output.size());
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      fail_damaged(stream_.msg);
    }
    const Step step{input.size() - stream_.avail_in, output.size() - stream_.avail_out,
                    status == Z_STREAM_END};
    if (step.member_ended) inflateReset(&stream_);
    return step;
  }

  z_stream stream_{};
};

class ZstdSource final : public Decompressor {
 public:
  explicit ZstdSource(std::unique_ptr<ByteSource> packed)
      : Decompressor(std::move(packed), "zstd"), context_(ZSTD_createDCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
    // What `zstd --long=30` needs.
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, 30);
  }
  ~ZstdSource() override { ZSTD_freeDCtx(context_); }

 private:
  Step unpack(std::string_view input, std::string& output) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_, &to, &from);
    if (ZSTD_isError(status) != 0) fail_damaged(ZSTD_getErrorName(status));
    return {from.pos, to.pos, status == 0};
  }

  ZSTD_DCtx* context_;
};

}  // namespace

std::string_view compression_of(std::string_view head) {
  if (head.starts_with("\x1f\x8b")) return "gzip";
  if (head.starts_with("\xfd\x37zXZ")) return "xz";
  if (head.size() >= 10 && head.starts_with("BZh") &&
      (head.substr(4, 6) == "1AY&SY" || head.substr(4, 6) == "\x17\x72\x45\x38\x50\x90")) {
    return "bzip2";
  }
  const bool skippable_frame =
      head.size() >= 4 && (head[0] & 0xf0) == 0x50 && head.substr(1, 3) == "\x2a\x4d\x18";
  return head.starts_with("\x28\xb5\x2f\xfd") || skippable_frame ? "zstd" : "";
}

std::unique_ptr<ByteSource> decompress(std::unique_ptr<ByteSource> packed,
                                       std::string_view method) {
  if (method == "gzip") return std::make_unique<GzipSource>(std::move(packed));
  if (method == "zstd") return std::make_unique<ZstdSource>(std::move(packed));
  auto source = open_with_libarchive(std::move(packed), method);
  source->next_member();
  return source;
}

}  // namespace kperc
