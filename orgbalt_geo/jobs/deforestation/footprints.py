"""Read the ground that a layout takes, and whose it is. Warn of ids that may be no turbine."""

import itertools
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry, affinity

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.drawings import Drawn, bands, points_or_lines, polygons, read_drawn
from orgbalt_geo.inputs.formats.drawings.entities import NAME
from orgbalt_geo.inputs.formats.drawings.taking import Sort, Wanted
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.jobs.deforestation import drawing_rules
from orgbalt_geo.jobs.deforestation.keys import Lines, Scenario, TurbinePoints
from orgbalt_geo.keys.layers import DrawnLayer
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

SHARED = ""
CAPTIONS = ("name", "layer", "text", "description")  # columns that drawings fill unasked

NO_TURBINES = Kind(
    WARNING,
    "No feature has a turbine id, so there are no results per turbine",
    'Name the column that holds the ids with "turbine_column".',
)
ZERO_ID = Kind(
    WARNING,
    "The id 0 counts as a turbine",
    'If it marks roads and cables, add "shared: 0" to the scenario.',
)
SPELLINGS = Kind(WARNING, "Turbine ids that differ only in their spelling are read as one")
UNUSED_SHARED = Kind(
    WARNING,
    'No shape has this id, which is listed under "shared"',
    "Check its spelling, because a shape with any other id counts as a turbine.",
)
SAME_POINT = Kind(
    WARNING,
    "These turbines stand on the same point as another, and each is counted",
    "If a point is given twice, delete one.",
)
SCATTERED = Kind(
    WARNING,
    "Ground that lies far apart has the same id, and counts as one turbine",
    "If these are several turbines, give each its own id. If they are roads or cables, list the id "
    'under "shared".',
)
UNLIKE = Kind(
    WARNING,
    "These labels are unlike the other turbines', but each counts as a turbine",
    'If one is no turbine, list it under "shared" or delete it.',
)
ON_OTHER_GROUND = Kind(
    WARNING,
    "These turbine points stand on the ground of a turbine with another id, and both are counted",
    "If they are one turbine, give the point and its ground the same id.",
)
NUMBERED = Kind(
    NOTE,
    "Turbine points with no id of their own are numbered in the file's order",
    'To use your own ids, name their column with "turbine_column".',
)
REPEATED_LABEL = Kind(
    WARNING,
    "Several turbine points have the same label, so they are numbered instead",
    "Give each turbine its own label, and delete the points that are no turbines.",
)
ALL_SHARED = Kind(NOTE, "The file has no column of turbine ids, so all its ground is shared works")

# These are our own assumptions about wind farms. docs/deforestation.md gives them.
MAX_GAP_M = 250  # between the parts of one turbine's ground
MIN_USUAL_SHARE = 0.75  # of the ids, for a prefix to be the usual one
TURBINE_PREFIX = re.compile(r"[a-z]|wtg?|ves|wea|we[ce]|ve|vg|nr|no|turb\w*|tuulik")
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
OTHER_WORKS = re.compile(
    r"(?<![a-z])("
    r"sub_?station|transformer|(met_?)?mast|roads?|cables?|compound|laydown|storage|bess|boundary"
    r"|apaksstacija|transformators|masts|cels|celi|pievedcels|kabelis|kabeli|noliktava|robeza"
    r"|alajaam|tee|teed|kaabel|pastote|kelias"
    r")(?![a-z])"
)


class Footprint(NamedTuple):
    shapes: Shapes
    turbines: list[str]  # by shape; SHARED for roads and cables
    source: GisSource  # its first file, for messages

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

    def ground_of(self, turbine: str) -> Geometry:
        return shapely.union_all(self.shapes[np.array(self.turbines) == turbine])


