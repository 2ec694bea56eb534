"""The carbon of a stand that comes up on bare land, from yield tables, for crediting.

Every array runs over consecutive years, and `age` is the trees' age at the end of each.
Equation numbers are those of crediting.py.
"""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.model import crediting, dead_wood
from orgbalt_geo.model.crediting import Constants


class Yield(NamedTuple):
    """A yield table as dry mass above ground (volume times BCEF, eq. 3), by age from 0."""

    name: str
    species: str
    above_t_ha: Array
    dying_t_ha: Array | None  # in a year; None if the table has no mortality
    dead_wood_years: Array  # the time over which this species' dead wood decays


class Part(NamedTuple):
    """One species of a mixed stand."""

    table: Yield
    share: float


Mix = list[Part]


def at_ages(ages: Array, table_ages: Array, values: Array) -> Array:
    """A yield table's column between its rows, on straight lines that start from bare land."""
    just_before_planting = -1e-9  # so that a row for age 0 keeps its value
    return np.interp(ages, np.append(just_before_planting, table_ages), np.append(0.0, values))


def above_ground_t_ha(mix: Mix, stocking: float, age: Ints) -> Array:
    """The dry mass that eq. 5 takes: the sum over the species."""
    total = np.zeros(len(age))
    for table, share in mix:
        total += stocking * share * table.above_t_ha[age]
    return total


def dead_wood_t_c_ha(mix: Mix, stocking: float, age: Ints, constants: Constants) -> Array:
    """The stock of dead wood. Trees die with their roots (eq. 5), and decay by [171]-[173]."""
    with_roots = 1 + crediting.root_share(above_ground_t_ha(mix, stocking, age), constants)
    total = np.zeros(len(age))
    for table, share in mix:
        if table.dying_t_ha is None:
            continue
        dying_t_ha = stocking * share * table.dying_t_ha[age] * with_roots
        stock = np.zeros(1)
        for year, inflow in enumerate(dying_t_ha * constants["biomass_carbon_share"]):
            stock = dead_wood.decay_dead_wood(stock, inflow, table.dead_wood_years)
            total[year] += stock[0]
    return total


def litter_gain_t_c_ha(age: Ints, steady_t_c_ha: float, build_up_years: float) -> Array:
    """What litter gains in each year under a full stand, once there are trees: [237]."""
    gains = [dead_wood.new_litter_t_c_ha(years, steady_t_c_ha, build_up_years) for years in age]
    return np.where(age > 0, gains, 0.0)
