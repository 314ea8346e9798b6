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
    "whole curves": "-c 6 -K 2,3 -p 0:1:0.05 -q 0.05 -R 12 --instances 3",
    "exact": "-c 6 -K 3 -p 0.5,0.7,1 -q 0,0.1 -R 7 --sampling exact --second",
}


def gpu(**settings):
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
        assert result_of(kperc_ptx, on_cuda, env=gpu(seed=schedule)) == expected


@pytest.mark.parametrize("nodes", ["--scheme ranked:nodes.txt -q 0,0.05", "--reinforced nodes.txt"])
def test_nodes_named_in_a_file(kperc, kperc_ptx, tmp_path, nodes):
    (tmp_path / "nodes.txt").write_text("7\n41\n3\n")
    job = f"simulate {GRAPH} -c 5 -K 3 -p 0.6,0.8 -R 20 {nodes}"
    found = result_of(kperc_ptx, f"{job} --backend cuda", env=gpu())
    assert found == result_of(kperc, f"{job} --backend reference")


def test_a_memory_limit_means_more_batches_and_the_same_samples(kperc, kperc_ptx, tmp_path):
    job = f"{POINT} -R 256"
    expected = result_of(kperc, f"{job} --backend reference")
    launches = []
    for limit in ["1G", "16K"]:
        limited = f"{job} --backend cuda --max-memory {limit} --samples result.csv"
        result = kperc_ptx(limited, env=gpu())
        assert (result.stdout, (tmp_path / "result.csv").read_bytes()) == expected
        launches.append(counted("launches", result.stderr))
    assert launches[0] < launches[1]


def test_a_failed_allocation_retries_with_a_smaller_batch(kperc, kperc_ptx):
    job = f"{POINT} -R 256"
    result = kperc_ptx(f"{job} --backend cuda", env=gpu(max_allocation=12000))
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
        ("--device 0,2", {"devices": 2}, 1, "there is no GPU 2"),
        ("--device 1,1", {"devices": 2}, 2, "names GPU 1 twice"),
        ("--device some", {}, 2, "--device"),
        ("--kernel quick", {}, 2, "frontier, counter, scan"),
    ],
)
def test_cuda_names_the_cause_and_never_falls_back(kperc_ptx, options, settings, status, cause):
    job = f"{POINT} --backend cuda {options}"
    assert cause in kperc_ptx.error(job, status=status, env=gpu(**settings))


def test_a_failed_launch_leaves_the_checkpoint_intact(kperc, kperc_ptx, tmp_path):
    saved = f"{POINT} --backend cuda --checkpoint run.ckpt"
    table, samples = result_of(kperc_ptx, f"{saved} -R 32")
    last = counted("launches", kperc_ptx(f"{POINT} -R 64 --backend cuda", env=gpu()).stderr)
    # One while the graph is built, and one in the last stage of a batch.
    for launch in [1, last]:
        longer = f"{saved} -R 96 --samples result.csv"
        message = kperc_ptx.error(longer, status=1, env=gpu(fail_launch=launch))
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
    found = kperc_ptx(f"{job} --backend cuda", env=gpu()).stdout
    assert found == kperc(f"{job} --backend cpu").stdout


def test_core_shows_the_realization_that_cuda_counted(kperc_ptx):
    sample = rows_of(result_of(kperc_ptx, f"{POINT} -R 40 --backend cuda")[1].decode())[37]
    nodes = kperc_ptx.rows(POINT.replace("simulate", "core"), "--realization", 37)
    for count in ["core", "giant"]:
        assert sum(int(node[f"in_{count}"]) for node in nodes) == int(sample[count]) > 0


def test_bench_verifies_a_kernel_and_times_its_stages(kperc_ptx):
    job = f"bench {GRAPH} -c 6 -K 3 -p 0.7 -q 0.1 -R 32 --repeats 1 --backend cuda --kernel counter"
    row, cpu = kperc_ptx.rows(job)
    assert (cpu["backend"], cpu["share_of_peak"]) == ("cpu", "")
    assert float(row["share_of_peak"]) == pytest.approx(float(row["bandwidth"]) / 64e9)
    assert "ptxrun" in row["hardware"]
    stages = [name for name in row if name.startswith(("sample", "prune", "label", "count"))]
    assert len(stages) == 4
    for column in [*stages, "verified", "rounds", "bandwidth"]:
        assert float(row[column]) > 0


