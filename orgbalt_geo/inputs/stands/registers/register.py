"""What the module of a register is given, and what it must provide."""

from collections.abc import Callable
from typing import NamedTuple

from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import ColumnMap


class RegisterLayer(NamedTuple):
    """A layer of stands, and what the job says about it."""

    source: Source  # with the columns of the job's joined table, if it has one
    unjoined: Source  # without them, for a register that reads the file itself
    renamed: dict[str, str]  # the job's "columns": our name -> the layer's
    register_table: Source | None  # the job's table, if `Register.reads_table` claimed it


class Register(NamedTuple):
    name: str  # in job files, and of its file in codes/
    recognise: Callable[[Source], bool]
    column_map: Callable[[RegisterLayer], ColumnMap]
    short_name: str | None = None  # also understood in job files
    header_words: tuple[str, ...] = ()  # by which the header row of a spreadsheet is found
    table_header_words: tuple[str, ...] = ()  # the same for the job's table
    related_tables: tuple[str, ...] = ()  # that it reads from the layer's own file
    # Given the layer and the job's table: whether the register reads it, in place of a plain join.
    reads_table: Callable[[Source, Source], bool] | None = None
