"""`scaling`, lattices, and errors that allow for rare outcomes."""

import csv
import math
import statistics

import networkx as nx
import pytest
from runs import result_of, rows_of

ER = "scaling --model er -c 10 -K 3"
SMALL = "scaling --model er -c 5 -K 2,3 -q 0,0.1 -N 40,60"


def within(row, column, expected, errors=3, other_error=0):
    error = math.hypot(float(row[f"{column}_se"]), other_error)
    return abs(float(row[column]) - expected) <= errors * error


@pytest.mark.parametrize(
    ("network", "nodes"),
    [("er -c 10", 1000), ("er -c 10", 4000), ("square", 1024), ("square", 4096)],
)
def test_drops_agree_with_an_independent_program(kperc, fixtures, network, nodes):
    with open(fixtures / "theory/jumps.csv") as file:
        (known,) = (row for row in csv.DictReader(file) if int(row["nodes"]) == nodes)
    (row,) = kperc.rows(f"scaling --model {network} -K {known['K']} -N {nodes} --instances 1500")
    for column in ("at", "jump", "duration"):
        assert within(row, column, float(known[column]), 3.5, float(known[f"{column}_se"]))
    assert float(row["width"]) == pytest.approx(float(known["width"]), rel=0.08)


def test_fits_cover_the_known_transitions_of_a_random_graph(kperc):
    result = kperc(f"{ER} -q 0,0.02,0.05 -N 500,2000,8000,32000 --instances 500 --fit")
    hybrid, close, continuous = rows_of(result.stdout)
    assert [row["kind"] for row in (hybrid, close, continuous)] == ["hybrid"] * 2 + ["continuous"]
    assert within(hybrid, "at", 0.3350919) and float(hybrid["at_se"]) < 0.002
    assert within(hybrid, "jump", 0.0896641) and within(hybrid, "inv_nu", 1 / 2)
    assert within(hybrid, "z", 1 / 3) and float(hybrid["z_se"]) < 0.1
    assert within(continuous, "at", 0.1108719) and float(continuous["at_se"]) < 0.01
    assert within(continuous, "inv_nu", 1 / 3) and within(continuous, "beta_over_nu", 1 / 3)
    # Its continuous transition lies only 0.003 below the jump.
    assert within(close, "at", 0.2999063) and within(close, "jump", 0.0671372)
    assert "cannot tell that apart from the jump; next, add sizes near 128000" in result.stderr


def test_the_two_core_is_located_by_its_largest_drop(kperc):
    (row,) = kperc.rows("scaling --model er -c 10 -K 2 -N 250,1000,4000 --instances 400 --fit")
    assert row["kind"] == "continuous" and float(row["at_se"]) < 0.02
    for column, known in {"at": 0.1, "inv_nu": 1 / 3, "beta_over_nu": 2 / 3, "z": 1 / 3}.items():
        assert within(row, column, known)


def test_drifting_exponents_get_wide_errors_and_a_note(kperc):
    result = kperc("scaling --model static --gamma 3.5 -c 10 -K 0 -N 250,1000,4000 -R 400 --fit")
    (row,) = rows_of(result.stdout)
    assert within(row, "inv_nu", 0.2, 2) and within(row, "at", 1 / 18, 2) and row["z"] == ""
    assert "may still drift" in result.stderr


def test_a_core_that_any_loss_destroys_is_named_and_shows_its_sizes(kperc):
    result = kperc("scaling --model square -K 3 -L 8,16,32,64 --instances 100 --fit")
    (row,) = rows_of(result.stdout)
    assert row["kind"] == "unclear" and row["at"] == ""
    assert "drifts towards p = 1" in result.stderr and "add sizes" not in result.stderr
    assert all(word in result.stderr for word in ("width", "1024", "4096"))


def test_several_files_stand_for_the_sizes(kperc):
    for side in (16, 8, 32):
        kperc(f"generate --model square -L {side} -o {side}.edges")
    job = "scaling -K 0 --graph 16.edges --graph 8.edges --graph 32.edges"
    rows = kperc.rows(f"{job} -R 300 --checkpoint run.ckpt")
    lattices = kperc.rows("scaling -K 0 --model square -L 16,8,32 -R 300")
    for row, lattice in zip(rows, lattices, strict=True):
        assert (row["nodes"], row["samples"]) == (lattice["nodes"], "300")
        assert within(row, "at", float(lattice["at"]), 4, float(lattice["at_se"]))
    (fit,) = kperc.rows(f"{job} --instances 300 --checkpoint run.ckpt --fit")
    assert fit["kind"] == "continuous" and within(fit, "at", 0.592746)
    kperc("generate --model triangular -L 32 -o 32.edges")
    assert "graph" in kperc.error(f"{job} -R 300 --checkpoint run.ckpt", status=1)
    assert "each is one size" in kperc.error(f"{job} --graph 8.edges", status=1)
    assert "goes with one --graph" in kperc.error(f"{job} --reinforced 8.edges")


