"""The stands and pieces within a few zones, such as a wind farm's pads. No others are kept."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints, Shapes
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.stands import parsing, registers
from orgbalt_geo.landscape import cutting, staging
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.landscape.staging import StagedLayer
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import boxes, coordinate_systems, overlay, repair
from orgbalt_geo.spatial.boxes import Box

CellsByFile = dict[int, pd.DataFrame]  # as they were read, by the number of the file


class Surroundings(NamedTuple):
    """What it takes to find the pieces in any zone near the site."""

    stands: StandMap
    site_layers: list[StagedLayer]
    partition_size: int


class Gaps(NamedTuple):
    """By zone: the ground that no stand covers."""

    shapes: Shapes
    area_ha: Array


def read_stands(stands: StandMap, zones: Shapes) -> tuple[Pieces, CellsByFile]:
    """The stands that reach into a zone, without overlaps. No others are checked.

    What was assumed in reading single stands is left to `reading_notes`, which takes the cells.
    """
    box: Box = tuple(shapely.total_bounds(zones))
    parsed, cells, findings = [], {}, Findings()
    for file in stands.files:
        source, column_map = file.source, file.column_map
        near = coordinate_systems.reproject_box(box, stands.crs, source.crs)
        if source.box is None or source.lies_outside(near):
            findings += source.findings  # what a download lacks may lie anywhere
            continue
        carried = staging.group_columns(file, stands.carried)
        carried |= dict.fromkeys(registers.CADASTRAL_IDS) | registers.cadastral_fields(file)
        read = features.read(source, staging.columns_to_read(file, carried), box=near)
        rows = _rows_to_check(read.shapes, source.crs, near, zones, stands.crs)
        chosen = read._replace(cells=read.cells.iloc[rows], shapes=read.shapes[rows], wkb=None)
        of_file = parsing.from_polygons(chosen, file, stands.rules, stands.crs, carried)
        property_ids = registers.property_ids(of_file.table["property_id"], file)
        parsed.append(replace(of_file, table=of_file.table.assign(property_id=property_ids)))
        cells[file.number] = chosen.cells
        findings += parsed[-1].findings.without_notes()
        findings += provenance.of_input(
            "stands", source, [read.sha256], stands.crs, register=column_map.register
        )
    if not any(parsed):
        return Pieces(findings=findings), cells
    table = pd.concat([one.table for one in parsed], ignore_index=True)
    every = Pieces(table, np.concatenate([one.shapes for one in parsed]), findings)
    return cutting.remove_overlaps(every, np.ones(len(every), bool), stands.crs), cells


def reading_notes(cells: CellsByFile, stands: StandMap, counted: pd.DataFrame) -> Findings:
    """What was assumed in reading the stands of the `counted` pieces, with those pieces' area."""
    area_ha, notes = counted.groupby("stand_key")["area_ha"].sum(), Findings()
    for number, rows in cells.items():
        counted_ha = area_ha.reindex(number * features.ROWS_PER_FILE + rows.index).to_numpy()
        if (used := counted_ha > 0).any():
            notes += parsing.notes(rows[used], stands.files[number], stands.rules, counted_ha[used])
    return notes


def _rows_to_check(shapes: Shapes, source_crs: CRS, near: Box, zones: Shapes, crs: CRS) -> Ints:
    """Polygons that share ground with a zone, and rows that might have but are no polygon."""
    close = np.flatnonzero(boxes.meets(shapely.bounds(shapes).T, near))
    moved = coordinate_systems.reproject(shapes[close], source_crs, crs)
    met = np.unique(shapely.STRtree(moved).query(zones)[1])
    close, moved = close[met], moved[met]
    stand, _, shared_m2 = overlay.shared_areas(repair.repaired(moved)[0], zones)
    inside = close[stand[shared_m2 >= overlay.SLIVER_M2]]
    not_areas = close[shapely.get_dimensions(moved) < 2]
    empty = np.flatnonzero(shapely.is_empty(shapes))
    return np.unique(np.concatenate([inside, not_areas, empty]))


def within(zones: Shapes, stands: Pieces, crs: CRS) -> tuple[Pieces, Gaps]:
    """A piece for each stand within each zone, and the ground that no stand covers."""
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
    uncovered_ha = np.bincount(gap_zone, gap_ha * ~hairline, len(zones)).astype(float)
    zoned = Pieces(table.reset_index(drop=True), common[kept], stands.findings)
    return zoned, Gaps(np.array(uncovered), uncovered_ha)


def cut(stands: Pieces, around: Surroundings, engine: Engine, stage: str) -> Pieces:
    """The stands' pieces by the site layers, with the findings of this cut alone.

    They are cut in tasks, and the parts of one stand stay in one task.
    """
    task = pd.factorize(stands.table["stand_key"])[0] // around.partition_size
    rows = [np.flatnonzero(task == number) for number in range(task.max() + 1)]
    items = [Pieces(stands.table.take(at), stands.shapes[at]) for at in rows]
    done = engine.map(stage, _cut_task, around, items)
    parent = np.concatenate([at[one.table["parent"]] for at, one in zip(rows, done, strict=True)])
    order = np.argsort(parent, kind="stable")
    table = pd.concat([one.table for one in done]).assign(parent=parent)
    return Pieces(
        table=table.take(order).reset_index(drop=True),
        shapes=np.concatenate([one.shapes for one in done])[order],
        findings=problems.combine(one.findings for one in done),
    )


def _cut_task(around: Surroundings, stands: Pieces) -> Pieces:
    return cutting.cut_shapes(stands, around.site_layers, around.stands.rules, around.stands.crs)
