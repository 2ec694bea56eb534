"""The unit of a drawing's coordinates, which its header often gets wrong."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from orgbalt_geo.common.arrays import Flags, Shapes
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import Drawing, Entity, Form, Scale, shapes_of
from orgbalt_geo.spatial import boxes
from orgbalt_geo.spatial.boxes import Box
from orgbalt_geo.spatial.coordinate_systems import WGS84, ReferenceExtent, reproject_box

METRES_PER_DEGREE = 111_200
UNIT_NAMES = {
    0.001: gettext_noop("millimetres"),
    0.01: gettext_noop("centimetres"),
    0.1: gettext_noop("decimetres"),
    1.0: gettext_noop("metres"),
    1000.0: gettext_noop("kilometres"),
    0.0254: gettext_noop("inches"),
    0.3048: gettext_noop("feet"),
}


class Fit(NamedTuple):
    factor: float  # what the coordinates are to be multiplied by
    scale: Scale
    strays: set[Entity]  # that lie far from the stands


def fit(
    drawing: Drawing, entities: list[Entity], crs: CRS | None, where: ReferenceExtent | None
) -> Fit:
    """The unit in which these entities lie where they should."""
    placed = [entity for entity in entities if entity.form not in (Form.OTHER, Form.SYMBOL)]
    shapes, box = shapes_of(placed), _expected_box(crs, where)
    is_metric = drawing.format == "DXF" and crs is not None and crs.is_projected
    factor = _fitting_factor(shapes, drawing.declared_unit_m, box) if is_metric else 1.0
    strays = set()
    if box and where and (near := _lie_in(shapes, factor, box)).any():
        strays = {entity for entity, is_near in zip(placed, near, strict=True) if not is_near}
        shapes = shapes[near]
    return Fit(factor, _scale_of(shapes, factor, crs), strays)


def _expected_box(crs: CRS | None, where: ReferenceExtent | None) -> Box | None:
    """Where a drawing in this CRS should lie: around the stands, or else where the CRS is used."""
    if crs is None:
        return None
    if where is not None:
        return reproject_box(boxes.widened(where.box, rules.STRAY_BEYOND_M), where.crs, crs)
    return reproject_box(crs.area_of_use.bounds, WGS84, crs) if crs.area_of_use else None


def _lie_in(shapes: Shapes, factor: float, box: Box) -> Flags:
    return boxes.meets(shapely.bounds(shapes).T * factor, box)


def _fitting_factor(shapes: Shapes, declared_m: float | None, box: Box | None) -> float:
    """What the coordinates are multiplied by. Coordinates that fit as they are win."""
    if box is None:
        return 1.0
    factors = (1.0, declared_m or 1.0, 0.001, 0.01)
    return next((factor for factor in factors if _lie_in(shapes, factor, box).any()), 1.0)


def _scale_of(shapes: Shapes, factor: float, crs: CRS | None) -> Scale:
    if crs is None or not crs.is_geographic or not len(shapes):
        return Scale(factor, factor**2)
    latitude = min(abs(float(np.median(shapely.bounds(shapes)[:, 1]))), 89)
    return Scale(METRES_PER_DEGREE, METRES_PER_DEGREE**2 * math.cos(math.radians(latitude)))
