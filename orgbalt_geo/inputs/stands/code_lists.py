"""What the codes of each register mean, from the files in registers/codes."""

from functools import cache
from pathlib import Path

import pandas as pd

from orgbalt_geo.common import text

FOLDER = Path(__file__).parent / "registers" / "codes"


@cache
def code_lists(register: str) -> dict[str, dict[str, str]]:
    """Our column -> the register's code -> our value. A code's first row counts."""
    table = pd.read_csv(FOLDER / f"{register}.csv", dtype=str, na_filter=False)
    lists: dict[str, dict[str, str]] = {}
    for row in table.itertuples():
        values = lists.setdefault(row.column, {})
        for code in _each_code(row.codes):
            values.setdefault(text.key(code), row.value)
    return lists


def _each_code(cell: str) -> list[str]:
    """7|10-12 stands for 7, 10, 11 and 12."""
    codes: list[str] = []
    for part in cell.split("|"):
        first, _, last = part.partition("-")
        if last.isdigit():
            codes += [str(number) for number in range(int(first), int(last) + 1)]
        else:
            codes.append(part)
    return codes
