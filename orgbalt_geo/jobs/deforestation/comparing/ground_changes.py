"""What new data and a new layout change, once both versions are calculated by the new method.

An item is a turbine or a kind of shared works. Ground that an item has in both versions is
calculated with the new land and the old use, which tells the data's change from the layout's.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Ints, Words
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.jobs.deforestation.comparing import method_changes
from orgbalt_geo.jobs.deforestation.comparing.versions import Version
from orgbalt_geo.jobs.deforestation.treatments import SHARED_WORKS
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.model.uses import BUILT, TEMPORARY
from orgbalt_geo.spatial import overlay
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA

ADDED, DROPPED = gettext_noop("added"), gettext_noop("dropped")
MOVED, CHANGED = gettext_noop("moved"), gettext_noop("changed")
UNTOUCHED = gettext_noop("untouched")
TREATMENT = ["use", "later_use", "later_year", "replanted_share", "excavation_m", "digging_years"]
SAME_WITHIN_M = 0.25  # a layout that is saved again, or in another CRS, moves by less
NOWHERE = shapely.Polygon()


class Item(NamedTuple):
    turbine: str
    kind: str  # empty for a turbine

    @property
    def name(self) -> str:
        return self.turbine or self.kind


class GroundChanges(NamedTuple):
    """Amounts are arrays by TOTALS, t CO2e."""

    status: dict[Item, str]
    moved_m: dict[Item, float]  # of the turbines that have moved
    by_layout: dict[Item, Array]  # of the items that are not untouched
    by_data: Array
    by_drainage_distance: Array
    shared_t_co2e: float  # the impact of the old shared works, with the new method and data
    own_t_co2e: dict[str, float]  # the layout's change of the impact on each turbine's own ground


def compare(old: Version, new: Version) -> GroundChanges:
    """Each has one scenario, and the `old` pieces are as the new settings would make them."""
    old_rows, new_rows = _with_items(old.pieces, new.pieces)
    old_per_ha, new_per_ha = (
        method_changes.per_hectare(rows, new.job, new.setup) for rows in (old_rows, new_rows)
    )
    i, j, common_ha = _common_ground(old_rows, new_rows)
    old_use = {name: old_rows[name].to_numpy()[i] for name in TREATMENT}
    between = method_changes.per_hectare(new_rows.take(j).assign(**old_use), new.job, new.setup)
    by_data = (between - old_per_ha[i]) * common_ha[:, None]
    is_treated_anew = (_treatments(old_rows)[i] != _treatments(new_rows)[j]).any(axis=1)
    is_treated_anew &= old_rows["taken"].to_numpy()[i] & (common_ha * M2_PER_HA > overlay.SLIVER_M2)

    # All that is not the data's: a new use on common ground, and ground that is given up or taken.
    rows = pd.concat([old_rows, new_rows], ignore_index=True)
    left_ha = rows["area_ha"].to_numpy() - np.bincount(
        np.append(i, j + len(old_rows)), np.tile(common_ha, 2), len(rows)
    )
    amounts = np.concatenate([-old_per_ha, new_per_ha]) * left_ha[:, None]
    np.add.at(amounts, j + len(old_rows), (new_per_ha[j] - between) * common_ha[:, None])

    before, after = _grounds(old, old_rows), _grounds(new, new_rows)
    uncovered = shapely.union_all([*old.uncovered["shape"], *new.uncovered["shape"]])
    status = _statuses(before, after, uncovered, set(old_rows["item"].take(i[is_treated_anew])))
    changed = [item for item, one in status.items() if one != UNTOUCHED]
    reach_m = max(old.job.drainage_distance_m, new.job.drainage_distance_m)
    grounds = [shapely.union(before.get(one, NOWHERE), after.get(one, NOWHERE)) for one in changed]
    cause = _causes(rows, changed, grounds, reach_m)

    by_distance = (
        np.array([status.get(item) == UNTOUCHED for item in rows["item"]])
        & ~rows["taken"].to_numpy()
    )
    by_distance &= old.job.drainage_distance_m != new.job.drainage_distance_m
    cause[by_distance] = -1
    is_shared = (old_rows["turbine"] == SHARED).to_numpy()
    shared = (old_per_ha * old_rows[["area_ha"]].to_numpy())[is_shared].sum(axis=0)
    shared += by_data[is_shared[i]].sum(axis=0)
    shared += amounts[(cause < 0) & (rows["turbine"] == SHARED)].sum(axis=0)
    own = pd.Series(amounts[:, 0] * (cause >= 0)).groupby(rows["turbine"]).sum()
    return GroundChanges(
        status=status,
        moved_m={
            item: before[item].centroid.distance(after[item].centroid)
            for item in changed
            if item.turbine and status[item] == MOVED
        },
        by_layout={item: amounts[cause == n].sum(axis=0) for n, item in enumerate(changed)},
        by_data=by_data.sum(axis=0) + amounts[(cause < 0) & ~by_distance].sum(axis=0),
        by_drainage_distance=amounts[by_distance].sum(axis=0),
        shared_t_co2e=float(shared[0]),
        own_t_co2e=own.to_dict(),
    )


def _with_items(old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with their `item`. Shared works that either version has in one lump are one item."""
    kinds = [rows["kind"].where(rows["turbine"] == SHARED, "") for rows in (old, new)]
    only_old, only_new = (set(one) - set(other) - {""} for one, other in (kinds, kinds[::-1]))
    if SHARED_WORKS in only_old | only_new and only_old and only_new:
        kinds = [one.mask(one.isin(only_old | only_new), SHARED_WORKS) for one in kinds]
    elif len(only_old) == len(only_new) == 1:  # as when a kind has the name of its file
        kinds[0] = kinds[0].replace(only_old.pop(), only_new.pop())
    old, new = (
        rows.assign(item=list(map(Item, rows["turbine"], kind)))
        for rows, kind in zip((old, new), kinds, strict=True)
    )
    return old, new


