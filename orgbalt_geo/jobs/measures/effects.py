"""What a measure does to one hectare. Few cases occur, so each is worked out only once."""

from functools import partial
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import DRAINED, LAND_USE_OF_MANAGEMENT, ORGANIC, UNKNOWN, WET
from orgbalt_geo.inputs.growth_tables import check_table_length
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.jobs.measures.rules import RELATIVE, Rule, find_regime
from orgbalt_geo.model import cohort, costs, regimes, soil
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import BIOMASS_METHODS, COMPONENTS, SUBSTITUTION
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.regimes import Regime
from orgbalt_geo.model.sensitivity import SoilClasses

MAX_ENTRY_AGE = 300


class Case(NamedTuple):
    """All that the effect on a hectare depends on. Regimes are positions in `Effects.regimes`."""

    baseline: int
    regime: int
    soil: int
    nutrients: int
    timing: int  # the stand's age, or the years until its final felling


class Effect(NamedTuple):
    """Per eligible hectare, after uptake and phase-in."""

    baseline_t_co2e: Array  # year x COMPONENTS
    measure_t_co2e: Array
    by_method_t_co2e: Array  # the reduction without substitution, by BIOMASS_METHODS
    treated_share: float  # within the period
    treated_years: float
    cost_eur: float  # discounted
    income_eur: float
    forgone_income_eur: float  # the baseline's
    tier1_t_co2e: float  # the reduction with IPCC Tier 1 factors for organic soil
    rewets: bool


class Uptake(NamedTuple):
    """A part of the land that takes a measure up in one year."""

    delay_years: int
    entry_age: int
    share: float


class _Compared(NamedTuple):
    by_method: list[regimes.Comparison]  # by BIOMASS_METHODS
    tier1: regimes.Comparison  # by the job's method


