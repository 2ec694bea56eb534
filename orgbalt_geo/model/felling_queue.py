"""How far along the queue of ripe stands to fell in each year, to get a wanted volume.

Until its first final felling a stand grows the same whatever is felled elsewhere, and after it
like any new stand of its kind. So one pass over the stands, added up by place in the queue, tells
what every schedule would yield.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import SITE_INDICES, SPECIES, UNKNOWN
from orgbalt_geo.model import cohort, felling_pace, projection, stand_growth
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.felling_pace import (
    FIRST_YEAR_PLACES,
    NOT_RIPE,
    PLACES_PER_YEAR,
    Queue,
    first_place,
)
from orgbalt_geo.model.land import Land, UserCurves, user_curve_index
from orgbalt_geo.model.series import TreeYear

RECORD_EVERY_YEARS = 5  # a waiting stand is recorded this often, and interpolated in between
NEAR_SHARE = 0.02  # a harvest this near to the wanted one meets it
STAND_KINDS = (len(SPECIES), len(SITE_INDICES), 2)  # species, site index, thinned
VOLUME, INCREMENT = range(2)


class Supply(NamedTuple):
    """Some pieces, if none of those that queue were ever felled."""

    increment_m3: Array  # by year, of the pieces that don't yet wait
    thinning_m3: Array  # by year
    by_table_m3: Array  # by year: what the user's growth tables fell
    place: Ints  # by piece that ripens, as are the rest
    kind: Ints
    area_ha: Array
    waiting_m3: Array  # piece x record since ripening x (volume, increment)


class Wanted(NamedTuple):
    """A year's harvest is the sum of both."""

    m3: Array  # by year
    share_of_increment: float


class Schedule(NamedTuple):
    """Arrays are by year."""

    queue: Queue
    wanted_m3: Array
    harvest_m3: Array
    thinning_m3: Array
    increment_m3: Array
    ran_out: Flags  # nothing ripe was left


class _Unfelled(NamedTuple):
    """Stands that wait for ever, per hectare."""

    ripe_year: Ints
    increment_m3_ha: Array  # year x stand, up to and with the year of ripening
    cut_m3_ha: Array  # year x stand
    waiting_m3_ha: Array  # stand x record since ripening x (volume, increment)


def _record_count(years: int) -> int:
    return years // RECORD_EVERY_YEARS + 2


def _no_felling(factors: Factors, years: int, thinned_share: float) -> Factors:
    return replace(
        factors, pace=Queue(np.zeros(years + RECORD_EVERY_YEARS, np.intp), thinned_share)
    )


def _follow(series: Iterable[TreeYear], count: int, years: int) -> _Unfelled:
    """The series goes one record past the period, so that its last years can be interpolated."""
    ripe_year = np.full(count, NOT_RIPE)
    increment, cut = np.zeros((2, years + RECORD_EVERY_YEARS, count))
    waiting = np.zeros((count, _record_count(years), 2))
    for year, trees in enumerate(series, start=-1):
        if year < 0:
            continue
        increment[year] = trees.increment_m3_ha * (ripe_year == NOT_RIPE)
        cut[year, trees.felling.where] = trees.felling.volume_m3_ha
        if trees.ripe_year is not None:
            ripe_year = trees.ripe_year.copy()
        ripe = np.flatnonzero(ripe_year != NOT_RIPE)
        due = ripe[(year - ripe_year[ripe]) % RECORD_EVERY_YEARS == 0]
        record = (year - ripe_year[due]) // RECORD_EVERY_YEARS
        waiting[due, record, VOLUME] = trees.volume_m3_ha[due]
        waiting[due, record, INCREMENT] = trees.increment_m3_ha[due]
    ripe_year[ripe_year >= years] = NOT_RIPE
    return _Unfelled(ripe_year, increment[:years], cut[:years], waiting)


def wood_supply(
    land: Land,
    area_ha: Array,
    factors: Factors,
    years: int,
    user_curves: UserCurves,
    thinned_share: float,
) -> Supply:
    """What these pieces would grow and could supply if no ripe stand were felled, m3."""
    count = len(area_ha)
    increment, thinning, by_table = np.zeros((3, years))
    ripe_year, waiting = np.full(count, NOT_RIPE), np.zeros((count, _record_count(years), 2))
    on_table = user_curve_index(land, user_curves) != UNKNOWN
    factors = _no_felling(factors, years, thinned_share)
    one_group = np.zeros(count, np.intp)
    for where, series in projection.blocks(
        land, one_group, factors, years + RECORD_EVERY_YEARS, user_curves
    ):
        block = _follow(series, len(where), years)
        increment += block.increment_m3_ha @ area_ha[where]
        cut = by_table if on_table[where[0]] else thinning
        cut += block.cut_m3_ha @ area_ha[where]
        ripe_year[where], waiting[where] = block.ripe_year, block.waiting_m3_ha

    ripens = ripe_year != NOT_RIPE
    ripe = land.take(ripens)
    thinned = felling_pace.thinning_lot(ripe.felling_lot) < thinned_share
    return Supply(
        increment_m3=increment,
        thinning_m3=thinning,
        by_table_m3=by_table,
        place=felling_pace.place_in_queue(ripe_year[ripens], ripe.felling_lot),
        kind=np.ravel_multi_index((ripe.growing_species, ripe.site_index, thinned), STAND_KINDS),
        area_ha=area_ha[ripens],
        waiting_m3=waiting[ripens] * area_ha[ripens, None, None],
    )


