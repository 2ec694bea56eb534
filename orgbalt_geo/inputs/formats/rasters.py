"""Rasters, for the calculation and for maps.

They are traced block by block into polygons, so that areas need no resampling. For a map only the
`View` is read, and no finer than it is drawn.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS
from shapely import Geometry, affinity

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import files, signatures
from orgbalt_geo.spatial import coordinate_systems
from orgbalt_geo.spatial.boxes import Box

if TYPE_CHECKING:
    from rasterio import Affine
    from rasterio.io import DatasetReader
    from rasterio.windows import Window

DRIVERS = {".tif": "GTiff", ".tiff": "GTiff", ".asc": "AAIGrid", ".img": "HFA"}
PICTURES = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}  # only for the background of maps
BLOCK_CELLS = 1024
MAX_CLASSES = 1000
UNIT_TAGS = ("units", "unit", "unittype")
DESCRIPTION_TAGS = ("long_name", "description", "tifftag_imagedescription")

Rgba = NDArray[np.uint8]  # band x row x column


class Block(NamedTuple):
    """A rectangle of cells, from its top left corner."""

    column: int
    row: int
    width: int
    height: int


class Placement(NamedTuple):
    crs: CRS | None
    box: Box
    nodata: str | None  # as a class would be written


class Band(NamedTuple):
    """What a raster says of its values. They are the stored ones times `scale`, plus `offset`."""

    unit: str
    description: str
    scale: float
    offset: float


class Patches(NamedTuple):
    """A patch is a run of neighbouring cells of one class. Nodata is in no patch."""

    shapes: Shapes
    classes: list[str]
    cells_read: bytes  # for the digest of the input


@contextmanager
def _opened(path: Path) -> Iterator["DatasetReader"]:
    import rasterio  # slow to import, and most jobs have no raster

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path, driver=(DRIVERS | PICTURES)[path.suffix.lower()]) as raster:
                yield raster
    except rasterio.errors.RasterioError as error:
        raise InputError(
            tr(
                "{file}: can't be read as a raster ({error}). Save it again as GeoTIFF.",
                file=path.name,
                error=error,
            )
        ) from None


def _check_companions(path: Path) -> None:
    for companion in files.companions(path):
        if companion.suffix.lower() in (".msk", ".ovr"):  # GDAL opens these with any driver
            signatures.check(companion)
            _check_companions(companion)


def describe(path: Path, is_picture: bool = False) -> Placement:
    """The CRS, extent and nodata value of a raster. Unless it is a picture, it must have one band.

    One that would make GDAL open other files or addresses is refused.
    """
    from rasterio.enums import ColorInterp

    _check_companions(path)
    with _opened(path) as raster:
        if raster.get_tag_item("OVERVIEW_FILE", "OVERVIEWS"):
            raise signatures.refers_elsewhere(path)
        has_alpha = raster.count == 2 and raster.colorinterp[1] == ColorInterp.alpha
        if not is_picture and (raster.count != 1 + has_alpha or raster.transform.is_identity):
            raise InputError(
                tr(
                    "{file}: a site raster must have one band of classes and a position on the "
                    "map. A picture of a map won't do; export the class values.",
                    file=path.name,
                )
            )
        if raster.transform.is_identity:
            raise InputError(
                tr(
                    "{file}: has no position on the map. Put its world file (such as .tfw or "
                    ".jgw) beside it, or georeference it and save it as GeoTIFF.",
                    file=path.name,
                )
            )
        box = _moved(shapely.box(0, 0, raster.width, raster.height), raster.transform).bounds
        crs = CRS(raster.crs.to_wkt()) if raster.crs else None
        nodata = None if raster.nodata is None else text.label(raster.nodata)
    return Placement(crs, box, nodata)


def band(path: Path) -> Band:
    """The first band's unit and description, from their own fields or else from the metadata."""
    with _opened(path) as raster:
        tags = {name.lower(): value for name, value in (raster.tags() | raster.tags(1)).items()}
        unit = raster.units[0] or _first_tag(tags, UNIT_TAGS)
        description = raster.descriptions[0] or _first_tag(tags, DESCRIPTION_TAGS)
        return Band(unit, description, raster.scales[0], raster.offsets[0])


