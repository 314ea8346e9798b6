#include <array>

#include "src/io/formats/format.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

// Brackets, quoted strings and bare words. It keeps the input's line number up to date.
class GmlTokens {
 public:
  enum class Kind { kOpen, kClose, kString, kWord, kEnd };

  explicit GmlTokens(TextInput& input) : input_(input) { input_.set_line(1); }

  Kind next() {
    text_.clear();
    while (has_more()) {
      const char c = take();
      if (c == '[') return Kind::kOpen;
      if (c == ']') return Kind::kClose;
      if (c == '"') {
        read_string();
        return Kind::kString;
      }
      if (c == '#') {
        while (has_more() && take() != '\n') {
        }
      } else if (!is_blank(c) && c != '\n') {
        text_ = c;
        const auto in_word = [](char next) {
          return !is_blank(next) && next != '\n' && next != '[' && next != ']' && next != '"';
        };
        while (has_more() && in_word(block_[0])) keep(take());
        return Kind::kWord;
      }
    }
    return Kind::kEnd;
  }

  // Of the last string or word.
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  bool has_more() {
    if (block_.empty()) block_ = input_.next_block();
    return !block_.empty();
  }

  char take() {
    const char c = block_[0];
    block_.remove_prefix(1);
    if (std::exchange(after_line_end_, c == '\n')) input_.set_line(input_.line() + 1);
    return c;
  }

  void keep(char c) {
    if (text_.size() == kMaxLineBytes)
      input_.fail("a value is longer than the limit of {} MiB", kMaxLineBytes >> 20);
    text_ += c;
  }

  void read_string() {
    const std::uint64_t first_line = input_.line();
    for (;;) {
      if (!has_more()) input_.fail_at(first_line, "a quote is never closed: the file is truncated");
      const char c = take();
      if (c != '"') {
        keep(c);
        continue;
      }
      // The standard has no escapes, but some writers use a backslash; "C:\" still ends its line.
      const bool escaped = text_.ends_with('\\') && has_more() && block_[0] != '\n';
      if (!escaped) return;
      text_.back() = '"';
    }
  }

  TextInput& input_;
  std::string_view block_;
  std::string text_;
  bool after_line_end_ = false;
};

class GmlParser {
 public:
  explicit GmlParser(TextInput& input) : input_(input), tokens_(input) {}

  RawNetwork parse() && {
    int graphs = 0;
    read_list(0, [&](const std::string& key, bool is_list) {
      if (!is_list || key != "graph" || ++graphs > 1) return false;
      read_graph();
      return true;
    });
    if (graphs == 0) input_.fail("the file has no \"graph [\"");
    RawNetwork network =
        std::move(collector_).finish_declared("GML", std::move(names_), LabelChoice::kName);
    if (graphs > 1) network.remarks.emplace_back("read only the first of the file's graphs");
    return network;
  }

 private:
  using Kind = GmlTokens::Kind;

  // Reads to the end of the list at this depth. `visit` sees each key with its value as the current
  // token, and returns true if it has read a list itself.
  template <typename Visit>
  void read_list(int depth, Visit visit) {
    for (;;) {
      const Kind kind = tokens_.next();
      if (kind == (depth == 0 ? Kind::kEnd : Kind::kClose)) return;
      if (kind == Kind::kEnd) fail_truncated();
      if (kind != Kind::kWord) {
        input_.fail("expected a key, not " + (kind == Kind::kString
                                                  ? "the string " + excerpt(tokens_.text())
                                                  : "a bracket"));
      }
      const std::string key = lower_case(spelled_key_ = tokens_.text());
      const Kind value = tokens_.next();
      if (value == Kind::kEnd) fail_truncated();
      if (value == Kind::kClose) input_.fail("the key " + excerpt(key) + " has no value");
      if (!visit(key, value == Kind::kOpen) && value == Kind::kOpen) skip_list(depth + 1);
    }
  }

