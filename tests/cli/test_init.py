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
    assert loaded.siting is None or loaded.siting.reroute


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


def filled_in(job, *values):
    """The kinds, uses and hectares of the job, once its gaps are filled in in their order."""
    content, left = job.read_text(encoding="utf-8"), list(values)
    job.write_text(re.sub(r"(?<=: )\.\.\.(?=[ ,}])", lambda _: str(left.pop(0)), content))
    assert not left and not re.search("turbin|wind", content.replace(job.parent.name, ""), re.I)
    works = orgbalt_geo.run(job).works
    return {(row.kind, row.use): row.area_ha for row in works.itertuples()}


def line(north):
    return shapely.LineString([(X + 100, Y + north), (X + 900, Y + north)])


def test_works_take_their_uses_and_sizes_from_the_flags(cli, forest, tmp_path):
    layer([{}], [line(600)]).to_file(tmp_path / "line.gpkg")
    layer([{}], [box(0, 0, 200, 100)]).to_file(tmp_path / "panels.gpkg")
    first = "--works", tmp_path / "line.gpkg", "--use", "Corridor", "--width", "40"
    job = started(cli, forest, *first, "--works", tmp_path / "panels.gpkg", "--use", "built")
    assert filled_in(job) == near({("line", "corridor"): 3.2, ("panels", "built"): 2}, 1e-3)
    job.write_text(re.sub(r"(?m)^#(?=\w|  )", "", job.read_text(encoding="utf-8")))
    loaded = orgbalt_geo.load_job(job)
    assert (loaded.name, loaded.replanted_share(is_shorthand=False)) == ("Rauna", 0)
    assert loaded.scenarios["A"].works[1].then.use == "reinstated" and loaded.has_offsets


def test_the_values_of_a_column_of_kinds_are_left_to_be_filled_in(cli, forest, tmp_path):
    shapes = [box(0, 0, 200, 100), box(0, 0, 50, 100), line(600), box(0, 200, 100, 300)]
    layer({"Veids": ["paneļi", "no: 1", "ceļš", None]}, shapes).to_file(tmp_path / "all.gpkg")
    job = started(cli, forest, "--works", tmp_path / "all.gpkg")
    assert cli("check", job).status == 2
    expected = {
        ("ceļš", "built"): 0.8,
        ("no: 1", "temporary"): 0.5,
        ("paneļi", "grassland"): 1.5,
        ("all", "corridor"): 1,
    }
    assert filled_in(job, "corridor", "built", 10, "temporary", "grassland") == near(expected, 1e-3)


def test_each_layer_of_a_drawing_is_a_kind(cli, forest, tmp_path):
    drawing = ezdxf.new()
    space, corners = drawing.modelspace(), box(0, 0, 200, 100).exterior.coords[:-1]
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "PANELS"})
    space.add_line(*line(600).coords, dxfattribs={"layer": "CABLE"})
    space.add_text("North", dxfattribs={"layer": "NOTES", "insert": (X, Y + 900)})
    drawing.saveas(tmp_path / "plan.dxf")
    job = started(cli, forest, "--works", tmp_path / "plan.dxf")
    expected = {("PANELS", "grassland"): 2, ("CABLE", "temporary"): 0.4}
    assert filled_in(job, "grassland", "temporary", 5) == near(expected, 1e-3)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--use", "gras land"], 'Did you mean "grassland"?'),
        (["--use", "built", "--use", "corridor"], "one --use for each --works"),
        (["--kind-column", "sort"], 'has the column "sort"'),
        (["--width", "8"], "no shapes that need it"),
    ],
)
def test_flags_that_do_not_fit_the_works_are_refused(cli, forest, flags, words):
    done = cli("init", forest, "--works", forest, *flags)
    assert done.status == 2 and words in " ".join(done.err.split())


def test_a_use_is_not_dropped_from_a_footprint(cli, forest):
    assert cli("init", forest, "--footprint", forest, "--use", "corridor").status == 2
