#include "src/cluster/launcher.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string_view>

#include "kperc/error.hpp"

namespace kperc {
namespace {

// The names of a launcher's variables, which are empty where it has none.
struct Launcher {
  const char* rank;
  const char* ranks;
  const char* local_rank;
  const char* local_ranks;
};

// One may run inside another, as mpirun does in a Slurm job, so the innermost come first.
constexpr Launcher kMpiLaunchers[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK",
     "OMPI_COMM_WORLD_LOCAL_SIZE"},
    {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_LOCAL_RANK",
     "MV2_COMM_WORLD_LOCAL_SIZE"},
    {"PALS_RANKID", "", "PALS_LOCAL_RANKID", "PALS_LOCAL_SIZE"},
    {"PMI_RANK", "PMI_SIZE", "MPI_LOCALRANKID", "MPI_LOCALNRANKS"},
    {"PMIX_RANK", "", "", ""},
    {"ALPS_APP_PE", "", "", ""}};

std::optional<int> variable(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr || *text == '\0') return std::nullopt;
  return static_cast<int>(std::strtol(text, nullptr, 10));
}

bool is_independent() {
  const char* text = std::getenv("KPERC_MPI");
  const std::string_view choice = text == nullptr || *text == '\0' ? "auto" : text;
  if (choice == "auto" || choice == "no") return choice == "no";
  throw UsageError(fmt::format("KPERC_MPI is '{}', but must be auto or no", choice));
}

// Whether this was typed in a shell from `srun --pty`, which is the only task of its step that
// runs. A step that is started from there inherits the port, but its tasks have no terminal.
bool is_in_slurm_shell() {
  if (!variable("SLURM_PTY_PORT")) return false;
  const int task = variable("SLURM_TASK_PID").value_or(0);
  std::error_code unknown;
  const std::string input =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/0", task), unknown);
  return task != getpid() && (unknown || input.starts_with("/dev/pts/"));
}

// srun sets these for its shell too. MPICH's mpiexec also sets a local rank, and srun does not.
bool is_left_by_srun(const Launcher& launcher) {
  return std::string_view(launcher.rank).starts_with("PMI") && !variable(launcher.local_rank) &&
         is_in_slurm_shell();
}

// A batch script has no step.
std::optional<Launch> slurm_step() {
  const std::optional<int> tasks = variable("SLURM_STEP_NUM_TASKS");
  if (!tasks || is_in_slurm_shell()) return std::nullopt;
  return Launch{.ranks = *tasks,
                .rank = variable("SLURM_PROCID").value_or(0),
                .local_rank = variable("SLURM_LOCALID").value_or(0)};
}

}  // namespace

Launch find_launch() {
  const std::optional<Launch> step = slurm_step();
  Launch launch = step.value_or(Launch{});
  for (const Launcher& launcher : kMpiLaunchers) {
    if ((!variable(launcher.rank) && !variable(launcher.ranks)) || is_left_by_srun(launcher))
      continue;
    launch = {.ranks = variable(launcher.ranks).value_or(step ? step->ranks : 0),
              .rank = variable(launcher.rank).value_or(0),
              .local_rank = variable(launcher.local_rank).value_or(launch.local_rank),
              .local_ranks = std::max(variable(launcher.local_ranks).value_or(1), 1),
              .serves_mpi = true};
    break;
  }
  launch.independent = is_independent();
  return launch;
}

bool started_by_mpirun() { return variable("OMPI_COMM_WORLD_SIZE").has_value(); }

}  // namespace kperc
