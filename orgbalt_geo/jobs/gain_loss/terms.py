"""The terms of the equations for each stratum: as given, or else IPCC's default, or else zero."""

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


class Columns:
    """The strata's columns of numbers, whose blanks are filled where the result depends on them."""

    def __init__(self, rows: StrictTable, area_ha: Array) -> None:
        self.rows, self.area_ha = rows, area_ha
        self.given = {name: rows.numbers(name, maximum=most) for name, most in MAX_VALUES.items()}
        self.used: dict[str, Array] = {}  # NaN where a blank has no bearing on the result
        self.notes = Findings()  # one for each column in which a blank was filled

    def fill(
        self, name: str, default: Array | float, *, needed: Flags | bool = True, by: str = ""
    ) -> None:
        """Use a column with its `needed` blanks filled. `by` names what chooses IPCC's default."""
        missing = np.isnan(self.given[name]) & needed
        self.used[name] = np.where(missing, default, self.given[name])
        cause, remedy = tr("{column} is missing", column=name), tr("Give it.")
        if by:
            remedy = tr("Give it, or give {columns} for the default.", columns=by)
        self.rows.refuse(missing & np.isnan(self.used[name]), cause, remedy)
        if missing.any():
            note, area_ha = DEFAULTED if by else TAKEN_AS_ZERO, self.area_ha[missing].sum()
            self.notes += problems.of_file(note, self.rows.name, name, area_ha=area_ha)

    def terms(self) -> gain_loss.Terms:
        used = (np.nan_to_num(self.used[name]) for name in gain_loss.Terms._fields)
        return gain_loss.Terms(*used)


def read(rows: StrictTable, area_ha: Array, parameters: ParameterSet) -> Columns:
    """The columns with every term of the equations filled in."""
    columns, defaults = Columns(rows, area_ha), Defaults(rows, parameters)
    given = columns.given
    age = np.nan_to_num(given["age"], nan=MAX_VALUES["age"])  # with no age, the oldest class
    biomass_t_ha = np.where(
        np.isnan(given["biomass_t_ha"]), defaults.by_age("biomass_t_ha", age), given["biomass_t_ha"]
    )
    _fill_growth(columns, defaults, age)
    columns.fill("root_shoot", defaults.root_shoot(biomass_t_ha), by=tr("zone and forest_type"))
    columns.fill("carbon_fraction", defaults.of_wood("carbon_fraction"), by="forest_type")

    too_large = given["disturbed_ha"] > area_ha * AREA_ALLOWANCE
    rows.refuse(too_large, tr("is more than the stratum's area"), column="disturbed_ha")
    for name in ("removals_m3", "fuelwood_m3", "disturbed_ha"):
        columns.fill(name, 0)
    columns.fill("fuelwood_parts_m3", 0, needed="fuelwood_parts_m3" in rows.columns)
    _fill_loss_factors(columns, defaults, biomass_t_ha)
    return columns


def _fill_growth(columns: Columns, defaults: Defaults, age: Array) -> None:
    """Growth is as given, or else from the increment in volume, or else the zone's."""
    given = columns.given
    increment = given["increment_m3_ha_yr"]
    by_volume = np.isnan(given["growth_t_ha_yr"]) & ~np.isnan(increment)
    usual_bcef = defaults.bcef("bcef_increment", given["growing_stock_m3_ha"])
    columns.fill("bcef_increment", usual_bcef, needed=by_volume, by=tr(FOR_BCEF))
    from_volume = gain_loss.growth_t_ha_yr(increment, columns.used["bcef_increment"])
    given["growth_t_ha_yr"] = np.where(by_volume, from_volume, given["growth_t_ha_yr"])
    columns.fill("growth_t_ha_yr", defaults.by_age("growth_t_ha_yr", age), by="zone")


def _fill_loss_factors(columns: Columns, defaults: Defaults, biomass_t_ha: Array) -> None:
    """The factors of a loss are needed only where there is such a loss."""
    given, fill = columns.given, columns.fill
    removed = given["removals_m3"] > 0
    felled = removed | (given["fuelwood_m3"] > 0)
    gathered = given["fuelwood_parts_m3"] > 0
    disturbed = given["disturbed_ha"] > 0
    usual_bcef = defaults.bcef("bcef_removals", given["growing_stock_m3_ha"])
    usual_density = defaults.of_wood("wood_density_t_m3")
    fill("bcef_removals", usual_bcef, needed=felled, by=tr(FOR_BCEF))
    fill("bark_fraction", 0, needed=removed)
    fill("wood_density_t_m3", usual_density, needed=gathered, by=tr("a forest_type that has one"))
    fill("disturbed_biomass_t_ha", biomass_t_ha, needed=disturbed, by=tr("zone or biomass_t_ha"))
    fill("disturbed_fraction", np.nan, needed=disturbed)  # has no default
