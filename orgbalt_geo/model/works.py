"""What works do to each piece: the study's annexes 1 and 2, for any use, with the forgone sink.

A piece has a first use, and may have a later one. Ground is reinstated in yearly lots: temporary
works in the job's planting years, and other works from the year of their later use.
Each function from `lost_trees` on calculates one term of the ledger, which ledger.py lists.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array, Flags, Ints, ratio
from orgbalt_geo.model import clearing, forest, peat, replanting, soil, uses
from orgbalt_geo.model.baseline import Baseline
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, SOIL_CO2, SUBSTITUTION, Accounting
from orgbalt_geo.model.land import Land, UserCurves, open_land_t_co2e_ha
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.uses import BUILT_ON, FELLED, KEPT, PLANTED, REINSTATED, Stage

Flows = dict[str, Array]  # by component: year x piece, t CO2e/ha. An emission is positive.

SOIL = range(forest.PLANT_INPUT, SUBSTITUTION)  # the components of organic soil


class SoilUnderUse(NamedTuple):
    """Organic soil under one use, per hectare and year. Only planted forest's varies by year."""

    added_t_co2e: Flows  # beyond today's rate
    peat_loss_t_co2: Array  # how fast the peat is used up

    @property
    def mean_added_t_co2e(self) -> dict[str, Array]:
        """By component and piece, as a mean of the years."""
        return {name: np.atleast_2d(rate).mean(axis=0) for name, rate in self.added_t_co2e.items()}


class SoilGain(NamedTuple):
    """How much less than today the soil would emit as its forest grew, t CO2e/ha a year."""

    unfelled: Flows  # the gases are the same in every year, and have no axis for it
    more_if_managed: Array  # year x piece, of plant input


