"""Equations 1 to 13 of the Izrael Institute's reforestation methodology 0010 (draft, 2023).

The functions from `Yield` on forecast a stand that comes up on bare land. Their arrays run over
consecutive years, and `age` is the trees' age at the end of each.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.model import forest
from orgbalt_geo.model.factors import Gwp
from orgbalt_geo.model.units import CO2_PER_C

Constants = Mapping[str, float]
T_HA_PER_KG_M2 = 10
KG_M2_PER_G_CM2 = 10
KG_PER_T = 1000
G_PER_KG = 1000


def total_change(pools: Iterable[Array]) -> Array:
    """The sum of the pools' changes, in their unit: eq. 1 and 6."""
    total: Array = np.sum(list(pools), axis=0)
    return total


def removal_t_co2(change_t_c_ha: Array, area_ha: Array | float) -> Array:
    """Each stratum's removal, t CO2: eq. 2, printed with the stock but meaning its change."""
    return CO2_PER_C * change_t_c_ha * area_ha


def above_ground_bcef(stem: Array, branches: Array, foliage: Array) -> Array:
    """Dry mass above ground per m3 of stems, t/m3: eq. 3 without the roots, which eq. 5 adds."""
    return stem + branches + foliage


def bcef_at_age(up_to_age: Array, bcef: Array, age: Array) -> Array:
    """The age group's mean BCEF, t/m3, in place of eq. 4, which is garbled and has no values."""
    return bcef[np.minimum(np.searchsorted(up_to_age, age), len(bcef) - 1)]


def root_share(above_t_ha: Array, constants: Constants) -> Array:
    """Roots as a share of the biomass above ground, in eq. 5."""
    light = above_t_ha < constants["root_limit_t_ha"]
    return np.where(light, constants["light_stand_root_share"], constants["heavy_stand_root_share"])


def biomass_t_c_ha(above_t_ha: Array, constants: Constants) -> Array:
    """Carbon in trees with their roots, t C/ha, from their dry mass above ground: eq. 5."""
    return above_t_ha * (1 + root_share(above_t_ha, constants)) * constants["biomass_carbon_share"]


def flux_t_co2(change_t_c: Array) -> Array:
    """A change in carbon as an emission, t CO2, so that a gain is negative: eq. 7."""
    return -CO2_PER_C * change_t_c


def yearly_change_t_c_ha(round_years: Ints, stock_t_c_ha: Array) -> Array:
    """The change in each year from the first round up to, but not with, the last, t C/ha: eq. 8."""
    years_between = np.diff(round_years)
    return np.repeat(np.diff(stock_t_c_ha) / years_between, years_between)


def tree_kg(coefficients: Array, height_m: Array, diameter: Array) -> Array:
    """Dry mass above ground, kg: eq. 9 by the crown's diameter in m, eq. 10 by the stem's in cm."""
    a0, a1, a2 = coefficients
    dry_mass: Array = np.exp(a0 + a1 * np.log(height_m) + a2 * np.log(diameter))
    return dry_mass


def litter_t_c_ha(dry_mass_g: Array, frame_m2: Array, constants: Constants) -> Array:
    """Carbon in litter, t C/ha, from what was gathered within a frame."""
    kg_m2 = dry_mass_g / G_PER_KG / frame_m2
    return kg_m2 * T_HA_PER_KG_M2 * constants["litter_carbon_share"]


def dead_wood_t_c_ha(dry_mass_t_ha: Array, constants: Constants) -> Array:
    """Carbon in dead wood, t C/ha, at the carbon share of living trees."""
    return dry_mass_t_ha * constants["biomass_carbon_share"]


def horizon_t_c_ha(
    humus_percent: Array,
    stones_percent: Array,
    density_g_cm3: Array,
    thickness_cm: Array,
    k_met: float,
    constants: Constants,
) -> Array:
    """Carbon in one horizon of soil, t C/ha: a term of eq. 11, whose K_C / 100 is 0.58."""
    carbon_share = humus_percent / 100 * constants["humus_carbon_share"]
    g_cm2 = carbon_share * (100 - stones_percent) / 100 * density_g_cm3 * thickness_cm * k_met
    return g_cm2 * KG_M2_PER_G_CM2 * T_HA_PER_KG_M2


