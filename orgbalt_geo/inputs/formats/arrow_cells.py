"""Arrow tables as data frames."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

MAX_EXACT_FLOAT = 2**53


def to_frame(table: pa.Table) -> pd.DataFrame:
    """Nested and binary columns stay in Arrow, where they cost nothing per row."""

    def keep(kind: pa.DataType) -> pd.ArrowDtype | None:
        return pd.ArrowDtype(kind) if pa.types.is_nested(kind) or kind == pa.binary() else None

    for number, column in enumerate(table.columns):
        name = table.field(number).name
        if pa.types.is_dictionary(column.type):  # pandas refuses categories with a blank among them
            table = table.set_column(number, name, column.cast(column.type.value_type))
        elif _would_be_rounded(column):
            table = table.set_column(number, name, column.cast(pa.string()))
    return table.to_pandas(types_mapper=keep, ignore_metadata=True)


def _would_be_rounded(column: pa.ChunkedArray) -> bool:
    """pandas makes floats of whole numbers that have a blank among them, which spoils long ids."""
    if not pa.types.is_integer(column.type) or column.null_count in (0, len(column)):
        return False
    return any(abs(end) >= MAX_EXACT_FLOAT for end in pc.min_max(column).as_py().values())
