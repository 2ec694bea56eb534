"""Esri's JSON, changed so that GDAL reads all of it, in order."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.spatial import curves

STRAIGHT_KEYS = {"curveRings": "rings", "curvePaths": "paths"}


def is_feature(item: object) -> bool:
    if not isinstance(item, dict):
        return False
    geometry = item.get("geometry")
    keys = geometry if isinstance(geometry, dict) else {}
    return "attributes" in item or any(key in keys for key in ("rings", "paths", *STRAIGHT_KEYS))


def write_copy(path: Path, whole: object, features: list[Any], copy: Path) -> None:
    """Write `whole`, whose `features` are changed in place. GDAL takes a curved shape as empty."""
    for row, feature in enumerate(features, 1):
        if is_feature(feature) and isinstance(geometry := feature.get("geometry"), dict):
            for key in STRAIGHT_KEYS.keys() & geometry.keys():
                try:
                    lines = [_straightened(line) for line in geometry.pop(key) or []]
                except (ValueError, TypeError, LookupError, ArithmeticError):
                    raise _unreadable_curve(path, row) from None
                geometry[STRAIGHT_KEYS[key]] = lines or geometry.get(STRAIGHT_KEYS[key], [])
    # GDAL would sort the features by a field of this type.
    unkeyed = json.dumps(whole).replace('"esriFieldTypeOID"', '"esriFieldTypeInteger"')
    copy.write_text(unkeyed, encoding="utf-8")


def _straightened(line: list[Any]) -> list[list[float]]:
    """The x and y of a line's points, where each step of the line is a point or a curve to one."""
    points: list[list[float]] = []
    for step in line:
        points += _curve(points[-1], step) if isinstance(step, dict) else [step[:2]]
    return points


def _curve(after: list[float], curve: dict[str, list[Any]]) -> list[list[float]]:
    """The points of a circular arc ("c"), a Bézier curve ("b") or an elliptic arc ("a")."""
    ((kind, values),) = curve.items()
    start, end, second = (np.array(point[:2], float) for point in (after, *values[:2]))
    if kind == "c":
        points = curves.circular_arc(start, second, end)
    elif kind == "b":
        points = curves.bezier(start, second, np.array(values[2][:2], float), end)
    elif kind == "a":
        _is_minor, clockwise, *ellipse = values[2:]
        rotation_radians, _semi_major_axis, ratio = ellipse or (0, 0, 1)
        points = curves.arc_around(start, end, second, bool(clockwise), rotation_radians, ratio)
    else:
        raise ValueError(kind)
    listed: list[list[float]] = points.tolist()
    return listed


def _unreadable_curve(path: Path, row: int) -> InputError:
    return InputError(
        tr(
            "{file}, row {row}: has a curve that can't be read. Export the layer again without "
            "true curves, or as GeoPackage.",
            file=path.name,
            row=row,
        )
    )
