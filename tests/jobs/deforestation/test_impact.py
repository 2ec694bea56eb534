"""The impact against doing nothing, and the balance that leads to it."""

import numpy as np
import pandas as pd
import pytest
import shapely

from orgbalt_geo.common.classes import SPECIES
from tests.jobs.deforestation.support import points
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
    told,
    total,
)

CLEARCUT = {"land_use": "clearcut", "species": "spruce"}
BOG = {"soil": "organic", "water": "wet", "nutrients": "poor"}


def scenario(**keys):
    return {"scenarios": {"A": {"footprint": pad(0, 0, 100, 100), **keys}}}


def test_a_clearcut_has_a_negative_net_and_yet_an_impact():
    results = clear([CLEARCUT | DRY])
    assert round(total(results)) == -99
    assert total(results, "impact_t_co2e") > 0


def test_the_worked_hectare():
    results = clear([PINE | DRY])
    for table in (results.summary, results.turbines, results.pieces, results.stands):
        found = table[["net_t_co2e", "forgone_sink_t_co2e", "impact_t_co2e"]].iloc[0]
        assert tuple(found.round()) == (316, 365, 681)
    assert "42%" in " ".join(results.assumptions["cause"])


def test_managed_forest_is_the_same_until_it_is_felled():
    """Pine of class II is felled at 101, and thinned only above 87% of the normal basal area."""
    sparse = PINE | DRY | {"basal_area_m2_ha": 15, "diameter_cm": 18}
    young, old = (clear([sparse], years=years).summary.iloc[0] for years in (10, 40))
    assert young["impact_managed_t_co2e"] == near(young["impact_t_co2e"], 1e-9)
    assert old["impact_managed_t_co2e"] < old["net_t_co2e"] < old["impact_t_co2e"]
    protected = clear([sparse | {"harvest": "none"}], years=40).summary.iloc[0]
    assert protected["impact_managed_t_co2e"] == near(old["impact_t_co2e"], 1e-9)


def random_stands(rng, count, sites):
    age = rng.integers(1, 160, count)
    height_m = np.minimum(age * rng.uniform(0.15, 0.6, count), rng.uniform(14, 34, count)) + 0.3
    stands = pd.DataFrame(
        {
            "species": rng.choice(SPECIES[:6], count),
            "age": age,
            "height_m": height_m,
            "diameter_cm": height_m * rng.uniform(0.8, 1.4, count),
            "basal_area_m2_ha": np.minimum(height_m * 1.6, 38) * rng.uniform(0.3, 1, count),
            "site_index": rng.integers(0, 6, count),
            "land_use": "forest",
        }
    )
    felled = rng.random(count) < 0.2
    stands.loc[felled, ["age", "height_m", "diameter_cm", "basal_area_m2_ha"]] = None
    stands.loc[felled, "land_use"] = "clearcut"
    return stands.join(pd.DataFrame([sites[n] for n in rng.integers(0, len(sites), count)]))


def test_no_forest_on_mineral_soil_has_a_negative_impact():
    sites = [{"soil": "mineral", "water": water} for water in ("dry", "drained", "wet")]
    results = clear(layer(random_stands(np.random.default_rng(1), 1500, sites)))
    assert len(results.pieces) == 1500 and results.pieces["impact_t_co2e"].min() > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_balance_adds_up_and_peat_gives_no_more_than_it_has(seed):
    rng = np.random.default_rng(seed)
    stands = random_stands(rng, 30, [DRY, PEAT, BOG])
    stands["peat_depth_m"] = rng.uniform(0, 1.5, 30).round(2)
    footprint = layer(
        {"turbine": ["T1", "T2", ""]},
        [box(30, 0, 900, 70), box(800, 10, 2000, 60), box(0, 40, 2900, 80)],
    )
    works = {
        "footprint": footprint,
        "replant": layer([{}], [box(500, 40, 1500, 60)]),
        "excavation": [
            {"path": layer([{}], [box(100, 45, 2500, 55)]), "depth_m": rng.uniform(0, 2)}
        ],
    }
    results = clear(
        layer(stands),
        scenarios={"A": works, "B": {"footprint": footprint}},
        drainage_distance_m=15,
        years=int(rng.integers(20, 100)),
        partition_size=17,
    )
    summary = results.summary.set_index("scenario")
    assert summary["area_ha"]["A"] == near(summary["area_ha"]["B"], 1e-9)
    for name, rows in results.balance.groupby("scenario"):
        is_total = rows["item_kind"] == "total"
        running = rows["t_co2e"].where(~is_total, 0).cumsum()
        assert running[is_total].tolist() == near(rows["t_co2e"][is_total].tolist(), 1e-9)
        for item, value in zip(rows["item"][is_total], running[is_total], strict=True):
            assert summary[f"{item}_t_co2e"][name] == near(value, 1e-9)
    for table in (results.turbines, results.stands, results.impact_by_year):
        sums = table.groupby("scenario")[["net_t_co2e", "impact_t_co2e"]].sum()
        assert sums.to_numpy() == near(summary[list(sums)].to_numpy(), 1e-9)
    assert results.annual["t_co2e"].sum() == near(total(results, "net_with_substitution_t_co2e"))


