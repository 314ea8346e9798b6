#include "src/io/stream/compress.hpp"

#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>

#include <new>
#include <string>

#include "kperc/error.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kPackedBlockBytes = std::size_t{1} << 17;

class PlainSink final : public ByteSink {
 public:
  explicit PlainSink(AtomicFile& file) : file_(file) {}
  void write(std::string_view bytes, bool /*last*/) override { file_.write(bytes); }

 private:
  AtomicFile& file_;
};

class GzipSink final : public ByteSink {
 public:
  // Higher levels take several times as long, and gain little on digits.
  explicit GzipSink(AtomicFile& file) : file_(file) {
    if (deflateInit2(&stream_, 2, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ~GzipSink() override { deflateEnd(&stream_); }

  void write(std::string_view bytes, bool last) override {
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    stream_.avail_in = static_cast<uInt>(bytes.size());
    do {
      stream_.next_out = reinterpret_cast<Bytef*>(packed_.data());
      stream_.avail_out = static_cast<uInt>(packed_.size());
      if (deflate(&stream_, last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR) {
        throw Error(fmt::format("cannot compress {}", file_.path()));
      }
      file_.write({packed_.data(), packed_.size() - stream_.avail_out});
    } while (stream_.avail_out == 0);
  }

 private:
  AtomicFile& file_;
  z_stream stream_{};
  std::string packed_ = std::string(kPackedBlockBytes, '\0');
};

class ZstdSink final : public ByteSink {
 public:
  explicit ZstdSink(AtomicFile& file) : file_(file), context_(ZSTD_createCCtx()) {
    if (context_ == nullptr) throw std::bad_alloc();
    ZSTD_CCtx_setParameter(context_, ZSTD_c_checksumFlag, 1);
  }
  ~ZstdSink() override { ZSTD_freeCCtx(context_); }

  void write(std::string_view bytes, bool last) override {
    ZSTD_inBuffer from{bytes.data(), bytes.size(), 0};
    for (bool done = false; !done;) {
      ZSTD_outBuffer to{packed_.data(), packed_.size(), 0};
      const std::size_t left =
          ZSTD_compressStream2(context_, &to, &from, last ? ZSTD_e_end : ZSTD_e_continue);
      if (ZSTD_isError(left) != 0) {
        throw Error(fmt::format("cannot compress {}: {}", file_.path(), ZSTD_getErrorName(left)));
      }
      file_.write({packed_.data(), to.pos});
      done = last ? left == 0 : from.pos == from.size;
    }
  }

 private:
  AtomicFile& file_;
  ZSTD_CCtx* context_;
  std::string packed_ = std::string(kPackedBlockBytes, '\0');
};

}  // namespace

std::unique_ptr<ByteSink> open_sink(AtomicFile& file) {
  const std::string name = lower_case(file.path());
  if (name.ends_with(".gz")) return std::make_unique<GzipSink>(file);
  if (name.ends_with(".zst") || name.ends_with(".zstd")) return std::make_unique<ZstdSink>(file);
  return std::make_unique<PlainSink>(file);
}

}  // namespace kperc
