"""Siting with roads: routes that can be solved by hand, and what every proposal must keep."""

import math
import shutil

import geopandas
import numpy as np
import pytest
import shapely
import yaml

from tests.jobs.deforestation.support import landscape, points
from tests.jobs.deforestation.test_report_claims import section, table
from tests.support import DRY, NO_REPLANTING, PEAT, PINE, X, Y, box, clear, layer, near, told, total

DRY_T, PEAT_T = 477.9, 2256.3  # the net of a built hectare of pine
FIELD_T = (5.3 + 0.2 * 82.6191) * 44 / 12
PAD_HA = math.pi * 0.09
FIELD, BUILT = {"land_use": "cropland"} | DRY, {"land_use": "settlement"} | DRY
BOG = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
LAND = box(-1000, -600, 1000, 600)
REROUTE = {"max_move_m": 250, "min_spacing_m": 0, "reroute": True, "objective": "net"}
IN_PLACE = REROUTE | {"reroute": False}


def circle(x, y, radius_m):
    return shapely.Point(X + x, Y + y).buffer(radius_m, quad_segs=64)


def line(*corners):
    return shapely.LineString(np.array(corners) + (X, Y))


def shapes(*some):
    return layer([{}] * len(some), list(some))


def land(*patches, rest=PINE | DRY):
    """Stands of these cells and shapes, and one around them."""
    around = LAND.difference(shapely.union_all([shape for _, shape in patches]))
    return layer([*(cells for cells, _ in patches), rest], [*(s for _, s in patches), around])


def farm(*roads, pads=((600, 0),), **keys):
    roads = shapes(*roads or [line((-600, 0), (600, 0))])
    turbines = {"path": points(*pads), "radius_m": 30}
    return {"A": {"turbines": turbines, "roads": {"path": roads, "width_m": 10}, **keys}}


def sited(stands, scenarios=None, siting=REROUTE, **options):
    return clear(stands, scenarios=scenarios or farm(), siting=siting, **NO_REPLANTING | options)


def option(results, sort, subject=None):
    rows = results.options[results.options["option"] == sort]
    return (rows[rows["subject"] == subject] if subject else rows).iloc[0]


def road_t(results):
    """What the rerouted road emits, with the 30 m of it that lie under the pad on dry pine."""
    return total(results) - option(results, "reroute")["saving_t_co2e"] - (PAD_HA - 0.03) * DRY_T


def proposed(results):
    return results.layer("sited_1_A")


def parts(footprint):
    return shapely.get_parts(footprint.union_all().buffer(0.25))


ROUND_BOG = land((PINE | PEAT, circle(0, 0, 150)))


def test_a_straight_road_goes_around_a_round_bog():
    results = sited(ROUND_BOG)
    best_m = 2 * math.sqrt(600**2 - 155**2) + 2 * 155 * math.asin(155 / 600)
    assert 1 <= road_t(results) / (best_m / 1000 * DRY_T) <= 1.05


@pytest.mark.slow
def test_a_road_crosses_a_belt_of_peat_nearly_at_right_angles():
    scenarios = farm(line((-400, -300), (400, 300)), pads=[(400, 300)])
    results = sited(land((PINE | PEAT, box(-1000, -100, 1000, 100))), scenarios)
    aside_m = np.linspace(0, 400, 4001)  # by symmetry the road passes the middle
    best = 2 * (np.hypot(aside_m, 100) * PEAT_T + np.hypot(400 - aside_m, 200) * DRY_T).min() / 1000
    assert 1 <= road_t(results) / best <= 1.05


@pytest.mark.slow
def test_an_existing_road_attracts_it():
    results = sited(land((BUILT, box(-550, 90, 550, 110))))
    assert proposed(results).union_all().intersection(box(-400, 90, 400, 110)).area > 7000


@pytest.mark.slow
def test_a_route_has_no_sharper_curve_than_is_assumed(tmp_path):
    sited(ROUND_BOG, out=tmp_path, overrides={"route_min_radius_m": 80})
    [route] = geopandas.read_file(tmp_path / "proposal/sited_1_A.gpkg", layer="lines_2").geometry
    legs = np.diff(shapely.get_coordinates(route) @ [1, 1j])
    turn = np.abs(np.angle(legs[1:] / legs[:-1]))
    assert 79 < ((np.abs(legs[1:]) + np.abs(legs[:-1])) / 2 / turn).min() < 81


