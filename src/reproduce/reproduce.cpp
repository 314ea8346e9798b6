#include "src/reproduce/reproduce.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "src/base/observer.hpp"
#include "src/io/atomic_file.hpp"
#include "src/plot/gnuplot.hpp"
#include "src/reproduce/page.hpp"
#include "src/reproduce/paper_figures.hpp"
#include "src/reproduce/printed_numbers.hpp"
#include "src/table/table_writer.hpp"

namespace kperc {
namespace {

struct FigureRecipe {
  std::string_view name;
  std::string_view title;
  PaperFigure (*build)(CommandRunner&);
  // For the progress bar: its simulations on generated graphs, and on the protein network.
  int model_simulations = 0;
  int protein_simulations = 0;
  bool in_paper = true;
};

// The paper's figure 1 is a drawing.
constexpr int kFirstDataFigure = 2;
constexpr FigureRecipe kPaperFigures[] = {
    {"er", "Erdős–Rényi graphs", er_of_paper, 10},
    {"fixed-points", "Fixed points", fixed_point_of_paper},
    {"phase-diagrams", "Phase diagrams", phase_diagram_of_paper},
    {"regular", "Random regular graphs", regular_of_paper, 10},
    {"scale-free", "Scale-free networks", scale_free_of_paper, 6},
    {"protein", "A protein network", protein_of_paper, 0, 3},
    {"gain-sublinear", "Gain with falling marginal cost",
     [](CommandRunner& w) { return gain_of_paper(w, 0.8); }, 0, 6},
    {"gain-linear", "Gain with constant marginal cost",
     [](CommandRunner& w) { return gain_of_paper(w, 1); }, 0, 6},
    {"gain-superlinear", "Gain with rising marginal cost",
     [](CommandRunner& w) { return gain_of_paper(w, 1.5); }, 0, 6},
    {"heterogeneous", "Against the heterogeneous K-core", heterogeneous_of_paper, 12, 0, false},
};

std::vector<const FigureRecipe*> chosen_figures(std::vector<std::string> names) {
  const bool all = names.empty();
  std::vector<const FigureRecipe*> chosen;
  std::string known;
  for (const FigureRecipe& figure : kPaperFigures) {
    if (all || std::erase(names, figure.name) > 0) chosen.push_back(&figure);
    known.append(known.empty() ? "" : ", ").append(figure.name);
  }
  if (names.empty()) return chosen;
  throw UsageError(
      fmt::format("--figure: there is no figure '{}'; the figures are {}", names[0], known));
}

// It may well be called protein.csv and lie in the folder.
void keep_network_file(const std::string& path, const Reproduction& reproduction) {
  std::error_code ignored;
  if (reproduction.network.empty() ||
      !std::filesystem::equivalent(path, reproduction.network.front().second, ignored))
    return;
  throw UsageError(fmt::format("-o would overwrite '{}', the input of --graph", path));
}

void save_csv(const Table& table, const std::string& path, const Reproduction& reproduction) {
  keep_network_file(path, reproduction);
  AtomicFile file(path);
  write_csv(table, [&](std::string_view text) { file.write(text); });
  file.commit();
}

std::vector<std::string> remarks_on_run(CommandRunner& runner, const Table& numbers) {
  std::vector<std::string> remarks;
  if (runner.quick()) {
    remarks.emplace_back(
        "This is a quick run: generated graphs have 2,000 nodes, where the paper's have 100,000.");
  }
  const auto differs = [&](const std::vector<Cell>& row) {
    return row[numbers.index_of("figure")] == Cell("7") &&
           row[numbers.index_of("agrees")] == Cell("no");
  };
  if (!runner.has_protein()) {
    remarks.emplace_back(
        "The protein panels (figure 7, and g-i of figures 8 to 10) are skipped. The network is "
        "table S6 of Vinayagam et al., Science Signaling 4(189), 2011, "
        "doi:10.1126/scisignal.2001699. Save it "
        "as text and give it as --graph FILE --columns 2,4, its two columns of gene ids.");
  } else if (std::any_of(numbers.rows.begin(), numbers.rows.end(), differs)) {
    remarks.emplace_back(
        "The network in the protein panels is not the paper's, which has 6339 nodes and 32706 "
        "links.");
  }
  return remarks;
}

}  // namespace

void reproduce(const Reproduction& reproduction) {
  if (reproduction.folder.empty() || reproduction.folder == "-")
    throw UsageError("reproduce needs a folder to write to: -o DIR");
  const std::vector<const FigureRecipe*> figures = chosen_figures(reproduction.figures);
  const auto path_of = [&](std::string_view name) {
    return (std::filesystem::path(reproduction.folder) / name).string();
  };
  for (const FigureRecipe* figure : figures)
    keep_network_file(path_of(fmt::format("{}.csv", figure->name)), reproduction);
  require_gnuplot("figure.svg");

  CommandRunner runner(reproduction);
  const Table numbers = printed_numbers(runner);
  const std::vector<std::string> remarks = remarks_on_run(runner, numbers);
  std::error_code error;
  std::filesystem::create_directories(reproduction.folder, error);
  if (error)
    throw Error(fmt::format("cannot make the folder {}: {}", reproduction.folder, error.message()));
  AtomicFile page(path_of("index.html"));
  save_csv(numbers, path_of("printed-numbers.csv"), reproduction);
  for (const std::string& remark : remarks) note(reproduction.observer, remark);

  int simulations = 0;
  for (const FigureRecipe* figure : figures) {
    simulations +=
        figure->model_simulations + (runner.has_protein() ? figure->protein_simulations : 0);
  }
  runner.expect_simulations(simulations);
  std::vector<PageSection> sections;
  for (const FigureRecipe* figure : figures) {
    const int number =
        figure->in_paper ? kFirstDataFigure + static_cast<int>(figure - kPaperFigures) : 0;
    sections.push_back(
        {std::string(figure->name), number, std::string(figure->title), figure->build(runner)});
    const PaperFigure& paper_figure = sections.back().paper_figure;
    if (paper_figure.figure.panels.empty()) continue;
    const std::string stem = path_of(figure->name);
    for (const auto& [suffix, table] : paper_figure.data)
      save_csv(table, fmt::format("{}{}.csv", stem, suffix), reproduction);
    save_figure(paper_figure.figure, stem + ".svg");
    note(reproduction.observer,
         fmt::format("{}: {}.svg", number > 0 ? fmt::format("figure {}", number) : "comparison",
                     stem));
    if (!paper_figure.verdict.empty()) note(reproduction.observer, paper_figure.verdict);
  }
  page.write(report_page(reproduction, remarks, sections, numbers));
  page.commit();
  note(reproduction.observer, "the report is " + page.path());
}

}  // namespace kperc
