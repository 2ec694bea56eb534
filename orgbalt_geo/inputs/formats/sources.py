"""An opened layer or table, as every reader of inputs gets it."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from pyogrio import errors as ogr
from pyproj import CRS

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs.formats import extents
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box

MAX_SHAPEFILE_NAME_LETTERS = 10
UNREADABLE = (
    *(ogr.DataSourceError, ogr.DataLayerError, pa.ArrowException),
    *(UnicodeDecodeError, ParseError, shapely.errors.GEOSException),
)

MAX_EXACT_FLOAT = 2**53


class Dataset(NamedTuple):
    """A file that has been checked, or the copy made of it, and how GDAL is to open it."""

    path: Path
    prefix: str = ""  # that fixes GDAL's driver
    options: dict[str, str] = {}
    encoding: str | None = None
    read_as: dict[str, Any] = {}
    rows: int | None = None  # of all its layers, as counted without GDAL
    features_offered: float = 0
    is_encoding_assumed: bool = False  # nothing names it, and the text is not UTF-8


@dataclass(frozen=True)
class Source:
    """One layer of one file, or a table in memory."""

    name: str
    columns: list[str]
    rows: int
    path: Path | None = None
    layer: str | None = None
    driver: str = ""
    id_column: str = ""
    encoding: str | None = None
    crs: CRS | None = None
    box: Box | None = None  # measured from the features, never taken from a header alone
    box_holds_all: bool = True  # False where a large layer was only sampled
    has_geometry: bool = True
    frame: pd.DataFrame | None = None
    shapes: Shapes | None = None
    marks: set[str] | None = None  # the decimal mark to assume if its numbers show none
    read_as: dict[str, Any] = field(default_factory=dict)  # for run.json
    findings: Findings = Findings()  # found on opening it
    merged: dict[str, list[int]] = field(default_factory=dict)  # as in a workbook's Table
    gdal_name: str = ""  # what pyogrio is given in place of the path
    gdal_options: dict[str, str] = field(default_factory=dict)
    features_offered: float = 0  # by the map service that it was downloaded from
    is_multipatch: bool = False  # a shape's parts are faces in space, which may cover each other
    # Column -> code -> description: all that the file has, and those that replace their codes.
    domains: dict[str, dict[int, str]] = field(default_factory=dict)
    descriptions: dict[str, dict[int, str]] = field(default_factory=dict)

    @property
    def has_cut_names(self) -> bool:
        """The QGIS plug-in marks its copy of a shapefile by the name of the row numbers."""
        return self.driver == "ESRI Shapefile" or self.id_column == "shapefile_row"

    def noting(self, found: Findings) -> "Source":
        return replace(self, findings=self.findings + found)

    def lies_outside(self, box: Box) -> bool:
        """Whether it is certain that no feature reaches into a box in the layer's CRS."""
        return self.box_holds_all and self.box is not None and not boxes.meets(self.box, box)

    def column(self, name: str) -> str | None:
        """The layer's own spelling of a column. A shapefile cuts names to ten letters."""
        if name in self.columns:
            return name
        alike = [column for column in self.columns if text.key(column) == text.key(name)]
        if not alike and self.has_cut_names and len(name) > MAX_SHAPEFILE_NAME_LETTERS:
            return self.column(name[:MAX_SHAPEFILE_NAME_LETTERS])
        return self.only_column(name, alike)

    def only_column(self, name: str, candidates: list[str]) -> str | None:
        """The one of the columns that could be `name`. Several are refused."""
        if len(candidates) > 1:
            raise InputError(
                tr(
                    '{file}: several columns could be "{name}": {columns}. Remove or rename all '
                    "but one.",
                    file=self.name,
                    name=name,
                    columns=listing(candidates),
                )
            )
        return candidates[0] if candidates else None

    def required(self, name: str) -> str:
        if (column := self.column(name)) is None:
            raise InputError(
                tr(
                    '{file}: no column "{column}". It has: {columns}. Correct the name in the job '
                    "file.",
                    file=self.name,
                    column=name,
                    columns=listing(self.columns, 40) or tr("none"),
                )
            )
        return column


@dataclass(frozen=True)
class GisSource(Source):
    """A source that has geometry, in a CRS that has been checked."""

    crs: CRS = field(kw_only=True)


def numbered(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """A user's frame as cells: its rows count from 1, and its columns have texts as names."""
    cells = frame.rename(columns=str).set_axis(range(1, len(frame) + 1))
    if cells.columns.has_duplicates:
        raise InputError(
            tr(
                '{file}: the column "{column}" appears twice. Remove or rename one.',
                file=name,
                column=cells.columns[cells.columns.duplicated()][0],
            )
        )
    return cells


def from_frame(frame: pd.DataFrame, name: str) -> Source:
    """A data frame as a source, with its shapes and CRS if it is a GeoDataFrame."""
    geometry = getattr(frame, "active_geometry_name", None)
    cells = numbered(pd.DataFrame(frame.drop(columns=geometry or [])), name)
    source = Source(name, list(cells.columns), len(cells), frame=cells, has_geometry=bool(geometry))
    if not geometry or not len(frame):
        return source
    crs, shapes = coordinate_systems.parse(frame.crs, name), frame.geometry.to_numpy()
    return replace(source, shapes=shapes, crs=crs, box=extents.as_box(frame.total_bounds))


def no_such_layer(file: str, layer: str, known: Iterable[str]) -> InputError:
    return InputError(
        tr(
            '{file}: no layer "{layer}". Set "layer" to one of: {known}.',
            file=file,
            layer=layer,
            known=listing(known, 30),
        )
    )


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Turn GDAL's errors into the file's, and hide its warnings, as we check those matters."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except ogr.GeometryError:
        raise InputError(
            tr(
                "{file}: has a type of geometry that can't be read in this format, such as a 3D "
                "surface. Export it as GeoPackage.",
                file=name,
            )
        ) from None
    except (*UNREADABLE, OSError) as error:
        cause = str(error).split(";")[0].rstrip(". ")
        raise InputError(
            tr(
                "{file}: can't be read ({cause}). It may be damaged or open in another program; "
                "export it again, for example as GeoPackage.",
                file=name,
                cause=cause,
            )
        ) from None


def to_frame(table: pa.Table) -> pd.DataFrame:
    """An Arrow table as cells. Nested and binary columns stay in Arrow, which costs less."""

    def keep(kind: pa.DataType) -> pd.ArrowDtype | None:
        return pd.ArrowDtype(kind) if pa.types.is_nested(kind) or kind == pa.binary() else None

    for number, column in enumerate(table.columns):
        name = table.field(number).name
        if pa.types.is_dictionary(column.type):  # pandas refuses categories with a blank among them
            table = table.set_column(number, name, column.cast(column.type.value_type))
        elif _would_be_rounded(column):
            table = table.set_column(number, name, column.cast(pa.string()))
    return table.to_pandas(types_mapper=keep, ignore_metadata=True)


def _would_be_rounded(column: pa.ChunkedArray) -> bool:
    """pandas makes floats of whole numbers that have a blank among them, which spoils long ids."""
    if not pa.types.is_integer(column.type) or column.null_count in (0, len(column)):
        return False
    return any(abs(end) >= MAX_EXACT_FLOAT for end in pc.min_max(column).as_py().values())
