#!/usr/bin/env bash
# Builds dist/kperc-*.whl for this Python, with its libraries and the CUDA runtime inside. It has no
# MPI, which has to be a cluster's own. Arguments go to CMake.
set -euo pipefail
# shellcheck source=scripts/build.sh
source "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/build.sh"

[[ -n $(find_nvcc) || " $* " == *" -DKPERC_CUDA=OFF "* ]] || {
  say "a wheel for GPUs needs nvcc; for one without them, give -DKPERC_CUDA=OFF"
  exit 1
}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"${PYTHON:-python3}" -m venv "$work/tools"
KPERC_OPTIONAL=no install_packages build
enter_conda_environment
export PATH=$work/tools/bin:$PATH
pip install --quiet --no-compile auditwheel patchelf

settings=()
for option in -DKPERC_MPI=OFF "$@"; do settings+=("--config-settings=cmake.args=$option"); done
say "building the wheel; this takes several minutes"
pip wheel --quiet --no-deps --wheel-dir "$work/plain" "${settings[@]}" "$root"
auditwheel repair --wheel-dir "$work/repaired" "$work"/plain/*.whl

# A clean environment shows that it is whole.
python -m venv "$work/clean"
"$work/clean/bin/pip" install --quiet --no-compile "$work"/repaired/*.whl
"$work/clean/bin/python" -I -c 'import kperc; kperc.simulate(model="er", c=4, nodes=100, K=2)'
answer=$("$work/clean/bin/kperc" simulate --model er -c 4 -N 100 -K 2 --backend cuda 2>&1 || true)
[[ $answer != *"built without CUDA"* || " $* " == *" -DKPERC_CUDA=OFF "* ]] || {
  say "nvcc could not be used; scripts/run.sh says why"
  exit 1
}
mkdir -p "$root/dist"
mv -v "$work"/repaired/*.whl "$root/dist"
