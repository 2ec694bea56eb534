"""What a job hands to the writers."""

from collections import UserDict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from pyproj import CRS

from orgbalt_geo.common.arrays import Array, Ints, Shapes
from orgbalt_geo.common.problems import NOTE, Findings
from orgbalt_geo.inputs.strict_tables import Areas
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.landscape import scratch_files
from orgbalt_geo.landscape.map_context import MapContext
from orgbalt_geo.parameters.sets import ParameterSet
from orgbalt_geo.spatial.wkb import WKB_MULTIPOLYGON, WKB_POLYGON, to_wkb

JobT = TypeVar("JobT", bound=Job, covariant=True)

LONG_ANNUAL_VALUES = 10_000_000  # as a table, these take about 1 GB
GEOMETRY_TYPE = "MultiPolygon"
ONE_PART = WKB_MULTIPOLYGON + (1).to_bytes(4, "little")


def layer_part(frame: pd.DataFrame, shapes: Shapes | pa.Array | None = None) -> pa.Table:
    """Shapes may come as WKB. Polygons become multipolygons, since QGIS wants one type."""
    table = pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata()
    if shapes is None:
        return table
    wkb = to_wkb(shapes) if isinstance(shapes, np.ndarray) else shapes
    single = pc.equal(pc.binary_slice(wkb, 0, 5), WKB_POLYGON)
    prefix = pc.if_else(single, ONE_PART, b"")
    return table.append_column("geometry", pc.binary_join_element_wise(prefix, wkb, b""))


class Colouring(NamedTuple):
    column: str
    high_is_good: bool = False


@dataclass(frozen=True)
class ResultLayer:
    """Rows in parts, which are on disk when there are too many to hold."""

    parts: Sequence[pa.Table | Path]
    crs: CRS | None = None
    colour_by: Colouring | None = None
    label_by: str | None = None
    categorise_by: str | None = None  # a column of a small layer, with a colour for each value
    grid: pd.DataFrame | None = None  # its totals in coarse cells, for the map of a large layer
    # Set for a layer that an authority asks for as a shapefile: its names for our columns.
    request_fields: Mapping[str, str] | None = None
    has_lines: bool = False  # or else areas

    def tables(self) -> Iterator[pa.Table]:
        return (
            scratch_files.read_table(part) if isinstance(part, Path) else part
            for part in self.parts
        )

    def frame(self) -> pd.DataFrame:
        """A GeoDataFrame if there is geometry."""
        return self._frame.copy(deep=False)

    @cached_property
    def _frame(self) -> pd.DataFrame:
        table = pa.concat_tables(self.tables())
        if "geometry" not in table.column_names:
            return table.to_pandas()
        import geopandas

        shapes = shapely.from_wkb(table["geometry"].to_numpy(zero_copy_only=False))
        cells = table.drop_columns("geometry").to_pandas()
        return geopandas.GeoDataFrame(cells, geometry=shapes, crs=self.crs)


def strata_layer(table: pd.DataFrame, column: str, areas: Areas) -> ResultLayer:
    """A row for each of the areas, coloured by a column per hectare, of which more is better."""
    colour_by = Colouring(f"{column}_ha", high_is_good=True)
    mapped = table.assign(**{colour_by.column: table[column] / areas.area_ha})
    return ResultLayer([layer_part(mapped, areas.shapes)], areas.crs, colour_by, "stratum")


class Annual(NamedTuple):
    keys: pd.DataFrame  # a row for each scenario or group
    years: range
    series: list[tuple[str, str]]  # activity and component
    t_co2e: Array  # key x year x series
    impact_t_co2e: Mapping[str, Array] = {}  # of works, by term of the ledger: key x year

    def used_series(self) -> Ints:
        """Those that are not zero throughout, or else the first."""
        used = np.flatnonzero(self.t_co2e.any(axis=(0, 1)))
        return used if len(used) else np.arange(1)

    def row_count(self) -> int:
        return len(self.keys) * len(self.years) * len(self.used_series())

    @property
    def is_long(self) -> bool:
        return self.t_co2e.size > LONG_ANNUAL_VALUES

    def frame(self) -> pd.DataFrame:
        """Long form, with the series that are used."""
        used = self.used_series()
        key, year, series = np.indices((len(self.keys), len(self.years), len(used))).reshape(3, -1)
        names = pd.DataFrame(self.series, columns=["activity", "component"]).iloc[used[series]]
        frame = self.keys.iloc[key].reset_index(drop=True).assign(year=self.years.start + year)
        frame = pd.concat([frame, names.reset_index(drop=True)], axis=1)
        return frame.assign(t_co2e=self.t_co2e[..., used].ravel() + 0.0)


class _TablesOnDemand(UserDict[str, pd.DataFrame]):
    """The table `annual` is made only if someone asks for it."""

    def __getitem__(self, name: str) -> pd.DataFrame:
        if isinstance(table := self.data[name], Annual):
            self.data[name] = table.frame()
        return self.data[name]


Attachment = str | dict[str, ResultLayer]  # a text file, or the layers of a GeoPackage


class Raster(NamedTuple):
    """A column of a layer, to be drawn on a grid."""

    layer: ResultLayer
    column: str
    cell_m: float


@dataclass(frozen=True, kw_only=True)
class Outcome:
    tables: dict[str, pd.DataFrame]  # each becomes a CSV file; the first is the summary
    annual: Annual
    layers: dict[str, ResultLayer]  # the first also becomes results.parquet
    findings: Findings
    crs: CRS | None  # the working one
    parameters: ParameterSet
    tables_used: Sequence[str]  # of the parameter set
    long_tables: dict[str, ResultLayer] = field(default_factory=dict)  # each becomes a Parquet file
    rasters: dict[str, Raster] = field(default_factory=dict)  # each becomes a GeoTIFF
    attachments: dict[str, Attachment] = field(default_factory=dict)  # by their paths
    trace: ResultLayer | None = None  # what `explain` needs
    map_context: MapContext | None = None  # what the report's maps show around the results

    def all_tables(self) -> Mapping[str, pd.DataFrame]:
        """The job's own tables, and the three that every job has."""
        found = self.findings.table()
        is_note = found["severity"] == NOTE
        notes = found.loc[is_note, ["cause", "file", "column", "value", "stands", "area_ha"]]
        tables = {
            **self.tables,
            "annual": self.annual if self.annual.is_long else self.annual.frame(),
            "problems": found[~is_note].reset_index(drop=True),
            "assumptions": notes.reset_index(drop=True),
        }
        return _TablesOnDemand(tables) if self.annual.is_long else tables


@dataclass(frozen=True)
class FinishedRun(Generic[JobT]):
    """All that the results are written from."""

    job: JobT
    outcome: Outcome
    tables: Mapping[str, pd.DataFrame]  # outcome.all_tables()
    description: dict[str, Any]  # the content of run.json
