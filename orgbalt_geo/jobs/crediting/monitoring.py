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
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Constants

SOIL_PROPERTIES = ("organic_matter_percent", "stones_percent", "density_g_cm3", "thickness_cm")
SAMPLE_COLUMNS = {
    "dead_wood": ("dry_mass_t_ha",),
    "litter": ("dry_mass_g", "area_m2"),
    "soil": ("profile", *SOIL_PROPERTIES),
}

UNMEASURED = Kind(
    NOTE, "In measured years a pool earns nothing unless two rounds of its samples enclose them"
)
UNEVEN_DEPTHS = Kind(WARNING, "Soil profiles reach different depths, so their stocks don't compare")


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

    for pool, columns in SAMPLE_COLUMNS.items():
        if (spec := getattr(settings, pool)) is None:
            continue
        _require_counted(pool, pools)
        rows = StrictTable(spec, (*ROUND, *columns), scratch)
        samples = strata.rounds_in(rows, strata.named_in(rows))
        if pool == "dead_wood":
            dry_mass_t_ha = rows.numbers("dry_mass_t_ha", maximum=1000, required=True)
            samples["t_c_ha"] = crediting.dead_wood_t_c_ha(dry_mass_t_ha, constants)
        elif pool == "litter":
            samples["t_c_ha"] = _litter_t_c_ha(rows, constants)
        elif settings.k_met:  # Monitoring refuses soil without k_met
            samples = _soil_profiles(rows, samples, settings.k_met, constants)
            notes += _uneven_depths(samples, strata, rows.name)
        means[pool] = samples.groupby(ROUND)["t_c_ha"].mean()
        findings += rows.findings(pool, strata.areas.crs)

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


def _litter_t_c_ha(rows: StrictTable, constants: Constants) -> Array:
    frame_m2 = rows.numbers("area_m2", minimum=0.001, maximum=100)
    frame_m2 = rows.or_default("area_m2", frame_m2, constants["litter_frame_m2"])
    dry_mass_g = rows.numbers("dry_mass_g", maximum=1e5, required=True)
    return crediting.litter_t_c_ha(dry_mass_g, frame_m2, constants)


def _soil_profiles(
    rows: StrictTable, rounds: pd.DataFrame, k_met: float, constants: Constants
) -> pd.DataFrame:
    """The depth_cm and t_c_ha of each profile: the sums of its horizons, which are the rows."""
    humus_percent = rows.numbers("organic_matter_percent", maximum=100, required=True)
    stones_percent = rows.numbers("stones_percent", maximum=100, required=True)
    density_g_cm3 = rows.numbers("density_g_cm3", maximum=2.7, required=True)
    thickness_cm = rows.numbers("thickness_cm", maximum=200, required=True)
    t_c_ha = crediting.horizon_t_c_ha(
        humus_percent=humus_percent,
        stones_percent=stones_percent,
        density_g_cm3=density_g_cm3,
        thickness_cm=thickness_cm,
        k_met=k_met,
        constants=constants,
    )
    profile = rows.labels("profile", required=True)
    horizons = rounds.assign(profile=profile, depth_cm=thickness_cm, t_c_ha=t_c_ha)
    return horizons.groupby([*ROUND, "profile"], as_index=False).sum()


def _uneven_depths(profiles: pd.DataFrame, strata: Strata, file: str) -> Findings:
    return problems.combine(
        problems.of_file(UNEVEN_DEPTHS, file, value=strata.names[stratum])
        for stratum, depths_cm in profiles.groupby("stratum")["depth_cm"]
        if np.ptp(depths_cm) > 1e-6
    )
