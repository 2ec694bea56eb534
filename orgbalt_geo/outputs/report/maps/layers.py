"""What is drawn on a map. Each layer is one collection, and lies over those drawn before it."""

from itertools import cycle
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.image import BboxImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import backgrounds
from orgbalt_geo.inputs.formats.rasters import View
from orgbalt_geo.landscape.map_context import MapContext, Named
from orgbalt_geo.outputs.colours import MapClasses
from orgbalt_geo.outputs.report.maps import labels
from orgbalt_geo.outputs.report.maps.canvas import MapCanvas, Panel
from orgbalt_geo.spatial import boxes

MAX_VECTOR_POINTS = 60_000  # with more, the SVG holds the layer as an image
MAX_OUTLINED_STANDS = 20_000  # more would only make the map grey
FEW_STANDS = 400  # so few can have stronger borders
SHAPES_PER_PATH = 2000
HAIRLINE_POINTS = 0.2  # closes the gap that a viewer leaves between neighbours
PEAT_OPACITY = 0.3
PIXELS_PER_POINT = 150 / 72
PICTURE_OPACITY = 0.7  # so that the results stand out

# Greens and purples, since results are orange and blue.
STAND_FILL, STAND_LINE, PEAT_FILL, PEAT_LINE = "#edf3e6", "#b0bfa7", "#8f5fe8", "#6a3d9a"
NEAR_STAND_LINE, INK = "#7f9175", "#1a1a1a"
USERS_COLOURS = ("#0072B2", "#C2188B", "#00795A", "#555555")
DOT: dict[str, Any] = {"linestyle": "", "marker": "o", "markersize": 3}


def in_view(panel: Panel, shapes: Shapes) -> Flags:
    return boxes.meets(shapely.bounds(shapes).T, panel.box)


def _paths(shapes: Shapes) -> list[Path]:
    """A few paths of many rings each, which show no seams and take little room in an SVG."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapes)))
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    codes = np.full(len(points), Path.LINETO)
    codes[np.diff(ring_of_point, prepend=-1) > 0] = Path.MOVETO
    codes[np.diff(ring_of_point, append=len(rings)) > 0] = Path.CLOSEPOLY
    cuts = np.cumsum(shapely.get_num_coordinates(shapes))[SHAPES_PER_PATH::SHAPES_PER_PATH]
    return list(map(Path, np.split(points, cuts), np.split(codes, cuts)))


def _thinned(panel: Panel, shapes: Shapes) -> Shapes:
    """Without the detail that print can't show. A shape that would vanish stays as it is."""
    thinned = shapely.simplify(shapes, panel.point_m / 6, preserve_topology=False)
    return np.where(shapely.is_empty(thinned), shapes, thinned)


def _add(panel: Panel, paths: list[Path], **look: Any) -> None:
    is_many = sum(map(len, paths)) > MAX_VECTOR_POINTS
    # With one value of everything, matplotlib would draw a lone path as a marker, off its place.
    look["antialiaseds"] = [True, True]
    panel.add(PathCollection(paths, rasterized=is_many, joinstyle="round", **look))


def areas(
    canvas: MapCanvas,
    shapes: Shapes,
    words: str = "",
    fill: str = "none",
    line: str = "none",
    points: float = 0.5,
    **look: Any,
) -> None:
    """Polygons of one look. If any is in view, `words` explain them in the legend."""
    look |= {"facecolor": fill, "edgecolor": line, "linewidth": points}
    for panel in canvas.panels:
        if (seen := in_view(panel, shapes)).any():
            _add(panel, _paths(_thinned(panel, shapes[seen])), **look)
            if words:
                canvas.legend[words] = Patch(**look)


def coloured(
    canvas: MapCanvas, shapes: Shapes, values: Array, classes: MapClasses, points: float = 0
) -> None:
    """An edge of each polygon's own colour, under all the fills, keeps a thin one visible."""
    for panel in canvas.panels:
        seen = in_view(panel, shapes)
        thinned, colour_of = _thinned(panel, shapes[seen]), np.array(classes.of(values[seen]), str)
        paths: list[Path] = []
        colours: list[str] = []
        for colour in classes.colours:
            if (rows := colour_of == colour).any():
                paths += _paths(thinned[rows])
                colours += [colour] * (len(paths) - len(colours))
        if points > HAIRLINE_POINTS:
            _add(panel, paths, facecolors="none", edgecolors=colours, linewidths=points)
        _add(panel, paths, facecolors=colours, edgecolors=colours, linewidths=HAIRLINE_POINTS)


