#pragma once

#include <atomic>

#include "src/io/atomic_file.hpp"
#include "src/plan/plan.hpp"
#include "src/store/journal.hpp"

namespace kperc {

// Writes and commits the file of --samples: by row of the table, instance and realization, in
// whatever order the journal has them. It throws `Interrupted` once `stop`, if any, is set.
void write_samples_csv(AtomicFile& file, const Plan& plan, const Journal& journal,
                       const std::atomic<bool>* stop);

}  // namespace kperc