def _new_stands(factors: Factors, years: int) -> _Unfelled:
    """One of each of STAND_KINDS, from the year after a final felling."""
    species, site_index, thinned = np.indices(STAND_KINDS).reshape(len(STAND_KINDS), -1)
    bare = cohort.bare(species, site_index)
    lot = np.where(thinned, 0, 0.5)  # whose thinning lots are 0 and 0.5
    series = stand_growth.grow(
        bare, _no_felling(factors, years, 0.25), years + RECORD_EVERY_YEARS, lot
    )
    return _follow(series, len(species), years)


class _Forest:
    """All the stands of a job, by their place in the queue."""

    def __init__(self, supplies: Iterable[Supply], factors: Factors, years: int) -> None:
        self.years = years
        self.new = _new_stands(factors, years)
        places = np.arange(int(first_place(years)))
        later = places - FIRST_YEAR_PLACES
        self.ripe_year = np.maximum(later // PLACES_PER_YEAR + 1, 0)
        self.area_ha = np.zeros((len(places), len(self.new.ripe_year)))  # place x kind
        self.waiting_m3 = np.zeros((len(places), _record_count(years), 2))
        self.increment_m3, self.thinning_m3, self.by_table_m3 = np.zeros((3, years))
        for one in supplies:
            self.increment_m3 += one.increment_m3
            self.thinning_m3 += one.thinning_m3
            self.by_table_m3 += one.by_table_m3
            np.add.at(self.area_ha, (one.place, one.kind), one.area_ha)
            np.add.at(self.waiting_m3, one.place, one.waiting_m3)

    def waiting(self, places: Ints, year: int, quantity: int) -> Array:
        record, years_past = np.divmod(year - self.ripe_year[places], RECORD_EVERY_YEARS)
        before, after = (self.waiting_m3[places, at, quantity] for at in (record, record + 1))
        between: Array = before + (after - before) * years_past / RECORD_EVERY_YEARS
        return between

    def fell(self, places: Ints, year: int) -> None:
        """New stands follow, which grow, are thinned, and join the queue again."""
        by_kind_ha, left = self.area_ha[places].sum(axis=0), self.years - year - 1
        self.increment_m3[year + 1 :] += self.new.increment_m3_ha[:left] @ by_kind_ha
        self.thinning_m3[year + 1 :] += self.new.cut_m3_ha[:left] @ by_kind_ha

        ripens = (self.new.ripe_year != NOT_RIPE) & (self.new.ripe_year < left)
        row, kind = np.nonzero(self.area_ha[places] * ripens)
        area_ha = self.area_ha[places[row], kind]
        again = first_place(year + 1 + self.new.ripe_year[kind]) + places[row] % PLACES_PER_YEAR
        np.add.at(self.area_ha, (again, kind), area_ha)
        np.add.at(self.waiting_m3, again, self.new.waiting_m3_ha[kind] * area_ha[:, None, None])


def schedule_fellings(
    supplies: Iterable[Supply], wanted: Wanted, factors: Factors, thinned_share: float
) -> Schedule:
    """How far to fell along the queue in each year, and the harvest that this gives, m3.

    Final felling makes up what thinning leaves of each year's volume. Stands are felled whole, so a
    year may miss its volume, and then the next makes up for it, unless nothing ripe was left.
    """
    years = len(wanted.m3)
    forest = _Forest(supplies, factors, years)
    places_felled, ran_out = np.zeros(years, np.intp), np.zeros(years, bool)
    wanted_m3, harvest_m3, increment_m3 = np.zeros((3, years))
    head, owed_m3 = 0, 0.0
    for year in range(years):
        ripe = np.arange(head, int(first_place(year + 1)))
        ripe_before = ripe[forest.ripe_year[ripe] < year]
        increment_m3[year] = forest.increment_m3[year]
        increment_m3[year] += forest.waiting(ripe_before, year, INCREMENT).sum()
        wanted_m3[year] = wanted.m3[year] + wanted.share_of_increment * increment_m3[year]

        fixed_m3 = forest.thinning_m3[year] + forest.by_table_m3[year]
        final_m3 = wanted_m3[year] + owed_m3 - fixed_m3
        ripe_m3 = forest.waiting(ripe, year, VOLUME)
        count = int(np.searchsorted(ripe_m3.cumsum() - ripe_m3 / 2, final_m3))
        forest.fell(ripe[:count], year)
        head += count

        places_felled[year] = head
        harvest_m3[year] = fixed_m3 + ripe_m3[:count].sum()
        ran_out[year] = final_m3 > ripe_m3.sum()
        owed_m3 = final_m3 - ripe_m3[:count].sum()
        if ran_out[year] or abs(owed_m3) <= NEAR_SHARE * wanted_m3[year]:
            owed_m3 = 0.0
    queue = Queue(places_felled, thinned_share)
    return Schedule(queue, wanted_m3, harvest_m3, forest.thinning_m3, increment_m3, ran_out)
