#!/usr/bin/env bash
# Uses kperc in each way that it ships, outside the checkout. It needs a finished build/.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$root/examples" .
export CMAKE_GENERATOR=Ninja

step() { printf -- '-- %s (after %d s)\n' "$*" "$SECONDS"; }

fail() {
  echo "failed: $*" >&2
  exit 1
}

quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log"
    fail "$*"
  }
}

# The examples make this run too, and print its p and ng.
run=(simulate --model er -c 10 -N 5000 -K 3 -p "0.3,0.5,0.7" -q 0.1 -R 256 --seed 3 --quiet)
columns() {
  awk -F, 'NR == 1 { for (i = 1; i <= NF; ++i) at[$i] = i; next }
    { printf "p = %.1f: ng = %.6f\n", $at["p"], $at["ng"] }'
}
"$root/build/kperc" "${run[@]}" | columns >expected
[[ $(wc -l <expected) == 3 ]] || fail "build/kperc gave no three rows"
check_program() { "$1" "${run[@]}" | columns | diff expected -; }
check_example() { "$@" | diff expected -; }
# Asking for the GPU tells whether the backend was built, with a GPU or without one.
lacks_cuda() { [[ $("$1" "${run[@]}" --backend cuda 2>&1) == *"built without CUDA"* ]]; }

step "cmake --install and find_package"
quietly cmake --install "$root/build" --prefix installed
mv installed moved
check_program moved/bin/kperc
! lacks_cuda moved/bin/kperc || fail "the program was built without CUDA"
bash -c 'source moved/share/bash-completion/completions/kperc && complete -p kperc' >/dev/null
quietly cmake -S examples/cpp -B found -DCMAKE_PREFIX_PATH="$work/moved"
quietly cmake --build found
check_example found/giant_component

step "the Debian package"
quietly cpack --config "$root/build/CPackConfig.cmake" -B deb
depends=$(dpkg-deb --field deb/kperc_*.deb Depends)
echo "Depends: $depends"
for library in libarchive libexpat libfmt libgomp libhwy libstdc++ libutf8proc libzstd zlib; do
  [[ $depends == *"$library"* ]] || fail "the package does not depend on $library"
done
quietly apt-get install --simulate ./deb/kperc_*.deb
dpkg-deb --extract deb/kperc_*.deb unpacked
check_program unpacked/usr/bin/kperc

step "without nvcc, and with a folder of extra kernels"
quietly cmake -S "$root" --preset cpu -DKPERC_WERROR=ON -DKPERC_EXTRA_KERNELS=examples/kernels
quietly cmake --build "$root/build-cpu" --target kperc_program
check_program "$root/build-cpu/kperc"
lacks_cuda "$root/build-cpu/kperc" || fail "--backend cuda does not say that CUDA is missing"
quietly "$root/build-cpu/kperc" bench -N 300 -R 64 --repeats 1 --kernel queue

step "pip install"
python3 -m venv venv
# Laid out like the checkout, so that the compiler cache serves it.
TMPDIR=$work CCACHE_BASEDIR=$work SKBUILD_BUILD_DIR=build SKBUILD_CMAKE_DEFINE=KPERC_WERROR=ON \
  quietly venv/bin/python -m pip install --no-compile "git+file://$root"
check_program venv/bin/kperc
! lacks_cuda venv/bin/kperc || fail "the wheel was built without CUDA"
check_example venv/bin/python examples/python/giant_component.py
quietly "$root/build/venv/bin/python" -m mypy --strict --python-executable venv/bin/python \
  examples/python

step "FetchContent, without CUDA or MPI"
fetch=(cmake -S examples/cpp -B fetched -G "Unix Makefiles" -DKPERC_GIT_URL="file://$root"
  -DKPERC_GIT_TAG="$(git -C "$root" rev-parse HEAD)" -DKPERC_CUDA=OFF -DKPERC_MPI=OFF
  -DKPERC_WERROR=ON -DCMAKE_BUILD_TYPE=Release)
quietly "${fetch[@]}"
# Make then compiles in a folder of the fetched source, as in the checkout, so the cache serves it.
clone=$work/fetched/_deps/kperc-src
quietly "${fetch[@]}" -DFETCHCONTENT_SOURCE_DIR_KPERC="$clone" -DFETCHCONTENT_BASE_DIR="$clone"
CCACHE_BASEDIR=$work quietly cmake --build fetched
check_example fetched/giant_component

step "every package works"
