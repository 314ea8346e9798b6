#pragma once

#include "kperc/parameters.hpp"
#include "kperc/table.hpp"
#include "src/plot/figure.hpp"

namespace kperc {

// The phase diagram over q, with its phases and its end points A (q_c) and B (q_t) labelled, or the
// transitions against another parameter if that has more values. It solves the theory again.
Figure phase_figure(const Parameters& parameters, const Table& table);

}  // namespace kperc
