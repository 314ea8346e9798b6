#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/figures/gain_figure.hpp"
#include "src/plot/sweep.hpp"
#include "src/reproduce/paper_figures.hpp"

namespace kperc {
namespace {

constexpr std::string_view kGainOnEr = "--model er -c 10";
constexpr std::string_view kGainOnStatic = "--model static --gamma 3 -c 10";

// The weights that the paper's text names for a panel.
std::vector<double> printed_weights(std::string_view network, int k, double alpha) {
  if (network == kGainOnStatic && k == 4 && alpha < 1) return {0.5, 0.55};
  if (network == kGainOnEr && k == 3 && alpha >= 1) return {alpha == 1 ? 0.31 : 0.3};
  return {};
}

// Weights from each regime of the optimum, and its boundaries.
std::vector<double> weights_around(double w_b, double w_c, std::vector<double> weights) {
  if (std::isinf(w_c)) {
    if (weights.empty()) weights = {1.5 * w_b};
    weights.insert(weights.end(), {0.5 * w_b, w_b, 2 * w_b, 3 * w_b});
    return weights;
  }
  const bool has_gap = w_c > 1.02 * w_b;
  if (has_gap && weights.empty()) weights = {(w_b + w_c) / 2};
  if (has_gap) weights.push_back(w_c);
  weights.insert(weights.end(), {0.8 * w_b, w_b, 1.2 * w_c});
  return weights;
}

void add_gain_panel(PaperFigure& paper_figure, CommandRunner& runner, std::string_view network,
                    int k, double alpha) {
  const bool protein = network == "--graph";
  const std::string simulation =
      fmt::format(" --simulate -q 0:1:0.025 -R {}", runner.quick() ? 128 : 1000);
  const std::string command = fmt::format("gain {} -K {} -p 0.7 --alpha {}{}", network, k, alpha,
                                          protein ? simulation : "");
  const Table bounds = runner.run(command).result;
  const std::vector<double> weights =
      weights_around(bounds.numbers("w_b").front(), bounds.numbers("w_c").front(),
                     printed_weights(network, k, alpha));
  const auto run = runner.run_gain(fmt::format("{} -w {} --curve", command, option_list(weights)));

  std::vector<Panel> panels = gain_figure(run.settings, run.result, OptimumInLegend::kNo).panels;
  panels[0].title = comma_joined({protein                ? "proteins"
                                  : network == kGainOnEr ? "Erdős–Rényi"
                                                         : "static model",
                                  key_text(bounds, {"K"})});
  paper_figure.add_panels(panels, {run.command});
  paper_figure.add_data(run.result.curve);
  paper_figure.add_data(run.result.optimum, "-optima");
}

}  // namespace

PaperFigure gain_of_paper(CommandRunner& runner, double alpha) {
  PaperFigure paper_figure{
      .caption = fmt::format("The gain n_g(q) − n_g(0) − w q^α for α = {} at p = 0.7, with a dot "
                             "on each optimum. Lines are mean-field theory for Erdős–Rényi graphs "
                             "and the static model (γ = 3), both at c = 10.",
                             alpha),
      .choices = fmt::format(
          "The caption gives no values of w. These are {}, as computed for each panel and rounded "
          "to three digits. Where the paper's text names weights between those bounds, they are "
          "used.",
          alpha > 1
              ? "0.5, 1, 1.5, 2 and 3 times w_b (w_c is infinite)"
              : "0.8 w_b, w_b and 1.2 w_c, with w_c and the midpoint if w_c is over 2% above w_b"),
      .figure = {.columns = 3}};
  std::vector<std::string_view> networks{kGainOnEr, kGainOnStatic};
  if (runner.has_protein()) {
    networks.emplace_back("--graph");
    paper_figure.caption +=
        fmt::format(" Markers are means of {} paired realizations on the protein network.",
                    runner.quick() ? "128" : "1,000");
  }
  for (const std::string_view network : networks) {
    for (const int k : {2, 3, 4}) add_gain_panel(paper_figure, runner, network, k, alpha);
  }
  return paper_figure;
}

}  // namespace kperc
