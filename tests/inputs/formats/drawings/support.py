"""Small drawings, in metres from the tests' origin."""

import ezdxf
import shapely
from pyproj import CRS, Transformer

from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.jobs.deforestation import drawing_rules
from orgbalt_geo.spatial import coordinate_systems
from tests.support import X, Y

LKS = CRS(3059)
WHERE = coordinate_systems.ReferenceExtent(LKS, (X, Y, X + 1000, Y + 1000))
TO_DEGREES = Transformer.from_crs(3059, 4326, always_xy=True)


def rectangle(x, y, width=100, height=100):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def placed(points):
    return [(X + x, Y + y, *more) for x, y, *more in points]


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def outline(space, points, layer="PADS", **more):
    return space.add_lwpolyline(points, close=True, **on(layer, **more))


def sides(space, points, layer="PADS"):
    for start, end in zip(points, [*points[1:], points[0]], strict=True):
        space.add_line(start, end, **on(layer))


def new_dxf(version="R2010"):
    document = ezdxf.new(version)
    return document, document.modelspace()


def coordinates(points, comma=","):
    degrees = [TO_DEGREES.transform(x, y) for x, y in placed(points)]
    tuples = " ".join(f"{x:.10f}{comma}{y:.10f}{comma}0" for x, y in degrees)
    return f"<coordinates>\n{tuples}\n</coordinates>"


def ring(points, side="outer"):
    inner = f"<LinearRing>{coordinates([*points, points[0]])}</LinearRing>"
    return f"<{side}BoundaryIs>{inner}</{side}BoundaryIs>"


def polygon(points):
    return f"<Polygon>{ring(points)}</Polygon>"


def path(points):
    return f"<LineString>{coordinates(points)}</LineString>"


def point(x, y):
    return f"<Point>{coordinates([(x, y)])}</Point>"


def model(x, y):
    longitude, latitude = TO_DEGREES.transform(X + x, Y + y)
    position = f"<longitude>{longitude}</longitude><latitude>{latitude}</latitude>"
    return f"<Model><Location>{position}</Location></Model>"


def mark(name, *content):
    return f"<Placemark><name>{name}</name>{''.join(content)}</Placemark>"


def folder(name, *content):
    return f"<Folder><name>{name}</name>{''.join(content)}</Folder>"


HIDDEN = "<visibility>0</visibility>"


def kml(*content):
    body = f"<Document><name>Farm</name>{''.join(content)}</Document>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'


def saved(directory, drawing):
    if isinstance(drawing, str):
        (directory / "a.kml").write_text(drawing, encoding="utf-8")
        return directory / "a.kml"
    drawing.saveas(directory / "a.dxf")
    return directory / "a.dxf"


def take_file(file, sort="areas", layer=None, **options):
    """In EPSG:3059."""
    drawing = taking.read_drawing(file)
    wanted = taking.Wanted(sort, True, WHERE, picker=drawing_rules.pick, **options)
    [(_, taken)] = taking.take_all([drawing], wanted, layer, drawing.crs or LKS)
    assert sum(tally.entities for tally in taken.account) == len(drawing.entities)
    return taken._replace(
        shapes=coordinate_systems.reproject(taken.shapes, drawing.crs or LKS, LKS)
    )


def take(directory, drawing, sort="areas", layer=None, **options):
    return take_file(saved(directory, drawing), sort, layer, **options)


def hectares(taken):
    return shapely.union_all(taken.shapes).area / 10_000


def positions(taken):
    return [(round(p.x - X), round(p.y - Y)) for p in taken.shapes]


def under(taken, rule):
    return {(t.layer, t.type): t.entities for t in taken.account if t.rule == rule}


def remarks(taken, kind):
    return values_of(taken.findings, kind)


def values_of(findings, kind):
    return [v for rows in findings.parts for v in rows["value"][rows["cause"] == kind.cause]]
