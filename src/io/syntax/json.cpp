#include "src/io/syntax/json.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "src/io/numbers.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

using Json = nlohmann::json;
using JsonKind = JsonValue::Kind;

// The text as one array of all its values. Python's NaN and Infinity, which JSON lacks, become
// null.
class JsonCharacters {
 public:
  explicit JsonCharacters(TextInput& input) : input_(input) {
    input_.set_line(1);
    refill();
  }

  [[nodiscard]] bool ended() const { return position_ == text_.size(); }
  [[nodiscard]] char current() const { return text_[position_]; }
  void advance() {
    if (text_[position_++] == '\n') input_.set_line(input_.line() + 1);
    if (ended()) refill();
  }
  [[nodiscard]] bool is_unfinished() const { return closed_ && (depth_ > 0 || in_string_); }

 private:
  void refill() {
    text_.erase(0, std::exchange(position_, 0));
    while (text_.empty() && !closed_) {
      const std::string_view block = input_.next_block();
      text_ += std::exchange(opened_, true) ? "" : "[";
      for (const char c : block) add(c);
      closed_ = block.empty();
      if (closed_ && !is_unfinished()) text_ += ']';
    }
  }

  void add(char c) {
    if (++token_bytes_ > kMaxLineBytes)
      throw InputFault("a value is longer than the limit of {} MiB", kMaxLineBytes >> 20);
    if (in_string_) {
      in_string_ = escaped_ || c != '"';
      escaped_ = !escaped_ && c == '\\';
    } else if (in_constant_ && is_letter(c)) {
      return;
    } else if (in_constant_ = c == 'N' || c == 'I'; in_constant_) {
      text_ += previous_ == '-' ? "0" : "null";
      return;
    } else {
      const bool opens = c == '{' || c == '[';
      if (opens && depth_ == 0 && std::exchange(has_value_, true)) text_ += ',';
      depth_ += opens ? 1 : c == '}' || c == ']' ? -1 : 0;
      in_string_ = c == '"';
      if (c == ',') token_bytes_ = 0;
    }
    text_ += previous_ = c;
  }

  TextInput& input_;
  std::string text_;
  std::size_t position_ = 0;
  std::size_t token_bytes_ = 0;
  std::int64_t depth_ = 0;
  char previous_ = 0;
  bool opened_ = false;
  bool closed_ = false;
  bool has_value_ = false;
  bool in_string_ = false;
  bool escaped_ = false;
  bool in_constant_ = false;
};

struct JsonIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = char;

  char operator*() const { return characters->current(); }
  JsonIterator& operator++() {
    characters->advance();
    return *this;
  }
  // Only ever compared with the end.
  bool operator==(const JsonIterator& /*end*/) const { return characters->ended(); }

  JsonCharacters* characters;
};

class JsonGatherer final : public nlohmann::json_sax<Json> {
 public:
  JsonGatherer(const JsonVisitor& visitor, const JsonCharacters& characters)
      : visitor_(visitor), characters_(characters) {}

  bool null() override { return add({JsonKind::kNull}); }
  bool boolean(bool value) override {
    return add({JsonKind::kBoolean, "", value ? "true" : "false"});
  }
  bool number_integer(std::int64_t value) override {
    return add({JsonKind::kNumber, "", std::to_string(value)});
  }
  bool number_unsigned(std::uint64_t value) override {
    return add({JsonKind::kNumber, "", std::to_string(value)});
  }
  bool number_float(double /*value*/, const std::string& text) override {
    const auto whole = integer_from_float(text);
    return add({JsonKind::kNumber, "", whole ? std::to_string(*whole) : text});
  }
  bool string(std::string& text) override { return add({JsonKind::kString, "", text}); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool key(std::string& text) override {
    key_ = text;
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return open(JsonKind::kObject); }
  bool start_array(std::size_t /*size*/) override { return open(JsonKind::kArray); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    if (characters_.is_unfinished())
      throw InputFault("the file ends inside its JSON: it is truncated");
    // Without the library's own position, and the bytes that it echoes.
    std::string_view cause = error.what();
    cause.remove_prefix(
        std::min(cause.find(" - ") == cause.npos ? cause.find("] ") + 2 : cause.find(" - ") + 3,
                 cause.size()));
    throw InputFault("the JSON is malformed: {}", cause.substr(0, cause.find("; last read")));
  }

 private:
  bool open(JsonKind kind) {
    if (++depth_ == 1) return true;
    if (depth_ > kMaxNesting + 1)
      throw InputFault("the JSON is nested deeper than the limit of {}", kMaxNesting);
    JsonValue opened{kind, std::exchange(key_, {})};
    if (gathered_.empty() && visitor_.enters(path_, opened)) {
      path_.push_back(std::move(opened.key));
    } else {
      gathered_.push_back(std::move(opened));
    }
    return true;
  }

  bool close() {
    if (--depth_ == 0) return true;
    if (gathered_.empty()) {
      path_.pop_back();
      return true;
    }
    JsonValue value = std::move(gathered_.back());
    gathered_.pop_back();
    key_ = std::move(value.key);
    return add(std::move(value));
  }

  bool add(JsonValue value) {
    value.key = std::exchange(key_, {});
    if (gathered_.empty()) {
      visitor_.visit(path_, value);
      gathered_values_ = 0;
      return true;
    }
    constexpr std::size_t kValuesBetweenChecks = std::size_t{1} << 18;
    if (++gathered_values_ % kValuesBetweenChecks == 0)
      require_input_memory(4.0 * kValuesBetweenChecks * sizeof(JsonValue), "reading on");
    append_checked(gathered_.back().items, std::move(value));
    return true;
  }

  const JsonVisitor& visitor_;
  const JsonCharacters& characters_;
  std::vector<std::string> path_;
  std::vector<JsonValue> gathered_;
  std::size_t gathered_values_ = 0;
  std::string key_;
  int depth_ = 0;
};

}  // namespace

const JsonValue* JsonValue::find(std::string_view keys) const {
  while (kind == Kind::kObject && !keys.empty()) {
    const std::string_view wanted = take_word(keys);
    for (const JsonValue& item : items) {
      if (item.key.size() == wanted.size() &&
          (item.key == wanted || lower_case(item.key) == wanted))
        return &item;
    }
  }
  return nullptr;
}

void read_json(TextInput& input, const JsonVisitor& visitor) {
  JsonCharacters characters(input);
  JsonGatherer gatherer(visitor, characters);
  Json::sax_parse(JsonIterator{&characters}, JsonIterator{&characters}, &gatherer);
}

bool looks_like_json(const TextSample& sample) {
  const std::string_view text = trim(sample.text);
  if (!text.starts_with('{') && !text.starts_with('[')) return false;
  const std::string_view next = trim(text.substr(1));
  return next.starts_with('"') || next.starts_with('[') || next.starts_with('{');
}

}  // namespace kperc
