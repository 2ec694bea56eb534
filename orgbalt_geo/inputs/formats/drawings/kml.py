"""List the entities of a KML file, folder by folder."""

import codecs
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import text_files
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import LAYER, NAME, Drawing, Entity, Form
from orgbalt_geo.spatial.coordinate_systems import WGS84

FOLDERS = ("Document", "Folder")
NO_GROUND = ("GroundOverlay", "ScreenOverlay", "PhotoOverlay", "Tour")
COLLECTIONS = ("MultiGeometry", "MultiTrack", "MultiPolygon", "MultiLineString", "MultiPoint")
GEOMETRIES = ("Point", "LineString", "LinearRing", "Polygon", "Model", "Track")
MAX_DEPTH = 200


def read_kml(path: Path, encoding: str | None) -> Drawing:
    root = _parse(path, encoding)
    without_icon = _styles_without_icon(root)
    top = root if root.tag == "kml" else [root]
    entities: list[Entity] = []
    for row, (element, folders, in_hidden) in enumerate(_features(top, (), False), 1):
        layers = folders or (path.stem,)
        cells = _cells(element) | {LAYER: layers[-1]}
        hidden = in_hidden + _is_hidden(element)
        entity = Entity(row, layers, element.tag, cells=cells, hidden=hidden)
        if element.tag in NO_GROUND:
            entities.append(replace(entity, rule=rules.ANNOTATION))
        elif element.tag == "NetworkLink":
            kind = f"NetworkLink {clip(cells[NAME])}".strip()
            entities.append(replace(entity, type=kind, rule=rules.LINKED))
        else:
            is_label = _has_no_icon(element.find("Style")) or _style(element) in without_icon
            try:
                entities += _placemark(element, entity, is_label)
            except ValueError as error:
                raise InputError(
                    tr(
                        "{file}, {place}: {error}. KML needs longitude,latitude in degrees with a "
                        "decimal point. Export it again.",
                        file=path.name,
                        place=entity.place,
                        error=error,
                    )
                ) from None
        if len(entities) > limits.DRAWING_ENTITIES:
            raise InputError(
                tr(
                    "{file}: has over {limit:,} entities, which is the limit. Save only the "
                    "folders that are needed, or save it as GeoPackage.",
                    file=path.name,
                    limit=limits.DRAWING_ENTITIES,
                )
            )
    return Drawing(path.name, "KML", entities, WGS84)


def _text(path: Path, encoding: str | None) -> str:
    with path.open("rb") as file:
        declared = re.search(
            rb"<\?xml[^>]*encoding=[\"']((?:windows|iso)[\w-]+)", file.read(200), re.I
        )
    if declared and not encoding and not text_files.is_utf8([path.read_bytes()]):
        with suppress(LookupError):
            encoding = codecs.lookup(declared[1].decode()).name
    return text_files.read_text(path, limits.DRAWING_BYTES, encoding)[0].lstrip("\ufeff \t\r\n")


