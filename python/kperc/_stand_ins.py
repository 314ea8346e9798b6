"""Temporary files for what the library reads or writes only as a file."""

import csv
import os
import tempfile
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kperc import _core
from kperc._errors import UsageError
from kperc._graphs import label_of


class StandIns:
    def __init__(self) -> None:
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        # The keyword behind each path.
        self.keywords: dict[str, str] = {}

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()

    def path_for(self, keyword: str, extension: str = "") -> str:
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="kperc-")
        path = os.path.join(self._folder.name, keyword + extension)
        self.keywords[path] = keyword
        return path

    def node_list(self, keyword: str, nodes: Iterable[Any]) -> str:
        path = self.path_for(keyword)
        with open(path, "wb") as file:
            file.writelines(_core.label_field(label_of(node)) + b"\n" for node in nodes)
        return path

    def node_needs(self, needs: Any) -> str:
        if not hasattr(needs, "items"):
            raise UsageError("node_K must be a path, or a mapping or Series from node to K")
        path = self.path_for("node_K", ".csv")
        with open(path, "wb") as file:
            file.write(b"node,K\n")
            for node, k in needs.items():
                label = label_of(node).replace(b'"', b'""')
                file.write(b'"%s",%s\n' % (label, str(k).encode()))
        return path

    def histogram(self, counts: Iterable[tuple[Any, Any]]) -> str:
        path = self.path_for("degrees", ".csv")
        with open(path, "w", newline="") as file:
            csv.writer(file).writerows([("degree", "count"), *counts])
        return path

    def data_frame(self, frame: Any) -> str:
        path = self.path_for("graph", ".csv")
        frame.to_csv(path, index=False, header=any(isinstance(name, str) for name in frame.columns))
        return path


def degree_counts(degrees: Any) -> tuple[list[tuple[Any, Any]], int | None]:
    """The (degree, count) pairs, and the number of nodes if the degrees were listed one by one."""
    if type(degrees).__name__.endswith("DegreeView"):
        degrees = [degree for _, degree in degrees]
    if isinstance(degrees, Mapping):
        return list(degrees.items()), None
    array = np.asarray(degrees if hasattr(degrees, "__array__") else list(degrees))
    if array.dtype.kind in "iuf" and array.ndim == 1 and array.size > 0:
        return list(Counter(array.tolist()).items()), array.size
    if array.dtype.kind in "iuf" and array.ndim == 2 and array.shape[1] == 2:
        return [(degree, count) for degree, count in array.tolist()], None
    raise UsageError(
        "degrees must be a path, a mapping from degree to count, pairs of degree and count, "
        "or a sequence of degrees"
    )


def read_columns(path: str) -> dict[str, NDArray[Any]]:
    """Of a CSV that the library wrote."""
    with open(path, newline="", encoding="utf-8", errors="surrogateescape") as file:
        names, *rows = csv.reader(file)
    columns = zip(*rows, strict=True) if rows else [()] * len(names)
    return {name: _typed(name, texts) for name, texts in zip(names, columns, strict=True)}


def _typed(name: str, texts: Iterable[str]) -> NDArray[Any]:
    with suppress(ValueError):
        if name in {
            "K",
            "instance",
            "realization",
            "nodes",
            "core",
            "giant",
            "second",
            "duration",
            "corona",
            "squares",
            "other_K",
            "in_K",
            "out_K",
            "size",
            "count",
        }:
            return np.fromiter(map(int, texts), dtype=np.int64)
        return np.fromiter(map(float, texts), dtype=np.float64)
    return np.fromiter(texts, dtype=object)
