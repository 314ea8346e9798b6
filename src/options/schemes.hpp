// From --scheme, --attack and --reinforced to `Scheme`s.
#pragma once

#include <string>
#include <vector>

#include "kperc/parameters.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"

namespace kperc {

// Never empty. No file is read yet.
std::vector<Scheme> checked_schemes(const Parameters& parameters);

std::vector<Scheme> checked_attacks(const Parameters& parameters);

// The file in "ranked:FILE" or "fixed:FILE"; empty for any other name.
std::string file_of_scheme(const std::string& name);

void read_scheme_files(std::vector<Scheme>& schemes, const GraphSource& source,
                       const Observer& observer);

}  // namespace kperc
