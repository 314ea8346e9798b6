"""Release 1.0.0, commit 570bf57, wrote every file in stored/. Never regenerate them."""

import csv
import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
STORED = HERE / "stored"
COMMANDS = dict(line.split(maxsplit=1) for line in (HERE / "commands.txt").read_text().splitlines())
# The run that stored/*.ckpt hold, up to -R 40.
RUN = "simulate --model er -c 6 -N 300 -K 2,3 -p 0.5:1:0.25 -q 0.05 --instances 3 --seed 4"
# These come from counts alone. The others pass through a solver and the system's libm.
EXACT = ("simulate", "core", "info")


@pytest.fixture(autouse=True)
def stored_files(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def assert_same_columns(text, name, exact=True):
    found = list(csv.DictReader(io.StringIO(text)))
    expected = list(csv.DictReader(io.StringIO((STORED / f"{name}.csv").read_text())))
    assert len(found) == len(expected) > 0
    for row, stored in zip(found, expected, strict=True):
        for column, value in stored.items():
            if exact or row[column] == value:
                assert row[column] == value, column
            else:
                assert float(row[column]) == pytest.approx(float(value), abs=1e-9), column


@pytest.mark.parametrize("name", COMMANDS)
def test_command(kperc, name):
    assert_same_columns(kperc(COMMANDS[name]).stdout, name, name.startswith(EXACT))


def test_generate(kperc):
    written = kperc("generate --model sf --gamma 2.7 --kmin 2 -N 150 --seed 3 -o -").stdout
    assert written == (STORED / "network.edges").read_text()


def test_cpp_program(kperc_path):
    program = kperc_path.parent / "tests/release/release_program"
    assert_same_columns(subprocess.check_output([program], text=True), "program", exact=False)


def test_python_script(kperc_path, tmp_path):
    package = {**os.environ, "PYTHONPATH": str(kperc_path.parent / "python")}
    printed = subprocess.check_output(
        [sys.executable, HERE / "script.py"], cwd=tmp_path, env=package, text=True
    )
    assert_same_columns(printed, "script", exact=False)


def test_checkpoint_extends(kperc, tmp_path):
    extended = kperc(f"{RUN} -R 64 --checkpoint run.ckpt --samples all.csv")
    assert "resum" in extended.stderr
    assert_same_columns(extended.stdout, "extended")
    assert_same_columns((tmp_path / "all.csv").read_text(), "extended_samples")


def test_shards_merge(kperc):
    assert_same_columns(kperc("merge 0.ckpt 1.ckpt").stdout, "merged")


def test_stored_shard_merges_with_a_new_one(kperc):
    kperc(f"{RUN} -R 40 --shard 1/2 --checkpoint new.ckpt")
    assert_same_columns(kperc("merge 0.ckpt new.ckpt").stdout, "merged")
