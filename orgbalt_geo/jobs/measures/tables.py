"""The result tables of a measures job, and the totals that a run prints.

A key is one measure in one group.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.engine import stored
from orgbalt_geo.jobs.measures import applying
from orgbalt_geo.jobs.measures.applying import AMOUNTS, BY_METHOD, REDUCTIONS, TIER1, Plan
from orgbalt_geo.jobs.measures.rules import Rule
from orgbalt_geo.jobs.measures.stands import Assessed, MeasureTotals, Sums
from orgbalt_geo.landscape import groups, second_opinion
from orgbalt_geo.landscape.uncertainty import Ranges, Total
from orgbalt_geo.landscape.whole_area import WholeArea
from orgbalt_geo.model import sensitivity
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables, say

SERIES = [("substitution" if name == "substitution" else "measure", name) for name in COMPONENTS]
# A user's group may not take the name of one of these.
RESULT_COLUMNS = (
    *AMOUNTS,
    *("net_cost_eur", "cost_eur_t_co2e", "net_cost_eur_t_co2e"),
    *("skipped_stands", "skipped_area_ha", "caveat_label"),
)

NO_WATERCOURSES = gettext_noop('It applies beside water, and the job has no "watercourses" layer.')
NO_LAND = gettext_noop("No land meets its conditions.")
NOT_TAKEN_UP = gettext_noop("Its uptake is zero, or no eligible stand is felled within the period.")
NO_EFFECT = gettext_noop("It has no effect.")
SAME_FACTORS = gettext_noop("Both regimes have the same factors.")
WORSE = gettext_noop("It raises emissions.")
PARTLY_WORSE = gettext_noop("Within the period it raises emissions on part of its land.")
TIER1_SAVES = gettext_noop("With IPCC Tier 1 factors for organic soil it saves emissions.")
TIER1_RAISES = gettext_noop("With IPCC Tier 1 factors for organic soil it raises emissions.")
REWETTING = gettext_noop(
    "It rewets drained peat, and both OrgBalt reports put rewetting outside their scope."
)
NO_OPPORTUNITY_COST = gettext_noop("Its net cost leaves out what the farmland earns today.")
ONLY_WHERE_IT_SAVES = gettext_noop(
    "It raises emissions overall, and is chosen only on the land where it saves."
)

HEADLINES = ("eligible_area_ha", "reduction_t_co2e", *BY_METHOD, "cost_eur", "net_cost_eur_t_co2e")


class ByKey(NamedTuple):
    keys: pd.DataFrame
    sums: Sums
    annual_t_co2e: Array  # key x year x COMPONENTS: the change from the baseline


def by_key(plan: Plan, area: WholeArea[Assessed]) -> ByKey:
    """The whole area, added up one partition at a time."""
    codes = pd.DataFrame({"measure": [rule.code for rule in plan.rules]})
    keys = codes.merge(groups.without_name_clashes(area.keys, RESULT_COLUMNS), how="cross")
    count = len(keys)
    sums = Sums(
        amounts=np.zeros((count, len(AMOUNTS))),
        portfolio=np.zeros((count, len(AMOUNTS))),
        worse_ha=np.zeros(count),
        rewetted_ha=np.zeros(count),
        changes=np.zeros((count, len(REDUCTIONS), len(plan.ranges.steps) if plan.ranges else 0)),
    )
    annual_t_co2e = np.zeros((count, plan.job.years, len(COMPONENTS)))
    for result, group_rows in zip(area.results, area.key_rows, strict=True):
        by_measure: list[MeasureTotals] = stored.read(result.totals, result.totals.parent)
        for number, one in enumerate(by_measure):
            rows = number * len(area.keys) + group_rows[one.groups]
            for total, part in zip(sums, one.sums, strict=True):
                total[rows] += part
            annual_t_co2e[rows] += np.tensordot(one.case_ha, one.change_t_co2e_ha, 1)
    return ByKey(keys, sums, annual_t_co2e)


def totals(plan: Plan, area: WholeArea[Assessed], added_up: ByKey) -> dict[str, pd.DataFrame]:
    """The tables summary, measures, portfolio and abatement_curve, with their notes."""
    keys, sums = added_up.keys, added_up.sums
    rules = [rule for rule in plan.rules for _ in range(len(area.keys))]
    summary = _amounts(keys, sums.amounts)
    summary["name"] = [rule.name for rule in rules]
    summary["note"] = _notes(plan, rules, summary, sums.worse_ha, sums.rewetted_ha)
    summary["skipped_stands"] = np.tile(area.areas.skipped_stands.astype(int), len(plan.rules))
    summary["skipped_area_ha"] = np.tile(area.areas.skipped_area_ha, len(plan.rules))

    whole = _by_measure(plan, summary)
    worse_ha = sums.worse_ha.reshape(len(plan.rules), -1).sum(axis=1)
    rewetted_ha = sums.rewetted_ha.reshape(len(plan.rules), -1).sum(axis=1)
    whole["note"] = _notes(plan, plan.rules, whole, worse_ha, rewetted_ha)

    portfolio = _amounts(keys, sums.portfolio)
    curve = _by_measure(plan, portfolio)
    curve = curve[curve["reduction_t_co2e"] > 0]
    curve = curve.sort_values("net_cost_eur_t_co2e", ignore_index=True)
    curve["cumulative_reduction_t_co2e"] = curve["reduction_t_co2e"].cumsum()

    by_code = {rule.code: rule for rule in plan.rules}
    harmful = set(whole.loc[whole["reduction_t_co2e"] < 0, "measure"])
    for table in (portfolio, curve):
        table["note"] = [
            _portfolio_note(by_code[row["measure"]], row, row["measure"] in harmful)
            for row in table[["measure", *AMOUNTS]].to_dict("records")
        ]
    named = {
        "summary": summary,
        "measures": whole,
        "portfolio": portfolio,
        "abatement_curve": curve,
    }
    labels = {rule.code: rule.caveat_label for rule in plan.rules}
    return {
        name: applying.in_released_order(table).assign(caveat_label=table["measure"].map(labels))
        for name, table in named.items()
    }


def has_second_opinion(table: pd.DataFrame) -> bool:
    """Whether Tier 1 says anything else, which it can only on organic soil."""
    return not np.allclose(table["reduction_t_co2e"], table[TIER1], rtol=1e-9)


def _amounts(keys: pd.DataFrame, amounts: Array) -> pd.DataFrame:
    return applying.with_cost_per_tonne(keys.assign(**dict(zip(AMOUNTS, amounts.T, strict=True))))


def _by_measure(plan: Plan, table: pd.DataFrame) -> pd.DataFrame:
    sums = table.groupby("measure", sort=False, as_index=False)[list(AMOUNTS)].sum()
    sums.insert(1, "name", [rule.name for rule in plan.rules])
    return applying.with_cost_per_tonne(sums)


def _notes(
    plan: Plan, rules: list[Rule], table: pd.DataFrame, worse_ha: Array, rewetted_ha: Array
) -> list[str]:
    rows = zip(rules, table[list(AMOUNTS)].to_dict("records"), worse_ha, rewetted_ha, strict=True)
    notes = []
    for rule, amounts, worse, rewetted in rows:
        sentences = [_note(plan, rule, amounts, worse), _tier1_note(amounts)]
        if rewetted:
            sentences.append(REWETTING)
        notes.append(_with_caveats(sentences, rule, amounts))
    return notes


def _portfolio_note(rule: Rule, amounts: dict[str, float], raises_overall: bool) -> str:
    is_chosen = amounts["treated_area_ha"] > 0
    sentences = [ONLY_WHERE_IT_SAVES if raises_overall and is_chosen else "", _tier1_note(amounts)]
    return _with_caveats(sentences, rule, amounts)


def _with_caveats(sentences: list[str], rule: Rule, amounts: dict[str, float]) -> str:
    unpriced = rule.lacks_opportunity_cost and amounts["treated_area_ha"] > 0
    caveats = [NO_OPPORTUNITY_COST if unpriced else "", rule.report_caveat]
    return " ".join(filter(None, [*sentences, *caveats]))


def _tier1_note(amounts: dict[str, float]) -> str:
    ours, tier1 = amounts["reduction_t_co2e"], amounts[TIER1]
    only_tier1_has_an_effect = abs(ours) <= second_opinion.ROUNDING_T_CO2E < abs(tier1)
    if not (second_opinion.signs_differ(ours, tier1) or only_tier1_has_an_effect):
        return ""
    return TIER1_SAVES if tier1 > 0 else TIER1_RAISES


def _note(plan: Plan, rule: Rule, amounts: dict[str, float], worse_ha: float) -> str:
    """Why a measure saves little or nothing."""
    eligible_ha, reduction = amounts["eligible_area_ha"], amounts["reduction_t_co2e"]
    if rule.within_m_of_water and not plan.widths_m:
        return NO_WATERCOURSES
    if eligible_ha == 0:
        return f"{NO_LAND} ({rule.needs})."
    if amounts["treated_area_ha"] == 0:
        return NOT_TAKEN_UP
    if worse_ha > 0:
        return f"{WORSE if reduction < 0 else PARTLY_WORSE} {rule.why_no_gain}".strip()
    if abs(reduction) <= applying.NO_EFFECT_T_CO2E_HA * eligible_ha:
        return f"{NO_EFFECT} {rule.why_no_gain or SAME_FACTORS}"
    return ""


def intervals(ranges: Ranges, added_up: ByKey, summary: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The intervals of each measure, t CO2e, and then of its groups if there are several."""
    keys, sums = added_up.keys, added_up.sums
    saved_t_co2e = -added_up.annual_t_co2e.sum(axis=1)
    plain, fuel = map(ranges.linear, sensitivity.of_growth_tables(saved_t_co2e.T))
    changes = sums.changes.swapaxes(0, 1) + np.array([plain, plain + fuel])
    codes = list(keys["measure"].unique())
    has_groups = len(keys) > len(codes)

    def rows(values: Array) -> Array:
        whole = values.reshape(len(codes), len(keys) // len(codes), *values.shape[1:]).sum(axis=1)
        return np.concatenate([whole, values]) if has_groups else whole

    totals = {
        name: Total(rows(summary[name].to_numpy()), rows(by_step))
        for name, by_step in zip(REDUCTIONS, changes, strict=True)
    }
    return ranges.tables(codes + groups.labels(keys) if has_groups else codes, totals)


def print_headlines(tables: Tables) -> None:
    whole, summary = tables["measures"], tables["summary"]
    repeated = [name for name in BY_METHOD if np.allclose(whole[name], whole["reduction_t_co2e"])]
    columns = [name for name in HEADLINES if name not in repeated]
    if has_second_opinion(whole):
        columns.insert(columns.index("reduction_t_co2e") + 1, TIER1)
    terminal.frame(whole, ["measure"], columns)
    for row in whole[whole["note"] != ""].itertuples():
        say(f"{row.measure}: {terminal.word('note', row.note)}")
    if summary["skipped_stands"].any():
        terminal.left_out(summary[summary["measure"] == summary["measure"].iloc[0]])
    terminal.intervals(tables, "reduction_t_co2e")
