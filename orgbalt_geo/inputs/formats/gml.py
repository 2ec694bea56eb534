"""GML, checked and then copied away from its schema, so that GDAL fetches and follows nothing."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.parsers import expat

import pyogrio

from orgbalt_geo.common import gdal_paths, limits
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import downloads, signatures, text_files
from orgbalt_geo.inputs.formats.sources import Dataset

NAMESPACE = "http://www.opengis.net/gml"
# GDAL knows GML only if the namespace comes early, and a server may first list hundreds of others.
HEAD = f'<?xml version="1.0" encoding="UTF-8"?>\n<!-- {NAMESPACE} -->\n'
DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']((?:iso-8859|windows)-\d+)""", re.I)
SCHEMA_LOCATION = re.compile(r"""\s\w+:schemaLocation\s*=\s*("[^"<]*"|'[^'<]*')""")
MEMBERS = ("member", "featureMember", "featureMembers")
CODE = re.compile(r"\d+$")
MAX_NESTING = 200


class _Outline:
    """What one pass over the XML shows."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.open: list[str] = []
        self.root = ""
        self.header: dict[str, str] = {}
        self.rows = 0
        self.crs_codes: set[str] = set()
        self.truncated = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        parent = self.open[-1] if self.open else ""
        if not self.open:
            self.root, self.header = name, {key.lower(): v for key, v in attributes.items()}
        elif len(self.open) == 2 and parent in MEMBERS:
            self.rows += name != "FeatureCollection"
        elif len(self.open) == 1 and name in MEMBERS:
            links = [link for key, link in attributes.items() if key.endswith(":href")]
            if any(not link.startswith("#") for link in links):
                raise signatures.refers_elsewhere(self.path)
        if "boundedBy" not in self.open and (code := CODE.search(attributes.get("srsName", ""))):
            self.crs_codes.add(code[0])
        self.truncated |= name == "truncatedResponse"
        self.open.append(name)
        if len(self.open) > MAX_NESTING:
            raise _not_gml(
                self.path, tr("it is nested over {limit} levels deep", limit=MAX_NESTING)
            )

    def end(self, _tag: str) -> None:
        self.open.pop()

    def doctype(self, *_declared: object) -> None:
        raise _not_gml(self.path, tr("it has a DOCTYPE, which can define entities and name files"))


def write_copy(path: Path, encoding: str | None, copy: Path) -> Dataset:
    """Write the checked `copy` that GDAL reads, and give what is needed to open it."""
    with path.open("rb") as file:
        declared = DECLARED_ENCODING.match(file.read(200))
    if declared and not encoding:
        encoding = text_files.known_encoding(declared[1].decode())
    content, encoding = text_files.read_text(path, limits.TABLE_BYTES, encoding)
    if declaration := DECLARATION.match(content):
        content = content[declaration.end() :]
    outline = _outline(path, content)
    copy.write_text(HEAD + SCHEMA_LOCATION.sub("", content), encoding="utf-8")
    signatures.check(copy)

    # GDAL's own registry would send it to the web for the schemas of some agencies.
    registry = copy.with_name("no-schemas.xml")
    registry.write_text("<gml_registry/>", encoding="utf-8")
    options = {"DOWNLOAD_SCHEMA": "NO", "REGISTRY": str(registry), "WRITE_GFS": "YES"}
    copy.with_suffix(".gfs").unlink(missing_ok=True)
    with _all_columns_as_text():  # GDAL notes the columns in a .gfs file, for every later reading
        try:
            pyogrio.read_info(gdal_paths.literal(copy), layer=0, **options)
        except pyogrio.errors.GeometryError:  # `reading` words it
            raise
        except (pyogrio.errors.DataLayerError, IndexError):
            raise InputError(
                tr("{file}: has no rows. Download it again.", file=path.name)
            ) from None
    stated = downloads.features_offered(outline.header, "next" in outline.header)
    offered = downloads.MORE if outline.truncated else stated
    return Dataset(copy, "", options, None, {"text": encoding}, outline.rows, offered)


def _outline(path: Path, content: str) -> _Outline:
    outline = _Outline(path)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = outline.start, outline.end
    parser.StartDoctypeDeclHandler = outline.doctype
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        raise _not_gml(path, str(error)) from None
    if outline.root.endswith("ExceptionReport"):
        raise downloads.failed(path, re.sub(r"<[^>]*>", " ", content[:10_000]))
    if len(outline.crs_codes) > 1:
        systems = listing(sorted(outline.crs_codes))
        raise _not_gml(path, tr("its features are in several CRSs: {systems}", systems=systems))
    if NAMESPACE not in content:
        raise _not_gml(path, tr("it is some other kind of XML"))
    return outline


@contextmanager
def _all_columns_as_text() -> Iterator[None]:
    """Or else GDAL takes the id 007 for the number 7."""
    before = pyogrio.get_gdal_config_option("GML_FIELDTYPES")
    pyogrio.set_gdal_config_options({"GML_FIELDTYPES": "ALWAYS_STRING"})
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options({"GML_FIELDTYPES": before})


def _not_gml(path: Path, cause: str) -> InputError:
    return InputError(
        tr(
            "{file}: can't be read as GML ({cause}). Download it again, or export it as "
            "GeoPackage.",
            file=path.name,
            cause=cause,
        )
    )
