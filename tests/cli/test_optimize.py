import json
import math
import os
import pty
import re
import shutil
import signal
import subprocess

import pytest

SMALL = "--model static --gamma 2.8 -c 3 -N 120 -K 3 -p 0.7"
TINY = "optimize --model er -c 3 -N 16 -K 2 -p 0.7 --budget 1 -R 32"


def test_the_same_labels_on_every_backend_and_thread_count(kperc):
    ways = ["--backend reference", "--backend cpu --threads 1", "--backend cpu --threads 3"]
    outputs = {kperc(f"optimize {SMALL} --budget 4 -R 33 {way}").stdout for way in ways}
    assert len(outputs) == 1
    assert len(set(outputs.pop().split())) == 4


def test_the_same_labels_on_cuda(kperc, kperc_ptx):
    assert kperc_ptx(f"{TINY} --backend cuda").stdout == kperc(f"{TINY} --backend cpu").stdout


@pytest.mark.parametrize("sampling", ["bernoulli", "exact"])
def test_simulate_repeats_the_reported_means(kperc, tmp_path, sampling):
    options = f"{SMALL} -R 64 --sampling {sampling}"
    result = json.loads(kperc(f"optimize {options} --budget 0.025 --format json").stdout)
    (tmp_path / "chosen.txt").write_text("".join(f"{row['node']}\n" for row in result["rows"]))
    schemes = "ranked:chosen.txt,degree,coreness,random"
    rows = kperc.rows(f"simulate {options} -q 0.025 --scheme {schemes}")
    for name, row in zip(["optimized", "degree", "coreness", "random"], rows, strict=True):
        if (name, sampling) == ("random", "bernoulli"):
            continue  # There, simulate reinforces the budget only on average.
        assert result["metadata"][f"ng_{name}"] == pytest.approx(float(row["ng"]))
        assert result["metadata"][f"ng_{name}_se"] == pytest.approx(float(row["ng_se"]))


def test_the_first_labels_serve_a_smaller_budget(kperc):
    point = "--model static --gamma 2.5 -c 6 -N 300 -K 4 -p 0.7"
    for seed in range(3):
        kperc(f"optimize {point} --seed {seed} --budget 20 -R 64 -o chosen.txt")
        job = f"simulate {point} --seed {seed} -q 0.0033 --scheme ranked:chosen.txt,degree"
        chosen, hub = kperc.rows(job)
        assert float(chosen["ng"]) > float(hub["ng"]) - 3 * float(hub["ng_se"])


def test_awkward_labels_read_back(kperc, tmp_path):
    (tmp_path / "path.csv").write_text('source,target\n"Ash, Jo",m\nm,n\nn,New York\n')
    kperc("optimize --graph path.csv -K 2 --budget 2 -o chosen.txt")
    (row,) = kperc.rows("simulate --graph path.csv -K 2 --reinforced chosen.txt -R 1")
    assert float(row["ng"]) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-K 3", "needs --budget"),
        ("-K 3 --budget 0", "--budget must be"),
        ("-K 3 --budget 2.5", "--budget must be"),
        ("-K 3 --budget 51", "more than the graph's 50 nodes"),
        ("-K 3 --budget 0.001", "rounds to none"),
        ("-K 3 --budget 2,0", "--budget must be"),
        ("-K 3 --budget 2 --time-limit 0", "--time-limit must be"),
        ("-K 3,4 --budget 2", "one value of -K"),
    ],
)
def test_refusals_name_their_cause(kperc, options, cause):
    assert cause in kperc.error(f"optimize --model er -c 3 -N 50 {options}")


@pytest.mark.parametrize(
    ("network", "k"), [("ppi.edges", 5), ("newman_power.gml", 3), ("snap_ca-GrQc.txt", 5)]
)
def test_it_beats_every_scheme_on_real_networks(kperc, networks, network, k):
    # A small -R shortens the search too, so this asks more than the default does.
    point = f"-K {k} -p 0.7 --graph"
    kperc(f"optimize -R 32 --budget 0.02 -o chosen.txt {point}", networks / network)
    schemes = "ranked:chosen.txt,random,degree,coreness"
    chosen, *others = kperc.rows(f"simulate -q 0.02 --scheme {schemes} {point}", networks / network)
    assert len(others) == 3
    for other in others:
        error = math.hypot(float(chosen["ng_se"]), float(other["ng_se"]))
        assert float(chosen["ng"]) - float(other["ng"]) > 3 * error


@pytest.mark.parametrize(
    ("network", "k", "budget", "least"),
    [("snap_ca-GrQc.txt", 5, 250, 1595), ("newman_power.gml", 3, 50, 430)],
)
def test_without_failure_it_reaches_the_integer_program(kperc, networks, network, k, budget, least):
    kperc(f"optimize -K {k} --budget {budget} -R 1 -o chosen.txt --graph", networks / network)
    (row,) = kperc.rows(f"simulate -K {k} --reinforced chosen.txt -R 1 --graph", networks / network)
    assert float(row["ng"]) * int(row["nodes"]) >= least


def test_it_carries_the_core_over_a_jump(kperc):
    point = "--model er -c 3.15 -N 1500 -K 3"
    result = json.loads(kperc(f"optimize {point} --budget 1% -R 1 --format json").stdout)
    assert result["metadata"]["ng_degree"] < 0.02
    assert result["metadata"]["ng_optimized"] > 0.2


