"""The terms of the equations for each stratum: as given, or else IPCC's default, or else zero."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.inputs.strict_tables import AREA_ALLOWANCE, StrictTable, Words, spellings
from orgbalt_geo.model import gain_loss
from orgbalt_geo.parameters.sets import ParameterSet

ZONE_SYNONYMS = {"temperate": "temperate_continental", "boreal": "boreal_coniferous"}
TYPE_SYNONYMS = {"fir": "spruce", "hardwoods": "broadleaves", "birch": "broadleaves"}

MAX_VALUES = {
    "growth_t_ha_yr": 50,
    "increment_m3_ha_yr": 60,
    "bcef_increment": 10,
    "root_shoot": 2,
    "carbon_fraction": 1,
    "removals_m3": 1e10,
    "bcef_removals": 10,
    "bark_fraction": 1,
    "fuelwood_m3": 1e10,
    "fuelwood_parts_m3": 1e10,
    "wood_density_t_m3": 1.5,
    "disturbed_ha": 1e9,
    "disturbed_biomass_t_ha": 1500,
    "disturbed_fraction": 1,
    "biomass_t_ha": 1500,
    "growing_stock_m3_ha": 2000,
    "age": 1000,
}
COLUMNS = ("stratum", "area_ha", "zone", "forest_type", *MAX_VALUES)
FOR_BCEF = gettext_noop("zone, forest_type and growing_stock_m3_ha")

DEFAULTED = Kind(NOTE, "A missing value is taken from IPCC's defaults")
TAKEN_AS_ZERO = Kind(NOTE, "A missing value is taken as zero")


class Defaults:
    def __init__(self, rows: StrictTable, parameters: ParameterSet) -> None:
        self._tables = parameters.tables
        zones = self._tables["ipcc_zones"].index.unique("zone")
        types = self._tables["ipcc_roots"].index.unique("forest_type")
        self._zone = rows.choice("zone", spellings(*zones, **ZONE_SYNONYMS))
        self._forest_type = rows.choice("forest_type", spellings(*types, **TYPE_SYNONYMS))
        self._climate = np.array([zone.partition("_")[0] for zone in self._zone], object)

    def by_age(self, column: str, age: Array) -> Array:
        """Growth, t/ha/yr, or biomass, t/ha: dry mass above ground."""
        return self._look_up("ipcc_zones", column, [self._zone], age)

    def bcef(self, column: str, growing_stock_m3_ha: Array) -> Array:
        keys = [self._climate, self._forest_type]
        return self._look_up("ipcc_bcef", column, keys, growing_stock_m3_ha)

    def root_shoot(self, biomass_t_ha: Array) -> Array:
        keys = [self._climate, self._forest_type]
        return self._look_up("ipcc_roots", "root_shoot", keys, biomass_t_ha)

    def of_wood(self, column: str) -> Array:
        """The carbon fraction, or the density in t/m3."""
        forest_type = np.where(self._forest_type == "", "any", self._forest_type)
        return self._tables["ipcc_wood"].loc[forest_type, column].to_numpy()

    def _look_up(self, table: str, column: str, keys: list[Words], size: Array) -> Array:
        """From the first row for these keys whose upper limit, its last key, holds `size`."""
        values = np.full(len(size), np.nan)
        last_to_first = self._tables[table][column].iloc[::-1]
        for (*row_keys, up_to), default in last_to_first.items():
            fits = size <= float(up_to)
            for of_strata, of_row in zip(keys, row_keys, strict=True):
                fits &= of_strata == of_row
            values[fits] = default
        return values


class FilledColumn(NamedTuple):
    """A column whose blanks are filled where the result depends on them."""

    name: str
    values: Array  # NaN where a blank has no bearing on the result
    missing: Flags  # the blanks that were filled
    note: Kind

    def or_zero(self) -> Array:
        return np.nan_to_num(self.values)


class TermsRead(NamedTuple):
    terms: gain_loss.Terms
    used: dict[str, Array]  # for factors.csv
    findings: Findings


def read(rows: StrictTable, area_ha: Array, parameters: ParameterSet) -> TermsRead:
    """The terms of each stratum, with a note for each column in which a blank was filled."""
    given = {name: rows.numbers(name, maximum=most) for name, most in MAX_VALUES.items()}
    defaults = Defaults(rows, parameters)
    age = np.nan_to_num(given["age"], nan=MAX_VALUES["age"])  # with no age, the oldest class
    biomass_t_ha = np.where(
        np.isnan(given["biomass_t_ha"]), defaults.by_age("biomass_t_ha", age), given["biomass_t_ha"]
    )
    columns = [
        *_of_gain(rows, given, defaults, age),
        *_of_trees(rows, given, defaults, biomass_t_ha),
        *_amounts_lost(rows, given, area_ha),
        *_of_losses(rows, given, defaults, biomass_t_ha),
    ]
    by_name = {column.name: column for column in columns}
    return TermsRead(
        terms=gain_loss.Terms(*(by_name[name].or_zero() for name in gain_loss.Terms._fields)),
        used={column.name: column.values for column in columns},
        findings=_notes(rows.name, columns, area_ha),
    )


def _of_gain(
    rows: StrictTable, given: dict[str, Array], defaults: Defaults, age: Array
) -> list[FilledColumn]:
    """Growth is as given, or else from the increment in volume, or else the zone's."""
    increment = given["increment_m3_ha_yr"]
    by_volume = np.isnan(given["growth_t_ha_yr"]) & ~np.isnan(increment)
    usual_bcef = defaults.bcef("bcef_increment", given["growing_stock_m3_ha"])
    bcef = _fill(rows, given, "bcef_increment", usual_bcef, needed=by_volume, by=tr(FOR_BCEF))
    from_volume = gain_loss.growth_t_ha_yr(increment, bcef.or_zero())
    known = {"growth_t_ha_yr": np.where(by_volume, from_volume, given["growth_t_ha_yr"])}
    usual_growth = defaults.by_age("growth_t_ha_yr", age)
    return [bcef, _fill(rows, known, "growth_t_ha_yr", usual_growth, by="zone")]


