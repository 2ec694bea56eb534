"""`inspect`: what a file holds, and what a job would take from it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from pyproj import CRS

from orgbalt_geo.common import disk, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr, trn
from orgbalt_geo.inputs import contents, soil_maps
from orgbalt_geo.inputs.contents import ShapeCounts
from orgbalt_geo.inputs.formats import domains, openers, rasters, sources, tables, workbooks
from orgbalt_geo.inputs.formats.drawings import choosing, rules, taking, units
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Drawing
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.points import coordinates, lists
from orgbalt_geo.inputs.stands import matching, opening
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT
from orgbalt_geo.jobs.deforestation import drawing_rules
from orgbalt_geo.keys.layers import StandLayer
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import heading, number, say
from orgbalt_geo.spatial import coordinate_systems

MAX_FILES, MAX_COLUMNS, MAX_CLASSES = 30, 80, 20
NO_CRS = gettext_noop('none is stated, so a job must give "crs"')
TAKEN_AS = {
    "site layer": gettext_noop('a site layer, by its own columns. Give it under "site_layers".'),
    "areas": gettext_noop(
        'areas: "works" with a "use", offsets, a site layer, regions or exclusions.'
    ),
    "lines": gettext_noop('lines. Give them a "width_m" and a "use" under "works".'),
    "points": gettext_noop(
        'points. Give them a "radius_m" and a "use" under "works", or a pad under "turbines".'
    ),
    "table": gettext_noop('a table. It can be joined to stands with "table".'),
}
DRAWN_AS: dict[taking.Sort, str] = {
    "areas": gettext_noop("  as areas: {shapes}"),
    "lines": gettext_noop('  as lines, with "width_m": {shapes}'),
    "points": gettext_noop('  as points, with "radius_m": {shapes}'),
}


def inspect(path: Path) -> None:
    """Print what each part holds, or why it can't be read. If none can, it is an error."""
    with disk.temporary_folder() as scratch:
        found = contents.data_files(path, scratch)
        parts = [part for file in found[:MAX_FILES] for part in _parts(file, scratch)]
        faults = []
        for title, show in parts:
            heading(title)
            try:
                show()
            except InputError as error:
                faults.append(error)
                if len(faults) == len(parts):
                    raise
                say(error)
        if len(found) > MAX_FILES:
            say(tr("\n... and {count} more files.", count=len(found) - MAX_FILES))


def _parts(path: Path, scratch: Path) -> list[tuple[str, Callable[[], None]]]:
    """The title of each layer or sheet, and how to show it. A file that won't open is one part."""
    try:
        return _listed_parts(path, scratch)
    except InputError as error:
        return [(path.name, partial(_refuse, error))]


def _refuse(error: InputError) -> None:
    raise error


def _listed_parts(path: Path, scratch: Path) -> list[tuple[str, Callable[[], None]]]:
    kind = contents.format_of(path)
    if kind in ("drawing", "raster"):
        return [(path.name, partial(_drawing if kind == "drawing" else _raster, path))]
    if kind == "table" and path.suffix.lower() not in tables.WORKBOOKS:
        return [(path.name, partial(_table, path, None, scratch))]
    if kind == "table":
        return [
            (
                tr('{file}, sheet "{sheet}"', file=path.name, sheet=sheet.name),
                partial(_table, path, sheet.name, scratch),
            )
            for sheet in workbooks.read_sheets(path, None)
        ]
    return [
        (
            tr('{file}, layer "{layer}"', file=path.name, layer=layer.name),
            partial(_layer, path, layer.name, scratch),
        )
        for layer in openers.list_layers(path, scratch)
    ]


def _layer(path: Path, layer: str | None, scratch: Path) -> None:
    source = contents.open_source(path, layer, scratch)
    shapes = contents.first_shapes(source)
    say(tr("Rows: {count:,}", count=source.rows))
    if source.has_geometry:
        say(tr("CRS: {crs}", crs=_crs(source.crs)))
        is_sample = len(shapes) < source.rows
        part = tr(" (of the first {count:,} rows)", count=len(shapes)) if is_sample else ""
        counts = contents.count_shapes(shapes, source.crs)
        say(tr("Shapes{part}: {shapes}", part=part, shapes=_shapes(counts)))
    if "text" in source.read_as:
        say(tr("Read as: {how}", how=source.read_as["text"]))
    say(tr("Columns: {columns}", columns=listing(source.columns, MAX_COLUMNS) or tr("none")))
    for column, domain in source.domains.items():
        meanings = domains.meanings(domain)
        say(tr('Codes in "{column}": {meanings}', column=column, meanings=meanings))
    role = contents.role_of(source, shapes)
    if role == "stands":
        _stands(source, path)
    elif soil_map := soil_maps.recognised(source):
        say(
            tr(
                'We would take it as {title}, by {columns}. Give it under "site_layers".',
                title=tr(soil_map.title),
                columns=listing(soil_map.columns_in(source)),
            )
        )
    else:
        say(tr("We would take it as {role}", role=tr(TAKEN_AS[role])))
    terminal.print_problems(source.findings.table())


def _stands(source: Source, path: Path) -> None:
    register = opening.recognised(source)
    if register == OWN_LAYOUT and not (source.has_geometry or source.column("area_ha")):
        say(tr('We would take it as data on stands. Join it to their polygons with "table".'))
        return
    layout = tr("our own columns")
    if register != OWN_LAYOUT:
        layout = tr('the register "{register}"', register=register)
    say(tr('We would take it as stands, in {layout}. Give it under "stands".', layout=layout))
    column_map = matching.column_map_of(source, StandLayer(path=path), None)
    for_trees = column_map.join.made_from if column_map.join else ()
    read = dict.fromkeys([*column_map.needed_columns(), *for_trees])
    say(tr("Columns that we would read: {columns}", columns=listing(read, MAX_COLUMNS)))
    terminal.print_problems(opening.remarks(source, column_map).table())


