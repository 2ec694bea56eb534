"""How the soil's emission moves with each of its factors."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, Words
from orgbalt_geo.common.classes import ORGANIC, UNKNOWN
from orgbalt_geo.model import soil
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.sensitivity import Step
from orgbalt_geo.model.units import CO2_PER_C, N2O_PER_N

# A gas -> its row among the soil factors, and one unit of its range in that row's unit.
GAS_ROWS = {
    "soil_co2": ("co2_t_ha_yr", CO2_PER_C),
    "soil_doc": ("doc_t_co2_ha_yr", CO2_PER_C),
    "soil_ch4": ("ch4_kg_ha_yr", 1.0),
    "ditch_ch4": ("ditch_ch4_kg_ha_yr", 1.0),
    "soil_n2o": ("n2o_kg_ha_yr", N2O_PER_N),
}
# The columns of tree_litter.csv that are amounts, not limits or a power.
LITTER_AMOUNTS = [1, 2, 4, 5, 7]
GROUND_TURNOVER = 5


class SoilClasses(NamedTuple):
    """Under forest `species` is set; on open land `management`; under a settlement neither."""

    species: Ints
    management: Ints
    soil: Ints
    water: Ints
    nutrients: Ints

    @classmethod
    def of(cls, land: Land, species: Ints) -> "SoilClasses":
        return cls(np.where(land.wooded, species, UNKNOWN), land.management, *land.sites)

    def t_co2e_ha_yr(self, factors: Factors, counting: str) -> Array:
        """The sum of the soil's gases for each class, t CO2e/ha/yr."""
        sites = soil.Sites(self.soil, self.water, self.nutrients)
        forest = soil.forest_soil(factors, self.species, sites, counting)[0].sum(axis=0)
        fields = soil.open_soil(factors, self.management, sites, counting)[0].sum(axis=0)
        built = soil.settlement_soil(factors).sum() * (self.soil == ORGANIC)
        return np.select(
            [self.species != UNKNOWN, self.management != UNKNOWN], [forest, fields], built
        )


class RangeClasses(NamedTuple):
    """The name of the Tier 1 class whose ranges apply to each class of ours."""

    forest: Words  # water x nutrients
    open_land: Words  # nutrients x management


def stepped(factors: Factors, step: Step, relative: bool, classes: RangeClasses) -> Factors:
    """The factors with one soil factor moved."""
    name, deviation = step
    which, _, gas = name.rpartition(".")
    column, unit = GAS_ROWS[gas]
    if which == "settlement":
        constant = f"settlement_{column}"
        value = factors.constants[constant]
        raised = value + deviation * (value if relative else unit)
        return replace(factors, constants=factors.constants | {constant: raised})
    forest, open_land = factors.soil.forest.copy(), factors.soil.open_land.copy()
    row = soil.GAS_FACTORS.index(column)
    for values, names in ((forest[row], classes.forest), (open_land[row], classes.open_land)):
        values[names == which] += deviation * (values[names == which] if relative else unit)
    return replace(factors, soil=factors.soil._replace(forest=forest, open_land=open_land))


def with_plant_input(factors: Factors, scale: float) -> Factors:
    """The factors with all that plants put into the soil multiplied by `scale`."""
    vegetation = factors.vegetation
    polynomials = {name: rows.copy() for name, rows in vegetation.polynomials.items()}
    for name in ("tree_litter", "ground_input"):
        polynomials[name][:-1] *= scale
    tree_litter, ground_plants = vegetation.tree_litter.copy(), vegetation.ground_plants.copy()
    tree_litter[LITTER_AMOUNTS] *= scale
    ground_plants[GROUND_TURNOVER] *= scale
    open_input = factors.soil.open_input_t_c_ha_yr * scale
    return replace(
        factors,
        vegetation=vegetation._replace(
            polynomials=polynomials, tree_litter=tree_litter, ground_plants=ground_plants
        ),
        soil=factors.soil._replace(open_input_t_c_ha_yr=open_input),
    )
