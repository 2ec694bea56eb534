"""The part of `init` that writes the scenarios: a wind farm's layouts, or any works."""

import json
import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.inputs import contents
from orgbalt_geo.inputs.formats import features, openers, sources
from orgbalt_geo.inputs.formats.drawings import choosing, taking
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Drawing, Form
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.jobs.deforestation import drawing_rules
from orgbalt_geo.jobs.deforestation.turbine_ids import TURBINE_COLUMN
from orgbalt_geo.spatial import coordinate_systems

POINT_ID_COLUMN = re.compile("turbin|^ves|^wtg|^name$|^nosaukums$|^nr$|^id$")
LARGEST_SYMBOL_M2 = 700  # a smaller shape in a CAD drawing marks a turbine, and is no pad
SCENARIO_KEYS = {"areas": "footprint", "lines": "roads", "points": "turbines"}
SIZES = {"areas": "", "lines": ", width_m: 15", "points": ", radius_m: 60"}
PLAIN_YAML = re.compile(r"[\w./][\w./-]*( [\w./-]+)*")

TO_FILL_IN = "..."  # which no key accepts
SORTS = ("points", "lines", "areas")  # as shapely counts dimensions
SIZE_KEYS = {"lines": "width_m", "points": "radius_m"}
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
KIND_COLUMN = re.compile(
    r"(^|_)(kind|type|category|class|use|works|layer|veids|tips|objekts|liik|tuup|tipas|rusis)$"
)
MAX_KINDS = 30
ABOUT_USES = gettext_noop(
    "# Where works overlap, the earlier one counts. Each needs a use:\n"
    "# - built: lost for good. temporary: built on, and then reinstated.\n"
    "# - corridor: only the trees are felled, as under a power line.\n"
    "# - grassland, cropland, peat_extraction, restored_poor, birch_drained and the like:\n"
    "# the ground is turned into that.\n"
    '# "then" is a later use, as at decommissioning, and "dig" is ground that is dug out.'
)
ABOUT_WIND_FARMS = gettext_noop(
    '# All of the above is built on for good. Temporary works go under "works", and the replanted\n'
    "# share is then best set to 0. For decommissioning, move a layer there too, and add\n"
    "# then: {{year: {year}, use: reinstated}} to it."
)
ABOUT_OFFSETS = gettext_noop("# Offsets are open land elsewhere that is planted or rewetted.")
LATER_USE_AFTER_YEARS = 30  # in the examples


class WorksRequest(NamedTuple):
    """What the flags say about works."""

    paths: Sequence[Path] = ()
    uses: Sequence[str] = ()  # none, or one for each path
    kind_column: str | None = None
    width_m: float | None = None
    radius_m: float | None = None


class Quoting(NamedTuple):
    """Writes users' names and paths as a job file needs them."""

    job_file: Path | None  # None if the text is printed
    only_ascii: bool

    def text(self, value: str) -> str:
        """With quote marks only where they are needed."""
        is_plain = PLAIN_YAML.fullmatch(value) and value.lower() != "null"
        if is_plain and (value.isascii() or not self.only_ascii):
            return value
        return json.dumps(value, ensure_ascii=self.only_ascii)

    def path(self, path: Path) -> str:
        """Printed text may be saved anywhere, so there the path is absolute."""
        written = path.resolve()
        if self.job_file:
            with suppress(ValueError):  # it is on another drive
                written = Path(os.path.relpath(path, self.job_file.parent))
        return self.text(written.as_posix())


def on_one_line(comment: str) -> str:
    return " ".join(comment.split())


class _Part(NamedTuple):
    """Areas, lines or points, from one file."""

    sort: str
    keys: list[str]  # that name the layer
    id_column: str | None = None
    source: Source | None = None  # None for a drawing or a list of points

    @property
    def columns(self) -> Sequence[str]:
        return self.source.columns if self.source else ()


