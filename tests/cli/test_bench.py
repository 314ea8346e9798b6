"""kperc bench and the comparison with peers. Nothing here asserts a speed."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

PEERS = Path(__file__).resolve().parents[2] / "bench" / "peers.py"
STAGES = ["sample_seconds", "prune_seconds", "label_seconds", "count_seconds"]


def test_the_standard_workloads_are_verified_and_profiled(kperc):
    rows = kperc.rows("bench -N 300 -R 64 --backend cpu --repeats 3")
    assert list(dict.fromkeys(row["workload"] for row in rows)) == [
        "easy",
        "jump",
        "no-giant",
        "curve",
    ]
    for row in rows:
        assert (row["backend"], row["nodes"], row["edges"]) == ("cpu", "300", "1500")
        assert float(row["realizations_per_second"]) * float(row["seconds"]) == pytest.approx(64)
        assert float(row["spread"]) >= 0
        assert sum(float(row[stage]) for stage in STAGES) > 0
        assert int(row["links_visited"]) > 0
        assert int(row["peak_bytes"]) > 0
        assert row["verified"] == "16"
        assert row["hardware"]


def test_a_users_graph_and_grid_are_one_workload(kperc, tmp_path):
    (tmp_path / "ring.txt").write_text("a b\nb c\nc a\n")
    (row,) = kperc.rows("bench --graph ring.txt -K 1,2 -p 0.5,0.9 --kernel serial --verify 3")
    assert (row["workload"], row["backend"], row["nodes"]) == ("custom", "reference", "3")
    assert (row["points"], row["verified"], row["rounds"]) == ("4", "12", "")


def test_a_gpu_adds_a_row_for_each_of_its_kernels(kperc_ptx):
    rows = kperc_ptx.rows("bench -N 40 -p 0.5 -R 32 --repeats 1")
    kernels = {row["kernel"] for row in rows if row["backend"] == "cuda"}
    assert kernels >= {"frontier", "counter", "scan"}
    assert {row["backend"] for row in rows} == {"cuda", "cpu", "reference", "plain"}


def test_kernels_get_the_same_work_and_a_speedup(kperc):
    rows = kperc.rows("bench -N 2000 -p 0.3 -q 0.02 --kernel scan,plain-loop,counter --repeats 1")
    scan, counter, plain = rows
    assert [row["kernel"] for row in rows] == ["scan", "counter", "plain-loop"]
    assert scan["realizations"] == counter["realizations"]
    for row in rows:
        speed = float(row["realizations_per_second"]) / float(plain["realizations_per_second"])
        assert (float(row["speedup"]), row["baseline"]) == (pytest.approx(speed), "plain-loop")
        assert int(row["verified"]) > 0


def test_an_earlier_run_gives_ratios(kperc, tmp_path):
    run = "bench -N 100 -p 0.7 -R 32 --repeats 1 --backend cpu --kernel"
    kperc(f"{run} scan -o old.json")
    (old,) = json.loads((tmp_path / "old.json").read_text())["rows"]
    counter, scan = kperc.rows(f"{run} counter,scan --baseline old.json")
    ratio = float(scan["realizations_per_second"]) / old["realizations_per_second"]
    assert (counter["ratio"], float(scan["ratio"])) == ("", pytest.approx(ratio))
    shown = kperc(f"{run} counter,scan --baseline old.json --format table")
    assert "1 of 2 rows have no ratio" in shown.stderr
    heading, columns, *_ = shown.stdout.splitlines()
    assert "baseline = cpu counter" in heading.replace('"', "")
    assert columns.split() == ["kernel", "realizations_per_second", "speedup", "spread", "ratio"]
    assert "would overwrite" in kperc.error(f"{run} scan --baseline old.json -o old.json")
    kperc("info --model er -c 2 -N 9 -o other.json")
    assert "is not what" in kperc.error(f"{run} scan --baseline other.json", status=1)


def test_the_full_run_of_a_gpu_has_whole_commands_and_a_summary(kperc_ptx):
    result = kperc_ptx("bench --backend cuda --full -N 24 -R 2 --repeats 1 --kernel frontier")
    rows = list(csv.DictReader(result.stdout.splitlines()))
    summary = result.stderr.split("```")[1]
    workloads = {row["workload"] for row in rows}
    assert workloads >= {"easy", "small-descents", "attack", "fresh-rr", "checked", "curve-second"}
    assert len(rows) == 2 * len(workloads)
    assert {row["baseline"] for row in rows} == {"cpu frontier"}
    assert all(f"\n{name} " in summary for name in workloads)
    assert "ptxrun" in summary
    assert summary.endswith("All results agree.\n")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--kernel quick", "serial (reference)"),
        ("--kernel scan,quick", "kernel 'quick'"),
        ("--kernel plain-loop --second -N 50", "the plain loop knows only"),
        ("--backend abacus", "unknown backend"),
        ("--repeats 0", "at least 1"),
        ("-R 1e10", "-R must be"),
        ("--model er -c 3,4", "one graph"),
    ],
)
def test_refusals_name_their_cause(kperc, options, cause):
    assert cause in kperc.error(f"bench {options}")


def run_peers(kperc_path, *options):
    command = [sys.executable, PEERS, "--kperc", kperc_path, "--repeats", "1", "-p", "0.8"]
    graph = ["--model", "er", "-c", "3", "-N", "300", "-K", "2"]
    return subprocess.run([*command, *graph, *options], capture_output=True, text=True, check=False)


def test_igraph_agrees_in_the_comparison(kperc_path):
    pytest.importorskip("igraph")
    result = run_peers(kperc_path, "--peers", "igraph")
    assert result.returncode == 0, result.stderr
    rows = csv.DictReader(result.stdout.splitlines())
    assert [row["program"].split()[0] for row in rows] == ["kperc", "igraph"]


def test_a_peer_with_wrong_answers_fails_the_comparison(kperc_path, tmp_path):
    wrong = tmp_path / "wrong"
    wrong.write_text("#!/bin/sh\necho p,n,ng,ng_se,seconds\necho 0.8,0.1,0.1,0.0001,0.001\n")
    wrong.chmod(0o755)
    result = run_peers(kperc_path, "--peers", "plain-loop", "--plain-loop", wrong)
    assert result.returncode == 1
    assert "the plain loop disagrees" in result.stderr
