// The words in a figure: plain text in runs, each of which is set in one way.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace kperc {

enum class Lettering { kUpright, kItalic, kSubscript, kSuperscript };

struct TextRun {
  std::string text;
  Lettering lettering = Lettering::kUpright;

  bool operator==(const TextRun&) const = default;
};

// No character has a special meaning in it.
class PlotText {
 public:
  PlotText() = default;
  PlotText(std::string_view text, Lettering lettering);
  // NOLINTBEGIN(google-explicit-constructor): a string is text that is all upright.
  PlotText(const std::string& text) : PlotText(text, Lettering::kUpright) {}
  PlotText(const char* text) : PlotText(text, Lettering::kUpright) {}
  // NOLINTEND(google-explicit-constructor)

  [[nodiscard]] const std::vector<TextRun>& runs() const { return runs_; }
  [[nodiscard]] bool empty() const { return runs_.empty(); }
  // Such as "n_g N^0.5".
  [[nodiscard]] std::string plain() const;
  // In font sizes. It errs on the wide side, since the font may be the viewer's.
  [[nodiscard]] double width() const;

  PlotText& operator+=(const PlotText& more);
  friend PlotText operator+(PlotText text, const PlotText& more) { return text += more; }
  bool operator==(const PlotText&) const = default;

 private:
  std::vector<TextRun> runs_;
};

// A column's name as a physicist writes it, such as an italic n with a subscript g.
PlotText symbol(std::string_view column);

PlotText power(const PlotText& base, double exponent);

// The parts that are not empty, with commas between them.
PlotText comma_joined(const std::vector<PlotText>& parts);

// What a user typed. Between dollar signs letters are italic, and _ and ^ shift the next character
// or a group in braces.
PlotText typed_text(std::string_view typed);

// Lines no wider than `width` font sizes, as far as breaks after commas or between words allow.
std::vector<PlotText> wrapped(const PlotText& text, double width);

}  // namespace kperc
