"""Calculate every stand of a job, however many: stage, partition, cut, calculate, add up.

Stands are read in slices into scratch files. Then each task takes one rectangle of the map from
those files, so the order of the input doesn't matter and no process holds more than a partition.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar, cast

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import ALL_FELLING, ORGANIC
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.formats.sources import to_frame
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.inputs.stands.registers import latvia
from orgbalt_geo.keys.jobs import GroupedJob
from orgbalt_geo.landscape import cutting, felling, groups, scratch_files, staging
from orgbalt_geo.landscape.groups import GroupBy, Groups
from orgbalt_geo.landscape.opening import AreaTables, Opened, StandMap
from orgbalt_geo.landscape.partitions import Partition
from orgbalt_geo.landscape.scratch_files import ScratchFile
from orgbalt_geo.landscape.staging import StagedLayer
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial.boxes import Box, widened

Result = TypeVar("Result")

GRID_CELLS_ACROSS, MIN_GRID_CELL_M = 200, 300


class GroupAreas(NamedTuple):
    """Each array is by group."""

    area_ha: Array
    organic_area_ha: Array
    skipped_stands: Array
    skipped_area_ha: Array


@dataclass(frozen=True)
class WholeArea(Generic[Result]):
    keys: pd.DataFrame  # a row for each group
    areas: GroupAreas
    results: list[Result]  # by partition
    key_rows: list[Ints]  # by partition: the rows of its groups in `keys`
    findings: Findings
    felling_tables: dict[str, pd.DataFrame]

    def total(self, of_result: Callable[[Result], Array]) -> Array:
        """Add up an array whose first axis is the group, over the partitions."""
        return _by_group([*map(of_result, self.results)], self.key_rows, len(self.keys))


@dataclass(frozen=True)
class _TaskInput(Generic[Result]):
    """What every task needs."""

    stands: AreaTables | StandMap
    files: list[ScratchFile]
    layers: list[StagedLayer]  # site layers, then regions, then bands
    group_by: GroupBy
    stop_at_errors: bool
    grid_cell_m: float
    scratch: Path
    calculate: Callable[[Partition], Result] | None
    draw_lots: bool
    fellings: felling.FellingPlan


@dataclass(frozen=True)
class _TaskResult(Generic[Result]):
    """What a task returns. It has no result if nothing could be calculated."""

    findings: Findings
    keys: pd.DataFrame
    areas: GroupAreas
    result: Result | None


def run(
    job: GroupedJob,
    opened: Opened,
    calculate: Callable[[Partition], Result],
    engine: Engine,
    bands: Sequence[OverlayLayer] = (),
) -> WholeArea[Result]:
    """The results of `calculate` on every partition of the stands, with their problems."""
    stands = opened.stands
    group_by = groups.open_groups(job.group_by, stands, engine.folder)
    staged = staging.stage_stands(stands, group_by.carried, engine)
    findings = opened.findings + staged.findings
    if isinstance(stands, StandMap):
        layers = [*stands.site_layers, *group_by.regions, *bands]
        area = _box_of_stands(stands, staged.files)
        overlays = staging.stage_layers(layers, area, stands.crs, engine)
        findings += overlays.findings
        places = scratch_files.partitions(staged.files, job.partition_size)
    else:
        overlays = staging.StagedLayers([], Findings())
        places = [file.box for file in staged.files]

    stop_at_errors = job.on_invalid == "stop"
    # Such a run goes on without calculating, to stop when all the problems are known.
    will_stop = stop_at_errors and findings.has_errors()
    work = _TaskInput(
        stands=stands,
        files=staged.files,
        layers=overlays.layers,
        group_by=group_by,
        stop_at_errors=stop_at_errors,
        grid_cell_m=_grid_cell_m(stands),
        scratch=engine.folder,
        calculate=None if will_stop else calculate,
        draw_lots=felling.uses_lots(job),
        fellings=felling.FellingPlan(),
    )
    numbered = list(enumerate(places))

    def over_partitions(stage: str, function: Callable[[Partition], Path]) -> list[Path]:
        first_pass = cast(_TaskInput[Path], work)
        done = engine.map(stage, _partition_task, replace(first_pass, calculate=function), numbered)
        return [one.result for one in done if one.result is not None]

    if not will_stop:
        fellings = felling.plan(job, opened.setup, over_partitions, engine.folder)
        work = replace(work, fellings=fellings)
    done = engine.map(gettext_noop("Calculating"), _partition_task, work, numbered)
    findings += problems.combine(one.findings for one in done)
    findings = findings.stop_at_errors(job.on_invalid)
    if not any(one.areas.area_ha.any() for one in done):
        raise InputError(
            tr(
                "{file}: no stand with any area is free of problems, so nothing is left to "
                "calculate. Correct the stands.",
                file=stands.files[0].source.name,
            ),
            findings.without_notes().table(),
        )
    findings += work.fellings.findings
    return _added_up([one for one in done if len(one.keys)], findings, work.fellings.tables)


def _box_of_stands(stands: StandMap, files: list[ScratchFile]) -> Geometry:
    """The box around the stands as they were read: a large file's own box is only an estimate."""
    read = [shapely.box(*file.box) for file in files if file.rows]
    return shapely.box(*widened(tuple(shapely.total_bounds(read)) if read else stands.box(), 1))


