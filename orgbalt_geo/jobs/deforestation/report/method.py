"""The method in words, how sure it is and what it leaves out. Only what the run used is said."""

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import ORGANIC, SPECIES
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.keys import STUDY_SHARE
from orgbalt_geo.jobs.deforestation.report import works
from orgbalt_geo.jobs.deforestation.report.scenarios import WOODED, Run
from orgbalt_geo.model.uses import BUILT_ON, KEPT, REINSTATED, TEMPORARY, is_wet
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
TWO_IMPACTS = (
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
# The figures are those of docs/validation.md.
TESTED_GROWTH = {
    "pine": gettext_noop(
        "On measured pine plots in Sweden and Finland, its growth was 15% too low over all plots: "
        "37% too low in stands under 6 m, and 25% too high from 18 m."
    ),
    "spruce": gettext_noop(
        "On measured plots of old spruce in Finland, its growth was 41% too high. Young spruce has "
        "not been tested."
    ),
}


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("Method"))
    doc.subheading(tr("What is compared"))
    doc.say(
        tr(
            "The calculation builds on the assessment of the Valmiera-Valka wind farm (Lazdiņš "
            "2024), and on the LIFE OrgBalt project (Lazdiņš et al. 2024; LIFE OrgBalt team 2022). "
            "The footprint is laid over the stands and any soil maps, and so is cut into pieces "
            "that each have one stand and one soil. Every piece is followed year by year over "
            "{years}, and the pieces are added up for each scenario.",
            years=sections.period(run),
        )
    )
    coefficients.warming(doc, run.outcome.parameters, run.description["parameters"]["gwp"])
    if run.has_forest:
        doc.say(tr("Three totals are given, because they answer different questions."))
        if run.has_other_uses:
            text = gettext_noop(
                "The net is the emission from the change of land use less the removal by new "
                "forest."
            )
        else:
            text = gettext_noop(
                "The net is the emission from clearing less the removal by replanted forest."
            )
        doc.say(tr(text), "item")
        if departures := run.departures():
            doc.add(
                tr(
                    "It departs from the method of Lazdiņš (2024) in the following: {departures}.",
                    departures=doc.listed(departures),
                )
            )
        else:
            doc.add(tr("The net follows the method of Lazdiņš (2024)."))
        for meaning in TWO_IMPACTS:
            doc.say(tr(meaning), "item")
    else:
        doc.say(
            tr(
                "No forest is cleared, so nothing is replanted and no growth is forgone. The "
                "impact is therefore the change in the vegetation and the soil alone."
            )
        )
    doc.say(
        tr("No ground is counted twice. The equations and coefficients are in the first annex.")
    )
    if run.has_shared_works:
        doc.add(
            tr(
                "Shared works, such as roads and cables, belong to no one turbine, and are divided "
                "equally among the turbines."
            )
        )

    if run.has_other_uses:
        works.method(doc, run)
        if run.has_trees:
            _felled_trees(doc, tr("All carbon in the felled trees counts as emitted at once."))
    else:
        _clearing(doc, run)
    if not run.has_peat:
        doc.say(
            tr(
                "By the data there is no organic soil under the works, so no emission from peat "
                "is counted."
            )
        )
    if run.has_peat:
        _peat(doc, run)
    if run.has_forest:
        _replanting(doc, run)
        _forgone_sink(doc, run)


def _felled_trees(doc: Document, opening: str) -> None:
    doc.say(opening)
    doc.add(
        tr(
            "The trees' carbon, above and below ground, is worked out for each species and storey "
            "from its height, diameter and basal area. No credit is given for products made of "
            "the felled wood."
        )
    )


def _clearing(doc: Document, run: Run) -> None:
    constants = run.outcome.parameters.tables["constants"]["value"]
    doc.subheading(tr("Clearing"))
    if run.has_trees:
        opening = tr(
            "All carbon in trees, ground plants, litter and dead wood counts as emitted in the "
            "first year."
        )
        _felled_trees(doc, opening)
    elif run.has_forest:
        doc.say(
            tr(
                "The forest that is cleared has no trees to fell. The carbon in its ground plants, "
                "litter and any dead wood counts as emitted in the first year."
            )
        )
    if not run.tables["impact_by_cover"].query("area_ha > 0")["land_use"].isin(WOODED).all():
        doc.say(
            tr(
                "Grassland, cropland and wetland lose their vegetation in the first year, and land "
                "that is built on already loses nothing."
            )
        )
    if run.has_term("mineral_soil"):
        share = doc.percent(constants["mineral_soil_loss_share"])
        doc.say(
            tr(
                "Mineral soil is taken to lose {share} of its carbon in the first year.",
                share=share,
            )
        )


