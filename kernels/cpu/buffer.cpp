#include "kernels/cpu/buffer.hpp"

#include <sys/mman.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"

namespace kperc::cpu {

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t kCacheLine = 64;
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const bool huge = bytes >= kHugePage;
  void* data = nullptr;
  if (posix_memalign(&data, huge ? kHugePage : kCacheLine, std::max(bytes, kCacheLine)) != 0) {
    throw Error("out of memory: the CPU backend could not get another " +
                format_bytes(static_cast<double>(bytes)));
  }
#ifdef MADV_HUGEPAGE
  if (huge) madvise(data, bytes, MADV_HUGEPAGE);
#endif
  return data;
}

}  // namespace kperc::cpu
