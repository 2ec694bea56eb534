"""What the land emits, year by year, if its use and management don't change."""

from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.jobs.projection import calculation, explain, tables
from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document


def _report(run: FinishedRun[ProjectionJob]) -> Document:
    from orgbalt_geo.jobs.projection import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=ProjectionJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=_report,
    explain=explain.explain,
)
