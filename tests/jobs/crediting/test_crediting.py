"""Methodology 0010: each equation by hand, and a whole project."""

import math

import numpy as np
import pandas as pd
import pytest
import shapely

import orgbalt_geo
from orgbalt_geo.model import crediting
from tests.support import ROOT, X, Y, by_component, layer, near, refusal, told, total

CO2 = 44 / 12
STRATUM = {"stratum": "S", "area_ha": 2, "planted": "pine", "natural": "none"}
PLOT = {"plot": "P", "stratum": "S", "year": 2030}
TREE = {"plot": "P", "year": 2030, "species": "pine", "height_m": 10, "dbh_cm": 12}
TREE_KG = math.exp(-3.0475) * 10**0.7693 * 12**1.8662


def credit(strata=(STRATUM,), **options):
    strata = strata if isinstance(strata, pd.DataFrame) else list(strata)
    return orgbalt_geo.run(
        {"job": "crediting", "strata": strata, "guaranteed_years": 100} | options
    )


def monitored(trees=(TREE,), plots=(PLOT,), strata=(STRATUM,), samples=None, **options):
    plots = plots if isinstance(plots, pd.DataFrame) else list(plots)
    return credit(
        strata, monitoring={"plots": plots, "trees": list(trees), **(samples or {})}, **options
    )


def stock(results, pool="biomass"):
    return results.stocks.query("pool == @pool and site == 'project'")["stock_t_c_ha"].iloc[-1]


def test_eq_1_the_baseline_is_the_sum_of_its_pools():
    stratum = STRATUM | {"natural": "birch", "soil_t_c_ha_yr": 0, "natural_soil_t_c_ha_yr": 0.2}
    results = credit([stratum], pools=["litter", "soil"])
    biomass = 43.8 * (0.524 + 0.118 + 0.057) * 1.39 * 0.5
    assert total(results, "baseline_removal_t_co2e") == near(2 * CO2 * (biomass + 1.21 + 3))


def test_eq_2_strata_add_up_by_area():
    assert crediting.removal_t_co2(np.array([3.0, 1.5]), np.array([2.0, 4.0])).sum() == near(44)
    assert total(
        credit([STRATUM, STRATUM | {"stratum": "T", "area_ha": 4}]), "units_t_co2e"
    ) == near(3 * total(credit(), "units_t_co2e"))


def test_eq_3_roots_count_once():
    assert total(credit(), "units_t_co2e") == near(
        2 * CO2 * 36.6 * (0.426 + 0.092 + 0.074) * 1.39 * 0.5
    )


def test_eq_4_gives_way_to_the_mean_of_the_age_group():
    at_45 = 237.3 * (0.434 + 0.058 + 0.026)
    assert total(credit(periods=[15, 15, 15]), "units_t_co2e") == near(2 * CO2 * at_45 * 1.24 * 0.5)


@pytest.mark.parametrize(("m3", "t_c"), [(100, 70 * 1.39 * 0.5), (110, 77 * 1.24 * 0.5)])
def test_eq_5_and_the_root_rule_with_a_users_table(m3, t_c):
    table = [{"species": "ozols", "age": 15, "volume_m3_ha": m3, "bcef": 0.7}]
    assert total(
        credit([STRATUM | {"planted": "oak"}], yield_tables=table), "units_t_co2e"
    ) == near(2 * CO2 * t_c)


def test_eq_6_measured_pools_add_up():
    litter = [
        {"stratum": "S", "year": y, "dry_mass_g": g}
        for y, g in ((2025, 50), (2030, 90), (2030, 110))
    ]
    dead = [{"stratum": "S", "year": y, "dry_mass_t_ha": t} for y, t in ((2025, 4), (2030, 3))]
    results = monitored(
        samples={"litter": litter, "dead_wood": dead}, pools=["litter", "dead_wood"]
    )
    assert stock(results, "litter") == near(1.6)  # 100 g on 0.25 m2 is 4 t/ha
    assert total(results, "measured_units_t_co2e") == near(2 * CO2 * (stock(results) + 0.8 - 0.5))


def test_eq_7_a_gain_is_a_negative_flux():
    assert crediting.flux_t_co2(np.array([12.0]))[0] == near(-44)


