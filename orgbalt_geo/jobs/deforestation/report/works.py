"""The kinds of works and their uses: what they are, how each use is counted."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr, trn
from orgbalt_geo.jobs.deforestation import treatments
from orgbalt_geo.jobs.deforestation.keys import KindOfWorks
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, kind_name, tonnes
from orgbalt_geo.model.uses import BUILT_ON, CORRIDOR, KEPT, OPENED, PLANTED, REINSTATED, TEMPORARY
from orgbalt_geo.outputs.report import charts
from orgbalt_geo.outputs.report.document import Document

MIN_CHARTED, MAX_CHARTED = 3, 20  # kinds
NEARLY_ALL = 0.9


def _named(doc: Document, rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(kind=[kind_name(doc, kind) for kind in rows["kind"]])


def describe(doc: Document, one: Scenario) -> None:
    """Add the table and the map of a scenario's kinds, if it lists its works."""
    keys, rows = one.run.job.scenarios[one.name], one.rows("works")
    if not keys.works:
        return
    doc.say(tr("Each kind of works has a use, which is what its ground is turned to."))
    for layer in keys.works:
        _sizes(doc, layer.kind or treatments.default_kind(layer), layer)
        for value, of_value in layer.uses.items():
            _sizes(doc, of_value.kind or value, of_value)
    columns = ["kind", "use", "later_use", "later_year"][: 4 if rows["later_use"].any() else 2]
    columns += ["area_ha", "deforested_area_ha", "organic_area_ha"]
    doc.table("works", tr("The works") + one.suffix, _named(doc, rows), columns, total=True)
    if len(rows) > 1:
        doc.picture(
            f"works_{one.number}", tr("The kinds of works") + one.suffix, maps.works(doc, one)
        )


def _sizes(doc: Document, kind: str, keys: KindOfWorks) -> None:
    """Go on with the last paragraph by giving the sizes that the job gave this kind."""
    name = kind_name(doc, kind)
    length, width, radius = (
        doc.exact(m or 0.0) for m in (keys.length_m, keys.width_m, keys.radius_m)
    )
    if keys.length_m:
        text = gettext_noop("{name}: each point takes a rectangle of {length} by {width} m.")
        doc.add(tr(text, name=name, length=length, width=width))
    elif keys.width_m:
        doc.add(tr("{name}: each line takes a width of {width} m.", name=name, width=width))
    if keys.radius_m:
        doc.add(tr("{name}: each point takes a radius of {radius} m.", name=name, radius=radius))
    if keys.dig:
        doc.add(
            tr(
                "{name}: the ground is dug {depth} m deep, which takes {years}.",
                name=name,
                depth=doc.exact(keys.dig.depth_m),
                years=trn("{n} year", "{n} years", keys.dig.years),
            )
        )


def method(doc: Document, run: Run) -> None:
    """Add how each use of this run is counted."""
    constants, plan = run.factors.constants, run.job.afforestation
    doc.subheading(tr("The uses of the land"))
    doc.say(tr("What a piece loses and emits depends on its use, and on what the land is today."))
    if run.has_change(BUILT_ON):
        doc.say(
            tr(
                "Built ground loses its vegetation, litter and dead wood, and on mineral soil "
                "{share} of the soil's carbon, all at once.",
                share=doc.percent(constants["mineral_soil_loss_share"]),
            ),
            "item",
        )
    if TEMPORARY in run.all_uses:
        text = gettext_noop("Temporary works count as built, and are reinstated from {year}.")
        doc.say(tr(text, year=run.job.start_year + plan.delay_years), "item")
    if CORRIDOR in run.all_uses:
        doc.say(
            tr(
                "In a corridor, forest loses its trees and dead wood, but keeps its litter, ground "
                "plants and mineral soil. Drained forest peat then emits as fodder grassland does. "
                "Open land and undrained peat do not change. The scrub that grows between "
                "clearings is not counted."
            ),
            "item",
        )
    _regimes(doc, run)
    if run.reinstates:
        doc.say(
            tr(
                "Reinstated ground returns to what it was, in equal yearly parts; that takes "
                "{years}. Forest is replanted, open land regains its vegetation, and peat returns "
                "to today's rate. Mineral soil does not regain its loss. {risk} of the ground is "
                "taken not to recover.",
                years=trn("{n} year", "{n} years", plan.planting_years),
                risk=doc.percent(plan.risk_deduction),
            ),
            "item",
        )
    if set(run.tables["works"]["later_use"]) - {"", REINSTATED}:
        doc.say(
            tr(
                "A later use takes the place of the first in its year. Under two uses, mineral "
                "soil loses the larger of their shares."
            ),
            "item",
        )
    first, _ = run.stages
    if (first.change == KEPT)[run.trace["taken"].to_numpy()].any():
        doc.say(tr("Land that has its use already does not change, and has no impact."), "item")


