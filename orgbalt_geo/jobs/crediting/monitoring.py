"""Measured stocks, and their changes (eq. 8), which take the place of the forecast."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.jobs.crediting import plots, samples
from orgbalt_geo.jobs.crediting.keys import CreditingJob, Monitoring
from orgbalt_geo.jobs.crediting.methodology import BIOMASS, POOLS, Changes, Methodology
from orgbalt_geo.jobs.crediting.rounds import ROUND
from orgbalt_geo.jobs.crediting.samples import Samples
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Constants

UNMEASURED = Kind(
    NOTE, "In measured years a pool earns nothing unless two rounds of its samples enclose them"
)


class Survey(NamedTuple):
    stocks: pd.DataFrame  # the mean stock_t_c_ha of each pool in each round
    sampling: pd.DataFrame
    findings: Findings
    notes: Findings


class Credited(NamedTuple):
    """The changes that earn units: measured where they can be, and otherwise forecast."""

    changes: Changes
    measured: Flags  # stratum x year
    notes: Findings


def read(
    settings: Monitoring,
    pools: Sequence[str],
    strata: Strata,
    methodology: Methodology,
    scratch: Path,
) -> Survey:
    constants = methodology.constants
    trees = plots.read(settings, strata, methodology, scratch)
    above_t_ha = trees.table.groupby(ROUND)["above_t_ha"].mean()
    biomass_t_c_ha = crediting.biomass_t_c_ha(above_t_ha.to_numpy(), constants)
    means = {"biomass": pd.Series(biomass_t_c_ha, above_t_ha.index)}
    findings = trees.findings
    notes = trees.notes

    for pool, sampled in _samples(settings, pools, strata, constants, scratch).items():
        means[pool] = sampled.table.groupby(ROUND)["t_c_ha"].mean()
        findings += sampled.findings
        notes += sampled.notes

    stocks = pd.concat(means, names=["pool"]).rename("stock_t_c_ha").reset_index()
    sampling, shortfalls = plots.sampling(trees.table, strata, constants)
    return Survey(stocks, sampling, findings, notes + shortfalls)


def credited(
    forecast: Changes, survey: Survey | None, strata: Strata, job: CreditingJob
) -> Credited:
    """A year counts as measured when two rounds of the stratum's trees enclose it."""
    if survey is None:
        never = np.zeros((len(strata.names), len(strata.years)), bool)
        return Credited(forecast, measured=never, notes=Findings())

    on_control = survey.stocks["control"]
    project = _changes_t_c_ha(survey.stocks[~on_control], strata)
    measured = ~np.isnan(project[:, BIOMASS])
    baseline = forecast.baseline
    if job.baseline == "control_plots":
        control = _changes_t_c_ha(survey.stocks[on_control], strata)
        _require_control_plots(control, measured, strata)
        baseline = np.where(np.isnan(control), baseline, control)

    # In a measured year, a pool without samples counts on neither side.
    in_measured_year = measured[:, None]
    unsampled = in_measured_year & np.isnan(project)
    project = np.where(in_measured_year, project, forecast.project)
    baseline = np.where(in_measured_year, baseline, forecast.baseline)
    changes = Changes(np.where(unsampled, 0, project), np.where(unsampled, 0, baseline))
    notes = [
        problems.of_file(UNMEASURED, "", value=pool)
        for number, pool in enumerate(POOLS)
        if pool in job.pools and unsampled[:, number].any()
    ]
    return Credited(changes, measured, problems.combine(notes))


def _samples(
    settings: Monitoring, pools: Sequence[str], strata: Strata, constants: Constants, scratch: Path
) -> dict[str, Samples]:
    by_pool = {}
    if settings.dead_wood:
        _require_counted("dead_wood", pools)
        by_pool["dead_wood"] = samples.dead_wood(settings.dead_wood, strata, constants, scratch)
    if settings.litter:
        _require_counted("litter", pools)
        by_pool["litter"] = samples.litter(settings.litter, strata, constants, scratch)
    if settings.soil and settings.k_met:  # Monitoring refuses soil without k_met
        _require_counted("soil", pools)
        by_pool["soil"] = samples.soil(settings.soil, strata, constants, scratch, settings.k_met)
    return by_pool


def _require_counted(pool: str, pools: Sequence[str]) -> None:
    if pool not in pools:
        raise InputError(
            tr(
                'monitoring.{pool}: that pool is not counted. Add it to "pools", or remove the '
                "samples.",
                pool=pool,
            )
        )


def _require_control_plots(control_t_c_ha: Array, measured: Flags, strata: Strata) -> None:
    lacking = (measured & np.isnan(control_t_c_ha[:, BIOMASS])).any(axis=1)
    if lacking.any():
        raise InputError(
            tr(
                "baseline: control plots don't cover the measured years of {strata}. Add them to "
                'the plots with "control" set to yes, or set "baseline: modelled".',
                strata=listing(np.array(strata.names)[lacking]),
            )
        )


def _changes_t_c_ha(stocks: pd.DataFrame, strata: Strata) -> Array:
    """Stratum x pool x year; NaN where no two rounds enclose the year."""
    changes = np.full((len(strata.names), len(POOLS), len(strata.years)), np.nan)
    for (pool, stratum), rounds in stocks.groupby(["pool", "stratum"]):
        by_year = dict(zip(rounds["year"], rounds["stock_t_c_ha"], strict=True))
        if pool == "biomass":  # bare land, unless it was measured at planting
            by_year.setdefault(strata.planting_year[stratum], 0.0)
        years = np.array(sorted(by_year))
        stock_t_c_ha = np.array([by_year[year] for year in years])
        enclosed = slice(years[0] - strata.years.start, years[-1] - strata.years.start)
        yearly_t_c_ha = crediting.yearly_change_t_c_ha(years, stock_t_c_ha)
        changes[stratum, POOLS.index(pool), enclosed] = yearly_t_c_ha
    return changes
