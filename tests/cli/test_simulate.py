import itertools
import math
import os
import statistics

import pytest
from runs import SHORT_JOB, result_of, rows_of

GRID = "simulate --model er -N 200 -c 3,6 -K 2,3 -p 0.9,0.5,0.7 -q 0,0.1 -R 70"


def test_rows_keep_the_order_given(kperc):
    output = kperc(GRID).stdout
    assert output.startswith("K,p,q,c,nodes,realizations,n,n_sd,n_se,ng,ng_sd,ng_se\n")
    found = [tuple(float(row[name]) for name in "Kpqc") for row in rows_of(output)]
    assert found == list(itertools.product([2, 3], [0.9, 0.5, 0.7], [0, 0.1], [3, 6]))


@pytest.mark.parametrize(
    "extra", ["", "--second --sampling exact", "--instances 6 --scheme degree,coreness,random"]
)
def test_how_to_compute_changes_nothing(kperc, extra):
    job = f"{GRID} {extra}"
    expected = result_of(kperc, f"{job} --backend reference")
    for how in ["--threads 1", "--threads 3", "--max-memory 1M", "--verify 3"]:
        assert result_of(kperc, f"{job} --backend cpu {how}") == expected
    for vectors in ["avx2", "baseline"]:
        assert result_of(kperc, f"{job} --backend cpu", env={"KPERC_VECTORS": vectors}) == expected


def test_a_point_is_the_same_alone_and_in_a_grid(kperc):
    grid = result_of(kperc, GRID)
    alone = result_of(kperc, "simulate --model er -N 200 -c 3 -K 2 -p 0.7 -q 0.1 -R 70")
    for part, whole in zip(alone, grid, strict=True):
        header, *lines = part.splitlines(keepends=True)
        assert lines
        assert header[:0].join(lines) in whole


@pytest.mark.parametrize("instances", [1, 3])
def test_statistics_are_those_of_the_samples(kperc, instances):
    table, samples = result_of(kperc, f"{SHORT_JOB} -R 50 --second --instances {instances}")
    assert samples.startswith(b"K,p,q,c,instance,realization,core,giant,second\n")
    for row in rows_of(table):
        mine = [s for s in rows_of(samples.decode()) if (s["K"], s["p"]) == (row["K"], row["p"])]
        numbers = [(int(s["instance"]), int(s["realization"])) for s in mine]
        assert numbers == list(itertools.product(range(instances), range(50)))
        assert int(row["realizations"]) == len(mine)
        for column, count in [("n", "core"), ("ng", "giant"), ("ng2", "second")]:
            values = [int(s[count]) / 300 for s in mine]
            means = [statistics.fmean(values[i : i + 50]) for i in range(0, len(values), 50)]
            units = values if instances == 1 else means
            assert float(row[column]) == pytest.approx(statistics.fmean(values), rel=1e-12)
            error = statistics.stdev(units) / math.sqrt(len(units))
            assert float(row[f"{column}_se"]) == pytest.approx(error, rel=1e-9)
            if column != "ng2":
                assert float(row[f"{column}_sd"]) == pytest.approx(statistics.stdev(values))


def test_one_realization_has_no_spread(kperc):
    row = kperc.rows(f"{SHORT_JOB} -R 1")[0]
    assert float(row["n"]) > 0
    assert row["n_sd"] == row["ng_se"] == ""


def test_protein_network_agrees_with_the_plain_loop(kperc, networks, fixtures):
    job = "simulate -K 4,5,6 -q 0,0.1 -p 0.2,0.4,0.7 -R 4096 --graph"
    rows = kperc.rows(job, networks / "ppi.edges")
    found = {tuple(float(row[name]) for name in "Kqp"): row for row in rows}
    # Each is of 10,000 realizations of bench/plain_loop.cpp.
    expected = rows_of((fixtures / "theory" / "ppi_simulation.csv").read_text())
    assert len(expected) == len(rows)
    for plain in expected:
        row = found[tuple(float(plain[name]) for name in "Kqp")]
        n, ng, error = (float(plain[name]) for name in ["n", "ng", "ng_se"])
        allowed = 4 * math.hypot(error, float(row["ng_se"]))
        assert float(row["ng"]) == pytest.approx(ng, abs=allowed)
        allowed = 4 * float(row["n_se"]) * math.sqrt(1 + 4096 / 10000)
        assert float(row["n"]) == pytest.approx(n, abs=allowed)


@pytest.mark.parametrize(
    ("option", "values", "column"),
    [("-N", ["150", "80"], "nodes"), ("--scheme", ["degree", "random", "coreness"], "scheme")],
)
def test_a_list_gives_each_value_its_own_result(kperc, option, values, column):
    job = "simulate --model er -c 4,6 -K 3 -p 0.7 -q 0.1 -R 40 --instances 2"
    job += " -N 100" if option != "-N" else ""
    table, samples = result_of(kperc, f"{job} {option} {','.join(values)}")
    assert rows_of(table) == [row for v in values for row in kperc.rows(f"{job} {option} {v}")]
    assert [row[column] for row in rows_of(samples.decode())[::160]] == values


