"""The new forest elsewhere that would cancel a layout's emission. No part of the land totals."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common.classes import RICH, SPECIES
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.keys import Compensation, DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import regimes, replanting
from orgbalt_geo.model.forest import SUBSTITUTION

TOO_SOON = gettext_noop(
    "By then the new forest has not made up for the vegetation that it replaces."
)


class Planting(NamedTuple):
    management: int  # of the land before it
    soil: int
    species: list[int]


def check(settings: Compensation) -> Planting:
    """The settings' words as classes. An unknown word is an InputError."""
    return Planting(
        vocabulary.one("management", settings.land, "compensation.land"),
        vocabulary.one("soil", settings.soil, "compensation.soil"),
        [vocabulary.one("species", word, "compensation.species") for word in settings.species],
    )


def table(
    settings: Compensation, assessed: Assessment, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """The hectares of each species that cancel each layout's net and impact by the chosen year."""
    years = settings.by_year - job.start_year + 1
    net, impact = (assessed.yearly(name)[:, :years].sum(axis=1) for name in ("net", "impact"))
    removals = _removals_t_co2e_ha(check(settings), years, job, setup)
    rows = [
        {
            "scenario": name,
            "species": species,
            "year": settings.by_year,
            "to_cancel_t_co2e": net[number],
            "removal_t_co2e_ha": removal,
            "compensation_area_ha": _area_ha(net[number], removal),
            "note": "" if removal > 0 else TOO_SOON,
            "impact_to_cancel_t_co2e": impact[number],
            "impact_compensation_area_ha": _area_ha(impact[number], removal),
        }
        for number, name in enumerate(job.scenarios)
        for species, removal in removals.items()
    ]
    return pd.DataFrame(rows)


def _area_ha(due_t_co2e: float, removal_t_co2e_ha: float) -> float:
    return max(due_t_co2e, 0) / removal_t_co2e_ha if removal_t_co2e_ha > 0 else np.nan


def _removals_t_co2e_ha(
    planting: Planting, years: int, job: DeforestationJob, setup: ModelSetup
) -> dict[str, float]:
    """What a hectare planted in the first year has saved after `years`, less the risk."""
    management, soil, factors = planting.management, planting.soil, setup.factors
    from_bare_land = np.zeros(1, int)
    removals = {}
    for species in planting.species:
        curve = replanting.class_one_curve(species, factors)
        compared = regimes.compare(
            management, curve, soil, RICH, from_bare_land, factors, job.accounting, years
        )
        saved = compared.reduction[:, :SUBSTITUTION].sum()
        removals[SPECIES[species]] = saved * (1 - job.afforestation.risk_deduction)
    return removals
