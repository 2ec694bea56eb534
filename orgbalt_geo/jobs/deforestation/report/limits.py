"""How sure the results are, and what they leave out."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    Run,
    has_forest,
    has_peat,
)
from orgbalt_geo.outputs.report import frame, sections
from orgbalt_geo.outputs.report.document import Document


def write(doc: Document, run: Run) -> None:
    job = run.job
    doc.heading(tr("Uncertainty and limits"))
    doc.subheading(tr("How sure the result is"))
    sections.uncertainty(doc, run, "impact_t_co2e")

    doc.subheading(tr("What the method leaves out"))
    doc.say(tr("These limits hold even if all the data are right."))
    if has_forest(run):
        doc.say(
            tr(
                "The forgone sink comes from a model in which storms, fire, pests and a changing "
                "climate have no part. On measured pine plots in Sweden and Finland, the model "
                "gave on average less growth than was measured (the program's manual, page "
                "Validation), so this is no upper estimate."
            ),
            "item",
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
                "Litter, dead wood and mineral soil have typical stocks unless the data give "
                "them, and may differ on this site. The felled wood counts as emitted at once, "
                "although part of it will stay in products for years."
            ),
            "item",
        )
    if not job.site_layers:
        doc.say(
            tr(
                "No soil map was used, so peat is known only from the stands' own data. Patches "
                "of peat within a stand on mineral soil are missed."
            ),
            "item",
        )
    if has_peat(run) and not all(scenario.excavation for scenario in job.scenarios.values()):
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
