"""Wood products, and the natural gas that wood fuel replaces."""

from collections.abc import Mapping

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.model.factors import Gwp

PRODUCTS = ("sawnwood", "panels", "paper")


def half_lives_years(constants: Mapping[str, float]) -> Array:
    """PRODUCTS x 1, to go with stocks that are PRODUCTS x stand."""
    return np.array([[constants[f"{name}_half_life_years"]] for name in PRODUCTS])


def decay_shares(half_life_years: Array) -> tuple[Array, Array]:
    """The shares of last year's stock and of this year's inflow that last to the year's end.

    First-order decay: IPCC 2006, vol. 4, eq. 12.1; [191]-[194].
    """
    rate = np.log(2) / half_life_years
    retained = np.exp(-rate)
    return retained, (1 - retained) / rate


def substitution_t_co2e_per_t_c(constants: Mapping[str, float], gwp: Gwp) -> float:
    """The effect of burning wood instead of gas; negative, as it avoids emissions: [219]-[235]."""
    dry_matter_t = 1 / constants["wood_carbon_share"]
    heat_mwh = dry_matter_t * constants["wood_mwh_t"] * constants["wood_boiler_share"]
    gas_mwh = heat_mwh / constants["gas_boiler_share"]
    co2_t = gas_mwh * constants["gas_co2_t_mwh"]
    n2o_t = gas_mwh * constants["gas_n2o_t_mwh"] - heat_mwh * constants["wood_n2o_t_mwh"]
    ch4_t = gas_mwh * constants["gas_ch4_t_mwh"] - heat_mwh * constants["wood_ch4_t_mwh"]
    return -(co2_t + n2o_t * gwp.n2o + ch4_t * gwp.ch4)
