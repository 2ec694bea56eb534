"""The report on a wind farm, as an annex to its environmental impact assessment."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.report import (
    alternatives,
    annexes,
    equations,
    method,
    project,
    results,
    summary,
)
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, has_peat
from orgbalt_geo.outputs.report import frame, literature
from orgbalt_geo.outputs.report.document import Document


def build(run: Run) -> Document:
    doc = frame.begin(run, tr("The impact of land-use change on greenhouse gas emissions"))
    summary.write(doc, run)
    project.write(doc, run)
    method.write(doc, run)
    project.cleared_land(doc, run)
    results.write(doc, run)
    alternatives.write(doc, run)
    method.limits(doc, run)
    summary.conclusions(doc, run)
    cited = [literature.STUDY, literature.EQUATIONS_2024, literature.PARAMETERS_2022]
    if has_peat(run) or run.job.uncertainty:
        cited.append(literature.WETLANDS)
    frame.references(doc, cited)
    equations.write(doc, run)
    annexes.write(doc, run)
    doc.key_tables.append("balance")
    return doc
