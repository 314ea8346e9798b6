// PTX text to instructions whose operands are rows.
#include <algorithm>
#include <cctype>
#include <unordered_map>

#include "tests/ptx/kernel.hpp"

namespace kperc::ptx {
namespace {

// Unused bytes before each shared variable, so that an overrun does not land in the next.
constexpr Word kSharedGap = 1024;

// Above any kernel's own shared variables and the gaps between them.
constexpr Word kDynamicShared = 128 << 10;
// `KPERC_TRACE` declares a register of such a name, and never uses it.
constexpr std::string_view kTracePrefix = "kperc_trace_";

struct Token {
  std::string_view text;
  int line;
};

bool in_word(char c) { return std::isalnum(c) || c == '_' || c == '$' || c == '%' || c == '.'; }

std::vector<Token> split(std::string_view text) {
  std::vector<Token> tokens;
  int line = 1;
  for (std::size_t at = 0, end = 0; at < text.size(); at = end) {
    end = at + 1;
    if (std::isspace(text[at])) {
      line += text[at] == '\n';
    } else if (text.substr(at, 2) == "//") {
      end = std::min(text.find('\n', at), text.size());
    } else {
      if (text[at] == '"') end = text.find('"', end) + 1;
      while (in_word(text[at]) && end < text.size()) {
        const bool scoped = text.substr(end, 2) == "::";
        if (!scoped && !in_word(text[end])) break;
        end += scoped ? 2 : 1;
      }
      tokens.push_back({text.substr(at, end - at), line});
    }
  }
  return tokens;
}

class Parser {
 public:
  explicit Parser(std::string_view module) : tokens_(split(module)) {}

  Kernel entry(std::string_view name) {
    kernel_.name = name;
    kernel_.short_name = short_name(kernel_.name);
    for (int depth = 0;;) {
      const std::string_view word = next();
      depth += (word == "{") - (word == "}");
      if (depth == 0 && word == ".shared") declare_shared();
      if (word == ".entry" && next() == name) break;
    }
    header();
    body();
    return std::move(kernel_);
  }

 private:
  struct Variable {
    std::string name;
    Word bytes;
    Word alignment;
  };

  [[noreturn]] void refuse(const std::string& what) const {
    throw Fault(what + " at PTX line " + std::to_string(tokens_[at_ - 1].line));
  }
  std::string_view peek() const {
    if (at_ == tokens_.size()) refuse("no kernel " + kernel_.name + " before the end");
    return tokens_[at_].text;
  }
  std::string_view next() {
    const std::string_view text = peek();
    ++at_;
    return text;
  }
  bool take(std::string_view text) { return peek() == text && (++at_, true); }
  void expect(std::string_view text) {
    if (const auto found = next(); found != text) refuse("unknown syntax " + std::string(found));
  }

  Word number() {
    const bool negative = take("-");
    std::string text(next());
    if (text.back() == 'U') text.pop_back();
    char* end = nullptr;
    const Word value = std::strtoull(text.c_str(), &end, 0);
    if (*end != '\0') refuse("unknown kind of number " + text);
    return negative ? -value : value;
  }

  // As in ".align 8 .b8 name[16]".
  Variable variable() {
    Word alignment = take(".align") ? number() : 0;
    const Word element = std::stoi(std::string(next().substr(2))) / 8;
    if (take(".ptr")) {
      take(".global");
      if (take(".align")) number();
    }
    Variable found{std::string(next()), element, std::max(alignment, element)};
    if (take("[")) {
      found.bytes *= peek() == "]" ? 0 : number();
      expect("]");
    }
    return found;
  }

  static Word place(std::vector<Extent>& space, const Variable& variable, Word gap) {
    const Word first = (end_of(space) + gap + variable.alignment - 1) & -variable.alignment;
    space.push_back({first, variable.bytes});
    return first;
  }

  // It gets a place only when the kernel first names it.
  void declare_shared() {
    const Variable found = variable();
    unplaced_[found.name] = found;
    expect(";");
  }

  void declare_registers() {
    do {
      const std::string name(next());
      if (take("<")) {
        for (Word count = number(), i = 0; i < count; ++i) {
          scopes_.back()[name + std::to_string(i)] = new_register();
        }
        expect(">");
      } else if (name.starts_with(kTracePrefix)) {
        kernel_.code.push_back({.opcode = "trace", .branch = name.substr(kTracePrefix.size())});
      } else {
        scopes_.back()[name] = new_register();
      }
    } while (take(","));
    expect(";");
  }

