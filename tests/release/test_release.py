"""Each folder here holds what that release wrote, and programs written against it.

1.0.0 is commit 570bf57, and 1.1.0 is fa8bcb5. Never regenerate a file. Tables are compared by the
stored columns, so a later release may add others.
"""

import csv
import io
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = ("1.0.0", "1.1.0")
# These pass through a solver and the system's libm. The others come from counts alone.
SOLVED = ("theory", "compare", "phase", "gain")


def lines_of(path, fields):
    return [line.split(maxsplit=fields - 1) for line in (HERE / path).read_text().splitlines()]


@pytest.fixture
def matches(release, tmp_path):
    """Copies the release's files to the test's folder, and compares a table with a stored one."""
    shutil.copytree(HERE / release, tmp_path, dirs_exist_ok=True)

    def compare(text, name, exact=True):
        found = list(csv.DictReader(io.StringIO(text)))
        expected = list(csv.DictReader((HERE / release / f"{name}.csv").read_text().splitlines()))
        assert len(found) == len(expected) > 0
        for row, stored in zip(found, expected, strict=True):
            assert [column for column in row if column in stored] == list(stored)
            for column, value in stored.items():
                if column == "n_se" and name.startswith("target_se"):
                    # It has since gained the allowance for an outcome that was not seen.
                    n, p, q = (float(row[key]) for key in "npq")
                    unseen = max(n, min(1, p + q) - n) / int(row["realizations"])
                    allowed = math.hypot(float(value), 0 if (p, q) in ((0, 0), (1, 0)) else unseen)
                    assert float(row[column]) == pytest.approx(allowed, rel=1e-14)
                elif exact or row[column] == value:
                    assert row[column] == value, column
                else:
                    assert float(row[column]) == pytest.approx(float(value), abs=1e-9), column

    return compare


@pytest.mark.parametrize(
    ("release", "name", "command"),
    [
        pytest.param(release, name, command, id=f"{release}-{name}")
        for release in RELEASES
        for name, command in lines_of(f"{release}/commands.txt", 2)
    ],
)
def test_command(kperc, matches, name, command):
    matches(kperc(command).stdout, name, exact=not command.startswith(SOLVED))


@pytest.mark.parametrize("release", RELEASES)
class TestPrograms:
    def test_cpp(self, kperc_path, release, matches, tmp_path):
        program = kperc_path.parent / f"tests/release/release_{release}"
        matches(subprocess.check_output([program], cwd=tmp_path, text=True), "program", exact=False)

    def test_python(self, kperc_path, matches, tmp_path):
        package = {**os.environ, "PYTHONPATH": str(kperc_path.parent / "python")}
        printed = subprocess.check_output(
            [sys.executable, "script.py"], cwd=tmp_path, env=package, text=True
        )
        matches(printed, "script", exact=False)


def test_generate(kperc):
    written = kperc("generate --model sf --gamma 2.7 --kmin 2 -N 150 --seed 3 -o -").stdout
    assert written == (HERE / "1.0.0/network.edges").read_text()


@pytest.mark.parametrize("release", ["1.0.0"])
class TestFirstCheckpoints:
    # The run that they hold, up to -R 40.
    RUN = "simulate --model er -c 6 -N 300 -K 2,3 -p 0.5:1:0.25 -q 0.05 --instances 3 --seed 4"

    def test_extends(self, kperc, matches, tmp_path):
        extended = kperc(f"{self.RUN} -R 64 --checkpoint run.ckpt --samples all.csv")
        assert "resum" in extended.stderr
        matches(extended.stdout, "extended")
        matches((tmp_path / "all.csv").read_text(), "extended_samples")

    def test_shards_merge_with_old_and_new(self, kperc, matches):
        matches(kperc("merge 0.ckpt 1.ckpt").stdout, "merged")
        kperc(f"{self.RUN} -R 40 --shard 1/2 --checkpoint new.ckpt")
        matches(kperc("merge 0.ckpt new.ckpt").stdout, "merged")


@pytest.mark.parametrize("release", ["1.1.0"])
@pytest.mark.parametrize(
    ("name", "whole", "extended", "run"),
    [pytest.param(*line, id=line[0]) for line in lines_of("1.1.0/runs.txt", 4)],
)
class TestCheckpoints:
    """NAME.ckpt was interrupted on its way to `-R whole`; NAME-0.ckpt and NAME-1.ckpt got there."""

    def test_resumes_and_extends(self, kperc, matches, name, whole, extended, run):
        for realizations, table in ((whole, "whole"), (extended, "extended")):
            done = kperc(f"{run} -R {realizations} --checkpoint {name}.ckpt")
            assert "resum" in done.stderr
            matches(done.stdout, f"{name}-{table}")
        if "--avalanches" in run:
            matches((kperc.folder / "avalanches.csv").read_text(), f"{name}-avalanches")

    def test_shards_merge_and_extend(self, kperc, matches, name, whole, extended, run):
        shards = f"{name}-0.ckpt {name}-1.ckpt"
        matches(kperc(f"merge {shards} --checkpoint joined.ckpt").stdout, f"{name}-whole")
        matches(kperc(f"{run} -R {extended} --checkpoint joined.ckpt").stdout, f"{name}-extended")

        kperc(f"{run} -R {whole} --shard 1/2 --checkpoint new.ckpt")
        matches(kperc(f"merge {name}-0.ckpt new.ckpt").stdout, f"{name}-whole")

        for shard in (0, 1):
            kperc(f"{run} -R {extended} --shard {shard}/2 --checkpoint {name}-{shard}.ckpt")
        matches(kperc(f"merge {shards}").stdout, f"{name}-extended")


@pytest.mark.parametrize("release", ["1.1.0"])
@pytest.mark.parametrize(
    "run",
    [
        "scaling --model er -c 8 -K 3 -q 0.1 -N 40,80 --instances 2",
        "robustness --graph small.edges -K 2 --attack random,degree",
    ],
)
def test_journal_of_three_realizations_extends(kperc, matches, run):
    name = f"{run.split()[0]}-samples"
    assert "resum" in kperc(f"{run} -R 5 --checkpoint {name}.ckpt --samples all.csv").stderr
    matches((kperc.folder / "all.csv").read_text(), name)
