"""An estimate of the state's fee for deforestation. It is no legal advice.

Latvia's follows Cabinet Regulation 889 of 2012. The copy that was read had lost its formulas, so
they are inferred from an older text and from the terms that the act lists.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.jobs.deforestation.keys import MAX_K1, Fee, ProtectionLayer
from orgbalt_geo.jobs.deforestation.permit.countries import ESTONIA, LATVIA
from orgbalt_geo.parameters.sets import ParameterSet

KEYS = {
    LATVIA: ("regeneration_eur_ha", "k1", "k2", "afforested", "default_kco2"),
    ESTONIA: ("rate_eur_ha",),
}
MIN_EUR_HA, MAX_EUR_HA = 100, 20_000  # beyond these, a rate must be in another unit
# Assumption: from about half to twice Latvia's costs in 2022. Estonia's range is the law's.
USUAL_EUR_HA = {"regeneration_eur_ha": (500, 3000), "rate_eur_ha": (4000, 8000)}
FACTORS = ["kco2", "k1", "k2"]
REMARKS = {
    LATVIA: gettext_noop("An estimate by an inferred formula, and no legal advice."),
    ESTONIA: gettext_noop("An estimate, and no legal advice."),
}

INFERRED = Kind(NOTE, "The fee's formula is inferred, as the copy of the regulation had lost it")
COUNTRY = Kind(
    NOTE,
    "The fee is that of the country which the register or the position shows",
    'If that is wrong, give "country".',
)
ON_ALL = Kind(
    NOTE,
    "The fee is taken to be due on all the deforested area, with temporary works, corridors and "
    "ground that is replanted",
)
K1_IS_ONE = Kind(NOTE, "The fee takes K1 as 1, for forest with no protection", 'Give "fee.k1".')
K1_LARGEST = Kind(NOTE, "Inferred for the fee: where zones overlap, the largest K1 counts")
K2_IS_ONE = Kind(NOTE, "Inferred for the fee: K2 is 1, as no listed purpose is private building")
ONE_REQUEST = Kind(
    NOTE, "Inferred for the fee: the minimum applies once to a scenario, and is shared by area"
)
AS_MUCH = Kind(NOTE, "Inferred for the fee: the area to afforest equals the deforested area")
COST_UNUSED = Kind(NOTE, "With afforestation in compensation, the cost of regeneration is not used")
GIVEN_KCO2 = Kind(NOTE, 'Forest with no forest type takes the fee\'s "default_kco2"')
STORED_RATE = Kind(
    NOTE, "The fee's rate is the parameter set's, of this year", 'Give "fee.rate_eur_ha".'
)
UNUSUAL_RATE = Kind(WARNING, "The fee's rate is unusual", "Check that it is in EUR per hectare.")
UNLISTED = Kind(WARNING, "The regulation lists no such coefficient for the fee", "Check it.")
INCOMPLETE = Kind(NOTE, "The fee leaves out ground that is uncovered or skipped")
OTHER_COUNTRY = Kind(
    WARNING,
    "The fee is also charged on stands of another country's register",
    "Run each country's part as a job of its own.",
)


class Estimate(NamedTuple):
    parts: pd.DataFrame  # with FACTORS where they apply, and fee_eur
    findings: Findings


def check(fee: Fee, country: str) -> Findings:
    """Warnings of unusual rates. Raises InputError if the keys don't suit the country."""
    if not country:
        raise InputError(
            tr(
                "fee: neither the register nor the position shows in which one country the project "
                'lies. Add "country: latvia" or "country: estonia".'
            )
        )
    if country not in KEYS:
        raise InputError(
            tr(
                "fee: only the fees of Latvia and Estonia are known, and the project's country is "
                '{country}. Remove "fee", or correct "country".',
                country=country,
            )
        )
    given = [name for name, value in fee if value is not None and value is not False]
    if wrong := [name for name in given if name not in KEYS[country]]:
        raise InputError(
            tr(
                "fee: the project's country is {country}, whose fee has no use for {wrong}. Its "
                'keys are: {keys}. Correct them, or give "country".',
                country=country,
                wrong=listing(wrong),
                keys=listing(KEYS[country]),
            )
        )
    if country == LATVIA and not (fee.regeneration_eur_ha or fee.afforested):
        raise InputError(
            tr(
                'fee: Latvia\'s fee needs "regeneration_eur_ha", the five-year mean cost of '
                "regenerating and tending forest. In 2022 it was about 1,100 to 1,350 EUR/ha."
            )
        )
    return problems.combine(_check_rate(name, getattr(fee, name)) for name in USUAL_EUR_HA)


def _check_rate(name: str, eur_ha: float | None) -> Findings:
    low, high = USUAL_EUR_HA[name]
    if eur_ha is None or low <= eur_ha <= high:
        return Findings()
    if MIN_EUR_HA <= eur_ha <= MAX_EUR_HA:
        return problems.of_file(UNUSUAL_RATE, "", value=f"{name}: {eur_ha:g}")
    raise InputError(
        tr(
            "fee.{key}: {value:g} looks like another unit. Give euros per hectare, with no "
            "thousands mark; {low} to {high} is usual.",
            key=name,
            value=eur_ha,
            low=low,
            high=high,
        )
    )


def k1_values(labels: pd.Series, file: str) -> pd.Series:
    """The K1 of each label of a protection layer; 1 where it is missing, outside the layer."""
    inside = labels.dropna().astype(object)
    values = pd.Series(text.numbers(inside, text.decimal_marks([inside]))[0], inside.index)
    if len(wrong := inside[~values.between(1, MAX_K1)]):
        raise InputError(
            tr(
                '{file}: "{value}" is no K1. Give every polygon a number from 1 to {high}, in the '
                'column that "fee.k1" names.',
                file=file,
                value=clip(wrong.iloc[0]),
                high=MAX_K1,
            )
        )
    return values.reindex(labels.index, fill_value=1.0)


