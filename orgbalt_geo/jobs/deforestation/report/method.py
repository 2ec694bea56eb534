"""The method in words, how sure it is and what it leaves out. Only what the run used is said."""

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.keys import STUDY_SHARE
from orgbalt_geo.jobs.deforestation.report.scenarios import Run
from orgbalt_geo.outputs.report import coefficients, frame, sections
from orgbalt_geo.outputs.report.document import Document

SOIL_TODAY = {
    "drained": gettext_noop(
        "Today's balance is counted for drained soil only; undrained peat is taken to emit "
        "nothing today."
    ),
    "all": gettext_noop("Today's balance is counted for both drained and undrained peat."),
    "drained_minus_wet": gettext_noop(
        "Today's balance is counted as that of drained soil less that of the same soil if it were "
        "wet."
    ),
}
THREE_TOTALS = (
    gettext_noop(
        "The net is the emission from clearing less the removal by replanted forest, as "
        "Lazdiņš (2024) defines it. That study had no data on peat depth, excavation or "
        "drainage; where this report has them, they are counted too."
    ),
    gettext_noop(
        "The impact is the net plus the forgone sink, which is the carbon that the cleared "
        "forest would have gone on taking up. It compares the works with doing nothing, and "
        "is the main result."
    ),
    gettext_noop(
        "The impact against managed forest makes the same comparison with a forest that is "
        "thinned, felled when it is ripe, and regenerated, and it counts the wood products of "
        "those fellings."
    ),
)
FOREST_LIMITS = (
    gettext_noop(
        "The forgone sink comes from a model in which storms, fire, pests and a changing "
        "climate have no part. On measured pine plots in Sweden and Finland, the model "
        "gave on average less growth than was measured (the program's manual, page "
        "Validation), so this is no upper estimate."
    ),
    gettext_noop(
        "The impact against managed forest depends on when each stand would be felled. It "
        "jumps when a felling crosses the end of the period."
    ),
    gettext_noop(
        "Litter, dead wood and mineral soil have typical stocks unless the data give "
        "them, and may differ on this site. The felled wood counts as emitted at once, "
        "although part of it will stay in products for years."
    ),
)


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("Method"))
    doc.subheading(tr("What is compared"))
    doc.say(
        tr(
            "The calculation follows the assessment of the Valmiera-Valka wind farm (Lazdiņš "
            "2024), with the equations and factors of the LIFE OrgBalt project (Lazdiņš et al. "
            "2024; LIFE OrgBalt team 2022). The footprint is laid over the stands and any soil "
            "maps, and so is cut into pieces that each have one stand and one soil. Every piece "
            "is followed year by year over {years}, and the pieces are added up for each turbine "
            "and scenario.",
            years=sections.period(run),
        )
    )
    coefficients.warming(doc, run.outcome.parameters, run.description["parameters"]["gwp"])
    if run.has_forest:
        doc.say(tr("Three totals are given, because they answer different questions."))
        for meaning in THREE_TOTALS:
            doc.say(tr(meaning), "item")
    else:
        doc.say(
            tr(
                "No forest is cleared, so nothing is replanted and no growth is forgone. The "
                "impact is therefore the emission from clearing alone."
            )
        )
    doc.say(
        tr("No ground is counted twice. The equations and coefficients are in the first annex.")
    )
    if run.has_shared_works:
        doc.add(
            tr(
                "Roads and cables that belong to no one turbine are divided equally among the "
                "turbines."
            )
        )

    _clearing(doc, run)
    if run.has_peat:
        _peat(doc, run)
    if run.has_forest:
        _replanting(doc, run)
        _forgone_sink(doc)


def _clearing(doc: Document, run: Run) -> None:
    constants = run.outcome.parameters.tables["constants"]["value"]
    doc.subheading(tr("Clearing"))
    if run.has_forest or run.tables["summary"]["tree_carbon_t_c"].any():
        doc.say(
            tr(
                "All carbon in trees, ground plants, litter and dead wood counts as emitted in "
                "the first year. The trees' carbon, above and below ground, is worked out for "
                "each species and storey from its height, diameter and basal area. No credit is "
                "given for products made of the felled wood."
            )
        )
    doc.say(
        tr(
            "Mineral soil is taken to lose {share} of its carbon in the first year. Grassland, "
            "cropland and wetland lose their vegetation, and land that is built on already loses "
            "nothing.",
            share=doc.percent(constants["mineral_soil_loss_share"]),
        )
    )
    if not run.has_peat:
        doc.add(
            tr(
                "By the data there is no organic soil under the works, so no emission from peat "
                "is counted."
            )
        )


