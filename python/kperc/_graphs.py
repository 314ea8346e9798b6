"""Graphs in memory, as links and nodes. The library simplifies them and numbers their nodes."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kperc._errors import UsageError
from kperc._result import Result


class Edges(NamedTuple):
    # Pairs of indices into `nodes`; without `nodes`, of the integer labels themselves.
    links: NDArray[np.int64]
    nodes: Sequence[Any] = ()

    def labelled(self) -> tuple[NDArray[np.int64], Iterable[bytes]]:
        return self.links, map(label_of, self.nodes)


class Layers(NamedTuple):
    each: Sequence[Edges]

    @property
    def nodes(self) -> Sequence[Any]:
        """Empty if all the labels are integers."""
        if not any(layer.nodes for layer in self.each):
            return ()
        return [node for layer in self.each for node in layer.nodes or layer.links.ravel().tolist()]

    def labelled(self) -> list[tuple[NDArray[np.int64], Iterable[bytes]]]:
        return [layer.labelled() for layer in self.each]


def label_of(node: Any) -> bytes:
    return node if isinstance(node, bytes) else str(node).encode(errors="surrogateescape")


def is_wide_frame(graph: Any) -> bool:
    """A data frame with more than its two ends is read as a file is."""
    return hasattr(graph, "to_csv") and len(getattr(graph, "columns", ())) > 2


def _generated(graph: Result) -> Edges:
    links = np.column_stack([graph["source"], graph["target"]])
    nodes = int(graph.metadata["nodes"] or 0)
    if links.size == 0 or (links.dtype == np.int64 and links.min() >= 0 and links.max() < nodes):
        return Edges(links.astype(np.int64), range(nodes))
    return _from_array(links)


def _is_graph(item: Any) -> bool:
    """Of an item of a list, which may as well be a link."""
    marks = ("is_directed", "isDirected", "tocsr", "to_csv")
    return (
        isinstance(item, Result)
        or any(hasattr(item, mark) for mark in marks)
        and getattr(item, "ndim", 2) == 2
        or getattr(item, "ndim", 1) == 2
        or isinstance(item, list)
        and len(item) != 2
        and all(isinstance(link, tuple | list) for link in item)
    )


def network_of(graph: Any, directed: bool) -> Edges | Layers:
    """A list of graphs gives layers, and so does a layered result of `generate`."""
    if isinstance(graph, list | tuple) and (
        any(map(_is_graph, graph[:1000]))
        and all(hasattr(item, "__len__") or _is_graph(item) for item in graph)
    ):
        return Layers([_edges_with(layer, directed) for layer in graph])
    edges = _edges_with(graph, directed)
    if not (isinstance(graph, Result) and "layer" in graph):
        return edges
    names = dict.fromkeys(graph["layer"])
    return Layers([Edges(edges.links[graph["layer"] == name], edges.nodes) for name in names])


def _edges_with(graph: Any, directed: bool) -> Edges:
    has_direction = getattr(graph, "is_directed", None) or getattr(graph, "isDirected", None)
    if directed and callable(has_direction) and not has_direction():
        raise UsageError("directed=True needs a directed graph, and this one is undirected")
    return edges_of(graph)


def edges_of(graph: Any) -> Edges:
    if isinstance(graph, Result) and "source" in graph:
        return _generated(graph)
    if hasattr(graph, "iterEdges"):  # NetworKit
        return _indexed(graph.iterEdges(), list(graph.iterNodes()))
    if hasattr(graph, "get_vertices"):  # graph-tool
        return _indexed(graph.get_edges().tolist(), graph.get_vertices().tolist())
    # Whoever holds such a graph has imported its package.
    networkx, igraph, sparse = map(sys.modules.get, ["networkx", "igraph", "scipy.sparse"])
    if networkx and isinstance(graph, networkx.Graph):
        return _indexed(graph.edges(), list(graph))
    if igraph and isinstance(graph, igraph.Graph):
        # Graph.from_networkx keeps the labels in the second.
        names = [name for name in ("name", "_nx_name") if name in graph.vertex_attributes()]
        links = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2)
        return Edges(links, graph.vs[names[0]] if names else range(graph.vcount()))
    if sparse and sparse.issparse(graph):
        if len(graph.shape) != 2 or graph.shape[0] != graph.shape[1]:
            raise UsageError(f"an adjacency matrix must be square, not of shape {graph.shape}")
        return Edges(np.column_stack(graph.nonzero()).astype(np.int64), range(graph.shape[0]))
    if not isinstance(graph, Iterable) or isinstance(graph, dict):
        raise TypeError(
            "graph must be a path, a NetworkX, igraph, graph-tool or NetworKit graph, a SciPy "
            f"sparse matrix or an array of links, not {type(graph).__name__}"
        )
    if hasattr(graph, "__array__"):
        return _from_array(np.asarray(graph))
    return _from_pairs(list(graph))


def _indexed(links: Iterable[Sequence[Any]], nodes: Sequence[Any]) -> Edges:
    index = {node: at for at, node in enumerate(nodes)}
    ends = np.fromiter((index[end] for link in links for end in link), dtype=np.int64)
    return Edges(ends.reshape(-1, 2), nodes)


def _from_array(array: NDArray[Any]) -> Edges:
    if array.ndim != 2 or array.shape[1] != 2:
        raise UsageError(
            f"an array of links must have the shape (links, 2), not {array.shape}; "
            "give an adjacency matrix as scipy.sparse.csr_array(matrix)"
        )
    if array.dtype.kind in "iuf":
        with np.errstate(invalid="ignore"):
            links = array.astype(np.int64)
        if np.array_equal(links, array):
            return Edges(links)
    return _from_pairs(array.tolist())


def _from_pairs(links: list[Any]) -> Edges:
    for at, link in enumerate(links):
        if isinstance(link, str | bytes) or not hasattr(link, "__len__") or len(link) != 2:
            raise UsageError(f"link {at} is not a pair of nodes: {link!r}")
    nodes = dict.fromkeys(end for link in links for end in link)
    return _indexed(links, [_checked(node) for node in nodes])


def _checked(node: Any) -> Any:
    """Whole reals, as from numpy.loadtxt, are integers; other reals are weights or gaps."""
    is_real = isinstance(node, float | np.floating)
    if is_real and float(node).is_integer():
        return int(node)
    if is_real or node is None or type(node).__name__ == "NAType":
        raise UsageError(f"{node} is not a node; the links have a gap, or a column of weights")
    return node
