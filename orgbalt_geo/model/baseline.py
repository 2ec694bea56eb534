"""What the forest would have done if it had not been cleared."""

from dataclasses import replace

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.classes import NO_FELLING
from orgbalt_geo.model import forest, projection, sensitivity
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, Accounting
from orgbalt_geo.model.land import Land, standing_years
from orgbalt_geo.model.projection import Projection

# The soil is left out, since clearing already counts its change.
COUNTED = [forest.LIVING, forest.GROUND, forest.DEAD_WOOD, forest.PRODUCTS]


def unfelled(land: Land) -> Land:
    """The same land, on which no tree may be felled."""
    return land._replace(harvest=np.full(len(land.soil), NO_FELLING))


def first_year(land: Land, factors: Factors, accounting: Accounting) -> Projection:
    """One year of each hectare, left unfelled."""
    hectares, one_group = np.ones(len(land.soil)), np.zeros(len(land.soil), np.intp)
    by_stock = _by_stock(accounting)
    return projection.project(
        unfelled(land), hectares, one_group, factors, by_stock, 1, user_curves={}
    )


def forgone_sink(
    land: Land, wanted: Flags, factors: Factors, accounting: Accounting, years: int
) -> dict[str, Array]:
    """What the wanted pieces' forest would take up, by component: year x piece, t CO2e/ha.

    A loss is negative. Stands are thinned and felled by the rules, as far as `land.harvest` allows.
    """
    factors, rows = _without_old_products(factors), np.flatnonzero(wanted)
    chosen, sink = land.take(rows), np.zeros((len(COUNTED), years, len(wanted)))
    for where, series in projection.blocks(
        chosen, np.zeros(len(rows), np.intp), factors, years, {}
    ):
        steps = standing_years(chosen.take(where), series, factors, _by_stock(accounting))
        for year, forest_year in enumerate(steps):
            sink[:, year, rows[where]] = -forest_year.t_co2e[COUNTED]
    return {COMPONENTS[pool]: yearly for pool, yearly in zip(COUNTED, sink, strict=True)}


def _by_stock(accounting: Accounting) -> Accounting:
    """A real stand's own stock is followed, so it is counted by stock-difference."""
    return accounting._replace(living_biomass="stock_difference")


def _without_old_products(factors: Factors) -> Factors:
    """The products of earlier fellings decay alike whether or not the forest is cleared."""
    return replace(factors, constants=factors.constants | {"start_products_scale": 0.0})


def slopes(land: Land, sink_t_co2e_ha: Array, factors: Factors, years: int) -> dict[str, Array]:
    """How each piece's forgone sink moves with the factors in which it is linear."""
    of_emission = sensitivity.of_projection(
        land, -sink_t_co2e_ha, _without_old_products(factors), years
    )
    return {name: -slope for name, slope in of_emission.without_substitution.items()}