def test_chance_reinforces_exactly_the_budget_and_meets_the_same_failures(kperc):
    # In a complete graph all sets of one size are alike, and with K = 0 nothing is pruned.
    complete = "optimize --model rr --degree 11 -N 12 -K 0 --budget 3 --format json"
    alone = json.loads(kperc(f"{complete} -p 0").stdout)["metadata"]
    assert (alone["ng_random"], alone["ng_random_se"]) == (0.25, 0)
    half = json.loads(kperc(f"{complete} -p 0.5 -R 256").stdout)["metadata"]
    assert half["ng_random"] == pytest.approx(0.625, abs=4 * half["ng_random_se"])
    # Nine nodes that fail one by one spread by 1.5; an exact number of failures would by 0.8.
    assert half["ng_random_se"] * 16 * 12 == pytest.approx(1.5, rel=0.15)


def test_each_budget_gets_its_own_set(kperc, tmp_path):
    rows = kperc.rows(f"optimize {SMALL} --budget 6,2.5% -R 64")
    assert list(rows[0]) == ["node", "budget", "ng", "ng_se"]
    assert [row["budget"] for row in rows] == ["3"] * 3 + ["6"] * 6
    for chosen in rows[:3], rows[3:]:
        (tmp_path / "set.txt").write_text("".join(f"{row['node']}\n" for row in chosen))
        (check,) = kperc.rows(f"simulate {SMALL} --reinforced set.txt -R 64")
        assert float(chosen[0]["ng"]) == pytest.approx(float(check["ng"]))


@pytest.mark.skipif(not shutil.which("gnuplot"), reason="needs gnuplot")
@pytest.mark.parametrize("budgets", ["6", "2:6:2"])
def test_the_plot_has_a_curve_for_each_scheme(kperc, tmp_path, budgets):
    kperc(f"optimize {SMALL} --budget {budgets} -R 32 --plot budget.svg")
    picture = (tmp_path / "budget.svg").read_text()
    assert all(name in picture for name in ["optimized", "degree", "random", "no reinforcement"])


def test_a_time_limit_ends_an_endless_run_and_says_so(kperc):
    run = kperc(f"optimize {SMALL} --budget 5 -R 1e12 --time-limit 0.3")
    assert len(set(run.stdout.split())) == 5
    assert "not repeatable" in run.stderr


@pytest.mark.parametrize("p", [0.7, 1])
def test_progress_shows_the_best_and_an_interrupt_keeps_it(tmp_path, p):
    point = f"--model er -c 4 -N 3000 -K 3 -p {p} --budget 30 -R 1e9 -o chosen.txt"
    screen, terminal = pty.openpty()
    command = [os.environ["KPERC"], "optimize", *point.split()]
    with subprocess.Popen(command, cwd=tmp_path, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"left  best n_g 0\.\d+", shown):
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    os.close(screen)
    mark, *labels = (tmp_path / "chosen.txt").read_text().splitlines()
    assert mark.startswith("# partial")
    assert len(set(labels)) == 30


@pytest.mark.parametrize("attack", ["degree", "adaptive-degree", "ranked:order.txt"])
def test_a_set_for_an_attack_beats_one_for_random_failure(kperc, tmp_path, attack):
    (tmp_path / "order.txt").write_text("".join(f"{node}\n" for node in range(0, 300, 2)))
    point = "--model er -c 5 -N 300 -K 3 -p 0.8 -R 128"
    kperc(f"optimize {point} --budget 10 -o blind.txt")
    kperc(f"optimize {point} --budget 10 --attack {attack} -o aware.txt")
    schemes = "ranked:aware.txt,ranked:blind.txt"
    aware, blind = kperc.rows(f"simulate {point} --attack {attack} -q 0.0333 --scheme {schemes}")
    assert float(aware["ng"]) > float(blind["ng"]) + 3 * float(blind["ng_se"])


def test_the_objective_is_the_giant_or_the_whole_core(kperc, tmp_path):
    # A clique with a tail of two nodes, and apart from it a triangle with a tail of three.
    clique = [(a, b) for b in range(8) for a in range(b)]
    tails = [(0, 8), (8, 9), (10, 11), (11, 12), (10, 12), (12, 13), (13, 14), (14, 15)]
    (tmp_path / "g.edges").write_text("".join(f"{a} {b}\n" for a, b in clique + tails))
    job = "optimize --graph g.edges -K 2 --budget 1"
    assert kperc(job).stdout == "9\n"
    result = json.loads(kperc(f"{job} --objective core --format json").stdout)
    assert result["rows"] == [{"node": "15"}]
    assert [16 * result["metadata"][key] for key in ("n_optimized", "n_none", "gain")] == [
        14,
        11,
        3,
    ]


@pytest.mark.parametrize("needs", ["", "--share 0.4", "--node-K k.csv"])
def test_the_mean_over_a_list_of_p_counts_under_the_fixed_needs(kperc, tmp_path, needs):
    (tmp_path / "k.csv").write_text("node,K\n" + "".join(f"{v},{v % 5}\n" for v in range(40)))
    point = f"--model er -c 5 -N 150 -K 3 {needs} -p 0.6,0.9 -R 64"
    result = json.loads(kperc(f"optimize {point} --budget 6 --format json").stdout)
    (tmp_path / "set.txt").write_text("".join(f"{row['node']}\n" for row in result["rows"]))
    rows = kperc.rows(f"simulate {point} --scheme ranked:set.txt --budget 0,6")
    means = [sum(float(row["ng"]) for row in rows[first::2]) / 2 for first in (0, 1)]
    reported = result["metadata"]
    assert [reported["ng_none"], reported["ng_optimized"]] == pytest.approx(means)
    assert reported["lead"] > 0
