"""Which of the ripe stands are felled in a year.

Each stand has a lot, a number from 0 to 1 that stands in for all that decides when its owner
fells. With the lot and the job's pace a stand can be projected alone, in any task.
"""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array, Ints

NOT_RIPE = -1
PLACES_PER_YEAR = 512
FIRST_YEAR_PLACES = 16 * PLACES_PER_YEAR  # many years' harvest may be ripe at the start


class WhenRipe(NamedTuple):
    """Every stand is felled as soon as the rules allow."""


class ShareOfRipe(NamedTuple):
    """The same share of the ripe area is felled in every year."""

    yearly_share: float


class Queue(NamedTuple):
    """Ripe stands queue by the year in which they ripened, and then by lot."""

    places_felled: Ints  # by year: how far along the queue the felling has come
    thinned_share: float  # of the stands; the others are never thinned


Pace = WhenRipe | ShareOfRipe | Queue
WHEN_RIPE = WhenRipe()


def years_of_waiting(lot: Array, yearly_share: float) -> Array:
    """The years from ripening to felling, so that `yearly_share` of those waiting go each year."""
    years: Array = np.floor(np.log1p(-lot) / np.log(1 - yearly_share + TINY))
    return years


def first_place(ripe_year: Ints | int) -> Ints:
    """The first place of those that ripen in this year, counted from 0."""
    later = FIRST_YEAR_PLACES + (np.asarray(ripe_year) - 1) * PLACES_PER_YEAR
    return np.where(ripe_year == 0, 0, later)


def place_in_queue(ripe_year: Ints, lot: Array) -> Ints:
    """Each stand's place in the queue, by the year in which it ripened and by its lot.

    Later years take the remainder, so that stands felled together spread over all places.
    """
    rank = (lot * FIRST_YEAR_PLACES).astype(np.intp)
    return first_place(ripe_year) + np.where(ripe_year == 0, rank, rank % PLACES_PER_YEAR)


def thinning_lot(lot: Array) -> Array:
    """A second lot, from the first's later digits, so that thinning is unrelated to felling."""
    return lot * 1009 % 1
