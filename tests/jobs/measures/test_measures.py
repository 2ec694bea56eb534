"""The measures job."""

import pytest
import shapely

import orgbalt_geo
from tests.support import DRY, PEAT, PINE, X, Y, layer, near, reduction, refusal, total

CROP, GRASS = {"land_use": "cropland"} | PEAT, {"land_use": "grassland"} | PEAT
SPRUCE = {"species": "spruce", "age": 30, "height_m": 13, "diameter_cm": 17, "trees_ha": 900} | PEAT
ALDER = PINE | PEAT | {"species": "black_alder", "water": "wet", "age": 61}


def measures(stands, chosen, **options):
    job = {"job": "measures", "stands": layer(stands), "measures": chosen, "years": 100}
    return orgbalt_geo.run(job | options)


def test_every_measure_ships_and_says_why_it_does_nothing():
    table = measures([CROP, GRASS, PINE | PEAT], None).summary.set_index("measure")
    assert list(table.index) == [f"LVC{number}" for number in range(301, 314)]
    assert table.loc["LVC302", "eligible_area_ha"] == near(2)
    assert "same with and without" in table.loc["LVC305", "note"]
    assert "Tier 1 factors for organic soil it saves" in table.loc["LVC305", "note"]
    assert "no effect" in table.loc["LVC313", "note"]
    assert table.loc["LVC304", "reduction_t_co2e"] == near(-100 * 0.7 * 44 / 12)
    assert "less plant input" in table.loc["LVC304", "note"]
    assert (
        "No land meets" in table.loc["LVC307", "note"] and "spruce" in table.loc["LVC307", "note"]
    )
    assert "watercourses" in table.loc["LVC310", "note"]
    assert table.loc[["LVC304", "LVC305", "LVC307"], "cost_eur_t_co2e"].isna().all()


def test_legumes_on_mineral_soil():
    assert total(measures([{"land_use": "cropland"} | DRY], "LVC304"), "reduction_t_co2e") == near(
        26.4
    )


def test_uptake_and_phase_in():
    results = measures([CROP], "LVC301", uptake=0.5, phase_in_years=5, parameters="orgbalt-2022")
    assert total(results, "reduction_t_co2e") == near(0.5 * (98 * 0.867 - 3.3), 1e-3)
    assert results.annual["t_co2e"].sum() == near(-total(results, "reduction_t_co2e"), 1e-9)


def test_costs_are_spread_and_discounted():
    row = measures([GRASS], "LVC306", years=21).summary.iloc[0]
    annuity = (1 - 1.04**-21) / (1 - 1 / 1.04)
    assert row["cost_eur"] == near(3000 + 1200 / 21 * annuity)
    assert row["income_eur"] == near(9000 / 1.04**20)
    assert row["cost_eur_t_co2e"] == near(row["cost_eur"] / row["reduction_t_co2e"])
    assert total(measures([GRASS], "LVC306", years=42, discount_rate=0), "net_cost_eur") == near(
        3000 + 2400 - 18000
    )


def test_regeneration_waits_for_the_final_felling():
    results = measures([ALDER, ALDER | {"harvest": "no"}], "LVC309", harvest="when_ripe")
    assert total(results, "eligible_area_ha") == near(1)
    assert results.annual.query("t_co2e != 0")["year"].min() == 2035  # felled at 71, in 2034
    pair = "black_alder_wet", "black_alder_drained"
    assert total(results, "reduction_gain_loss_t_co2e") == near(reduction(*pair, years=90))
    by_stock = reduction(*pair, years=90, living_biomass="stock_difference")
    assert total(results, "reduction_t_co2e") == near(by_stock)
    theoretical = measures([ALDER], "LVC309", potential="theoretical")
    assert total(theoretical, "reduction_t_co2e") == near(reduction(*pair, years=100))


def test_continuous_cover_enters_at_the_stands_age():
    annual = measures([SPRUCE], "LVC308").annual
    assert annual[annual["t_co2e"].abs() > 1e-9]["year"].min() == 2055  # at 61 the tables part


def test_riparian_measures_take_a_band_along_water():
    ditch = layer(
        [{}, {}], [shapely.LineString([(X - 50, Y + y), (X + 150, Y + y)]) for y in (50, 60)]
    )
    results = measures([GRASS], "LVC310", watercourses=ditch)
    assert total(results, "eligible_area_ha") == near(0.5)


@pytest.mark.parametrize(
    ("by", "winner"), [("largest_reduction", "LVC302"), ("lowest_cost", "FREE")]
)
def test_the_portfolio_gives_each_piece_one_measure(by, winner):
    own = {"code": "FREE", "land": "cropland", "regime": "grassland", "first_income_eur_ha": 500}
    results = measures([CROP, SPRUCE], ["LVC302", own, "LVC304", "LVC307"], portfolio=by)
    curve = results.abatement_curve
    assert set(curve["measure"]) == {winner, "LVC307"}
    assert curve["net_cost_eur_t_co2e"].is_monotonic_increasing
    assert curve["eligible_area_ha"].sum() == near(2)
    chosen = results.layer("portfolio")
    assert chosen["stand_id"].is_unique
    assert chosen["reduction_t_co2e"].sum() == near(curve["cumulative_reduction_t_co2e"].iloc[-1])


def test_faulty_measures_are_refused():
    assert "LVC399" in refusal(measures, [CROP], "LVC399")
    both = {"code": "X", "land": ["forest", "cropland"], "regime": "birch_wet"}
    assert "make two measures" in refusal(measures, [CROP], both)
    assert "twice" in refusal(measures, [CROP], ["LVC301", "lvc301"])
    assert "unknown regime" in refusal(
        measures, [CROP], {"code": "X", "land": "cropland", "regime": "oak"}
    )


def test_legumes_neither_drain_wet_peat_nor_see_wet_mineral_soil_as_wetland():
    def reduction(soil):
        field = layer([{"land_use": "cropland", "soil": soil, "water": "wet"}])
        job = {"job": "measures", "stands": field, "measures": "LVC304", "report": False}
        return total(orgbalt_geo.run(job), "reduction_t_co2e")

    assert reduction("mineral") == near(1.32 * 20) and reduction("organic") == 0


def test_a_group_may_be_named_like_a_column_of_the_results():
    results = measures([CROP | {"net_cost_eur": "low"}], "LVC301", group_by="net_cost_eur", years=1)
    assert list(results.summary["group_net_cost_eur"]) == ["low"]
