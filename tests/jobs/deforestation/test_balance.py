"""The main job: worked values, and what must add up."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orgbalt_geo.jobs.deforestation.tables import STUDY_TOTALS
from tests.jobs.deforestation.support import landscape
from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    ROOT,
    box,
    by_component,
    clear,
    layer,
    near,
    pad,
    project,
    told,
    total,
)


def test_a_hectare_on_mineral_soil():
    results = clear([PINE | DRY], **NO_REPLANTING)
    assert total(results, "carbon_loss_t_c") == near(130.337)
    assert total(results, "clearing_t_co2e") == total(results) == near(477.90)


def test_a_hectare_on_drained_peat():
    results = clear([PINE | PEAT], **NO_REPLANTING)
    assert total(results, "carbon_loss_t_c") * 44 / 12 == near(417.32)
    assert results.losses["soil_before_t_co2e_yr"][0] == near(-0.769, 1e-3)
    assert total(results) == near(2256.3)


def test_increment_and_mortality():
    row = clear([PINE | DRY | {"site_index": 2}]).species.iloc[0]
    assert (row["increment_m3_yr"], row["mortality_m3_yr"]) == near((6.914, 1.363), 3e-4)


@pytest.mark.parametrize(
    ("stand", "t_co2e"),
    [
        ({"land_use": "clearcut"} | DRY, (12.1364 + 0.5159 + 16.52382) * 44 / 12),
        ({"land_use": "grassland"} | DRY, (4.4 + 16.52382) * 44 / 12),
        ({"land_use": "cropland"} | DRY, (5.3 + 16.52382) * 44 / 12),
        ({"land_use": "wetland", "soil": "organic"}, 6.8 * 44 / 12 + 50 * 36.0113),
        ({"land_use": "settlement"} | DRY, 0),
        ({"land_use": "settlement"} | PEAT, 0),
        (PINE | PEAT | {"water": "wet"}, (90.749 + 12.6523 + 42 * 0.245) * 44 / 12 + 50 * 36.0113),
        (PINE | DRY | {"tree_carbon_t_ha": 50, "dead_wood_carbon_t_ha": 0}, 79.17612 * 44 / 12),
    ],
)
def test_other_land(stand, t_co2e):
    assert total(clear([stand], **NO_REPLANTING)) == near(t_co2e)


def test_only_forest_is_replanted_and_as_pine_spruce_or_birch():
    stands = [PINE | DRY, PINE | DRY | {"species": "aspen"}, {"land_use": "clearcut"} | DRY]
    results = clear([*stands, {"land_use": "grassland"} | DRY, PINE | PEAT])
    table = results.replanting.set_index("species")
    assert table["replanted_area_ha"].to_dict() == near({"pine": 0.84, "birch": 0.84})
    assert table["wood_ash_area_ha"].sum() == near(0.42)


@pytest.mark.parametrize(("species", "t_co2e"), [("pine", (433, 462)), ("spruce", (555, 589))])
def test_a_replanted_hectare_agrees_with_an_independent_calculation(species, t_co2e):
    whole = {"share": 1, "planting_years": 1, "risk_deduction": 0}
    results = clear([PINE | DRY | {"species": species}], afforestation=whole)
    grown, replaced = (total(results, f"{n}_t_co2e") for n in ("afforestation", "substitution"))
    assert (-grown, -grown - replaced) == near(t_co2e, 0.005)


def test_replanted_peat_stops_its_added_emission():
    # Lots in years 3 to 7 each save 48 to 44 of the 50 years.
    results = clear([PINE | PEAT], afforestation={"delay_years": 2})
    assert total(results, "clearing_t_co2e") == near(417.32 + 36.7803 * (50 - 0.378 * 46))
    growing = results.annual.query("activity == 'afforestation' and t_co2e != 0")
    assert growing["year"].min() == 2027


def test_the_forgone_sink_is_the_unfelled_projection_and_in_no_total():
    options = {"parameters": "valmiera-valka-2024", "harvest": False}
    left = project([PINE | DRY], **options).annual
    on_site = left[left["component"].isin(["living_trees", "ground_vegetation", "dead_wood"])]
    results = clear([PINE | DRY], **NO_REPLANTING)
    assert total(results, "forgone_sink_t_co2e") == near(-on_site["t_co2e"].sum(), 1e-9)
    assert results.annual["t_co2e"].sum() == near(477.90)


def test_shared_ground_counts_once():
    shapes = [box(0, 0, 60, 100), box(40, 0, 100, 100), box(0, 0, 400, 10)]
    footprint = layer([{"turbine": "T1"}, {"turbine": "T2"}, {"turbine": None}], shapes)
    results = clear([PINE | DRY] * 3, footprint)
    # Each has 0.4 ha alone, half of 0.2 ha in common, and half of the 0.2 ha of road beyond.
    assert list(results.turbines["area_ha"]) == near([0.6, 0.6])
    assert (total(results, "area_ha"), total(results, "uncovered_area_ha")) == near((1.2, 0.1))


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_everything_adds_up(seed):
    stands, footprint, options = landscape(seed)
    results = clear(stands, footprint, **options)
    summary, pieces = results.summary.iloc[0], results.pieces
    for column in ("area_ha", "tree_carbon_t_c", *STUDY_TOTALS):
        own = pieces.groupby("turbine")[column].sum()
        shares = own.reindex(["T1", "T2", "T3"], fill_value=0) + own.get("", 0) / 3
        assert list(results.turbines[column]) == near(list(shares), 1e-9)
        assert results.turbines[column].sum() == near(summary[column], 1e-9)
    taken = footprint.union_all()
    assert summary["area_ha"] + summary["uncovered_area_ha"] == near(taken.area / 1e4)
    assert summary["area_ha"] == near(taken.intersection(stands.union_all()).area / 1e4)
    assert results.annual["t_co2e"].sum() == near(summary["net_with_substitution_t_co2e"], 1e-9)
    pools = results.losses.iloc[0].filter(regex="_t_c$").drop("carbon_loss_t_c")
    assert pools.sum() == near(summary["carbon_loss_t_c"], 1e-9)

    # The carbon under the footprint is each stand's density times its cleared area.
    whole = clear(stands, pad(-100, -100, 700, 700)).pieces.groupby("stand_id")
    density = whole["tree_carbon_t_c"].sum() / whole["area_ha"].sum()
    cleared_ha = pieces.groupby("stand_id")["area_ha"].sum()
    assert (density * cleared_ha).sum() == near(summary["tree_carbon_t_c"], 1e-9)


@settings(max_examples=6)
@given(st.integers(0, 10**6), st.integers(2, 12), st.integers(100, 500))
@pytest.mark.slow
def test_splitting_stands_or_partitions_changes_no_total(seed, partition_size, line_m):
    stands, footprint, options = landscape(seed)
    columns = ["area_ha", "organic_area_ha", "carbon_loss_t_c", *STUDY_TOTALS]

    def totals(layer_of_stands, **more):
        return list(clear(layer_of_stands, footprint, **options, **more).summary[columns].iloc[0])

    whole = totals(stands)
    assert totals(stands, partition_size=partition_size) == near(whole, 1e-12)
    sides = box(-100, -100, line_m, 700), box(line_m, -100, 700, 700)
    halves = pd.concat([stands.set_geometry(stands.intersection(side)) for side in sides])
    # The line may cut off a sliver, under 1 m2 of some 10 ha, which joins a neighbour.
    assert totals(halves[halves.area > 0]) == near(whole, 1e-4)


def test_splitting_a_stand_is_exact_where_no_sliver_arises():
    halves = layer([PINE | PEAT] * 2, [box(0, 0, 37, 100), box(37, 0, 100, 100)])
    assert total(clear(halves, pad(0, 0, 100, 100))) == near(total(clear([PINE | PEAT])), 1e-9)


def test_drainage_is_a_component_of_its_own():
    wet = PINE | PEAT | {"water": "wet", "species": "birch"}
    stands = layer(
        [PINE | DRY, wet, PINE | PEAT],
        [box(0, 0, 100, 100), box(100, 0, 200, 100), box(-100, 0, 0, 100)],
    )
    results = clear(stands, pad(0, 0, 100, 100), drainage_distance_m=20, **NO_REPLANTING)
    once_drained = clear([wet | PEAT]).losses["soil_before_t_co2e_yr"][0]
    assert (total(results, "area_ha"), total(results, "drained_area_ha")) == near((1, 0.2))
    assert by_component(results)["drainage"] == near(0.2 * 50 * once_drained)
    assert (
        total(results)
        == results.turbines["net_t_co2e"][0]
        == near(477.90 + 0.2 * 50 * once_drained)
    )


def test_a_growth_table_that_nothing_is_replanted_by_is_remarked_on():
    table = {"path": ROOT / "sample_data/tables/pine_growth.csv", "species": "aspen"}
    results = clear([PINE | DRY | {"species": "aspen"}], growth_tables=[table])
    assert list(told(results, "Nothing is replanted")["value"]) == ["aspen"]


def test_a_skipped_stand_beside_the_works_is_not_cleared_ground():
    wet = PINE | PEAT | {"water": "wet"}
    rows = [PINE | DRY, wet, wet | {"species": "palm"}]
    results = clear(rows, pad(0, 0, 100, 100), drainage_distance_m=150, on_invalid="skip")
    assert total(results, "drained_area_ha") == near(1) and total(results, "skipped_area_ha") == 0