@pytest.mark.slow
def test_unknown_ground_is_not_free():
    holed = layer([PINE | DRY], [LAND.difference(box(-500, 30, 500, 80))])
    for options in ({}, {"uncovered": FIELD}):
        assert not proposed(sited(holed, **options)).intersects(box(-499, 31, 499, 79)).any()


def test_a_moved_pad_pays_for_the_road_to_it():
    stands = land((FIELD, circle(0, 100, 31)))
    results = sited(stands, farm(pads=[(0, 0)]), IN_PLACE)
    assert results.siting["north_m"].item() == pytest.approx(100, abs=2)
    # It lay on 0.0597 ha of the road, and its own road now crosses 64 m of forest and 1 m of field.
    expected = (PAD_HA - 0.0597 - 0.064) * DRY_T - (PAD_HA + 0.001) * FIELD_T
    assert results.siting_totals["saving_t_co2e"].item() == near(expected, 0.02)
    assert len(parts(proposed(results))) == 1
    far = sited(land((FIELD, circle(0, 240, 31))), farm(pads=[(0, 0)]), IN_PLACE)
    assert far.siting["moved_m"].item() == 0


def test_a_pad_takes_its_road_with_it_out_of_the_peat():
    results = sited(ROUND_BOG, farm(pads=[(0, 0)]))
    assert proposed(results).union_all().intersection(circle(0, 0, 150)).area < 100
    assert len(parts(proposed(results))) == 1


def test_no_pad_moves_from_a_field_into_an_intact_bog():
    stands = land((BOG, circle(100, 0, 60)), rest={"land_use": "cropland"} | PEAT)
    pad = {"A": {"turbines": {"path": points((0, 0)), "radius_m": 30}}}
    assert sited(stands, pad, IN_PLACE | {"objective": "impact"}).siting["moved_m"].item() == 0


def test_digging_decides_between_shallow_and_deep_peat():
    shallow, deep = (PINE | PEAT | {"peat_depth_m": depth_m} for depth_m in (1.5, 3))
    stands = land((shallow, circle(120, 0, 40)), rest=deep)
    pad = {"path": points((0, 0)), "kind": "turbine", "radius_m": 30, "dig": 3}
    results = sited(stands, {"A": {"works": pad}}, IN_PLACE)
    # The peat of 1.5 m is 2,200 t CO2/ha a metre.
    assert results.siting["saving_t_co2e"].item() == near(PAD_HA * 1.5 * 2200, 2e-3)


def test_the_search_credits_no_share_of_replanting():
    stands = land((BUILT, circle(0, 0, 40)), rest={"land_use": "clearcut", "species": "pine"} | DRY)
    pad = {"A": {"turbines": {"path": points((0, 0)), "radius_m": 30}}}
    assert clear(stands, scenarios=pad, siting=IN_PLACE).siting["moved_m"].item() == 0


@pytest.mark.slow
def test_a_cable_in_the_road_and_the_roads_bed_go_with_it():
    road = shapes(line((-600, 0), (600, 0)))
    keys = {"cables": {"path": road, "width_m": 4}}
    keys["excavation"] = {"path": road, "width_m": 6, "depth_m": 1}
    stands = land((PINE | PEAT, circle(0, 0, 150)), (PINE | PEAT, box(300, -600, 400, 600)))
    results = sited(stands, farm(**keys), peat={"depth_m": 2})
    totals, by_kind = results.siting_totals.iloc[0], proposed(results).dissolve("kind").geometry
    assert by_kind["road"].buffer(0.01).covers(by_kind["cable"])
    # It still has to cross the belt, where it digs 6 m by 100 m.
    assert totals["sited_net_t_co2e"] > 1.1 * DRY_T + 0.06 * 2200 + 0.1 * 417
    assert totals["saving_t_co2e"] == near(totals["sum_of_moves_t_co2e"], 0.005)


