"""How a layer's columns and codes become the product's own."""

from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.keys.layers import Site

OWN_LAYOUT = "own"  # in place of a register's name, for a layer that has our columns
AMOUNT_PREFIX = "amount:"  # see ColumnMap

ELEMENT_NUMBERS = ("age", "height_m", "diameter_cm", "basal_area_m2_ha", "trees_ha", "volume_m3_ha")
ELEMENT_COLUMNS = ("species", *ELEMENT_NUMBERS)
SITE_COLUMNS = ("soil", "water", "nutrients")
STAND_NUMBERS = (
    "tree_carbon_t_ha",
    "dead_wood_carbon_t_ha",
    "stand_volume_m3_ha",
    "area_ha",
    "peat_depth_m",
)
STAND_COLUMNS = (
    "stand_id",
    "property_id",
    "land_use",
    "land_category",
    "management",
    "site_index",
    "site_type",
    "harvest",
    "inventory_year",
    *SITE_COLUMNS,
    *STAND_NUMBERS,
)
UNNUMBERED_COLUMNS = (*STAND_COLUMNS, *ELEMENT_COLUMNS)  # all but those of further tree elements
MAX_ELEMENTS = 30
RANKS = range(1, MAX_ELEMENTS + 1)  # of a stand's tree elements


def element_column(name: str, rank: int) -> str:
    """species, species_2, species_3, ..."""
    return name if rank == 1 else f"{name}_{rank}"


OWN_COLUMNS = (
    *STAND_COLUMNS,
    *(element_column(name, rank) for rank in RANKS for name in ELEMENT_COLUMNS),
)


class JoinedPlaces(NamedTuple):
    """Where the cells of `JoinedRows` stand in the user's table."""

    file: str
    row_numbers: pd.DataFrame  # with the same index and columns as the cells
    headings: dict[str, str]  # of the columns that were spread over tree elements


class JoinedRows(NamedTuple):
    """Further columns of the stands, from another table."""

    on: str  # the layer's column of ids
    rows: pd.DataFrame  # one for each stand, indexed by its key
    exact: bool = False  # ids are matched as they are written, so 01 is not 1
    required: bool = False  # a stand without a row is at fault
    places: JoinedPlaces | None = None
    made_from: tuple[str, ...] = ()  # columns of the layer itself, which a register has read

    def keys(self, ids: pd.Series) -> pd.Index:
        """The layer's ids as they appear in the index of `rows`."""
        return pd.Index(text.labels(ids) if self.exact else text.keys(ids))


@dataclass(frozen=True)
class ColumnMap:
    """How to read one layer. A register makes the first version, and the job adds to it.

    Beside our own columns, a register may map:
    - assumed_soil, assumed_water, assumed_nutrients and assumed_management, which apply where
      nothing better is known;
    - register_year, a year or date whose range is only reported, by its line in
      registers.DATINGS;
    - ditched, which makes any ground drained;
    - stock_share, stock_share_2 and so on, which are each element's part of a stock that has
      to be estimated;
    - names that begin with AMOUNT_PREFIX, for amounts that it has shared among the elements
      itself. They are read again only so that a faulty cell is reported in its place.
    """

    register: str
    columns: dict[str, str] = field(default_factory=dict)  # our name -> the layer's
    codes: dict[str, dict[str, str]] = field(default_factory=dict)  # column -> code -> our value
    id_columns: list[str] = field(default_factory=list)
    join: JoinedRows | None = None

    # The habits of a register.
    zero_is_missing: bool = False
    treeless_is_clearcut: bool = False
    abroad: bool = False
    # Ids whose leading zeros are put back, by the `text.key` of their column.
    id_digits: dict[str, int] = field(default_factory=dict)
    # The `text.key` of the only column that the register's harvest codes apply to.
    coded_harvest_column: str | None = None
    # What to tell the user about the stands of a land use.
    land_use_notes: dict[int, Kind] = field(default_factory=dict)
    # The same for single codes of the land use column, unless the job gives them a meaning.
    land_code_notes: dict[str, Kind] = field(default_factory=dict)

    # What the job and the layer add.
    # Columns of ours beside the register's, which override them wherever a cell is filled.
    corrections: dict[str, str] = field(default_factory=dict)
    users_codes: dict[str, dict[str, str]] = field(default_factory=dict)
    defaults: Site = field(default_factory=Site)
    row_id_prefix: str = ""  # tells apart the layers of a list whose stands have no ids
    unread: list[str] = field(default_factory=list)
    marks: set[str] | None = None  # decimal marks, if they are known before reading

    @property
    def joined(self) -> pd.DataFrame | None:
        return self.join.rows if self.join else None

    def mapped_columns(self) -> list[str]:
        """All columns that are read, whether of the layer or of the joined table."""
        return [*self.id_columns, *self.columns.values(), *self.corrections.values()]

    def needed_columns(self) -> list[str]:
        """The columns to read from the layer itself."""
        if self.join is None:
            return self.mapped_columns()
        in_layer = [name for name in self.mapped_columns() if name not in self.join.rows]
        return [*in_layer, self.join.on]

    def decimal_marks(self, cells: pd.DataFrame) -> set[str]:
        """Only columns of numbers tell, as an id such as 12.3 has no decimals."""
        numeric = (*ELEMENT_NUMBERS, *STAND_NUMBERS, AMOUNT_PREFIX)
        names = [theirs for ours, theirs in self.columns.items() if ours.startswith(numeric)]
        return text.decimal_marks(cells[name] for name in names if name in cells)


SourceT = TypeVar("SourceT", bound=Source, covariant=True)


@dataclass(frozen=True)
class StandFile(Generic[SourceT]):
    """One file of stands, and the way to read it."""

    number: int  # where files overlap, the lowest counts
    source: SourceT
    column_map: ColumnMap

    def column(self, name: str) -> str | None:
        """The spelling of a column in the joined table, or else in the layer."""
        if join := self.column_map.join:
            for column in join.rows:
                if text.key(column) == text.key(name):
                    return str(column)
        return self.source.column(name)


def spread(rows: pd.DataFrame, stand_keys: np.ndarray, columns: dict[str, str]) -> pd.DataFrame:
    """Put a stand's rows side by side, in the columns "name [1]", "name [2]" and so on.

    `rows` are in order of rank, and `columns` maps our names to theirs.
    """
    names = list(dict.fromkeys(columns.values()))
    ranks = rows.groupby(stand_keys, sort=False).cumcount().to_numpy() + 1
    parts = []
    for rank in range(1, ranks.max(initial=1) + 1):
        of_rank = ranks == rank
        part = rows.loc[of_rank, names].set_axis(stand_keys[of_rank])
        parts.append(part.add_suffix(f" [{rank}]"))
    return pd.concat(parts, axis=1)


def spread_columns(by_stand: pd.DataFrame, columns: dict[str, str]) -> dict[str, str]:
    """Our element columns, mapped to what `spread` made."""
    found = {}
    for rank in range(1, len(by_stand.columns) + 1):
        for ours, theirs in columns.items():
            if f"{theirs} [{rank}]" in by_stand:
                found[element_column(ours, rank)] = f"{theirs} [{rank}]"
    return found
