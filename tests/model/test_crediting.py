"""Stands on bare land, by hand."""

import numpy as np

from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import MixPart, Yield
from tests.support import near


def table(above_t_ha):
    return Yield("table", "pine", np.array(above_t_ha), None, dead_wood_years=np.array(40.0))


def test_a_yield_table_starts_from_bare_land():
    volume = crediting.at_ages(np.array([0, 5, 15]), np.array([10, 20]), np.array([30, 90]))
    assert list(volume.round(6)) == [0, 15, 60]


def test_a_row_for_age_zero_keeps_its_value():
    volume = crediting.at_ages(np.array([0, 5]), np.array([0, 10]), np.array([4, 24]))
    assert list(volume) == near([4, 14])


def test_species_add_up_by_share_and_stocking():
    mix = [MixPart(table([0, 4, 8]), share=0.75), MixPart(table([0, 8, 24]), share=0.25)]
    above_t_ha = crediting.above_ground_t_ha(mix, stocking=0.5, age=np.array([0, 0, 1, 2]))
    assert list(above_t_ha) == near([0, 0, 2.5, 6])
