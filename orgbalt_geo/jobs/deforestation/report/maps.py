"""The maps of the report on works. All layouts share one extent and one colour scale."""

import math
from itertools import cycle

import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrow, Patch
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.comparing.ground_changes import SAME_WITHIN_M
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, kind_name
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.landscape.map_context import MapContext, Named
from orgbalt_geo.outputs.colours import DISTINCT, NO_SIGN, MapClasses, map_classes
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.maps import labels, layers
from orgbalt_geo.outputs.report.maps.canvas import MapCanvas, Panel, single_map
from orgbalt_geo.outputs.report.maps.layers import INK
from orgbalt_geo.spatial import boxes, overlay
from orgbalt_geo.spatial.repair import polygons_only

UNCOVERED, WORKS, EXCLUDED = "#8c8c8c", "#555555", "#c1121f"
NO_IMPACT, GIVEN_UP, NEWLY_TAKEN = "#dcdcdc", "#0072B2", "#D55E00"
LINE_STYLES = ("-", "--", ":", "-.")
CLOSE_UP_COLUMNS, CLOSE_UPS_PER_FIGURE = 3, 6
MIN_CLOSE_UP_M = 300
MAX_OFFSET_MAP_M, MAX_OFFSET_MAPS = 10_000, 6
MAX_MAP_WITH_STANDS_M = 20_000
MAX_NAMED_STRETCHES = 5  # as many as the table of options shows
ARROW_HEAD_POINTS = 5
ROOM_POINTS = 9  # the radius that a stand's number needs
MAX_TIMES_THE_MEDIAN = 3  # one turbine with a long road must not shrink all the others


def layout(doc: Document, one: Scenario) -> Figure:
    """A map of the footprint, coloured by its impact per hectare."""
    context = _context(one.run)
    canvas = _canvas(doc, one.run, "pieces")
    layers.ground(canvas, context)
    layers.users_layers(canvas, context)
    # Lines of a fixed width keep a road visible at any scale.
    classes = _footprint(canvas, one, casing_points=2.6, colour_points=1.3)
    pads = _pads(one.run, "turbines", one.name)
    labels.Placer(canvas.panels[0]).beside(pads, labels.TURBINE, _ground(one.run, one.name))
    return canvas.finish(classes, _unit(doc, one.run, "pieces"))


def kind_and_use(doc: Document, kind: str, use: str) -> str:
    return f"{kind_name(doc, kind)} ({doc.word('use', use).lower()})"


def works(doc: Document, one: Scenario) -> Figure:
    """A map of the footprint by kind and use. A kind has one colour in all scenarios."""
    context, canvas = _context(one.run), _canvas(doc, one.run, "pieces")
    layers.ground(canvas, context)
    layers.users_layers(canvas, context)
    _by_kind(canvas, one, "works")
    pads = _pads(one.run, "turbines", one.name)
    labels.Placer(canvas.panels[0]).beside(pads, labels.TURBINE, _ground(one.run, one.name))
    return canvas.finish()


def offsets(doc: Document, one: Scenario) -> list[Figure]:
    """One map of the offsets with the works, or a map of each if they lie far apart."""
    rows, ground = one.run.layer("offsets", one.name), _ground(one.run, one.name)
    groups = [np.append(rows.geometry.to_numpy(), ground)]
    if _sides_m(np.array([shapely.geometrycollections(groups[0])]))[0] > MAX_OFFSET_MAP_M:
        groups = [part.geometry.to_numpy() for _, part in rows.groupby("kind", sort=False)]
    figures = []
    for shapes in groups[:MAX_OFFSET_MAPS]:
        canvas = _canvas_around(doc, one.run, shapes)
        layers.areas(canvas, ground, tr("Footprint"), WORKS, WORKS)
        _by_kind(canvas, one, "offsets")
        figures.append(canvas.finish())
    return figures


