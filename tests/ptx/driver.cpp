#include "tests/ptx/driver.hpp"

#include <cstdio>
#include <cstring>
#include <sstream>

#include "tests/ptx/fatbin.hpp"
#include "tests/ptx/warp.hpp"

namespace kperc::ptx {
namespace {

constexpr int kFaultStatus = 70;

Kernel compile(std::string_view ptx, const std::string& name) {
  Kernel kernel = parse(ptx, name);
  kernel.from_library = !name.starts_with("_ZN5kperc");
  decode(kernel);
  analyse(kernel);
  return kernel;
}

std::string rewrite_lines(std::string_view ptx) {
  std::istringstream lines{std::string(ptx)};
  std::string text;
  for (std::string line; std::getline(lines, line);) text += settings().rewrite(line) + '\n';
  return text;
}

KernelCounts totals_of(const Kernel& kernel) {
  KernelCounts totals{0, kernel.sectors, kernel.atomics, kernel.grid_barriers};
  for (const Instruction& each : kernel.code)
    totals.instructions += each.kind < kSpin ? each.issued : 0;
  return totals;
}

void run_and_count(Grid& grid, Word resident) {
  const Kernel& kernel = grid.kernel;
  const KernelCounts before = totals_of(kernel);
  for (const Instruction& each : kernel.code) {
    if (each.kind == kTrace) each.issued = 0;
  }
  run(grid, resident);
  const KernelCounts after = totals_of(kernel);
  KernelCounts& counted = counts().kernels[kernel.short_name];
  counted.instructions += after.instructions - before.instructions;
  if (volume(grid.size) >= resident)
    counts().full_grid_instructions += after.instructions - before.instructions;
  counted.sectors += after.sectors - before.sectors;
  counted.atomics += after.atomics - before.atomics;
  counted.grid_barriers += after.grid_barriers - before.grid_barriers;
  for (const Instruction& each : kernel.code) {
    if (each.kind == kTrace && each.issued != 0) counts().branches.insert(each.branch);
  }
}

}  // namespace

Driver& driver() {
  static Driver& only = *new Driver;
  return only;
}

void reset(const Settings& chosen) {
  settings() = chosen;
  counts() = {};
  seed_chance(chosen.seed);
  driver().sticky_error = cudaSuccess;
  static_cast<void>(cudaGetLastError());
}

std::uint64_t live_resources() { return driver().resources; }

void Driver::add_function(const void* stub, const void* fatbin, const char* name) {
  functions_.emplace(stub, Function{fatbin, name, {}, {}});
}

void Driver::write_all_counts(const void* fatbin) const {
  for (const auto& [stub, function] : functions_) {
    if (function.fatbin == fatbin && function.kernel)
      write_counts(*function.kernel, architecture());
  }
}

int Driver::architecture() const {
  if (settings().architecture != 0 || functions_.empty()) return settings().architecture;
  return find_image(functions_.begin()->second.fatbin, 1000).architecture;
}

int Driver::threads_per_multiprocessor() const {
  const int sm = architecture();
  if (sm == 75) return 1024;
  return sm % 10 == 0 && sm <= 100 ? 2048 : 1536;
}

int Driver::blocks_per_multiprocessor(int threads) const {
  return std::min(settings().blocks_each, threads_per_multiprocessor() / threads);
}

const Kernel* Driver::kernel_of(Function& function) {
  const Image image = find_image(function.fatbin, architecture());
  if (image.ptx.empty()) return nullptr;
  if (!function.kernel) function.kernel = compile(image.ptx, function.name);
  if (function.kernel->short_name != settings().rewritten_kernel) return &*function.kernel;
  // Queued launches may still refer to the last.
  drain_all();
  function.rewritten = compile(rewrite_lines(image.ptx), function.name);
  return &*function.rewritten;
}

cudaError_t Driver::describe(const void* stub, cudaFuncAttributes& attributes) {
  const auto found = functions_.find(stub);
  if (found == functions_.end()) return cudaErrorInvalidDeviceFunction;
  const Image image = find_image(found->second.fatbin, architecture());
  if (image.ptx.empty()) return cudaErrorNoKernelImageForDevice;
  attributes = {};
  attributes.maxThreadsPerBlock = 1024;
  attributes.ptxVersion = image.architecture;
  attributes.binaryVersion = architecture();
  return cudaSuccess;
}

cudaError_t Driver::launch(const Launch& launch, int device) {
  const auto found = functions_.find(launch.stub);
  if (found == functions_.end()) return cudaErrorInvalidDeviceFunction;
  const Kernel* const kernel = kernel_of(found->second);
  if (kernel == nullptr) return cudaErrorNoKernelImageForDevice;
  CUstream_st& queue = stream(launch.stream, device);
  if (queue.device != device) return cudaErrorInvalidResourceHandle;

  Grid grid{*kernel,
            heap,
            {launch.grid.x, launch.grid.y, launch.grid.z},
            {launch.block.x, launch.block.y, launch.block.z},
            std::vector<char>(end_of(kernel->parameters)),
            kernel->shared};
  if (kernel->dynamic_shared != 0) grid.shared.push_back({kernel->dynamic_shared, launch.shared});
  const Word blocks = volume(grid.size);
  const Word threads = volume(grid.block_size);
  if (blocks == 0 || threads == 0 || threads > kernel->most_threads) {
    return cudaErrorInvalidConfiguration;
  }
  const Word resident =
      Word(settings().multiprocessors) * blocks_per_multiprocessor(static_cast<int>(threads));
  if (launch.cooperative && blocks > resident) return cudaErrorCooperativeLaunchTooLarge;
  void** argument = launch.arguments;
  for (const auto& [first, bytes] : kernel->parameters) {
    std::memcpy(&grid.parameters[first], *argument++, bytes);
  }
  static void* const workspace = heap.allocate_host(8);
  if (launch.cooperative) grid.workspace = reinterpret_cast<Word>(workspace);
  grid.watched = settings().check_races || settings().unkind;

  const bool fails = ++counts().launches == settings().failing_launch;
  queue.queue.emplace_back([this, grid, resident, device, fails]() mutable {
    if (fails) sticky_error = cudaErrorLaunchFailure;
    if (sticky_error != cudaSuccess) return;
    if (settings().on_launch) settings().on_launch();
    counts().devices.insert(device);
    std::memset(workspace, 0, 8);
    heap.begin_launch(device, grid.parameters);
    try {
      run_and_count(grid, resident);
    } catch (const Fault& fault) {
      report(fault.what() + ("\n  in " + grid.kernel.short_name));
    } catch (const Timeout&) {
      sticky_error = cudaErrorLaunchTimeout;
    }
  });
  return cudaSuccess;
}

CUstream_st& Driver::stream(cudaStream_t handle, int device) {
  if (streams.contains(handle)) return *handle;
  return default_streams_.try_emplace(device, CUstream_st{device, {}}).first->second;
}

void Driver::step(CUstream_st& stream) {
  const std::function<void()> work = std::move(stream.queue.front());
  stream.queue.pop_front();
  try {
    work();
  } catch (const Fault& fault) {
    report(fault.what());
  }
}

void Driver::drain(CUstream_st& stream) {
  while (!stream.queue.empty()) step(stream);
}

void Driver::drain_all() {
  for (CUstream_st* const each : streams) drain(*each);
  for (auto& [device, each] : default_streams_) drain(each);
}

void Driver::report(const std::string& fault) {
  if (settings().fault_ends_process) {
    std::fprintf(stderr, "ptxrun: %s\n", fault.c_str());
    std::_Exit(kFaultStatus);
  }
  sticky_error = cudaErrorIllegalInstruction;
  fault_text = fault;
}

}  // namespace kperc::ptx
