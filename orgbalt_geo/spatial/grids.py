"""Polygons drawn on a grid."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.spatial.boxes import Box


class Grid(NamedTuple):
    west: float
    north: float
    cell_m: float
    shape: tuple[int, int]  # rows and columns

    @classmethod
    def over(cls, box: Box, cell_m: float) -> "Grid":
        west, south, east, north = box
        rows, columns = (int(side_m / cell_m) + 2 for side_m in (north - south, east - west))
        return cls(west, north, cell_m, (rows, columns))

    def rows_and_columns(self, x: Any, y: Any) -> Array:
        """Where points lie. Whole numbers are the centres of cells."""
        return np.array([self.north - y, x - self.west]) / self.cell_m - 0.5

    def centres(self, rows: Any, columns: Any) -> tuple[Array, Array]:
        return self.west + (columns + 0.5) * self.cell_m, self.north - (rows + 0.5) * self.cell_m

    def mask(self, shapes: Iterable[Any]) -> NDArray[np.bool_]:
        """The cells whose centres lie in any of the shapes."""
        shapes = np.array(list(shapes), object)
        return burn(shapes, np.ones(len(shapes)), *self) == 1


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