def changes(doc: Document, one: Scenario) -> Figure:
    """A map of the ground that is kept, given up and newly taken since the previous version."""
    before = one.run.layer("previous", one.name)
    old, new = shapely.union_all(before.geometry), shapely.union_all(_ground(one.run, one.name))
    canvas = _canvas_around(doc, one.run, np.array([old, new]))
    parts = {
        tr("In both versions"): (old.intersection(new), UNCOVERED),
        tr("Only in the previous version"): (old.difference(new), GIVEN_UP),
        tr("Only in this version"): (new.difference(old), NEWLY_TAKEN),
    }
    for words, (shape, colour) in parts.items():
        without_hairlines = shape.buffer(-SAME_WITHIN_M).buffer(SAME_WITHIN_M)
        shapes = shapely.get_parts(without_hairlines)
        layers.areas(canvas, shapes[~shapely.is_empty(shapes)], words, colour, colour, points=0.9)
    pads, earlier = _pads(one.run, "turbines", one.name), _pads(one.run, "previous", one.name)
    is_dropped = ~np.isin(earlier.names, pads.names)
    named = Named(
        *(np.append(now, then[is_dropped]) for now, then in zip(pads, earlier, strict=True))
    )
    labels.Placer(canvas.panels[0]).beside(named, labels.TURBINE, np.array([old, new]))
    return canvas.finish()


def neighbours(doc: Document, run: Run, rows: pd.DataFrame) -> Figure:
    """A map of this project's footprints with those of its neighbours."""
    own = np.concatenate([_ground(run, name) for name in run.job.scenarios])
    canvas = _canvas_around(doc, run, np.append(own, rows.geometry.to_numpy()))
    layers.areas(canvas, own, doc.word("project_part", "this_project"), INK, INK, points=0.8)
    for name, shape, colour in zip(rows["project"], rows.geometry, cycle(DISTINCT)):
        layers.areas(canvas, np.array([shape]), name, colour, colour, points=0.8)
    return canvas.finish()


def _canvas_around(doc: Document, run: Run, shapes: Shapes) -> MapCanvas:
    """A map that holds the shapes, wherever they lie. A wide one shows no stands."""
    bounds = tuple(shapely.total_bounds(shapes))
    context = _context(run).moved_to(bounds)
    canvas = single_map(doc, context.view.crs, bounds)
    if max(bounds[2] - bounds[0], bounds[3] - bounds[1]) <= MAX_MAP_WITH_STANDS_M:
        layers.ground(canvas, context)
    layers.users_layers(canvas, context)
    return canvas


def _by_kind(canvas: MapCanvas, one: Scenario, layer: str) -> None:
    """Draw a layer by its kinds. Small ones come last, so that their edges are not hidden."""
    rows = one.run.layer(layer)
    names = [kind_and_use(canvas.doc, *pair) for pair in rows[["kind", "use"]].to_numpy()]
    colours = dict(zip(dict.fromkeys(names), cycle(DISTINCT)))
    by_name = rows.assign(name=names)[rows["scenario"] == one.name].groupby("name")
    for name in by_name["area_ha"].sum().sort_values(ascending=False).index:
        shapes = by_name.get_group(name).geometry.to_numpy()
        layers.areas(canvas, shapes, name, colours[name], colours[name], points=0.8)


def cost_map(doc: Document, run: Run) -> Figure:
    canvas = _canvas(doc, run, "cost_map")
    classes = _costs(canvas, run, "cost_map")
    grounds = {name: _ground(run, name) for name in run.job.scenarios}
    shapes = np.concatenate(list(grounds.values()))
    layers.areas(canvas, shapes, line="white", points=1.8)
    for (name, ground), style in zip(grounds.items(), cycle(LINE_STYLES)):
        words = tr("Footprint: {name}", name=name)
        layers.areas(canvas, ground, words, line=INK, points=0.7, linestyle=style)
    labels.Placer(canvas.panels[0]).beside(_once(_pads(run, "turbines")), labels.TURBINE, shapes)
    return canvas.finish(classes, _unit(doc, run, "cost_map"))


