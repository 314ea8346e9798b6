// A failure that must not cost the results, as when a second file cannot be written.
#pragma once

#include <functional>

#include "kperc/error.hpp"

namespace kperc {

// The program reports it after the table, and exits with 1. Where this is empty, it is thrown.
using LateFailure = std::function<void(const Error&)>;

// Returns whether `step` succeeded.
template <class Step>
bool survive(const LateFailure& late_failure, const Step& step) {
  try {
    step();
    return true;
  } catch (const Interrupted&) {
    throw;
  } catch (const Error& error) {
    if (!late_failure) throw;
    late_failure(error);
    return false;
  }
}

}  // namespace kperc
