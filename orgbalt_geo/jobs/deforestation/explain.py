"""What `explain` shows for the pieces of one stand, or for the stands of one turbine."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common import classes
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import FOREST, ORGANIC, SPECIES, UNKNOWN
from orgbalt_geo.common.i18n import format_number, tr, trn
from orgbalt_geo.jobs.deforestation import balance, hectare, offsets
from orgbalt_geo.jobs.deforestation.comparing.versions import upgraded
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.tables import IMPACTS, STUDY_TOTALS
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import clearing, ledger, replanting, uses
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.uses import BUILT_ON, KEPT, OPENED, PLANTED, REINSTATED, Stage
from orgbalt_geo.model.works import Flows, Works
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.explanation import stands
from orgbalt_geo.outputs.explanation.citations import Citations
from orgbalt_geo.outputs.explanation.stands import show_components
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import heading, say

OF_PIECE = (*STUDY_TOTALS, "forgone_sink_t_co2e", *IMPACTS)
OF_TURBINE = ("area_ha", "net_t_co2e", "forgone_sink_t_co2e", "impact_t_co2e")
DESCRIBING = ("land_use", "species", "soil")


def explain(stored: StoredRun, name: str) -> None:
    """Print how the stand or turbine of this name got its results."""
    job, setup = stored.reopened(DeforestationJob)
    if turbine := find_turbine(stored, name):
        _show_turbine(stored, turbine, job, setup)
        return
    table, cite = upgraded(stored.pieces_of(name), job), Citations(job, setup)
    total = _checked_total(table)
    show_piece = partial(_show_piece, job, setup, cite, total)
    recalculated = stands.show_pieces(stored, cite, table, show_piece, _place)
    for (scenario, is_offset), rows in table.groupby(["scenario", "is_offset"], sort=False):
        for column in ["offset_t_co2e"] if is_offset else dict.fromkeys(["net_t_co2e", total]):
            stands.show_stored(rows, column, tr(" in scenario {scenario}", scenario=scenario))
    stands.show_agreement(stored, recalculated, table[total].sum() + table["offset_t_co2e"].sum())


def _checked_total(stored: pd.DataFrame) -> str:
    """The column that `explain` compares its result with. Release 0.1 had only the net."""
    return "impact_t_co2e" if "impact_t_co2e" in stored else "net_t_co2e"


def _place(piece: pd.Series) -> str:
    owner = ", ".join(filter(None, [piece["turbine"], terminal.word("kind", piece["kind"])]))
    return tr(", scenario {scenario}, {owner}", scenario=piece["scenario"], owner=owner)


def _show_piece(
    job: DeforestationJob, setup: ModelSetup, cite: Citations, total: str, piece: pd.DataFrame
) -> float:
    """Print the steps of one piece, and return its `total` or its offset, t CO2e."""
    if is_offset := piece["is_offset"][0]:
        job = offsets.counting_all_soil(job)
    works, area_ha = hectare.works_on(piece, job, setup), piece["area_ha"][0]
    land = works.land
    if piece["assumed"][0]:
        say(tr('No stand covers this ground. It is what the job assumes under "uncovered".'))
    if land.soil[0] == ORGANIC:
        _peat_stock(job, cite, works, piece.iloc[0])
    if works.is_taken[0]:
        _uses(job, works)
        if works.loss_t_c_ha.any():
            _losses(cite, works)
        for stage, planted in zip(works.stages, works.planted, strict=True):
            _new_cover(cite, works, stage, planted)
        if land.soil[0] == ORGANIC:
            _organic_soil(cite, works)
            _second_opinion(cite, replace(works, factors=setup.tier1))
        if works.share_to_replant[0]:
            _replanting(job, cite, works)
        if works.is_felled[0]:
            _baseline(cite, works)
    else:
        _drained(cite, works)

    if works.is_floored[0]:
        say(
            tr(
                "\nDug out, this peat would count for less than if it were left in place. The "
                "soil's terms below are therefore raised, so that no total is lower than it "
                "would be undug."
            )
        )
    amounts = balance.recalculate_pieces(piece, job, setup).iloc[0]
    used = [term.name for term in ledger.TERMS if amounts[f"term:{term.name}"]]
    terms = {terminal.word("item", name): amounts[f"term:{name}"] for name in used}
    _show_amounts(terminal.column_heading("term"), terms, area_ha)
    if is_offset:
        return _show_offset(job, setup, piece)
    _show_amounts(tr("Total"), {stands.column_name(n): amounts[n] for n in OF_PIECE}, area_ha)
    return float(amounts[total])


def _show_offset(job: DeforestationJob, setup: ModelSetup, piece: pd.DataFrame) -> float:
    offset = offsets.assess(piece, job, setup)
    say(tr("\nThis ground is an offset, so it is no part of the impact."))
    if offset.is_rewetted[0]:
        say(f"{tr(offsets.REWETTED_BY_TIER1.cause)}.")
    if offset.credited_share[0] < 1:
        risk = job.afforestation.risk_deduction
        say(tr("The share {risk:g} of its saving is taken off for risk.", risk=risk))
    totals = {stands.column_name(name): offset.rows[name][0] for name in offsets.TOTALS}
    _show_amounts(tr("Total"), totals, piece["area_ha"][0])
    return float(offset.rows["offset_t_co2e"][0])


def _uses(job: DeforestationJob, works: Works) -> None:
    say()
    for stage in works.stages:
        if use := stage.use[0]:
            year, word = job.start_year + stage.first_year[0], terminal.word("use", use)
            say(tr("Use from {year}: {use}.", year=year, use=word))
            if stage.change[0] == KEPT and use != REINSTATED:
                say(tr("That use does not change this land."))


def _new_cover(cite: Citations, works: Works, stage: Stage, planted: Flows) -> None:
    """The vegetation or the forest that a regime brings."""
    regime = uses.regime_of(stage.use[0], works.factors)
    if isinstance(regime, int) and stage.change[0] == OPENED:
        say(tr("\nThe vegetation of the new use is gained in its first year."))
        cite.row("open_land", classes.MANAGEMENTS[regime], columns=["vegetation_t_c_ha"])
    elif isinstance(regime, Curve) and stage.change[0] == PLANTED:
        say(tr("\nForest planted on open land, t CO2e/ha"))
        cite.row("curves", cite.curve_name(regime))
        cite.wood(SPECIES[regime.species])
        show_components({tr("Over the period"): ledger.by_component(works, planted)[:, 0]})


def _show_amounts(title: str, t_co2e: dict[str, float], area_ha: float) -> None:
    say()
    terminal.table(
        [title, tr("Per hectare"), f"x {format_number(area_ha, '.4f')} ha"],
        (
            [label, format_number(amount / area_ha, ",.3f"), format_number(amount, ",.3f")]
            for label, amount in t_co2e.items()
        ),
    )


def _peat_stock(job: DeforestationJob, cite: Citations, works: Works, row: pd.Series) -> None:
    if np.isnan(row["peat_depth_m"]):
        say(tr("\nThe peat's depth is unknown, so it is never used up."))
        return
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
            t_co2_ha=hectare.peat_t_co2_ha_per_m(job, cite.factors),
        )
    )
    if row["excavation_m"]:
        say(
            tr(
                "Digging to {excavation_m:g} m takes out {excavated_t_co2_ha:,.1f} t CO2/ha, "
                "which is emitted evenly over {years}.",
                excavation_m=row["excavation_m"],
                excavated_t_co2_ha=works.peat.excavated_t_co2_ha[0],
                years=trn("{n} year", "{n} years", int(row["digging_years"])),
            )
        )
    say(
        tr(
            "{in_place_t_co2_ha:,.1f} t CO2/ha is left in place.",
            in_place_t_co2_ha=works.peat.in_place_t_co2_ha[0],
        )
    )


def _drained(cite: Citations, works: Works) -> None:
    land, drainage = works.land, works.drainage
    for state in (land, clearing.drained(land)):
        cite.soil(state, clearing.soil_species(land)[0])
    yearly, years = drainage.by_factors_t_co2e_yr[0], drainage.lasts.sum()
    say(
        tr(
            "Not cleared, but drained: {yearly:.4f} t CO2e/ha/yr for {years:.3f} years",
            yearly=yearly,
            years=years,
        )
    )
    if yearly < 0:
        say(tr("Drainage is never a benefit, so this counts as zero."))


def _losses(cite: Citations, works: Works) -> None:
    land = works.land
    say(tr("\nCarbon lost (the study, annex 1)"))
    if land.wooded[0]:
        cite.constants("^forest_")
    if land.soil[0] != ORGANIC:
        is_opened = any(stage.change[0] == OPENED for stage in works.stages)
        cite.constants("^(mineral|arable)_" if is_opened else "^mineral_")
    if land.land_use[0] == FOREST:
        species, water = SPECIES[land.species[0]], classes.WATERS[land.water[0]]
        cite.row("start_stocks", species, water, columns=["dead_wood_t_c_ha"])
        cite.constants("^cleared_")
    elif land.management[0] != UNKNOWN:
        management = classes.MANAGEMENTS[land.management[0]]
        cite.row("open_land", management, columns=["vegetation_t_c_ha"])
    loss_t_c = works.loss_t_c_ha[:, 0]
    show_components(
        {"t C/ha": loss_t_c, "x 44/12, t CO2/ha": CO2_PER_C * loss_t_c}, equations=False
    )


def _soil_rates(works: Works) -> dict[str, Array]:
    """The piece's soil by component, t CO2e/ha/yr, under the heading of each column."""
    before = works.soil_today_t_co2e_yr[:, 0]
    rates, nothing = {tr("Today"): before}, np.zeros(1)
    headings = ((tr("First use"), tr("Added")), (tr("Later use"), tr("Added later")))
    soils = (works.first_soil, works.later_soil)
    for stage, soil, (rate, change) in zip(works.stages, soils, headings, strict=True):
        if not stage.keeps_soil[0]:
            added = np.array([soil.mean_added_t_co2e.get(name, nothing)[0] for name in COMPONENTS])
            rates |= {rate: before + added, change: added}
    return rates


