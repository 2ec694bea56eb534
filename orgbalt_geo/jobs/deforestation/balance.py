"""Calculate the ledger of each piece under the layouts, and give it to its turbines."""

from dataclasses import replace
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
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.jobs.deforestation.zoning import Zoning, is_counted
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import ledger, replanting
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.parameters.edits import check_finite

CLASS_COLUMNS = ("land_use", "species", "soil", "water", "nutrients")
DESCRIBING = (
    *("taken", "kind", "use", "later_use", "later_year"),
    *("stand_key", "assumed", "land_category", "site_type", "site_index"),
    *("age", "height_m", "diameter_cm"),
)
WITH_TIER1 = ("net", "impact")  # the totals that get a second opinion


class Assessment(NamedTuple):
    pieces: pd.DataFrame  # those that count: taken, or else drained
    # The results for each piece and turbine, with classes by name. `piece` is its row in `pieces`.
    # Each term of the ledger has the column "term:NAME". Totals and soil terms have "NAME_t_co2e".
    rows: pd.DataFrame
    shapes: Shapes  # by row
    annual: Annual  # by component, for the study's net and substitution
    yearly_t_co2e: dict[str, Array]  # by term: scenario x year

    def yearly(self, total: str) -> Array:
        """A total of the ledger: scenario x year, t CO2e."""
        return ledger.total(total, self.yearly_t_co2e)


class _Calculated(NamedTuple):
    amounts: pd.DataFrame  # by piece
    annual_t_co2e: dict[str, dict[str, Array]]  # by term and component: scenario x year


def assess(
    zoning: Zoning,
    job: DeforestationJob,
    setup: ModelSetup,
    engine: Engine,
    stage: str = gettext_noop("Calculating"),
) -> Assessment:
    """The results of the pieces that count, by turbine and by year."""
    counted = zoning.pieces.where(is_counted(zoning.pieces.table))
    table, size = counted.table, job.partition_size
    chunks = [table[at : at + size] for at in range(0, len(table), size)]
    calculated = engine.map(stage, _calculate, (job, setup), chunks)
    amounts = pd.concat([chunk.amounts for chunk in calculated], ignore_index=True)
    rows = _by_turbine(table, amounts, zoning.zones, setup.factors)
    annual, yearly_t_co2e = _by_year(calculated, job)
    check_finite(np.array(list(yearly_t_co2e.values())), job.parameters)
    return Assessment(table, rows, counted.shapes[rows["piece"]], annual, yearly_t_co2e)


def recalculate_pieces(
    table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """The results of these pieces, a row for each."""
    return _calculate((job, setup), table).amounts


def _calculate(shared: tuple[DeforestationJob, ModelSetup], table: pd.DataFrame) -> _Calculated:
    """The terms and totals of each piece, and what describes it."""
    job, setup = shared
    works, area_ha = hectare.works_on(table, job, setup), table["area_ha"].to_numpy()
    scenario = pd.Index(list(job.scenarios)).get_indexer(table["scenario"])
    account = ledger.account(works, area_ha, scenario, len(job.scenarios))
    terms, first_year = account.t_co2e_ha, account.first_year_t_co2e_ha
    by_tier1 = terms | hectare.soil_terms(replace(works, factors=setup.tier1))

    per_ha = {f"term:{name}": values for name, values in terms.items()}
    per_ha |= {f"{term.name}_t_co2e": terms[term.name] for term in ledger.TERMS if term.of_soil}
    per_ha |= {f"{name}_t_co2e": ledger.total(name, terms) for name in ledger.all_totals()}
    per_ha |= {f"{name}_tier1_t_co2e": ledger.total(name, by_tier1) for name in WITH_TIER1}
    per_ha |= {name: values * works.is_taken for name, values in hectare.describe(works).items()}
    drained = 1.0 - works.is_taken
    per_ha |= {
        "first_year_t_co2e": ledger.total("clearing_without_replanting", first_year),
        "digging_floored_ha": works.is_floored * 1.0,
        "area_ha": 1 - drained,
        "drained_area_ha": drained,
        "drainage_floored_ha": drained * (works.drainage.by_factors_t_co2e_yr < 0),
    }
    amounts = pd.DataFrame({name: values * area_ha for name, values in per_ha.items()})
    return _Calculated(amounts, account.annual_t_co2e)


def _by_year(
    calculated: list[_Calculated], job: DeforestationJob
) -> tuple[Annual, dict[str, Array]]:
    """Each scenario's yearly t CO2e: by activity and component for annual.csv, and by term."""
    nothing = np.zeros((len(job.scenarios), job.years))
    listed = ledger.terms_in("net_with_substitution")
    by_series = {(term.counts_in[0], name): nothing for term in listed for name in COMPONENTS}
    by_series |= {
        ("clearing", name): nothing for name in ("drainage", "excavated_peat", "digging_floor")
    }
    by_term = {term.name: nothing for term in ledger.TERMS}
    for chunk in calculated:
        for term in ledger.TERMS:
            for component, t_co2e in chunk.annual_t_co2e[term.name].items():
                by_term[term.name] = by_term[term.name] + t_co2e
                if term in listed:
                    series = term.counts_in[0], component
                    by_series[series] = by_series.get(series, nothing) + t_co2e
    annual = Annual(
        keys=pd.DataFrame({"scenario": list(job.scenarios)}),
        years=job.period,
        series=list(by_series),
        t_co2e=np.stack(list(by_series.values()), axis=2),
        impact_t_co2e={term.name: by_term[term.name] for term in ledger.terms_in("impact")},
    )
    return annual, by_term


def _by_turbine(
    table: pd.DataFrame, amounts: pd.DataFrame, zones: pd.DataFrame, factors: Factors
) -> pd.DataFrame:
    """A row of results for each piece and turbine. Several turbines share a piece equally."""
    replanted = table.assign(species=replanting.replanted_species(pieces.to_land(table), factors))
    rows = table[["scenario", "stand_id", *DESCRIBING]].assign(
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
