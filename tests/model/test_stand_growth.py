"""The stand model follows the growth tables, and stays sane for any stand."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.growth_check import net_growth
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.model import biomass, forest, mensuration
from orgbalt_geo.model.land import Land, built_in_series, standing_years, start_pools
from orgbalt_geo.parameters.sets import BUILT_IN
from tests.support import (
    factors,
    near,
    project,
    total,
)


def test_the_stand_model_follows_the_growth_tables():
    off = net_growth()["deviation"].abs()
    assert len(off) == 18 and off.max() < 0.35 and off.mean() < 0.15


@pytest.mark.parametrize(
    ("overrides", "expected_m3"), [({}, 12.029), ({"past_cap_dying_share": 0}, 5.357)]
)
def test_growth_past_the_cap_dies_or_is_never_made(overrides, expected_m3):
    # Eq. 1 gives 8.7959 x 60^-0.5371 x 40^0.681 = 12.029, and eq. 2 gives 2400 / 447.98 = 5.357.
    stand = {"species": "spruce", "age": 60, "height_m": 12, "diameter_cm": 15}
    stands = pd.DataFrame([stand]).assign(basal_area_m2_ha=40, soil="mineral", area_ha=1)
    stands["site_index"] = "III"  # down to which eq. 1 holds as published
    results = project(stands, years=1, harvest=False, overrides=overrides)
    assert total(results, "end_volume_m3") == near(40 * 7.05)
    assert total(results, "increment_m3") == near(expected_m3)
    assert total(results, "mortality_m3") == near(expected_m3)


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
    return Land(
        *(np.zeros(count, int), np.full(count, -1), *classes, species, rng.integers(0, 7, count)),
        *(age, height, diameter, area, volume, *(carbon * spread(0.3, 3)), np.full(count, np.nan)),
        np.zeros(count),
    )


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.sampled_from(BUILT_IN), st.booleans(), st.booleans())
def test_any_stand_stays_sane_and_balances_every_year(seed, name, gain_loss, burn):
    land, given_factors = extreme_land(seed), factors(name)
    accounting = forest.Accounting("gain_loss" if gain_loss else "stock_difference", "all", burn)
    series = built_in_series(land, given_factors, 300)
    period = given_factors.species.dead_wood_years[land.species]
    volume, living = land.volume_m3_ha, (land.above_t_c_ha + land.below_t_c_ha)
    # The densest that the cap allows is aspen at 50 m: 1.3 x 45 m2/ha x 23.3 m of form height.
    max_m3, max_t_c = 1363 + volume, 600 + 3 * living
    pools = start_pools(land, given_factors)
    held = pools.dead_wood + pools.products.sum(axis=0)
    for trees, pools, fuel, t_co2e in standing_years(land, series, given_factors, accounting):
        assert np.isfinite(t_co2e).all()
        for stock in (trees.volume_m3_ha, trees.living_t_c, trees.mortality_m3_ha, *pools, fuel):
            assert stock.min() >= -1e-9
        assert (trees.volume_m3_ha < max_m3).all() and (trees.living_t_c < max_t_c).all()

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