def test_a_fixed_set_is_a_ranking_cut_at_its_length(kperc, tmp_path):
    (tmp_path / "nodes.txt").write_text("5\n17\n3\n40\n")
    job = "simulate --model er -N 100 -c 4 -K 3 -p 0.3 -R 40"
    [fixed] = kperc.rows(f"{job} --reinforced nodes.txt")
    [ranked] = kperc.rows(f"{job} --scheme ranked:nodes.txt -q 0.04")
    assert ranked.pop("scheme") == "ranked:nodes.txt"
    assert fixed == ranked
    assert float(fixed["n"]) >= 0.04


def test_exact_sampling_has_exact_counts(kperc):
    rows = kperc.rows("simulate --model er -N 100 -c 4 -K 0 -p 0,0.3 -q 0,0.25 --sampling exact")
    assert [(row["n"], row["n_sd"]) for row in rows[1:3]] == [("0.25", "0"), ("0.3", "0")]


def test_target_says_which_points_missed_it(kperc):
    result = kperc("simulate --model er -N 300 -c 6 -K 3 -p 0.6,1 -R 600 --target-se 1e-4")
    assert [row["realizations"] for row in rows_of(result.stdout)] == ["600", "256"]
    assert "1 of 2 points reached -R 600" in result.stderr


def test_auto_says_why_and_cuda_never_falls_back(kperc):
    hidden = {"CUDA_VISIBLE_DEVICES": ""}
    # A small job would not ask for a GPU.
    notes = kperc(f"{SHORT_JOB} -R 1e12 --target-se 0.02", env=hidden).stderr
    refusal = kperc.error(f"{SHORT_JOB} --backend cuda", status=1, env=hidden)
    assert "backend cpu" in notes
    assert "because " + refusal.removeprefix("kperc: ").strip() in notes


def test_cuda_verifies_by_default(kperc_ptx):
    job = "simulate --model er -N 40 -c 5 -K 3 -p 0.8 -R 40 --backend cuda"
    notes = kperc_ptx(job).stderr
    assert "backend cuda" in notes
    assert "verified 8 realizations" in notes
    assert "verified" not in kperc_ptx(f"{job} --verify 0").stderr


@pytest.mark.parametrize("sampling", ["bernoulli", "exact"])
def test_schemes_and_second_are_the_same_on_cuda(kperc, kperc_ptx, sampling):
    job = "simulate --model er -N 40 -c 3,5 -K 3 -p 0.8 -q 0.1 -R 33 --second"
    job += f" --scheme random,degree,coreness --sampling {sampling}"
    expected = result_of(kperc, f"{job} --backend reference")
    assert result_of(kperc_ptx, f"{job} --backend cuda") == expected


def test_the_second_component_peaks_at_a_continuous_transition(kperc):
    # At K = 1 the giant is that of the graph itself, which appears at c = 1.
    rows = kperc.rows("simulate --model er -N 5000 -c 0.4:2:0.1 -K 1 -R 1 --instances 40 --second")
    assert 1 <= float(max(rows, key=lambda row: float(row["ng2"]))["c"]) <= 1.2


def test_memory_does_not_grow_with_realizations(kperc):
    def peak_kib(realizations):
        job = "simulate --model er -N 4 -c 1 -K 1 -p 0.5,0.8 --samples /dev/null -o out.csv"
        with kperc.start(f"{job} --backend cpu --threads 1 -R {realizations}") as process:
            _, status, usage = os.wait4(process.pid, 0)
        assert status == 0
        return usage.ru_maxrss

    # The samples of the longer run take 64 MB.
    assert peak_kib(4_000_000) < peak_kib(500_000) + 16_000


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("-R 0", 2, "-R"),
        ("-R 1e15 --instances 100", 2, "too many"),
        ("--target-se 0", 2, "--target-se"),
        ("--backend gpu", 2, "gpu"),
        ("--backend cpu --kernel nonesuch", 2, "nonesuch"),
        ("--shard 0/2", 2, "needs --checkpoint"),
        ("--shard 2/2 --checkpoint a", 2, "I/N"),
        ("--shard 0/2 --checkpoint a --seed random", 2, "every shard"),
        ("--checkpoint a --samples a.journal", 2, "journal of --checkpoint would both"),
        ("--checkpoint /dev/null", 2, "regular file"),
        ("--checkpoint nowhere/a", 1, "nowhere/a"),
        ("--samples nowhere/a", 1, "nowhere/a"),
        ("--checkpoint a -o a.journal", 2, "journal of --checkpoint would both"),
        ("--checkpoint a -o .a.lock", 2, "lock of --checkpoint would both"),
        ("-N 1e7 --max-memory 10M", 1, "--max-memory allows"),
        ("--instances 4e9 -q 0:1:0.01", 1, "memory"),
    ],
)
def test_refusals_name_the_cause(kperc, tmp_path, options, status, cause):
    size = "" if "-N" in options else "-N 50"
    assert cause in kperc.error(f"simulate --model er -c 4 -K 3 {size} {options}", status=status)
    assert not list(tmp_path.iterdir())
