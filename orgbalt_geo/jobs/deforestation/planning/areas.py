"""Areas that planning looks at beyond the footprints, and the pieces in them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common import limits
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.drawings import Area, read_area
from orgbalt_geo.jobs.deforestation import depths
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import CostMap, Siting
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.jobs.deforestation.zoning import SiteData
from orgbalt_geo.landscape import nearby
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

DEFAULT_MARGIN_M = 500


def map_area(
    settings: CostMap, footprints: Mapping[str, Footprint], extent: ReferenceExtent, scratch: Path
) -> Area:
    """The area to map: the user's, or else the ground around all layouts."""
    if settings.area:
        whole = read_area("search area", [settings.area], extent, scratch)
    else:
        taken = [shape for footprint in footprints.values() for shape in footprint.shapes]
        hull = shapely.geometrycollections(taken).convex_hull
        whole = Area(hull.buffer(DEFAULT_MARGIN_M), Findings())
    if whole.shape.is_empty:
        raise InputError(tr("cost_map.area: has no polygon with any area. Give polygons."))
    pixels = whole.shape.envelope.area / settings.cell_m**2
    if pixels > limits.COST_MAP_CELLS:
        raise InputError(
            tr(
                "cost_map: would have {pixels:,.0f} cells, and the limit is {limit:,}. Give a "
                'larger "cell_m" or a smaller "area".',
                pixels=pixels,
                limit=limits.COST_MAP_CELLS,
            )
        )
    return whole


def search_areas(
    settings: Siting, footprints: Mapping[str, Footprint], drainage_m: float
) -> list[Geometry]:
    """For each scenario, the ground that its works take or drain, or could move to."""
    found = []
    for name, footprint in footprints.items():
        is_line = np.array([one is not None for one in footprint.centre_lines])
        is_pad = ~is_line & (np.array(footprint.turbines) != SHARED)
        if not is_pad.any():
            raise InputError(
                tr(
                    'siting: scenario "{scenario}" has no turbine to move. Give "turbine_column".',
                    scenario=name,
                )
            )
        may_move = is_pad | (is_line & settings.reroute)
        reach_m = settings.max_move_m * may_move + drainage_m
        # A buffer's arcs lie inside the true circle.
        found.append(shapely.union_all(shapely.buffer(footprint.shapes, reach_m * 1.01 + 2)))
    return found


def pieces_in(
    areas: Sequence[Geometry], site_data: SiteData, known: Findings, engine: Engine, stage: str
) -> Pieces:
    """The valid pieces in these areas, which are their zones, with problems not yet `known`."""
    if not areas:
        return Pieces()
    around, zones = site_data.around, np.array(areas)
    stands, _ = nearby.read_stands(around.stands, zones)
    if not stands:
        raise InputError(
            tr(
                "The search area overlaps no stand in {file}. Check the CRS of both.",
                file=around.stands.name,
            )
        )
    zoned, _ = nearby.within(zones, stands, around.stands.crs)
    cut = nearby.cut(zoned, around, engine, stage)
    cut = depths.with_depths(cut, site_data.depths, around.stands.crs)
    # Notes are left out, as they speak of the footprints.
    found = (stands.findings + cut.findings).beyond(known, "stands in the search area")
    valid = cut.where(~cut.table["invalid"].to_numpy())
    if not valid:
        (known + found).stop_at_errors("stop")
    return replace(valid, findings=found)
