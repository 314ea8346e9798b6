// A line of tab-separated counts for each kernel. Instructions are PTX, once for each warp that
// issues them. `reached` has a 0 or 1 for each instruction, so that runs can be merged.
#include <cxxabi.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <regex>

#include "tests/ptx/kernel.hpp"

namespace kperc::ptx {
namespace {

constexpr const char* kHeading =
    "kernel\tarch\tlaunches\tmost_blocks\tgrid_barriers\tmultiply\tdivide\talu\tmove\tjump\tload\t"
    "store\tatomic\tshared\twarp\tbarrier\tspin\tactive_share\tsectors\treached\n";

}  // namespace

std::string short_name(const std::string& symbol) {
  char* const full = abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr);
  const std::string text = full == nullptr ? symbol : full;
  std::free(full);
  std::smatch found;
  return std::regex_search(text, found, std::regex(R"((\w+)[<(])")) ? found[1] : text;
}

void write_counts(const Kernel& kernel, int architecture) {
  const char* const path = std::getenv("PTXRUN_COUNTS");
  if (path == nullptr || kernel.launches == 0) return;
  Word by_class[kTrace] = {};
  Word issued = 0;
  Word threads = 0;
  std::string reached;
  for (const Instruction& instruction : kernel.code) {
    if (instruction.kind == kTrace) continue;
    by_class[instruction.kind] += instruction.issued;
    reached += instruction.issued != 0 ? '1' : '0';
    if (instruction.kind == kSpin) continue;
    issued += instruction.issued;
    threads += instruction.threads;
  }
  // The parser's own closing `ret`.
  reached.pop_back();
  const bool fresh = !std::filesystem::exists(path);
  std::ofstream file(path, std::ios::app);
  file << (fresh ? kHeading : "") << kernel.short_name << '\t' << architecture;
  for (const Word count : {kernel.launches, kernel.most_blocks, kernel.grid_barriers}) {
    file << '\t' << count;
  }
  for (const Word count : by_class) file << '\t' << count;
  file << '\t' << double(threads) / kLanes / issued << '\t' << kernel.sectors << '\t' << reached
       << '\n';
}

}  // namespace kperc::ptx
