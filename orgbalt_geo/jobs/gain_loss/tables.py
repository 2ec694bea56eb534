"""The result tables of a gain-loss job, and the totals that a run prints."""

import numpy as np
import pandas as pd

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.gain_loss.keys import Impact, Logging
from orgbalt_geo.model import gain_loss
from orgbalt_geo.model.gain_loss import Estimate
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.outputs.terminal import Tables

LOSSES = ("removals_t_c", "fuelwood_t_c", "disturbance_t_c")

HEADLINES = ("area_ha", "gain_t_c", "loss_t_c", "net_t_c")


def annual(by_stratum: pd.DataFrame, years: range) -> Annual:
    """The gain and the losses as emissions, t CO2e, alike in every year."""
    emitted_t_c = {("gain", "growth"): -by_stratum["gain_t_c"]}
    for column in LOSSES:
        emitted_t_c["loss", column.removesuffix("_t_c")] = by_stratum[column]
    one_year_t_co2e = CO2_PER_C * np.column_stack(list(emitted_t_c.values()))
    return Annual(
        keys=by_stratum[["stratum"]],
        years=years,
        series=list(emitted_t_c),
        t_co2e=np.repeat(one_year_t_co2e[:, None], len(years), axis=1),
    )


def logging(settings: Logging, strata_ha: float) -> pd.DataFrame:
    """The impact of each component of logging and of all together, t C and t C/ha."""
    impacts = {name: _impact_t_c(given) for name, given in settings if isinstance(given, Impact)}
    impacts["all"] = gain_loss.total(list(impacts.values()))
    table = pd.DataFrame(impacts.values(), columns=["impact_t_c", "ci95_t_c"])
    table.insert(0, "component", list(impacts))
    area_ha = settings.area_ha or strata_ha
    return table.assign(
        impact_t_c_ha=table["impact_t_c"] / area_ha, ci95_t_c_ha=table["ci95_t_c"] / area_ha
    )


def _impact_t_c(given: Impact) -> Estimate:
    if given.amount is not None and given.t_c_per_unit is not None:
        amount = Estimate(given.amount, given.amount_ci95)
        return gain_loss.product(amount, Estimate(given.t_c_per_unit, given.ci95))
    if given.t_c is not None:
        return Estimate(given.t_c, given.ci95)
    raise ValueError("neither t_c nor an amount, which the check of the job file refuses")


def print_headlines(tables: Tables) -> None:
    terminal.frame(tables["summary"], ["stratum"], HEADLINES)
    if "logging" in tables:
        terminal.titled(
            tr("The impact of logging, apart from the totals:"),
            tables["logging"],
            ["component"],
            ["impact_t_c", "ci95_t_c", "impact_t_c_ha", "ci95_t_c_ha"],
        )
