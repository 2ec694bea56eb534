"""The gain-loss method: IPCC 2006, volume 4, equations 2.7 and 2.9 to 2.14, in t C a year."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.model.units import CO2_PER_C


class Terms(NamedTuple):
    """The terms of the equations for each stratum, beside IPCC's symbols. Masses are dry."""

    growth_t_ha_yr: Array  # G_W, above ground
    root_shoot: Array  # R
    carbon_fraction: Array  # CF
    removals_m3: Array  # H
    bcef_removals: Array  # BCEF_R, t/m3
    bark_fraction: Array  # BF
    fuelwood_m3: Array  # FG_trees
    fuelwood_parts_m3: Array  # FG_part
    wood_density_t_m3: Array  # D
    disturbed_ha: Array  # A_disturbance
    disturbed_biomass_t_ha: Array  # B_W
    disturbed_fraction: Array  # fd


class Budget(NamedTuple):
    """A year's change in the carbon of each stratum's biomass."""

    gain_t_c: Array
    loss_t_c: Array
    net_t_c: Array
    removals_t_c: Array
    fuelwood_t_c: Array
    disturbance_t_c: Array
    net_t_co2e_yr: Array  # as an emission


class Estimate(NamedTuple):
    value: float
    ci95: float  # half the 95% interval, in the value's unit


def growth_t_ha_yr(increment_m3_ha_yr: Array, bcef_increment: Array) -> Array:
    """Growth above ground, t dry mass/ha/yr, from the increment in volume: eq. 2.10."""
    return increment_m3_ha_yr * bcef_increment


def gain_t_c(area_ha: Array, terms: Terms) -> Array:
    """The gain by growth, t C a year: eq. 2.9 and 2.10."""
    return area_ha * terms.growth_t_ha_yr * (1 + terms.root_shoot) * terms.carbon_fraction


def removals_t_c(terms: Terms) -> Array:
    """The loss by wood removals, t C a year: eq. 2.12, with the worked examples' bark fraction."""
    above_t = terms.removals_m3 * terms.bcef_removals
    return above_t * (1 + terms.root_shoot + terms.bark_fraction) * terms.carbon_fraction


def fuelwood_t_c(terms: Terms) -> Array:
    """The loss by fuelwood, t C a year: eq. 2.13."""
    whole_trees_t = terms.fuelwood_m3 * terms.bcef_removals * (1 + terms.root_shoot)
    parts_of_trees_t = terms.fuelwood_parts_m3 * terms.wood_density_t_m3
    return (whole_trees_t + parts_of_trees_t) * terms.carbon_fraction


def disturbance_t_c(terms: Terms) -> Array:
    """The loss by disturbance, t C a year: eq. 2.14."""
    affected_t = terms.disturbed_ha * terms.disturbed_biomass_t_ha * (1 + terms.root_shoot)
    return affected_t * terms.carbon_fraction * terms.disturbed_fraction


def budget(area_ha: Array, terms: Terms) -> Budget:
    """The gain, the sum of the losses (eq. 2.11) and their difference (eq. 2.7), t C a year."""
    gain = gain_t_c(area_ha, terms)
    removals = removals_t_c(terms)
    fuelwood = fuelwood_t_c(terms)
    disturbance = disturbance_t_c(terms)
    loss = removals + fuelwood + disturbance
    return Budget(
        gain_t_c=gain,
        loss_t_c=loss,
        net_t_c=gain - loss,
        removals_t_c=removals,
        fuelwood_t_c=fuelwood,
        disturbance_t_c=disturbance,
        net_t_co2e_yr=CO2_PER_C * (loss - gain),
    )


def product(a: Estimate, b: Estimate) -> Estimate:
    """The product of independent estimates: IPCC 2006, volume 1, eq. 3.1."""
    return Estimate(a.value * b.value, float(np.hypot(a.value * b.ci95, b.value * a.ci95)))


def total(parts: Sequence[Estimate]) -> Estimate:
    """The sum of independent estimates: IPCC 2006, volume 1, eq. 3.2."""
    values = np.array([part.value for part in parts])
    intervals = np.array([part.ci95 for part in parts])
    return Estimate(float(values.sum()), float(np.sqrt((intervals**2).sum())))
