// index.html: no scripts, and nothing from outside its own folder.
#pragma once

#include <string>
#include <vector>

#include "kperc/table.hpp"
#include "src/reproduce/paper_figure.hpp"
#include "src/reproduce/reproduce.hpp"

namespace kperc {

struct PageSection {
  // Of its files, and for --figure.
  std::string name;
  // In the paper; zero for one that it lacks.
  int number = 0;
  std::string title;
  PaperFigure paper_figure;
};

// `remarks` stand at the top, and `numbers` is the table of `printed_numbers`.
std::string report_page(const Reproduction& reproduction, const std::vector<std::string>& remarks,
                        const std::vector<PageSection>& sections, const Table& numbers);

}  // namespace kperc
