"""Bring stands from the year of their inventory to the first year of the job."""

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import CLEARCUT, FOREST, UNKNOWN
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.stands.inventory_years import YEARS_GROWN
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.land import grown_unfelled
from orgbalt_geo.pieces import Pieces, to_land

GROWN = Kind(NOTE, "Stands are grown, with no felling, from their inventory year to the start year")
REGROWN = Kind(NOTE, "Clear-cuts of unknown species regenerate as birch")
GROWN_COLUMNS = (
    *("land_use", "species", "age", "height_m", "diameter_cm", "basal_area_m2_ha"),
    *("volume_m3_ha", "above_t_c_ha", "stem_t_c_ha", "below_t_c_ha"),
)


def in_start_year(table: pd.DataFrame, factors: Factors) -> Pieces:
    """The pieces, grown to the start year. Trees outside forest stay as they are."""
    if not table[YEARS_GROWN].any():
        return Pieces(table)
    wooded = table["land_use"].isin((FOREST, CLEARCUT))
    is_due = (wooded & ~table["invalid"] & (table[YEARS_GROWN] > 0)).to_numpy()
    due = table[is_due]
    later = grown_unfelled(to_land(due), due[YEARS_GROWN].to_numpy(), factors)
    columns = {name: table[name].to_numpy(copy=True) for name in GROWN_COLUMNS}
    for name, values in columns.items():
        values[is_due] = getattr(later, name)
    columns["has_trees"] = table["has_trees"].to_numpy() | is_due
    columns[YEARS_GROWN] = np.where(is_due, table[YEARS_GROWN], 0).astype(np.int16)
    notes = problems.of_stands(GROWN, due)
    notes += problems.of_stands(REGROWN, due[due["species"] == UNKNOWN])
    return Pieces(table.assign(**columns), findings=notes)
