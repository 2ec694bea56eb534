"""`init` writes a job file that runs."""

import io
import re
import sys
from datetime import date

import ezdxf
import pytest
import shapely

import orgbalt_geo
from orgbalt_geo.cli import init
from orgbalt_geo.jobs.deforestation.keys import STUDY_SHARE
from tests.support import DRY, PINE, REGISTER, ROOT, X, Y, box, layer, near, small_project


def test_init_writes_a_job_that_runs(cli, tmp_path):
    small_project(tmp_path)
    stands, job = tmp_path / "stands.gpkg", tmp_path / "new.yaml"
    job.write_text(cli("init", stands).out)
    assert cli("check", job).status == 0 and not (tmp_path / "new_results").exists()
    assert cli("init", stands, "--out", job).status == 2
    job.unlink()
    assert cli("init", stands, "--footprint", tmp_path / "a.gpkg", "--out", job).status == 0
    assert orgbalt_geo.run(job).summary["turbines"][0] == 1


def test_init_takes_the_turbine_column_that_tells_them_apart(cli, tmp_path):
    layer([PINE | DRY]).to_file(tmp_path / "s.gpkg")
    layer({"turbine_model": ["V", "V"], "turbine_id": [1, 2]}).to_file(tmp_path / "a.gpkg")
    done = cli("init", tmp_path / "s.gpkg", "--footprint", tmp_path / "a.gpkg")
    assert "turbine_column: turbine_id" in done.out


@pytest.fixture
def forest(tmp_path):
    layer([REGISTER | {"nog": 1}], [box(0, 0, 1000, 1000)]).to_file(tmp_path / "nogabali.gpkg")
    return tmp_path / "nogabali.gpkg"


def started(cli, forest, *options):
    job = forest.parent / "Rauna.yaml"
    assert cli("init", forest, *options, "--out", job).status == 0
    return job


def points(folder, form):
    places = [(X + 200, Y + 200), (X + 800, Y + 200)]
    path = folder / f"turbines.{form}"
    if form == "gpkg":
        layer({"Nosaukums": ["V1", "V2"]}, list(shapely.points(places))).to_file(path)
    elif form == "csv":
        path.write_text("Nr;X;Y\n" + "".join(f"V{x};{y};{x}\n" for x, y in places))
    else:
        drawing = ezdxf.new()
        drawing.blocks.new("WTG").add_circle((0, 0), 5)
        for place in places:
            drawing.modelspace().add_blockref("WTG", place)
        drawing.saveas(path)
    return path


@pytest.mark.parametrize("form", ["gpkg", "csv", "dxf"])
def test_points_and_roads_become_one_layout_that_runs(cli, forest, tmp_path, form):
    road = shapely.LineString([(X + 100, Y + 600), (X + 900, Y + 600)])
    layer([{"name": "Road"}], [road]).to_file(tmp_path / "roads.gpkg")
    given = "--footprint", points(tmp_path, form), "--footprint", tmp_path / "roads.gpkg"
    results = orgbalt_geo.run(started(cli, forest, *given))
    # Two circles of 60 m, and 800 m by 15 m.
    assert results.summary["area_ha"].tolist() == [near(2 * 1.131 + 1.2, 1e-3)]
    assert results.summary["turbines"][0] == 2
    assert results.run["job"]["name"] == "Wind farm Rauna"
    assert results.run["job"]["start_year"] == date.today().year


def test_other_land_and_a_peat_map_can_be_added(cli, forest, tmp_path):
    layer([{"PRODUCT_CODE": 710}], [box(1000, 0, 1100, 100)]).to_file(tmp_path / "parcels.gpkg")
    layer([{"id": 1}], [box(0, 0, 100, 200)]).to_file(tmp_path / "peat.gpkg")
    job = started(
        cli, forest, "--land", tmp_path / "parcels.gpkg", "--soil", tmp_path / "peat.gpkg"
    )
    summary = orgbalt_geo.run(job).summary
    assert (summary["area_ha"][0], summary["organic_area_ha"][0]) == (near(101), near(2))
    assert "register:" not in job.read_text(encoding="utf-8")


def test_a_layer_that_names_its_soils_is_not_all_taken_as_peat(cli, forest, tmp_path):
    layer([DRY | {"land_use": "forest"}]).to_file(tmp_path / "own.gpkg")
    layer({"note": ["x"]}).to_file(tmp_path / "muld.gpkg", layer="Kaardilehed")
    layer({"Siffer": ["M'"]}).to_file(tmp_path / "muld.gpkg", layer="Mullakaart")
    done = cli("init", forest, "--soil", tmp_path / "own.gpkg", "--soil", tmp_path / "muld.gpkg")
    assert done.out.count("its soils are recognised") == 2 and "CHECK" not in done.out


def test_a_rasters_classes_are_marked_to_be_checked(cli, forest):
    assert "CHECK" in cli("init", forest, "--soil", ROOT / "sample_data/landscape/soil.tif").out


@pytest.mark.parametrize("lines", ["site_layers", r"\w|  "])
def test_deleting_the_hash_is_enough(cli, forest, tmp_path, lines):
    job = started(cli, forest, "--footprint", points(tmp_path, "gpkg"))
    job.write_text(re.sub(f"(?m)^#(?={lines})", "", job.read_text(encoding="utf-8")))
    loaded = orgbalt_geo.load_job(job)
    assert (loaded.afforestation.share, loaded.afforestation.growth) == (STUDY_SHARE, "site_class")
    assert bool(loaded.site_layers) == bool(loaded.siting) == (lines != "site_layers")


def test_printed_text_survives_any_code_page(monkeypatch, forest, tmp_path):
    stands = forest.rename(tmp_path / "Mežāre šī.gpkg")
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    init.init(init.Request([stands], None, [], [], "lv", None))
    (tmp_path / "job.yaml").write_bytes(console.buffer.getvalue())
    assert orgbalt_geo.load_job(tmp_path / "job.yaml").stands.path == stands


@pytest.mark.parametrize("flag", ["--footprint", "--soil"])
def test_init_refuses_to_lay_a_map_over_a_table_of_areas(cli, tmp_path, flag):
    small_project(tmp_path)
    refused = cli("init", ROOT / "sample_data/tables/areas.csv", flag, tmp_path / "a.gpkg")
    assert refused.status == 2 and "areas.csv: is a table with no geometry" in refused.err
