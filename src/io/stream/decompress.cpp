#include "src/io/stream/decompress.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <clocale>
#include <exception>
#include <new>
#include <utility>

#include "src/io/limits.hpp"
#include "src/io/stream/encoding.hpp"
#include "src/io/text.hpp"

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
    throw InputFault("the {} data is damaged ({}); download the file again", method_,
                     cause != nullptr ? cause : "unknown cause");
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
        throw InputFault("the {} data ends too early: the file is truncated; download it again",
                         method_);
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
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
      fail_damaged(stream_.msg);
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

// libarchive converts names to the thread's locale, and drops those that it cannot hold.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(utf8);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  locale_t previous_;
};

// One line of UTF-8, whatever bytes the archive holds.
std::string presentable(const char* bytes) {
  std::string line = bytes != nullptr ? bytes : "";
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' '; }, '?');
  std::string text;
  TextCleaner cleaner;
  cleaner.append(line, text);
  cleaner.append({}, text);
  return text;
}

// A zip that was written to a stream gives its members' sizes only at its end. Deflated data shows
// where it stops, but bzip2 and LZMA do not.
bool needs_directory(std::string_view zip) {
  for (std::size_t at = 0; (at = zip.find("PK\x03\x04", at)) != zip.npos && at + 8 < zip.size();
       ++at) {
    if ((zip[at + 6] & 8) != 0 && zip[at + 8] != 0 && zip[at + 8] != 8) return true;
  }
  return false;
}

class LibarchiveSource final : public MemberSource {
 public:
  LibarchiveSource(std::unique_ptr<ByteSource> packed, std::string_view method)
      : packed_(std::move(packed)), method_(method) {
    if (!handle_) throw std::bad_alloc();
    if (method == "zip" && needs_directory(packed_->peek(kBlockBytes))) {
      for (std::string_view block; !(block = packed_->read()).empty(); whole_ += block) {
        if (whole_.size() + block.size() > whole_.capacity())
          require_input_memory(2.0 * whole_.size(), "holding the archive");
      }
      archive_read_support_format_zip_seekable(handle());
      check(archive_read_open_memory(handle(), whole_.data(), whole_.size()));
      return;
    }
    // Anything but success means that a filter would start another program.
    const int support = method == "zip"   ? archive_read_support_format_zip_streamable(handle())
                        : method == "tar" ? archive_read_support_format_tar(handle())
                        : method == "xz"  ? archive_read_support_filter_xz(handle())
                                          : archive_read_support_filter_bzip2(handle());
    if (support != ARCHIVE_OK)
      throw InputFault("this libarchive lacks {}; extract the file first", method);
    if (is_one_of(method, "bzip2 xz")) {
      archive_read_support_format_raw(handle());
      archive_read_support_format_empty(handle());
    }
    check(archive_read_open(handle(), this, nullptr, supply, nullptr));
  }

  std::optional<std::string> next_member() override {
    const Utf8Locale locale;
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(handle(), &entry);
      if (status == ARCHIVE_EOF && !fault_) return std::nullopt;
      check(status == ARCHIVE_WARN ? ARCHIVE_OK : status);
      if (++entries_ > kMaxArchiveMembers)
        throw InputFault("the archive has more than the limit of {} members", kMaxArchiveMembers);
      if (archive_entry_is_encrypted(entry) != 0)
        throw InputFault("the archive is encrypted; extract it and give the file inside");
      in_member_ =
          archive_entry_filetype(entry) == AE_IFREG && archive_entry_hardlink(entry) == nullptr;
      if (in_member_) return presentable(archive_entry_pathname(entry));
    }
  }

 private:
  [[nodiscard]] archive* handle() const { return handle_.get(); }

  // An exception must not cross libarchive's C frames.
  static la_ssize_t supply(archive* /*handle*/, void* self, const void** bytes) {
    auto& source = *static_cast<LibarchiveSource*>(self);
    try {
      const std::string_view block = source.packed_->read();
      *bytes = block.data();
      return static_cast<la_ssize_t>(block.size());
    } catch (...) {
      source.fault_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status) const {
    if (fault_) std::rethrow_exception(fault_);
    if (status >= ARCHIVE_OK) return;
    const std::string member = presentable(archive_format_name(handle()));
    if (whole_.empty() && (contains(member, "(bzip") || contains(member, "(lzma")))
      throw InputFault("this zip is damaged, or was streamed with bzip2 or LZMA; extract it first");
    throw InputFault("the {} data is damaged or truncated ({}); download the file again", method_,
                     excerpt(presentable(archive_error_string(handle()))));
  }

  std::string_view produce() override {
    if (!in_member_) return {};
    const la_ssize_t length = archive_read_data(handle(), block_.data(), block_.size());
    check(length);
    in_member_ = length > 0;
    return {block_.data(), static_cast<std::size_t>(length)};
  }

  std::unique_ptr<ByteSource> packed_;
  std::string_view method_;
  std::string whole_;
  std::unique_ptr<archive, decltype(&archive_read_free)> handle_{archive_read_new(),
                                                                 archive_read_free};
  std::exception_ptr fault_;
  std::string block_ = std::string(kBlockBytes, '\0');
  std::size_t entries_ = 0;
  bool in_member_ = false;
};

}  // namespace

std::string_view compression_of(std::string_view head) {
  if (head.starts_with("\x1f\x8b")) return "gzip";
  if (head.starts_with("\xfd\x37zXZ")) return "xz";
  if (head.size() >= 10 && head.starts_with("BZh") &&
      (head.substr(4, 6) == "1AY&SY" || head.substr(4, 6) == "\x17\x72\x45\x38\x50\x90"))
    return "bzip2";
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

std::unique_ptr<MemberSource> open_with_libarchive(std::unique_ptr<ByteSource> packed,
                                                   std::string_view method) {
  return std::make_unique<LibarchiveSource>(std::move(packed), method);
}

}  // namespace kperc
