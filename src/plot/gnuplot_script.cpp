#include "src/plot/gnuplot_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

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

// Each terminal has its own units; these make the three look alike.
std::string terminal_command(const std::string& picture, const Layout& layout) {
  const std::string terminal = gnuplot_terminal(picture);
  std::string settings;
  if (terminal == "svg") {
    settings =
        fmt::format(R"(size {},{} font "Helvetica,{}")", layout.width, layout.height, kFontPixels);
  } else if (terminal == "pngcairo") {
    constexpr double kZoom = 3;
    settings = fmt::format(R"(size {0},{1} font "Helvetica,{2}" fontscale {4} linewidth {3})"
                           " pointscale {5:g} dashlength 2",
                           kZoom * layout.width, kZoom * layout.height, kFontPixels, kZoom,
                           0.75 * kZoom, 1.2 * kZoom);
  } else {
    settings = fmt::format(R"(size {:.3f}in,{:.3f}in font "Helvetica,{}" fontscale 0.5625)"
                           " linewidth 1.4 pointscale 0.8",
                           layout.width / 96, layout.height / 96, kFontPixels);
  }
  return fmt::format("set terminal {} enhanced {} background \"white\"\n", terminal, settings);
}

std::string style_of(const Series& series) {
  // Circle, square, triangle, inverted triangle, diamond, pentagon and star. They are filled, since
  // SVG draws open ones in hairlines.
  static constexpr std::array kShapes{7, 5, 9, 11, 13, 15, 3};
  const std::string marker =
      fmt::format("pt {} ps marker{}", kShapes[series.shape % kShapes.size()],
                  series.scale == 1 ? "" : fmt::format("*{:g}", series.scale));
  const std::string colour = fmt::format("lc rgb \"{}\"", series.colour);
  switch (series.stroke) {
    case Stroke::kLine:
      return fmt::format("lines lw 1.5 {}", colour);
    case Stroke::kDashed:
      return fmt::format("lines lw 1.5 dt (6,4) {}", colour);
    case Stroke::kDotted:
      return fmt::format("lines lw 1.5 dt (3,3) {}", colour);
    case Stroke::kMarkers:
      return fmt::format("points {} {}", marker, colour);
    case Stroke::kMarkersOnLine:
      return fmt::format("linespoints {} {}", marker, colour);
    case Stroke::kHighlight:
      break;
  }
  return fmt::format("points pt 7 ps {:g} {}", 0.8 * series.scale, colour);
}

// Crowded markers shrink.
double marker_size(const Figure& figure) {
  std::size_t most = 0;
  for (const Panel& panel : figure.panels) {
    for (const Series& series : panel.series) {
      if (series.stroke == Stroke::kMarkers) most = std::max(most, series.points.size());
    }
  }
  return most > 60 ? 0.35 : most > 30 ? 0.45 : 0.5;
}

std::string data_block(const Series& series, std::size_t index, const Panel& panel) {
  std::string block = fmt::format("# index {}: {}\n# {}, {}, error\n", index,
                                  printable(without_markup(series.comment)),
                                  without_markup(panel.x.label), without_markup(panel.y.label));
  // One blank line breaks a curve, and two end the block.
  bool started = false;
  bool broken = false;
  for (const PlotPoint& point : series.points) {
    if (!std::isfinite(point.x) || !std::isfinite(point.y)) {
      broken = started;
      continue;
    }
    block += fmt::format("{}{} {} {}\n", broken ? "\n" : "", point.x, point.y,
                         point.error > 0 ? point.error : 0);
    started = true;
    broken = false;
  }
  return started ? block + "\n\n" : "";
}

std::string axis_commands(char name, const PlotAxis& axis, const Scale& scale) {
  const std::string text =
      fmt::format("set {}range [{:.10g}:{:.10g}]\n", name, scale.low, scale.high);
  if (!axis.logarithmic) {
    return text +
           fmt::format("unset logscale {0}\nset {0}tics {1:g} format \"% h\"\nset m{0}tics {2}\n",
                       name, scale.step, axis.whole_numbers ? 1 : 2);
  }
  if (scale.high / scale.low > 200)
    return text +
           fmt::format("set logscale {0}\nset {0}tics autofreq format \"10^{{%T}}\"\n", name);
  // Numbers of five digits need more room across than up.
  const bool crowded = name == 'x' && scale.high / scale.low > 8;
  std::string ticks;
  for (int power = static_cast<int>(std::floor(std::log10(scale.low)));
       power <= std::log10(scale.high); ++power) {
    for (const double step : crowded ? std::vector{1.0, 3.0} : std::vector{1.0, 2.0, 5.0}) {
      ticks += fmt::format("{}{:g}", ticks.empty() ? "" : ", ", step * std::pow(10, power));
    }
  }
  return text + fmt::format("set logscale {0}\nset {0}tics ({1}) format \"%.7g\"\n", name, ticks);
}

// Terminals place `xlabel` and `ylabel` by their own guesses at the size of text, and can push them
// off the picture.
std::string title_commands(const Panel& panel, const std::string& letter, const Frame& frame,
                           const Layout& layout) {
  const auto label = [&](const std::string& text, double left, double top, std::string_view style) {
    return fmt::format("set label {} at screen {:.4f},{:.4f} {}\n", gnuplot_string(text),
                       left / layout.width, 1 - top / layout.height, style);
  };
  const double bottom = frame.top + frame.height;
  return label(letter + panel.title, frame.left, frame.top - 14, "left") +
         label(panel.x.label, frame.left + frame.width / 2, bottom + 35, "center") +
         label(panel.y.label, frame.left - layout.left_margin + 16, bottom - frame.height / 2,
               "center rotate by 90");
}

