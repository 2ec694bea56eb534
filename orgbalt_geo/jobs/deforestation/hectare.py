"""What the works do to one hectare of each piece."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import DRAINED, MINERAL, ORGANIC
from orgbalt_geo.inputs.growth_tables import check_table_length
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import baseline, deforestation, forest, peat, projection, replanting
from orgbalt_geo.model.baseline import ForgoneSink
from orgbalt_geo.model.deforestation import Cleared
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.units import CO2_PER_C

TOTALS = (
    "clearing_t_co2e",
    "afforestation_t_co2e",
    "substitution_t_co2e",
    "net_t_co2e",
    "net_with_substitution_t_co2e",
)
IMPACTS = ("impact_t_co2e", "impact_managed_t_co2e")
TIER1 = ("net_tier1_t_co2e", "impact_tier1_t_co2e")


class ForgoneSinks(NamedTuple):
    unfelled: ForgoneSink
    managed: ForgoneSink


def replanting_plan(job: DeforestationJob) -> replanting.Plan:
    keys = job.afforestation
    by_site_class = keys.growth == "site_class"
    return replanting.Plan(
        keys.delay_years, keys.planting_years, keys.risk_deduction, by_site_class
    )


def peat_t_co2_ha_per_m(job: DeforestationJob, factors: Factors) -> float:
    return peat.t_co2_ha_per_m(
        job.peat.bulk_density_t_m3 or factors.constants["peat_bulk_density_t_m3"],
        job.peat.carbon_share or factors.constants["peat_carbon_share"],
    )


def peat_stock(table: pd.DataFrame, job: DeforestationJob, factors: Factors) -> peat.Stock:
    """A depth never turns mineral soil into peat."""
    depth_m = np.where(table["soil"] == ORGANIC, table["peat_depth_m"], 0)
    return peat.stock(depth_m, table["excavation_m"].to_numpy(), peat_t_co2_ha_per_m(job, factors))


def clear(table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup) -> Cleared:
    land, plan = pieces.to_land(table), replanting_plan(job)
    plantings = replanting.plantings(land, plan, setup.factors, setup.own_curves)
    for kind in plantings.kinds:
        if kind.curve is not None:
            check_table_length(kind.curve, job.years - plan.delay_years)
    return deforestation.clear(
        land,
        peat_stock(table, job, setup.factors),
        table["replanted_share"].to_numpy(),
        plantings,
        replanting.credited_lots(plan, job.years),
        setup.factors,
        job.accounting,
    )


def forgone_sinks(
    land: Land, area_ha: Array, group: Ints, job: DeforestationJob, factors: Factors
) -> ForgoneSinks:
    def of(standing: Land) -> ForgoneSink:
        return baseline.forgone_sink(standing, area_ha, group, factors, job.accounting, job.years)

    return ForgoneSinks(of(baseline.unfelled(land)), of(land))


def totals(
    table: pd.DataFrame,
    cleared: Cleared,
    forgone: ForgoneSinks,
    job: DeforestationJob,
    setup: ModelSetup,
) -> dict[str, Array]:
    """The net, the impact, and the second opinion on both."""
    study = cleared.totals()
    net = study["net_t_co2e"]
    sink, managed_sink = (one.t_co2e_ha.sum(axis=0) for one in forgone)
    tier1_soil = deforestation.built_soil(
        pieces.to_land(table),
        peat_stock(table, job, setup.factors).in_place_t_co2_ha,
        cleared.soil.unplanted,
        setup.tier1,
        job.organic_soil,
    )
    net_tier1 = net + (tier1_soil.t_co2e - cleared.soil.t_co2e)
    lost_t_co2 = CO2_PER_C * cleared.loss_t_c.sum(axis=0) + cleared.excavated_t_co2
    first_year_soil = cleared.soil.added_t_co2e_yr.sum(axis=0) * cleared.soil.peat_lasts[0]
    return study | {
        "forgone_sink_t_co2e": sink,
        "impact_t_co2e": net + sink,
        "impact_managed_t_co2e": net + managed_sink,
        "net_tier1_t_co2e": net_tier1,
        "impact_tier1_t_co2e": net_tier1 + sink,
        "excavated_peat_t_co2e": cleared.excavated_t_co2,
        "first_year_t_co2e": lost_t_co2 + first_year_soil,
        "clearing_without_replanting_t_co2e": lost_t_co2 + cleared.soil.without_replanting_t_co2e,
    }


def describe(
    land: Land, cleared: Cleared, job: DeforestationJob, factors: Factors
) -> dict[str, Array]:
    """What the descriptive tables add up. An area here is the share of the hectare."""
    hectares, one_group = np.ones(len(land.soil)), np.zeros(len(land.soil), np.intp)
    today = baseline.left_standing(
        baseline.unfelled(land), hectares, one_group, factors, job.accounting, years=1
    )
    volumes = dict(zip(projection.VOLUMES, today.volumes, strict=True))
    pools = forest.standing_pools(factors, land.growing_species, land.water, land.basal_area_m2_ha)
    loss, replanted = cleared.loss_t_c, cleared.replanted_share
    stocked = land.wooded & (land.volume_m3_ha > 0)
    loses_trees = loss[forest.LIVING] > 0
    poor_site = land.site_index >= factors.constants["fertiliser_min_site_index"]
    return {
        "organic_area_ha": (land.soil == ORGANIC).astype(float),
        "carbon_loss_t_c": loss.sum(axis=0),
        "tree_carbon_t_c": loss[forest.LIVING],
        "above_ground_t_c": land.above_t_c_ha * loses_trees,
        "below_ground_t_c": land.below_t_c_ha * loses_trees,
        "ground_vegetation_t_c": loss[forest.GROUND],
        "dead_wood_t_c": loss[forest.DEAD_WOOD],
        "litter_t_c": loss[forest.LITTER],
        "mineral_soil_t_c": loss[forest.MINERAL_SOIL],
        "wood_products_t_c": pools.products.sum(axis=0) * stocked,
        "volume_m3": land.volume_m3_ha,
        "increment_m3_yr": volumes["increment_m3_ha"] * stocked,
        "mortality_m3_yr": volumes["mortality_m3_ha"] * stocked,
        "living_t_co2e_yr": today.t_co2e_ha[[forest.LIVING, forest.GROUND]].sum(axis=0) * stocked,
        "dead_wood_t_co2e_yr": today.t_co2e_ha[forest.DEAD_WOOD] * stocked,
        "wood_products_t_co2e_yr": today.t_co2e_ha[forest.PRODUCTS] * stocked,
        "soil_before_t_co2e_yr": cleared.soil.before_t_co2e_yr.sum(axis=0),
        "soil_after_t_co2e_yr": cleared.soil.after_t_co2e_yr.sum(axis=0),
        "replanted_area_ha": replanted,
        "fertiliser_area_ha": replanted * ((land.soil == MINERAL) & poor_site),
        "wood_ash_area_ha": replanted * ((land.soil == ORGANIC) & (land.water == DRAINED)),
    }
