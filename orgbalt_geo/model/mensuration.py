"""How a stand's measures relate: trees, basal area, volume, height and site index."""

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, ratio
from orgbalt_geo.model.factors import MAX_AGE_YEARS, SpeciesFactors

M2_PER_CM_SQUARED = np.pi / 40_000


def trees_ha(basal_area_m2_ha: Array, diameter_cm: Array) -> Array:
    return ratio(basal_area_m2_ha, M2_PER_CM_SQUARED * diameter_cm**2)


def basal_area_m2_ha(trees: Array, diameter_cm: Array) -> Array:
    return trees * M2_PER_CM_SQUARED * diameter_cm**2


def at_height(table: Array, species: Ints, height_m: Array) -> Array:
    """Interpolate a table of species x whole metres, such as form height."""
    metres = height_m.astype(np.intp)
    cell = species * table.shape[1] + metres
    low = table.take(cell)
    return low + (table.take(cell + 1) - low) * (height_m - metres)


def site_index(factors: SpeciesFactors, species: Ints, age: Array, height_m: Array) -> Ints:
    """0 (Ia) to 6 (Va): the best class whose least height the stand has reached."""
    min_m = factors.min_height_m[species, :, np.minimum(age, MAX_AGE_YEARS).astype(np.intp)]
    missed: Ints = (height_m[:, None] < min_m).sum(axis=1)
    return missed


def site_curves_m(factors: SpeciesFactors) -> Array:
    """Height in the middle of each site class: species x site index x age."""
    least = factors.min_height_m
    above_best = 2 * least[:, :1] - least[:, 1:2]
    below_worst = least[:, -1:] / 2
    limits = np.concatenate([above_best, least, below_worst], axis=1)
    return np.maximum.accumulate((limits[:, :-1] + limits[:, 1:]) / 2, axis=-1)
