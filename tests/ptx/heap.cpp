#include "tests/ptx/heap.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <cstring>

#include "kernels/cuda/runtime/array.hpp"

namespace kperc::ptx {

Word Heap::allocate(Word bytes, int device) {
  if (bytes > settings().memory - held_[device] || bytes > settings().max_allocation) return 0;
  held_[device] += bytes;
  counts().peak_bytes = std::max(counts().peak_bytes, held_[device]);
  allocations_.push_back({device, std::vector<char>(bytes), std::vector<std::uint32_t>(bytes / 4)});
  fill_with_rubbish(allocations_.back().bytes.data(), bytes);
  return kDeviceBase + ((allocations_.size() - 1) << kOffsetBits);
}

void Heap::release(Word address) {
  if (!on_device(address) || (address & kOffsetMask) != 0) throw Fault("cudaFree of a bad pointer");
  locate(address, 1);
  Allocation& allocation = allocations_[number_of(address)];
  held_[allocation.device] -= allocation.bytes.size();
  allocation = {};
}

void* Heap::allocate_host(Word bytes) {
  void* const memory = std::aligned_alloc(256, (bytes + 256) & ~Word{255});
  fill_with_rubbish(memory, bytes);
  host_bytes_[reinterpret_cast<Word>(memory)] = bytes;
  return memory;
}

void Heap::release_host(void* memory) {
  if (host_bytes_.erase(reinterpret_cast<Word>(memory)) == 0) {
    throw Fault("cudaFreeHost of a bad pointer");
  }
  std::free(memory);
}

bool Heap::is_page_locked(Word address, Word bytes) const {
  auto host = host_bytes_.upper_bound(address);
  if (host == host_bytes_.begin()) return false;
  --host;
  return address - host->first + bytes <= host->second;
}

void Heap::begin_launch(int device, std::span<char> parameters) {
  launch_ += 4;
  device_ = device;
  host_histories_.clear();
  Word numbered = 0;
  Word array[3];
  static_assert(sizeof(gpu::Words) == sizeof(array));
  for (Word at = 0; at + sizeof(array) <= parameters.size(); at += sizeof(Word)) {
    std::memcpy(array, &parameters[at], sizeof(array));
    auto& [data, size, layout] = array;
    if (!on_device(data) || layout >> 32 != gpu::kArrayMark >> 32 || numbered == kViewMask)
      continue;
    views_[++numbered] = {data, data + size * (layout - gpu::kArrayMark)};
    data |= numbered << kViewShift;
    std::memcpy(&parameters[at], array, sizeof(array));
  }
}

char* Heap::locate(Word address, Word bytes) {
  const Word number = number_of(address);
  const Word offset = address & kOffsetMask;
  if (on_device(address) && number < allocations_.size()) {
    std::vector<char>& memory = allocations_[number].bytes;
    if (offset + bytes <= memory.size()) return memory.data() + offset;
    throw Fault(fmt::format("out of bounds: {} bytes at offset {} of allocation {}, which {}",
                            bytes, offset, number,
                            memory.empty() ? "was freed" : fmt::format("has {}", memory.size())));
  }
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a kernel has addresses only as integers.
  if (is_page_locked(address, bytes)) return reinterpret_cast<char*>(address);
  throw Fault(fmt::format("out of bounds: address {:#x} is in no allocation", address));
}

History* Heap::history(Word address) {
  if (!on_device(address)) return &host_histories_[address / 32][address % 32 / 4];
  Allocation& allocation = allocations_[number_of(address)];
  allocation.histories.resize(allocation.bytes.size() / 4 + 1);
  return &allocation.histories[(address & kOffsetMask) / 4];
}

void Heap::throw_overrun(const View& view, Word address) {
  throw Fault(fmt::format("out of bounds: offset {} of an array of {} bytes",
                          static_cast<std::int64_t>(address - view.first), view.end - view.first));
}

}  // namespace kperc::ptx
