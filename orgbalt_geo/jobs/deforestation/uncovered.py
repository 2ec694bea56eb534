"""Ground that no stand covers, as the stand that the job assumes there."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import ERROR
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.features import ROWS_PER_FILE
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.stands import opening, parsing
from orgbalt_geo.inputs.stands.column_maps import OWN_COLUMNS, StandFile
from orgbalt_geo.keys.layers import StandLayer
from orgbalt_geo.landscape.nearby import Gaps
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import boxes

NAME = "uncovered"


def assumed_stand(given: dict[str, str], stands: StandMap, scratch: Path) -> pd.DataFrame:
    """One row of the stand table. It is read like any stand, from a square metre of its own."""
    import geopandas  # slow to import

    _check_keys(given)
    x, y = boxes.centre(stands.box())
    square = shapely.box(*boxes.widened((x, y, x, y), 0.5))
    frame = geopandas.GeoDataFrame([given | {"stand_id": NAME}], geometry=[square], crs=stands.crs)
    frame.attrs["inline"] = True
    [file] = opening.open_stands(StandLayer(path=frame), scratch).files
    source = GisSource(**vars(file.source))
    read = features.read(source, file.column_map.needed_columns())
    parsed = parsing.from_polygons(
        read, StandFile(0, source, file.column_map), stands.rules, stands.crs, {}
    )
    found = parsed.findings.table().assign(file=NAME, stand_id="", row="", stands=0)
    if (errors := found["severity"] == ERROR).any():
        raise InputError("\n".join(problems.grouped(found[errors].assign(area_ha=0.0))))
    return parsed.table.assign(file=NAME, stand_key=len(stands.files) * ROWS_PER_FILE)


def _check_keys(given: dict[str, str]) -> None:
    allowed = [name for name in OWN_COLUMNS if name not in ("stand_id", "property_id", "area_ha")]
    for key in given:
        if text.key(key) not in allowed:
            raise InputError(
                tr(
                    '{section}: unknown key "{key}". {remedy}',
                    section=NAME,
                    key=key,
                    remedy=choices(text.key(key), allowed),
                )
            )
    keys = set(map(text.key, given))
    if len(keys) < len(given):
        raise InputError(f"{NAME}: {tr('a key is given twice, in different spellings')}.")
    if not keys & {"land_use", "species"}:
        raise InputError(f"{NAME}:" + tr(' the key "{key}" is missing. Add it.', key="land_use"))


def fill_gaps(zoned: Pieces, gaps: Gaps, stand: pd.DataFrame | None) -> tuple[Pieces, Gaps]:
    """The pieces with the assumed `stand` in every gap, and the gaps that are left."""
    table = zoned.table.assign(assumed=False)
    zone = np.flatnonzero(gaps.area_ha > 0)
    if stand is None or not len(zone):
        return Pieces(table, zoned.shapes), gaps
    added = stand.iloc[[0] * len(zone)].assign(area_ha=gaps.area_ha[zone], zone=zone, assumed=True)
    table = pd.concat([table, added], ignore_index=True)
    no_gaps = Gaps(np.full(len(gaps.shapes), shapely.Polygon()), np.zeros(len(gaps.shapes)))
    return Pieces(table, np.append(zoned.shapes, gaps.shapes[zone])), no_gaps
