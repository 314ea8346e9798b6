// Scheduling between warps and blocks.
#include <algorithm>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {
namespace {

constexpr unsigned kEvenPace = 128;

// Kept between launches. A register starts with rubbish, or with what another warp left.
Row* register_file(std::size_t rows) {
  static std::vector<Row> file;
  if (const std::size_t had = file.size(); rows > had) {
    file.resize(rows);
    fill_with_rubbish(&file[had], (rows - had) * sizeof(Row));
  }
  return file.data();
}

void start(Grid& grid, Block& block, Word number) {
  block.number = number;
  block.alive = volume(grid.block_size);
  // Under a wild schedule some blocks run hundreds of times faster than others.
  block.pace = settings().wild ? 4U << random_below(10) : kEvenPace;
  block.released = {};
  block.shared.resize(end_of(grid.shared));
  if (grid.watched) block.histories.assign(block.shared.size() / 4 + 1, {});
  fill_with_rubbish(block.shared.data(), block.shared.size());
  for (const auto& warp : block.warps) warp->start();
}

[[noreturn]] void report_deadlock(const Block& block) {
  std::string text = "deadlock";
  for (const auto& warp : block.warps) text += warp->describe();
  throw Fault(text);
}

}  // namespace

void run(Grid& grid, Word resident) {
  const Kernel& kernel = grid.kernel;
  const Word total = volume(grid.size);
  const Word threads = volume(grid.block_size);
  std::vector<Block> blocks(std::min(total, resident));
  Row* rows = register_file(blocks.size() * ((threads + kLanes - 1) / kLanes) * kernel.registers);
  grid.began = next_time();
  const Word watchdog = settings().watchdog;
  Word started = 0;
  for (Block& block : blocks) {
    for (unsigned first = 0; first < threads; first += kLanes, rows += kernel.registers) {
      block.warps.push_back(std::make_unique<Warp>(grid, block, first, rows));
    }
    start(grid, block, started++);
  }
  while (!grid.ready.empty()) {
    const std::size_t index = random_below(grid.ready.size());
    Warp& warp = *grid.ready[index];
    Block& block = warp.block;
    warp.run(1 + random_below(block.pace));
    if (watchdog != 0 && grid.arrivals > watchdog * total) throw Timeout{};
    if (warp.runnable() != 0) continue;
    warp.listed = false;
    grid.ready[index] = grid.ready.back();
    grid.ready.pop_back();
    if (block.alive == 0) {
      if (started < total) start(grid, block, started++);
    } else if (std::ranges::none_of(block.warps, &Warp::listed)) {
      report_deadlock(block);
    }
  }
  ++kernel.launches;
  kernel.most_blocks = std::max(kernel.most_blocks, total);
  kernel.grid_barriers += grid.arrivals / total;
}

}  // namespace kperc::ptx
