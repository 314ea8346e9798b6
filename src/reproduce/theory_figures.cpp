// The figures that come from the theory alone.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/figures/phase_figure.hpp"
#include "src/plot/sweep.hpp"
#include "src/reproduce/paper_figures.hpp"
#include "src/theory/plot_data.hpp"

namespace kperc {
namespace {

// The curves of one function, a colour for each c, with a dot on each stable root. Only the part
// within the limits is shown, since the roots are lost on the scale of the whole.
Panel fixed_point_panel(const Table& functions, const Table& roots, const std::string& variable,
                        const std::string& function, const PlotAxis& limits) {
  Panel panel{.x = axis_for(variable), .y = limits, .zero_line = true};
  panel.y.label = symbol(function) + "(" + symbol(variable) + ")";
  panel.x.low = 0;
  const std::vector<Table> curves = split_by(functions, {"c"});
  const std::vector<double> stable = roots.numbers(variable);
  panel.x.high = 1.25 * *std::max_element(stable.begin(), stable.end());
  for (std::size_t i = 0; i < curves.size(); ++i) {
    const double c = curves[i].numbers("c").front();
    const bool is_round = std::abs(10 * c - std::round(10 * c)) < 1e-9;
    const PlotText name = symbol("c") + fmt::format(" = {:.{}f}", c, is_round ? 1 : 3);
    Series line = numbered_series(i, Stroke::kLine, name);
    line.points = points_of(curves[i], variable, function);
    panel.series.push_back(line);
    panel.series.push_back({.stroke = Stroke::kHighlight,
                            .colour = line.colour,
                            .points = {{stable[i], 0}},
                            .comment = "stable root, " + name});
  }
  panel.series.push_back({.stroke = Stroke::kHighlight, .title = "stable root"});
  return panel;
}

}  // namespace

PaperFigure fixed_point_of_paper(CommandRunner& runner) {
  PaperFigure paper_figure{
      .caption =
          "The functions f(x) = F(x) − x and g(x_g) = G(x_g, x) − x_g on Erdős–Rényi graphs at K = "
          "3 and p = 1; g takes the stable x. The values of c with four digits are thresholds. The "
          "commands give the thresholds and the roots, and the CSV file the functions.",
      .choices =
          "The caption gives no values of c. These are the computed thresholds, and round values "
          "around them.",
      .figure = {.columns = 2}};
  for (const double q : {0.05, 0.08, 0.1}) {
    const auto thresholds = runner.run(fmt::format("phase --model er -K 3 -q {} --along c", q));
    std::vector<double> degrees = thresholds.result.numbers("at");
    // Rounded up, so that a root which is born at the threshold exists.
    for (double& c : degrees) c = std::ceil(c * 1e6) / 1e6;
    const double first = degrees.front();
    const double last = degrees.back();
    degrees.insert(degrees.end(),
                   {std::round(10 * first - 3) / 10, std::round(10 * last + 3) / 10});
    if (last > first) degrees.push_back(std::floor(10 * last) / 10);
    const auto roots =
        runner.run(fmt::format("theory --model er -K 3 -q {} -c {}", q, option_list(degrees, 7)));
    const Table functions = fixed_point_functions(roots.settings, 401);

    std::vector<Panel> panels{
        fixed_point_panel(functions, roots.result, "x", "f", {.low = -0.04, .high = 1.1 * q}),
        fixed_point_panel(functions, roots.result, "xg", "g", {.low = -0.04})};
    panels[0].title = key_text(roots.result, {"q"});
    paper_figure.add_panels(panels, {thresholds.command, roots.command});
    paper_figure.add_data(functions);
    paper_figure.add_data(thresholds.result, "-thresholds");
  }
  return paper_figure;
}

PaperFigure phase_diagram_of_paper(CommandRunner& runner) {
  PaperFigure paper_figure{
      .caption =
          "Mean-field phase diagrams of Erdős–Rényi and random regular graphs. P has no giant "
          "component; F1 is reached by a jump, and F2 by a continuous transition. The continuous "
          "line BD starts at q = q_t. Along CB the giant component jumps from zero, and along BA "
          "from a finite size, until the jump closes at q = q_c.",
      .choices =
          "The caption gives no range of q. Each panel reaches about 1.5 times its largest "
          "computed q_c.",
      .figure = {.columns = 2}};
  for (const char* sweep :
       {"--model er -c 10 --along p", "--model er --along c", "--model rr --degree 10 --along p",
        "--model rr --degree 10 --along c"}) {
    for (const char* k : {"3", "3:6"}) {
      const auto critical = runner.run(fmt::format("phase {} -K {} --critical", sweep, k));
      const std::vector<double> q_c = critical.result.numbers("q_c");
      const double top = std::ceil(150 * *std::max_element(q_c.begin(), q_c.end())) / 100;
      const auto diagram =
          runner.run(fmt::format("phase {} -K {} -q 0:{:g}:{:g}", sweep, k, top, top / 200));
      paper_figure.add_panels(phase_figure(diagram.settings, diagram.result).panels,
                              {diagram.command, critical.command});
      paper_figure.add_data(diagram.result);
      paper_figure.add_data(critical.result, "-critical");
    }
  }
  return paper_figure;
}

}  // namespace kperc
