"""The yearly change in biomass carbon of each stratum, by IPCC's gain-loss method."""

from functools import partial

from orgbalt_geo.jobs.gain_loss import calculation, tables
from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.jobs.kind import JobKind, lazy_report
from orgbalt_geo.outputs.explanation.strata import show_stratum

EXPLAINED_TABLES = ("factors", "summary")

KIND = JobKind(
    keys=GainLossJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=lazy_report(__name__),
    explain=partial(show_stratum, tables=EXPLAINED_TABLES),
)
