"""Input that could be read as something it is not: it is read rightly, refused or remarked on."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import orgbalt_geo
from tests.support import (
    DRY,
    PEAT,
    PINE,
    ROOT,
    X,
    Y,
    box,
    clear,
    layer,
    near,
    pad,
    project,
    refusal,
    total,
)

REGISTER = {"zkat": 10, "mt": 4, "s10": 1, "a10": 70, "h10": 22, "d10": 24, "g10": 26, "n10": 0}
BOG = dict.fromkeys(REGISTER, 0) | {"zkat": 21}
BIRCH = {"species": "birch", "age": 30, "height_m": 12, "diameter_cm": 10, "basal_area_m2_ha": 2}
PINE_T_C = 73.398 + 17.351
METRES = {"crs": "EPSG:3059"}


def told(results, words):
    return results.problems[results.problems["cause"].str.contains(words)]


def drawing(tmp_path, **outlines):
    rings = [shape.exterior for shape in outlines.values()]
    gpd.GeoDataFrame({"Layer": list(outlines)}, geometry=rings).to_file(tmp_path / "a.dxf")
    return {"path": tmp_path / "a.dxf"} | METRES


def test_an_outline_around_another_is_refused_until_its_layer_is_named(tmp_path):
    dxf = drawing(tmp_path, BOUNDARY=box(-50, -50, 150, 150), PADS=box(0, 0, 50, 100))
    assert "runs around the one in row 2" in refusal(clear, [PINE | DRY], dxf)
    assert total(clear([PINE | DRY], dxf | {"layer": "pads"}), "area_ha") == near(0.5)
    assert "BOUNDARY, PADS" in refusal(clear, [PINE | DRY], dxf | {"layer": "roads"})


def test_several_cad_layers_are_named(tmp_path):
    dxf = drawing(tmp_path, PADS=box(0, 0, 50, 100), FRAME=box(60, 0, 100, 100))
    assert list(told(clear([PINE | DRY], dxf), "CAD")["value"]) == ["PADS, FRAME"]


def test_our_columns_correct_a_register_where_they_are_filled():
    rows = [REGISTER | {"site_type": "Kp"}, REGISTER, BOG, REGISTER | {"land_use": "cropland"}]
    pieces = clear(rows).pieces
    assert list(pieces["soil"]) == ["organic", "mineral", "organic", "mineral"]
    assert list(pieces["land_use"]) == ["forest", "forest", "wetland", "cropland"]
    assert 'column "land_use" or "zkat"' in refusal(clear, [REGISTER | {"land_use": 14}])


def test_a_correction_in_a_joined_table_counts_and_an_unread_one_is_named():
    table = pd.DataFrame([{"stand_id": "a", "site_type": "Kp", "basal_area_m2_ha": 10}])
    results = clear(
        {"path": layer([REGISTER | {"stand_id": "a"}]), "table": table}, pad(0, 0, 9, 9)
    )
    assert list(results.pieces["soil"]) == ["organic"]
    assert list(told(results, "register's own fields")["column"]) == ["basal_area_m2_ha"]


@pytest.mark.parametrize("column", ["harvest", "may_fell"])
def test_a_users_felling_flag_is_not_read_as_a_restriction_code(column):
    old = REGISTER | {"a10": 130}
    flags = [(1, 1), (6, 0), (6, "no"), (1, None), (6, None)]
    rows = layer([old | {"saimn_d_ie": code, column: flag} for code, flag in flags])
    stands = project({"path": rows, "columns": {"harvest": column}}, years=2).stands
    assert list(stands["harvest_m3_ha"] > 200) == [True, False, False, False, True]


def test_further_elements_are_never_lost_to_their_names(tmp_path):
    def second(suffix):
        return {name + suffix: value for name, value in PINE.items()}

    assert total(clear([PINE | DRY | second("2")]), "tree_carbon_t_c") == near(2 * PINE_T_C)
    assert "basal_area_m2_ha_2" in refusal(clear, [PINE | DRY | {"species_2": "birch"}])
    counted = PINE | DRY | second("_2") | {"trees_ha_2": 500}
    layer([counted]).to_file(tmp_path / "stands.shp")
    assert "diameter_1, basal_ar_1" in refusal(clear, tmp_path / "stands.shp", pad(0, 0, 9, 9))


@pytest.mark.parametrize(
    ("zeros", "words"),
    [({"tree_carbon_t_ha": 0}, "carbon is zero"), ({"age": 0, "height_m": 0}, "age does not fit")],
)
def test_zero_for_unknown_is_refused(zeros, words):
    assert words in refusal(clear, [PINE | DRY | zeros])


def test_trees_on_built_land_are_remarked_on():
    results = clear([REGISTER, REGISTER | {"zkat": 544}])
    assert told(results, "Trees on built land")["area_ha"].sum() == near(1)
    assert results.assumptions["cause"].str.contains("500-599").any()


def test_a_default_soil_leaves_the_registers_mires_organic():
    stands = {"path": layer([BOG, BOG | {"zkat": 31}]), "defaults": {"soil": "mineral"}}
    assert list(clear(stands, pad(0, 0, 200, 100)).pieces["soil"]) == ["organic", "mineral"]


def joined(rows, **join):
    polygons = layer([{"stand_id": "a", "id": 7} | DRY])
    stands = {"path": polygons, "table": {"path": pd.DataFrame(rows), **join}}
    return clear(stands, pad(0, 0, 100, 100))


def test_joined_rows_that_match_nothing_are_named():
    results = joined([BIRCH | {"stand_id": "a"}, PINE | {"stand_id": "aa"}])
    assert list(told(results, "match no stand")["value"]) == ["aa"]


def test_the_largest_joined_element_is_dominant():
    results = joined([BIRCH | {"stand_id": "a"}, PINE | {"stand_id": "a"}])
    assert list(results.pieces["species"]) == ["pine"]


def test_a_joined_table_may_have_a_column_named_like_the_key():
    results = joined([PINE | {"nr": 7, "id": 1}], on="id", table_on="nr")
    assert total(results, "tree_carbon_t_c") == near(PINE_T_C)


@pytest.mark.parametrize(
    ("last", "words"), [("a;5", "listed again"), ("Kopā;12", "totals"), (";12", "totals")]
)
def test_a_table_counts_no_area_twice(tmp_path, last, words):
    (tmp_path / "t.csv").write_text(f"stand_id;area_ha\na;5\nb;7\n{last}\n", encoding="utf-8")
    stands = {"path": tmp_path / "t.csv", "defaults": {"land_use": "cropland", "soil": "mineral"}}
    message = refusal(project, stands)
    assert "row 4" in message and words in message


def test_an_id_with_a_point_is_no_decimal_mark(tmp_path):
    (tmp_path / "t.csv").write_text("stand_id;area_ha;land_use;soil\n12.3;1.800;cropland;mineral\n")
    assert "ambiguous" in refusal(project, tmp_path / "t.csv")


def test_the_register_as_a_table_has_its_registered_areas():
    assert total(project(pd.DataFrame([REGISTER | {"nog_plat": 2.5}])), "area_ha") == 2.5


def test_a_volume_beats_a_number_of_trees_of_unknown_diameter():
    stand = DRY | {"species": "pine", "age": 70, "height_m": 22, "volume_m3_ha": 280}
    with_number, alone = (clear([stand | more]) for more in ({"trees_ha": 400}, {}))
    assert total(with_number, "tree_carbon_t_c") == near(total(alone, "tree_carbon_t_c"))


def test_one_code_of_the_users_leaves_the_abbreviations():
    rows = layer([PINE | DRY | {"species": code} for code in ("P", "X")])
    stands = project({"path": rows, "codes": {"species": {"X": "spruce"}}}, years=1).stands
    assert list(stands["species"]) == ["pine", "spruce"]


@pytest.mark.parametrize(
    ("name", "column", "options"),
    [("a.geojson", "id", {}), ("a.shp", "OGC_FID", {}), ("a.gpkg", "id", {"FID": "id"})],
)
def test_a_column_may_be_the_feature_id(tmp_path, name, column, options):
    pads = layer({column: [4, 9]}, [box(0, 0, 40, 100), box(50, 0, 100, 100)])
    pads.to_file(tmp_path / name, **options)
    scenario = {"footprint": tmp_path / name, "turbine_column": column}
    assert list(clear([PINE | DRY], scenarios={"A": scenario}).turbines["turbine"]) == ["4", "9"]


def test_points_in_several_kml_folders_are_all_turbines(tmp_path):
    points = gpd.GeoSeries(shapely.points([X + 25, X + 75], Y + 50), crs=3059).to_crs(4326)
    folders = "".join(
        f"<Folder><name>F{n}</name><Placemark><Point><coordinates>{p.x},{p.y}</coordinates>"
        "</Point></Placemark></Folder>"
        for n, p in enumerate(points)
    )
    (tmp_path / "a.kml").write_text(
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    )
    scenario = {"turbines": {"path": tmp_path / "a.kml", "radius_m": 10}}
    assert total(clear([PINE | DRY], scenarios={"A": scenario}), "turbines") == 2


def test_a_turbine_with_the_id_0_is_remarked_on():
    pads = layer({"turbine": [1, 0]}, [box(0, 0, 40, 100), box(50, 0, 100, 100)])
    assert len(told(clear([PINE | DRY], pads), "id 0")) == 1


def test_init_takes_the_turbine_column_that_tells_them_apart(cli, tmp_path):
    layer([PINE | DRY]).to_file(tmp_path / "s.gpkg")
    layer({"turbine_model": ["V", "V"], "turbine_id": [1, 2]}).to_file(tmp_path / "a.gpkg")
    done = cli("init", tmp_path / "s.gpkg", "--footprint", tmp_path / "a.gpkg")
    assert "turbine_column: turbine_id" in done.out


def test_a_growth_table_that_nothing_is_replanted_by_is_remarked_on():
    table = {"path": ROOT / "sample_data/tables/pine_growth.csv", "species": "aspen"}
    results = clear([PINE | DRY | {"species": "aspen"}], growth_tables=[table])
    assert list(told(results, "Nothing is replanted")["value"]) == ["aspen"]


def test_drainage_that_lowers_emissions_is_remarked_on_and_is_not_cleared_ground():
    wet = PINE | PEAT | {"water": "wet"}
    rows = [PINE | DRY, wet, wet | {"species": "palm"}]
    results = clear(rows, pad(0, 0, 100, 100), drainage_distance_m=150, on_invalid="skip")
    assert total(results, "drainage_t_co2e") < 0 and total(results, "skipped_area_ha") == 0
    assert told(results, "draining")["area_ha"].sum() == near(1)


def test_legumes_neither_drain_wet_peat_nor_see_wet_mineral_soil_as_wetland():
    def reduction(soil):
        field = layer([{"land_use": "cropland", "soil": soil, "water": "wet"}])
        job = {"job": "measures", "stands": field, "measures": "LVC304", "report": False}
        return total(orgbalt_geo.run(job), "reduction_t_co2e")

    assert reduction("mineral") == near(1.32 * 20) and reduction("organic") == 0


def test_a_group_may_be_named_like_the_geometry(tmp_path):
    results = project([PINE | DRY | {"geom": "x"}], tmp_path / "out", group_by="geom", years=1)
    assert list(results.summary["group_geom"]) == ["x"]


def test_options_that_are_off_or_empty_are_absent():
    results = clear([PINE | DRY], cost_map=False, site_layers=None)
    assert total(results) == total(clear([PINE | DRY]))
