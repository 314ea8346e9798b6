// The interface that the backends have before they take a whole `Job`.
#pragma once

#include "kernels/backend.hpp"
#include "kernels/model/curves.hpp"

namespace kperc::staged {

struct Job {
  Stream stream;
  std::span<const Point> points;
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  Sampling sampling = Sampling::kBernoulli;
  std::span<const std::uint32_t> reinforcement_rank;
  bool second = false;
  const std::atomic<bool>* stop = nullptr;
  const FailureRanks* failure_ranks = nullptr;
  std::span<std::uint64_t> counts;
};

class Backend : public kperc::Backend {
 public:
  [[nodiscard]] Approach approach(const kperc::Job& job) const final;
  std::string_view run(const kperc::Job& job, Results& results) final;

  virtual void load(const Graph& graph) = 0;
  [[nodiscard]] virtual std::uint32_t batch_realizations() const = 0;
  virtual void run(const Job& job, std::span<Sizes> sizes) = 0;
  [[nodiscard]] virtual std::uint32_t batch_instances(const Instances&, const Job&) const = 0;
  virtual void run_instances(const Instances&, const Job&, std::span<Sizes> sizes) = 0;
  [[nodiscard]] virtual std::uint32_t batch_descents(const Instances&) const = 0;
  virtual void descend(const Instances&, const Job&, Axis axis, std::span<Descent> found) = 0;

 private:
  std::shared_ptr<const Graph> loaded_;
};

}  // namespace kperc::staged

namespace kperc::cpu {
using Job = staged::Job;
using Backend = staged::Backend;
}  // namespace kperc::cpu