def _common_ground(old: pd.DataFrame, new: pd.DataFrame) -> tuple[Ints, Ints, Array]:
    """The old and the new row of each ground that one item has in both, and its hectares."""
    old_shapes, new_shapes = old["shape"].to_numpy(), new["shape"].to_numpy()
    i, j, area_m2 = overlay.shared_areas(old_shapes, new_shapes)
    is_alike = old["item"].to_numpy()[i] == new["item"].to_numpy()[j]
    is_alike &= old["taken"].to_numpy()[i] == new["taken"].to_numpy()[j]
    i, j, area_m2 = i[is_alike], j[is_alike], area_m2[is_alike]
    # A row has only its turbine's part of a piece, which may differ between the versions.
    old_ha = old["area_ha"].to_numpy()[i] * area_m2 / shapely.area(old_shapes[i])
    new_ha = new["area_ha"].to_numpy()[j] * area_m2 / shapely.area(new_shapes[j])
    return i, j, np.minimum(old_ha, new_ha)


def _treatments(rows: pd.DataFrame) -> Words:
    """row x TREATMENT. Ground in a layer `replant` is temporary only where the data say forest."""
    use = rows["use"].mask((rows["use"] == TEMPORARY) & (rows["replanted_share"] == 1), BUILT)
    return np.asarray(rows[TREATMENT].assign(use=use), object)


def _grounds(version: Version, rows: pd.DataFrame) -> dict[Item, Geometry]:
    """The ground of each item: the turbines first."""
    turbines = zip(version.turbines["turbine"], version.turbines["shape"], strict=True)
    grounds = {Item(turbine, ""): shape for turbine, shape in turbines}
    shared = rows[rows["taken"] & (rows["turbine"] == SHARED)]
    for item in dict.fromkeys(shared["item"]):
        grounds[item] = shapely.union_all(
            shared.loc[[one == item for one in shared["item"]], "shape"]
        )
    return grounds


def _statuses(
    before: dict[Item, Geometry],
    after: dict[Item, Geometry],
    uncovered: Geometry,
    treated_anew: set[Item],
) -> dict[Item, str]:
    """What became of each item. A road is untouched if only a changed turbine hides or bares it."""
    status, unseen = {}, uncovered
    for item in sorted(after | before, key=lambda one: not one.turbine):
        old, new = before.get(item, NOWHERE), after.get(item, NOWHERE)
        lost, gained = old.difference(new), new.difference(old)
        if not item.turbine:
            lost, gained = lost.difference(unseen), gained.difference(unseen)
        has_lost, has_gained = (not one.buffer(-SAME_WITHIN_M).is_empty for one in (lost, gained))
        if (
            item not in before or item not in after
        ) and lost.area + gained.area >= overlay.SLIVER_M2:
            status[item] = ADDED if item in after else DROPPED
        elif has_lost and has_gained:
            status[item] = MOVED
        else:
            status[item] = CHANGED if has_lost or has_gained or item in treated_anew else UNTOUCHED
        if item.turbine and status[item] != UNTOUCHED:
            unseen = shapely.union_all([unseen, old, new])
    return status


def _causes(
    rows: pd.DataFrame, changed: list[Item], grounds: list[Geometry], reach_m: float
) -> Ints:
    """For each row, the place in `changed` of the item that its change is due to, or else -1.

    An untouched item gains or loses ground where a changed one overlaps it or drains its peat.
    """
    place = {item: number for number, item in enumerate(changed)}
    cause = np.array([place.get(item, -1) for item in rows["item"]])
    untouched = np.flatnonzero(cause < 0)
    row, nearest = shapely.STRtree(grounds).query_nearest(
        rows["shape"].to_numpy()[untouched], reach_m + SAME_WITHIN_M, all_matches=False
    )
    cause[untouched[row]] = nearest
    return cause
