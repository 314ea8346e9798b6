#include "src/io/stream/text_input.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "src/io/stream/unpack.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

constexpr std::size_t kSampleBytes = std::size_t{1} << 20;

// What is copied from a web page or a chat may come between two lines of backticks.
void remove_code_fence(std::string& text) {
  if (!text.starts_with("```") || !trim(text).ends_with("\n```")) return;
  text.erase(text.rfind("```"));
  text.erase(0, text.find('\n'));
}

}  // namespace

TextInput::TextInput(const std::string& path, const Observer& observer, ReadOptions options)
    : TextInput(path == "-" ? "standard input" : path, open_file_source(path, observer), observer,
                std::move(options)) {}

TextInput::TextInput(std::string name, std::unique_ptr<ByteSource> source, const Observer& observer,
                     ReadOptions options)
    : name_(std::move(name)),
      options_(std::move(options)),
      observer_(observer),
      lines_to_skip_(options_.skip_lines) {
  choose_delimiter();
  std::ranges::sort(lines_to_skip_, std::greater<>());
  lines_to_skip_.erase(std::unique(lines_to_skip_.begin(), lines_to_skip_.end()),
                       lines_to_skip_.end());
  locating_faults([&] {
    file_ = unpack(std::move(source), options_.member, observer);
    const std::string_view encoding = remove_wide_encoding(file_.source);
    if (!encoding.empty()) file_.layers.emplace_back(encoding);
    while (text_.size() <= kSampleBytes && refill()) {
    }
    refuse_foreign_text(text_);
    if (ended_) remove_code_fence(text_);
  });
}

// A run of one character, such as "::", only leaves empty columns between the others.
void TextInput::choose_delimiter() {
  const std::string& name = options_.delimiter;
  if (name.empty()) return;
  const bool run =
      name.find_first_not_of(name[0]) == name.npos && !contains("\"\r\n", name.substr(0, 1));
  const bool wide = name.size() <= 4 && !is_ascii(name.substr(0, 1)) && is_clean_text(name);
  if (!run && !wide && !is_one_of(name, "tab \\t space"))
    throw UsageError("--delimiter takes one character other than a quote, or tab or space, not " +
                     excerpt(name));
  delimiter_ = name == "space" ? ' ' : run && !wide && name[0] >= ' ' ? name[0] : '\t';
  if (delimiter_ == '\t') cleaner_.for_tab = name;
}

std::optional<TextInput> TextInput::again(ReadOptions options) const {
  auto source = file_.origin->again();
  if (!source) return std::nullopt;
  return TextInput(name_, std::move(source), observer_, std::move(options));
}

std::string TextInput::extension() const {
  const std::string_view name = file_.member.empty() ? name_ : file_.member;
  const std::string outer = format_extension(name);
  return is_one_of(outer, "bz2 xz") ? format_extension(name.substr(0, name.rfind('.'))) : outer;
}

std::vector<std::string> TextInput::encodings() const {
  std::vector<std::string> all = file_.layers;
  if (cleaner_.saw_latin1()) all.emplace_back("not UTF-8, so read as Latin-1");
  return all;
}

TextSample TextInput::sample() const {
  if (text_.size() <= kSampleBytes) return {text_, true, delimiter_};
  const std::string_view head = std::string_view(text_).substr(0, kSampleBytes);
  return {head.substr(0, head.rfind('\n')), false, delimiter_};
}

bool TextInput::refill() {
  if (ended_) return false;
  text_.erase(0, std::exchange(position_, 0));
  try {
    const std::string_view block = file_.source->read();
    ended_ = block.empty();
    const std::size_t before = text_.size();
    cleaner_.append(block, text_);
    blank_skipped_lines(before);
  } catch (const InputFault& fault) {
    fail_at(line_ + 1 + std::ranges::count(text_, '\n'), fault.what());
  }
  return true;
}

// They stay as empty lines, so that the others keep their numbers.
void TextInput::blank_skipped_lines(std::size_t from) {
  while (!lines_to_skip_.empty() && from < text_.size()) {
    const bool skipped = last_line_ == lines_to_skip_.back();
    std::size_t end = std::min(text_.find('\n', from), text_.size());
    if (skipped) {
      text_.erase(from, end - from);
      end = from;
    }
    if (end == text_.size()) return;
    if (skipped) lines_to_skip_.pop_back();
    ++last_line_;
    from = end + 1;
  }
}

bool TextInput::next_content_line(std::string_view& line) {
  while (next_line(line)) {
    line = trim(line);
    if (line.empty()) continue;
    if (!is_comment_mark(line[0])) return true;
    skip_line("comment");
  }
  return false;
}

bool TextInput::next_line_after_refill(std::string_view& line) {
  std::size_t length = text_.size() - position_;
  bool terminated = false;
  while (!terminated && refill()) {
    length = std::min(text_.find('\n', length), text_.size());
    terminated = length < text_.size();
    if (length > kMaxLineBytes) {
      fail_at(line_ + 1,
              fmt::format("the line is longer than the limit of {} MiB", kMaxLineBytes >> 20));
    }
  }
  if (!terminated && length == 0) return false;
  line = std::string_view(text_).substr(position_, length);
  position_ += length + (terminated ? 1 : 0);
  ++line_;
  return true;
}

std::string_view TextInput::next_block() {
  while (position_ == text_.size() && refill()) {
  }
  return std::string_view(text_).substr(std::exchange(position_, text_.size()));
}

std::string TextInput::located(std::uint64_t line, std::string_view cause) const {
  return fmt::format("{}, line {}: {}", name_, std::max<std::uint64_t>(line, 1), cause);
}

}  // namespace kperc
