"""A measure's rule: where it applies, what it changes, when it begins and what it costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from orgbalt_geo.common import classes, text
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.errors import InputError, choices, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.jobs.measures.keys import Measure, MeasuresJob
from orgbalt_geo.model import costs
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.regimes import Regime
from orgbalt_geo.parameters.sets import ParameterSet

CONDITIONS = ("species", "soil", "water", "nutrients")
FOREST_RELATIVE = ("current_drained", "current_wet")
FARMLAND = ("cropland", "grassland")
RELATIVE = ("current", *FOREST_RELATIVE)  # regimes that depend on the piece
# The land use of each management.
_OPEN_LAND_USES = [classes.LAND_USES[use] for use in classes.LAND_USE_OF_MANAGEMENT.values()]


@dataclass(frozen=True)
class Rule:
    code: str
    name: str
    forest: bool
    managements: list[int]
    conditions: dict[str, list[int]]
    within_m_of_water: float
    baseline: str
    regime: str
    start: str
    prices: costs.Prices
    uptake: float
    phase_in_years: int
    why_no_gain: str  # the table's `caveat`: why the published factors may give no saving
    report_caveat: str
    caveat_label: str  # the report's caveat in a few words
    lacks_opportunity_cost: bool  # it takes farmland, and what that earns is not given
    needs: str  # the eligibility rule in words


def of_job(job: MeasuresJob, parameters: ParameterSet, factors: Factors) -> list[Rule]:
    """The rules of the job's measures, or of all built-in ones if it lists none."""
    table = parameters.tables["measures"]
    given = job.measures or [Measure(code=code) for code in table.index]
    all_rules = [_rule(measure, table, job, factors) for measure in given]
    codes = pd.Index([text.key(rule.code) for rule in all_rules])
    if codes.has_duplicates:
        raise InputError(
            tr(
                'measures: "{code}" is listed twice. For a variant, give it a code of its own and '
                '"like".',
                code=all_rules[codes.duplicated().argmax()].code,
            )
        )
    return all_rules


def _rule(measure: Measure, table: pd.DataFrame, job: MeasuresJob, factors: Factors) -> Rule:
    place = f'measures: "{measure.code}"'
    code, spec = _specification(measure, table, place)
    words = {name: _words(spec.get(name, [])) for name in ("land", *CONDITIONS)}
    width_m = spec.get("within_m_of_water", 0.0)
    needs = [f"{name}: {listing(values)}" for name, values in words.items() if values]
    if width_m:
        needs.append(f"within_m_of_water: {width_m:g}")

    forest, managements = "forest" in words["land"], _managements(words["land"], place)
    for side in ("baseline", "regime"):
        _check_regime(text.key(spec[side]), forest, bool(managements), factors, place)
    _check_start(spec["start"], forest, bool(managements), place)
    is_priced = "opportunity_cost_eur_ha_yr" in spec
    if is_priced and not managements:
        raise InputError(
            tr(
                '{place}: "opportunity_cost_eur_ha_yr" is for open land. In forest the income of '
                "the baseline's own fellings is taken off. Remove the key.",
                place=place,
            )
        )
    return Rule(
        code=code,
        name=spec["name"],
        forest=forest,
        managements=managements,
        conditions={
            name: [vocabulary.one(name, word, place) for word in words[name]]
            for name in CONDITIONS
            if words[name]
        },
        within_m_of_water=width_m,
        baseline=text.key(spec["baseline"]),
        regime=text.key(spec["regime"]),
        start="now" if job.potential == "theoretical" else spec["start"],
        prices=_prices(spec),
        uptake=spec.get("uptake", job.uptake),
        phase_in_years=spec.get("phase_in_years", job.phase_in_years),
        why_no_gain=spec["caveat"],
        report_caveat=spec.get("report_caveat", ""),
        caveat_label=spec.get("caveat_label", ""),
        lacks_opportunity_cost=not is_priced and _takes_farmland(spec, managements, factors, place),
        needs="; ".join(needs),
    )


