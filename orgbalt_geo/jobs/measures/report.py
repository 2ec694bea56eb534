"""The report of a measures job."""

import pandas as pd

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.measures.applying import BY_METHOD, FORGONE, REDUCTIONS, TIER1
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.jobs.measures.tables import NO_OPPORTUNITY_COST, has_second_opinion
from orgbalt_geo.landscape.second_opinion import signs_differ
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, literature, sections
from orgbalt_geo.outputs.report.document import Document

Run = FinishedRun[MeasuresJob]
NET_PER_TONNE = "net_cost_eur_t_co2e"
COSTS = ("cost_eur", "income_eur", FORGONE, "net_cost_eur", "cost_eur_t_co2e", NET_PER_TONNE)
UNPROVED = "unproved"  # a caveat_label


def build(run: Run) -> Document:
    doc = frame.begin(run, tr("Potential of mitigation measures"))
    whole = run.tables["measures"]
    names = {r.measure: f"{r.measure} {doc.word('name', r.name)}" for r in whole.itertuples()}
    _summary(doc, run, names)
    frame.project_and_data(doc, run)
    _method(doc, run)
    doc.heading(tr("Results"))
    _potentials(doc, run, names)
    if len(run.tables["abatement_curve"]):
        _portfolio(doc, run, names)
    sections.whole_area_limits(doc, run, "reduction_t_co2e")
    frame.end(doc, run, literature.LAND_MODEL)
    return doc


def _summary(doc: Document, run: Run, names: dict[str, str]) -> None:
    whole, curve = run.tables["measures"], run.tables["abatement_curve"]
    doc.heading(tr("Summary"), new_page=True)
    if curve.empty:
        doc.say(tr("None of the measures reduces emissions on this land."), "lead")
    else:
        doc.say(
            tr(
                "With at most one measure on each piece of land, {area} ha would save about "
                "{saved} t CO₂e over {years}.",
                area=doc.number(curve["treated_area_ha"].sum()),
                saved=doc.headline(curve["reduction_t_co2e"].sum()),
                years=sections.period(run),
            ),
            "lead",
        )
        if has_second_opinion(whole):
            doc.add(
                tr(
                    "With IPCC Tier 1 factors for organic soil the same choice saves {saved} t "
                    "CO₂e.",
                    saved=doc.headline(curve[TIER1].sum()),
                )
            )
        if run.job.portfolio == "lowest_cost":
            doc.say(tr("Each piece of land gets the measure with the lowest net cost per tonne."))
        else:
            doc.say(tr("Each piece of land gets the measure with the largest reduction."))
        doc.add(
            tr(
                "The discounted cost is {cost} EUR, and the income {income} EUR.",
                cost=doc.number(curve["cost_eur"].sum()),
                income=doc.number(curve["income_eur"].sum()),
            )
        )
        doc.add(
            tr(
                "The income that the land would have had without them, {forgone} EUR, brings the "
                "net cost to {net} EUR.",
                forgone=doc.number(curve[FORGONE].sum()),
                net=doc.number(curve["net_cost_eur"].sum()),
            )
        )
        _best_alone(doc, whole, names)
        columns = ["measure", "name", "treated_area_ha", "reduction_t_co2e", "net_cost_eur"]
        title = tr("The portfolio, cheapest first")
        doc.table(
            "abatement_curve", title, curve, [*columns, NET_PER_TONNE, "caveat_label"], total=True
        )
    if len(unpriced := whole[whole["note"].str.contains(NO_OPPORTUNITY_COST, regex=False)]):
        doc.say(
            tr(
                "The net cost of {measures} is too low, as it leaves out what the farmland earns "
                "today. Give it as opportunity_cost_eur_ha_yr in the job file.",
                measures=", ".join(unpriced["measure"]),
            ),
            "caution",
        )
    summary = run.tables["summary"]
    once = summary[summary["measure"] == summary["measure"].iloc[0]]
    sections.skipped(doc, once["skipped_stands"].sum(), once["skipped_area_ha"].sum())


def _best_alone(doc: Document, whole: pd.DataFrame, names: dict[str, str]) -> None:
    best = whole.loc[whole["reduction_t_co2e"].idxmax()]
    if best["reduction_t_co2e"] <= 0:
        doc.say(tr("No measure would save emissions if it were applied to all its eligible land."))
        return
    doc.say(
        tr(
            "On its own, {name} would save most: {saved} t CO₂e.",
            name=names[best["measure"]],
            saved=doc.headline(best["reduction_t_co2e"]),
        )
    )
    if best["caveat_label"]:
        doc.add(
            tr(
                "OrgBalt's caveat on that measure is “{caveat}”.",
                caveat=doc.word("caveat_label", best["caveat_label"]),
            )
        )


