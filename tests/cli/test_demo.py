"""The demo runs whole."""

import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely
import xarray as xr

from tests.support import (
    near,
)


@pytest.mark.slow
def test_the_demo_writes_every_file_and_they_agree(cli, tmp_path):
    done = cli("demo", tmp_path)
    assert done.status == 0 and "synthetic" in done.out
    out = tmp_path / "results"
    summary = pd.read_csv(out / "summary.csv", index_col="scenario")
    assert list(summary["turbines"]) == [20, 24]
    net = list(summary["net_with_substitution_t_co2e"])
    pieces = gpd.read_file(out / "results.gpkg", layer="pieces")
    assert shapely.is_valid(pieces.geometry).all() and pieces.crs == 3059
    for table in (
        pieces,
        gpd.read_parquet(out / "results.parquet"),
        pd.read_csv(out / "turbines.csv"),
    ):
        assert list(table.groupby("scenario")["net_with_substitution_t_co2e"].sum()) == near(
            net, 1e-9
        )
    with xr.open_dataset(out / "annual.nc", engine="h5netcdf") as dataset:
        assert list(dataset["t_co2e"].sum(["year", "activity", "component"])) == near(net, 1e-9)
        assert dataset["t_co2e"].attrs["units"] == "t yr-1"
    run = json.loads((out / "run.json").read_text())
    assert run["format_version"] == 1 and len(run["parameters"]["sha256"]) == 64
    assert all(len(entry["features_sha256"]) == 64 for entry in run["inputs"])
    assert {"from": "EPSG:4326", "to": "EPSG:3059"}.items() <= run["crs_operations"][1].items()
