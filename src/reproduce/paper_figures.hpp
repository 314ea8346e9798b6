// The paper's data figures, in its order.
#pragma once

#include "src/reproduce/command_runner.hpp"
#include "src/reproduce/paper_figure.hpp"

namespace kperc {

PaperFigure er_of_paper(CommandRunner& runner);
PaperFigure fixed_point_of_paper(CommandRunner& runner);
PaperFigure phase_diagram_of_paper(CommandRunner& runner);
PaperFigure regular_of_paper(CommandRunner& runner);
PaperFigure scale_free_of_paper(CommandRunner& runner);
// It has no panels without the protein network.
PaperFigure protein_of_paper(CommandRunner& runner);
PaperFigure gain_of_paper(CommandRunner& runner, double alpha);
// The comparison that its text makes.
PaperFigure heterogeneous_of_paper(CommandRunner& runner);

}  // namespace kperc
