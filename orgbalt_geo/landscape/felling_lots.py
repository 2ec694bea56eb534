"""Each piece's lot, which decides its turn to be felled, and the parts of a row of areas.

A lot comes from what the stand is or where it lies, never from its place in the input.
"""

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import NO_FELLING
from orgbalt_geo.landscape.partitions import Partition
from orgbalt_geo.landscape.scratch_files import BOUNDS

LOT, PARTS = "felling_lot", "felling_parts"
MAX_PARTS = 1001
GOLDEN_STEP = (5**0.5 - 1) / 2  # its multiples spread evenly between 0 and 1


def with_lots(partition: Partition) -> Partition:
    """A polygon is felled whole. A row of areas becomes equal parts, each with its own lot."""
    table = partition.pieces
    if len(partition.stands.shapes):
        lot = _of_polygons(partition.stands.table)[table["parent"].to_numpy()]
        return partition._replace(pieces=table.assign(**{LOT: lot, PARTS: 1}))
    land = pieces.to_land(table)
    # More parts follow the wanted harvest more closely, and take longer.
    parts = np.clip(np.sqrt(table["area_ha"].to_numpy()), 1, MAX_PARTS).astype(np.intp)
    parts += parts % 2 == 0  # an even number would share places in the queue
    parts[~land.wooded | (land.harvest == NO_FELLING)] = 1
    rows = table.assign(**{LOT: _of_rows(table) / parts, PARTS: parts})
    return partition._replace(pieces=in_parts(rows), group=partition.group.repeat(parts))


def in_parts(rows: pd.DataFrame) -> pd.DataFrame:
    """A row's lot is that of its first part, and the others follow at equal steps."""
    if PARTS not in rows:
        return rows
    row = np.arange(len(rows)).repeat(rows[PARTS].to_numpy())
    table = rows.take(row).reset_index(drop=True)
    table[LOT] += _number_in_run(row) / table[PARTS]
    table["area_ha"] /= table[PARTS]
    return table


def as_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The reverse of `in_parts`."""
    if PARTS not in table:
        return table
    rows = table[(table[PARTS] == 1) | ~table["stand_key"].duplicated()].reset_index(drop=True)
    return rows.assign(area_ha=rows["area_ha"] * rows[PARTS])


def _number_in_run(values: Ints) -> Ints:
    """0, 1, 2... within each run of equal values. They must be sorted."""
    return np.arange(len(values)) - np.searchsorted(values, values)


def _scattered(columns: list[Array]) -> Array:
    """A number from 0 to 1 for each row of whole numbers, by the SplitMix64 mixing function."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        mixed += np.rint(column).astype(np.int64).view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(24)) / 2.0**40


def _of_polygons(stands: pd.DataFrame) -> Array:
    """By the bounds as drawn: removing an overlap may or may not leave a hairline of the stand."""
    return _scattered([stands[name].to_numpy() for name in BOUNDS])


def _of_rows(table: pd.DataFrame) -> Array:
    """Rows of one species, age and area are told apart by the order of their other measures."""
    land = pieces.to_land(table)
    area_m2 = table["area_ha"].to_numpy() * 10_000
    lot = _scattered([land.species.astype(float), land.age.astype(float), area_m2])
    order = np.lexsort((*land, lot))
    _, alike = np.unique(lot[order], return_inverse=True)
    lot[order] += _number_in_run(alike) * GOLDEN_STEP
    return lot % 1
