"""Carbon units from reforestation, after methodology 0010. A calculation, not a certification."""

from functools import partial

from orgbalt_geo.jobs.crediting import calculation, tables
from orgbalt_geo.jobs.crediting.keys import CreditingJob
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.outputs.explanation.strata import show_stratum
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document

EXPLAINED_TABLES = ("applicability", "stocks", "sampling", "units", "periods", "summary")


def _report(run: FinishedRun[CreditingJob]) -> Document:
    from orgbalt_geo.jobs.crediting import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=CreditingJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=_report,
    explain=partial(show_stratum, tables=EXPLAINED_TABLES),
)
