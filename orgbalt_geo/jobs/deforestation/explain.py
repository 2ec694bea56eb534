"""The steps that `explain` shows for the pieces of one stand."""

from functools import partial

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import (
    FOREST,
    MANAGEMENTS,
    ORGANIC,
    SITE_INDICES,
    SPECIES,
    UNKNOWN,
    WATERS,
)
from orgbalt_geo.common.i18n import format_number, tr
from orgbalt_geo.jobs.deforestation import balance, explain_turbine, hectare, trace
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import clearing, replanting
from orgbalt_geo.model.deforestation import Cleared
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.explanation import stands
from orgbalt_geo.outputs.explanation.citations import Citations
from orgbalt_geo.outputs.explanation.stands import show_components
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import say

SHOWN = (*hectare.TOTALS, "forgone_sink_t_co2e", *hectare.IMPACTS, *hectare.TIER1)


def explain(stored: StoredRun, name: str) -> None:
    job, setup = stored.reopened(DeforestationJob)
    if turbine := explain_turbine.find_turbine(stored, name):
        explain_turbine.show(stored, turbine, job, setup)
        return
    table, cite = trace.upgraded(stored.pieces_of(name), job), Citations(job, setup)
    total = trace.checked_total(table)
    again = stands.show_pieces(
        stored, cite, table, partial(_piece, job, setup, cite, total), _place
    )
    for scenario, rows in table.groupby("scenario", sort=False):
        for column in dict.fromkeys(["net_t_co2e", total]):
            stands.show_stored(rows, column, tr(" in scenario {scenario}", scenario=scenario))
    stands.show_agreement(stored, again, table[total].sum())


def _place(piece: pd.Series) -> str:
    owner = piece["turbine"] or tr("shared works")
    return tr(", scenario {scenario}, {owner}", scenario=piece["scenario"], owner=owner)


def _piece(
    job: DeforestationJob, setup: ModelSetup, cite: Citations, total: str, piece: pd.DataFrame
) -> float:
    land, area_ha = pieces.to_land(piece), piece["area_ha"][0]
    if piece["assumed"][0]:
        say(tr('No stand covers this ground. It is what the job assumes under "uncovered".'))
    if land.soil[0] == ORGANIC:
        _peat_stock(job, cite, piece)
    if piece["cleared"][0]:
        cleared = hectare.clear(piece, job, setup)
        _first_year(cite, land, cleared)
        if land.soil[0] == ORGANIC:
            _organic_soil(cite, land, cleared)
            _second_opinion(job, setup, cite, land)
        if cleared.replanted_share[0]:
            _replanting(job, cite, cleared)
        if land.wooded[0]:
            _doing_nothing(job, cite, land)
    else:
        _drained(job, cite, piece)

    amounts = balance.recalculate_pieces(piece, job, setup).iloc[0]
    say()
    terminal.table(
        [tr("Total"), tr("Per hectare"), f"x {format_number(area_ha, '.4f')} ha"],
        (
            [
                stands.column_name(name),
                format_number(amounts[name] / area_ha, ",.3f"),
                format_number(amounts[name], ",.3f"),
            ]
            for name in SHOWN
        ),
    )
    return float(amounts[total])


def _peat_stock(job: DeforestationJob, cite: Citations, piece: pd.DataFrame) -> None:
    row = piece.iloc[0]
    if np.isnan(row["peat_depth_m"]):
        say(tr("\nThe peat's depth is unknown, so it is never used up."))
        return
    per_m = hectare.peat_t_co2_ha_per_m(job, cite.factors)
    stock = hectare.peat_stock(piece, job, cite.factors)
    say(
        tr(
            "\nThe peat is {depth_m:.3f} m deep, by {origin}.",
            depth_m=row["peat_depth_m"],
            origin=tr(row["peat_depth_from"]),
        )
    )
    for key in ("bulk_density_t_m3", "carbon_share"):
        if (given := getattr(job.peat, key)) is None:
            cite.row("constants", f"peat_{key}")
        else:
            say(tr("  The job file, {key}: {value:g}", key=key, value=given))
    say(
        tr(
            "Each metre holds 10,000 x bulk density x carbon share x 44/12 = {t_co2_ha:,.1f} t "
            "CO2/ha.",
            t_co2_ha=per_m,
        )
    )
    if row["excavation_m"]:
        say(
            tr(
                "Digging to {excavation_m:g} m takes out {excavated_t_co2_ha:,.1f} t CO2/ha, "
                "which is all emitted in the first year.",
                excavation_m=row["excavation_m"],
                excavated_t_co2_ha=stock.excavated_t_co2_ha[0],
            )
        )
    say(
        tr(
            "{in_place_t_co2_ha:,.1f} t CO2/ha is left in place.",
            in_place_t_co2_ha=stock.in_place_t_co2_ha[0],
        )
    )


