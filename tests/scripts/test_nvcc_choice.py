"""cmake/nvcc.cmake, with stand-ins for nvcc, the compilers, the GPU and the scheduler."""

import shutil
import subprocess
from pathlib import Path

import pytest

PROJECT = f"""cmake_minimum_required(VERSION 3.22)
project(choice NONE)
set(CMAKE_FIND_USE_CMAKE_SYSTEM_PATH OFF)
include("{Path(__file__).resolve().parents[2]}/cmake/nvcc.cmake")
kperc_find_nvcc(found)
if(found)
  kperc_choose_architectures(architectures)
  message("chose ${{CMAKE_CUDA_HOST_COMPILER}} for ${{architectures}}.")
endif()
"""
NVCC = """case $* in
--version) echo release 12.4 ;;
--list-gpu-code) echo sm_75 sm_80 sm_86 sm_90 ;;
*/g++-12*) ;;
*) echo 'error: unsupported GNU version' >&2; exit 1 ;;
esac"""


@pytest.fixture
def configure(tmp_path):
    """Installs the tools given, and returns what configuring then says."""
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/make").symlink_to(shutil.which("true"))

    def run(tools):
        for name, body in tools.items():
            (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / "bin" / name).chmod(0o755)
        command = [shutil.which("cmake"), "-S", tmp_path, "-B", tmp_path / "build"]
        env = {"PATH": str(tmp_path / "bin"), "CUDACXX": "nvcc"}
        return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stderr

    return run


def test_a_rejected_compiler_is_told_and_a_later_one_is_used(configure):
    said = configure({"nvcc": NVCC, "g++": ""})
    assert all(words in said for words in ["NO GPU SUPPORT", "unsupported GNU", "CUDAHOSTCXX"])
    assert "bin/g++-12 for 75." in configure({"g++-12": ""})


def test_a_build_keeps_the_gpus_that_it_has_met(configure):
    assert " for 86." in configure({"nvcc": NVCC, "g++-12": "", "nvidia-smi": "echo 8.6"})
    assert " for 86;90." in configure({"nvidia-smi": "echo 9.0"})
    assert " for 86;90." in configure({"nvidia-smi": "exit 9"})


def test_a_login_node_builds_for_every_gpu(configure):
    assert " for 75;80-real;90-real." in configure({"nvcc": NVCC, "g++-12": "", "sbatch": ""})
    assert " for 75;80-real;90-real." in configure({"nvidia-smi": "echo 8.6"})
