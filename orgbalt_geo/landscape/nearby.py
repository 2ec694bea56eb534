"""The stands and pieces within a few zones, such as a wind farm's pads. No others are read."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints, Shapes
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import findings
from orgbalt_geo.inputs.findings import Findings
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.stands import parsing
from orgbalt_geo.landscape import pieces
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.landscape.pieces import WithShapes
from orgbalt_geo.landscape.staging import StagedLayer
from orgbalt_geo.spatial import boxes, coordinate_systems, overlay, repair
from orgbalt_geo.spatial.boxes import Box


class Surroundings(NamedTuple):
    """What it takes to find the pieces in any zone near the site."""

    stands: StandMap
    site_layers: list[StagedLayer]
    partition_size: int


class NearbyStands(NamedTuple):
    table: pd.DataFrame
    shapes: Shapes
    findings: Findings  # without the notes on single stands, which `reading_notes` gives
    cells: dict[int, pd.DataFrame]  # as they were read, by the number of the file


class ZonedStands(NamedTuple):
    """A row for each stand within each zone."""

    table: pd.DataFrame  # the stand's columns, with `zone`
    shapes: Shapes
    uncovered: Shapes  # by zone: the ground that no stand covers
    uncovered_ha: Array


def read_stands(stands: StandMap, zones: Shapes) -> NearbyStands:
    """Only stands that reach into a zone are checked, as the others don't matter."""
    box: Box = tuple(shapely.total_bounds(zones))
    parsed, cells, found = [], {}, Findings()
    for file in stands.files:
        source, column_map = file.source, file.column_map
        near = coordinate_systems.reproject_box(box, stands.crs, source.crs)
        if source.box is None or source.lies_outside(near):
            found += Findings(source.problems)  # what a download lacks may lie anywhere
            continue
        read = features.read_gis(source, column_map.needed_columns(), box=near)
        rows = _rows_to_check(read.shapes, source.crs, near, zones, stands.crs)
        chosen = read._replace(cells=read.cells.iloc[rows], shapes=read.shapes[rows], wkb=None)
        parsed.append(parsing.from_polygons(chosen, file, stands.rules, stands.crs, {}))
        cells[file.number] = chosen.cells
        told = problems.combine(parsed[-1].problems)
        found += Findings([told[told["severity"] != problems.NOTE]])
        found += findings.of_input(
            "stands", source, [read.sha256], stands.crs, register=column_map.register
        )
    if not any(len(one.table) for one in parsed):
        return NearbyStands(pd.DataFrame(), np.zeros(0, object), found, cells)
    table = pd.concat([one.table for one in parsed], ignore_index=True)
    shapes = np.concatenate([one.shapes for one in parsed])
    once = pieces.remove_overlaps(table, shapes, np.ones(len(table), bool), stands.crs)
    return NearbyStands(once.table, once.shapes, found + Findings(once.problems), cells)


def reading_notes(
    near: NearbyStands, stands: StandMap, counted: pd.DataFrame
) -> list[pd.DataFrame]:
    """What was assumed in reading the stands of the `counted` pieces, with those pieces' area."""
    area_ha, notes = counted.groupby("order")["area_ha"].sum(), []
    for number, cells in near.cells.items():
        own_ha = area_ha.reindex(number * features.ROWS_PER_FILE + cells.index).to_numpy()
        if (used := own_ha > 0).any():
            file = stands.files[number]
            notes.append(parsing.notes(cells[used], file, stands.rules, own_ha[used]))
    return notes


def _rows_to_check(shapes: Shapes, own_crs: CRS, near: Box, zones: Shapes, crs: CRS) -> Ints:
    """Polygons that share ground with a zone, and rows that might have but are no polygon."""
    close = np.flatnonzero(boxes.meets(shapely.bounds(shapes).T, near))
    moved = coordinate_systems.reproject(shapes[close], own_crs, crs)
    met = np.unique(shapely.STRtree(moved).query(zones)[1])
    close, moved = close[met], moved[met]
    stand, _, shared_m2 = overlay.shared_areas(repair.repaired(moved)[0], zones)
    inside = close[stand[shared_m2 >= overlay.SLIVER_M2]]
    not_areas = close[shapely.get_dimensions(moved) < 2]
    empty = np.flatnonzero(shapely.is_empty(shapes))
    return np.unique(np.concatenate([inside, not_areas, empty]))


def within(zones: Shapes, stands: NearbyStands, crs: CRS) -> ZonedStands:
    stand, zone, common = overlay.intersections(stands.shapes, zones)
    order = np.lexsort((stand, zone))
    stand, zone, common = stand[order], zone[order], common[order]
    area_ha = coordinate_systems.true_area_ha(common, crs)

    covering = [shapely.union_all(stands.shapes[stand[zone == n]]) for n in range(len(zones))]
    bare = repair.polygons_only(shapely.difference(zones, covering))
    gaps, gap_zone = shapely.get_parts(bare, return_index=True)
    gap_ha = coordinate_systems.true_area_ha(gaps, crs)

    # Hairline gaps between stands are slivers too, wherever the zone has a piece to join.
    min_ha = overlay.SLIVER_M2 / coordinate_systems.M2_PER_HA
    largest_ha = np.zeros(len(zones))
    np.maximum.at(largest_ha, zone, area_ha)
    hairline = (gap_ha < min_ha) & (gap_ha < largest_ha[gap_zone])
    with_gaps_ha = overlay.absorb_slivers(
        np.append(zone, gap_zone[hairline]), np.append(area_ha, gap_ha[hairline]), min_ha
    )
    area_ha = with_gaps_ha[: len(zone)]

    kept = area_ha > 0
    table = stands.table.take(stand[kept]).assign(area_ha=area_ha[kept], zone=zone[kept])
    uncovered = [shapely.union_all(gaps[~hairline & (gap_zone == n)]) for n in range(len(zones))]
    return ZonedStands(
        table=table.reset_index(drop=True),
        shapes=common[kept],
        uncovered=np.array(uncovered),
        uncovered_ha=np.bincount(gap_zone, gap_ha * ~hairline, len(zones)).astype(float),
    )


def cut(zoned: ZonedStands, around: Surroundings, engine: Engine, stage: str) -> WithShapes:
    """The pieces of these stands, each with `parent`: its row among them.

    They are split by the site layers in tasks, and the parts of one stand stay in one task.
    """
    task = pd.factorize(zoned.table["order"])[0] // around.partition_size
    rows = [np.flatnonzero(task == number) for number in range(task.max() + 1)]
    items = [WithShapes(zoned.table.take(at), zoned.shapes[at], []) for at in rows]
    done = engine.map(stage, _cut_task, around, items)
    parent = np.concatenate([at[one.table["parent"]] for at, one in zip(rows, done, strict=True)])
    order = np.argsort(parent, kind="stable")
    table = pd.concat([one.table for one in done]).assign(parent=parent)
    return WithShapes(
        table=table.take(order).reset_index(drop=True),
        shapes=np.concatenate([one.shapes for one in done])[order],
        problems=[problem for one in done for problem in one.problems],
    )


def _cut_task(around: Surroundings, stands: WithShapes) -> WithShapes:
    rules, crs = around.stands.rules, around.stands.crs
    return pieces.cut_shapes(stands.table, stands.shapes, around.site_layers, rules, crs)
