#!/usr/bin/env bash
# Runs every formatter and linter, after scripts/test.sh -DCMAKE_EXPORT_COMPILE_COMMANDS=ON.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
PATH=$PWD/build/venv/bin:$PATH
python -m pip install --quiet --no-compile -r .ci/requirements.txt

status=0
check() {
  echo "-- $1"
  "${@:2}" || {
    echo "-- $1 failed"
    status=1
  }
}

mapfile -t cpp < <(git ls-files '*.cpp' '*.hpp' '*.h' '*.cu' '*.cuh')
mapfile -t shell < <(git ls-files '*.sh' .ci/run)
mapfile -t python < <(git ls-files '*.py' ':!tests' ':!python/kperc')
check clang-format clang-format --dry-run --Werror "${cpp[@]}"
check shellcheck shellcheck --external-sources "${shell[@]}"
check "ruff check" ruff check
check "ruff format" ruff format --diff
# The built package has the keywords that the build writes.
check mypy mypy "${python[@]}" build/python/kperc
check clang-tidy python .ci/tidy.py build
exit $status
