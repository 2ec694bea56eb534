"""When a layout's electricity has made up for its emissions. No part of the land totals."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import Payback
from orgbalt_geo.model import payback

MIN_GRID_G_KWH = 3  # a grid factor that is never above this is surely in t/MWh or kg/kWh
NEVER = gettext_noop("never")


def check(settings: Payback, footprints: Mapping[str, Footprint]) -> None:
    """Refuse a grid factor in the wrong unit, and a capacity per turbine with no turbines."""
    highest = max(settings.grid_g_co2e_kwh.values())
    if 0 < highest < MIN_GRID_G_KWH:
        raise InputError(
            tr(
                "payback.grid_g_co2e_kwh: {given:g} looks like t CO2e/MWh. Give grams per kWh, "
                "which would be {grams:g}.",
                given=highest,
                grams=highest * 1000,
            )
        )
    for name, footprint in footprints.items():
        if settings.turbine_mw and not footprint.ids:
            raise InputError(
                tr(
                    'payback: scenario "{scenario}" has no turbine ids. Give "capacity_mw".',
                    scenario=name,
                )
            )


def of_one_turbine(settings: Payback, turbines: int, period: range) -> tuple[float, float]:
    """The GWh that one of so many turbines makes, and the t CO2e that it avoids beyond its own."""
    capacity_mw = settings.turbine_mw or (settings.capacity_mw or 0) / turbines
    [mwh] = payback.electricity_mwh(
        np.array([capacity_mw]), settings.capacity_factor, settings.operating_years, len(period)
    )
    avoided_t_co2e = mwh @ payback.grid_t_co2e_mwh(settings.grid_g_co2e_kwh, period)
    return mwh.sum() / 1000, avoided_t_co2e - capacity_mw * settings.life_cycle_t_co2e_mw


def tables(
    settings: Payback, summary: pd.DataFrame, assessed: Assessment, period: range
) -> dict[str, pd.DataFrame]:
    """Each layout's payback, and its balance by year. The plant's own emissions come first."""
    if settings.turbine_mw:
        capacity_mw = summary["turbines"].to_numpy(float) * settings.turbine_mw
    else:
        capacity_mw = np.full(len(summary), settings.capacity_mw)
    mwh = payback.electricity_mwh(
        capacity_mw, settings.capacity_factor, settings.operating_years, len(period)
    )
    avoided = (mwh * payback.grid_t_co2e_mwh(settings.grid_g_co2e_kwh, period)).cumsum(axis=1)
    life_cycle = capacity_mw * settings.life_cycle_t_co2e_mw
    net, impact = assessed.yearly("net"), assessed.yearly("impact")
    table = {
        "scenario": summary["scenario"],
        "capacity_mw": capacity_mw,
        "electricity_gwh": mwh.sum(axis=1) / 1000,
        "net_t_co2e": net.sum(axis=1),
        "life_cycle_t_co2e": life_cycle,
        "avoided_t_co2e": avoided[:, -1],
    }
    by_year = summary[["scenario"]].merge(pd.DataFrame({"year": period}), how="cross")
    for prefix, land in (("", net), ("impact_", impact)):
        balance = land.cumsum(axis=1) + life_cycle[:, None] - avoided
        paid = [payback.payback_year(row, period) for row in balance]
        table |= {
            f"{prefix}land_g_co2e_kwh": 1000 * land.sum(axis=1) / mwh.sum(axis=1),
            f"{prefix}total_g_co2e_kwh": 1000 * (land.sum(axis=1) + life_cycle) / mwh.sum(axis=1),
            f"{prefix}payback_year": [str(year or NEVER) for year in paid],
        }
        by_year[f"{prefix}balance_t_co2e"] = balance.ravel()
    table["impact_t_co2e"] = impact.sum(axis=1)
    return {"payback": pd.DataFrame(table), "payback_yearly": by_year}