@pytest.mark.slow
def test_roads_that_are_areas_stay_with_a_note():
    ground = layer([{"turbine": ""}], [box(-600, -5, 600, 5)])
    scenarios = {"A": {"turbines": farm(pads=[(0, 0)])["A"]["turbines"], "footprint": ground}}
    results = sited(ROUND_BOG, scenarios)
    assert proposed(results).union_all().covers(box(-599, -4, 599, 4))
    assert results.siting["moved_m"].item() > 150 and len(parts(proposed(results))) == 1
    assert results.assumptions["cause"].str.contains("given as areas stay").any()


@pytest.mark.slow
def test_a_part_that_is_not_connected_stays_with_a_warning():
    roads = line((-900, 400), (900, 400)), line((-600, 0), (600, 0))
    results = sited(ROUND_BOG, farm(*roads, pads=[(900, 400), (600, 0), (0, -100)]))
    assert told(results, "not connected to the rest")["value"].item() == "A: T2, R2 (T2)"
    assert told(results, "No road or cable reaches")["value"].item() == "A: T3"
    assert list(results.siting["moved_m"][1:]) == [0, 0]
    assert proposed(results).union_all().covers(box(-599, -4, 599, 4))


@pytest.mark.slow
def test_an_exclusion_is_avoided_or_told():
    north = sited(ROUND_BOG, siting=REROUTE | {"exclusions": shapes(box(-50, -600, 50, 180))})
    assert not proposed(north).union_all().intersects(box(-49, -600, 49, 179))
    wall = sited(ROUND_BOG, siting=REROUTE | {"exclusions": shapes(box(-50, -600, 50, 600))})
    assert told(wall, "no way around within reach")["value"].item() == "A: R1 (T1)"
    assert wall.siting_totals["saving_t_co2e"].item() == 0


def test_nothing_moves_onto_the_substation():
    substation = layer([{"turbine": ""}], [box(-50, 50, 50, 150)])
    results = sited(land(), farm(pads=[(0, 0)], footprint=substation), IN_PLACE)
    assert results.siting["moved_m"].item() == 0


@pytest.mark.slow
def test_a_cable_does_not_stand_in_for_a_road():
    """The way to T2 is over T1's pad, at whose edges two roads end."""
    roads = line((-600, 0), (-28, 0)), line((28, 0), (600, 0))
    cable = {"path": shapes(line((-600, 0), (600, 0))), "width_m": 2}
    scenarios = farm(*roads, pads=[(0, 0), (600, 0)], cables=cable)
    results = sited(land((PINE | PEAT, circle(0, 0, 40))), scenarios, IN_PLACE)
    assert len(parts(proposed(results).query("kind != 'cable'"))) == 1


@pytest.mark.slow
def test_a_gap_and_a_cable_off_the_centre_lose_no_saving():
    roads = line((-600, 0), (0, 0)), line((0.2, 0), (600, 0))
    cable = {"path": shapes(line((-600, 1), (-100, -2), (600, 1))), "width_m": 4}
    untidy, tidy = sited(ROUND_BOG, farm(*roads, cables=cable)), sited(ROUND_BOG)
    saved = (one.siting_totals["saving_t_co2e"].item() for one in (untidy, tidy))
    assert next(saved) == near(next(saved), 0.02)


@pytest.mark.slow
def test_a_cable_beside_the_road_hides_no_way_in(tmp_path):
    cable = {"path": shapes(line((-600, 6), (600, 6))), "width_m": 2}
    results = sited(ROUND_BOG, farm(cables=cable), out=tmp_path, shapefile=True)
    assert results.problems.empty and results.siting["moved_m"].item() > 0
    assert "fall_t1_t" in geopandas.read_file(tmp_path / "shapefiles/options.shp")


@pytest.mark.slow
@pytest.mark.parametrize("rules", [IN_PLACE, REROUTE])
def test_a_pad_keeps_a_road_that_is_an_area_though_its_cable_is_a_line(rules):
    keys = farm(line((0, 500), (0, 0)), pads=[(0, 0)])["A"]
    keys["cables"] = keys.pop("roads") | {"width_m": 2}
    keys["footprint"] = layer([{"turbine": ""}], [box(-600, -5, 600, 5)])
    results = sited(ROUND_BOG, {"A": keys}, rules)
    assert results.siting["moved_m"].item() > 150
    assert len(parts(proposed(results).query("kind != 'cable'"))) == 1


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_an_unchanged_road_of_several_parts_is_written_as_plain_lines(tmp_path):
    road = shapely.MultiLineString([line((-600, 0), (0, 0)), line((0, 0), (600, 0))])
    sited(land(), farm(shapely.force_3d(road, 5)), IN_PLACE | {"max_move_m": 0.1}, out=tmp_path)
    lines = geopandas.read_file(tmp_path / "proposal/sited_1_A.gpkg", layer="lines_2")
    assert set(lines.geom_type) == {"LineString"} and lines.length.sum() == near(1200)


