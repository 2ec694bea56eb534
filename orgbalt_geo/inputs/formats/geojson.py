"""GeoJSON and Esri's JSON, rewritten as a copy of which GDAL reads every feature, in order.

Left to itself, GDAL passes over a feature whose "type" is not exact, numbers features by their
ids, and fetches a CRS that is given as a link.
"""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from orgbalt_geo.common import limits
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import downloads, text_files
from orgbalt_geo.inputs.formats.sources import MAX_EXACT_FLOAT, Dataset
from orgbalt_geo.spatial import curves

Members = dict[str, Any]

BETWEEN_VALUES = re.compile(r"[\s\x1e]*")  # a file may hold one feature on each line

STRAIGHT_KEYS = {"curveRings": "rings", "curvePaths": "paths"}


class _Feature(NamedTuple):
    """Kept as text, which takes a fraction of the memory."""

    members: str
    crs: object


def write_copy(path: Path, encoding: str | None, copy: Path) -> Dataset:
    """Write the checked `copy` that GDAL reads, and give what is needed to open it."""
    content, read_in = text_files.read_text(path, limits.TABLE_BYTES, encoding)
    is_assumed = not encoding and read_in == text_files.FALLBACK_ENCODING
    dataset = Dataset(copy, read_as={"text": read_in}, is_encoding_assumed=is_assumed)
    values = _parse(path, content)
    whole = values[0] if len(values) == 1 and not isinstance(values[0], _Feature) else values
    header = _lower(whole) if isinstance(whole, dict) else {"features": whole}
    kind = str(header.get("type")).lower()
    if "features" not in header and ("error" in header or "exceptions" in header):
        raise downloads.failed(path, header.get("error") or header.get("exceptions"))
    if kind == "topology":
        copy.write_text(json.dumps(whole), encoding="utf-8")
        return dataset._replace(prefix="TopoJSON:")
    listed = [whole] if _is_geometry(header) else header.get("features")
    if not isinstance(listed, list):
        raise InputError(
            tr(
                '{file}: can\'t be read, as it has no list of "features". Export it again as '
                "GeoJSON or GeoPackage.",
                file=path.name,
            )
        )
    dataset = dataset._replace(rows=len(listed), features_offered=_features_offered(header))
    if any(map(_is_esri_feature, listed)):
        _write_esri_copy(path, whole, listed, copy)
        return dataset._replace(prefix="ESRIJSON:")
    _write_collection(path, listed, header, copy)
    return dataset._replace(prefix="GeoJSON:", options={"DATE_AS_STRING": "YES"})


def _parse(path: Path, content: str) -> list[Any]:
    def on_object(members: Members) -> Members | _Feature:
        lower = _lower(members)
        _refuse_linked_crs(path, lower.get("crs"))
        is_feature = str(lower.get("type")).lower() == "feature" and "geometry" in lower
        return _feature(lower) if is_feature else members

    decoder = json.JSONDecoder(object_hook=on_object, strict=False)
    values, at = [], 0
    try:
        while (gap := BETWEEN_VALUES.match(content, at)) and gap.end() < len(content):
            value, at = decoder.raw_decode(content, gap.end())
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr(
                "{file}: can't be read as GeoJSON ({error}). It may be damaged or incomplete; "
                "download or export it again.",
                file=path.name,
                error=error,
            )
        ) from None
    return values


def _lower(members: Members) -> Members:
    return {key.lower(): value for key, value in members.items()}


def _is_geometry(lower: Members) -> bool:
    return "coordinates" in lower or "geometries" in lower


def _refuse_linked_crs(path: Path, crs: object) -> None:
    if isinstance(crs, dict) and str(_lower(crs).get("type")).lower().startswith(("link", "url")):
        raise InputError(
            tr(
                '{file}: its "crs" is a link, and links are not followed. Remove "crs" from the '
                'file and give it in the job file, as in "{{path: {file}, crs: EPSG:3059}}".',
                file=path.name,
            )
        )


def _feature(lower: Members) -> _Feature:
    given = lower.get("properties")
    properties = dict(given) if isinstance(given, dict) else {}
    if isinstance(lower.get("id"), str):
        properties.setdefault("id", lower["id"])
    for name, value in properties.items():
        if isinstance(value, int) and abs(value) > MAX_EXACT_FLOAT:  # GDAL may round it
            properties[name] = str(value)
    members = {"properties": properties, "geometry": lower.get("geometry")}
    return _Feature(json.dumps(members, separators=(",", ":"))[1:-1], lower.get("crs"))


def _as_feature(path: Path, row: int, item: object) -> _Feature:
    if isinstance(item, _Feature):
        return item
    lower = _lower(item) if isinstance(item, dict) else {}
    if _is_geometry(lower):
        return _feature({"geometry": item})
    if "geometry" in lower or "properties" in lower:
        return _feature(lower)
    raise InputError(
        tr(
            "{file}, row {row}: is not a GeoJSON feature. Export the layer again.",
            file=path.name,
            row=row,
        )
    )


def _write_collection(path: Path, listed: list[object], header: Members, copy: Path) -> None:
    features = [_as_feature(path, row, item) for row, item in enumerate(listed, 1)]
    crs = header.get("crs") or next((feature.crs for feature in features if feature.crs), None)
    with copy.open("w", encoding="utf-8") as file:
        file.write('{"type":"FeatureCollection",')
        for key, value in (("name", header.get("name")), ("crs", crs)):
            if value:
                file.write(f'"{key}":{json.dumps(value)},')
        file.write('"features":[')
        for number, feature in enumerate(features):
            file.write(f'{"," if number else ""}\n{{"type":"Feature",{feature.members}}}')
        file.write("]}")


def _features_offered(header: Members) -> float:
    properties, links = header.get("properties"), header.get("links")
    if isinstance(properties, dict):
        header = _lower(properties) | header
    if header.get("exceededtransferlimit") is True:
        return downloads.MORE
    has_next_page = isinstance(links, list) and any(
        isinstance(link, dict) and link.get("rel") == "next" for link in links
    )
    return downloads.features_offered(header, has_next_page)


def _is_esri_feature(item: object) -> bool:
    if not isinstance(item, dict):
        return False
    geometry = item.get("geometry")
    keys = geometry if isinstance(geometry, dict) else {}
    return "attributes" in item or any(key in keys for key in ("rings", "paths", *STRAIGHT_KEYS))


def _write_esri_copy(path: Path, whole: object, features: list[Any], copy: Path) -> None:
    """Write `whole`, whose `features` are changed in place. GDAL takes a curved shape as empty."""
    for row, feature in enumerate(features, 1):
        if _is_esri_feature(feature) and isinstance(geometry := feature.get("geometry"), dict):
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
    """The x and y of a line's points, each segment of which is a point or a curve to one."""
    points: list[list[float]] = []
    for segment in line:
        points += _curve(points[-1], segment) if isinstance(segment, dict) else [segment[:2]]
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
