"""What each use does to a hectare. The sums by hand use the set valmiera-valka-2024."""

import numpy as np
import pandas as pd
import pytest

from tests.jobs.deforestation.support import assess, ground, landscape
from tests.support import DRY, PEAT, PINE, box, layer, near, reduction, told, total

CO2 = 44 / 12
FIELD, MEADOW = {"land_use": "cropland"}, {"land_use": "grassland"}
BOG = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
MINERAL_T = 82.6191 * CO2
PINE_ABOVE_SOIL_T = 417.32
# t CO2e/ha a year: CO2 + dissolved carbon + CH4 + ditch CH4 + N2O - plant input
BUILT_PEAT, PINE_PEAT = 36.0113, -0.769
CROP_PEAT = 15.9465 + 1.1367 + 2.0852 * 0.95 * 0.028 + 1.631 + 9.6643 * 0.265 - 3.6 * CO2
GRASS_PEAT = 11.7282 + 1.1367 + 26.5641 * 0.95 * 0.028 + 1.631 + 0.5029 * 0.265 - 2.1 * CO2
EXTRACTED_PEAT = 3.9934 + 1.1367 + 10.8262 * 0.95 * 0.028 + 0.7588 + 0.6913 * 0.265
RESTORED_PEAT = 4.8006 + 0.88 + 133.2245 * 0.028 + 0.7594 * 0.265 - 1.9 * CO2
T_CO2_PER_M = 2200
USES = ["built", "temporary", "corridor", "grassland", "cropland", "pasture", "birch_drained"]
PEAT_USES = ["peat_extraction", "restored_poor", "restored_rich", "birch_wet"]


def hectare(stand, use, options=None, **keys):
    return assess([stand], {"path": ground(0, 100), "use": use} | keys, **options or {})


def by_year(results):
    return results.impact_by_year.set_index("year")["net_t_co2e"]


@pytest.mark.parametrize(
    ("stand", "use", "net"),
    [
        (PINE | DRY, "built", 477.9),
        (PINE | DRY, "corridor", 370.9),
        (PINE | DRY, "grassland", 401.2),
        (PINE | DRY, "cropland", 488.8),
        (FIELD | PEAT, "grassland", -21.45),
        (PINE | PEAT, "corridor", 370.9 + 50 * (GRASS_PEAT - PINE_PEAT)),
        (PINE | PEAT | {"water": "wet"}, "grassland", 50 * GRASS_PEAT - 4.4 * CO2 + 417.32),
        (MEADOW | DRY, "cropland", (4.4 - 5.3) * CO2 + 0.3 * MINERAL_T),
        (FIELD | DRY, "grassland", (5.3 - 4.4) * CO2),  # the soil's gain is never credited
        (
            BOG,
            "restored_rich",
            50 * (6.0635 + 0.88 + 274.4283 * 0.028 + 5.2494 * 0.265 - 1.9 * CO2),
        ),
    ],
)
def test_the_net_of_a_use(stand, use, net):
    results = hectare(stand, use)
    dead_wood = results.losses["dead_wood_t_c"][0]
    if stand.get("species") and stand["soil"] == "organic":  # it has its own stock of dead wood
        net += CO2 * (dead_wood - hectare(PINE | DRY, use).losses["dead_wood_t_c"][0])
    assert total(results) == pytest.approx(net, abs=0.06)


@pytest.mark.parametrize(
    ("stand", "use"),
    [
        (MEADOW | DRY, "grassland"),
        (MEADOW | PEAT | {"management": "pasture"}, "grassland"),
        (MEADOW | PEAT | {"water": "wet"}, "grassland"),
        (FIELD | PEAT, "cropland"),
        (FIELD | PEAT, "corridor"),
        (BOG, "corridor"),
        (BOG, "restored_poor"),
        ({"land_use": "settlement"} | PEAT, "built"),
        ({"land_use": "settlement"} | DRY, "temporary"),
        (PINE | PEAT, "birch_drained"),
    ],
)
def test_land_that_has_the_use_has_no_impact(stand, use):
    summary = hectare(stand, use).summary
    assert not summary.filter(regex="t_co2e|t_c$|deforested").to_numpy().any()
    assert summary["area_ha"][0] == near(1)


def test_the_forgone_sink_counts_wherever_trees_are_felled():
    built = total(hectare(PINE | DRY, "built"), "forgone_sink_t_co2e")
    for use in ("temporary", "corridor", "grassland"):
        results = hectare(PINE | DRY, use)
        assert total(results, "forgone_sink_t_co2e") == near(built)
        assert total(results, "deforested_area_ha") == near(1)
    assert "scrub" in " ".join(hectare(PINE | DRY, "corridor").assumptions["cause"])


def test_ploughed_soil_loses_its_carbon_over_twenty_years():
    yearly = by_year(hectare(MEADOW | DRY, "cropland"))
    assert list(yearly.loc[2026:2044]) == near([0.3 * MINERAL_T / 20] * 19)
    assert not yearly.loc[2045:].any()


