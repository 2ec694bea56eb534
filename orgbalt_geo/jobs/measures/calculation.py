"""A measures job, from its inputs to its outcome."""

from functools import partial

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import overlay_layers
from orgbalt_geo.jobs.measures import applying, stands, tables
from orgbalt_geo.jobs.measures.applying import Plan
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.jobs.measures.stands import Assessed
from orgbalt_geo.landscape import map_context, opening, second_opinion, whole_area
from orgbalt_geo.landscape.opening import Opened
from orgbalt_geo.landscape.whole_area import WholeArea
from orgbalt_geo.outputs.outcome import Annual, Colouring, Outcome, ResultLayer
from orgbalt_geo.parameters.schema import MEASURES_TABLES

NO_GAIN = Kind(WARNING, "Measures that save nothing", "Their notes say why.")
OTHER_SIGN = Kind(
    WARNING,
    "With IPCC Tier 1 factors for organic soil, the reduction has the opposite sign",
    "Quote both figures: whether these measures help is not settled.",
)
UNPRICED_FARMLAND = Kind(
    WARNING,
    "Measures take farmland, and their net cost leaves out what it earns today",
    'Give each its "opportunity_cost_eur_ha_yr", such as the rent or the margin of the crop, or 0 '
    "for idle land.",
)
TIMING_ONLY = Kind(NOTE, "In this job the user's growth tables set only the year of final felling")


def run(job: MeasuresJob, engine: Engine) -> Outcome:
    """What each measure and the portfolio of the best ones save, t CO2e, and cost, EUR."""
    opened = opening.open_job(job, engine.folder)
    context = map_context.of_regions(job, opened, engine.folder)
    plan = applying.make_plan(job, opened.setup)
    area = _assess_whole_area(plan, opened, engine)

    added_up = tables.by_key(plan, area)
    all_tables = tables.totals(plan, area, added_up)
    if plan.ranges:
        all_tables |= tables.intervals(plan.ranges, added_up, all_tables["summary"])
    whole = all_tables["measures"]
    saving_nothing = whole.loc[whole["cost_eur_t_co2e"].isna(), "measure"]
    warnings = [(NO_GAIN, code) for code in saving_nothing]
    disputed = second_opinion.signs_differ(whole["reduction_t_co2e"], whole[applying.TIER1])
    warnings += [(OTHER_SIGN, code) for code in whole["measure"][disputed]]
    warnings += [
        (UNPRICED_FARMLAND, rule.code)
        for rule, treated_ha in zip(plan.rules, whole["treated_area_ha"], strict=True)
        if rule.lacks_opportunity_cost and treated_ha > 0
    ]

    results, colour_by = area.results, Colouring("reduction_t_co2e_ha", high_is_good=True)
    grid = pd.concat([result.grid for result in results], ignore_index=True)
    layers = {
        "measures": ResultLayer([one.measures for one in results], opened.crs, colour_by),
        "portfolio": ResultLayer(
            [one.portfolio for one in results], opened.crs, colour_by, grid=grid
        ),
    }
    return Outcome(
        tables=all_tables | area.felling_tables | opened.growth_table_copies,
        annual=Annual(added_up.keys, job.period, tables.SERIES, added_up.annual_t_co2e),
        layers=layers,
        trace=ResultLayer([result.trace for result in results]),
        findings=area.findings + problems.of_remarks(warnings, ""),
        crs=opened.crs,
        parameters=opened.setup.parameters,
        map_context=context,
        tables_used=MEASURES_TABLES,
    )


def _assess_whole_area(plan: Plan, opened: Opened, engine: Engine) -> WholeArea[Assessed]:
    """Go through every stand, cut also by the bands along water."""
    job, bands = plan.job, []
    if job.watercourses:
        opening.require_map(opened.stands, tr("watercourses"))
        for width_m in plan.widths_m:
            bands.append(overlay_layers.open_band(job.watercourses, engine.folder, width_m))
    if job.growth_tables:
        note = problems.of_file(TIMING_ONLY, "")
        opened = opened._replace(findings=opened.findings + note)
    return whole_area.run(job, opened, partial(stands.assess, plan), engine, bands)