@pytest.mark.slow
def test_an_entrance_outside_the_stands_does_not_stop_the_rerouting():
    results = sited(ROUND_BOG, farm(line((-1200, 0), (600, 0))))
    assert proposed(results).union_all().intersection(circle(0, 0, 150)).area < 100


@pytest.mark.slow
def test_no_pad_moves_onto_an_offset():
    field = circle(0, 80, 40)
    offset = {"path": shapes(field), "use": "birch_drained"}
    results = sited(land((FIELD, field)), farm(pads=[(0, 0)], offsets=offset), IN_PLACE)
    assert proposed(results).union_all().intersection(field).area < 1


def test_the_way_in_does_not_move_with_a_pad():
    results = sited(land(), farm(pads=[(-600, 0), (600, 0)]))
    assert told(results, "way in is not known")["value"].item() == "A: T1, T2"
    assert list(results.options.query("option == 'drop'")["added_length_m"]) == [0, 0]


@pytest.mark.parametrize(
    ("roads", "removed_m"),
    [
        ([((-600, 0), (-28, 0)), ((28, 0), (600, 0))], {"T1": 0, "T2": 572}),
        ([((-600, 0), (680, 0))], {"T1": 0, "T2": 680}),
        ([((-60, 0), (600, 0))], {"T1": 0}),
    ],
    ids=["over the pad", "overshoot", "at the gate"],
)
def test_a_dropped_turbine_leaves_the_roads_of_others(roads, removed_m):
    scenarios = farm(*(line(*road) for road in roads), pads=[(0, 0), (600, 0)])
    results = sited(land(), scenarios, IN_PLACE | {"max_move_m": 1})
    found = {name: -option(results, "drop", name)["added_length_m"] for name in removed_m}
    assert found == pytest.approx(removed_m, abs=0.1)


PAYBACK = {"turbine_mw": 1, "capacity_factor": 0.25, "operating_years": 20, "grid_g_co2e_kwh": 100}


def test_dropping_a_turbine_saves_the_road_that_serves_only_it():
    roads = line((-600, 0), (600, 0)), line((0, 0), (0, 300))
    results = sited(
        land(), farm(*roads, pads=[(600, 0), (-300, 0), (0, 300)]), IN_PLACE, payback=PAYBACK
    )
    saved_ha = {"T1": PAD_HA + 0.565, "T2": PAD_HA - 0.0597, "T3": PAD_HA + 0.265}
    for turbine, area_ha in saved_ha.items():
        assert option(results, "drop", turbine)["saving_t_co2e"] == near(area_ha * DRY_T, 0.01)
    assert list(option(results, "drop")[["lost_gwh", "lost_avoided_t_co2e"]]) == near([43.8, 4380])
    assert results.options["saving_t_co2e"].is_monotonic_decreasing


def test_reinstating_a_kind_saves_what_a_job_that_says_so_does():
    def works(**later):
        pad = {"path": points((600, 0)), "kind": "turbine", "radius_m": 30}
        road = {"path": shapes(line((-600, 0), (600, 0))), "kind": "road", "width_m": 10}
        return {"A": {"works": [pad, road | later]}}

    results = sited(ROUND_BOG, works(), IN_PLACE)
    again = clear(
        ROUND_BOG, scenarios=works(then={"year": 2050, "use": "reinstated"}), **NO_REPLANTING
    )
    for total_name, saving in (
        ("impact", "impact_saving"),
        ("impact_tier1", "impact_tier1_saving"),
    ):
        expected = total(results, f"{total_name}_t_co2e") - total(again, f"{total_name}_t_co2e")
        assert option(results, "reinstate", "road")[f"{saving}_t_co2e"] == near(expected, 1e-3)


