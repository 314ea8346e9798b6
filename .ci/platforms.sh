#!/usr/bin/env bash
# Builds the last commit in ways too slow for .ci/run, and holds each to the integers of KPERC
# (default build/kperc). Name the checks to run: aarch64, conda, wheel. The default is all.
#   aarch64  needs g++-aarch64-linux-gnu and qemu-user
#   conda    needs micromamba; it uses the newest of every library, and MPICH
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
known_good=$(realpath "${KPERC:-$root/build/kperc}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone --quiet "$root" "$work/kperc"
cd "$work/kperc"

runs=(
  "simulate --model er -c 6 -N 3000 -K 3 -p 0.5:0.9:0.1 -q 0,0.05 -R 700 --second"
  "simulate --model static --gamma 2.5 -c 6 -N 2000 -K 2,4 -p 0.7 -q 0.1 -R 33 --instances 3"
  "simulate --model rr --degree 5 -N 1000 -K 3 -p 0.8 -q 0.02 -R 100 --sampling exact"
  "simulate --model er -c 8 -N 2000 -K 3 -p 0:1:0.02 -q 0.02 -R 128"
  "simulate --model er -c 8 -N 2000 -K 3 -p 0.7 -q 0.1 -R 1 --instances 20"
  "simulate --model square -N 2500 -K 2 -p 0.6 -q 0.01 -R 64"
  "optimize --model er -c 4 -N 200 -K 3 -p 0.8 --budget 6 -R 64"
  "info --graph tests/fixtures/networks/snap.txt.gz"
)

same_numbers() {
  local run words
  for run in "${runs[@]}"; do
    read -ra words <<<"$run --backend cpu --quiet"
    diff <("$known_good" "${words[@]}" || echo unknown) <("$@" "${words[@]}" </dev/null)
  done
}

# Debian's arm64 libraries are unpacked in a folder, which leaves the system's own alone.
check_aarch64() {
  local apt=$work/apt sysroot=$work/arm64 package
  mkdir -p "$apt/lists/partial" "$apt/archives/partial"
  local -a get=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
    -o Dir::State::lists="$apt/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$apt")
  "${get[@]}" update
  "${get[@]}" install -y --download-only --no-install-recommends libarchive-dev libexpat1-dev \
    libfmt-dev libhwy-dev libutf8proc-dev libzstd-dev zlib1g-dev libboost-dev libcxxopts-dev \
    nlohmann-json3-dev libgomp1
  for package in "$apt"/archives/*.deb; do dpkg-deb --extract "$package" "$sysroot"; done
  find "$sysroot" -lname '/*' -exec sh -c 'ln -sfn "$0$(readlink "$1")" "$1"' "$sysroot" {} \;
  cmake --preset cpu -DKPERC_MPI=OFF -DKPERC_WERROR=ON -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DCMAKE_SYSROOT="$sysroot" \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY
  cmake --build build-cpu --target kperc_program
  local -a arm=(qemu-aarch64 -L "$sysroot" build-cpu/kperc)
  [[ $("${arm[@]}" simulate --model er -c 4 -N 99 -K 2 2>&1) == *NEON* ]]
  same_numbers "${arm[@]}"
}

check_conda() (
  local prefix=$work/conda
  micromamba create --quiet --yes --prefix "$prefix" --file environment.yml
  micromamba install --quiet --yes --prefix "$prefix" --channel conda-forge mpich
  export PATH=$prefix/bin:$PATH CC=gcc CXX=g++ CMAKE_PREFIX_PATH=$prefix
  cmake --preset release -DCMAKE_IGNORE_PREFIX_PATH="/usr;/"
  cmake --build build --target kperc_program
  same_numbers build/kperc
  same_numbers mpiexec -launcher fork -n 3 build/kperc
)

check_wheel() {
  scripts/wheel.sh
  python3 -m venv "$work/venv"
  "$work/venv/bin/pip" install --quiet dist/*.whl
  same_numbers env -i "$work/venv/bin/kperc"
}

(($#)) || set -- aarch64 conda wheel
for check; do
  "check_$check"
  echo "$check: the same numbers"
done
