"""What works do to each piece: the study's annexes 1 and 2, with peat and the forgone sink.

Each function from `lost_trees` on calculates one term of the ledger, which ledger.py lists.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.model import baseline, clearing, forest, peat, replanting
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, SOIL_CO2, SUBSTITUTION, Accounting
from orgbalt_geo.model.land import Land, UserCurves
from orgbalt_geo.model.units import CO2_PER_C

# What a piece is used for after the works. Ground beside them keeps its use, but may be drained.
USES = ("built", "replanted", "beside")
BUILT, REPLANTED, BESIDE = range(3)

Flows = dict[str, Array]  # by component: year x piece, t CO2e/ha. An emission is positive.


class BuiltSoil(NamedTuple):
    """Organic soil under the works, per hectare."""

    before_t_co2e_yr: Array  # COMPONENTS x piece
    after_t_co2e_yr: Array
    peat_lasts: Array  # year x piece: the part of the year in which there is still peat

    @property
    def added_t_co2e_yr(self) -> Array:
        return self.after_t_co2e_yr - self.before_t_co2e_yr


@dataclass(frozen=True)
class Works:
    """Pieces, what is done to them, and the results that several terms share."""

    land: Land
    use: Ints
    replanted_share: Array  # 1 if the use is replanted; of built forest, the part that is
    peat: peat.Stock
    plan: replanting.Plan
    factors: Factors
    user_curves: UserCurves
    accounting: Accounting
    years: int

    @cached_property
    def is_cleared(self) -> Flags:
        cleared: Flags = self.use != BESIDE
        return cleared

    @cached_property
    def loss_t_c_ha(self) -> Array:
        """COMPONENTS x piece: the carbon that is lost in the first year."""
        return clearing.carbon_loss_t_c_ha(self.land, self.factors) * self.is_cleared

    @cached_property
    def soil(self) -> BuiltSoil:
        """The soil's rates. The added emission ends when built-on peat's CO2 has used it up."""
        before = clearing.soil_before_t_co2e_ha(
            self.land, self.factors, self.accounting.organic_soil
        )
        after = clearing.soil_after_t_co2e_ha(self.land, self.factors)
        lasts_years = peat.years_to_exhaust(self.peat.in_place_t_co2_ha, after[SOIL_CO2])
        return BuiltSoil(
            before * self.is_cleared, after * self.is_cleared, peat.lasting(lasts_years, self.years)
        )

    @cached_property
    def drainage(self) -> clearing.Drainage:
        stock_t_co2_ha, counting = self.peat.in_place_t_co2_ha, self.accounting.organic_soil
        return clearing.drainage(self.land, stock_t_co2_ha, self.factors, counting)

    @cached_property
    def share_to_replant(self) -> Array:
        """Only cleared forest is replanted."""
        return self.replanted_share * self.land.wooded * self.is_cleared

    @cached_property
    def replanted_by_year(self) -> Array:
        """year x piece: the share that counts as replanted, after the deduction for risk."""
        planted = replanting.credited_shares(self.plan, self.years).cumsum()
        return np.outer(planted, self.share_to_replant)

    @cached_property
    def plantings(self) -> replanting.Plantings:
        return replanting.plantings(self.land, self.plan, self.factors, self.user_curves)

    @cached_property
    def new_forest(self) -> Flows:
        """Every pool of the replanted forest, and the substitution of its wood fuel."""
        kinds, kind = self.plantings
        one_hectare = replanting.planted_t_co2e_ha(kinds, self.factors, self.accounting, self.years)
        shares = replanting.credited_shares(self.plan, self.years)
        by_kind = replanting.over_planting_years(one_hectare, shares)
        return {
            name: by_kind[kind, :, number].T * self.share_to_replant
            for number, name in enumerate(COMPONENTS)
            if by_kind[..., number].any()
        }

    @cached_property
    def unfelled_sink(self) -> Flows:
        return self.sink_of(baseline.unfelled(self.land))

    def sink_of(self, land: Land) -> Flows:
        """What the cleared pieces would have taken up as this land."""
        return baseline.forgone_sink(
            land, self.is_cleared, self.factors, self.accounting, self.years
        )


def in_first_year(t_co2e_ha: Array, years: int) -> Array:
    """year x piece, from an amount for each piece."""
    yearly = np.zeros((years, len(t_co2e_ha)))
    yearly[0] = t_co2e_ha
    return yearly


def _lost(works: Works, *pools: int) -> Flows:
    lost_t_co2_ha = CO2_PER_C * works.loss_t_c_ha
    return {COMPONENTS[pool]: in_first_year(lost_t_co2_ha[pool], works.years) for pool in pools}


def _added_soil_emission(works: Works, share: Array) -> Flows:
    """`share` is year x piece: the part of the added yearly emission that takes place."""
    added = zip(COMPONENTS, works.soil.added_t_co2e_yr, strict=True)
    return {name: share * t_co2e_yr for name, t_co2e_yr in added if t_co2e_yr.any()}


def lost_trees(works: Works) -> Flows:
    return _lost(works, forest.LIVING)


def lost_other_pools(works: Works) -> Flows:
    return _lost(works, forest.GROUND, forest.DEAD_WOOD, forest.LITTER)


def lost_mineral_soil(works: Works) -> Flows:
    return _lost(works, forest.MINERAL_SOIL)


def peat_in_place(works: Works) -> Flows:
    """What built-on peat emits beyond today's rate, if none is replanted."""
    return _added_soil_emission(works, works.soil.peat_lasts)


def excavated_peat(works: Works) -> Flows:
    return {"excavated_peat": in_first_year(works.peat.excavated_t_co2_ha, works.years)}


def drained_peat(works: Works) -> Flows:
    """What peat beside the works emits beyond today's rate."""
    if works.is_cleared.all():
        return {}
    return {"drainage": works.drainage.annual_t_co2e(works.years) * ~works.is_cleared}


def replanted_peat(works: Works) -> Flows:
    """The part of `peat_in_place` that replanting ends, as a negative emission."""
    return _added_soil_emission(works, -works.soil.peat_lasts * works.replanted_by_year)


def new_forest(works: Works) -> Flows:
    return {n: flow for n, flow in works.new_forest.items() if n != COMPONENTS[SUBSTITUTION]}


def wood_fuel(works: Works) -> Flows:
    """The fossil emission that the new forest's wood fuel replaces."""
    return {n: flow for n, flow in works.new_forest.items() if n == COMPONENTS[SUBSTITUTION]}


def forgone_sink(works: Works) -> Flows:
    """What the cleared forest would have taken up if it had been left unfelled."""
    return works.unfelled_sink


def felling_anyway(works: Works) -> Flows:
    """How the forgone sink differs if the forest is thinned and felled by the rules."""
    managed = works.sink_of(works.land)
    return {name: managed[name] - unfelled for name, unfelled in works.unfelled_sink.items()}
