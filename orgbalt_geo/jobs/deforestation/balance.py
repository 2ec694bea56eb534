"""Calculate each piece under the layouts, and give it to its turbines."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.stands import estimates
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.footprints import SHARED
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.zoning import Zoning, is_counted
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import clearing, replanting
from orgbalt_geo.model.deforestation import ACTIVITIES
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.parameters.edits import check_finite

SERIES = [
    *((activity, component) for activity in ACTIVITIES for component in COMPONENTS),
    ("clearing", "drainage"),
    ("clearing", "excavated_peat"),
]
CLASS_COLUMNS = ("land_use", "species", "soil", "water", "nutrients")
DESCRIBING = (
    *("stand_key", "assumed", "land_category", "site_type", "site_index"),
    *("age", "height_m", "diameter_cm"),
)
DRAINAGE_COUNTS_IN = (
    *("clearing_t_co2e", "net_t_co2e", *hectare.IMPACTS),
    *("net_with_substitution_t_co2e", "clearing_without_replanting_t_co2e"),
)


class Yearly(NamedTuple):
    """scenario x year, t CO2e."""

    net: Array
    forgone_sink: Array
    forgone_managed_sink: Array

    @property
    def impact(self) -> Array:
        return self.net + self.forgone_sink


class Assessment(NamedTuple):
    pieces: pd.DataFrame  # those that count: cleared, or else drained
    rows: pd.DataFrame  # results for each piece and turbine; `piece` is its row in `pieces`
    shapes: Shapes  # by row
    annual: Annual  # the study's net and substitution
    yearly: Yearly


class _Work(NamedTuple):
    job: DeforestationJob
    setup: ModelSetup
    scenarios: list[str]


class _Calculated(NamedTuple):
    amounts: pd.DataFrame  # by piece
    annual_t_co2e: Array  # scenario x year x SERIES
    forgone_t_co2e: Array  # (unfelled, managed) x scenario x year


def assess(
    zoning: Zoning,
    job: DeforestationJob,
    setup: ModelSetup,
    engine: Engine,
    stage: str = gettext_noop("Calculating"),
) -> Assessment:
    counted = zoning.pieces.where(is_counted(zoning.pieces.table))
    table = counted.table
    names = list(zoning.zones["scenario"].unique())

    size = job.partition_size
    chunks = [table[at : at + size] for at in range(0, len(table), size)]
    done = engine.map(stage, _calculate, _Work(job, setup, names), chunks)
    amounts = pd.concat([one.amounts for one in done], ignore_index=True)
    annual_t_co2e = np.sum([one.annual_t_co2e for one in done], axis=0)
    in_net = [activity != "substitution" for activity, _ in SERIES]
    forgone = np.sum([one.forgone_t_co2e for one in done], axis=0)
    check_finite(forgone, job.parameters)
    rows = _by_turbine(table, amounts, zoning.zones, setup.factors)
    return Assessment(
        pieces=table,
        rows=rows,
        shapes=counted.shapes[rows["piece"]],
        annual=Annual(pd.DataFrame({"scenario": names}), job.period, SERIES, annual_t_co2e),
        yearly=Yearly(annual_t_co2e[..., in_net].sum(axis=2), *forgone),
    )


def recalculate_pieces(
    table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """The results of these pieces, a row for each."""
    return _calculate(_Work(job, setup, list(table["scenario"].unique())), table).amounts


def _calculate(work: _Work, table: pd.DataFrame) -> _Calculated:
    job, setup = work.job, work.setup
    land = pieces.to_land(table)
    scenario = pd.Index(work.scenarios).get_indexer(table["scenario"])
    cleared_ha = table["area_ha"].to_numpy() * table["cleared"].to_numpy()
    drained_ha = table["area_ha"].to_numpy() - cleared_ha

    # The ground that is cleared.
    cleared = hectare.clear(table, job, setup)
    forgone = hectare.forgone_sinks(land, cleared_ha, scenario, job, setup.factors)
    per_ha = hectare.totals(table, cleared, forgone, job, setup)
    per_ha |= hectare.describe(land, cleared, job, setup.factors)
    per_ha |= {f"step:{name}": values for name, values in cleared.steps().items()}
    amounts = {name: values * cleared_ha for name, values in per_ha.items()}

    # The peat beside it that is drained. Arrays are year x piece.
    stock = hectare.peat_stock(table, job, setup.factors).in_place_t_co2_ha
    drainage, tier1_drainage = (
        clearing.drainage(land, stock, factors, job.organic_soil)
        for factors in (setup.factors, setup.tier1)
    )
    drained_t_co2e = drainage.annual_t_co2e(job.years) * drained_ha
    for name in DRAINAGE_COUNTS_IN:
        amounts[name] += drained_t_co2e.sum(axis=0)
    for name in hectare.TIER1:
        amounts[name] += tier1_drainage.annual_t_co2e(job.years).sum(axis=0) * drained_ha
    amounts["first_year_t_co2e"] += drained_t_co2e[0]
    amounts |= {
        "area_ha": cleared_ha,
        "drained_area_ha": drained_ha,
        "drainage_t_co2e": drained_t_co2e.sum(axis=0),
        "drainage_floored_ha": drained_ha * (drainage.by_factors_t_co2e_yr < 0),
    }

    annual = np.zeros((len(work.scenarios), job.years, len(SERIES)))
    for number, of_scenario in enumerate(annual):
        own = scenario == number
        of_scenario[:, :-2] = cleared.annual_t_co2e(cleared_ha * own).reshape(job.years, -1)
        of_scenario[:, -2] = drained_t_co2e @ own
        of_scenario[0, -1] = amounts["excavated_peat_t_co2e"] @ own
    forgone_t_co2e = np.zeros((2, len(work.scenarios), job.years))
    forgone_t_co2e[:, : scenario.max() + 1] = [sink.annual_t_co2e for sink in forgone]
    return _Calculated(pd.DataFrame(amounts), annual, forgone_t_co2e)


def _by_turbine(
    table: pd.DataFrame, amounts: pd.DataFrame, zones: pd.DataFrame, factors: Factors
) -> pd.DataFrame:
    """Ground under several turbines gets a row for each, with an equal share."""
    replanted = pd.DataFrame(
        {"species": replanting.replanted_species(pieces.to_land(table), factors)}
    )
    rows = table[["scenario", "stand_id", "cleared", *DESCRIBING]].assign(
        stand_file=table["file"],
        peat_depth_m=table["peat_depth_m"].where(table["soil"] == ORGANIC),
        **{name: pieces.named(table, name) for name in CLASS_COLUMNS},
        estimated=estimates.described(table["estimated"].to_numpy()),
        replanted_as=pieces.named(replanted, "species"),
    )
    owners = [turbines or (SHARED,) for turbines in zones["turbines"].take(table["zone"])]
    count = np.array([len(turbines) for turbines in owners])
    rows = rows.join(amounts.div(count, axis=0)).take(np.repeat(np.arange(len(table)), count))
    each_owner = [turbine for turbines in owners for turbine in turbines]
    return rows.reset_index(names="piece").assign(turbine=each_owner)
