"""Felled wood: its shares of products, fuel and dead wood, and the gas that the fuel replaces."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, by_class, polynomial
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM
from orgbalt_geo.model.factors import Gwp, WoodFactors
from orgbalt_geo.model.series import Felling

PRODUCTS = ("sawnwood", "panels", "paper")


class FelledCarbon(NamedTuple):
    """t C/ha. Together these are all the carbon of the felled trees."""

    products: Array  # (sawnwood, panels, paper) x felled stand
    fuel: Array
    dead_wood: Array


class AssortmentShares(NamedTuple):
    sawlogs: Array
    pulpwood: Array


def assortment_shares(wood: WoodFactors, row: Ints, mean_stem_m3: Array) -> AssortmentShares:
    """The shares of felled volume that are sawlogs and pulpwood: [246]-[275].

    `row` is the felling and species, as in `WoodFactors`. The cubics have no stated range, so the
    stem is capped and the shares are kept within 0-1.
    """
    stem_m3 = np.minimum(mean_stem_m3, wood.max_stem_m3.take(row))
    cubics = by_class(wood.assortments, row)
    shares = np.maximum(polynomial(cubics, stem_m3), 0)  # assortment x stand
    shares /= np.maximum(shares.sum(axis=0), 1)
    sawlogs = (shares * by_class(wood.is_sawlog, row)).sum(axis=0)
    pulpwood = (shares * by_class(wood.is_pulp, row)).sum(axis=0)
    return AssortmentShares(sawlogs, pulpwood)


def allocate_felled_carbon(
    wood: WoodFactors, felling: Felling, species: Ints, burn_residues: bool
) -> FelledCarbon:
    """The felled carbon that goes to products, fuel and dead wood, t C/ha.

    [170], [183]-[186] and [205]-[208], with bark taken off once and no carbon counted twice.
    """
    row = species + np.where(felling.final, len(SPECIES), 0)
    sawlogs, pulpwood = assortment_shares(wood, row, felling.mean_stem_m3)
    stems = felling.carbon_t_c[STEM]
    branches = felling.carbon_t_c[ABOVE] - stems
    debarked = stems * (1 - wood.bark_share[row])
    products = debarked * np.array(
        [
            sawlogs * wood.sawnwood_share[row],
            sawlogs * wood.panels_share[row],
            pulpwood * wood.paper_share[row],
        ]
    )
    collected_share = 1 - wood.residue_loss_share[row] if burn_residues else 0.0
    collected = branches * collected_share
    return FelledCarbon(
        products,
        fuel=stems - products.sum(axis=0) + collected,
        dead_wood=branches - collected + felling.carbon_t_c[BELOW],
    )


def half_lives_years(constants: Mapping[str, float]) -> Array:
    """The half-lives, years, as PRODUCTS x 1, to go with stocks that are PRODUCTS x stand."""
    return np.array([[constants[f"{name}_half_life_years"]] for name in PRODUCTS])


def decay_shares(half_life_years: Array) -> tuple[Array, Array]:
    """The shares of last year's stock and of this year's inflow that last to the year's end.

    First-order decay: IPCC 2006, vol. 4, eq. 12.1; [191]-[194].
    """
    rate = np.log(2) / half_life_years
    retained = np.exp(-rate)
    return retained, (1 - retained) / rate


def substitution_t_co2e_per_t_c(constants: Mapping[str, float], gwp: Gwp) -> float:
    """The effect of burning wood instead of gas, t CO2e per t C, which is negative: [219]-[235]."""
    dry_matter_t = 1 / constants["wood_carbon_share"]
    heat_mwh = dry_matter_t * constants["wood_mwh_t"] * constants["wood_boiler_share"]
    gas_mwh = heat_mwh / constants["gas_boiler_share"]
    co2_t = gas_mwh * constants["gas_co2_t_mwh"]
    n2o_t = gas_mwh * constants["gas_n2o_t_mwh"] - heat_mwh * constants["wood_n2o_t_mwh"]
    ch4_t = gas_mwh * constants["gas_ch4_t_mwh"] - heat_mwh * constants["wood_ch4_t_mwh"]
    return -(co2_t + n2o_t * gwp.n2o + ch4_t * gwp.ch4)
