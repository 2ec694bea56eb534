"""One hectare under two regimes, and the difference between them: [279]-[288]."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import DRAINED, LEGUMES, MINERAL, ORGANIC, WET
from orgbalt_geo.model import forest, growth_tables, soil
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, GASES, GROUND, Accounting
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.vegetation import Vegetation

Regime = Curve | int  # a growth curve, or one of the open land classes in MANAGEMENTS
ENDLESS_ROTATION_YEARS = 300  # stands in for the rotation of a curve that has none


class Comparison(NamedTuple):
    """Each array is year x COMPONENTS x starting age, in t CO2e/ha."""

    baseline: Array
    measure: Array

    @property
    def reduction(self) -> Array:
        return self.baseline - self.measure


class _Hectare(NamedTuple):
    t_co2e: Array  # year x COMPONENTS x starting age
    start_vegetation_t_c: Array  # by starting age


def entry_age(baseline: Regime, measure: Regime, stand_age: Ints) -> Ints:
    """The age at which a stand enters both regimes: at most the shorter rotation's last year."""
    curves = [regime for regime in (baseline, measure) if isinstance(regime, Curve)]
    rotations = [curve.rotation_years or ENDLESS_ROTATION_YEARS for curve in curves]
    return np.minimum(stand_age, min(rotations, default=1) - 1)


def water_of(regime: Regime, factors: Factors) -> int:
    return regime.water if isinstance(regime, Curve) else int(factors.soil.open_water[regime])


def rewets(baseline: Regime, measure: Regime, soil_class: int, factors: Factors) -> bool:
    """Whether the measure turns drained organic soil wet."""
    waters = water_of(baseline, factors), water_of(measure, factors)
    return soil_class == ORGANIC and waters == (DRAINED, WET)


def compare(
    baseline: Regime,
    measure: Regime,
    soil_class: int,
    nutrients: int,
    start_age: Ints,
    factors: Factors,
    accounting: Accounting,
    years: int,
) -> Comparison:
    """The yearly emissions of a hectare under each regime, t CO2e/ha.

    Both regimes start on the same ground, so the dead wood and products it has cancel out.
    """

    def hectare(regime: Regime, afforested: bool) -> _Hectare:
        water = water_of(regime, factors)
        count = len(start_age)
        sites = soil.Sites(
            np.full(count, soil_class), np.full(count, water), np.full(count, nutrients)
        )
        if isinstance(regime, Curve):
            return _forest(
                regime, sites, start_age, factors, accounting, years=years, afforested=afforested
            )
        return _open_land(regime, sites, factors, accounting, years=years)

    old = hectare(baseline, afforested=False)
    new = hectare(measure, afforested=not isinstance(baseline, Curve))

    # Annual crops hold no lasting stock, so a change between two of them moves none.
    both_crops = _is_annual_crop(baseline, factors) and _is_annual_crop(measure, factors)
    if factors.vegetation.method != "none" and not both_crops:
        lost_t_c = old.start_vegetation_t_c - new.start_vegetation_t_c
        new.t_co2e[0, GROUND] += CO2_PER_C * lost_t_c  # [284]
    if both_crops and soil_class == MINERAL:
        legume_years = int(factors.constants["legumes_mineral_soil_years"])
        change = _soil_gain_t_co2(baseline, factors) - _soil_gain_t_co2(measure, factors)
        new.t_co2e[:legume_years, forest.MINERAL_SOIL] = change
    return Comparison(old.t_co2e, new.t_co2e)


def planted(
    curve: Curve, sites: soil.Sites, factors: Factors, accounting: Accounting, years: int
) -> Array:
    """year x COMPONENTS x site, t CO2e/ha: forest that is planted on bare ground."""
    from_seed = np.zeros(len(sites.soil), np.intp)
    new = _forest(curve, sites, from_seed, factors, accounting, years=years, afforested=True)
    new.t_co2e[0, GROUND] -= CO2_PER_C * new.start_vegetation_t_c  # [284]
    return new.t_co2e


def _is_annual_crop(regime: Regime, factors: Factors) -> bool:
    return isinstance(regime, int) and bool(factors.soil.annual_crop[regime])


def _soil_gain_t_co2(crop: Regime, factors: Factors) -> float:
    """What a crop stores in mineral soil in a year. Only legumes store any."""
    return factors.constants["legumes_mineral_soil_t_co2_ha_yr"] if crop == LEGUMES else 0.0


def _forest(
    curve: Curve,
    sites: soil.Sites,
    start_age: Ints,
    factors: Factors,
    accounting: Accounting,
    *,
    years: int,
    afforested: bool,
) -> _Hectare:
    count = len(start_age)
    species = np.full(count, curve.species)
    which = np.zeros(count, int)
    forest_years = forest.forest_years(
        series=growth_tables.follow([curve], which, start_age, years),
        species=species,
        sites=sites,
        pools=forest.empty_pools(count),
        factors=factors,
        accounting=accounting,
        afforested=afforested,
    )
    start = next(growth_tables.follow([curve], which, start_age, years=0))
    ground_t_c = Vegetation(factors, species).stock_t_c_ha(start.age, start.basal_area_m2_ha)
    return _Hectare(np.array([year.t_co2e.copy() for year in forest_years]), ground_t_c)


def _open_land(
    management: int, sites: soil.Sites, factors: Factors, accounting: Accounting, *, years: int
) -> _Hectare:
    count = len(sites.soil)
    managements = np.full(count, management)
    t_co2e = np.zeros((years, len(COMPONENTS), count))
    t_co2e[:, GASES], t_co2e[:, forest.PLANT_INPUT] = soil.open_soil(
        factors, managements, sites, accounting.organic_soil
    )
    return _Hectare(t_co2e, factors.soil.open_vegetation_t_c_ha[managements])
