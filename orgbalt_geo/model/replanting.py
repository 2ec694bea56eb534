"""The new forest on cleared ground: the study, annex 2."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import MINERAL, OTHER_SPECIES, UNKNOWN
from orgbalt_geo.model import cohort, forest, growth_tables, soil, stand_growth
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, Accounting
from orgbalt_geo.model.land import Land, UserCurves
from orgbalt_geo.model.series import TreeYear


class Plan(NamedTuple):
    delay_years: int
    planting_years: int
    risk_deduction: float
    by_site_class: bool  # or else by the class I tables, as in the study


class Planting(NamedTuple):
    """One kind of new forest. It follows its curve, or with none the stand model."""

    species: int
    curve: Curve | None
    site_index: int = 0


class Plantings(NamedTuple):
    kinds: list[Planting]
    kind: Ints  # by piece: its position in `kinds`, or UNKNOWN outside forest


def replanted_species(land: Land, factors: Factors) -> Ints:
    """UNKNOWN outside forest, which is not replanted."""
    former = np.where(land.species == UNKNOWN, OTHER_SPECIES, land.species)
    return np.where(land.wooded, factors.species.replant_as[former], UNKNOWN)


def class_one_curve(species: int, factors: Factors) -> Curve:
    return factors.curves[factors.species.drained_curve[species]]


def plantings(land: Land, plan: Plan, factors: Factors, own: UserCurves) -> Plantings:
    """A table of the user's comes before either of the built-in ways."""
    classes = np.column_stack([replanted_species(land, factors), land.water, land.site_index])
    distinct, position = np.unique(classes[land.wooded], axis=0, return_inverse=True)
    kinds: list[Planting] = []
    numbers: dict[tuple[int, int, int], int] = {}
    of_distinct = []
    for species, water, site_index in distinct.tolist():
        if (species, water) in own:
            planting = Planting(species, own[species, water])
        elif plan.by_site_class:
            planting = Planting(species, None, site_index)
        else:
            planting = Planting(species, class_one_curve(species, factors))
        same = species, id(planting.curve), planting.site_index
        if same not in numbers:
            numbers[same] = len(kinds)
            kinds.append(planting)
        of_distinct.append(numbers[same])
    kind = np.full(len(classes), UNKNOWN)
    kind[land.wooded] = np.array(of_distinct, int)[position.ravel()]
    return Plantings(kinds, kind)


def credited_shares(plan: Plan, first_year: int, years: int) -> Array:
    """The share of the ground that is reinstated in each year, less the risk deduction."""
    shares = np.zeros(years)
    planting = slice(first_year, first_year + plan.planting_years)
    shares[planting] = (1 - plan.risk_deduction) / plan.planting_years
    return shares


def planted_t_co2e_ha(
    kinds: list[Planting], factors: Factors, accounting: Accounting, years: int
) -> Array:
    """kind x year x COMPONENTS, for a hectare planted in year 1. It has no soil term."""
    t_co2e = np.zeros((len(kinds), years, len(COMPONENTS)))
    on_curve = np.array([kind.curve is not None for kind in kinds], bool)
    for chosen in (np.flatnonzero(on_curve), np.flatnonzero(~on_curve)):
        if not len(chosen):
            continue
        some = [kinds[number] for number in chosen]
        zero = np.zeros(len(some), np.intp)
        steps = forest.forest_years(
            _series(some, factors, years),
            np.array([kind.species for kind in some]),
            soil.Sites(np.full(len(some), MINERAL), zero, zero),
            forest.empty_pools(len(some)),
            factors,
            accounting,
            afforested=True,
        )
        for year, step in enumerate(steps):
            t_co2e[chosen, year] = step.t_co2e.T
    t_co2e[..., forest.GROUND] = 0  # left out of the sum that gives the study's figures
    return t_co2e


def _series(kinds: list[Planting], factors: Factors, years: int) -> Iterator[TreeYear]:
    """Either all have a curve or none has. The stand model thins and fells, as the tables do."""
    count = len(kinds)
    if curves := [kind.curve for kind in kinds if kind.curve is not None]:
        return growth_tables.follow(curves, np.arange(count), np.zeros(count, np.intp), years)
    bare = cohort.bare(
        species=np.array([kind.species for kind in kinds]),
        site_index=np.array([kind.site_index for kind in kinds]),
    )
    return stand_growth.grow(bare, factors, years)


def over_planting_years(yearly: Array, shares: Array) -> Array:
    """The sum of a series that starts anew with each year's planting. Its second axis is years."""
    total = np.zeros_like(yearly)
    for delay in np.flatnonzero(shares):
        total[:, delay:] += shares[delay] * yearly[:, : len(shares) - delay]
    return total
