"""Project pieces of land, keeping totals only, so that memory does not grow with the years."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import CLEARCUT, UNKNOWN
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, SUBSTITUTION, Accounting, ForestYear
from orgbalt_geo.model.land import (
    Land,
    UserCurves,
    built_in_series,
    open_land_t_co2e_ha,
    standing_years,
    user_curve_index,
    user_table_series,
)
from orgbalt_geo.model.series import TreeYear

BLOCK_PIECES = 5000  # the arrays of a block stay in the processor's cache
VOLUMES = (
    "start_volume_m3_ha",
    "end_volume_m3_ha",
    "increment_m3_ha",
    "mortality_m3_ha",
    "harvest_m3_ha",
)
FOREST_BY_YEAR = ("stock_m3", "increment_m3", "mortality_m3", "harvest_m3")
YEARLY = ("volume_m3_ha", "harvest_m3_ha", "net_t_co2e_ha", "substitution_t_co2e_ha")


class Projection(NamedTuple):
    t_co2e_ha: Array  # COMPONENTS x piece, summed over the years
    volumes: Array  # VOLUMES x piece
    annual_t_co2e: Array  # group x year x COMPONENTS
    yearly: Array  # YEARLY x year x piece; has no years unless asked for
    forest_m3: Array  # group x year x FOREST_BY_YEAR


def blocks(
    land: Land, group: Ints, factors: Factors, years: int, user_curves: UserCurves
) -> Iterator[tuple[Ints, Iterator[TreeYear]]]:
    """The wooded pieces in blocks sorted by group, each with its growth series."""
    on_table = user_curve_index(land, user_curves) != UNKNOWN
    for follows_user_table in (False, True):
        chosen = np.flatnonzero(land.wooded & (on_table == follows_user_table))
        if not len(chosen):
            continue
        chosen = chosen[np.argsort(group[chosen], kind="stable")]
        for where in np.array_split(chosen, math.ceil(len(chosen) / BLOCK_PIECES)):
            if follows_user_table:
                yield where, user_table_series(land.take(where), factors, years, user_curves)
            else:
                yield where, built_in_series(land.take(where), factors, years)


def project(
    land: Land,
    area_ha: Array,
    group: Ints,
    factors: Factors,
    accounting: Accounting,
    years: int,
    user_curves: UserCurves,
    keep_years: bool = False,
) -> Projection:
    """The balance of every piece, t CO2e/ha, and of each group (0, 1, ...) by year, t CO2e."""
    group_count = int(group.max(initial=-1)) + 1
    kept_years = years if keep_years else 0

    # Open land emits the same in every year. Forest is zero here, and is added below.
    open_t_co2e_ha = open_land_t_co2e_ha(land, factors, accounting.organic_soil)
    open_t_co2e = np.array(
        [np.bincount(group, component * area_ha, group_count) for component in open_t_co2e_ha],
        float,
    ).T  # group x COMPONENTS
    result = Projection(
        t_co2e_ha=open_t_co2e_ha * years,
        volumes=np.zeros((len(VOLUMES), len(area_ha))),
        annual_t_co2e=np.repeat(open_t_co2e[:, None], years, axis=1),
        yearly=np.zeros((len(YEARLY), kept_years, len(area_ha))),
        forest_m3=np.zeros((group_count, years, len(FOREST_BY_YEAR))),
    )
    result.yearly[YEARLY.index("net_t_co2e_ha")] = open_t_co2e_ha.sum(axis=0)

    for where, series in blocks(land, group, factors, years, user_curves):
        start = next(series)
        groups, group_starts = np.unique(group[where], return_index=True)
        block_ha = area_ha[where]
        totals = np.zeros((len(COMPONENTS), len(where)))
        increment, mortality, harvest = np.zeros((3, len(where)))
        forest_years = standing_years(land.take(where), chain([start], series), factors, accounting)
        for year, forest_year in enumerate(forest_years):
            trees = forest_year.trees
            totals += forest_year.t_co2e
            increment += trees.increment_m3_ha
            mortality += trees.mortality_m3_ha
            harvest[trees.felling.where] += trees.felling.volume_m3_ha
            result.annual_t_co2e[groups, year] += _by_group(
                forest_year.t_co2e, block_ha, group_starts
            )
            result.forest_m3[groups, year] += _by_group(_volumes(trees), block_ha, group_starts)
            if keep_years:
                result.yearly[:, year, where] = _yearly_values(forest_year)
        result.t_co2e_ha[:, where] = totals
        volumes = [start.volume_m3_ha, trees.volume_m3_ha, increment, mortality, harvest]
        result.volumes[:, where] = volumes
    return result


def _by_group(per_ha: Array, area_ha: Array, group_starts: Ints) -> Array:
    """group x quantity, from quantity x piece with the pieces sorted by group."""
    if len(group_starts) == 1:  # the usual case, and much the quicker
        return (per_ha @ area_ha)[None]
    return np.add.reduceat(per_ha * area_ha, group_starts, axis=1).T


def _volumes(trees: TreeYear) -> Array:
    """FOREST_BY_YEAR x piece, per hectare."""
    harvest = np.zeros(len(trees.age))
    harvest[trees.felling.where] = trees.felling.volume_m3_ha
    return np.array([trees.volume_m3_ha, trees.increment_m3_ha, trees.mortality_m3_ha, harvest])


def _yearly_values(forest_year: ForestYear) -> list[Array]:
    """YEARLY x piece."""
    volume_m3_ha, _, _, harvest_m3_ha = _volumes(forest_year.trees)
    net_t_co2e_ha = forest_year.t_co2e[:SUBSTITUTION].sum(axis=0)
    return [volume_m3_ha, harvest_m3_ha, net_t_co2e_ha, forest_year.t_co2e[SUBSTITUTION]]


def years_to_felling(land: Land, factors: Factors, years: int, user_curves: UserCurves) -> Ints:
    """The years until final felling: 0 for a clear-cut, and `years` if it outlasts the period."""
    wait = np.where((land.land_use == CLEARCUT) & (land.volume_m3_ha == 0), 0, years)
    for where, series in blocks(land, np.zeros(len(wait), int), factors, years, user_curves):
        for year, trees in enumerate(series):
            felled = where[trees.felling.where[trees.felling.final]]
            wait[felled] = np.minimum(wait[felled], year)
    return wait
