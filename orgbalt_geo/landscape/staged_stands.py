"""Every stand of a job, read in slices into scratch files."""

from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.common import problems
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.stands import parsing
from orgbalt_geo.landscape import scratch_files
from orgbalt_geo.landscape.opening import AreaTables, StandMap
from orgbalt_geo.landscape.scratch_files import ScratchFile

NO_GROUP = Kind(WARNING, 'The layer lacks this column, so its stands are grouped as "(blank)"')


class StagedStands(NamedTuple):
    files: list[ScratchFile]
    findings: Findings


class _Reading(NamedTuple):
    stands: AreaTables | StandMap
    carried: list[str]
    scratch: Path


class _Slice(NamedTuple):
    number: int
    file: int
    rows: features.Slice | None


class _StagedSlice(NamedTuple):
    file: ScratchFile
    sha256: str
    findings: Findings


def stage(stands: AreaTables | StandMap, carried: list[str], engine: Engine) -> StagedStands:
    """The `carried` columns come along as text."""
    engine.expect(sum(file.source.rows for file in stands.files))
    slices: list[_Slice] = []
    for file in stands.files:
        for rows in features.slices(file.source):
            slices.append(_Slice(len(slices), file.number, rows))
    reading = _Reading(stands, carried, engine.folder)
    staged = engine.map(gettext_noop("Reading stands"), _stage_slice, reading, slices)

    found = problems.combine(result.findings for result in staged)
    crs = stands.crs if isinstance(stands, StandMap) else None
    for file in stands.files:
        digests = [staged[one.number].sha256 for one in slices if one.file == file.number]
        register = file.column_map.register
        found += provenance.of_input("stands", file.source, digests, crs, register=register)
        lacking = [name for name in carried if file.column(name) is None]
        found += problems.combine(
            problems.of_file(NO_GROUP, file.source.name, name) for name in lacking
        )
    return StagedStands([result.file for result in staged], found)


def _stage_slice(reading: _Reading, part: _Slice) -> _StagedSlice:
    stands = reading.stands
    file = stands.files[part.file]
    joined = () if file.column_map.joined is None else file.column_map.joined.columns
    carried = {name: file.column(name) for name in reading.carried}
    columns = [
        *file.column_map.needed_columns(),
        *(column for column in carried.values() if column and column not in joined),
    ]
    path = reading.scratch / f"stands-{part.number}.arrow"
    if isinstance(stands, AreaTables):
        rows = features.read(file.source, columns, part.rows)
        listed = parsing.from_table(rows.cells, file, stands.rules, carried)
        staged = scratch_files.write(listed.table, None, path)
        return _StagedSlice(staged, rows.sha256, listed.findings)
    gis_file = stands.files[part.file]
    polygons = features.read_gis(gis_file.source, columns, part.rows)
    mapped = parsing.from_polygons(polygons, gis_file, stands.rules, stands.crs, carried)
    staged = scratch_files.write(mapped.table, mapped.shapes, path)
    return _StagedSlice(staged, polygons.sha256, mapped.findings)
