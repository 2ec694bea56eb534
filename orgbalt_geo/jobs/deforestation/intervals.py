"""How each layout's totals move with each uncertain factor, and the intervals that follow."""

from dataclasses import replace

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import TINY, Array
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.jobs.deforestation import hectare, offsets
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.tables import STUDY_TOTALS
from orgbalt_geo.landscape import uncertainty
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.landscape.uncertainty import Ranges, Total
from orgbalt_geo.model import ledger, peat, sensitivity
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.works import Works

QUANTITIES = (  # the summary's columns that get an interval
    *STUDY_TOTALS,
    *("carbon_loss_t_c", "forgone_sink_t_co2e", "impact_t_co2e", "impact_managed_t_co2e"),
)


def tables(
    ranges: Ranges,
    table: pd.DataFrame,
    offset: offsets.Assessed | None,
    summary: pd.DataFrame,
    job: DeforestationJob,
    setup: ModelSetup,
) -> dict[str, pd.DataFrame]:
    """The intervals of each layout and of their differences. `table` holds the pieces."""
    by_term = _changes(ranges, table, job, setup)
    changes = {f"{name}_t_co2e": ledger.total(name, by_term) for name in ledger.all_totals()}
    changes["carbon_loss_t_c"] = changes["carbon_loss_t_co2e"] / CO2_PER_C
    quantities = list(QUANTITIES)
    if offset:
        quantities += ["offset_t_co2e", "residual_impact_t_co2e"]
        changes["offset_t_co2e"] = _offset_changes(ranges, offset, job, setup)
        changes["residual_impact_t_co2e"] = changes["impact_t_co2e"] + changes["offset_t_co2e"]
    totals = {column: Total(summary[column].to_numpy(), changes[column]) for column in quantities}
    return ranges.tables(list(job.scenarios), totals, compare=True)


def _offset_changes(
    ranges: Ranges, offset: offsets.Assessed, job: DeforestationJob, setup: ModelSetup
) -> Array:
    """How far the offsets move: scenario x step, t CO2e. Rewetted ones rest on Tier 1's factors."""
    table = offset.pieces.assign(area_ha=offset.pieces["area_ha"] * offset.credited_share)
    by_tier1 = setup._replace(factors=setup.tier1)
    changes = np.zeros((len(job.scenarios), len(ranges.steps)))
    for at, own_setup in ((~offset.is_rewetted, setup), (offset.is_rewetted, by_tier1)):
        if at.any():
            own_ranges = Ranges(ranges.settings, job.climate_zone, own_setup)
            by_term = _changes(own_ranges, table[at], offsets.counting_all_soil(job), own_setup)
            changes += ledger.total("net", by_term)
    return changes


def _changes(
    ranges: Ranges, table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup
) -> dict[str, Array]:
    """How far each term moves, by its name: scenario x step, t CO2e."""
    works, count = hectare.works_on(table, job, setup), len(job.scenarios)
    scenario = pd.Index(list(job.scenarios)).get_indexer(table["scenario"])
    area_ha = table["area_ha"].to_numpy()
    changes = {}
    for term in ledger.TERMS:
        changes[term.name] = np.zeros((count, len(ranges.steps)))
        if term.slopes:
            slopes = term.slopes(works, ledger.by_component(works, term.calculate(works)))
            changes[term.name] += ranges.summed(slopes, area_ha, scenario, count)

    # Peat is calculated again at each step, since it can run out and drainage is never a benefit.
    on_peat = (table["soil"] == ORGANIC).to_numpy()
    if on_peat.any():
        peat_works = hectare.works_on(table[on_peat], job, setup)
        central_peat = hectare.soil_terms(peat_works)
        for number in range(len(ranges.steps)):
            if stepped := _with_stepped_soil(peat_works, ranges, number):
                for name, t_co2e_ha in hectare.soil_terms(stepped).items():
                    change = (t_co2e_ha - central_peat[name]) * area_ha[on_peat]
                    changes[name][:, number] += np.bincount(scenario[on_peat], change, count)

    central = ledger.per_hectare(works, ledger.TERMS)
    for number, step in ranges.reruns.items():
        stock = {name: table[name] * step.scale("basal_area") for name in sensitivity.STOCK_FIELDS}
        rerun = hectare.works_on(table.assign(**stock), job, uncertainty.stepped_setup(setup, step))
        for name, t_co2e_ha in ledger.per_hectare(rerun, ledger.TERMS).items():
            change = (t_co2e_ha - central[name]) * area_ha
            changes[name][:, number] = np.bincount(scenario, change, count)
    return changes


def _with_stepped_soil(works: Works, ranges: Ranges, number: int) -> Works | None:
    """The works at one step, or None if its factor is none of the soil's."""
    step = ranges.steps[number]
    scale = max(1 + step.deviation, TINY)  # an endless stock times zero is no number
    if number in ranges.soil_factors:
        return replace(
            works, factors=replace(ranges.soil_factors[number], curves=works.factors.curves)
        )
    if step.name == "plant_input":
        factors = sensitivity.with_plant_input(works.factors, scale)
        return replace(works, factors=factors, plant_input_scale=scale)
    if step.name == "peat_stock":
        return replace(works, peat=peat.Stock._make(scale * t_co2_ha for t_co2_ha in works.peat))
    return None