  void skip_list(int depth) {
    for (const int outside = depth - 1; depth > outside;) {
      const Kind kind = tokens_.next();
      if (kind == Kind::kEnd) fail_truncated();
      depth += kind == Kind::kOpen ? 1 : kind == Kind::kClose ? -1 : 0;
      if (depth > kMaxNesting)
        input_.fail("lists are nested deeper than the limit of {}", kMaxNesting);
    }
  }

  [[noreturn]] void fail_truncated() const {
    input_.fail("the file ends before its last \"]\": it is truncated");
  }

  void read_graph() {
    collector_.raw.undirected = true;
    read_list(1, [&](const std::string& key, bool is_list) {
      if (key == "directed") collector_.raw.undirected = tokens_.text() == "0";
      if (!is_list || (key != "node" && key != "edge")) return false;
      key == "node" ? read_node() : read_edge();
      input_.count_yield();
      return true;
    });
  }

  // The values of up to three keys of the list that has just opened; empty where one is absent.
  std::array<std::string, 3> read_values(const std::array<std::string_view, 3>& keys) {
    std::array<std::string, 3> values;
    others_.clear();
    const auto keep = [&](const std::string& key, bool is_list) {
      if (!is_list && !is_one_of(key, "id source target") && input_.options().wants_details())
        others_.emplace_back(spelled_key_, decode_character_references(tokens_.text()));
      return false;
    };
    read_list(2, [&](const std::string& key, bool is_list) {
      if (is_list && key == "graphics" && input_.options().keeps_attributes) {
        read_list(3, keep);
        return true;
      }
      for (std::size_t i = 0; i < keys.size(); ++i) {
        if (!is_list && key == keys[i] && values[i].empty())
          values[i] = decode_character_references(tokens_.text());
      }
      return keep(key, is_list);
    });
    return values;
  }

  void read_node() {
    const std::uint64_t line = input_.line();
    auto [id, label, name] = read_values({"id", "label", "name"});
    if (id.empty()) input_.fail_at(line, "the node has no id");
    collector_.declare(collector_.key(id));
    for (const auto& [key, value] : others_)
      collector_.raw.describe_node(input_.options(), names_.size(), key, value);
    append_checked(names_, std::move(label.empty() ? name : label));
  }

  void read_edge() {
    const std::uint64_t line = input_.line();
    const auto ends = read_values({"source", "target"});
    if (ends[0].empty() || ends[1].empty())
      input_.fail_at(line, ends[0].empty() ? "the edge has no source" : "the edge has no target");
    collector_.add_link(collector_.key(ends[0]), collector_.key(ends[1]));
    for (const auto& [key, value] : others_)
      collector_.raw.describe_link(input_.options(), key, value);
  }

  TextInput& input_;
  GmlTokens tokens_;
  LinkCollector collector_;
  std::vector<std::string> names_;
  std::string spelled_key_;
  // What the last node or edge has beside its ids.
  std::vector<std::pair<std::string, std::string>> others_;
};

}  // namespace

// "graph [", after no more than a few keys such as Creator and Version.
bool opens_gml_graph(const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  for (int lines = 0; lines < 20; ++lines) {
    const std::string line = lower_case(take_content_line(rest).substr(0, 500));
    for (std::size_t at = line.find("graph"); at != line.npos; at = line.find("graph", at + 1)) {
      if (at > 0 && !(is_blank(line[at - 1]) && contains(line.substr(0, at), "\""))) continue;
      std::string_view after = trim(std::string_view(line).substr(at + 5));
      std::string_view later = rest;
      if (after.empty()) after = take_content_line(later);
      if (after.starts_with('[')) return true;
    }
    // A Graphviz file has "graph [" too, inside its braces.
    if (line.empty() || !is_letter(line[0]) || line.ends_with('{')) break;
  }
  return false;
}

RawNetwork parse_gml(TextInput& input, const Evidence& /*evidence*/) {
  return GmlParser(input).parse();
}

}  // namespace kperc
