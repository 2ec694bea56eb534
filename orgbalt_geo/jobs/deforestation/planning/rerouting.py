"""Other lines for one stretch, within the ground where it may lie."""

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry, LineString

from orgbalt_geo.jobs.deforestation.planning.structures import OtherWorks, Structure
from orgbalt_geo.jobs.deforestation.planning.valuing import Valuer
from orgbalt_geo.spatial.grids import Grid
from orgbalt_geo.spatial.routes import BLOCKED, CostSurface, Routes

CELL_M, MAX_CELLS = 5, 12_000
RIM_FACTOR = 10
SAMPLE = LineString([(0, 0), (0, 1000)])  # along which a cross-section is measured


class StretchReach:
    """The ground within `max_move_m` of a stretch as it was drawn."""

    def __init__(
        self, drawn: Structure, valuer: Valuer, max_move_m: float, excluded: Geometry
    ) -> None:
        assert drawn.line is not None
        self.drawn, self.line, constants = drawn, drawn.line, valuer.setup.factors.constants
        self.length_cost_t_co2e_m = constants["route_length_cost_t_co2e_m"]
        self.min_radius_m = constants["route_min_radius_m"]
        self.drainage_m = valuer.job.drainage_distance_m
        self.allowed = self.line.buffer(max_move_m * 1.002)  # a buffer's arcs lie inside the circle
        cell_m = max(CELL_M, np.sqrt(self.allowed.area / MAX_CELLS))
        self.extent = self.allowed.buffer(drawn.width_m / 2 + self.drainage_m + 2 * cell_m)
        self.grid = Grid.over(self.extent.bounds, cell_m)
        self.piece = valuer.pieces_on(self.grid, self.extent)
        kept_off = excluded.intersection(self.extent).buffer(drawn.width_m / 2 + cell_m / 2)
        # The rim is open, though dear, since a pad that has moved all the way has its end there.
        self.is_rim = ~self.grid.mask([self.allowed.buffer(-cell_m / 2)])
        self.is_blocked = self.grid.mask([kept_off])
        self.is_blocked |= ~self.grid.mask([self.allowed.buffer(1.5 * cell_m)])
        self.cross_section = list(valuer.costed([drawn.along(SAMPLE)]))

    def routes(self, start: complex, others: OtherWorks, is_cautious: bool) -> Routes:
        """The ways from a point."""
        is_free = self.grid.mask(shapely.intersection(others.free, self.extent))
        clearance_m = self.drawn.width_m / 2 + self.grid.cell_m / 2
        is_in_the_way = self.grid.mask(shapely.buffer(others.in_the_way, clearance_m))
        costs = np.zeros(self.grid.shape)
        for part in self.cross_section:
            across_m = self.drawn.width_m + (0 if part.is_taken else 2 * self.drainage_m)
            per_m2 = np.where(is_free, 0, part.search_costs(is_cautious)[self.piece])
            costs += _mean_across(per_m2, across_m / self.grid.cell_m) * _width_m(part.shape)
        costs = np.clip(costs, 0, None) + max(self.length_cost_t_co2e_m, 1e-6)
        costs[self.is_rim] *= RIM_FACTOR
        costs[self.is_blocked | is_in_the_way | (costs > BLOCKED / 1000)] = BLOCKED
        return Routes(CostSurface(self.grid, costs), start)

    def stretch(self, routes: Routes, end: complex, is_backwards: bool = False) -> Structure | None:
        """The stretch along the cheapest of these ways to a point, if there is one."""
        line = routes.line_to(end, self.min_radius_m)
        if line is None or not line.length or not self.allowed.covers(line):
            return None
        return self.drawn.along(line.reverse() if is_backwards else line)


def _width_m(sample: Geometry) -> float:
    across = LineString([(-1e5, SAMPLE.length / 2), (1e5, SAMPLE.length / 2)])
    return float(sample.intersection(across).length)


def _mean_across(cells: np.ndarray, width_cells: float) -> np.ndarray:
    """The mean in a square around each cell, whose side need not be whole cells."""
    reach = np.ceil(width_cells / 2 - 0.5)
    weights = np.clip(width_cells / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
    for axis in (0, 1):
        cells = ndimage.correlate1d(cells, weights / weights.sum(), axis)
    return cells