def siting(doc: Document, one: Scenario) -> Figure:
    """A map of the ground searched, with the layout as drawn and as proposed."""
    run, moves = one.run, one.rows("siting")
    canvas = _canvas(doc, run, "search_area")
    classes = _costs(canvas, run, "search_area", one.name)
    excluded = shapely.get_parts(_context(run).exclusions)
    words = tr("Excluded ground")
    layers.areas(canvas, excluded, words, line=EXCLUDED, points=0.9, hatch="////")

    drawn, proposed = _ground(run, one.name), run.layer(moves["layer"].iloc[0])
    pads, moved = _pads(run, "turbines", one.name).shapes, _pads(run, moves["layer"].iloc[0])
    shared = proposed.loc[proposed["turbine"] == SHARED].geometry.to_numpy()
    layers.areas(canvas, np.concatenate([drawn, shared, moved.shapes]), line="white", points=1.8)
    layers.areas(canvas, _context(run).shared_works[one.name], "", GIVEN_UP, GIVEN_UP, 0.3)
    layers.areas(canvas, pads, tr("As drawn"), line=GIVEN_UP, points=0.9)
    layers.areas(canvas, shared, "", INK, INK, points=0.3)
    layers.areas(canvas, moved.shapes, tr("As proposed"), line=INK, points=1.1)
    _arrows(canvas, moves[moves["moved_m"] > 0])
    placer, works = labels.Placer(canvas.panels[0]), np.concatenate([drawn, shared, moved.shapes])
    placer.beside(moved, labels.TURBINE, works)
    stretches = (
        run.layer("options", one.name).query("option == 'reroute'").head(MAX_NAMED_STRETCHES)
    )
    numbers = np.array([name.split()[0] for name in stretches["subject"]], object)
    middles = shapely.point_on_surface(stretches.geometry.to_numpy())
    placer.beside(Named(numbers, shapely.buffer(middles, 1)), labels.STAND, works)
    return canvas.finish(classes, _unit(doc, run, "search_area"))


def close_ups(doc: Document, one: Scenario) -> list[tuple[list[str], Figure]]:
    """Each figure, with the turbines that it shows."""
    names, shapes = _pads(one.run, "turbines", one.name)
    figures = []
    for first in range(0, len(names), CLOSE_UPS_PER_FIGURE):
        rows = slice(first, first + CLOSE_UPS_PER_FIGURE)
        figures.append((list(names[rows]), _close_ups(doc, one, Named(names[rows], shapes[rows]))))
    return figures


def _close_up_side_m(run: Run) -> float:
    sides_m = _sides_m(_pads(run, "turbines").shapes)
    longest_m = min(np.max(sides_m), MAX_TIMES_THE_MEDIAN * np.median(sides_m))
    return max(50 * math.ceil(1.25 * longest_m / 50), MIN_CLOSE_UP_M)


def _sides_m(shapes: Shapes) -> Array:
    west, south, east, north = shapely.bounds(shapes).T
    return np.asarray(np.maximum(east - west, north - south))


def _close_ups(doc: Document, one: Scenario, pads: Named) -> Figure:
    context, side_m, frames, titles = _context(one.run), _close_up_side_m(one.run), [], []
    fitting, middles = _sides_m(pads.shapes) <= side_m, labels.widest(pads.shapes).middles
    for name, pad, fits, middle in zip(*pads, fitting, middles, strict=True):
        x, y = boxes.centre(pad.bounds) if fits else middle
        frames.append(boxes.widened((x, y, x, y), side_m / 2))
        titles.append(name if fits else tr("{name} (a part)", name=name))
    columns = CLOSE_UP_COLUMNS if len(one.rows("turbines")) > 2 else 2
    canvas = MapCanvas(doc, context.view.crs, frames, columns, titles)
    layers.ground(canvas, context)
    layers.users_layers(canvas, context)
    classes = _footprint(canvas, one, casing_points=1.2, colour_points=0)
    by_stand = overlay.intersections(context.ground.stands.shapes, pads.shapes)[2]
    layers.areas(canvas, by_stand, line="white", points=0.6)
    layers.areas(canvas, pads.shapes, tr("Turbine's ground"), line=INK, points=1.1)

    for panel, pad in zip(canvas.panels, pads.shapes, strict=True):
        _number_stands(panel, context.ground.stands, pad)
    canvas.legend[tr("Numbers in bold: its stands")] = Patch(visible=False)
    return canvas.finish(classes, _unit(doc, one.run, "pieces"))


def _number_stands(panel: Panel, stands: Named, pad: Geometry) -> None:
    """A stand that the turbine takes from is always named: on the pad, if there is room."""
    near = layers.in_view(panel, stands.shapes)
    names, shapes = stands.names[near], stands.shapes[near]
    cleared = polygons_only(shapely.intersection(shapes, pad))
    taken = shapely.area(cleared) >= overlay.SLIVER_M2
    roomy = labels.widest(cleared[taken]).radius_m > ROOM_POINTS * panel.point_m
    placer, places = labels.Placer(panel), np.where(roomy, cleared[taken], shapes[taken])
    placer.within(Named(names[taken], places), labels.AFFECTED_STAND, crowded_too=True)
    placer.within(Named(names[~taken], shapes[~taken]), labels.STAND)


def _context(run: Run) -> MapContext:
    if run.outcome.map_context is None:
        raise ValueError("A job that has no report has no maps.")
    return run.outcome.map_context


