"""The orders that are drawn step by step, against their definitions."""

import itertools
from collections import Counter
from fractions import Fraction
from functools import cache

import networkx as nx
import pytest

# Two blocks with a bridge and a tail, a triangle apart, and so several components and shells.
GRAPH = nx.Graph(
    [
        *[(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5), (5, 6), (1, 4), (0, 4), (6, 7)],
        *[(3, 6), (8, 9), (9, 10), (8, 10)],
    ]
)
DRAWN = ["corehd", "weak-neighbour", "localized", "pairs"]


@pytest.fixture(autouse=True)
def small_network(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "small.edges", data=False)


@cache
def core_without(failed, k=2):
    return nx.k_core(GRAPH.subgraph(set(GRAPH) - failed), k)


def next_steps(order, taken):
    """Equally likely ways for the list `taken` to go on."""
    rest = [v for v in GRAPH if v not in taken]
    if order == "pairs":
        ends = [[v for v in link if v in rest] for link in GRAPH.to_directed().edges]
        return [step for step in ends if step]
    if order == "localized":
        fresh = next(filter(None, ([u for u in GRAPH[v] if u in rest] for v in taken)), None)
        return [[v] for v in fresh or rest]
    core = core_without(frozenset(taken))
    score = {v: Fraction(core.degree[v]) for v in core}
    if order == "weak-neighbour":
        score = {v: score[v] - sum(score[u] for u in core[v]) / score[v] for v in core}
    return [[v] for v in core if score[v] == max(score.values())] or [[v] for v in rest]


def first_nodes(order, count, taken=(), chance=1.0):
    """The chance of each set of `count` first nodes."""
    if len(taken) >= count:
        return Counter({frozenset(taken[:count]): chance})
    steps = next_steps(order, taken)
    chances = Counter()
    for step in steps:
        chances.update(first_nodes(order, count, (*taken, *step), chance / len(steps)))
    return chances


@pytest.mark.parametrize(("order", "count"), list(itertools.product(DRAWN, [1, 2, 4])))
def test_attacks_take_nodes_as_defined(kperc, order, count):
    p = 1 - count / len(GRAPH)
    rows = kperc.rows(f"risk --graph small.edges -K 2 -p {p} --attack {order} -R 4096")
    sets = first_nodes(order, count).items()
    for row in rows:
        expected = sum(chance for nodes, chance in sets if int(row["node"]) in core_without(nodes))
        error = abs(expected * (1 - expected) / 4096) ** 0.5
        assert float(row["in_core"]) == pytest.approx(expected, abs=4 * error + 1e-9)


@pytest.mark.parametrize("order", DRAWN)
def test_schemes_reinforce_the_start_of_an_order(kperc, order):
    job = f"core --graph small.edges -K 2 -q {4 / len(GRAPH)} --scheme {order}"
    drawn = {
        frozenset(int(row["node"]) for row in rows if row["reinforced"] == "1")
        for rows in (kperc.rows(f"{job} --seed {seed}") for seed in range(6))
    }
    assert len(drawn) > 1
    assert drawn <= set(first_nodes(order, 4))


@pytest.mark.parametrize("option", ["--attack", "--scheme"])
def test_each_k_has_its_own_order(kperc, option):
    job = f"simulate --model er -c 7 -N 150 -p 0.9 -q 0.1 -R 5 {option} corehd,weak-neighbor"
    alone = [row for k in (2, 4) for row in kperc.rows(f"{job} -K {k}")]
    assert sorted(map(str, kperc.rows(f"{job} -K 2,4"))) == sorted(map(str, alone))


