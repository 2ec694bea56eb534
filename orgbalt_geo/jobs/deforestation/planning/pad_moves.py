"""Move pads to the ground that costs least.

For each pad, a raster gives the cost of every shift at once. The best few are then measured on the
polygons themselves, so a pad moves only if it truly saves.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import affinity

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.spatial import grids
from orgbalt_geo.spatial.boxes import widened
from orgbalt_geo.spatial.overlay import SLIVER_M2

CELL_M, MAX_CELLS_ACROSS = 2.5, 600
CANDIDATES, MAX_TRIES = 8, 300
ROUNDS = 3
MIN_SAVING_T_CO2E = 0.05
COMPASS = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y])


class CostSurface(NamedTuple):
    """What the ground would emit under a pad, and where no pad may go."""

    shapes: Shapes  # mapped ground; the polygons don't overlap
    t_co2e_m2: Array
    excluded: shapely.Geometry  # exclusion areas, as one geometry
    cleared: shapely.Geometry  # ground that is cleared anyway, and so costs a pad nothing


class Moves(NamedTuple):
    shifts_m: Array  # pad x (east, north)
    savings_t_co2e: Array
    allowed: list[bool]  # whether each pad ends in a place that meets every rule


class _Candidate(NamedTuple):
    """The best sorts first."""

    cost_steps: int  # of MIN_SAVING_T_CO2E, so that costs that are almost equal tie
    distance_m: float
    shift_m: tuple[float, ...]


class _Search:
    """One pad, with all the others where they are now."""

    def __init__(
        self,
        pad: shapely.Geometry,
        others: Shapes,
        surface: CostSurface,
        max_move_m: float,
        spacing_m: float,
    ) -> None:
        self.pad, self.max_move_m, self.spacing_m = pad, max_move_m, spacing_m
        self.reach = shapely.box(*widened(pad.bounds, max_move_m + 1))
        near = shapely.intersects(surface.shapes, self.reach)
        self.shapes, self.costs = surface.shapes[near], surface.t_co2e_m2[near]
        self.tree = shapely.STRtree(self.shapes)
        self.mapped = shapely.union_all(self.shapes)
        self.excluded = shapely.intersection(surface.excluded, self.reach)
        cleared = [surface.cleared, *others]
        self.cleared = shapely.union_all(shapely.intersection(cleared, self.reach))
        self.neighbours = shapely.get_coordinates(shapely.centroid(others)) - pad.centroid.coords[0]

    def cost(self, shift: Array) -> float:
        """What the pad would emit at this shift, t CO2e."""
        ground = affinity.translate(self.pad, *shift).difference(self.cleared)
        met = self.tree.query(ground, "intersects")
        return float(shapely.area(shapely.intersection(self.shapes[met], ground)) @ self.costs[met])

    def _placeable(self, shifts: Array) -> Flags:
        """Which shifts are short enough, and keep the spacing to the other pads."""
        fits: Flags = np.hypot(*shifts.T) <= self.max_move_m
        within_reach = np.hypot(*self.neighbours.T) < self.spacing_m + self.max_move_m
        for neighbour in self.neighbours[within_reach]:
            fits &= np.hypot(*(shifts - neighbour).T) >= self.spacing_m
        return fits

    def allowed(self, shift: Array) -> bool:
        ground = affinity.translate(self.pad, *shift)
        return bool(
            self._placeable(shift[None])[0]
            and ground.intersection(self.excluded).area == 0
            and ground.difference(self.mapped).area < SLIVER_M2
        )

    def _candidates(self) -> Iterator[Array]:
        """Shifts that look allowed, cheapest first; among equals, shortest first."""
        west, south, east, north = self.reach.bounds
        cell_m = max(CELL_M, max(east - west, north - south) / MAX_CELLS_ACROSS)
        size = (int((north - south) / cell_m) + 2, int((east - west) / cell_m) + 2)

        def drawn(shapes: Sequence[shapely.Geometry], values: Sequence[float]) -> Array:
            return grids.burn(np.array(shapes), values, west, north, cell_m, size).astype(float)

        # Cleared ground is free. Excluded and unmapped ground is NaN.
        free = self.cleared.intersection(self.mapped)
        costs = drawn([*self.shapes, free, self.excluded], [*self.costs, 0, np.nan])
        pad_spectrum = np.conj(np.fft.rfft2(np.nan_to_num(drawn([self.pad], [1]))))

        def sum_under_pad(cells: Array) -> Array:
            """For every shift at once: a cross-correlation, by Fourier transform."""
            return np.fft.irfft2(np.fft.rfft2(cells) * pad_spectrum, size).ravel()

        cost = sum_under_pad(np.nan_to_num(costs))
        blocked = sum_under_pad(np.isnan(costs).astype(float))
        rows, columns = (np.fft.fftfreq(count, 1 / count) * cell_m for count in size)
        shifts = np.stack(np.meshgrid(columns, -rows), axis=-1).reshape(-1, 2)
        usable = np.flatnonzero((blocked < 0.5) & self._placeable(shifts))
        cost_steps = np.round(cost[usable] * cell_m**2 / MIN_SAVING_T_CO2E)
        rank = np.lexsort((np.hypot(*shifts[usable].T), cost_steps))
        # If the best ones all just touch excluded ground, ever worse ones are tried.
        tried = np.unique(np.geomspace(1, max(len(rank), 1), MAX_TRIES).astype(int)) - 1
        return iter(shifts[usable[rank[tried[: len(rank)]]]])

    def best(self, now: Array) -> tuple[Array, float]:
        """The best allowed shift, m, and the t CO2e it saves; `now` and zero if none is better."""
        found = []
        for shift in filter(self.allowed, self._candidates()):
            cost_steps = round(self.cost(shift) / MIN_SAVING_T_CO2E)
            found.append(_Candidate(cost_steps, np.hypot(*shift), tuple(shift)))
            if len(found) == CANDIDATES:
                break
        if not found:
            return now, 0.0
        best = np.array(min(found).shift_m)
        lowest = self.cost(best)
        for step_m in (2, 2, 1, 1, 0.5):
            for shift in best + COMPASS * step_m:
                if (cost := self.cost(shift)) < lowest - MIN_SAVING_T_CO2E and self.allowed(shift):
                    best, lowest = shift, cost
        saving = self.cost(now) - lowest
        return (best, saving) if saving > MIN_SAVING_T_CO2E else (now, 0.0)


def moved(pads: Shapes, shifts_m: Array) -> Shapes:
    return np.array(
        [affinity.translate(pad, *shift) for pad, shift in zip(pads, shifts_m, strict=True)]
    )


def search(pads: Shapes, surface: CostSurface, max_move_m: float, spacing_m: float) -> Moves:
    """The move of each pad to the ground that costs least, within `max_move_m`.

    Pads move one at a time, and again if a neighbour's move may have made room.
    """
    shifts, savings = np.zeros((len(pads), 2)), np.zeros(len(pads))
    centres = shapely.get_coordinates(shapely.centroid(pads))
    size_m = 2 * shapely.minimum_bounding_radius(pads).max()

    def around(index: int) -> _Search:
        others = np.delete(moved(pads, shifts), index)
        return _Search(pads[index], others, surface, max_move_m, spacing_m)

    waiting = np.ones(len(pads), bool)
    for _ in range(ROUNDS):
        for index in range(len(pads)):
            if not waiting[index]:
                continue
            shifts[index], saving = around(index).best(shifts[index].copy())
            savings[index] += saving
            if saving > 0:
                apart_m = np.hypot(*(centres - centres[index]).T)
                waiting |= apart_m < max(spacing_m, size_m) + 2 * max_move_m
            waiting[index] = False
    allowed = [bool(savings[n]) or around(n).allowed(shifts[n]) for n in range(len(pads))]
    return Moves(shifts, savings, allowed)


def savings_on(surface: CostSurface, pads: Shapes, shifts_m: Array) -> Array:
    """The t CO2e that each move saves on a surface that did not choose it, made in turn."""
    savings, made = np.zeros(len(pads)), np.zeros_like(shifts_m)
    for index in np.flatnonzero(shifts_m.any(axis=1)):
        others, shift = np.delete(moved(pads, made), index), shifts_m[index]
        around = _Search(pads[index], others, surface, np.hypot(*shift), spacing_m=0)
        savings[index] = around.cost(made[index]) - around.cost(shift)
        made[index] = shift
    return savings
