#!/usr/bin/env bash
# Installs what is missing, builds everything and runs every test. Arguments go to CMake.
# KPERC_NETWORKS_DIR names a folder of real networks; the tests that read them skip without it.
set -euo pipefail
# shellcheck source=scripts/build.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/build.sh"

venv=$build/venv
KPERC_NETWORKS_DIR=${KPERC_NETWORKS_DIR:+$(realpath -e "$KPERC_NETWORKS_DIR")}
export KPERC_NETWORKS_DIR

# A Python from pyenv or conda needs nothing from the system.
python_is_complete() {
  python3 -c 'import ensurepip, os, sysconfig
os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null
}

install_python_packages() {
  local wanted
  wanted=$(echo "$venv" && cat "$root/tests/requirements.txt")
  [[ -x $venv/bin/python && $(cat "$venv/installed" 2>/dev/null) == "$wanted" ]] && return
  say "installing the tests' Python packages in build/venv"
  python3 -m venv --clear "$venv" || {
    list_requirements "${purposes[@]}"
    return 1
  }
  "$venv/bin/pip" install --quiet --no-compile -r "$root/tests/requirements.txt"
  echo "$wanted" >"$venv/installed"
}

purposes=(build tests)
python_is_complete || purposes+=(python)
(
  lock_build
  install_packages "${purposes[@]}"
  python_is_complete || switch_to_conda || true
  install_python_packages
  configure "${purposes[*]}" -DKPERC_TESTS=ON -DKPERC_BENCHMARKS=ON -DKPERC_PYTHON=ON \
    -DPython_EXECUTABLE="$venv/bin/python" -DKPERC_NETWORKS_DIR="$KPERC_NETWORKS_DIR" "$@"
  build_targets all
)

cd "$root"
enter_conda_environment
# Tests run side by side, so a waiting thread should give up its core.
export OMP_WAIT_POLICY=passive
status=0
ctest --test-dir "$build" --parallel "$(nproc)" --output-on-failure --no-tests=error \
  --timeout 900 || status=1
KPERC=$build/kperc KPERC_PTX=$build/tests/kperc-ptx PYTHONPATH=$build/python \
  "$venv/bin/python" -m pytest --numprocesses "$(nproc)" || status=1
exit $status
