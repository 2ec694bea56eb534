"""What the forest would have done if it had not been cleared."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.classes import NO_FELLING
from orgbalt_geo.model import forest, projection, sensitivity
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, Accounting
from orgbalt_geo.model.land import Land, standing_years
from orgbalt_geo.model.projection import Projection

# The soil is a term of its own, since it counts only while the peat under the works lasts.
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


class Course(NamedTuple):
    """One future of the forest: year x piece, t CO2e/ha."""

    sink: dict[str, Array]  # what it takes up, by component; a loss is negative
    plant_input: Array  # to the soil, as a negative emission


@dataclass(frozen=True)
class Baseline:
    """The futures of the forest that is felled. Each is grown once, when it is first needed."""

    land: Land
    is_felled: Flags
    factors: Factors
    accounting: Accounting
    years: int

    @cached_property
    def unfelled(self) -> Course:
        return self._course(unfelled(self.land))

    @cached_property
    def managed(self) -> Course:
        """Stands are thinned and felled by the rules, as far as `land.harvest` allows."""
        return self._course(self.land)

    def _course(self, land: Land) -> Course:
        factors, rows = _without_old_products(self.factors), np.flatnonzero(self.is_felled)
        chosen, pools = land.take(rows), [*COUNTED, forest.PLANT_INPUT]
        t_co2e = np.zeros((len(pools), self.years, len(self.is_felled)))
        one_group = np.zeros(len(rows), np.intp)
        for where, series in projection.blocks(chosen, one_group, factors, self.years, {}):
            steps = standing_years(chosen.take(where), series, factors, _by_stock(self.accounting))
            for year, forest_year in enumerate(steps):
                t_co2e[:, year, rows[where]] = forest_year.t_co2e[pools]
        sink = {COMPONENTS[pool]: -t_co2e[number] for number, pool in enumerate(COUNTED)}
        return Course(sink, t_co2e[-1].copy())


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
