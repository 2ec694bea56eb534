"""The totals by scenario, kind, turbine, stand, soil, cover and year, and the headlines."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation import offsets
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.jobs.deforestation.zoning import Zoning
from orgbalt_geo.model import ledger
from orgbalt_geo.model.uses import BUILT, TEMPORARY
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables, say

STUDY_TOTALS = (
    *("clearing_t_co2e", "afforestation_t_co2e", "substitution_t_co2e"),
    *("net_t_co2e", "net_with_substitution_t_co2e"),
)
DRAINAGE = ("drained_area_ha", "drainage_t_co2e")
FURTHER_TOTALS = ("first_year_t_co2e", "clearing_without_replanting_t_co2e", "forgone_sink_t_co2e")
IMPACTS = ("impact_t_co2e", "impact_managed_t_co2e", "net_tier1_t_co2e", "impact_tier1_t_co2e")
IMPACT_COLUMNS = [*IMPACTS, "excavated_peat_t_co2e"]

KIND_AND_USE = ["kind", "use", "later_use", "later_year"]

MAX_SIDE_BY_SIDE = 5
MEANING = gettext_noop("""
Emissions are positive. The impact compares the works with leaving the forest unfelled. It is the
net plus the forgone sink, and balance.csv adds it all up. Set the net beside a national inventory,
which counts no forgone growth.""")
MEANING_WITHOUT_FOREST = gettext_noop("""
Emissions are positive. The impact compares the works with leaving the land as it is. No forest is
cleared, so it equals the net. balance.csv adds it all up.""")


def natural_order(name: str) -> list[str]:
    """A sort key by which T2 comes before T10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _drainage_columns(job: DeforestationJob) -> tuple[str, ...]:
    return DRAINAGE if job.drainage_distance_m else ()


def turbines(
    rows: pd.DataFrame, layouts: Mapping[str, Layout], job: DeforestationJob
) -> pd.DataFrame:
    """Each turbine's areas and totals: its own pieces, and an equal part of the shared works.

    A layout with no turbine ids gets one row with no id.
    """
    columns = ["area_ha", "organic_area_ha", "tree_carbon_t_c", "carbon_loss_t_c", *STUDY_TOTALS]
    columns += [*_drainage_columns(job), *FURTHER_TOTALS, *IMPACT_COLUMNS]
    tables = []
    for name, layout in layouts.items():
        ids = sorted(layout.footprint.ids, key=natural_order) or [SHARED]
        sums = rows[rows["scenario"] == name].groupby("turbine")[columns].sum()
        shared = sums.drop(ids, errors="ignore").sum() / len(ids)
        table = (sums.reindex(ids, fill_value=0.0) + shared).reset_index(names="turbine")
        table.insert(0, "scenario", name)
        table.insert(3, "shared_area_ha", shared["area_ha"])
        tables.append(table)
    return pd.concat(tables, ignore_index=True)


def summary(
    rows: pd.DataFrame, by_turbine: pd.DataFrame, zoning: Zoning, job: DeforestationJob
) -> pd.DataFrame:
    """Each scenario's areas and totals, with the ground that is left out of them."""
    columns = ["area_ha", "organic_area_ha", "carbon_loss_t_c", "tree_carbon_t_c", *STUDY_TOTALS]
    columns += [*_drainage_columns(job), *FURTHER_TOTALS]
    table = sums_by(rows, [], columns).set_index("scenario")
    counts = (by_turbine["turbine"] != SHARED).groupby(by_turbine["scenario"]).sum()
    table.insert(0, "turbines", counts)
    zones = zoning.zones[zoning.zones["taken"]]
    table.insert(3, "uncovered_area_ha", zones.groupby("scenario")["uncovered_area_ha"].sum())
    all_pieces = zoning.pieces.table
    skipped = all_pieces[all_pieces["invalid"] & all_pieces["taken"]].groupby("scenario")
    table["skipped_stands"] = skipped["stand_key"].nunique().reindex(table.index, fill_value=0)
    table["skipped_area_ha"] = skipped["area_ha"].sum().reindex(table.index, fill_value=0.0)
    table = table.join(sums_by(rows, [], IMPACT_COLUMNS).set_index("scenario"))
    table["assumed_area_ha"] = (rows["area_ha"] * rows["assumed"]).groupby(rows["scenario"]).sum()
    table["deforested_area_ha"] = rows.groupby("scenario")["deforested_area_ha"].sum()
    return table.reset_index()