@pytest.mark.parametrize(("devices", "used"), [("all", 3), ("2,0", 2), ("1", 1)])
@pytest.mark.parametrize("ensemble", ["-R 700", "-R 1 --instances 90"])
def test_several_gpus_share_a_run(kperc, kperc_ptx, tmp_path, devices, used, ensemble):
    job = f"simulate --model er -N 300 -c 6 -K 3 -p 0.5,0.7 -q 0.1 {ensemble}"
    result = kperc_ptx(f"{job} --device {devices} --samples result.csv", env=gpu(devices=3))
    found = (result.stdout, (tmp_path / "result.csv").read_bytes())
    assert found == result_of(kperc, f"{job} --backend cpu")
    assert counted("devices", result.stderr) == used


def test_auto_leaves_a_small_job_on_the_cpu(kperc_ptx):
    notes = kperc_ptx(f"{POINT} -R 64", env=gpu()).stderr
    assert "backend cpu" in notes
    assert "ends sooner than a GPU would start" in notes
    assert counted("allocations", notes) == 0
    large = kperc_ptx(f"{POINT} -R 1e12 --target-se 0.02", env=gpu()).stderr
    assert "because a GPU is usable" in large


@pytest.mark.parametrize(
    "job",
    [
        "--model rr -N 20000 --degree 4 -R 1 --instances 300 --threads 2",
        "--model er -N 60 -c 6 --attack adaptive-degree -R 1e12 --target-se 0.02",
    ],
)
def test_auto_leaves_the_hosts_own_work_on_the_cpu(kperc_ptx, job):
    notes = kperc_ptx(f"simulate {job} -K 2 -p 0.9", env=gpu()).stderr
    assert re.search("backend cpu .*a GPU would mostly wait", notes)


def test_auto_uses_the_cpu_just_when_the_graph_does_not_fit(kperc, kperc_ptx):
    job = f"{POINT} -R 1e12 --target-se 0.05"
    expected = kperc(job).stdout
    for memory in (2000, 5000, 9000, 60000):
        result = kperc_ptx(job, env=gpu(bytes=memory, races=0))
        assert result.stdout == expected
        fits = (
            kperc_ptx(f"{job} --backend cuda", env=gpu(bytes=memory), status=None).returncode == 0
        )
        assert bool(re.search("backend cpu .*GPU memory", result.stderr)) != fits
        assert fits == (memory > 5000) or 2000 < memory < 60000


@pytest.mark.parametrize(("nodes", "checked"), [(60, 8), (70000, 1)])
def test_the_default_check_shrinks_with_the_graph_but_stays(kperc_ptx, nodes, checked):
    job = f"simulate --model er -N {nodes} -c 1 -K 0 -p 0.1 -R 8 --backend cuda"
    assert f"verified {checked} realizations" in kperc_ptx(job).stderr


@pytest.mark.parametrize("model", ["er -c 4", "static --gamma 2.5 -c 4", "rr --degree 4"])
def test_fresh_graphs_share_their_launches(kperc, kperc_ptx, tmp_path, model):
    job = f"simulate --model {model} -N 100 -K 2 -p 0.7 -q 0.1 -R 1 --instances 256"
    result = kperc_ptx(f"{job} --backend cuda --samples result.csv", env=gpu())
    found = (result.stdout, (tmp_path / "result.csv").read_bytes())
    assert found == result_of(kperc, f"{job} --backend reference")
    assert counted("launches", result.stderr) <= 64
    assert (counted("bus_bytes", result.stderr) < 256 * 200 * 8) == ("rr" not in model)


@pytest.mark.parametrize("machine", [{}, {"wild": 1, "seed": 5, "sms": 3}], ids=["even", "wild"])
def test_a_real_network_gives_the_references_bytes(kperc, kperc_ptx, networks, machine):
    job = f"simulate --graph {networks / 'ppi.edges'} -K 4 -p 0.3,0.7 -q 0.1 -R 64"
    found = kperc_ptx(f"{job} --backend cuda --verify 0", env=gpu(**machine)).stdout
    assert found == kperc(f"{job} --backend reference").stdout