class Effects:
    def __init__(self, job: MeasuresJob, factors: Factors, tier1: Factors) -> None:
        self.job, self.factors, self.tier1 = job, factors, tier1
        self.regimes: list[Regime] = [*range(len(LAND_USE_OF_MANAGEMENT)), *factors.curves.values()]
        rate = job.discount_rate
        if rate is None:
            rate = factors.constants["discount_rate"]
        self.discount = costs.discount_factors(rate, job.years)
        self._compared: dict[tuple[Case, bool], _Compared] = {}
        self._effects: dict[tuple[str, Case], Effect] = {}
        self._by_growth = {1.0: self}

    def with_growth(self, scale: float, factors: Factors) -> "Effects":
        """The effects by `factors`, whose growth is `scale` times ours. They are kept too."""
        if scale not in self._by_growth:
            self._by_growth[scale] = Effects(self.job, factors, self.tier1)
        return self._by_growth[scale]

    def _position(self, name: str) -> int:
        regime = find_regime(name, self.factors, "measures")
        if isinstance(regime, Curve):
            return next(number for number, one in enumerate(self.regimes) if one is regime)
        return regime

    def _positions(self, name: str, land: Land) -> Ints:
        if name not in RELATIVE:
            return np.full(len(land.soil), self._position(name))
        by_species = self.factors.species
        drained, wet = (
            np.array([self._position(curve) for curve in curves])[land.growing_species]
            for curves in (by_species.drained_curve, by_species.wet_curve)
        )
        if name != "current":
            return wet if name == "current_wet" else drained
        # On dry ground the site class decides between the two tables.
        is_poor = cohort.follows_wet_table(land.site_index, self.factors)
        is_wet = (land.water == WET) | ((land.water != DRAINED) & is_poor)
        return np.where(land.management != UNKNOWN, land.management, np.where(is_wet, wet, drained))

    def _on_wet_farmland(self, positions: Ints, land: Land) -> Ints:
        """The regimes, with wetland's for undrained peat, which a change of crop doesn't drain."""
        open_class = soil.open_soil_class(self.factors, land.management, land.sites)
        undrained = (land.management != UNKNOWN) & (open_class != land.management)
        undrained &= (land.soil == ORGANIC) & (positions < len(LAND_USE_OF_MANAGEMENT))
        stays = soil.open_soil_class(self.factors, positions * undrained, land.sites)
        return np.where(undrained, stays, positions)

    def cases(self, rule: Rule, land: Land, wait_years: Ints) -> tuple[list[Case], Ints]:
        """The cases that occur among these pieces, and each piece's position among them."""
        timing = {
            "now": np.zeros(len(land.soil), int),
            "final_felling": wait_years,
            "stand_age": np.minimum(land.age, MAX_ENTRY_AGE),
        }[rule.start]
        sides = (
            self._on_wet_farmland(self._positions(name, land), land)
            for name in (rule.baseline, rule.regime)
        )
        rows = np.column_stack([*sides, land.soil, land.nutrients, timing])
        distinct, position = np.unique(rows, axis=0, return_inverse=True)
        return [Case(*row) for row in distinct.tolist()], position.ravel()

    def soil_classes(self, positions: list[int], cases: list[Case]) -> SoilClasses:
        """The soil of each case under the regime at its position."""
        rows = []
        for position, case in zip(positions, cases, strict=True):
            one = self.regimes[position]
            if isinstance(one, Curve):
                rows.append((one.species, UNKNOWN, case.soil, one.water, case.nutrients))
            else:
                water = self.factors.soil.open_water[one]
                rows.append((UNKNOWN, one, case.soil, water, case.nutrients))
        return SoilClasses._make(np.array(rows).T)

    def _compare(self, case: Case, by_age: bool) -> _Compared:
        """Both regimes on a hectare, t CO2e, by each method; for every entry age if `by_age`."""
        key = case._replace(timing=0), by_age
        if key not in self._compared:
            old, new = self.regimes[case.baseline], self.regimes[case.regime]
            stand_ages = np.arange(MAX_ENTRY_AGE + 1 if by_age else 1)
            ages = np.unique(regimes.entry_age(old, new, stand_ages))
            compare = partial(regimes.compare, old, new, case.soil, case.nutrients, ages)
            accounting, years = self.job.accounting, self.job.years
            by_method = [
                compare(self.factors, accounting._replace(living_biomass=method), years)
                for method in BIOMASS_METHODS
            ]
            tier1 = by_method[BIOMASS_METHODS.index(self.job.living_biomass)]
            if case.soil == ORGANIC:
                tier1 = compare(self.tier1, accounting, years)
            self._compared[key] = _Compared(by_method, tier1)
        return self._compared[key]

    def _uptakes(self, rule: Rule, case: Case) -> list[Uptake]:
        span = rule.phase_in_years
        if rule.start == "final_felling":
            return [Uptake(case.timing, 0, rule.uptake * min(1, (case.timing + 1) / span))]
        stand_ages: Ints = np.zeros(span, int)
        if rule.start == "stand_age":
            stand_ages = case.timing + np.arange(span)
        ages = regimes.entry_age(self.regimes[case.baseline], self.regimes[case.regime], stand_ages)
        return [Uptake(delay, int(age), rule.uptake / span) for delay, age in enumerate(ages)]

    def effect(self, rule: Rule, case: Case) -> Effect:
        """What the measure does to an eligible hectare of this case, t CO2e and EUR."""
        if (rule.code, case) not in self._effects:
            self._effects[rule.code, case] = self._calculate(rule, case)
        return self._effects[rule.code, case]

    def _calculate(self, rule: Rule, case: Case) -> Effect:
        years = self.job.years
        old, new = self.regimes[case.baseline], self.regimes[case.regime]
        compared = self._compare(case, rule.start == "stand_age")
        uptakes = [part for part in self._uptakes(rule, case) if part.delay_years < years]
        oldest_age = max((part.entry_age + years - part.delay_years for part in uptakes), default=0)
        for one in (old, new):
            if isinstance(one, Curve):
                check_table_length(one, oldest_age)

        t_co2e = np.zeros((len(BIOMASS_METHODS), 2, years, len(COMPONENTS)))  # baseline, measure
        eur = np.zeros((len(costs.CashFlow._fields), years))
        tier1_t_co2e = 0.0
        for delay, age, share in uptakes:
            before, after = (side[: years - delay, :SUBSTITUTION, age] for side in compared.tier1)
            tier1_t_co2e += share * (before - after).sum()
            yearly = np.array([[side[:, :, age] for side in pair] for pair in compared.by_method])
            t_co2e[:, :, delay:] += share * yearly[:, :, : years - delay]
            prices = np.array(costs.yearly_eur_ha(rule.prices, old, new, age, years))
            eur[:, delay:] += share * prices[:, : years - delay]

        baseline, measure = t_co2e[BIOMASS_METHODS.index(self.job.living_biomass)]
        cost_eur, income_eur, forgone_income_eur = (eur * self.discount).sum(axis=1)
        return Effect(
            baseline_t_co2e=baseline,
            measure_t_co2e=measure,
            by_method_t_co2e=(t_co2e[:, 0] - t_co2e[:, 1])[..., :SUBSTITUTION].sum(axis=(1, 2)),
            treated_share=sum(part.share for part in uptakes),
            treated_years=sum(part.share * (years - part.delay_years) for part in uptakes),
            cost_eur=cost_eur,
            income_eur=income_eur,
            forgone_income_eur=forgone_income_eur,
            tier1_t_co2e=tier1_t_co2e,
            rewets=regimes.rewets(old, new, case.soil, self.factors),
        )
