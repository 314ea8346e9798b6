// Binomial laws of one probability, over many numbers of trials.
#pragma once

#include "host/numerics.hpp"

namespace kperc {

// P(S = s) and P(S > s) for the number S of a node's links that are left, each with chance y < 1.
// One more link changes both by a short recurrence, so nearby degrees cost a few operations each,
// whatever s is.
class BinomialWalk {
 public:
  BinomialWalk(double y, bool want_above) : y_(y), want_above_(want_above) {}

  // Neither may fall, and s is at most the degree.
  void move_to(double degree, double s) {
    constexpr double kLongestStride = 48;
    constexpr double kLongestWalk = 4096;
    if (mass_ < 1e-280 || degree - degree_ > kLongestStride || degree - start_ > kLongestWalk) {
      start_ = degree_ = degree;
      s_ = s;
      mass_ = binomial_mass(s, degree, y_);
      if (want_above_) above_ = sum_above();
    }
    while (degree_ < degree) {
      ++degree_;
      above_ += y_ * mass_;
      mass_ *= (1 - y_) * degree_ / (degree_ - s_);
    }
    while (s_ < s) {
      mass_ *= y_ * (degree_ - s_) / ((1 - y_) * (s_ + 1));
      above_ -= mass_;
      ++s_;
    }
  }

  [[nodiscard]] double mass() const { return mass_; }
  [[nodiscard]] double above() const { return above_; }

 private:
  // On the side where the terms shrink.
  [[nodiscard]] double sum_above() const {
    constexpr double kNegligible = 1e-17;
    const double odds = y_ / (1 - y_);
    double term = mass_;
    double sum = 0;
    if (s_ + 1 > degree_ * y_) {
      for (double j = s_; j < degree_ && term > kNegligible * sum; ++j) {
        term *= odds * (degree_ - j) / (j + 1);
        sum += term;
      }
      return sum;
    }
    for (double j = s_; j >= 0 && term > kNegligible * sum; --j) {
      sum += term;
      term *= j / (odds * (degree_ - j + 1));
    }
    return 1 - sum;
  }

  double y_;
  bool want_above_;
  // The degree at which the walk last began afresh.
  double start_ = 0;
  double degree_ = 0;
  double s_ = 0;
  double mass_ = 0;
  double above_ = 0;
};

}  // namespace kperc
