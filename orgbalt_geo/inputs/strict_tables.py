"""Small tables and layers whose every row must be right, such as strata and sample plots."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np
import pandas as pd
from pyproj import CRS

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes, Words
from orgbalt_geo.common.errors import InputError, choices, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import features, openers, sources, tables
from orgbalt_geo.inputs.overlay_layers import REPAIRED
from orgbalt_geo.inputs.provenance import of_input
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.inputs.stands.opening import LAYER_NAMES, near_misses
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.spatial import coordinate_systems, overlaps, repair
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA, reproject, true_area_ha
from orgbalt_geo.spatial.overlay import SLIVER_M2

NAMING = ("stratum", "plot", "profile", "year", "planting_year")  # 1.2 here is no decimal
YEAR = re.compile(r"(?<!\d)(19|2[0-4])\d\d(?!\d)")
# A true area may fall a little short of the planar one that a user types for the same ground.
AREA_ALLOWANCE = 1.005

DEFAULTED = Kind(WARNING, "A missing value takes the default", "If that is wrong, give the column.")
TWO_YEARS = Kind(WARNING, "A cell holds several years, and the first is taken", "Give one year.")
OVERLAP = Kind(
    WARNING, "Strata overlap earlier ones, and the common ground counts once, for the earlier"
)


class Polygons(NamedTuple):
    shapes: Shapes
    crs: CRS


class Areas(NamedTuple):
    """Each row's area, and its polygon in the working CRS if the table is a GIS layer."""

    area_ha: Array
    polygons: Polygons | None = None

    @property
    def shapes(self) -> Shapes | None:
        return self.polygons.shapes if self.polygons else None

    @property
    def crs(self) -> CRS | None:
        return self.polygons.crs if self.polygons else None


