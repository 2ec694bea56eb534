"""From stock changes, less the baseline and the deductions, to carbon units."""

import numpy as np

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.jobs.crediting import emissions, forecast, monitoring, tables, yields
from orgbalt_geo.jobs.crediting.emissions import Flows
from orgbalt_geo.jobs.crediting.keys import CreditingJob
from orgbalt_geo.jobs.crediting.methodology import POOLS, Changes, from_parameters
from orgbalt_geo.jobs.crediting.strata import applicability, read_strata
from orgbalt_geo.landscape import map_context
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Constants
from orgbalt_geo.outputs.outcome import Annual, Outcome, strata_layer

PARAMETER_TABLES = ("crediting", "gwp", "tree_species", "tree_allometry", "bcef", "growth_tables")

NO_CERTIFICATE = Kind(NOTE, "This is a calculation under a draft methodology, not a certification")


def run(job: CreditingJob, engine: Engine) -> Outcome:
    """The carbon units of each stratum and year, t CO2e.

    Each part's `findings` are about the files it read, and its `notes` about the calculation.
    """
    parameters = parameter_sets.load(job.parameters, job.overrides)
    methodology = from_parameters(parameters, job.gwp)
    constants = methodology.constants
    notes = problems.of_file(NO_CERTIFICATE, "")
    notes += parameter_sets.idle_edits(parameters, methodology.factors.curves)

    # The strata, and what is expected to grow on them with planting and without.
    strata, findings = read_strata(job.strata, job.crediting_years, engine.folder)
    context = map_context.of_shapes(job, strata.areas.shapes, strata.areas.crs, engine.folder)
    user_tables, of_yields = yields.read_user_tables(
        job.yield_tables, strata, methodology, engine.folder
    )
    growing = yields.read_mixes(
        strata, user_tables, methodology, needs_mortality="dead_wood" in job.pools
    )
    conditions = applicability(strata, growing.planted, constants)
    expected, of_forecast = forecast.of_strata(strata, growing, job.pools, methodology)
    findings += of_yields
    notes += growing.notes + conditions.notes + of_forecast

    # Measurements replace the forecast in the years that they cover.
    survey = None
    if job.monitoring:
        survey = monitoring.read(job.monitoring, job.pools, strata, methodology, engine.folder)
        findings += survey.findings
        notes += survey.notes
    credited = monitoring.credited(expected, survey, strata, job)
    notes += credited.notes

    # What the project emits.
    fires = emissions.of_fires(job.fires, strata, methodology, engine.folder)
    fuel = emissions.of_fuel(job.fuel, strata, engine.folder)
    leakage = emissions.of_leakage(job.leakage_t_co2e, strata)
    findings += fires.findings + fuel.findings
    notes += fires.notes + fuel.notes + leakage.notes

    # The units, and beside them the plan, which knows of no measurement and no fire.
    flows = _of_pools(credited.changes, strata.area_ha) | fires.flows | fuel.flows | leakage.flows
    flows |= _discount(flows, job.guaranteed_years, constants)
    planned = _of_pools(expected, strata.area_ha) | fuel.flows | leakage.flows
    planned |= _discount(planned, job.guaranteed_years, constants)

    units = tables.units(
        strata, job.periods, flows=flows, planned=planned, measured=credited.measured
    )
    summary = tables.summary(units, strata.area_ha, conditions.failing)
    results = {
        "summary": summary,
        "units": units,
        "periods": tables.periods(units),
        "applicability": conditions.table,
    }
    if survey:
        results["stocks"] = tables.stocks(survey.stocks, strata.names)
        results["sampling"] = survey.sampling
    if strata.areas.polygons:
        results["boundaries"] = tables.boundaries(strata.names, strata.areas.polygons)
    annual_t_co2e = np.stack(list(flows.values()), axis=-1)
    return Outcome(
        tables=results,
        annual=Annual(summary[["stratum"]], strata.years, list(flows), annual_t_co2e),
        layers={"strata": strata_layer(summary, "units_t_co2e", strata.areas)},
        findings=findings + notes,
        crs=strata.areas.crs,
        parameters=parameters,
        map_context=context,
        tables_used=PARAMETER_TABLES,
    )


def _of_pools(changes: Changes, area_ha: Array) -> Flows:
    """The pools' flows, t CO2: the project's removals are negative, and the baseline's positive."""
    area_ha = area_ha[:, None]
    flows = {}
    for number, pool in enumerate(POOLS):
        flows["project", pool] = crediting.flux_t_co2(changes.project[:, number] * area_ha)
        flows["baseline", pool] = crediting.removal_t_co2(changes.baseline[:, number], area_ha)
    return flows


def _discount(flows: Flows, guaranteed_years: int, constants: Constants) -> Flows:
    net_removal_t_co2e = -crediting.total_change(flows.values())
    discount_t_co2e = crediting.discount_t_co2e(net_removal_t_co2e, guaranteed_years, constants)
    return {("discount", "co2"): discount_t_co2e}
