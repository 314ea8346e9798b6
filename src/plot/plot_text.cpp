#include "src/plot/plot_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "src/io/text.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

// As in DejaVu Sans, the widest of the fonts that stand in for Helvetica.
double letter_width(char letter) {
  const auto among = [&](std::string_view letters) { return letters.find(letter) != letters.npos; };
  if (!starts_character(letter)) return 0;
  if (among(" .,:;'|ijlI/")) return 0.32;
  if (among("()[]-frt")) return 0.4;
  if (among("mwMW%@")) return 0.95;
  if (among("=+<>&#~^") || (letter & 0x80) != 0) return 0.84;
  return letter >= 'A' && letter <= 'Z' ? 0.72 : 0.63;
}

PlotText formula(std::string_view typed) {
  PlotText text;
  while (!typed.empty()) {
    const char mark = typed[0];
    const bool shifts = (mark == '_' || mark == '^') && typed.size() > 1;
    if (shifts) typed.remove_prefix(1);
    std::size_t length =
        std::find_if(typed.begin() + 1, typed.end(), starts_character) - typed.begin();
    std::string_view piece = typed.substr(0, length);
    if (const std::size_t end = typed.find('}'); shifts && piece == "{" && end != typed.npos) {
      piece = typed.substr(1, end - 1);
      length = end + 1;
    }
    using enum Lettering;
    text += {piece, shifts            ? (mark == '_' ? kSubscript : kSuperscript)
                    : is_letter(mark) ? kItalic
                                      : kUpright};
    typed.remove_prefix(length);
  }
  return text;
}

// Each piece but the last ends with a space that follows one of `marks`, or with any if it is
// empty.
std::vector<PlotText> pieces_of(const PlotText& text, std::string_view marks) {
  std::vector<PlotText> pieces(1);
  for (const auto& [letters, lettering] : text.runs()) {
    std::size_t start = 0;
    for (std::size_t at = 1; at < letters.size(); ++at) {
      if (letters[at] != ' ' || (!marks.empty() && marks.find(letters[at - 1]) == marks.npos))
        continue;
      pieces.back() += {letters.substr(start, at + 1 - start), lettering};
      pieces.emplace_back();
      start = at + 1;
    }
    pieces.back() += {letters.substr(start), lettering};
  }
  return pieces;
}

}  // namespace

PlotText::PlotText(std::string_view text, Lettering lettering) {
  if (!text.empty()) runs_.push_back({printable(text), lettering});
}

std::string PlotText::plain() const {
  std::string all;
  for (const auto& [text, lettering] : runs_) {
    if (lettering == Lettering::kSubscript) all += '_';
    if (lettering == Lettering::kSuperscript) all += '^';
    all += text;
  }
  return all;
}

double PlotText::width() const {
  double sum = 0;
  for (const auto& [text, lettering] : runs_) {
    const bool small = lettering == Lettering::kSubscript || lettering == Lettering::kSuperscript;
    for (const char letter : text) sum += letter_width(letter) * (small ? 0.8 : 1);
  }
  return sum;
}

PlotText& PlotText::operator+=(const PlotText& more) {
  for (const TextRun& run : more.runs_) {
    if (empty() || runs_.back().lettering != run.lettering) runs_.push_back({"", run.lettering});
    runs_.back().text += run.text;
  }
  return *this;
}

PlotText symbol(std::string_view column) {
  static constexpr std::pair<std::string_view, std::string_view> kSpelled[] = {
      {"ng", "n_g"},        {"ng2", "n_{g2}"},        {"xg", "x_g"},
      {"nodes", "N"},       {"alpha", "α"},           {"gamma", "γ"},
      {"chi", "χ"},         {"q_opt", "q*"},          {"in_K", "K_{in}"},
      {"out_K", "K_{out}"}, {"other_K", "K_{other}"}, {"layer_K", "K"},
      {"k_min", "k_{min}"}};
  for (const auto& [name, spelled] : kSpelled) {
    if (column == name) return formula(spelled);
  }
  if (column.size() == 1 || (column.size() == 3 && column[1] == '_')) return formula(column);
  std::string words(column);
  std::ranges::replace(words, '_', ' ');
  return words;
}

PlotText power(const PlotText& base, double exponent) {
  return base + PlotText(fmt::format("{}{:g}", exponent < 0 ? "−" : "", std::abs(exponent)),
                         Lettering::kSuperscript);
}

PlotText comma_joined(const std::vector<PlotText>& parts) {
  PlotText text;
  for (const PlotText& part : parts) {
    if (!part.empty()) text += (text.empty() ? "" : ", ") + part;
  }
  return text;
}

PlotText typed_text(std::string_view typed) {
  const std::size_t open = typed.find('$');
  const std::size_t close = open == typed.npos ? open : typed.find('$', open + 1);
  if (close == typed.npos) return std::string(typed);
  return std::string(typed.substr(0, open)) + formula(typed.substr(open + 1, close - open - 1)) +
         typed_text(typed.substr(close + 1));
}

std::vector<PlotText> wrapped(const PlotText& text, double width) {
  std::vector<PlotText> lines;
  for (const PlotText& clause : pieces_of(text, ",;")) {
    for (const PlotText& piece :
         clause.width() > width ? pieces_of(clause, "") : std::vector{clause}) {
      if (piece.empty()) continue;
      if (lines.empty() || lines.back().width() + piece.width() > width) lines.emplace_back();
      lines.back() += piece;
    }
  }
  return lines;
}

}  // namespace kperc