@dataclass(frozen=True)
class Works:
    """Pieces, what is done to them, and the results that several terms share."""

    land: Land
    is_taken: Flags  # or else it lies beside the works, and may be drained
    first: Stage
    later: Stage  # its first year is past the period if there is none
    temporary_share: Array  # the part that is reinstated in the planting years
    peat: peat.Stock
    digging_years: Ints
    plan: replanting.Plan
    factors: Factors
    user_curves: UserCurves
    accounting: Accounting
    years: int
    baseline: Baseline  # it stays when soil factors are replaced, so that no tree grows again
    plant_input_scale: float = 1.0  # of the baseline's, where `factors` have been scaled so

    @property
    def count(self) -> int:
        return len(self.is_taken)

    @property
    def stages(self) -> tuple[Stage, Stage]:
        return self.first, self.later

    @property
    def is_felled(self) -> Flags:
        return self.baseline.is_felled

    @property
    def year(self) -> Ints:
        """The years of the period from 0, as a column."""
        return np.arange(self.years)[:, None]

    @cached_property
    def later_share(self) -> Array:
        """year x piece: the share that has the later use. Temporary works are gone by then."""
        share = (self.later.change != KEPT) * (1 - self.temporary_share)
        return np.asarray((self.year >= self.later.first_year) * share)

    @cached_property
    def reinstating(self) -> dict[int, Array]:
        """By the year in which it begins, the share of each piece that is reinstated."""
        shares = {self.plan.delay_years: self.temporary_share * (self.first.change != KEPT)}
        is_reinstated = (self.later.use == REINSTATED) & (self.first.change != KEPT)
        for year in set(self.later.first_year[is_reinstated].tolist()):
            rest = (is_reinstated & (self.later.first_year == year)) * (1 - self.temporary_share)
            shares[year] = shares.get(year, 0) + rest
        return shares

    @cached_property
    def reinstated_by_year(self) -> Array:
        """year x piece: the share that counts as reinstated, after the deduction for risk."""
        lots = [
            np.outer(replanting.credited_shares(self.plan, year, self.years).cumsum(), share)
            for year, share in self.reinstating.items()
        ]
        return np.asarray(sum(lots))

    @cached_property
    def share_to_replant(self) -> Array:
        """Of forest that is felled."""
        return np.asarray(sum(self.reinstating.values()) * self.is_felled)

    @cached_property
    def stocks_t_c_ha(self) -> Array:
        return clearing.stocks_t_c_ha(self.land, self.factors)

    @cached_property
    def first_loss_t_c_ha(self) -> Array:
        """COMPONENTS x piece: what the first use takes of the plants, dead wood and litter."""
        loss = self.stocks_t_c_ha * (self.first.change != KEPT)
        loss[np.ix_([forest.GROUND, forest.LITTER], self.first.change == FELLED)] = 0
        return np.asarray(loss)

    @cached_property
    def lost(self) -> Flows:
        """The carbon that either use takes. Felled wood earns no credit for its products."""
        first, later = self.first_loss_t_c_ha, self.stocks_t_c_ha - self.first_loss_t_c_ha
        lost_t_c = {
            COMPONENTS[pool]: self.at_changes(first[pool], later[pool])
            for pool in (forest.LIVING, forest.GROUND, forest.DEAD_WOOD, forest.LITTER)
        }
        stock_t_c_ha = self.factors.constants["mineral_soil_t_c_ha"]
        lost_t_c["mineral_soil"] = stock_t_c_ha * _yearly(self._mineral_loss_share())
        return {name: CO2_PER_C * t_c for name, t_c in lost_t_c.items()}

    @cached_property
    def loss_t_c_ha(self) -> Array:
        """COMPONENTS x piece: the carbon that is lost over the period."""
        nothing = np.zeros((1, self.count))
        return np.array([self.lost.get(n, nothing).sum(axis=0) for n in COMPONENTS]) / CO2_PER_C

    def at_changes(self, first: Array, later: Array) -> Array:
        """year x piece, from an amount in the first year and one when the later use begins."""
        yearly = _yearly(self.later_share) * later
        yearly[0] += first
        return yearly

    def _mineral_loss_share(self) -> Array:
        """year x piece, so far. Two uses take the larger of their shares, and none is regained."""
        first_years = np.minimum(self.year + 1, np.maximum(self.later.first_year, 1))
        first = uses.mineral_loss_share(self.land, self.first, first_years, self.factors)
        later_years = self.year + 1 - self.later.first_year
        later = uses.mineral_loss_share(self.land, self.later, later_years, self.factors)
        return first + np.maximum(later - first, 0) * self.later_share

    @cached_property
    def in_full(self) -> Accounting:
        """The accounting of a new use, whose soil counts even if it is wet."""
        counting = self.accounting.organic_soil
        return self.accounting._replace(organic_soil="all" if counting == "drained" else counting)

    @cached_property
    def planted(self) -> list[Flows]:
        """For each stage, forest that is planted on open land, with its soil and substitution."""
        by_stage: list[Flows] = []
        for stage in self.stages:
            by_stage.append({})
            if (is_planted := stage.change == PLANTED).any():
                t_co2e = np.zeros((self.years, len(COMPONENTS), self.count))
                t_co2e[..., is_planted] = uses.planted_t_co2e_ha(
                    stage, self.factors, self.in_full, self.years
                )
                by_stage[-1] = dict(zip(COMPONENTS, t_co2e.swapaxes(0, 1), strict=True))
        return by_stage

    @cached_property
    def soil_today_t_co2e_yr(self) -> Array:
        """COMPONENTS x piece, under the works."""
        counting = self.accounting.organic_soil
        return clearing.soil_before_t_co2e_ha(self.land, self.factors, counting) * self.is_taken

    @cached_property
    def first_soil(self) -> SoilUnderUse:
        return self._soil_under(self.first, self.planted[0])

    @cached_property
    def later_soil(self) -> SoilUnderUse:
        if not self.later_share.any():
            return SoilUnderUse({}, np.zeros(self.count))
        return self._soil_under(self.later, self.planted[1])

    def _soil_under(self, stage: Stage, planted: Flows) -> SoilUnderUse:
        today = self.soil_today_t_co2e_yr
        changed = open_land_t_co2e_ha(stage.land, self.factors, self.in_full.organic_soil)
        steady = np.where(stage.keeps_soil, today, changed)
        rates = {n: steady[n] + planted.get(COMPONENTS[n], 0) for n in SOIL}
        added = {COMPONENTS[n]: rates[n] - today[n] for n in SOIL}
        # A saving ends with today's peat too. Built ground counts its CO2 alone, as the study does.
        loss = sum(rates[n] for n in clearing.SOIL_CARBON)
        loss = np.maximum(loss, today[clearing.SOIL_CARBON].sum(axis=0))
        loss = np.where(stage.change == BUILT_ON, steady[SOIL_CO2], loss)
        return SoilUnderUse({name: rate for name, rate in added.items() if rate.any()}, loss)

    @cached_property
    def peat_lasts(self) -> Array:
        """year x piece: the part of the year in which there is still peat under the works."""
        return self._lasts(self.peat.in_place_t_co2_ha)

    def _lasts(self, stock_t_co2_ha: Array) -> Array:
        first, later = self.first_soil.peat_loss_t_co2, self.later_soil.peat_loss_t_co2
        return peat.lasting(stock_t_co2_ha, first + (later - first) * self.later_share, self.years)

    @cached_property
    def soil_gain(self) -> SoilGain:
        land, today = self.land, self.soil_today_t_co2e_yr
        counting = self.accounting.organic_soil
        gases, has_input = soil.forest_soil(
            self.factors, land.growing_species, land.sites, counting
        )
        # Only a clear-cut's gases change, from those of other species to those of its new stand.
        by_gas = zip(soil.GASES, (today[forest.GASES] - gases) * self.is_felled, strict=True)
        unfelled = {name: t_co2e_yr for name, t_co2e_yr in by_gas if t_co2e_yr.any()}
        counted_share = has_input * self.plant_input_scale
        unfelled_input = self.baseline.unfelled.plant_input * counted_share
        unfelled["plant_input"] = today[forest.PLANT_INPUT] * self.is_felled - unfelled_input
        return SoilGain(
            unfelled, unfelled_input - self.baseline.managed.plant_input * counted_share
        )

    @cached_property
    def drainage(self) -> clearing.Drainage:
        stock_t_co2_ha, counting = self.peat.in_place_t_co2_ha, self.accounting.organic_soil
        return clearing.drainage(self.land, stock_t_co2_ha, self.factors, counting, self.years)

    @cached_property
    def plantings(self) -> replanting.Plantings:
        return replanting.plantings(self.land, self.plan, self.factors, self.user_curves)

    @cached_property
    def replanted(self) -> Flows:
        """Every pool of the replanted forest, and the substitution of its wood fuel."""
        kinds, kind = self.plantings
        one_hectare = replanting.planted_t_co2e_ha(kinds, self.factors, self.accounting, self.years)
        flows: Flows = {}
        for year, share in self.reinstating.items():
            lots = replanting.credited_shares(self.plan, year, self.years)
            by_kind = replanting.over_planting_years(one_hectare, lots)
            for number in np.flatnonzero(by_kind.any(axis=(0, 1))):
                flow = by_kind[kind, :, number].T * (share * self.is_felled)
                flows[COMPONENTS[number]] = flows.get(COMPONENTS[number], 0) + flow
        if "litter" in flows:
            flows["litter"] *= self.first.change != FELLED  # a corridor has kept its litter
        return flows

    @cached_property
    def peat_terms(self) -> "PeatTerms":
        """They are never lower for the peat's being dug."""
        excavated_t_co2_ha, in_place_t_co2_ha = self.peat
        dug = _peat_terms(self, excavated_t_co2_ha, self.peat_lasts)
        if not excavated_t_co2_ha.any():
            return dug
        undug_lasts = self._lasts(excavated_t_co2_ha + in_place_t_co2_ha)
        undug = _peat_terms(self, np.zeros(self.count), undug_lasts)
        ended_years = undug_lasts - self.peat_lasts
        return _floored(dug, undug, ratio(ended_years, ended_years.sum(axis=0)))

    @property
    def is_floored(self) -> Flags:
        """The dug pieces of which any total was raised to that of the same piece undug."""
        floored = np.zeros(self.count, bool)
        for flows in self.peat_terms:
            if "digging_floor" in flows:
                floored |= flows["digging_floor"].sum(axis=0) > TINY
        return floored


