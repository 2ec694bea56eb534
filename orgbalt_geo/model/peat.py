"""The carbon in peat, and how long it lasts. Stocks are infinite where the depth is unknown."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.model.units import CO2_PER_C

M2_PER_HA = 10_000


class Stock(NamedTuple):
    """By piece, as the CO2 that it would become."""

    excavated_t_co2_ha: Array
    in_place_t_co2_ha: Array


def t_co2_ha_per_m(bulk_density_t_m3: float, carbon_share: float) -> float:
    return M2_PER_HA * bulk_density_t_m3 * carbon_share * CO2_PER_C


def stock(depth_m: Array, excavation_m: Array, t_co2_ha_m: float) -> Stock:
    """`depth_m` is NaN where it is unknown. Digging below the peat removes no more of it."""
    known = ~np.isnan(depth_m)
    dug_m = np.where(known, np.minimum(depth_m, excavation_m), 0)
    left_m = np.where(known, depth_m - dug_m, np.inf)
    return Stock(dug_m * t_co2_ha_m, left_m * t_co2_ha_m)


def lasting(stock_t_co2_ha: Array, loss_t_co2_ha_yr: Array, years: int) -> Array:
    """year x piece: the part of each year in which there is still peat.

    The loss is by piece, or by year and piece. Peat that loses no carbon lasts, if there is any.
    """
    loss = np.broadcast_to(np.maximum(loss_t_co2_ha_yr, 0), (years, len(stock_t_co2_ha)))
    left_t_co2_ha = stock_t_co2_ha - (loss.cumsum(axis=0) - loss)
    share = np.divide(left_t_co2_ha, loss, out=(left_t_co2_ha > 0) * 1.0, where=loss > 0)
    return np.clip(share, 0, 1)
