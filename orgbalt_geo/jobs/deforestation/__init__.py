"""The balance of clearing and replanting under each layout of a wind farm."""

from orgbalt_geo.jobs.deforestation import calculation, explain, printout
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document


def _report(run: FinishedRun[DeforestationJob]) -> Document:
    from orgbalt_geo.jobs.deforestation import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=DeforestationJob,
    run=calculation.run,
    printout=printout.show,
    report=_report,
    explain=explain.explain,
)