def _of_trees(
    rows: StrictTable, given: dict[str, Array], defaults: Defaults, biomass_t_ha: Array
) -> list[FilledColumn]:
    usual_roots = defaults.root_shoot(biomass_t_ha)
    usual_carbon = defaults.of_wood("carbon_fraction")
    return [
        _fill(rows, given, "root_shoot", usual_roots, by=tr("zone and forest_type")),
        _fill(rows, given, "carbon_fraction", usual_carbon, by="forest_type"),
    ]


def _amounts_lost(rows: StrictTable, given: dict[str, Array], area_ha: Array) -> list[FilledColumn]:
    too_large = given["disturbed_ha"] > area_ha * AREA_ALLOWANCE
    rows.refuse(too_large, tr("is more than the stratum's area"), column="disturbed_ha")
    return [
        _fill(rows, given, "removals_m3", 0),
        _fill(rows, given, "fuelwood_m3", 0),
        _fill(rows, given, "disturbed_ha", 0),
        _fill(rows, given, "fuelwood_parts_m3", 0, needed="fuelwood_parts_m3" in rows.columns),
    ]


def _of_losses(
    rows: StrictTable, given: dict[str, Array], defaults: Defaults, biomass_t_ha: Array
) -> list[FilledColumn]:
    """The factors of a loss are needed only where there is such a loss."""
    removed = given["removals_m3"] > 0
    felled = removed | (given["fuelwood_m3"] > 0)
    gathered = given["fuelwood_parts_m3"] > 0
    disturbed = given["disturbed_ha"] > 0
    usual_bcef = defaults.bcef("bcef_removals", given["growing_stock_m3_ha"])
    usual_density = defaults.of_wood("wood_density_t_m3")
    return [
        _fill(rows, given, "bcef_removals", usual_bcef, needed=felled, by=tr(FOR_BCEF)),
        _fill(rows, given, "bark_fraction", 0, needed=removed),
        _fill(
            rows,
            given,
            "wood_density_t_m3",
            usual_density,
            needed=gathered,
            by=tr("a forest_type that has one"),
        ),
        _fill(
            rows,
            given,
            "disturbed_biomass_t_ha",
            biomass_t_ha,
            needed=disturbed,
            by=tr("zone or biomass_t_ha"),
        ),
        _fill(rows, given, "disturbed_fraction", np.nan, needed=disturbed),  # has no default
    ]


def _fill(
    rows: StrictTable,
    given: dict[str, Array],
    name: str,
    default: Array | float,
    *,
    needed: Flags | bool = True,
    by: str = "",
) -> FilledColumn:
    """A column with its `needed` blanks filled. `by` names what chooses IPCC's default, if any."""
    missing = np.isnan(given[name]) & needed
    values = np.where(missing, default, given[name])
    remedy = tr("Give it, or give {columns} for the default.", columns=by) if by else tr("Give it.")
    rows.refuse(missing & np.isnan(values), tr("{column} is missing", column=name), remedy)
    return FilledColumn(name, values, missing, note=DEFAULTED if by else TAKEN_AS_ZERO)


def _notes(file: str, columns: list[FilledColumn], area_ha: Array) -> Findings:
    return problems.combine(
        problems.of_file(column.note, file, column.name, area_ha=area_ha[column.missing].sum())
        for column in columns
        if column.missing.any()
    )
