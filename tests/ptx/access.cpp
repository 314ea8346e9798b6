// Loads, stores and atomics. Memory is sequentially consistent, so orders and scopes do nothing.
#include <cstring>

#include "tests/ptx/decode.hpp"

namespace kperc::ptx {
namespace {

enum class Space { kGeneric, kGlobal, kShared, kLocal, kParameter };

Word within(const std::vector<Extent>& variables, Word address, Word bytes) {
  for (const auto& [first, size] : variables) {
    if (address >= first && address - first + bytes <= size) return address;
  }
  throw Fault("out of bounds: address " + std::to_string(address) + " is in no variable");
}

void count_sectors(Warp& warp, const Instruction& instruction, Mask lanes) {
  Word sectors[kLanes];
  Word* end = sectors;
  for_each_lane(lanes, [&](unsigned lane) {
    const Word sector = (warp[instruction.sources[0]][lane] + instruction.offset) / 32;
    if (end != sectors && end[-1] == sector) return;
    if (std::find(sectors, end, sector) == end) *end++ = sector;
  });
  warp.grid.kernel.sectors += end - sectors;
  if (instruction.kind == kGlobalAtomic) warp.grid.kernel.atomics += std::popcount(lanes);
}

// One thread's access.
struct Reach {
  Warp& warp;
  const Instruction& instruction;
  unsigned lane;
  Word bytes;
  Use use;

  void check_races(History* history, Word address) const {
    const unsigned touched = bytes >= 4 ? 15 : ((1U << bytes) - 1) << address % 4;
    for (Word word = 0; word < (bytes + 3) / 4; ++word) {
      check_access(warp, lane, history[word], touched, use == kWrite, instruction.atomic);
    }
  }

  [[nodiscard]] char* shared(std::uint32_t address) const {
    char* const memory = &warp.block.shared[within(warp.grid.shared, address, bytes)];
    if (warp.grid.checks_races) check_races(&warp.block.histories[address / 4], address);
    return memory;
  }

  [[nodiscard]] char* local(std::uint32_t address) const {
    const std::vector<Extent>& variables = warp.grid.kernel.local;
    return &warp.local[lane * end_of(variables) + within(variables, address, bytes)];
  }

  [[nodiscard]] char* global(Word address) const {
    Grid& grid = warp.grid;
    // The rest of the block waits at a barrier until this thread has seen all others arrive.
    if (use == kWrite && address == grid.barrier()) {
      ++grid.arrivals;
      ++warp.block.epoch;
    }
    char* const memory = grid.heap.access(address, bytes, use);
    if (grid.checks_races && Heap::on_device(address)) {
      check_races(grid.heap.history(address), address);
    }
    return memory;
  }

