"""`init`: a commented job file for the files that the user has."""

import difflib
import re
import sys
import tempfile
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.cli import init_layouts
from orgbalt_geo.cli.init_text import Quoting, on_one_line
from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import current_language, gettext_noop, tr
from orgbalt_geo.inputs import contents, soil_maps
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.inputs.stands.column_maps import ELEMENT_COLUMNS, OWN_LAYOUT, SITE_COLUMNS
from orgbalt_geo.landscape.opening import needs_geometry
from orgbalt_geo.outputs.terminal import say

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
BEGINNING = gettext_noop("""\
# Paths are relative to this file. Check it with: orgbalt-geo check THIS_FILE
# To use an optional setting, delete the # at the start of each of its lines.
job: {job}
name: {name}
start_year: {year}
years: 50
language: {language}  # of the report: en or lv
on_invalid: stop  # or skip: leave out stands with problems, and say how many

# Where two layers overlap, the earlier one counts.
stands:
{stands}
""")
SITE_LAYERS = gettext_noop("""
# Soil maps, as polygons or class rasters. They override the stands' own soil; the first wins.
""")
NO_SITE_LAYERS = f"""\
#site_layers:
#  - path: peat.gpkg
#    everywhere: {PEAT}
#    keep_stand_peat: true
"""
WIND_FARM = gettext_noop("""
# One entry for each layout. Features with no turbine id are shared roads and cables.
scenarios:
{scenarios}

# The part of the cleared forest that is planted again.
afforestation: {{share: 0.42, delay_years: 0, planting_years: 5, risk_deduction: 0.10}}

# The 95% interval of each total.
uncertainty: {{draws: 1000}}

# Ground that no stand covers is left out of the totals, unless you say what it is.
#uncovered: {{land_use: grassland, soil: mineral}}

# The depth of peat: one value, or probes as in {{depth: probes.csv}}.
#peat: {{depth_m: 1.0}}

# What only you can tell the report. What is left out is shown as a gap to fill in.
#document: {{author: Your name, client: The client, location: The parish}}

# Planning. The numbers are examples: put in your own.
#drainage_distance_m: 30
#cost_map: true
#siting: {{max_move_m: 200, min_spacing_m: 500}}
#payback: {{turbine_mw: 6, capacity_factor: 0.35, grid_g_co2e_kwh: 100}}
#compensation: {{by_year: {by_year}}}
""")
AS_PROJECTION = gettext_noop("""
# To assess a wind farm instead, run init again with --footprint and the layout's file.
#uncertainty: {draws: 1000}
""")


class Request(NamedTuple):
    stands: Sequence[Path]
    layer: str | None  # of the first stands
    footprints: Sequence[Path]
    soil_maps: Sequence[Path]
    language: str
    out: Path | None


def init(request: Request) -> None:
    out = request.out
    if out and out.exists():
        raise InputError(tr("{file}: exists, so it is left alone. Name a new file.", file=out))
    # What is printed may be saved in any code page, and only ASCII survives them all.
    only_ascii = out is None and not (sys.stdout.encoding or "").lower().startswith("utf")
    with tempfile.TemporaryDirectory(prefix="orgbalt-") as scratch:
        content = _job_file(request, Quoting(out, only_ascii), Path(scratch))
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


def _job_file(request: Request, quoting: Quoting, scratch: Path) -> str:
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
    content = tr(
        BEGINNING,
        job=job,
        name=quoting.text(tr(TITLES[job], name=_subject(request))),
        year=year,
        language=request.language,
        stands=_as_list(entries) if len(entries) > 1 else _indented(entries[0], "  ", "  "),
    )
    if request.soil_maps:
        entries = [_site_layer_lines(path, quoting, scratch) for path in request.soil_maps]
        content += f"{tr(SITE_LAYERS)}site_layers:\n{_as_list(entries)}\n"
    elif opened[0].has_geometry:
        content += tr(SITE_LAYERS) + NO_SITE_LAYERS
    if not request.footprints:
        return content + tr(AS_PROJECTION)
    scenarios = init_layouts.scenarios(request.footprints, opened[0].crs, quoting, scratch)
    return content + tr(WIND_FARM, scenarios="\n".join(scenarios), by_year=year + 25)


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


def _stand_lines(source: Source, path: Path, layer: str | None, quoting: Quoting) -> list[str]:
    register = opening.recognised(source)
    remark = (
        ""
        if register == OWN_LAYOUT
        else tr('  # recognised as the register "{register}"', register=register)
    )
    lines = [f"path: {quoting.path(path)}{remark}"]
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


def _column_hints(source: Source, quoting: Quoting) -> list[str]:
    """Our columns that the file lacks, each with its likeliest match."""
    lines = [
        tr("# Its columns: {columns}", columns=on_one_line(listing(source.columns, 60))),
        tr("# Columns under other names, as ours: yours"),
        "#columns:",
    ]
    unused = {text.key(name): name for name in source.columns if text.key(name) not in MAPPABLE}
    for ours in MAPPABLE:
        if not source.column(ours):
            close = difflib.get_close_matches(ours, unused, n=1, cutoff=0.7)
            lines.append(f"#  {ours}: {quoting.text(unused[close[0]]) if close else '...'}")
    return [*lines, tr("# What your codes mean:"), "#codes: {species: {MA: pine, KU: spruce}}"]


def _site_layer_lines(path: Path, quoting: Quoting, scratch: Path) -> list[str]:
    lines = [f"path: {quoting.path(path)}"]
    keep = tr("keep_stand_peat: true  # a stand on peat keeps its own water regime and nutrients")
    first = contents.data_files(path, scratch)[0]
    if contents.format_of(first) == "raster":
        values = sorted(contents.raster_values(first).index[:MAX_CLASSES])
        lines.append(keep)
        lines.append(
            tr(
                "classes:  # CHECK: {{}} has no effect. For drained peat, put {example}",
                example=PEAT,
            )
        )
        return lines + [f"  {quoting.text(text.label(value))}: {{}}" for value in values]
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
        lines.append(f"# {on_one_line(listing(classed, 20))}")
    return lines


def _open_site_layer(path: Path, scratch: Path) -> Source:
    """Of a file's several layers, Estonia's soil map is taken, as it is in a run."""
    try:
        return contents.open_source(path, None, scratch)
    except InputError:
        with suppress(InputError):
            return contents.open_source(path, soil_maps.ESTONIAN_LAYER, scratch)
        raise