def users_picture(canvas: MapCanvas, context: MapContext) -> None:
    for panel in canvas.panels:
        view = View(panel.box, canvas.crs, panel.point_m / PIXELS_PER_POINT)
        if (rgba := backgrounds.picture(context.backgrounds.tiles, view)) is not None:
            image = BboxImage(panel.pixels, interpolation="nearest", origin="upper")
            image.set(data=np.moveaxis(rgba, 0, -1), alpha=PICTURE_OPACITY)
            canvas.figure.add_artist(image)


def users_layers(canvas: MapCanvas, context: MapContext) -> None:
    """Polygons are drawn as their outlines, so that they hide nothing."""
    for (name, shapes), colour in zip(context.backgrounds.layers, cycle(USERS_COLOURS)):
        for panel in canvas.panels:
            parts = shapely.get_parts(shapely.get_parts(shapes[in_view(panel, shapes)]))
            dimensions = shapely.get_dimensions(parts)
            lines = np.append(parts[dimensions == 1], shapely.get_rings(parts[dimensions == 2]))
            if len(lines):
                lines = _thinned(panel, lines)
                points, line = shapely.get_coordinates(lines, return_index=True)
                segments = np.split(points, np.flatnonzero(np.diff(line)) + 1)
                drawn = LineCollection(segments, colors=colour, linewidths=0.8, zorder=1)
                drawn.set_rasterized(len(points) > MAX_VECTOR_POINTS)
                panel.add(drawn)
                canvas.legend[name] = Line2D([], [], color=colour, linewidth=0.8)
            if (dimensions == 0).any():
                x, y = shapely.get_coordinates(parts[dimensions == 0]).T
                dots = Line2D(x, y, color=colour, zorder=1, **DOT)
                dots.set_rasterized(len(x) > MAX_VECTOR_POINTS)
                panel.add(dots)
                canvas.legend.setdefault(name, Line2D([], [], color=colour, **DOT))


def ground(canvas: MapCanvas, context: MapContext) -> None:
    """The user's picture, the stands and the peat."""
    stands, peat, unread = context.ground
    users_picture(canvas, context)
    over_picture = bool(context.backgrounds.tiles)
    fill, line = ("none", "#3f4f38") if over_picture else (STAND_FILL, STAND_LINE)
    count, points = in_view(canvas.panels[0], stands.shapes).sum(), 0.3
    if count > MAX_OUTLINED_STANDS:
        line = fill
    elif count <= FEW_STANDS:
        line, points = (line if over_picture else NEAR_STAND_LINE), 0.5
    areas(canvas, stands.shapes, tr("Stands"), fill, line, points)
    areas(canvas, peat, tr("Peat soil"), PEAT_FILL, alpha=PEAT_OPACITY)
    for name in unread:
        words = tr("Unreadable here: {name}", name=name)
        canvas.legend[words] = Patch(visible=False)


def peat_outline(canvas: MapCanvas, context: MapContext) -> None:
    """For a map whose colours hide the peat. Hairline gaps between its polygons are closed."""
    peat = shapely.buffer(context.ground.peat, 0.5, join_style="mitre")
    words = tr("Edge of the peat")
    areas(canvas, shapely.get_parts(shapely.union_all(peat)), words, line=PEAT_LINE, points=0.7)


def regions(canvas: MapCanvas, layers: list[Named]) -> None:
    words = tr("Borders of the regions")
    for layer in layers:
        areas(canvas, layer.shapes, line="white", points=1.8)
        areas(canvas, layer.shapes, words, line=INK, points=0.8)
    placer = labels.Placer(canvas.panels[0])
    for layer in layers:
        placer.within(layer, labels.REGION, crowded_too=len(layer.names) <= labels.MAX_LABELS)
