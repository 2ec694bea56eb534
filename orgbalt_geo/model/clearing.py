"""What land holds and emits before it is cleared or drained: the study, annex 1."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import (
    DRAINED,
    FODDER,
    FOREST,
    MANAGEMENTS,
    OTHER_SPECIES,
    RESTORED_POOR,
    RESTORED_RICH,
    SETTLEMENT,
    WET,
)
from orgbalt_geo.model import forest, peat, soil
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, GASES, PLANT_INPUT, SOIL_CO2, SOIL_DOC
from orgbalt_geo.model.land import Land, open_land_t_co2e_ha
from orgbalt_geo.model.soil import SoilCounting
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.vegetation import Vegetation

SOIL_CARBON = [PLANT_INPUT, SOIL_CO2, SOIL_DOC]  # together, what peat loses


def stocks_t_c_ha(land: Land, factors: Factors) -> Array:
    """The carbon in plants, dead wood and litter: COMPONENTS x piece."""
    constants = factors.constants
    open_vegetation = factors.soil.open_vegetation_t_c_ha[land.management]
    typical_dead_wood = (
        factors.start_stocks_t_c_ha[0, land.water, land.species]
        * constants["cleared_dead_wood_scale"]
        * (land.land_use == FOREST)
    )
    measured = land.dead_wood_carbon_t_ha

    stocks = np.zeros((len(COMPONENTS), len(land.soil)))
    stocks[forest.LIVING] = land.above_t_c_ha + land.below_t_c_ha
    stocks[forest.GROUND] = np.where(
        land.wooded, constants["forest_ground_vegetation_t_c_ha"], open_vegetation
    )
    stocks[forest.DEAD_WOOD] = np.where(np.isnan(measured), typical_dead_wood, measured)
    stocks[forest.LITTER] = land.wooded * constants["forest_litter_t_c_ha"]
    stocks[:, land.land_use == SETTLEMENT] = 0
    return stocks


def soil_species(land: Land) -> Ints:
    """Clear-cuts take the soil factors of other species: 2022 table 4."""
    return np.where(land.land_use == FOREST, land.species, OTHER_SPECIES)


def soil_before_t_co2e_ha(land: Land, factors: Factors, counting: SoilCounting) -> Array:
    """The soil's yearly balance today: COMPONENTS x piece."""
    t_co2e = open_land_t_co2e_ha(land, factors, counting)
    woods = land.take(land.wooded)
    species = soil_species(woods)
    t_co2e[GASES, land.wooded], has_input = soil.forest_soil(
        factors, species, woods.sites, counting
    )
    plant_input = Vegetation(factors, species).input_t_c_ha(
        woods.age, woods.basal_area_m2_ha, woods.stem_t_c_ha
    )
    t_co2e[PLANT_INPUT, land.wooded] = -CO2_PER_C * plant_input * has_input
    return t_co2e


def drained(land: Land) -> Land:
    """No factors exist for a drained mire, so it takes those of cut-over peat or of grassland."""
    mires = [land.management == RESTORED_POOR, land.management == RESTORED_RICH]
    management = np.select(mires, [MANAGEMENTS.index("peat_extraction"), FODDER], land.management)
    return land._replace(
        water=np.where(land.water == WET, DRAINED, land.water), management=management
    )


class Drainage(NamedTuple):
    """By piece, per hectare."""

    by_factors_t_co2e_yr: Array  # the change in the soil's balance, which may be negative
    lasts: Array  # year x piece: the part of the year in which there is still peat

    @property
    def annual_t_co2e(self) -> Array:
        """year x piece. Drainage is never a benefit."""
        return np.maximum(self.by_factors_t_co2e_yr, 0) * self.lasts


def drainage(
    land: Land, stock_t_co2_ha: Array, factors: Factors, counting: SoilCounting, years: int
) -> Drainage:
    """If the soil is drained and its cover stays."""
    after = soil_before_t_co2e_ha(drained(land), factors, counting)
    before = soil_before_t_co2e_ha(land, factors, counting)
    lasts = peat.lasting(stock_t_co2_ha, after[SOIL_CARBON].sum(axis=0), years)
    return Drainage((after - before).sum(axis=0), lasts)
