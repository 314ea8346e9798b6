// What the tests of ensembles share.
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <string>
#include <utility>

#include "kperc/kperc.hpp"
#include "src/run/ensemble.hpp"
#include "src/tally/simulation_table.hpp"
#include "tests/options/settings_of.hpp"

namespace kperc::ensemble_tests {

// The reference backend, whose jobs and answers pass through a test's hands.
class TappedBackend final : public Backend {
 public:
  using Tap = std::function<void(const Job&, std::span<Sizes>)>;

  TappedBackend(Tap tap, std::uint32_t batch, bool computes)
      : tap_(std::move(tap)), batch_(batch), computes_(computes) {}

  [[nodiscard]] std::string describe() const override { return "tapped"; }
  [[nodiscard]] Approach approach(const Job& job) const override {
    return {"tapped", job.realizations <= 40 ? 3U : 1U, batch_};
  }
  std::string_view run(const Job& job, Results& results) override {
    results.reset(job);
    if (computes_) reference_->run(job, results);
    tap_(job, results.sizes);
    return "tapped";
  }
  Profile take_profile() override { return {}; }

 private:
  std::unique_ptr<Backend> reference_ = make_reference_backend({});
  Tap tap_;
  std::uint32_t batch_;
  bool computes_;
};

inline EnsembleOptions tapped(const TappedBackend::Tap& tap, std::uint32_t batch = 32,
                              bool computes = true) {
  return {.backend_factory = [=](const BackendChoice&) {
    return std::make_unique<TappedBackend>(tap, batch, computes);
  }};
}

inline Parameters small_job() {
  Parameters job;
  job.model = "er";
  job.nodes = {40};
  job.c = {5};
  job.K = {2, 3};
  job.p = {0.6, 0.9, 0.75};
  job.q = {0.1};
  job.realizations = 100;
  job.backend = "cpu";
  job.threads = 1;
  return job;
}

inline EnsembleResult run_job(const Parameters& job, const EnsembleOptions& options = {}) {
  return run_ensemble(settings_of("simulate", job), options);
}

inline std::string contents_of(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

// Empty if nothing is thrown.
inline std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

class ScratchFolder {
 public:
  ScratchFolder() { EXPECT_NE(mkdtemp(folder_.data()), nullptr); }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  std::string operator/(const std::string& name) const { return folder_ + "/" + name; }

 private:
  std::string folder_ = ::testing::TempDir() + "kperc-XXXXXX";
};

}  // namespace kperc::ensemble_tests
