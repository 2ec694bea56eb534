"""The carbon in samples of dead wood, litter and soil (eq. 11)."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.crediting import rounds
from orgbalt_geo.jobs.crediting.rounds import ROUND
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import Constants

SOIL_COLUMNS = (
    "profile",
    "organic_matter_percent",
    "stones_percent",
    "density_g_cm3",
    "thickness_cm",
)

DEPTHS = Kind(WARNING, "Soil profiles reach different depths, so their stocks don't compare")


class Samples(NamedTuple):
    table: pd.DataFrame  # each sample's round, and its t_c_ha
    findings: Findings
    notes: Findings = Findings()


def dead_wood(spec: Rows, strata: Strata, constants: Constants, scratch: Path) -> Samples:
    rows = StrictTable(spec, (*ROUND, "dry_mass_t_ha"), scratch)
    table = rounds.of_rows(rows, strata.named_in(rows), strata)
    dry_mass_t_ha = rows.numbers("dry_mass_t_ha", most=1000, required=True)
    table["t_c_ha"] = crediting.dead_wood_t_c_ha(dry_mass_t_ha, constants)
    return Samples(table, rows.findings("dead_wood", strata.areas.crs))


def litter(spec: Rows, strata: Strata, constants: Constants, scratch: Path) -> Samples:
    rows = StrictTable(spec, (*ROUND, "dry_mass_g", "area_m2"), scratch)
    table = rounds.of_rows(rows, strata.named_in(rows), strata)
    frame_m2 = rows.numbers("area_m2", least=0.001, most=100)
    frame_m2 = rows.or_default("area_m2", frame_m2, constants["litter_frame_m2"])
    dry_mass_g = rows.numbers("dry_mass_g", most=1e5, required=True)
    table["t_c_ha"] = crediting.litter_t_c_ha(dry_mass_g, frame_m2, constants)
    return Samples(table, rows.findings("litter", strata.areas.crs))


def soil(spec: Rows, strata: Strata, constants: Constants, scratch: Path, k_met: float) -> Samples:
    """A row of the file is a horizon, and a sample is a profile: the sum of its horizons."""
    rows = StrictTable(spec, (*ROUND, *SOIL_COLUMNS), scratch)
    horizons = rounds.of_rows(rows, strata.named_in(rows), strata)
    humus_percent = rows.numbers("organic_matter_percent", most=100, required=True)
    stones_percent = rows.numbers("stones_percent", most=100, required=True)
    density_g_cm3 = rows.numbers("density_g_cm3", most=2.7, required=True)
    thickness_cm = rows.numbers("thickness_cm", most=200, required=True)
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
        problems.of_file(DEPTHS, rows.name, value=strata.names[stratum])
        for stratum, depths_cm in profiles.groupby("stratum")["depth_cm"]
        if np.ptp(depths_cm) > 1e-6
    ]
    return Samples(profiles, rows.findings("soil", strata.areas.crs), problems.combine(uneven))
