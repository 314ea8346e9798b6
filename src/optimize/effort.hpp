// How far a search has come. Its stages end at fractions of the whole, so that one schedule serves
// both counted work, which is the same everywhere, and a time limit.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {

// A unit of work takes one core about a nanosecond.
class Effort {
 public:
  // With `seconds`, `work` is not used.
  Effort(double work, std::optional<double> seconds, Observer observer)
      : work_(work), seconds_(seconds), observer_(std::move(observer)) {}

  [[nodiscard]] double fraction() const {
    return seconds_ ? clock_.seconds() / *seconds_ : spent_ / work_;
  }

  // The work that makes up a share of the whole.
  [[nodiscard]] double work_for(double share) const {
    if (!seconds_) return share * work_;
    // Until there is a pace to go by, this many seconds at the nominal one stand in.
    constexpr double kGuess = 0.02;
    return share * *seconds_ * (spent_ + kGuess * 1e9) / (clock_.seconds() + kGuess);
  }

  // The work that can be done until the fraction is `end`.
  [[nodiscard]] double work_until(double end) const {
    return work_for(std::max(end - fraction(), 0.0));
  }

  void spend(double work) {
    spent_ += work;
    report_progress(observer_, std::min(fraction(), 1.0));
  }

  // Whether to stop at once. Any thread may ask.
  [[nodiscard]] bool is_over() const {
    return stop_requested(observer_) || (seconds_ && clock_.seconds() >= *seconds_);
  }

  void throw_if_over() const {
    if (is_over()) throw Interrupted();
  }

  [[nodiscard]] const Observer& observer() const { return observer_; }

 private:
  double work_;
  std::optional<double> seconds_;
  Observer observer_;
  Stopwatch clock_;
  double spent_ = 0;
};

}  // namespace kperc