def test_eq_8_the_change_is_spread_between_rounds():
    results = monitored(
        [TREE, TREE | {"year": 2034, "count": 3}], [PLOT, PLOT | {"year": "01.05.2034"}]
    )
    one, units = TREE_KG / 1000 * 25 * 1.39 * 0.5 * 2 * CO2, results.units
    assert list(units["units_t_co2e"][:9]) == near([one / 5] * 5 + [2 * one / 4] * 4)
    assert list(units["basis"]) == ["measured"] * 9 + ["forecast"] * 6


def test_eq_9_by_crown():
    results = monitored([TREE | {"dbh_cm": None, "crown_diameter_m": 3, "species": "Birch"}])
    assert stock(results) == near(
        math.exp(-4.4832) * 10**2.7961 * 3**0.7577 / 1000 * 25 * 1.39 * 0.5
    )
    assert results.assumptions["cause"].str.contains("on the whole plot").any()


def test_eq_10_by_stem_with_undergrowth_on_its_smaller_plot():
    small = math.exp(-3.0475) * 4**0.7693 * 5**1.8662
    results = monitored([TREE, TREE | {"height_m": 4, "dbh_cm": 5}])
    assert stock(results) == near((TREE_KG * 25 + small * 100) / 1000 * 1.39 * 0.5)


def test_eq_11_soil():
    names = "thickness_cm", "organic_matter_percent", "stones_percent", "density_g_cm3"
    soil = [
        {"stratum": "S", "year": 2030, "profile": 1} | dict(zip(names, row, strict=True))
        for row in ((5, 6, 0, 1.0), (20, 2, 10, 1.4))
    ]
    strata = [STRATUM | {"soil_t_c_ha_yr": 0, "natural_soil_t_c_ha_yr": 0}]
    results = monitored(strata=strata, samples={"soil": soil, "k_met": 1.1}, pools="soil")
    assert stock(results, "soil") == near((17.4 + 29.232) * 1.1)


def test_eq_12_fire():
    fire = [{"stratum": "S", "year": 2031, "area_ha": 2, "kind": "crown", "fuel_t_ha": 50}]
    assert total(credit(fires=fire), "fire_t_co2e") == near(
        43 * (1.569 + 0.0047 * 27 + 0.00026 * 273)
    )
    assert by_component(credit(fires=fire, gwp="AR4"))["ch4"] == near(43 * 0.0047 * 25)


def test_eq_13_fuel_with_leakage_and_the_discount():
    fuel = [{"year": 2025, "amount": a, "t_co2_per_unit": f} for a, f in ((1000, 0.0027), (2, 3.1))]
    results = credit(fuel=fuel, leakage_t_co2e=1, guaranteed_years=60)
    assert total(results, "fuel_t_co2e") == near(8.9)
    assert total(results, "units_t_co2e") == near(
        0.6 * (total(credit(), "units_t_co2e") - 8.9 - 15)
    )


def test_the_sampling_error_and_plots_required():
    plots = [PLOT | {"plot": n} for n in "abcd"]
    trees = [TREE | {"plot": n, "count": c} for n, c in zip("abcd", (8, 10, 10, 12), strict=True)]
    row = monitored(trees, plots).sampling.iloc[0]
    assert row["tree_error_share"] == near(3.1824 * math.sqrt(8 / 3) / 2 / 10)
    assert (row["plots_required"], row["status"]) == (30, "failed")
    required = [
        monitored(strata=[STRATUM | {"area_ha": ha}]).sampling["plots_required"][0]
        for ha in (5, 10, 11)
    ]
    assert required == [30, 50, 100]


def test_control_plots_may_replace_the_baseline():
    plots, trees = (
        [PLOT, PLOT | {"plot": "C", "control": "yes"}],
        [TREE | {"count": 3}, TREE | {"plot": "C"}],
    )
    measured = monitored(trees, plots, baseline="control_plots").units.query("basis == 'measured'")
    assert measured["baseline_removal_t_co2e"].sum() == near(
        measured["project_removal_t_co2e"].sum() / 3
    )
    assert "don't cover" in refusal(monitored, baseline="control_plots")


def test_applicability():
    good = {"land_category": "burnt area", "soil": "mineral", "native_cleared_year": 1990}
    good |= {"planted": "pine; spruce; birch; aspen; black alder"}
    bad = {
        "land_category": "bog",
        "soil": "organic",
        "drained": "yes",
        "disturbed_share": 0.1,
        "native_cleared_year": 2020,
    }
    results = credit([STRATUM | good, STRATUM | bad | {"stratum": "B"}, STRATUM | {"stratum": "U"}])
    status = results.applicability.groupby("stratum")["status"].agg(list)
    assert status["S"] == ["met"] * 7 and status["B"] == ["failed"] * 7
    assert status["U"][:5] == ["to be declared"] * 5 and set(status[""]) == {"to be declared"}


