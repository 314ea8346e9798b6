// The one planner. A backend is a table of methods: a general one for points and one for descents,
// which serve `trait::kAll`, and shortcuts, which list the traits that they know. So a job with a
// new trait goes to the general method.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "kernels/model/results.hpp"
#include "kernels/model/traits.hpp"

namespace kperc {

// The cost of a job that is past a method's limits, such as its largest K or the memory.
inline constexpr double kBeyondLimits = std::numeric_limits<double>::infinity();

// `Machine` is what a backend keeps from job to job.
template <class Machine>
struct Method {
  std::string_view name;
  bool descends = false;
  Traits serves = 0;
  // Counted work, in a unit that the backend's methods share.
  double (*cost)(const Machine&, const Job&);
  // `results` have been reset.
  void (*run)(Machine&, const Job&, Results&);
};

// The cheapest that serves the job, or `forced` if it does. The general methods come first.
template <class Machine>
const Method<Machine>& choose_method(std::span<const Method<Machine>> methods,
                                     const Machine& machine, const Job& job,
                                     std::string_view forced) {
  if (!forced.empty() && std::ranges::count(methods, forced, &Method<Machine>::name) == 0)
    throw UsageError("this backend has no method '" + std::string(forced) + "'");
  const Traits traits = traits_of(job);
  const Method<Machine>* best = nullptr;
  double least = kBeyondLimits;
  for (const Method<Machine>& method : methods) {
    if (method.descends != job.measures.descent.has_value() || (traits & ~method.serves) != 0)
      continue;
    const double cost = method.cost(machine, job);
    if (method.name == forced && cost != kBeyondLimits) return method;
    if (best != nullptr && cost >= least) continue;
    best = &method;
    least = cost;
  }
  if (best == nullptr) throw Error("no method of this backend serves the job");
  return *best;
}

}  // namespace kperc
