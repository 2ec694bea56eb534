"""What the forest would have done if it had not been cleared."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import NO_FELLING
from orgbalt_geo.model import forest, projection, sensitivity
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, Accounting
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.projection import Projection

# The soil is left out, since clearing already counts its change.
COUNTED = [forest.LIVING, forest.GROUND, forest.DEAD_WOOD, forest.PRODUCTS]


class ForgoneSink(NamedTuple):
    """What the forest would have taken up. A loss is negative."""

    t_co2e_ha: Array  # COMPONENTS x piece
    annual_t_co2e: Array  # group x year


def unfelled(land: Land) -> Land:
    return land._replace(harvest=np.full(len(land.soil), NO_FELLING))


def left_standing(
    land: Land, area_ha: Array, group: Ints, factors: Factors, accounting: Accounting, years: int
) -> Projection:
    """A real stand's own stock is followed, so it is counted by stock-difference."""
    by_stock = accounting._replace(living_biomass="stock_difference")
    return projection.project(land, area_ha, group, factors, by_stock, years, own={})


def forgone_sink(
    land: Land, area_ha: Array, group: Ints, factors: Factors, accounting: Accounting, years: int
) -> ForgoneSink:
    """Stands are thinned and felled by the rules, as far as `land.harvest` allows."""
    emitted = left_standing(land, area_ha, group, _without_old_products(factors), accounting, years)
    t_co2e_ha = np.zeros((len(COMPONENTS), len(area_ha)))
    t_co2e_ha[COUNTED] = -emitted.t_co2e_ha[COUNTED]
    return ForgoneSink(t_co2e_ha, -emitted.annual_t_co2e[..., COUNTED].sum(axis=2))


def _without_old_products(factors: Factors) -> Factors:
    """The products of earlier fellings decay alike whether or not the forest is cleared."""
    return replace(factors, constants=factors.constants | {"start_products_scale": 0.0})


def slopes(land: Land, sink_t_co2e_ha: Array, factors: Factors, years: int) -> dict[str, Array]:
    """How each piece's forgone sink moves with the factors in which it is linear."""
    of_emission = sensitivity.of_projection(
        land, -sink_t_co2e_ha, _without_old_products(factors), years
    )
    return {name: -slope for name, slope in of_emission.without_substitution.items()}
