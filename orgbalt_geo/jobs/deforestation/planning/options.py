"""Single changes to a layout, each with what it would save if nothing else changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.jobs.deforestation.keys import OPERATING_YEARS, DeforestationJob
from orgbalt_geo.jobs.deforestation.planning import network, payback
from orgbalt_geo.jobs.deforestation.planning.search import Search, added_m
from orgbalt_geo.jobs.deforestation.planning.structures import Change, Structure, pad_key
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.model.uses import BUILT, CORRIDOR, REINSTATED
from orgbalt_geo.spatial.overlay import SLIVER_M2

MOVE, REROUTE, DROP, REINSTATE = "move", "reroute", "drop", "reinstate"
SAVINGS = ["impact_saving_t_co2e", "impact_tier1_saving_t_co2e", "saving_t_co2e"]
COLUMNS = ["option", "subject", *SAVINGS, "added_length_m", "lost_gwh", "lost_avoided_t_co2e"]
RANKED_BY = {"impact": "impact_saving_t_co2e", "net": "saving_t_co2e"}

NOT_ALONE = gettext_noop("It saves, or keeps the rules, only together with other changes.")
ROAD_STAYS = gettext_noop("Its road is given as an area, and stays.")


class Option(NamedTuple):
    option: str
    subject: str  # a turbine, a stretch or a kind of works
    change: Change
    note: str = ""


def table(search: Search, job: DeforestationJob) -> pd.DataFrame:
    """The options of a searched layout, the largest saving first, each with its `shape`."""
    rows = []
    lost_gwh = lost_t_co2e = np.nan
    if job.payback:
        count = len(search.valuer.drawn.footprint.ids)
        lost_gwh, lost_t_co2e = payback.of_one_turbine(job.payback, count, job.period)
    for option, subject, change, note in _options(search, job):
        saved = search.valuer.saving(search.drawn, change)
        lost = (lost_gwh, lost_t_co2e) if option == DROP else (np.nan, np.nan)
        savings = saved.impact_t_co2e, saved.impact_tier1_t_co2e, saved.net_t_co2e
        saves = min(saved.objective_t_co2e, saved.objective_tier1_t_co2e) > 0
        if option in (MOVE, REROUTE) and not (saves and saved.undrained_peat_m2 > -SLIVER_M2):
            note = NOT_ALONE
        added = added_m(search.drawn, change)
        rows.append((option, subject, *savings, added, *lost, note, _ground(search, change)))
    found = pd.DataFrame(rows, columns=[*COLUMNS, "note", "shape"])
    by = RANKED_BY[search.rules.objective]
    return found.sort_values(by, ascending=False, kind="stable", ignore_index=True)


def _ground(search: Search, change: Change) -> Geometry:
    """The new ground of a change, or else that which it gives up."""
    new = [one for one in change.values() if one] or [search.drawn[key] for key in change]
    return shapely.union_all([one.ground for one in new])


def _options(search: Search, job: DeforestationJob) -> Iterator[Option]:
    drawn = search.drawn
    for turbine, shift_m in search.shifts_m.items():
        if shift_m and (change := search.moved_alone(turbine, shift_m)):
            has_room = search.keeps_spacing(drawn, turbine, shift_m)
            is_valid = has_room and search.can_be_built(drawn, change)
            yield Option(MOVE, turbine, change, "" if is_valid else NOT_ALONE)
    for key, stretch in search.first_routes.items():
        note = "" if search.can_be_built(drawn, {key: stretch}) else NOT_ALONE
        yield Option(REROUTE, stretch_name(key, stretch), {key: stretch}, note)
    for turbine in search.turbines:
        gone = [pad_key(turbine), *network.serving_only(drawn, turbine)]
        by_area = any(drawn[key].line is None for key in search.serving[turbine])
        yield Option(DROP, turbine, dict.fromkeys(gone), ROAD_STAYS if by_area else "")
    if (year := reinstating_year(job)) in job.period:
        treatments = dict.fromkeys(work.treatment for one in drawn.values() for work in one.works)
        for kind in dict.fromkeys(one.kind for one in treatments if _is_lasting(one)):
            change = {
                key: _reinstated(one, kind, year) for key, one in drawn.items() if kind in one.kinds
            }
            yield Option(REINSTATE, kind, dict(change))


def stretch_name(key: str, stretch: Structure) -> str:
    """Such as R7 (T3–T4), with the turbines at its ends."""
    turbines = "–".join(dict.fromkeys(filter(None, stretch.end_pads)))
    return f"{key} ({turbines})" if turbines else key


def reinstating_year(job: DeforestationJob) -> int:
    """The year after the plant has stopped."""
    return job.start_year + (job.payback.operating_years if job.payback else OPERATING_YEARS)


def _is_lasting(treatment: Treatment) -> bool:
    return treatment.use in (BUILT, CORRIDOR) and not treatment.later_use


def _reinstated(structure: Structure, kind: str, year: int) -> Structure:
    works = [
        work._replace(treatment=work.treatment._replace(later_use=REINSTATED, later_year=year))
        if work.treatment.kind == kind and _is_lasting(work.treatment)
        else work
        for work in structure.works
    ]
    return replace(structure, works=tuple(works))
