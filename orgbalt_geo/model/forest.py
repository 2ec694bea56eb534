"""The per-hectare forest model: a growth series in, each pool's yearly emission out."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.model import products, soil
from orgbalt_geo.model.biomass import ABOVE, BELOW
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.series import TreeYear
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.vegetation import Vegetation, capped_polynomial

COMPONENTS = (
    "living_trees",
    "ground_vegetation",
    "dead_wood",
    "litter",
    "wood_products",
    "mineral_soil",
    "plant_input",
    *soil.GASES,
    "substitution",
)
LIVING, GROUND, DEAD_WOOD, LITTER, PRODUCTS, MINERAL_SOIL, PLANT_INPUT = range(7)
GASES = slice(7, 12)
SOIL_CO2, SOIL_DOC = 7, 8
SUBSTITUTION = 12

BiomassMethod = Literal["gain_loss", "stock_difference"]
BIOMASS_METHODS: tuple[BiomassMethod, ...] = get_args(BiomassMethod)


class Accounting(NamedTuple):
    living_biomass: BiomassMethod
    organic_soil: soil.SoilCounting
    burn_residues: bool = False


class Pools(NamedTuple):
    """t C/ha."""

    dead_wood: Array
    products: Array  # (sawnwood, panels, paper) x stand


class ForestYear(NamedTuple):
    trees: TreeYear
    pools: Pools
    fuel_t_c: Array  # wood burnt in this year
    t_co2e: Array  # COMPONENTS x stand; the next year overwrites it


def empty_pools(count: int) -> Pools:
    return Pools(np.zeros(count), np.zeros((3, count)))


def standing_pools(factors: Factors, species: Ints, water: Ints, basal_area: Array) -> Pools:
    """What earlier rotations left, t C/ha: 2022 table 5, or [169] and [194]-[200] at year 0."""
    if factors.start_stock_method == "polynomial":
        dead, sawnwood, panels, paper = (
            capped_polynomial(factors.vegetation.polynomials[name][:, species], basal_area)
            for name in ("dead_wood", *products.PRODUCTS)
        )
    else:
        dead, sawnwood, paper = factors.start_stocks_t_c_ha[:, water, species]
        panels = np.zeros(len(species))
    return Pools(
        dead * factors.constants["start_dead_wood_scale"],
        np.array([sawnwood, panels, paper]) * factors.constants["start_products_scale"],
    )


def forest_years(
    series: Iterator[TreeYear],
    species: Ints,
    sites: soil.Sites,
    pools: Pools,
    factors: Factors,
    accounting: Accounting,
    afforested: bool = False,
) -> Iterator[ForestYear]:
    """Each pool's emission from year 1 on, t CO2e/ha, with removals negative: [236]-[244]."""
    constants = factors.constants
    decay_years = factors.species.dead_wood_years[species]
    stock_kept, inflow_kept = products.decay_shares(products.half_lives_years(constants))
    substitution_per_t_c = products.substitution_t_co2e_per_t_c(constants, factors.gwp)

    # The soil's gases are the same in every year. Plant input counts only against those of peat.
    t_co2e = np.zeros((len(COMPONENTS), len(species)))
    t_co2e[GASES], has_input = soil.forest_soil(factors, species, sites, accounting.organic_soil)
    peat = np.flatnonzero(has_input)
    vegetation = Vegetation(factors, species)
    peat_vegetation = Vegetation(factors, species[peat])

    trees_before = next(series)
    ground_before = vegetation.stock_t_c_ha(trees_before.age, trees_before.basal_area_m2_ha)
    in_use_before = pools.products.sum(axis=0)
    for year, trees in enumerate(series, start=1):
        felled = trees.felling.where
        allocated = products.allocate_felled_carbon(
            factors.wood, trees.felling, species[felled], accounting.burn_residues
        )

        living_gain = _living_gain_t_c(trees_before, trees, accounting.living_biomass)
        t_co2e[LIVING] = -CO2_PER_C * living_gain

        ground = vegetation.stock_t_c_ha(trees.age, trees.basal_area_m2_ha)
        t_co2e[GROUND] = CO2_PER_C * (ground_before - ground)

        dying = trees.dead_t_c.copy()
        dying[felled] += allocated.dead_wood
        dead = decay_dead_wood(pools.dead_wood, dying, decay_years)
        t_co2e[DEAD_WOOD] = CO2_PER_C * (pools.dead_wood - dead)

        if afforested:
            t_co2e[LITTER] = -CO2_PER_C * new_litter_t_c_ha(
                year, constants["new_litter_t_c_ha"], constants["new_litter_years"]
            )

        by_product = pools.products * stock_kept
        by_product[:, felled] += allocated.products * inflow_kept
        in_use = by_product.sum(axis=0)
        products_loss = in_use_before - in_use
        t_co2e[PRODUCTS] = CO2_PER_C * products_loss

        # Retired products are burnt: [204]. They are the pool's net loss plus its inflow.
        fuel = products_loss.copy()
        fuel[felled] += allocated.fuel + allocated.products.sum(axis=0)
        t_co2e[SUBSTITUTION] = substitution_per_t_c * fuel

        plant_input = peat_vegetation.input_t_c_ha(
            trees.age[peat], trees.basal_area_m2_ha[peat], trees.stem_t_c[peat]
        )
        t_co2e[PLANT_INPUT, peat] = -CO2_PER_C * plant_input

        pools = Pools(dead, by_product)
        yield ForestYear(trees, pools, fuel, t_co2e)
        trees_before = trees
        ground_before = ground
        in_use_before = in_use


def _living_gain_t_c(before: TreeYear, trees: TreeYear, method: BiomassMethod) -> Array:
    """The trees' gain in a year, t C/ha: by gain-loss, which is [167], or by stock-difference."""
    if method == "gain_loss":
        cut_t_c = trees.felling.carbon_t_c
        gain = trees.gain_t_c - trees.dead_t_c
        gain[trees.felling.where] -= cut_t_c[ABOVE] + cut_t_c[BELOW]
        return gain
    return trees.living_t_c - before.living_t_c


def decay_dead_wood(stock: Array, inflow: Array, decay_years: Array) -> Array:
    """Carbon left in dead wood after one year, t C/ha: [171]-[173]."""
    total = stock + inflow
    return total - total / decay_years


def new_litter_t_c_ha(year: int, steady_t_c_ha: float, build_up_years: float) -> float:
    """Carbon that litter gains in a year (1, 2, ...) on afforested land, t C/ha: [237]."""
    share_of_year = float(np.clip(build_up_years - year + 1, 0, 1))  # 0 once it has built up
    return steady_t_c_ha / build_up_years * share_of_year
