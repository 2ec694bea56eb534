"""The balance of each layout of works that take land, such as a wind farm."""

from orgbalt_geo.jobs.deforestation import calculation, explain, tables
from orgbalt_geo.jobs.deforestation.comparing import comparisons
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.kind import JobKind, lazy_report
from orgbalt_geo.outputs.terminal import Tables


def _print_results(results: Tables) -> None:
    tables.print_headlines(results)
    comparisons.show(results)


KIND = JobKind(
    keys=DeforestationJob,
    run=calculation.run,
    printout=_print_results,
    report=lazy_report(__name__),
    explain=explain.explain,
)
