from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

class StopFlag:
    def set(self) -> None: ...

def run(
    command: str,
    options: dict[str, bytes],
    graph: tuple[NDArray[np.int64], Iterable[bytes]] | None,
    on_note: Callable[[str], None],
    stop: StopFlag,
) -> tuple[dict[str, NDArray[Any]], dict[str, int | float | str | None]]: ...
def label_field(label: bytes, /) -> bytes: ...
def options() -> dict[str, list[tuple[str, str, str]]]: ...
def version() -> str: ...
