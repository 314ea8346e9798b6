"""scripts/run.sh on a stand-in project, with a stand-in for the package manager."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TOOLS = "awk bash cat chmod cmake cp dirname env flock grep make mkdir ninja nproc readlink"
MORE_TOOLS = "ln rm sed sh sort true uname"
PROJECT = """cmake_minimum_required(VERSION 3.22)
project(kperc NONE)
find_program(FOUND nvcc-stand-in)
set(NVCC ${FOUND} CACHE STRING "Kept even if not found, as by check_language")
file(WRITE ${CMAKE_BINARY_DIR}/remembered "${NVCC}")
if(NVCC)
  set(KPERC_NVCC_WORKS ON CACHE INTERNAL "")
endif()
file(APPEND ${CMAKE_BINARY_DIR}/configured "once\\n")
find_file(LIBRARY library.h NO_CACHE)
if(DEFINED ENV{NEEDS_LIBRARY} AND NOT LIBRARY AND NOT KPERC_FETCH)
  message(FATAL_ERROR "Libraries were not found. Try -DKPERC_FETCH=ON")
endif()
add_custom_command(OUTPUT kperc DEPENDS program
  COMMAND cp ${CMAKE_SOURCE_DIR}/program kperc COMMAND chmod +x kperc)
add_custom_target(kperc_program DEPENDS kperc)
"""


class Machine:
    def __init__(self, folder):
        self.folder = folder
        self.checkout = folder / "a checkout"
        self.bin = folder / "bin"
        self.bin.mkdir()
        shutil.copytree(ROOT / "scripts", self.checkout / "scripts")
        shutil.copy(ROOT / "CMakePresets.json", self.checkout)
        shutil.copy(ROOT / "environment.yml", self.checkout)
        (self.checkout / "CMakeLists.txt").write_text(PROJECT)
        self.program('printf "%s\\n" "$PWD" "$@"; cat; exit "${STATUS:-0}"')
        for tool in f"{TOOLS} {MORE_TOOLS}".split():
            if path := shutil.which(tool):
                (self.bin / tool).symlink_to(path)

    def program(self, body):
        (self.checkout / "program").write_text(f"#!/bin/sh\n{body}\n")

    def tool(self, name, body):
        (self.bin / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.bin / name).chmod(0o755)

    def debian(self, missing, user=0):
        self.tool("dpkg-query", f"case $4 in {'|'.join(missing)}) exit 1;; esac; echo installed")
        self.tool("apt-get", f'echo noise; echo "apt-get $*" >>"{self.folder}/calls"')
        self.tool("id", f"echo {user}")

    def calls(self):
        path = self.folder / "calls"
        return path.read_text().splitlines() if path.exists() else []

    def start(self, *arguments, **environment):
        return subprocess.Popen(
            [self.checkout / "scripts/run.sh", *arguments],
            cwd=self.folder,
            env={"PATH": str(self.bin), "CUDACXX": "nvcc-stand-in", **environment},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def run(self, *arguments, status=0, text="", **environment):
        process = self.start(*arguments, **environment)
        output, notes = process.communicate(text, timeout=120)
        assert process.returncode == status, notes
        return output, notes


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path.resolve())


def test_the_program_gets_the_arguments_folder_streams_and_status(machine):
    machine.debian(["libhwy-dev"])
    output, notes = machine.run("a b", "", "*", text="input\n", status=2, STATUS="2")
    assert output.splitlines() == [str(machine.folder), "a b", "", "*", "input"]
    assert "building" in notes


def test_a_second_run_is_silent_and_an_edit_is_built(machine):
    machine.debian(["libhwy-dev"])
    machine.run()
    calls = machine.calls()
    assert machine.run() == (f"{machine.folder}\n", "")
    machine.program("echo edited")
    later = (machine.checkout / "build/kperc").stat().st_mtime + 1
    os.utime(machine.checkout / "program", (later, later))
    assert machine.run() == ("edited\n", "")
    assert machine.calls() == calls


def test_a_failed_build_is_shown_and_the_old_program_does_not_run(machine):
    machine.run()
    (machine.checkout / "program").unlink()
    output, notes = machine.run(status=1)
    assert output == ""
    assert "program" in notes


def test_first_runs_at_once_take_turns(machine):
    processes = [machine.start() for _ in range(3)]
    results = [process.communicate("", timeout=120) for process in processes]
    assert [output for output, _ in results] == [f"{machine.folder}\n"] * 3
    assert sum("building build/kperc" in notes for _, notes in results) == 1


def test_a_moved_checkout_is_configured_anew(machine):
    machine.run()
    machine.checkout = machine.checkout.rename(machine.folder / "moved")
    assert machine.run()[0] == f"{machine.folder}\n"


def test_missing_packages_are_named_and_installed(machine):
    machine.debian(["libhwy-dev", "zlib1g-dev", "gnuplot-nox", "libgtest-dev"])
    _, notes = machine.run()
    assert "missing packages: libhwy-dev zlib1g-dev\n" in notes
    assert machine.calls()[-1].endswith("recommends libhwy-dev zlib1g-dev gnuplot-nox")


def test_optional_packages_can_be_declined(machine):
    machine.debian(["gnuplot-nox", "openmpi-bin"])
    machine.run(KPERC_OPTIONAL="no")
    assert machine.calls() == []


def test_other_users_install_through_sudo(machine):
    machine.debian(["libhwy-dev"], user=1000)
    machine.tool("sudo", f'echo sudo >>"{machine.folder}/calls"; exec "$@"')
    machine.run()
    assert machine.calls()[-2] == "sudo"
    assert machine.calls()[-1].endswith("libhwy-dev")


def test_without_sudo_the_command_is_given(machine):
    machine.debian(["libhwy-dev"], user=1000)
    assert "as root, run: apt-get install libhwy-dev" in machine.run()[1]
    assert machine.calls() == []


def test_other_systems_get_a_list(machine):
    (machine.bin / "cmake").unlink()
    output, notes = machine.run(status=1)
    assert output == ""
    assert "Highway" in notes
    assert "GoogleTest" not in notes


def test_a_toolkit_installed_later_is_used(machine):
    machine.run()
    machine.tool("nvcc-stand-in", "")
    machine.run()
    assert (machine.checkout / "build/remembered").read_text() == str(machine.bin / "nvcc-stand-in")


def test_each_new_kind_of_gpu_is_configured_for_once(machine):
    machine.tool("nvcc-stand-in", "")
    for gpu, configures in [("", 1), ("8.0", 2), ("9.0", 3), ("8.0", 3), ("", 3)]:
        machine.tool("nvidia-smi", f"echo {gpu}")
        machine.run()
        assert (machine.checkout / "build/configured").read_text().count("once") == configures


def test_a_gpu_node_without_nvcc_keeps_the_build(machine):
    machine.tool("nvcc-stand-in", "")
    machine.run()
    (machine.bin / "nvcc-stand-in").unlink()
    machine.tool("nvidia-smi", "echo 8.0")
    assert "runs as it was built" in machine.run()[1]
    assert (machine.checkout / "build/configured").read_text().count("once") == 1


def test_without_root_conda_supplies_what_is_missing(machine):
    machine.debian(["libhwy-dev"], user=1000)
    record = f'echo "$1 $2" >>"{machine.folder}/calls"'
    machine.tool("conda", f'{record}; mkdir -p "$5/include"; : >"$5/include/library.h"')
    assert "conda-forge" in machine.run(NEEDS_LIBRARY="1")[1]
    assert machine.run(NEEDS_LIBRARY="1") == (f"{machine.folder}\n", "")
    assert machine.calls() == ["env create"]


def test_without_root_or_conda_libraries_are_downloaded(machine):
    machine.debian(["libhwy-dev"], user=1000)
    assert "downloading" in machine.run(NEEDS_LIBRARY="1")[1]
