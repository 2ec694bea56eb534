"""Stand registers. Each module says how one register's columns and codes become ours.

To add one, write a module with a `Register`, put its codes in codes/, and list it below.
"""

from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.registers import estonia, finland, latvia, own, parcels
from orgbalt_geo.inputs.stands.registers.register import Register

# A layer belongs to the first that recognises it.
REGISTERS = [
    latvia.REGISTER,
    finland.REGISTER,
    estonia.REGISTER,
    parcels.REGISTER,
    own.REGISTER,  # last, as it takes any layer
]


def recognised(source: Source) -> Register:
    return next(register for register in REGISTERS if register.recognise(source))


def named(name: str) -> Register:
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
