"""The summary on the first page, and the conclusions."""

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.report import alternatives
from orgbalt_geo.jobs.deforestation.report.scenarios import SHOWN_HA, Run, Scenario, hectares
from orgbalt_geo.model import ledger
from orgbalt_geo.outputs.report import sections
from orgbalt_geo.outputs.report.document import Document

MAX_DESCRIBED = 3  # of more scenarios, only the best gets sentences


def write(doc: Document, run: Run) -> None:
    scenarios, best, years = run.scenarios, run.ranked[0], sections.period(run)
    doc.heading(tr("Summary"), new_page=True)
    doc.say(
        tr(
            "This report assesses how the works will change the greenhouse gas (GHG) emissions of "
            "the land over {years}.",
            years=years,
        )
    )
    if run.has_forest:
        doc.add(
            tr(
                "Their impact is the difference from leaving the land as it is and the forest "
                "unfelled."
            )
        )
    else:
        doc.add(tr("Their impact is the difference from leaving the land as it is."))
    doc.add(
        tr("A positive figure is an emission, in tonnes of carbon dioxide equivalent (t CO₂e).")
    )
    for one in scenarios if len(scenarios) <= MAX_DESCRIBED else [best]:
        _impact(doc, one)
    if len(scenarios) > 1:
        alternatives.verdict(doc, run)
    _largest_source(doc, best)
    if best.has_forest:
        doc.add(
            tr(
                "By the method of Lazdiņš (2024), which leaves out the forest's forgone growth, "
                "the net emission is about {net} t CO₂e.",
                net=best.headline(doc, "net_t_co2e"),
            )
        )
    columns = ["scenario", "area_ha", *run.totals_shown]
    if run.has_peat:
        columns.insert(4, "impact_tier1_t_co2e")
    title = tr("The main results over {years}", years=years)
    doc.table("summary", title, run.tables["summary"], columns)
    for one in scenarios:
        _left_out(doc, one)
    doc.say(
        tr(
            "The figures concern the land alone. They include neither the making and building of "
            "the turbines nor the fossil emissions that their electricity avoids."
        )
    )


def _impact(doc: Document, one: Scenario) -> None:
    totals = one.totals
    doc.say(
        tr(
            "Scenario {name} clears {area} ha, and its impact is about {impact} t CO₂e.",
            name=one.name,
            area=hectares(doc, totals["area_ha"]),
            impact=one.headline(doc),
        ),
        "lead",
    )
    sections.add_interval(doc, one.interval())
    per_ha = doc.headline(totals["impact_t_co2e"] / totals["area_ha"])
    if totals["turbines"] > 1:
        doc.add(
            tr(
                "The mean is {per_turbine} t per turbine and {per_ha} t per hectare.",
                per_turbine=doc.headline(totals["impact_t_co2e"] / totals["turbines"]),
                per_ha=per_ha,
            )
        )
    else:
        doc.add(tr("The mean is {per_ha} t per hectare.", per_ha=per_ha))


def _largest_source(doc: Document, one: Scenario) -> None:
    balance = one.balance()
    sources = {term.name: term.source for term in ledger.terms_in("impact") if term.source}
    if not one.has_forest:
        sources["other_pools"] = gettext_noop("the lost vegetation")
    by_source = balance[list(sources)].groupby(sources, sort=False).sum()
    emitted = by_source.clip(lower=0).sort_values(ascending=False)
    if emitted.sum() < 0.5:
        doc.say(tr("The works add no emission from the land."))
        return
    parts = [
        f"{tr(source)} ({doc.percent(t_co2e / emitted.sum())})"
        for source, t_co2e in emitted[:2].items()
        if t_co2e >= 0.5
    ]
    if balance["replanting"]:
        text = gettext_noop(
            "Before replanting is taken off, the impact of scenario {name} comes mostly from "
            "{parts}."
        )
    else:
        text = gettext_noop("The impact of scenario {name} comes mostly from {parts}.")
    doc.say(tr(text, name=one.name, parts=doc.listed(parts)))


def _left_out(doc: Document, one: Scenario) -> None:
    totals = one.totals
    if totals["uncovered_area_ha"] >= SHOWN_HA:
        whole_ha = totals["area_ha"] + one.left_out_ha
        doc.say(
            tr(
                "In scenario {name}, the data have no stand for {area} ha, which is {share} of "
                "the footprint. That ground is left out of the totals, so they are too low unless "
                "it is built on already.",
                name=one.name,
                area=hectares(doc, totals["uncovered_area_ha"]),
                share=doc.percent(totals["uncovered_area_ha"] / whole_ha),
            ),
            "caution",
        )
        added_t_co2e = totals["impact_t_co2e"] / totals["area_ha"] * totals["uncovered_area_ha"]
        doc.add(
            tr(
                "At the mean per hectare of the rest, it would add about {added} t CO₂e.",
                added=doc.headline(added_t_co2e),
            )
        )
    sections.skipped(doc, totals["skipped_stands"], totals["skipped_area_ha"], f"{one.name}: ")


def conclusions(doc: Document, run: Run) -> None:
    doc.heading(tr("Conclusions"))
    for one in run.scenarios:
        doc.say(
            tr(
                "Over {years}, the impact of scenario {name} is about {impact} t CO₂e, or "
                "{yearly} t a year on average. The first year alone brings {first} t.",
                years=sections.period(run),
                name=one.name,
                impact=one.headline(doc),
                yearly=doc.headline(one.totals["impact_t_co2e"] / run.job.years),
                first=doc.headline(one.rows("impact_by_year")["impact_t_co2e"].iloc[0]),
            ),
            "item",
        )
    if len(run.scenarios) > 1:
        alternatives.verdict(doc, run, "item")
    _what_helps(doc, run.ranked[0])
    for one in run.scenarios:
        if one.left_out_ha >= SHOWN_HA:
            doc.say(
                tr(
                    "The assessment is incomplete for {area} ha of scenario {name}, for which "
                    "there are no usable data.",
                    area=hectares(doc, one.left_out_ha),
                    name=one.name,
                ),
                "item",
            )
    request = tr(
        "Add the author's judgement of the impact's significance, and the measures to which the "
        "developer commits"
    )
    doc.say(doc.gap(request), "item")


def _what_helps(doc: Document, one: Scenario) -> None:
    soils = one.rows("impact_by_soil").query("area_ha > 0")
    cleared_t_co2e = (soils["impact_t_co2e_ha"] * soils["area_ha"]).groupby(soils["soil"]).sum()
    per_ha = cleared_t_co2e / soils.groupby("soil")["area_ha"].sum()
    if len(per_ha) == 2 and per_ha["organic"] > per_ha["mineral"]:
        doc.say(
            tr(
                "In scenario {name}, a hectare on organic soil has an impact of about {organic} t "
                "CO₂e, against {mineral} t on mineral soil. Keeping the works off peat therefore "
                "lowers the impact.",
                name=one.name,
                organic=doc.headline(per_ha["organic"]),
                mineral=doc.headline(per_ha["mineral"]),
            ),
            "item",
        )
    saved = one.totals["clearing_without_replanting_t_co2e"] - one.totals["net_t_co2e"]
    if saved >= 0.5:
        doc.say(
            tr(
                "The figures count on {area} ha being replanted in scenario {name}. If it is not, "
                "the impact is about {saved} t CO₂e higher.",
                area=hectares(doc, one.rows("replanting")["replanted_area_ha"].sum()),
                name=one.name,
                saved=doc.headline(saved),
            ),
            "item",
        )
