"""Areas that planning looks at beyond the footprints, and the pieces in them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from shapely import Geometry

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings, InputRead
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import depths
from orgbalt_geo.jobs.deforestation.zoning import SiteData
from orgbalt_geo.landscape import nearby
from orgbalt_geo.pieces import Pieces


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
    cut = depths.applied(cut, site_data.depths, around.stands.crs)
    read = (InputRead("stands in the search area", one.details) for one in stands.findings.inputs)
    found = Findings((_new_problems(stands.findings + cut.findings, known),), tuple(read))
    valid = cut.where(~cut.table["invalid"].to_numpy())
    if not valid:
        (known + found).stop_at_errors("stop")
    return replace(valid, findings=found)


def _new_problems(found: Findings, known: Findings) -> pd.DataFrame:
    """The rows of those not yet known. Notes are left out, as they speak of the footprints."""
    table, keys = found.without_notes().table(), ["file", "row", "column", "value", "cause"]
    is_known = pd.MultiIndex.from_frame(table[keys]).isin(
        pd.MultiIndex.from_frame(known.table()[keys])
    )
    return table[~is_known]