std::string frame_commands(const Frame& frame, const Layout& layout) {
  const double right = frame.left + frame.width;
  const double top = 1 - frame.top / layout.height;
  std::string text = fmt::format(
      "set lmargin at screen {:.4f}; set rmargin at screen {:.4f}\n"
      "set tmargin at screen {:.4f}; set bmargin at screen {:.4f}\n",
      frame.left / layout.width, right / layout.width, top, top - frame.height / layout.height);
  if (!frame.legend) return text + "unset key\n";
  return text + fmt::format(
                    "set key at screen {:.4f},{:.4f} left top Left reverse samplen 2 maxcols 1\n",
                    (right + 4 + (frame.colour_scale ? kColourScaleWidth : 0)) / layout.width, top);
}

std::string colour_commands(const ColourScale& scale, const Frame& frame, const Layout& layout) {
  std::string text = "set palette defined (";
  for (int step = 0; step <= 4; ++step)
    text += fmt::format("{}{} \"{}\"", step == 0 ? "" : ", ", step, scale_colour(step / 4.0));
  text += fmt::format(")\nset cbrange [{:.10g}:{:.10g}]\n", scale.low, scale.high);
  if (!frame.colour_scale) return text + "unset colorbox\n";
  const double left = (frame.left + frame.width + 10) / layout.width;
  return text + fmt::format(
                    "set colorbox user origin screen {0:.4f},{1:.4f} size screen "
                    "{2:.4f},{3:.4f}\nset label {4} at screen {0:.4f},{5:.4f} left\n",
                    left, 1 - (frame.top + frame.height) / layout.height, 12 / layout.width,
                    frame.height / layout.height, gnuplot_string(scale.label),
                    1 - (frame.top - 14) / layout.height);
}

// Adds the panel's data, and the command that plots it.
void add_series(const Panel& panel, std::size_t& blocks, GnuplotFiles& files) {
  std::vector<std::string> plots;
  if (panel.colours) plots.emplace_back("NaN with lines lc palette frac 0 notitle");
  if (!panel.tiles.empty()) {
    files.data += fmt::format("# index {}: tiles\n# left, right, bottom, top, value\n", blocks);
    for (const Tile& tile : panel.tiles)
      files.data +=
          fmt::format("{} {} {} {} {}\n", tile.left, tile.right, tile.bottom, tile.top, tile.value);
    files.data += "\n\n";
    plots.push_back(fmt::format(
        "data index {} using 1:3:1:2:3:4:5 with boxxyerror lc palette fs solid border notitle",
        blocks++));
  }
  if (panel.zero_line) plots.emplace_back("0 with lines lw 0.75 lc rgb \"#999999\" notitle");
  for (const Series& series : panel.series) {
    const std::string title =
        series.title.empty() ? "notitle" : "title " + gnuplot_string(series.title);
    const std::string block = data_block(series, blocks, panel);
    if (block.empty()) {
      if (series.title.empty()) continue;
      plots.push_back(fmt::format("keyentry with {} {}", style_of(series), title));
      continue;
    }
    files.data += block;
    const auto has_bar = [](const PlotPoint& point) { return point.error > 0; };
    if (std::any_of(series.points.begin(), series.points.end(), has_bar)) {
      // `yerrorbars` would paint a white disc over whatever lies under each point.
      plots.push_back(
          fmt::format("data index {} using 1:($3>0?$2-$3:NaN):(0):(2*$3) with vectors nohead lc "
                      "rgb \"{}\" notitle",
                      blocks, series.colour));
    }
    plots.push_back(
        fmt::format("data index {} using 1:2 with {} {}", blocks++, style_of(series), title));
  }
  // gnuplot draws no axes for a legend alone.
  files.script += "plot NaN notitle";
  for (const std::string& plot : plots) files.script += ", \\\n  " + plot;
  files.script += '\n';
}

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
      "data = {}\nmarker = {}\nset minussign\n"
      "set tics scale 0.7,0.4\nset xtics offset 0,0.3\nset ytics offset 0.4,0\nset multiplot\n",
      terminal_command(picture_name, layout), gnuplot_string("./" + picture_name),
      gnuplot_string("./" + data_name), marker_size(figure));
  if (!figure.title.empty()) {
    files.script +=
        fmt::format("set label {} at screen {:.4f},{:.4f} left\n", gnuplot_string(figure.title),
                    layout.frames[0].left / layout.width, 1 - 18 / layout.height);
  }
  std::size_t blocks = 0;
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    const Panel& panel = figure.panels[i];
    const std::string letter =
        figure.panels.size() > 1 ? fmt::format("({}) ", panel_letter(i)) : "";
    files.script += fmt::format(
        "\n# Panel {}\n{}{}{}", panel_letter(i), frame_commands(layout.frames[i], layout),
        axis_commands('x', panel.x, x_scale(panel)), axis_commands('y', panel.y, y_scale(panel)));
    files.script += title_commands(panel, letter, layout.frames[i], layout);
    for (const PlotLabel& label : panel.labels) {
      files.script +=
          fmt::format("set label {} at {:.6g},{:.6g} center front offset {},{}\n",
                      gnuplot_string(label.text), label.x, label.y, label.right, label.up);
    }
    if (panel.colours) files.script += colour_commands(*panel.colours, layout.frames[i], layout);
    add_series(panel, blocks, files);
    files.script += "unset label\n";
  }
  files.script += "\nunset multiplot\nunset output\n";
  return files;
}

}  // namespace kperc
