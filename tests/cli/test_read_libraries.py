"""Seeded graphs, written by the libraries that users have."""

import json
import random
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io
from reading import network, read_network, save

LABELS = {
    "integers": lambda node: node,
    "sparse": lambda node: (node - 5) * 3**35,
    "words": lambda node: f"Gene{node}",
    "phrases": lambda node: f"O'Neil & Müller, no. {node}",
}


def as_igraph(graph):
    copy = igraph.Graph.from_networkx(graph)
    copy.vs["name"] = [str(name) for name in copy.vs["_nx_name"]]
    del copy.vs["_nx_name"]
    return copy


def pandas_writer(**options):
    return lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, **options)


def json_writer(convert):
    return lambda graph, path: Path(path).write_text(json.dumps(convert(graph)))


# The writer, whether it keeps isolated nodes, and whether it can write a space in a label.
WRITERS = {
    "networkx edgelist": (nx.write_edgelist, False, False),
    "networkx weighted": (nx.write_weighted_edgelist, False, False),
    "networkx tabs": (lambda g, path: nx.write_edgelist(g, path, delimiter="\t"), False, True),
    "networkx adjlist": (nx.write_adjlist, True, False),
    "networkx gml": (nx.write_gml, True, True),
    "networkx graphml": (nx.write_graphml, True, True),
    "networkx pajek": (nx.write_pajek, True, True),
    "networkx gexf": (nx.write_gexf, True, True),
    "networkx node-link": (json_writer(nx.node_link_data), True, True),
    "networkx adjacency": (json_writer(nx.adjacency_data), True, True),
    "networkx cytoscape": (json_writer(nx.cytoscape_data), True, True),
    "networkx lists": (json_writer(nx.to_dict_of_lists), True, True),
    "networkx dictionaries": (json_writer(nx.to_dict_of_dicts), True, True),
    "networkx pairs": (json_writer(lambda graph: list(graph.edges)), False, True),
    "igraph ncol": (lambda g, path: as_igraph(g).write_ncol(path), False, False),
    "igraph gml": (lambda g, path: as_igraph(g).write_gml(path), True, True),
    "igraph graphmlz": (lambda g, path: as_igraph(g).write_graphmlz(path), True, True),
    "igraph pajek": (lambda g, path: as_igraph(g).write_pajek(path), True, True),
    "pandas": (pandas_writer(), False, True),
    "pandas bare": (pandas_writer(index=False, header=False, sep=" "), False, True),
    "pandas spaces": (pandas_writer(sep=" "), False, True),
    "pandas German": (pandas_writer(sep=";", decimal=",", encoding="cp1252"), False, True),
    "pandas UTF-16": (pandas_writer(sep="\t", quoting=1, encoding="utf-16"), False, True),
}


def random_graph(seed):
    graph = nx.gnm_random_graph(30, 40, seed=seed)
    graph.add_node(30)
    weights = random.Random(seed)
    for link in graph.edges.values():
        link["weight"] = weights.random()
    return graph


@pytest.mark.parametrize("writer", WRITERS)
def test_a_saved_graph_reads_back(kperc, tmp_path, writer):
    write, keeps_isolated, keeps_spaces = WRITERS[writer]
    for seed, (kind, label) in enumerate(LABELS.items()):
        if kind == "phrases" and not keeps_spaces:
            continue
        graph = nx.relabel_nodes(random_graph(seed), label)
        write(graph, str(tmp_path / kind))
        expected = network(graph.edges, graph.nodes if keeps_isolated else ())
        assert read_network(kperc, kind)[0] == expected, kind


def test_arrays_read_back(kperc, tmp_path):
    graph = random_graph(1)
    np.savetxt(tmp_path / "floats.txt", np.array(graph.edges))
    assert read_network(kperc, "floats.txt")[0] == network(graph.edges)
    scipy.io.mmwrite(tmp_path / "sparse.mtx", nx.to_scipy_sparse_array(graph))
    from_one = nx.convert_node_labels_to_integers(graph, 1)
    assert read_network(kperc, "sparse.mtx")[0] == network(from_one.edges, from_one.nodes)


def test_matrices_read_back(kperc, tmp_path):
    graph = random_graph(2)
    from_one = nx.convert_node_labels_to_integers(graph, 1)
    array = nx.to_numpy_array(graph)
    np.savetxt(tmp_path / "numpy.txt", array)
    np.savetxt(tmp_path / "upper.csv", np.triu(array > 0), fmt="%d", delimiter=",")
    scipy.io.mmwrite(tmp_path / "symmetric.mtx", array)
    scipy.io.mmwrite(tmp_path / "general.mtx", np.triu(array))
    scipy.io.mmwrite(tmp_path / "skew.mtx", np.triu(array) - np.tril(array))
    scipy.io.mmwrite(tmp_path / "complex.mtx", 1j * array)
    for path in list(tmp_path.iterdir()):
        assert read_network(kperc, path)[0] == network(from_one.edges, from_one.nodes), path
    for label in ("{}", "node{}", "#{}"):
        labelled = nx.relabel_nodes(graph, label.format)
        frame = nx.to_pandas_adjacency(labelled)
        for text in (
            frame.to_csv(),
            frame.to_csv(sep=";", decimal=",", index_label="name"),
            frame.where(frame > 0).to_csv(sep="\t"),
            (frame > 0).to_csv(),
            frame.iloc[::-1].to_csv(),
        ):
            found = read_network(kperc, save(kperc, "frame", text))[0]
            assert found == network(labelled.edges, labelled.nodes), text


def test_igraph_s_lgl_is_read(kperc, tmp_path):
    graph = random_graph(2)
    as_igraph(graph).write_lgl(str(tmp_path / "layout"), weights=None)
    (row,) = kperc.rows("info --graph layout")
    assert (int(row["nodes"]), int(row["edges"])) == (len(graph), graph.number_of_edges())


def test_other_formats_are_refused(kperc, tmp_path):
    graph = random_graph(2)
    nx.write_multiline_adjlist(graph, tmp_path / "lines.adjlist")
    as_igraph(graph).write_dot(str(tmp_path / "picture.dot"))
    for name in ("lines.adjlist", "picture.dot"):
        assert f"{name}, line " in kperc.error("info --graph", name, status=1)
