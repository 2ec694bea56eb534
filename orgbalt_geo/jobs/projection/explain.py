"""What `explain` shows for the pieces of one stand."""

from functools import partial

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import ALL_FELLING, ORGANIC, SETTLEMENT, SPECIES, UNKNOWN, WATERS
from orgbalt_geo.common.i18n import format_number, gettext_noop, tr
from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.jobs.projection.stands import managed_land
from orgbalt_geo.landscape import felling
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model.felling_pace import Pace, ShareOfRipe, WhenRipe, years_of_waiting
from orgbalt_geo.model.forest import SUBSTITUTION
from orgbalt_geo.model.land import (
    Land,
    UserCurves,
    net_with_other_soil_t_co2e_ha,
    open_land_t_co2e_ha,
    standing_years,
    user_curve_index,
)
from orgbalt_geo.model.projection import blocks
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.explanation import stands
from orgbalt_geo.outputs.explanation.citations import Citations
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import say

YEARLY_HEADINGS = (
    gettext_noop("Year"),
    gettext_noop("Age"),
    gettext_noop("Volume"),
    gettext_noop("Increment"),
    gettext_noop("Mortality"),
    gettext_noop("Felled"),
    gettext_noop("Trees"),
    gettext_noop("Dead wood"),
    gettext_noop("Products"),
    gettext_noop("Net"),
)


def explain(stored: StoredRun, stand_id: str) -> None:
    """Print a stand's calculation, and whether it agrees with the stored results."""
    job, setup = stored.reopened(ProjectionJob)
    setup = stored.with_felling_pace(job, setup)
    table, cite = stored.pieces_of(stand_id), Citations(job, setup)
    show_piece = partial(_piece, job, setup, cite)
    recalculated = stands.show_pieces(stored, cite, felling.as_rows(table), show_piece)
    stands.show_stored(table, "net_t_co2e")
    stands.show_agreement(stored, recalculated, table["net_t_co2e"].sum())


def _piece(job: ProjectionJob, setup: ModelSetup, cite: Citations, piece: pd.DataFrame) -> float:
    """Print a piece's calculation, and return its net without substitution, t CO2e."""
    land, area_ha = managed_land(piece, job, setup.user_curves), piece["area_ha"][0]
    cite.soil(land, land.growing_species[0])
    if land.wooded[0]:
        _cite_growth(cite, land, setup.user_curves)
        parts = managed_land(felling.in_parts(piece), job, setup.user_curves)
        _show_felling_turn(cite, setup.factors.pace, parts, setup.user_curves)
        yearly = _forest_years(job, setup, parts)
    else:
        every_year = open_land_t_co2e_ha(land, setup.factors, job.organic_soil)[:, 0]
        yearly = [every_year] * job.years
    total = np.sum(yearly, axis=0)
    stands.show_components(
        {
            tr("First year, t CO2e/ha"): yearly[0],
            tr("All years, t CO2e/ha"): total,
            f"x {format_number(area_ha, '.4f')} ha": total * area_ha,
        }
    )
    if land.soil[0] == ORGANIC:
        [tier1] = net_with_other_soil_t_co2e_ha(
            land, total[:, None], setup.tier1, job.organic_soil, job.years
        )
        say(
            tr(
                "With IPCC Tier 1 factors for the soil, the net is {net:,.3f} t CO2e.",
                net=tier1 * area_ha,
            )
        )
        if land.land_use[0] == SETTLEMENT:
            cite.tier1_row("cropland", "drained", "any")
        else:
            cite.tier1_soil(land)
    return float(total[:SUBSTITUTION].sum() * area_ha)


def _show_felling_turn(cite: Citations, pace: Pace, parts: Land, user_curves: UserCurves) -> None:
    on_table = user_curve_index(parts, user_curves)[0] != UNKNOWN
    if isinstance(pace, WhenRipe) or on_table or parts.harvest[0] != ALL_FELLING:
        return
    if len(parts.age) > 1:
        say(
            tr(
                "\nThe row is felled in {count} equal parts, and their mean is shown.",
                count=len(parts.age),
            )
        )
    elif isinstance(pace, ShareOfRipe):
        [years] = years_of_waiting(parts.felling_lot, pace.yearly_share)
        say(
            tr("\nBy its lot, the stand is felled {years:.0f} years after it is ripe.", years=years)
        )
    if isinstance(pace, ShareOfRipe):
        cite.row("constants", "ripe_area_felled_share")
    else:
        say(
            tr(
                "\nRipe stands queue to be felled, as far as felling_schedule.csv says for each "
                "year."
            )
        )


def _forest_years(job: ProjectionJob, setup: ModelSetup, land: Land) -> list[Array]:
    """Prints the stand year by year, and returns each year's COMPONENTS: its parts' mean."""
    parts = len(land.age)
    [(_, series)] = blocks(land, np.zeros(parts, int), setup.factors, job.years, setup.user_curves)
    forest_years = standing_years(land, series, setup.factors, setup.accounting)
    rows, yearly = [], []
    for year, (trees, pools, _, t_co2e) in zip(job.period, forest_years, strict=True):
        yearly.append(t_co2e.mean(axis=1))
        values = (
            trees.volume_m3_ha,
            trees.increment_m3_ha,
            trees.mortality_m3_ha,
            trees.felling.volume_m3_ha,
            trees.living_t_c,
            pools.dead_wood,
            pools.products,
            t_co2e[:SUBSTITUTION],
        )
        means = [format_number(value.sum() / parts, ".3f") for value in values]
        rows.append([year, round(trees.age.mean()), *means])
    say(tr("\nPer hectare: volumes in m3, stocks in t C, the net in t CO2e"))
    terminal.table(list(map(tr, YEARLY_HEADINGS)), rows)
    return yearly


def _cite_growth(cite: Citations, land: Land, user_curves: UserCurves) -> None:
    species = SPECIES[land.growing_species[0]]
    if user_curve_index(land, user_curves)[0] != UNKNOWN:
        say(tr("\nThe stand follows your growth table."))
    else:
        say(
            tr(
                "\nIncrement = a1 A^a2 a3^B G^a4; mortality = A G / (a + b A + c G): 2022 eq. 1 "
                "and 2"
            )
        )
        cite.stand_model(land)
        cite.constants("^(equations_|increment_|max_|thinning_|height_)")
    cite.wood(species)
    if cite.method("start_stocks") == "table":
        cite.row("start_stocks", species, WATERS[land.water[0]])
    else:
        for quantity in ("dead_wood", "sawnwood", "panels", "paper"):
            cite.row("polynomials", species, quantity)
    cite.constants("^start_")
