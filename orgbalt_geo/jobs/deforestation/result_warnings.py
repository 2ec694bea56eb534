"""The warnings and assumptions that follow from the results of a deforestation job."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import ORGANIC, SPECIES
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.depths import by_stand
from orgbalt_geo.jobs.deforestation.hectare import works_on
from orgbalt_geo.jobs.deforestation.keys import STUDY_SHARE, DeforestationJob
from orgbalt_geo.jobs.deforestation.suitability import by_scenario
from orgbalt_geo.jobs.deforestation.treatments import FIRST_USES, LATER_USES
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model.uses import NO_USE

MIN_T_CO2E = 0.05  # smaller differences are rounding
FAR_SHARE = 0.25  # of the impact

UNUSED_TABLE = Kind(
    WARNING,
    "Nothing is replanted by the growth table for this species",
    "Pine and spruce return and all else becomes birch. Check its species and water regime.",
)
FAST_REPLANTING = Kind(
    WARNING,
    "The impact is negative, because the new forest is taken to grow faster than the old would",
    'Don\'t claim it as a benefit. "afforestation: {growth: site_class}" grows both alike.',
)
WORSE_SOIL_TODAY = Kind(
    WARNING,
    "The impact is negative, because by its factors this peat emits more today than under works",
    "Don't claim it as a benefit. Check the land use and the soil factors.",
)
DECLINING_STAND = Kind(
    WARNING,
    "The impact is negative, because the stand would lose carbon even if it were left standing",
    "Don't claim it as a benefit. Check its age and dead wood.",
)
BETTER_USE = Kind(
    NOTE,
    "The impact is negative where the new use emits less or holds more carbon than today's. That "
    "lasts only as long as the use does",
)
TIER1_SIGN = Kind(
    WARNING,
    "With IPCC Tier 1 factors for organic soil, the total has the opposite sign",
    "Report both figures.",
)
TIER1_FAR = Kind(
    WARNING,
    "With IPCC Tier 1 factors for organic soil, the impact differs by more than a quarter",
    "Report both figures.",
)
TIER1_ORDER = Kind(
    WARNING,
    "With IPCC Tier 1 factors for organic soil, the layouts come in the opposite order",
    "The choice between them then rests on the peat factors. Report both figures.",
)
STUDY_REPLANTING = Kind(
    NOTE,
    "42% of the cleared forest is replanted, which is the assumption of one earlier project. "
    'The use "temporary" or a layer "replant" gives this project\'s own temporary works',
)
DRAINAGE_FLOOR = Kind(
    NOTE,
    "By the published factors, draining some of the peat would lower its emission. That is "
    "counted as no change",
)
DIGGING_FLOOR = Kind(
    NOTE,
    "Some dug peat would count for less than if it were left in place, as only its CO2 is counted. "
    "It is counted as if it were left",
)
UNKNOWN_DEPTH = Kind(
    NOTE, "Peat of unknown depth is never used up, so it emits for the whole period"
)
PEAT_DEFAULT = Kind(NOTE, "The carbon in peat rests on an assumed value")
NO_LIFE_CYCLE = Kind(
    NOTE, 'Payback leaves out the plant\'s own emissions, as "life_cycle_t_co2e_mw" is zero'
)


def of_results(
    assessed: Assessment, summary: pd.DataFrame, job: DeforestationJob, setup: ModelSetup
) -> Findings:
    """The warnings and assumptions that show only once the results are known."""
    return problems.combine(
        [
            *_unused_tables(assessed, job, setup),
            *_negative_impacts(assessed),
            *_second_opinion(summary),
            *_assumptions(assessed, job, setup),
        ]
    )


def _unused_tables(
    assessed: Assessment, job: DeforestationJob, setup: ModelSetup
) -> Iterator[Findings]:
    kinds = works_on(assessed.pieces[assessed.pieces["taken"]], job, setup).plantings.kinds
    curves = setup.user_curves.values()
    used = {curve.species for curve in curves if any(curve is kind.curve for kind in kinds)}
    for species in sorted({curve.species for curve in curves} - used):
        yield problems.of_file(UNUSED_TABLE, "growth_tables", value=SPECIES[species])


def _negative_impacts(assessed: Assessment) -> Iterator[Findings]:
    rows = assessed.rows[assessed.rows["impact_t_co2e"] < -MIN_T_CO2E * assessed.rows["area_ha"]]
    has_regime = ~rows["use"].isin(FIRST_USES) | ~rows["later_use"].isin([NO_USE, *LATER_USES])
    is_better = has_regime & (rows["deforested_area_ha"] == 0)
    reasons = [is_better, rows["peat_in_place_t_co2e"] < 0, rows["forgone_sink_t_co2e"] < 0]
    reason = np.select(reasons, [0, 1, 2], 3)
    named = assessed.pieces.take(rows["piece"]).assign(area_ha=rows["area_ha"].to_numpy())
    yield from by_scenario(BETTER_USE, named[reason == 0])
    for number, kind in enumerate((WORSE_SOIL_TODAY, DECLINING_STAND, FAST_REPLANTING), start=1):
        yield by_stand(kind, named[reason == number])


def _opposite(ours: float, tier1: float) -> bool:
    return ours * tier1 < 0 and min(abs(ours), abs(tier1)) > MIN_T_CO2E


def is_far_apart(impact_t_co2e: float, tier1_t_co2e: float) -> bool:
    """Whether the impact by Tier 1 differs so much that a reader must be given both."""
    return abs(impact_t_co2e - tier1_t_co2e) > max(FAR_SHARE * abs(impact_t_co2e), MIN_T_CO2E)


def _second_opinion(summary: pd.DataFrame) -> Iterator[Findings]:
    totals = summary.set_index("scenario")
    for name in ("impact", "net"):
        column = f"{name}_t_co2e"
        ours, tier1 = totals[column], totals[f"{name}_tier1_t_co2e"]
        for one in totals.index:
            if _opposite(ours[one], tier1[one]):
                yield problems.of_file(TIER1_SIGN, "", column, f"{one} ({column})")
            elif name == "impact" and is_far_apart(ours[one], tier1[one]):
                yield problems.of_file(TIER1_FAR, "", column, f"{one} ({column})")
        for one, other in combinations(totals.index, 2):
            if _opposite(ours[one] - ours[other], tier1[one] - tier1[other]):
                yield problems.of_file(TIER1_ORDER, "", column, f"{one}, {other} ({column})")


def _assumptions(
    assessed: Assessment, job: DeforestationJob, setup: ModelSetup
) -> Iterator[Findings]:
    rows = assessed.rows
    by_study = assessed.pieces["replanted_share"].to_numpy()[rows["piece"]] == STUDY_SHARE
    if replanted_ha := STUDY_SHARE * rows.loc[by_study, "deforested_area_ha"].sum():
        yield problems.of_file(STUDY_REPLANTING, "", area_ha=replanted_ha)
    for kind, column in ((DRAINAGE_FLOOR, "drainage"), (DIGGING_FLOOR, "digging")):
        if floored_ha := rows[f"{column}_floored_ha"].sum():
            yield problems.of_file(kind, "", area_ha=floored_ha)

    peat = assessed.pieces[assessed.pieces["soil"] == ORGANIC]
    yield problems.of_stands(UNKNOWN_DEPTH, peat[peat["peat_depth_m"].isna()])
    if peat["peat_depth_m"].notna().any():
        for key in ("bulk_density_t_m3", "carbon_share"):
            if getattr(job.peat, key) is None:
                value = f"{key} {setup.factors.constants[f'peat_{key}']:g}"
                yield problems.of_file(PEAT_DEFAULT, "", value=value)

    if job.payback and not job.payback.life_cycle_t_co2e_mw:
        yield problems.of_file(NO_LIFE_CYCLE, "")
