// From --scheme, --attack and --reinforced to `Scheme`s, and from --budget to counts.
#pragma once

#include <string>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/options/request.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// Never empty. No file is read yet.
std::vector<Scheme> checked_schemes(const Parameters& parameters);

std::vector<Scheme> checked_attacks(const Parameters& parameters);

// The file in "ranked:FILE" or "fixed:FILE"; empty for any other name.
std::string file_of_scheme(const std::string& name);

void read_scheme_files(std::vector<Scheme>& schemes, const GraphSource& source,
                       const Observer& observer);

// Refuses a ranked attack that does not list every node.
void require_whole_rankings(const Settings& settings, std::string_view command);

// Whether a scheme is drawn for each instance, so that instances of one network differ.
bool draws_a_scheme(const Parameters& parameters);

// Reads the text of --budget.
void set_budgets(Request& request, std::string_view name, const std::string& text);

// Each is a count of nodes, or a fraction of them when below 1.
std::vector<double> checked_budgets(const Parameters& parameters);

// Makes the budgets, if there are any, the values of q.
void apply_budgets(const Parameters& parameters, Settings& settings);

}  // namespace kperc
