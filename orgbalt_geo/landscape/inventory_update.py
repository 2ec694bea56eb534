"""Bring stands from the year of their inventory to the first year of the job."""

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import CLEARCUT, FOREST, UNKNOWN
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.stands.inventory_years import YEARS_GROWN
from orgbalt_geo.model import land as lands
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.land import Land

GROWN = Kind(NOTE, "Stands are grown, with no felling, from their inventory year to the start year")
REGROWN = Kind(NOTE, "Clear-cuts of unknown species regenerate as birch")
MOVING_ON = (
    *("land_use", "species", "age", "height_m", "diameter_cm", "basal_area_m2_ha"),
    *("volume_m3_ha", "above_t_c_ha", "stem_t_c_ha", "below_t_c_ha"),
)


def due(pieces: pd.DataFrame) -> pd.Series:
    """The pieces that have years to grow. Trees outside forest stay as they are."""
    wooded = pieces["land_use"].isin((FOREST, CLEARCUT))
    return wooded & ~pieces["invalid"] & (pieces[YEARS_GROWN] > 0)


def grown(pieces: pd.DataFrame, land: Land, factors: Factors) -> pd.DataFrame:
    """The pieces in the start year. `land` is those that are `due`."""
    where = due(pieces).to_numpy()
    later = lands.grown_unfelled(land, pieces[YEARS_GROWN].to_numpy()[where], factors)
    columns = {name: pieces[name].to_numpy(copy=True) for name in MOVING_ON}
    for name, values in columns.items():
        values[where] = getattr(later, name)
    columns["has_trees"] = pieces["has_trees"].to_numpy() | where
    columns[YEARS_GROWN] = np.where(where, pieces[YEARS_GROWN], 0).astype(np.int16)
    return pieces.assign(**columns)


def growth_notes(due_pieces: pd.DataFrame) -> list[pd.DataFrame]:
    return [
        problems.of_stands(GROWN, due_pieces),
        problems.of_stands(REGROWN, due_pieces[due_pieces["species"] == UNKNOWN]),
    ]
