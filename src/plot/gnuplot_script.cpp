#include "src/plot/gnuplot_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ranges>
#include <utility>

#include "kperc/error.hpp"
#include "src/plot/layout.hpp"
#include "src/table/display.hpp"

namespace kperc {
namespace {

// A string expression that holds exactly these bytes. Between double quotes gnuplot would run what
// stands in backquotes, so they are written in octal. Its octal escapes that start with 0 have no
// fixed length, so control characters are made by sprintf.
std::string gnuplot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '`' || letter == '@' || letter == '\\') {
      quoted += fmt::format("\\{:03o}", static_cast<int>(letter));
    } else if (letter == '"' || static_cast<unsigned char>(letter) < ' ') {
      quoted += fmt::format(R"(".sprintf("%c", {}).")", static_cast<int>(letter));
    } else {
      quoted += letter;
    }
  }
  return quoted + '"';
}

// A string expression in gnuplot's enhanced markup.
std::string markup_of(const PlotText& text) {
  constexpr std::array kOpenings{"", "{/:Italic ", "_{", "^{"};
  std::string markup;
  for (const auto& [letters, lettering] : text.runs()) {
    markup += kOpenings[static_cast<int>(lettering)];
    for (const char letter : letters) {
      if (std::string_view("^_@&~{}").find(letter) != std::string_view::npos) markup += '\\';
      // Terminals disagree on how many passes a backslash survives, so it becomes a look-alike.
      markup += letter == '\\' ? "∖" : std::string(1, letter);
    }
    if (lettering != Lettering::kUpright) markup += '}';
  }
  return gnuplot_string(markup);
}

// Each terminal has its own units; these make the three look alike.
std::string terminal_command(const std::string& picture, const Layout& layout) {
  const std::string terminal = gnuplot_terminal(picture);
  const double pen = layout.font / kScreenFont;
  std::string settings;
  if (terminal == "svg") {
    settings = fmt::format("size {},{} linewidth {:.3g}", layout.width, layout.height, pen);
  } else if (terminal == "pngcairo") {
    constexpr double kZoom = kPngDotsPerInch / kPixelsPerInch;
    settings = fmt::format(
        "size {:.0f},{:.0f} fontscale {:g} linewidth {:.3g} pointscale {:.3g} dashlength 2",
        kZoom * layout.width, kZoom * layout.height, 0.75 * kZoom, kZoom * pen, 1.2 * kZoom * pen);
  } else {
    settings = fmt::format(
        "size {:.3f}in,{:.3f}in fontscale 0.5625 linewidth {:.3g} pointscale {:.3g}",
        layout.width / kPixelsPerInch, layout.height / kPixelsPerInch, 1.4 * pen, 0.8 * pen);
  }
  return fmt::format("set terminal {} enhanced font \"Helvetica,{}\" {} background \"white\"\n",
                     terminal, layout.font, settings);
}

// Empty if the series has no line.
std::string line_style(const Series& series) {
  constexpr std::array kLines{"lw 1.5", "lw 1.5 dt (6,4)", "lw 1.5 dt (3,3)", "", "lw 1", ""};
  return kLines[static_cast<int>(series.stroke)];
}

// Empty if the series has no markers.
std::string marker_style(const Series& series) {
  if (series.stroke == Stroke::kHighlight) return fmt::format("pt 7 ps {:g}", 0.8 * series.scale);
  if (series.stroke != Stroke::kMarkers && series.stroke != Stroke::kMarkersOnLine) return "";
  // Circle, square, triangle, inverted triangle, diamond, pentagon, star, cross and plus. They are
  // filled, since SVG draws open ones in hairlines.
  constexpr std::array kShapes{7, 5, 9, 11, 13, 15, 3, 2, 1};
  constexpr std::array kSizes{1.0, 0.9, 1.25, 1.25, 1.25, 1.15, 1.3, 1.3, 1.4};
  const std::size_t shape = series.shape % kShapes.size();
  return fmt::format("pt {} ps marker*{:g}", kShapes[shape], series.scale * kSizes[shape]);
}

// Writes the commands and the data of one panel after another.
class ScriptWriter {
 public:
  ScriptWriter(const Layout& layout, GnuplotFiles& files) : layout_(layout), files_(files) {}

  // Lines of text whose last is centred on `bottom`.
  void add_lines(const std::vector<PlotText>& lines, double left, double bottom) {
    for (const PlotText& line : std::views::reverse(lines)) {
      add_label(line, left, bottom, "left");
      bottom -= kLineHeight * layout_.font;
    }
  }

