// What the environment says of the launcher that started this process.
#pragma once

namespace kperc {

struct Launch {
  // Zero when a launcher does not say how many it started.
  int ranks = 1;
  int rank = 0;
  // Among the ranks on this machine.
  int local_rank = 0;
  int local_ranks = 1;
  // Whether it gives MPI a way to join the ranks, which a plain srun does not.
  bool serves_mpi = false;
  // KPERC_MPI=no.
  bool independent = false;

  [[nodiscard]] bool surely_several() const { return ranks > 1 || rank > 0 || local_ranks > 1; }
};

Launch find_launch();

// Open MPI's mpirun gives its ranks a terminal as standard output, wherever its own goes.
bool started_by_mpirun();

}  // namespace kperc
