#include "src/reproduce/paper_figure.hpp"

#include <utility>

namespace kperc {

PanelSource& PaperFigure::add_panels(std::vector<Panel> panels, std::vector<Invocation> commands) {
  std::string letters = panel_letter(figure.panels.size());
  for (Panel& panel : panels) figure.panels.push_back(std::move(panel));
  if (panels.size() > 1) letters.append("-").append(panel_letter(figure.panels.size() - 1));
  return sources.emplace_back(PanelSource{letters, std::move(commands)});
}

void PaperFigure::add_data(const Table& table, const std::string& suffix) {
  Table& all = data.try_emplace(suffix, Table{{"panel"}}).first->second;
  std::vector<std::size_t> places;
  for (const std::string& column : table.columns) {
    if (!all.has(column)) all.columns.push_back(column);
    places.push_back(all.index_of(column));
  }
  for (std::vector<Cell>& row : all.rows) row.resize(all.columns.size());
  for (const std::vector<Cell>& cells : table.rows) {
    std::vector<Cell>& row = all.rows.emplace_back(all.columns.size());
    row[0] = sources.back().letters;
    for (std::size_t i = 0; i < cells.size(); ++i) row[places[i]] = cells[i];
  }
}

}  // namespace kperc