  void add_panel(const Panel& panel, const Frame& frame) {
    const Box& box = frame.box;
    const double font = layout_.font;
    add("set lmargin at screen {:.4f}; set rmargin at screen {:.4f}\n"
        "set tmargin at screen {:.4f}; set bmargin at screen {:.4f}\n",
        box.left / layout_.width, box.right() / layout_.width, 1 - box.top / layout_.height,
        1 - box.bottom() / layout_.height);
    add_axis("x", frame.x, frame.x_ticks);
    add_axis("y", frame.y, frame.y_ticks);
    add("{}\n",
        panel.y.names.empty() ? "unset grid" : R"(set grid noxtics ytics lt 1 lc rgb "#e4e4e4")");
    // Terminals place titles and keys by their own guesses at the size of text, and can push them
    // off the picture.
    add_lines(frame.title, box.left, box.top - font);
    add_label(panel.x.label, box.left + box.width / 2, box.bottom() + 2.3 * font, "center");
    add_label(panel.y.label, box.left - frame.margin + 0.9 * font, box.top + box.height / 2,
              "center rotate by 90");
    for (const PlotLabel& label : panel.labels) {
      if (std::isinf(frame.x.place_of(label.x) + frame.y.place_of(label.y))) continue;
      add("set label {} at {:.6g},{:.6g} center front offset {},{}\n", markup_of(label.text),
          label.x, label.y, label.right, label.up);
    }
    add_legend(frame);
    if (panel.colours) add_colours(panel.colours->label, frame);

    // Without it, a panel that has no points would have no axes.
    add("plot NaN");
    if (panel.colours) add(", NaN with lines lc palette frac 0");
    if (!panel.tiles.empty()) add_tiles(panel.tiles, frame);
    if (panel.zero_line) add(", 0 with lines lw 0.75 lc rgb \"#999999\"");
    for (const Series& series : panel.series) add_series(series, panel, frame);
    add("\nunset label; unset arrow\n");
  }

 private:
  template <typename... Values>
  void add(fmt::format_string<Values...> format, Values&&... values) {
    files_.script += fmt::format(format, std::forward<Values>(values)...);
  }

  [[nodiscard]] std::string screen(double left, double top) const {
    return fmt::format("screen {:.4f},{:.4f}", left / layout_.width, 1 - top / layout_.height);
  }

  void add_label(const PlotText& text, double left, double top, std::string_view style) {
    if (!text.empty())
      add("set label {} at {} {} front\n", markup_of(text), screen(left, top), style);
  }

  void add_axis(std::string_view name, const Scale& scale, const std::vector<Tick>& ticks) {
    add("unset logscale {0}; set {0}range [{1:.10g}:{2:.10g}]\n", name, scale.low, scale.high);
    if (scale.logarithmic) add("set logscale {}\n", name);
    std::vector<std::string> list;
    list.reserve(ticks.size());
    for (const auto& [at, text] : ticks)
      list.push_back(fmt::format("{} {:.10g}{}", markup_of(text), at, text.empty() ? " 1" : ""));
    if (!list.empty()) add("set {}tics ({})\n", name, fmt::join(list, ", "));
  }

  void add_legend(const Frame& frame) {
    const Legend& legend = frame.legend;
    const double font = layout_.font;
    double left = legend.box.left;
    for (std::size_t index = 0; index < legend.entries.size(); ++index) {
      const Series& series = *legend.entries[index];
      const std::size_t row = index % legend.rows;
      if (row == 0 && index > 0) left += legend.column_widths[index / legend.rows - 1];
      const double top = legend.box.top + (static_cast<double>(row) + 0.5) * kLineHeight * font;
      const std::string colour = colour_of(series, frame);
      add_label(series.title, left + (kLegendSample + kLegendGap) * font, top, "left");
      if (const std::string line = line_style(series); !line.empty()) {
        add("set arrow from {} to {} nohead front {} lc rgb \"{}\"\n", screen(left, top),
            screen(left + kLegendSample * font, top), line, colour);
      }
      if (const std::string marker = marker_style(series); !marker.empty()) {
        add("set label at {} front point {} lc rgb \"{}\"\n",
            screen(left + kLegendSample * font / 2, top), marker, colour);
      }
    }
  }

  void add_colours(const PlotText& label, const Frame& frame) {
    add("set palette defined (");
    for (int step = 0; step <= 4; ++step)
      add("{}{} \"{}\"", step == 0 ? "" : ", ", step, scale_colour(step / 4.0));
    add(")\n");
    add_axis("cb", frame.colours, frame.colour_ticks);
    if (frame.colour_ticks.empty()) return add("unset colorbox\n");
    const double left = frame.box.right() + 0.7 * layout_.font;
    add("set colorbox user origin {} size screen {:.4f},{:.4f}\n", screen(left, frame.box.bottom()),
        0.8 * layout_.font / layout_.width, frame.box.height / layout_.height);
    add_label(label, left, frame.box.top - layout_.font, "left");
  }

  void add_tiles(const std::vector<Tile>& tiles, const Frame& frame) {
    files_.data += fmt::format("# index {}: tiles\n# left, right, bottom, top, value\n", blocks_);
    for (const Tile& tile : tiles) {
      if (tile.right <= frame.x.low || tile.top <= frame.y.low) continue;
      files_.data += fmt::format("{} {} {} {} {}\n", std::max(tile.left, frame.x.low), tile.right,
                                 std::max(tile.bottom, frame.y.low), tile.top, tile.value);
    }
    files_.data += "\n\n";
    add(", \\\n  data index {0} using 2:4:1:2:3:4:(above($5,{1:g})) with boxxyerror lc palette fs "
        "solid border",
        blocks_++, frame.colours.low);
  }

  void add_series(const Series& series, const Panel& panel, const Frame& frame) {
    // One blank line breaks a curve, and two end the block.
    std::string rows;
    bool broken = false;
    for (const PlotPoint& point : series.points) {
      if (!std::isfinite(frame.x.place_of(point.x) + frame.y.place_of(point.y))) {
        broken = !rows.empty();
        continue;
      }
      rows += fmt::format("{}{} {} {}\n", std::exchange(broken, false) ? "\n" : "", point.x,
                          point.y, point.error > 0 ? point.error : 0);
    }
    if (rows.empty()) return;
    files_.data +=
        fmt::format("# index {}: {}\n# {}, {}, error\n{}\n\n", blocks_, series.comment.plain(),
                    panel.x.label.plain(), panel.y.label.plain(), rows);
    const std::string start = fmt::format(", \\\n  data index {} using", blocks_++);
    const std::string colour = fmt::format("lc rgb \"{}\"", colour_of(series, frame));
    if (std::ranges::any_of(series.points,
                            [](const PlotPoint& point) { return point.error > 0; })) {
      // `yerrorbars` would paint a white disc over whatever lies under each point.
      const bool up = panel.y.names.empty();
      const int column = up ? 2 : 1;
      const std::string low =
          fmt::format("above(${}-$3,{:.10g})", column, (up ? frame.y : frame.x).low);
      add(fmt::runtime(up ? "{0} 1:($3>0?{1}:NaN):(0):($2+$3-{1}) with vectors nohead {2}"
                          : "{0} ($3>0?{1}:NaN):2:($1+$3-{1}):(0) with vectors nohead {2}"),
          start, low, colour);
    }
    const std::string line = line_style(series);
    const std::string marker = marker_style(series);
    add("{} 1:2 with {}{} {} {} {}", start, line.empty() ? "" : "lines",
        marker.empty() ? "" : "points", line, marker, colour);
  }

  const Layout& layout_;
  GnuplotFiles& files_;
  std::size_t blocks_ = 0;
};

}  // namespace

