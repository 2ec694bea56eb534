"""Standing forest and open land, projected."""

import pandas as pd
import pytest

from orgbalt_geo.common.classes import MANAGEMENTS
from tests.support import (
    DRY,
    PEAT,
    PINE,
    box,
    by_component,
    clear,
    layer,
    near,
    project,
    total,
)


@pytest.mark.parametrize(
    ("options", "cropland", "grassland"),
    [
        ({"parameters": "orgbalt-2022"}, 8.269, 7.402),
        ({"parameters": "orgbalt-2024"}, 6.994, 6.499),
        # CH4 falls by 1 and N2O rises by 8 per tonne.
        ({"gwp": "AR6"}, 6.994 - 0.06023 + 0.07731, 6.499 - 0.08349 + 0.00402),
        (
            {"parameters": "ipcc-2013"},
            8.21 * 44 / 12 + 1.631 + 13 * 44 / 28 * 0.265,
            6.41 * 44 / 12 + 1.631 + 16 * 0.95 * 0.028 + 8.2 * 44 / 28 * 0.265,
        ),
        (
            {"parameters": "ipcc-2013", "climate_zone": "boreal"},
            8.02 * 44 / 12 + 1.631 + 13 * 44 / 28 * 0.265,
            5.82 * 44 / 12 + 1.631 + 1.4 * 0.95 * 0.028 + 9.5 * 44 / 28 * 0.265,
        ),
    ],
)
def test_farmland_on_peat(options, cropland, grassland):
    stands = [{"land_use": "cropland"} | PEAT, {"land_use": "grassland"} | PEAT]
    results = project([*stands, {"land_use": "cropland"} | DRY], years=10, **options)
    assert list(results.stands["net_t_co2e"] / 10) == near([cropland, grassland, 0], 2e-4)


def test_all_eleven_open_classes_get_a_balance():
    stands = [{"management": name, "soil": "organic"} for name in MANAGEMENTS]
    found = project(stands, years=1, parameters="orgbalt-2022").stands["net_t_co2e"]
    assert len(found) == 11 and (found != 0).all()
    bog = 133.2245 * 0.025 + 0.7594 * 0.298 + 4.8006 + 0.88 - 1.9 * 44 / 12
    assert found[MANAGEMENTS.index("restored_poor")] == near(bog)


def test_tier_1_forest_has_no_plant_input():
    wet = PINE | PEAT | {"water": "wet"}
    found = by_component(project([wet], years=1, parameters="ipcc-2013"))
    assert "plant_input" not in found
    assert found["soil_ch4"] == near(216 * 16 / 12 * 0.028)


def test_forest_starts_with_dead_wood_and_products():
    found = by_component(project([PINE | DRY], years=1, parameters="orgbalt-2022", harvest=False))
    retired = 41 * (1 - 0.5 ** (1 / 35)) + 10 * (1 - 0.5**0.5)
    assert found["wood_products"] == near(retired * 44 / 12)
    dying = 1.363 * 90.749 / 266.5  # near enough: it is weighed at the year's end
    assert found["dead_wood"] == near(((42.5 + dying) / 40 - dying) * 44 / 12, 0.01)


def test_felling_follows_the_rules_and_can_be_turned_off():
    ripe = PINE | DRY | {"age": 98, "diameter_cm": 27, "site_index": 3}
    results = project(
        [ripe, ripe | {"harvest": "no"}], years=10, yearly_stands=True, harvest="when_ripe"
    )
    felled, spared = (rows for _, rows in results.stands_yearly.groupby("stand_id"))
    assert list(felled.loc[felled["harvest_m3_ha"] > 0, "year"]) == [2027]  # at 101
    # Five years on, the wet table's 1 m is scaled as class III's 5.714 m at 20 is to its 4.8 m.
    # The table has 0.6 m3 at 1 m, and 2.6 m3 at 2 m.
    assert felled["volume_m3_ha"].iloc[7] == near(0.6 + 2 * (5.714 / 4.8 - 1), 1e-3)
    assert spared["harvest_m3_ha"].sum() == 0
    assert total(project([ripe], harvest=False), "harvest_m3") == 0
    later = {"final_felling.pine.3.age_years": 120}
    assert total(project([ripe], years=10, overrides=later), "end_volume_m3") > 200


def test_overdue_fellings_can_be_spread_out():
    stands = [PINE | DRY | {"age": age} for age in range(130, 135)]
    results = project(
        stands,
        years=5,
        yearly_stands=True,
        harvest="when_ripe",
        overrides={"overdue_felling_years": 5},
    )
    assert list(results.stands_yearly.query("harvest_m3_ha > 0")["year"]) == [*range(2025, 2030)]


def test_regenerated_stands_grow_by_their_own_site_class():
    stands = [{"land_use": "clearcut", "species": "pine", "site_index": n} | PEAT for n in (1, 4)]
    good, poor = project(stands, years=70, harvest=False).stands["end_volume_m3_ha"]
    assert good > 1.3 * poor


def test_year_zero_is_the_sum_over_elements():
    second = {"species_2": "birch", "age_2": 50, "height_m_2": 20, "diameter_cm_2": 18}
    mixed = PINE | DRY | second | {"basal_area_m2_ha_2": 6, "age": 120}
    results = project([mixed], years=1, harvest="when_ripe")
    assert total(results, "start_volume_m3") == near(26 * 10.25 + 6 * 9.09)
    # It is felled in its first year, so the trees lose just what clearing would take.
    lost = by_component(results)["living_trees"] * 12 / 44
    assert lost == near(total(clear([mixed]), "tree_carbon_t_c"), 1e-9)


def test_totals_by_columns_and_by_regions():
    stands = [PINE | PEAT | {"owner": "state"}, PINE | DRY | {"owner": "private"}] * 2
    whole = total(project(stands))
    by_owner = project(stands, group_by=["Owner", "soil"]).summary
    assert by_owner[["owner", "soil"]].to_numpy().tolist() == [
        ["private", "mineral"],
        ["state", "organic"],
    ]
    regions = layer(
        [{"name_lv": "W"}, {"name_lv": "E"}], [box(0, 0, 150, 100), box(150, 0, 380, 100)]
    )
    results = project(stands, group_by={"path": regions, "column": "name_lv"}, partition_size=1)
    areas = results.summary.set_index("name_lv")["area_ha"].to_dict()
    assert areas == near({"W": 1.5, "E": 2.3, "(outside)": 0.2})
    for found in (by_owner["net_t_co2e"].sum(), total(results), results.stands["net_t_co2e"].sum()):
        assert found == near(whole, 1e-9)
    assert results.dataset["t_co2e"].sum() == near(total(results, "net_with_substitution_t_co2e"))


def test_a_table_of_areas_gives_what_polygons_give(tmp_path):
    table = pd.DataFrame([PINE | PEAT | {"area_ha": 1000}])
    results = project(table, out=tmp_path / "out", harvest="when_ripe")
    assert total(results) == near(1000 * total(project([PINE | PEAT], harvest="when_ripe")))
    assert list(results.stands["area_ha"]) == [1000]


def test_a_group_may_be_named_like_the_geometry(tmp_path):
    results = project([PINE | DRY | {"geom": "x"}], tmp_path / "out", group_by="geom", years=1)
    assert list(results.summary["group_geom"]) == ["x"]