def _drained(job: DeforestationJob, cite: Citations, piece: pd.DataFrame) -> None:
    land, stock = pieces.to_land(piece), hectare.peat_stock(piece, job, cite.factors)
    for state in (land, clearing.drained(land)):
        cite.soil(state, clearing.soil_species(land)[0])
    drainage = clearing.drainage(land, stock.in_place_t_co2_ha, cite.factors, job.organic_soil)
    yearly, years = drainage.by_factors_t_co2e_yr[0], min(drainage.years[0], job.years)
    say(
        tr(
            "Not cleared, but drained: {yearly:.4f} t CO2e/ha/yr for {years:.3f} years",
            yearly=yearly,
            years=years,
        )
    )
    if yearly < 0:
        say(tr("Drainage is never a benefit, so this counts as zero."))


def _first_year(cite: Citations, land: Land, cleared: Cleared) -> None:
    say(tr("\nLost in the first year (the study, annex 1)"))
    if land.wooded[0]:
        cite.constants("^forest_")
    if land.soil[0] != ORGANIC:
        cite.constants("^mineral_")
    if land.land_use[0] == FOREST:
        species, water = SPECIES[land.species[0]], WATERS[land.water[0]]
        cite.row("start_stocks", species, water, columns=["dead_wood_t_c_ha"])
        cite.constants("^cleared_")
    elif land.management[0] != UNKNOWN:
        cite.row("open_land", MANAGEMENTS[land.management[0]], columns=["vegetation_t_c_ha"])
    loss_t_c = cleared.loss_t_c[:, 0]
    show_components(
        {"t C/ha": loss_t_c, "x 44/12, t CO2/ha": CO2_PER_C * loss_t_c}, equations=False
    )


def _organic_soil(cite: Citations, land: Land, cleared: Cleared) -> None:
    say(tr("\nOrganic soil, t CO2e/ha/yr"))
    cite.soil(land, clearing.soil_species(land)[0])
    cite.constants("^settlement_")
    soil = cleared.soil
    before, after = soil.before_t_co2e_yr[:, 0], soil.after_t_co2e_yr[:, 0]
    show_components({tr("Today"): before, tr("Built on"): after, tr("Added"): after - before})
    if soil.peat_lasts[-1, 0] < 1:
        say(
            tr("The soil's CO2 uses the peat up in {years:.3f} years.", years=soil.peat_lasts.sum())
        )
    if cleared.replanted_share[0]:
        say(
            tr(
                "It lasts {years:.3f} years on average, as replanting ends it on part of the "
                "ground.",
                years=soil.emitting.sum(),
            )
        )


def _second_opinion(job: DeforestationJob, setup: ModelSetup, cite: Citations, land: Land) -> None:
    say(tr("\nThe same by IPCC Tier 1, t CO2e/ha/yr"))
    cite.tier1_soil(land)
    cite.tier1_row("cropland", "drained", "any")
    before = clearing.soil_before_t_co2e_ha(land, setup.tier1, job.organic_soil)[:, 0]
    after = clearing.soil_after_t_co2e_ha(land, setup.tier1)[:, 0]
    show_components(
        {tr("Today"): before, tr("Built on"): after, tr("Added"): after - before}, equations=False
    )


def _replanting(job: DeforestationJob, cite: Citations, cleared: Cleared) -> None:
    [kind] = cleared.plantings.kinds
    species, years = SPECIES[kind.species], job.years
    name = cite.curve_name(kind.curve) if kind.curve else ""
    way = tr("the stand model on site class {site_index}", site_index=SITE_INDICES[kind.site_index])
    if kind.curve:
        way, years = name or tr("your growth table"), min(years, kind.curve.known_years)
    keys = dict(job.afforestation) | {"share": cleared.replanted_share[0]}
    plan = ", ".join(f"{key} {value}" for key, value in keys.items())
    say(
        tr(
            "\nReplanting as {species} by {growth}, t CO2e/ha ({settings})",
            species=terminal.word("species", species),
            growth=way,
            settings=plan,
        )
    )
    if name:
        cite.row("curves", name)
    cite.wood(species)
    [one] = replanting.planted_t_co2e_ha([kind], cite.factors, job.accounting, years)
    show_components(
        {
            tr("A hectare planted in year 1"): one.sum(axis=0),
            tr("In lots, per cleared hectare"): cleared.replanting_t_co2e[:, 0],
        }
    )


def _doing_nothing(job: DeforestationJob, cite: Citations, land: Land) -> None:
    say(tr("\nWhat the forest would have taken up in {years} years, t CO2e/ha", years=job.years))
    species = SPECIES[land.growing_species[0]]
    cite.row("increment", species)
    cite.row("mortality", species)
    cite.row("final_felling", species, str(land.site_index[0]))
    sinks = hectare.forgone_sinks(land, np.ones(1), np.zeros(1, np.intp), job, cite.factors)
    show_components(
        {
            tr("Unfelled"): sinks.unfelled.t_co2e_ha[:, 0],
            tr("Managed"): sinks.managed.t_co2e_ha[:, 0],
        }
    )
