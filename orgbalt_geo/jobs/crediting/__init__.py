"""Carbon units from reforestation, after methodology 0010. A calculation, not a certification."""

from orgbalt_geo.jobs.crediting import calculation, explain, printout
from orgbalt_geo.jobs.crediting.keys import CreditingJob
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document


def _report(run: FinishedRun[CreditingJob]) -> Document:
    from orgbalt_geo.jobs.crediting import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=CreditingJob,
    run=calculation.run,
    printout=printout.show,
    report=_report,
    explain=explain.explain,
)
