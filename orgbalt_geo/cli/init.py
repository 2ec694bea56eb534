"""`init`: a commented job file for the files that the user has."""

import difflib
import re
import sys
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.cli.init_scenarios import (
    TO_FILL_IN,
    Quoting,
    WorksRequest,
    on_one_line,
    scenario_lines,
)
from orgbalt_geo.common import disk, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import current_language, tr
from orgbalt_geo.inputs import contents, parameter_sets, soil_maps
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.inputs.stands.column_maps import ELEMENT_COLUMNS, OWN_LAYOUT, SITE_COLUMNS
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.jobs.deforestation import treatments
from orgbalt_geo.jobs.deforestation.keys import Afforestation, DeforestationJob
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.values import as_yaml, key_of
from orgbalt_geo.landscape.opening import needs_geometry
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.parameters import arrays

MAPPABLE = ("stand_id", *ELEMENT_COLUMNS, *SITE_COLUMNS, "site_type", "land_use")
NAMELESS = re.compile(
    r"(job|farm|parks|new|footprint|works|layout|turbines|pads|stands|nogabali|\w)(\b|_)"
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
# With their examples, where those of the keys themselves don't fit.
PLANNING_OF_WIND_FARMS = {
    "drainage_distance_m": "",
    "cost_map": "",
    "siting": "{max_move_m: 200, min_spacing_m: 500, reroute: true}",
    "payback": "",
}
PLANNING_OF_WORKS = {
    "drainage_distance_m": "",
    "cost_map": "{use: built}",
    "payback": "{capacity_mw: 30, capacity_factor: 0.11, grid_g_co2e_kwh: 100}",
}


class Request(NamedTuple):
    stands: Sequence[Path]
    layer: str | None  # of the first stands
    footprints: Sequence[Path]
    soil_maps: Sequence[Path]
    language: str
    out: Path | None
    works: WorksRequest = WorksRequest()

    @property
    def takes_land(self) -> bool:
        return bool(self.footprints or self.works.paths)


def init(request: Request) -> None:
    """Write the job file, or print it if the request names none."""
    out = request.out
    if out and out.exists():
        raise InputError(tr("{file}: exists, so it is left alone. Name a new file.", file=out))
    request = request._replace(works=_checked_works(request.works))
    # What is printed may be saved in any code page, and only ASCII survives them all.
    only_ascii = out is None and not (sys.stdout.encoding or "").lower().startswith("utf")
    with disk.temporary_folder() as scratch:
        content = _job_file(request, Quoting(out, only_ascii), scratch)
    if out is None:
        say(_as_ascii(content) if only_ascii else content.rstrip())
        return
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(content, encoding="utf-8")
    if re.search(rf"(?m)\b(use|width_m|radius_m): {re.escape(TO_FILL_IN)}", content):
        say(
            tr(
                'Wrote {file}. Fill in each "..." marked CHECK, then: orgbalt-geo run {file}',
                file=out,
            )
        )
    else:
        say(tr("Wrote {file}. Look it over, then: orgbalt-geo run {file}", file=out))


def _checked_works(works: WorksRequest) -> WorksRequest:
    """The same with the uses as a job spells them. Flags that don't fit together are refused."""
    if not works.paths and any(works):
        raise InputError(
            tr("--use, --kind-column, --width and --radius describe --works. Give that too.")
        )
    if not works.uses:
        return works
    if len(works.uses) != len(works.paths):
        raise InputError(
            tr("Give one --use for each --works, in the same order, or none to fill them in later.")
        )
    job, uses = DeforestationJob.model_construct(), [text.key(use) for use in works.uses]
    factors = arrays.to_factors(parameter_sets.load(job.parameters))
    for use in uses:
        treatments.check_use(use, treatments.FIRST_USES, "--use", job.years, factors)
    return works._replace(uses=uses)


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
        if not source.has_geometry and (request.takes_land or request.soil_maps):
            laid_over = tr("a footprint") if request.takes_land else tr("site layers")
            raise needs_geometry(source.name, laid_over)
    entries = [
        _stand_lines(source, *one, quoting) for source, one in zip(opened, given, strict=True)
    ]
    job, year = "deforestation" if request.takes_land else "projection", date.today().year
    keys = _Keys(KINDS[job].keys)
    stands = _as_list(entries) if len(entries) > 1 else _indented(entries[0], "  ", "  ")
    name = quoting.text(_title(request))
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
    if request.takes_land:
        works, crs = request.works, opened[0].crs
        scenarios = scenario_lines(request.footprints, works, crs, year, quoting, scratch)
        # A share that is written would count for `works` too.
        replanting = as_yaml(Afforestation(growth="site_class"))
        planning = PLANNING_OF_WIND_FARMS if request.footprints else PLANNING_OF_WORKS
        parts += [
            keys.section("scenarios", "\n".join(scenarios)),
            keys.setting("afforestation", "{growth: site_class}" if works.paths else replanting),
            keys.setting("uncertainty"),
            *map(keys.option, ("uncovered", "peat", "document")),
            tr("# Planning. The numbers are examples: put in your own."),
            *(keys.option(name, example) for name, example in planning.items()),
            keys.option("compensation", f"{{by_year: {year + 25}}}"),
            tr("# The permit and its revisions. The names and numbers are examples too."),
            tr("# Totals by owner or municipality, from a layer or from a column of the stands.")
            + "\n#group_by: {path: owners.gpkg, column: name}",
            *map(keys.option, ("fee", "neighbours", "previous")),
        ]
    else:
        parts += [
            keys.option("uncertainty"),
            tr(
                "# To assess works instead, run init again with --works, or with --footprint for "
                "a wind farm."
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


def _title(request: Request) -> str:
    name = _subject(request)
    if request.footprints:
        return tr("Wind farm {name}", name=name)
    if request.works.paths:
        return name[:1].upper() + name[1:]
    return tr("Projection for {name}", name=name)


def _subject(request: Request) -> str:
    """The first of the user's names that says something."""
    main = (*request.footprints, *request.works.paths, *request.stands)[0].resolve()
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
