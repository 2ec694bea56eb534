"""A projection, from its inputs to its outcome."""

from functools import partial

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.projection import inventory, stands, tables
from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.keys.harvest import HarvestTarget
from orgbalt_geo.landscape import felling, groups, map_context, opening, uncertainty, whole_area
from orgbalt_geo.landscape.second_opinion import signs_differ
from orgbalt_geo.model.land import UserCurves
from orgbalt_geo.outputs.outcome import Annual, Colouring, Outcome, ResultLayer
from orgbalt_geo.parameters.schema import LAND_TABLES

# In a forest that grows less in a year, the felling of a few stands exceeds the increment.
SMALL_FOREST_INCREMENT_M3 = 5000

UNUSED_TABLE = Kind(
    WARNING,
    "No stand follows the growth table for this species",
    "A table applies only to stands of its species and water regime that may be felled.",
)
OTHER_SIGN = Kind(
    WARNING,
    "With IPCC Tier 1 factors for organic soil, the net has the opposite sign",
    "Quote both figures: whether this land is a source or a sink is not settled.",
)


def run(job: ProjectionJob, engine: Engine) -> Outcome:
    """The yearly emissions of each group, t CO2e, and the totals of each stand."""
    opened = opening.open_job(job, engine.folder)
    context = map_context.of_regions(job, opened, engine.folder)
    setup = opened.setup
    ranges = uncertainty.ranges(job, setup)
    area = whole_area.run(job, opened, partial(stands.project, job, setup, ranges), engine)

    annual_t_co2e = area.total(lambda result: result.annual_t_co2e)
    keys, summary = tables.summary(area, annual_t_co2e)
    all_tables = {"summary": summary}
    if ranges:
        all_tables |= tables.intervals(ranges, area, keys, summary)
    forest_m3 = area.total(lambda result: result.forest_m3)
    all_tables["forest_by_year"] = tables.forest_by_year(keys, job.period, forest_m3)
    open_t_co2e = area.total(lambda result: result.open_t_co2e)
    all_tables["inventory"], warnings = inventory.of_groups(
        keys, job.period, annual_t_co2e, open_t_co2e, setup.factors.gwp
    )
    all_tables |= area.felling_tables
    warnings += _overcutting(job, all_tables["forest_by_year"])

    layer = ResultLayer(
        [result.stands for result in area.results],
        opened.crs,
        Colouring("net_t_co2e_ha"),
        grid=pd.concat([result.grid for result in area.results], ignore_index=True),
    )
    yearly = [result.stands_yearly for result in area.results if result.stands_yearly]
    notes = problems.combine(result.notes for result in area.results)
    findings = area.findings + notes + warnings + _unused_tables(setup.user_curves, notes.table())
    return Outcome(
        tables=all_tables | opened.growth_table_copies,
        annual=Annual(keys, job.period, tables.SERIES, annual_t_co2e),
        layers={"stands": layer},
        long_tables={"stands_yearly": ResultLayer(yearly)} if yearly else {},
        trace=ResultLayer([result.trace for result in area.results]),
        findings=findings + _other_signs(keys, summary),
        crs=opened.crs,
        parameters=setup.parameters,
        map_context=context,
        tables_used=LAND_TABLES,
    )


def _unused_tables(user_curves: UserCurves, notes: pd.DataFrame) -> Findings:
    used = set(notes.loc[notes["cause"] == stands.ON_USER_TABLE.cause, "value"])
    unused = {SPECIES[species] for species, _ in user_curves} - used
    return problems.combine(
        problems.of_file(UNUSED_TABLE, "growth_tables", value=name) for name in sorted(unused)
    )


def _overcutting(job: ProjectionJob, forest_by_year: pd.DataFrame) -> Findings:
    """Warnings of felling far above the increment. A wanted harvest had them when planned."""
    yearly = forest_by_year.groupby("year")[["harvest_m3", "increment_m3"]].sum()
    harvest_m3, increment_m3 = yearly.to_numpy().T
    if isinstance(job.harvest, HarvestTarget) or increment_m3.max() < SMALL_FOREST_INCREMENT_M3:
        return Findings()
    return felling.above_increment(harvest_m3, increment_m3, job.period)


def _other_signs(keys: pd.DataFrame, summary: pd.DataFrame) -> Findings:
    """Warnings where Tier 1 has the other sign: for the total, and for each of several groups."""
    totals = summary[["net_t_co2e", stands.TIER1, "area_ha"]]
    rows = [("total", totals.sum().to_numpy())]
    if len(keys) > 1:
        rows += zip(groups.labels(keys), totals.to_numpy(), strict=True)
    return problems.combine(
        problems.of_file(OTHER_SIGN, "", value=name, area_ha=area_ha)
        for name, (ours, tier1, area_ha) in rows
        if signs_differ(ours, tier1)
    )
