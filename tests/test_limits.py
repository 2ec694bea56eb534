"""Input beyond a limit is refused."""

import orgbalt_geo
from orgbalt_geo.common import limits
from tests.support import (
    DRY,
    PINE,
    ROOT,
    project,
    refusal,
)


def test_the_limit_on_raster_size(monkeypatch):
    monkeypatch.setattr(limits, "RASTER_CELLS", 100)
    assert "cells lie under" in refusal(orgbalt_geo.run, ROOT / "configs/wind_farm.yaml")


def test_the_limit_on_vertices(monkeypatch):
    monkeypatch.setattr(limits, "VERTICES", 4)
    assert "5 vertices" in refusal(project, [PINE | DRY])
