"""The yearly change in biomass carbon of each stratum, by IPCC's gain-loss method."""

from orgbalt_geo.jobs.gain_loss import calculation, explain, printout
from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document


def _report(run: FinishedRun[GainLossJob]) -> Document:
    from orgbalt_geo.jobs.gain_loss import report  # matplotlib is slow to import

    return report.build(run)


KIND = JobKind(
    keys=GainLossJob,
    run=calculation.run,
    printout=printout.show,
    report=_report,
    explain=explain.explain,
)
