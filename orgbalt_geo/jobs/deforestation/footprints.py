"""Read the ground that a layout takes: each shape with its kind of works and its turbine."""

import itertools
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry, affinity

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Flags, Ints, Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.drawings import Drawn, bands, points_or_lines, polygons, read_drawn
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import LAYER, NAME
from orgbalt_geo.inputs.formats.drawings.taking import Sort, Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.jobs.deforestation import drawing_rules, treatments, turbine_ids
from orgbalt_geo.jobs.deforestation.keys import KindOfWorks, Scenario, WorksLayer
from orgbalt_geo.jobs.deforestation.treatments import SHARED_WORKS, TURBINE, Entry, Treatment
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

CAPTIONS = ("name", "layer", "text", "description")  # columns that drawings fill unasked
GROUND_COLUMNS = ["shape", "turbine", "centre", "centre_line"]
POINTS, LINES, AREAS = range(3)  # as shapely counts dimensions
WITHOUT_A_SIZE = {
    POINTS: gettext_noop(
        '{file}, row {row}: is a point, which takes no ground. Give "radius_m" under {place}, or '
        "draw the works as polygons."
    ),
    LINES: gettext_noop(
        '{file}, row {row}: is a line, which takes no ground. Give "width_m" under {place}, or '
        "draw the works as polygons."
    ),
}


class CentreLine(NamedTuple):
    line: Geometry
    width_m: float


class Footprint(NamedTuple):
    """Where shapes overlap, the earlier one gives the kind and use."""

    shapes: Shapes
    turbines: list[str]  # by shape; SHARED for works that belong to no one turbine
    treatments: list[Treatment]  # by shape
    source: GisSource  # its first file, for messages
    centre_lines: Sequence[CentreLine | None] = ()  # by shape, of those that were given as lines

    @property
    def ids(self) -> list[str]:
        return [turbine for turbine in dict.fromkeys(self.turbines) if turbine != SHARED]

    @property
    def shared_works(self) -> Shapes:
        return self.shapes[np.array(self.turbines) == SHARED]

    @property
    def pads(self) -> Shapes:
        """The ground of each of `ids`."""
        return np.array([self.ground_of(turbine) for turbine in self.ids])

    @property
    def ranks(self) -> list[int]:
        """By shape, the number of its run of one treatment."""
        runs = enumerate(itertools.groupby(self.treatments))
        return [rank for rank, (_, run) in runs for _ in run]

    def ground_of(self, turbine: str) -> Geometry:
        return shapely.union_all(self.shapes[np.array(self.turbines) == turbine])

    def by_treatment(self) -> list[tuple[Treatment, Geometry]]:
        """The shapes joined for each run of one treatment. They may overlap."""
        pairs = zip(self.treatments, self.shapes, strict=True)
        return [
            (treatment, shapely.union_all([shape for _, shape in run]))
            for treatment, run in itertools.groupby(pairs, key=lambda pair: pair[0])
        ]


def read_footprint(
    name: str, scenario: Scenario, extent: ReferenceExtent, scratch: Path
) -> tuple[Footprint, Findings]:
    """All the ground that the scenario `name` takes."""
    entries = treatments.entries(name, scenario)
    read = [(one, _read(one, entries, scenario, extent, scratch)) for one in entries]
    layers = [(entry, layer) for entry, of_entry in read for layer in of_entry]
    first, column = layers[0][1].source, scenario.turbine_column
    if column and not any(column in layer.cells for _, layer in layers):
        first.required(column)

    parts: list[pd.DataFrame] = []
    found = problems.combine(treatments.unused_values(one.spec, its) for one, its in read)
    for entry, layer in layers:
        found += provenance.of_input(
            "footprint", layer.source, [layer.sha256], extent.crs, scenario=name
        )
        for keys, rows in treatments.by_kind(entry.spec, layer):
            part, of_part = _ground(entry, keys, layer.where(rows), scenario, parts)
            parts.append(part)
            found += of_part
            if (keys.radius_m, keys.width_m) != (entry.spec.radius_m, entry.spec.width_m):
                _refuse_unused_size(keys, layer.where(rows), f"{entry.place} ({keys.kind})")
        if not entry.is_shorthand:
            _refuse_unused_size(entry.spec, layer, entry.place)
    table = pd.concat(parts, ignore_index=True)
    if table.empty:
        raise InputError(
            tr("{file}: has no polygon with any area. Give polygons.", file=first.name)
        )

    table, of_ids = turbine_ids.resolve(table, scenario, first.name)
    if (table["turbine"] != SHARED).any():
        for entry, layer in layers:
            if entry.key == "footprint" and _id_column(entry, scenario) not in layer.cells:
                column = _id_column(entry, scenario)
                of_ids += problems.of_file(turbine_ids.ALL_SHARED, layer.source.name, column)
    elif any(turbine_ids.seems_to_have_ids(layer) for _, layer in layers) or column:
        of_ids += problems.of_file(turbine_ids.NO_TURBINES, first.name, value=name)
    table = _with_footprint_kinds(table)
    shapes, ids = table["shape"].to_numpy(), table["turbine"].tolist()
    lines = [one if isinstance(one, CentreLine) else None for one in table["centre_line"]]
    return Footprint(shapes, ids, table["treatment"].tolist(), first, lines), found + of_ids


