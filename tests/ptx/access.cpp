// Loads, stores and atomics.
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
  unsigned lane;
  Word bytes;
  Use use;

  [[nodiscard]] Place shared(std::uint32_t address) const {
    Block& block = warp.block;
    char* const memory = &block.shared[within(warp.grid.shared, address, bytes)];
    return {memory, bytes, warp.grid.watched ? &block.histories[address / 4] : nullptr};
  }

  [[nodiscard]] Place local(std::uint32_t address) const {
    const std::vector<Extent>& variables = warp.grid.kernel.local;
    return {&warp.local[lane * end_of(variables) + within(variables, address, bytes)]};
  }

  [[nodiscard]] Place global(Word address) const {
    Grid& grid = warp.grid;
    if (use == kWrite && address == grid.barrier()) ++grid.arrivals;
    char* const memory = grid.heap.access(address, bytes, use);
    // `access` has made sure that nothing writes what is read-only.
    return {memory, bytes, grid.watched && use != kReadOnly ? grid.heap.history(address) : nullptr};
  }

  [[nodiscard]] Place in(Space space, Word address) const {
    if ((address & (bytes - 1)) != 0) throw Fault("misaligned address");
    if (space == Space::kParameter) {
      return {&warp.grid.parameters[within(warp.grid.kernel.parameters, address, bytes)]};
    }
    const Word window = space == Space::kGeneric ? address >> 32 << 32 : 0;
    if (space == Space::kShared || window == kSharedWindow) return shared(address);
    if (space == Space::kLocal || window == kLocalWindow) return local(address);
    return global(address);
  }
};

// Calls `visit(lane, place)` for each thread, from a random one onwards, after checking its
// address.
template <Space kSpace, class Visit>
void each_place(Warp& warp, const Instruction& instruction, Mask lanes, Word bytes, Use use,
                Visit visit) {
  if (instruction.kind >= kGlobalLoad && instruction.kind <= kGlobalAtomic) {
    count_sectors(warp, instruction, lanes);
  }
  const Row& bases = warp[instruction.sources[0]];
  const bool finds_races = settings().check_races && !warp.grid.kernel.from_library;
  const unsigned turn = use == kWrite ? random_below(kLanes) : 0;
  for_each_lane(std::rotr(lanes, static_cast<int>(turn)), [&](unsigned turned) {
    const unsigned lane = (turned + turn) % kLanes;
    const Place place = Reach{warp, lane, bytes, use}.in(kSpace, bases[lane] + instruction.offset);
    if (place.history == nullptr) return visit(lane, place);
    if (use == kWrite) warp.grid.writes.write(warp, lane, instruction, place);
    visit(lane, place);
    acquire(warp, lane, instruction);
    if (finds_races) check_access(warp, lane, place, use == kWrite, instruction.atomic);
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
  const Word bytes = count * sizeof(T);
  // The elements of a vector are separate loads.
  const Word piece = warp.grid.kernel.from_library || sizeof(T) < 4 ? bytes : sizeof(T);
  each_place<kSpace>(warp, instruction, lanes, bytes, kUse, [&](unsigned lane, const Place& place) {
    const char* from = place.memory;
    char seen[4 * sizeof(T)];
    if (place.history != nullptr && (instruction.atomic || settings().unkind)) {
      for (Word at = 0; at < bytes; at += piece) {
        const Place part{place.memory + at, piece, place.history + at / 4};
        warp.grid.writes.read(warp, lane, instruction, part, seen + at);
      }
      from = seen;
    }
    for (std::size_t i = 0; i < count; ++i) {
      warp.row(instruction.results[i])[lane] = extended(get<T>(from + i * sizeof(T)));
    }
  });
}

template <class T, Space kSpace>
void store(Warp& warp, const Instruction& instruction, Mask lanes) {
  const std::size_t count = instruction.sources.size() - 1;
  each_place<kSpace>(
      warp, instruction, lanes, count * sizeof(T), kWrite, [&](unsigned lane, const Place& place) {
        for (std::size_t i = 0; i < count; ++i) {
          put(place.memory + i * sizeof(T), T(warp[instruction.sources[i + 1]][lane]));
        }
      });
}

template <class T, Space kSpace, class Change>
void atomic(Warp& warp, const Instruction& instruction, Mask lanes) {
  const Row &b = warp[instruction.sources[1]], &c = warp[instruction.sources.back()];
  each_place<kSpace>(warp, instruction, lanes, sizeof(T), kWrite,
                     [&](unsigned lane, const Place& place) {
                       const T old = get<T>(place.memory);
                       put(place.memory, T(Change{}(old, T(b[lane]), T(c[lane]))));
                       if (!instruction.results.empty())
                         warp.row(instruction.results[0])[lane] = Word(old);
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
  const bool both = opcode.take("acq_rel");
  instruction.acquires = both || opcode.take("acquire");
  instruction.releases = both || opcode.take("release");
  const bool waits = instruction.acquires || opcode.take("volatile");
  instruction.polls = waits && stem == "ld";
  instruction.atomic =
      opcode.take("relaxed") || waits || instruction.releases || stem == "atom" || stem == "red";
  instruction.block_scope = opcode.take("cta");
  opcode.take_any({"gpu", "sys"});
  opcode.take_any({"ca", "cg", "cs", "lu", "wb", "wt"});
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
