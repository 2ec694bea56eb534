"""The result tables of a projection, by group, and the totals that a run prints."""

import numpy as np
import pandas as pd

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.jobs.projection.stands import NETS, TIER1, Projected, nets
from orgbalt_geo.landscape import groups, uncertainty
from orgbalt_geo.landscape.uncertainty import Ranges, Total
from orgbalt_geo.landscape.whole_area import WholeArea
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.model.projection import FOREST_BY_YEAR, VOLUMES
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables

SERIES = [("substitution" if name == "substitution" else "land", name) for name in COMPONENTS]

HEADLINES = ("area_ha", "organic_area_ha", "net_t_co2e", "net_with_substitution_t_co2e")


def summary(area: WholeArea[Projected], annual_t_co2e: Array) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The groups' keys, and the table with a row for each."""
    volumes = area.total(lambda result: result.volumes_m3).T
    columns = {
        "area_ha": area.areas.area_ha,
        "organic_area_ha": area.areas.organic_area_ha,
        **nets(annual_t_co2e.sum(axis=1).T),
        **{name.removesuffix("_ha"): m3 for name, m3 in zip(VOLUMES, volumes, strict=True)},
        "skipped_stands": area.areas.skipped_stands.astype(int),
        "skipped_area_ha": area.areas.skipped_area_ha,
        TIER1: area.total(lambda result: result.tier1_t_co2e),
    }
    keys = groups.without_name_clashes(area.keys, list(columns))
    return keys, keys.assign(**columns)


def forest_by_year(keys: pd.DataFrame, period: range, forest_m3: Array) -> pd.DataFrame:
    """Stock, increment, mortality and harvest, m3, from group x year x FOREST_BY_YEAR."""
    rows = groups.without_name_clashes(keys, FOREST_BY_YEAR).take(
        np.arange(len(keys)).repeat(len(period))
    )
    volumes = dict(zip(FOREST_BY_YEAR, np.concatenate(forest_m3).T, strict=True))
    return rows.reset_index(drop=True).assign(year=np.tile(period, len(keys)), **volumes)


def intervals(
    ranges: Ranges, area: WholeArea[Projected], keys: pd.DataFrame, summary: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """The intervals of the NETS, t CO2e, for the total and for each group."""
    plain, fuel = area.total(lambda result: result.changes).swapaxes(0, 1)
    totals = {
        name: Total(uncertainty.totalled(summary[name].to_numpy()), uncertainty.totalled(changes))
        for name, changes in zip(NETS, (plain, fuel, plain + fuel), strict=True)
    }
    return ranges.tables(uncertainty.with_total(groups.labels(keys)), totals)


def print_headlines(tables: Tables) -> None:
    summary = tables["summary"]
    keys = list(summary.columns[: summary.columns.get_loc("area_ha")])
    tier1 = [TIER1] if summary["organic_area_ha"].any() else []
    terminal.frame(summary, keys, [*HEADLINES, *tier1])
    if summary["skipped_stands"].any():
        terminal.left_out(summary)
    terminal.intervals(tables, "net_t_co2e")
