"""Divide a footprint into zones that don't overlap, each with the turbines that share it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.spatial.repair import polygons_only, subtract

T = TypeVar("T")
HAIRLINE_M2 = 0.01  # what rounding leaves along an edge that two shapes share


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


def _without(shape: Geometry, others: Shapes) -> Shapes:
    return polygons_only(shapely.difference(np.array([shape]), shapely.union_all(others)))


def around(widened: Shapes, turbines: Sequence[str], under: Geometry) -> Zones:
    """The zones of a footprint's widened shapes, without the ground `under` the works."""
    wide = zones(widened, turbines)
    beside = polygons_only(shapely.difference(wide.shapes, under))
    filled = np.flatnonzero(shapely.area(beside) > 0)
    return Zones(beside[filled], [wide.turbines[index] for index in filled])


def divide(ground: Geometry, by: Sequence[tuple[T, Geometry]]) -> Iterator[tuple[T, Geometry]]:
    """The parts of the ground, each with the label of the first of these shapes that covers it.

    Together the shapes must cover the ground.
    """
    for label, shape in by[:-1]:
        inside, outside = split(ground, shape)
        if outside.area < HAIRLINE_M2:
            yield label, ground
            return
        if inside.area >= HAIRLINE_M2:
            yield label, inside
            ground = outside
    yield by[-1][0], ground


def split(shape: Geometry, by: Geometry) -> Shapes:
    """The part of the shape inside the other, and the part outside it."""
    return polygons_only(np.array([shape.intersection(by), shape.difference(by)]))
