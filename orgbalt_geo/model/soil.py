"""Greenhouse gases from organic soil."""

from typing import Literal, NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import DRAINED, ORGANIC, POOR, RESTORED_POOR, RESTORED_RICH, WET
from orgbalt_geo.model.factors import Factors, Gwp
from orgbalt_geo.model.units import CO2_PER_C

# The 2022 report's three ways to count the gases of organic soil.
SoilCounting = Literal["drained", "all", "drained_minus_wet"]
GAS_FACTORS = (
    "ditch_share",
    "ditch_ch4_kg_ha_yr",
    "ch4_kg_ha_yr",
    "n2o_kg_ha_yr",
    "co2_t_ha_yr",
    "doc_t_co2_ha_yr",
)
GASES = ("soil_co2", "soil_doc", "soil_ch4", "ditch_ch4", "soil_n2o")


class Sites(NamedTuple):
    soil: Ints
    water: Ints
    nutrients: Ints


def gases_t_co2e_ha(factors: Array, gwp: Gwp) -> Array:
    """The yearly emission of each of GASES, t CO2e/ha: [174]-[182] and 2022 eq. 10-15."""
    ditch_share, ditch_ch4_kg, ch4_kg, n2o_kg, co2_t, doc_t = factors
    return np.array(
        [
            co2_t,
            doc_t,
            ch4_kg * (1 - ditch_share) * gwp.ch4 / 1000,
            ditch_ch4_kg * ditch_share * gwp.ch4 / 1000,
            n2o_kg * gwp.n2o / 1000,
        ]
    )


def _counted(organic: Flags, drained: Flags, counting: SoilCounting) -> Flags:
    """Where the soil's gases count."""
    return organic if counting == "all" else organic & drained


def forest_soil(
    factors: Factors, species: Ints, sites: Sites, counting: SoilCounting
) -> tuple[Array, Flags]:
    """Yearly GASES under forest, t CO2e/ha, and where plant input is set against them."""
    table = gases_t_co2e_ha(factors.soil.forest, factors.gwp)
    counted = _counted(sites.soil == ORGANIC, sites.water == DRAINED, counting)
    gases = table[:, sites.water, sites.nutrients, species]
    if counting == "drained_minus_wet":
        # The same trees would stand on the wet soil, so their input cancels.
        gases = gases - table[:, WET, sites.nutrients, species]
        return gases * counted, np.zeros(len(species), bool)
    return gases * counted, counted & factors.soil.forest_takes_input


def wet_class(nutrients: Ints) -> Ints:
    """The management whose factors stand for undrained open peat with these nutrients."""
    return np.where(nutrients == POOR, RESTORED_POOR, RESTORED_RICH)


def open_soil_class(factors: Factors, management: Ints, sites: Sites) -> Ints:
    """The management whose soil factors apply. Undrained farmland has none, so takes wetland's."""
    undrained = (sites.water == WET) & (factors.soil.open_water[management] == DRAINED)
    return np.where(undrained, wet_class(sites.nutrients), management)


def open_soil(
    factors: Factors, management: Ints, sites: Sites, counting: SoilCounting
) -> tuple[Array, Array]:
    """Yearly GASES and plant input (negative) outside forest, t CO2e/ha: [102]-[107]."""
    soil = factors.soil
    table = gases_t_co2e_ha(soil.open_land, factors.gwp)
    row = open_soil_class(factors, management, sites)
    gases, plant_input = table[:, sites.nutrients, row], soil.open_input_t_c_ha_yr[row]
    if counting == "drained_minus_wet":
        wet = wet_class(sites.nutrients)
        gases = gases - table[:, sites.nutrients, wet]
        plant_input = plant_input - soil.open_input_t_c_ha_yr[wet]
    counted = _counted(sites.soil == ORGANIC, soil.open_water[row] == DRAINED, counting)
    return gases * counted, -CO2_PER_C * plant_input * counted


def settlement_soil(factors: Factors) -> Array:
    """Yearly GASES from organic soil under a settlement, t CO2e/ha: the study, table 10."""
    row = [factors.constants.get(f"settlement_{name}", 0.0) for name in GAS_FACTORS]
    return gases_t_co2e_ha(np.array(row), factors.gwp)
