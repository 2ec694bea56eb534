"""The cost map, siting, payback and compensation."""

import math

import numpy as np
import pytest
import rasterio
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from rasterio import features

from tests.jobs.deforestation.support import FOREST, landscape, points, turbines
from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    X,
    Y,
    box,
    clear,
    layer,
    near,
    pad,
    refusal,
    total,
)

GLADE = {"land_use": "grassland"} | DRY


@pytest.mark.parametrize("objective", ["impact", "net"])
def test_the_cost_map_under_a_footprint_sums_to_its_run(tmp_path, objective):
    stands, footprint, options = landscape(3)
    results = clear(
        stands, footprint, out=tmp_path / "o", cost_map={"objective": objective}, **options
    )
    whole = total(results, f"{objective}_t_co2e")
    with rasterio.open(tmp_path / "o/cost_map.tif") as raster:
        assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        under = features.geometry_mask(
            footprint.geometry, raster.shape, raster.transform, invert=True
        )
        assert np.nansum(raster.read(1)[under]) * 25 / 1e4 == near(whole, 0.02)
    polygons = results.cost_map
    cleared_ha = polygons.intersection(footprint.union_all()).area / 1e4
    assert (polygons[f"{objective}_t_co2e_ha"] * cleared_ha).sum() == near(whole, 1e-3)


def with_glade(glade):
    return layer([GLADE, PINE | DRY], [glade, FOREST.geometry[0]])


def test_siting_finds_the_known_best_spot():
    stands = with_glade(shapely.Point(X + 121, Y - 73).buffer(31))
    results = clear(
        stands,
        scenarios=turbines((0, 0)),
        siting={"max_move_m": 200, "min_spacing_m": 0},
        **NO_REPLANTING,
    )
    move, totals = results.siting.iloc[0], results.siting_totals.iloc[0]
    assert math.hypot(move["east_m"] - 121, move["north_m"] + 73) < 2
    saving = math.pi * 0.09 * (477.90 - 20.92382 * 44 / 12)
    assert (move["saving_t_co2e"], totals["saving_t_co2e"]) == near((saving, saving), 2e-3)
    again = clear(stands, results.layer(move["layer"]), **NO_REPLANTING)
    assert total(again) == near(totals["sited_net_t_co2e"], 1e-9)


@pytest.mark.parametrize("obstacle", ["too far", "excluded", "unmapped", "taken"])
def test_siting_keeps_to_its_limits(obstacle):
    glade, places = box(80, -50, 180, 50), [(0, 0), (130, 0)][: 1 + (obstacle == "taken")]
    rules = {"max_move_m": 40 if obstacle == "too far" else 200, "min_spacing_m": 130}
    rules |= {"exclusions": layer([{}], [glade])} if obstacle == "excluded" else {}
    stands = (
        FOREST.set_geometry(FOREST.difference(glade))
        if obstacle == "unmapped"
        else with_glade(glade)
    )
    results = clear(stands, scenarios=turbines(*places), siting=rules)
    assert (results.siting["moved_m"] == 0).all()


@pytest.mark.slow
@settings(max_examples=5)
@given(st.integers(0, 10**6), st.sampled_from([0, 25]))
def test_siting_never_makes_a_layout_worse(seed, drainage_m):
    stands, _, options = landscape(seed)
    rules = {"max_move_m": 120, "min_spacing_m": 150}
    scenarios = turbines((150, 150), (330, 200), (250, 400))
    results = clear(
        stands, scenarios=scenarios, siting=rules, drainage_distance_m=drainage_m, **options
    )
    moves, totals = results.siting, results.siting_totals.iloc[0]
    assert totals["saving_t_co2e"] >= 0 and moves["moved_m"].max() <= 120
    centres = shapely.points(moves[["x_m", "y_m"]])
    assert shapely.distance(centres, np.roll(centres, 1)).min() >= 150
    assert totals["sum_of_moves_t_co2e"] == pytest.approx(totals["saving_t_co2e"], abs=0.5)


FARM = {"turbine_mw": 1, "capacity_factor": 0.25, "operating_years": 20}  # 2,190 MWh a year


def payback(stand=PINE | DRY, **settings_):
    results = clear([stand], payback=FARM | settings_, **NO_REPLANTING)
    assert total(results) == total(clear([stand], **NO_REPLANTING))
    return results.payback.iloc[0]


def test_payback():
    found = payback(grid_g_co2e_kwh=100, life_cycle_t_co2e_mw=600)
    assert (found["land_g_co2e_kwh"], found["total_g_co2e_kwh"]) == near(
        (477.9 / 43.8, 1077.9 / 43.8)
    )
    assert found["payback_year"] == "2029"  # 5 x 219 t
    falling = payback(grid_g_co2e_kwh={2025: 100, 2027: 0})
    assert falling["avoided_t_co2e"] == near(219 * 1.5) and falling["payback_year"] == "never"
    # Ahead for a while, but the peat goes on emitting after the turbine has stopped.
    assert payback(PINE | PEAT, grid_g_co2e_kwh=45)["payback_year"] == "never"


def test_compensation():
    wish = {"by_year": 2074, "species": ["pine", "spruce"]}
    table = clear([PINE | DRY], compensation=wish, **NO_REPLANTING).compensation
    # 433 and 555 t in the forest, less some 3.9 t C of grass that it replaces.
    assert list(table["compensation_area_ha"]) == near(
        [477.9 / 0.9 / (t - 14.3) for t in (433, 555)], 0.01
    )
    soon = clear([PINE | DRY], compensation={"by_year": 2025}).compensation
    assert soon["compensation_area_ha"].isna().all() and (soon["note"] != "").all()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"siting": {"max_move_m": -5, "min_spacing_m": 0}}, "max_move_m"),
        ({"compensation": {"by_year": 2200}}, "2074"),
        ({"compensation": {"by_year": 2050, "species": "palm"}}, "palm"),
        ({"compensation": {"by_year": 2050, "species": None}}, "at least 1"),
        ({"payback": FARM | {"grid_g_co2e_kwh": -5}}, '"payback.grid_g_co2e_kwh":'),
        ({"payback": FARM | {"grid_g_co2e_kwh": {25: 120}}}, '"payback.grid_g_co2e_kwh.25" is'),
        ({"payback": FARM | {"grid_g_co2e_kwh": 0.2}}, "grams"),
        ({"payback": FARM | {"grid_g_co2e_kwh": 200, "capacity_factor": 35}}, "capacity_factor"),
        ({"cost_map": {"area": pad(9000, 0, 9100, 100)}}, "overlaps no stand"),
        ({"cost_map": {"area": pad(0, 0, 90000, 90000)}}, "limit"),
        ({"scenarios": {"A": {"turbines": {"path": points((0, 0))}}}}, "radius_m"),
        ({"scenarios": {"A": {"roads": {"path": points((0, 0)), "width_m": 5}}}}, "not a line"),
    ],
)
def test_impossible_settings(options, words):
    assert words in refusal(clear, [PINE | DRY], **options)
