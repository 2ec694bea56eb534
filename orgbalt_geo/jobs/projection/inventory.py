"""The yearly results in the categories of national greenhouse gas reporting."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import FOREST, LAND_USES
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.landscape.groups import ALL, without_name_clashes
from orgbalt_geo.model.factors import Gwp
from orgbalt_geo.model.forest import COMPONENTS

MAX_ROWS = 2_000_000
NOT_BY_GROUP = Kind(
    WARNING,
    "There are too many groups for inventory.csv, so it holds only their total",
    "Group by something coarser to get it by group.",
)
LAND_CATEGORIES = {
    "forest": "forest_land",
    "cropland": "cropland",
    "grassland": "grassland",
    "wetland": "wetlands",
    "settlement": "settlements",
}


class Pool(NamedTuple):
    name: str
    gas: str
    components: tuple[str, ...]
    category: str | None = None  # if it is not reported under its land


POOLS = (
    Pool("living_biomass", "CO2", ("living_trees", "ground_vegetation")),
    Pool("dead_wood", "CO2", ("dead_wood",)),
    Pool("litter", "CO2", ("litter",)),
    Pool("mineral_soil", "CO2", ("mineral_soil",)),
    Pool("organic_soil", "CO2", ("soil_co2", "plant_input")),
    Pool("soil_doc", "CO2", ("soil_doc",)),
    Pool("wood_products", "CO2", ("wood_products",), "wood_products"),
    Pool("soil_ch4", "CH4", ("soil_ch4",), "drainage_gases"),
    Pool("ditch_ch4", "CH4", ("ditch_ch4",), "drainage_gases"),
    Pool("soil_n2o", "N2O", ("soil_n2o",), "drainage_gases"),
)


def of_groups(
    keys: pd.DataFrame, period: range, annual_t_co2e: Array, open_t_co2e: Array, gwp: Gwp
) -> tuple[pd.DataFrame, Findings]:
    """The table, and a warning if it is too long to be given by group."""
    all_open = open_t_co2e.sum(axis=1, keepdims=True)
    only_open = np.isclose(annual_t_co2e, all_open, rtol=1e-11, atol=0)
    forest_t_co2e = np.where(only_open, 0, annual_t_co2e - all_open)
    series = np.count_nonzero(forest_t_co2e.any(axis=1)) + np.count_nonzero(open_t_co2e)
    if series * len(period) <= MAX_ROWS:
        return _table(keys, period, forest_t_co2e, open_t_co2e, gwp), Findings()
    forest_t_co2e, open_t_co2e = forest_t_co2e.sum(axis=0)[None], open_t_co2e.sum(axis=0)[None]
    whole = _table(pd.DataFrame({"group": [ALL]}), period, forest_t_co2e, open_t_co2e, gwp)
    return whole, problems.of_file(NOT_BY_GROUP, "")


def _table(
    keys: pd.DataFrame, period: range, forest_t_co2e: Array, open_t_co2e: Array, gwp: Gwp
) -> pd.DataFrame:
    """The rows of inventory.csv, in t CO2e and t of gas.

    Forest is group x year x COMPONENTS, and open land group x LAND_USES x COMPONENTS. A pool that
    is zero in every year of a group has no rows there.
    """
    parts = []
    for land_use, land_category in LAND_CATEGORIES.items():
        code = LAND_USES.index(land_use)
        of_land = forest_t_co2e if code == FOREST else open_t_co2e[:, code, None]
        for pool in POOLS:
            t_co2e = of_land[..., [COMPONENTS.index(name) for name in pool.components]].sum(axis=2)
            groups = np.flatnonzero(t_co2e.any(axis=1))
            yearly = np.broadcast_to(t_co2e[groups], (len(groups), len(period))).ravel() + 0.0
            columns = {
                "key": groups.repeat(len(period)),
                "year": np.tile(period, len(groups)),
                "category": pool.category or land_category,
                "land_use": land_use,
                "pool": pool.name,
                "gas": pool.gas,
                "gas_t": yearly / {"CO2": 1, "CH4": gwp.ch4, "N2O": gwp.n2o}[pool.gas],
                "t_co2e": yearly,
            }
            parts.append(pd.DataFrame(columns))
    rows = pd.concat(parts).sort_values(["key", "year"], kind="stable", ignore_index=True)
    named = keys.take(rows.pop("key").to_numpy()).reset_index(drop=True)
    return pd.concat([without_name_clashes(named, list(rows)), rows], axis=1)
