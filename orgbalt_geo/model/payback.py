"""A power plant's emissions against those that its electricity avoids."""

from collections.abc import Mapping

import numpy as np

from orgbalt_geo.common.arrays import Array

HOURS_A_YEAR = 8760


def electricity_mwh(
    capacity_mw: Array, capacity_factor: float, operating_years: int, years: int
) -> Array:
    """The electricity made, MWh, as layout x year. It runs from the first year."""
    operating = np.arange(years) < operating_years
    return np.outer(capacity_mw * HOURS_A_YEAR * capacity_factor, operating)


def grid_t_co2e_mwh(known_g_kwh: Mapping[int, float], period: range) -> Array:
    """The grid's emission by year, t CO2e/MWh: even between the known years, level beyond them."""
    years, g_kwh = np.array(sorted(known_g_kwh.items())).T
    return np.interp(period, years, g_kwh) / 1000


def payback_year(balance_t_co2e: Array, period: range) -> int | None:
    """The year from which the running balance stays paid. Peat can emit after the plant stops."""
    last_in_debt = np.flatnonzero(balance_t_co2e > 0).max(initial=-1)
    return period[last_in_debt + 1] if last_in_debt + 1 < len(period) else None
