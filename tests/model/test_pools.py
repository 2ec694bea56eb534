"""Each pool against the sources or a calculation by hand."""

import numpy as np
import pytest

from orgbalt_geo.common.classes import DRAINED, MINERAL, ORGANIC, RICH, SPECIES, WET
from orgbalt_geo.model import biomass, cohort, forest, growth_tables, mensuration, products, soil
from orgbalt_geo.model.series import Felling
from orgbalt_geo.model.vegetation import Vegetation
from tests.support import factors, near

PINE, SPRUCE, BIRCH = (np.array([SPECIES.index(name)]) for name in ("pine", "spruce", "birch"))


def one(value):
    return np.array([value])


def pine_carbon():
    trees = mensuration.trees_ha(one(26.0), one(24.0))
    allometry = factors().species.allometry[:, :, PINE]
    return trees, biomass.tree_carbon_t_ha(allometry, one(22.0), one(24.0), trees, 0.5)


def test_tree_carbon():
    trees, (above, _, below) = pine_carbon()
    assert (trees[0], above[0], below[0]) == near((574.7, 73.398, 17.351))


def test_birch_roots_follow_the_power_law():
    allometry = factors().species.allometry[:, :, BIRCH]
    carbon = biomass.tree_carbon_t_ha(allometry, one(20.0), one(20.0), one(1000.0), 0.5)
    assert carbon[biomass.BELOW, 0] == near(0.5 * 1.006 * np.exp(-3.6432) * 20**2.5127)


@pytest.mark.parametrize(
    ("species", "height_m", "form_height_m"),
    [(PINE, 22.0, 10.25), (PINE, 22.5, 10.43), (BIRCH, 36.0, 15.84), (PINE, 7.0, 4.36)],
)
def test_form_height_is_interpolated_and_extended(species, height_m, form_height_m):
    found = mensuration.at_height(factors().species.form_height_m, species, one(height_m))
    assert found[0] == near(form_height_m)


@pytest.mark.parametrize(("height_m", "index"), [(26, 0), (25.9, 1), (22, 2), (10, 5), (9, 6)])
def test_site_index_of_pine_at_70(height_m, index):
    assert mensuration.site_index(factors().species, PINE, one(70.0), one(height_m))[0] == index


def test_mortality_is_bounded_at_and_past_its_pole():
    abc = factors().species.mortality[:, PINE]
    # 300.94 + 24.72 * 20 - 26.77 * G is zero at G = 29.7.
    for basal_area in (29.6, 29.71, 40.0):
        assert cohort.mortality_m3_ha(abc, one(20.0), one(basal_area), one(4.5))[0] == 4.5


def test_plant_input_and_soil_under_pine():
    stem = pine_carbon()[1][biomass.STEM]
    plant_input = Vegetation(factors(), PINE).input_t_c_ha(one(70), one(26.0), stem)
    sites = soil.Sites(one(ORGANIC), one(DRAINED), one(RICH))
    assert plant_input[0] * 44 / 12 == near(11.800)
    assert soil.forest_soil(factors(), PINE, sites, "drained")[0].sum() == near(11.031)


def test_polynomials_stay_in_range():
    newer = factors("orgbalt-2024")
    at_2 = Vegetation(newer, BIRCH).input_t_c_ha(one(0), one(2.0), one(0.0))
    assert at_2[0] == near(1.263489 - 0.166974 + 0.034332 - 0.003952 + 0.000144)  # no tree litter
    pools = forest.standing_pools(newer, SPRUCE, one(DRAINED), one(50.0))
    assert pools.dead_wood[0] == near(343.44 - 823.527 + 639.7407 - 212.50296 + 93.865713)
    assert forest.standing_pools(newer, BIRCH, one(DRAINED), one(20.0)).products[2, 0] == 0


def test_settlement_soil():
    assert soil.settlement_soil(factors()).sum() == near(36.0113, 1e-5)


@pytest.mark.parametrize(
    ("counting", "water", "t_co2e"),
    [
        ("all", WET, 10.67 + 0.9 - 2.7429 * 0.028 + 0.9429 * 0.265),
        ("drained", WET, 0),
        ("drained_minus_wet", WET, 0),
        ("drained_minus_wet", DRAINED, 11.03118 - 11.74307),
    ],
)
def test_three_ways_to_count_organic_soil(counting, water, t_co2e):
    sites = soil.Sites(one(ORGANIC), one(water), one(RICH))
    assert soil.forest_soil(factors(), PINE, sites, counting)[0].sum() == near(t_co2e)


