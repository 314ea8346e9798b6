#include "kperc/kperc.hpp"

namespace kperc {

std::string version() { return KPERC_VERSION; }

}  // namespace kperc