def _first_tag(tags: dict[str, str], names: tuple[str, ...]) -> str:
    return next((tags[name] for name in names if tags.get(name)), "")


def sample(path: Path) -> Array:
    """The values of all cells that have one, or of evenly spread cells of a large raster."""
    with _opened(path) as raster:
        size = min(raster.height, BLOCK_CELLS), min(raster.width, BLOCK_CELLS)
        cells = np.ma.masked_invalid(raster.read(1, out_shape=size, masked=True))
    return cells.compressed()


def _moved(shape: Geometry, transform: "Affine") -> Geometry:
    return affinity.affine_transform(shape, transform.to_shapely())


def blocks(path: Path, area: Geometry) -> list[Block]:
    """The blocks that cover an area in the raster's CRS, each cut down to its share of the area."""
    with _opened(path) as raster:
        whole = shapely.box(0, 0, raster.width, raster.height)
        wanted = shapely.intersection(_moved(area, ~raster.transform), whole)
    if not wanted.area:
        return []
    if wanted.area > limits.RASTER_CELLS:
        raise InputError(
            tr(
                "{file}: {count:,.0f} cells lie under the job's area, and the limit is {limit:,}. "
                "Resample the raster to larger cells.",
                file=path.name,
                count=wanted.area,
                limit=limits.RASTER_CELLS,
            )
        )
    left, top, width, height = _block_around(wanted)
    columns, rows = np.meshgrid(
        np.arange(left, left + width, BLOCK_CELLS), np.arange(top, top + height, BLOCK_CELLS)
    )
    tiles = shapely.box(columns, rows, columns + BLOCK_CELLS, rows + BLOCK_CELLS).ravel()
    shapely.prepare(wanted)
    shares = shapely.intersection(wanted, tiles[shapely.intersects(wanted, tiles)])
    return [_block_around(share) for share in shares if share.area]


def _block_around(shape: Geometry) -> Block:
    """The whole cells around a shape whose coordinates count cells."""
    left, top = np.floor(shape.bounds[:2]).astype(int).tolist()
    right, bottom = np.ceil(shape.bounds[2:]).astype(int).tolist()
    return Block(left, top, right - left, bottom - top)


class Levels(NamedTuple):
    """Patches of a raster of measurements."""

    shapes: Shapes
    means: Array
    extremes: list[float]  # the lowest and highest cell, if there is any
    cells_read: bytes


def _cells(path: Path, block: Block, area: Geometry) -> tuple[np.ma.MaskedArray, "Affine"]:
    """Only the cells that the area touches have a value, as tracing is what takes the time."""
    from rasterio import Affine, features, windows

    with _opened(path) as raster:
        window = windows.Window(*block)
        cells = np.ma.masked_invalid(raster.read(1, window=window, masked=True))
        # GDAL heeds only one of a mask, a nodata value and an alpha band.
        if raster.nodata is not None:
            cells[cells.data == raster.nodata] = np.ma.masked
        if raster.count == 2:
            cells[raster.read(2, window=window) == 0] = np.ma.masked
        a, b, _, d, e, _ = raster.transform[:6]
        x, y = _moved(shapely.Point(block.column, block.row), raster.transform).coords[0]
    transform = Affine(a, b, x, d, e, y)
    # With a cell to spare, rounding can't leave out one that the area only grazes.
    around = shapely.buffer(area, np.hypot(a, d), quad_segs=2)
    cells[features.geometry_mask([around], cells.shape, transform, all_touched=True)] = np.ma.masked
    return cells, transform


def distinct_values(path: Path, area: Geometry) -> Array:
    """The stored values that occur under an area in the raster's CRS."""
    found = [np.unique(_cells(path, block, area)[0].compressed()) for block in blocks(path, area)]
    return np.unique(np.concatenate([np.zeros(0), *found]))


def _traced(grid: Ints, has_data: Flags, transform: "Affine") -> tuple[Shapes, Ints]:
    """The patches of equal whole numbers, and the number of each."""
    from rasterio import features

    found = list(features.shapes(grid.astype(np.int32), has_data, transform=transform))
    shapes = np.array([shapely.geometry.shape(outline) for outline, _ in found], object)
    return shapes, np.array([number for _, number in found], int)