class PeatTerms(NamedTuple):
    """The terms that depend on how long the peat under the works lasts."""

    in_place: Flows
    later: Flows
    excavated: Flows
    digging_floor: Flows
    replanted: Flows
    forgone_soil: Flows
    managed_soil: Flows


def _peat_terms(works: Works, excavated_t_co2_ha: Array, lasts: Array) -> PeatTerms:
    """`lasts` is year x piece: the part of the year in which there is still peat."""
    later = lasts * works.later_share
    ended = lasts * works.reinstated_by_year
    emitting = lasts - ended
    dug_t_co2_ha = (works.year < works.digging_years) * (excavated_t_co2_ha / works.digging_years)
    return PeatTerms(
        in_place=_times(works.first_soil.added_t_co2e, lasts - later),
        later=_times(works.later_soil.added_t_co2e, later),
        excavated={"excavated_peat": dug_t_co2_ha},
        digging_floor={},
        replanted=_times(works.first_soil.added_t_co2e, -ended),
        forgone_soil=_times(works.soil_gain.unfelled, emitting),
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
        if name not in ("in_place", "later", "excavated"):
            flows = flows | {"digging_floor": timing * (np.maximum(shortfall, 0) - raised)}
            raised = np.maximum(shortfall, 0)
        floored.append(flows)
    return PeatTerms._make(floored)


def over_period(flows: Flows) -> Array | float:
    """All components and years together, t CO2e/ha by piece."""
    return sum((flow.sum(axis=0) for flow in flows.values()), 0.0)


def _times(flows: Flows, share: Array) -> Flows:
    return {name: flow * share for name, flow in flows.items()}


def _yearly(so_far: Array) -> Array:
    """Each year's step in a running total, which is year x piece."""
    return np.diff(so_far, axis=0, prepend=0)


def _only(flows: Flows, *components: int) -> Flows:
    return {COMPONENTS[n]: flows[COMPONENTS[n]] for n in components if COMPONENTS[n] in flows}


def _planted(works: Works, *components: int) -> Flows:
    """These components of the forest that either use plants."""
    first, later = (_only(flows, *components) for flows in works.planted)
    return _added(first, _times(later, works.later_share))


def _added(one: Flows, other: Flows) -> Flows:
    return one | {name: one.get(name, 0) + flow for name, flow in other.items()}


def lost_trees(works: Works) -> Flows:
    return _only(works.lost, forest.LIVING)


def lost_other_pools(works: Works) -> Flows:
    return _only(works.lost, forest.GROUND, forest.DEAD_WOOD, forest.LITTER)


def lost_mineral_soil(works: Works) -> Flows:
    return _only(works.lost, forest.MINERAL_SOIL)


def new_vegetation(works: Works) -> Flows:
    """A regime of open land gains its vegetation at once, and loses it to a later use."""
    first, later = (uses.vegetation_t_c_ha(s, works.factors) for s in works.stages)
    return {"ground_vegetation": -CO2_PER_C * works.at_changes(first, later - first)}


def peat_in_place(works: Works) -> Flows:
    """What peat emits under the first use beyond today's rate, if none is reinstated."""
    return works.peat_terms.in_place


def later_peat(works: Works) -> Flows:
    """What peat emits under the later use beyond today's rate."""
    return works.peat_terms.later


def excavated_peat(works: Works) -> Flows:
    return works.peat_terms.excavated


def digging_floor(works: Works) -> Flows:
    """What raises a dug piece to the emission that it would have had undug."""
    return works.peat_terms.digging_floor


def drained_peat(works: Works) -> Flows:
    """What peat beside the works emits beyond today's rate."""
    if works.is_taken.all():
        return {}
    return {"drainage": works.drainage.annual_t_co2e * ~works.is_taken}


def replanted_peat(works: Works) -> Flows:
    """The part of `peat_in_place` that reinstating ends, with the opposite sign."""
    return works.peat_terms.replanted


def reinstated_vegetation(works: Works) -> Flows:
    """Open land regains its own vegetation, and any land gives up that of the first use."""
    regained_t_c = works.first_loss_t_c_ha[forest.GROUND] * ~works.land.wooded
    gain_t_c = regained_t_c - uses.vegetation_t_c_ha(works.first, works.factors)
    return {"ground_vegetation": -CO2_PER_C * gain_t_c * _yearly(works.reinstated_by_year)}


def new_forest(works: Works) -> Flows:
    return _only(works.replanted, *range(SUBSTITUTION))


def planted_forest(works: Works) -> Flows:
    """Forest on open land. Its soil is in the terms of peat."""
    return _planted(works, *range(SOIL.start))


def wood_fuel(works: Works) -> Flows:
    """The fossil emission that the new forest's wood fuel replaces."""
    return _added(_only(works.replanted, SUBSTITUTION), _planted(works, SUBSTITUTION))


def forgone_sink(works: Works) -> Flows:
    """What the felled forest would have taken up if it had been left standing."""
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
