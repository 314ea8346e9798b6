// From -K and the options beside it to what each node needs.
#pragma once

#include <string_view>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// Every combination of the values, K changing slowest. No file is read yet.
std::vector<Need> checked_needs(const Parameters& parameters);

// Holds the needs against the network's layers, and reads --node-K.
void complete_needs(const Parameters& parameters, Settings& settings);

// Whether any option of the model is a list.
bool asks_for_several_points(const Parameters& parameters);

// For the searches, which know one fixed need for each node.
void require_one_fixed_need(const Settings& settings, std::string_view command);

// The values, or `fallback` alone if there are none.
std::vector<double> checked_probabilities(std::vector<double> values, std::string_view name,
                                          double fallback);

}  // namespace kperc
