"""Ground vegetation in forest, and the carbon that plants put into the soil."""

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, by_class, polynomial
from orgbalt_geo.model.factors import Factors


def capped_polynomial(row: Array, basal_area_m2_ha: Array) -> Array:
    """A quartic in basal area, held within its range and at or above zero: [115]-[117]."""
    coefficients, highest_m2_ha = row[:-1], row[-1]
    return np.maximum(polynomial(coefficients, np.minimum(basal_area_m2_ha, highest_m2_ha)), 0)


def tree_litter_t_c_ha(
    row: Array, basal_area_m2_ha: Array, stem_t_c: Array, fine_root_share: float
) -> Array:
    """Litter fall and dying fine roots, t C/ha/yr: 2022 tables 6-8, rows e to i."""
    sparse_below, sparse_slope, factor, power, square, constant, highest, root_turnover = row
    basal_area = np.minimum(basal_area_m2_ha, highest)
    in_closed_stand = factor * basal_area**power + square * basal_area**2 + constant
    litter_fall = np.where(basal_area <= sparse_below, sparse_slope * basal_area, in_closed_stand)
    dying_roots = fine_root_share * stem_t_c * root_turnover
    total: Array = litter_fall + dying_roots
    return total


def ground_plants_t_c_ha(factors: Factors) -> tuple[Array, Array]:
    """Ground plants' stock and yearly input, t C/ha, species x age: 2022 tables 6-8, rows j-x."""
    constants = factors.constants
    table = factors.vegetation.ground_plants[..., None]
    coefficients, highest_age, turnover_share = table[:4], table[4], table[5]

    # These are plant group x species x age.
    age = np.minimum(np.arange(int(highest_age.max()) + 1), highest_age)
    dry_mass_kg = np.maximum(np.maximum(polynomial(coefficients, age), 0) ** 2 - 0.5, 0)
    carbon_t = dry_mass_kg * constants["ground_plant_carbon_share"] / 1000

    stock = carbon_t.sum(axis=0) * constants["ground_stock_scale"]
    above_ground_input = (carbon_t * turnover_share).sum(axis=0)
    return stock, above_ground_input / (1 - constants["ground_input_below_share"])


class Vegetation:
    """The vegetation of a set of stands, by the method that the parameter set names."""

    def __init__(self, factors: Factors, species: Ints) -> None:
        self.method = factors.vegetation.method
        self.species = species.astype(np.intp)
        self.fine_root_share = factors.constants["fine_root_share"]
        if self.method == "polynomial":
            self.rows = {
                name: by_class(factors.vegetation.polynomials[name], species)
                for name in ("tree_litter", "ground_input", "ground_stock")
            }
        elif self.method == "age_and_basal_area":
            self.stock_by_age, self.input_by_age = ground_plants_t_c_ha(factors)
            self.litter = by_class(factors.vegetation.tree_litter, species)

    def _at_age(self, table: Array, age: Ints) -> Array:
        """Each stand's value in a table of species x age, whose last age holds from then on."""
        ages = table.shape[1]
        return table.take(self.species * ages + np.minimum(age, ages - 1))

    def stock_t_c_ha(self, age: Ints, basal_area_m2_ha: Array) -> Array:
        if self.method == "polynomial":
            return capped_polynomial(self.rows["ground_stock"], basal_area_m2_ha)
        if self.method == "age_and_basal_area":
            return self._at_age(self.stock_by_age, age)
        return np.zeros(len(age))

    def input_t_c_ha(self, age: Ints, basal_area_m2_ha: Array, stem_t_c: Array) -> Array:
        """Carbon that trees and ground plants put into the soil in a year, t C/ha: [118]."""
        if self.method == "polynomial":
            trees = capped_polynomial(self.rows["tree_litter"], basal_area_m2_ha)
            return trees + capped_polynomial(self.rows["ground_input"], basal_area_m2_ha)
        if self.method == "age_and_basal_area":
            trees = tree_litter_t_c_ha(
                self.litter, basal_area_m2_ha, stem_t_c, self.fine_root_share
            )
            return trees + self._at_age(self.input_by_age, age)
        return np.zeros(len(age))
