// Stands in for src/base/host_memory.cpp, so that a header with a large count is refused at once.
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"

namespace kperc {

// The readers ask only before large allocations.
void require_host_memory(double /*bytes*/, std::string_view what) {
  throw Error(std::string(what) + " needs more memory than a fuzzer has");
}

}  // namespace kperc
