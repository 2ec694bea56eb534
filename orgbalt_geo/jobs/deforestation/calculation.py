"""The steps of a deforestation job."""

from orgbalt_geo.common import problems
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import (
    balance,
    intervals,
    layers,
    offsets,
    reading,
    result_warnings,
    study_tables,
    tables,
    zoning,
)
from orgbalt_geo.jobs.deforestation.comparing import comparisons
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.permit import properties
from orgbalt_geo.jobs.deforestation.planning import compensation, cost_map, payback, siting
from orgbalt_geo.outputs.outcome import Attachment, Outcome, Raster
from orgbalt_geo.parameters.schema import LAND_TABLES


def run(job: DeforestationJob, engine: Engine) -> Outcome:
    """All the results of the job."""
    others = comparisons.read(job, engine.folder)  # first, as that is quick and may fail
    inputs = reading.read(job, engine)
    found = inputs.findings.stop_at_errors(job.on_invalid)
    zoning.check_something_is_left(inputs.zoning, found)
    setup, crs = inputs.setup, inputs.crs

    assessed = balance.assess(inputs.zoning, job, setup, engine)
    turbines = tables.turbines(assessed.rows, inputs.layouts, job)
    offset = offsets.assess(inputs.offsets.table, job, setup) if inputs.offsets else None
    summary = tables.summary(assessed.rows, turbines, inputs.zoning, job)
    summary = tables.with_offsets(summary, offset)
    works = tables.works(assessed.rows, inputs.layouts, job)
    all_tables = {
        "summary": summary,
        "balance": tables.balance(assessed.rows),
        "works": works,
        "turbines": turbines,
        "stands": tables.stands(assessed.rows, job),
        "impact_by_soil": tables.impact_by_soil(assessed.rows, job),
        "impact_by_cover": tables.impact_by_cover(assessed.rows, job),
        "impact_by_year": tables.impact_by_year(assessed),
        **study_tables.tables(assessed, job, setup),
    }
    all_layers = layers.of_layouts(assessed, works, turbines, inputs, job)
    rasters, attachments = {}, dict[str, Attachment]()

    if offset:
        all_tables["offsets"] = offsets.totals(offset)
        all_layers["offsets"] = layers.of_offsets(offset, inputs)
        found += problems.combine(offsets.remarks(offset))
    if inputs.ranges:
        all_tables |= intervals.tables(inputs.ranges, assessed.pieces, offset, summary, job, setup)
    if job.cost_map:
        objective, cell_m = job.cost_map.objective, job.cost_map.cell_m
        all_layers["cost_map"] = cost_map.of_use(job.cost_map, inputs.mapped, job, setup, crs)
        rasters["cost_map"] = Raster(all_layers["cost_map"], f"{objective}_t_co2e_ha", cell_m)
    if job.siting:
        sited = siting.run(job.siting, job, inputs, assessed.rows, engine)
        all_tables |= sited.tables
        all_layers |= sited.layers
        attachments |= sited.attachments
        found += sited.findings
    if job.payback:
        all_tables |= payback.tables(job.payback, summary, assessed, job.period)
    if job.compensation:
        all_tables["compensation"] = compensation.table(job.compensation, assessed, job, setup)

    outcome = Outcome(
        tables=all_tables | inputs.growth_table_copies,
        annual=assessed.annual,
        layers=all_layers,
        rasters=rasters,
        attachments=attachments,
        trace=layers.trace(assessed, offset),
        map_context=inputs.map_context,
        findings=found + result_warnings.of_results(assessed, summary, job, setup),
        crs=crs,
        parameters=setup.parameters,
        tables_used=LAND_TABLES,
    )
    stands = inputs.site_data.around.stands
    outcome = properties.with_properties(outcome, assessed, inputs.divisions, stands, job)
    return comparisons.with_comparisons(outcome, others, job, setup)
