"""Rasters as a map shows them: only the part in view, and no finer than it is drawn."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from shapely import affinity

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import rasters
from orgbalt_geo.spatial import coordinate_systems
from orgbalt_geo.spatial.boxes import Box

if TYPE_CHECKING:
    from rasterio import Affine
    from rasterio.io import DatasetReader
    from rasterio.windows import Window

Rgba = NDArray[np.uint8]  # band x row x column


class View(NamedTuple):
    box: Box
    crs: CRS
    pixel_m: float

    @property
    def shape(self) -> tuple[int, int]:
        west, south, east, north = self.box
        return round((north - south) / self.pixel_m) or 1, round((east - west) / self.pixel_m) or 1


class _Part(NamedTuple):
    window: "Window"
    shape: tuple[int, int]  # rows and columns, as it is read
    transform: "Affine"


def describe(path: Path) -> rasters.Placement:
    """A picture's CRS and extent. One with no position is refused."""
    rasters.refuse_links(path)
    with rasters.opened(path) as raster:
        if raster.transform.is_identity:
            raise InputError(
                tr(
                    "{file}: has no position on the map. Put its world file (such as .tfw or "
                    ".jgw) beside it, or georeference it and save it as GeoTIFF.",
                    file=path.name,
                )
            )
        return rasters.placement(raster)


def _part(raster: "DatasetReader", raster_crs: CRS, view: View) -> _Part | None:
    from rasterio import Affine, windows

    near = shapely.box(*coordinate_systems.reproject_box(view.box, view.crs, raster_crs))
    wanted = affinity.affine_transform(near, (~raster.transform).to_shapely())
    present = wanted.intersection(shapely.box(0, 0, raster.width, raster.height))
    if not present.area:
        return None
    block = rasters.block_around(present)
    cells_per_pixel = max(np.sqrt(wanted.area / np.prod(view.shape)), 1)
    rows, columns = (
        int(np.ceil(block.height / cells_per_pixel)),
        int(np.ceil(block.width / cells_per_pixel)),
    )
    placed = Affine(block.width / columns, 0, block.column, 0, block.height / rows, block.row)
    matrix = np.reshape(raster.transform[:9], (3, 3)) @ np.reshape(placed[:9], (3, 3))
    return _Part(windows.Window(*block), (rows, columns), Affine(*matrix.flat[:6]))


def colours(path: Path, raster_crs: CRS, view: View) -> Rgba | None:
    """The picture as RGBA in the view, transparent where it has no data. None if out of view."""
    from rasterio import Affine, warp

    with rasters.opened(path) as raster:
        if (part := _part(raster, raster_crs, view)) is None:
            return None
        rgba = _rgba(raster, part)
    west, south, east, north = view.box
    rows, columns = view.shape
    shown = np.zeros((4, rows, columns), np.uint8)
    warp.reproject(
        rgba,
        shown,
        src_transform=part.transform,
        src_crs=raster_crs.to_wkt(),
        dst_transform=Affine((east - west) / columns, 0, west, 0, (south - north) / rows, north),
        dst_crs=view.crs.to_wkt(),
    )
    return shown


def _rgba(raster: "DatasetReader", part: _Part) -> Rgba:
    from rasterio.enums import ColorInterp, Resampling

    has_palette = raster.colorinterp[0] == ColorInterp.palette
    bands = [1, 2, 3] if raster.count >= 3 else [1]
    cells = raster.read(
        bands,
        window=part.window,
        out_shape=(len(bands), *part.shape),
        masked=True,
        resampling=Resampling.nearest if has_palette else Resampling.average,
    )
    cells = np.ma.masked_invalid(cells)
    has_data = ~np.ma.getmaskarray(cells).all(axis=0)
    rgba = np.full((4, *part.shape), 255, np.uint8)
    if has_palette:
        palette = np.array(list(raster.colormap(1).values()), np.uint8)
        rgba[:] = np.moveaxis(palette.take(cells.filled(0)[0], axis=0, mode="clip"), -1, 0)
    elif cells.dtype == np.uint8:
        rgba[:3] = cells.data
    elif has_data.any():
        low, high = np.percentile(cells.compressed(), [1, 99])
        rgba[:3] = np.interp(
            np.where(has_data, np.nan_to_num(cells.data), low), [low, high], [0, 255]
        )
    rgba[3] *= has_data
    return rgba


def classes(path: Path, raster_crs: CRS, view: View) -> tuple[Shapes, list[str]]:
    """The patches of a class raster in its own CRS, and the class of each."""
    with rasters.opened(path) as raster:
        if (part := _part(raster, raster_crs, view)) is None:
            return np.zeros(0, object), []
        stored = raster.read(1, window=part.window, out_shape=part.shape, masked=True)
    cells = np.ma.masked_invalid(stored)
    values, positions = np.unique(np.ma.filled(cells, 0), return_inverse=True)
    has_data = ~np.ma.getmaskarray(cells)
    shapes, of_patch = rasters.traced(positions.reshape(cells.shape), has_data, part.transform)
    return shapes, [text.label(values[position]) for position in of_patch]