def read_footprint(
    name: str, scenario: Scenario, extent: ReferenceExtent, scratch: Path
) -> tuple[Footprint, Findings]:
    """All the ground that the scenario `name` clears, with the turbine of each shape."""
    column = scenario.turbine_column or "turbine"
    points = [scenario.turbines] if scenario.turbines else []
    specs = [*scenario.footprint, *points, *scenario.roads, *scenario.cables]
    read = [
        (spec, layer)
        for spec in specs
        for layer in read_drawn(spec, [column, NAME], extent, scratch, _wanted(spec, specs, column))
    ]
    first = read[0][1].source
    if scenario.turbine_column and not any(column in layer.cells for _, layer in read):
        first.required(column)

    shapes = []
    ids: list[str] = []
    point_ids: list[str] = []  # they may lie in several files
    files: list[str] = []  # by shape
    centres: list[Geometry | None] = []  # by shape, if it was given as a point
    found, inputs = Findings(), Findings()
    for spec, layer in read:
        names = layer.cells.get(column, pd.Series(SHARED, layer.cells.index))
        if isinstance(spec, TurbinePoints):
            areas, names = _pads(layer, spec), _point_ids(layer, column, point_ids)
            point_ids += list(names)
            found += _repeated_points(layer, names)
            if column not in layer.cells:
                found += _numbering(layer, names, scenario.shared)
        elif isinstance(spec, Lines):
            if layer.is_drawing and text.key(column) in CAPTIONS:
                names = _turbines_of_lines(names, ids)
            areas, names = bands(layer, spec.width_m, names)
        else:
            areas, of_areas = polygons(layer)
            found += of_areas
        filled = shapely.area(areas) > 0
        shapes.append(areas[filled])
        ids += list(names[filled])
        files += [layer.source.name] * filled.sum()
        centres += list(layer.shapes) if isinstance(spec, TurbinePoints) else [None] * filled.sum()
        inputs += provenance.of_input(
            "footprint", layer.source, [layer.sha256], extent.crs, scenario=name
        )
    if not ids:
        raise InputError(
            tr("{file}: has no polygon with any area. Give polygons.", file=first.name)
        )

    turbines, merged = _merge_spellings(ids, scenario.shared)
    if merged:
        found += problems.of_file(SPELLINGS, first.name, column, listing(merged))
    if "0" in turbines and "0" not in point_ids:
        found += problems.of_file(ZERO_ID, first.name, column)
    given = [id_ for _, layer in read for id_ in layer.cells.get(column, ())]
    given_keys = {"", *map(text.key, given + point_ids)}
    if unused := [id_ for id_ in scenario.shared if text.key(id_) not in given_keys]:
        found += problems.of_file(UNUSED_SHARED, first.name, column, listing(unused))
    if not any(turbines):
        found += problems.of_file(NO_TURBINES, first.name, value=name)
    else:
        for spec, layer in read:
            if _sort(spec) == "areas" and column not in layer.cells:
                found += problems.of_file(ALL_SHARED, layer.source.name, column)
    footprint = Footprint(np.concatenate(shapes), turbines, first)
    found += _doubtful_ids(footprint, files, np.array(centres, object))
    return footprint, inputs + found


def _doubtful_ids(footprint: Footprint, files: list[str], centres: Shapes) -> Findings:
    """Warnings of ids that may make the number of turbines wrong. The arguments are by shape."""
    turbines = np.array(footprint.turbines)
    point, ground = shapely.STRtree(footprint.shapes).query(centres, "within")
    is_drawn = shapely.is_missing(centres[ground]) & (turbines[ground] != SHARED)
    point, ground = point[is_drawn], ground[is_drawn]
    on_other = set(turbines[point]) - set(turbines[point[turbines[point] == turbines[ground]]])
    shapes_by_id = pd.Series(footprint.shapes).groupby(turbines, sort=False)
    doubts = {
        SCATTERED: [
            str(id_)
            for id_, shapes in shapes_by_id
            if id_ != SHARED and _is_scattered(shapes.to_numpy())
        ],
        UNLIKE: unlike_the_others(footprint.ids),
        ON_OTHER_GROUND: [turbine for turbine in footprint.ids if turbine in on_other],
    }
    return problems.combine(
        problems.of_file(kind, listing(dict.fromkeys(np.array(files)[turbines == id_])), value=id_)
        for kind, ids in doubts.items()
        for id_ in ids
    )


def _numbering(layer: Drawn, ids: pd.Series, shared: list[str]) -> Findings:
    """Remarks on the points that we numbered, and on the names that they have in the file."""
    captions = layer.cells.get(NAME, pd.Series("", layer.cells.index)).to_numpy()
    is_numbered = (captions != ids.to_numpy()) | (not layer.is_drawing)
    if not is_numbered.any():
        return Findings()
    file = layer.source.name
    found = problems.of_file(NUMBERED, file, value=listing(ids[is_numbered]))
    if layer.is_drawing:
        for label in dict.fromkeys(filter(None, captions[is_numbered])):
            found += problems.of_file(REPEATED_LABEL, file, value=label)
        return found
    unlike = unlike_the_others(list(captions))
    for id_, caption in zip(ids, captions, strict=True):
        if caption in unlike and text.key(id_) not in map(text.key, shared):
            found += problems.of_file(UNLIKE, file, value=f"{id_} ({caption})")
    return found


def _repeated_points(layer: Drawn, ids: pd.Series) -> Findings:
    """A warning of points given twice, which add to the turbines and so to the electricity."""
    is_repeated = pd.DataFrame(shapely.get_coordinates(layer.shapes)).duplicated().to_numpy()
    if not is_repeated.any():
        return Findings()
    return problems.of_file(SAME_POINT, layer.source.name, value=listing(ids[is_repeated]))


def _sort(spec: DrawnLayer) -> Sort:
    if isinstance(spec, TurbinePoints):
        return "points"
    return "lines" if isinstance(spec, Lines) else "areas"


