"""Give ground the value of the nearest point."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.spatial.boxes import widened
from orgbalt_geo.spatial.repair import polygons_only

SAME_PLACE_DECIMALS = 2  # of a metre


class Cells(NamedTuple):
    shapes: Shapes
    values: Array
    far: Flags


def cells(points: Shapes, values: Array, area: Geometry, near_m: float, reach_m: float) -> Cells:
    """Each point's ground within `near_m`, and that from there to `reach_m`, around `area`.

    Points in one place count as one, with their mean.
    """
    matters = shapely.dwithin(points, area, reach_m)
    if not matters.any():
        return Cells(np.zeros(0, object), np.zeros(0), np.zeros(0, bool))
    coordinates = shapely.get_coordinates(points[matters]).round(SAME_PLACE_DECIMALS)
    places, place = np.unique(coordinates, axis=0, return_inverse=True)
    means = np.bincount(place.ravel(), values[matters]) / np.bincount(place.ravel())

    centres, together = shapely.points(places), shapely.multipoints(places)
    frame = shapely.box(*widened(together.bounds, reach_m + 1))
    regions = np.array([frame])
    if len(places) > 1:
        regions = shapely.get_parts(
            shapely.voronoi_polygons(together, extend_to=frame, ordered=True)
        )
    near = shapely.buffer(centres, min(near_m, reach_m), quad_segs=16)
    beyond = shapely.difference(shapely.buffer(centres, reach_m, quad_segs=16), near)
    shapes = polygons_only(shapely.intersection(np.tile(regions, 2), np.append(near, beyond)))
    filled = shapely.area(shapes) > 0
    far = np.repeat([False, True], len(places))
    return Cells(shapes[filled], np.tile(means, 2)[filled], far[filled])
