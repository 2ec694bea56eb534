"""How old each stand's data are."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import limits, problems, text
from orgbalt_geo.common.problems import ERROR, Findings, Kind
from orgbalt_geo.inputs.stands.columns import StandColumns
from orgbalt_geo.inputs.stands.registers import DATINGS

YEARS_GROWN = "years_grown"  # from the inventory to the start of the job
REGISTER_YEAR = "register_year"  # only reported; 0 if there is none
DATED_BY = "dated_by"  # the place of the stand's register in DATINGS
# 2005-01-31, 20050131 or 31.01.2005, perhaps with a time after it.
DATE = re.compile(
    r"^(?:(\d{4})(?:[-/.]\d\d[-/.]\d\d|[01]\d[0-3]\d)|\d\d?[./]\d\d?[./](\d{4}))(?:\D.*)?$"
)

AFTER_START = Kind(
    ERROR,
    "The inventory year is after the start year, and stands can't be grown backwards",
    'Correct it, or set a later "start_year".',
)
ABSURD_YEAR = Kind(
    ERROR,
    "The inventory year is not a whole year, or is implausibly long before the start year",
    'Give a year such as 2019, at most 60 years before "start_year", or leave the cell empty.',
)


class JobYears(NamedTuple):
    start: int
    inventory: int | None  # of the stands that give none


def read_years(columns: StandColumns, job: JobYears) -> pd.DataFrame:
    """The stand table's columns YEARS_GROWN, REGISTER_YEAR and DATED_BY."""
    year = columns.numbers("inventory_year", np.inf, convert=_dates_as_years)
    late = year > job.start
    absurd = ~late & ((year < job.start - limits.INVENTORY_AGE_YEARS) | (year > np.floor(year)))
    columns.fault(AFTER_START, late, "inventory_year")
    columns.fault(ABSURD_YEAR, absurd, "inventory_year")
    year = np.where(np.isnan(year) | late | absurd, job.inventory or job.start, year)

    register_year = np.zeros(columns.count)
    dated_by = 0
    if (cells := columns.raw(REGISTER_YEAR)) is not None:
        written, _ = text.numbers(_dates_as_years(cells), columns.marks)
        is_grown_from = (written == year) & (year < job.start)
        register_year = np.where((written >= 1000) & (written <= 9999) & ~is_grown_from, written, 0)
        dated_by = list(DATINGS).index(columns.column_map.register)
    years = {YEARS_GROWN: job.start - year, REGISTER_YEAR: register_year, DATED_BY: dated_by}
    return pd.DataFrame(years).astype(np.int16)


def _dates_as_years(cells: pd.Series) -> pd.Series:
    """The cells, with its year in place of each date."""
    position, values = text.distinct(cells)
    years = [DATE.sub(r"\1\2", text.label(value)) for value in values]
    return pd.Series(np.array(years, object)[position], cells.index)


def register_notes(pieces: pd.DataFrame) -> Findings:
    """For each register, the span of its years among the pieces that are not grown from them."""
    used = (pieces[REGISTER_YEAR] > 0) & ~pieces["invalid"]
    dated = pieces.loc[used, ["stand_key", "area_ha", REGISTER_YEAR, DATED_BY]]
    notes = Findings()
    for number, dating in enumerate(DATINGS.values()):
        if len(of_register := dated[dated[DATED_BY] == number]):
            years = of_register[REGISTER_YEAR]
            notes += problems.of_years(dating.note, of_register, dating.column, years)
    return notes
