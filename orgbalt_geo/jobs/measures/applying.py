"""Apply every measure to the pieces that it fits, and choose one for each piece."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.jobs.measures import rules
from orgbalt_geo.jobs.measures.effects import Case, Effect, Effects
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.jobs.measures.rules import Rule
from orgbalt_geo.landscape import second_opinion, uncertainty
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model.baseline import unfelled
from orgbalt_geo.model.forest import BIOMASS_METHODS, SUBSTITUTION
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.projection import years_to_felling

TIER1 = "reduction_tier1_t_co2e"
FORGONE = "forgone_income_eur"
REDUCTIONS = ("reduction_t_co2e", "reduction_with_substitution_t_co2e")
BY_METHOD = tuple(f"reduction_{method}_t_co2e" for method in BIOMASS_METHODS)
AMOUNTS = (
    "eligible_area_ha",
    "treated_area_ha",
    *REDUCTIONS,
    *BY_METHOD,
    "cost_eur",
    "income_eur",
    TIER1,
    FORGONE,
)
REDUCTION, COST, INCOME = map(AMOUNTS.index, ("reduction_t_co2e", "cost_eur", "income_eur"))
NO_EFFECT_T_CO2E_HA = 1e-9

NO_MEASURE = -1


class Plan(NamedTuple):
    job: MeasuresJob
    setup: ModelSetup
    rules: list[Rule]
    effects: Effects
    widths_m: list[float]  # of the bands along water
    ranges: uncertainty.Ranges | None


class Applied(NamedTuple):
    """One measure on the eligible pieces of a partition."""

    where: Ints  # those pieces
    cases: list[Case]
    effects: list[Effect]  # by case
    case: Ints  # by eligible piece
    per_ha: Array  # AMOUNTS x eligible piece


def make_plan(job: MeasuresJob, setup: ModelSetup) -> Plan:
    all_rules = rules.of_job(job, setup.parameters, setup.factors)
    widths_m = (
        sorted({rule.within_m_of_water for rule in all_rules} - {0}) if job.watercourses else []
    )
    effects = Effects(job, setup.factors, setup.tier1)
    return Plan(job, setup, all_rules, effects, widths_m, uncertainty.ranges(job, setup))


def apply(plan: Plan, land: Land, in_band: list[Flags]) -> list[Applied]:
    """Each measure's AMOUNTS per hectare, on the pieces that it fits."""
    eligible = [_eligible(rule, plan, land, in_band) for rule in plan.rules]
    timed = np.zeros(len(land.soil), bool)
    for rule, fits in zip(plan.rules, eligible, strict=True):
        if rule.start == "final_felling":
            timed |= fits
    wait_years = np.zeros(len(timed), int)
    standing = land.take(timed) if plan.job.harvest else unfelled(land.take(timed))
    wait_years[timed] = years_to_felling(
        standing, plan.setup.factors, plan.job.years, plan.setup.user_curves
    )

    applied = []
    for rule, fits in zip(plan.rules, eligible, strict=True):
        where = np.flatnonzero(fits)
        cases, case = plan.effects.cases(rule, land.take(where), wait_years[where])
        effects = [plan.effects.effect(rule, one) for one in cases]
        by_case = np.array([_amounts(effect) for effect in effects]).reshape(-1, len(AMOUNTS))
        applied.append(Applied(where, cases, effects, case, by_case[case].T))
    return applied


def _eligible(rule: Rule, plan: Plan, land: Land, in_band: list[Flags]) -> Flags:
    fits = rules.eligible(rule, land)
    if not rule.within_m_of_water:
        return fits
    if not plan.widths_m:
        return np.zeros_like(fits)
    return fits & in_band[plan.widths_m.index(rule.within_m_of_water)]


def _amounts(effect: Effect) -> list[float]:
    """AMOUNTS for one eligible hectare."""
    saved = (effect.baseline_t_co2e - effect.measure_t_co2e).sum(axis=0)
    reductions = saved[:SUBSTITUTION].sum(), saved.sum(), *effect.by_method_t_co2e
    return [
        1,
        effect.treated_share,
        *reductions,
        effect.cost_eur,
        effect.income_eur,
        effect.tier1_t_co2e,
        effect.forgone_income_eur,
    ]


def choose(applied: list[Applied], count: int, by: str) -> Ints:
    """For each piece the best measure that saves anything. A tie goes to the first."""
    best, choice = np.full(count, -np.inf), np.full(count, NO_MEASURE)
    for number, one in enumerate(applied):
        saves = one.per_ha[REDUCTION] > NO_EFFECT_T_CO2E_HA
        where, per_ha = one.where[saves], one.per_ha[:, saves]
        score = per_ha[REDUCTION]
        if by == "lowest_cost":
            gained_eur = per_ha[INCOME] - per_ha[AMOUNTS.index(FORGONE)]
            score = (gained_eur - per_ha[COST]) / per_ha[REDUCTION]
        better = score > best[where]
        best[where[better]], choice[where[better]] = score[better], number
    return choice


def with_cost_per_tonne(table: pd.DataFrame) -> pd.DataFrame:
    """The table with net cost, EUR, and costs in EUR/t CO2e, which are NaN if nothing is saved."""
    saved = table["reduction_t_co2e"].where(table["reduction_t_co2e"] > NO_EFFECT_T_CO2E_HA)
    net_eur = table["cost_eur"] - (table["income_eur"] - table[FORGONE])
    return table.assign(
        net_cost_eur=net_eur,
        cost_eur_t_co2e=table["cost_eur"] / saved,
        net_cost_eur_t_co2e=net_eur / saved,
    )


def in_released_order(table: pd.DataFrame) -> pd.DataFrame:
    """The table with the columns of later releases last, so that the others keep their places."""
    return second_opinion.with_column_last(second_opinion.with_column_last(table, TIER1), FORGONE)