  void header() {
    expect("(");
    while (take(".param")) {
      const Variable found = variable();
      scopes_.front()[found.name] = constant(place(kernel_.parameters, found, 0));
      take(",");
    }
    expect(")");
    if (take(".maxntid")) {
      for (kernel_.most_threads = number(); take(",");) kernel_.most_threads *= number();
    }
    if (take(".minnctapersm")) number();
  }

  void body() {
    do {
      if (take("{")) {
        scopes_.emplace_back();
      } else if (take("}")) {
        scopes_.pop_back();
      } else if (peek().starts_with(".reg")) {
        // The type may follow without a space.
        if (next() == ".reg") next();
        declare_registers();
      } else if (take(".shared")) {
        declare_shared();
      } else if (take(".local")) {
        const Variable found = variable();
        scopes_.back()[found.name] = constant(place(kernel_.local, found, 0));
        expect(";");
      } else if (take(".pragma")) {
        while (next() != ";") continue;
      } else if (peek().front() == '.') {
        refuse("unknown directive " + std::string(next()));
      } else if (tokens_.at(at_ + 1).text == ":") {
        if (!labels_.emplace(next(), kernel_.code.size()).second) refuse("a repeated label");
        next();
      } else {
        kernel_.code.push_back(instruction());
      }
    } while (scopes_.size() > 1);
    kernel_.code.emplace_back().opcode = "ret";
    for (const auto& [index, label] : branches_) kernel_.code[index].target = labels_.at(label);
  }

  Instruction instruction() {
    Instruction made;
    made.guarded = take("@");
    if (made.guarded) made.guard = operand();
    made.line = tokens_[at_].line;
    made.opcode = next();
    const std::string stem = made.opcode.substr(0, made.opcode.find('.'));
    if (stem == "call") refuse("unknown instruction " + made.opcode);
    if (stem == "mov" && tokens_.at(at_ + 2).text == "%clock64") {
      made.opcode = "clock";
      made.results.push_back(operand());
      while (next() != ";") continue;
      return made;
    }
    if (stem == "bra") branches_.emplace_back(kernel_.code.size(), next());
    const bool barrier = stem.starts_with("bar") && made.opcode.find(".red") == std::string::npos;
    bool result = !barrier && stem != "nanosleep" && peek() != "[";
    for (; !take(";"); result = false, take(",")) {
      std::vector<Operand>& list = result ? made.results : made.sources;
      if (take("[")) {
        list.push_back(operand());
        if (take("+")) made.offset = number();
        expect("]");
      } else {
        const bool vector = take("{");
        do list.push_back(operand());
        while (take(vector ? "," : "|"));
        if (vector) expect("}");
      }
    }
    return made;
  }

  Operand operand() {
    if (take("!")) {
      Operand inverse = operand();
      inverse.negated = true;
      return inverse;
    }
    if (peek() == "-" || std::isdigit(peek().front())) return constant(number());
    const std::string name(next());
    if (name == "WARP_SZ") return constant(kLanes);
    if (name == "_") return new_register();
    for (std::size_t depth = scopes_.size(); depth-- > 0;) {
      if (scopes_[depth].contains(name)) return scopes_[depth].at(name);
    }
    if (const auto found = unplaced_.find(name); found != unplaced_.end()) {
      if (found->second.bytes == 0) return constant(kernel_.dynamic_shared = kDynamicShared);
      return scopes_.front()[name] = constant(place(kernel_.shared, found->second, kSharedGap));
    }
    if (name.front() != '%') refuse("unknown symbol " + name);
    kernel_.specials[name] = kernel_.registers;
    return scopes_.front()[name] = new_register();
  }

  Operand new_register() { return {.row = kernel_.registers++, .constant = false}; }

  Operand constant(Word value) {
    const auto [entry, fresh] = constants_.emplace(value, kernel_.constants.size());
    if (fresh) kernel_.constants.emplace_back().fill(value);
    return {.row = entry->second};
  }

  std::vector<Token> tokens_;
  std::size_t at_ = 0;
  Kernel kernel_;
  std::vector<std::unordered_map<std::string, Operand>> scopes_{1};
  std::map<std::string, Variable> unplaced_;
  std::map<Word, std::uint32_t> constants_{{0, 0}};
  std::map<std::string_view, std::uint32_t> labels_;
  std::vector<std::pair<std::size_t, std::string_view>> branches_;
};

}  // namespace

Kernel parse(std::string_view module, std::string_view name) { return Parser(module).entry(name); }

}  // namespace kperc::ptx
