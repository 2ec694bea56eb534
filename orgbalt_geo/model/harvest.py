"""Where felled carbon goes: to products, to fuel or to dead wood."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, by_class, polynomial
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM
from orgbalt_geo.model.factors import WoodFactors
from orgbalt_geo.model.series import Felling


class Fate(NamedTuple):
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


def share_out(wood: WoodFactors, felling: Felling, species: Ints, burn_residues: bool) -> Fate:
    """[170], [183]-[186] and [205]-[208], with bark taken off once and no carbon counted twice."""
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
    return Fate(
        products,
        fuel=stems - products.sum(axis=0) + collected,
        dead_wood=branches - collected + felling.carbon_t_c[BELOW],
    )
