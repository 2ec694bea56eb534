"""Ahead of planting: the project and natural regeneration, from yield tables (eq. 1-5)."""

from collections.abc import Sequence

import numpy as np

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.jobs.crediting.methodology import (
    BIOMASS,
    DEAD_WOOD,
    LITTER,
    POOLS,
    SOIL,
    Changes,
    Methodology,
)
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.jobs.crediting.yields import Mixes
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Mix

AT_ONCE = Kind(
    NOTE, "Natural regeneration is taken as fully stocked and prompt unless a column says otherwise"
)


def of_strata(
    strata: Strata, mixes: Mixes, pools: Sequence[str], methodology: Methodology
) -> tuple[Changes, Findings]:
    """The expected yearly changes, t C/ha. Pools other than biomass and `pools` are zero."""
    delay_years = strata.rows.numbers("natural_delay_years", maximum=100)
    stocking = strata.rows.numbers("natural_stocking", maximum=1)
    regenerates = np.array([bool(mix) for mix in mixes.natural], bool)
    notes = Findings()
    if (regenerates & (np.isnan(delay_years) | np.isnan(stocking))).any():
        notes = problems.of_file(AT_ONCE, "")
    delay_years = np.nan_to_num(delay_years, nan=0)
    stocking = np.nan_to_num(stocking, nan=1)

    project = np.zeros((len(strata.names), len(POOLS), len(strata.years)))
    baseline = np.zeros_like(project)
    for number, year in enumerate(strata.planting_year):
        age = _ages(strata.years, first_year=year)
        project[number] = _stand_t_c_ha(mixes.planted[number], 1.0, age, methodology)
        age = _ages(strata.years, first_year=year + int(delay_years[number]))
        baseline[number] = _stand_t_c_ha(mixes.natural[number], stocking[number], age, methodology)
    project[:, SOIL] = _soil_t_c_ha(strata, "soil_t_c_ha_yr", required="soil" in pools)
    baseline[:, SOIL] = _soil_t_c_ha(strata, "natural_soil_t_c_ha_yr", required="soil" in pools)

    counted = np.isin(POOLS, ["biomass", *pools])[:, None]
    return Changes(project * counted, baseline * counted), notes


def _ages(years: range, first_year: int) -> Ints:
    """The trees' age at the start and at each year's end. It is 1 at the end of `first_year`."""
    return np.maximum(np.arange(years.start, years.stop + 1) - first_year, 0)


def _stand_t_c_ha(mix: Mix, stocking: float, age: Ints, methodology: Methodology) -> Array:
    """The changes that the trees bring, t C/ha, as pool x year. Soil is left at zero."""
    changes = np.zeros((len(POOLS), len(age) - 1))
    if not mix:
        return changes
    constants = methodology.constants
    above_t_ha = crediting.above_ground_t_ha(mix, stocking, age)
    changes[BIOMASS] = np.diff(crediting.biomass_t_c_ha(above_t_ha, constants))
    changes[DEAD_WOOD] = np.diff(crediting.dead_wood_stock_t_c_ha(mix, stocking, age, constants))
    changes[LITTER] = stocking * crediting.litter_gain_t_c_ha(
        age[1:],
        steady_t_c_ha=methodology.factors.constants["new_litter_t_c_ha"],
        build_up_years=methodology.factors.constants["new_litter_years"],
    )
    return changes


def _soil_t_c_ha(strata: Strata, column: str, required: bool) -> Array:
    """The soil's gain at the user's rate from planting on, t C/ha, as stratum x year."""
    rate = np.nan_to_num(strata.rows.numbers(column, minimum=-10, maximum=10, required=required))
    planted = np.array(strata.years) >= strata.planting_year[:, None]
    return rate[:, None] * planted