def _regimes(doc: Document, run: Run) -> None:
    constants = run.factors.constants
    if opened := run.uses_with(OPENED):
        doc.say(
            tr(
                "Ground that is turned to open land ({uses}) loses its vegetation, litter and dead "
                "wood, and gains the new use's vegetation at once. Its peat takes that use's "
                "emission factors. A gain of carbon in mineral soil is never credited.",
                uses=doc.listed([doc.word("use", use).lower() for use in opened]),
            ),
            "item",
        )
    if run.ploughs:
        doc.add(
            tr(
                "Mineral soil that is turned to arable loses {share} of its carbon, which takes "
                "{years} (IPCC 2019).",
                share=doc.percent(constants["arable_soil_loss_share"]),
                years=trn("{n} year", "{n} years", round(constants["arable_soil_loss_years"])),
            )
        )
    if planted := run.uses_with(PLANTED):
        doc.say(
            tr(
                "Forest that is planted on open land ({uses}) follows a growth table of the LIFE "
                "OrgBalt team (2022), and its peat takes that forest's emission factors. Its "
                "trees, ground plants, dead wood, litter and wood products are counted, with no "
                "deduction for risk.",
                uses=doc.listed([doc.word("use", use).lower() for use in planted]),
            ),
            "item",
        )


def largest_kind(doc: Document, one: Scenario, write_t: Callable[[float], str]) -> str:
    """A sentence on the kind that emits most; empty if there is none to single out."""
    by_kind = one.rows("works").groupby("kind")[["impact_t_co2e", "area_ha"]].sum()
    rounded = by_kind["impact_t_co2e"].round().sort_values(ascending=False)
    if len(rounded) < 2 or rounded.iloc[0] <= max(rounded.iloc[1], 0):
        return ""
    largest = by_kind.loc[rounded.index[0]]
    if largest["area_ha"] > NEARLY_ALL * one.totals["area_ha"]:  # which would be no news
        return ""
    return tr(
        "In scenario {name}, the kind of works with the largest impact is “{kind}”, with {impact} "
        "t CO₂e on {share} of the area.",
        name=one.name,
        kind=kind_name(doc, rounded.index[0]),
        impact=write_t(largest["impact_t_co2e"]),
        share=doc.percent(largest["area_ha"] / one.totals["area_ha"]),
    )


def results(doc: Document, run: Run) -> None:
    """Add the impact by kind and use, of the scenarios that have several."""
    scenarios = [one for one in run.scenarios if len(one.rows("works")) > 1]
    if not scenarios:
        return
    doc.subheading(tr("The kinds of works"))
    doc.say(tr("The kinds of works add up to the total."))
    if run.has_term("drainage"):
        doc.add(tr("Each includes the peat that it drains beside it."))
    columns = ["kind", "use", "area_ha"]
    if run.has_forest:
        columns += ["deforested_area_ha", "net_t_co2e"]
    columns += ["impact_t_co2e", "impact_tier1_t_co2e"] if run.has_peat else ["impact_t_co2e"]
    for one in scenarios:
        rows = _named(doc, one.rows("works"))
        if sentence := largest_kind(doc, one, partial(tonnes, doc)):
            doc.say(sentence)
        title = tr("The impact by kind and use") + one.suffix
        doc.table("works", title, rows, columns, total=True)
        if run.job.scenarios[one.name].works and MIN_CHARTED <= len(rows) <= MAX_CHARTED:
            rows = rows.sort_values("impact_t_co2e", ascending=False)
            names = [maps.kind_and_use(doc, *pair) for pair in rows[["kind", "use"]].to_numpy()]
            figure = charts.ranked(doc, names, rows["impact_t_co2e"], doc.unit("t CO2e"))
            doc.picture(f"impact_by_kind_{one.number}", title, figure)