  [[nodiscard]] char* in(Space space, Word address) const {
    if ((address & (bytes - 1)) != 0) throw Fault("misaligned address");
    if (space == Space::kParameter) {
      return &warp.grid.parameters[within(warp.grid.kernel.parameters, address, bytes)];
    }
    const Word window = space == Space::kGeneric ? address >> 32 << 32 : 0;
    if (space == Space::kShared || window == kSharedWindow) return shared(address);
    if (space == Space::kLocal || window == kLocalWindow) return local(address);
    return global(address);
  }
};

// Calls `visit(lane, memory)` for each thread, from a random one onwards, after checking its
// address.
template <Space kSpace, class Visit>
void each_place(Warp& warp, const Instruction& instruction, Mask lanes, Word bytes, Use use,
                Visit visit) {
  if (instruction.kind >= kGlobalLoad && instruction.kind <= kGlobalAtomic) {
    count_sectors(warp, instruction, lanes);
  }
  const Row& bases = warp[instruction.sources[0]];
  const unsigned turn = use == kWrite ? random_below(kLanes) : 0;
  for_each_lane(std::rotr(lanes, static_cast<int>(turn)), [&](unsigned turned) {
    const unsigned lane = (turned + turn) % kLanes;
    const Reach reach{warp, instruction, lane, bytes, use};
    visit(lane, reach.in(kSpace, bases[lane] + instruction.offset));
  });
}

template <class T>
T get(const char* memory) {
  T value;
  std::memcpy(&value, memory, sizeof(T));
  return value;
}

template <class T>
void put(char* memory, T value) {
  std::memcpy(memory, &value, sizeof(T));
}

template <class T, Space kSpace, Use kUse>
void load(Warp& warp, const Instruction& instruction, Mask lanes) {
  const std::size_t count = instruction.results.size();
  each_place<kSpace>(
      warp, instruction, lanes, count * sizeof(T), kUse, [&](unsigned lane, char* at) {
        for (std::size_t i = 0; i < count; ++i) {
          warp.row(instruction.results[i])[lane] = extended(get<T>(at + i * sizeof(T)));
        }
      });
}

template <class T, Space kSpace>
void store(Warp& warp, const Instruction& instruction, Mask lanes) {
  const std::size_t count = instruction.sources.size() - 1;
  each_place<kSpace>(warp, instruction, lanes, count * sizeof(T), kWrite,
                     [&](unsigned lane, char* at) {
                       for (std::size_t i = 0; i < count; ++i) {
                         put(at + i * sizeof(T), T(warp[instruction.sources[i + 1]][lane]));
                       }
                     });
}

template <class T, Space kSpace, class Change>
void atomic(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Row &b = warp[instruction.sources[1]], &c = warp[instruction.sources.back()];
  each_place<kSpace>(warp, instruction, lanes, sizeof(T), kWrite, [&](unsigned lane, char* at) {
    const T old = get<T>(at);
    put(at, T(Change{}(old, T(b[lane]), T(c[lane]))));
    if (!instruction.results.empty()) warp.row(instruction.results[0])[lane] = Word(old);
  });
}

template <class T, Space kSpace>
Handler atomic_for([[maybe_unused]] Opcode& opcode) {
#define CHANGE(name, expression)                                                          \
  if (opcode.take(name))                                                                  \
  return atomic<T, kSpace, decltype([]([[maybe_unused]] T a, T b, [[maybe_unused]] T c) { \
                  return expression;                                                      \
                })>
  if constexpr (sizeof(T) >= 4) {
    CHANGE("add", a + b);
    CHANGE("and", a & b);
    CHANGE("or", a | b);
    CHANGE("xor", a ^ b);
    CHANGE("min", a < b ? a : b);
    CHANGE("max", a < b ? b : a);
    CHANGE("exch", b);
    CHANGE("inc", a >= b ? 0 : a + 1);
    CHANGE("dec", a == 0 || a > b ? b : a - 1);
    CHANGE("cas", a == b ? c : a);
  }
#undef CHANGE
  return nullptr;
}

template <Space kSpace>
Handler access_in(Opcode& opcode) {
  return opcode.with_type([&]<class T>(T) -> Handler {
    if constexpr (kSpace == Space::kGlobal) {
      if (opcode.stem == "ld" && opcode.take("nc")) return load<T, kSpace, kReadOnly>;
    }
    if (opcode.stem == "ld") return load<T, kSpace, kRead>;
    if constexpr (kSpace != Space::kParameter) {
      if (opcode.stem == "st") return store<T, kSpace>;
      if constexpr (kSpace != Space::kLocal) return atomic_for<T, kSpace>(opcode);
    }
    return nullptr;
  });
}

}  // namespace

Handler decode_access(Opcode& opcode, Instruction& instruction) {
  const std::string& stem = opcode.stem;
  if (stem != "ld" && stem != "st" && stem != "atom" && stem != "red") return nullptr;
  const bool waits = opcode.take_any({"acquire", "volatile"});
  instruction.polls = waits && stem == "ld";
  instruction.atomic = opcode.take_any({"relaxed", "release", "acq_rel"}) || waits ||
                       stem == "atom" || stem == "red";
  opcode.take_any({"ca", "cg", "cs", "lu", "wb", "wt"});
  opcode.take_any({"cta", "gpu", "sys"});
  opcode.take_any({"v2", "v4"});
  if (opcode.take("param")) {
    instruction.kind = kMove;
    return access_in<Space::kParameter>(opcode);
  }
  if (opcode.take("local")) {
    instruction.kind = kShared;
    return access_in<Space::kLocal>(opcode);
  }
  if (opcode.take("shared")) {
    instruction.kind = kShared;
    return access_in<Space::kShared>(opcode);
  }
  instruction.kind = stem == "ld" ? kGlobalLoad : stem == "st" ? kGlobalStore : kGlobalAtomic;
  return opcode.take("global") ? access_in<Space::kGlobal>(opcode)
                               : access_in<Space::kGeneric>(opcode);
}

}  // namespace kperc::ptx
