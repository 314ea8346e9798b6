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