def _parse(path: Path, encoding: str | None) -> Element:
    """Tags lose their prefixes, which programs often leave undeclared. Nothing is fetched."""
    tree, parser, depth, count = TreeBuilder(), expat.ParserCreate(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        if depth > MAX_DEPTH or count > limits.XML_ELEMENTS:
            raise InputError(
                tr(
                    "{file}: is too large. The limits are {limit:,} XML elements, nested {depth} "
                    "deep. Save only the folders that are needed.",
                    file=path.name,
                    limit=limits.XML_ELEMENTS,
                    depth=MAX_DEPTH,
                )
            )
        tree.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        tree.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise InputError(
            tr(
                "{file}: declares XML entities, which KML has no use for and which are not read. "
                "Open it in Google Earth and save it again.",
                file=path.name,
            )
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = tree.data, refuse_entity
    try:
        parser.Parse(_text(path, encoding), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(
            tr(
                "{file}: can't be read as KML ({error}). It may be damaged or cut short; export "
                "it again.",
                file=path.name,
                error=error,
            )
        ) from None
    return tree.close()


def _words(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _is_hidden(element: Element) -> bool:
    return _words(element, "visibility").lower() in ("0", "false")


def _features(
    parent: Iterable[Element], folders: tuple[str, ...], hidden: bool
) -> Iterator[tuple[Element, tuple[str, ...], bool]]:
    """Each feature, the named folders around it, and whether any folder hides it."""
    for child in parent:
        if child.tag in FOLDERS:
            name = _words(child, "name")
            inner = (*folders, name) if name else folders
            yield from _features(child, inner, hidden or _is_hidden(child))
        elif child.tag in ("Placemark", "NetworkLink", *NO_GROUND):
            yield child, folders, hidden


def _cells(feature: Element) -> dict[str, str]:
    cells = {NAME: _words(feature, "name"), "description": _words(feature, "description")}
    if "id" in feature.attrib:
        cells["id"] = feature.attrib["id"]
    for data in feature.iterfind("ExtendedData//*[@name]"):
        value = _words(data, "value") if data.tag == "Data" else (data.text or "").strip()
        column = NAME if data.attrib["name"].casefold() == "name" else data.attrib["name"]
        cells[column] = value or cells.get(column, "")
    return cells


def _style(element: Element) -> str:
    return _words(element, "styleUrl").lstrip("#")


def _has_no_icon(style: Element | None) -> bool:
    if style is None or (icon := style.find("IconStyle")) is None:
        return False
    is_blank = icon.find("Icon") is not None and not _words(icon, "Icon/href")
    return is_blank or bool(re.fullmatch(r"0\.?0*", _words(icon, "scale")))


def _styles_without_icon(root: Element) -> set[str]:
    """A point in such a style shows only its name: it is a label."""
    found = {style.get("id", "") for style in root.iter("Style") if _has_no_icon(style)} - {""}
    for style_map in root.iter("StyleMap"):
        usual = [pair for pair in style_map.iter("Pair") if _words(pair, "key") == "normal"]
        if usual and (_style(usual[0]) in found or _has_no_icon(usual[0].find("Style"))):
            found.add(style_map.get("id", ""))
    return found - {""}


def _geometries(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag in COLLECTIONS:
            yield from _geometries(child)
        elif child.tag in GEOMETRIES:
            yield child


def _placemark(element: Element, entity: Entity, is_label: bool) -> list[Entity]:
    """Its polygons are one entity, as they are one stand. A model with a point is that point."""
    geometries = list(_geometries(element))
    if not geometries:
        return [replace(entity, rule=rules.EMPTY)]
    found, polygons = [], []
    has_point = any(geometry.tag == "Point" for geometry in geometries)
    has_model = any(geometry.tag == "Model" for geometry in geometries)
    for geometry in geometries:
        part = replace(entity, type=geometry.tag)
        if geometry.tag == "Model" and has_point:
            found.append(replace(part, rule=rules.IN_SYMBOL))
        elif not (shapes := _shapes(geometry)):
            found.append(replace(part, rule=rules.EMPTY))
        elif geometry.tag == "Polygon":
            polygons += shapes
        else:
            form = Form.POINT if geometry.tag in ("Point", "Model") else Form.LINE
            if form == Form.POINT and is_label and not has_model:
                form = Form.LABEL
            found += [replace(part, form=form, shape=shape) for shape in shapes]
    if polygons:
        area = polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
        found.append(replace(entity, type="Polygon", form=Form.AREA, shape=area))
    return found


def _degrees(tuples: list[str]) -> Array:
    points = np.empty((len(tuples), 2))
    for index, written in enumerate(tuples):
        try:
            longitude, latitude, *height = map(float, written.rstrip(",").split(","))
        except ValueError:
            raise ValueError(tr('"{written}" is no position', written=clip(written))) from None
        if len(height) > 1 or not (abs(longitude) <= 180 and abs(latitude) <= 90):
            raise ValueError(tr('"{written}" is no position', written=clip(written)))
        points[index] = longitude, latitude
    return points


def _coordinates(element: Element) -> Array:
    written = " ".join(_words(element, "coordinates").split())
    return _degrees(written.replace(" ,", ",").replace(", ", ",").split())


def _shapes(geometry: Element) -> list[Geometry]:
    if geometry.tag == "Polygon":
        return _polygons(geometry)
    if geometry.tag == "Model":
        position = [_words(geometry, f"Location/{axis}") for axis in ("longitude", "latitude")]
        return list(shapely.points(_degrees([",".join(position)]))) if any(position) else []
    if geometry.tag == "Track":
        points = _degrees([",".join((at.text or "").split()) for at in geometry.iter("coord")])
    else:
        points = _coordinates(geometry)
    if geometry.tag == "Point":
        return list(shapely.points(points))
    if geometry.tag == "LinearRing" and len(points) > 2:
        points = np.vstack([points, points[:1]])
    return [shapely.LineString(points)] if len(points) > 1 else []


def _polygons(polygon: Element) -> list[Geometry]:
    """Some programs write several outer rings. A hole belongs to the smallest one around it."""

    def rings(side: str) -> list[Geometry]:
        found = map(_coordinates, polygon.iterfind(f"{side}BoundaryIs/LinearRing"))
        return [shapely.Polygon(points) for points in found if len(points) > 2]

    shells = sorted(rings("outer"), key=shapely.area)
    holes: list[list[Geometry]] = [[] for _ in shells]
    for hole in rings("inner") if shells else []:
        corner = hole.exterior.coords[0]
        around = shapely.intersects_xy(shells, *corner) & (shapely.area(shells) > hole.area)
        holes[int(around.argmax())].append(hole.exterior)
    return [
        shapely.Polygon(shell.exterior, inner) for shell, inner in zip(shells, holes, strict=True)
    ]
