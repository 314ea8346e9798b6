"""Runs clang-tidy once over every C++ and CUDA source, in the joined files of a unity build."""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDED_SOURCE = re.compile(r'^#include "(.+\.(?:cpp|cu))"', re.MULTILINE)

Command = dict[str, str]


def sources_in(unit: Path) -> set[Path]:
    sources = {unit}
    for name in INCLUDED_SOURCE.findall(unit.read_text()):
        sources |= sources_in((ROOT / name).resolve())
    return sources


def tracked_sources() -> set[Path]:
    names = subprocess.check_output(["git", "ls-files", "*.cpp", "*.cu"], cwd=ROOT, text=True)
    return {ROOT / name for name in names.splitlines()}


def for_clang(command: Command) -> Command:
    """Turns a call of nvcc into clang's pass for the device, which parses the host's code too."""
    if not command["file"].endswith(".cu"):
        return command
    nvcc, *words = shlex.split(command["command"].replace("-isystem ", "-isystem="))
    toolkit = Path(nvcc).resolve().parent.parent
    kept = [word for word in words if word.startswith(("-D", "-I", "-isystem", "-std"))]
    line = [
        *("c++", "-x", "cuda", "--cuda-device-only", "--cuda-gpu-arch=sm_75", "-nocudalib"),
        f"--cuda-path={toolkit}",
        f"-isystem{toolkit}/include/cccl",
        # For a toolkit that is newer than itself, clang would assume the oldest way to launch.
        *("-Xclang", "-target-sdk-version=12.8"),
        *(word.replace("-isystem=", "-isystem") for word in kept),
        *("-c", command["file"]),
    ]
    return command | {"command": shlex.join(line)}


def choose_commands(build: Path) -> list[Command]:
    """As few as cover every source, the largest first."""
    built: list[Command] = json.loads((build / "compile_commands.json").read_text())
    remaining = tracked_sources()
    units = [(command, sources_in(Path(command["file"])) & remaining) for command in built]
    chosen = []
    for command, sources in sorted(units, key=lambda unit: -len(unit[1])):
        if sources & remaining:
            chosen.append(for_clang(command))
            remaining -= sources
    # Those that this build leaves out, such as the examples.
    for source in sorted(remaining):
        line = f"c++ -std=c++20 -I. -Iinclude -x c++ -c {source.relative_to(ROOT)}"
        chosen.append({"directory": str(ROOT), "file": str(source), "command": line})
    return chosen


def passes(unit: str, database: str) -> bool:
    start = time.monotonic()
    checks = "-bugprone-suspicious-include"
    if unit.endswith(".cu"):
        # A kernel takes its parts as templates, and overrides a method without a virtual call.
        checks += ",-bugprone-derived-method-shadowing-base-method"
    result = subprocess.run(
        [
            # From version 22 on it skips system headers, and so takes a third of the time.
            "clang-tidy-22",
            "--quiet",
            f"-p={database}",
            f"--config-file={ROOT / '.clang-tidy'}",
            f"--checks={checks}",
            # GCC judges the compiler warnings.
            "--extra-arg=-w",
            # Highway's files are the same text for every instruction set.
            "--extra-arg=-DHWY_COMPILE_ONLY_STATIC",
            unit,
        ],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    findings = result.stdout if result.returncode else ""
    print(f"{time.monotonic() - start:4.0f} s {os.path.relpath(unit, ROOT)}\n{findings}", end="")
    return result.returncode == 0


def main(build: str, pattern: str = "") -> int:
    commands = [command for command in choose_commands(Path(build)) if pattern in command["file"]]
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(commands))
        results = list(pool.map(lambda command: passes(command["file"], database), commands))
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
