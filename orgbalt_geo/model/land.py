"""Pieces of land as the model sees them, and what they emit if nothing changes."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints, ratio
from orgbalt_geo.common.classes import (
    ALL_FELLING,
    BIRCH,
    CLEARCUT,
    FOREST,
    ORGANIC,
    SETTLEMENT,
    UNKNOWN,
)
from orgbalt_geo.model import cohort, forest, growth_tables, soil, stand_growth
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, GASES, PLANT_INPUT, Accounting, ForestYear
from orgbalt_geo.model.series import TreeYear
from orgbalt_geo.model.soil import Sites, SoilCounting

UserCurves = Mapping[tuple[int, int], Curve]  # the user's growth tables, by species and water


class Land(NamedTuple):
    """Arrays with one value per piece. Species is UNKNOWN where there are no trees."""

    land_use: Ints
    management: Ints
    soil: Ints
    water: Ints
    nutrients: Ints
    harvest: Ints
    species: Ints
    site_index: Ints
    age: Ints
    height_m: Array
    diameter_cm: Array
    basal_area_m2_ha: Array
    volume_m3_ha: Array
    above_t_c_ha: Array
    stem_t_c_ha: Array
    below_t_c_ha: Array
    dead_wood_carbon_t_ha: Array  # NaN unless measured
    felling_lot: Array  # see felling_pace.py

    def take(self, where: Ints | Flags) -> "Land":
        return Land._make(values[where] for values in self)

    @property
    def sites(self) -> Sites:
        return Sites(self.soil, self.water, self.nutrients)

    @property
    def wooded(self) -> Flags:
        wooded: Flags = (self.land_use == FOREST) | (self.land_use == CLEARCUT)
        return wooded

    @property
    def growing_species(self) -> Ints:
        """The species that grows on each piece. A clear-cut of unknown species gets birch."""
        return np.where(self.species == UNKNOWN, BIRCH, self.species)


def open_land_t_co2e_ha(land: Land, factors: Factors, counting: SoilCounting) -> Array:
    """The yearly balance outside forest, t CO2e/ha: COMPONENTS x piece, zero for forest."""
    t_co2e = np.zeros((len(COMPONENTS), len(land.soil)))
    managed = land.management != UNKNOWN
    fields = land.take(managed)
    t_co2e[GASES, managed], t_co2e[PLANT_INPUT, managed] = soil.open_soil(
        factors, fields.management, fields.sites, counting
    )
    built = (land.land_use == SETTLEMENT) & (land.soil == ORGANIC)
    t_co2e[GASES, built] = soil.settlement_soil(factors)[:, None]
    return t_co2e


def net_with_other_soil_t_co2e_ha(
    land: Land, t_co2e_ha: Array, other: Factors, counting: SoilCounting, years: int
) -> Array:
    """Each piece's net over the years, t CO2e/ha, if the `other` factors held for the soil.

    `t_co2e_ha` is COMPONENTS x piece. Soil factors don't bear on the trees, so none grow again.
    """
    other_soil = open_land_t_co2e_ha(land, other, counting) * years
    wooded = land.wooded
    gases, has_input = soil.forest_soil(other, land.growing_species, land.sites, counting)
    other_soil[GASES, wooded] = gases[:, wooded] * years
    other_soil[PLANT_INPUT, wooded] = (t_co2e_ha[PLANT_INPUT] * has_input)[wooded]

    changed = t_co2e_ha.copy()
    changed[GASES] = other_soil[GASES]
    changed[PLANT_INPUT] = other_soil[PLANT_INPUT]
    net: Array = changed[: forest.SUBSTITUTION].sum(axis=0)
    return net


def user_curve_index(land: Land, user_curves: UserCurves) -> Ints:
    """Which of the user's tables each piece follows. Tables fell, so protected stands can't."""
    which = np.full(len(land.soil), UNKNOWN)
    for index, (species, water) in enumerate(user_curves):
        which[(land.growing_species == species) & (land.water == water)] = index
    return np.where(land.wooded & (land.harvest == ALL_FELLING), which, UNKNOWN)


def _stands(land: Land) -> cohort.Stands:
    return cohort.Stands(
        species=land.growing_species,
        site_index=land.site_index,
        harvest=land.harvest,
        age=land.age,
        height_m=land.height_m,
        diameter_cm=land.diameter_cm,
        basal_area_m2_ha=land.basal_area_m2_ha,
        volume_m3_ha=land.volume_m3_ha,
        carbon_t_c=np.array([land.above_t_c_ha, land.stem_t_c_ha, land.below_t_c_ha]),
    )


def built_in_series(land: Land, factors: Factors, years: int) -> Iterator[TreeYear]:
    """The growth series of wooded pieces by the built-in equations, from year 0."""
    return stand_growth.grow(_stands(land), factors, years, land.felling_lot)


def grown_unfelled(land: Land, years: Ints, factors: Factors) -> Land:
    """Wooded pieces, each after its own number of years. Clear-cuts have become young forest."""
    later = stand_growth.unfelled(_stands(land), years, factors)
    above, stem, below = later.carbon_t_c
    return land._replace(
        land_use=np.full(len(years), FOREST),
        species=later.species,
        age=later.age,
        height_m=later.height_m,
        diameter_cm=later.diameter_cm,
        basal_area_m2_ha=later.basal_area_m2_ha,
        volume_m3_ha=later.volume_m3_ha,
        above_t_c_ha=above,
        stem_t_c_ha=stem,
        below_t_c_ha=below,
    )


def user_table_series(
    land: Land, factors: Factors, years: int, user_curves: UserCurves
) -> Iterator[TreeYear]:
    """The growth series of pieces that follow the user's tables, from year 0.

    Stands enter a table at their age, scaled to their stock; young ones take the table's.
    """
    curves = list(user_curves.values())
    which = user_curve_index(land, user_curves)
    last_age = np.array([curve.last_standing_age for curve in curves])[which]
    age = np.where(land.volume_m3_ha > 0, np.minimum(land.age, last_age), 0)
    table = next(growth_tables.follow(curves, which, age, years=0))
    scaled = age >= factors.constants["equations_from_age_years"]
    living_t_c = land.above_t_c_ha + land.below_t_c_ha
    volume_scale = np.where(scaled, ratio(land.volume_m3_ha, table.volume_m3_ha), 1.0)
    carbon_scale = np.where(scaled, ratio(living_t_c, table.living_t_c), 1.0)
    return growth_tables.follow(curves, which, age, years, volume_scale, carbon_scale)


def start_pools(land: Land, factors: Factors) -> forest.Pools:
    """Dead wood and products in year 0, t C/ha. Measured dead wood replaces the default."""
    pools = forest.standing_pools(factors, land.growing_species, land.water, land.basal_area_m2_ha)
    measured = land.dead_wood_carbon_t_ha
    return pools._replace(dead_wood=np.where(np.isnan(measured), pools.dead_wood, measured))


def standing_years(
    land: Land, series: Iterator[TreeYear], factors: Factors, accounting: Accounting
) -> Iterator[ForestYear]:
    """Each pool's emission from year 1 on, t CO2e/ha, for pieces that are all wooded."""
    pools = start_pools(land, factors)
    return forest.forest_years(series, land.growing_species, land.sites, pools, factors, accounting)
