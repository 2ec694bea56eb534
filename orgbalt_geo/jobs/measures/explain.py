"""What `explain` shows for the pieces of one stand."""

from functools import partial

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import MANAGEMENTS, ORGANIC
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.measures import applying
from orgbalt_geo.jobs.measures.applying import Plan
from orgbalt_geo.jobs.measures.effects import Case, Effect
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.jobs.measures.rules import Rule
from orgbalt_geo.jobs.measures.tables import REWETTING
from orgbalt_geo.landscape import felling
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.model.forest import SUBSTITUTION
from orgbalt_geo.outputs.explanation import stands
from orgbalt_geo.outputs.explanation.citations import Citations
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import say

STARTS = {
    "now": gettext_noop("now"),
    "final_felling": gettext_noop("at the final felling, in {years} years"),
    "stand_age": gettext_noop("now, at age {years}"),
}


def explain(stored: StoredRun, stand_id: str) -> None:
    """Print a stand's calculation, and whether it agrees with the stored results."""
    job, setup = stored.reopened(MeasuresJob)
    setup = stored.with_felling_pace(job, setup)
    table, cite = stored.pieces_of(stand_id), Citations(job, setup)
    show_piece = partial(_piece, applying.make_plan(job, setup), cite)
    recalculated = stands.show_pieces(stored, cite, felling.as_rows(table), show_piece)
    stands.show_stored(table, "reduction_t_co2e")
    stands.show_agreement(stored, recalculated, table["reduction_t_co2e"].sum())


def _piece(plan: Plan, cite: Citations, piece: pd.DataFrame) -> float:
    """Print each measure on a piece, and return the sum of their reductions, t CO2e.

    The parts of a row of areas may be felled in different years, each a case of its own.
    """
    parts = felling.in_parts(piece)
    land = pieces.to_land(parts)
    in_band = [piece[name].to_numpy() for name in piece if name.startswith("band_")]
    applied = applying.apply(plan, land, in_band)
    chosen = applying.choose(applied, len(parts), plan.job.portfolio)
    cite.soil(land.take(np.arange(1)), land.growing_species[0])
    total = 0.0
    for number, (rule, one) in enumerate(zip(plan.rules, applied, strict=True)):
        for index, (case, effect) in enumerate(zip(one.cases, one.effects, strict=True)):
            where = one.where[one.case == index]
            area_ha = parts["area_ha"].to_numpy()[where].sum()
            remark = tr(", which is in the portfolio") if (chosen[where] == number).any() else ""
            say(f"\n{rule.code} {tr(rule.name)}{remark}")
            _regimes(plan, cite, rule, case)
            total += _effect(effect, area_ha)
            if land.soil[0] == ORGANIC:
                _second_opinion(effect, area_ha)
        if one.cases and rule.report_caveat:
            say(tr(rule.report_caveat))
    return total


def _second_opinion(effect: Effect, area_ha: float) -> None:
    saved = effect.tier1_t_co2e * area_ha
    say(
        tr(
            "With IPCC Tier 1 factors for the soil (tier1_soil.csv), it saves {saved:,.3f} t CO2e.",
            saved=saved,
        )
    )
    if effect.rewets:
        say(tr(REWETTING))


def _regimes(plan: Plan, cite: Citations, rule: Rule, case: Case) -> None:
    say(
        tr(
            "Start: {start}; uptake {uptake:g}, phased in over {phase_in_years} years",
            start=tr(STARTS[rule.start], years=case.timing),
            uptake=rule.uptake,
            phase_in_years=rule.phase_in_years,
        )
    )
    for position in (case.baseline, case.regime):
        regime = plan.effects.regimes[position]
        if isinstance(regime, Curve):
            cite.row("curves", cite.curve_name(regime))
        else:
            cite.row("open_land", MANAGEMENTS[regime])


def _effect(effect: Effect, area_ha: float) -> float:
    before, after = effect.baseline_t_co2e.sum(axis=0), effect.measure_t_co2e.sum(axis=0)
    stands.show_components(
        {tr("Baseline, t CO2e/ha"): before, tr("Measure"): after, tr("Reduction"): before - after}
    )
    saved = float((before - after)[:SUBSTITUTION].sum() * area_ha)
    say(
        tr(
            "On {area_ha:.4f} ha it saves {saved:,.3f} t CO2e, costs {cost:,.2f} EUR and earns "
            "{income:,.2f} EUR. The baseline would have earned {baseline_income:,.2f} EUR.",
            area_ha=area_ha,
            saved=saved,
            cost=effect.cost_eur * area_ha,
            income=effect.income_eur * area_ha,
            baseline_income=effect.forgone_income_eur * area_ha,
        )
    )
    return saved
