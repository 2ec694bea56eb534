"""What each hectare of a search area would emit if it were cleared."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo import pieces
from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs.drawings import Area, read_area
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import CostMap, DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import ledger
from orgbalt_geo.model.works import BUILT
from orgbalt_geo.outputs.outcome import Colouring, ResultLayer, layer_part
from orgbalt_geo.parameters.edits import check_finite
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

DEFAULT_MARGIN_M = 500
PIECES_AT_ONCE = 5000  # their terms are held for every year
TOTALS = ("net", "net_with_substitution", "impact")


def area(
    settings: CostMap, footprints: Mapping[str, Footprint], where: ReferenceExtent, scratch: Path
) -> Area:
    """The area to map: the user's, or else the ground around all layouts."""
    if settings.area:
        whole = read_area("search area", [settings.area], where, scratch)
    else:
        to_clear = [shape for footprint in footprints.values() for shape in footprint.shapes]
        hull = shapely.geometrycollections(to_clear).convex_hull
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


def emissions(
    table: pd.DataFrame, replanted_share: Array | float, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """What a hectare of each piece would emit if it were built on and nothing were dug, t CO2e."""
    table = table.assign(use=BUILT, replanted_share=replanted_share, excavation_m=0.0)
    parts = []
    for at in range(0, len(table), PIECES_AT_ONCE):
        works = hectare.works_on(table[at : at + PIECES_AT_ONCE], job, setup)
        parts.append(ledger.per_hectare(works, ledger.terms_in(*TOTALS)))
    per_ha = {name: np.concatenate([ledger.total(name, part) for part in parts]) for name in TOTALS}
    check_finite(per_ha["impact"], job.parameters)
    return table[["zone", "stand_id", "area_ha"]].assign(
        **{name: pieces.named(table, name) for name in CLASS_COLUMNS},
        **{f"{name}_t_co2e_ha": values for name, values in per_ha.items()},
        peat_depth_m=table["peat_depth_m"].where(table["soil"] == ORGANIC),
    )


def layer(emitting: pd.DataFrame, shapes: Shapes, column: str, crs: CRS) -> ResultLayer:
    part = layer_part(emitting.drop(columns="zone"), shapes)
    return ResultLayer([part], crs, Colouring(column))
