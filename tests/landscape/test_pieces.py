"""Stands are cut into pieces by site layers, and each area counts once."""

import shapely

import orgbalt_geo
from tests.support import (
    DRY,
    PEAT,
    PINE,
    REGISTER,
    X,
    Y,
    both_jobs,
    box,
    clear,
    layer,
    near,
    pad,
    project,
    refusal,
    told,
    total,
)


def test_overlapping_and_duplicated_stands_count_once():
    shapes = [box(0, 0, 100, 100), box(0, 0, 100, 100), box(60, 0, 200, 100), box(10, 10, 20, 20)]
    for results in both_jobs(layer([PINE | DRY, PINE | PEAT, PINE | PEAT, PINE | PEAT], shapes)):
        assert (total(results, "area_ha"), total(results, "organic_area_ha")) == near((2, 1))
        assert list(results.problems.query("stand_id != ''")["area_ha"].sort_values()) == near(
            [0.01, 0.4, 1]
        )


def test_overlapping_soil_counts_once_and_the_first_layer_wins():
    first = layer(
        {"class": ["T", "T", "M"]}, [box(0, 0, 40, 100), box(20, 0, 60, 100), box(50, 0, 80, 100)]
    )
    layers = [
        {"path": first, "column": "class", "classes": {"T": PEAT, "M": DRY}},
        {"path": layer([{}], [box(70, 0, 90, 100)]), "everywhere": PEAT},
    ]
    for results in both_jobs(layer([PINE | DRY]), site_layers=layers):
        assert (total(results, "area_ha"), total(results, "organic_area_ha")) == near((1, 0.7))


def test_an_unlisted_class_is_reported_and_a_wholly_wrong_list_refused():
    soil = {"path": layer({"class": ["T", "X"]}), "column": "class"}
    results = project([PINE | DRY] * 2, site_layers=[soil | {"classes": {"T": PEAT}}])
    assert list(results.problems[["value", "area_ha"]].iloc[0]) == ["X", near(1)]
    assert "It has: T, X" in refusal(
        project, [PINE | DRY], site_layers=[soil | {"classes": {"P": PEAT}}]
    )


def test_a_polygon_of_many_vertices():
    circle = shapely.Point(X + 100, Y + 50).buffer(40, quad_segs=5000)
    results = project(
        [PINE | DRY] * 2, site_layers=[{"path": layer([{}], [circle]), "everywhere": PEAT}]
    )
    assert total(results, "organic_area_ha") == near(0.502655)


def test_slivers_leave_the_output_but_not_the_area():
    peat = [{"path": layer([{}], [box(0, 0, 0.005, 100)]), "everywhere": PEAT}]
    results = clear([PINE | DRY, PINE | PEAT], pad(0, 0, 100.008, 100), site_layers=peat)
    assert len(results.pieces) == 1
    assert total(results, "area_ha") / total(clear([PINE | DRY]), "area_ha") == near(1.00008, 1e-8)


def test_stands_of_one_id_are_told_apart_by_their_files(cli, tmp_path):
    for number, name in enumerate(("north", "south")):
        square = box(100 * number, 0, 100 * number + 100, 100)
        layer([PINE | DRY | {"stand_id": "25"}], [square]).to_file(tmp_path / "s.gpkg", layer=name)
    stands = [{"path": tmp_path / "s.gpkg", "layer": name} for name in ("north", "south")]
    files = ["s.gpkg #1", "s.gpkg #2"]
    job = {"job": "projection", "stands": stands}
    assert list(orgbalt_geo.run(job).layer("stands")["stand_file"]) == files

    job |= {"job": "deforestation", "scenarios": {"A": pad(0, 0, 200, 100)}, "report": False}
    assert list(orgbalt_geo.run(job, tmp_path / "out").tables["stands"]["stand_file"]) == files
    assert "2 stands have this id" in cli("explain", tmp_path / "out", "25").out
    assert "25 (s.gpkg #2)" in cli("explain", tmp_path / "out", "T1").out


def test_a_peat_map_may_leave_the_stands_own_peat_as_it_is(cli, tmp_path):
    """A bog forest, a mire with no forest type, and dry forest, all under one peat map."""
    mire = {"zkat": 21, "mt": 0}
    layer([REGISTER | {"mt": 12}, mire, REGISTER]).to_file(tmp_path / "s.gpkg")
    layer([{}], [box(0, 0, 300, 100)]).to_file(tmp_path / "peat.gpkg")
    pad(0, 0, 300, 100).to_file(tmp_path / "a.gpkg")
    layers = "--footprint", tmp_path / "a.gpkg", "--soil", tmp_path / "peat.gpkg"
    assert cli("init", tmp_path / "s.gpkg", *layers, "--out", tmp_path / "job.yaml").status == 0
    job = orgbalt_geo.load_job(tmp_path / "job.yaml")
    kept = orgbalt_geo.run(job).pieces
    assert list(kept["water"]) == ["wet", "wet", "drained"]
    assert list(kept["nutrients"])[::2] == ["poor", "rich"]

    job.site_layers[0].keep_stand_peat = None
    replaced = orgbalt_geo.run(job)
    assert set(replaced.pieces["water"]) == {"drained"}
    assert list(told(replaced, "one kind of peat")["area_ha"]) == near([2])
