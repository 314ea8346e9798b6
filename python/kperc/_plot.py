"""Draws the library's description of a figure with Matplotlib."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from kperc._errors import UsageError

try:
    from matplotlib import cm, collections, colors, pyplot, ticker
except ImportError as missing:
    raise ImportError("plots need Matplotlib: pip install matplotlib") from missing

_LINES = {"line": "-", "dashed": "--", "dotted": ":", "markers_on_line": "-"}
_MARKERS = "os^vDp*"
_MARKUP = re.compile(r"\\(.)|(\$)|(?:\{/:Italic ([^}]*)\}|(10))?(?:([_^])\{([^}]*)\})?")


def _text(markup: str) -> str:
    """From gnuplot's markup to Matplotlib's."""

    def convert(match: re.Match[str]) -> str:
        escaped, dollar, italic, ten, shift, shifted = match.groups()
        if escaped or dollar:
            return escaped or r"\$"
        if not italic and not shift:
            return match[0]
        return f"${italic or ten or '{}'}" + (
            rf"{shift}{{\mathrm{{{shifted}}}}}$" if shift else "$"
        )

    return _MARKUP.sub(convert, markup)


def _draw_series(ax: Any, series: dict[str, Any]) -> None:
    x, y, error = np.array(series["points"], dtype=float).reshape(-1, 3).T
    stroke = series["stroke"]
    marker = "o" if stroke == "highlight" else _MARKERS[series["shape"] % len(_MARKERS)]
    ax.plot(
        x,
        y,
        linestyle=_LINES.get(stroke, "none"),
        marker=marker if stroke in {"markers", "markers_on_line", "highlight"} else "none",
        markersize=series["scale"] * (6 if stroke == "highlight" else 3.5),
        color=series["colour"],
        label=_text(series["title"]) or "_nolegend_",
    )
    bars = error > 0
    if bars.any():
        ax.vlines(x[bars], (y - error)[bars], (y + error)[bars], series["colour"], linewidth=1)


def _draw_colours(ax: Any, scale: dict[str, Any], tiles: list[list[float]]) -> None:
    ramp = colors.LinearSegmentedColormap.from_list("kperc", scale["ramp"])
    norm = colors.Normalize(scale["low"], scale["high"])
    if tiles:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1, _ in tiles]
        values = np.array([tile[4] for tile in tiles], dtype=float)
        painted = collections.PolyCollection(corners, array=values, cmap=ramp, norm=norm)
        painted.set_edgecolor("face")
        ax.add_collection(painted)
    ax.figure.colorbar(cm.ScalarMappable(norm, ramp), ax=ax, label=_text(scale["label"]))


def _draw_panel(ax: Any, panel: dict[str, Any], own_figure: bool) -> None:
    holds_other_data = ax.has_data()
    if panel["colours"]:
        _draw_colours(ax, panel["colours"], panel["tiles"])
    if panel["zero_line"]:
        ax.axhline(0, color="#999999", linewidth=0.75)
    for series in panel["series"]:
        _draw_series(ax, series)
    for text, x, y, right, up in panel["labels"]:
        offset = {"xytext": (6 * right, 10 * up), "textcoords": "offset points"}
        ax.annotate(_text(text), (x, y), ha="center", va="center", **offset)
    for name in "xy":
        axis = panel[name]
        ax.set(**{f"{name}label": _text(axis["label"])})
        if axis["logarithmic"]:
            ax.set(**{f"{name}scale": "log"})
        if axis["whole_numbers"]:
            getattr(ax, f"{name}axis").set_major_locator(ticker.MaxNLocator(integer=True))
        if holds_other_data:
            ax.autoscale(axis=name)
        else:
            ax.set(**{f"{name}lim": (axis["low"], axis["high"])})
    ax.set_title(_text(panel["title"]), fontsize="medium")
    if not ax.get_legend_handles_labels()[0]:
        return
    if not own_figure or panel["colours"]:
        ax.legend(fontsize="small")
    elif panel["legend"]:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")


def draw(figure: dict[str, Any], ax: Any, stand_ins: Mapping[str, str]) -> Any:
    panels = figure["panels"]
    for titled in [figure, *panels]:
        for path, keyword in stand_ins.items():
            titled["title"] = titled["title"].replace(path.replace("_", r"\_"), keyword)
            titled["title"] = titled["title"].replace(os.path.basename(path), keyword)
    own_figure = ax is None
    if own_figure:
        columns = min(figure["columns"], len(panels))
        rows = -(-len(panels) // columns)
        size = (3.8 * columns + 2, 3.2 * rows + 0.5)
        canvas = pyplot.figure(figsize=size, layout="constrained")
        canvas.suptitle(_text(figure["title"]), fontsize="medium")
        made = [canvas.add_subplot(rows, columns, at + 1) for at in range(len(panels))]
        ax = made[0] if len(made) == 1 else np.array(made)
    axes = np.ravel(ax)
    if len(axes) == 1:
        giants = [panel for panel in panels if panel["title"].startswith("giant")]
        panels = (giants or panels)[:1]
    if len(axes) != len(panels):
        raise UsageError(f"ax has {len(axes)} axes, but the figure has {len(panels)} panels")
    for axis, panel in zip(axes, panels, strict=True):
        _draw_panel(axis, panel, own_figure)
    return ax
