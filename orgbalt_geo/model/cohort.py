"""How a real stand grows, dies and is felled in one year.

A stand grows as one cohort of its dominant species. What its other elements add to volume and
carbon is carried beside that cohort, and shrinks as trees die or are felled.
"""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array, Flags, Ints, by_class, ratio
from orgbalt_geo.common.classes import ALL_FELLING
from orgbalt_geo.model import mensuration
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM, tree_carbon_t_ha
from orgbalt_geo.model.factors import MAX_AGE_YEARS, Curve, Factors
from orgbalt_geo.model.mensuration import M2_PER_CM_SQUARED, at_height
from orgbalt_geo.model.series import Felling


class Stands(NamedTuple):
    """Whole stands in year 0. Age, height and diameter are those of the dominant element."""

    species: Ints
    site_index: Ints
    harvest: Ints
    age: Ints
    height_m: Array
    diameter_cm: Array
    basal_area_m2_ha: Array
    volume_m3_ha: Array
    carbon_t_c: Array  # (above, stem, below) x stand


def bare(species: Ints, site_index: Ints) -> Stands:
    """Ground on which new stands begin. They may be thinned and felled."""
    count = len(species)
    return Stands(
        species=species,
        site_index=site_index,
        harvest=np.full(count, ALL_FELLING),
        age=np.zeros(count, np.intp),
        height_m=np.zeros(count),
        diameter_cm=np.zeros(count),
        basal_area_m2_ha=np.zeros(count),
        volume_m3_ha=np.zeros(count),
        carbon_t_c=np.zeros((3, count)),
    )


def follows_wet_table(site_index: Ints, factors: Factors) -> Flags:
    """Whether a young stand follows the wet table, which is that of a poor site."""
    poor: Flags = site_index > factors.constants["drained_table_max_site_index"]
    return poor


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
    """What each site class has at an age, or gains in the year after: species x site index x age.

    A young stand grows as a table does at the same height, and an older one by the equations.
    """

    height_m: Array
    height_growth_m: Array
    age_term: Array  # zero while the stand is young
    young_increment_m3_ha: Array
    young_mortality_m3_ha: Array
    young_trees_ha: Array
    young_survival_share: Array  # of the number of trees


def _by_age(factors: Factors) -> _ByAge:
    young_years = int(factors.constants["equations_from_age_years"])
    poorest_fitted = int(factors.constants["increment_max_site_index"])
    site_heights_m = mensuration.site_curves_m(factors.species)
    by_age = _ByAge._make(np.zeros(site_heights_m.shape) for _ in _ByAge._fields)
    site_index = np.arange(site_heights_m.shape[1])

    # Past the classes that eq. 1 is taken to hold for, every species loses growth with each class.
    a1, a2, a3, _ = factors.species.increment[:, :, None, None]
    poor_a3 = np.minimum(a3, factors.species.poor_site_a3[:, None, None])
    poorer_by = np.maximum(site_index - poorest_fitted, 0)[:, None]
    site_term = a3 ** (site_index[:, None] - poorer_by) * poor_a3**poorer_by
    age = np.arange(young_years, MAX_AGE_YEARS + 1)
    by_age.age_term[..., young_years:] = a1 * age**a2 * site_term

    is_poor = follows_wet_table(site_index, factors)
    tables = {False: factors.species.drained_curve, True: factors.species.wet_curve}
    for species, heights_m in enumerate(site_heights_m):
        for poor, names in tables.items():
            curve, classes = factors.curves[names[species]], is_poor == poor
            height_m = _heights_m(curve, heights_m, young_years)[classes]
            # A poor stand's table helps it until it is as tall as the poorest fitted class is on
            # leaving its own, because eq. 1 gives next to nothing on so little basal area.
            top_m = np.maximum(
                height_m[:, young_years, None], heights_m[poorest_fitted, young_years]
            )
            last = max(young_years, (height_m < top_m).sum(axis=1).max(initial=0))  # on the table
            on_table_m = np.minimum(height_m[:, : last + 1], top_m)
            volume_m3, died_m3, trees_ha = _at_heights(curve, on_table_m, young_years)
            by_age.height_m[species, classes] = height_m
            by_age.young_trees_ha[species, classes, : on_table_m.shape[1]] = trees_ha
            years = np.s_[species, classes, : on_table_m.shape[1] - 1]
            by_age.young_mortality_m3_ha[years] = np.diff(died_m3)
            by_age.young_increment_m3_ha[years] = np.maximum(np.diff(volume_m3), 0)
    by_age.young_increment_m3_ha[:] += by_age.young_mortality_m3_ha
    by_age.height_growth_m[..., :-1] = np.diff(by_age.height_m)
    trees_ha = by_age.young_trees_ha
    by_age.young_survival_share[..., :young_years] = ratio(
        trees_ha[..., 1 : young_years + 1], trees_ha[..., :young_years]
    )
    return by_age