@pytest.mark.parametrize("seed", range(2))
def test_siting_never_moves_a_pad_from_built_land_into_forest(seed):
    rng = np.random.default_rng(seed)
    stands = random_stands(rng, 25, [DRY, DRY, PEAT, BOG])
    stands.loc[12] = {"land_use": "settlement", **DRY}
    stands.loc[13] = CLEARCUT | DRY
    squares = [box(x, y, x + 100, y + 100) for y in range(0, 500, 100) for x in range(0, 500, 100)]
    siting = {"max_move_m": 180, "min_spacing_m": 0}
    on_built = pad(220, 220, 280, 280)
    results = clear(layer(stands, squares), on_built, siting=siting)
    assert results.siting["moved_m"].tolist() == [0]
    by_net = clear(layer(stands, squares), on_built, siting=siting | {"objective": "net"})
    assert by_net.siting["moved_m"].tolist() == [0]


def test_a_negative_impact_is_explained():
    results = clear(
        [{"land_use": "cropland", **PEAT}],
        overrides={"settlement_co2_t_ha_yr": 0, "settlement_n2o_kg_ha_yr": 0},
    )
    assert total(results, "impact_t_co2e") < 0 and len(told(results, "emits more today")) == 1
    poor = CLEARCUT | DRY | {"species": "pine", "site_index": "V"}
    results = clear([poor], afforestation={"share": 1})
    assert total(results, "impact_t_co2e") < 0 and len(told(results, "grow faster")) == 1
    assert (
        total(clear([poor], afforestation={"share": 1, "growth": "site_class"}), "impact_t_co2e")
        > 0
    )


def test_drainage_is_never_a_benefit():
    stands = layer([PINE | BOG], [box(-200, -200, 300, 300)])
    plain = clear(stands, pad(0, 0, 100, 100))
    drained = clear(stands, pad(0, 0, 100, 100), drainage_distance_m=100, organic_soil="drained")
    assert total(drained, "drainage_t_co2e") == 0 < total(drained, "drained_area_ha")
    assert total(drained) == near(total(plain))
    assert "counted as no change" in " ".join(drained.assumptions["cause"])


def test_a_replanting_layer_replaces_the_share():
    half = clear([PINE | PEAT], **scenario(replant=layer([{}], [box(0, 0, 50, 100)])))
    same = clear([PINE | PEAT], afforestation={"share": 0.5})
    assert total(half) == near(total(same)) and total(half, "area_ha") == near(1)
    assert sorted(half.pieces["afforestation_t_co2e"] == 0) == [False, True]
    assert "42%" not in " ".join(half.assumptions["cause"])
    beyond = clear([PINE | DRY], **scenario(replant=layer([{}], [box(50, 0, 150, 100)])))
    assert told(beyond, "outside the footprint")["area_ha"].sum() == near(0.5)
    elsewhere = scenario(replant=layer([{}], [box(200, 0, 300, 100)]))
    assert "wholly outside" in refusal(clear, [PINE | DRY], **elsewhere)


def test_pine_of_class_four_regrows_about_half_as_much():
    stand = PINE | DRY | {"site_index": "IV"}
    study, own = (clear([stand], afforestation={"growth": way}) for way in ("study", "site_class"))
    assert 0.4 < total(own, "afforestation_t_co2e") / total(study, "afforestation_t_co2e") < 0.6


