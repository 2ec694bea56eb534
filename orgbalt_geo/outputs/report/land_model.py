"""What the reports on a whole area say of the model, its settings and its limits."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.harvest import HarvestTarget
from orgbalt_geo.keys.jobs import GroupedJob
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import frame, sections
from orgbalt_geo.outputs.report.document import Document


def method(doc: Document, run: FinishedRun[GroupedJob]) -> None:
    doc.heading(tr("Method"))
    doc.say(
        tr(
            "Each stand is cut by the soil layers and followed year by year. Forest grows and "
            "dies by the equations of the LIFE OrgBalt team (2022), and its carbon is counted in "
            "living trees, ground plants, dead wood and wood products (Lazdiņš et al. 2024). "
            "Organic soil emits CO₂, CH₄ and N₂O by the factors of the parameter set {name}. As a "
            "second opinion, it is also counted with the Tier 1 factors of IPCC (2014).",
            name=run.outcome.parameters.name,
        )
    )
    _felling(doc, run)


def _felling(doc: Document, run: FinishedRun[GroupedJob]) -> None:
    harvest = run.job.harvest
    constants = run.outcome.parameters.tables["constants"]["value"]
    if harvest is False:
        doc.say(tr("No forest is felled or thinned in the projection."))
        return
    doc.say(tr("Forest is thinned when it is dense, and is ripe at the legal age or diameter."))
    if harvest == "when_ripe":
        doc.add(tr("Each stand is felled as soon as it is ripe."))
        if constants["overdue_felling_years"] == 1:
            doc.add(
                tr(
                    "Stands that are past their felling age or diameter are all felled in the "
                    "first year."
                )
            )
    elif not isinstance(harvest, HarvestTarget):
        doc.add(
            tr(
                "It is assumed that {share} of the ripe area is felled in each year.",
                share=f"{doc.exact(100 * constants['ripe_area_felled_share'])}%",
            )
        )
    elif harvest.share_of_increment is not None:
        doc.add(
            tr(
                "The harvest aims at {share} of each year's increment.",
                share=doc.percent(harvest.share_of_increment),
            )
        )
    else:
        wanted_m3 = run.tables["felling_schedule"]["wanted_harvest_m3"]
        doc.add(
            tr(
                "The harvest aims at {first} m³ in the first year and {last} m³ in the last.",
                first=doc.number(float(wanted_m3.iloc[0])),
                last=doc.number(float(wanted_m3.iloc[-1])),
            )
        )


def limits(doc: Document, run: FinishedRun[GroupedJob], quantity: str) -> None:
    doc.heading(tr("Uncertainty and limits"))
    sections.uncertainty(doc, run, quantity)
    doc.say(
        tr(
            "Storms, fire, pests and a changing climate have no part in the model. OrgBalt's "
            "balance of organic soil is a small difference of large numbers, so read it beside "
            "the Tier 1 figure."
        )
    )
    doc.subheading(tr("Warnings"))
    frame.warnings(doc, run)