@pytest.mark.parametrize(
    ("options", "at", "inv_nu"),
    [
        ("square -L 16,32,64,128", 0.59274605, 3 / 8),
        ("honeycomb -L 12,24,48,96", 0.69704, 3 / 8),
        ("triangular -L 16,32,64,128", 0.5, 3 / 8),
        ("cubic -L 6,10,16,26", 0.3116077, 0.3804),
        ("square -L 16,32,64,128 --along c", 4 * 0.5, 3 / 8),
        ("cubic -L 6,10,16,26 --along c", 6 * 0.2488118, 0.3804),
    ],
)
def test_fits_cover_site_and_bond_percolation(kperc, options, at, inv_nu):
    (row,) = kperc.rows(f"scaling -K 0 --instances 600 --fit --model {options}")
    assert row["kind"] == "continuous"
    assert within(row, "at", at) and float(row["at_se"]) < 0.015 * at
    assert within(row, "inv_nu", inv_nu)


def test_a_graph_that_never_percolates_is_unclear(kperc):
    (row,) = kperc.rows("scaling --model er -c 2 -K 3 -N 200,800,3200 --instances 50 --fit")
    assert row["kind"] == "unclear"


def test_a_sample_is_a_step_of_simulate(kperc):
    job = "--model er -c 10 -K 3 -N 500 --seed 9"
    kperc(f"scaling {job} --instances 1 --samples drops.csv")
    (sample,) = rows_of((kperc.folder / "drops.csv").read_text())
    at = float(sample["at"])
    below, above = kperc.rows(f"simulate {job} -R 1 -p {at - 1e-9},{at + 1e-9}")
    assert float(above["ng"]) - float(below["ng"]) == pytest.approx(float(sample["jump"]))


def test_samples_and_sizes_are_independent_and_add_up(kperc):
    rows = kperc.rows(f"{ER} -N 100,100 -R 30 --samples all.csv --avalanches drops.csv")
    assert [row["samples"] for row in rows] == ["30", "30"]
    assert rows[0]["at"] != rows[1]["at"]
    samples = rows_of((kperc.folder / "all.csv").read_text())
    assert len({row["instance"] for row in samples}) == 60
    assert statistics.stdev(float(row["at"]) for row in samples[:30]) == pytest.approx(
        float(rows[0]["width"])
    )
    kperc("scaling --model square -L 5 -K 2 --instances 3 -R 4 --avalanches drops.csv")
    drops = rows_of((kperc.folder / "drops.csv").read_text())
    assert sum(int(row["size"]) * int(row["count"]) for row in drops) == 12 * 25


@pytest.mark.parametrize(
    "extra",
    [
        "--instances 5",
        "--along c --instances 2 -R 3",
        "--scheme degree --instances 2 --sampling exact",
    ],
)
def test_every_backend_gives_the_same_bytes(kperc, kperc_ptx, extra):
    job = f"{SMALL} {extra} --avalanches drops.csv"

    def run(program, how):
        return result_of(program, f"{job} {how}"), (kperc.folder / "drops.csv").read_bytes()

    expected = run(kperc, "--backend reference")
    assert run(kperc, "--threads 3 --backend cpu --verify 2") == expected
    assert run(kperc_ptx, "--backend cuda") == expected