def _method(doc: Document, run: Run) -> None:
    sections.whole_area_method(doc, run)
    doc.say(
        tr(
            "A measure's reduction is the baseline's emission less its own, on the land that "
            "meets its conditions. A negative reduction means that the measure raises emissions."
        )
    )
    doc.add(
        tr(
            "With a measure and without it, forest follows a growth table with its own fellings, "
            "whatever the stand's stock. The growth and felling described above set only the "
            "start of measures that wait for a final felling."
        )
    )
    if run.job.potential == "theoretical":
        doc.add(
            tr(
                "The potential is theoretical: it counts every hectare from bare land, whatever "
                "the age of its stand."
            )
        )
    rate = run.job.discount_rate
    if rate is None:
        rate = run.outcome.parameters.tables["constants"]["value"]["discount_rate"]
    doc.add(
        tr(
            "Costs and income are discounted at {rate} a year, and tonnes are not.",
            rate=f"{doc.exact(100 * rate)}%",
        )
    )


def _potentials(doc: Document, run: Run, names: dict[str, str]) -> None:
    whole, summary = run.tables["measures"], run.tables["summary"]
    reductions = [*REDUCTIONS, TIER1] if has_second_opinion(whole) else list(REDUCTIONS)
    doc.subheading(tr("The potential of each measure"))
    doc.say(tr("Measures compete for land, so these potentials can't be added up."))
    columns = ["measure", "eligible_area_ha", "treated_area_ha", *reductions, "caveat_label"]
    title = tr("Reductions over {years}", years=sections.period(run))
    doc.table("measures", title, whole, columns)
    figure = charts.ranked(doc, list(names.values()), whole["reduction_t_co2e"], doc.unit("t CO2e"))
    doc.picture("potentials", tr("Reductions without substitution"), figure)
    if len(summary) > len(whole):
        columns = [*run.outcome.annual.keys, "eligible_area_ha", *reductions, "cost_eur"]
        doc.table("summary", tr("Reductions by group"), summary, columns)
    if len(noted := whole[whole["note"] != ""]):
        doc.say(tr("Read each figure with the note on its measure."))
        doc.table("measures", tr("Notes on the measures"), noted, ["measure", "note"])
    doc.say(
        tr(
            "Living trees can be counted by their gains and losses, or by the change in their "
            "stock. The reduction differs with the choice."
        )
    )
    doc.table("measures", tr("The two ways to count living trees"), whole, ["measure", *BY_METHOD])
    doc.say(
        tr(
            "The net cost is the measure's cost less its income, plus the income that the land "
            "would have had without it."
        )
    )
    doc.table("measures", tr("Discounted costs and income"), whole, ["measure", *COSTS])


def _portfolio(doc: Document, run: Run, names: dict[str, str]) -> None:
    curve = run.tables["abatement_curve"]
    doc.subheading(tr("The portfolio"))
    doc.say(
        tr(
            "The curve has the measures of the portfolio, cheapest first. A bar's width is its "
            "reduction, and its height the net cost per tonne."
        )
    )
    units = doc.heading_of("cumulative_reduction_t_co2e"), doc.heading_of("net_cost_eur_t_co2e")
    whole = run.tables["measures"].set_index("measure").loc[curve["measure"]].reset_index()
    figure = charts.cost_curve(doc, _bars(doc, curve, whole), units)
    doc.picture("abatement_curve", tr("The marginal abatement cost curve"), figure)
    doc.say(
        tr(
            "The label in brackets is the OrgBalt report's caveat, and hatched bars are measures "
            "that it calls unproved. A dagger (†) marks a measure whose reduction changes sign "
            "with IPCC Tier 1 factors, on all its land or on the part chosen here."
        ),
        "small",
    )
    for part, overall_t_co2e in zip(curve.itertuples(), whole["reduction_t_co2e"], strict=True):
        if overall_t_co2e < 0:
            doc.say(
                tr(
                    "On all its land, {name} would raise emissions by {raised} t CO₂e. Its effect "
                    "differs with the soil, the trees and their age, and the portfolio takes it "
                    "only on the {area} ha where it saves {saved} t CO₂e.",
                    name=names[part.measure],
                    raised=doc.number(-overall_t_co2e),
                    area=doc.number(part.treated_area_ha),
                    saved=doc.number(part.reduction_t_co2e),
                )
            )
    if run.outcome.layers["portfolio"].crs:
        doc.say(tr("The map shows where the portfolio saves most."))
        title = tr("The portfolio's reduction per eligible hectare")
        sections.layer_map(doc, run.outcome, "portfolio", title)


def _bars(doc: Document, curve: pd.DataFrame, whole: pd.DataFrame) -> list[charts.CostBar]:
    """`whole` has the curve's measures in its order, each on all its land."""
    disputed = signs_differ(curve["reduction_t_co2e"], curve[TIER1])
    disputed |= signs_differ(whole["reduction_t_co2e"], whole[TIER1])
    bars = []
    for row, is_disputed in zip(curve.itertuples(), disputed, strict=True):
        mark = "†" if is_disputed else ""
        name = charts.short(f"{row.measure}{mark} {doc.word('name', row.name)}", 58)
        if row.caveat_label:
            name += f" ({doc.word('caveat_label', row.caveat_label)})"
        hatched = row.caveat_label == UNPROVED
        bars.append(
            charts.CostBar(name, row.reduction_t_co2e, row.net_cost_eur_t_co2e, mark, hatched)
        )
    return bars