def estimate(parts: pd.DataFrame, fee: Fee, country: str, parameters: ParameterSet) -> Estimate:
    """The fee of each deforested part, EUR. With a protection layer, they come with their k1."""
    table = parameters.tables["fees"]
    found = problems.of_file(ON_ALL, "", area_ha=parts["deforested_area_ha"].sum())
    if country == LATVIA:
        latvian = _latvian(parts, fee, table["value"])
        return Estimate(latvian.parts, problems.of_file(INFERRED, "") + found + latvian.findings)
    rate_eur_ha, year = table.loc[("estonia", "rate"), ["value", "reference_year"]]
    if fee.rate_eur_ha is None:
        found += _check_rate("rate_eur_ha", rate_eur_ha)
        found += problems.of_file(STORED_RATE, "", value=f"{rate_eur_ha:g} EUR/ha, {year:.0f}")
    fee_eur = parts["deforested_area_ha"] * (fee.rate_eur_ha or rate_eur_ha)
    return Estimate(parts.assign(**dict.fromkeys(FACTORS, np.nan), fee_eur=fee_eur), found)


def _latvian(parts: pd.DataFrame, fee: Fee, values: pd.Series) -> Estimate:
    if not isinstance(fee.k1, ProtectionLayer):
        parts = parts.assign(k1=fee.k1 or 1.0)
    parts = parts.assign(k2=1.0 if fee.k2 is None else fee.k2)
    area_ha, k1, k2 = parts["deforested_area_ha"], parts["k1"], parts["k2"]
    found = _remarks(parts, fee, values)
    if not fee.afforested:
        kco2, of_types = _kco2(parts, fee, values.xs("kco2"))
        fee_eur = area_ha * fee.regeneration_eur_ha * kco2 * k1 * k2
        return Estimate(parts.assign(kco2=kco2, fee_eur=fee_eur), found + of_types)

    rates = values.xs("afforested")
    is_plain = k1 == 1
    plain_ha = (area_ha * is_plain).groupby(parts["scenario"]).transform("sum")
    by_rate_eur_ha, by_minimum_eur_ha = rates["unprotected"] * k2, rates["minimum"] / plain_ha
    plain_eur_ha = np.maximum(by_rate_eur_ha, by_minimum_eur_ha)
    fee_eur = area_ha * np.where(is_plain, plain_eur_ha, rates["protected"] * k1 * k2)
    if (is_plain & (by_minimum_eur_ha > by_rate_eur_ha)).any():
        found += problems.of_file(ONE_REQUEST, "", value=f"{rates['minimum']:g} EUR")
    return Estimate(parts.assign(kco2=np.nan, fee_eur=fee_eur), found)


def _remarks(parts: pd.DataFrame, fee: Fee, values: pd.Series) -> Findings:
    """What is assumed for Latvia's fee, and the coefficients that the regulation doesn't have."""
    applies = {
        K1_IS_ONE: fee.k1 is None,
        K1_LARGEST: isinstance(fee.k1, ProtectionLayer),
        K2_IS_ONE: fee.k2 is None,
        AS_MUCH: fee.afforested,
        COST_UNUSED: fee.afforested and fee.regeneration_eur_ha,
    }
    remarks = [(kind, "") for kind in applies if applies[kind]]
    for name in ("k1", "k2"):
        unlisted = sorted(set(parts[name]) - set(values.xs(name)))
        remarks += [(UNLISTED, f"{name}: {value:g}") for value in unlisted]
    return problems.of_remarks(remarks, "")


def _kco2(parts: pd.DataFrame, fee: Fee, by_type: pd.Series) -> tuple[pd.Series, Findings]:
    """Each part's KCO2 by its forest type. Raises InputError where nothing gives it."""
    kco2 = parts["site_type"].map(by_type).astype(float)
    untyped = parts[kco2.isna()]
    if len(untyped) and fee.default_kco2 is None:
        raise InputError(
            tr(
                "{file}: the fee depends on the forest type, which {area:,.2f} ha of deforested "
                'stands lack: {stands}. Give it in a column "site_type", or add "default_kco2" to '
                '"fee": {low:g} gives the lowest fee and {high:g} the highest.',
                file=listing(untyped["file"].unique(), 3),
                area=untyped.groupby("scenario")["deforested_area_ha"].sum().max(),
                stands=listing(untyped["stand_id"].unique(), 5),
                low=by_type.min(),
                high=by_type.max(),
            )
        )
    if fee.default_kco2 is None or untyped.empty:
        return kco2, Findings()
    area_ha = untyped["deforested_area_ha"].sum()
    note = problems.of_file(GIVEN_KCO2, "", value=f"{fee.default_kco2:g}", area_ha=area_ha)
    return kco2.fillna(fee.default_kco2), note


def totals(parts: pd.DataFrame, fee: Fee, country: str, scenarios: list[str]) -> pd.DataFrame:
    """The fee of each scenario, use and set of coefficients, from the deforested parts."""
    alike = parts.groupby(["scenario", "use", *FACTORS], dropna=False, as_index=False)
    table = alike[["deforested_area_ha", "fee_eur"]].sum()
    table = table.sort_values("scenario", key=lambda s: s.map(scenarios.index), kind="stable")
    return table.reset_index(drop=True).assign(
        fee_eur_ha=lambda rows: rows["fee_eur"] / rows["deforested_area_ha"],
        to_afforest_ha=lambda rows: rows["deforested_area_ha"] if fee.afforested else np.nan,
        note=REMARKS[country],
    )
