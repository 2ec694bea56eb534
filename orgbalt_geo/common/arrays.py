"""Array types and small helpers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]
Shapes = NDArray[Any]  # of shapely geometries
Words = NDArray[Any]  # of text, or None
TINY = 1e-9


def ratio(top: Array, bottom: Array) -> Array:
    """top / bottom, and zero where there is nothing to divide by."""
    out = np.zeros(np.broadcast_shapes(np.shape(top), np.shape(bottom)))
    return np.divide(top, bottom, out=out, where=bottom > 0)


def polynomial(coefficients: Array, x: Array) -> Array:
    """The polynomial at `x`. The first axis of `coefficients` runs from the highest power down."""
    total = coefficients[0] * x
    for coefficient in coefficients[1:-1]:
        total += coefficient
        total *= x
    total += coefficients[-1]
    return total


def by_class(table: Array, classes: Ints) -> Array:
    """Spread a table whose last axis is the class over stands, contiguously for speed."""
    return np.take(table, classes, axis=-1)
