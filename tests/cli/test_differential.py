"""Random jobs must give the reference's bytes however they are computed.

KPERC_RANDOM_JOBS=FIRST:END runs those jobs in place of the usual few, and at larger sizes.
"""

import os
import random
import shlex

import pytest
from random_jobs import AXES, draw_job, words_of

LONG_RUN = os.environ.get("KPERC_RANDOM_JOBS")
JOBS = range(*map(int, (LONG_RUN or "0:60").split(":")))
REFERENCE = {"--backend": "reference", "--threads": 1}


def run(program, command, job, **environment):
    """The command line, and its table, samples and avalanches."""
    samples = program.folder / "samples.csv"
    words = [command, "--quiet", *words_of(job), "--samples", samples.name]
    line = shlex.join([*(f"{k}={v}" for k, v in environment.items()), *program.command(*words)])
    done = program(*words, env=environment, status=None)
    assert done.returncode == 0, f"{line}\n{done.stderr}"
    avalanches = [path.read_bytes() for path in program.folder.glob("avalanches.csv")]
    return line, (done.stdout, samples.read_bytes(), avalanches)


def assert_same(expected, found):
    if found[1] != expected[1]:
        pytest.fail(f"these differ:\n{expected[0]}\n{found[0]}", pytrace=False)


@pytest.mark.parametrize("number", JOBS)
def test_cpu_gives_the_reference(kperc, number):
    rng = random.Random(f"cpu/{number}")
    command, job = draw_job(rng, kperc.folder, 40_000, 6_000_000 if LONG_RUN else 600_000)
    expected = run(kperc, command, job | REFERENCE)
    cpu = job | {"--backend": "cpu", "--threads": 1}
    assert_same(expected, run(kperc, command, cpu))
    assert_same(expected, run(kperc, command, cpu | {"--threads": 2}))

    kernel = rng.choice(["frontier", "counter", "scan", "sweep"])
    other = cpu | {"--kernel": kernel, "--threads": rng.randint(1, 2)}
    vectors = rng.choice(["avx2", "sse4", "baseline"])
    assert_same(expected, run(kperc, command, other, KPERC_VECTORS=vectors))

    if command == "simulate":
        row = 0
        for axis in filter(job.get, AXES):
            index = rng.randrange(len(job[axis]))
            row, cpu[axis] = row * len(job[axis]) + index, job[axis][index]
        line, (alone, *_) = run(kperc, command, cpu)
        whole = expected[1][0].splitlines()
        assert alone.splitlines()[1:] == [whole[row + 1]], f"row {row} of\n{expected[0]}\n{line}"


@pytest.mark.parametrize("number", JOBS[::5])
def test_cuda_gives_the_reference(kperc, kperc_ptx, number):
    rng = random.Random(f"cuda/{number}")
    command, job = draw_job(rng, kperc.folder, 130, 40_000 if LONG_RUN else 10_000)
    kernel = rng.choice(["frontier", "frontier", "counter", "scan"])
    cuda = job | {"--backend": "cuda", "--kernel": kernel, "--verify": 0}
    assert_same(run(kperc, command, job | REFERENCE), run(kperc_ptx, command, cuda))