def any_farm(seed):
    """Three turbines on a random landscape with a bog, in one of three ways to give a layout."""
    rng = np.random.default_rng(seed)
    stands, _, options = landscape(seed)
    places = np.array([(150, 170), (440, 200), (270, 450)]) + rng.uniform(-30, 30, (3, 2))
    junction = places[:2].mean(axis=0)
    roads = shapes(line((20, 40), *places[:2]), line(junction, places[2]))
    pads = {"path": points(*places), "radius_m": 22}
    dug = [{"path": roads, "width_m": 5, "depth_m": 0.5}, pads | {"radius_m": 8, "depth_m": 3}]
    strip = layer([{}], [roads.union_all().buffer(5).difference(roads.union_all().buffer(3))])
    cranes = layer({"turbine": ["T1", "T2", "T3"]}, [box(x, y, x + 45, y + 20) for x, y in places])
    scenario = [
        {"turbines": pads, "roads": {"path": roads, "width_m": 10}, "excavation": dug},
        {"turbines": pads, "roads": {"path": roads, "width_m": 12}, "replant": strip},
        {
            "works": [
                pads | {"kind": "turbine", "dig": 2, "then": {"year": 2055, "use": "reinstated"}},
                {"path": roads, "kind": "road", "width_m": 6},
                {"path": roads, "kind": "verge", "width_m": 14, "use": "temporary"},
                {"path": cranes, "kind": "crane area", "use": "temporary"},
            ]
        },
    ][seed % 3]
    wet = {"soil": "organic", "water": "wet", "nutrients": "poor"}
    bog = {"path": shapes(circle(*rng.uniform(100, 500, 2), 70)), "everywhere": wet}
    options["site_layers"].insert(0, bog)
    options |= {"peat": {"depth_m": 1.5}, "drainage_distance_m": int(rng.choice([0, 20]))}
    reserve = circle(*rng.uniform(100, 500, 2), 50)
    rules = {"max_move_m": 100, "min_spacing_m": 220, "exclusions": shapes(reserve)}
    return stands, scenario, rules | {"reroute": seed % 4 > 0}, options


SEEDS = [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 12))]


@pytest.mark.parametrize("seed", SEEDS)
def test_any_proposal_keeps_the_rules_and_a_new_job_gets_its_total(seed, tmp_path):
    stands, scenario, rules, options = any_farm(seed)
    results = clear(
        stands, out=tmp_path / "out", scenarios={"A": scenario}, siting=rules, **options
    )
    drawn, better = results.layer("works").union_all(), proposed(results).union_all()
    assert len(parts(proposed(results))) == 1 and better.distance(circle(20, 40, 1)) == 0
    assert (
        better.difference(drawn.buffer(0.5)).intersection(rules["exclusions"].geometry[0]).area < 1
    )
    assert drawn.buffer(100.5 + 14).covers(better)
    centres = shapely.points(results.siting[["x_m", "y_m"]])
    assert shapely.distance(centres, np.roll(centres, 1)).min() >= 220
    assert not len(told(results, "is no better"))

    shutil.copytree(tmp_path / "out/proposal", tmp_path / "proposal")
    keys = yaml.safe_load((tmp_path / "proposal/scenarios.yaml").read_text(encoding="utf-8"))
    for entries in keys["scenarios"]["A"].values():
        for entry in entries:
            entry["path"] = tmp_path / entry["path"]
    again = clear(stands, **keys, **options)
    reported = results.siting_totals["sited_impact_t_co2e"].item()
    assert total(again, "impact_t_co2e") == near(reported, 0.005)
    for name in ("impact_t_co2e", "impact_tier1_t_co2e"):
        assert total(again, name) <= total(results, name) + 0.05
    assert undrained_peat_ha(again) <= undrained_peat_ha(results) + 1e-4


def undrained_peat_ha(results):
    return results.layer("pieces").query("soil == 'organic' and water == 'wet'")["area_ha"].sum()


@pytest.mark.slow
def test_the_report_gives_the_options_and_says_what_is_not_considered(tmp_path):
    results = sited(ROUND_BOG, out=tmp_path / "out", report=True, payback=PAYBACK)
    said = section(results, "Alternatives")
    for words in ("slopes, land rights and nature values", "savings don't add up", "4,380 t"):
        assert words in said
    assert "Reroute stretch R1 (T1)" in table(results, "options")
