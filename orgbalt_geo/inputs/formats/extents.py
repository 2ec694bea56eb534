"""Where a layer lies, measured from its features. The extent in a header is often out of date."""

import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import shapely

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.spatial import boxes
from orgbalt_geo.spatial.boxes import Box
from orgbalt_geo.spatial.wkb import from_wkb

MEASURED_ROWS = 25_000  # a layer with more may be only sampled
SAMPLES, SAMPLE_ROWS = 16, 100
PARQUET_SAMPLE_STRIDE = 100
RTREE_CELL = np.dtype([("id", ">i8"), ("west_east_south_north", ">f4", 4)])


class Extent(NamedTuple):
    box: Box | None
    holds_all: bool  # False if features may lie outside the box


def as_box(bounds: Sequence[float] | None) -> Box | None:
    return around(np.array([bounds], float)) if bounds is not None and len(bounds) == 4 else None


def around(bounds: Array) -> Box | None:
    """The box around rows of west, south, east and north. Empty shapes have NaN or zeros."""
    real = bounds[np.isfinite(bounds).all(axis=1) & bounds.any(axis=1)]
    if not len(real):
        return None
    west, south = real[:, :2].min(axis=0).tolist()
    east, north = real[:, 2:].max(axis=0).tolist()
    return west, south, east, north


def measured(bounds: Array) -> Extent:
    """The extent of these bounds, which are those of all features."""
    return Extent(around(bounds), holds_all=True)


def sampled(bounds: Array, stored: Box | None) -> Extent:
    """The extent of a sample's bounds.

    The stored extent fills in what a sample misses, but only if the sample bears it out.
    """
    box = around(bounds)
    if box is None or stored is None:
        return Extent(box, holds_all=False)
    reach = boxes.widened(box, max(box[2] - box[0], box[3] - box[1]))
    if around(np.array([reach, stored])) == reach:
        box = around(np.array([box, stored]))
    return Extent(box, holds_all=False)


def sample_starts(rows: int) -> list[int]:
    """The first row of each sample, spread evenly over a layer."""
    starts: list[int] = np.linspace(0, max(rows - SAMPLE_ROWS, 0), SAMPLES).astype(int).tolist()
    return starts


def of_parquet(file: pq.ParquetFile, geometry_column: str, stored: Box | None) -> Extent:
    """The extent of a GeoParquet file, which is sampled if it is large."""

    def bounds(stride: int) -> Array:
        found = [np.zeros((0, 4))]
        for batch in file.iter_batches(MEASURED_ROWS, columns=[geometry_column]):
            wkb = batch[0].take(np.arange(0, len(batch), stride)).cast(pa.binary())
            found.append(shapely.bounds(from_wkb(wkb)))
        return np.concatenate(found)

    if file.metadata.num_rows > MEASURED_ROWS:
        extent = sampled(bounds(PARQUET_SAMPLE_STRIDE), stored)
        if extent.box:
            return extent
    return measured(bounds(1))


def of_geopackage_index(path: Path, layer: str, geometry_column: str) -> Box | None:
    """The box of a layer's spatial index, which is renewed at every edit. None if it has none."""
    table = f"rtree_{layer}_{geometry_column}_node".replace('"', '""')
    try:
        with closing(sqlite3.connect(path)) as database:
            database.execute("PRAGMA query_only = ON")
            top = database.execute(f'SELECT data FROM "{table}" WHERE nodeno = 1').fetchone()[0]
        cells = np.frombuffer(top, RTREE_CELL, int.from_bytes(top[2:4], "big"), offset=4)
    except (sqlite3.Error, TypeError, ValueError):  # it has no index
        return None
    return around(cells["west_east_south_north"][:, [0, 2, 1, 3]].astype(float))
