"""What makes a large job fast changes no total."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import orgbalt_geo
from benchmarks import country
from benchmarks.run import land_job
from orgbalt_geo.model import projection
from orgbalt_geo.spatial import overlaps, overlay
from tests.support import ROOT, write_job

UNTUNED = Path(__file__).parent / "untuned"
REGIONS = {"path": "regions.gpkg", "column": "region"}


def assert_same(found, expected):
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-9, atol=1e-6)


def use_plain_geos(monkeypatch):
    """Every pair of neighbours is tested, and every common area comes from its shape."""

    def overlapping(shapes, first, second):
        return shapely.relate_pattern(shapes[first], shapes[second], "2********")

    def common_area(shapes, others, own, other):
        return shapely.area(shapely.intersection(shapes[own], others[other]))

    monkeypatch.setattr(overlaps, "_overlapping", overlapping)
    monkeypatch.setattr(overlay, "common_area", common_area)


def test_irregular_stands_keep_the_totals_of_plain_geos():
    """A correction of the model changes these too. Then save them again, with `use_plain_geos`."""
    expected = pd.read_csv(UNTUNED / "summary.csv")
    assert_same(orgbalt_geo.run(UNTUNED / "job.yaml").summary[list(expected)], expected)


@pytest.mark.parametrize("write", [country.write, country.write_irregular])
def test_a_country_has_the_totals_of_plain_geos_in_one_part(write, tmp_path, monkeypatch):
    monkeypatch.setattr(country, "ONE_IN", 40)
    write(tmp_path, 900)
    job = land_job("projection", years=20, group_by=REGIONS)
    monkeypatch.setattr(projection, "BLOCK_PIECES", 100)
    tuned = orgbalt_geo.run(write_job(tmp_path, **job, partition_size=200))

    monkeypatch.undo()
    use_plain_geos(monkeypatch)
    plain = orgbalt_geo.run(write_job(tmp_path, **job))
    for name in ("summary", "annual", "forest_by_year"):
        assert_same(tuned.tables[name], plain.tables[name])

    # The ground counts once. The map's lengths are within 0.04% of true, and its areas 0.08%.
    ground_ha = shapely.union_all(gpd.read_file(tmp_path / "stands.gpkg").geometry).area / 10_000
    assert tuned.summary["area_ha"].sum() == pytest.approx(ground_ha, rel=8e-4)


def test_the_demo_has_the_totals_of_plain_geos(monkeypatch):
    tuned = orgbalt_geo.run(ROOT / "configs/wind_farm.yaml")
    use_plain_geos(monkeypatch)
    plain = orgbalt_geo.run(ROOT / "configs/wind_farm.yaml")
    assert np.all(tuned.summary["net_t_co2e"] > 0)
    for name in ("summary", "turbines"):
        assert_same(tuned.tables[name], plain.tables[name])
