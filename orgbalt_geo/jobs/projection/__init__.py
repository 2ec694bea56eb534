"""What the land emits, year by year, if its use and management don't change."""

from orgbalt_geo.jobs.kind import JobKind, lazy_report
from orgbalt_geo.jobs.projection import calculation, explain, tables
from orgbalt_geo.jobs.projection.keys import ProjectionJob

KIND = JobKind(
    keys=ProjectionJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=lazy_report(__name__),
    explain=explain.explain,
)
