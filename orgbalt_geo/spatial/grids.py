"""Polygons drawn on a grid."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from orgbalt_geo.common.arrays import Shapes


def burn(
    shapes: Shapes,
    values: Iterable[float],
    west: float,
    north: float,
    cell_m: float,
    shape: tuple[int, int],
) -> NDArray[np.float32]:
    """A grid with the value at each cell's centre, or NaN. Later shapes cover earlier ones."""
    from rasterio import Affine, features

    pairs = [
        (polygon, value)
        for polygon, value in zip(shapes, values, strict=True)
        if not polygon.is_empty
    ]
    cells = np.full(shape, np.nan, np.float32)
    if pairs:
        features.rasterize(pairs, out=cells, transform=Affine(cell_m, 0, west, 0, -cell_m, north))
    return cells