def test_dead_wood_and_litter():
    assert forest.decay_dead_wood(one(38.0), one(2.0), one(40.0))[0] == 39
    assert sum(forest.new_litter_t_c_ha(year, 12.1, 150) for year in range(1, 301)) == near(12.1)


def test_products_halve_in_their_half_life():
    kept, inflow_kept = products.decay_shares(np.array([35.0, 2.0]))
    assert kept ** np.array([35, 2]) == near([0.5, 0.5])
    assert inflow_kept[1] == near(0.29289 / 0.34657)


def test_substitution():
    assert products.substitution_t_co2e_per_t_c(factors().constants, factors().gwp) == near(-1.779)


def test_felled_birch_is_shared_out_once():
    # At a stem of 1 m3 each cubic is the sum of its coefficients: -0.0029 (cut to 0), 0.0445 and
    # 0.3929 for sawlogs, and 0.5206 for pulpwood. Bark is 9%.
    felling = Felling(one(0), one(True), one(200.0), one(1.0), np.array([[60.0], [50.0], [15.0]]))
    wood = factors("orgbalt-2024").wood
    left, burnt = (
        products.allocate_felled_carbon(wood, felling, BIRCH, burn) for burn in (False, True)
    )
    assert left.products[:, 0] == near([45.5 * 0.4374 / 4, 45.5 * 0.4374 / 4, 45.5 * 0.5206 / 2])
    assert (left.dead_wood[0], burnt.dead_wood[0]) == near((25, 18))
    for fate in (left, burnt):
        assert fate.products.sum() + fate.fuel[0] + fate.dead_wood[0] == near(75, 1e-12)


def test_assortment_shares_stay_shares():
    row, stem = np.meshgrid(range(2 * len(SPECIES)), np.linspace(0, 6, 200))
    logs, pulp = products.assortment_shares(factors().wood, row, stem)
    assert min(logs.min(), pulp.min()) >= 0 and (logs + pulp).max() <= 1 + 1e-12


def test_a_table_is_read_as_printed():
    pine = factors().curves["pine_drained"]
    assert pine.rotation_years == 88
    assert pine.volume_m3_ha[[30, 35, 88, 88 + 30]] == near([157.7, 155.2, 0, 157.7])
    assert dict(enumerate(pine.cut_m3_ha[:89])).items() >= {33: 44.8, 48: 60.8, 68: 82.4}.items()
    assert pine.cut_m3_ha[88] == near(381.9)
    assert factors().curves["spruce_drained_40"].cut_m3_ha[40] == near(194.1)


def test_continuous_cover():
    cover, usual = (factors().curves[f"spruce_drained{end}"] for end in ("_continuous_cover", ""))
    assert cover.living_t_c[:61] == near(usual.living_t_c[:61])
    assert cover.cut_m3_ha[[63, 130]] == near([16.5 * 5, (13.1 - 2.8) * 10])
    assert cover.living_t_c[100] / 357.3 == near(usual.living_t_c[60] / 325.7)


def years_of(curve, method, years):
    zero = one(0)
    steps = forest.forest_years(
        growth_tables.follow([curve], zero, zero, years),
        one(curve.species),
        soil.Sites(one(MINERAL), zero, zero),
        forest.empty_pools(1),
        factors(),
        forest.Accounting(method, "all"),
    )
    return [step._replace(t_co2e=step.t_co2e.copy()) for step in steps]


@pytest.mark.parametrize("name", factors().curves)
def test_every_table_conserves_carbon(name):
    """What grew is in trees, dead wood or products, or has rotted or been burnt."""
    curve = factors().curves[name]
    years = years_of(curve, "gain_loss", 300)
    period = factors().species.dead_wood_years[curve.species]
    rotted = sum(year.pools.dead_wood[0] / (period - 1) for year in years)
    burnt, grown = sum(y.fuel_t_c[0] for y in years), sum(y.trees.gain_t_c[0] for y in years)
    held = -sum(y.t_co2e[[forest.LIVING, forest.DEAD_WOOD, forest.PRODUCTS]].sum() for y in years)
    assert held * 12 / 44 + rotted + burnt == near(grown, 1e-9)


def test_stock_difference_leaves_nothing_on_a_felled_site():
    years = years_of(factors().curves["pine_drained"], "stock_difference", 88)
    assert sum(year.t_co2e[forest.LIVING, 0] for year in years) == pytest.approx(0, abs=1e-9)