def _peat(doc: Document, run: Run) -> None:
    job = run.job
    doc.subheading(tr("Organic soil"))
    doc.say(
        tr(
            "Peat that is built on emits carbon dioxide, methane and nitrous oxide every year, at "
            "the rate for settlements. The works add the difference between that rate and the "
            "soil's balance today."
        )
    )
    doc.add(tr(SOIL_TODAY[job.organic_soil]))
    depths = run.layer("pieces").query("soil == 'organic'")["peat_depth_m"]
    if depths.notna().any():
        doc.add(
            tr("Where the peat's depth is known, the added emission ends when the peat is used up.")
        )
    if depths.isna().any():
        doc.add(
            tr(
                "Where the depth is unknown, the emission goes on for the whole period, which "
                "overstates it for shallow peat."
            )
        )
    if job.excavates:
        doc.add(tr("All peat that is dug out counts as emitted in the first year."))
    if job.drainage_distance_m:
        doc.add(
            tr(
                "Undrained peat within {distance} m of the footprint counts as drained. Where the "
                "published factors would make that a benefit, it counts as zero.",
                distance=doc.number(job.drainage_distance_m),
            )
        )
    doc.say(
        tr(
            "The factors for forest on peat are the small difference between the soil's "
            "respiration and the plants' input, and so are uncertain. As a second opinion, the "
            "totals are also worked out with IPCC's default (Tier 1) factors (IPCC 2014)."
        )
    )
    doc.add(
        tr(
            "The factors for built-on peat already are IPCC's for cropland, without its dissolved "
            "carbon, so the comparison mainly tests the soil's balance today."
        )
    )


def _replanting(doc: Document, run: Run) -> None:
    job, plan = run.job, run.job.afforestation
    doc.subheading(tr("Replanting"))
    if not run.replants:
        doc.say(tr("Nothing is replanted."))
        return
    doc.say(
        tr(
            "Ground that is needed only while building is planted again, in equal parts from "
            "{first} to {last}.",
            first=job.start_year + plan.delay_years,
            last=job.start_year + plan.delay_years + plan.planting_years - 1,
        )
    )
    if mapped := [name for name, scenario in job.scenarios.items() if scenario.replant]:
        doc.add(
            tr(
                "It is taken from the project's own drawing in these scenarios: {names}.",
                names=doc.listed(mapped),
            )
        )
    if len(mapped) < len(job.scenarios):
        doc.add(
            tr(
                "With no drawing, it is taken as {share} of the cleared forest.",
                share=doc.percent(plan.share),
            )
        )
        if plan.share == STUDY_SHARE:
            doc.add(
                tr(
                    "That share was assumed for the Valmiera-Valka wind farm, and has not been "
                    "derived for this project."
                )
            )
    doc.say(tr("Pine and spruce are replanted as themselves, and all other species as birch."))
    if plan.growth == "site_class":
        doc.add(tr("The new forest grows by the stand model, on the site class of the old."))
    else:
        doc.add(
            tr(
                "The new forest follows the growth tables of site class I, which overstates its "
                "growth on poorer ground."
            )
        )
    if job.growth_tables:
        doc.add(tr("Where the user has given a growth table, that is followed instead."))
    doc.add(
        tr(
            "Its trees, dead wood, litter and wood products are counted. The benefits of "
            "replanting are reduced by {risk} for the risk that it fails.",
            risk=doc.percent(plan.risk_deduction),
        )
    )
    if run.has_peat:
        doc.add(tr("Replanted peat also stops its added emission."))


def _forgone_sink(doc: Document) -> None:
    doc.subheading(tr("The forgone sink"))
    doc.say(
        tr(
            "Each stand is grown from its present state with the Latvian equations for increment "
            "and mortality, and a clear-cut regenerates. The forgone sink is the gain of carbon "
            "in its trees, ground plants and dead wood by the end of the period. The soil is left "
            "out here, because clearing already counts its change."
        )
    )


def limits(doc: Document, run: Run) -> None:
    job = run.job
    doc.heading(tr("Uncertainty and limits"))
    doc.subheading(tr("How sure the result is"))
    sections.uncertainty(doc, run, "impact_t_co2e")

    doc.subheading(tr("What the method leaves out"))
    doc.say(tr("These limits hold even if all the data are right."))
    if run.has_forest:
        for limit in FOREST_LIMITS:
            doc.say(tr(limit), "item")
    if not job.site_layers:
        doc.say(
            tr(
                "No soil map was used, so peat is known only from the stands' own data. Patches "
                "of peat within a stand on mineral soil are missed."
            ),
            "item",
        )
    if run.has_peat and not all(scenario.excavation for scenario in job.scenarios.values()):
        doc.say(
            tr(
                "Where no excavation is given, no dug peat is counted. Digging it out would raise "
                "the impact."
            ),
            "item",
        )
    if not job.drainage_distance_m:
        doc.say(
            tr("New ditches may drain the ground beside the works. That is not counted."), "item"
        )
    doc.say(
        tr(
            "Machines, transport, concrete and steel are not counted, nor is the removal of the "
            "works or anything that happens after {year}.",
            year=job.period[-1],
        ),
        "item",
    )

    doc.subheading(tr("Warnings"))
    frame.warnings(doc, run)
