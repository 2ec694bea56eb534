"""Whether the ground suits the use that the job gives it."""

from collections.abc import Iterator

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import CLEARCUT, FOREST, MINERAL, SETTLEMENT
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import MAX_SHARE_OUTSIDE
from orgbalt_geo.model import uses
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.uses import BUILT, CORRIDOR, TEMPORARY

MINERAL_EDGE = Kind(
    WARNING,
    "The edge of ground whose use needs peat is mineral soil, where only its vegetation counts",
)
FOREST_STAYS = Kind(
    WARNING,
    "Ground with a forest regime is forest already, so it does not change",
    'If its trees are felled and replanted, give it the use "temporary".',
)
REPLANT_ON_OPEN_LAND = Kind(
    WARNING,
    'A layer "replant" does nothing on open land, which stays built on',
    'To reinstate that too, give the ground under "works" with "use: temporary".',
)
SHARE_AND_TEMPORARY = Kind(
    WARNING,
    "A share of the built forest is replanted, as well as the temporary works",
    'If those are all that is replanted, set "afforestation: {share: 0}".',
)
SCRUB = Kind(NOTE, "The scrub that grows in a corridor between clearings is not counted")


def check(counted: pd.DataFrame, job: DeforestationJob, factors: Factors) -> Findings:
    """Remarks on the uses of these pieces. One that the soil can't have is refused."""
    taken = counted[counted["taken"]]
    return problems.combine([*on_mineral_soil(taken, factors), *_remarks(taken, job, factors)])


def on_mineral_soil(taken: pd.DataFrame, factors: Factors) -> Iterator[Findings]:
    """Refuse a wet regime or peat extraction on mineral soil, and warn if it is only an edge."""
    for stage in ("use", "later_use"):
        needing = [use for use in taken[stage].unique() if uses.needs_peat(use, factors)]
        kinds = taken[taken[stage].isin(needing)].groupby(["scenario", "kind", stage], sort=False)
        for (scenario, kind, use), rows in kinds:
            mineral = rows[rows["soil"] == MINERAL]
            area_ha = mineral["area_ha"].sum()
            if area_ha > MAX_SHARE_OUTSIDE * rows["area_ha"].sum():
                raise InputError(
                    tr(
                        'scenarios.{scenario}: "{kind}" has the use "{use}", which needs peat, but '
                        "{area_ha:.3f} ha of it is mineral soil, in stands {stands}. Give that "
                        "ground another use, or correct its soil with a site layer.",
                        scenario=scenario,
                        kind=kind,
                        use=use,
                        area_ha=area_ha,
                        stands=listing(mineral["stand_id"].unique(), 5),
                    )
                )
            if area_ha:
                yield problems.of_file(MINERAL_EDGE, "", "", f"{scenario}: {kind}", area_ha)


def _remarks(taken: pd.DataFrame, job: DeforestationJob, factors: Factors) -> Iterator[Findings]:
    is_wooded = taken["land_use"].isin([FOREST, CLEARCUT])
    is_open = ~is_wooded & (taken["land_use"] != SETTLEMENT)
    planted = [use for use in taken["use"].unique() if uses.is_forest(use, factors)]
    with_layer = [name for name, scenario in job.scenarios.items() if scenario.replant]
    share, is_built = taken["replanted_share"], taken["use"] == BUILT
    with_temporary = taken.loc[taken["use"] == TEMPORARY, "scenario"].unique()
    where = {
        FOREST_STAYS: is_wooded & taken["use"].isin(planted),
        REPLANT_ON_OPEN_LAND: is_open & (share == 1) & taken["scenario"].isin(with_layer),
        SHARE_AND_TEMPORARY: is_wooded
        & is_built
        & (share > 0)
        & taken["scenario"].isin(with_temporary),
        SCRUB: is_wooded & (taken["use"] == CORRIDOR),
    }
    for kind, at in where.items():
        yield from by_scenario(kind, taken[at])


def by_scenario(kind: Kind, table: pd.DataFrame) -> Iterator[Findings]:
    """A problem for each scenario that has any of these pieces, with their area."""
    if len(table):
        for name, area_ha in table.groupby("scenario", sort=False)["area_ha"].sum().items():
            yield problems.of_file(kind, "", "", name, area_ha)