def test_two_uses_take_the_larger_share_of_mineral_soil():
    results = hectare(MEADOW | DRY, "built", then={"year": 2030, "use": "cropland"})
    assert total(results) == near((4.4 - 5.3) * CO2 + 0.3 * MINERAL_T)


def test_temporary_works_on_a_field_are_reinstated():
    """Lots of 18% in five years: the added emission lasts 2 years on 90%, and 50 on the rest."""
    assert total(hectare(FIELD | DRY, "temporary")) == near(0.1 * 5.3 * CO2 + 0.2 * MINERAL_T)
    added = (BUILT_PEAT - CROP_PEAT) * (0.9 * 2 + 0.1 * 50)
    assert total(hectare(FIELD | PEAT, "temporary")) == near(0.1 * 5.3 * CO2 + added)


def test_decommissioning_is_replanting_that_is_put_off():
    later = hectare(PINE | PEAT, "built", then={"year": 2055, "use": "reinstated"})
    put_off = hectare(PINE | PEAT, "temporary", {"afforestation": {"delay_years": 30}})
    pd.testing.assert_frame_equal(later.impact_by_year, put_off.impact_by_year)
    assert total(later) < total(hectare(PINE | PEAT, "built")) - 500


def test_a_given_share_is_replanted_at_once_and_the_rest_at_decommissioning():
    then = {"then": {"year": 2055, "use": "reinstated"}}
    both = hectare(PINE | PEAT, "built", {"afforestation": {"share": 0.25}}, **then)
    parts = hectare(PINE | PEAT, "temporary"), hectare(PINE | PEAT, "built", **then)
    assert total(both) == near(0.25 * total(parts[0]) + 0.75 * total(parts[1]))


def test_a_reinstated_corridor_gains_no_litter_that_it_never_lost():
    results = hectare(PINE | DRY, "corridor", then={"year": 2030, "use": "reinstated"})
    assert total(results, "afforestation_t_co2e") < -100
    assert "litter" not in set(results.annual["component"])


def test_a_corridor_that_is_built_on_later_loses_the_rest_then():
    yearly = by_year(hectare(PINE | DRY, "corridor", then={"year": 2040, "use": "built"}))
    assert [yearly[2025], yearly[2040]] == near([370.93, 477.9 - 370.93])


def test_a_later_use_after_the_period_changes_nothing():
    results = hectare(PINE | PEAT, "built", then={"year": 2075, "use": "reinstated"})
    assert total(results) == near(2256.3)
    assert results.assumptions["cause"].str.contains("after the end of the period").any()
    assert results.works["later_use"][0] == ""


def test_a_peat_field_from_digging_to_rewetting():
    keys = {"dig": {"depth_m": 2, "years": 25}, "then": {"year": 2050, "use": "restored_poor"}}
    yearly = by_year(hectare(BOG | {"peat_depth_m": 3}, "peat_extraction", **keys))
    dug = 2 * T_CO2_PER_M / 25 + EXTRACTED_PEAT
    assert list(yearly.loc[:2049]) == near([dug + 6.8 * CO2] + [dug] * 24)
    assert list(yearly.loc[2050:]) == near([RESTORED_PEAT - 6.8 * CO2] + [RESTORED_PEAT] * 24)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "Peat extraction has no depth"),
        ({"dig": {"depth_m": 2, "years": 60}}, "past the end of the period"),
        ({"dig": {"depth_m": 2, "years": 9}, "then": {"year": 2030, "use": "built"}}, "later use"),
    ],
)
def test_doubtful_digging_gets_a_warning(keys, words):
    assert len(told(hectare(BOG | {"peat_depth_m": 3}, "peat_extraction", **keys), words)) == 1


@pytest.mark.parametrize("site", [DRY, PEAT])
def test_forest_on_open_land_is_the_measure(site):
    saved = reduction(
        "cropland", "birch_drained", soil=site["soil"], years=50, parameters="valmiera-valka-2024"
    )
    assert total(hectare(FIELD | site, "birch_drained")) == near(-saved)


def test_forest_that_is_planted_later_grows_from_that_year():
    later = by_year(hectare(FIELD | PEAT, "cropland", then={"year": 2040, "use": "birch_drained"}))
    now = by_year(hectare(FIELD | PEAT, "birch_drained"))
    assert list(later) == near([0] * 15 + list(now[:35]))


