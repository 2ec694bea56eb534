"""The shape of one DXF entity as it is seen from above, in the coordinates of its block."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.entities import DXFGraphic, LWPolyline, Polyline
from ezdxf.entities.boundary_paths import PolylinePath
from ezdxf.entities.polygon import DXFPolygon
from ezdxf.lldxf import const
from ezdxf.math import Z_AXIS
from shapely import Geometry

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.drawings.entities import Form

ARC_STEP = math.tau / 128  # a circle loses 0.04% of its area
CURVE_ERROR = 5e-5  # as a share of the curve's size
MAX_COORDINATE = 1e13
MAX_LOOP_DEPTH = {const.HATCH_STYLE_OUTERMOST: 1, const.HATCH_STYLE_IGNORE: 0}


class Shape(NamedTuple):
    form: Form
    geometry: Geometry
    band: Geometry | None = None


def shape_of(entity: DXFGraphic) -> Shape | None:
    """The entity's shape seen from above, or None for a type that can't be read."""
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "POINT":
        return Shape(Form.POINT, shapely.points(checked([dxf.location.xyz])[0, :2]))
    if kind == "LINE":
        return Shape(Form.LINE, _line(checked([dxf.start.xyz, dxf.end.xyz])[:, :2]))
    if kind in ("CIRCLE", "ARC"):
        return Shape(Form.LINE, _line(_circular(entity)))
    if kind in ("ELLIPSE", "SPLINE"):
        return Shape(Form.LINE, _line(_flattened(paths.make_path(entity, segments=8))))
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return Shape(Form.AREA, _face(entity))
    if isinstance(entity, LWPolyline):
        vertices = np.array(entity.get_points("xyseb")).reshape(-1, 5)
        if dxf.const_width:
            vertices[:, 2:4] = dxf.const_width
        return _polyline(entity, vertices, entity.closed, dxf.elevation)
    if isinstance(entity, Polyline):
        return _old_polyline(entity)
    if isinstance(entity, DXFPolygon):
        return Shape(Form.AREA, _hatch(entity))
    return None


def checked(numbers: object) -> Array:
    """The numbers as an array. A ValueError if one is too large to be a coordinate."""
    values = np.asarray(numbers, float)
    if not (np.abs(values) < MAX_COORDINATE).all():
        raise ValueError(tr("a coordinate is no usable number"))
    return values


def _line(points: Array) -> Geometry:
    return shapely.linestrings(points) if len(points) > 1 else shapely.LineString()


def _area(ring: Array) -> Geometry:
    if len(ring) < 3:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _to_world(entity: DXFGraphic, points: Array, elevation: float) -> Array:
    """Flat entities have their own axes, which are turned over when they are mirrored."""
    if not entity.dxf.hasattr("extrusion") or entity.dxf.extrusion == Z_AXIS:
        return checked(points)
    axes = entity.ocs()
    x, y, z = (np.array(axis.xyz[:2]) for axis in (axes.ux, axes.uy, axes.uz))
    return checked(points[:, :1] * x + points[:, 1:] * y + elevation * z)


def _arc(x: float, y: float, radius: float, start: float, sweep: float) -> Array:
    segments = max(math.ceil(abs(sweep) / ARC_STEP), 2)
    angles = start + np.arange(segments + 1) * (sweep / segments)
    return np.column_stack([x + radius * np.cos(angles), y + radius * np.sin(angles)])


def _circular(entity: DXFGraphic) -> Array:
    dxf, start, sweep = entity.dxf, 0.0, 360.0
    if entity.dxftype() == "ARC":
        start, sweep = dxf.start_angle, (dxf.end_angle - dxf.start_angle) % 360 or 360
    x, y, z = checked(dxf.center.xyz)
    points = _arc(x, y, abs(dxf.radius), math.radians(start), math.radians(sweep))
    if sweep == 360:
        points[-1] = points[0]
    return _to_world(entity, points, z)


def _flattened(path: paths.Path) -> Array:
    controls = checked([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
    size = np.ptp(controls, axis=0).max() if len(controls) else 0
    if not size:
        return np.zeros((0, 2))
    # No finer than the coordinates' own precision, or the halving would never end.
    error = max(size * CURVE_ERROR, np.abs(controls).max() * 1e-12)
    return np.array([(vertex.x, vertex.y) for vertex in path.flattening(error, segments=4)])


def _face(entity: DXFGraphic) -> Geometry:
    corners = entity.wcs_vertices()  # type: ignore[attr-defined]
    return _area(checked([corner.xyz for corner in corners])[:, :2])


def _segment(start: Array, end: Array, bulge: float) -> Array:
    """The bulge is the tangent of a quarter of the arc's angle."""
    chord = end - start
    if abs(bulge) < 1e-6 or not chord.any():
        return np.array([start, end])
    centre = (start + end) / 2 + np.array([-chord[1], chord[0]]) * (1 - bulge**2) / (4 * bulge)
    east, north = start - centre
    radius, angle = math.hypot(east, north), math.atan2(north, east)
    points = _arc(centre[0], centre[1], radius, angle, 4 * math.atan(bulge))
    points[0], points[-1] = start, end
    return points


