"""How a real stand grows, dies and is felled in one year.

A stand grows as one cohort of its dominant species. What its other elements add to volume and
carbon is carried beside that cohort, and shrinks as trees die or are felled.
"""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array, Flags, Ints, by_class, ratio
from orgbalt_geo.common.classes import ALL_FELLING, DRAINED, WET
from orgbalt_geo.model import mensuration
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM, tree_carbon_t_ha
from orgbalt_geo.model.factors import MAX_AGE_YEARS, Factors
from orgbalt_geo.model.mensuration import M2_PER_CM_SQUARED, at_height
from orgbalt_geo.model.series import Felling


class Stands(NamedTuple):
    """Whole stands in year 0. Age, height and diameter are those of the dominant element."""

    species: Ints
    site_index: Ints
    wet_table: Flags
    harvest: Ints
    age: Ints
    height_m: Array
    diameter_cm: Array
    basal_area_m2_ha: Array
    volume_m3_ha: Array
    carbon_t_c: Array  # (above, stem, below) x stand


def bare(species: Ints, site_index: Ints, wet_table: Flags) -> Stands:
    """Ground on which new stands begin. They may be thinned and felled."""
    count = len(species)
    return Stands(
        species=species,
        site_index=site_index,
        wet_table=wet_table,
        harvest=np.full(count, ALL_FELLING),
        age=np.zeros(count, np.intp),
        height_m=np.zeros(count),
        diameter_cm=np.zeros(count),
        basal_area_m2_ha=np.zeros(count),
        volume_m3_ha=np.zeros(count),
        carbon_t_c=np.zeros((3, count)),
    )


def follows_wet_table(water: Ints, site_index: Ints, factors: Factors) -> Flags:
    """The stands that follow the wet table. On dry ground the site class decides."""
    poor = site_index > factors.constants["drained_table_max_site_index"]
    wet: Flags = (water == WET) | ((water != DRAINED) & poor)
    return wet


def increment_m3_ha(age_term: Array, exponent: Array, basal_area: Array) -> Array:
    """Gross increment, m3/ha/yr: 2022 eq. 1, a1 * age^a2 * a3^site index * basal area^a4.

    `age_term` is the first three factors, and `exponent` is a4.
    """
    increment: Array = age_term * np.exp(exponent * np.log(basal_area + TINY))
    return increment


def mortality_m3_ha(coefficients: Array, age: Array, basal_area: Array, max_m3_ha: Array) -> Array:
    """Natural mortality, m3/ha/yr: 2022 eq. 2, bounded because it has a pole in young stands."""
    a, b, c = coefficients
    bounded: Array = np.minimum(
        age * basal_area / np.maximum(a + b * age + c * basal_area, TINY), max_m3_ha
    )
    return bounded


class _ByAge(NamedTuple):
    """What a year brings at each age: species x site index x (drained, wet) table x age.

    A young stand takes the growth of a table, and an older one that of the equations.
    """

    height_growth_m: Array
    age_term: Array  # zero while the stand is young
    young_increment_m3_ha: Array
    young_mortality_m3_ha: Array
    young_trees_ha: Array
    young_survival_share: Array  # of the number of trees


def _by_age(factors: Factors) -> _ByAge:
    by_species = factors.species
    young_years = int(factors.constants["equations_from_age_years"])
    site_heights_m = mensuration.site_curves_m(by_species)
    species_count, site_count, _ = site_heights_m.shape
    shape = (species_count, site_count, 2, MAX_AGE_YEARS + 1)
    by_age = _ByAge._make(np.zeros(shape) for _ in _ByAge._fields)

    by_age.height_growth_m[..., :-1] = np.diff(site_heights_m)[:, :, None]
    a1, a2, a3, _ = by_species.increment[:, :, None, None, None]
    site_index = np.arange(site_count)[:, None, None]
    age = np.arange(young_years, MAX_AGE_YEARS + 1)
    by_age.age_term[..., young_years:] = a1 * age**a2 * a3**site_index

    before, after = slice(0, young_years), slice(1, young_years + 1)  # the two ends of each year
    for species in range(species_count):
        for table, name in enumerate(
            (by_species.drained_curve[species], by_species.wet_curve[species])
        ):
            curve = factors.curves[name]
            young = np.s_[species, :, table, :young_years]
            dying_m3 = curve.mortality_m3_ha[after]
            net_m3 = curve.volume_m3_ha[after] - curve.volume_m3_ha[before] + curve.cut_m3_ha[after]
            by_age.height_growth_m[young] = curve.height_m[after] - curve.height_m[before]
            by_age.young_mortality_m3_ha[young] = dying_m3
            by_age.young_increment_m3_ha[young] = np.maximum(net_m3, 0) + dying_m3
            by_age.young_trees_ha[species, :, table] = curve.trees_ha
            by_age.young_survival_share[young] = ratio(
                curve.trees_ha[after], curve.trees_ha[before]
            )
    return by_age