class _Files(NamedTuple):
    """Finds the parts of the user's files."""

    stands_crs: CRS | None
    quoting: Quoting
    scratch: Path

    def parts(self, path: Path, by_drawn_layer: bool = False) -> list[_Part]:
        first, quoting = openers.layer_files(path, self.scratch)[0], self.quoting
        keys = [f"path: {quoting.path(path)}"]
        crs = self.stands_crs
        in_stands_crs = [f"crs: {quoting.text(coordinate_systems.label(crs))}"] if crs else []
        if contents.format_of(first) == "table":
            return [_Part("points", keys)]  # the stands settle the CRS and the order of the axes
        if contents.format_of(first) == "drawing":
            keys += in_stands_crs if first.suffix.lower() == ".dxf" else []
            return self._of_drawing(first, keys, by_drawn_layer)
        layers = [one.name for one in openers.list_layers(first, self.scratch) if one.geometry_type]
        parts = []
        for layer in layers if len(layers) > 1 else [None]:
            source = contents.open_source(path, layer, self.scratch)
            role = contents.role_of(source, contents.first_shapes(source))
            sort = role if role in SCENARIO_KEYS else "areas"
            named = [*keys, *self._layer_key(layer), *([] if source.crs else in_stands_crs)]
            parts.append(_Part(sort, named, _id_column(source, sort), source))
        return parts

    def _layer_key(self, layer: str | None) -> list[str]:
        return [f"layer: {self.quoting.text(layer)}"] if layer else []

    def _of_drawing(self, path: Path, keys: list[str], by_layer: bool) -> list[_Part]:
        with sources.reading(path.name):
            drawing = taking.read_drawing(path)
        parts = [
            part
            for layer in (_drawn_layers(drawing) if by_layer else [None])
            for part in _drawn_parts(drawing, layer, [*keys, *self._layer_key(layer)])
        ]
        if not parts:
            raise InputError(
                tr(
                    '{file}: has no areas, lines or points. See "orgbalt-geo inspect".',
                    file=path.name,
                )
            )
        return parts


def scenario_lines(
    footprints: Sequence[Path],
    works: WorksRequest,
    stands_crs: CRS | None,
    start_year: int,
    quoting: Quoting,
    scratch: Path,
) -> list[str]:
    """A scenario for each layout, or else one. Each has all the works."""
    files, year = _Files(stands_crs, quoting, scratch), start_year + LATER_USE_AFTER_YEARS
    of_works = _works_lines(works, files, year)
    layouts = [_layout_lines(parts, quoting) for parts in _layouts(footprints, files)]
    lines = []
    for number, layout in enumerate(layouts or [[]]):
        lines += [f"  {chr(ord('A') + number)}:", *layout, *of_works]
    if not works.paths:
        lines += _comment(tr(ABOUT_WIND_FARMS, year=year))
        lines.append("#    works: [{kind: crane area, path: cranes.gpkg, use: temporary}]")
    example = "#    offsets: [{path: fields.gpkg, use: birch_drained}]"
    return [*lines, *_comment(tr(ABOUT_OFFSETS)), example]


def _comment(lines: str) -> list[str]:
    return [f"    {line}" for line in lines.splitlines()]


def _layouts(paths: Sequence[Path], files: _Files) -> list[list[_Part]]:
    """Each file is a layout, but one with only lines holds the roads of the layout before it."""
    layouts: list[list[_Part]] = []
    for path in paths:
        parts = files.parts(path)
        if len({part.sort for part in parts}) < len(parts):
            raise InputError(
                tr(
                    "{file}: has several layers of one kind: {layers}. They may be alternatives, "
                    "so save each layout in a file of its own. If they are all parts of one "
                    "project, give the file with --works.",
                    file=path.name,
                    layers=listing([part.source.layer for part in parts if part.source], 30),
                )
            )
        parts = _without_marks(parts)
        if layouts and (_are_roads(parts) or _are_roads(layouts[-1])):
            layouts[-1] += parts
        else:
            layouts.append(parts)
    return layouts


def _are_roads(parts: list[_Part]) -> bool:
    return all(part.sort == "lines" for part in parts)


def _layout_lines(parts: list[_Part], quoting: Quoting) -> list[str]:
    lines = []
    for sort, key in SCENARIO_KEYS.items():
        entries = [
            f"{{{', '.join(part.keys)}{SIZES[sort]}}}" for part in parts if part.sort == sort
        ]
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
        lines += _comment(tr("# If this is no wind farm, run init again with --works instead."))
    return lines


def _without_marks(parts: list[_Part]) -> list[_Part]:
    """Where there are pads, the points only mark their turbines."""
    has_pads = any(part.sort == "areas" for part in parts)
    return [part for part in parts if not (has_pads and part.sort == "points")]


def _drawn_layers(drawing: Drawing) -> list[str | None]:
    """A folder has its subfolders too, so those come first. None is the whole drawing."""
    shapes = [entity for entity in drawing.entities if not entity.rule and not entity.hidden]
    paths = dict.fromkeys(e.layers[:1] if drawing.format == "DXF" else e.layers for e in shapes)
    return ["/".join(path) or None for path in sorted(paths, key=len, reverse=True)]


def _drawn_parts(drawing: Drawing, layer: str | None, keys: list[str]) -> list[_Part]:
    sorts: tuple[taking.Sort, ...] = ("areas", "lines", "points")
    taken = {}
    for sort in sorts:
        others: list[tuple[taking.Sort, str | None]] = [(one, None) for one in sorts if one != sort]
        wanted = taking.Wanted(sort, others=others, picker=drawing_rules.pick)
        taken[sort] = taking.take(drawing, wanted, layer)
    found = [sort for sort in sorts if len(taken[sort].shapes)]
    loose = {
        entity.form
        for entity in choosing.on_layer(drawing, layer)
        if not entity.blocks and not entity.rule
    }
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


