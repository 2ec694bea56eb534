"""The yearly change in biomass carbon of each stratum, by IPCC's gain-loss method."""

import pandas as pd

from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.gain_loss import tables, terms
from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.landscape import map_context
from orgbalt_geo.model import gain_loss
from orgbalt_geo.outputs.outcome import Outcome, strata_layer

PARAMETER_TABLES = ("ipcc_zones", "ipcc_roots", "ipcc_bcef", "ipcc_wood")


def run(job: GainLossJob, engine: Engine) -> Outcome:
    """The gains and losses of each stratum, t C a year."""
    parameters = parameter_sets.load(job.parameters, job.overrides)
    rows = StrictTable(job.strata, terms.COLUMNS, engine.folder)
    names = rows.labels("stratum", required=True)
    areas = rows.areas()
    context = map_context.of_shapes(job, areas.shapes, areas.crs, engine.folder)
    columns = terms.read(rows, areas.area_ha, parameters)
    findings = rows.findings("strata", areas.crs) + columns.notes
    findings += parameter_sets.idle_edits(parameters, curves={})

    budget = gain_loss.budget(areas.area_ha, columns.terms())

    strata = pd.DataFrame({"stratum": pd.array(names, dtype="str"), "area_ha": areas.area_ha})
    by_row = strata.assign(**budget._asdict())
    summary = by_row.groupby("stratum", sort=False, as_index=False).sum()  # rows may share a name
    results = {"summary": summary, "factors": strata.assign(**columns.used)}
    if job.logging:
        results["logging"] = tables.logging(job.logging, areas.area_ha.sum())
    return Outcome(
        tables=results,
        annual=tables.annual(summary, range(job.start_year, job.start_year + job.years)),
        layers={"strata": strata_layer(by_row, "net_t_c", areas)},
        findings=findings,
        crs=areas.crs,
        parameters=parameters,
        map_context=context,
        tables_used=PARAMETER_TABLES,
    )