def _peat(doc: Document, run: Run) -> None:
    job = run.job
    doc.subheading(tr("Organic soil"))
    is_built = run.has_change(BUILT_ON, ORGANIC)
    if run.has_other_uses:
        doc.say(
            tr(
                "Peat emits carbon dioxide, methane and nitrous oxide every year, at the rate for "
                "its use. The works add the difference between that rate and the soil's balance "
                "today, which may be negative."
            )
        )
        if is_built:
            doc.add(tr("Built ground has the rate for settlements."))
    else:
        doc.say(
            tr(
                "Peat that is built on emits carbon dioxide, methane and nitrous oxide every year, "
                "at the rate for settlements. The works add the difference between that rate and "
                "the soil's balance today."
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
    if run.has_term("excavated_peat"):
        if (run.trace["digging_years"] > 1).any():
            text = gettext_noop(
                "All peat that is dug out counts as emitted in the year in which it is dug, "
                "wherever and however it is used."
            )
        else:
            text = gettext_noop("All peat that is dug out counts as emitted in the first year.")
        doc.add(tr(text))
        doc.add(
            tr(
                "Only its CO₂ is counted, so it could come out lower than the same peat left in "
                "place. Each piece is therefore raised to at least what it would emit undug."
            )
        )
    if job.drainage_distance_m:
        doc.add(
            tr(
                "Undrained peat within {distance} m of the footprint counts as drained. Where the "
                "published factors would make that a benefit, it counts as zero.",
                distance=doc.number(job.drainage_distance_m),
            )
        )
        if run.has_other_uses:
            doc.add(
                tr(
                    "A corridor, a wet use and land that stays as it is drain nothing. Other works "
                    "drain for the whole period, whatever their later use."
                )
            )
    if run.outcome.parameters.tables["methods"].loc["soil_factors", "value"] == "tier1":
        doc.say(tr("The soil's balance today follows IPCC's default (Tier 1) factors (IPCC 2014)."))
        return
    doc.say(
        tr(
            "The balance of a peat soil is the difference between its respiration and the plants' "
            "input, and both are uncertain. As a second opinion, the totals are also worked out "
            "with IPCC's default (Tier 1) factors (IPCC 2014)."
        )
    )
    if any(is_wet(use, run.factors) for use in run.all_uses):
        doc.add(
            tr(
                "Rewetting lay outside the scope of LIFE OrgBalt, so for a wet use the Tier 1 "
                "figure deserves at least as much weight."
            )
        )
    if is_built and not run.has_other_uses:
        doc.add(
            tr(
                "The factors for built-on peat already are IPCC's for cropland, without its "
                "dissolved carbon, so the comparison mainly tests the soil's balance today."
            )
        )


def _what_is_replanted(doc: Document, run: Run) -> None:
    job, plan = run.job, run.job.afforestation
    felled = run.trace[run.trace["taken"] & pieces.to_land(run.trace).wooded]
    is_drawn = felled["use"] == TEMPORARY
    is_share = (felled["replanted_share"] > 0) & ~(is_drawn & (plan.share < 1))
    if is_drawn.any() or is_share.any():
        doc.say(
            tr(
                "Ground that is needed only while building is planted again, in equal parts from "
                "{first} to {last}.",
                first=job.start_year + plan.delay_years,
                last=job.start_year + plan.delay_years + plan.planting_years - 1,
            )
        )
    if mapped := list(felled.loc[is_drawn & ~is_share, "scenario"].unique()):
        doc.add(
            tr(
                "It is taken from the project's own drawing in these scenarios: {names}.",
                names=doc.listed(mapped),
            )
        )
    if is_share.any():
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
    if years := sorted(set(felled.loc[felled["later_use"] == REINSTATED, "later_year"])):
        doc.say(
            tr(
                "Forest under works that are removed is planted again from {years}. It counts only "
                "for what it takes up by the end of the period.",
                years=doc.listed(list(map(str, years))),
            )
        )


def _replanting(doc: Document, run: Run) -> None:
    job, plan = run.job, run.job.afforestation
    doc.subheading(tr("Replanting"))
    if not run.replants:
        doc.say(tr("Nothing is replanted."))
        return
    _what_is_replanted(doc, run)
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
    if run.has_term("replanted_peat"):
        doc.add(tr("Replanted peat also stops its added emission."))


def _forgone_sink(doc: Document, run: Run) -> None:
    doc.subheading(tr("The forgone sink"))
    doc.say(
        tr(
            "Each stand is grown from its present state, and a clear-cut regenerates. A young "
            "stand follows a growth table, and an older one the Latvian equations for increment "
            "and mortality. The forgone sink counts the change of carbon in its trees, ground "
            "plants and dead wood by the end of the period."
        )
    )
    if run.has_term("forgone_soil"):
        doc.say(
            tr(
                "On peat it has a second part, the forgone sink in the soil. Clearing is counted "
                "against the soil's balance today, but that balance would have changed as the "
                "forest grew and its litter changed. The difference counts where and while the "
                "added emission of the peat lasts. Against managed forest, the soil follows that "
                "forest instead. The Tier 1 factors are constant, so the impact by them has no "
                "such part."
            )
        )
    else:
        doc.add(tr("No change in the soil of that forest is counted."))


def _managed_interval(doc: Document, run: Run) -> None:
    doc.say(
        tr(
            "Those figures compare the works with unfelled forest. The impact against managed "
            "forest has intervals of its own, which do not cover other rules for felling."
        )
    )
    sections.intervals_table(doc, run, "impact_managed_t_co2e")


def _forest_limits(doc: Document, run: Run) -> None:
    """What is known of the model's errors, for the species that this project clears."""
    doc.say(
        tr(
            "The forgone sink comes from a model in which storms, fire, pests and a changing "
            "climate have no part."
        ),
        "item",
    )
    land = pieces.to_land(run.trace[run.stages[0].change != KEPT])
    species = [SPECIES[code] for code in sorted(set(land.growing_species[land.wooded]))]
    for name in species:
        if name in TESTED_GROWTH:
            doc.add(tr(TESTED_GROWTH[name]))
    if untested := [doc.word("species", n).lower() for n in species if n not in TESTED_GROWTH]:
        doc.add(
            tr(
                "The model's growth has not been tested for these species of the project: "
                "{species}.",
                species=doc.listed(untested),
            )
        )
    doc.add(
        tr(
            "No growth has been tested on Baltic plots, so it is not known whether the forgone "
            "sink is too high or too low (the program's manual, page Validation)."
        )
    )
    doc.say(
        tr(
            "The impact against managed forest depends on when each stand would be felled. It "
            "jumps when a felling crosses the end of the period."
        ),
        "item",
    )
    doc.say(
        tr(
            "Litter and mineral soil have typical stocks, and so has dead wood unless the data "
            "give it. The stocks on this site may differ."
        ),
        "item",
    )
    if run.has_trees:
        doc.say(
            tr(
                "On measured plots, the equations gave 7% too much tree biomass. The felled wood "
                "counts as emitted at once, although part of it may stay in products for years."
            ),
            "item",
        )


def limits(doc: Document, run: Run) -> None:
    job = run.job
    doc.heading(tr("Uncertainty and limits"))
    doc.subheading(tr("How sure the result is"))
    sections.uncertainty(doc, run, "impact_t_co2e")
    if job.uncertainty and run.has_forest:
        _managed_interval(doc, run)

    doc.subheading(tr("What the method leaves out"))
    doc.say(tr("These limits hold even if all the data are right."))
    if run.has_forest:
        _forest_limits(doc, run)
    if not job.site_layers:
        doc.say(
            tr(
                "No soil map was used, so peat is known only from the stands' own data. Patches "
                "of peat within a stand on mineral soil are missed."
            ),
            "item",
        )
    peat = run.trace[(run.trace["soil"] == ORGANIC) & (run.stages[0].change == BUILT_ON)]
    if not (peat.groupby("scenario")["excavation_m"].max() > 0).all():
        doc.say(
            tr(
                "Where no excavation is given, the peat is taken to stay in place. What digging it "
                "out would change has not been calculated."
            ),
            "item",
        )
    if not job.drainage_distance_m:
        doc.say(
            tr("New ditches may drain the ground beside the works. That is not counted."), "item"
        )
    if run.tables["works"]["later_use"].any():
        text = gettext_noop(
            "Machines, transport, concrete and steel are not counted, nor is anything that "
            "happens after {year}."
        )
    else:
        text = gettext_noop(
            "Machines, transport, concrete and steel are not counted, nor is the removal of the "
            "works or anything that happens after {year}."
        )
    doc.say(tr(text, year=job.period[-1]), "item")

    doc.subheading(tr("Warnings"))
    frame.warnings(doc, run)
