"""Coordinate systems: choosing one to work in, moving to it, and measuring true areas."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError

from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.spatial.boxes import Box, centre, widened

WGS84 = CRS(4326)
BALTIC_REGION = (9.0, 53.0, 32.0, 71.0)  # degrees, with Finland
BALTIC_STATES = (20.5, 53.8, 28.5, 59.8)
USUAL_SYSTEMS = {
    3059: "LKS-92",
    10306: "LKS-2020",
    25884: gettext_noop("Baltic TM, which is LKS-92 with northings 6,000,000 m larger"),
    3301: gettext_noop("Estonian"),
    3346: gettext_noop("Lithuanian"),
    32634: gettext_noop("UTM zone 34"),
    32635: gettext_noop("UTM zone 35"),
    3857: gettext_noop("web maps"),
    4326: gettext_noop("degrees"),
}
MAX_AREA_DISTORTION = 0.02
AREA_OF_USE_MARGIN_DEGREES = 5
SEGMENT_M = 100
M2_PER_HA = 10_000
UTM_NORTH_EPSG, UTM_SOUTH_EPSG = 32600, 32700  # plus the zone


def parse(value: object, name: str) -> CRS | None:
    """The CRS of a value. None if there is none, or it ties coordinates to no place on Earth."""
    if value is None:
        return None
    try:
        crs = CRS.from_user_input(value)
    except CRSError:
        raise InputError(
            tr(
                '{file}: "{value}" is not a known CRS. Give an EPSG code, such as EPSG:3059 '
                "(LKS-92) or EPSG:10306 (LKS-2020).",
                file=name,
                value=clip(value),
            )
        ) from None
    placed = (crs.is_geographic or crs.is_projected) and not crs.name.startswith("Undefined")
    return crs.to_2d() if placed else None


def label(crs: CRS) -> str:
    code = crs.to_authority()
    return ":".join(code) if code else crs.name


@lru_cache(maxsize=64)
def transformer(source: CRS, target: CRS) -> Transformer:
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        raise InputError(
            tr(
                'No way is known from {source} to {target}. Set "crs" for the layer.',
                source=source.name,
                target=target.name,
            )
        ) from None


def operation(name: str, source: CRS, target: CRS, box: Box) -> dict[str, object]:
    """How a layer is moved, for run.json. Without a national grid PROJ may apply no shift."""
    record: dict[str, object] = {"layer": name, "from": label(source), "to": label(target)}
    if source == target:
        return record | {"operation": "none"}
    move = transformer(source, target)
    move.transform(*centre(box))
    try:
        move = move.get_last_used_operation()
    except ProjError:
        return record | {"operation": move.description}
    accuracy = move.accuracy if move.accuracy >= 0 else None
    return record | {"operation": move.description, "accuracy_m": accuracy}


def reproject(shapes: Shapes, source: CRS, target: CRS, densify: bool = False) -> Shapes:
    """The shapes in the target CRS.

    `densify` keeps long edges on their course, where neighbours must go on meeting.
    """
    if source == target:
        return shapes
    if densify:
        shapes = shapely.segmentize(shapes, SEGMENT_M / (100_000 if source.is_geographic else 1))
    moved: Shapes = shapely.transform(
        shapes, transformer(source, target).transform, interleaved=False
    )
    return moved


def reproject_box(box: Box, source: CRS, target: CRS) -> Box:
    """A box that holds `box`, with a margin."""
    if source != target:
        box = transformer(source, target).transform_bounds(*box, densify_pts=50)
    return widened(box, max(box[2] - box[0], box[3] - box[1]) / 1000)


def area_scale(x: Array, y: Array, crs: CRS) -> Array:
    """Square metres on the ellipsoid per square unit of the CRS, at these points."""
    step = 1e-3 if crs.is_geographic else 100.0
    to_degrees = transformer(crs, crs.geodetic_crs).transform
    # Longitude and latitude, one step to each side of every point.
    west, east, south, north = np.radians(
        [to_degrees(x + dx, y + dy) for dx, dy in ((-step, 0), (step, 0), (0, -step), (0, step))]
    )
    along_x, along_y = (east - west) / (2 * step), (north - south) / (2 * step)
    latitude = (north[1] + south[1]) / 2
    earth = crs.get_geod()
    if earth is None:
        raise ValueError(f"{crs.name} has no ellipsoid")  # `parse` lets no such CRS through
    m2_per_radian2 = earth.b**2 * np.cos(latitude) / (1 - earth.es * np.sin(latitude) ** 2) ** 2
    scale: Array = np.abs(along_x[0] * along_y[1] - along_x[1] * along_y[0]) * m2_per_radian2
    return scale


def true_area_ha(shapes: Shapes, crs: CRS) -> Array:
    """The area on the ellipsoid, ha: the planar area times the scale at the centroid."""
    area = np.nan_to_num(shapely.area(shapes))
    filled = area > 0
    x, y = shapely.get_coordinates(shapely.centroid(shapes[filled])).T
    area[filled] *= area_scale(x, y, crs)
    hectares: Array = area / M2_PER_HA
    return hectares


def working_crs(crs: CRS, box: Box) -> CRS:
    """The layer's own CRS if its metres are real ones there, or else the UTM zone."""
    x, y = centre(box)
    if crs.is_projected:
        scale = area_scale(np.array([x]), np.array([y]), crs)[0]
        if abs(scale - 1) < MAX_AREA_DISTORTION:
            return crs
    longitude, latitude = transformer(crs, WGS84).transform(x, y)
    zone = int((longitude + 180) // 6) % 60 + 1
    return CRS((UTM_NORTH_EPSG if latitude >= 0 else UTM_SOUTH_EPSG) + zone)


def _within(x: float, y: float, crs: CRS, degrees: Box, margin: float = 0) -> bool:
    longitude, latitude = transformer(crs, WGS84).transform(x, y)
    west, south, east, north = degrees
    east_west = west > east or west - margin <= longitude <= east + margin
    return bool(east_west and south - margin <= latitude <= north + margin)


def check_position(name: str, crs: CRS, box: Box) -> None:
    """Refuse swapped axes, and coordinates that can't be in the CRS that the layer claims."""
    x, y = centre(box)
    home = crs.area_of_use.bounds if crs.area_of_use else (-180.0, -90.0, 180.0, 90.0)
    where = tr("{file}: its coordinates, around x {x:,.6g} and y {y:,.6g},", file=name, x=x, y=y)
    for region, margin in ((BALTIC_REGION, 0.0), (home, 0.3)):
        if not _within(x, y, crs, region, margin) and _within(y, x, crs, region):
            raise swapped_axes(name)
    looks_like_degrees = crs.is_projected and max(map(abs, box)) <= 180 and box[2] - box[0] < 1
    if looks_like_degrees or not _within(x, y, crs, home, AREA_OF_USE_MARGIN_DEGREES):
        raise InputError(
            tr(
                "{coordinates} don't fit its CRS, {crs}, so the CRS is wrong or missing. ",
                coordinates=where,
                crs=label(crs),
            )
            + advice([(x, y)], crs)
        )


def advice(positions: Sequence[tuple[float, float]], wrong: CRS | None = None) -> str:
    """Sentences that name the usual systems in which any of these positions is in the Baltic."""
    fitting = [
        f"EPSG:{code} ({tr(words)})"
        for code, words in USUAL_SYSTEMS.items()
        if (crs := CRS(code)) != wrong
        and any(
            (code == 4326 or max(abs(x), abs(y)) > 180) and _within(x, y, crs, BALTIC_STATES)
            for x, y in positions
        )
    ]
    if not fitting:
        return tr(
            "They fit no usual Baltic system either, so they may be local ones. Export the layer "
            'in a national system, and name that in the job file under "crs".'
        )
    return tr(
        'They would fit {systems}. Give the right one in the job file, as in "{{path: ..., crs: '
        '{example}}}".',
        systems=tr(" or ").join(fitting),
        example=fitting[0].split()[0],
    )


def swapped_axes(name: str) -> InputError:
    """The error for a file whose x and y are swapped."""
    return InputError(
        tr(
            "{file}: its x and y axes seem to be swapped (northing or latitude comes first). Swap "
            'them back, for example with "Swap X and Y coordinates" in QGIS.',
            file=name,
        )
    )


class ReferenceExtent(NamedTuple):
    """Where the stands lie. It settles the units and the axes of files that leave them open."""

    crs: CRS  # the working CRS
    box: Box
