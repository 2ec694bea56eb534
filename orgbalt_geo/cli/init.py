"""`init`: a commented job file for the files that the user has."""

import difflib
import json
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

import shapely
from pyproj import CRS

from orgbalt_geo.common import disk, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import current_language, gettext_noop, tr
from orgbalt_geo.inputs import contents, soil_maps
from orgbalt_geo.inputs.formats import features, openers, sources
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Form
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.inputs.stands.column_maps import ELEMENT_COLUMNS, OWN_LAYOUT, SITE_COLUMNS
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.jobs.deforestation import drawing_rules
from orgbalt_geo.jobs.deforestation.keys import Afforestation
from orgbalt_geo.jobs.deforestation.turbine_ids import TURBINE_COLUMN
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.values import as_yaml, key_of
from orgbalt_geo.landscape.opening import needs_geometry
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.spatial import coordinate_systems

MAPPABLE = ("stand_id", *ELEMENT_COLUMNS, *SITE_COLUMNS, "site_type", "land_use")
TITLES = {
    "deforestation": gettext_noop("Wind farm {name}"),
    "projection": gettext_noop("Projection for {name}"),
}
NAMELESS = re.compile(
    r"(job|farm|parks|new|footprint|layout|turbines|pads|stands|nogabali|\w)(\b|_)"
)
PEAT = "{soil: organic, water: drained, nutrients: rich}"
MAX_CLASSES = 30

# An optional line has no space after its #, so that it is rightly indented once that is deleted.
OPTIONAL_LINE = re.compile(r"#(  )*\w")
EXAMPLE_SITE_LAYERS = f"""\
#site_layers:
#  - path: peat.gpkg
#    everywhere: {PEAT}
#    keep_stand_peat: true"""
PLANNING_KEYS = ("drainage_distance_m", "cost_map", "siting", "payback")
POINT_ID_COLUMN = re.compile("turbin|^ves|^wtg|^name$|^nosaukums$|^nr$|^id$")
LARGEST_SYMBOL_M2 = 700  # a smaller shape in a CAD drawing marks a turbine, and is no pad
SCENARIO_KEYS = {"areas": "footprint", "lines": "roads", "points": "turbines"}
SIZES = {"areas": "", "lines": ", width_m: 15", "points": ", radius_m: 60"}
PLAIN_YAML = re.compile(r"[\w./][\w./-]*( [\w./-]+)*")


class Request(NamedTuple):
    stands: Sequence[Path]
    layer: str | None  # of the first stands
    footprints: Sequence[Path]
    soil_maps: Sequence[Path]
    language: str
    out: Path | None


class _Quoting(NamedTuple):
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


def init(request: Request) -> None:
    """Write the job file, or print it if the request names none."""
    out = request.out
    if out and out.exists():
        raise InputError(tr("{file}: exists, so it is left alone. Name a new file.", file=out))
    # What is printed may be saved in any code page, and only ASCII survives them all.
    only_ascii = out is None and not (sys.stdout.encoding or "").lower().startswith("utf")
    with disk.temporary_folder() as scratch:
        content = _job_file(request, _Quoting(out, only_ascii), scratch)
    if out is None:
        say(_as_ascii(content) if only_ascii else content.rstrip())
        return
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(content, encoding="utf-8")
    say(tr("Wrote {file}. Look it over, then: orgbalt-geo run {file}", file=out))


def _as_ascii(content: str) -> str:
    """Only comments can hold other letters. Translated ones stay legible without their accents."""
    if current_language() != "en":
        letters = unicodedata.normalize("NFKD", content)
        content = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return content.encode("ascii", "replace").decode()


