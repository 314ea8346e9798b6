"""What every command returns."""

from __future__ import annotations

import html
import json
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from kperc import _core
from kperc._errors import Error
from kperc._waiting import interruptibly
from kperc._wording import as_options, in_python

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from kperc import _keywords

# A notebook shows this many rows from each end.
_ROWS_SHOWN = 10


class Result(dict[str, NDArray[Any]]):
    """The command's columns by name, which pandas.DataFrame accepts.

    A number that does not exist is NaN. `metadata` holds the run's summaries and its seed, and
    `samples` and `avalanches` what the keywords of those names asked for with True.
    """

    __module__ = "kperc"
    samples: Result | None = None
    avalanches: Result | None = None
    _plotter: _core.Plotter | None = None

    def __init__(
        self,
        columns: Any = (),
        metadata: dict[str, int | float | str | None] | None = None,
        _plotter: _core.Plotter | None = None,
    ) -> None:
        super().__init__(columns)
        self.metadata = metadata or {}
        self._plotter = _plotter

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_plotter": None}

    def to_pandas(self) -> Any:
        """A data frame, with the metadata in its `attrs`."""
        import pandas

        frame = pandas.DataFrame(self)
        frame.attrs.update(self.metadata)
        return frame

    def plot(self, ax: Any = None, **style: Unpack[_keywords.Style]) -> Any:
        """Draws the command's figure with Matplotlib, and returns its axes.

        A figure of several panels gives an array of axes. `ax` takes as many, or one, which then
        gets the giant component's panel or else the first. `plot_size`, `title`, `legend`,
        `labels`, `panel` and `log` are the command line's options.

        >>> result.plot(plot_size="column", panel="giant", labels=["bare", "protected"])
        """
        plotter = self._plotter
        if plotter is None:
            raise Error("this result has no figure: its command draws none, or it was copied")
        from kperc._plot import draw

        try:
            figure = interruptibly(lambda control: plotter.figure(as_options(style), control))
        except Error as error:
            raise type(error)(in_python(str(error), {})) from None
        return draw(json.loads(figure), ax)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[Any]) -> str:
            texts = (f"{cell:.6g}" if isinstance(cell, float) else str(cell) for cell in cells)
            return f"<tr>{''.join(f'<{tag}>{html.escape(text)}</{tag}>' for text in texts)}</tr>"

        count = len(next(iter(self.values()), ()))
        rows: list[int | None] = list(range(min(count, 2 * _ROWS_SHOWN)))
        if count > len(rows):
            rows[_ROWS_SHOWN:] = [None, *range(count - _ROWS_SHOWN, count)]
        body = (["…" if at is None else column[at] for column in self.values()] for at in rows)
        return (
            f"<table><thead>{line('th', list(self))}</thead>"
            f"<tbody>{''.join(line('td', cells) for cells in body)}</tbody></table>"
            f"<p>{count} row{'' if count == 1 else 's'}</p>"
        )
