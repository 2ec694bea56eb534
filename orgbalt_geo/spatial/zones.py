"""Divide a footprint into zones that don't overlap, each with the turbines that share it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.spatial.repair import polygons_only, subtract


class Zones(NamedTuple):
    shapes: Shapes
    turbines: list[tuple[str, ...]]  # none for shared works


def zones(shapes: Shapes, turbines: Sequence[str]) -> Zones:
    """The footprint as zones that don't overlap, each with the turbines that share it.

    Ground under a turbine and a shared road (an empty id) is the turbine's.
    """
    ids = np.array(turbines, object)
    grounds: Shapes = np.zeros(0, object)
    owners: list[tuple[str, ...]] = []
    for turbine in dict.fromkeys(filter(None, turbines)):
        ground = shapely.union_all(shapes[ids == turbine])
        met = np.flatnonzero(shapely.intersects(grounds, ground))
        both = polygons_only(shapely.intersection(grounds[met], ground))
        alone = _without(ground, grounds[met])
        grounds = np.concatenate([subtract(grounds, met, np.full(len(met), ground)), both, alone])
        owners += [(*owners[index], turbine) for index in met]
        owners.append((turbine,))
    if (ids == "").any():
        shared = _without(shapely.union_all(shapes[ids == ""]), grounds)
        grounds = np.concatenate([grounds, shared])
        owners.append(())
    filled = np.flatnonzero(shapely.area(grounds) > 0)
    return Zones(grounds[filled], [owners[index] for index in filled])


def _without(shape: shapely.Geometry, others: Shapes) -> Shapes:
    return polygons_only(shapely.difference(np.array([shape]), shapely.union_all(others)))


def bands(shapes: Shapes, turbines: Sequence[str], width_m: float) -> Zones:
    """The zones of the ground within a distance of a footprint, but not under it."""
    wide = zones(shapely.buffer(shapes, width_m), turbines)
    around = polygons_only(shapely.difference(wide.shapes, shapely.union_all(shapes)))
    filled = np.flatnonzero(shapely.area(around) > 0)
    return Zones(around[filled], [wide.turbines[index] for index in filled])
