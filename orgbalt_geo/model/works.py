"""What works do to each piece: the study's annexes 1 and 2, with peat and the forgone sink.

Each function from `lost_trees` on calculates one term of the ledger, which ledger.py lists.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array, Flags, Ints, ratio
from orgbalt_geo.model import clearing, forest, peat, replanting, soil
from orgbalt_geo.model.baseline import Baseline
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, SOIL_CO2, SUBSTITUTION, Accounting
from orgbalt_geo.model.land import Land, UserCurves
from orgbalt_geo.model.units import CO2_PER_C

# What a piece is used for after the works. Ground beside them keeps its use, but may be drained.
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


class SoilGain(NamedTuple):
    """How much less than today the soil would emit as its forest grew, t CO2e/ha a year."""

    unfelled: Flows  # the gases are the same in every year, and have no axis for it
    more_if_managed: Array  # year x piece, of plant input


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
    baseline: Baseline  # it stays when soil factors are replaced, so that no tree grows again
    plant_input_scale: float = 1.0  # of the baseline's, where `factors` have been scaled so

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
        lasts = self._lasts(self.peat.in_place_t_co2_ha, after)
        return BuiltSoil(before * self.is_cleared, after * self.is_cleared, lasts)

    def _lasts(self, stock_t_co2_ha: Array, after_t_co2e_yr: Array) -> Array:
        years = peat.years_to_exhaust(stock_t_co2_ha, after_t_co2e_yr[SOIL_CO2])
        return peat.lasting(years, self.years)

    @cached_property
    def soil_gain(self) -> SoilGain:
        land, today = self.land, self.soil.before_t_co2e_yr
        counting, counts = self.accounting.organic_soil, land.wooded & self.is_cleared
        gases, has_input = soil.forest_soil(
            self.factors, land.growing_species, land.sites, counting
        )
        # Only a clear-cut's gases change, from those of other species to those of its new stand.
        by_gas = zip(soil.GASES, (today[forest.GASES] - gases) * counts, strict=True)
        unfelled = {name: t_co2e_yr for name, t_co2e_yr in by_gas if t_co2e_yr.any()}
        counted_share = has_input * self.plant_input_scale
        unfelled_input = self.baseline.unfelled.plant_input * counted_share
        unfelled["plant_input"] = today[forest.PLANT_INPUT] * counts - unfelled_input
        return SoilGain(
            unfelled, unfelled_input - self.baseline.managed.plant_input * counted_share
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
    def peat_terms(self) -> "PeatTerms":
        """They are never lower for the peat's being dug."""
        excavated_t_co2_ha, in_place_t_co2_ha = self.peat
        dug = _peat_terms(self, excavated_t_co2_ha, self.soil.peat_lasts)
        if not excavated_t_co2_ha.any():
            return dug
        undug_lasts = self._lasts(excavated_t_co2_ha + in_place_t_co2_ha, self.soil.after_t_co2e_yr)
        undug = _peat_terms(self, np.zeros(len(self.use)), undug_lasts)
        ended_years = undug_lasts - self.soil.peat_lasts
        return _floored(dug, undug, ratio(ended_years, ended_years.sum(axis=0)))

    @property
    def is_floored(self) -> Flags:
        """The dug pieces of which any total was raised to that of the same piece undug."""
        floored = np.zeros(len(self.use), bool)
        for flows in self.peat_terms:
            if "digging_floor" in flows:
                floored |= flows["digging_floor"].sum(axis=0) > TINY
        return floored


class PeatTerms(NamedTuple):
    """The terms that depend on how long the peat under the works lasts."""

    in_place: Flows
    excavated: Flows
    digging_floor: Flows
    replanted: Flows
    forgone_soil: Flows
    managed_soil: Flows


def _peat_terms(works: Works, excavated_t_co2_ha: Array, lasts: Array) -> PeatTerms:
    """`lasts` is year x piece: the part of the year in which there is still peat."""
    ended = lasts * works.replanted_by_year
    emitting = lasts - ended
    return PeatTerms(
        in_place=_added_soil_emission(works, lasts),
        excavated={"excavated_peat": in_first_year(excavated_t_co2_ha, works.years)},
        digging_floor={},
        replanted=_added_soil_emission(works, -ended),
        forgone_soil={name: emitting * flow for name, flow in works.soil_gain.unfelled.items()},
        managed_soil={"plant_input": emitting * works.soil_gain.more_if_managed},
    )


def _floored(dug: PeatTerms, undug: PeatTerms, timing: Array) -> PeatTerms:
    """The dug terms, raised so that no total falls below that of the same piece undug.

    Dug peat counts only its CO2, while peat in place also gives N2O and methane. From
    `digging_floor` on, each term ends a total. `timing` spreads what is added over the years.
    """
    floored, shortfall, raised = [], np.zeros(timing.shape[1]), np.zeros(timing.shape[1])
    for name, flows, if_undug in zip(PeatTerms._fields, dug, undug, strict=True):
        shortfall = shortfall + over_period(if_undug) - over_period(flows)
        if name not in ("in_place", "excavated"):
            flows = flows | {"digging_floor": timing * (np.maximum(shortfall, 0) - raised)}
            raised = np.maximum(shortfall, 0)
        floored.append(flows)
    return PeatTerms._make(floored)


def over_period(flows: Flows) -> Array | float:
    """All components and years together, t CO2e/ha by piece."""
    return sum((flow.sum(axis=0) for flow in flows.values()), 0.0)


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
    return works.peat_terms.in_place


def excavated_peat(works: Works) -> Flows:
    return works.peat_terms.excavated


def digging_floor(works: Works) -> Flows:
    """What raises a dug piece to the emission that it would have had undug."""
    return works.peat_terms.digging_floor


def drained_peat(works: Works) -> Flows:
    """What peat beside the works emits beyond today's rate."""
    if works.is_cleared.all():
        return {}
    return {"drainage": works.drainage.annual_t_co2e(works.years) * ~works.is_cleared}


def replanted_peat(works: Works) -> Flows:
    """The part of `peat_in_place` that replanting ends, as a negative emission."""
    return works.peat_terms.replanted


def new_forest(works: Works) -> Flows:
    return {n: flow for n, flow in works.new_forest.items() if n != COMPONENTS[SUBSTITUTION]}


def wood_fuel(works: Works) -> Flows:
    """The fossil emission that the new forest's wood fuel replaces."""
    return {n: flow for n, flow in works.new_forest.items() if n == COMPONENTS[SUBSTITUTION]}


def forgone_sink(works: Works) -> Flows:
    """What the cleared forest would have taken up if it had been left unfelled."""
    return works.baseline.unfelled.sink


def forgone_soil(works: Works) -> Flows:
    """How much less than today that forest's soil would have emitted."""
    return works.peat_terms.forgone_soil


def managed_soil(works: Works) -> Flows:
    """How `forgone_soil` differs if the forest is thinned and felled by the rules."""
    return works.peat_terms.managed_soil


def felling_anyway(works: Works) -> Flows:
    """How the forgone sink differs if the forest is thinned and felled by the rules."""
    managed = works.baseline.managed.sink
    return {name: managed[name] - unfelled for name, unfelled in forgone_sink(works).items()}
