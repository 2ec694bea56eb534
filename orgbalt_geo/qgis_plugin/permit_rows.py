"""The rows for a permit and its revisions: the fee, groups, neighbours and the previous version."""

from __future__ import annotations

import re

from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition

from . import form, stand_rows
from .form import POLYGONS, Answers, TableRow
from .installed import gettext_noop, tr
from .places import Keys

# Models and scripts choose a country by its number, so a new one goes at the end.
COUNTRIES = {
    gettext_noop("By the register or the position"): None,
    gettext_noop("Latvia"): "latvia",
    gettext_noop("Estonia"): "estonia",
    gettext_noop("Finland"): "finland",
    gettext_noop("Lithuania"): "lithuania",
    gettext_noop("Another country"): "other",
}
NEIGHBOURS = {1: "", 2: "_2", 3: "_3"}  # with the ending of their rows' names
FIGURE_HEADINGS = {"name": gettext_noop("Project"), "impact": gettext_noop("Impact, t CO2e")}
HELP = (
    gettext_noop(
        "For the state's fee, give the cost of regeneration in Latvia, or just tick the box in "
        "Estonia. Its coefficients, totals by owner or municipality, and neighbouring projects "
        "are under the advanced parameters."
    ),
    gettext_noop(
        "For a new version, open the last run from Processing > History, change what has changed, "
        "and give the previous version. The report then says what changed and why. If the result "
        "folder is the previous version, it is left as it is, and a new one is made beside it."
    ),
)


def rows() -> list[QgsProcessingParameterDefinition]:
    return [
        form.number(
            "FEE_REGENERATION", tr("Deforestation fee in Latvia: cost of regeneration (A), EUR/ha")
        ),
        form.switch("FEE_ESTONIA", tr("Deforestation fee in Estonia: estimate it")),
        *form.advanced(
            form.number("FEE_K1", tr("Fee in Latvia: coefficient of protection (K1), if not 1")),
            form.layer("FEE_K1_LAYER", tr("Fee in Latvia: or K1 as polygons"), [POLYGONS]),
            form.column("FEE_K1_COLUMN", tr("Fee in Latvia: field with K1"), "FEE_K1_LAYER"),
            form.number("FEE_K2", tr("Fee in Latvia: coefficient of the purpose (K2), if not 1")),
            form.number("FEE_KCO2", tr("Fee in Latvia: KCO2 of forest with no forest type")),
            form.switch("FEE_AFFORESTED", tr("Fee in Latvia: as much land is afforested")),
            form.number("FEE_RATE", tr("Fee in Estonia: rate, if not the built-in one, EUR/ha")),
            form.choice(
                "COUNTRY", tr("Country of the fee and national figures"), map(tr, COUNTRIES)
            ),
            *stand_rows.groups(tr("Regions to total by, such as owners or municipalities")),
            *(row for n in NEIGHBOURS for row in _neighbour_rows(n)),
            form.table(
                "NEIGHBOUR_FIGURES", tr("Neighbours known only by a figure"), FIGURE_HEADINGS
            ),
        ),
        form.stored_run("PREVIOUS", tr("Previous version")),
    ]


def _neighbour_rows(n: int) -> list[QgsProcessingParameterDefinition]:
    ending = NEIGHBOURS[n]
    return [
        form.stored_run(f"NEIGHBOUR{ending}", tr("Neighbour {n}", n=n)),
        form.text(f"NEIGHBOUR_NAME{ending}", tr("Neighbour {n}: name in the report", n=n)),
        form.text(
            f"NEIGHBOUR_SCENARIO{ending}", tr("Neighbour {n}: scenario, if not the largest", n=n)
        ),
    ]


def keys(answers: Answers) -> Keys:
    previous = answers.stored_run("PREVIOUS")
    return {
        "country": answers.choice("COUNTRY", COUNTRIES.values()),
        "fee": _fee(answers),
        "neighbours": _neighbours(answers) or None,
        "previous": previous and previous.as_posix(),
    }


def _fee(answers: Answers) -> Keys | bool | None:
    """Any of its rows asks for the fee. A K2 of 0 is an answer."""
    k1, zones = answers.number("FEE_K1"), answers.layer("FEE_K1_LAYER")
    if zones and k1 is not None:
        raise QgsProcessingException(tr("Give K1 either as a number or as polygons, not both."))
    fee = {
        "regeneration_eur_ha": answers.number("FEE_REGENERATION"),
        "k1": {**zones, "column": answers.text("FEE_K1_COLUMN")} if zones else k1,
        "k2": answers.number("FEE_K2"),
        "default_kco2": answers.number("FEE_KCO2"),
        "afforested": answers.switch("FEE_AFFORESTED") or None,
        "rate_eur_ha": answers.number("FEE_RATE"),
    }
    is_filled_in = any(value is not None for value in fee.values())
    return fee if is_filled_in else answers.switch("FEE_ESTONIA") or None


def _neighbours(answers: Answers) -> list[Keys]:
    found: list[Keys] = []
    for ending in NEIGHBOURS.values():
        row, of_name = f"NEIGHBOUR{ending}", f"NEIGHBOUR_NAME{ending}"
        of_scenario = f"NEIGHBOUR_SCENARIO{ending}"
        answers.check_needs(row, [of_name, of_scenario])
        answers.check_needs(of_name, [row])
        if results := answers.stored_run(row):
            name, scenario = answers.text(of_name), answers.text(of_scenario)
            found.append({"name": name, "results": results.as_posix(), "scenario": scenario})
    for one in answers.table("NEIGHBOUR_FIGURES", FIGURE_HEADINGS):
        found.append({"name": one.needed("name"), "impact_t_co2e": _impact_t_co2e(one)})
    return found


def _impact_t_co2e(row: TableRow) -> float | None:
    """41,000 is copied from a report as thousands, but would be read as 41."""
    typed = row.needed("impact")
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", typed):
        raise row.refusal(
            "impact",
            tr('"{value}" may mean thousands or decimals. Type only digits.', value=typed),
        )
    return row.number("impact")