def _organic_soil(cite: Citations, works: Works) -> None:
    land, lasts = works.land, works.peat_lasts
    say(tr("\nOrganic soil, t CO2e/ha/yr"))
    cite.soil(land, clearing.soil_species(land)[0])
    for stage in works.stages:
        if stage.change[0] == BUILT_ON:
            cite.constants("^settlement_")
        elif not stage.keeps_soil[0]:
            cite.soil(stage.land, stage.land.species[0])
    show_components(_soil_rates(works))
    if lasts[-1, 0] < 1:
        say(tr("The soil's CO2 uses the peat up in {years:.3f} years.", years=lasts.sum()))
    if works.reinstated_by_year.any():
        say(
            tr(
                "It lasts {years:.3f} years on average, as reinstating ends it on part of the "
                "ground.",
                years=(lasts * (1 - works.reinstated_by_year)).sum(),
            )
        )


def _second_opinion(cite: Citations, by_tier1: Works) -> None:
    say(tr("\nThe same by IPCC Tier 1, t CO2e/ha/yr"))
    cite.tier1_soil(by_tier1.land)
    for stage in by_tier1.stages:
        if stage.change[0] == BUILT_ON:
            cite.tier1_row("cropland", "drained", "any")
        elif not stage.keeps_soil[0]:
            cite.tier1_soil(stage.land)
    show_components(_soil_rates(by_tier1), equations=False)


