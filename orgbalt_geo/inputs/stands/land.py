"""Each stand's land use and management, and whether it may be felled."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Flags, Ints
from orgbalt_geo.common.classes import (
    ALL_FELLING,
    CLEARCUT,
    FOREST,
    LAND_USE_OF_MANAGEMENT,
    UNKNOWN,
)
from orgbalt_geo.common.problems import ERROR, WARNING, Kind
from orgbalt_geo.inputs.stands.columns import StandColumns

WRONG_MANAGEMENT = Kind(ERROR, "The management does not fit the land use", "Correct one of them.")
STILL_STANDING = Kind(
    WARNING,
    "The stand is corrected to a clear-cut, but the trees that it lists are still counted",
    "If they have been felled, empty their cells too.",
)

# By management. The last entry is for UNKNOWN.
IMPLIED_LAND_USE = np.array([*LAND_USE_OF_MANAGEMENT.values(), UNKNOWN])


class Land(NamedTuple):
    table: pd.DataFrame  # its columns of the stand table
    taken_as_clearcut: Flags


def read_land(columns: StandColumns, has_trees: Flags, defaults: Mapping[str, int]) -> Land:
    land_use = columns.classes("land_use")
    management = columns.classes("management")
    implied = IMPLIED_LAND_USE[management]
    land_use = np.where(land_use == UNKNOWN, implied, land_use)
    columns.fault(WRONG_MANAGEMENT, (management != UNKNOWN) & (implied != land_use), "management")

    default_land_use = FOREST if defaults["land_use"] == UNKNOWN else defaults["land_use"]
    land_use[land_use == UNKNOWN] = default_land_use
    by_crop = columns.decode("assumed_management", like="management").classes
    for assumed in (by_crop, defaults["management"]):
        fits = land_use == IMPLIED_LAND_USE[assumed]
        management = np.where((management == UNKNOWN) & fits, assumed, management)
    _note_land(columns, land_use)
    felled = columns.is_corrected("land_use") & (land_use == CLEARCUT)
    columns.fault(STILL_STANDING, felled & has_trees, "land_use")

    category = _land_category(columns)
    taken_as_clearcut = np.zeros(columns.count, bool)
    if columns.column_map.treeless_is_clearcut:
        # A register's category "stand" promises trees; its other forest categories don't.
        promises_trees = (category == "stand").to_numpy(bool)
        taken_as_clearcut = (land_use == FOREST) & ~has_trees & ~promises_trees
    land_use[taken_as_clearcut] = CLEARCUT

    harvest = columns.classes("harvest")
    harvest[harvest == UNKNOWN] = ALL_FELLING
    table = pd.DataFrame(
        {
            "land_use": land_use.astype(np.int8),
            "land_category": category.array,
            "management": management.astype(np.int8),
            "harvest": harvest.astype(np.int8),
            "has_trees": has_trees,
        }
    )
    return Land(table, taken_as_clearcut)


def _note_land(columns: StandColumns, land_use: Ints) -> None:
    column_map = columns.column_map
    for noted_land_use, note in column_map.land_use_notes.items():
        columns.fault(note, land_use == noted_land_use)
    if not column_map.land_code_notes:
        return
    recoded = column_map.users_codes.get("land_use", {})
    notes = {code: note for code, note in column_map.land_code_notes.items() if code not in recoded}
    codes = pd.Series(text.keys(columns.labels("land_use")))
    for note in dict.fromkeys(notes.values()):
        noted = [code for code in notes if notes[code] == note]
        columns.fault(note, codes.isin(noted).to_numpy(), "land_use")


def _land_category(columns: StandColumns) -> pd.Series:
    """The category's name if the register has one for its code, and else the cell as it is."""
    labels = columns.labels("land_category")
    name_of_code = columns.column_map.codes.get("land_category")
    if not name_of_code:
        return labels
    position, codes = text.distinct(labels)
    names = [name_of_code.get(text.key(code), text.label(code)) for code in codes]
    return pd.Series(pd.array(names, dtype="str").take(position))