def _heights_m(curve: Curve, site_heights_m: Array, young_years: int) -> Array:
    """site index x age: the table's heights while young, scaled to end on each class's curve.

    A table that is taller than the best class, as poplar's is, counts as that class.
    """
    table_m = curve.height_m[np.minimum(np.arange(young_years + 1), curve.last_standing_age)]
    on_leaving_m = site_heights_m[:, young_years, None]
    young_m = table_m * on_leaving_m / min(table_m[-1], on_leaving_m.max())
    later_m = site_heights_m[:, young_years + 1 :] + young_m[:, -1:] - on_leaving_m
    return np.hstack([young_m, later_m])


def _at_heights(curve: Curve, height_m: Array, young_years: int) -> tuple[Array, Array, Array]:
    """The table's unthinned volume and all that has died, m3/ha, and its trees per hectare.

    They are those at these heights, whatever the age: Eichhorn's rule.
    """
    ages = slice(0, curve.last_standing_age + 1)
    young = slice(0, min(young_years, curve.last_standing_age) + 1)
    table_m = np.maximum.accumulate(curve.height_m[ages])
    return (
        np.interp(height_m, table_m, (curve.volume_m3_ha + curve.cut_m3_ha.cumsum())[ages]),
        np.interp(height_m, table_m, curve.mortality_m3_ha[ages].cumsum()),
        np.interp(height_m, table_m[young], curve.trees_ha[young]),
    )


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
            (self.species, stands.site_index, 0),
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
        # Likewise its diameter for each metre of height, if that is more than is usual.
        self.usual_cm_per_m = self.by_species.diameter_cm_per_height_m[self.species]
        self.max_cm_per_m = np.maximum(ratio(self.diameter_cm, self.height_m), self.usual_cm_per_m)

        # A young stand grows as its table does, times its stocking. When it leaves the table,
        # it may be some way behind the height of its site class.
        self.leaving_age = int(self.constants["equations_from_age_years"])
        self.years_ahead = self._years_ahead()
        table_trees = self.by_age.young_trees_ha.take(self.age_zero + self.age + self.years_ahead)
        planted_trees = self.by_age.young_trees_ha.take(self.age_zero)
        self.stocking = np.minimum(ratio(self.trees, np.minimum(table_trees, planted_trees)), 1)
        site_heights_m = mensuration.site_curves_m(self.by_species)[..., self.leaving_age]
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

    def _years_ahead(self) -> Ints:
        """By how many years a young stand is taller than its class. It grows as that much older."""
        young, ahead = np.flatnonzero(self.age < self.leaving_age), np.zeros_like(self.age)
        ages = np.arange(1, self.leaving_age + 1)
        class_heights_m = self.by_age.height_m.take(self.age_zero[young, None] + ages)
        as_tall_at = (class_heights_m <= self.height_m[young, None]).sum(axis=1)
        ahead[young] = np.maximum(as_tall_at - self.age[young], 0)
        return ahead

    def _form_height_m(self) -> Array:
        return at_height(self.by_species.form_height_m, self.species, self.height_m)

    def _cohort_t_c(self) -> Array:
        share = self.constants["wood_carbon_share"]
        return tree_carbon_t_ha(self.allometry, self.height_m, self.diameter_cm, self.trees, share)

    def grow(self) -> Growth:
        """Grow for one year, and return its increment and mortality, m3/ha."""
        growth_age = self.age + self.years_ahead
        index, young = self.age_zero + growth_age, np.flatnonzero(growth_age < self.leaving_age)
        increment, mortality = self._increment_and_mortality(growth_age, index, young)
        young_trees = self._young_survivors(growth_age[young], young)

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
        # Where the trees would grow too thick for their height, young ones fill the gaps instead.
        widest_tree_m2 = M2_PER_CM_SQUARED * (self.max_cm_per_m * self.height_m + TINY) ** 2
        filled = np.minimum(
            self.basal_area_m2 / widest_tree_m2, self.constants["max_filled_trees_ha"]
        )
        np.maximum(self.trees, filled, out=self.trees)
        self.trees[young] = young_trees
        self.trees = np.maximum(self.trees, self.basal_area_m2 * self.min_trees_per_m2)
        self.diameter_cm = np.sqrt(self.basal_area_m2 / (M2_PER_CM_SQUARED * self.trees))
        self.carbon_t_c = self._cohort_t_c()
        self.carbon_t_c += self.other_t_c * self.other_share
        np.maximum(self.carbon_t_c, 0, out=self.carbon_t_c)
        return Growth(increment - unmade_m3, grown_m3 - unmade_m3 - self.volume_m3, normal_m2)

    def _young_survivors(self, age: Ints, young: Ints) -> Array:
        """Their trees per hectare in a year. Those beyond the table's die before it is left."""
        index, trees = self.age_zero[young] + age, self.trees[young]
        surplus = np.maximum(ratio(trees, self.by_age.young_trees_ha.take(index)), 1)
        crowding_share = surplus ** (-1 / (self.leaving_age - age))
        survivors: Array = trees * self.by_age.young_survival_share.take(index) * crowding_share
        return survivors

    def _increment_and_mortality(self, age: Ints, index: Ints, young: Ints) -> tuple[Array, Array]:
        """Increment and mortality, m3/ha: by the equations, and for the `young` by their table."""
        age_term = self.by_age.age_term.take(index)
        increment = increment_m3_ha(age_term, self.increment_exponent, self.basal_area_m2)
        max_m3 = self.constants["max_mortality_share"] * self.volume_m3
        mortality = mortality_m3_ha(
            self.mortality_coefficients, age.astype(float), self.basal_area_m2, max_m3
        )

        by_table_m3 = self.by_age.young_increment_m3_ha.take(index) * self.stocking
        np.maximum(increment, by_table_m3, out=increment)
        dying_m3 = self.by_age.young_mortality_m3_ha.take(index[young]) * self.stocking[young]
        mortality[young] = np.minimum(dying_m3, (self.volume_m3[young] + increment[young]) / 2)
        return increment, mortality

    def _grow_in_height(self, index: Ints, young: Ints) -> None:
        """Height grows as the class's does. The parameters may let a short stand catch up."""
        catch_up_m = self.behind_m * self.constants["height_catch_up_share"]
        self.behind_m -= catch_up_m
        growth_m = np.maximum(self.by_age.height_growth_m.take(index) + catch_up_m, 0)
        self.height_m = np.minimum(self.height_m + growth_m, self.max_height_m)
        leaving = young[self.age[young] + self.years_ahead[young] == self.leaving_age]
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
        self.age[where] = self.years_ahead[where] = 0
        for values in (self.height_m, self.behind_m, self.diameter_cm, self.basal_area_m2):
            values[where] = 0
        self.other_m3[where] = 0
        self.trees[where] = self.by_age.young_trees_ha.take(self.age_zero[where])
        self.stocking[where] = 1
        self.max_cm_per_m[where] = self.usual_cm_per_m[where]
