"""What the commands print."""

import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from orgbalt_geo.common import problems
from orgbalt_geo.common.i18n import current_language, format_number, tr
from orgbalt_geo.outputs import catalogue

Tables = Mapping[str, pd.DataFrame]

MAX_ROWS = 30
PLAIN_DIGITS = str.maketrans("₂₄", "24")  # the Baltic code pages have no subscripts


def _safe(text: object) -> str:
    """The text without what could steer the terminal, or fail in its code page."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(text))
    return plain.encode(encoding, "replace").decode(encoding)


def say(text: object = "", error: bool = False) -> None:
    print(_safe(text), file=sys.stderr if error else sys.stdout)


def number(value: object, unit: str = "") -> str:
    """A value as text, with as many decimals as its size and unit call for."""
    if not isinstance(value, int | float | np.number):
        return str(value)
    if np.isnan(value):
        return "-"
    size = abs(float(value))
    if size >= 1000 or size == int(size):
        digits = 0
    elif size < (10 if unit == "ha" else 1):
        digits = 3
    else:
        digits = 1
    return format_number(round(float(value), digits) + 0.0, f",.{digits}f")


def column_heading(name: str) -> str:
    return catalogue.heading(name, current_language())


def word(column: str, value: object) -> str:
    """A class as it is shown: in English as it is typed in a job file, or else by its name."""
    if current_language() == "en":
        return str(value)
    return catalogue.cell_text(column, value, current_language()).translate(PLAIN_DIGITS)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> None:
    """Print a table, whose first `left` columns are aligned to the left."""
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for index, name in enumerate(header):
        grid.add_column(
            Text(_safe(name)), justify="left" if index < left else "right", overflow="fold"
        )
    for row in rows:
        grid.add_row(*(Text(_safe(cell)) for cell in row))
    console = Console(highlight=False)
    console.width = console.width if console.is_terminal else 120
    console.print(grid)


def frame(
    rows: pd.DataFrame, keys: Sequence[str], columns: Sequence[str], across: bool = False
) -> None:
    """Print columns of a frame, with rows named by `keys`. With `across`, rows become columns."""
    cells = [
        [number(v, catalogue.column(name).unit) for v in rows[name][:MAX_ROWS]] for name in columns
    ]
    named_by = rows[list(keys)][:MAX_ROWS].astype(str).itertuples(index=False)
    names = [", ".join(map(word, keys, row)) for row in named_by]
    headings = list(map(column_heading, columns))
    if across:
        table(["", *names], ([head, *row] for head, row in zip(headings, cells, strict=True)))
    else:
        table([", ".join(map(column_heading, keys)), *headings], zip(names, *cells, strict=True))
    if len(rows) > MAX_ROWS:
        say(tr("... and {count} more rows.", count=len(rows) - MAX_ROWS))


def print_problems(table_of_problems: pd.DataFrame) -> None:
    """Print what was left out, the warnings and the assumptions."""
    titles = {
        problems.SKIPPED: tr("Left out"),
        problems.WARNING: tr("Warnings"),
        problems.NOTE: tr("Assumptions"),
    }
    for severity, title in titles.items():
        rows = table_of_problems[table_of_problems["severity"] == severity]
        if len(rows):
            say(f"\n{title}:")
            for message in problems.grouped(rows):
                say(f"- {message}")


def heading(title: str) -> None:
    say(f"\n{title}\n{'-' * min(len(title), 80)}")


def titled(title: str, rows: pd.DataFrame, keys: Sequence[str], columns: Sequence[str]) -> None:
    say(f"\n{title}\n")
    frame(rows, keys, columns)


def left_out(summary: pd.DataFrame, where: str = "") -> None:
    """Print the number and area of the stands that these rows of a summary skipped."""
    stands = problems.count_of_stands(int(summary["skipped_stands"].sum()))
    area_ha = number(summary["skipped_area_ha"].sum(), "ha")
    say(
        tr(
            "Left out because of problems{where}: {stands}, {area_ha} ha.",
            where=where,
            stands=stands,
            area_ha=area_ha,
        )
    )


def intervals(tables: Tables, quantity: str) -> None:
    """Print the 95% interval and median of a quantity, if the job has them."""
    if "uncertainty" in tables:
        rows = tables["uncertainty"][tables["uncertainty"]["quantity"] == quantity]
        title = tr(
            "Uncertainty: {quantity}, without substitution", quantity=column_heading(quantity)
        )
        titled(title, rows, ["scenario"], ["p2_5", "p50", "p97_5"])


def results(
    run: dict[str, Any], years: range, tables: Tables, printout: Callable[[Tables], None]
) -> None:
    """Print a run's title, totals and problems. `run` is the content of run.json."""
    job = run["job"]
    basis = tr(", parameters {name}", name=run["parameters"]["name"]) if "stands" in job else ""
    span = "-".join(map(str, sorted({years[0], years[-1]})))
    say(f"{job['name'] or tr(job['job'].capitalize())}: {span}{basis}\n")
    printout(tables)
    notes = tables["assumptions"].assign(severity=problems.NOTE)
    print_problems(pd.concat([tables["problems"], notes]).fillna(""))
