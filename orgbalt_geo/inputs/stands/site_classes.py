"""Each stand's classes: soil, water regime, nutrients, land use and management."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import classes, text
from orgbalt_geo.common.arrays import Flags, Ints
from orgbalt_geo.common.classes import CLEARCUT, FOREST, UNKNOWN
from orgbalt_geo.common.problems import ERROR, WARNING, Kind
from orgbalt_geo.inputs.stands.column_maps import SITE_COLUMNS
from orgbalt_geo.inputs.stands.columns import Decoded, StandColumns
from orgbalt_geo.inputs.stands.vocabulary import CLASS_NAMES, SiteTypes

DITCHED = CLASS_NAMES["ditched"].index("yes")

WRONG_MANAGEMENT = Kind(ERROR, "The management does not fit the land use", "Correct one of them.")
STILL_STANDING = Kind(
    WARNING,
    "The stand is corrected to a clear-cut, but the trees that it lists are still counted",
    "If they have been felled, empty their cells too.",
)

# By management. The last entry is for UNKNOWN.
IMPLIED_LAND_USE = np.array([*classes.LAND_USE_OF_MANAGEMENT.values(), UNKNOWN])


class Soils(NamedTuple):
    table: pd.DataFrame  # their columns of the stand table
    site_type: Ints  # each stand's place in the arrays of SiteTypes


def read_soils(columns: StandColumns, site_types: SiteTypes, defaults: Mapping[str, int]) -> Soils:
    """Each stand's soil, water regime and nutrients: as given, by forest type, or as assumed.

    An unknown code here is no fault yet, as a site layer may still give the soil.
    """
    site_type = Decoded(*text.decode(columns.labels("site_type"), site_types.codes))
    table = pd.DataFrame(
        {"site_type": pd.array(site_types.abbreviations[site_type.classes], dtype="str")}
    )
    unknown_codes = {"site_type": site_type.unknown_code}
    has_type = site_type.classes != UNKNOWN
    for name in SITE_COLUMNS:
        given = columns.decode(name)
        follows_type = (given.classes == UNKNOWN) & ~given.unknown_code
        if name in columns.column_map.codes:  # the register gives it, so a type is a correction
            follows_type |= has_type & ~columns.is_corrected(name)
        by_site_type = site_types.classes[name][site_type.classes]
        table[name] = np.where(follows_type, by_site_type, given.classes).astype(np.int8)
        unknown_codes[name] = given.unknown_code & ~follows_type
    ditched = (columns.classes("ditched") == DITCHED) & ~has_type & ~columns.is_corrected("water")
    table["water"] = np.where(ditched, classes.DRAINED, table["water"]).astype(np.int8)

    # Nothing is assumed for a stand with an unknown code. A mire overrides the job's defaults.
    unreadable = np.any(list(unknown_codes.values()), axis=0)
    mire = columns.decode("assumed_soil", like="soil").classes == classes.ORGANIC
    for name in SITE_COLUMNS:
        by_category = columns.decode(f"assumed_{name}", like=name).classes
        assumed = np.where(mire | (defaults[name] == UNKNOWN), by_category, defaults[name])
        table[f"assumed_{name}"] = np.where(unreadable, UNKNOWN, assumed).astype(np.int8)

    table = pd.concat([table, _pending_faults(columns, unknown_codes)], axis=1)
    return Soils(table, site_type.classes)


def _pending_faults(columns: StandColumns, unknown_codes: dict[str, Flags]) -> pd.DataFrame:
    """The place and value of each stand's last unknown code, in case no site layer helps."""
    fault_column = np.full(columns.count, "", object)
    fault_value = np.full(columns.count, "", object)
    fault_file = np.full(columns.count, "", object)
    fault_row = np.zeros(columns.count, np.int64)
    for name, unknown in unknown_codes.items():
        if unknown.any():
            placed = columns.placed(name, unknown)
            fault_file[unknown], fault_row[unknown] = placed["file"], placed["row"]
            fault_column[unknown] = columns.name(name)
            fault_value[unknown] = columns.labels(name)[unknown]
    texts = {"fault_file": fault_file, "fault_column": fault_column, "fault_value": fault_value}
    return pd.DataFrame(texts, dtype="str").assign(fault_row=fault_row)


class LandUses(NamedTuple):
    table: pd.DataFrame  # its columns of the stand table
    taken_as_clearcut: Flags


def read_land_uses(
    columns: StandColumns, has_trees: Flags, defaults: Mapping[str, int]
) -> LandUses:
    """Each stand's land use and management, and whether it may be felled."""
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
    _note_land_uses(columns, land_use)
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
    harvest[harvest == UNKNOWN] = classes.ALL_FELLING
    table = pd.DataFrame(
        {
            "land_use": land_use.astype(np.int8),
            "land_category": category.array,
            "management": management.astype(np.int8),
            "harvest": harvest.astype(np.int8),
            "has_trees": has_trees,
        }
    )
    return LandUses(table, taken_as_clearcut)


def _note_land_uses(columns: StandColumns, land_use: Ints) -> None:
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