def _job_file(request: Request, quoting: _Quoting, scratch: Path) -> str:
    layers = [request.layer] + [None] * (len(request.stands) - 1)
    given = list(zip(request.stands, layers, strict=True))
    opened = [contents.open_source(path, layer, scratch) for path, layer in given]
    for source in opened:
        if not source.has_geometry and (request.footprints or request.soil_maps):
            laid_over = tr("a footprint") if request.footprints else tr("site layers")
            raise needs_geometry(source.name, laid_over)
    entries = [
        _stand_lines(source, *one, quoting) for source, one in zip(opened, given, strict=True)
    ]
    job, year = "deforestation" if request.footprints else "projection", date.today().year
    keys = _Keys(KINDS[job].keys)
    stands = _as_list(entries) if len(entries) > 1 else _indented(entries[0], "  ", "  ")
    name = quoting.text(tr(TITLES[job], name=_subject(request)))
    parts = [
        tr(
            "# Paths are relative to this file. Check it with: orgbalt-geo check THIS_FILE\n"
            "# To use an optional setting, delete the # at the start of each of its lines."
        ),
        f"job: {job}\nname: {name}",
        keys.setting("start_year", str(year)),
        keys.setting("years"),
        keys.setting("language", request.language),
        keys.setting("on_invalid"),
        keys.section("stands", stands),
    ]
    if request.soil_maps:
        entries = [_site_layer_lines(path, quoting, scratch) for path in request.soil_maps]
        parts.append(keys.section("site_layers", _as_list(entries)))
    elif opened[0].has_geometry:
        parts.append(f"{keys.comment('site_layers')}\n{EXAMPLE_SITE_LAYERS}")
    if request.footprints:
        scenarios = _scenario_lines(request.footprints, opened[0].crs, quoting, scratch)
        parts += [
            keys.section("scenarios", "\n".join(scenarios)),
            keys.setting("afforestation", as_yaml(Afforestation(growth="site_class"))),
            keys.setting("uncertainty"),
            *map(keys.option, ("uncovered", "peat", "document")),
            tr("# Planning. The numbers are examples: put in your own."),
            *map(keys.option, PLANNING_KEYS),
            keys.option("compensation", f"{{by_year: {year + 25}}}"),
        ]
    else:
        parts += [
            keys.option("uncertainty"),
            tr(
                "# To assess a wind farm instead, run init again with --footprint and the "
                "layout's file."
            ),
        ]
    return "\n\n".join(parts) + "\n"


class _Keys(NamedTuple):
    """Writes a job's keys, each under its description. With no value, its example or default."""

    job: type[Job]

    def comment(self, name: str) -> str:
        return f"# {tr(key_of(self.job, name).description)}"

    def setting(self, name: str, value: str = "") -> str:
        return f"{self.comment(name)}\n{name}: {value or self._usual_value(name)}"

    def option(self, name: str, value: str = "") -> str:
        return f"{self.comment(name)}\n#{name}: {value or self._usual_value(name)}"

    def section(self, name: str, lines: str) -> str:
        return f"{self.comment(name)}\n{name}:\n{lines}"

    def _usual_value(self, name: str) -> str:
        return tr(key_of(self.job, name).example) or as_yaml(self.job.model_fields[name].default)


def _subject(request: Request) -> str:
    """The first of the user's names that says something."""
    main = (*request.footprints, *request.stands)[0].resolve()
    names = [request.out.stem] if request.out else []
    names += [main.stem, main.parent.name]
    name = next((name for name in names if not NAMELESS.match(text.key(name))), names[-1])
    return name.replace("_", " ")


def _indented(lines: list[str], first: str, others: str) -> str:
    """The # of an optional line stays in the first column."""
    shifted = [first + lines[0]]
    for line in lines[1:]:
        is_optional = OPTIONAL_LINE.match(line)
        shifted.append(f"#{others}{line[1:]}" if is_optional else others + line)
    return "\n".join(shifted)


def _as_list(entries: list[list[str]]) -> str:
    return "\n".join(_indented(lines, "  - ", "    ") for lines in entries)


def _stand_lines(source: Source, path: Path, layer: str | None, quoting: _Quoting) -> list[str]:
    register = opening.recognised(source)
    lines = [f"path: {quoting.path(path)}"]
    if register != OWN_LAYOUT:
        lines[0] += tr('  # recognised as the register "{register}"', register=register)
    if layer:
        lines.append(f"layer: {quoting.text(layer)}")
    if source.has_geometry and source.crs is None:
        lines.append(
            tr("#crs: EPSG:3059  # the file names none; LKS-92 is EPSG:3059, LKS-2020 EPSG:10306")
        )
    if register == "parcels":
        lines.append(
            tr("defaults: {soil: mineral}  # for parcels where no site layer gives the soil")
        )
    if register == OWN_LAYOUT:
        lines += _column_hints(source, quoting)
    return lines


