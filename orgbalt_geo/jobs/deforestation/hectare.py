"""The works as the model takes them, and what describes one hectare of each piece."""

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import DRAINED, MINERAL, ORGANIC
from orgbalt_geo.inputs.growth_tables import check_table_length
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import baseline, forest, ledger, peat, projection, replanting, uses
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.uses import KEPT, NO_USE, TEMPORARY, Stage
from orgbalt_geo.model.works import Works


def stages(table: pd.DataFrame, period: range, factors: Factors) -> tuple[Stage, Stage]:
    """The first and the later use of these pieces. Ground beside the works has neither."""
    land, everywhere = pieces.to_land(table), np.ones(len(table), bool)
    use, later_use = (
        table[name].where(table["taken"], NO_USE).to_numpy(object) for name in ("use", "later_use")
    )
    first = uses.stage(land, use, np.zeros(len(table), np.intp), everywhere, factors)
    later_use = np.where(later_use == use, NO_USE, later_use)
    later_year = np.where(later_use == NO_USE, len(period), table["later_year"] - period.start)
    return first, uses.stage(land, later_use, later_year, first.change == KEPT, factors)


def works_on(table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup) -> Works:
    """The job's works on these pieces, from which the ledger's terms are calculated."""
    keys = job.afforestation
    plan = replanting.Plan(
        keys.delay_years, keys.planting_years, keys.risk_deduction, keys.growth == "site_class"
    )
    depth_m = np.where(table["soil"] == ORGANIC, table["peat_depth_m"], 0)
    t_co2_ha_per_m = peat_t_co2_ha_per_m(job, setup.factors)
    land = pieces.to_land(table)
    first, later = stages(table, job.period, setup.factors)
    is_felled = land.wooded & (first.change != KEPT)
    works = Works(
        land=land,
        is_taken=table["taken"].to_numpy(),
        first=first,
        later=later,
        temporary_share=np.where(first.use == TEMPORARY, 1, table["replanted_share"] * is_felled),
        peat=peat.stock(depth_m, table["excavation_m"].to_numpy(), t_co2_ha_per_m),
        digging_years=table["digging_years"].to_numpy(),
        plan=plan,
        factors=setup.factors,
        user_curves=setup.user_curves,
        accounting=job.accounting,
        years=job.years,
        baseline=baseline.Baseline(land, is_felled, setup.factors, job.accounting, job.years),
    )
    for kind in works.plantings.kinds:
        if kind.curve is not None:
            check_table_length(kind.curve, job.years - plan.delay_years)
    return works


def soil_terms(works: Works) -> dict[str, Array]:
    """The ledger's terms that rest on the soil's factors, t CO2e/ha by piece."""
    return ledger.per_hectare(works, [term for term in ledger.TERMS if term.of_soil])


def peat_t_co2_ha_per_m(job: DeforestationJob, factors: Factors) -> float:
    """The CO2 in a hectare of peat for each metre of depth, by the job's values or the set's."""
    return peat.t_co2_ha_per_m(
        job.peat.bulk_density_t_m3 or factors.constants["peat_bulk_density_t_m3"],
        job.peat.carbon_share or factors.constants["peat_carbon_share"],
    )


def describe(works: Works) -> dict[str, Array]:
    """What the descriptive tables add up, per hectare taken. An area is a share of it."""
    land, factors = works.land, works.factors
    today = baseline.first_year(land, factors, works.accounting)
    volumes = dict(zip(projection.VOLUMES, today.volumes, strict=True))
    pools = forest.standing_pools(factors, land.growing_species, land.water, land.basal_area_m2_ha)
    loss, replanted = works.loss_t_c_ha, works.share_to_replant
    stocked = land.wooded & (land.volume_m3_ha > 0)
    loses_trees = loss[forest.LIVING] > 0
    poor_site = land.site_index >= factors.constants["fertiliser_min_site_index"]
    soil_today = works.soil_today_t_co2e_yr.sum(axis=0)
    return {
        "organic_area_ha": (land.soil == ORGANIC).astype(float),
        "deforested_area_ha": works.is_felled.astype(float),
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
        "soil_before_t_co2e_yr": soil_today,
        "soil_after_t_co2e_yr": soil_today + sum(works.first_soil.mean_added_t_co2e.values()),
        "replanted_area_ha": replanted,
        "fertiliser_area_ha": replanted * ((land.soil == MINERAL) & poor_site),
        "wood_ash_area_ha": replanted * ((land.soil == ORGANIC) & (land.water == DRAINED)),
    }
