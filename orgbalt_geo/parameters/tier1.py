"""IPCC's Tier 1 factors for organic soil, looked up in the table tier1_soil."""

import pandas as pd

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.model.soil import GAS_FACTORS
from orgbalt_geo.model.units import CH4_PER_C, CO2_PER_C, N2O_PER_N


def tier1_key(
    table: pd.DataFrame, zone: str, land_class: str, water: str, nutrients: str
) -> tuple[str, ...]:
    """The Tier 1 row for a zone, land, water and nutrients. The boreal zone has fewer classes."""
    if water == "wet":
        land_class = "any"
    for water_class in (water, "drained"):
        for nutrient_class in (nutrients, "any"):
            key = (zone, land_class, water_class, nutrient_class)
            if key in table.index:
                return key
    raise InputError(
        tr(
            "open_land.csv: tier1_soil.csv has no row for {land}, {water}. Correct tier1_land or "
            "tier1_water.",
            land=land_class,
            water=water,
        )
    )


def gases(
    table: pd.DataFrame, zone: str, land_class: str, water: str, nutrients: str
) -> list[float]:
    """The GAS_FACTORS of a Tier 1 row, as masses of gas. IPCC gives most as those of C or N."""
    row = table.loc[tier1_key(table, zone, land_class, water, nutrients)]
    return [
        row["ditch_share"],
        row["ditch_ch4_kg_ha_yr"],
        row["ch4_kg_ha_yr"] + row["ch4_kg_c_ha_yr"] * CH4_PER_C,
        row["n2o_kg_n_ha_yr"] * N2O_PER_N,
        row["co2_t_c_ha_yr"] * CO2_PER_C,
        row["doc_t_c_ha_yr"] * CO2_PER_C,
    ]


def settlement_constants(table: pd.DataFrame, zone: str) -> dict[str, float]:
    """The constants for settlements. Tier 1 has no row for them, so they take cropland's."""
    values = gases(table, zone, "cropland", "drained", "any")
    return {f"settlement_{name}": value for name, value in zip(GAS_FACTORS, values, strict=True)}