class StrictTable:
    """Columns are asked for by our names. A fault names the file and the row, and stops the run."""

    def __init__(self, spec: Rows, expected: Sequence[str], scratch: Path) -> None:
        wanted = [*expected, *spec.columns.values()]
        self.source, *others = openers.open_layer(
            spec, scratch, wanted, geometry=None, register_layers=LAYER_NAMES
        )
        self.name = self.source.name
        if others:
            raise InputError(
                tr("{file}: is one of several files or layers. Name just one.", file=self.name)
            )
        self.columns = _their_names(self.source, expected, spec.columns)
        self.cells, self.shapes, self._sha256, _ = features.read(
            self.source, list(self.columns.values())
        )
        numeric = (
            self.cells[theirs] for ours, theirs in self.columns.items() if ours not in NAMING
        )
        self._decimal_marks = text.decimal_marks(numeric) or self.source.marks or set()
        unread = [name for name in self.source.columns if name not in self.columns.values()]
        self._problems = near_misses(self.name, unread, set(expected) - set(self.columns))

    def __len__(self) -> int:
        return len(self.cells)

    def findings(self, role: str, working_crs: CRS | None) -> Findings:
        """That the table was read, and the problems of the columns asked for so far."""
        read = of_input(role, self.source, [self._sha256], working_crs)
        return read + self._problems

    def refuse(
        self, wrong: Flags | pd.Series, cause: str, remedy: str = "", column: str = ""
    ) -> None:
        """Stop if any row is wrong. With `column`, the message quotes the first such cell."""
        rows, remedy = np.flatnonzero(wrong), remedy or tr("Correct it.")
        if len(rows) > 1:
            remedy += tr(" So too in row {rows}.", rows=listing(self.cells.index[rows[1:]], 6))
        if len(rows):
            self.refuse_row(rows[0], cause, remedy, column)

    def refuse_row(self, row: int, cause: str, remedy: str, column: str = "") -> NoReturn:
        """`row` counts from 0; the message numbers it as the file does."""
        if column in self.columns:
            cause = f'{self.columns[column]} "{clip(self.labels(column)[row])}" {cause}'
        raise InputError(
            tr(
                "{file}, row {row}: {cause}. {remedy}",
                file=self.name,
                row=self.cells.index[row],
                cause=cause,
                remedy=remedy,
            )
        )

    def _refuse_empty(self, name: str, empty: Flags | pd.Series) -> None:
        self.refuse(empty, tr("{column} is empty", column=name), tr("Fill it in."))

    def _column(self, name: str, required: bool) -> pd.Series:
        if name in self.columns:
            column = self.cells[self.columns[name]]
            tables.refuse_error_cells(self.name, column)
            return column
        if required:
            raise InputError(
                tr(
                    '{file}: no column "{column}". It has: {columns}. Add it, or name yours under '
                    '"columns".',
                    file=self.name,
                    column=name,
                    columns=listing(self.source.columns, 30),
                )
            )
        return pd.Series(None, self.cells.index, object)

    def labels(self, name: str, required: bool = False) -> Words:
        values: Words = text.labels(self._column(name, required)).to_numpy(object)
        if required:
            self._refuse_empty(name, values == "")
        return values

    def numbers(
        self, name: str, *, maximum: float, minimum: float = 0, required: bool = False
    ) -> Array:
        """NaN where blank."""
        values, bad = text.numbers(self._column(name, required), self._decimal_marks)
        self.refuse(bad, tr("is not a number, or is ambiguous"), tr(text.NOT_A_NUMBER), name)
        if required:
            self._refuse_empty(name, np.isnan(values))
        self.refuse(
            (values < minimum) | (values > maximum),
            tr("is outside {least:g} to {most:g}", least=minimum, most=maximum),
            tr("Check its unit."),
            name,
        )
        return values

    def or_default(self, name: str, values: Array, default: float) -> Array:
        """Blanks take the default, and the results say so."""
        if np.isnan(values).any():
            self._problems += problems.of_file(DEFAULTED, self.name, name, f"{default:g}")
        return np.nan_to_num(values, nan=default)

    def years(self, name: str, required: bool = False, skip: Flags | bool = False) -> Array:
        """A year, or a date of which the year is taken. NaN where blank."""
        cells = pd.Series(np.where(skip, "", self.labels(name, required)))
        position, distinct = text.distinct(cells)
        matches = [YEAR.search(text.label(value)) for value in distinct]
        years: Array = np.array([float(match[0]) if match else np.nan for match in matches])
        filled = np.array([bool(text.key(value)) for value in distinct], bool)
        wrong = (filled & np.isnan(years))[position]
        self.refuse(
            wrong, tr("is not a year or a date"), tr("Write the year with four digits."), name
        )
        counts = [len({year[0] for year in YEAR.finditer(text.label(cell))}) for cell in distinct]
        self._note_rows(TWO_YEARS, np.array(counts)[position] > 1)
        if required:  # a dash or NA is no year either
            self._refuse_empty(name, np.isnan(years[position]))
        return years[position]

    def choice(self, name: str, allowed: Mapping[str, str], required: bool = False) -> Words:
        """`allowed` maps each spelling, by text.key, to its meaning. Blank stays blank."""
        keys = pd.Series(text.keys(pd.Series(self.labels(name, required))))
        if required:  # a dash or NA is no choice either
            self._refuse_empty(name, keys == "")
        unknown = ~keys.isin([*allowed, ""])
        if unknown.any():
            remedy = choices(keys[unknown].iloc[0], dict.fromkeys(allowed.values()))
            self.refuse(unknown, tr("is unknown"), remedy, name)
        return keys.map({**allowed, "": ""}).to_numpy(object)

    def yes_no(self, name: str) -> Words:
        words = vocabulary.words("ditched") | {"ja": 1, "ne": 0, "y": 1, "n": 0}
        return self.choice(name, {word: "yes" if code else "no" for word, code in words.items()})

    def positions(self, name: str, known: Sequence[str], of: str, required: bool = False) -> Ints:
        """Where each row's id is among `known`; -1 where it is blank."""
        labels = self.labels(name, required)
        by_key = {text.key(id_): number for number, id_ in enumerate(known)}
        exact = {id_: number for number, id_ in enumerate(known)}
        position, distinct = pd.factorize(labels)
        numbers = [exact.get(label, by_key.get(text.key(label), -1)) for label in distinct]
        found: Ints = np.array(numbers, int)[position]
        self.refuse(
            (found < 0) & (labels != ""),
            tr("is not among the {what}", what=of),
            tr("Use one of: {known}.", known=listing(known)),
            name,
        )
        return found

    def areas(self) -> Areas:
        """True areas, counted once, with the polygons and their CRS; or else the column area_ha."""
        if self.source.crs is None or self.source.box is None:
            column = self.columns.get("area_ha", "")
            tables.refuse_merged_amount(self.name, column, self.source.merged.get(column, []))
            return Areas(self.numbers("area_ha", minimum=1e-9, maximum=1e9, required=True))
        crs = coordinate_systems.working_crs(self.source.crs, self.source.box)
        shapes, was_invalid = repair.repaired(reproject(self.shapes, self.source.crs, crs))
        whole_ha = true_area_ha(shapes, crs)
        self.refuse(whole_ha == 0, tr("the geometry is empty or no polygon"), tr("Give a polygon."))
        shapes = overlaps.without_overlaps(shapes, np.arange(len(shapes)))[0]
        area_ha = true_area_ha(shapes, crs)
        self.refuse(
            area_ha == 0,
            tr("the polygon lies wholly under earlier ones"),
            tr("Remove one of them."),
        )
        self._note_rows(REPAIRED, was_invalid)
        covered_ha = whole_ha - area_ha
        self._note_rows(OVERLAP, covered_ha * M2_PER_HA > SLIVER_M2, covered_ha.sum())
        return Areas(area_ha, Polygons(shapes, crs))

    def _note_rows(self, kind: Kind, rows: Flags, area_ha: float = 0) -> None:
        if rows.any():
            listed = tr("row {rows}", rows=listing(self.cells.index[rows], 5))
            self._problems += problems.of_file(kind, self.name, value=listed, area_ha=area_ha)


def _their_names(
    source: sources.Source, expected: Sequence[str], renamed: Mapping[str, str]
) -> dict[str, str]:
    """The file's name for each of our columns that it has. `renamed` is the job's "columns"."""
    names = {ours: theirs for ours in expected if (theirs := source.column(ours))}
    for ours, theirs in renamed.items():
        if text.key(ours) not in expected:
            raise InputError(
                tr(
                    '{file}: under "columns", "{ours}" is not one of ours. {remedy}',
                    file=source.name,
                    ours=ours,
                    remedy=choices(ours, expected),
                )
            )
        names[text.key(ours)] = source.required(theirs)
    return names


def spellings(*names: str, **synonyms: str) -> dict[str, str]:
    """The words that `StrictTable.choice` allows: each name for itself, and synonyms for names."""
    return {text.key(name): name for name in names} | synonyms
