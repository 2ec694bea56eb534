"""The report on works that take land, as an annex to their environmental impact assessment."""

from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.report import (
    alternatives,
    annexes,
    changes,
    equations,
    method,
    neighbours,
    permit,
    project,
    results,
    summary,
)
from orgbalt_geo.jobs.deforestation.report.scenarios import Run
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import frame, literature
from orgbalt_geo.outputs.report.document import Document


def build(finished: FinishedRun[DeforestationJob]) -> Document:
    run = Run(**vars(finished))
    doc = frame.begin(run, tr("The impact of land-use change on greenhouse gas emissions"))
    summary.write(doc, run)
    project.write(doc, run)
    method.write(doc, run)
    project.taken_land(doc, run)
    permit.properties(doc, run)
    results.write(doc, run)
    permit.national(doc, run)
    if "changes" in run.tables:
        changes.write(doc, run)
    if "cumulative" in run.tables:
        neighbours.write(doc, run)
    alternatives.write(doc, run)
    permit.authors_sections(doc, run)
    method.limits(doc, run)
    summary.conclusions(doc, run)
    cited = [literature.STUDY, literature.EQUATIONS_2024, literature.PARAMETERS_2022]
    if (run.all_pieces["soil"] == ORGANIC).any() or run.job.uncertainty:
        cited.append(literature.WETLANDS)
    if run.ploughs:
        cited.append(literature.REFINEMENT)
    frame.references(doc, [*cited, *permit.cited(run)])
    equations.write(doc, run)
    annexes.write(doc, run)
    doc.key_tables.append("balance")
    if not run.has_turbines:
        doc.irrelevant += ["turbines", "under_turbines"]
    return doc
