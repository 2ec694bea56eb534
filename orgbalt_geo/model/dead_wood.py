"""Dead wood and litter."""

import numpy as np

from orgbalt_geo.common.arrays import Array


def decay_dead_wood(stock: Array, inflow: Array, decay_years: Array) -> Array:
    """Carbon left in dead wood after one year, t C/ha: [171]-[173]."""
    total = stock + inflow
    return total - total / decay_years


def new_litter_t_c_ha(year: int, steady_t_c_ha: float, build_up_years: float) -> float:
    """Carbon that litter gains in a year (1, 2, ...) on afforested land, t C/ha: [237]."""
    share_of_year = float(np.clip(build_up_years - year + 1, 0, 1))  # 0 once it has built up
    return steady_t_c_ha / build_up_years * share_of_year
