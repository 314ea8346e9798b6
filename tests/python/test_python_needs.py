"""Needs and measures from Python."""

import networkx as nx
import pandas as pd
import pytest

import kperc

GRAPH = nx.relabel_nodes(nx.complete_graph(4), {0: 'the "hub", 0', 1: "b", 2: "c", 3: "d"})


@pytest.mark.parametrize("kind", [dict, pd.Series])
def test_node_k_takes_a_mapping_or_a_series(kind):
    needs = kind({'the "hub", 0': 4, "b": 2})
    assert kperc.simulate(GRAPH, K=1, node_K=needs, realizations=1)["n"][0] == 0.75
    with pytest.raises(kperc.Error, match="node_K.*nobody"):
        kperc.simulate(GRAPH, K=1, node_K=kind({"nobody": 1}))
    with pytest.raises(kperc.Error, match="1.5"):
        kperc.simulate(GRAPH, K=1, node_K=kind({"b": 1.5}))


@pytest.mark.parametrize("name", ["K", "p", "share"])
def test_a_mapping_is_no_list_of_values(name):
    with pytest.raises(kperc.UsageError, match="not a mapping"):
        kperc.simulate(GRAPH, **{"K": 2, name: {0: 2, 1: 3}})


def test_a_path_collapses_from_its_ends():
    rounds = kperc.cascade(nx.path_graph(6), K=2, realizations=2)
    assert list(rounds["n"] * 6) == pytest.approx([6, 4, 2, 0])
    assert list(rounds["running"]) == [0, 1, 1, 1]


def test_any_node_takes_a_ring_with_it():
    ring = nx.cycle_graph(5)
    result = kperc.simulate(ring, K=2, realizations=3, measure=["corona"], avalanches=True)
    assert result["corona"][0] == 1
    assert (list(result.avalanches["size"]), list(result.avalanches["count"])) == ([5], [15])
    assert list(kperc.risk(ring, K=2, impact=True, top=2)["impact"]) == [5, 5]
