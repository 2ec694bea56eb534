"""The scenarios of a job file from `init`, by what each of the planner's files holds."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import shapely
from pyproj import CRS

from orgbalt_geo.cli.init_text import Quoting, on_one_line
from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import contents
from orgbalt_geo.inputs.formats import features, openers, sources
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Form
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.spatial import coordinate_systems

TURBINE_COLUMN = re.compile("turbin|^ves|^wtg")
POINT_ID_COLUMN = re.compile("turbin|^ves|^wtg|^name$|^nosaukums$|^nr$|^id$")
LARGEST_SYMBOL_M2 = 700  # a smaller shape in a CAD drawing marks a turbine, and is no pad
KEYS = {"areas": "footprint", "lines": "roads", "points": "turbines"}
SIZES = {"areas": "", "lines": ", width_m: 15", "points": ", radius_m: 60"}


class _Part(NamedTuple):
    """Areas, lines or points, from one file."""

    sort: str
    keys: str  # that name the layer
    id_column: str | None = None
    columns: Sequence[str] = ()


def scenarios(
    paths: Sequence[Path], stands_crs: CRS | None, quoting: Quoting, scratch: Path
) -> list[str]:
    """Each file is a layout, but one with only lines holds the roads of the layout before it."""
    layouts: list[list[_Part]] = []
    for path in paths:
        parts = _parts(path, stands_crs, quoting, scratch)
        if layouts and (_are_roads(parts) or _are_roads(layouts[-1])):
            layouts[-1] += parts
        else:
            layouts.append(parts)
    lines = []
    for number, parts in enumerate(layouts):
        lines += [f"  {chr(ord('A') + number)}:", *_lines(parts, quoting)]
    return lines


def _are_roads(parts: list[_Part]) -> bool:
    return all(part.sort == "lines" for part in parts)


def _lines(parts: list[_Part], quoting: Quoting) -> list[str]:
    lines = []
    for sort, key in KEYS.items():
        entries = [f"{{{part.keys}{SIZES[sort]}}}" for part in parts if part.sort == sort]
        if entries:
            value = entries[0] if len(entries) == 1 else f"[{', '.join(entries)}]"
            remark = tr("  # CHECK: the size is only an example") if SIZES[sort] else ""
            lines.append(f"    {key}: {value}{remark}")
    if column := next((part.id_column for part in parts if part.id_column), None):
        likely = [name for part in parts for name in _likely_ids(part.columns, part.sort)]
        others = [name for name in dict.fromkeys(likely) if name != column]
        remark = tr("  # CHECK: it may be {columns}", columns=on_one_line(listing(others)))
        lines.append(f"    turbine_column: {quoting.text(column)}{remark if others else ''}")
    elif all(part.sort != "points" for part in parts):
        columns = on_one_line(listing(parts[0].columns)) or tr("no columns")
        lines.append(
            tr(
                "#    turbine_column: ...  # the turbines' ids; the layer has: {columns}",
                columns=columns,
            )
        )
    return lines


def _parts(path: Path, stands_crs: CRS | None, quoting: Quoting, scratch: Path) -> list[_Part]:
    first = openers.layer_files(path, scratch)[0]
    keys = f"path: {quoting.path(path)}"
    in_stands_crs = (
        f", crs: {quoting.text(coordinate_systems.label(stands_crs))}" if stands_crs else ""
    )
    if contents.format_of(first) == "table":
        return [_Part("points", keys)]  # the stands settle the CRS and the order of the axes
    if contents.format_of(first) == "drawing":
        return _drawn_parts(first, keys + in_stands_crs if first.suffix.lower() == ".dxf" else keys)
    layers = [one.name for one in openers.list_layers(first, scratch) if one.geometry_type]
    parts = []
    for layer in layers if len(layers) > 1 else [None]:
        source = contents.open_source(path, layer, scratch)
        role = contents.role_of(source, contents.first_shapes(source))
        sort = role if role in KEYS else "areas"
        named = keys + (f", layer: {quoting.text(layer)}" if layer else "")
        named += "" if source.crs else in_stands_crs
        parts.append(_Part(sort, named, _id_column(source, sort), source.columns))
    if len({part.sort for part in parts}) < len(parts):
        raise InputError(
            tr(
                "{file}: has several layers of one kind: {layers}. They may be alternatives, so "
                "save each layout in a file of its own, or write the job by hand.",
                file=path.name,
                layers=listing(layers, 30),
            )
        )
    return _without_marks(parts)


def _without_marks(parts: list[_Part]) -> list[_Part]:
    """Where there are pads, the points only mark their turbines."""
    has_pads = any(part.sort == "areas" for part in parts)
    return [part for part in parts if not (has_pads and part.sort == "points")]


def _drawn_parts(path: Path, keys: str) -> list[_Part]:
    with sources.reading(path.name):
        drawing = taking.read_drawing(path)
    sorts: tuple[taking.Sort, ...] = ("areas", "lines", "points")
    taken = {}
    for sort in sorts:
        others: list[tuple[taking.Sort, str | None]] = [(one, None) for one in sorts if one != sort]
        taken[sort] = taking.take(drawing, taking.Wanted(sort, others=others))
    found = [sort for sort in sorts if len(taken[sort].shapes)]
    if not found:
        raise InputError(
            tr('{file}: has no areas, lines or points. See "orgbalt-geo inspect".', file=path.name)
        )
    loose = {entity.form for entity in drawing.entities if not entity.blocks and not entity.rule}
    if drawing.crs is None and "points" in found and "areas" in found:
        largest_m2 = shapely.area(taken["areas"].shapes).max()
        if largest_m2 < LARGEST_SYMBOL_M2:
            found = ["lines", "points"] if Form.LINE in loose and "lines" in found else ["points"]
    names = taken["areas"].cells[NAME]
    id_column = NAME if "areas" in found and names[names != ""].nunique() > 1 else None
    return _without_marks([_Part(sort, keys, id_column) for sort in found])


def _likely_ids(columns: Sequence[str], sort: str) -> list[str]:
    pattern = POINT_ID_COLUMN if sort == "points" else TURBINE_COLUMN
    return [name for name in columns if sort != "lines" and pattern.search(text.key(name))]


def _id_column(source: Source, sort: str) -> str | None:
    """Of the likely columns, the one that varies most: ids differ more than turbine_model does."""
    if not (likely := _likely_ids(source.columns, sort)):
        return None
    distinct = features.read(source, likely).cells.apply(text.labels).nunique()
    return None if sort == "points" and distinct.max() < source.rows else str(distinct.idxmax())
