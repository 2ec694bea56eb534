"""Names on a map, placed so that none covers another."""

from typing import NamedTuple

import numpy as np
import shapely
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.landscape.map_context import NOTHING, Named
from orgbalt_geo.outputs.report.charts import one_line
from orgbalt_geo.outputs.report.maps import canvas
from orgbalt_geo.outputs.report.maps.canvas import Font, Panel
from orgbalt_geo.spatial import boxes
from orgbalt_geo.spatial.repair import polygons_only

MAX_LABELS = 60
HALO_POINTS = 0.6  # the margin of the white behind a name
SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
DIRECTIONS = SIDES / np.hypot(*SIDES.T)[:, None]
OUTWARDS = np.array([-1, -1, 1, 1])  # for the west, south, east and north of a box
GAPS_POINTS = np.array([3, 6, 9, 13, 18, 25])
LEADER_POINTS = 10  # a label that is further off, or as near to another shape, gets a line to it


class Look(NamedTuple):
    font: Font
    halo: float  # the opacity of the white behind it
    max_letters: int = 16


TURBINE = Look(Font(8.5, "bold"), 0.8)
REGION = Look(Font(9, "bold"), 0.8, max_letters=28)
AFFECTED_STAND = Look(Font(7, "bold"), 0.75, max_letters=12)
STAND = Look(Font(7, colour="#2f3a2a"), 0.6, max_letters=12)


class Widest(NamedTuple):
    """The widest part of each shape: a pad, and not its road."""

    middles: Array  # x and y
    radius_m: Array


def widest(shapes: Shapes) -> Widest:
    circles = shapely.maximum_inscribed_circle(shapes, np.sqrt(shapely.area(shapes)) / 50 + 1e-3)
    centres, radius_m = shapely.centroid(shapes), shapely.length(circles)
    room_m = shapely.distance(centres, shapely.boundary(shapes)) * shapely.contains(shapes, centres)
    middles = np.where(room_m > 0.8 * radius_m, centres, shapely.get_point(circles, 0))
    return Widest(shapely.get_coordinates(middles), radius_m)


def _shortened(name: str, max_letters: int) -> str:
    """From the middle, as numbers often differ only at the end."""
    name, half = one_line(name), max_letters // 2
    return name if len(name) <= max_letters else f"{name[: half - 1]}…{name[-half:]}"


class Placer:
    """Remembers the places that are taken in one panel. A place is a box around a name."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._taken: Array = np.zeros((0, 4))

    def beside(self, named: Named, look: Look, keep_clear: Shapes = NOTHING.shapes) -> None:
        """Every name is written next to its shape, and off `keep_clear` if there is room."""
        names, shapes = self._seen(named)
        obstacles, point_m = shapely.STRtree(keep_clear), self._panel.point_m
        first = len(self._taken)
        for name, shape, middle, radius_m in zip(names, shapes, *widest(shapes), strict=True):
            words = _shortened(name, look.max_letters)
            places = self._places(middle, words, look, radius_m)[1:]
            clear = np.ones(len(places), bool)
            with_margin = shapely.box(*(places + OUTWARDS * 2 * point_m).T)
            clear[obstacles.query(with_margin, "intersects")[0]] = False
            best = places[np.argmax(2 * self._is_free(places) + clear)]
            self._write(words, best, look.font)
            gaps = shapely.distance(shapes, shapely.box(*best)) / point_m
            own_gap = shape.distance(shapely.box(*best)) / point_m
            if own_gap > LEADER_POINTS or (gaps < own_gap + 2).sum() > 1:
                self._lead(best, shape, look.font.colour)
        self._halos(self._taken[first:], look.halo)

    def within(self, named: Named, look: Look, crowded_too: bool = False) -> None:
        """A name that doesn't fit its shape is left out, or with `crowded_too` set nearby."""
        names, shapes = self._seen(named)
        order = np.argsort(-shapely.area(shapes))[:MAX_LABELS]
        names, shapes = names[order], shapes[order]
        first = len(self._taken)
        for name, shape, middle in zip(names, shapes, widest(shapes).middles, strict=True):
            words = _shortened(name, look.max_letters)
            places = self._places(middle, words, look)
            free = self._is_free(places)
            if crowded_too:
                best = places[np.argmax(free)]
                self._write(words, best, look.font)
                if not shapely.intersects_xy(shape, *boxes.centre(tuple(best))):
                    self._lead(best, shape, look.font.colour)
            elif free[0] and _fits(places[0], shape):
                self._write(words, places[0], look.font)
        self._halos(self._taken[first:], look.halo)

    def _seen(self, named: Named) -> Named:
        frame = shapely.box(*self._panel.box)
        rows = shapely.intersects(frame, named.shapes) & (named.names != "")
        parts = polygons_only(shapely.intersection(named.shapes[rows], frame))
        has_area = shapely.area(parts) > 0
        return Named(named.names[rows][has_area], parts[has_area])

    def _places(self, middle: Array, words: str, look: Look, radius_m: float = 0) -> Array:
        """The place on the middle, and then those around it from near to far."""
        point_m = self._panel.point_m
        size_points = np.array([canvas.width_points(words, look.font), look.font.points])
        half_m = (size_points / 2 + HALO_POINTS) * point_m
        gaps_m = GAPS_POINTS[:, None, None] * point_m + radius_m
        around_m = SIDES * half_m + DIRECTIONS * gaps_m  # gap x side x (east, north)
        centres = middle + np.vstack([(0, 0), *around_m])
        return np.hstack([centres - half_m, centres + half_m])

    def _is_free(self, places: Array) -> Flags:
        """Those within the frame that don't come near a name."""
        inside = ((self._panel.box - places) * OUTWARDS >= 0).all(axis=1)
        taken = self._taken + OUTWARDS * self._panel.point_m
        near = boxes.meets(places.T[:, :, None], taken.T)  # place x name
        return np.asarray(inside & ~near.any(axis=1))

    def _lead(self, place: Array, shape: Geometry, colour: str) -> None:
        line = shapely.shortest_line(shapely.box(*place), shape.point_on_surface())
        x, y = shapely.get_coordinates(line).T
        self._panel.add(Line2D(x, y, color=colour, linewidth=0.6))

    def _write(self, words: str, place: Array, font: Font) -> None:
        self._taken = np.vstack([self._taken, place])
        x, y = boxes.centre(tuple(place))
        baseline = y - canvas.CAPITAL_HEIGHT * font.points / 2 * self._panel.point_m
        self._panel.add(canvas.text_line((x, baseline), words, font), clipped=False)

    def _halos(self, places: Array, opacity: float) -> None:
        corners = places[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
        halos = PolyCollection(list(corners), facecolors="white", linewidths=0, alpha=opacity)
        halos.set_zorder(Text.zorder - 0.5)
        self._panel.add(halos, clipped=False)


def _fits(place: Array, shape: Geometry) -> bool:
    box = shapely.box(*place)
    return bool(shape.intersection(box).area > 0.8 * box.area)
