"""Charts. Each takes texts that are translated already."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.errors import clip
from orgbalt_geo.outputs.colours import DISTINCT
from orgbalt_geo.outputs.report.blocks import printable
from orgbalt_geo.outputs.report.document import Document

WIDTH_INCHES = 7.4
MAX_LABELS = 60
LABEL_LENGTH, LINE_LETTERS = 22, 108
DASHES = ("-", "--", ":", "-.")
STYLE = {
    "figure.autolayout": False,  # whatever the user's matplotlibrc says
    "figure.constrained_layout.use": False,
    "text.usetex": False,
    "font.size": 8.5,
    "text.parse_math": False,  # a $ in a user's text is a dollar sign
    "svg.fonttype": "none",
    "svg.hashsalt": "orgbalt",
    "font.family": ["sans-serif"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.edgecolor": "#666666",
    "axes.titlesize": 9,
    "grid.color": "#e2e2e2",
    "legend.frameon": False,
}
Values: TypeAlias = Array | pd.Series
Series = Mapping[str, Values]


def colour(index: int) -> str:
    return DISTINCT[index % len(DISTINCT)]


def one_line(text: object) -> str:
    """The text with single spaces in place of line breaks and control characters."""
    return " ".join(printable(str(text)).split())


def short(text: object, length: int = LABEL_LENGTH) -> str:
    """The text on one line, cut to a label's length."""
    return clip(one_line(text), length)


def _canvas(
    height_inches: float = 2.9, panels: int = 1, share_x: bool = False
) -> tuple[Figure, Any]:
    figure = Figure((WIDTH_INCHES, height_inches), layout="constrained")
    return figure, figure.subplots(1, panels, sharex=share_x, sharey=True)


def _scale(doc: Document, axes: Axes, which: str, label: str) -> None:
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(MaxNLocator(6 if which == "y" else 5, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: doc.number(round(value, 6), _digits(value)))
    )
    axis.set_label_text(label)
    axis.grid(True)
    (axes.axhline if which == "y" else axes.axvline)(0, color="#333333", linewidth=0.7)


def _digits(value: float) -> int:
    return len(f"{value:.6f}".rstrip("0").partition(".")[2])


def _legend(figure: Figure, handles: Sequence[Any], names: Sequence[str]) -> None:
    if len(names) > 1:
        names = [short(name, 80) for name in names]
        fits = sum(len(name) + 8 for name in names) <= LINE_LETTERS
        columns = len(names) if fits else LINE_LETTERS // (max(map(len, names)) + 8)
        figure.legend(handles, names, loc="outside lower center", ncols=columns)


def bars(doc: Document, names: Sequence[str], series: Series, unit: str) -> Figure:
    """A group of upright bars for each name."""
    names = [short(name) for name in names]
    longest = max(map(len, names))
    upright = (longest + 1) * len(names) > 85
    figure, axes = _canvas(2.8 + (longest * 0.06 if upright else 0))
    at, width = np.arange(len(names)), (0.8 if len(names) > 3 else 0.5) / len(series)
    handles = [
        axes.bar(at + (n - (len(series) - 1) / 2) * width, values, width, color=colour(n))
        for n, values in enumerate(series.values())
    ]
    every = math.ceil(len(names) / MAX_LABELS)
    axes.set_xticks(at[::every], names[::every], rotation=90 if upright else 0)
    axes.set_xlim(-0.7, len(names) - 0.3)
    _scale(doc, axes, "y", unit)
    _legend(figure, handles, list(series))
    return figure


def lines(
    doc: Document, x: Values, panels: Mapping[str, Series], unit: str, x_label: str = ""
) -> Figure:
    """A panel of lines for each title. Lines differ in dashes as well as colour."""
    figure, all_axes = _canvas(panels=len(panels))
    marker = "o" if len(x) == 1 else ""
    for (title, series), axes in zip(panels.items(), np.atleast_1d(all_axes), strict=True):
        handles = [
            axes.plot(x, y, DASHES[n % len(DASHES)], color=colour(n), marker=marker)[0]
            for n, y in enumerate(series.values())
        ]
        axes.set(title=short(title, 60), xlabel=x_label)
        axes.xaxis.set_major_locator(
            MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        )
        _scale(doc, axes, "y", unit if axes is figure.axes[0] else "")
    _legend(figure, handles, list(series))
    return figure


