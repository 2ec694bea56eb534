"""What a change of a layout saves, on pieces that have been cut once for the whole search."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.jobs.deforestation import balance, layouts, zoning
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.planning import structures
from orgbalt_geo.jobs.deforestation.planning.cost_map import PIECES_AT_ONCE
from orgbalt_geo.jobs.deforestation.planning.structures import Change, Draft, Structure
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import uses
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import grids
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA
from orgbalt_geo.spatial.grids import Grid
from orgbalt_geo.spatial.repair import polygons_only
from orgbalt_geo.spatial.routes import BLOCKED

SMALL_PIECE_M2 = 100
# Assumptions that only steer the search: what it takes a square metre to cost, t CO2e.
UNKNOWN_T_CO2E_M2, UNDRAINED_PEAT_T_CO2E_M2 = 0.5, 5.0


class Amounts(NamedTuple):
    """What works emit and take. The first four are as the job counts them."""

    impact_t_co2e: float
    impact_tier1_t_co2e: float
    net_t_co2e: float
    net_tier1_t_co2e: float
    # The objective, with no credit for a share of replanting that no layer places.
    objective_t_co2e: float
    objective_tier1_t_co2e: float
    undrained_peat_m2: float
    unknown_m2: float  # that no valid stand covers
    unfit_m2: float  # dug peat of unknown depth, and mineral soil under a use that needs peat


COUNTED = list(Amounts._fields[:4])
OBJECTIVE, OBJECTIVE_TIER1, UNDRAINED_PEAT, UNKNOWN, UNFIT = range(4, len(Amounts._fields))


class CostedGround(NamedTuple):
    """Ground that is treated alike."""

    shape: Geometry
    per_m2: Array  # piece x Amounts. The last row is for ground that is in no piece
    is_taken: bool  # or else it is drained

    def search_costs(self, is_cautious: bool) -> Array:
        """By piece, t CO2e/m2. Caution takes the higher opinion, and shuns undrained peat."""
        costs = self.per_m2[:, OBJECTIVE]
        if is_cautious:
            costs = np.maximum(costs, self.per_m2[:, OBJECTIVE_TIER1])
            costs = costs + UNDRAINED_PEAT_T_CO2E_M2 * self.per_m2[:, UNDRAINED_PEAT]
        costs = costs + UNKNOWN_T_CO2E_M2 * self.per_m2[:, UNKNOWN]
        return np.where(self.per_m2[:, UNFIT] > 0, BLOCKED, costs)


class Valuer:
    """The ground within the reach of one layout."""

    def __init__(
        self, searched: Pieces, drawn: Layout, name: str, job: DeforestationJob, setup: ModelSetup
    ) -> None:
        self.drawn, self.job, self.setup = drawn, job, setup
        self.table, self.shapes = searched.table.assign(scenario=name), searched.shapes
        self.tree = shapely.STRtree(self.shapes)
        self.is_undrained_peat = zoning.is_undrained_peat(self.table)
        # A small piece's area may hold slivers that its shape lacks.
        area_ha = self.table["area_ha"].to_numpy()
        is_large = area_ha * M2_PER_HA > SMALL_PIECE_M2
        self.ha_per_m2 = np.where(is_large, area_ha / shapely.area(self.shapes), 1 / M2_PER_HA)
        self._per_m2: dict[tuple[Treatment, float, bool], Array] = {}

    def saving(self, draft: Draft, change: Change) -> Amounts:
        """How much less the draft emits and takes with the change."""
        old = [draft[key] for key in change if key in draft]
        new = [one for one in change.values() if one]
        touched = shapely.union_all([one.ground for one in old + new])
        window = touched.buffer(2 * self.job.drainage_distance_m + 1, quad_segs=2)
        shapely.prepare(window)
        others = [one for key, one in draft.items() if key not in change]
        others = [_within(one, window) for one in others if window.intersects(one.ground)]
        return Amounts(*(self._amounts(others + old) - self._amounts(others + new)))

    def _amounts(self, works: list[Structure]) -> Array:
        amounts = np.zeros(len(Amounts._fields))
        for shape, per_m2, is_taken in self.costed(works):
            met = self.tree.query(shape, "intersects")
            met = met if is_taken else met[self.is_undrained_peat[met]]
            area_m2 = shapely.area(shapely.intersection(self.shapes[met], shape))
            amounts += area_m2 @ per_m2[met] + (shape.area - area_m2.sum()) * per_m2[-1]
        return amounts

    def costed(self, works: Iterable[Structure]) -> Iterator[CostedGround]:
        """The ground under and beside these structures, divided as a full run divides it."""
        layout, covered, built = structures.as_layout(works, self.drawn), shapely.Polygon(), []
        for treatment, shape in layout.footprint.by_treatment():
            usual_share = self.job.replanted_share(treatment.is_shorthand)
            for part in layouts.parts(shape.difference(covered), treatment, layout, usual_share):
                per_m2 = self.per_m2(part.treatment, part.replanted_share, is_taken=True)
                yield CostedGround(part.shape, per_m2, is_taken=True)
            covered = covered.union(shape)
            if zoning.may_drain(treatment, self.setup.factors):
                built.append(shape)
        if built and self.job.drainage_distance_m and self.is_undrained_peat.any():
            under = shapely.union_all(built)
            beside = under.buffer(self.job.drainage_distance_m).difference(under)
            yield CostedGround(beside, self.per_m2(Treatment(""), 0.0, False), is_taken=False)

    def per_m2(self, treatment: Treatment, replanted_share: float, is_taken: bool) -> Array:
        """As in CostedGround. Each treatment is calculated once."""
        treatment = treatment._replace(kind="", is_shorthand=False)
        key = treatment, replanted_share, is_taken
        if key not in self._per_m2:
            self._per_m2[key] = self._calculate(*key)
        return self._per_m2[key]

    def _calculate(self, treatment: Treatment, replanted_share: float, is_taken: bool) -> Array:
        table, factors = self.table, self.setup.factors
        is_peat = (table["soil"] == ORGANIC).to_numpy()
        is_unfit = is_peat & table["peat_depth_m"].isna().to_numpy() & (treatment.excavation_m > 0)
        if any(uses.needs_peat(use, factors) for use in (treatment.use, treatment.later_use)):
            is_unfit = is_unfit | ~is_peat
        counts = ~is_unfit if is_taken else self.is_undrained_peat
        rows = table[counts].assign(
            **treatment._asdict(),
            taken=is_taken,
            replanted_share=replanted_share,
            area_ha=self.ha_per_m2[counts],
        )
        per_m2 = np.zeros((len(table) + 1, len(Amounts._fields)))
        if len(rows):
            chunks = (rows[at : at + PIECES_AT_ONCE] for at in range(0, len(rows), PIECES_AT_ONCE))
            emitted = [balance.recalculate_pieces(one, self.job, self.setup) for one in chunks]
            objective = self.job.siting.objective if self.job.siting else "impact"
            columns = [*COUNTED, f"{objective}_t_co2e", f"{objective}_tier1_t_co2e"]
            per_m2[np.flatnonzero(counts), :UNDRAINED_PEAT] = pd.concat(emitted)[columns]
        if replanted_share and self.drawn.replant is None:
            objectives = [OBJECTIVE, OBJECTIVE_TIER1]
            per_m2[:, objectives] = self.per_m2(treatment, 0.0, is_taken)[:, objectives]
        if is_taken:
            per_m2[:-1, UNDRAINED_PEAT], per_m2[:-1, UNFIT] = self.is_undrained_peat, is_unfit
            per_m2[-1, UNKNOWN] = 1
        return per_m2

    def pieces_on(self, grid: Grid, within: Geometry) -> Ints:
        """The piece at each cell of the grid; -1 for none, which is the last row of `per_m2`."""
        met = self.tree.query(within, "intersects")
        return np.nan_to_num(grids.burn(self.shapes[met], met, *grid), nan=-1).astype(np.intp)


def _within(structure: Structure, window: Geometry) -> Structure:
    shapes = np.array([work.shape for work in structure.works])
    clipped = polygons_only(shapely.intersection(shapes, window))
    works = [work._replace(shape=one) for work, one in zip(structure.works, clipped, strict=True)]
    return replace(structure, works=tuple(works))
