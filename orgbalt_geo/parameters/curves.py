"""The curves of a parameter set: its growth tables, filled in for every year."""

from collections.abc import Mapping

import pandas as pd

from orgbalt_geo.common.classes import SPECIES, WATERS
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.model.factors import Curve, SpeciesFactors
from orgbalt_geo.model.growth_tables import Table, yearly_curve
from orgbalt_geo.parameters.growth_tables import as_arrays, check_growth_table


def of_set(
    tables: Mapping[str, pd.DataFrame], species: SpeciesFactors, constants: Mapping[str, float]
) -> dict[str, Curve]:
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