def _table(path: Path, sheet: str | None, scratch: Path) -> None:
    try:
        points = lists.read_list(path, sheet)
    except InputError:  # it may still be a table of stands
        points = None
    if points is None or not contents.lists_points(points):
        _layer(path, sheet, scratch)
        return
    say(tr("Rows: {count:,}", count=len(points.table.cells)))
    say(tr("Read as: {how}", how=points.table.read_as))
    say(tr("Columns: {columns}", columns=listing(points.table.cells.columns, MAX_COLUMNS)))
    for pair in points.pairs:
        order = (
            tr("east and north") if pair.is_stated else tr("the stands' position settles the order")
        )
        say(
            tr(
                'Coordinates {in_unit}: "{first}" and "{second}" ({order})',
                in_unit=tr(coordinates.IN_UNIT[pair.unit]),
                first=pair.first,
                second=pair.second,
                order=order,
            )
        )
    id_column = points.id_column or tr("none, so the points would be numbered")
    say(tr("Ids: {id_column}", id_column=id_column))
    say(tr("We would take it as {role}", role=tr(TAKEN_AS["points"])))


def _raster(path: Path) -> None:
    placement = rasters.describe(path)
    counts = contents.raster_values(path)
    say(tr("CRS: {crs}", crs=_crs(placement.crs)))
    say(tr("Extent: {edges}", edges=", ".join(f"{edge:.10g}" for edge in placement.box)))
    say(tr("Nodata: {nodata}", nodata=placement.nodata or tr("none")))
    if len(counts) > MAX_CLASSES:
        low, high = counts.index.min(), counts.index.max()
        say(
            tr(
                "Values: {count:,} different ones, from {low:g} to {high:g}",
                count=len(counts),
                low=low,
                high=high,
            )
        )
    else:
        shares = (f"{text.label(value)} ({n / counts.sum():.1%})" for value, n in counts.items())
        say(tr("Values: {shares}", shares=", ".join(shares) or tr("none")))
    say(tr('We would take it as a site layer, once "classes" says what its values mean.'))


def _drawing(path: Path) -> None:
    with sources.reading(path.name):
        drawing = taking.read_drawing(path)
    say(tr("CRS: {crs}", crs=_crs(drawing.crs)))
    if drawing.declared_unit_m not in (None, 1):
        unit = tr(units.UNIT_NAMES[drawing.declared_unit_m or 1])
        say(
            tr(
                "It declares {unit}, but the stands' position decides. Sizes here assume metres.",
                unit=unit,
            )
        )

    for_all = taking.Wanted("areas and lines", others=[("points", None)], picker=drawing_rules.pick)
    account = taking.take(drawing, for_all).account
    say()
    terminal.table(
        [tr("Layer or folder"), tr("Type"), tr("Count"), tr("What becomes of them")],
        ([one.layer, one.type, one.entities, _outcome(one)] for one in account),
        left=4,
    )
    layers = choosing.layer_names(drawing)
    for layer in [None, *layers[:MAX_FILES]] if len(layers) > 1 else [None]:
        if layer is None:
            say(tr("\nFrom the whole drawing:"))
        else:
            say(tr('\nWith "layer: {layer}":', layer=layer))
        for sort, line in DRAWN_AS.items():
            say(tr(line, shapes=_taken(drawing, sort, layer)))


def _outcome(entities: taking.AccountLine) -> str:
    is_point = entities.rule == rules.OTHER_FORM
    return tr((rules.AS_POINTS if is_point else entities.rule).cause)


def _taken(drawing: Drawing, sort: taking.Sort, layer: str | None) -> str:
    """As if the drawing were given for all three, so that a road is no fault of a footprint."""
    others: list[tuple[taking.Sort, str | None]] = [(one, None) for one in DRAWN_AS if one != sort]
    wanted = taking.Wanted(sort, is_layout=True, others=others, picker=drawing_rules.pick)
    try:
        taken = taking.take(drawing, wanted, layer)
    except InputError as error:
        return tr("refused. {error}", error=error)
    counts = contents.count_shapes(taken.shapes, drawing.crs)
    if drawing.crs is None:
        counts = contents.with_metric_sizes(counts, taken.shapes)
    names = listing(filter(None, taken.cells[NAME].unique()), 10)
    return _shapes(counts) + (tr(", named {names}", names=names) if names else "")


def _crs(crs: CRS | None) -> str:
    return tr(NO_CRS) if crs is None else f"{coordinate_systems.label(crs)} ({crs.name})"


def _shapes(counts: ShapeCounts) -> str:
    area = "" if np.isnan(counts.area_ha) else f" ({number(counts.area_ha, 'ha')} ha)"
    length = "" if np.isnan(counts.length_km) else f" ({number(counts.length_km, 'ha')} km)"
    counted = [
        (counts.polygons, trn("{n:,} polygon", "{n:,} polygons", counts.polygons) + area),
        (counts.lines, trn("{n:,} line", "{n:,} lines", counts.lines) + length),
        (counts.points, trn("{n:,} point", "{n:,} points", counts.points)),
        (counts.empty, trn("{n:,} empty shape", "{n:,} empty shapes", counts.empty)),
    ]
    return ", ".join(words for count, words in counted if count) or tr("nothing")
