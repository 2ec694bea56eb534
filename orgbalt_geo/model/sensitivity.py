"""How totals move with the uncertain factors, and draws of those factors.

Each factor is stepped to a few points of its range, and a draw is interpolated between those. The
model is linear in biomass and the starting stocks, so a slope gives their steps. For growth and
the measured basal area it is run again.
"""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, Words
from orgbalt_geo.common.classes import ORGANIC, UNKNOWN
from orgbalt_geo.model import forest, products, soil
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.land import Land, UserCurves, start_pools
from orgbalt_geo.model.soil import SoilCounting
from orgbalt_geo.model.units import CO2_PER_C, N2O_PER_N

GENERAL = (
    "biomass",
    "growth",
    "basal_area",
    "plant_input",
    "dead_wood",
    "litter",
    "ground_vegetation",
    "wood_products",
    "mineral_soil",
    "peat_stock",
)
# Where a factor is stepped to: -1 is the low end of its range, and 1 the high end.
ENDS = (-1.0, 1.0)
RERUN_AT = {"growth": (-1.0, -0.5, 0.5, 1.0), "basal_area": ENDS}
MIN_DEVIATION = -0.99  # of a step that is run: the model needs some trees and some growth
STOCK_FIELDS = ("basal_area_m2_ha", "volume_m3_ha", "above_t_c_ha", "stem_t_c_ha", "below_t_c_ha")
Z_95 = NormalDist().inv_cdf(0.975)
TREE_POOLS = [forest.LIVING, forest.DEAD_WOOD, forest.PRODUCTS]
POOL_OF_FACTOR = {
    "litter": forest.LITTER,
    "ground_vegetation": forest.GROUND,
    "mineral_soil": forest.MINERAL_SOIL,
    "plant_input": forest.PLANT_INPUT,
}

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


class Step(NamedTuple):
    """One factor away from its central value."""

    name: str
    deviation: float  # a share of the central value, or for an absolute range in its unit

    def scale(self, name: str) -> float:
        """What this step multiplies the named factor by."""
        return 1 + self.deviation if name == self.name else 1.0


NO_STEP = Step("", 0.0)


class Slopes(NamedTuple):
    """For each factor, how far a total would move if that factor were 100% higher."""

    without_substitution: dict[str, Array]
    substitution: dict[str, Array]


def steps(name: str, below: float, above: float) -> list[Step]:
    """A factor's steps, in rising order. A side of the range that has no width has none."""
    points = {point * (below if point < 0 else above) for point in RERUN_AT.get(name, ENDS)}
    if name in RERUN_AT:
        points = {max(deviation, MIN_DEVIATION) for deviation in points}
    return [Step(name, float(deviation)) for deviation in sorted(points) if deviation]


def weights(of_factor: Sequence[Step], drawn: Array) -> Array:
    """step x draw: the part of each step's change that a drawn deviation takes.

    The change follows straight lines from step to step, through zero, and on past the last ones.
    """
    points = np.sort([0.0, *(step.deviation for step in of_factor)])
    left = np.clip(np.searchsorted(points, drawn) - 1, 0, len(points) - 2)
    along = (drawn - points[left]) / (points[left + 1] - points[left])
    shares, draw = np.zeros((len(points), len(drawn))), np.arange(len(drawn))
    shares[left, draw], shares[left + 1, draw] = 1 - along, along
    without_zero: Array = shares[points != 0]
    return without_zero


def deviations(name: str, below: float, above: float, draws: int, seed: int) -> Array:
    """Draws with their median at zero and 95% between -below and +above, normal on each side.

    There is one from each of `draws` equally likely slices, and each factor has its own stream.
    """
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    chances = (rng.permutation(draws) + rng.uniform(1e-9, 1 - 1e-9, draws)) / draws
    z = np.array(list(map(NormalDist().inv_cdf, chances)))
    return z / Z_95 * np.where(z < 0, below, above)


def of_growth_tables(t_co2e: Array) -> Slopes:
    """Slopes where trees follow tables from no stock. The first axis of `t_co2e` is COMPONENTS."""
    trees = t_co2e[TREE_POOLS].sum(axis=0)
    fuel = t_co2e[forest.SUBSTITUTION]
    other_pools = {name: t_co2e[row] for name, row in POOL_OF_FACTOR.items()}
    return Slopes(
        without_substitution={"biomass": trees, **other_pools},
        substitution={"biomass": fuel},
    )


def of_clearing(loss: Array) -> dict[str, Array]:
    """Slopes of what is lost at once. The first axis of `loss` is COMPONENTS."""
    rows = {"biomass": forest.LIVING, "dead_wood": forest.DEAD_WOOD, **POOL_OF_FACTOR}
    return {name: loss[row] for name, row in rows.items()}


def of_projection(land: Land, t_co2e: Array, factors: Factors, years: int) -> Slopes:
    """Slopes of a projection, t CO2e/ha. What the starting pools emit moves with those alone."""
    pools = start_pools(land, factors)
    kept_yearly = 1 - 1 / factors.species.dead_wood_years[land.growing_species]
    rotted_t_co2e = CO2_PER_C * pools.dead_wood * (1 - kept_yearly**years) * land.wooded
    retired_share = 1 - 0.5 ** (years / products.half_lives_years(factors.constants))
    retired_t_c = (pools.products * retired_share).sum(axis=0) * land.wooded
    retired_t_co2e = CO2_PER_C * retired_t_c
    burnt_t_co2e = retired_t_c * products.substitution_t_co2e_per_t_c(
        factors.constants, factors.gwp
    )

    whole = of_growth_tables(t_co2e)
    return Slopes(
        without_substitution={
            **whole.without_substitution,
            "biomass": whole.without_substitution["biomass"] - rotted_t_co2e - retired_t_co2e,
            "dead_wood": rotted_t_co2e,
            "wood_products": retired_t_co2e,
        },
        substitution={
            "biomass": whole.substitution["biomass"] - burnt_t_co2e,
            "wood_products": burnt_t_co2e,
        },
    )


def stepped_land(land: Land, step: Step) -> Land:
    """The land with more or fewer trees of the same size, if the step is of basal area."""
    scale = step.scale("basal_area")
    return land._replace(**{name: getattr(land, name) * scale for name in STOCK_FIELDS})


def stepped_factors(factors: Factors, step: Step) -> Factors:
    """The factors with a step of growth: of gross increment, in equations and tables alike."""
    scale = step.scale("growth")
    increment = factors.species.increment.copy()
    increment[0] *= scale  # a1, the multiplier in 2022 eq. 1
    curves = {name: _scaled_curve(curve, scale) for name, curve in factors.curves.items()}
    return replace(factors, species=factors.species._replace(increment=increment), curves=curves)


def stepped_curves(user_curves: UserCurves, step: Step) -> UserCurves:
    return {key: _scaled_curve(curve, step.scale("growth")) for key, curve in user_curves.items()}


def _scaled_curve(curve: Curve, scale: float) -> Curve:
    """As many trees of the same height, but thicker or thinner."""
    amounts = {
        name: values * scale
        for name, values in curve._asdict().items()
        if name.endswith(("_m3_ha", "_t_c", "_m2_ha", "_m3"))
    }
    return curve._replace(**amounts)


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

    def t_co2e_ha_yr(self, factors: Factors, counting: SoilCounting) -> Array:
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


def stepped_soil_factors(
    factors: Factors, step: Step, relative: bool, classes: RangeClasses
) -> Factors:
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
