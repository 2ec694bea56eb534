"""How each layout's totals move with each uncertain factor, and the intervals that follow."""

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import TINY, Array, Ints
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.jobs.deforestation import balance, hectare
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape import uncertainty
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.landscape.uncertainty import Ranges, Total
from orgbalt_geo.model import baseline, clearing, deforestation, sensitivity, soil_sensitivity
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.units import CO2_PER_C


def tables(
    ranges: Ranges,
    table: pd.DataFrame,
    summary: pd.DataFrame,
    job: DeforestationJob,
    setup: ModelSetup,
) -> dict[str, pd.DataFrame]:
    """`table` holds the pieces. The changes are scenario x step."""
    names, land = list(summary["scenario"]), pieces.to_land(table)
    scenario = pd.Index(names).get_indexer(table["scenario"])
    cleared_ha = table["area_ha"].to_numpy() * table["cleared"].to_numpy()
    cleared = hectare.clear(table, job, setup)

    def summed(per_ha: dict[str, Array]) -> Array:
        return ranges.summed(per_ha, cleared_ha, scenario, len(names))

    loss = summed(sensitivity.of_clearing(cleared.loss_t_c))
    grown, fuel = map(summed, sensitivity.of_growth_tables(cleared.replanting_t_co2e))
    on_peat = (table["soil"] == ORGANIC).to_numpy()
    unplanted = cleared.soil.unplanted[:, on_peat]
    soil = _peat_changes(ranges, table[on_peat], unplanted, scenario[on_peat], len(names), job)
    lost = CO2_PER_C * loss + soil

    forgone = hectare.forgone_sinks(land, cleared_ha, scenario, job, setup.factors)
    sink, managed_sink = (
        summed(baseline.slopes(standing, one.t_co2e_ha, setup.factors, job.years))
        for standing, one in zip((baseline.unfelled(land), land), forgone, strict=True)
    )
    changes = {
        "clearing_t_co2e": lost,
        "afforestation_t_co2e": grown,
        "substitution_t_co2e": fuel,
        "net_t_co2e": lost + grown,
        "net_with_substitution_t_co2e": lost + grown + fuel,
        "carbon_loss_t_c": loss,
        "forgone_sink_t_co2e": sink,
        "impact_t_co2e": lost + grown + sink,
        "impact_managed_t_co2e": lost + grown + managed_sink,
    }
    for number, change in _rerun_changes(ranges, table, job, setup).items():
        for name, by_step in changes.items():
            by_step[:, number] = np.bincount(scenario, change[name], len(names))
    totals = {name: Total(summary[name].to_numpy(), by_step) for name, by_step in changes.items()}
    return ranges.tables(names, totals, compare=True)


def _rerun_changes(
    ranges: Ranges, table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup
) -> dict[int, pd.DataFrame]:
    """For each step that is run again, how far the results of each piece move."""
    if not ranges.reruns:
        return {}
    plain, changes = balance.recalculate_pieces(table, job, setup), {}
    for number, step in ranges.reruns.items():
        stock = {name: table[name] * step.scale("basal_area") for name in sensitivity.STOCK_FIELDS}
        stepped = uncertainty.stepped_setup(setup, step)
        changes[number] = balance.recalculate_pieces(table.assign(**stock), job, stepped) - plain
    return changes


def _peat_changes(
    ranges: Ranges,
    table: pd.DataFrame,
    unplanted: Array,
    scenario: Ints,
    count: int,
    job: DeforestationJob,
) -> Array:
    """Worked again at each step, since peat can run out and drainage is never a benefit."""
    land, area_ha = pieces.to_land(table), table["area_ha"].to_numpy()
    is_cleared = table["cleared"].to_numpy()
    stock = hectare.peat_stock(table, job, ranges.factors)

    def emitted(factors: Factors, stock_scale: float = 1) -> Array:
        dug, in_place = (stock_scale * t_co2_ha for t_co2_ha in stock)
        built = deforestation.built_soil(land, in_place, unplanted, factors, job.organic_soil)
        per_ha = built.t_co2e + dug
        if not is_cleared.all():
            drainage = clearing.drainage(land, in_place, factors, job.organic_soil)
            per_ha = np.where(is_cleared, per_ha, drainage.annual_t_co2e(job.years).sum(axis=0))
        return np.bincount(scenario, per_ha * area_ha, count).astype(float)

    changes = np.zeros((count, len(ranges.steps)))
    if table.empty:
        return changes
    plain = emitted(ranges.factors)
    for number, step in enumerate(ranges.steps):
        scale = max(1 + step.deviation, TINY)  # an endless stock times zero is no number
        if number in ranges.soil_factors:
            changes[:, number] = emitted(ranges.soil_factors[number]) - plain
        elif step.name == "plant_input":
            factors = soil_sensitivity.with_plant_input(ranges.factors, scale)
            changes[:, number] = emitted(factors) - plain
        elif step.name == "peat_stock":
            changes[:, number] = emitted(ranges.factors, scale) - plain
    return changes