@pytest.mark.parametrize("seed", range(3))
def test_temporary_works_on_forest_equal_a_replant_layer(seed):
    stands, footprint, options = landscape(seed)
    stands = stands[stands["zkat"].astype(int).isin([10, 14])]
    options |= {"peat": {"depth_m": 0.4 + seed}, "drainage_distance_m": 20}
    temporary = footprint[:2]
    works = [{"path": temporary, "use": "temporary"}, {"path": footprint[2:]}]
    shorthand = {"scenarios": {"A": {"footprint": footprint, "replant": temporary}}}
    ours, theirs = assess(stands, works, **options), assess(stands, [], **options | shorthand)
    for name in ("summary", "turbines", "impact_by_year"):
        pd.testing.assert_frame_equal(ours.tables[name], theirs.tables[name], rtol=1e-4, atol=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_the_kinds_add_up_to_the_total(seed):
    stands, footprint, options = landscape(seed)
    rng = np.random.default_rng(seed)
    works = [
        {"path": footprint[n : n + 1], "kind": f"k{n}", "use": rng.choice(USES)} for n in range(5)
    ]
    works[0] |= {"use": "built", "dig": 1, "then": {"year": 2040, "use": "grassland"}}
    results = assess(stands, works, **options, peat={"depth_m": 1.5}, drainage_distance_m=25)
    summary = results.summary
    for column in set(results.works.select_dtypes("float")) & set(summary):
        assert results.works[column].sum() == near(summary[column][0], 1e-9)
    assert total(results, "impact_t_co2e") == near(results.turbines["impact_t_co2e"].sum(), 1e-9)
    taken_ha = footprint.union_all().area / 1e4
    assert summary["area_ha"][0] + summary["uncovered_area_ha"][0] == near(taken_ha)
    assert results.layer("works").area.sum() / 1e4 == near(summary["area_ha"][0], 1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_peat_never_emits_more_co2_than_it_holds(seed):
    """Undrained peat emits nothing today, so all its loss shows. Each scenario is one hectare."""
    rng, depth_m = np.random.default_rng(seed), [0.02, 0.05, 0.3, 1.0][seed]
    stand = [BOG, PINE | PEAT | {"water": "wet"}][seed % 2] | {"peat_depth_m": depth_m}
    scenarios = {}
    for use in USES + PEAT_USES:
        works = {"path": ground(0, 100), "use": use}
        if rng.random() < 0.5:
            works["dig"] = {
                "depth_m": rng.uniform(0, 1.5) * depth_m,
                "years": int(rng.integers(1, 60)),
            }
        if use != "temporary" and "birch" not in use:
            later = rng.choice(["built", "reinstated", "cropland", *PEAT_USES])
            works["then"] = {"year": int(rng.integers(2026, 2070)), "use": later}
        scenarios[use] = {"works": works}
    annual = assess([stand], [], scenarios=scenarios, years=120).annual
    of_peat = annual[
        annual["component"].isin(["soil_co2", "soil_doc", "plant_input", "excavated_peat"])
    ]
    lost = of_peat.groupby("scenario")["t_co2e"].sum()
    assert lost.max() == near(depth_m * T_CO2_PER_M)


def drained(*works):
    """A field between two bogs, with works on the field."""
    stands = layer([BOG, FIELD | DRY, BOG])
    peat = {"path": layer([{}], [box(100, 0, 200, 100)]), "everywhere": PEAT}
    return assess(stands, list(works), site_layers=[peat], drainage_distance_m=20)


@pytest.mark.parametrize(
    ("use", "drained_ha"),
    [("built", 0.4), ("grassland", 0.4), ("cropland", 0), ("corridor", 0), ("restored_rich", 0)],
)
def test_which_uses_drain_the_peat_beside_them(use, drained_ha):
    results = drained({"path": ground(100, 200), "use": use})
    assert total(results, "drained_area_ha") == pytest.approx(drained_ha, abs=1e-4)


def test_a_corridor_does_not_shield_peat_from_a_road_beside_it():
    road = {"path": ground(100, 200), "kind": "road"}
    results = drained(road, {"path": ground(0, 100), "kind": "line", "use": "corridor"})
    assert total(results) == near(total(drained(road)))
    assert list(results.works["drained_area_ha"]) == near([0.4, 0])


def test_the_cost_map_is_of_the_use_that_the_job_names():
    def mapped(use):
        results = assess([PINE | DRY, BOG], ground(0, 100), cost_map={"use": use, "cell_m": 50})
        return list(results.cost_map["net_t_co2e_ha"])

    assert mapped("corridor") == near([370.93, 0])
    assert mapped("built")[0] == near(477.9)  # with none of the study's replanting
    assert mapped("peat_extraction") == near([6.8 * CO2 + 50 * EXTRACTED_PEAT])


def test_intervals_follow_the_factors_of_the_use():
    """Fodder grassland's CO2 has IPCC's range of 5.0 to 7.3 t C around 6.1."""
    only = {"uncertainty": {"draws": 2000, "only": "temperate.grassland.drained.rich.soil_co2"}}
    row = (
        hectare(FIELD | PEAT, "grassland", only).uncertainty.set_index("quantity").loc["net_t_co2e"]
    )
    assert [row["p2_5"], row["p97_5"]] == near([-21.45 - 55 * CO2, -21.45 + 60 * CO2], 0.01)


def test_tier_1_takes_its_own_rate_for_the_use():
    cropland = 7.9 * CO2 + 13 * 44 / 28 * 0.265
    grassland = 6.1 * CO2 + 16 * 0.95 * 0.028 + 8.2 * 44 / 28 * 0.265
    results = hectare(FIELD | PEAT, "grassland")
    assert total(results, "net_tier1_t_co2e") == near(50 * (grassland - cropland) + 0.9 * CO2)