def _specification(measure: Measure, table: pd.DataFrame, place: str) -> tuple[str, dict[str, Any]]:
    """The measure's code and keys: the job file's, over those of the built-in one it is like."""
    wanted = measure.like or measure.code
    like = {text.key(code): code for code in table.index}.get(text.key(wanted))
    given = measure.model_dump(exclude_none=True)
    if like is None and (measure.like or "regime" not in given or "land" not in given):
        raise InputError(
            tr(
                '{place}: "{wanted}" is no built-in measure, and a new one needs "land" and '
                '"regime". {remedy}',
                place=place,
                wanted=wanted,
                remedy=choices(wanted, table.index),
            )
        )
    spec = {"name": measure.code, "baseline": "current", "start": "now", "caveat": ""}
    if like:
        spec |= table.loc[like].dropna().to_dict()
    if "regime" in given or "baseline" in given:
        spec["caveat"] = ""  # it spoke of other regimes
    return like if like and not measure.like else measure.code, spec | given


def _prices(spec: dict[str, Any]) -> costs.Prices:
    amounts = {name: spec.get(name, 0.0) for name in costs.Prices._fields if "_eur_" in name}
    return costs.Prices(**amounts, income_is_additional=spec.get("income") == "additional")


def _takes_farmland(
    spec: dict[str, Any], managements: list[int], factors: Factors, place: str
) -> bool:
    """Whether cropland or grassland goes over to another land use."""

    def land_use(name: str, management: int) -> str:
        regime = management if text.key(name) in RELATIVE else find_regime(name, factors, place)
        return "forest" if isinstance(regime, Curve) else _OPEN_LAND_USES[regime]

    changes = [
        (land_use(spec["baseline"], one), land_use(spec["regime"], one)) for one in managements
    ]
    return any(before in FARMLAND and after != before for before, after in changes)


def _words(value: str | list[str]) -> list[str]:
    return value.split() if isinstance(value, str) else value


def _managements(land_words: list[str], place: str) -> list[int]:
    """The managements that the words name. A land use stands for all of its managements."""
    managements = []
    for word in land_words:
        if word in _OPEN_LAND_USES:
            managements += [code for code, use in enumerate(_OPEN_LAND_USES) if use == word]
        elif word != "forest":
            managements.append(vocabulary.one("management", word, f"{place}, land"))
    return managements


def _check_regime(name: str, forest: bool, open_land: bool, factors: Factors, place: str) -> None:
    if name in FOREST_RELATIVE and open_land:
        raise InputError(
            tr('{place}: "{name}" is for forest only. Name a regime.', place=place, name=name)
        )
    if name in RELATIVE:
        return
    if not isinstance(find_regime(name, factors, place), Curve) and forest:
        raise InputError(
            tr(
                '{place}: "{name}" is no forest regime. Clearing forest is a deforestation job.',
                place=place,
                name=name,
            )
        )


def _check_start(start: str, forest: bool, open_land: bool, place: str) -> None:
    if forest == open_land:
        raise InputError(
            tr(
                '{place}: "land" must be either forest or open land. For both, make two measures.',
                place=place,
            )
        )
    if open_land and start != "now":
        raise InputError(
            tr('{place}: outside forest, "start" must be now. Correct it.', place=place)
        )
    if forest and start == "now":
        raise InputError(
            tr('{place}: in forest, set "start" to final_felling or stand_age.', place=place)
        )


def eligible(rule: Rule, land: Land) -> Flags:
    """The pieces that a measure fits. Forest regimes fell, so protected stands don't fit."""
    fits = np.isin(land.management, rule.managements)
    if rule.forest:
        fits |= land.wooded & (land.harvest == classes.ALL_FELLING)
    for name, allowed in rule.conditions.items():
        fits &= np.isin(getattr(land, name), allowed)
    return fits


def find_regime(name: str, factors: Factors, place: str) -> Regime:
    """The curve or the management of this name. `place` begins the message if there is none."""
    curves = {text.key(known): curve for known, curve in factors.curves.items()}
    regimes: dict[str, Regime] = {**vocabulary.words("management"), **curves}
    if text.key(name) not in regimes:
        known = [*factors.curves, "cropland", "grassland", *classes.MANAGEMENTS]
        raise InputError(
            tr(
                '{place}: unknown regime "{name}". {remedy}',
                place=place,
                name=clip(name),
                remedy=choices(name, known),
            )
        )
    return regimes[text.key(name)]