def _rows(names: Sequence[str]) -> tuple[Figure, Axes]:
    figure, axes = _canvas(1.0 + (0.33 if max(map(len, names)) > 42 else 0.25) * len(names))
    axes.set_yticks(range(len(names)), [textwrap.fill(short(name, 80), 42) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    return figure, axes


def waterfall(
    doc: Document, names: Sequence[str], panels: Series, is_total: Flags, unit: str
) -> Figure:
    """Each bar starts where the last one ended, and a total starts at zero."""
    figure, all_axes = _canvas(1.1 + 0.3 * len(names), len(panels), share_x=True)
    for (title, values), axes in zip(panels.items(), np.atleast_1d(all_axes), strict=True):
        changes = np.where(is_total, 0, values)
        starts = np.where(is_total, 0, np.cumsum(changes) - changes)
        colours = np.select([is_total, np.less(values, 0)], ["#555555", colour(0)], colour(1))
        axes.barh(range(len(names)), values, 0.7, starts, color=colours)
        axes.use_sticky_edges = False
        axes.set_yticks(range(len(names)), [textwrap.fill(one_line(name), 36) for name in names])
        axes.set_ylim(len(names) - 0.4, -0.6)
        axes.set_title(short(title))
        _scale(doc, axes, "x", unit)
        axes.locator_params(axis="x", nbins=max(6 // len(panels), 2))
    return figure


def bar_panels(doc: Document, panels: Mapping[str, pd.DataFrame], unit: str) -> Figure:
    """Panels above each other, on one scale. Each has a bar for each row, stacked by column."""
    figure = Figure((WIDTH_INCHES, 0.6 + 1.9 * len(panels)), layout="constrained")
    all_axes = figure.subplots(len(panels), 1, sharey=True, squeeze=False)[:, 0]
    most = max(len(table) for table in panels.values())
    for (title, table), axes in zip(panels.items(), all_axes, strict=True):
        at, names = np.arange(len(table)), [short(name, 12) for name in table.index]
        for part in (table.clip(lower=0), table.clip(upper=0)):
            for n, name in enumerate(table):
                base, shown = part.iloc[:, :n].sum(axis=1), (part[name] != 0).to_numpy()
                axes.bar(at[shown], part[name][shown], 0.75, base[shown], color=colour(n))
        every = math.ceil(len(names) / MAX_LABELS)
        upright = (max(map(len, names)) + 1) * most > 85
        axes.set_xticks(at[::every], names[::every], rotation=90 if upright else 0)
        axes.set(xlim=(-0.7, max(most, 5) - 0.3), title=short(title, 60))
        axes.use_sticky_edges = False
        _scale(doc, axes, "y", unit)
    _legend(figure, [Patch(color=colour(n)) for n in range(table.shape[1])], list(table))
    return figure


def ranked(doc: Document, names: Sequence[str], values: Values, unit: str) -> Figure:
    """A level bar for each name."""
    figure, axes = _rows(names)
    axes.barh(range(len(names)), values, 0.7, color=colour(0))
    _scale(doc, axes, "x", unit)
    return figure


def intervals(
    doc: Document, names: Sequence[str], low: Values, middle: Values, high: Values, unit: str
) -> Figure:
    """A range with a dot at its middle for each name."""
    figure, axes = _rows(names)
    axes.hlines(range(len(names)), low, high, color=colour(4), linewidth=7)
    axes.plot(middle, range(len(names)), "o", color="black", markersize=4)
    _scale(doc, axes, "x", unit)
    return figure


class CostBar(NamedTuple):
    name: str
    width: float
    height: float
    mark: str  # written at its end
    hatched: bool


def cost_curve(doc: Document, measures: Sequence[CostBar], units: tuple[str, str]) -> Figure:
    """Bars side by side, each as wide as its reduction and as high as its cost."""
    names = [one.name for one in measures]
    widths = np.array([one.width for one in measures])
    heights = np.array([one.height for one in measures])
    figure, axes = _canvas(2.9 + 0.2 * min(len(measures), 25))
    left = np.cumsum(widths) - widths
    colours = [colour(n) for n in range(len(names))]
    handles = axes.bar(
        left, heights, widths, align="edge", color=colours, edgecolor=colours, linewidth=2, zorder=3
    )
    axes.bar_label(handles, [one.mark for one in measures], padding=2)
    for bar, one in zip(handles, measures, strict=True):
        if one.hatched:
            bar.set(hatch="////", facecolor="white")
    _scale(doc, axes, "x", units[0])
    _scale(doc, axes, "y", units[1].replace(", ", ",\n"))
    axes.use_sticky_edges = False
    axes.margins(0.02, 0.1)
    if len(names) == 1:
        axes.set_title(short(names[0], 80), fontsize="medium")
    _legend(figure, list(handles), names)
    return figure
