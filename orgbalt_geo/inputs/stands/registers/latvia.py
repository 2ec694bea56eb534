"""Latvia's State Forest Register, in its old layout and its new one with bon and v_nog."""

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Words
from orgbalt_geo.common.classes import SETTLEMENT
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import ColumnMap, element_column
from orgbalt_geo.inputs.stands.registers.register import Dating, Register, RegisterLayer
from orgbalt_geo.inputs.stands.vocabulary import code_lists

ELEMENTS = (10, 11, 12, 13, 14, 22, 23, 24)  # the first storey, then the second
LETTERS = {
    "species": "s",
    "age": "a",
    "height_m": "h",
    "diameter_cm": "d",
    "basal_area_m2_ha": "g",
    "trees_ha": "n",
}
OPTIONAL = {
    "site_index": "bon",
    "stand_volume_m3_ha": "v_nog",
    "harvest": "saimn_d_ie",
    "register_year": "gtf",
}
BY_CATEGORY = ("land_use", "land_category", "assumed_soil", "assumed_water", "assumed_nutrients")
ID_COLUMNS = ("kadastrs", "kvart", "nog", "anog")
CADASTRAL_DIGITS = 11  # spreadsheets drop a leading zero
TYPICAL_COLUMNS = ("zkat", "s10", "a10", "h10", "d10")

BUILT_ON = Kind(
    NOTE, "The register's categories 500-599, other than 542, count as built land with no carbon"
)
DATING = Dating(
    "gtf",
    Kind(
        NOTE,
        "No stand is grown from the register's years in gtf, as its values appear to be rolled "
        "forward already",
        'If they are not, give "inventory_year".',
    ),
)
RESTRICTED = Kind(
    NOTE,
    "Felling is restricted where a column says so; in the Latvian register, saimn_d_ie 1-3 is "
    "taken to forbid final felling",
)


def recognise(source: Source) -> bool:
    present = [name for name in TYPICAL_COLUMNS if source.column(name)]
    return len(present) >= 3


def column_map(layer: RegisterLayer) -> ColumnMap:
    id_columns = [layer.source.column(name) for name in ID_COLUMNS]
    return ColumnMap(
        register="latvia",
        columns=_stand_columns(layer) | _element_columns(layer),
        codes=code_lists("latvia"),
        id_columns=[column for column in id_columns if column],
        zero_is_missing=True,
        treeless_is_clearcut=True,
        id_digits={"kadastrs": CADASTRAL_DIGITS},
        coded_harvest_column=OPTIONAL["harvest"],
        land_use_notes={SETTLEMENT: BUILT_ON},
    )


def _stand_columns(layer: RegisterLayer) -> dict[str, str]:
    source = layer.source
    columns = dict.fromkeys(BY_CATEGORY, _required(layer, "land_use", "zkat"))
    if source.column("mt") or not source.column("soil"):
        columns["site_type"] = _required(layer, "site_type", "mt")
    for ours, theirs in OPTIONAL.items():
        if column := source.column(theirs):
            columns[ours] = column
    if not source.has_geometry and (area := source.column("nog_plat")):
        columns["area_ha"] = area
    return columns


def _element_columns(layer: RegisterLayer) -> dict[str, str]:
    """The first element must be there. Any other is read if it has a column, and then needs all."""
    first, *others = ELEMENTS
    present = [first]
    for digits in others:
        if any(layer.source.column(f"{letter}{digits}") for letter in LETTERS.values()):
            present.append(digits)

    columns = {}
    for rank, digits in enumerate(present, start=1):
        for name, letter in LETTERS.items():
            ours = element_column(name, rank)
            columns[ours] = _required(layer, ours, f"{letter}{digits}")
    return columns


def _required(layer: RegisterLayer, ours: str, theirs: str) -> str:
    column = layer.renamed.get(ours) or layer.source.column(theirs)
    if not column:
        raise InputError(
            tr(
                '{file}: looks like the State Forest Register, but has no column "{theirs}" '
                '({ours}). Export it with all its fields, or name another column under "columns".',
                file=layer.source.name,
                theirs=theirs,
                ours=ours,
            )
        )
    return column


def short_numbers(ids: pd.Series, column_map: ColumnMap) -> Words:
    """The ids as a map shows them: 4-26 for compartment 4, stand 26 in 94010010001-4-26-0."""
    parts = [text.key(column) for column in column_map.id_columns]
    if len(parts) > 1 and parts[0] == "kadastrs":
        ids = ids.str.replace(r"^[^-]*-", "", regex=True)
    if len(parts) > 1 and parts[-1] == "anog":
        ids = ids.str.replace(r"-0?$", "", regex=True)
    return np.array(ids, object)


REGISTER = Register(
    "latvia",
    recognise,
    column_map,
    short_name="lv",
    layer_name="nogabali_pilna_datubaze",
    cadastral_fields=ID_COLUMNS,
    header_words=("zkat", "mt", "s10", "a10", "kadastrs"),
)
