// The figures that set simulated sizes beside the theory.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "src/figures/curve_figure.hpp"
#include "src/plot/sweep.hpp"
#include "src/reproduce/paper_figures.hpp"

namespace kperc {
namespace {

// A network, and the parameter that a pair of panels sweeps.
struct SizeSweep {
  std::string network;
  std::string along;
  // The option that sweeps it and the end of its range.
  std::string option;
  double end = 1;

  // The end of the axis.
  [[nodiscard]] double span() const { return along == "p" ? 1 : 10; }
  // The option with a range, given in shares of the whole.
  [[nodiscard]] std::string range(double from, double to, double step) const {
    return fmt::format("{} {:g}:{:g}:{:g}", option, from * end, to * end, step * end);
  }
};

const SizeSweep kErAlongP{"--model er -c 10", "p", "-p"};
const SizeSweep kErAlongC{"--model er", "c", "-c", 10};

// One command, and which of the panels of n and ng it fills.
struct SizeRun {
  int k = 0;
  std::string q;
  std::string range;
  bool core = true;
  bool giant = true;
};

Table transitions_of(CommandRunner& runner, const SizeSweep& sweep, int k,
                     std::string_view options) {
  return runner
      .run(fmt::format("phase {} -K {} --along {} {}", sweep.network, k, sweep.along, options))
      .result;
}

// The five cases of the captions differ only near the transition, so the range closes in on it.
SizeRun five_cases(CommandRunner& runner, const SizeSweep& sweep, int k) {
  const Table critical = transitions_of(runner, sweep, k, "--critical");
  const double q_t = critical.numbers("q_t").front();
  const double q_c = critical.numbers("q_c").front();
  const auto first_transition = [&](double q) {
    return transitions_of(runner, sweep, k, fmt::format("-q {:.6f}", q)).numbers("at").front() /
           sweep.span();
  };
  const double from = std::floor(80 * first_transition((q_t + q_c) / 2)) / 100;
  const double to = std::round(110 * first_transition(0)) / 100;
  return {.k = k,
          .q = option_list({0, q_t, (q_t + q_c) / 2, q_c, 1.5 * q_c}),
          .range = sweep.range(from, to, to - from < 0.2 ? 0.005 : 0.01),
          .core = false};
}

SizeRun whole_range(CommandRunner& runner, const SizeSweep& sweep, int k) {
  const double q_c = transitions_of(runner, kErAlongC, 3, "--critical").numbers("q_c").front();
  return {k, option_list({0, q_c, 2 * q_c, 4 * q_c}), sweep.range(0, 1, 0.04)};
}

// A finite graph rounds a transition off, so the gap there says little about the theory.
void find_gaps(PanelSource& source, const Table& table, const Table& transitions,
               const SizeSweep& sweep) {
  const std::string& along = sweep.along;
  const std::vector<double> differences = table.numbers("ng_diff");
  const std::vector<double> places = table.numbers(along);
  const std::vector<double> q = table.numbers("q");
  const std::vector<PlotPoint> thresholds = points_of(transitions, "q", "at");
  const double margin = 0.02 * sweep.span();
  for (std::size_t row = 0; row < places.size(); ++row) {
    const Gap gap{std::abs(differences[row]),
                  fmt::format("{} = {:g}, q = {:g}", along, places[row], q[row])};
    const auto keep_larger = [&](std::optional<Gap>& largest) {
      if (!largest || gap.size > largest->size) largest = gap;
    };
    const auto is_near = [&](const PlotPoint& threshold) {
      return threshold.x == q[row] && std::abs(threshold.y - places[row]) < margin;
    };
    keep_larger(source.largest_gap);
    if (std::none_of(thresholds.begin(), thresholds.end(), is_near))
      keep_larger(source.gap_away_from_transitions);
  }
}

// The protein figure shows standard deviations.
void add_size_panels(PaperFigure& paper_figure, CommandRunner& runner, const SizeSweep& sweep,
                     const SizeRun& wanted) {
  const bool protein = sweep.network == "--graph";
  const std::string size = protein ? "" : runner.quick() ? "-N 2000" : "-N 1e5";
  const auto run =
      runner.run(fmt::format("compare {} {} -K {} -q {} {} -R {}", sweep.network, size, wanted.k,
                             wanted.q, wanted.range, protein && !runner.quick() ? 1024 : 128));
  std::vector<Panel> panels =
      (protein ? spread_figure : curve_figure)(run.settings, run.result).panels;
  if (!wanted.giant) panels.pop_back();
  if (!wanted.core) panels.erase(panels.begin());
  // The size is in the caption.
  for (Panel& panel : panels) {
    panel.title =
        protein ? key_text(run.result, {"K"}) : setting_text(run.settings, run.result, {"nodes"});
  }
  find_gaps(paper_figure.add_panels(panels, {run.command}), run.result,
            transitions_of(runner, sweep, wanted.k, fmt::format("{} -q {}", size, wanted.q)),
            sweep);
  paper_figure.add_data(run.result);
}

constexpr std::string_view kWideFractions =
    "0, 1, 2 and 4 times the computed q_c of Erdős–Rényi graphs at K = 3 and p = 1";

std::string size_caption(const CommandRunner& runner, std::string_view graphs) {
  return fmt::format(
      "The K-core's share n of the nodes and the share n_g of its giant component on {}. Markers "
      "are "
      "means of 128 realizations on one graph of {} nodes, with standard errors; lines are "
      "mean-field "
      "theory, dotted where it jumps.",
      graphs, runner.quick() ? "2,000" : "100,000");
}

PaperFigure plate_with_jumps(CommandRunner& runner, std::string_view graphs,
                             const SizeSweep& along_p, const SizeSweep& along_c) {
  PaperFigure paper_figure{
      .caption = size_caption(runner, graphs),
      .choices = fmt::format(
          "The caption gives no values of q. Panels (f), (h), (j) and (l) show its five "
          "cases near the transition: 0, q_t, halfway from q_t to q_c, q_c and 1.5 q_c, as "
          "computed for each panel and rounded to three digits. The others show {}.",
          kWideFractions),
      .figure = {.columns = 2}};
  for (const int k : {2, 3, 4}) {
    for (const SizeSweep& sweep : {along_p, along_c}) {
      SizeRun whole = whole_range(runner, sweep, k);
      const bool jumps = k > 2;
      whole.giant = !jumps;
      add_size_panels(paper_figure, runner, sweep, whole);
      if (jumps) add_size_panels(paper_figure, runner, sweep, five_cases(runner, sweep, k));
    }
  }
  return paper_figure;
}

std::string borrowed_fractions() {
  return fmt::format(
      "The caption gives no values of q, and the paper finds no jump here from which to take them. "
      "These are {}.",
      kWideFractions);
}

// How reinforcement's giant component stands to that of the heterogeneous K-core.
struct Ranking {
  // Points of the theory.
  int larger = 0;
  int equal = 0;
  int smaller = 0;
  // By over four standard errors.
  int smaller_in_simulation = 0;
  Gap widest;
  // From the heterogeneous K-core that should be the same model.
  double mismatch = 0;

