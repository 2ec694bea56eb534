"""The classes of a map."""

import numpy as np
import pytest

from orgbalt_geo.common.i18n import use_language
from orgbalt_geo.outputs.colours import MapClasses, map_classes


@pytest.mark.parametrize("sign", [1, -1])
def test_a_rare_emission_among_removals_keeps_its_colour(sign):
    values = sign * np.append(np.linspace(-500, -100, 200), 900)
    colours = map_classes(values).of(values)
    is_orange = [int(colour[1:3], 16) > int(colour[5:], 16) for colour in colours]
    assert is_orange == list(values > 0)


@pytest.mark.parametrize("scale", [1, -1, 0.01, 13, -1000])
@pytest.mark.parametrize("pair", [(77, 80), (79, 81), (99, 101), (50, 50)])
def test_values_that_differ_little_look_alike(pair, scale):
    values = scale * np.repeat(pair, 50).astype(float)
    classes = map_classes(values)
    first, last = np.searchsorted(classes.limits, [values.min(), values.max()])
    assert last - first <= 1 and 0 < first <= last < len(classes.limits)
    assert len(classes.colours) >= 6
    assert (np.sign(classes.limits) == np.sign(scale)).all()


def test_the_limits_are_round_and_a_tenth_of_the_values_apart_or_more():
    assert map_classes(np.array([77.0, 80.0])).limits == [50, 60, 70, 80, 90, 100]
    assert map_classes(np.linspace(100, 1250, 100)).limits == [200, 400, 600, 800, 1000, 1200]


def test_a_latvian_legend_has_no_comma_that_could_be_a_decimal_one():
    classes = MapClasses([-2.5, 1500], ["#000000"] * 3)
    assert classes.labels()[1] == "−2.5 … 1,500"
    with use_language("lv"):
        assert classes.labels()[1] == "−2,5 … 1\xa0500"