@pytest.mark.parametrize(
    "needs", ["-K 1 --share 0.6", "--layers 2 --layer-K 1,3", "--directed -K 2"]
)
@pytest.mark.parametrize("order", DRAWN[:2])
def test_orders_follow_the_core_of_the_jobs_needs(kperc, order, needs):
    job = f"core --model er -c 6 -N 60 {needs} --attack {order}"
    states = [kperc.rows(f"{job} -p {1 - count / 60}") for count in range(12)]
    assert any(row["in_core"] == "1" for row in states[1])
    for before, after in itertools.pairwise(states):
        (hit,) = [
            old for old, new in zip(before, after, strict=True) if old["failed"] != new["failed"]
        ]
        core = [int(row["live_degree"]) for row in before if row["in_core"] == "1"]
        assert hit["in_core"] == "1" or not core
        assert order != "corehd" or not core or int(hit["live_degree"]) == max(core)


@pytest.mark.parametrize("order", ["degree", *DRAWN])
def test_scaling_finds_the_drop_that_an_attack_makes(kperc, order):
    job = f"--model er -c 7 -N 100 -K 3 --attack {order} -R 1 --instances 1"
    (found,) = kperc.rows(f"scaling {job}")
    giants = [round(100 * float(row["ng"])) for row in kperc.rows(f"simulate {job} -p 0:1:0.01")]
    drop, spared = max((b - a, i) for i, (a, b) in enumerate(itertools.pairwise(giants)))
    assert float(found["jump"]) == pytest.approx(drop / 100)
    assert spared / 100 <= float(found["at"]) <= (spared + 1) / 100


def test_a_cut_through_ties_is_named_and_instances_draw_it_anew(kperc):
    assert sorted(dict(GRAPH.degree).values())[3:] == [2, 3, 3, 3, 3, 3, 4, 4]
    job = "simulate --graph small.edges -K 2 -p 0.5 -R 256 --scheme degree"
    assert "ties" not in kperc(f"{job} --budget 0,2,7").stderr
    assert "with 3 nodes cuts a class of ties: it picks 1 of the 5 of degree 3" in (
        kperc(f"{job} --budget 3").stderr
    )
    run = kperc(f"{job} --budget 3 --instances 8 --backend reference")
    assert "ties" not in run.stderr
    assert run.stdout == kperc(f"{job} --budget 3 --instances 8 --backend cpu").stdout
    job = "core --graph small.edges -K 2 --scheme degree --budget 3"
    assert len({kperc(f"{job} --instance {number}").stdout for number in range(6)}) > 1


def test_a_budget_counts_the_reinforced_nodes(kperc):
    job = "simulate --model er -c 3 -N 4941 -K 0 -p 0 -R 2 --sampling exact --scheme random,pairs"
    rows = kperc.rows(f"{job} --budget 0,50,1%")
    assert [round(4941 * float(row["n"])) for row in rows] == [0, 50, 49] * 2
    assert "give one" in kperc.error(f"{job} --budget 5 -q 0.1")
    assert "more than the graph's" in kperc.error(f"{job} --budget 5000")


@pytest.mark.parametrize(
    ("order", "attacked", "reinforced"),
    [
        ("corehd", [12, 27, 29, 31, 33, 34], [12, 27, 29, 31, 33, 34]),
        ("weak-neighbour", [0, 12, 27, 29, 31, 33], [4, 12, 27, 29, 31, 33]),
        ("localized", [4, 6, 9, 15, 30, 31], [3, 9, 18, 35, 36, 39]),
        ("pairs", [2, 7, 22, 30, 33, 39], [6, 17, 19, 28, 29, 38]),
        ("adaptive-degree", [5, 12, 29, 31, 33, 38], [12, 17, 27, 29, 31, 39]),
    ],
)
def test_a_seeds_orders_never_change(kperc, order, attacked, reinforced):
    job = "core --model er -c 5 -N 40 -K 3 -p 0.85 -q 0.15"
    for option, column, nodes in (
        ("attack", "failed", attacked),
        ("scheme", "reinforced", reinforced),
    ):
        rows = kperc.rows(f"{job} --{option} {order}")
        assert [int(row["node"]) for row in rows if row[column] == "1"] == nodes
