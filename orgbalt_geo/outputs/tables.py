"""CSV files."""

import re
from pathlib import Path

import pandas as pd

# A spreadsheet would run these as formulas. A plain negative number is safe.
FORMULA = re.compile(r"[=+@\t\r]|-(?![\d.]+$)")


def escape_formula(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def unescape_formula(cell: str) -> str:
    """The text that `write_csv` was given."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell[1:]) else cell


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table as UTF-8, with the byte-order mark for Excel if it has more than ASCII."""
    table = table.rename(columns=escape_formula)
    for name in table.select_dtypes(exclude=["number", "bool"]):
        if risky := {
            v: escape_formula(v) for v in table[name].unique() if escape_formula(v) is not v
        }:
            table[name] = table[name].replace(risky)
    content = table.to_csv(index=False, lineterminator="\n")
    path.write_text(content, encoding="utf-8" if content.isascii() else "utf-8-sig", newline="")