std::string gnuplot_terminal(const std::string& picture) {
  const std::string extension = extension_of(picture);
  if (extension == ".svg") return "svg";
  if (extension == ".png") return "pngcairo";
  if (extension == ".pdf") return "pdfcairo";
  throw UsageError(fmt::format("--plot {}: the name must end in .svg, .png or .pdf", picture));
}

GnuplotFiles gnuplot_files(const Figure& figure, const std::string& picture_name,
                           const std::string& data_name) {
  const Layout layout = lay_out(figure);
  GnuplotFiles files;
  // "./" keeps a name that starts with '<' or '|' from being run as a command.
  files.script = fmt::format(
      "# Written by kperc. To redraw the picture, run gnuplot on this file in its own folder.\n"
      "set encoding utf8\n{}"
      "if (!exists(\"to_stdout\")) {{\n  set output {}\n}}\n"
      "data = {}\nmarker = {:g}\nabove(value, least) = value < least ? least : value\nunset key\n"
      "set tics scale 0.7,0.4\nset xtics offset 0,0.3\nset ytics offset 0.4,0\n"
      "set cbtics offset -0.5,0\nset multiplot\n",
      terminal_command(picture_name, layout), gnuplot_string("./" + picture_name),
      gnuplot_string("./" + data_name), 0.5 * layout.marker_scale);
  ScriptWriter writer(layout, files);
  writer.add_lines(
      layout.title, layout.frames[0].box.left,
      kLineHeight * layout.font * static_cast<double>(layout.title.size()) - 0.2 * layout.font);
  for (std::size_t index = 0; index < figure.panels.size(); ++index) {
    files.script += fmt::format("\n# Panel {}\n", panel_letter(index));
    writer.add_panel(figure.panels[index], layout.frames[index]);
  }
  files.script += "\nunset multiplot\nunset output\n";
  return files;
}

}  // namespace kperc