def _grid_cell_m(stands: AreaTables | StandMap) -> float:
    if isinstance(stands, AreaTables):
        return 0
    west, south, east, north = stands.box()
    side_m = max(east - west, north - south)
    return max(round(side_m / GRID_CELLS_ACROSS, -2), MIN_GRID_CELL_M)


def _load_partition(work: _TaskInput[Result], number: int, place: Box) -> tuple[Pieces, Pieces]:
    """A partition's stands, and their pieces. A table of areas is partitioned by its slices."""
    if isinstance(work.stands, AreaTables):
        table = to_frame(scratch_files.read_table(work.files[number].path))
        return Pieces(table), cutting.uncut(table, work.stands.rules)
    reach = scratch_files.reach(work.files, place)
    if reach is None:
        return Pieces(), Pieces()
    near = Pieces(*scratch_files.read(work.files, reach, "stand_key"))
    wanted = scratch_files.centred_in(near.table, place)
    stands = cutting.remove_overlaps(near, wanted, work.stands.crs)
    if not stands:
        return stands, Pieces()
    count = len(work.stands.site_layers)
    site_layers, others = work.layers[:count], work.layers[count:]
    to_cut = replace(stands, table=stands.table.drop(columns=list(scratch_files.BOUNDS)))
    return stands, cutting.cut_areas(to_cut, site_layers, others, work.stands.rules)


def _partition_task(work: _TaskInput[Result], numbered: tuple[int, Box]) -> _TaskResult[Result]:
    number, place = numbered
    stands, cut = _load_partition(work, number, place)
    if not cut:
        return _TaskResult(stands.findings, pd.DataFrame(), GroupAreas(*np.zeros((4, 0))), None)
    labels = cut.table.filter(regex="^label:")
    table = cut.table.drop(columns=list(labels))
    by_layer, region_count = [labels[name] for name in labels], len(work.group_by.regions)
    regions, bands = by_layer[:region_count], by_layer[region_count:]
    grouped = groups.of_pieces(work.group_by, table, regions)
    restricted = (table["harvest"].to_numpy() != ALL_FELLING) & table["has_trees"].to_numpy()
    findings = stands.findings + groups.outside_regions(work.group_by, table, regions)
    findings += problems.of_stands(
        latvia.RESTRICTED, table.loc[restricted, ["stand_key", "area_ha"]]
    )
    findings += cut.findings

    result = None
    valid = ~table["invalid"].to_numpy()
    worth_calculating = valid.all() if work.stop_at_errors else valid.any()
    if work.calculate and worth_calculating:
        partition = Partition(
            number=number,
            stands=stands,
            pieces=table[valid].reset_index(drop=True),
            keys=grouped.keys,
            group=grouped.of_piece[valid],
            in_band=[band.notna().to_numpy()[valid] for band in bands],
            grid_cell_m=work.grid_cell_m,
            scratch=work.scratch,
            pace=work.fellings.pace,
            stepped_paces=work.fellings.stepped_paces,
        )
        findings += felling.pace_notes(partition)
        if work.draw_lots:
            partition = felling.with_lots(partition)
        result = work.calculate(partition)
    return _TaskResult(findings, grouped.keys, _group_areas(table, grouped), result)


def _group_areas(table: pd.DataFrame, grouped: Groups) -> GroupAreas:
    def by_group(weights: Array) -> Array:
        return np.bincount(grouped.of_piece, weights, len(grouped.keys)).astype(float)

    invalid = table["invalid"].to_numpy()
    area_ha = table["area_ha"].to_numpy()
    first_of_stand = ~table["parent"].where(invalid).duplicated().to_numpy()
    return GroupAreas(
        area_ha=by_group(area_ha * ~invalid),
        organic_area_ha=by_group(area_ha * ~invalid * (table["soil"].to_numpy() == ORGANIC)),
        skipped_stands=by_group(invalid & first_of_stand),
        skipped_area_ha=by_group(area_ha * invalid),
    )


def _added_up(
    done: list[_TaskResult[Result]], findings: Findings, felling_tables: dict[str, pd.DataFrame]
) -> WholeArea[Result]:
    every = pd.concat([one.keys for one in done], ignore_index=True)
    keys = every.drop_duplicates().sort_values(list(every), ignore_index=True)
    groups.check_count(keys)
    index = pd.MultiIndex.from_frame(keys)
    rows = [index.get_indexer(pd.MultiIndex.from_frame(one.keys)) for one in done]
    areas = _by_group([np.column_stack(one.areas) for one in done], rows, len(keys))
    return WholeArea(
        keys=keys,
        areas=GroupAreas(*areas.T),
        results=[one.result for one in done if one.result is not None],
        key_rows=[
            of_task for of_task, one in zip(rows, done, strict=True) if one.result is not None
        ],
        findings=findings,
        felling_tables=felling_tables,
    )


def _by_group(arrays: list[Array], key_rows: list[Ints], count: int) -> Array:
    """The sum of arrays by group. One may lack its last groups, if their pieces were skipped."""
    total = np.zeros((count, *arrays[0].shape[1:]))
    for values, rows in zip(arrays, key_rows, strict=True):
        total[rows[: len(values)]] += values
    return total
