"""Improve a layout by one change at a time: a new line for a stretch, or a new place for a pad.

Rasters suggest the changes. Each is then measured on the polygons, and made only if it saves by
both opinions on peat and keeps every rule. Shifts are complex numbers: metres east and north.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.jobs.deforestation.keys import Siting
from orgbalt_geo.jobs.deforestation.planning import network, structures
from orgbalt_geo.jobs.deforestation.planning.pad_moves import PadReach
from orgbalt_geo.jobs.deforestation.planning.rerouting import StretchReach
from orgbalt_geo.jobs.deforestation.planning.structures import (
    Change,
    Draft,
    OtherWorks,
    Structure,
    pad_key,
)
from orgbalt_geo.jobs.deforestation.planning.valuing import Amounts, Valuer
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.spatial.overlay import SLIVER_M2
from orgbalt_geo.spatial.routes import COMPASS, Points, Routes
from orgbalt_geo.spatial.zones import HAIRLINE_M2

ROUNDS = 3
TRIES_ON_ITS_OWN, TRIES_WITH_STRETCHES = 6, 2  # of a pad's shifts
FINER_STEPS_M = (2, 2, 1, 1, 0.5)
MIN_SAVING_T_CO2E = 0.05
MIN_SAVING_SHARE = 0.04  # assumed: a line is worth redrawing for this share of what it emits
# A new line may cross the hairlines between stands elsewhere, and unmapped ground more aslant.
MAX_MORE_UNKNOWN_M2, MAX_MORE_UNKNOWN_SHARE = 5, 0.05
NOTHING = Amounts(*[0.0] * len(Amounts._fields))


class Step(NamedTuple):
    """A change that keeps the rules."""

    change: Change
    saving: Amounts
    gain_t_co2e: float  # the objective's saving, less the cost of added length
    shift_m: complex = 0j


class _Tie(NamedTuple):
    """A stretch that has one end at a pad, with the ways from its other end."""

    key: str
    routes: Routes
    drawn_end: complex
    is_backwards: bool  # the pad is at its start
    others: OtherWorks
    is_cautious: bool


class Search:
    """One layout, as it is being improved."""

    def __init__(self, drawn: Draft, valuer: Valuer, rules: Siting, excluded: Geometry) -> None:
        self.drawn, self.valuer, self.rules, self.excluded = drawn, valuer, rules, excluded
        self.draft = dict(drawn)
        self.turbines = [one.turbine for one in drawn.values() if one.turbine]
        self.serving = {turbine: network.serving(drawn, turbine) for turbine in self.turbines}
        self.connected = {
            kinds: network.components(network.of_kinds(drawn, kinds))
            for kinds in network.kinds_to_keep_connected(drawn)
        }
        self.parts = network.components(drawn)
        self.length_cost_t_co2e_m = valuer.setup.factors.constants["route_length_cost_t_co2e_m"]
        self.shifts_m = dict.fromkeys(self.turbines, 0j)
        self.savings = {key: np.zeros(len(Amounts._fields)) for key in drawn}
        self.first_routes: Draft = {}  # found while every pad stood as drawn
        self._stretch_reaches: dict[str, StretchReach] = {}
        self._pad_reaches: dict[str, PadReach] = {}

    def reroute(self, keys: Collection[str]) -> None:
        """Give each of these stretches its best line between the ends that it has."""
        for key in keys:
            if step := self._best_route(key):
                self._take(key, step)
                self.first_routes[key] = self.draft[key]

    def settle(self, keys: Collection[str]) -> None:
        """Move these pads and stretches in turn, and again if a change near them may help."""
        pads = [key for key in keys if self.drawn[key].turbine]
        waiting = set(pads)
        for _ in range(ROUNDS):
            for key in [*pads, *(key for key in keys if key not in pads)]:
                if key not in waiting:
                    continue
                turbine = self.drawn[key].turbine
                if step := self._best_move(turbine) if turbine else self._best_route(key):
                    self._take(key, step)
                    waiting |= self._affected_by(step.change)
                waiting -= {key, *(step.change if step else ())}

    def _take(self, key: str, step: Step) -> None:
        self.draft = structures.changed(self.draft, step.change)
        self.savings[key] += step.saving
        if turbine := self.drawn[key].turbine:
            self.shifts_m[turbine] = step.shift_m

    def _affected_by(self, change: Change) -> set[str]:
        """The structures at the change, and pads to which a moved one may have given room."""
        new = [one for one in change.values() if one]
        grounds = np.array([one.ground for one in new])
        pads = np.array([one.ground.centroid for one in new if one.turbine], object)
        room_m = self.rules.min_spacing_m + self.rules.max_move_m
        return {
            key
            for key, one in self.draft.items()
            if shapely.dwithin(grounds, one.ground, network.MAX_GAP_M).any()
            or (one.turbine and shapely.dwithin(pads, one.ground.centroid, room_m).any())
        }

    # The rules.

    def _judged(self, change: Change | None, shift_m: complex = 0j) -> Step | None:
        """The change as a step, if it saves and keeps the rules."""
        if change is None:
            return None
        saving, objective = self.valuer.saving(self.draft, change), self.rules.objective
        gain = saving.objective_t_co2e - self.length_cost_t_co2e_m * max(
            added_m(self.draft, change), 0
        )
        others = (f"{objective}_t_co2e", f"{objective}_tier1_t_co2e", "objective_tier1_t_co2e")
        if gain <= MIN_SAVING_T_CO2E or min(getattr(saving, name) for name in others) <= 0:
            return None
        redrawn = [key for key in change if key in self.drawn and self.drawn[key].line]
        old = self.valuer.saving(self.draft, dict.fromkeys(redrawn)) if redrawn else NOTHING
        is_good = (
            gain > MIN_SAVING_SHARE * old.objective_t_co2e
            and min(saving.undrained_peat_m2, saving.unfit_m2) > -HAIRLINE_M2
            and -saving.unknown_m2 < MAX_MORE_UNKNOWN_M2 + MAX_MORE_UNKNOWN_SHARE * old.unknown_m2
            and self.can_be_built(self.draft, change)
        )
        return Step(change, saving, gain, shift_m) if is_good else None

    def can_be_built(self, draft: Draft, change: Change) -> bool:
        """Whether the change keeps off excluded ground and other sites, and cuts nothing off."""
        after = structures.changed(draft, change)
        for key, new in change.items():
            if new and (self.is_on_excluded_ground(new) or self._intrudes(key, draft, after)):
                return False
        for kinds, as_drawn in self.connected.items():
            now = network.components(network.of_kinds(after, kinds))
            if not all(any(keys <= others for others in now) for keys in as_drawn):
                return False
        return True

    def _intrudes(self, key: str, before: Draft, after: Draft) -> bool:
        """Whether a structure has come to cover more of a site that is not its own."""
        for other, site in after.items():
            if site.is_site and other != key and site.ground.intersects(after[key].ground):
                was_m2 = (
                    before[key].ground.intersection(before[other].ground).area
                    if key in before
                    else 0
                )
                is_more = after[key].ground.intersection(site.ground).area > was_m2 + SLIVER_M2
                if is_more and not self._leads_to(key, other):
                    return True
        return False

    def _leads_to(self, key: str, site: str) -> bool:
        """Whether a structure is a road or cable that may end on a site."""
        if key not in self.drawn:
            return key in self._access(self.drawn[site].turbine)
        one = self.drawn[key]
        return bool(one.line and one.ground.dwithin(self.drawn[site].ground, network.MAX_GAP_M))

    def _others(
        self, draft: Draft, key: str, moving: Collection[str], near: Geometry
    ) -> OtherWorks:
        """The works near a structure that stay while it moves."""
        staying = {
            k: one for k, one in draft.items() if k not in moving and near.intersects(one.ground)
        }
        in_the_way = [
            one.ground
            for other, one in staying.items()
            if one.is_site
            and not (self._leads_to(key, other) or one.ground.intersects(draft[key].ground))
        ]
        free = [one.ground for one in staying.values()]
        return OtherWorks(np.array(free, object), np.array(in_the_way, object))

    def is_on_excluded_ground(self, one: Structure) -> bool:
        return bool(one.ground.intersection(self.excluded).area > HAIRLINE_M2)

    def keeps_spacing(self, draft: Draft, turbine: str, shifts_m: Points | complex) -> Flags:
        """Whether the pad, at each shift from where it was drawn, is far enough from the others."""
        centres = _point(self.drawn[pad_key(turbine)].ground.centroid) + np.asarray(shifts_m)
        fits = np.ones(centres.shape, bool)
        for other in self.turbines:
            there = _point(draft[pad_key(other)].ground.centroid)
            if other != turbine and self._may_come_near(turbine, there):
                fits &= np.abs(centres - there) >= self.rules.min_spacing_m
        return np.asarray(fits)

    def _may_come_near(self, turbine: str, point: complex) -> bool:
        apart_m = abs(_point(self.drawn[pad_key(turbine)].ground.centroid) - point)
        return apart_m < self.rules.min_spacing_m + self.rules.max_move_m

    # Stretches.

    def _reach_of(self, key: str) -> StretchReach:
        if key not in self._stretch_reaches:
            drawn, reach_m = self.drawn[key], self.rules.max_move_m
            self._stretch_reaches[key] = StretchReach(drawn, self.valuer, reach_m, self.excluded)
        return self._stretch_reaches[key]

    def _routes(self, key: str, is_cautious: bool) -> Routes:
        """The ways from the stretch's start."""
        reach = self._reach_of(key)
        others = self._others(self.draft, key, [key], reach.extent)
        return reach.routes(_ends(self.draft[key])[0], others, is_cautious)

    def _best_route(self, key: str) -> Step | None:
        start, end = _ends(self.draft[key])
        if abs(end - start) < 2 * self._reach_of(key).min_radius_m:  # a loop, or too short to bend
            return None
        for is_cautious in (False, True):
            stretch = self._reach_of(key).stretch(self._routes(key, is_cautious), end)
            if step := self._judged({key: stretch} if stretch else None):
                return step
        return None

    def has_a_way(self, key: str) -> bool:
        ends = np.array(_ends(self.draft[key]))
        return bool(np.isfinite(self._routes(key, is_cautious=False).cost_to(ends)).all())

    # Pads.

    def _following(self, turbine: str) -> list[str]:
        """The stretches whose ends move with the pad."""
        drawn = self.drawn.items()
        return [key for key, one in drawn if self.rules.reroute and turbine in one.end_pads]

    def _ties(self, draft: Draft, turbine: str, is_cautious: bool) -> list[_Tie]:
        moving, ties = [pad_key(turbine), *self._following(turbine)], []
        for key in sorted(moving[1:], key=lambda key: -self.drawn[key].width_m):
            if len(set(pads := self.drawn[key].end_pads)) == 2:
                own, reach = pads.index(turbine), self._reach_of(key)
                others = self._others(draft, key, moving, reach.extent)
                routes = reach.routes(_ends(draft[key])[1 - own], others, is_cautious)
                drawn_end = _ends(self.drawn[key])[own]
                ties.append(_Tie(key, routes, drawn_end, own == 0, others, is_cautious))
        return ties

    def _access(self, turbine: str) -> dict[str, tuple[Structure, list[Structure]]]:
        """By the key of each access road that the pad may need: its model, and what it may join."""
        if not turbine:
            return {}

        def stays(one: Structure) -> bool:
            return not (one.turbine or (one.line and self.rules.reroute))

        serving = filter(stays, (self.drawn[key] for key in self.serving[turbine]))
        models = {one.kinds: one for one in serving}
        [network_keys] = (keys for keys in self.parts if pad_key(turbine) in keys)
        roads = [self.drawn[key] for key in sorted({*network_keys, *self.serving[turbine]})]
        return {
            f"access {number} to {turbine}": (
                model,
                [one for one in roads if stays(one) and one.kinds >= kinds],
            )
            for number, (kinds, model) in enumerate(models.items())
        }

    def moved_alone(self, turbine: str, shift_m: complex) -> Change | None:
        """The change to the drawn layout that moves only this pad, with what connects it."""
        return self._moved(turbine, shift_m, self._ties(self.drawn, turbine, is_cautious=False))

    def _moved(self, turbine: str, shift_m: complex, ties: list[_Tie]) -> Change | None:
        pad = self.drawn[pad_key(turbine)].shifted(shift_m)
        change: Change = {pad_key(turbine): pad}
        change |= {key: self.drawn[key].shifted(shift_m) for key in self._following(turbine)}
        routed: list[Structure] = []
        for key, routes, drawn_end, is_backwards, others, is_cautious in ties:
            reach = self._reach_of(key)
            # A cable may follow the road that has just been routed.
            if wider := [one.ground for one in routed if not one.kinds & self.drawn[key].kinds]:
                others = others._replace(free=np.append(others.free, np.array(wider)))
                routes = reach.routes(routes.start, others, is_cautious)
            if not (stretch := reach.stretch(routes, drawn_end + shift_m, is_backwards)):
                return None
            change[key] = stretch
            routed.append(stretch)
        for key, (model, roads) in self._access(turbine).items():
            change[key] = _access_road(pad, model, roads)
        return change

    def _best_move(self, turbine: str) -> Step | None:
        if turbine not in self._pad_reaches:
            drawn, reach_m = self.drawn[pad_key(turbine)], self.rules.max_move_m
            self._pad_reaches[turbine] = PadReach(drawn, self.valuer, reach_m, self.excluded)
        for is_cautious in (False, True):
            ties = self._ties(self.draft, turbine, is_cautious)
            tries = TRIES_WITH_STRETCHES if ties else TRIES_ON_ITS_OWN
            shifts_m = list(islice(self._promising(turbine, ties, is_cautious), tries))
            tried = (self._judged(self._moved(turbine, one, ties), one) for one in shifts_m)
            if best := max(filter(None, tried), key=lambda step: step.gain_t_co2e, default=None):
                return best if ties else self._refined(turbine, best)
            if not shifts_m:
                break
        return None

    def _promising(self, turbine: str, ties: list[_Tie], is_cautious: bool) -> Iterator[complex]:
        """The shifts at which the pad, with its roads, seems to cost less than it does now."""
        around, access = self._pad_reaches[turbine], self._access(turbine)
        moving = [pad_key(turbine), *self._following(turbine), *access]
        others = self._others(self.draft, pad_key(turbine), moving, around.extent)
        costs = around.pad_t_co2e(others, is_cautious)
        for tie in ties:
            costs += tie.routes.cost_to(tie.drawn_end + around.shifts_m)
        for model, roads in access.values():
            t_co2e_m = model.width_m * max(around.mean_t_co2e_m2(), 0) + self.length_cost_t_co2e_m
            costs += t_co2e_m * around.gap_m([one.ground for one in roads])
        limit_t_co2e = around.at(costs, self.shifts_m[turbine]) - MIN_SAVING_T_CO2E
        has_room = self.keeps_spacing(self.draft, turbine, around.shifts_m)
        return around.promising(np.where(has_room, costs, np.inf), limit_t_co2e)

    def _refined(self, turbine: str, best: Step) -> Step:
        """The step, or one that is less than a raster's cell or two from it and saves more."""
        for step_m in FINER_STEPS_M:
            for shift_m in (best.shift_m + COMPASS[::2] * step_m).tolist():
                is_allowed = abs(shift_m) <= self.rules.max_move_m
                if is_allowed and self.keeps_spacing(self.draft, turbine, shift_m):
                    step = self._judged(self._moved(turbine, shift_m, []), shift_m)
                    if step and step.gain_t_co2e > best.gain_t_co2e + MIN_SAVING_T_CO2E:
                        best = step
        return best


