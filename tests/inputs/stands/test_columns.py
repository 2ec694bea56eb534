"""Columns that could be misread are read rightly, refused or remarked on."""

import pandas as pd
import pytest

from tests.inputs.stands.support import PINE_T_C
from tests.inputs.support import STANDS, run_project
from tests.support import (
    DRY,
    PINE,
    REGISTER,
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

BOG = dict.fromkeys(REGISTER, 0) | {"zkat": 21}


def test_any_layer_through_a_mapping(same):
    theirs = STANDS.rename(columns={"species": "SUGA", "age": "Vecums"}).assign(SUGA=["x", "Y", 3])
    codes = {"species": {"X": "pine", "y": "birch", 3: "spruce"}}
    same(
        run_project(
            {"path": theirs, "columns": {"species": "suga", "age": "vecums"}, "codes": codes}
        )
    )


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
    stands = project(
        {"path": rows, "columns": {"harvest": column}}, years=2, harvest="when_ripe"
    ).stands
    assert list(stands["harvest_m3_ha"] > 200) == [True, False, False, False, True]


def test_further_elements_are_never_lost_to_their_names(tmp_path):
    def second(suffix):
        return {name + suffix: value for name, value in PINE.items()}

    assert total(clear([PINE | DRY | second("2")]), "tree_carbon_t_c") == near(2 * PINE_T_C)
    assert "basal_area_m2_ha_2" in refusal(clear, [PINE | DRY | {"species_2": "birch"}])
    counted = PINE | DRY | second("_2") | {"trees_ha_2": 500}
    layer([counted]).to_file(tmp_path / "stands.shp")
    assert "diameter_1, basal_ar_1" in refusal(clear, tmp_path / "stands.shp", pad(0, 0, 9, 9))


def test_a_misnamed_further_element_is_pointed_out():
    stand = PINE | DRY | {"species_1": "birch", "basal_area_2": 5, "age_2019": 60}
    unread = told(clear([stand]), "Not read").set_index("column")["value"]
    assert unread.to_dict() == {"species_1": "species_2", "basal_area_2": "basal_area_m2_ha_2"}


def test_trees_on_a_stand_corrected_to_clearcut_are_remarked_on():
    rows = [REGISTER | {"zkat": 14}, REGISTER | {"land_use": "clearcut"}]
    assert list(told(clear(rows), "still counted")["stand_id"]) == ["2"]


def test_trees_on_built_land_are_remarked_on():
    results = clear([REGISTER, REGISTER | {"zkat": 544}])
    assert told(results, "Trees on built land")["area_ha"].sum() == near(1)
    assert results.assumptions["cause"].str.contains("500-599").any()


def test_a_default_soil_leaves_the_registers_mires_organic():
    stands = {"path": layer([BOG, BOG | {"zkat": 31}]), "defaults": {"soil": "mineral"}}
    assert list(clear(stands, pad(0, 0, 200, 100)).pieces["soil"]) == ["organic", "mineral"]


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
