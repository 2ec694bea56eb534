"""Draws against analytic intervals, and their slopes against real runs."""

import math

import pandas as pd
import pytest

import orgbalt_geo
from orgbalt_geo.inputs import parameter_sets
from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    clear,
    layer,
    near,
    pad,
    project,
    refusal,
    total,
)

MIXED = [PINE | PEAT, PINE | DRY, {"land_use": "cropland"} | PEAT, PINE | PEAT | {"water": "wet"}]
SOIL = "temperate.forest.drained.any.soil_co2"


def measures(stands, **options):
    return orgbalt_geo.run(
        {"job": "measures", "stands": layer(stands), "measures": "LVC302"} | options
    )


def row(results, quantity="net_t_co2e", at=0):
    return results.uncertainty.query("quantity == @quantity").iloc[at]


def test_one_parameter_matches_its_analytic_interval():
    found = row(clear([PINE | DRY], uncertainty={"only": "biomass"}, **NO_REPLANTING))
    below, above = (share * 90.749 * 44 / 12 for share in (0.17, 0.15))
    mean = 477.90 + (above - below) / 1.96 / math.sqrt(2 * math.pi)  # of two half-normals
    assert (found["mean"], found["p50"]) == near((mean, 477.90), 1e-3)
    assert (found["p50"] - found["p2_5"], found["p97_5"] - found["p50"]) == near(
        (below, above), 0.01
    )


def test_a_tier_1_factor_gets_ipccs_own_interval():
    options = {
        "parameters": "ipcc-2013",
        "years": 1,
        "uncertainty": {"only": "soil_co2", "draws": 5000},
    }
    results = project([{"land_use": "cropland"} | PEAT], **options)
    found = row(results)
    ends = [(found[end] - total(results)) * 12 / 44 + 7.9 for end in ("p2_5", "p97_5")]
    assert ends == near([6.5, 9.4], 1e-3)


@pytest.mark.parametrize("job", [clear, project, measures])
def test_zero_ranges_give_the_plain_result(job):
    central = parameter_sets.load("orgbalt-2024").tables["uncertainty"]["central"]
    overrides = {
        f"uncertainty.{f}.{end}": value for f, value in central.items() for end in ("low", "high")
    }
    table, summary = job(MIXED, uncertainty={}, overrides=overrides).uncertainty, job(MIXED).summary
    for found in table.itertuples():
        assert found.mean == found.p2_5 == found.p50 == found.p97_5 == summary[found.quantity][0]


def test_differences_are_paired():
    whole, part = {"footprint": pad(0, 0, 400, 100)}, {"footprint": pad(0, 0, 400, 90)}
    results = clear(MIXED, scenarios={"A": whole, "B": whole, "C": part}, uncertainty={})
    table = results.uncertainty.set_index("scenario")
    assert (table.loc["B - A", ["mean", "p2_5", "p50", "p97_5"]] == 0).all(axis=None)
    net = table.query("quantity == 'net_t_co2e'")
    assert (
        net.loc["C - A", "below_zero_share"] == 1 and net.loc["C", "p97_5"] > net.loc["A", "p2_5"]
    )


@pytest.mark.slow
def test_a_seed_gives_the_same_draws_for_any_number_of_workers():
    job = {"job": "projection", "stands": layer(MIXED), "uncertainty": {"seed": 7}}
    one, two = orgbalt_geo.run(job), orgbalt_geo.run(job | {"partition_size": 1}, workers=2)
    pd.testing.assert_frame_equal(one.uncertainty, two.uncertainty, rtol=1e-9)
    assert row(orgbalt_geo.run(job | {"uncertainty": {"seed": 8}}))["p50"] != row(one)["p50"]


def heavier():
    k = parameter_sets.load("orgbalt-2024").tables["biomass"]["k"]
    return {f"biomass.{s}.{part}.k": 1.15 * value for (s, part), value in k.items()}


@pytest.mark.parametrize("counting", ["all", "drained", "drained_minus_wet"])
@pytest.mark.parametrize("job", [clear, project, measures])
@pytest.mark.parametrize("factor", ["biomass", SOIL])
def test_the_end_of_an_interval_is_a_real_run_with_that_value(job, factor, counting):
    options = {"parameters": "orgbalt-2024", "organic_soil": counting}
    options |= {"drainage_distance_m": 60, "footprint": pad(0, 0, 320, 100)} if job is clear else {}
    raised = {
        f"forest_soil.{s}.drained.rich.co2_t_ha_yr": 13.3409 + 0.7 * 44 / 12
        for s in ("pine", "spruce")
    }
    column = (
        "reduction_with_substitution_t_co2e" if job is measures else "net_with_substitution_t_co2e"
    )
    drawn = job(MIXED, uncertainty={"only": factor, "draws": 5000}, **options)
    change = total(
        job(MIXED, overrides=raised if factor == SOIL else heavier(), **options), column
    ) - total(drawn, column)
    assert row(drawn, column)["p97_5" if change > 0 else "p2_5"] - total(drawn, column) == near(
        change, 5e-3
    )
    assert list(drawn.sensitivity["factor"].unique()) == [factor]


def test_impossible_settings():
    assert "draws" in refusal(clear, MIXED, uncertainty={"draws": 0})
    assert "no factor" in refusal(clear, MIXED, uncertainty={"only": "luck"})
    assert "must rise" in refusal(
        clear, MIXED, uncertainty={}, overrides={"uncertainty.growth.low": 2}
    )


def test_a_name_is_told_apart_from_a_difference_or_a_total_of_that_name():
    scenarios = {name: pad(0, 0, east, 100) for name, east in (("A", 20), ("B", 50), ("B - A", 90))}
    farm = clear([PINE | DRY], scenarios=scenarios, uncertainty={"draws": 20}, **NO_REPLANTING)
    net = farm.uncertainty.query("quantity == 'net_t_co2e'").set_index("scenario")["without_draws"]
    assert [net["B - A"], net["(B - A)"]] == near([0.9 * 477.9, 0.3 * 477.9])

    owned = [PINE | DRY | {"owner": name} for name in ("all", "other")]
    forest = project(owned, group_by="owner", uncertainty={"draws": 20})
    assert list(forest.uncertainty["scenario"].unique()) == ["all", "(all)", "other"]
