"""`explain` shows how a figure came about."""

import pandas as pd
import pytest

import orgbalt_geo
from orgbalt_geo.outputs import catalogue
from tests.support import DRY, NO_REPLANTING, PEAT, PINE, REGISTER, ROOT, box, clear, layer


@pytest.mark.parametrize(
    "name",
    [
        *("planning", "peatland", "solar_park", "power_line", "peat_field"),
        *("projection", "measures", "national_areas", "crediting", "gain_loss"),
    ],
)
@pytest.mark.slow
def test_every_sample_reports_and_explains(cli, tmp_path, name):
    job = orgbalt_geo.load_job(ROOT / f"configs/{name}.yaml")
    job.language, job.shapefile = "lv", name != "planning"
    results = orgbalt_geo.run(job, tmp_path / "out")
    assert "Iestatījumi un aprēķina izsekojamība" in (results.folder / "report.html").read_text(
        encoding="utf-8"
    )
    main = pd.read_parquet(results.folder / "results.parquet")
    columns = {column for table in (main, *results.tables.values()) for column in table}
    assert columns - {"geometry", "parish", "region"} <= set(catalogue.columns())

    moved = results.folder.rename(tmp_path / "archive")
    for one in main["stand_id" if "stand_id" in main else "stratum"].iloc[[0, -1]]:
        done = cli("explain", moved, one)
        assert done.status == 0 and (
            "rezultāts ir tāds pats" in done.out or "summary.csv" in done.out
        )


def test_explain_shows_each_step(cli, tmp_path):
    own = [{"path": ROOT / "sample_data/tables/pine_growth.csv", "species": "pine"}]
    options = {"overrides": {"settlement_co2_t_ha_yr": 30}, "growth_tables": own}
    clear([PINE | PEAT | {"stand_id": "007"}], out=tmp_path / "o", **options)
    shown = cli("explain", tmp_path / "o", "007").out
    for words in (
        "73.398",
        "17.351",
        "-11.800",
        "9.5333",
        "2022-C5/3, table 4",
        "set in the job file",
        "it is the same",
    ):
        assert words in shown
    wrong = cli("explain", tmp_path / "o", "8")
    assert wrong.status == 2 and "007" in wrong.err
    assert cli("explain", tmp_path, "007").status == 2


def test_a_stand_is_found_by_the_last_parts_of_its_id(cli, tmp_path):
    ids = [(4, 26, 0), (4, 26, 1), (14, 26, 0), (5, 7, 1), (5, 7, 2)]
    stands = [REGISTER | {"kadastrs": 42, "kvart": k, "nog": n, "anog": a} for k, n, a in ids]
    clear(stands, out=tmp_path / "o")
    for typed in ("4-26", "4/26", "4-26-0"):
        assert "Stand 00000000042-4-26-0," in cli("explain", tmp_path / "o", typed).out
    several = cli("explain", tmp_path / "o", "5-7")
    assert several.status == 2 and "5-7-1, 00000000042-5-7-2" in several.err


def test_a_turbine_is_its_stands_and_its_part_of_the_road(cli, tmp_path):
    shapes = [box(0, 0, 100, 100), box(200, 0, 300, 100), box(100, 0, 200, 100)]
    footprint = layer({"turbine": ["T1", "1", ""]}, shapes)
    clear([PINE | DRY] * 3, footprint, tmp_path / "o", **NO_REPLANTING)
    for typed in ("t1", "turbine 1"):
        shown = cli("explain", tmp_path / "o", typed).out
        # One hectare and a half, at the 477.90 t of the worked example.
        assert "1/2 of shared works" in shown and "716.8" in shown
        assert "it is the same" in shown
    assert cli("explain", tmp_path / "o", "1").out.startswith("Stand 1,")