def test_the_sample_project():
    results = orgbalt_geo.run(ROOT / "configs/crediting.yaml")
    units = total(results, "units_t_co2e")
    assert (results.units["basis"] == "measured").sum() == 2 * 10
    assert total(results, "fire_t_co2e") == near(
        0.8 * 9 * 0.15 * (1.569 + 0.0047 * 27 + 0.00026 * 273)
    )
    for found in (
        results.periods["units_t_co2e"].sum(),
        -results.annual["t_co2e"].sum(),
        4 * total(results, "discount_t_co2e"),
    ):
        assert found == near(units, 1e-9)
    assert (
        len(results.boundaries) == 28 and results.boundaries["latitude_deg"].between(57, 58).all()
    )


def test_faults_name_their_row():
    inside, outside = shapely.Point(X + 50, Y + 50), shapely.Point(X + 500, Y)
    plots = layer([{"plot": n, "year": 2030} for n in "PQ"], [inside, outside])
    for options, words in [
        ({"trees": [TREE, TREE | {"species": "palm"}]}, 'row 2: species "palm" is unknown'),
        (
            {"trees": [TREE | {"species": "douglas", "dbh_cm": "", "crown_diameter_m": 3}]},
            "row 1: table 6.1 lacks a0 and a2 for douglas",
        ),
        (
            {"plots": plots, "strata": layer([STRATUM])},
            'row 2: plot "Q" lies outside every stratum',
        ),
        ({"plots": [PLOT, PLOT | {"year": 2020}]}, 'row 2: year "2020" is before'),
        ({"trees": [TREE | {"year": 2031}]}, 'row 1: year "2031"'),
        ({"strata": [STRATUM | {"planted": "pine 50; palm 50"}]}, "palm"),
        ({"strata": [STRATUM | {"planted": "oak"}]}, "no yield table"),
        ({"strata": [STRATUM | {"planted": "pine 50; birch 20"}]}, "add up to 100"),
        ({"periods": [16]}, "15"),
        ({"periods": [5, 5, 5, 5]}, "at most 3"),
    ]:
        assert words in refusal(monitored, **options)


def test_default_areas_are_stated_and_never_mixed_with_given_ones():
    problems = monitored(plots=[PLOT | {"plot_area_m2": 100}]).problems
    defaulted = problems[problems["cause"].str.contains("takes the default")]
    assert dict(defaulted[["column", "value"]].values) == {
        "planting_year": "2025",
        "area_m2": "400",
    }
    small = TREE | {"dbh_cm": 3, "height_m": 3}
    assert "no undergrowth_area_m2" in refusal(monitored, [small], [PLOT | {"area_m2": 500}])


def test_a_line_break_parts_the_species_of_a_mix():
    typed = {"A": "pine; spruce\nbirch", "B": "pine; spruce; birch"}
    strata = [STRATUM | {"stratum": name, "planted": mix} for name, mix in typed.items()]
    broken, plain = credit(strata).summary["units_t_co2e"]
    assert broken == plain


def test_a_species_without_a_bcef_has_no_built_in_table():
    assert "no yield table" in refusal(credit, overrides={"tree_species.pine.bcef_group": ""})


def test_a_yield_table_that_no_stratum_follows_is_reported():
    table = [{"table": "mine", "species": "pine", "age": 15, "volume_m3_ha": 50}]
    assert list(told(credit(yield_tables=table), "No stratum follows")["value"]) == ["mine"]


def test_explain_finds_a_guarded_name_and_refuses_a_changed_table(cli, tmp_path):
    job = {"job": "crediting", "strata": [STRATUM | {"stratum": "+A"}], "guaranteed_years": 100}
    out = orgbalt_geo.run(job | {"report": False}, tmp_path / "out").folder
    assert "units.csv, stratum +A" in cli("explain", out, "+A").out
    (out / "units.csv").write_text((out / "units.csv").read_text().replace(",", ";"))
    assert "units.csv: is missing or changed" in cli("explain", out, "+A").err
