"""The yearly growth series that drives the forest model, whatever its origin."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints


class Felling(NamedTuple):
    """One year's fellings. Few stands are felled at once, so the arrays cover only `where`."""

    where: Ints
    final: Flags  # or else a thinning
    volume_m3_ha: Array
    mean_stem_m3: Array
    carbon_t_c: Array  # (above, stem, below) x felled stand


class TreeYear(NamedTuple):
    """The trees on a hectare at the end of a year, and what happened to them during it.

    A series starts with year 0, in which nothing happens.
    """

    age: Ints
    basal_area_m2_ha: Array
    volume_m3_ha: Array
    stem_t_c: Array
    living_t_c: Array  # above and below ground
    increment_m3_ha: Array
    mortality_m3_ha: Array
    gain_t_c: Array  # in the increment
    dead_t_c: Array  # in the mortality
    felling: Felling
    ripe_year: Ints | None = None  # since when each stand has waited; tables let none wait


def year_zero(
    age: Ints, *, basal_area_m2_ha: Array, volume_m3_ha: Array, stem_t_c: Array, living_t_c: Array
) -> TreeYear:
    """The first entry of a series: the standing trees, with no growth and no felling."""
    zero = np.zeros(len(age))
    no_felling = Felling(
        where=np.zeros(0, np.intp),
        final=np.zeros(0, bool),
        volume_m3_ha=np.zeros(0),
        mean_stem_m3=np.zeros(0),
        carbon_t_c=np.zeros((3, 0)),
    )
    return TreeYear(
        age=age,
        basal_area_m2_ha=basal_area_m2_ha,
        volume_m3_ha=volume_m3_ha,
        stem_t_c=stem_t_c,
        living_t_c=living_t_c,
        increment_m3_ha=zero,
        mortality_m3_ha=zero,
        gain_t_c=zero,
        dead_t_c=zero,
        felling=no_felling,
    )
