"""What each mitigation measure would save, where, and at what cost."""

from orgbalt_geo.jobs.kind import JobKind, lazy_report
from orgbalt_geo.jobs.measures import calculation, explain, tables
from orgbalt_geo.jobs.measures.keys import MeasuresJob

KIND = JobKind(
    keys=MeasuresJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=lazy_report(__name__),
    explain=explain.explain,
)