def _pads(run: Run, layer: str, scenario: str | None = None) -> Named:
    rows = run.layer(layer, scenario)
    rows = rows[(rows["turbine"] != SHARED) & ~rows.geometry.is_empty]
    return Named(rows["turbine"].to_numpy(object), rows.geometry.to_numpy())


def _ground(run: Run, scenario: str) -> Shapes:
    """The whole footprint."""
    return np.append(_pads(run, "turbines", scenario).shapes, _context(run).shared_works[scenario])


def _column(run: Run, layer: str) -> str:
    """The column that the layer is coloured by."""
    colouring = run.outcome.layers[layer].colour_by
    return colouring.column if colouring else ""


def _unit(doc: Document, run: Run, layer: str) -> str:
    return doc.heading_of(_column(run, layer))


def _canvas(doc: Document, run: Run, layer: str) -> MapCanvas:
    """An empty map that holds the layer and every footprint."""
    shapes = [run.layer(layer).geometry, *(_ground(run, name) for name in run.job.scenarios)]
    bounds = tuple(shapely.total_bounds(np.concatenate(shapes)))
    return single_map(doc, _context(run).view.crs, bounds)


def _colour(
    canvas: MapCanvas, run: Run, layer: str, scenario: str | None, points: float = 0
) -> MapClasses:
    """Draw a layer, and give its colour classes."""
    column = _column(run, layer)
    rows = run.layer(layer).sort_values(column)
    # The classes span most of the area, so that a few small excavations don't stretch them.
    below_ha = rows["area_ha"].cumsum().to_numpy()
    evenly = np.searchsorted(below_ha, np.linspace(0, below_ha[-1:], 1000).ravel())
    classes = map_classes(rows[column].to_numpy()[evenly])
    if scenario is not None:
        rows = rows[rows["scenario"] == scenario]
    shapes, values = rows.geometry.to_numpy(), rows[column].to_numpy()
    is_nil = np.abs(values) < NO_SIGN  # in a class's colour, it would pass for a harm or a benefit
    layers.areas(canvas, shapes[is_nil], tr("No impact"), NO_IMPACT, NO_IMPACT, max(points, 0.2))
    layers.coloured(canvas, shapes[~is_nil], values[~is_nil], classes, points)
    return classes


def _footprint(
    canvas: MapCanvas, one: Scenario, casing_points: float, colour_points: float
) -> MapClasses:
    grounds = _ground(one.run, one.name)
    layers.areas(canvas, grounds, line=INK, points=casing_points)
    layers.areas(canvas, grounds, fill="white", line="white", points=colour_points)
    classes = _colour(canvas, one.run, "pieces", one.name, colour_points)
    bare = one.run.layer("uncovered", one.name).geometry.to_numpy()
    words = tr("Footprint with no stand")
    layers.areas(canvas, bare, words, UNCOVERED, UNCOVERED, colour_points)
    return classes


def _costs(canvas: MapCanvas, run: Run, layer: str, scenario: str | None = None) -> MapClasses:
    context = _context(run)
    layers.ground(canvas, context)
    classes = _colour(canvas, run, layer, scenario)
    layers.peat_outline(canvas, context)
    layers.users_layers(canvas, context)
    return classes


def _once(pads: Named) -> Named:
    """The pads, with a turbine that stands in the same place in several layouts only once."""
    names, shapes = pads
    later, earlier = shapely.STRtree(shapes).query(shapes, "intersects")
    repeated = later[(later > earlier) & (names[later] == names[earlier])]
    return Named(np.delete(names, repeated), np.delete(shapes, repeated))


def _arrows(canvas: MapCanvas, moves: pd.DataFrame) -> None:
    if moves.empty:
        return
    panel = canvas.panels[0]
    for x, y, east_m, north_m in moves[["x_m", "y_m", "east_m", "north_m"]].to_numpy():
        head_m = min(ARROW_HEAD_POINTS * panel.point_m, math.hypot(east_m, north_m))
        arrow = FancyArrow(
            x - east_m,
            y - north_m,
            east_m,
            north_m,
            width=head_m / 5,
            length_includes_head=True,
            head_width=0.8 * head_m,
            head_length=head_m,
            color=INK,
            linewidth=0,
        )
        panel.add(arrow)
    sample = Line2D([], [], color=INK, linewidth=1, marker=">", markersize=4)
    canvas.legend[tr("Move")] = sample
