"""Hands a call to the library, whose command line rules judge the options."""

import logging
import os
from collections.abc import Iterable, Mapping
from contextlib import closing
from typing import Any

import numpy as np

from kperc import _core
from kperc._errors import Error
from kperc._graphs import Edges, Layers, is_wide_frame, network_of
from kperc._orders import place_orders
from kperc._result import Result
from kperc._stand_ins import StandIns, degree_counts, read_columns
from kperc._waiting import interruptibly
from kperc._wording import PATH, as_options, in_python

_log = logging.getLogger("kperc")


def run(
    command: str, graph: Any, options: Mapping[str, Any], files: Iterable[Any] = ()
) -> tuple[Result, Edges | Layers | None]:
    given = {name: value for name, value in options.items() if value is not None}
    with closing(StandIns()) as stand_ins:
        edges = _place_graph(graph, given, stand_ins)
        _place_inputs(given, stand_ins)
        returned = _place_outputs(given, stand_ins)
        texts = as_options(given)
        paths = [os.fsencode(file) for file in files]

        def note(line: str) -> None:
            _log.info(in_python(line, stand_ins.keywords))

        def work(control: _core.Control) -> Any:
            return _core.run(command, texts, paths, edges and edges.labelled(), note, control)

        try:
            result = Result(*interruptibly(work, None if given.get("quiet") else command))
        except Error as error:
            raise type(error)(in_python(str(error), stand_ins.keywords)) from None
        for name in returned:
            setattr(result, name, Result(read_columns(given[name])))
    for table in [result, *(getattr(result, name) for name in returned)]:
        _name_lists(table, stand_ins)
    return result, edges


def _name_lists(table: Result, stand_ins: StandIns) -> None:
    for column in (table[name] for name in ("scheme", "attack") if name in table):
        for path, keyword in stand_ins.keywords.items():
            for kind in ("fixed", "ranked"):
                column[column == f"{kind}:{path}"] = f"{kind}:{keyword}"


def _lists_files(graph: Any) -> bool:
    """Bare words that name no file are rather links that lack a comma."""
    return (
        isinstance(graph, list | tuple)
        and all(isinstance(item, PATH) for item in graph)
        and any(os.path.exists(item) or os.path.splitext(item)[1] for item in graph)
    )


def _place_graph(graph: Any, given: dict[str, Any], stand_ins: StandIns) -> Edges | Layers | None:
    if isinstance(graph, PATH):
        given["graph"] = graph
    elif _lists_files(graph):
        given["layer_file"] = graph
    elif is_wide_frame(graph):
        given["graph"] = stand_ins.data_frame(graph)
    elif graph is not None:
        return network_of(graph, bool(given.get("directed")))
    return None


def _place_inputs(given: dict[str, Any], stand_ins: StandIns) -> None:
    for name in ("reinforced", "failed"):
        if not isinstance(given.get(name, ""), PATH):
            given[name] = stand_ins.node_list(name, given[name])
    if not isinstance(given.get("node_K", ""), PATH):
        given["node_K"] = stand_ins.node_needs(given["node_K"])
    for name in ("scheme", "attack"):
        if isinstance(given.get(name), Iterable) and not isinstance(given[name], (*PATH, Mapping)):
            given[name] = place_orders(name, given[name], stand_ins)
    if not isinstance(given.get("degrees", ""), PATH):
        counts, nodes = degree_counts(given["degrees"])
        given["degrees"] = stand_ins.histogram(counts)
        if nodes and "nodes" not in given and "N" not in given:
            given["nodes"] = nodes


def _place_outputs(given: dict[str, Any], stand_ins: StandIns) -> list[str]:
    """Returns those that the result is to hold."""
    switches = [n for n in ("samples", "avalanches") if isinstance(given.get(n), bool | np.bool_)]
    returned = [name for name in switches if given.pop(name)]
    given.update({name: stand_ins.path_for(name, ".csv") for name in returned})
    return returned
