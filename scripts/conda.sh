# Sourced: the environment of environment.yml in build/conda, for where the system's packages are
# missing or too old.
# shellcheck shell=bash disable=SC2154

conda_prefix=$build/conda

# Conda's activation is a shell function, which scripts do not inherit, but it names its program.
find_conda() {
  local tool
  for tool in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    [[ -n $tool ]] && command -v "$tool" && return
  done
  return 1
}

# An environment cannot be moved, so the record of a finished one holds its place.
conda_record() { echo "$conda_prefix" && cat "$root/environment.yml"; }

has_conda_environment() {
  [[ -f $conda_prefix/installed && $(cat "$conda_prefix/installed") == "$(conda_record)" ]]
}

enter_conda_environment() {
  has_conda_environment || return 0
  export PATH=$conda_prefix/bin:$PATH CC=$conda_prefix/bin/gcc CXX=$conda_prefix/bin/g++
  export CMAKE_PREFIX_PATH=$conda_prefix${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
}

# Fails if there is no conda, or if the environment is in use already.
switch_to_conda() {
  local tool
  ! has_conda_environment && tool=$(find_conda) || return 1
  say "installing the compiler and the libraries from conda-forge in build/conda, with $tool"
  rm -rf "$conda_prefix"
  CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
    "$tool" env create --quiet --prefix "$conda_prefix" --file "$root/environment.yml" >&2 || return
  conda_record >"$conda_prefix/installed"
  enter_conda_environment
}
