"""The unit of a layer of peat depths."""

import pytest

from tests.support import PEAT, PINE, clear, layer, near, refusal, total


def on_peat(depths):
    return clear([PINE | PEAT], peat={"depth": layer([depths])})


def test_the_heading_gives_the_unit():
    assert total(on_peat({"Depth (CM)": 12})) == near(total(on_peat({"depth_m": 0.12})))


@pytest.mark.parametrize("heading", ["depth_dm", "Dziļums, mm"])
def test_another_unit_is_not_taken_for_metres(heading):
    assert f'the heading "{heading}"' in refusal(on_peat, {heading: 12})