def _works_lines(works: WorksRequest, files: _Files, later_year: int) -> list[str]:
    """An entry for each layer of each file. What the flags don't say is left to be filled in."""
    if not works.paths:
        return []
    lines, parts = [], []
    for path, use in zip(works.paths, works.uses or [TO_FILL_IN] * len(works.paths), strict=True):
        of_file = files.parts(path, by_drawn_layer=True)
        if len(of_file) > 1:
            remark = tr(
                "# CHECK: each layer of {file} is listed. Delete those that are no works.",
                file=path.name,
            )
            lines += _comment(on_one_line(remark))
        for part in of_file:
            first, *others = _entry(part, use, works, files.quoting)
            lines += [f"      - {first}", *(f"        {line}" for line in others)]
        parts += of_file
    if works.kind_column and not any("kind_column:" in line for line in lines):
        known = listing([name for part in parts for name in part.columns], 60) or tr("none")
        raise InputError(
            tr(
                '--kind-column: no layer of works has the column "{column}". Their columns are: '
                "{columns}.",
                column=works.kind_column,
                columns=known,
            )
        )
    sizes = (("--width", works.width_m, "width_m:"), ("--radius", works.radius_m, "radius_m:"))
    for flag, size, key in sizes:
        if size and not any(key in line for line in lines):
            raise InputError(
                tr(
                    "{flag}: the works have no shapes that need it. Lines have a width, points "
                    "have a radius, and areas are taken as they are drawn.",
                    flag=flag,
                )
            )
    if len(parts) > 1:
        lines += _comment(tr("# These two are for the last layer. Any layer may have them."))
    return [
        *_comment(tr(ABOUT_USES)),
        "    works:",
        *lines,
        f"#        then: {{year: {later_year}, use: reinstated}}",
        "#        dig: {depth_m: 1, years: 1}",
    ]


def _entry(part: _Part, use: str, works: WorksRequest, quoting: Quoting) -> list[str]:
    """The keys of one layer of works."""
    if part.source is None:
        return [*part.keys, *map(_marked, _use_and_size(use, {part.sort}, works))]
    read = features.read(part.source, part.source.columns)
    cells = {name: text.labels(read.cells[name]) for name in read.cells}
    measures = {"dimension": shapely.get_dimensions(read.shapes), "area": shapely.area(read.shapes)}
    has_shape = ~shapely.is_empty(read.shapes) & ~shapely.is_missing(read.shapes)
    shapes = pd.DataFrame(measures, read.cells.index)[has_shape]

    def keys_of(rows: pd.DataFrame) -> list[str]:
        return _use_and_size(use, {SORTS[one] for one in rows["dimension"]}, works)

    classed = [name for name in cells if 1 < len(set(text.keys(cells[name]))) <= MAX_KINDS]
    likely = [name for name in classed if KIND_COLUMN.search(text.key(name))]
    column = (
        part.source.column(works.kind_column) if works.kind_column else next(iter(likely), None)
    )
    if not column:
        remark = tr(
            "# If it holds several kinds of works, give init --kind-column: {columns}",
            columns=listing(classed, 20),
        )
        hint = [on_one_line(remark)] if classed else []
        return [*part.keys, *map(_marked, keys_of(shapes)), *hint]

    lines = [*part.keys, f"kind_column: {quoting.text(column)}"]
    if not works.kind_column and len(likely) > 1:
        lines[-1] += tr("  # CHECK: it may be {columns}", columns=on_one_line(listing(likely[1:])))
    kinds = dict(list(shapes.groupby(text.keys(cells[column])[has_shape], sort=False)))
    if (blank := kinds.pop("", None)) is not None:
        lines += [tr("# For the shapes that have no value there:"), *map(_marked, keys_of(blank))]
    if kinds:
        lines.append(tr("uses:  # CHECK the use of each, and their order"))
    # Small works come first, as they may stand within large ones.
    for rows in sorted(kinds.values(), key=lambda r: (r["dimension"].max(), r["area"].sum())):
        value = quoting.text(cells[column][rows.index[0]])
        lines.append(_marked(f"  {value}: {{{', '.join(keys_of(rows))}}}"))
    return lines


def _use_and_size(use: str, sorts: set[str], works: WorksRequest) -> list[str]:
    sizes = {key: getattr(works, key) for sort, key in SIZE_KEYS.items() if sort in sorts}
    given = [f"{key}: {text.label(size) or TO_FILL_IN}" for key, size in sizes.items()]
    return [f"use: {use}", *given]


def _marked(line: str) -> str:
    return line + (tr("  # CHECK: fill it in") if f": {TO_FILL_IN}" in line else "")
