#!/usr/bin/env bash
# Installs what is missing, builds build/kperc and runs it with the arguments given.
set -euo pipefail
# shellcheck source=scripts/build.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/build.sh"

# Standard input and output belong to the program.
(
  lock_build
  if lacks_tools_of_build; then
    say "there is no nvcc here, so build/kperc runs as it was built"
  elif is_configured && [[ -x $build/kperc ]]; then
    if may_gain_gpu_code; then
      say "the GPU or the compilers have changed; building for them"
      configure build
    fi
    build_targets kperc_program >"$build/build.log" 2>&1 || {
      cat "$build/build.log"
      exit 1
    }
  else
    install_packages build
    configure build
    say "building build/kperc; this takes a few minutes, once"
    build_targets kperc_program
  fi
) </dev/null >&2

exec "$build/kperc" "$@"