def test_uncovered_ground_counts_as_the_job_says():
    wide, grass = pad(0, 0, 200, 100), {"land_use": "grassland", "soil": "mineral"}
    assumed = clear([PINE | DRY], wide, uncovered=grass)
    assert total(assumed, "impact_t_co2e") == near(
        total(clear([PINE | DRY, grass]), "impact_t_co2e")
    )
    areas = assumed.summary[["area_ha", "assumed_area_ha", "uncovered_area_ha"]].iloc[0]
    assert areas.tolist() == near([2, 1, 0]) and assumed.stands["stand_id"][1] == "uncovered"
    # A site layer still decides the soil, and forest may be assumed too.
    peat = [{"path": layer([{}], [box(100, 0, 200, 100)]), "everywhere": PEAT}]
    forest = clear([PINE | DRY], wide, uncovered=PINE | DRY, site_layers=peat, **NO_REPLANTING)
    assert total(forest) == near(477.90 + 2256.3)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"landuse": "x"}, "land_use"),
        ({"soil": "mineral"}, '"land_use" is missing'),
        ({"land_use": "grassland", "Land use": "cropland"}, "twice"),
        ({"land_use": "meadoww"}, "meadoww"),
        ({"land_use": "forest", **DRY}, "no trees"),
    ],
)
def test_what_is_assumed_is_checked(given, words):
    message = refusal(clear, [PINE | DRY], pad(0, 0, 200, 100), uncovered=given)
    assert "uncovered" in message and words in message


def test_planning_works_on_the_impact(tmp_path):
    import rasterio

    payback = {"turbine_mw": 1, "capacity_factor": 0.25, "grid_g_co2e_kwh": 10}
    results = clear(
        [CLEARCUT | DRY],
        out=tmp_path / "o",
        cost_map={"cell_m": 50},
        payback=payback,
        compensation={"by_year": 2074, "species": "pine"},
        uncertainty={"draws": 100},
    )
    impact = total(results, "impact_t_co2e")
    with rasterio.open(tmp_path / "o/cost_map.tif") as raster:
        assert next(raster.sample([(X + 50, Y + 50)]))[0] == near(impact)
    # 2,190 MWh a year for 25 years.
    assert results.payback["impact_land_g_co2e_kwh"][0] == near(impact / 54.75)
    assert results.payback["land_g_co2e_kwh"][0] == near(-99 / 54.75, 6e-3)
    assert "plant's own emissions" in " ".join(results.assumptions["cause"])
    row = results.compensation.iloc[0]
    assert row["compensation_area_ha"] == 0
    assert row["impact_compensation_area_ha"] * row["removal_t_co2e_ha"] == near(impact)
    interval = results.uncertainty.set_index("quantity").loc["impact_t_co2e"]
    assert 0 < interval["p2_5"] < impact < interval["p97_5"]


def test_what_is_dug_moves_with_its_turbine():
    """The road stays on the peat with its bed, and none of the foundation stays under it."""
    stands = [PINE | PEAT | {"peat_depth_m": 2}, PINE | DRY]
    road = layer([{}], [shapely.LineString([(X + 50, Y + 50), (X + 50, Y)])])
    works = {
        "footprint": pad(25, 25, 75, 75),
        "roads": {"path": road, "width_m": 10},
        "excavation": [
            {"path": points((50, 50)), "radius_m": 10, "depth_m": 3},
            {"path": road, "width_m": 10, "depth_m": 0.5},
        ],
    }
    siting = {"max_move_m": 120, "min_spacing_m": 0}
    results = clear(stands, scenarios={"A": works}, siting=siting, **NO_REPLANTING)
    # The foundation takes 0.009566 ha of the road's 0.05 ha.
    dug_t_co2 = 0.031416 * 4400 + (0.05 - 0.009566) * 1100
    assert total(results, "excavated_peat_t_co2e") == near(dug_t_co2, 1e-3)
    # The road stays, and 45 m more of it lead over the peat to the pad.
    sited = 477.90 / 4 + (0.05 + 0.045) * (2256.3 + 1100)
    assert results.siting_totals["sited_net_t_co2e"][0] == near(sited, 1e-3)


def test_the_planted_hectare_is_that_of_the_ground_that_is_replanted():
    stands = [PINE | DRY | {"site_index": index} for index in ("IV", "I")]
    works = {"footprint": pad(0, 0, 200, 100), "replant": layer([{}], [box(0, 0, 100, 100)])}
    at_once = {"growth": "site_class", "planting_years": 1, "risk_deduction": 0}
    results = clear(stands, scenarios={"A": works}, afforestation=at_once)
    removed = results.planted_hectare["net_t_co2e_ha"].sum()
    assert removed == near(total(results, "afforestation_t_co2e"))
