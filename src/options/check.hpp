// The door: a request's values are checked here, once, and become `Settings`.
#pragma once

#include <string>
#include <vector>

#include "src/options/request.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// What a command works with. Parameters that it has no use for are not checked.
struct Uses {
  bool network = true;
  bool grid = false;
  bool theory = false;
  bool backend = false;
  bool ensemble = false;
  bool scans_density = false;
};

// Checks every option, and only then reads the files that they name.
Settings checked_settings(const Request& request, Uses uses);

// The value of --along.
Along checked_along(const std::string& name);

struct NamedPath {
  std::string option;
  std::string path;
};

std::vector<NamedPath> input_files(const Parameters& parameters);

}  // namespace kperc