def _course(corners: Array, bulges: Array) -> Array:
    if not bulges[:-1].any():
        return corners
    segments = map(_segment, corners, corners[1:], bulges)
    return np.vstack([corners[:1], *(segment[1:] for segment in segments)])


def _polyline(entity: DXFGraphic, vertices: Array, closed: bool, elevation: float) -> Shape:
    """Each vertex is x, y, the widths at the start and end of its segment, and the bulge."""
    vertices = checked(np.vstack([vertices, vertices[:1]]) if closed else vertices)
    corners, widths, bulges = vertices[:, :2], np.abs(vertices[:-1, 2:4]), vertices[:, 4]
    line = _line(_to_world(entity, _course(corners, bulges), elevation))
    if not widths.any():
        return Shape(Form.LINE, line)
    if np.ptp(widths) == 0:
        band = line.buffer(widths[0, 0] / 2, cap_style="flat", join_style="mitre")
        return Shape(Form.LINE, line, band)
    strips = [
        _area(_to_world(entity, _strip(_segment(start, end, bulge), width), elevation))
        for start, end, bulge, width in zip(corners, corners[1:], bulges, widths, strict=False)
        if (start != end).any()
    ]
    return Shape(Form.LINE, line, shapely.union_all(strips))


def _strip(course: Array, widths: Array) -> Array:
    """The outline of a segment that tapers from one width to another."""
    along = np.gradient(course, axis=0)
    across = along[:, ::-1] * [-1, 1] / np.hypot(*along.T)[:, None]
    half = across * np.linspace(widths[0], widths[1], len(course))[:, None] / 2
    return np.vstack([course + half, (course - half)[::-1]])


def _old_polyline(entity: Polyline) -> Shape:
    if entity.is_poly_face_mesh or entity.is_polygon_mesh:
        faces = [_face(face) for face in entity.virtual_entities()]
        return Shape(Form.AREA, shapely.union_all(faces))
    dxf = entity.dxf
    shown = [
        v.dxf for v in entity.vertices if not v.dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT
    ]
    rows = [
        (
            *vertex.location.xyz[:2],
            vertex.get("start_width", dxf.default_start_width),
            vertex.get("end_width", dxf.default_end_width),
            vertex.bulge,
        )
        for vertex in shown
    ]
    vertices = checked(rows).reshape(-1, 5)
    if entity.is_3d_polyline:
        corners = np.vstack([vertices, vertices[:1]]) if entity.is_closed else vertices
        return Shape(Form.LINE, _line(corners[:, :2]))
    return _polyline(entity, vertices, entity.is_closed, dxf.elevation.z)


def _loops(hatch: DXFPolygon) -> list[Array]:
    elevation = hatch.dxf.elevation.z
    offset = np.array(hatch.dxf.offset_vector.xyz[:2]) if hatch.dxftype() == "MPOLYGON" else 0
    loops = []
    for boundary in hatch.paths:
        if boundary.path_type_flags & const.BOUNDARY_PATH_TEXTBOX:  # room for a label is no island
            continue
        if isinstance(boundary, PolylinePath):
            vertices = checked([*boundary.vertices, *boundary.vertices[:1]]).reshape(-1, 3)
            loops.append(_course(vertices[:, :2], vertices[:, 2]))
        else:
            loops += map(_flattened, paths.from_hatch_boundary_path(boundary).sub_paths())
    return [_to_world(hatch, loop + offset, elevation) for loop in loops]


def _hatch(hatch: DXFPolygon) -> Geometry:
    """A loop inside another is an island, and a loop inside that is filled again."""
    loops = np.array([_area(loop) for loop in _loops(hatch)], object)
    if len(loops) == 1:
        return loops[0]
    loops = np.array(list({loop.normalize().wkb: loop for loop in loops}.values()), object)
    inner, _ = shapely.STRtree(loops).query(loops, "within")
    depths = np.bincount(inner, minlength=len(loops)) - 1
    style = hatch.dxf.hatch_style if hatch.dxftype() == "HATCH" else const.HATCH_STYLE_NESTED
    filled = shapely.Polygon()
    for depth in range(MAX_LOOP_DEPTH.get(style, depths.max(initial=0)) + 1):
        level = shapely.union_all(loops[depths == depth])
        filled = filled.difference(level) if depth % 2 else filled.union(level)
    return filled
