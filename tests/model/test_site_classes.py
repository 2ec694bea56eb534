"""The stand model against itself: every species on every site class."""

import numpy as np
import pytest

from orgbalt_geo.common.classes import SITE_INDICES, SPECIES
from orgbalt_geo.model import biomass, cohort, mensuration, stand_growth
from tests.support import factors

CLASSES = np.arange(len(SITE_INDICES))
every_species = pytest.mark.parametrize("species", range(len(SPECIES)), ids=SPECIES)


def clearcuts(species):
    return cohort.bare(np.full(len(CLASSES), species), CLASSES)


def measured(species, age, stocking):
    """One stand in the middle of each class, with the same share of the normal basal area."""
    own, bare = factors().species, clearcuts(species)
    height_m = mensuration.site_curves_m(own)[species, :, age]
    diameter_cm = height_m * own.diameter_cm_per_height_m[species]
    area_m2 = stocking * mensuration.at_height(own.normal_basal_area_m2_ha, bare.species, height_m)
    trees = mensuration.trees_ha(area_m2, diameter_cm)
    return bare._replace(
        age=np.full(len(CLASSES), age),
        height_m=height_m,
        diameter_cm=diameter_cm,
        basal_area_m2_ha=area_m2,
        volume_m3_ha=area_m2 * mensuration.at_height(own.form_height_m, bare.species, height_m),
        carbon_t_c=biomass.tree_carbon_t_ha(
            own.allometry[..., bare.species], height_m, diameter_cm, trees, 0.5
        ),
    )


def grown_m3_ha(stands, years):
    """year x class: the gross increment so far, unfelled."""
    growing = cohort.Cohort(stands, factors())
    return np.cumsum([growing.grow().increment_m3_ha for _ in range(years)], axis=0)


@every_species
def test_a_clearcut_grows_less_with_each_class_but_not_abruptly(species):
    grown = grown_m3_ha(clearcuts(species), 150)
    of_next_better = grown[:, 1:] / grown[:, :-1]
    assert of_next_better[4:].max() <= 1.05
    assert of_next_better[59, :3].min() >= 0.68  # from Ia to III, in 60 years


@every_species
def test_a_poorer_stand_never_grows_more(species):
    rng = np.random.default_rng(species)
    for age, stocking in zip(rng.integers(20, 150, 4), rng.uniform(0.4, 1.1, 4), strict=True):
        grown = grown_m3_ha(measured(species, age, stocking), 50)[-1]
        assert (grown[1:] <= 1.05 * grown[:-1]).all(), (age, stocking)


@every_species
def test_class_two_is_not_felled_long_before_class_one(species):
    felled_in = {}
    for year, trees in enumerate(stand_growth.grow(clearcuts(species), factors(), 125)):
        for site_index in trees.felling.where[trees.felling.final]:
            felled_in.setdefault(SITE_INDICES[site_index], year)
    assert felled_in["II"] >= felled_in["I"] - 2


@every_species
def test_diameters_stay_believable_for_the_height(species):
    """The tables' own stands have up to 1.5 cm for each metre, and poplar's wide spacing more."""
    growing = cohort.Cohort(clearcuts(species), factors())
    max_cm_per_m = 2.5 if SPECIES[species] == "hybrid_poplar" else 1.6
    for _ in range(150):
        growing.grow()
        tall = growing.height_m > 4
        assert (growing.diameter_cm[tall] <= max_cm_per_m * growing.height_m[tall]).all()


@every_species
@pytest.mark.parametrize("age", [20, 45, 90])
def test_a_measured_stand_of_class_three_or_better_keeps_equation_1(species, age):
    stands = measured(species, age, 0.7)
    a1, a2, a3, a4 = factors().species.increment[:, species]
    published = a1 * age**a2 * a3**CLASSES * stands.basal_area_m2_ha**a4
    assert grown_m3_ha(stands, 1)[0, :4] == pytest.approx(published[:4])


def test_spruce_borrows_the_site_factor_of_pine_past_class_three():
    # Class V is two past III: 8.7959 x 60^-0.5371 x 20^0.681 x 0.8518^2.
    stands = measured(SPECIES.index("spruce"), 60, 1)
    stands = stands._replace(basal_area_m2_ha=np.full(len(CLASSES), 20.0))
    assert grown_m3_ha(stands, 1)[0, 5] == pytest.approx(7.503 * 0.72556, rel=1e-3)


def test_a_young_stand_grows_by_its_height_and_not_by_its_age():
    pine = cohort.Cohort(clearcuts(SPECIES.index("pine")), factors())
    for _ in range(12):
        pine.grow()
    at_twelve = clearcuts(SPECIES.index("pine"))._replace(
        age=pine.age,
        height_m=pine.height_m + 1e-6,
        diameter_cm=pine.diameter_cm,
        basal_area_m2_ha=pine.basal_area_m2,
        volume_m3_ha=pine.volume_m3,
        carbon_t_c=pine.carbon_t_c,
    )
    as_tall_at_seven = at_twelve._replace(age=pine.age - 5)
    assert grown_m3_ha(as_tall_at_seven, 30) == pytest.approx(grown_m3_ha(at_twelve, 30))


def young(species, age, height_m, trees_ha):
    """The same stand on each class."""
    bare, own = clearcuts(species), factors().species
    height_m, trees_ha = np.full(len(CLASSES), height_m), np.full(len(CLASSES), trees_ha)
    area_m2 = mensuration.basal_area_m2_ha(trees_ha, height_m)  # 1 cm for each metre
    return bare._replace(
        age=bare.age + age,
        height_m=height_m,
        diameter_cm=height_m,
        basal_area_m2_ha=area_m2,
        volume_m3_ha=area_m2 * mensuration.at_height(own.form_height_m, bare.species, height_m),
        carbon_t_c=biomass.tree_carbon_t_ha(
            own.allometry[..., bare.species], height_m, height_m, trees_ha, 0.5
        ),
    )


@pytest.mark.parametrize("species", range(6), ids=SPECIES[:6])
@pytest.mark.parametrize(("age", "height_m"), [(10, 3.0), (19, 7.0)])
def test_a_young_stand_off_its_curve_grows_no_more_on_a_poorer_class(species, age, height_m):
    grown = grown_m3_ha(young(species, age, height_m, 2000.0), 50)[-1]
    assert (grown[1:] <= 1.05 * grown[:-1]).all()


def test_a_dense_young_stand_thins_itself_to_its_table():
    birch = SPECIES.index("birch")
    dense = cohort.Cohort(young(birch, 5, 1.0, 20_000.0), factors())
    planted = cohort.Cohort(clearcuts(birch), factors())
    for stand, years in ((dense, 15), (planted, 20)):
        for _ in range(years):
            stand.grow()
    assert dense.trees[:3] == pytest.approx(planted.trees[:3])
