"""A user's own growth tables, as the AGM tool writes them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common.classes import WATERS
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import provenance
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.formats.tables import Table, read_table
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.keys.layers import GrowthTable
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.growth_tables import yearly_curve
from orgbalt_geo.parameters.growth_tables import COLUMNS, as_arrays, check_growth_table


class UserCurve(NamedTuple):
    curve: Curve
    rows: pd.DataFrame
    findings: Findings


class UserCurves(NamedTuple):
    curves: dict[tuple[int, int], Curve]  # by species and water regime
    copies: dict[str, pd.DataFrame]  # kept with the results, as `explain` needs them
    findings: Findings


def copy_name(number: int) -> str:
    """The name under which a table is kept with the results."""
    return f"growth_table_{number}"


def read_curves(specs: list[GrowthTable], factors: Factors) -> UserCurves:
    """The job's growth tables as yearly curves."""
    curves: dict[tuple[int, int], Curve] = {}
    copies, found = {}, Findings()
    for number, spec in enumerate(specs, start=1):
        table = read_curve(spec, factors)
        copies[copy_name(number)] = table.rows
        found += table.findings
        for water in set(spec.water):
            used_for = table.curve.species, WATERS.index(water)
            if used_for in curves:
                raise InputError(
                    tr(
                        "growth_tables: two tables are for {species} on {water} ground. Remove "
                        'one, or tell them apart with "water".',
                        species=spec.species,
                        water=water,
                    )
                )
            curves[used_for] = table.curve
    return UserCurves(dict(sorted(curves.items())), copies, found)


def read_curve(spec: GrowthTable, factors: Factors) -> UserCurve:
    """One growth table as a yearly curve."""
    if not isinstance(spec.path, Path):
        raise InputError(tr("growth_tables: give each table as the path of a CSV or xlsx file."))
    species = vocabulary.one("species", spec.species, f"growth_tables: {spec.path.name}")
    rows, table = read_growth_table(spec.path, spec.layer, spec.encoding)
    water = WATERS.index("wet" if spec.water == ["wet"] else "drained")
    allometry = factors.species.allometry
    curve = yearly_curve(as_arrays(rows), species, water, allometry, factors.constants)
    source = Source(
        spec.path.name, [], len(rows), read_as={"text": table.read_as}, findings=table.findings
    )
    content = rows.to_csv(index=False, lineterminator="\n")
    return UserCurve(curve, rows, provenance.of_input("growth table", source, [content]))


def check_table_length(curve: Curve, needed_years: int) -> None:
    """Refuse a table that ends before the age that stands reach."""
    if needed_years > curve.known_years:
        raise InputError(
            tr(
                "growth_tables: a table ends at age {known_years} with no final felling, but "
                "stands reach age {needed_years} in this job. Extend it, or end it with the "
                "felling.",
                known_years=curve.known_years,
                needed_years=needed_years,
            )
        )


def read_growth_table(
    path: Path, sheet: str | None, encoding: str | None
) -> tuple[pd.DataFrame, Table]:
    """Checked rows with our column names, and the table as read. Bon and Mvid. are not needed."""
    spellings = {ours: (ours, agm, agm.rstrip(".")) for ours, (agm, _) in COLUMNS.items()}
    table = read_table(
        path, [name for names in spellings.values() for name in names], sheet, encoding
    )
    rows = pd.DataFrame(index=table.cells.index)
    for ours, names in {"year": ("year", "gads"), **spellings}.items():
        found = [name for name in names if table.column(name) is not None]
        if found:
            rows[ours] = table.numbers(found[0])
        if ours != "year":  # only its steps count
            _refuse_two_versions(table, found)
    missing = [f"{agm} ({ours})" for ours, (agm, _) in COLUMNS.items() if ours not in rows]
    if missing:
        raise InputError(
            tr(
                "{file}: a growth table needs the columns {missing}. Add them, with one row per "
                "year and zero where nothing is felled or dies.",
                file=path.name,
                missing=listing(missing, 20),
            )
        )
    rows = rows[(rows["age"] != 0) | (np.arange(len(rows)) > 0)]
    if len(rows) < 2:
        raise InputError(
            tr("{file}: a growth table needs at least two rows. Add them.", file=path.name)
        )
    if "year" in rows:
        rows["year"] += rows["age"].iloc[0] - rows["year"].iloc[0]
    else:
        step = rows["age"].diff().abs().mode().min()
        rows["year"] = rows["age"].iloc[0] + step * np.arange(len(rows))
    check_growth_table(rows, path.name)
    return rows, table


def _refuse_two_versions(table: Table, names: list[str]) -> None:
    """`names` are the spellings of one column that the table has."""
    for other in names[1:]:
        if not np.allclose(table.numbers(names[0]), table.numbers(other), 1e-3, equal_nan=True):
            raise InputError(
                tr(
                    '{file}: the columns "{one}" and "{other}" mean the same, but differ. Remove '
                    "one.",
                    file=table.name,
                    one=table.required(names[0]).name,
                    other=table.required(other).name,
                )
            )
