"""Shapes as well-known binary (WKB), in which they pass through Arrow tables."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.spatial import curves, repair

WKB_POLYGON = b"\x01\x03\0\0\0"
WKB_MULTIPOLYGON = b"\x01\x06\0\0\0"

# WKB's types of geometry. GEOS reads those before COLLECTION, which may hold any other.
POINT, LINE, POLYGON, COLLECTION, ARCS, COMPOUND_CURVE, CURVE_POLYGON = 1, 2, 3, 7, 8, 9, 10
MULTIPOINT, MULTILINE, MULTIPOLYGON, MULTICURVE, MULTISURFACE = 4, 5, 6, 11, 12
POLYHEDRAL_SURFACE, TIN, TRIANGLE = 15, 16, 17
HEAD_BYTES = 5  # the byte order and the type
HAS_Z, HAS_M, HAS_SRID = 1 << 31, 1 << 30, 1 << 29  # ISO adds 1000 for Z and 2000 for M instead


def from_wkb(wkb: pa.Array | pa.ChunkedArray) -> Shapes:
    """The shapes, with arcs as straight lines and each 3D surface as the ground that it covers."""
    heads = pc.binary_slice(wkb, 0, HEAD_BYTES)
    known = filter(None, heads.unique().to_pylist())
    unusual = [head for head in known if _Reader(head).type_code() % HAS_SRID % 1000 >= COLLECTION]
    is_unusual = pc.is_in(heads, pa.array(unusual, pa.binary())).to_numpy(zero_copy_only=False)
    data = wkb.to_numpy(zero_copy_only=False)
    shapes: Shapes = shapely.from_wkb(np.where(is_unusual, None, data), on_invalid="fix")
    try:
        shapes[is_unusual] = [_Reader(one).shape() for one in data[is_unusual]]
    except (ValueError, IndexError, RecursionError) as error:
        raise shapely.errors.GEOSException(f"Invalid WKB: {error}") from None
    return shapes


class _Reader:
    """Reads one geometry of any type, without its Z and M."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0
        self.byte_order = "<"

    def _numbers(self, dtype: str, count: int) -> Any:
        numbers = np.frombuffer(self.data, self.byte_order + dtype, count, self.at)
        self.at += numbers.nbytes
        return numbers

    def _integer(self) -> int:
        return int(self._numbers("u4", 1)[0])

    def _points(self, count: int, dimensions: int) -> Array:
        points: Array = self._numbers("f8", count * dimensions).reshape(count, dimensions)
        return points[:, :2].astype(float)

    def type_code(self) -> int:
        self.byte_order = "<" if self._numbers("u1", 1)[0] else ">"
        return self._integer()

    def shape(self) -> shapely.Geometry:
        code = self.type_code()
        thousands, kind = divmod(code % HAS_SRID, 1000)
        dimensions = 2 + thousands.bit_count() + (code & (HAS_Z | HAS_M)).bit_count()
        if code & HAS_SRID:
            self._integer()
        if kind == POINT:
            return shapely.Point(self._points(1, dimensions)[0])
        count = self._integer()
        if kind == LINE:
            return shapely.LineString(self._points(count, dimensions))
        if kind == ARCS:
            points = self._points(count, dimensions)
            arcs = [curves.circular_arc(*points[at : at + 3]) for at in range(0, count - 2, 2)]
            return shapely.LineString(np.vstack([points[:1], *arcs]))
        if kind in (POLYGON, TRIANGLE):
            return _polygon([self._points(self._integer(), dimensions) for _ in range(count)])
        return _joined(kind, [self.shape() for _ in range(count)])


def _joined(kind: int, parts: list[shapely.Geometry]) -> shapely.Geometry:
    """The geometry of this WKB type that is made of other geometries."""
    if kind == COMPOUND_CURVE:
        return shapely.LineString(shapely.get_coordinates(parts))
    if kind == CURVE_POLYGON:
        return _polygon([shapely.get_coordinates(ring) for ring in parts])
    if kind in (MULTILINE, MULTICURVE):
        return shapely.MultiLineString([part for part in parts if not part.is_empty])
    if kind in (MULTIPOLYGON, MULTISURFACE):
        return shapely.MultiPolygon(parts)
    if kind in (POLYHEDRAL_SURFACE, TIN):
        return repair.covered_ground(np.array(parts, object))
    if kind in (MULTIPOINT, COLLECTION):
        return shapely.GeometryCollection(parts)
    raise ValueError(f"unknown type {kind}")


def _polygon(rings: list[Array]) -> shapely.Polygon:
    """Rings of too few points to have an area are left out."""
    rings = [ring for ring in rings if len(ring) >= 3]
    return shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()


def to_wkb(shapes: Shapes) -> pa.Array:
    return pa.array(shapely.to_wkb(shapes, byte_order=1), pa.binary())


def updated_wkb(
    wkb: pd.Series | pa.Array | pa.ChunkedArray, shapes: Shapes, changed: Flags
) -> pd.arrays.ArrowExtensionArray:
    """The WKB with the `changed` shapes encoded again. Encoding them all would be slow."""
    whole = pa.table({"wkb": wkb})["wkb"]
    updated = pc.replace_with_mask(whole.combine_chunks(), changed, to_wkb(shapes[changed]))
    return pd.arrays.ArrowExtensionArray(updated)
