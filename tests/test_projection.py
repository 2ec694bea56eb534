"""Standing forest and open land, projected."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.growth_check import net_growth
from orgbalt_geo.classes import MANAGEMENTS, SPECIES
from orgbalt_geo.model import biomass, forest, mensuration
from orgbalt_geo.model import land as lands
from orgbalt_geo.parameters.sets import BUILT_IN
from tests.support import (
    DRY,
    PEAT,
    PINE,
    ROOT,
    box,
    by_component,
    clear,
    factors,
    layer,
    near,
    project,
    refusal,
    total,
)

OWN_TABLE = ROOT / "sample_data/tables/pine_growth.csv"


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
    results = project([ripe, ripe | {"harvest": "no"}], years=10, yearly_stands=True)
    felled, spared = (rows for _, rows in results.stands_yearly.groupby("stand_id"))
    assert list(felled.loc[felled["harvest_m3_ha"] > 0, "year"]) == [2027]  # at 101
    assert felled["volume_m3_ha"].iloc[7] == near(0.6)  # the wet table, 5 years on
    assert spared["harvest_m3_ha"].sum() == 0
    assert total(project([ripe], harvest=False), "harvest_m3") == 0
    later = {"final_felling.pine.3.age_years": 120}
    assert total(project([ripe], years=10, overrides=later), "end_volume_m3") > 200


def test_overdue_fellings_can_be_spread_out():
    stands = [PINE | DRY | {"age": age} for age in range(130, 135)]
    results = project(stands, years=5, yearly_stands=True, overrides={"overdue_felling_years": 5})
    assert list(results.stands_yearly.query("harvest_m3_ha > 0")["year"]) == [*range(2025, 2030)]


def test_regenerated_stands_grow_by_their_own_site_class():
    stands = [{"land_use": "clearcut", "species": "pine", "site_index": n} | PEAT for n in (1, 4)]
    good, poor = project(stands, years=70, harvest=False).stands["end_volume_m3_ha"]
    assert good > 1.3 * poor


def test_year_zero_is_the_sum_over_elements():
    second = {"species_2": "birch", "age_2": 50, "height_m_2": 20, "diameter_cm_2": 18}
    mixed = PINE | DRY | second | {"basal_area_m2_ha_2": 6, "age": 120}
    results = project([mixed], years=1)
    assert total(results, "start_volume_m3") == near(26 * 10.25 + 6 * 9.09)
    # It is felled in its first year, so the trees lose just what clearing would take.
    lost = by_component(results)["living_trees"] * 12 / 44
    assert lost == near(total(clear([mixed]), "tree_carbon_t_c"), 1e-9)


def test_the_stand_model_follows_the_growth_tables():
    off = net_growth()["deviation"].abs()
    assert len(off) == 18 and off.max() < 0.35 and off.mean() < 0.15


def extreme_land(seed, count=600):
    rng, own = np.random.default_rng(seed), factors().species

    def spread(low, high):
        return np.exp(
            np.clip(rng.uniform(np.log(low) - 0.5, np.log(high) + 0.5, count), *np.log([low, high]))
        )

    species, age = np.arange(count) % len(SPECIES), rng.integers(0, 301, count)
    age[:100] = rng.integers(0, 25, 100)
    height = np.minimum(spread(0.2, 50), 3 * age + 2)
    diameter = np.minimum(height * spread(0.3, 5), 200)
    area = np.minimum(spread(0.01, 90), mensuration.basal_area_m2_ha(1e5, diameter))
    area[rng.random(count) < 0.05] = 0
    trees = mensuration.trees_ha(area, diameter)
    carbon = biomass.tree_carbon_t_ha(own.allometry[:, :, species], height, diameter, trees, 0.5)
    volume = area * mensuration.at_height(own.form_height_m, species, height) * spread(0.5, 2)
    classes = [rng.integers(0, n, count) for n in (2, 3, 2, 3)]
    return lands.Land(
        *(np.zeros(count, int), np.full(count, -1), *classes, species, rng.integers(0, 7, count)),
        *(age, height, diameter, area, volume, *(carbon * spread(0.3, 3)), np.full(count, np.nan)),
    )


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(BUILT_IN), st.booleans(), st.booleans())
def test_any_stand_stays_sane_and_balances_every_year(seed, name, gain_loss, burn):
    land, given_factors = extreme_land(seed), factors(name)
    accounting = forest.Accounting("gain_loss" if gain_loss else "stock_difference", "all", burn)
    series = lands.built_in_series(land, given_factors, 300)
    period = given_factors.species.dead_wood_years[land.species]
    volume, living = land.volume_m3_ha, (land.above_t_c_ha + land.below_t_c_ha)
    # The densest that the cap allows is aspen at 50 m: 1.3 x 45 m2/ha x 23.3 m of form height.
    most_m3, most_t_c = 1363 + volume, 600 + 3 * living
    pools = lands.start_pools(land, given_factors)
    held = pools.dead_wood + pools.products.sum(axis=0)
    for trees, pools, fuel, t_co2e in lands.standing_years(land, series, given_factors, accounting):
        assert np.isfinite(t_co2e).all()
        for stock in (trees.volume_m3_ha, trees.living_t_c, trees.mortality_m3_ha, *pools, fuel):
            assert stock.min() >= -1e-9
        assert (trees.volume_m3_ha < most_m3).all() and (trees.living_t_c < most_t_c).all()

        where, cut = trees.felling.where, trees.felling.carbon_t_c
        cut_m3 = np.bincount(where, trees.felling.volume_m3_ha, len(volume))
        cut_t_c = np.bincount(where, cut[biomass.ABOVE] + cut[biomass.BELOW], len(volume))
        expected_m3 = volume + trees.increment_m3_ha - trees.mortality_m3_ha - cut_m3
        assert np.allclose(trees.volume_m3_ha, expected_m3, atol=1e-6)
        # All that left the trees is in another pool, or has rotted or been burnt.
        now_held = pools.dead_wood + pools.products.sum(axis=0)
        rotted = pools.dead_wood / (period - 1)
        assert np.allclose(now_held - held + rotted + fuel, trees.dead_t_c + cut_t_c, atol=1e-9)
        gain = trees.gain_t_c if gain_loss else trees.living_t_c - living + trees.dead_t_c + cut_t_c
        emitted = t_co2e[[forest.LIVING, forest.DEAD_WOOD, forest.PRODUCTS]].sum(axis=0)
        assert np.allclose(emitted * 12 / 44, rotted + fuel - gain, atol=1e-9)
        volume, living, held = trees.volume_m3_ha.copy(), trees.living_t_c, now_held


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
    results = project(table, out=tmp_path / "out")
    assert total(results) == near(1000 * total(project([PINE | PEAT])))
    assert list(results.stands["area_ha"]) == [1000]


def test_an_own_growth_table_replaces_the_built_in_growth(tmp_path):
    bare = [{"land_use": "clearcut", "species": "pine"} | DRY]
    pd.read_csv(OWN_TABLE).to_excel(tmp_path / "pine.xlsx", index=False)
    for path in (OWN_TABLE, tmp_path / "pine.xlsx"):
        own = {"growth_tables": [{"path": path, "species": "pine"}]}
        assert total(project(bare, years=30, **own), "end_volume_m3") == near(157.7 * 0.8)
    assert total(project([PINE | DRY], **own), "start_volume_m3") == near(266.5)

    def trees(**options):
        annual = clear([PINE | DRY], **options).annual
        return annual.query("activity == 'afforestation' and component == 'living_trees'")[
            "t_co2e"
        ].sum()

    assert trees(**own) == near(0.8 * trees(), 1e-3)


def test_a_yearly_table_is_taken_as_it_is(tmp_path):
    age = np.arange(1, 41)
    table = pd.DataFrame(0, index=age, columns=pd.read_csv(OWN_TABLE).columns)
    table = table.assign(
        A=age, H=age / 2, D=age / 2, G=age / 2, N=1500, M=5.0 * age, **{"Incr.": 5}
    )
    table.to_csv(tmp_path / "own.csv", index=False)
    own = {"growth_tables": [{"path": tmp_path / "own.csv", "species": "pine"}]}
    bare = [{"land_use": "clearcut", "species": "pine"} | DRY]
    assert total(project(bare, years=33, **own), "end_volume_m3") == near(165)
    assert "ends at age 40" in refusal(project, bare, years=41, **own)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda t: t.drop(index=4), ["row 6", "gap"]),
        (lambda t: t.assign(M=t["M"].mask(t.index == 4)), ["row 6", "M (volume_m3_ha) is empty"]),
        (lambda t: t.assign(H=t["H"].mask(t.index == 2, -3)), ["row 4", "H (height_m) is -3"]),
        (lambda t: t.assign(G=t["G"].mask(t.index == 2, 1135)), ["row 4", "1135"]),
        (lambda t: t.assign(Nnoc=0), ["row 8", "number of trees"]),
        (lambda t: t.drop(columns="Matm"), ["Matm"]),
    ],
)
def test_a_faulty_growth_table_is_refused_by_row(tmp_path, spoil, words):
    spoil(pd.read_csv(OWN_TABLE)).to_csv(tmp_path / "own.csv", index=False)
    own = [{"path": tmp_path / "own.csv", "species": "pine"}]
    message = refusal(project, [PINE | DRY], growth_tables=own)
    assert all(word in message for word in ["own.csv", *words]), message
