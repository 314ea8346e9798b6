"""A graph in memory gives the numbers of the same graph in a file."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import kperc

GRAPH = nx.gnm_random_graph(60, 200, seed=4)
LINKS = np.array(GRAPH.edges)
NAMED = nx.relabel_nodes(GRAPH, lambda node: f"gène_{node}")


def sizes(graph, **options):
    result = kperc.simulate(graph=graph, K=3, p=[0.5, 0.8], q=0.1, realizations=64, **options)
    return {name: result[name].tolist() for name in ("nodes", "c", "n", "ng", "ng_sd")}


def saved(graph, folder):
    nx.write_edgelist(graph, folder / "graph.edges", data=False)
    return folder / "graph.edges"


NUMBERED_FORMS = {
    "networkx": GRAPH,
    "networkx, reordered": nx.Graph(list(GRAPH.edges)[::-1]),
    "networkx, directed": GRAPH.to_directed(),
    "networkx, repeats and loops": nx.MultiGraph([*GRAPH.edges, *GRAPH.edges, (3, 3)]),
    "networkx edge view": GRAPH.edges,
    "igraph": igraph.Graph(LINKS.tolist()),
    "sparse array": nx.to_scipy_sparse_array(GRAPH),
    "sparse matrix, one triangle": scipy.sparse.coo_matrix(np.triu(nx.to_numpy_array(GRAPH))),
    "array": LINKS,
    "array, strided": np.array([LINKS[:, 1], LINKS[:, 0]]).T[::-1],
    "array of bytes": LINKS.astype(np.uint8),
    "array of reals": LINKS.astype(float),
    "array of text": LINKS.astype(str),
    "array, shifted": LINKS + 10**12,
    "data frame": nx.to_pandas_edgelist(GRAPH),
    "pairs": list(GRAPH.edges),
}
NAMED_FORMS = {
    "networkx": NAMED,
    "igraph": igraph.Graph.TupleList(NAMED.edges),
    "data frame": nx.to_pandas_edgelist(NAMED),
    "pairs": list(NAMED.edges),
}


@pytest.mark.parametrize("form", NUMBERED_FORMS)
def test_numbered_nodes(form, tmp_path):
    assert sizes(NUMBERED_FORMS[form]) == sizes(saved(GRAPH, tmp_path))


@pytest.mark.parametrize("form", NAMED_FORMS)
def test_named_nodes(form, tmp_path):
    assert sizes(NAMED_FORMS[form]) == sizes(str(saved(NAMED, tmp_path)))


def test_igraph_keeps_the_labels_of_a_graph_from_networkx():
    assert sizes(igraph.Graph.from_networkx(NAMED)) == sizes(NAMED)


def test_isolated_nodes_count():
    graph = GRAPH.copy()
    graph.add_nodes_from(range(70))
    expected = sizes(graph)
    assert expected["nodes"] == [70, 70]
    assert sizes(nx.to_scipy_sparse_array(graph)) == expected
    assert sizes(igraph.Graph(70, LINKS.tolist())) == expected
    assert sizes(LINKS, nodes=70) == expected


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(4), igraph.Graph(4), scipy.sparse.csr_array((4, 4))]
)
def test_a_graph_may_have_no_links(graph):
    assert kperc.simulate(graph, K=0, realizations=1)["ng"][0] == 0.25


def test_a_stored_zero_is_no_link():
    matrix = scipy.sparse.csr_array(([1, 0], ([0, 1], [1, 2])), shape=(3, 3))
    assert kperc.simulate(matrix, K=1, realizations=1)["n"][0] == pytest.approx(2 / 3)


def test_the_core_is_that_of_networkx():
    expected = len(nx.k_core(GRAPH, 4)) / len(GRAPH)
    assert 0 < expected < 1
    assert kperc.simulate(GRAPH, K=4, realizations=1)["n"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "graph", [GRAPH, NAMED, nx.grid_2d_graph(6, 6), nx.relabel_nodes(GRAPH, '=# "{}",'.format)]
)
def test_chosen_nodes_are_the_graphs_own_and_can_be_reinforced(graph):
    chosen = kperc.optimize(graph, K=3, p=0.8, budget=3, realizations=64)["node"]
    assert chosen.shape == (3,)
    assert all(node in graph for node in chosen)
    alone = kperc.simulate(graph, K=3, p=0, reinforced=chosen, realizations=1)
    assert alone["n"][0] == pytest.approx(3 / len(graph))


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (np.ones((5, 5)), "adjacency matrix"),
        (scipy.sparse.csr_array((3, 4)), "square"),
        (np.array([[0, 0.5]]), "0.5 is not a node"),
        (np.array([[0, np.nan]]), "nan is not a node"),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "is not a node"),
        ([(0, 1), (1, 2, 3)], "link 1 is not a pair"),
        (["ab", "bc"], "link 0 is not a pair"),
        (nx.Graph([(1, "1")]), 'two nodes have the label "1"'),
        (nx.Graph(), "no nodes"),
    ],
)
def test_a_bad_graph_is_refused(graph, message):
    with pytest.raises(kperc.Error, match=message):
        sizes(graph)


def test_what_is_no_graph_is_a_type_error():
    with pytest.raises(TypeError, match="not int"):
        sizes(5)


def test_a_graph_and_a_model_conflict():
    with pytest.raises(ValueError, match="model"):
        sizes(GRAPH, model="er", c=3)


def test_attack_and_scheme_take_lists_of_nodes():
    graph = nx.grid_2d_graph(4, 4)
    cut = kperc.dismantle(graph, K=2, effort=0.01)["node"]
    assert len(cut) == 4
    point = {"K": 2, "p": 0.75, "realizations": 4}
    alone = kperc.simulate(graph, attack=cut, **point)
    assert (alone["attack"].tolist(), alone["n"].tolist()) == (["ranked:attack"], [0])
    both = kperc.simulate(graph, attack=["degree", cut], scheme=list(cut), budget=4, **point)
    assert both["attack"].tolist() == ["degree", "ranked:attack"]
    assert (both["scheme"][1], both["n"][1]) == ("ranked:scheme", 1)
    with pytest.raises(kperc.UsageError, match="a set has none"):
        kperc.simulate(graph, attack=set(cut), **point)


def test_a_list_of_graphs_gives_layers_and_a_digraph_its_direction():
    layers = [nx.cycle_graph("abcd"), nx.cycle_graph("abc")]
    assert list(kperc.info(layers)["edges"]) == [4, 3]
    assert list(kperc.info(kperc.generate(layers))["edges"]) == [4, 3]
    core = kperc.core(layers, K=2)
    assert list(core["node"]) == list("abcd")
    assert list(core["in_core"]) == [0, 0, 0, 0]
    arcs = nx.DiGraph([(1, 2), (2, 1), (2, 3)])
    assert list(kperc.core(arcs, K=1, directed=True)["in_core"]) == [1, 1, 0]
    assert list(kperc.core(arcs, K=1)["in_core"]) == [1, 1, 1]
    with pytest.raises(kperc.UsageError, match="undirected"):
        kperc.info(layers, directed=True)
