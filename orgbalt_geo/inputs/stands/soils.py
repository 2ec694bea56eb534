"""Each stand's soil, water regime and nutrients: as given, by forest type, or as assumed."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Flags, Ints
from orgbalt_geo.common.classes import DRAINED, ORGANIC, UNKNOWN
from orgbalt_geo.inputs.stands.column_maps import SITE_COLUMNS
from orgbalt_geo.inputs.stands.columns import Decoded, StandColumns
from orgbalt_geo.inputs.stands.vocabulary import CLASS_NAMES, SiteTypes

DITCHED = CLASS_NAMES["ditched"].index("yes")


class Soils(NamedTuple):
    table: pd.DataFrame  # their columns of the stand table
    site_type: Ints  # each stand's place in the arrays of SiteTypes


def read_soils(columns: StandColumns, site_types: SiteTypes, defaults: Mapping[str, int]) -> Soils:
    """An unknown code here is no fault yet, as a site layer may still give the soil."""
    site_type = _site_type(columns, site_types)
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
    table["water"] = np.where(ditched, DRAINED, table["water"]).astype(np.int8)

    # Nothing is assumed for a stand with an unknown code. A mire overrides the job's defaults.
    unreadable = np.any(list(unknown_codes.values()), axis=0)
    mire = columns.decode("assumed_soil", like="soil").classes == ORGANIC
    for name in SITE_COLUMNS:
        by_category = columns.decode(f"assumed_{name}", like=name).classes
        assumed = np.where(mire | (defaults[name] == UNKNOWN), by_category, defaults[name])
        table[f"assumed_{name}"] = np.where(unreadable, UNKNOWN, assumed).astype(np.int8)

    table = pd.concat([table, _pending_faults(columns, unknown_codes)], axis=1)
    return Soils(table, site_type.classes)


def _site_type(columns: StandColumns, site_types: SiteTypes) -> Decoded:
    cells = columns.raw("site_type")
    if cells is None:
        return Decoded(np.full(columns.count, UNKNOWN), np.zeros(columns.count, bool))
    return Decoded(*text.decode(cells, site_types.codes))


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
