// Takes the place of kernels/cuda/ in a build without nvcc.
#include "kernels/backend.hpp"
#include "kernels/gpu_bandwidth.hpp"
#include "kperc/error.hpp"

namespace kperc {

std::unique_ptr<Backend> make_cuda_backend(const BackendOptions& /*options*/) {
  throw Error("this kperc was built without CUDA; install the CUDA Toolkit and build it again");
}

std::vector<std::string> cuda_kernel_names() { return {}; }

int cuda_device_count() { return 0; }

double cuda_peak_bandwidth(int /*device*/) { return 0; }

std::uint64_t cuda_free_bytes(int /*device*/) { return 0; }

std::string cuda_architectures() { return {}; }

}  // namespace kperc
