"""A figure of one or more maps at one scale, with coordinates, a legend, a scale bar and north."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox, BboxTransform, TransformedBbox
from pyproj import CRS

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs.colours import MapClasses
from orgbalt_geo.outputs.report.charts import WIDTH_INCHES, short
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box

# In inches. Everything is placed by hand, so that what a label covers is known before drawing.
LEFT, RIGHT, BELOW, TITLE = 0.22, 0.04, 0.22, 0.2
SCALES, KEY_ROW = 0.66, 0.19
MIN_HEIGHT, MAX_HEIGHT = 3.2, 6.6
KEY_COLUMNS, SWATCH, BESIDE_SWATCH, BETWEEN_COLUMNS = 3, 0.22, 0.09, 0.22
MARGIN_SHARE, MIN_SIDE_M = 0.06, 300
TICK_POINTS, GAP_POINTS = 2.5, 2

Legend = dict[str, Patch | Line2D]  # the legend's entries, by their words
CAPITAL_HEIGHT = 0.73  # of the font's size


class Font(NamedTuple):
    points: float
    weight: Literal["normal", "bold"] = "normal"
    colour: str = "black"

    def properties(self) -> FontProperties:
        return FontProperties(size=self.points, weight=self.weight)


SMALL, KEY, HEADING = Font(7.5), Font(8), Font(9, "bold")
COORDINATES = Font(7, colour="#444444")


def width_points(words: str, font: Font) -> float:
    return text_to_path.get_text_width_height_descent(words, font.properties(), ismath=False)[0]


def text_line(
    place: tuple[float, float],
    words: str,
    font: Font,
    align: Literal["left", "center"] = "center",
    degrees: float = 0,
) -> Text:
    """One line of text, with its baseline at `place`."""
    return Text(
        *place,
        words,
        color=font.colour,
        fontproperties=font.properties(),
        horizontalalignment=align,
        rotation=degrees,
        rotation_mode="anchor",
    )


class Panel:
    """One map within a figure. It is no matplotlib Axes, which is slow to make."""

    def __init__(self, figure: Figure, box: Box, width_inches: float) -> None:
        self.box = box
        self.point_m = (box[2] - box[0]) / width_inches / 72  # the ground under a typographic point
        self.inches = Bbox.unit()  # its place is set when the figure's height is known
        self.pixels = TransformedBbox(self.inches, figure.dpi_scale_trans)
        self._to_pixels = BboxTransform(Bbox.from_extents(*box), self.pixels)
        self._figure = figure

    def add(self, artist: Artist, clipped: bool = True) -> None:
        """Its coordinates are those of the ground."""
        artist.set_transform(self._to_pixels)
        if clipped:
            artist.set_clip_box(self.pixels)
        self._figure.add_artist(artist)


class MapCanvas:
    """A figure of maps as it is made. Draw on `panels`, add to `legend`, and then call `finish`."""

    def __init__(
        self,
        doc: Document,
        crs: CRS,
        frames: Sequence[Box],
        columns: int,
        titles: Sequence[str] = (),
    ) -> None:
        """The frames are all of one size."""
        self.doc, self.crs, self.figure = doc, crs, Figure()
        self.legend: Legend = {}
        west, south, east, north = frames[0]
        self._columns, self._above = columns, TITLE if titles else RIGHT
        self._width = (WIDTH_INCHES - RIGHT) / columns - LEFT
        self._height = self._width * (north - south) / (east - west)
        self.panels = [Panel(self.figure, frame, self._width) for frame in frames]
        for panel in self.panels:
            self._frame(panel)
        for panel, title in zip(self.panels, titles, strict=False):
            corner = panel.box[0], panel.box[3] + 3 * panel.point_m
            panel.add(text_line(corner, short(title, 30), HEADING, "left"), clipped=False)

    def _frame(self, panel: Panel) -> None:
        """With coordinates below it and to its left."""
        (west, south, east, north), point_m = panel.box, panel.point_m
        inch_m, tick_m = 72 * point_m, TICK_POINTS * point_m
        step_m = _round_below(inch_m * min(1.9, self._width / 1.9))
        if step_m < 0.6 * inch_m:  # seven digits need this room
            step_m *= 2

        def ticks(low: float, high: float) -> Array:
            clear_m = 0.25 * inch_m  # half of a number's length
            return np.arange(math.ceil((low + clear_m) / step_m) * step_m, high - clear_m, step_m)

        def write(x: float, y: float, coordinate: float, degrees: float) -> None:
            words = self.doc.number(coordinate, 0)
            panel.add(text_line((x, y), words, COORDINATES, degrees=degrees), clipped=False)

        lines = [[(west, south), (east, south), (east, north), (west, north), (west, south)]]
        off_m = tick_m + GAP_POINTS * point_m
        for x in ticks(west, east):
            lines.append([(x, south), (x, south - tick_m)])
            write(x, south - off_m - CAPITAL_HEIGHT * COORDINATES.points * point_m, x, 0)
        for y in ticks(south, north):
            lines.append([(west, y), (west - tick_m, y)])
            write(west - off_m, y, y, 90)
        drawn = LineCollection(lines, colors=COORDINATES.colour, linewidths=0.6, zorder=20)
        panel.add(drawn, clipped=False)

    def finish(self, classes: MapClasses | None = None, unit: str = "") -> Figure:
        """The figure with its legend, and with a colour scale if there are classes."""
        foot = SCALES + KEY_ROW * math.ceil(len(self.legend) / KEY_COLUMNS) + 0.05
        row_height = self._above + self._height + BELOW
        height = foot + row_height * math.ceil(len(self.panels) / self._columns)
        self.figure.set_size_inches(WIDTH_INCHES, height)
        for number, panel in enumerate(self.panels):
            row, column = divmod(number, self._columns)
            left = LEFT + column * (LEFT + self._width)
            bottom = height - (row + 1) * row_height + BELOW
            panel.inches.bounds = left, bottom, self._width, self._height
        if classes:
            self._colour_scale(classes, unit, foot - 0.33)
        self._scale_bar(foot - 0.33)
        self._north_arrow(foot - 0.5)
        self._draw_legend(foot - SCALES - KEY_ROW / 2)
        return self.figure

    def _add(self, artist: Artist) -> None:
        """Its coordinates are inches."""
        artist.set_transform(self.figure.dpi_scale_trans)
        self.figure.add_artist(artist)

    def _text(
        self, x: float, y: float, words: str, align: Literal["left", "center"] = "center"
    ) -> None:
        self._add(text_line((x, y), words, SMALL, align))

    def _patches(self, corners: list[list[tuple[float, float]]], colours: Sequence[str]) -> None:
        self._add(PolyCollection(corners, facecolors=colours, edgecolors="#333333", linewidths=0.5))

    def _draw_legend(self, top_y: float) -> None:
        """Column by column, each as wide as its words."""
        entries = [(short(words, 42), sample) for words, sample in self.legend.items()]
        rows, x = math.ceil(len(entries) / KEY_COLUMNS), LEFT
        while entries:
            column, entries = entries[:rows], entries[rows:]
            words_x = x + SWATCH + BESIDE_SWATCH
            for row, (words, sample) in enumerate(column):
                y = top_y - row * KEY_ROW
                self._add(_swatch(sample, x, y))
                self._add(text_line((words_x, y), words, KEY, "left"))
            widest_points = max(width_points(words, KEY) for words, _ in column)
            x = words_x + widest_points / 72 + BETWEEN_COLUMNS

    def _bar(self, edges: Sequence[float], y: float, height: float, colours: Sequence[str]) -> None:
        corners = [
            [(left, y), (right, y), (right, y + height), (left, y + height)]
            for left, right in zip(edges, edges[1:], strict=False)
        ]
        self._patches(corners, colours)

    def _colour_scale(self, classes: MapClasses, unit: str, y: float) -> None:
        edges = np.linspace(LEFT, 3.7, len(classes.colours) + 1).tolist()
        self._bar(edges, y, 0.13, classes.colours)
        self._text(LEFT, y + 0.19, unit, "left")
        for x, limit in zip(edges[1:], classes.limits, strict=False):
            whole = limit == round(limit)
            self._text(x, y - 0.14, self.doc.number(limit, 0) if whole else self.doc.exact(limit))

    def _scale_bar(self, y: float) -> None:
        inch_m, left = self.panels[0].point_m * 72, 4.1
        length_m = _round_below(inch_m * 2.2)
        edges = np.linspace(left, left + length_m / inch_m, 3).tolist()
        self._bar(edges, y + 0.02, 0.06, ["#333333", "white"])
        unit, size_m = ("km", 1000) if length_m >= 1000 else ("m", 1)
        half, whole = (self.doc.exact(length_m / size_m * share) for share in (0.5, 1))
        for x, words in zip(edges, ["0", half, f"{whole} {unit}"], strict=True):
            self._text(x, y - 0.14, words)
        names = dict.fromkeys(
            [short(self.crs.name, 30), short(coordinate_systems.label(self.crs), 30)]
        )
        self._text(left, y + 0.19, ", ".join(names), "left")

    def _north_arrow(self, y: float) -> None:
        x = WIDTH_INCHES - RIGHT - 0.14
        halves = [[(x, y + 0.32), (x + side, y), (x, y + 0.08)] for side in (-0.08, 0.08)]
        self._patches(halves, ["#333333", "white"])
        self._text(x, y + 0.36, tr("N"))


def single_map(doc: Document, crs: CRS, box: Box) -> MapCanvas:
    """One map as wide as the page, with a margin around the box."""
    west, south, east, north = box
    margin_m = 2 * MARGIN_SHARE * max(east - west, north - south)
    width_m, height_m = (max(side + margin_m, MIN_SIDE_M) for side in (east - west, north - south))
    inches = WIDTH_INCHES - LEFT - RIGHT
    width_m = max(width_m, height_m * inches / MAX_HEIGHT)
    height_m = max(height_m, width_m * MIN_HEIGHT / inches)
    x, y = boxes.centre(box)
    frame = (x - width_m / 2, y - height_m / 2, x + width_m / 2, y + height_m / 2)
    return MapCanvas(doc, crs, [frame], columns=1)


def _swatch(sample: Patch | Line2D, x: float, y: float) -> Patch | Line2D:
    """The sample's look, as high as the capitals that follow it."""
    height = CAPITAL_HEIGHT * KEY.points / 72
    if isinstance(sample, Patch):
        area = Rectangle((x, y), SWATCH, height)
        area.update_from(sample)
        return area
    line = Line2D(x + np.linspace(0, SWATCH, 3), [y + height / 2] * 3, markevery=[1])
    line.update_from(sample)
    return line


def _round_below(length_m: float) -> float:
    power = 10.0 ** math.floor(math.log10(length_m))
    return power * max(n for n in (1, 2, 5) if n * power <= length_m * 1.000001)
