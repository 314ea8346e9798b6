from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Control:
    def stop(self) -> None: ...
    def progress(self) -> float: ...

class Plotter:
    def figure(self, options: list[tuple[str, bytes]], control: Control, /) -> str: ...

_Labelled = tuple[NDArray[np.int64], Iterable[bytes]]

def run(
    command: str,
    options: list[tuple[str, bytes]],
    files: list[bytes],
    graph: _Labelled | list[_Labelled] | None,
    on_note: Callable[[str], None],
    control: Control,
) -> tuple[dict[str, NDArray[Any]], dict[str, int | float | str | None], Plotter | None]: ...
def label_field(label: bytes, /) -> bytes: ...
def options() -> dict[str, list[tuple[str, str, str, str]]]: ...
def version() -> str: ...