def _id_column(entry: Entry, scenario: Scenario) -> str:
    return entry.spec.turbine_column or scenario.turbine_column or "turbine"


def _are_turbines(keys: KindOfWorks, spec: WorksLayer) -> bool:
    """Whether each point of this kind is a turbine, even if it has no id."""
    return text.key(keys.kind or treatments.default_kind(spec)).removesuffix("s") == TURBINE


def _sort(spec: WorksLayer) -> Sort:
    if spec.radius_m or spec.length_m:
        return "points"
    if spec.width_m:
        return "lines"
    return "areas and lines" if any(one.width_m for one in spec.uses.values()) else "areas"


def _sorts(spec: WorksLayer) -> dict[str, Sort]:
    """What is read from a drawing for each value under `uses`, and under "" for the others."""
    sorts = {"": _sort(spec)}
    for value, own in spec.uses.items():
        keys = own if own.radius_m or own.width_m else spec
        is_point = keys.radius_m or keys.length_m
        sorts[text.key(value)] = "points" if is_point else "lines" if keys.width_m else "areas"
    return sorts


def _read(
    entry: Entry, entries: list[Entry], scenario: Scenario, extent: ReferenceExtent, scratch: Path
) -> list[Drawn]:
    """The entry's layers. A drawing may hold turbines, roads and pads, and each is read once."""
    spec, column = entry.spec, _id_column(entry, scenario)
    others = [
        (_sort(other), None if text.key(other.layer) == text.key(spec.layer) else other.layer)
        for other, _, _ in entries
        if other is not spec
        and isinstance(other.path, Path)
        and isinstance(spec.path, Path)
        and other.path == spec.path
        and (other.layer or not spec.layer)
    ]
    columns = [column, *filter(None, [spec.kind_column])]
    are_turbines = _sort(spec) == "points" and _are_turbines(spec, spec)
    wanted = Wanted(
        _sort(spec),
        is_layout=True,
        others=others,
        with_labels=are_turbines or any(text.key(name) in ("name", "text") for name in columns),
        id_column=column,
        picker=drawing_rules.pick,
    )
    if not entry.is_shorthand:
        picker = partial(drawing_rules.pick_kinds, spec.kind_column or "", _sorts(spec))
        wanted = wanted._replace(picker=picker)
    if spec.uses:
        kinds = [treatments.of_value(spec, value) for value in spec.uses]
        has_turbines = any(_are_turbines(keys, spec) for keys in kinds)
        wanted = wanted._replace(sort="areas", with_labels=wanted.with_labels or has_turbines)
    id_as = "turbine" if are_turbines or text.key(spec.turbine_column) == "turbine" else None
    layers = read_drawn(spec, [*columns, NAME], extent, scratch, wanted, id_as)
    if spec.turbine_column and not any(column in layer.cells for layer in layers):
        layers[0].source.required(column)
    if spec.uses and not spec.use and text.key(spec.kind_column) == text.key(LAYER):
        # Each CAD layer that is read has been named.
        layers = [layer.without_remark(rules.CAD_LAYERS) for layer in layers]
    return layers if entry.is_shorthand else [layer.with_collections_split() for layer in layers]