def with_offsets(summary: pd.DataFrame, offset: offsets.Assessed | None) -> pd.DataFrame:
    """The summary with each scenario's offsets, and the impact that is left after them."""
    sums = pd.DataFrame(0.0, summary["scenario"], list(offsets.TOTALS))
    if offset:
        sums.update(offset.rows.groupby("scenario")[list(sums)].sum())
    main, by_tier1, _ = sums.to_numpy().T
    return summary.assign(
        offset_t_co2e=main,
        residual_impact_t_co2e=summary["impact_t_co2e"] + main,
        residual_impact_tier1_t_co2e=summary["impact_tier1_t_co2e"] + by_tier1,
    )


def works(rows: pd.DataFrame, layouts: Mapping[str, Layout], job: DeforestationJob) -> pd.DataFrame:
    """The areas and totals of each kind and use, in the job's order, with what each drains."""
    columns = ["area_ha", "deforested_area_ha", "net_t_co2e", "impact_t_co2e", "organic_area_ha"]
    columns += ["replanted_area_ha", "forgone_sink_t_co2e", "impact_managed_t_co2e"]
    columns += ["net_tier1_t_co2e", "impact_tier1_t_co2e", "excavated_peat_t_co2e"]
    table = sums_by(rows, KIND_AND_USE, [*columns, *_drainage_columns(job)])
    listed = [(name, one.kind) for name in layouts for one in layouts[name].footprint.treatments]
    rank = {kind: number for number, kind in enumerate(dict.fromkeys(listed))}
    ranks = [rank[kind] for kind in zip(table["scenario"], table["kind"], strict=True)]
    table = table.take(np.argsort(ranks, kind="stable")).reset_index(drop=True)
    later_use, later_year = table.pop("later_use"), table.pop("later_year")
    return table.assign(
        later_use=later_use, later_year=later_year.replace(0, pd.NA).astype("Int64")
    )


def balance(rows: pd.DataFrame) -> pd.DataFrame:
    """The steps from the gross loss to the impact, t CO2e. A total sums all the steps above it."""
    sums = rows.groupby("scenario", sort=False).sum(numeric_only=True)
    items: dict[str, pd.Series] = {}
    for total, terms in ledger.balance_steps().items():
        items |= {term.name: sums[f"term:{term.name}"] for term in terms}
        items[total] = sums[f"{total}_t_co2e"]
    table = pd.DataFrame(items).rename_axis(columns="item").stack().reset_index(name="t_co2e")
    is_total = table["item"].isin(ledger.BALANCE_TOTALS)
    table.insert(2, "item_kind", np.where(is_total, "total", "step"))
    return table.assign(t_co2e=table["t_co2e"] + 0.0)  # which turns -0 into 0


