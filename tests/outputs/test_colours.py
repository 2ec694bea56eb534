"""The classes of a map."""

import numpy as np
import pytest

from orgbalt_geo.outputs.colours import map_classes


@pytest.mark.parametrize("sign", [1, -1])
def test_a_rare_emission_among_removals_keeps_its_colour(sign):
    values = sign * np.append(np.linspace(-500, -100, 200), 900)
    colours = map_classes(values).of(values)
    is_orange = [int(colour[1:3], 16) > int(colour[5:], 16) for colour in colours]
    assert is_orange == list(values > 0)