def test_shards_merge_and_a_checkpoint_extends(kperc):
    job = f"{ER} -N 100,200,400 --instances 20"
    for index in range(3):
        kperc(
            f"{job} --shard {index}/3 --checkpoint {index}.ckpt --samples s.csv --avalanches a.csv"
        )
    whole = result_of(kperc, f"{job} --avalanches whole.csv")
    assert result_of(kperc, "merge 0.ckpt 1.ckpt 2.ckpt --avalanches joined.csv") == whole
    assert (kperc.folder / "joined.csv").read_bytes() == (kperc.folder / "whole.csv").read_bytes()
    assert kperc("merge 0.ckpt 1.ckpt 2.ckpt --fit").stdout == kperc(f"{job} --fit").stdout
    kperc(f"{job} --checkpoint run.ckpt")
    assert kperc(f"{job} -R 3 --checkpoint run.ckpt").stdout == kperc(f"{job} -R 3").stdout
    other = "simulate --model er -c 10 -K 3 -N 100,200,400 --instances 20 --checkpoint run.ckpt"
    assert "the tallies of 'scaling'" in kperc.error(other, status=1)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("square -L 5", nx.grid_2d_graph(5, 5, periodic=True)),
        ("square -N 16 --open", nx.grid_2d_graph(4, 4)),
        ("cubic -L 3", nx.grid_graph([3, 3, 3], periodic=True)),
        ("cubic -L 4 --open", nx.grid_graph([4, 4, 4])),
    ],
)
def test_grids_are_those_of_networkx(kperc, options, expected):
    kperc(f"generate -o grid.edges --model {options}")
    assert nx.is_isomorphic(nx.read_edgelist(kperc.folder / "grid.edges"), expected)


@pytest.mark.parametrize(
    ("model", "nodes", "degree", "cycle"), [("triangular", 36, 6, 3), ("honeycomb", 72, 3, 6)]
)
def test_the_other_lattices_have_their_degree_and_shortest_cycle(
    kperc, model, nodes, degree, cycle
):
    kperc(f"generate -o a.edges --model {model} -L 6")
    graph = nx.read_edgelist(kperc.folder / "a.edges")
    assert [links for _, links in graph.degree] == [degree] * nodes
    assert nx.girth(graph) == cycle
    kperc(f"generate -o a.edges --model {model} -L 6 --open")
    assert nx.is_planar(nx.read_edgelist(kperc.folder / "a.edges"))


@pytest.mark.parametrize(
    "model", ["square -L 23", "triangular -L 12 --open", "honeycomb -L 9", "cubic -L 7"]
)
def test_lattices_give_the_references_integers(kperc, model):
    job = f"simulate --model {model} -K 0,2 -p 0.3,0.55,0.8 -q 0.02 -R 40 --second"
    assert kperc(f"{job} --backend cpu").stdout == kperc(f"{job} --backend reference").stdout


def test_theory_says_that_it_is_a_guide_on_a_lattice(kperc):
    assert "only a guide" in kperc("theory --model square -K 2 -p 0.7").stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("info --model square -N 1000", "-N 961 (-L 31) and -N 1024 (-L 32)"),
        ("info --model honeycomb -N 3", "the nearest is -N 8"),
        ("info --model cubic -L 2", "-L must be between 3 and 1290"),
        ("info --model square -L 4 -N 16", "give only one"),
        ("info --model er -c 3 --open", "--open does not apply"),
        (f"{ER} -p 0.5", "-p goes only with --along c"),
        (f"{ER} -N 100,200 --fit", "at least 3 sizes"),
        ("simulate --model er -c 3 -K 2 --collapse 0.3,0.5 --plot a.svg", "several sizes"),
    ],
)
def test_refusals_name_the_cause(kperc, options, cause):
    assert cause in kperc.error(options)


@pytest.mark.parametrize(("p", "target"), [(0.27, 1e-2), (0.27, 1e-3), (0.335, 2e-3), (0.7, 5e-4)])
def test_two_errors_cover_the_truth_when_a_target_stops_the_run(kperc, p, target):
    # From a file, so that the seed changes the draws and not the graph.
    kperc("generate --model er -c 10 -N 1000 -o graph.edges")
    job = f"simulate --graph graph.edges -K 3 -p {p} --threads 1 --backend cpu"
    (truth,) = kperc.rows(f"{job} -R 400000 --seed 1000")
    runs = [kperc.rows(f"{job} -R 1e6 --target-se {target} --seed {seed}")[0] for seed in range(60)]
    assert all(0 < float(row["ng_se"]) < target for row in runs)
    assert sum(within(row, "ng", float(truth["ng"]), 2) for row in runs) >= 0.9 * len(runs)


def test_one_instance_of_a_model_says_what_its_errors_leave_out(kperc):
    job = "simulate -K 2 -p 0.7 -R 8 --model"
    assert "--instances" in kperc(f"{job} er -c 4 -N 50").stderr
    assert "--instances" not in kperc(f"{job} er -c 4 -N 50 --instances 2").stderr
    assert "--instances" not in kperc(f"{job} square -L 5").stderr
