"""A file must be what its suffix says.

GDAL chooses a driver by a file's content, and some of its drivers open whatever file or address
the content names. So the content is looked at before GDAL sees it.
"""

import re
from pathlib import Path

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr

HEAD_BYTES = 65_536
MAX_TAB_BYTES = 10_000_000  # a .tab file only lists the columns
TIFF = rb"II[*+]\0|MM\0[*+]"
STARTS = {
    ".gpkg": (gettext_noop("a GeoPackage"), rb"SQLite format 3\0"),
    ".shp": (gettext_noop("a shapefile"), rb"\0\0\x27\x0a"),
    ".fgb": (gettext_noop("a FlatGeobuf file"), rb"fgb\x03fgb"),
    ".tab": (gettext_noop("a MapInfo table"), rb"(?i)(\xef\xbb\xbf)?\s*!table"),
    ".mif": (gettext_noop("a MapInfo file"), rb"(?i)(\xef\xbb\xbf)?\s*(version|charset)\s"),
    ".msk": (gettext_noop("a raster's mask"), TIFF),
    ".ovr": (gettext_noop("a raster's overviews"), TIFF + rb"|EHFA_HEADER_TAG"),
}
# By these GDAL knows a virtual layer, a web service or a stored command, wherever they stand.
REFERS_ELSEWHERE = re.compile(
    rb"<(\w+:)?(OGR\w+DataSource|VRTDataset|WFS_Capabilities)|gdal_streamed_alg", re.IGNORECASE
)
TAB_OF_TABLES = re.compile(rb'(?im)^\s*(open\s+table|create\s+view)|\\IsSeamless"\s*=\s*"true')


def check(path: Path) -> None:
    """Refuse a file that is not what its suffix says, or that refers to others."""
    suffix = path.suffix.lower()
    if suffix == ".gdb":
        if not path.is_dir():
            raise _not_what_it_says(path, tr("a file geodatabase, which is a folder"))
        return
    with path.open("rb") as file:
        head = file.read(MAX_TAB_BYTES if suffix == ".tab" else HEAD_BYTES)
    as_text = head.partition(b"\0")[0]
    if REFERS_ELSEWHERE.search(as_text) or (suffix == ".tab" and TAB_OF_TABLES.search(head)):
        raise refers_elsewhere(path)
    if suffix in STARTS:
        kind, start = STARTS[suffix]
        if not re.match(start, head):
            raise _not_what_it_says(path, tr(kind))


def refers_elsewhere(path: Path) -> InputError:
    return InputError(
        tr(
            "{file}: refers to other files or to a web address, and such links are not followed. "
            "Give the data itself; export it, for example as GeoPackage or GeoTIFF.",
            file=path.name,
        )
    )


def _not_what_it_says(path: Path, kind: str) -> InputError:
    return InputError(
        tr(
            "{file}: can't be read, as it is not {kind}. It may be damaged or have the wrong "
            "suffix; export it again, for example as GeoPackage.",
            file=path.name,
            kind=kind,
        )
    )
