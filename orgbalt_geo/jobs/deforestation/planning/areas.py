"""Areas that planning looks at beyond the footprints, and the pieces in them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from shapely import Geometry

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.findings import Findings, InputRead
from orgbalt_geo.jobs.deforestation import depths
from orgbalt_geo.jobs.deforestation.survey import SiteData
from orgbalt_geo.landscape import nearby


class AreaPieces(NamedTuple):
    table: pd.DataFrame  # `zone` says which of the areas each lies in
    shapes: Shapes
    findings: Findings


def pieces_in(
    areas: Sequence[Geometry], site_data: SiteData, known: Findings, engine: Engine, stage: str
) -> AreaPieces:
    """The valid pieces in these areas. Problems that are `known` already aren't told again."""
    if not areas:
        return AreaPieces(pd.DataFrame(), np.zeros(0, object), Findings())
    around, zones = site_data.around, np.array(areas)
    stands = nearby.read_stands(around.stands, zones)
    if not len(stands.table):
        raise InputError(
            tr(
                "The search area overlaps no stand in {file}. Check the CRS of both.",
                file=around.stands.name,
            )
        )
    cut = nearby.cut(nearby.within(zones, stands, around.stands.crs), around, engine, stage)
    cut = depths.applied(cut, site_data.depths, around.stands.crs)
    found = Findings(
        [_new_problems(stands.findings + Findings(cut.problems), known)],
        [InputRead("stands in the search area", one.details) for one in stands.findings.inputs],
    )
    valid = ~cut.table["invalid"].to_numpy()
    if not valid.any():
        (known + found).stop_at_errors("stop")
    return AreaPieces(cut.table[valid].reset_index(drop=True), cut.shapes[valid], found)


def _new_problems(found: Findings, known: Findings) -> pd.DataFrame:
    """The notes on assumptions are left out too, as they speak of the footprints."""
    table, keys = found.problem_table(), ["file", "row", "column", "value", "cause"]
    told = pd.MultiIndex.from_frame(known.problem_table()[keys])
    is_new = ~pd.MultiIndex.from_frame(table[keys]).isin(told)
    return table[is_new & (table["severity"] != problems.NOTE)]
