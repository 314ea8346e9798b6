#include "src/io/stream/text_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "src/base/observer.hpp"
#include "src/io/stream/decompress.hpp"
#include "src/io/stream/foreign_files.hpp"

namespace kperc {
namespace {

constexpr std::size_t kSampleBytes = std::size_t{1} << 20;

}  // namespace

TextInput::TextInput(const std::string& path, const Observer& observer)
    : TextInput(path == "-" ? "standard input" : path, open_file_source(path, observer), observer) {
}

TextInput::TextInput(std::string name, std::unique_ptr<ByteSource> source, Observer observer)
    : name_(std::move(name)), source_(std::move(source)), observer_(std::move(observer)) {
  locating_faults([this] {
    unwrap();
    while (text_.size() <= kSampleBytes && refill()) {
    }
    refuse_foreign_text(text_);
  });
}

void TextInput::unwrap() {
  for (int layers = 0;; ++layers) {
    const std::string_view method = remove_compression_layer(source_);
    if (method.empty()) break;
    if (layers == kMaxCompressionLayers) {
      fail(fmt::format("the file is compressed more than the limit of {} times", layers));
    }
    encodings_.emplace_back(method);
  }
  refuse_foreign_bytes(source_->peek(kSignatureBytes));
  const std::string_view encoding = remove_wide_encoding(source_);
  if (!encoding.empty()) encodings_.emplace_back(encoding);
}

std::vector<std::string> TextInput::encodings() const {
  std::vector<std::string> all = encodings_;
  if (cleaner_.saw_latin1()) all.emplace_back("not UTF-8, so read as Latin-1");
  return all;
}

TextSample TextInput::sample() const {
  if (text_.size() <= kSampleBytes) return {text_, true};
  const std::string_view head = std::string_view(text_).substr(0, kSampleBytes);
  return {head.substr(0, head.rfind('\n')), false};
}

bool TextInput::refill() {
  if (ended_) return false;
  throw_if_stopped(observer_);
  text_.erase(0, std::exchange(position_, 0));
  try {
    const std::string_view block = source_->read();
    ended_ = block.empty();
    cleaner_.append(block, text_);
  } catch (const InputFault& fault) {
    fail_at(line_ + 1 + std::count(text_.begin(), text_.end(), '\n'), fault.what());
  }
  return true;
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

void TextInput::fail_at(std::uint64_t line, std::string_view cause) const {
  throw Error(fmt::format("{}, line {}: {}", name_, std::max<std::uint64_t>(line, 1), cause));
}

}  // namespace kperc
