// Stands in for src/base: there is one thread, and a header with a large count is refused at once.
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/base/threads.hpp"

namespace kperc {

void share_work(unsigned /*members*/, std::size_t items,
                const std::function<void(std::size_t, unsigned)>& work) {
  for (std::size_t item = 0; item < items; ++item) work(item, 0);
}

// The readers ask only before large allocations.
void require_host_memory(double /*bytes*/, std::string_view what, std::uint64_t /*limit*/) {
  throw Error(std::string(what) + " needs more memory than a fuzzer has");
}

}  // namespace kperc
