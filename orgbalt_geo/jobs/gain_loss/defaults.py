"""IPCC's default values for each stratum, by its zone and forest type. NaN where there is none."""

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.inputs.strict_tables import StrictTable, Words, spellings
from orgbalt_geo.parameters.sets import ParameterSet

ZONE_SYNONYMS = {"temperate": "temperate_continental", "boreal": "boreal_coniferous"}
TYPE_SYNONYMS = {"fir": "spruce", "hardwoods": "broadleaves", "birch": "broadleaves"}


class Defaults:
    def __init__(self, rows: StrictTable, parameters: ParameterSet) -> None:
        self._tables = parameters.tables
        zones = self._tables["ipcc_zones"].index.unique("zone")
        types = self._tables["ipcc_roots"].index.unique("forest_type")
        self._zone = rows.choice("zone", spellings(*zones, **ZONE_SYNONYMS))
        self._forest_type = rows.choice("forest_type", spellings(*types, **TYPE_SYNONYMS))
        self._climate = np.array([zone.partition("_")[0] for zone in self._zone], object)

    def by_age(self, column: str, age: Array) -> Array:
        """Growth or biomass."""
        return self._look_up("ipcc_zones", column, [self._zone], age)

    def bcef(self, column: str, growing_stock_m3_ha: Array) -> Array:
        keys = [self._climate, self._forest_type]
        return self._look_up("ipcc_bcef", column, keys, growing_stock_m3_ha)

    def root_shoot(self, biomass_t_ha: Array) -> Array:
        keys = [self._climate, self._forest_type]
        return self._look_up("ipcc_roots", "root_shoot", keys, biomass_t_ha)

    def of_wood(self, column: str) -> Array:
        """The carbon fraction or the density."""
        forest_type = np.where(self._forest_type == "", "any", self._forest_type)
        return self._tables["ipcc_wood"].loc[forest_type, column].to_numpy()

    def _look_up(self, table: str, column: str, keys: list[Words], size: Array) -> Array:
        """From the first row for these keys whose upper limit, its last key, holds `size`."""
        found = np.full(len(size), np.nan)
        last_to_first = self._tables[table][column].iloc[::-1]
        for (*row_keys, up_to), default in last_to_first.items():
            fits = size <= float(up_to)
            for of_strata, of_row in zip(keys, row_keys, strict=True):
                fits &= of_strata == of_row
            found[fits] = default
        return found
