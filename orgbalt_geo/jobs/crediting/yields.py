"""What grows on each stratum: yield tables as dry mass by age (eq. 3 and 4), and mixes of them.

A mix, such as "pine 60; oak 40", is what is planted or what would come up by itself.
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.common.errors import choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.crediting.methodology import Methodology
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Mix, MixPart, Yield

COLUMNS = ("table", "species", "age", "volume_m3_ha", "bcef", "mortality_m3_ha_yr")

SEPARATOR = re.compile(r"[;,+\r\n]")
WITH_SHARE = re.compile(r"(?P<name>.*?)(?:[\s:]+(?P<percent>\d+(?:\.\d+)?)\s*%?)?")

BUILT_IN = Kind(
    NOTE, "Growth follows our table for drained ground, or the one named, with its fellings"
)
UNUSED_TABLE = Kind(
    WARNING, "No stratum follows this yield table", 'Name it under "planted" or "natural".'
)


def built_in_tables(methodology: Methodology, oldest_age: int) -> dict[str, Yield]:
    """Our growth tables by name. A species' name stands for its table for drained ground."""
    factors = methodology.factors
    curves = {name: (SPECIES[curve.species], curve) for name, curve in factors.curves.items()}
    for species, name in zip(SPECIES, factors.species.drained_curve, strict=True):
        curves[species] = (species, factors.curves[name])
    with_bcef = methodology.species.index[methodology.species["bcef_group"] != ""]
    tables = {}
    for name, (species, curve) in curves.items():
        if species in with_bcef:
            ages = np.arange(min(oldest_age, curve.known_years) + 1.0)
            bcef = _bcef(methodology, species, ages)
            tables[name] = Yield(
                name=name,
                species=species,
                above_t_ha=curve.volume_m3_ha[: len(ages)] * bcef,
                dying_t_ha=curve.mortality_m3_ha[: len(ages)] * bcef,
                dead_wood_years=_dead_wood_years(methodology, species),
            )
    return tables


def read_user_tables(
    spec: Rows | None, strata: Strata, methodology: Methodology, scratch: Path
) -> tuple[dict[str, Yield], Findings]:
    """The user's tables by name. Each ends where its rows do, or with the crediting periods."""
    if spec is None:
        return {}, Findings()
    rows = StrictTable(spec, COLUMNS, scratch)
    species = rows.choice("species", methodology.species_spellings, required=True)
    labels = rows.labels("table")
    names = text.keys(pd.Series(np.where(labels == "", species, labels)))
    age = rows.numbers("age", maximum=600, required=True)
    volume_m3_ha = rows.numbers("volume_m3_ha", maximum=1600, required=True)
    given_bcef = rows.numbers("bcef", minimum=0.1, maximum=5)
    mortality_m3_ha = rows.numbers("mortality_m3_ha_yr", maximum=100)

    out_of_order = pd.Series(age).groupby(names).diff() <= 0
    rows.refuse(
        out_of_order, tr("is not above the row before"), tr("Put the ages in order."), "age"
    )
    first_species = pd.Series(species).groupby(names).transform("first")
    rows.refuse(species != first_species, tr("differs within its table"), column="species")

    every_age = np.arange(len(strata.years) + 1.0)
    tables = {}
    for name in dict.fromkeys(names):
        in_table = names == name
        its_species = species[in_table][0]
        its_ages = age[in_table]
        ages = every_age[every_age <= its_ages.max()]

        bcef = _bcef(methodology, its_species, ages)
        gives_bcef = not np.isnan(given_bcef[in_table]).all()
        if gives_bcef or np.isnan(bcef).any():
            rows.refuse(
                in_table & np.isnan(given_bcef),
                tr("bcef is missing for {species}", species=its_species),
                tr("Give it in every row: t above ground per m3."),
            )
            bcef = np.interp(ages, its_ages, given_bcef[in_table])

        dying_t_ha = None
        if not np.isnan(mortality_m3_ha[in_table]).any():
            dying_t_ha = crediting.at_ages(ages, its_ages, mortality_m3_ha[in_table]) * bcef
        tables[name] = Yield(
            name=name,
            species=its_species,
            above_t_ha=crediting.at_ages(ages, its_ages, volume_m3_ha[in_table]) * bcef,
            dying_t_ha=dying_t_ha,
            dead_wood_years=_dead_wood_years(methodology, its_species),
        )
    return tables, rows.findings("yield tables", strata.areas.crs)


