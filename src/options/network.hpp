// From the options that choose a network to a `NetworkSpec`.
#pragma once

#include <string_view>

#include "src/graph/network_spec.hpp"
#include "src/options/request.hpp"

namespace kperc {

// A command that scans the mean degree needs no value for it.
enum class DensityOption { kRequired, kOptional };

// It reads no file, so that a mistyped option is refused at once.
NetworkSpec checked_network(const Parameters& parameters, DensityOption density);

// Reads what --graph or --degrees names.
void read_network_files(const Request& request, NetworkSpec& spec);

void require_one_graph(const Parameters& parameters, std::string_view command);

bool names_a_graph(const Parameters& parameters);

}  // namespace kperc