def fire_t_co2e(
    area_ha: Array, fuel_t_ha: Array, burnt_share: Array, constants: Constants, gwp: Gwp
) -> dict[str, Array]:
    """What fires emit of each gas, t CO2e: eq. 12."""
    burnt_t = area_ha * fuel_t_ha * burnt_share
    potentials = {"co2": 1, "ch4": gwp.ch4, "n2o": gwp.n2o}
    return {
        gas: burnt_t * constants[f"fire_{gas}_g_kg"] / G_PER_KG * potential
        for gas, potential in potentials.items()
    }


def fuel_t_co2(amount: Array, t_co2_per_unit: Array) -> Array:
    """What each amount of fuel emits, t CO2: the terms of eq. 13."""
    return amount * t_co2_per_unit


def permanence_share(guaranteed_years: int, constants: Constants) -> float:
    """The share of the units that the guaranteed years leave undiscounted: section 9."""
    return min(guaranteed_years / constants["permanence_years"], 1.0)


def discount_t_co2e(
    net_removal_t_co2e: Array, guaranteed_years: int, constants: Constants
) -> Array:
    """The discount for permanence, t CO2e, by stratum x year: section 9.

    Only a standing surplus is discounted; a shortfall counts in full.
    """
    surplus_t_co2e = np.maximum(net_removal_t_co2e.cumsum(axis=1), 0)
    discounted_share = 1 - permanence_share(guaranteed_years, constants)
    return discounted_share * np.diff(surplus_t_co2e, prepend=0)


def plots_required(area_ha: float, constants: Constants) -> int:
    """The number of sample plots that a stratum needs: section 6.1.1."""
    if area_ha <= constants["small_stratum_ha"]:
        return int(constants["small_stratum_plots"])
    if area_ha <= constants["medium_stratum_ha"]:
        return int(constants["medium_stratum_plots"])
    return int(constants["large_stratum_plots"])


def plots_for_limit(plots: int, error_share: float, limit_share: float) -> float:
    """The plots that bring the error to the limit, if it falls with the root of their number."""
    return float(np.ceil(plots * (error_share / limit_share) ** 2))


def sampling_error_share(by_plot: Array, confidence: float) -> float:
    """Half the confidence interval of the plots' mean, over that mean."""
    from scipy.special import stdtrit  # slow to import

    if len(by_plot) < 2 or not by_plot.any():
        return np.nan
    student = stdtrit(len(by_plot) - 1, (1 + confidence) / 2)
    return float(student * by_plot.std(ddof=1) / np.sqrt(len(by_plot)) / by_plot.mean())


class Yield(NamedTuple):
    """A yield table as dry mass above ground (volume times BCEF, eq. 3), by age from 0."""

    name: str
    species: str
    above_t_ha: Array
    dying_t_ha: Array | None  # in a year; None if the table has no mortality
    dead_wood_years: Array  # the time over which this species' dead wood decays


class MixPart(NamedTuple):
    """One species of a mixed stand."""

    table: Yield
    share: float


Mix = list[MixPart]


def at_ages(ages: Array, table_ages: Array, values: Array) -> Array:
    """A yield table's column between its rows, on straight lines that start from bare land."""
    just_before_planting = -1e-9  # so that a row for age 0 keeps its value
    return np.interp(ages, np.append(just_before_planting, table_ages), np.append(0.0, values))


def above_ground_t_ha(mix: Mix, stocking: float, age: Ints) -> Array:
    """The dry mass above ground of all the species, t/ha, which eq. 5 takes."""
    total = np.zeros(len(age))
    for table, share in mix:
        total += stocking * share * table.above_t_ha[age]
    return total


def dead_wood_stock_t_c_ha(mix: Mix, stocking: float, age: Ints, constants: Constants) -> Array:
    """Carbon in dead wood, t C/ha. Trees die with their roots (eq. 5), and decay by [171]-[173]."""
    with_roots = 1 + root_share(above_ground_t_ha(mix, stocking, age), constants)
    total = np.zeros(len(age))
    for table, share in mix:
        if table.dying_t_ha is None:
            continue
        dying_t_ha = stocking * share * table.dying_t_ha[age] * with_roots
        stock = np.zeros(1)
        for year, inflow in enumerate(dying_t_ha * constants["biomass_carbon_share"]):
            stock = forest.decay_dead_wood(stock, inflow, table.dead_wood_years)
            total[year] += stock[0]
    return total


def litter_gain_t_c_ha(age: Ints, steady_t_c_ha: float, build_up_years: float) -> Array:
    """What litter gains in each year under a full stand, t C/ha, once there are trees: [237]."""
    gains = [forest.new_litter_t_c_ha(years, steady_t_c_ha, build_up_years) for years in age]
    return np.where(age > 0, gains, 0.0)