def _wanted(spec: DrawnLayer, specs: list[DrawnLayer], column: str) -> Wanted:
    """What to take from a drawing. It may hold turbines, roads and pads, and each is read once."""
    others = [
        (_sort(other), None if text.key(other.layer) == text.key(spec.layer) else other.layer)
        for other in specs
        if other is not spec
        and isinstance(other.path, Path)
        and isinstance(spec.path, Path)
        and other.path == spec.path
        and (other.layer or not spec.layer)
    ]
    with_labels = isinstance(spec, TurbinePoints) or text.key(column) in ("name", "text")
    return Wanted(
        _sort(spec),
        is_layout=True,
        others=others,
        with_labels=with_labels,
        id_column=column,
        picker=drawing_rules.pick,
    )


def _turbines_of_lines(captions: pd.Series, turbines: list[str]) -> pd.Series:
    """The turbine that each line's caption names, or else SHARED: a caption makes no turbine."""
    return captions.where(captions.str.casefold().isin({t.casefold() for t in turbines}), SHARED)


def _merge_spellings(ids: list[str], shared: list[str]) -> tuple[list[str], list[str]]:
    """Each id as it is first spelt, and the spellings that were thereby given up."""
    shared_keys = {"", *map(text.key, shared)}
    first_spelling: dict[str, str] = {}
    turbines, merged = [], set()
    for given in ids:
        if text.key(given) in shared_keys:
            turbines.append(SHARED)
            continue
        turbines.append(first_spelling.setdefault(text.label(given).casefold(), given))
        if turbines[-1] != given:
            merged.add(given)
    return turbines, sorted(merged)


def _point_ids(layer: Drawn, column: str, earlier: list[str]) -> pd.Series:
    if column not in layer.cells:
        unnamed = pd.Series("", layer.cells.index)
        return _numbered(layer.cells[NAME] if layer.is_drawing else unnamed, earlier)
    names = layer.cells[column]
    folded = names.str.casefold()
    bad = (names == "") | folded.duplicated() | folded.isin([id_.casefold() for id_ in earlier])
    if bad.any():
        raise InputError(
            tr(
                '{file}, row {row}: the turbine\'s id in "{column}" is empty or repeated. Give '
                "each turbine its own.",
                file=layer.source.name,
                row=names.index[bad][0],
                column=column,
            )
        )
    return names


def _numbered(labels: pd.Series, earlier: list[str]) -> pd.Series:
    """The points' ids. Those that have no label of their own are T1, T2 and so on."""
    folded = labels.str.casefold()
    taken = {id_.casefold() for id_ in earlier}
    is_unique = (labels != "") & ~folded.duplicated(keep=False) & ~folded.isin(taken)
    taken |= set(folded[is_unique])
    free = (f"T{n}" for n in itertools.count(len(earlier) + 1) if f"t{n}" not in taken)
    return pd.Series(
        [label if unique else next(free) for label, unique in zip(labels, is_unique, strict=True)]
    )


def _pads(layer: Drawn, spec: TurbinePoints) -> Shapes:
    """A pad around each point. A rectangle lies along its bearing, clockwise from north."""
    if spec.width_m and spec.length_m:
        east, north = spec.width_m / 2, spec.length_m / 2
        outline = affinity.rotate(shapely.box(-east, -north, east, north), -spec.bearing_deg)
    else:
        outline = shapely.Point(0, 0).buffer(spec.radius_m, quad_segs=32)
    centres = shapely.get_coordinates(points_or_lines(layer, 0))
    return np.array([affinity.translate(outline, x, y) for x, y in centres])


def _is_scattered(shapes: Shapes) -> bool:
    """Whether the shapes lie in groups that are too far apart to be one turbine's."""
    parts = shapely.get_parts(shapes)
    if len(parts) < 2:
        return False
    widened = shapely.union_all(shapely.buffer(parts, MAX_GAP_M / 2))
    return bool(shapely.get_num_geometries(widened) > 1)


def unlike_the_others(ids: list[str]) -> list[str]:
    """The ids that name other works, or don't follow the pattern of the rest."""
    keys = {id_: text.key(id_) for id_ in ids if text.key(id_)}
    prefixes = {
        id_: re.sub(r"[\W_]", "", re.split(r"\d", key)[0])
        for id_, key in keys.items()
        if re.search(r"\d", key)
    }
    counts = Counter(prefixes.values())
    are_numbered = len(prefixes) > len(keys) / 2
    usual = {prefix for prefix, count in counts.items() if count >= MIN_USUAL_SHARE * len(keys)}
    known = set(keys.values())

    def is_unlike(id_: str) -> bool:
        key = keys[id_]
        if OTHER_WORKS.search(key):
            return True
        if id_ not in prefixes:
            return are_numbered
        if (longer := re.fullmatch(r"(.*\d)_\D{3,}", key)) and longer[1] in known:
            return True  # such as "T1 crane pad" beside T1
        is_turbine = key.isdecimal() or TURBINE_PREFIX.fullmatch(prefixes[id_])
        return bool(usual) and prefixes[id_] not in usual and not is_turbine

    return [id_ for id_ in keys if is_unlike(id_)]
