"""Where one pad might move. A raster gives the cost of every shift at once, but only roughly."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy import fft, ndimage
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Flags, Shapes
from orgbalt_geo.jobs.deforestation.planning.structures import OtherWorks, Structure
from orgbalt_geo.jobs.deforestation.planning.valuing import Valuer
from orgbalt_geo.spatial.boxes import widened
from orgbalt_geo.spatial.grids import Grid
from orgbalt_geo.spatial.routes import BLOCKED, Points

CELL_M, MAX_CELLS_ACROSS = 2.5, 300
MIN_APART_M = 20  # between the shifts that are tried
NEARER_T_CO2E_M = 1e-4  # so that of shifts that cost the same, the shortest comes first


class PadReach:
    """The ground within `max_move_m` of a pad as it was drawn. Arrays are by shift."""

    def __init__(
        self, drawn: Structure, valuer: Valuer, max_move_m: float, excluded: Geometry
    ) -> None:
        self.parts = list(valuer.costed([drawn]))
        margin_m = max_move_m + valuer.job.drainage_distance_m + 1
        west, south, east, north = box = widened(drawn.ground.bounds, margin_m)
        cell_m = max(CELL_M, max(east - west, north - south) / MAX_CELLS_ACROSS)
        grid = Grid.over(box, cell_m)
        height, width = (fft.next_fast_len(side, real=True) for side in grid.shape)
        self.grid, self.extent = grid._replace(shape=(height, width)), shapely.box(*box)
        self.piece = valuer.pieces_on(self.grid, self.extent)
        self.masks = [self.grid.mask([part.shape]) for part in self.parts]
        self.ground = self.grid.mask([drawn.ground])
        self.lasting_ground = self.grid.mask([drawn.lasting_ground])
        down_m, across_m = (fft.fftshift(fft.fftfreq(n, 1 / n)) * cell_m for n in self.grid.shape)
        self.shifts_m: Points = across_m - 1j * down_m[:, None]
        kept_off = self.grid.mask([excluded.intersection(self.extent).buffer(cell_m)])
        self.is_allowed = (np.abs(self.shifts_m) <= max_move_m) & ~self._meets(
            self.ground, kept_off
        )

    def _sum_under(self, mask: Flags, cells: Array | Flags) -> Array:
        """For every shift at once: a cross-correlation, by Fourier transform."""
        spectrum = fft.rfft2(cells.astype(float)) * np.conj(fft.rfft2(mask.astype(float)))
        return np.asarray(fft.fftshift(fft.irfft2(spectrum, self.grid.shape)))

    def _meets(self, mask: Flags, cells: Flags) -> Flags:
        return self._sum_under(mask, cells) > 0.5

    def _mask(self, shapes: Sequence[Geometry] | Shapes) -> Flags:
        return self.grid.mask(shapely.intersection(np.array(shapes, object), self.extent))

    def pad_t_co2e(self, others: OtherWorks, is_cautious: bool) -> Array:
        """What the pad costs; infinite where it may not be."""
        in_the_way = self._mask(shapely.buffer(others.in_the_way, self.grid.cell_m))
        is_allowed = self.is_allowed & ~self._meets(self.ground, in_the_way)
        is_free, costs = self._mask(others.free), np.where(is_allowed, 0, np.inf)
        for part, mask in zip(self.parts, self.masks, strict=True):
            per_m2 = part.search_costs(is_cautious)[self.piece]
            if (is_unfit := per_m2 >= BLOCKED).any():
                costs[self._meets(mask, ndimage.binary_dilation(is_unfit))] = np.inf
            costs += self._sum_under(mask, per_m2 * ~(is_free | is_unfit)) * self.grid.cell_m**2
        return costs

    def gap_m(self, roads: Sequence[Geometry]) -> Array:
        """How far the pad lies from the nearest of the roads."""
        is_apart = ~self._meets(self.lasting_ground, self._mask(roads))
        return np.asarray(ndimage.distance_transform_edt(is_apart) * self.grid.cell_m)

    def mean_t_co2e_m2(self) -> float:
        """What the ground here usually costs."""
        costs = self.parts[0].search_costs(is_cautious=False)[self.piece[self.piece >= 0]]
        return float(np.median(costs[costs < BLOCKED])) if (costs < BLOCKED).any() else 0.0

    def promising(self, costs: Array, limit_t_co2e: float) -> Iterator[complex]:
        """The shifts that cost less than the limit, the cheapest first, and none near another."""
        costs = costs + NEARER_T_CO2E_M * np.abs(self.shifts_m)
        while costs.min() < limit_t_co2e:
            shift_m = complex(self.shifts_m.flat[costs.argmin()])
            yield shift_m
            costs[np.abs(self.shifts_m - shift_m) < MIN_APART_M] = np.inf

    def at(self, values: Array, shift_m: complex) -> float:
        return float(values.flat[np.abs(self.shifts_m - shift_m).argmin()])
