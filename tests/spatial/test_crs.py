"""Missing and wrong coordinate systems."""

import pytest

from tests.support import (
    DRY,
    PINE,
    clear,
    layer,
    near,
    pad,
    project,
    refusal,
    total,
)


def test_a_missing_or_wrong_crs_is_named(tmp_path):
    stands = layer([PINE | DRY])
    bare = stands.set_crs(None, allow_override=True)
    assert "has no CRS" in refusal(project, bare)
    assert total(project({"path": bare, "crs": "EPSG:3059"}), "area_ha") == near(1)
    wrong = refusal(project, stands.set_crs(4326, allow_override=True))
    assert "CRS is wrong or missing" in wrong
    assert "EPSG:3059 (LKS-92) or EPSG:10306 (LKS-2020)" in wrong
    degrees = stands.to_crs(4326).set_crs(3059, allow_override=True)
    assert "CRS is wrong or missing" in refusal(project, degrees)
    assert "not a known CRS" in refusal(project, {"path": stands, "crs": "LKS"})


@pytest.mark.parametrize("crs", [4326, 3059, 3301])
def test_swapped_axes_are_named(crs):
    def swapped(frame):
        frame = frame.to_crs(crs)
        return frame.set_geometry(frame.transform(lambda xy: xy[:, ::-1]))

    assert "swapped" in refusal(clear, [PINE | DRY], swapped(pad(0, 0, 100, 100)))
    assert "swapped" in refusal(clear, swapped(layer([PINE | DRY])))
