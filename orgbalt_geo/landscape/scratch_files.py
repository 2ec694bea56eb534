"""Features staged in scratch files, so that a task can read just those near it."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.inputs.formats.sources import to_frame
from orgbalt_geo.spatial.boxes import Box, meets
from orgbalt_geo.spatial.wkb import to_wkb

BOUNDS = ("west", "south", "east", "north")
EVERYWHERE: Box = (-np.inf, -np.inf, np.inf, np.inf)
SORT_CELL_M = 5000
MAX_SAMPLES = 500


class ScratchFile(NamedTuple):
    path: Path
    rows: int
    box: Box
    centres: Array  # a sample of (x, y), from which partitions are drawn


def write_table(table: pa.Table, path: Path) -> None:
    with pa.OSFile(str(path), "wb") as file, pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)


def read_table(path: Path) -> pa.Table:
    with pa.OSFile(str(path)) as file:
        return pa.ipc.open_file(file).read_all()


def write(frame: pd.DataFrame, shapes: Shapes, path: Path) -> ScratchFile:
    """Write features with their bounds, sorted so that neighbours lie together."""
    table = pa.Table.from_pandas(frame, preserve_index=False)
    if not len(shapes):
        write_table(table, path)
        return ScratchFile(path, len(frame), EVERYWHERE, np.zeros((0, 2)))
    bounds = shapely.bounds(shapes)
    if "wkb" not in frame:
        table = table.append_column("wkb", to_wkb(shapes))
    for name, values in zip(BOUNDS, bounds.T, strict=True):
        table = table.append_column(name, pa.array(values))
    centres = (bounds[:, :2] + bounds[:, 2:]) / 2
    # Neighbours lie together in the file, whatever order the input had.
    order = np.lexsort((centres // SORT_CELL_M).T)
    write_table(table.take(order).combine_chunks(), path)
    box = (*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0))
    return ScratchFile(path, len(frame), box, centres[:: -(-len(centres) // MAX_SAMPLES)])


def _bounds(table: pa.Table | pd.DataFrame) -> list[Array]:
    return [table[name].to_numpy() for name in BOUNDS]


def centred_in(table: pa.Table | pd.DataFrame, box: Box) -> Flags:
    """The features centred in a box. It is half open, so that each is in one partition."""
    west, south, east, north = _bounds(table)
    x, y = (west + east) / 2, (south + north) / 2
    return (x >= box[0]) & (x < box[2]) & (y >= box[1]) & (y < box[3])


def _meeting(files: Sequence[ScratchFile], box: Box) -> list[Path]:
    return [staged.path for staged in files if staged.rows and meets(staged.box, box)]


def reach(files: Sequence[ScratchFile], partition: Box) -> Box | None:
    """The box around all features that belong to a partition, or None if it has none."""
    corners = []
    for path in _meeting(files, partition):
        with pa.memory_map(str(path)) as file:
            table = pa.ipc.open_file(file).read_all()
            inside = centred_in(table, partition)
            corners.append(np.array([values[inside] for values in _bounds(table)]))
    bounds = np.hstack([np.zeros((4, 0)), *corners])
    return (*bounds[:2].min(axis=1), *bounds[2:].max(axis=1)) if bounds.size else None


def read(files: Sequence[ScratchFile], box: Box, sorted_by: str) -> tuple[pd.DataFrame, Shapes]:
    """The features whose bounds meet `box`, with their shapes."""
    tables = []
    for path in _meeting(files, box):
        with pa.memory_map(str(path)) as file:
            table = pa.ipc.open_file(file).read_all()
            tables.append(table.take(np.flatnonzero(meets(_bounds(table), box))))
    if not tables:
        return pd.DataFrame({sorted_by: np.zeros(0, int)}), np.zeros(0, object)
    table = pa.concat_tables([t.select(tables[0].column_names) for t in tables]).sort_by(sorted_by)
    wkb = table["wkb"].to_numpy(zero_copy_only=False)
    return to_frame(table), shapely.from_wkb(wkb, on_invalid="fix")


def partitions(files: Sequence[ScratchFile], size: int) -> list[Box]:
    """Rectangles that tile the plane, each with up to about `size` features."""
    files = [staged for staged in files if staged.rows]
    if not files:
        return []
    centres = np.vstack([staged.centres for staged in files])
    weight = np.concatenate([np.full(len(f.centres), f.rows / len(f.centres)) for f in files])

    def halve(box: Box, points: Array, weights: Array, count: int) -> list[Box]:
        if count < 2 or len(points) < 2:
            return [box]
        axis = int(np.ptp(points[:, 1]) > np.ptp(points[:, 0]))
        order = np.argsort(points[:, axis], kind="stable")
        points, weights = points[order], weights[order]
        at = np.searchsorted(weights.cumsum(), weights.sum() * (count // 2) / count, "right")
        at = np.clip(at, 1, len(points) - 1)
        west, south, east, north = box
        line = float(points[at, axis])
        low = (west, south, east, line) if axis else (west, south, line, north)
        high = (west, line, east, north) if axis else (line, south, east, north)
        return [
            *halve(low, points[:at], weights[:at], count // 2),
            *halve(high, points[at:], weights[at:], count - count // 2),
        ]

    count = math.ceil(sum(staged.rows for staged in files) / size)
    if count > 1:
        count += count % 2  # or one of two cores would idle through the last task
    return halve(EVERYWHERE, centres, weight, count)
