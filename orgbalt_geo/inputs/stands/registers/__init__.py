"""Stand registers. Each module says how one register's columns and codes become ours.

To add one, write a module with a `Register`, put its codes in codes/, and list it below.
"""

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, ColumnMap, StandFile
from orgbalt_geo.inputs.stands.registers import estonia, finland, latvia, parcels
from orgbalt_geo.inputs.stands.registers.register import Register

# A layer belongs to the first that recognises it.
REGISTERS = [
    latvia.REGISTER,
    finland.REGISTER,
    estonia.REGISTER,
    parcels.REGISTER,
    # Our layout takes any layer. It maps nothing here, as our columns are sought in every layer.
    Register(OWN_LAYOUT, lambda _: True, lambda _: ColumnMap(OWN_LAYOUT), short_name="none"),
]
# The registers that date their stands. A stand's "dated_by" is a position in this.
DATINGS = {"latvia": latvia.DATING, "estonia": estonia.DATING, "finland": finland.DATING}
DATED_CAUSES = [dating.note.cause for dating in DATINGS.values()]
CADASTRAL_IDS = ("property_id", "block", "stand_number", "substand")


def recognised(source: Source) -> Register:
    """The first register whose columns the layer has, or else our own layout."""
    return next(register for register in REGISTERS if register.recognise(source))


def named(name: str) -> Register:
    """The register that a job names."""
    for register in REGISTERS:
        if name in (register.name, register.short_name):
            return register
    names = [register.name for register in REGISTERS]
    raise InputError(
        tr('stands: unknown register "{name}". {remedy}', name=name, remedy=choices(name, names))
    )


def is_register_table(source: Source, table: Source) -> bool:
    """Whether the job's table is one that the layer's register reads in its own way."""
    return any(
        register.reads_table(source, table) for register in REGISTERS if register.reads_table
    )


def cadastral_fields(file: StandFile[Source]) -> dict[str, str]:
    """The file's column for each of the CADASTRAL_IDS that it has.

    A user's own layout may have kept a register's fields, and their own property_id comes first.
    """
    fields: dict[str, str] = {}
    for register in REGISTERS:
        is_its_own = file.column_map.register == register.name
        columns = [file.column(name) for name in register.cadastral_fields]
        if columns and (is_its_own or (file.column_map.register == OWN_LAYOUT and columns[0])):
            pairs = zip(CADASTRAL_IDS, columns, strict=False)
            fields = fields or {ours: theirs for ours, theirs in pairs if theirs}
    if own := file.column_map.columns.get("property_id"):
        fields["property_id"] = own
    return fields


def property_ids(labels: pd.Series, file: StandFile[Source]) -> pd.Series:
    """The cadastral numbers; empty for 0, and in Latvia with the zero that a number has lost."""
    column = text.key(cadastral_fields(file).get("property_id", ""))
    labels = labels.mask(labels.str.fullmatch("0+"), "")
    if file.column_map.register == latvia.REGISTER.name or column == latvia.ID_COLUMNS[0]:
        return labels.mask(labels.str.isdigit(), labels.str.zfill(latvia.CADASTRAL_DIGITS))
    return labels