def _column_hints(source: Source, quoting: _Quoting) -> list[str]:
    """Our columns that the file lacks, each with its likeliest match."""
    lines = [
        tr("# Its columns: {columns}", columns=_on_one_line(listing(source.columns, 60))),
        tr("# Columns under other names, as ours: yours"),
        "#columns:",
    ]
    unused = {text.key(name): name for name in source.columns if text.key(name) not in MAPPABLE}
    for ours in MAPPABLE:
        if not source.column(ours):
            close = difflib.get_close_matches(ours, unused, n=1, cutoff=0.7)
            lines.append(f"#  {ours}: {quoting.text(unused[close[0]]) if close else '...'}")
    return [*lines, tr("# What your codes mean:"), "#codes: {species: {MA: pine, KU: spruce}}"]


def _site_layer_lines(path: Path, quoting: _Quoting, scratch: Path) -> list[str]:
    lines = [f"path: {quoting.path(path)}"]
    keep = tr("keep_stand_peat: true  # a stand on peat keeps its own water regime and nutrients")
    first = contents.data_files(path, scratch)[0]
    if contents.format_of(first) == "raster":
        values = sorted(contents.raster_values(first).index[:MAX_CLASSES])
        heading = tr(
            "classes:  # CHECK: {{}} has no effect. For drained peat, put {example}", example=PEAT
        )
        classes = [f"  {quoting.text(text.label(value))}: {{}}" for value in values]
        return [*lines, keep, heading, *classes]
    source = _open_site_layer(path, scratch)
    if soil_maps.recognised(source) or any(map(source.column, contents.SITE_WORDS)):
        return [tr("{setting}  # its soils are recognised", setting=lines[0])]
    cells = features.read(source, source.columns, features.slices(source)[0]).cells
    classed = [name for name in cells if 1 < text.labels(cells[name]).nunique() <= MAX_CLASSES]
    lines.append(keep)
    lines.append(tr("everywhere: {example}  # CHECK: all of it is taken as this", example=PEAT))
    if classed:
        lines.append(
            tr('# If it has several soils, give "column" and "classes" instead. Its columns:')
        )
        lines.append(f"# {_on_one_line(listing(classed, 20))}")
    return lines


def _open_site_layer(path: Path, scratch: Path) -> Source:
    """Of a file's several layers, Estonia's soil map is taken, as it is in a run."""
    try:
        return contents.open_source(path, None, scratch)
    except InputError:
        with suppress(InputError):
            return contents.open_source(path, soil_maps.ESTONIAN_LAYER, scratch)
        raise


def _on_one_line(comment: str) -> str:
    return " ".join(comment.split())


class _Part(NamedTuple):
    """Areas, lines or points, from one file."""

    sort: str
    keys: str  # that name the layer
    id_column: str | None = None
    columns: Sequence[str] = ()


def _scenario_lines(
    paths: Sequence[Path], stands_crs: CRS | None, quoting: _Quoting, scratch: Path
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
        lines += [f"  {chr(ord('A') + number)}:", *_layout_lines(parts, quoting)]
    return lines


def _are_roads(parts: list[_Part]) -> bool:
    return all(part.sort == "lines" for part in parts)


def _layout_lines(parts: list[_Part], quoting: _Quoting) -> list[str]:
    lines = []
    for sort, key in SCENARIO_KEYS.items():
        entries = [f"{{{part.keys}{SIZES[sort]}}}" for part in parts if part.sort == sort]
        if entries:
            value = entries[0] if len(entries) == 1 else f"[{', '.join(entries)}]"
            remark = tr("  # CHECK: the size is only an example") if SIZES[sort] else ""
            lines.append(f"    {key}: {value}{remark}")
    if column := next((part.id_column for part in parts if part.id_column), None):
        likely = [name for part in parts for name in _likely_ids(part.columns, part.sort)]
        others = [name for name in dict.fromkeys(likely) if name != column]
        remark = tr("  # CHECK: it may be {columns}", columns=_on_one_line(listing(others)))
        lines.append(f"    turbine_column: {quoting.text(column)}{remark if others else ''}")
    elif all(part.sort != "points" for part in parts):
        columns = _on_one_line(listing(parts[0].columns)) or tr("no columns")
        lines.append(
            tr(
                "#    turbine_column: ...  # the turbines' ids; the layer has: {columns}",
                columns=columns,
            )
        )
    return lines


def _parts(path: Path, stands_crs: CRS | None, quoting: _Quoting, scratch: Path) -> list[_Part]:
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
        sort = role if role in SCENARIO_KEYS else "areas"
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
        wanted = taking.Wanted(sort, others=others, picker=drawing_rules.pick)
        taken[sort] = taking.take(drawing, wanted)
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