class Growth(NamedTuple):
    increment_m3_ha: Array
    mortality_m3_ha: Array
    normal_basal_area_m2_ha: Array  # of a fully stocked stand of the new height


class Cohort:
    """The state that changes from year to year, per hectare."""

    def __init__(self, stands: Stands, factors: Factors) -> None:
        self.constants = factors.constants
        self.by_species = factors.species
        self.by_age = _by_age(factors)
        self.species = stands.species.astype(np.intp)
        self.allometry = by_class(self.by_species.allometry, self.species)
        self.increment_exponent = by_class(self.by_species.increment[3], self.species)
        self.mortality_coefficients = by_class(self.by_species.mortality, self.species)
        # Where each stand's age 0 lies in the flattened `by_age`; adding its age finds its year.
        self.age_zero = np.ravel_multi_index(
            (self.species, stands.site_index, stands.wet_table.astype(np.intp), 0),
            self.by_age.age_term.shape,
        )

        self.age = stands.age.astype(np.intp)
        self.height_m = stands.height_m.copy()
        self.diameter_cm = stands.diameter_cm.copy()
        self.basal_area_m2 = stands.basal_area_m2_ha.copy()
        self.volume_m3 = stands.volume_m3_ha.copy()
        self.trees = mensuration.trees_ha(self.basal_area_m2, self.diameter_cm)
        self.carbon_t_c = stands.carbon_t_c.copy()  # (above, stem, below) x stand

        # A stand that starts beyond the greatest height or diameter keeps its own as the limit.
        self.max_height_m = np.maximum(self.height_m, self.constants["max_height_m"])
        widest_cm = np.maximum(self.diameter_cm, self.constants["max_mean_diameter_cm"])
        self.min_trees_per_m2 = mensuration.trees_ha(np.ones(len(widest_cm)), widest_cm)

        # A young stand grows as its table does, times its stocking. When it leaves the table,
        # it may be some way behind the height of its site class.
        table_trees = self.by_age.young_trees_ha.take(self.age_zero + self.age)
        self.stocking = np.minimum(ratio(self.trees, table_trees), 1)
        leaving_age = int(self.constants["equations_from_age_years"])
        site_heights_m = mensuration.site_curves_m(self.by_species)[..., leaving_age]
        self.site_height_on_leaving_m = site_heights_m[self.species, stands.site_index]
        self.behind_m = np.zeros(len(self.age))

        # What the other elements add in year 0, and the share of it that still stands.
        self.other_m3 = self.volume_m3 - self.basal_area_m2 * self._form_height_m()
        self.other_t_c = self.carbon_t_c - self._cohort_t_c()
        self.other_share = np.ones(len(self.age))

        self.regenerate(np.flatnonzero(self.volume_m3 <= 0))

    @property
    def living_t_c(self) -> Array:
        """Carbon in the trees above and below ground, t C/ha."""
        living: Array = self.carbon_t_c[ABOVE] + self.carbon_t_c[BELOW]
        return living

    def _form_height_m(self) -> Array:
        return at_height(self.by_species.form_height_m, self.species, self.height_m)

    def _cohort_t_c(self) -> Array:
        share = self.constants["wood_carbon_share"]
        return tree_carbon_t_ha(self.allometry, self.height_m, self.diameter_cm, self.trees, share)

    def grow(self) -> Growth:
        """Grow for one year, and return its increment and mortality, m3/ha."""
        index = self.age_zero + self.age
        young = np.flatnonzero(self.age < self.constants["equations_from_age_years"])
        increment, mortality = self._increment_and_mortality(index, young)
        young_trees = self.trees[young] * self.by_age.young_survival_share.take(index[young])

        self.age = self.age + 1
        self._grow_in_height(index, young)
        normal_m2 = at_height(self.by_species.normal_basal_area_m2_ha, self.species, self.height_m)

        # The stand as it would be if no tree died.
        grown_m3 = self.volume_m3 + increment + TINY
        grown_m2 = (grown_m3 - self.other_m3 * self.other_share) / self._form_height_m()
        # Growth past the cap dies. A stand that starts above the cap keeps its volume, no more.
        cap_m2 = normal_m2 * self.constants["max_relative_basal_area"]
        max_alive_share = np.maximum(cap_m2 / grown_m2, self.volume_m3 / grown_m3)
        uncapped_share = 1 - mortality / grown_m3
        alive_share = np.minimum(uncapped_share, max_alive_share)
        # The parameters may say that some of it is never grown, and so kills no tree.
        past_cap_m3 = grown_m3 * (uncapped_share - alive_share)
        unmade_m3 = past_cap_m3 * (1 - self.constants["past_cap_dying_share"])

        self.volume_m3 = grown_m3 * alive_share
        self.basal_area_m2 = grown_m2 * alive_share
        self.other_share *= alive_share
        self.trees *= self.volume_m3 / (grown_m3 - unmade_m3)
        self.trees[young] = young_trees
        self.trees = np.maximum(self.trees, self.basal_area_m2 * self.min_trees_per_m2)
        self.diameter_cm = np.sqrt(self.basal_area_m2 / (M2_PER_CM_SQUARED * self.trees))
        self.carbon_t_c = self._cohort_t_c()
        self.carbon_t_c += self.other_t_c * self.other_share
        np.maximum(self.carbon_t_c, 0, out=self.carbon_t_c)
        return Growth(increment - unmade_m3, grown_m3 - unmade_m3 - self.volume_m3, normal_m2)

    def _increment_and_mortality(self, index: Ints, young: Ints) -> tuple[Array, Array]:
        """Increment and mortality, m3/ha: by the equations, and for the `young` by their table."""
        age_term = self.by_age.age_term.take(index)
        increment = increment_m3_ha(age_term, self.increment_exponent, self.basal_area_m2)
        max_m3 = self.constants["max_mortality_share"] * self.volume_m3
        mortality = mortality_m3_ha(
            self.mortality_coefficients, self.age.astype(float), self.basal_area_m2, max_m3
        )

        young_index = index[young]
        stocking = self.stocking[young]
        growing_m3 = self.by_age.young_increment_m3_ha.take(young_index) * stocking
        dying_m3 = self.by_age.young_mortality_m3_ha.take(young_index) * stocking
        increment[young] = growing_m3
        mortality[young] = np.minimum(dying_m3, (self.volume_m3[young] + growing_m3) / 2)
        return increment, mortality

    def _grow_in_height(self, index: Ints, young: Ints) -> None:
        """A stand that leaves its table closes in on the height of its own site class."""
        catch_up_m = self.behind_m * self.constants["height_catch_up_share"]
        self.behind_m -= catch_up_m
        growth_m = np.maximum(self.by_age.height_growth_m.take(index) + catch_up_m, 0)
        self.height_m = np.minimum(self.height_m + growth_m, self.max_height_m)
        leaving = young[self.age[young] >= self.constants["equations_from_age_years"]]
        self.behind_m[leaving] = self.site_height_on_leaving_m[leaving] - self.height_m[leaving]

    def fell(self, where: Ints, final: Flags) -> Felling:
        """Thin these stands, or where `final` fell them and start anew."""
        volume_share = np.where(final, 1.0, self.constants["thinning_volume_share"])
        tree_share = np.where(final, 1.0, self.constants["thinning_tree_share"])
        cut_m3 = self.volume_m3[where] * volume_share
        cut_t_c = self.carbon_t_c[:, where] * volume_share
        mean_stem_m3 = ratio(cut_m3, self.trees[where] * tree_share)

        self.carbon_t_c[:, where] -= cut_t_c
        for values in (self.volume_m3, self.basal_area_m2, self.other_share):
            values[where] *= 1 - volume_share
        self.trees[where] *= 1 - tree_share
        self.regenerate(where[final])

        cut_t_c[STEM] = np.minimum(cut_t_c[STEM], cut_t_c[ABOVE])
        return Felling(where, final, cut_m3, mean_stem_m3, cut_t_c)

    def regenerate(self, where: Ints) -> None:
        self.age[where] = 0
        for values in (self.height_m, self.behind_m, self.diameter_cm, self.basal_area_m2):
            values[where] = 0
        self.other_m3[where] = 0
        self.trees[where] = self.by_age.young_trees_ha.take(self.age_zero[where])
        self.stocking[where] = 1