def impact_by_soil(rows: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """The impact on each soil under each use, t CO2e. Temporary works are built while they last.

    Mineral soil is one class, as its water has no bearing.
    """
    is_peat = rows["soil"] == "organic"
    rows = rows.assign(
        water=rows["water"].where(is_peat, ""),
        nutrients=rows["nutrients"].where(is_peat, ""),
        use=rows["use"].replace(TEMPORARY, BUILT),
    )
    amounts = ["area_ha", "soil_before_t_co2e_yr", "soil_after_t_co2e_yr", "peat_in_place_t_co2e"]
    amounts += ["excavated_peat_t_co2e", "replanted_peat_t_co2e", "impact_t_co2e"]
    amounts += ["digging_floor_t_co2e", "forgone_soil_t_co2e", "later_peat_t_co2e"]
    table = sums_by(rows, ["soil", "water", "nutrients", "use"], [*amounts, *DRAINAGE])
    added = table["soil_after_t_co2e_yr"] - table["soil_before_t_co2e_yr"]
    table["emitting_years"] = table["peat_in_place_t_co2e"] / added.where(added.abs() > 1e-9)
    of_uses = {name: table.pop(name) for name in ("use", "later_peat_t_co2e")}
    return _with_impact_per_ha(table, job).assign(**of_uses)


def impact_by_cover(rows: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """The impact on each land use and species, with its replanting and forgone sink, t CO2e."""
    amounts = ["area_ha", "tree_carbon_t_c", "replanted_area_ha", "afforestation_t_co2e"]
    amounts += ["forgone_sink_t_co2e", "impact_t_co2e"]
    table = sums_by(rows, ["land_use", "species"], [*amounts, *DRAINAGE])
    replanted_ha = table["replanted_area_ha"].where(table["replanted_area_ha"] > 0)
    table["afforestation_t_co2e_ha"] = table["afforestation_t_co2e"] / replanted_ha
    table["forgone_sink_t_co2e_ha"] = table["forgone_sink_t_co2e"] / table["area_ha"]
    return _with_impact_per_ha(table, job)


def _with_impact_per_ha(table: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """The table with the impact per cleared hectare, of which drainage is no part."""
    drainage = {name: table.pop(name) for name in DRAINAGE}
    cleared_t_co2e = table["impact_t_co2e"] - drainage["drainage_t_co2e"]
    table["impact_t_co2e_ha"] = cleared_t_co2e / table["area_ha"].where(table["area_ha"] > 0)
    return table.assign(**drainage) if job.drainage_distance_m else table


def impact_by_year(assessed: Assessment) -> pd.DataFrame:
    """The net, the forgone sink and both impacts of each scenario in each year, t CO2e."""
    totals = ("net", "forgone_sink", "impact", "impact_managed")
    years = pd.DataFrame({"year": assessed.annual.years})
    return assessed.annual.keys.merge(years, how="cross").assign(
        **{f"{name}_t_co2e": assessed.yearly(name).ravel() + 0.0 for name in totals},
        cumulative_impact_t_co2e=assessed.yearly("impact").cumsum(axis=1).ravel(),
    )


def stands(rows: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """Every stand that a layout clears or drains, with the classes of its largest piece."""
    keys = ["scenario", "stand_key"]
    by_stand = rows.groupby(keys, sort=False)
    largest = (rows["area_ha"] + rows["drained_area_ha"]).groupby(by_stand.ngroup()).idxmax()
    table = rows.loc[largest].set_index(keys)
    has_trees = table["species"] != ""
    described = table[["stand_id", "land_use", "species", "site_type", "soil", "water"]].assign(
        age_years=table["age"].where(has_trees).astype("Int64"),
        site_index=pieces.named(table, "site_index").where(has_trees, ""),
        under_turbines=_turbines_by_stand(rows, by_stand.ngroup().to_numpy()),
    )
    amounts = ["area_ha", "organic_area_ha", "volume_m3", "tree_carbon_t_c"]
    amounts += [*_drainage_columns(job), "net_t_co2e", "forgone_sink_t_co2e", "impact_t_co2e"]
    table = described.join(by_stand[amounts].sum()).join(table["stand_file"])
    table = table.join(by_stand["deforested_area_ha"].sum()).reset_index()
    scenario = pd.factorize(table["scenario"])[0]
    return table.take(np.lexsort((table.pop("stand_key"), scenario))).reset_index(drop=True)


def _turbines_by_stand(rows: pd.DataFrame, stand: Ints) -> list[str]:
    turbines: list[set[str]] = [set() for _ in range(stand.max() + 1)]
    for number, turbine in zip(stand, rows["turbine"].tolist(), strict=True):
        turbines[number].add(turbine)
    return [", ".join(sorted(ids - {SHARED}, key=natural_order)) for ids in turbines]


def sums_by(rows: pd.DataFrame, by: list[str], columns: list[str]) -> pd.DataFrame:
    """The columns' sums by scenario and `by`. In a scenario, the first column's largest leads."""
    sums = rows.groupby(["scenario", *by], sort=False, as_index=False)[columns].sum()
    rank = pd.factorize(sums["scenario"])[0]
    return sums.take(np.lexsort((-sums[columns[0]], rank))).reset_index(drop=True)


def print_headlines(tables: Tables) -> None:
    summary, has_forest = tables["summary"], not tables["forest"].empty
    columns = _headline_columns(summary, has_forest)
    for first in range(0, len(summary), MAX_SIDE_BY_SIDE):
        side_by_side = summary[first : first + MAX_SIDE_BY_SIDE]
        terminal.frame(side_by_side, ["scenario"], columns, across=True)
    say(tr(MEANING if has_forest else MEANING_WITHOUT_FOREST))
    if len(tables["works"]) > len(summary):
        keys = ["scenario", "kind", "use"] if len(summary) > 1 else ["kind", "use"]
        columns = ["area_ha", "deforested_area_ha", "net_t_co2e", "impact_t_co2e"]
        terminal.titled(tr("By kind of works:"), tables["works"], keys, columns)
    if "offsets" in tables:
        title = tr("Offsets, which are no part of the impact:")
        columns = ["impact_t_co2e", "offset_t_co2e", "residual_impact_t_co2e"]
        terminal.titled(title, summary, ["scenario"], columns)
    if len(summary) > 1:
        say(tr("The areas of assumptions are those of all scenarios, added up."))
    if summary["skipped_stands"].any():
        for name, rows in summary.groupby("scenario", sort=False):
            terminal.left_out(rows, tr(" in {name}", name=name))
    terminal.intervals(tables, "impact_t_co2e")
    if has_forest:
        terminal.intervals(tables, "impact_managed_t_co2e")
    if "offsets" in tables:
        terminal.intervals(tables, "residual_impact_t_co2e")
    if "siting_totals" in tables:
        title = tr("Siting. It knows nothing of wind yield, slopes, land rights or nature values.")
        columns = ["sited_impact_t_co2e", "impact_saving_t_co2e", "impact_tier1_saving_t_co2e"]
        terminal.titled(title, tables["siting_totals"], ["scenario"], columns)
        terminal.say(tr("The layout is in proposal/, and the single changes in options.csv."))
    if "payback" in tables:
        title = tr("Payback, apart from the land totals:")
        columns = ["impact_total_g_co2e_kwh", "impact_payback_year", "payback_year"]
        terminal.titled(title, tables["payback"], ["scenario"], columns)
    if "compensation" in tables:
        title = tr("Compensating afforestation:")
        columns = ["impact_compensation_area_ha", "compensation_area_ha"]
        terminal.titled(title, tables["compensation"], ["scenario", "species"], columns)
    if "groups" in tables:
        groups = tables["groups"].dropna(axis="columns", how="all")
        keys = list(groups.select_dtypes(exclude="number"))
        columns = list(groups.filter(["area_ha", "deforested_area_ha", "impact_t_co2e", "fee_eur"]))
        terminal.titled(tr("By group:"), groups, keys, columns)
    if "fee" in tables:
        _print_fee(summary, tables["fee"])
    if "deforested_stands" in tables:
        say(tr("\nThe areas by cadastral unit are in properties.csv, and a shapefile in request/."))


def _print_fee(summary: pd.DataFrame, fee: pd.DataFrame) -> None:
    columns = ["deforested_area_ha", "fee_eur"]
    if fee["to_afforest_ha"].notna().any():
        summary = summary.assign(to_afforest_ha=summary["deforested_area_ha"])
        columns.append("to_afforest_ha")
    title = " ".join([tr("The state's fee for deforestation."), *map(tr, fee["note"].unique())])
    terminal.titled(title, summary, ["scenario"], columns)


def _headline_columns(summary: pd.DataFrame, has_forest: bool) -> list[str]:
    """The impact first, and then what it is made of. Columns that say nothing are left out."""
    columns = ["impact_t_co2e", "impact_tier1_t_co2e"]
    if has_forest:  # without it, the others are zero or repeat the impact
        columns.insert(1, "impact_managed_t_co2e")
        columns += ["net_t_co2e", "net_with_substitution_t_co2e", "net_tier1_t_co2e"]
        columns += ["clearing_t_co2e", "afforestation_t_co2e", "forgone_sink_t_co2e"]
    if not summary["organic_area_ha"].any() and "drained_area_ha" not in summary:
        columns = [name for name in columns if "tier1" not in name]
    columns += ["turbines", "area_ha"] if summary["turbines"].any() else ["area_ha"]
    if summary["assumed_area_ha"].any():
        columns.append("assumed_area_ha")
    if has_forest:
        columns.append("deforested_area_ha")
    return [*columns, "organic_area_ha", "uncovered_area_ha", "tree_carbon_t_c", "carbon_loss_t_c"]
