"""The growth series of real stands: each year they grow, and are thinned or felled if due."""

from collections.abc import Iterator

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import ALL_FELLING, NO_FELLING
from orgbalt_geo.model import felling_pace
from orgbalt_geo.model.biomass import STEM
from orgbalt_geo.model.cohort import Cohort, Stands
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.felling_pace import NOT_RIPE, Queue, ShareOfRipe, WhenRipe
from orgbalt_geo.model.series import TreeYear, year_zero


class _FellingRules:
    """When each stand is due for final felling or for thinning."""

    def __init__(self, stands: Stands, factors: Factors) -> None:
        self.constants = factors.constants
        legal_age = factors.species.felling_age_years[stands.species, stands.site_index]
        legal_diameter_cm = factors.species.felling_diameter_cm[stands.species, stands.site_index]
        may_fell = stands.harvest == ALL_FELLING
        self.felling_age = np.where(may_fell, legal_age, np.inf)
        self.felling_diameter_cm = np.where(may_fell, legal_diameter_cm, np.inf)
        self.last_thinning_age = np.where(
            stands.harvest == NO_FELLING, -1, legal_age - self.constants["thinning_rest_years"]
        )
        # Stands that are ripe from the start are spread over the first years, by their age.
        self.first_felling_year = stands.age % int(self.constants["overdue_felling_years"])

    def _past_youth(self, cohort: Cohort) -> Flags:
        return cohort.age > self.constants["equations_from_age_years"]

    def ripe(self, cohort: Cohort, year: int) -> Flags:
        old = cohort.age >= self.felling_age
        thick = self._past_youth(cohort) & (cohort.diameter_cm >= self.felling_diameter_cm)
        ripe: Flags = (old | thick) & (self.first_felling_year <= year)
        return ripe

    def crowded(self, cohort: Cohort, normal_basal_area_m2_ha: Array) -> Flags:
        limit_m2 = self.constants["thinning_relative_basal_area"] * normal_basal_area_m2_ha
        return (
            self._past_youth(cohort)
            & (cohort.basal_area_m2 >= limit_m2)
            & (cohort.height_m >= self.constants["thinning_min_height_m"])
            & (cohort.age <= self.last_thinning_age)
        )


class _FellingTurns:
    """Of the stands that the rules allow to be felled or thinned, those whose turn it is."""

    def __init__(self, factors: Factors, lot: Array) -> None:
        self.pace, self.lot = factors.pace, lot
        self.ripe_year = np.full(len(lot), NOT_RIPE)
        thinning_lot = felling_pace.thinning_lot(lot)
        thinned_share = self.pace.thinned_share if isinstance(self.pace, Queue) else 1
        self.first_thinning_year = np.where(thinning_lot < thinned_share, 0, np.inf)
        spread_years = factors.constants["overdue_thinning_years"]
        self.overdue_years = np.floor(thinning_lot / (thinned_share or 1) * spread_years)
        if isinstance(self.pace, ShareOfRipe):
            self.wait_years = felling_pace.years_of_waiting(lot, self.pace.yearly_share)

    def take(self, ripe: Flags, crowded: Flags, year: int) -> tuple[Flags, Flags]:
        """Those to fell, and those to thin. A stand that waits to be felled is not thinned."""
        if isinstance(self.pace, WhenRipe):
            return ripe, crowded
        if year == 0:
            self.first_thinning_year[crowded] += self.overdue_years[crowded]
        self.ripe_year[ripe & (self.ripe_year == NOT_RIPE)] = year
        waiting = self.ripe_year != NOT_RIPE
        if isinstance(self.pace, ShareOfRipe):
            final = waiting & (self.ripe_year + self.wait_years <= year)
        else:
            final = waiting.copy()
            place = felling_pace.place_in_queue(self.ripe_year[waiting], self.lot[waiting])
            final[waiting] = place < self.pace.places_felled[year]
        self.ripe_year[final] = NOT_RIPE
        return final, crowded & ~waiting & (self.first_thinning_year <= year)


def grow(
    stands: Stands, factors: Factors, years: int, lot: Array | None = None
) -> Iterator[TreeYear]:
    """Year 0 and then `years` years of growth, mortality, thinning, felling and regeneration."""
    cohort = Cohort(stands, factors)
    rules = _FellingRules(stands, factors)
    turns = _FellingTurns(factors, np.zeros(len(stands.age)) if lot is None else lot)
    yield year_zero(
        cohort.age,
        basal_area_m2_ha=cohort.basal_area_m2,
        volume_m3_ha=cohort.volume_m3,
        stem_t_c=cohort.carbon_t_c[STEM],
        living_t_c=cohort.living_t_c,
    )
    for year in range(years):
        growth = cohort.grow()
        # Increment and mortality weigh as much per m3 as the standing trees: 2022 eq. 6-9.
        t_c_per_m3 = cohort.living_t_c / cohort.volume_m3
        crowded = rules.crowded(cohort, growth.normal_basal_area_m2_ha)
        final, thinned = turns.take(rules.ripe(cohort, year), crowded, year)
        felled = np.flatnonzero(final | thinned)
        felling = cohort.fell(felled, final=final[felled])
        yield TreeYear(
            age=cohort.age,
            basal_area_m2_ha=cohort.basal_area_m2,
            volume_m3_ha=cohort.volume_m3,
            stem_t_c=cohort.carbon_t_c[STEM],
            living_t_c=cohort.living_t_c,
            increment_m3_ha=growth.increment_m3_ha,
            mortality_m3_ha=growth.mortality_m3_ha,
            gain_t_c=growth.increment_m3_ha * t_c_per_m3,
            dead_t_c=growth.mortality_m3_ha * t_c_per_m3,
            felling=felling,
            ripe_year=turns.ripe_year,
        )


def unfelled(stands: Stands, years: Ints, factors: Factors) -> Stands:
    """Each stand after its own number of years of growth and mortality."""
    cohort = Cohort(stands, factors)
    later = Stands._make(values.copy() for values in stands)
    for year in range(1, int(years.max(initial=0)) + 1):
        cohort.grow()
        done = years == year
        later.age[done] = cohort.age[done]
        later.height_m[done] = cohort.height_m[done]
        later.diameter_cm[done] = cohort.diameter_cm[done]
        later.basal_area_m2_ha[done] = cohort.basal_area_m2[done]
        later.volume_m3_ha[done] = cohort.volume_m3[done]
        later.carbon_t_c[:, done] = cohort.carbon_t_c[:, done]
    return later
