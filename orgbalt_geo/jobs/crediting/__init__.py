"""Carbon units from reforestation, after methodology 0010. A calculation, not a certification."""

from functools import partial

from orgbalt_geo.jobs.crediting import calculation, tables
from orgbalt_geo.jobs.crediting.keys import CreditingJob
from orgbalt_geo.jobs.kind import JobKind, lazy_report
from orgbalt_geo.outputs.explanation.strata import show_stratum

EXPLAINED_TABLES = ("applicability", "stocks", "sampling", "units", "periods", "summary")

KIND = JobKind(
    keys=CreditingJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=lazy_report(__name__),
    explain=partial(show_stratum, tables=EXPLAINED_TABLES),
)
