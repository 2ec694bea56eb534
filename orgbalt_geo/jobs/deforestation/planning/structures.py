"""A layout as the structures that siting moves one at a time: pads, stretches and other works."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry, LineString, affinity

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.jobs.deforestation.footprints import CentreLine, Footprint
from orgbalt_geo.jobs.deforestation.layouts import DugGround, Layout
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.model.uses import TEMPORARY

MIN_ROAD_M, MAX_ROAD_M = 4, 30  # the width that is assumed for a road that is given as an area
MIN_ROAD_ELONGATION = 60  # perimeter squared by area: that of a strip 13 times as long as wide
CROSSING_WIDTHS = 2  # what is dug along less of a stretch than this is another road's bed


class Work(NamedTuple):
    """One shape of the footprint."""

    rank: int  # where shapes overlap, the lower counts
    turbine: str
    treatment: Treatment
    width_m: float  # along a line; zero for an area
    shape: Geometry


@dataclass(frozen=True, eq=False)
class Structure:
    """Works that move as one, with what is dug and replanted in them."""

    works: tuple[Work, ...]
    dug: tuple[DugGround, ...] = ()
    replant: Geometry = field(default_factory=shapely.Polygon)
    line: LineString | None = None  # a stretch's, along which all its works run
    turbine: str = SHARED  # whose pad it is
    end_pads: tuple[str, str] = (SHARED, SHARED)  # the turbines at which a stretch begins and ends

    @cached_property
    def ground(self) -> Geometry:
        return shapely.union_all([work.shape for work in self.works])

    @property
    def lasting_ground(self) -> Geometry:
        """What a road must reach: the ground without temporary works, unless that is all of it."""
        lasting = [work.shape for work in self.works if work.treatment.use != TEMPORARY]
        return shapely.union_all(lasting) if lasting else self.ground

    @property
    def kinds(self) -> frozenset[str]:
        return frozenset(work.treatment.kind for work in self.works)

    @property
    def elongation(self) -> float:
        return float(self.ground.length**2 / self.ground.area)

    @cached_property
    def is_site(self) -> bool:
        """Whether it is a pad or a compact area, such as a substation, and so no road."""
        return self.line is None and (bool(self.turbine) or self.elongation < MIN_ROAD_ELONGATION)

    @property
    def length_m(self) -> float:
        return self.line.length if self.line else 0.0

    @property
    def width_m(self) -> float:
        """A stretch's. That of an area is estimated, as if it were a road."""
        if self.line:
            return max(work.width_m for work in self.works)
        return float(np.clip(2 * self.ground.area / self.ground.length, MIN_ROAD_M, MAX_ROAD_M))

    def shifted(self, shift_m: complex) -> "Structure":
        def moved(shape: Geometry) -> Geometry:
            return affinity.translate(shape, shift_m.real, shift_m.imag)

        return replace(
            self,
            works=tuple(work._replace(shape=moved(work.shape)) for work in self.works),
            dug=tuple(one._replace(shape=moved(one.shape)) for one in self.dug),
            replant=moved(self.replant),
            line=self.line and moved(self.line),
        )

    def along(self, line: LineString) -> "Structure":
        """A stretch with the same cross-section along another line.

        What is dug anywhere along this one is dug all along the new, so no move escapes it.
        """
        widths_m = [work.width_m or self.width_m for work in self.works]
        works = [
            work._replace(width_m=width_m, shape=band(line, width_m))
            for work, width_m in zip(self.works, widths_m, strict=True)
        ]
        dug = [DugGround(band(line, width_m), depth_m) for width_m, depth_m in self._beds]
        replant = shapely.Polygon()
        if share := self.replant.area / self.ground.area:
            kept_open = band(line, self.width_m * max(1 - share, 0))
            replant = band(line, self.width_m).difference(kept_open)
        return replace(self, works=tuple(works), dug=tuple(dug), replant=replant, line=line)

    @cached_property
    def _beds(self) -> list[tuple[float, float]]:
        """The width and the depth of each excavation along it, m."""
        beds, length_m = [], self.ground.area / self.width_m
        for one in self.dug:
            dug_m = self.line.intersection(one.shape).length if self.line else 0.0
            dug_m = dug_m or one.shape.area / self.width_m  # then it is taken as the full width
            if dug_m >= min(CROSSING_WIDTHS * self.width_m, length_m / 2):
                beds.append((min(one.shape.area / dug_m, self.width_m), one.depth_m))
        return beds


class OtherWorks(NamedTuple):
    """The grounds around a structure that is being moved."""

    free: Shapes  # they are taken anyway, and so cost it nothing
    in_the_way: Shapes


Draft = dict[str, Structure]  # a whole layout, by keys that stay the same while it changes
Change = dict[str, Structure | None]  # None takes a structure away


def band(line: Geometry, width_m: float) -> Geometry:
    return shapely.buffer(line, width_m / 2, cap_style="flat")


def pad_key(turbine: str) -> str:
    return f"pad {turbine}"


def changed(draft: Draft, change: Change) -> Draft:
    return {key: one for key, one in (draft | change).items() if one is not None}


def as_layout(structures: Iterable[Structure], drawn: Layout) -> Layout:
    """The structures as a layout like the one that was drawn."""
    structures = list(structures)
    works = [(work, one.line) for one in structures for work in one.works]
    works.sort(key=lambda pair: pair[0].rank)
    footprint = Footprint(
        np.array([work.shape for work, _ in works], object),
        [work.turbine for work, _ in works],
        [work.treatment for work, _ in works],
        drawn.footprint.source,
        [CentreLine(line, work.width_m) if line else None for work, line in works],
    )
    dug = sorted((part for one in structures for part in one.dug), key=lambda part: -part.depth_m)
    excavations = [
        DugGround(shapely.union_all([part.shape for part in alike]), depth_m)
        for depth_m, alike in groupby(dug, key=lambda part: part.depth_m)
    ]
    replant = shapely.union_all([shapely.Polygon(), *(one.replant for one in structures)])
    return Layout(footprint, None if drawn.replant is None else replant, excavations)


def joined(draft: Draft) -> list[Structure]:
    """The structures with each kind's stretches joined end to end, so that bends are whole."""
    found, lines = [], dict[Work, list[LineString]]()
    for one in draft.values():
        found.append(replace(one, works=()) if one.line else one)
        for work in one.works if one.line else ():
            lines.setdefault(work._replace(shape=None), []).append(one.line)
    for work, alike in lines.items():
        for line in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(alike))):
            found.append(Structure((work._replace(shape=band(line, work.width_m)),), line=line))
    return found