def levels(path: Path, block: Block, area: Geometry, interval: float) -> Levels:
    """The patches of cells within one `interval` of values, each with that interval's mean."""
    stored, transform = _cells(path, block, area)
    with _opened(path) as raster:
        cells = stored.astype(float) * raster.scales[0] + raster.offsets[0]
    has_data, values = ~np.ma.getmaskarray(cells), cells.compressed()
    _, level = np.unique(np.round(values / interval), return_inverse=True)
    grid = np.zeros(cells.shape, int)
    grid[has_data] = level
    shapes, of_patch = _traced(grid, has_data, transform)
    means = np.bincount(level, values) / np.bincount(level)
    extremes = [values.min(), values.max()] if len(values) else []
    return Levels(shapes, means[of_patch], extremes, values.tobytes() + has_data.tobytes())


def polygons(path: Path, block: Block, area: Geometry) -> Patches:
    """The patches of each class in a block, where `area` touches it."""
    cells, transform = _cells(path, block, area)
    if len(np.unique(cells.filled(0))) > MAX_CLASSES:
        raise InputError(
            tr(
                "{file}: has over {limit} different values, so they are measurements and not "
                "classes. Reclassify it first.",
                file=path.name,
                limit=MAX_CLASSES,
            )
        )
    cells_read = cells.filled(0).tobytes() + (~np.ma.getmaskarray(cells)).tobytes()
    return Patches(*_class_patches(cells, transform), cells_read)


def _class_patches(cells: np.ma.MaskedArray, transform: "Affine") -> tuple[Shapes, list[str]]:
    # rasterio traces only some types of number, so it gets each cell's position among `values`.
    values, positions = np.unique(cells.filled(0), return_inverse=True)
    shapes, of_patch = _traced(
        positions.reshape(cells.shape), ~np.ma.getmaskarray(cells), transform
    )
    return shapes, [text.label(values[position]) for position in of_patch]


class View(NamedTuple):
    box: Box
    crs: CRS
    pixel_m: float

    @property
    def shape(self) -> tuple[int, int]:
        west, south, east, north = self.box
        return round((north - south) / self.pixel_m) or 1, round((east - west) / self.pixel_m) or 1

    def box_in(self, crs: CRS) -> Box:
        return coordinate_systems.reproject_box(self.box, self.crs, crs)


class _Part(NamedTuple):
    window: "Window"
    shape: tuple[int, int]  # rows and columns, as it is read
    transform: "Affine"


def _part(raster: "DatasetReader", raster_crs: CRS, view: View) -> _Part | None:
    from rasterio import Affine, windows

    near = shapely.box(*view.box_in(raster_crs))
    wanted = _moved(near, ~raster.transform)
    present = wanted.intersection(shapely.box(0, 0, raster.width, raster.height))
    if not present.area:
        return None
    block = _block_around(present)
    cells_per_pixel = max(np.sqrt(wanted.area / np.prod(view.shape)), 1)
    rows, columns = (int(np.ceil(side / cells_per_pixel)) for side in (block.height, block.width))
    placed = Affine(block.width / columns, 0, block.column, 0, block.height / rows, block.row)
    matrix = np.reshape(raster.transform[:9], (3, 3)) @ np.reshape(placed[:9], (3, 3))
    return _Part(windows.Window(*block), (rows, columns), Affine(*matrix.flat[:6]))


def colours(path: Path, raster_crs: CRS, view: View) -> Rgba | None:
    """The picture as RGBA in the view, transparent where it has no data. None if out of view."""
    from rasterio import Affine, warp

    with _opened(path) as raster:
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
        values = np.where(has_data, np.nan_to_num(cells.data), low)
        rgba[:3] = np.interp(values, [low, high], [0, 255])
    rgba[3] *= has_data
    return rgba


def classes_in_view(path: Path, raster_crs: CRS, view: View) -> tuple[Shapes, list[str]]:
    """The patches of a class raster in its own CRS, and the class of each."""
    with _opened(path) as raster:
        if (part := _part(raster, raster_crs, view)) is None:
            return np.zeros(0, object), []
        stored = raster.read(1, window=part.window, out_shape=part.shape, masked=True)
    return _class_patches(np.ma.masked_invalid(stored), part.transform)
