"""Measured stocks (eq. 9-11), and their changes (eq. 8), which take the place of the forecast."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.crediting import plots
from orgbalt_geo.jobs.crediting.keys import CreditingJob, Monitoring
from orgbalt_geo.jobs.crediting.methodology import BIOMASS, POOLS, Changes, Methodology
from orgbalt_geo.jobs.crediting.strata import ROUND, Strata
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Constants

UNMEASURED = Kind(
    NOTE, "In measured years a pool earns nothing unless two rounds of its samples enclose them"
)

SOIL_COLUMNS = (
    "profile",
    "organic_matter_percent",
    "stones_percent",
    "density_g_cm3",
    "thickness_cm",
)

UNEVEN_DEPTHS = Kind(WARNING, "Soil profiles reach different depths, so their stocks don't compare")


class Samples(NamedTuple):
    table: pd.DataFrame  # each sample's round, and its t_c_ha
    findings: Findings
    notes: Findings = Findings()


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
    """The measured stock of each pool in each round, t C/ha, and the sampling errors."""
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
    """The yearly changes that earn units, t C/ha.

    A year counts as measured when two rounds of the stratum's trees enclose it.
    """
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
        by_pool["dead_wood"] = _dead_wood_samples(settings.dead_wood, strata, constants, scratch)
    if settings.litter:
        _require_counted("litter", pools)
        by_pool["litter"] = _litter_samples(settings.litter, strata, constants, scratch)
    if settings.soil and settings.k_met:  # Monitoring refuses soil without k_met
        _require_counted("soil", pools)
        by_pool["soil"] = _soil_samples(settings.soil, strata, constants, scratch, settings.k_met)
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
    """Yearly changes, t C/ha, as stratum x pool x year; NaN unless two rounds enclose the year."""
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


def _dead_wood_samples(spec: Rows, strata: Strata, constants: Constants, scratch: Path) -> Samples:
    rows = StrictTable(spec, (*ROUND, "dry_mass_t_ha"), scratch)
    table = strata.rounds_in(rows, strata.named_in(rows))
    dry_mass_t_ha = rows.numbers("dry_mass_t_ha", maximum=1000, required=True)
    table["t_c_ha"] = crediting.dead_wood_t_c_ha(dry_mass_t_ha, constants)
    return Samples(table, rows.findings("dead_wood", strata.areas.crs))


def _litter_samples(spec: Rows, strata: Strata, constants: Constants, scratch: Path) -> Samples:
    rows = StrictTable(spec, (*ROUND, "dry_mass_g", "area_m2"), scratch)
    table = strata.rounds_in(rows, strata.named_in(rows))
    frame_m2 = rows.numbers("area_m2", minimum=0.001, maximum=100)
    frame_m2 = rows.or_default("area_m2", frame_m2, constants["litter_frame_m2"])
    dry_mass_g = rows.numbers("dry_mass_g", maximum=1e5, required=True)
    table["t_c_ha"] = crediting.litter_t_c_ha(dry_mass_g, frame_m2, constants)
    return Samples(table, rows.findings("litter", strata.areas.crs))


def _soil_samples(
    spec: Rows, strata: Strata, constants: Constants, scratch: Path, k_met: float
) -> Samples:
    """The carbon of each profile, t C/ha: the sum of its horizons, which are the file's rows."""
    rows = StrictTable(spec, (*ROUND, *SOIL_COLUMNS), scratch)
    horizons = strata.rounds_in(rows, strata.named_in(rows))
    humus_percent = rows.numbers("organic_matter_percent", maximum=100, required=True)
    stones_percent = rows.numbers("stones_percent", maximum=100, required=True)
    density_g_cm3 = rows.numbers("density_g_cm3", maximum=2.7, required=True)
    thickness_cm = rows.numbers("thickness_cm", maximum=200, required=True)
    horizons["profile"] = rows.labels("profile", required=True)
    horizons["depth_cm"] = thickness_cm
    horizons["t_c_ha"] = crediting.horizon_t_c_ha(
        humus_percent=humus_percent,
        stones_percent=stones_percent,
        density_g_cm3=density_g_cm3,
        thickness_cm=thickness_cm,
        k_met=k_met,
        constants=constants,
    )
    profiles = horizons.groupby([*ROUND, "profile"], as_index=False).sum()
    uneven = [
        problems.of_file(UNEVEN_DEPTHS, rows.name, value=strata.names[stratum])
        for stratum, depths_cm in profiles.groupby("stratum")["depth_cm"]
        if np.ptp(depths_cm) > 1e-6
    ]
    return Samples(profiles, rows.findings("soil", strata.areas.crs), problems.combine(uneven))
