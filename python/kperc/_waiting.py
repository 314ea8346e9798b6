"""Waits for the library, showing progress and passing on Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from kperc import _core

T = TypeVar("T")
# A call that ends sooner shows nothing.
PATIENCE_SECONDS = 2.0


@contextmanager
def _progress_bar(name: str) -> Iterator[Callable[[float], object]]:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        yield lambda done: print(f"\r{name}: {done:4.0%}", end="", file=sys.stderr, flush=True)
        print(file=sys.stderr)
        return
    layout = "{l_bar}{bar}| {elapsed}<{remaining}"
    with tqdm(total=1.0, desc=name, bar_format=layout, leave=False) as bar:
        yield lambda done: bar.update(done - bar.n)


def interruptibly(work: Callable[[_core.Control], T], shown_as: str | None = None) -> T:
    """Python handles signals in its main thread alone, so that thread only waits."""
    control = _core.Control()
    if threading.current_thread() is not threading.main_thread():
        return work(control)
    with ThreadPoolExecutor(1) as worker:
        try:
            future = worker.submit(work, control)
            shown_from = time.monotonic() + PATIENCE_SECONDS
            # An interrupt that is no signal, as from IDLE, does not end a wait.
            while wait([future], timeout=0.1).not_done:
                if shown_as and time.monotonic() > shown_from:
                    with _progress_bar(shown_as) as show:
                        while wait([future], timeout=0.2).not_done:
                            show(control.progress())
            return future.result()
        finally:
            control.stop()