  void add(const Table& reinforced, const Table& mixed, const std::string& place) {
    const auto both = [&](const char* column) {
      return std::pair(reinforced.numbers(column), mixed.numbers(column));
    };
    const auto theory = both("ng_theory");
    const auto simulated = both("ng");
    const auto errors = both("ng_se");
    const std::vector<double> p = reinforced.numbers("p");
    for (std::size_t row = 0; row < p.size(); ++row) {
      const double lead = theory.first[row] - theory.second[row];
      ++(lead > 1e-9 ? larger : lead < -1e-9 ? smaller : equal);
      if (lead > widest.size) widest = {lead, fmt::format("{}, p = {:g}", place, p[row])};
      const double error = std::hypot(errors.first[row], errors.second[row]);
      if (simulated.first[row] < simulated.second[row] - 4 * error) ++smaller_in_simulation;
    }
  }

  [[nodiscard]] std::string verdict() const {
    const bool holds = larger > 0 && smaller + smaller_in_simulation == 0;
    return fmt::format(
        "The paper's claim that its giant components are larger than those of the heterogeneous "
        "K-core {}. In theory they are larger at {} points, equal at {} and smaller at {}, and "
        "lead "
        "by up to {:.3f} ({}). In simulation they are smaller by over four standard errors at {} "
        "points. At p = 0.4, the heterogeneous K-core with p′ = q + (1 − q)p and f = q/p′ {} the "
        "giant component of reinforcement, to {:.0e}.",
        holds ? "holds" : "does not hold", larger, equal, smaller, widest.size, widest.place,
        smaller_in_simulation, mismatch < 1e-9 ? "has" : "has not", std::max(mismatch, 1e-15));
  }
};

void add_comparison_panel(PaperFigure& paper_figure, CommandRunner& runner, const SizeSweep& sweep,
                          double q, Ranking& ranking) {
  const std::string size = runner.quick() ? "-N 2000" : "-N 1e5";
  const std::string common = fmt::format("{} {} -K 3", sweep.network, size);
  const std::array options{fmt::format("-q {}", q), fmt::format("--other-K 1 -f {}", q)};
  constexpr std::array kNames{"reinforced", "heterogeneous K-core"};
  Panel panel{.x = axis_for("p"), .y = axis_for("ng")};
  std::vector<CommandRun<Table>> runs;
  for (std::size_t model = 0; model < options.size(); ++model) {
    const auto& run = runs.emplace_back(runner.run(
        fmt::format("compare {} {} {} -R 128", common, options[model], sweep.range(0, 1, 0.04))));
    const Figure sizes = curve_figure(run.settings, run.result);
    for (Series series : sizes.panels.back().series) {
      if (series.points.empty()) continue;
      series.colour = series_colour(model);
      series.shape = model;
      series.title = series.stroke == Stroke::kMarkers ? kNames[model] : "";
      series.comment = comma_joined({kNames[model], series.comment});
      panel.series.push_back(std::move(series));
    }
  }
  panel.title = setting_text(runs[0].settings, runs[0].result, {"nodes"});
  ranking.add(runs[0].result, runs[1].result, panel.title.plain());
  PanelSource& source = paper_figure.add_panels({panel}, {runs[0].command, runs[1].command});
  for (std::size_t model = 0; model < options.size(); ++model) {
    find_gaps(source, runs[model].result,
              transitions_of(runner, sweep, 3, size + " " + options[model]), sweep);
    paper_figure.add_data(runs[model].result);
  }

  const auto giant = [&](const std::string& point) {
    return runner.run(fmt::format("theory {} {}", common, point)).result.numbers("ng").front();
  };
  const double spared = q + (1 - q) * 0.4;
  const double same = giant(fmt::format("--other-K 1 -f {} -p {}", q / spared, spared));
  ranking.mismatch = std::max(ranking.mismatch, std::abs(same - giant(options[0] + " -p 0.4")));
}

}  // namespace

PaperFigure heterogeneous_of_paper(CommandRunner& runner) {
  PaperFigure paper_figure{
      .caption = fmt::format(
          "The share n_g of the nodes in the giant component, with a fraction q reinforced, and in "
          "the heterogeneous K-core, where a fraction f = q of the nodes needs one neighbour but "
          "may fail. Markers are means of 128 realizations on one graph of {} nodes, and lines are "
          "mean-field theory.",
          runner.quick() ? "2,000" : "100,000"),
      .choices =
          "The paper compares the two models in words alone. The graphs are those of its figures "
          "2, 5 and 6, and q lies on either side of q_c. The models coincide at p = 1, and a need "
          "of 0 gives the same giant component as one of 1.",
      .figure = {.columns = 2}};
  Ranking ranking;
  for (const char* network :
       {"--model er -c 10", "--model rr --degree 10", "--model sf --gamma 2.5 --kmin 6"}) {
    for (const double q : {0.02, 0.2})
      add_comparison_panel(paper_figure, runner, {network, "p", "-p"}, q, ranking);
  }
  paper_figure.verdict = ranking.verdict();
  return paper_figure;
}

PaperFigure er_of_paper(CommandRunner& runner) {
  return plate_with_jumps(runner, "Erdős–Rényi graphs, against p at c = 10 and against c at p = 1",
                          kErAlongP, kErAlongC);
}

PaperFigure regular_of_paper(CommandRunner& runner) {
  return plate_with_jumps(runner,
                          "random regular graphs of degree 10, against p, and against the mean "
                          "degree c of diluted graphs at p = 1",
                          {"--model rr --degree 10", "p", "-p"},
                          {"--model rr --degree 10", "c", "--rho"});
}

PaperFigure scale_free_of_paper(CommandRunner& runner) {
  PaperFigure paper_figure{
      .caption = size_caption(
          runner,
          "scale-free networks: the configuration model, whose theory takes the graph's "
          "own degrees, and the static model, whose theory is for an infinite graph"),
      .choices = borrowed_fractions() +
                 " Nor does it name the axes: as in the other figures, the first pair of "
                 "panels sweeps p, and the second c at p = 1.",
      .figure = {.columns = 2}};
  const SizeSweep configuration{"--model sf --gamma 2.5 --kmin 6", "p", "-p"};
  const SizeSweep static_model{"--model static --gamma 3", "c", "-c", 10};
  for (const int k : {2, 3, 4}) {
    for (const SizeSweep& sweep : {configuration, static_model}) {
      add_size_panels(paper_figure, runner, sweep, whole_range(runner, sweep, k));
    }
  }
  return paper_figure;
}

PaperFigure protein_of_paper(CommandRunner& runner) {
  if (!runner.has_protein()) return {};
  PaperFigure paper_figure{
      .caption = fmt::format("The share n_g of the nodes in the K-core's giant component on the "
                             "protein network. Markers are means and standard deviations of {} "
                             "realizations, with bars about as small as the markers; lines are "
                             "mean-field theory on the network's degrees.",
                             runner.quick() ? "128" : "1,024"),
      .choices = borrowed_fractions(),
      .figure = {.columns = 3}};
  const SizeSweep sweep{"--graph", "p", "-p"};
  for (const int k : {4, 5, 6}) {
    SizeRun run = whole_range(runner, sweep, k);
    run.core = false;
    add_size_panels(paper_figure, runner, sweep, run);
  }
  return paper_figure;
}

}  // namespace kperc
