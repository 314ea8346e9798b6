"""The commands. `kperc COMMAND --help` describes their keywords."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from kperc._graphs import Edges, Layers, label_of
from kperc._result import Result
from kperc._run import run
from kperc._wording import PATH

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
    return _by_node("optimize", graph, options)


def cascade(graph: Any = None, **options: Unpack[_keywords.Cascade]) -> Result:
    """Follow the pruning round by round; see `kperc cascade --help`.

    >>> kperc.cascade(model="er", c=10, nodes=2000, K=3, p=0.33)
    """
    return run("cascade", graph, options)[0]


def dismantle(graph: Any = None, **options: Unpack[_keywords.Dismantle]) -> Result:
    """Find the fewest nodes whose failure empties the core; see `kperc dismantle --help`.

    The column "node" holds them, and serves as `attack` or `failed` elsewhere.

    >>> kperc.dismantle(model="er", c=5, nodes=200, K=3, effort=0.1)
    """
    return _by_node("dismantle", graph, options)


def scaling(
    graph: Any = None, *, more_graphs: Iterable[Any] = (), **options: Unpack[_keywords.Scaling]
) -> Result:
    """Locate a transition and measure its exponents; see `kperc scaling --help`.

    `more_graphs` holds the files of further sizes, beside the file `graph`.

    >>> kperc.scaling(model="er", c=10, K=3, nodes=[500, 2000, 8000], instances=200, fit=True)
    """
    return run("scaling", graph, {**options, "more_graphs": more_graphs})[0]


def robustness(graph: Any = None, **options: Unpack[_keywords.Robustness]) -> Result:
    """Find the area under ng(p); see `kperc robustness --help`.

    >>> kperc.robustness(model="er", c=8, nodes=2000, K=3, attack=["random", "degree"])
    """
    return run("robustness", graph, options)[0]


def risk(graph: Any = None, **options: Unpack[_keywords.Risk]) -> Result:
    """Find how likely each node is to survive; see `kperc risk --help`.

    >>> kperc.risk(model="er", c=6, nodes=2000, K=3, p=0.7)
    """
    return _by_node("risk", graph, options)


def core(graph: Any = None, **options: Unpack[_keywords.Core]) -> Result:
    """Show one configuration, node by node; see `kperc core --help`.

    >>> kperc.core(model="er", c=4, nodes=20, K=2, failed=[3, 7])
    """
    return _by_node("core", graph, options)


def info(graph: Any = None, **options: Unpack[_keywords.Info]) -> Result:
    """Count a network's nodes and links; see `kperc info --help`.

    >>> kperc.info(model="sf", gamma=2.5, kmin=3, nodes=1000)
    """
    return run("info", graph, options)[0]


def generate(
    graph: Any = None, *, output: _keywords.File = None, **options: Unpack[_keywords.Generate]
) -> Result:
    """Give the links of the graph that `simulate` uses, as the columns "source" and "target".

    Every function takes the result as its graph. With `output`, the links go to that file instead.

    >>> kperc.generate(model="er", c=4, nodes=1000, seed=7)
    """
    return run("generate", graph, {**options, "output": output})[0]


def merge(
    *files: _keywords.File | Iterable[_keywords.File], **options: Unpack[_keywords.Merge]
) -> Result:
    """Join the checkpoints of a run's shards; see `kperc merge --help`.

    >>> kperc.merge("0.ckpt", "1.ckpt")
    """
    paths = [
        path
        for file in files
        if file is not None
        for path in ([file] if isinstance(file, PATH) else file)
    ]
    result = run("merge", None, options, paths)[0]
    if "node" in result:
        result["node"] = _nodes_named(result["node"], None)
    return result


def _by_node(command: str, graph: Any, options: Mapping[str, Any]) -> Result:
    result, edges = run(command, graph, options)
    result["node"] = _nodes_named(result["node"], edges)
    return result


def _nodes_named(labels: NDArray[Any], edges: Edges | Layers | None) -> NDArray[Any]:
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
