"""What a measure costs and earns on one hectare, and what its baseline would have earned."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, ratio
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.model.regimes import Regime


class Prices(NamedTuple):
    investment_eur_ha: float
    rotation_cost_eur_ha: float
    first_income_eur_ha: float
    rotation_income_eur_ha: float
    opportunity_cost_eur_ha_yr: float  # what open land earns under the baseline
    income_is_additional: bool  # the two incomes are already net of the baseline's wood


class CashFlow(NamedTuple):
    """One value for each year."""

    cost_eur_ha: Array
    income_eur_ha: Array
    forgone_income_eur_ha: Array


def yearly_eur_ha(
    prices: Prices, baseline: Regime, measure: Regime, start_age: int, years: int
) -> CashFlow:
    """Cost, income and the baseline's forgone income in each year, EUR/ha.

    A rotation's costs are spread over it, and its income comes with the fellings. Outside forest a
    rotation is one year. A baseline of forest sells its wood at the measure's price, and it has the
    standing trees that give the first income too.
    """
    forgone = np.zeros(years)
    if isinstance(measure, Curve):
        priced = measure
        if not measure.rotation_years and isinstance(baseline, Curve):
            priced = baseline  # continuous cover has no rotation of its own
        rotation_years = priced.rotation_years or years
        rotation_m3 = priced.cut_m3_ha[: rotation_years + 1].sum(keepdims=True)
        wood_eur_m3 = ratio(np.full(1, prices.rotation_income_eur_ha, float), rotation_m3)
        period = slice(start_age + 1, start_age + 1 + years)
        cost = np.full(years, prices.rotation_cost_eur_ha / rotation_years)
        income = wood_eur_m3 * measure.cut_m3_ha[period]
        if isinstance(baseline, Curve) and not prices.income_is_additional:
            forgone += wood_eur_m3 * baseline.cut_m3_ha[period]
            forgone[0] += prices.first_income_eur_ha
    else:
        cost = np.full(years, prices.rotation_cost_eur_ha, float)
        income = np.full(years, prices.rotation_income_eur_ha, float)
    if not isinstance(baseline, Curve):
        forgone += prices.opportunity_cost_eur_ha_yr
    cost[0] += prices.investment_eur_ha
    income[0] += prices.first_income_eur_ha
    return CashFlow(cost, income, forgone)


def discount_factors(rate: float, years: int) -> Array:
    """What a euro of each year is worth in the first, which is not discounted."""
    return (1 + rate) ** -np.arange(years, dtype=float)
