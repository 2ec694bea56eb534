"""The uses to which works put land, and what each makes of a piece.

A use is one of the words below, or a regime as in a measure: a management of open land, or the
name of a growth curve. docs/works.md has the table of what each does.
"""

from typing import NamedTuple, cast

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags, Ints, Words
from orgbalt_geo.common.classes import (
    CONVENTIONAL,
    DRAINED,
    FODDER,
    FOREST,
    GRASSLAND,
    LAND_USE_OF_MANAGEMENT,
    LAND_USES,
    MANAGEMENTS,
    MINERAL,
    ORGANIC,
    SETTLEMENT,
    UNKNOWN,
    WET,
)
from orgbalt_geo.model import regimes
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, Accounting
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.regimes import Regime

BUILT, TEMPORARY, CORRIDOR, REINSTATED = "built", "temporary", "corridor", "reinstated"
PEAT_EXTRACTION = "peat_extraction"
NO_USE = ""
# Land of any management has these uses already. Other land gets the usual management.
FARMLAND = {"grassland": FODDER, "cropland": CONVENTIONAL}

# What a use does to a piece. It is kept as it is if it has that use already.
KEPT, BUILT_ON, FELLED, OPENED, PLANTED = range(5)


class Stage(NamedTuple):
    """A use of each piece, from the year in which it begins."""

    use: Words
    change: Ints  # one of KEPT to PLANTED
    land: Land  # with the classes whose soil factors then apply
    keeps_soil: Flags  # its yearly balance stays as it was
    first_year: Ints  # 0 is the first year of the period

    @property
    def has_regime(self) -> Flags:
        """Which pieces are turned to a regime of open land or forest."""
        return np.isin(self.change, [OPENED, PLANTED])


def regime_of(use: str, factors: Factors) -> Regime | None:
    """The curve or management that a use names, if it names one."""
    if use in MANAGEMENTS:
        return MANAGEMENTS.index(use)
    if use in factors.curve_names:
        return factors.curves[factors.curve_names[use]]
    return FARMLAND.get(use)


def is_wet(use: str, factors: Factors) -> bool:
    regime = regime_of(use, factors)
    return regime is not None and regimes.water_of(regime, factors) == WET


def is_forest(use: str, factors: Factors) -> bool:
    return isinstance(regime_of(use, factors), Curve)


def needs_peat(use: str, factors: Factors) -> bool:
    return use == PEAT_EXTRACTION or is_wet(use, factors)


def drains(use: str, factors: Factors) -> bool:
    """Whether ground that is turned to this use drains the peat beside it."""
    return use not in (NO_USE, CORRIDOR, REINSTATED) and not is_wet(use, factors)


def stage(today: Land, use: Words, first_year: Ints, is_as_today: Flags, factors: Factors) -> Stage:
    """The pieces under these uses. Those that an earlier use has changed can't be kept."""
    change = np.full(len(use), KEPT)
    land_use, management = today.land_use.copy(), today.management.copy()
    species, water = today.species.copy(), today.water.copy()
    for name in set(use) - {NO_USE, REINSTATED}:
        at = (use == name) & ~(is_as_today & _has_use(today, name, factors))
        regime = regime_of(name, factors)
        if isinstance(regime, Curve):
            change[at], land_use[at], management[at] = PLANTED, FOREST, UNKNOWN
            species[at], water[at] = regime.species, regime.water
        elif regime is not None:
            change[at], management[at] = OPENED, regime
            land_use[at] = LAND_USE_OF_MANAGEMENT[MANAGEMENTS[regime]]
            water[at] = factors.soil.open_water[regime]
        elif name == CORRIDOR:
            change[at] = FELLED
            is_drained_peat = at & (today.water == DRAINED) & (today.soil == ORGANIC)
            land_use[is_drained_peat], management[is_drained_peat] = GRASSLAND, FODDER
        else:
            change[at], land_use[at], management[at] = BUILT_ON, SETTLEMENT, UNKNOWN
    land = today._replace(land_use=land_use, management=management, species=species, water=water)
    keeps_soil = (change == KEPT) | ((change == FELLED) & (management == UNKNOWN))
    return Stage(use, change, land, keeps_soil, first_year)


def _has_use(land: Land, use: str, factors: Factors) -> Flags:
    """Which pieces the use would not change. Any forest passes for a forest regime."""
    if use in (BUILT, TEMPORARY):
        return np.equal(land.land_use, SETTLEMENT)
    if use == CORRIDOR:
        return ~land.wooded
    if use in FARMLAND:
        return np.equal(land.land_use, LAND_USES.index(use))
    regime = regime_of(use, factors)
    return np.equal(land.management, regime) if isinstance(regime, int) else land.wooded


def vegetation_t_c_ha(under: Stage, factors: Factors) -> Array:
    """The vegetation that a regime of open land brings."""
    return factors.soil.open_vegetation_t_c_ha[under.land.management] * (under.change == OPENED)


def _can_lose_soil(today: Land) -> Flags:
    return np.asarray((today.soil == MINERAL) & (today.land_use != SETTLEMENT))


def is_ploughed(today: Land, under: Stage, factors: Factors) -> Flags:
    """Which pieces have mineral soil that is turned to arable."""
    is_arable = factors.soil.annual_crop
    was_arable = (today.management != UNKNOWN) & is_arable[today.management]
    is_turned = (under.change == OPENED) & is_arable[under.land.management] & ~was_arable
    return np.asarray(is_turned & _can_lose_soil(today))


def mineral_loss_share(today: Land, under: Stage, years_in_use: Ints, factors: Factors) -> Array:
    """The share of mineral soil's carbon that is lost after so many years, which is year x piece.

    Built ground loses its share at once, and ground that is turned to arable gradually.
    """
    constants = factors.constants
    ploughed_part = np.clip(years_in_use / max(constants["arable_soil_loss_years"], 1), 0, 1)
    share = constants["arable_soil_loss_share"] * ploughed_part * is_ploughed(today, under, factors)
    is_built = (under.change == BUILT_ON) & _can_lose_soil(today)
    return np.asarray(share + constants["mineral_soil_loss_share"] * (years_in_use > 0) * is_built)


def planted_t_co2e_ha(under: Stage, factors: Factors, accounting: Accounting, years: int) -> Array:
    """year x COMPONENTS x planted piece: forest on open land, with its soil, as in a measure."""
    is_planted = under.change == PLANTED
    use, first_year = under.use[is_planted], under.first_year[is_planted]
    land = under.land.take(is_planted)
    t_co2e = np.zeros((years, len(COMPONENTS), len(use)))
    for name, start in set(zip(use, first_year, strict=True)):
        at = (use == name) & (first_year == start)
        curve, sites = cast(Curve, regime_of(name, factors)), land.take(at).sites
        t_co2e[start:, :, at] = regimes.planted(curve, sites, factors, accounting, years - start)
    return t_co2e
