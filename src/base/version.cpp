#include "kperc/version.hpp"

namespace kperc {

std::string version() { return KPERC_VERSION; }

}  // namespace kperc
