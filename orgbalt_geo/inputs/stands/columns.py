"""The cells of a layer of stands, read under our column names, with a note of each fault."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import ERROR, Findings, Kind
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.inputs.stands.column_maps import ColumnMap

NOT_A_NUMBER = Kind(ERROR, "Not a number, or an ambiguous one", text.NOT_A_NUMBER)
ERROR_CELL = Kind(ERROR, "The cell holds a spreadsheet error", text.MEND_ERROR_CELL)
IMPLAUSIBLE = Kind(
    ERROR,
    "Implausible value",
    "Correct it, and check its unit. The limits are in the parameter table plausible.csv.",
)
UNKNOWN_CODE = gettext_noop("Unknown code")


class Decoded(NamedTuple):
    classes: Ints  # UNKNOWN where the cell is blank or its code is unknown
    unknown_code: Flags


class StandColumns:
    """Reads a layer's columns by our names (`ours`), and keeps the faults that turn up.

    `stands` names each row for problems.csv: file, stand_id, row, stand_key and area_ha.
    """

    def __init__(self, cells: pd.DataFrame, column_map: ColumnMap, stands: pd.DataFrame) -> None:
        self.cells = cells
        self.column_map = column_map
        self.stands = stands
        self.count = len(cells)
        self.marks = column_map.marks or column_map.decimal_marks(cells)
        self.findings = Findings()
        self.invalid = np.zeros(self.count, bool)  # rows with an error so far
        self.ignored = np.zeros(self.count, bool)  # faults in these rows don't matter

    def name(self, ours: str) -> str:
        """The layer's own name for a column, to go between quotation marks."""
        theirs = self._heading(self.column_map.columns.get(ours, ours))
        if correction := self.column_map.corrections.get(ours):
            return tr('{one}" or "{other}', one=correction, other=theirs)
        return theirs

    def raw(self, ours: str) -> pd.Series | None:
        """The cells as they are written, or None if the layer has no such column."""
        if ours not in self.column_map.columns:
            return None
        column = self.cells[self.column_map.columns[ours]]
        if ours in self.column_map.corrections:
            corrected = self.cells[self.column_map.corrections[ours]].astype(object)
            return corrected.where(self.is_corrected(ours), column.astype(object))
        return column

    def is_corrected(self, ours: str) -> Flags:
        """The rows in which a cell of the user's overrides the register's."""
        if ours not in self.column_map.corrections:
            return np.zeros(self.count, bool)
        filled: Flags = text.keys(self.cells[self.column_map.corrections[ours]]) != ""
        return filled

    def labels(self, ours: str) -> pd.Series:
        column = self.raw(ours)
        if column is None:
            return pd.Series("", self.cells.index, str)
        return text.labels(column)

    def numbers(
        self,
        ours: str,
        maximum: float,
        too_large: Kind = IMPLAUSIBLE,
        convert: Callable[[pd.Series], pd.Series] | None = None,
    ) -> Array:
        """NaN where the cell is blank or at fault. The cells first go through `convert`."""
        column = self.raw(ours)
        if column is None:
            return np.full(self.count, np.nan)
        values, unreadable = text.numbers(convert(column) if convert else column, self.marks)
        self.fault(NOT_A_NUMBER, unreadable, ours)
        self.fault(IMPLAUSIBLE, values < 0, ours)
        self.fault(too_large, values > maximum, ours)
        values[(values < 0) | (values > maximum)] = np.nan
        if self.column_map.zero_is_missing:
            values[values == 0] = np.nan
        return values

    def classes(self, ours: str, like: str | None = None) -> Ints:
        """As `decode`, but an unknown code is an error."""
        like = like or ours
        decoded = self.decode(ours, like)
        names = vocabulary.CLASS_NAMES[like]
        remedy = tr(
            'Use one of {known}; or say what it means under "stands", as in "codes: {{{column}: '
            '{{X: {example}}}}}".',
            known=", ".join(names),
            column=like,
            example=names[-1],
        )
        self.fault(Kind(ERROR, UNKNOWN_CODE, remedy), decoded.unknown_code, ours)
        return decoded.classes

    def decode(self, ours: str, like: str | None = None) -> Decoded:
        """A column's classes. `like` says which classes it holds: species_2 is like species."""
        like = like or ours
        column = self.raw(ours)
        if column is None:
            return Decoded(np.full(self.count, UNKNOWN, np.int16), np.zeros(self.count, bool))

        code_lists = self.column_map.codes
        register_codes = code_lists.get(ours, code_lists.get(like, {}))
        users_codes = self.column_map.users_codes.get(like, {})
        if ours.startswith("assumed_"):  # these read the land category, not the user's column
            users_codes = {}
        codes = vocabulary.codes(like, register_codes, users_codes)
        if like == "species":
            codes = {"0": UNKNOWN} | codes
        decoded = Decoded(*text.decode(column, codes))
        if ours not in self.column_map.corrections:
            return decoded

        # A correction holds our words, never the register's codes.
        cells = self.cells[self.column_map.corrections[ours]]
        corrected = Decoded(*text.decode(cells, vocabulary.codes(like, {}, users_codes)))
        filled = corrected.unknown_code | (corrected.classes != UNKNOWN)
        return Decoded(
            classes=np.where(filled, corrected.classes, decoded.classes),
            unknown_code=np.where(filled, corrected.unknown_code, decoded.unknown_code),
        )

    def fault(self, kind: Kind, where: Flags, ours: str = "", values: Array | None = None) -> None:
        """Note a problem of some rows. It shows their cells, or `values` if those are given."""
        where = where & ~self.ignored
        if where.any() and (column := self.raw(ours)) is not None:
            where = where & ~text.error_cells(column)  # `check_error_cells` tells of those
        if not where.any():
            return
        shown: str | list[str] | np.ndarray
        if values is not None:
            shown = [f"{value:,.4g}" for value in values[where]]
        elif kind.severity == problems.NOTE:
            shown = ""
        else:
            shown = self.labels(ours)[where].to_numpy()
        stands = self.stands[where] if kind.severity == problems.NOTE else self.placed(ours, where)
        self.findings += problems.of_stands(kind, stands, self.name(ours), shown)
        if kind.severity == ERROR:
            self.invalid |= where

    def placed(self, ours: str, where: Flags) -> pd.DataFrame:
        """The stands `where`, with the file and row in which their cell of this column stands."""
        stands = self._in_their_file(self.column_map.columns.get(ours, ""), where)
        if correction := self.column_map.corrections.get(ours):
            is_corrected = pd.Series(self.is_corrected(ours)[where], stands.index)
            return stands.mask(is_corrected, self._in_their_file(correction, where), axis=0)
        return stands

    def check_error_cells(self, carried: Iterable[str]) -> None:
        """A cell such as #REF! in any column that is read, or `carried` along, is an error."""
        column_map = self.column_map
        overridden = {
            column_map.columns[ours]: self.is_corrected(ours) for ours in column_map.corrections
        }
        for theirs in dict.fromkeys([*column_map.mapped_columns(), *carried]):
            where = text.error_cells(self.cells[theirs]) & ~self.ignored
            if theirs in overridden:
                where &= ~overridden[theirs]
            if where.any():
                stands = self._in_their_file(theirs, where)
                shown = text.labels(self.cells[theirs][where]).to_numpy()
                heading = self._heading(theirs)
                self.findings += problems.of_stands(ERROR_CELL, stands, heading, shown)
                self.invalid |= where

    def _heading(self, theirs: str) -> str:
        join = self.column_map.join
        return join.places.headings.get(theirs, theirs) if join and join.places else theirs

    def _in_their_file(self, theirs: str, where: Flags) -> pd.DataFrame:
        """The stands `where`, with the joined table's file and row if the column is from there."""
        stands = self.stands[where]
        join = self.column_map.join
        if not join or not join.places or theirs not in join.places.row_numbers:
            return stands
        keys = join.keys(self.cells[join.on][where])
        rows = join.places.row_numbers[theirs].reindex(keys).to_numpy(float)
        has_row = ~np.isnan(rows)
        return stands.assign(
            file=np.where(has_row, join.places.file, stands["file"]),
            row=np.where(has_row, np.nan_to_num(rows).astype(int), stands["row"]),
        )
