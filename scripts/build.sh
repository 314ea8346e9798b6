# Sourced: configures and builds build/ for this machine.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
build=$root/build
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/conda.sh
source "$root/scripts/conda.sh"

find_nvcc() {
  PATH=${CUDA_PATH:+$CUDA_PATH/bin:}${CUDA_HOME:+$CUDA_HOME/bin:}$PATH:/usr/local/cuda/bin \
    command -v "${CUDACXX:-nvcc}" || true
}

# What a configured build/ depends on but CMake does not watch.
surroundings() { echo "$root $(find_nvcc) $(command -v mpicxx) ${CUDAARCHS:-}"; }

# What decides whether nvcc has a host compiler.
host_compilers() { echo "${CUDAHOSTCXX:-} $(command -v g++ g++-{11..16} clang++)"; }

present_gpus() {
  nvidia-smi --query-gpu=compute_cap --format=csv,noheader 2>/dev/null | grep -E '^[0-9.]+$' || true
}

# Whether configuring again could add GPU code: for a new kind of GPU, or with a new host compiler.
may_gain_gpu_code() {
  [[ -n $(find_nvcc) ]] || return 1
  present_gpus | grep -qvxFf "$build/gpus" 2>/dev/null && return
  ! grep -q '^KPERC_NVCC_WORKS' "$build/CMakeCache.txt" &&
    [[ $(cat "$build/host-compilers" 2>/dev/null) != "$(host_compilers)" ]]
}

# A compute node often lacks the login node's tools, and building there would lose the GPU code.
lacks_tools_of_build() {
  [[ -x $build/kperc && -z $(find_nvcc) && -n $(present_gpus) ]] &&
    grep -q '^KPERC_NVCC_WORKS' "$build/CMakeCache.txt"
}

is_configured() {
  [[ -f $build/CMakeCache.txt && $(cat "$build/surroundings" 2>/dev/null) == "$(surroundings)" ]]
}

# Several runs at once, as in a pipe or under mpirun, take turns to build. The lock is held until
# descriptor 9 closes.
lock_build() {
  mkdir -p "$build"
  exec 9>"$build/lock"
  flock 9 || true
  enter_conda_environment
  : >>"$build/gpus"
}

forget_configuration() {
  rm -rf "$build/CMakeCache.txt" "$build"/CMakeFiles/[0-9]* "$build/surroundings"
  : >"$build/gpus"
}

# Errors wait in configure.errors, since another source of libraries may be tried next.
run_cmake() {
  local -a options=("$@")
  if [[ ! -f $build/CMakeCache.txt ]]; then
    options=(--preset release "${options[@]}")
    has ninja || options+=(-G "Unix Makefiles")
  fi
  cmake -S "$root" -B "$build" "${options[@]}" >"$build/configure.log" 2>"$build/configure.errors"
}

# Tries the system's libraries, then conda-forge's, and then downloads those that are missing.
configure_with_any_libraries() {
  run_cmake "$@" && return
  # A mistake in an option or an edit is no reason to replace libraries that have worked.
  [[ ! -f $build/surroundings ]] ||
    grep -q 'were not found\|Could NOT find\|Could not find a package' "$build/configure.errors" ||
    return
  if switch_to_conda; then
    forget_configuration
    run_cmake "$@"
  else
    grep -q KPERC_FETCH "$build/configure.errors" || return
    cat "$build/configure.errors" >&2
    say "downloading the missing libraries"
    run_cmake -DKPERC_FETCH=ON "$@" || { forget_configuration && false; }
  fi
}

# Usage: configure "PURPOSE..." [CMAKE_OPTION...]
configure() {
  local -a purposes
  read -ra purposes <<<"$1"
  if [[ -f $build/surroundings ]] && ! is_configured; then
    say "the folder, CUDA or MPI has changed; configuring anew"
    forget_configuration
  fi
  if ! configure_with_any_libraries "${@:2}"; then
    cat "$build/configure.errors" >&2
    say "cannot configure the build"
    list_requirements "${purposes[@]}"
    return 1
  fi
  cat "$build/configure.errors" >&2
  sed -n 's/^-- kperc: /kperc: /p' "$build/configure.log" >&2
  surroundings >"$build/surroundings"
  host_compilers >"$build/host-compilers"
  present_gpus >>"$build/gpus"
}

build_targets() {
  cmake --build "$build" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}" --target "$@"
}