def added_m(draft: Draft, change: Change) -> float:
    """How much longer the lines are with the change."""
    new_m = sum(one.length_m for one in change.values() if one)
    return new_m - sum(draft[key].length_m for key in change if key in draft)


def _access_road(pad: Structure, model: Structure, roads: list[Structure]) -> Structure | None:
    """A straight road like `model` from the nearest of the roads to the pad, unless they meet."""
    ground = pad.lasting_ground
    nearest = min(roads, key=lambda one: one.ground.distance(ground))
    if nearest.ground.intersects(ground):
        return None
    # It ends within the pad and begins within the road, so that it meets both with its full width.
    start, end = (_inset(shape, model.width_m / 2) for shape in (nearest.ground, ground))
    road = model.along(shapely.shortest_line(nearest.line or start, end))
    works = tuple(work._replace(turbine=SHARED) for work in road.works)
    return replace(road, works=works, end_pads=(SHARED, SHARED))


def _inset(shape: Geometry, by_m: float) -> Geometry:
    """The shape less its edge, or as much less as leaves any."""
    return next(filter(None, (shape.buffer(-by_m * part) for part in (0.99, 0.5, 0))))


def _point(point: Geometry) -> complex:
    return complex(point.x, point.y)


def _ends(stretch: Structure) -> list[complex]:
    return [_point(end) for end in network.ends_of(stretch.line)]
