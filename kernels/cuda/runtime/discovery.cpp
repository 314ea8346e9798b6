#include "kernels/cuda/runtime/discovery.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "kernels/cuda/runtime/device.hpp"
#include "kernels/gpu_bandwidth.hpp"

namespace kperc {
namespace gpu {
namespace {

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

// The runtime gives one status both for no driver and for an old one; the version tells them apart.
[[noreturn]] void throw_driver_problem() {
  int version = 0;
  KPERC_CUDA_CHECK(cudaDriverGetVersion(&version));
  if (version == 0) throw Error("no NVIDIA driver is installed");
  throw Error(fmt::format(
      "the NVIDIA driver is too old: it supports CUDA {}, and this kperc was built with CUDA {}; "
      "update the driver",
      version_text(version), version_text(CUDART_VERSION)));
}

int count_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) throw_driver_problem();
  if (status == cudaErrorNoDevice) {
    throw Error("the NVIDIA driver finds no GPU (check nvidia-smi and CUDA_VISIBLE_DEVICES)");
  }
  check(status, "cudaGetDeviceCount", __FILE__, __LINE__);
  return count;
}

cudaDeviceProp properties_of(int ordinal) {
  cudaDeviceProp properties{};
  KPERC_CUDA_CHECK(cudaGetDeviceProperties(&properties, ordinal));
  return properties;
}

bool is_recent_enough(const cudaDeviceProp& properties) {
  return properties.major * 100 + properties.minor * 10 >= compiled_architectures().front();
}

void require_kernel_image(const cudaDeviceProp& properties) {
  cudaFuncAttributes attributes{};
  const cudaError_t status = cudaFuncGetAttributes(&attributes, probe_kernel());
  if (status == cudaErrorUnsupportedPtxVersion) throw_driver_problem();
  if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction) {
    static_cast<void>(cudaGetLastError());
    if (properties.major * 10 + properties.minor < 75) {
      throw Error(fmt::format("the {} (sm_{}{}) is too old: kperc needs Turing (sm_75) or later",
                              properties.name, properties.major, properties.minor));
    }
    throw Error(fmt::format(
        "this kperc has no kernel image for the {0} (sm_{1}{2}), only for {3}; build it again with "
        "-DCMAKE_CUDA_ARCHITECTURES={1}{2}",
        properties.name, properties.major, properties.minor, cuda_architectures()));
  }
  check(status, "cudaFuncGetAttributes", __FILE__, __LINE__);
}

}  // namespace

cudaDeviceProp open_device(int ordinal) {
  const int count = count_devices();
  if (ordinal < 0 || ordinal >= count) {
    throw Error(
        fmt::format("there is no GPU {}: this machine has {}, numbered from 0", ordinal, count));
  }
  const cudaDeviceProp properties = properties_of(ordinal);
  KPERC_CUDA_CHECK(cudaSetDevice(ordinal));
  require_kernel_image(properties);
  if (properties.cooperativeLaunch == 0) {
    throw Error(fmt::format("the {} does not allow cooperative launches, which kperc needs",
                            properties.name));
  }
  return properties;
}

// Under WSL2 the GPU belongs to Windows, whose watchdog NVIDIA does not promise to report.
bool has_watchdog(int ordinal) {
  int limited = 0;
  KPERC_CUDA_CHECK(cudaDeviceGetAttribute(&limited, cudaDevAttrKernelExecTimeout, ordinal));
  std::error_code unknown;
  return limited != 0 || std::getenv("WSL_DISTRO_NAME") != nullptr ||
         std::filesystem::exists("/dev/dxg", unknown);
}

}  // namespace gpu

// This creates no context, because every MPI rank asks, and each context takes memory on its GPU.
int cuda_device_count() {
  try {
    const int count = gpu::count_devices();
    for (int ordinal = 0; ordinal < count; ++ordinal) {
      const cudaDeviceProp properties = gpu::properties_of(ordinal);
      if (gpu::is_recent_enough(properties) && properties.cooperativeLaunch != 0) return count;
    }
    return 0;
  } catch (const Error&) {
    return 0;
  }
}

double cuda_peak_bandwidth(int device) {
  int kilohertz = 0;
  int bits = 0;
  KPERC_CUDA_CHECK(cudaDeviceGetAttribute(&kilohertz, cudaDevAttrMemoryClockRate, device));
  KPERC_CUDA_CHECK(cudaDeviceGetAttribute(&bits, cudaDevAttrGlobalMemoryBusWidth, device));
  // Two transfers a cycle.
  return 2e3 * kilohertz * bits / 8;
}

std::uint64_t cuda_free_bytes(int device) {
  std::size_t unused = 0;
  std::size_t total = 0;
  KPERC_CUDA_CHECK(cudaSetDevice(device));
  KPERC_CUDA_CHECK(cudaMemGetInfo(&unused, &total));
  return unused;
}

std::string cuda_architectures() {
  std::string names;
  for (const int architecture : gpu::compiled_architectures()) {
    names += fmt::format("{}sm_{}", names.empty() ? "" : ", ", architecture / 10);
  }
  return names;
}

}  // namespace kperc