def _bcef(methodology: Methodology, species: str, ages: Array) -> Array:
    """Dry mass above ground for each m3 of stems, t/m3. NaN if the methodology has none."""
    group = methodology.species.loc[species, "bcef_group"]
    if not group:
        return np.full(len(ages), np.nan)
    by_age_group = methodology.bcef.loc[group]
    above = crediting.above_ground_bcef(
        stem=by_age_group["stem"].to_numpy(),
        branches=by_age_group["branches"].to_numpy(),
        foliage=by_age_group["foliage"].to_numpy(),
    )
    return crediting.bcef_at_age(by_age_group["up_to_age_years"].to_numpy(), above, ages)


def _dead_wood_years(methodology: Methodology, species: str) -> Array:
    group = SPECIES.index(species if species in SPECIES else "other")
    return methodology.factors.species.dead_wood_years[group]


class Mixes(NamedTuple):
    planted: list[Mix]  # for each stratum
    natural: list[Mix]
    notes: Findings


def read_mixes(
    strata: Strata, user_tables: dict[str, Yield], methodology: Methodology, needs_mortality: bool
) -> Mixes:
    """The planted and the natural mix of each stratum, from its columns of those names."""
    tables = built_in_tables(methodology, oldest_age=len(strata.years)) | user_tables
    reader = _MixReader(strata, tables, methodology.species_spellings, needs_mortality)
    planted = reader.mixes("planted")
    natural = reader.mixes("natural")
    used = {part.table.name for mix in planted + natural for part in mix}
    notes = [problems.of_file(BUILT_IN, "", value=name) for name in sorted(used - set(user_tables))]
    unused = [name for name in user_tables if name not in used]
    notes += [problems.of_file(UNUSED_TABLE, "yield_tables", value=name) for name in unused]
    return Mixes(planted, natural, problems.combine(notes))


@dataclass(frozen=True)
class _MixReader:
    strata: Strata
    tables: dict[str, Yield]
    species_spellings: dict[str, str]
    needs_mortality: bool

    def mixes(self, column: str) -> list[Mix]:
        cells = self.strata.rows.labels(column, required=True)
        return [self._mix(cell, row, column) for row, cell in enumerate(cells)]

    def _mix(self, cell: str, row: int, column: str) -> Mix:
        if column == "natural" and text.key(cell) == "none":
            return []
        items = [item.strip() for item in SEPARATOR.split(cell) if item.strip()]
        matches = [match for item in items if (match := WITH_SHARE.fullmatch(item))]
        percents = [float(match["percent"] or 100 / len(matches)) for match in matches]
        if abs(sum(percents) - 100) > 0.5:
            remedy = tr('Write such as "pine 60; birch 40".')
            self.strata.rows.refuse_row(
                row, tr("has shares that don't add up to 100"), remedy, column
            )
        return [
            MixPart(self._table(match["name"], row, column), share=percent / sum(percents))
            for match, percent in zip(matches, percents, strict=True)
        ]

    def _table(self, typed: str, row: int, column: str) -> Yield:
        """The table that a cell names, by its own name or by its species, if it will serve."""
        rows = self.strata.rows
        key = text.key(typed)
        name = key if key in self.tables else self.species_spellings.get(key)
        if name is None:
            remedy = choices(key, [*self.species_spellings, *self.tables])
            rows.refuse_row(
                row, tr('names the unknown species "{species}"', species=typed), remedy, column
            )
        if name not in self.tables:
            cause = tr("names {species}, for which there is no yield table", species=name)
            rows.refuse_row(row, cause, tr('Give one under "yield_tables".'), column)
        table = self.tables[name]
        final_age = self.strata.years.stop - self.strata.planting_year[row]
        if len(table.above_t_ha) <= final_age:
            cause = tr(
                "needs the table {table} up to age {final_age}", table=name, final_age=final_age
            )
            rows.refuse_row(row, cause, tr("Extend the table."), column)
        if self.needs_mortality and table.dying_t_ha is None:
            cause = tr("names {species}, whose table lacks mortality_m3_ha_yr", species=name)
            rows.refuse_row(row, cause, tr("Add it, or leave dead wood out."), column)
        return table
