#include "src/io/stream/encoding.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

#include "src/io/limits.hpp"

namespace kperc {
namespace {

constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";

// Written without branches, so that the test of a whole block is vectorized.
bool is_special_byte(char c) {
  return (static_cast<std::int8_t>(c) < ' ') != (c == '\n' || c == '\t');
}

bool has_special_bytes(std::string_view bytes) {
  std::uint8_t found = 0;
  for (const char c : bytes) found |= static_cast<std::uint8_t>(is_special_byte(c));
  return found != 0;
}

bool is_surrogate(char32_t unit) { return unit >= 0xd800 && unit < 0xe000; }

// Of the multi-byte character that starts `bytes`; 0 if there is none.
std::size_t utf8_length(std::string_view bytes) {
  utf8proc_int32_t character = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(bytes.data()),
                                       std::ssize(bytes), &character);
  return length > 1 ? length : 0;
}

char32_t from_windows_1252(std::uint8_t byte) {
  constexpr std::u16string_view kFrom0x80 = u"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(kFrom0x80.size() == 32);
  return byte < 0xa0 ? kFrom0x80[byte - 0x80] : byte;
}

struct WideEncoding {
  std::string_view name;
  std::size_t width;
  bool big_endian;

  [[nodiscard]] char32_t unit(const char* bytes) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = value << 8 | static_cast<std::uint8_t>(bytes[big_endian ? i : width - 1 - i]);
    return value;
  }

  // By its byte-order mark, or else by being mostly ASCII in this reading.
  [[nodiscard]] bool fits(std::string_view head) const {
    const std::size_t units = std::min<std::size_t>(head.size(), 256) / width;
    if (units > 0 && unit(head.data()) == 0xfeff) return true;
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < units; ++i) {
      const char32_t value = unit(head.data() + i * width);
      if (value < '\t') return false;
      ascii += value < 0x80 ? 1 : 0;
    }
    return ascii >= 2 && 4 * ascii > units;
  }
};

class WideSource final : public ByteSource {
 public:
  WideSource(std::unique_ptr<ByteSource> wide, WideEncoding encoding)
      : wide_(std::move(wide)), encoding_(encoding) {}

 private:
  std::string_view produce() override {
    text_.clear();
    while (text_.empty()) {
      if (damaged_) throw InputFault("the {} text is damaged or truncated", encoding_.name);
      const std::string_view block = wide_->read();
      if (block.empty() && units_.empty()) break;
      units_ += block;
      units_.erase(0, convert());
      damaged_ = damaged_ || block.empty();
    }
    return text_;
  }

  std::size_t convert() {
    const std::size_t width = encoding_.width;
    std::size_t done = 0;
    for (; done + width <= units_.size(); done += width) {
      char32_t value = encoding_.unit(&units_[done]);
      if (width == 2 && value >= 0xd800 && value < 0xdc00) {
        if (done + 4 > units_.size()) break;
        const char32_t low = encoding_.unit(&units_[done += 2]) - 0xdc00;
        if (low < 0x400) value = 0x10000 + ((value - 0xd800) << 10) + low;
      }
      damaged_ = is_surrogate(value) || value > 0x10ffff;
      if (damaged_) break;
      append_utf8(text_, value);
    }
    return done;
  }

  std::unique_ptr<ByteSource> wide_;
  WideEncoding encoding_;
  std::string units_;
  std::string text_;
  bool damaged_ = false;
};

}  // namespace

void append_utf8(std::string& text, char32_t code_point) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes.data());
  text.append(reinterpret_cast<const char*>(bytes.data()), length);
}

bool is_clean_text(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = is_special_byte(text[0]) ? utf8_length(text) : 1;
    if (length == 0 || text.starts_with(kUtf8Mark)) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string_view remove_wide_encoding(std::unique_ptr<ByteSource>& source) {
  const std::string_view head = source->peek(256);
  for (const WideEncoding encoding : {WideEncoding{"UTF-32", 4, false},
                                      {"UTF-32", 4, true},
                                      {"UTF-16", 2, false},
                                      {"UTF-16", 2, true}}) {
    if (!encoding.fits(head)) continue;
    source = std::make_unique<WideSource>(std::move(source), encoding);
    return encoding.name;
  }
  return {};
}

void TextCleaner::append(std::string_view block, std::string& text) {
  const bool last = block.empty();
  std::string joined;
  if (!undecided_.empty()) {
    joined = std::exchange(undecided_, {}).append(block);
    block = joined;
  }
  if (!has_special_bytes(block)) {
    text += block;
    return;
  }
  while (!block.empty()) {
    const auto plain = std::ranges::find_if(block, is_special_byte) - block.begin();
    text.append(block.data(), plain);
    block.remove_prefix(plain);
    if (block.empty()) break;
    const std::size_t taken = append_special(block, last, text);
    if (taken == 0) break;
    block.remove_prefix(taken);
  }
  undecided_ = block;
}

std::size_t TextCleaner::append_special(std::string_view bytes, bool last, std::string& text) {
  if (bytes.size() < 4 && !last) return 0;
  const auto byte = static_cast<std::uint8_t>(bytes[0]);
  if (!for_tab.empty() && bytes.starts_with(for_tab)) {
    text += '\t';
    return for_tab.size();
  }
  if (byte == '\r') {
    text += '\n';
    // Converting line ends twice gives CR CR LF.
    return bytes.starts_with("\r\n") ? 2 : bytes.starts_with("\r\r\n") ? 3 : 1;
  }
  if (bytes.starts_with("\x1b[")) {
    // A terminal's colour, as grep and others leave it.
    constexpr std::size_t kLongestColour = 24;
    if (bytes.size() < kLongestColour && !last) return 0;
    const std::size_t end = bytes.substr(0, kLongestColour).find_first_not_of("0123456789;", 2);
    if (end != bytes.npos && (bytes[end] == 'm' || bytes[end] == 'K')) return end + 1;
  }
  if (byte >= 0x80) {
    if (const std::size_t length = utf8_length(bytes)) {
      if (!bytes.starts_with(kUtf8Mark)) text += bytes.substr(0, length);
      return length;
    }
    saw_latin1_ = true;
    append_utf8(text, from_windows_1252(byte));
  } else if (byte == '\f' || byte == '\v') {
    text += ' ';
  } else if (byte != 0x1a || bytes.size() > 3) {  // DOS ends a file with 0x1a.
    throw InputFault("this is binary data, not text (byte 0x{:02x})", byte);
  }
  return 1;
}

}  // namespace kperc