def _replanting(job: DeforestationJob, cite: Citations, works: Works) -> None:
    [kind] = works.plantings.kinds
    species, years = SPECIES[kind.species], job.years
    name = cite.curve_name(kind.curve) if kind.curve else ""
    site_index = classes.SITE_INDICES[kind.site_index]
    growth = tr("the stand model on site class {site_index}", site_index=site_index)
    if kind.curve:
        growth, years = name or tr("your growth table"), min(years, kind.curve.known_years)
    keys = dict(job.afforestation) | {"share": works.share_to_replant[0]}
    plan = ", ".join(f"{key} {value}" for key, value in keys.items())
    say(
        tr(
            "\nReplanting as {species} by {growth}, t CO2e/ha ({settings})",
            species=terminal.word("species", species),
            growth=growth,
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
            tr("In lots, per cleared hectare"): ledger.by_component(works, works.replanted)[:, 0],
        }
    )


def _baseline(cite: Citations, works: Works) -> None:
    land = works.land
    say(tr("\nWhat the forest would have taken up in {years} years, t CO2e/ha", years=works.years))
    cite.stand_model(land)
    soil = ledger.by_component(works, works.peat_terms.forgone_soil)[:, 0]
    managed_soil = soil + ledger.by_component(works, works.peat_terms.managed_soil)[:, 0]
    show_components(
        {
            tr("Unfelled"): ledger.by_component(works, works.baseline.unfelled.sink)[:, 0] + soil,
            tr("Managed"): ledger.by_component(works, works.baseline.managed.sink)[:, 0]
            + managed_soil,
        }
    )
    if soil.any():
        say(tr("The soil's rows are the change from today's rate, while the added emission lasts."))


