#pragma once

#include <cstdint>
#include <optional>

#include "kperc/parameters.hpp"

namespace kperc {

// What `--seed random` must use so that the same command resumes: the seed in --checkpoint, if that
// file exists. It refuses --shard, since every shard would pick another seed.
std::optional<std::uint64_t> seed_to_resume(const Parameters& parameters);

}  // namespace kperc
