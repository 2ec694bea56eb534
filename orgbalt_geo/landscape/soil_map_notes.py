"""What the user is told of a known soil map: how each code was read, and where it surprises."""

from collections import defaultdict
from collections.abc import Mapping

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import MINERAL, ORGANIC, POOR, RICH, UNKNOWN
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.overlay_layers import SoilMapLayer
from orgbalt_geo.inputs.stands.vocabulary import SITE_ATTRIBUTES

AS_MINERAL = Kind(NOTE, "These codes of the soil map are read as mineral soil")
AS_NOTHING = Kind(NOTE, "These codes of the soil map are read as giving no soil")
AS_ORGANIC = {
    UNKNOWN: Kind(NOTE, "These codes of the soil map are read as organic soil"),
    RICH: Kind(NOTE, "These codes of the soil map are read as rich organic soil"),
    POOR: Kind(NOTE, "These codes of the soil map are read as poor organic soil"),
}
UNKNOWN_CODE = Kind(
    WARNING,
    "These codes of the soil map are unknown, so there the map has no effect",
    'Say what they mean under "classes", as in "classes: {X: {soil: mineral}}".',
)
PEAT_OVERRIDDEN = Kind(
    WARNING,
    "The soil map has mineral soil where the stands have organic soil, and the map counts",
    'To keep the soil of the stands, list these codes under "classes" with the meaning {}.',
)


def of_pieces(
    layer: SoilMapLayer, site_of_label: Mapping[str, list[int] | None], pieces: pd.DataFrame
) -> Findings:
    """`pieces` has each one's label, its ha, and the own_peat_ha that the map may override."""
    area_ha: dict[tuple[Kind, str], float] = defaultdict(float)
    for row in pieces.groupby("label").sum().itertuples():
        cell = layer.cell(row.Index)
        code = layer.soil_map.main_code(cell) or cell or "(empty)"
        reading = _reading(site_of_label[row.Index])
        area_ha[reading, code] += row.ha
        if reading == AS_MINERAL and row.own_peat_ha > 0:
            area_ha[PEAT_OVERRIDDEN, code] += row.own_peat_ha
    column = ", ".join(layer.columns)
    return problems.combine(
        problems.of_file(kind, layer.name, column, code, ha) for (kind, code), ha in area_ha.items()
    )


def _reading(site: list[int] | None) -> Kind:
    if site is None:
        return UNKNOWN_CODE
    classes = dict(zip(SITE_ATTRIBUTES, site, strict=True))
    if classes["soil"] == ORGANIC:
        return AS_ORGANIC[classes["nutrients"]]
    return AS_MINERAL if classes["soil"] == MINERAL else AS_NOTHING
