"""The program on the CUDA backend, whose kernels and driver run on the PTX interpreter."""

import re

import pytest
from runs import result_of, rows_of

GRAPH = "--model er -N 60"
POINT = f"simulate {GRAPH} -c 6 -K 3 -p 0.7 -q 0.1"
KERNELS = ["frontier", "counter", "scan"]
GRIDS = {
    "point": "-c 6 -K 3 -p 0.7 -q 0.1 -R 70",
    "along p": "-c 6 -K 2,3 -p 0:1:0.125 -q 0.05 -R 33",
    "along q": "-c 6 -K 3 -p 0.5 -q 0:1:0.1 -R 5 --second",
    "along c": "-c 1:8:0.5 -K 2 -p 0.8 -q 0.1 -R 3 --instances 2",
    "schemes": "-c 5 -K 3 -p 0.7 -q 0:0.3:0.1 -R 9 --scheme random,degree,coreness",
    "exact": "-c 6 -K 3 -p 0.5,0.7,1 -q 0,0.1 -R 7 --sampling exact --second",
}


def executor(**settings):
    """The environment that sets up the simulated GPU, with the race detector on."""
    settings = {"races": 1, "summary": 1, **settings}
    return {f"PTXRUN_{name.upper()}": str(value) for name, value in settings.items()}


def counted(name, notes):
    return int(re.search(rf"{name}=(\d+)", notes)[1])


@pytest.mark.parametrize("grid", GRIDS)
def test_every_kernel_writes_the_samples_of_the_other_backends(kperc, kperc_ptx, grid):
    job = f"simulate {GRAPH} {GRIDS[grid]}"
    expected = result_of(kperc, f"{job} --backend reference")
    assert result_of(kperc, f"{job} --backend cpu") == expected
    for schedule, kernel in enumerate(KERNELS):
        on_cuda = f"{job} --backend cuda --kernel {kernel}"
        assert result_of(kperc_ptx, on_cuda, env=executor(seed=schedule)) == expected


@pytest.mark.parametrize("nodes", ["--scheme ranked:nodes.txt -q 0,0.05", "--reinforced nodes.txt"])
def test_nodes_named_in_a_file(kperc, kperc_ptx, tmp_path, nodes):
    (tmp_path / "nodes.txt").write_text("7\n41\n3\n")
    job = f"simulate {GRAPH} -c 5 -K 3 -p 0.6,0.8 -R 20 {nodes}"
    found = result_of(kperc_ptx, f"{job} --backend cuda", env=executor())
    assert found == result_of(kperc, f"{job} --backend reference")


def test_a_memory_limit_means_more_batches_and_the_same_samples(kperc, kperc_ptx, tmp_path):
    job = f"{POINT} -R 256"
    expected = result_of(kperc, f"{job} --backend reference")
    launches = []
    for limit in ["1G", "16K"]:
        limited = f"{job} --backend cuda --max-memory {limit} --samples result.csv"
        result = kperc_ptx(limited, env=executor())
        assert (result.stdout, (tmp_path / "result.csv").read_bytes()) == expected
        launches.append(counted("launches", result.stderr))
    assert launches[0] < launches[1]


def test_a_failed_allocation_retries_with_a_smaller_batch(kperc, kperc_ptx):
    job = f"{POINT} -R 256"
    result = kperc_ptx(f"{job} --backend cuda", env=executor(max_allocation=12000))
    assert counted("failed_allocations", result.stderr) > 0
    assert result.stdout == kperc(f"{job} --backend cpu").stdout


@pytest.mark.parametrize(
    ("options", "settings", "status", "cause"),
    [
        ("", {"driver": 0}, 1, "no NVIDIA driver is installed"),
        ("", {"driver": 11040}, 1, "driver is too old"),
        ("", {"devices": 0}, 1, "finds no GPU"),
        ("", {"bytes": 3000}, 1, "that much is not free"),
        ("--max-memory 3K", {}, 1, "the memory limit is"),
        ("--device 2", {"devices": 2}, 1, "there is no GPU 2"),
        ("--kernel quick", {}, 2, "frontier, counter, scan"),
    ],
)
def test_cuda_names_the_cause_and_never_falls_back(kperc_ptx, options, settings, status, cause):
    job = f"{POINT} --backend cuda {options}"
    assert cause in kperc_ptx.error(job, status=status, env=executor(**settings))


def test_a_failed_launch_leaves_the_checkpoint_intact(kperc, kperc_ptx, tmp_path):
    saved = f"{POINT} --backend cuda --checkpoint run.ckpt"
    table, samples = result_of(kperc_ptx, f"{saved} -R 32")
    last = counted("launches", kperc_ptx(f"{POINT} -R 64", env=executor()).stderr)
    # One while the graph is built, and one in the last stage of a batch.
    for launch in [1, last]:
        longer = f"{saved} -R 96 --samples result.csv"
        message = kperc_ptx.error(longer, status=1, env=executor(fail_launch=launch))
        assert "the GPU failed: launch failure" in message
        assert (tmp_path / "result.csv").read_bytes() == samples
        kept = kperc_ptx(f"{saved} -R 32 --samples result.csv")
        assert "already complete" in kept.stderr
        assert kept.stdout == table
    resumed = result_of(kperc_ptx, f"{saved} -R 96")
    assert resumed == result_of(kperc, f"{POINT} -R 96 --backend reference")


@pytest.mark.parametrize(
    "job",
    [
        f"compare {GRAPH} -c 6 -K 3 -p 0.6,0.9 -q 0.1 -R 20",
        f"gain --simulate --curve {GRAPH} -c 6 -K 3 -p 0.5 --alpha 1 -w 0.3 -q 0:0.4:0.1 -R 8",
        f"{POINT} -R 4000 --target-se 0.02",
    ],
    ids=["compare", "gain", "target"],
)
def test_other_commands_print_the_same(kperc, kperc_ptx, job):
    found = kperc_ptx(f"{job} --backend cuda", env=executor()).stdout
    assert found == kperc(f"{job} --backend cpu").stdout


def test_core_shows_the_realization_that_cuda_counted(kperc_ptx):
    sample = rows_of(result_of(kperc_ptx, f"{POINT} -R 40 --backend cuda")[1].decode())[37]
    nodes = kperc_ptx.rows(POINT.replace("simulate", "core"), "--realization", 37)
    for count in ["core", "giant"]:
        assert sum(int(node[f"in_{count}"]) for node in nodes) == int(sample[count]) > 0


def test_bench_verifies_a_kernel_and_times_its_stages(kperc_ptx):
    job = f"bench {GRAPH} -c 6 -K 3 -p 0.7 -q 0.1 -R 32 --repeats 1 --backend cuda --kernel counter"
    (row,) = kperc_ptx.rows(job)
    assert "ptxrun" in row["hardware"]
    stages = [name for name in row if name.startswith(("sample", "prune", "label", "count"))]
    assert len(stages) == 4
    for column in [*stages, "verified", "rounds"]:
        assert float(row[column]) > 0
