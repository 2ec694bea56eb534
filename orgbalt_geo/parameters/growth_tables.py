"""Growth tables: their columns, the checks that each must pass, and a parameter set's curves."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.classes import SPECIES, WATERS
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.model.factors import Curve, SpeciesFactors
from orgbalt_geo.model.growth_tables import Table, yearly_curve

# Our name -> the name in OrgBalt 2024_C2/2 table 14, and the highest possible value.
COLUMNS = {
    "age": ("A", 600),
    "height_m": ("H", 55),
    "diameter_cm": ("D", 200),
    "basal_area_m2_ha": ("G", 100),
    "trees_ha": ("N", 100_000),
    "volume_m3_ha": ("M", 1600),
    "increment_m3_ha_yr": ("Incr.", 60),
    "cut_height_m": ("Hnoc", 55),
    "cut_diameter_cm": ("Dnoc", 200),
    "cut_basal_area_m2_ha": ("Gnoc", 100),
    "cut_trees_ha": ("Nnoc", 100_000),
    "cut_volume_m3_ha": ("Mnoc", 1600),
    "dead_height_m": ("Hatm", 55),
    "dead_diameter_cm": ("Datm", 200),
    "dead_basal_area_m2_ha_yr": ("Gatm", 100),
    "dead_trees_ha_yr": ("Natm", 100_000),
    "dead_volume_m3_ha_yr": ("Matm", 1600),
}
MAX_INTERVAL_YEARS = 10


def as_arrays(rows: pd.DataFrame) -> dict[str, Array]:
    return {name: rows[name].to_numpy(float) for name in ("year", *COLUMNS)}


def check_growth_table(rows: pd.DataFrame, name: str, by_year: bool = False) -> None:
    """Refuse gaps and impossible values, naming the row by its index or else by its year."""

    def refuse(wrong: Flags, cause: str, remedy: str = "") -> None:
        """The blanks of `cause` are filled from the first wrong row."""
        if np.any(wrong):
            first = rows[wrong].iloc[0]
            place = (
                tr("the row of year {year:g}", year=first["year"])
                if by_year
                else tr("row {row}", row=first.name)
            )
            cause, remedy = tr(cause, **first.to_dict()), remedy or tr("Correct it.")
            raise InputError(f"{name}, {place}: {cause}. {remedy}")

    values = as_arrays(rows)
    for column, (symbol, most) in COLUMNS.items():
        refuse(
            np.isnan(values[column]),
            tr("{symbol} ({column}) is empty", symbol=symbol, column=column),
            tr("Fill it in; write 0 for none."),
        )
        outside = (values[column] < 0) | (values[column] > most)
        if outside.any():
            cause = tr(
                "{symbol} ({column}) is {value:g}, outside 0 to {most}",
                symbol=symbol,
                column=column,
                value=values[column][outside][0],
                most=most,
            )
            refuse(outside, cause)
    year = values["year"]
    age = values["age"]
    refuse((year % 1 != 0) | (age % 1 != 0), tr("the year or the age is not a whole number"))

    intervals = np.diff(year, prepend=0)
    aged = np.diff(age, prepend=0)
    usual = pd.Series(intervals[1:] if len(intervals) > 1 else intervals).mode().min()
    felled = (aged < intervals) & (age <= intervals)  # the age starts again
    uneven = (intervals != usual) & (np.arange(len(year)) > 0)
    gap = (
        uneven
        | (intervals <= 0)
        | (intervals > MAX_INTERVAL_YEARS)
        | ((aged != intervals) & ~felled)
    )
    refuse(
        gap,
        gettext_noop("age {age:g} does not follow from the row before, so the table has a gap"),
        tr(
            "Start from planting and use even steps of at most {limit} years.",
            limit=MAX_INTERVAL_YEARS,
        ),
    )
    cut = values["cut_volume_m3_ha"]
    stock = values["volume_m3_ha"]
    refuse(
        (np.cumsum(felled) == 1) & felled & (cut == 0),
        tr("the age starts again, but nothing is felled"),
        tr("Give the final felling in this row."),
    )
    refuse(felled & (year - age < 2), tr("the stand is felled before it has grown"))
    refuse(
        (stock == 0) & (age > MAX_INTERVAL_YEARS),
        gettext_noop("the volume M is zero at age {age:g}"),
    )
    for prefix, suffix in (("", ""), ("cut_", ""), ("dead_", "_yr")):
        sizes = [values[prefix + size] for size in ("height_m", "diameter_cm", f"trees_ha{suffix}")]
        hollow = (values[f"{prefix}volume_m3_ha{suffix}"] > 1) & ~np.all(sizes, axis=0)
        refuse(
            hollow,
            tr(
                "{prefix}volume_m3_ha{suffix} has no height, diameter or number of trees",
                prefix=prefix,
                suffix=suffix,
            ),
        )
    refuse(
        values["dead_volume_m3_ha_yr"] > stock + cut + 1, tr("more wood dies than the stand has")
    )


def curves_of_set(
    tables: Mapping[str, pd.DataFrame], species: SpeciesFactors, constants: Mapping[str, float]
) -> dict[str, Curve]:
    """The set's curves by name: its growth tables, checked and filled in for every year."""
    growth = _checked_tables(tables["growth_tables"])
    curves = {}
    for row in tables["curves"].fillna(0).itertuples():
        if row.table not in growth:
            raise InputError(
                tr(
                    'curves.csv: growth_tables.csv has no table "{table}" for the curve '
                    '"{curve}". {remedy}',
                    table=row.table,
                    curve=row.Index,
                    remedy=choices(row.table, growth),
                )
            )
        curves[row.Index] = yearly_curve(
            growth[row.table],
            species=SPECIES.index(row.species),
            water=WATERS.index(row.water),
            allometry=species.allometry,
            constants=constants,
            felling_age=int(row.felling_age_years),
            selection_from_year=int(min(row.selection_from_year, growth[row.table]["age"].max())),
        )
    for name in (*species.drained_curve, *species.wet_curve):
        if name not in curves:
            raise InputError(
                tr(
                    'species.csv: there is no curve "{name}". {remedy}',
                    name=name,
                    remedy=choices(name, curves),
                )
            )
    return curves


def _checked_tables(all_rows: pd.DataFrame) -> dict[str, Table]:
    growth: dict[str, Table] = {}
    for name, rows in all_rows.reset_index().groupby("table"):
        rows = rows.assign(year=pd.to_numeric(rows["year"], errors="coerce"))
        check_growth_table(rows, tr('growth_tables.csv, table "{name}"', name=name), by_year=True)
        growth[name] = as_arrays(rows)
    return growth