def find_turbine(stored: StoredRun, name: str) -> str | None:
    """The turbine of this id. If a stand has the same id, the turbine is "turbine ID"."""
    ids = _turbine_totals(stored)["turbine"]
    ids = ids[ids != SHARED]
    alike = ids[ids.str.casefold() == name.strip().casefold()]
    if asked := re.fullmatch(r"turbine[ :]+(.+)", name.strip(), re.IGNORECASE):
        return stored.matching(name if len(alike) else asked[1], ids, tr("turbine"))
    if (stored.trace(["stand_id"])["stand_id"] == name).any():
        return None
    return stored.matching(name, alike, tr("turbine")) if len(alike) else None


def _turbine_totals(stored: StoredRun) -> pd.DataFrame:
    return stored.table("turbines", texts=["scenario", "turbine"])


def _show_turbine(
    stored: StoredRun, turbine: str, job: DeforestationJob, setup: ModelSetup
) -> None:
    totals = _turbine_totals(stored)
    checked = _checked_total(totals)
    of_turbine, recalculated = totals[totals["turbine"] == turbine], 0.0
    for scenario in of_turbine["scenario"]:
        heading(tr("Turbine {turbine} in scenario {scenario}", turbine=turbine, scenario=scenario))
        count = (totals["scenario"] == scenario).sum()
        table = upgraded(stored.trace(scenario=scenario), job)
        table = table[~table["is_offset"]].reset_index(drop=True)
        amounts = balance.recalculate_pieces(table, job, setup)[list(OF_TURBINE)]
        is_turbine = table["turbine"] == turbine
        shared = amounts[table["turbine"] == SHARED].sum() / count
        total = amounts[is_turbine].sum() + shared

        names = pd.DataFrame({"stand_id": pieces.distinct_ids(table["stand_id"], table["file"])})
        names = names.assign(**{name: pieces.named(table, name) for name in DESCRIBING})
        names["stand_id"] += np.where(table["taken"], "", tr(" (drained)"))
        by_stand = names.join(amounts)[is_turbine].groupby(list(names), as_index=False).sum()
        rows = list(by_stand.itertuples(index=False))
        rows.append((tr("1/{count} of shared works", count=count), "", "", "", *shared))
        rows.append((tr("Total"), "", "", "", *total))
        cells = []
        for row in rows:
            numbers = [format_number(value, ",.3f") for value in row[4:]]
            cells.append([row[0], *map(terminal.word, DESCRIBING, row[1:4]), *numbers])
        terminal.table([terminal.column_heading(name) for name in by_stand], cells, left=4)
        stands.show_stored(of_turbine[of_turbine["scenario"] == scenario], checked)
        recalculated += total[checked]
    stands.show_agreement(stored, recalculated, of_turbine[checked].sum())
    say(tr("For the steps behind a row, explain its stand."))
