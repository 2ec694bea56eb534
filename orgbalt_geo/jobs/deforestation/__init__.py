"""The balance of clearing and replanting under each layout of a wind farm."""

from orgbalt_geo.jobs.deforestation import calculation, explain, tables
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.kind import JobKind, lazy_report

KIND = JobKind(
    keys=DeforestationJob,
    run=calculation.run,
    printout=tables.print_headlines,
    report=lazy_report(__name__),
    explain=explain.explain,
)
