"""Bounding boxes: west, south, east and north."""

from collections.abc import Sequence

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags

Box = tuple[float, float, float, float]


def meets(bounds: Sequence[Array] | Array | Box, box: Array | Box) -> Flags:
    """Whether each of the bounds touches or overlaps the box."""
    west, south, east, north = bounds
    return np.asarray((west <= box[2]) & (east >= box[0]) & (south <= box[3]) & (north >= box[1]))


def centre(box: Box) -> tuple[float, float]:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def widened(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin
