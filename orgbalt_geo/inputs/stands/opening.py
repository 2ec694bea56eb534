"""Open the files of a layer of stands, and remark on what their headers show."""

import difflib
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats import domains, features, openers
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import column_maps, joins, matching, registers
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, ColumnMap, StandFile
from orgbalt_geo.keys.layers import StandLayer

# The header row of a spreadsheet is found by these.
HEADER_WORDS = (
    *column_maps.UNNUMBERED_COLUMNS,
    *(word for register in registers.REGISTERS for word in register.header_words),
)
TABLE_HEADER_WORDS = tuple(
    word for register in registers.REGISTERS for word in register.table_header_words
)
LAYER_NAMES = tuple(filter(None, (register.layer_name for register in registers.REGISTERS)))
ENDS_IN_RANK = re.compile(r"(?<!\d)\d$")
MEASURES = ("height_m", "diameter_cm", "peat_depth_m", "area_ha")  # with just one unit
ENDS_IN_UNIT = re.compile(r"[_(\[](mm|cm|dm|m|ft|m2|km2|ha)(?:_\d+|[)\]])?$")

RENAME = gettext_noop('If it should be read, rename it or map it under "columns".')
NEAR_MISS = Kind(WARNING, "Not read, though its name is close to one that would be", RENAME)
SHADOWED = Kind(
    WARNING,
    "Not read, as the register's own fields are used",
    'If it should be read, map it under "columns".',
)
ABROAD = Kind(NOTE, "Latvian equations and parameters are used for stands of another country")
RECOGNISED = Kind(NOTE, "The register is recognised by its columns")
SEVERAL_REGISTERS = Kind(
    WARNING,
    "It has the columns of several registers, and is read as the first",
    'Name the right one with "register".',
)
OTHER_UNIT = Kind(
    WARNING,
    "Its name gives another unit, but it is read with no conversion as",
    "Convert its values, or rename it if they are right.",
)
UNIT_CUT_OFF = Kind(
    WARNING,
    "A shapefile has cut the unit off this name, and the depth is read as metres",
    'If that is right, say so with "columns: {peat_depth_m: peat_depth}".',
)


class OpenedStands(NamedTuple):
    files: list[StandFile[Source]]
    joined_table: Source | None


def open_stands(spec: StandLayer, scratch: Path) -> OpenedStands:
    """Each file of a layer of stands with its column map, and the table that is joined."""
    header_words = [*HEADER_WORDS, *spec.columns.values()]
    table = None
    if spec.table:
        header_words += [spec.table.table_on or spec.table.on, *TABLE_HEADER_WORDS]
        tables = openers.open_layer(spec.table, scratch, header_words, geometry=False)
        table = tables[0]
        if len(tables) > 1:
            raise InputError(
                tr("{file}: the table to join must be one file. Name just one.", file=table.name)
            )
    layers = openers.open_layer(
        spec, scratch, header_words, geometry=None, register_layers=LAYER_NAMES
    )
    if table:
        table = matching.with_coded_values(table, spec, _is_register(spec, layers[0], table))
    files = []
    for number, layer in enumerate(layers):
        source = matching.with_coded_values(layer, spec, _is_register(spec, layer, table))
        column_map = matching.column_map_of(source, spec, table)
        source = domains.as_names(source, column_map.unread)  # stands may be grouped by these
        source = source.noting(_guesses(source, spec, column_map))
        files.append(StandFile(number, source, column_map))
    return OpenedStands(files, table)


def _is_register(spec: StandLayer, layer: Source, table: Source | None) -> bool:
    if spec.register_name:
        return registers.named(spec.register_name).name != OWN_LAYOUT
    return any(recognised(source) != OWN_LAYOUT for source in (layer, table) if source)


def _guesses(source: Source, spec: StandLayer, column_map: ColumnMap) -> Findings:
    """Notes of what the job left open, and warnings where the reading is in doubt."""
    found = Findings()
    if not spec.register_name and column_map.register != OWN_LAYOUT:
        names = [one.name for one in registers.REGISTERS[:-1] if one.recognise(source)]
        if len(names) > 1:
            found += problems.of_file(SEVERAL_REGISTERS, source.name, value=listing(names))
        else:
            found += problems.of_file(RECOGNISED, "", value=column_map.register)
    renamed = set(map(text.key, spec.columns))
    for ours, theirs in column_map.columns.items():
        if ours.startswith(MEASURES) and _has_other_unit(ours, theirs):
            found += problems.of_file(OTHER_UNIT, source.name, theirs, ours)
        elif ours == "peat_depth_m" and ours not in renamed and text.key(theirs) != ours:
            found += problems.of_file(UNIT_CUT_OFF, source.name, theirs)
    return found


def _has_other_unit(ours: str, theirs: str) -> bool:
    """Whether their column's name ends in a unit that ours does not have, as height_dm does."""
    our_unit, their_unit = (ENDS_IN_UNIT.search(text.key(name)) for name in (ours, theirs))
    return bool(our_unit and their_unit and our_unit[1] != their_unit[1])


def in_order(layers: Sequence[OpenedStands]) -> list[StandFile[Source]]:
    """The files of all layers, numbered through."""
    files: list[StandFile[Source]] = []
    for position, layer in enumerate(layers, start=1):
        prefix = f"layer{position}-" if position > 1 else ""
        for file in layer.files:
            column_map = replace(file.column_map, row_id_prefix=prefix)
            files.append(StandFile(len(files), file.source, column_map))
    return files


def recognised(source: Source) -> str:
    """The name of the layer's register, or "own"."""
    return registers.recognised(source).name


def findings_of(opened: OpenedStands) -> Findings:
    """What the headers and the joined table show, before any stand is read."""
    found = Findings()
    for file in opened.files:
        found += remarks(file.source, file.column_map)
        found += joins.replaced_columns(file.source, file.column_map)
    if table := opened.joined_table:
        found += joins.unmatched([(f.source, f.column_map) for f in opened.files], table)
        found += provenance.of_input("table", table, [features.read(table, table.columns).sha256])
    return found


def remarks(source: Source, column_map: ColumnMap) -> Findings:
    """Warnings of unread columns that the user may expect to be read."""
    if column_map.register == OWN_LAYOUT:
        return _misspelt_columns(source.name, column_map)

    found = Findings()
    if column_map.abroad:
        found += problems.of_file(ABROAD, "", value=column_map.register)
    for column in column_map.unread:
        if text.key(column) in column_maps.OWN_COLUMNS and text.key(column) != "area_ha":
            found += problems.of_file(SHADOWED, source.name, column)
    return found


def _misspelt_columns(file: str, column_map: ColumnMap) -> Findings:
    """A name that ends in one digit may also be meant for a further tree element."""
    taken = {*column_map.columns, "area_ha", "stand_id"}
    unmapped = [name for name in column_maps.UNNUMBERED_COLUMNS if name not in taken]
    found = Findings()
    for column in column_map.unread:
        wanted = list(unmapped)
        if digit := ENDS_IN_RANK.search(column):
            rank = max(int(digit[0]), 2)
            wanted += [column_maps.element_column(one, rank) for one in column_maps.ELEMENT_COLUMNS]
        found += near_misses(file, [column], wanted)
    return found


def near_misses(file: str, unread: Collection[str], wanted: Collection[str]) -> Findings:
    """A warning for each unread column whose name is close to a wanted one."""
    found = Findings()
    for column in unread:
        if closest := difflib.get_close_matches(text.key(column), wanted, n=1, cutoff=0.8):
            found += problems.of_file(NEAR_MISS, file, column, closest[0])
    return found
