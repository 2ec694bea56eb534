"""The line of least cost over a grid, drawn as straights and circular curves.

A search of the grid's cells finds on which side of each obstacle to pass. That path is reduced to a
few corners, which are then shifted for as long as the curved line gets cheaper. Points are complex
numbers here, with the easting as the real part.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.spatial.grids import Grid

Points = NDArray[np.complex128]

BLOCKED = 1e9  # the cost of a metre where no line may go
# Rows and columns to a cell's neighbours. With the knight's moves, no direction is 3% too long.
STEPS = ((0, 1), (1, 0), (1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1))
COMPASS = np.exp(2j * np.pi * np.arange(8) / 8)
POINTS_PER_CURVE = 7
MIN_CORNER_CHOICES, MAX_CORNER_CHOICES, CORNER_CHOICE_EVERY_M = 40, 100, 100
BEND_M = 4  # a bend must save what this much of the line costs, or the line goes straight on
SHIFTS_IN_CELLS = (4, 4, 2, 2, 1, 0.5)


class CostSurface(NamedTuple):
    grid: Grid
    cost_per_m: Array  # by row and column; above zero, and BLOCKED where no line may go

    def of_lines(self, lines: Points) -> Array:
        """The cost of each line, which is a row of points."""
        steps_m = np.abs(np.diff(lines))
        along_m = np.pad(steps_m.cumsum(axis=1), ((0, 0), (1, 0)))
        length_m = along_m[:, -1:]
        count = int(1.5 * length_m.max() / self.grid.cell_m) + 1
        # The rows are laid end to end, so that one call finds the samples of them all.
        start_m = np.arange(len(lines))[:, None] * (length_m.max() + 1)
        at_m = start_m + length_m * (np.arange(count) + 0.5) / count
        samples = np.interp(at_m, (start_m + along_m).ravel(), lines.ravel())
        places = self.grid.rows_and_columns(samples.real, samples.imag)
        costs = ndimage.map_coordinates(self.cost_per_m, places, order=1, cval=BLOCKED)
        return np.asarray(costs.mean(axis=1) * length_m[:, 0])


class Routes:
    """The cheapest ways from one point to everywhere on a surface."""

    def __init__(self, surface: CostSurface, start: complex) -> None:
        self.surface, self.start = surface, start
        costs, self.previous = csgraph.dijkstra(
            _graph(surface), directed=False, indices=self._cells(start), return_predecessors=True
        )
        self.costs: Array = costs

    def _cells(self, points: Points | complex) -> NDArray[np.intp]:
        grid = self.surface.grid
        rows, columns = np.rint(grid.rows_and_columns(np.real(points), np.imag(points)))
        return np.ravel_multi_index((rows.astype(int), columns.astype(int)), grid.shape, "clip")

    def cost_to(self, points: Points) -> Array:
        """By the cells alone; infinite where there is no way."""
        return np.asarray(self.costs[self._cells(points)])

    def line_to(self, end: complex, min_radius_m: float) -> shapely.LineString | None:
        """The cheapest line with no sharper curve, if one is found."""
        cells = [int(self._cells(end))]
        if not np.isfinite(self.costs[cells[0]]):
            return None
        while self.previous[cells[-1]] >= 0:
            cells.append(self.previous[cells[-1]])
        x, y = self.surface.grid.centres(*np.unravel_index(cells[::-1], self.surface.grid.shape))
        path = np.array([self.start, *(x + 1j * y)[1:-1], end])
        corners = _shifted(_corners(path, self.surface, min_radius_m), self.surface, min_radius_m)
        [line], [fits] = _curved(corners[None], min_radius_m)
        return shapely.linestrings(line.real, line.imag).simplify(1e-6) if fits else None


def _graph(surface: CostSurface) -> sparse.csr_array:
    """Each open cell joined to its open neighbours, by what the step costs."""
    costs, (height, width) = surface.cost_per_m, surface.grid.shape
    padded = np.pad(costs, 2, constant_values=BLOCKED)
    rows, columns = np.nonzero(costs < BLOCKED)
    starts, ends, weights = [], [], []
    for down, across in STEPS:
        there = padded[rows + 2 + down, columns + 2 + across]
        is_open = there < BLOCKED
        start = (rows * width + columns)[is_open]
        starts.append(start)
        ends.append(start + down * width + across)
        step_m = np.hypot(down, across) * surface.grid.cell_m
        weights.append((costs[rows, columns] + there)[is_open] / 2 * step_m)
    links = np.concatenate(starts).astype(np.int32), np.concatenate(ends).astype(np.int32)
    return sparse.csr_array((np.concatenate(weights), links), shape=(height * width,) * 2)


def _corners(path: Points, surface: CostSurface, min_radius_m: float) -> Points:
    """The points of the path between which straight lines cost least, with its ends."""
    length_m = np.abs(np.diff(path)).sum()
    count = np.clip(length_m // CORNER_CHOICE_EVERY_M, MIN_CORNER_CHOICES, MAX_CORNER_CHOICES)
    points = path[np.unique(np.linspace(0, len(path) - 1, int(count)).astype(int))]
    first, last = np.triu_indices(len(points), 1)
    costs = surface.of_lines(np.column_stack([points[first], points[last]]))
    straight_m = np.abs(points[last] - points[first])
    bend = BEND_M * np.median(costs / np.maximum(straight_m, 1))
    # A straight leaves room for the curves at its ends. That from end to end has none.
    has_room = (straight_m >= min_radius_m) | (last - first == len(points) - 1)
    links = first[has_room].astype(np.int32), last[has_room].astype(np.int32)
    graph = sparse.csr_array((costs[has_room] + bend + 1e-9, links), shape=(len(points),) * 2)
    _, previous = csgraph.dijkstra(graph, indices=0, return_predecessors=True)
    chosen = [len(points) - 1]
    while chosen[-1]:
        chosen.append(previous[chosen[-1]])
    return points[chosen[::-1]]


def _shifted(corners: Points, surface: CostSurface, min_radius_m: float) -> Points:
    """The corners, each moved in ever smaller steps to where the curved line costs least."""
    corners = corners.copy()
    for cells in SHIFTS_IN_CELLS:
        shifts = np.append(0, COMPASS * cells * surface.grid.cell_m)
        for corner in range(1, len(corners) - 1):
            first = max(corner - 2, 0)
            trials = np.tile(corners[first : corner + 3], (len(shifts), 1))
            trials[:, corner - first] += shifts
            lines, fit = _curved(trials, min_radius_m)
            corners[corner] += shifts[np.argmin(np.where(fit, surface.of_lines(lines), np.inf))]
    return corners


def _curved(corners: Points, radius_m: float) -> tuple[Points, NDArray[np.bool_]]:
    """Each row of corners as a line with an arc at every inner one, and whether the arcs fit."""
    legs = np.diff(corners)
    heading = np.exp(1j * np.angle(legs))
    turn = np.angle(heading[:, 1:] / heading[:, :-1])
    cut_back_m = radius_m * np.tan(np.minimum(np.abs(turn), 3) / 2)
    at_both_ends_m = np.pad(cut_back_m, ((0, 0), (1, 0))) + np.pad(cut_back_m, ((0, 0), (0, 1)))
    angle = turn[..., None] * np.linspace(0, 1, POINTS_PER_CURVE)
    ahead_and_aside = np.sign(angle) * (np.sin(angle) + 1j * (1 - np.cos(angle)))
    begins = corners[:, 1:-1] - heading[:, :-1] * cut_back_m
    arcs = begins[..., None] + heading[:, :-1, None] * radius_m * ahead_and_aside
    lines = np.column_stack([corners[:, 0], arcs.reshape(len(corners), -1), corners[:, -1]])
    return lines, (at_both_ends_m <= np.abs(legs)).all(axis=1)
