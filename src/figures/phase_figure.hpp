#pragma once

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The phase diagram over q, with its phases and its end points A (q_c) and B (q_t) labelled, or the
// transitions against another parameter if that has more values. It solves the theory again.
Figure phase_figure(const Settings& settings, const Table& table);

// Its lines alone, over the values in the settings of q, f or the share.
std::vector<Series> transition_lines(const Settings& settings, const std::string& across);

}  // namespace kperc