def _ground(
    entry: Entry, keys: KindOfWorks, layer: Drawn, scenario: Scenario, earlier: list[pd.DataFrame]
) -> tuple[pd.DataFrame, Findings]:
    """A row for each shape of one kind in a layer, with the ground that it takes."""
    column, dimension = _id_column(entry, scenario), _dimensions(entry, keys, layer)
    points, lines, areas = (layer.where(dimension == one) for one in (POINTS, LINES, AREAS))
    point_ids, line_ids, area_ids = (
        one.cells.get(column, pd.Series(SHARED, one.cells.index)) for one in (points, lines, areas)
    )
    valid, found = polygons(areas)
    parts = [pd.DataFrame({"shape": valid, "turbine": area_ids.to_numpy(), "centre": None})]
    if keys.width_m and len(lines.shapes):
        if layer.is_drawing and text.key(column) in CAPTIONS:
            known = [id_ for part in earlier for id_ in part["turbine"]]
            line_ids = turbine_ids.of_captions(line_ids, [*known, *area_ids])
        along, centres, line_ids = bands(lines, keys.width_m, line_ids)
        of_lines = pd.DataFrame({"shape": along, "turbine": line_ids.to_numpy(), "centre": None})
        parts.append(of_lines.assign(centre_line=[CentreLine(c, keys.width_m) for c in centres]))
    if len(points.shapes):
        if _are_turbines(keys, entry.spec):
            taken = [id_ for part in earlier for id_ in part.dropna(subset="centre")["turbine"]]
            point_ids, of_points = turbine_ids.of_points(points, column, taken, scenario.shared)
            found += of_points
        centres, row = shapely.get_parts(points.shapes, return_index=True)
        pads, ids = _pads(centres, keys), point_ids.to_numpy()[row]
        centre = centres if _are_turbines(keys, entry.spec) else None
        parts.append(pd.DataFrame({"shape": pads, "turbine": ids, "centre": centre}))
    table = pd.concat(parts, ignore_index=True).reindex(columns=GROUND_COLUMNS)
    table = table[shapely.area(table["shape"].to_numpy()) > 0]
    kind = keys.kind or treatments.default_kind(entry.spec)
    one = treatments.treatment(keys, kind, entry.is_shorthand)
    of_all = {"file": layer.source.name, "column": column, "key": entry.key}
    return table.assign(treatment=[one] * len(table), **of_all), found


def _dimensions(entry: Entry, keys: KindOfWorks, layer: Drawn) -> Ints:
    """Whether each shape is a point, a line or an area. One that can take no ground is refused."""
    if entry.is_shorthand:  # each of these keys takes one sort
        dimension = {"footprint": AREAS, "turbines": POINTS}.get(entry.key, LINES)
        if dimension != AREAS:
            points_or_lines(layer, dimension)
        return np.full(len(layer.shapes), dimension)
    is_empty = shapely.is_empty(layer.shapes) | shapely.is_missing(layer.shapes)
    dimensions = np.where(is_empty, AREAS, shapely.get_dimensions(layer.shapes))
    sizes = {POINTS: keys.radius_m or keys.length_m, LINES: keys.width_m}
    for dimension, size in sizes.items():
        if not size and (wrong := dimensions == dimension).any():
            file, row = layer.source.name, layer.cells.index[wrong][0]
            raise InputError(tr(WITHOUT_A_SIZE[dimension], file=file, row=row, place=entry.place))
    return dimensions


def _refuse_unused_size(keys: KindOfWorks, layer: Drawn, place: str) -> None:
    """A width that widens nothing may be meant for polygons, which are taken as they are."""
    dimensions = shapely.get_dimensions(layer.shapes[~shapely.is_empty(layer.shapes)])
    if len(dimensions) and (keys.radius_m or keys.width_m) and (dimensions == AREAS).all():
        raise InputError(
            tr(
                "{file}: has only areas, which are taken as they are drawn. Remove their width or "
                "radius under {place}, or give lines or points.",
                file=layer.source.name,
                place=place,
            )
        )


def _pads(centres: Shapes, keys: KindOfWorks) -> Shapes:
    """A pad around each point. A rectangle lies along its bearing, clockwise from north."""
    if keys.width_m and keys.length_m:
        east, north = keys.width_m / 2, keys.length_m / 2
        box = shapely.box(-east, -north, east, north)
        outline = affinity.rotate(box, -(keys.bearing_deg or 0))
    else:
        outline = shapely.Point(0, 0).buffer(keys.radius_m, quad_segs=32)
    return np.array([affinity.translate(outline, *xy) for xy in shapely.get_coordinates(centres)])


def _with_footprint_kinds(table: pd.DataFrame) -> pd.DataFrame:
    """The shapes under `footprint` get their kind from their ids. Turbines then come first."""
    is_turbine: Flags = (table["turbine"] != SHARED).to_numpy()
    is_named = (table["key"] == "footprint") & is_turbine.any()
    kinds = np.where(is_turbine, TURBINE, table["listed_as"].replace("", SHARED_WORKS))
    named = [
        one._replace(kind=str(kind)) if renamed else one
        for one, kind, renamed in zip(table["treatment"], kinds, is_named, strict=True)
    ]
    is_later = [not (one.is_shorthand and one.kind == TURBINE) for one in named]
    return table.assign(treatment=named).take(np.argsort(is_later, kind="stable"))
