"""What each mitigation measure would save, where, and at what cost."""

from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.jobs.measures import calculation, explain, tables
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document


def _report(run: FinishedRun[MeasuresJob]) -> Document:
    from orgbalt_geo.jobs.measures import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=MeasuresJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=_report,
    explain=explain.explain,
)
