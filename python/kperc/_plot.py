"""Draws the library's description of a figure with Matplotlib."""

import re
from itertools import groupby
from typing import Any

import numpy as np

from kperc._errors import UsageError

try:
    from matplotlib import cm, collections, colors, pyplot, ticker
except ImportError as missing:
    raise ImportError("plots need Matplotlib: pip install matplotlib") from missing

_LINES = {"line": "-", "dashed": "--", "dotted": ":", "markers_on_line": "-"}
_MARKERS = "os^vDp*x+"
_FORMULAS = {"italic": "%s", "subscript": r"_\mathregular{%s}", "superscript": r"^\mathregular{%s}"}
# In the font sizes of the library's layout, so that a legend fits the place that was found for it.
_LEGEND: dict[str, Any] = {
    "frameon": False,
    "handlelength": 1.6,
    "handletextpad": 0.5,
    "columnspacing": 0.5,
    "labelspacing": 0.25,
    "borderpad": 0,
}
_Runs = list[list[str]]


def _text(*lines: _Runs) -> str:
    def piece(upright: bool, runs: _Runs) -> str:
        if upright:
            return "".join(text for text, _ in runs).replace("$", r"\$")
        escaped = (re.sub(r"[{}%#$_ ]", r"\\\g<0>", re.sub(r"[\\^]", "", text)) for text, _ in runs)
        return f"${''.join(_FORMULAS[run[1]] % t for run, t in zip(runs, escaped, strict=True))}$"

    return "\n".join(
        "".join(piece(key, list(runs)) for key, runs in groupby(line, lambda r: r[1] == "upright"))
        for line in lines
    )


def _draw_series(ax: Any, series: dict[str, Any], across: bool, size: float) -> None:
    x, y, error = np.array(series["points"], dtype=float).reshape(-1, 3).T
    stroke = series["stroke"]
    marker = "o" if stroke == "highlight" else _MARKERS[series["shape"] % len(_MARKERS)]
    ax.plot(
        x,
        y,
        linestyle=_LINES.get(stroke, "none"),
        linewidth=1.2 * size,
        marker=marker if stroke in {"markers", "markers_on_line", "highlight"} else "none",
        markersize=size * series["scale"] * (6 if stroke == "highlight" else 3.5),
        color=series["colour"],
        label=_text(series["title"]) or "_nolegend_",
    )
    bars = error > 0
    if bars.any():
        lines, at, value = (ax.hlines, y, x) if across else (ax.vlines, x, y)
        ends = (value - error)[bars], (value + error)[bars]
        lines(at[bars], *ends, series["colour"], linewidth=0.8 * size)


def _draw_colours(ax: Any, scale: dict[str, Any], tiles: list[list[float]]) -> None:
    ramp = colors.LinearSegmentedColormap.from_list("kperc", scale["ramp"])
    kind = colors.LogNorm if scale["logarithmic"] else colors.Normalize
    norm = kind(scale["low"], scale["high"])
    if tiles:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1, _ in tiles]
        values = np.array([tile[4] for tile in tiles], dtype=float).clip(scale["low"])
        painted = collections.PolyCollection(corners, array=values, cmap=ramp, norm=norm)
        painted.set_edgecolor("face")
        ax.add_collection(painted)
    bar = ax.figure.colorbar(cm.ScalarMappable(norm, ramp), ax=ax)
    bar.ax.set_title(_text(scale["label"]), fontsize="medium", loc="left")


def _draw_panel(ax: Any, panel: dict[str, Any], size: float) -> None:
    holds_other_data = ax.has_data()
    if panel["colours"]:
        _draw_colours(ax, panel["colours"], panel["tiles"])
    if panel["zero_line"]:
        ax.axhline(0, color="#999999", linewidth=0.75)
    names = [_text(name) for name in panel["y"]["names"]]
    for series in panel["series"]:
        _draw_series(ax, series, bool(names), size)
    for text, x, y, right, up in panel["labels"]:
        offset = {"xytext": (6 * size * right, 10 * size * up), "textcoords": "offset points"}
        ax.annotate(_text(text), (x, y), ha="center", va="center", **offset)
    for name in "xy":
        axis = panel[name]
        ax.set(**{f"{name}label": _text(axis["label"])})
        if axis["logarithmic"]:
            getattr(ax, f"set_{name}scale")("log", nonpositive="clip" if panel["tiles"] else "mask")
        elif axis["whole_numbers"]:
            getattr(ax, f"{name}axis").set_major_locator(ticker.MaxNLocator("auto", integer=True))
        if holds_other_data:
            ax.autoscale(axis=name)
        else:
            ax.set(**{f"{name}lim": (axis["low"], axis["high"])})
    if names:
        ax.set_yticks(-np.arange(len(names)), names)
        ax.grid(axis="y", color="#e4e4e4")


def _own_axes(figure: dict[str, Any]) -> Any:
    panels = figure["panels"]
    columns = figure["columns"]
    size = figure["font_points"]
    # Relative sizes are fixed as each text is made, so they outlast the context.
    with pyplot.rc_context({"font.size": size}):
        canvas = pyplot.figure(figsize=figure["inches"], layout="constrained")
        if figure["title"]:
            canvas.suptitle(_text(*figure["title"]), fontsize="medium")
        rows = -(-len(panels) // columns)
        axes = [canvas.add_subplot(rows, columns, at + 1) for at in range(len(panels))]
        for ax, panel in zip(axes, panels, strict=True):
            _draw_panel(ax, panel, size / 10.5)
            ax.set_title(_text(*panel["heading"]), fontsize="medium")
            if not panel["legend"]:
                continue
            place: dict[str, Any] = {"loc": "center", "bbox_to_anchor": panel["legend"]["centre"]}
            if figure["legend"] == "outside":
                place = {"loc": "upper left", "bbox_to_anchor": (1.3 if panel["colours"] else 1, 1)}
            ax.legend(ncol=panel["legend"]["columns"], **place, **_LEGEND)
        for ax in canvas.axes:
            ax.tick_params(which="both", labelsize=size)
    return axes[0] if len(axes) == 1 else np.array(axes)


def draw(figure: dict[str, Any], ax: Any) -> Any:
    if ax is None:
        return _own_axes(figure)
    panels = figure["panels"]
    axes = np.ravel(ax)
    if len(axes) == 1:
        giants = [panel for panel in panels if panel["subject"].startswith("giant")]
        panels = (giants or panels)[:1]
    if len(axes) != len(panels):
        raise UsageError(f"ax has {len(axes)} axes, but the figure has {len(panels)} panels")
    for axis, panel in zip(axes, panels, strict=True):
        _draw_panel(axis, panel, 1)
        axis.set_title(_text(panel["title"]), fontsize="medium")
        if figure["legend"] != "none" and axis.get_legend_handles_labels()[0]:
            axis.legend(loc=figure["legend"].replace("outside", "best"), fontsize="small")
    return ax
