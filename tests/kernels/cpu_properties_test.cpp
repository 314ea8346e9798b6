#include <cstdlib>

#include "tests/kernels/backend_properties.hpp"

namespace kperc::test {
namespace {

BackendCase cpu_case(const BackendOptions& options, const std::string& vectors) {
  return {options.kernel + "_" + (options.method.empty() ? "planned" : options.method) + "_" +
              vectors + "_" + std::to_string(options.threads) + "_threads",
          [=] {
            setenv("KPERC_VECTORS", vectors.c_str(), 1);
            auto backend = make_cpu_backend(options);
            unsetenv("KPERC_VECTORS");
            return backend;
          }};
}

// A forced method runs every job that it serves, which cpu_methods_test.cpp checks.
std::vector<BackendCase> cpu_cases() {
  std::vector<BackendCase> cases{cpu_case({.kernel = "frontier", .threads = 3}, "avx512"),
                                 cpu_case({.kernel = "sweep", .threads = 2}, "avx2")};
  for (const std::string& kernel : cpu_kernel_names())
    cases.push_back(cpu_case({.kernel = kernel, .threads = 1}, "avx512"));
  for (const char* vectors : {"avx512", "avx2", "sse4", "baseline"}) {
    cases.push_back(cpu_case({.kernel = "frontier", .method = "planes", .threads = 1}, vectors));
    cases.push_back(cpu_case({.kernel = "counter", .method = "curves", .threads = 2}, vectors));
  }
  return cases;
}

INSTANTIATE_TEST_SUITE_P(Cpu, BackendProperties, testing::ValuesIn(cpu_cases()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace kperc::test
