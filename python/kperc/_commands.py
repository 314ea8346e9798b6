"""The commands. `kperc COMMAND --help` describes their keywords."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kperc._graphs import Edges, label_of
from kperc._result import Result
from kperc._run import run

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from kperc import _keywords


def simulate(graph: Any = None, **options: Unpack[_keywords.Simulate]) -> Result:
    """Estimate the core, n, and its giant component, ng, by Monte Carlo.

    `graph` is a path, a NetworkX or igraph graph, a SciPy sparse matrix or an array of links;
    without it, `model` or `degrees` generates one. `kperc simulate --help` lists the keywords.

    >>> kperc.simulate(model="er", c=10, nodes=5000, K=3, p="0:1:0.05", q=[0, 0.1])
    """
    return run("simulate", graph, options)[0]


def theory(graph: Any = None, **options: Unpack[_keywords.Theory]) -> Result:
    """Solve the mean-field or message-passing equations; see `kperc theory --help`.

    >>> kperc.theory(model="er", c=10, K=3, p=0.5, q=0.1)
    """
    return run("theory", graph, options)[0]


def compare(graph: Any = None, **options: Unpack[_keywords.Compare]) -> Result:
    """Set simulation beside theory; see `kperc compare --help`.

    >>> kperc.compare(model="er", c=10, nodes=5000, K=3, p=[0.3, 0.5], q=0.1)
    """
    return run("compare", graph, options)[0]


def phase(graph: Any = None, **options: Unpack[_keywords.Phase]) -> Result:
    """Find the transitions along p or c; see `kperc phase --help`.

    >>> kperc.phase(model="er", along="c", K=3, q=0.08)
    """
    return run("phase", graph, options)[0]


def gain(graph: Any = None, **options: Unpack[_keywords.Gain]) -> Result:
    """Find the reinforcement that pays best; see `kperc gain --help`.

    >>> kperc.gain(model="er", c=10, K=3, p=0.3, alpha=1, w=0.5)
    """
    return run("gain", graph, options)[0]


def optimize(graph: Any = None, **options: Unpack[_keywords.Optimize]) -> Result:
    """Choose the nodes to reinforce; see `kperc optimize --help`.

    The column "node" holds them, as the graph's own node objects. Its start serves a smaller
    budget. A list of budgets adds the columns "budget", "ng" and "ng_se".

    >>> kperc.optimize(model="er", c=5, nodes=500, K=3, p=0.7, budget=5)
    """
    result, edges = run("optimize", graph, options)
    result["node"] = _nodes_named(result["node"], edges)
    return result


def _nodes_named(labels: NDArray[Any], edges: Edges | None) -> NDArray[Any]:
    if edges is not None and edges.nodes:
        by_label = {label_of(node): node for node in edges.nodes}
        nodes = [by_label[label_of(label)] for label in labels]
    elif all(map(_is_integer, labels)):
        nodes = [int(label) for label in labels]
    else:
        return labels
    whole = all(isinstance(node, int | np.integer) and abs(int(node)) < 2**63 for node in nodes)
    return np.fromiter(nodes, dtype=np.int64 if whole else object)


def _is_integer(label: str) -> bool:
    return label.removeprefix("-").isdecimal() and str(int(label)) == label
