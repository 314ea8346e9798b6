// One of the paper's figures, with all that the page says about it.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kperc/table.hpp"
#include "src/plot/figure.hpp"
#include "src/table/invocation.hpp"

namespace kperc {

// A difference in ng between simulation and theory, and where it is.
struct Gap {
  double size = 0;
  std::string place;
};

// Panels that come from the same commands.
struct PanelSource {
  // Such as "a-b".
  std::string letters;
  std::vector<Invocation> commands;
  std::optional<Gap> largest_gap;
  std::optional<Gap> gap_away_from_transitions;
};

struct PaperFigure {
  std::string caption;
  // What the paper leaves open, and what was chosen.
  std::string choices;
  // Whether a claim of the text holds; empty if it tests none.
  std::string verdict;
  Figure figure;
  std::vector<PanelSource> sources;
  // By what follows the figure's name in the name of the CSV file.
  std::map<std::string, Table> data;

  // Returns their source, which is valid until the next call.
  PanelSource& add_panels(std::vector<Panel> panels, std::vector<Invocation> commands);
  // Adds rows of the last panels. Columns are matched by name.
  void add_data(const Table& table, const std::string& suffix = "");
};

}  // namespace kperc
