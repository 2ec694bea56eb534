"""The table of pieces: its columns, and the type that carries it with its shapes.

A piece is ground that is alike throughout. A stand is read as one piece, and is then cut by
overlaps, zones and site layers. Each step adds its columns, and all of them are declared here.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import classes
from orgbalt_geo.common.arrays import Flags, Shapes
from orgbalt_geo.common.classes import DRY, NAMES, RICH, UNKNOWN
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.model.land import Land

# A class is its position in a tuple of common/classes.py, or UNKNOWN. Only results have its name.
Type = Literal["class", "integer", "number", "flag", "text", "object"]


class Column(NamedTuple):
    type: Type
    unit: str
    meaning: str


# By the step that fills them, in the order of the steps. A name that ends in * is a prefix.
COLUMNS_BY_STEP = {
    "inputs/stands/parsing.py": {
        "file": Column("text", "", "The stand's file"),
        "row": Column("integer", "", "Its row there"),
        "stand_id": Column("text", "", "The user's name for the stand, which may repeat"),
        "stand_key": Column("integer", "", "Unique to the stand; of two, the lower counts"),
        "area_ha": Column("number", "ha", "On the ellipsoid; each cut divides it"),
        "land_use": Column("class", "", "Today's"),
        "land_category": Column("text", "", "The register's own"),
        "management": Column("class", "", "Of open land"),
        "harvest": Column("class", "", "Which fellings are allowed"),
        "site_type": Column("text", "", "The Latvian forest type"),
        "soil": Column("class", "", "Mineral or organic"),
        "water": Column("class", "", "The water regime"),
        "nutrients": Column("class", "", "Rich or poor"),
        "peat_depth_m": Column("number", "m", "NaN if unknown"),
        "has_trees": Column("flag", "", "Whether any element is listed"),
        "elements": Column("object", "", "The trees by species and storey, as they were read"),
        "species": Column("class", "", "Of the dominant element, as are the next four"),
        "site_index": Column("class", "", "From Ia to Va"),
        "age": Column("integer", "years", "In the start year, once the stand is grown"),
        "height_m": Column("number", "m", "Of the mean tree"),
        "diameter_cm": Column("number", "cm", "Of the mean tree"),
        "basal_area_m2_ha": Column("number", "m2/ha", "Of all elements, as are the next four"),
        "volume_m3_ha": Column("number", "m3/ha", "The growing stock"),
        "above_t_c_ha": Column("number", "t C/ha", "In trees above ground, with the stems"),
        "stem_t_c_ha": Column("number", "t C/ha", "In stems"),
        "below_t_c_ha": Column("number", "t C/ha", "In roots"),
        "tree_carbon_t_ha": Column("number", "t C/ha", "As measured, or NaN"),
        "dead_wood_carbon_t_ha": Column("number", "t C/ha", "As measured, or NaN"),
        "years_grown": Column("integer", "years", "From the inventory to the start year"),
        "register_year": Column("integer", "", "The register's own date, or 0"),
        "dated_by": Column("integer", "", "Whose date that is: a place in DATINGS"),
        "estimated": Column("integer", "", "A bit for each Estimate that was needed"),
        "invalid": Column("flag", "", "It has an error, and is skipped or stops the run"),
        "property_id": Column("text", "", "The cadastral number, in a deforestation job"),
        "block": Column("text", "", "Within the cadastral unit"),
        "stand_number": Column("text", "", "Within the block"),
        "substand": Column("text", "", "Within the stand"),
        "group:*": Column("text", "", "A column of the user's that the job groups by"),
        "wkb": Column("object", "", "The stand's shape as bytes, for the results"),
        # These wait for the site layers, and go when those have had their say.
        "assumed_soil": Column("class", "", "What to take if nothing gives the soil"),
        "assumed_water": Column("class", "", "Likewise"),
        "assumed_nutrients": Column("class", "", "Likewise"),
        "fault_file": Column("text", "", "Where an unknown code of the soil stands"),
        "fault_row": Column("integer", "", "Likewise"),
        "fault_column": Column("text", "", "Likewise"),
        "fault_value": Column("text", "", "That code"),
    },
    "landscape/scratch_files.py": {
        side: Column("number", "m", "A bound of the stand as it was drawn")
        for side in ("west", "south", "east", "north")
    },
    "landscape/nearby.py": {"zone": Column("integer", "", "Which of the zones it lies in")},
    "jobs/deforestation/uncovered.py": {
        "assumed": Column("flag", "", "No stand covers it, and the job says what it is"),
    },
    "landscape/cutting.py": {
        "parent": Column("integer", "", "The row that it was cut from"),
        "label:*": Column("text", "", "Its class in a layer of regions or a band; missing outside"),
    },
    "landscape/sites.py": {
        "site_layers": Column("text", "", "The layers and classes that decided its site"),
    },
    "landscape/felling.py": {
        "felling_lot": Column("number", "", "From 0 to 1; it gives the turn to be felled"),
        "felling_parts": Column("integer", "", "Into how many a row of areas is divided"),
    },
    "jobs/deforestation/depths.py": {
        "peat_depth_from": Column("text", "", "What gave the depth"),
        "far_from_probes": Column("flag", "", "Whether the nearest probe is far"),
    },
    "jobs/deforestation/zoning.py": {
        "scenario": Column("text", "", "The layout whose zone it lies in"),
        "taken": Column("flag", "", "It lies under works or an offset, and not beside the works"),
        "is_offset": Column("flag", "", "It is part of an offset, and of no works"),
        "kind": Column("text", "", "Of those works, as are the rest"),
        "use": Column("text", "", "See model/uses.py"),
        "later_use": Column("text", "", "Empty if there is none"),
        "later_year": Column("integer", "", "The calendar year in which that begins, or 0"),
        "replanted_share": Column("number", "", "Of the forest, if that is built on"),
        "excavation_m": Column("number", "m", "How deep the works dig"),
        "digging_years": Column("integer", "years", "Over which the digging is spread"),
    },
}
COLUMNS = {name: column for step in COLUMNS_BY_STEP.values() for name, column in step.items()}


def declared(name: str) -> Column:
    """The declaration of a column. It is a programming error if there is none."""
    prefix, colon, _ = name.partition(":")
    return COLUMNS[f"{prefix}:*" if colon else name]


@dataclass(frozen=True)
class Pieces:
    """Rows of pieces, with the problems found in making them."""

    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    # By row, valid and in the working CRS. Empty where only the areas are known.
    shapes: Shapes = field(default_factory=lambda: np.zeros(0, object))
    findings: Findings = Findings()

    def __post_init__(self) -> None:
        for name in self.table:
            declared(name)

    def __len__(self) -> int:
        return len(self.table)

    def where(self, wanted: Flags) -> "Pieces":
        """The wanted rows, numbered afresh, with the same findings."""
        shapes = self.shapes[wanted] if len(self.shapes) else self.shapes
        return Pieces(self.table[wanted].reset_index(drop=True), shapes, self.findings)


def to_land(pieces: pd.DataFrame) -> Land:
    """The pieces as the model's arrays. A class that is unknown has no bearing, and gets any."""
    values = {name: pieces[name].to_numpy() for name in Land._fields if name in pieces}
    values.setdefault("felling_lot", np.zeros(len(pieces)))  # only some jobs draw lots
    whole = {n: v.astype(np.intp) for n, v in values.items() if v.dtype.kind == "i"}
    whole["water"] = np.where(whole["water"] == UNKNOWN, DRY, whole["water"])
    whole["nutrients"] = np.where(whole["nutrients"] == UNKNOWN, RICH, whole["nutrients"])
    return Land(**(values | whole))


def named(pieces: pd.DataFrame, column: str) -> pd.Series:
    """A class column as words; empty where it is unknown."""
    names = classes.SITE_INDICES if column == "site_index" else NAMES[column]
    words = pd.array([*names, ""], dtype="str").take(pieces[column].to_numpy().astype(np.intp))
    return pd.Series(words, pieces.index)


def distinct_ids(stand_ids: pd.Series, files: pd.Series) -> pd.Series:
    """The ids, each with its file if several files have it, as in "25 (parcels.gpkg)"."""
    is_shared = files.groupby(stand_ids).transform("nunique") > 1
    return stand_ids.mask(is_shared, stand_ids + " (" + files + ")")
