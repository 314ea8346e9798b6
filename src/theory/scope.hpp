// What each theory describes.
#pragma once

#include <optional>

#include "host/mean_field.hpp"
#include "src/plan/settings.hpp"

namespace kperc {

// Empty for an attack that has no mean field.
std::optional<Failure> failure_of(const Scheme& attack);

bool has_mean_field(const Settings& settings, const Scheme& scheme, const Scheme& attack);

// Refuses what the chosen method does not describe, and says what does. Message passing is no way
// out for a command that `finds_transitions`.
void require_theory(const Settings& settings, bool finds_transitions);

}  // namespace kperc
