"""Stand registers. Each module says how one register's columns and codes become ours.

To add one, write a module with a `Register`, put its codes in codes/, and list it below.
"""

from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, ColumnMap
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
