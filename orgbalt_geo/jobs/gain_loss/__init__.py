"""The yearly change in biomass carbon of each stratum, by IPCC's gain-loss method."""

from functools import partial

from orgbalt_geo.jobs.gain_loss import calculation, tables
from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.outputs.explanation.strata import show_stratum
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document

EXPLAINED_TABLES = ("factors", "summary")


def _report(run: FinishedRun[GainLossJob]) -> Document:
    from orgbalt_geo.jobs.gain_loss import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=GainLossJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=_report,
    explain=partial(show_stratum, tables=EXPLAINED_TABLES),
)
