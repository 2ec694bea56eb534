"""What the commands print."""

import re
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from orgbalt_geo import problems
from orgbalt_geo.outputs import catalogue

MOST_ROWS = 30
HEADLINES = {
    "deforestation": (
        *("turbines", "area_ha", "organic_area_ha", "uncovered_area_ha", "tree_carbon_t_c"),
        *("carbon_loss_t_c", "clearing_t_co2e", "afforestation_t_co2e", "net_t_co2e"),
        *("substitution_t_co2e", "net_with_substitution_t_co2e"),
    ),
    "projection": ("area_ha", "organic_area_ha", "net_t_co2e", "net_with_substitution_t_co2e"),
    "crediting": (
        "area_ha",
        "project_removal_t_co2e",
        "baseline_removal_t_co2e",
        "measured_units_t_co2e",
        "units_t_co2e",
    ),
    "gain_loss": ("area_ha", "gain_t_c", "loss_t_c", "net_t_c"),
    "measures": (
        *("eligible_area_ha", "reduction_t_co2e", "reduction_stock_difference_t_co2e"),
        *("cost_eur", "cost_eur_t_co2e"),
    ),
}
EXTRAS = {
    "logging": (
        "The impact of logging, apart from the totals:",
        ["component"],
        ["impact_t_c", "ci95_t_c", "impact_t_c_ha", "ci95_t_c_ha"],
    ),
    "uncertainty": (
        "Uncertainty, without substitution, in t CO2e:",
        ["scenario"],
        ["p2_5", "p50", "p97_5"],
    ),
    "siting_totals": (
        "Siting. Wind yield and changes to roads and cables are not modelled.",
        ["scenario"],
        ["sited_net_t_co2e", "saving_t_co2e"],
    ),
    "payback": (
        "Payback, apart from the land totals:",
        ["scenario"],
        ["total_g_co2e_kwh", "payback_year"],
    ),
    "compensation": (
        "Compensating afforestation:",
        ["scenario", "species"],
        ["compensation_area_ha"],
    ),
}


def _safe(text: object) -> str:
    """Users' text must not steer the terminal, nor fail in its code page."""
    encoding = sys.stdout.encoding or "utf-8"
    plain = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", str(text))
    return plain.encode(encoding, "replace").decode(encoding)


def say(text: object = "", error: bool = False) -> None:
    print(_safe(text), file=sys.stderr if error else sys.stdout)


def number(value: object, unit: str = "") -> str:
    if not isinstance(value, int | float | np.number):
        return str(value)
    if np.isnan(value):
        return "-"
    size = abs(float(value))
    digits = (
        0 if size >= 1000 or size == int(size) else 3 if size < (10 if unit == "ha" else 1) else 1
    )
    return f"{round(float(value), digits) + 0.0:,.{digits}f}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], left: int = 1) -> None:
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
    """With `across`, each row of the frame becomes a column."""
    cells = [
        [number(v, catalogue.column(name).unit) for v in rows[name][:MOST_ROWS]] for name in columns
    ]
    names = rows[list(keys)][:MOST_ROWS].astype(str).agg(", ".join, axis=1)
    if across:
        table(
            ["", *names],
            ([catalogue.heading(name), *row] for name, row in zip(columns, cells, strict=True)),
        )
    else:
        table(
            [", ".join(map(catalogue.heading, keys)), *map(catalogue.heading, columns)],
            zip(names, *cells, strict=True),
        )
    if len(rows) > MOST_ROWS:
        say(f"... and {len(rows) - MOST_ROWS} more rows.")


def found(table_of_problems: pd.DataFrame) -> None:
    titles = {
        problems.SKIPPED: "Left out",
        problems.WARNING: "Warnings",
        problems.NOTE: "Assumptions",
    }
    for severity, title in titles.items():
        rows = table_of_problems[table_of_problems["severity"] == severity]
        if len(rows):
            say(f"\n{title}:")
            for message in problems.grouped(rows):
                say(f"- {message}")


def extras(tables: dict[str, pd.DataFrame]) -> None:
    for name, (title, keys, columns) in EXTRAS.items():
        if name in tables:
            rows = tables[name]
            if name == "uncertainty":
                rows = rows[rows["quantity"].isin(["net_t_co2e", "reduction_t_co2e"])]
            say(f"\n{title}\n")
            frame(rows, keys, columns)


def summary(run: dict[str, Any], tables: dict[str, pd.DataFrame]) -> None:
    job, rows = run["job"], tables["summary"]
    kind, years = job["job"], tables["annual"]["year"]
    basis = f", parameters {run['parameters']['name']}" if "stands" in job else ""
    span = "-".join(map(str, sorted({years.min(), years.max()})))
    say(f"{job['name'] or kind.capitalize()}: {span}{basis}\n")
    if kind == "measures":
        rows = tables["measures"]
    keys = list(rows.columns[: list(rows.dtypes.map(pd.api.types.is_numeric_dtype)).index(True)])
    keys = keys[:1] if kind == "measures" else keys
    frame(rows, keys, HEADLINES[kind], across=kind == "deforestation" and len(rows) < 6)
    if kind == "deforestation":
        sinks = ", ".join(
            f"{r.scenario}: {number(r.forgone_sink_t_co2e)}" for r in rows.itertuples()
        )
        say(f"\nEmissions are positive. The forgone sink is in no total; in t CO2e it is {sinks}.")
    for row in rows[rows["note"] != ""].itertuples() if "note" in rows else ():
        say(f"{row[1]}: {row.note}")
    if "skipped_stands" in tables["summary"] and tables["summary"]["skipped_stands"].any():
        left = tables["summary"]
        left = left[left["measure"] == left["measure"].iloc[0]] if kind == "measures" else left
        parts = left.groupby("scenario", sort=False) if kind == "deforestation" else [("", left)]
        for name, part in parts:
            stands, area_ha = (
                part["skipped_stands"].sum(),
                number(part["skipped_area_ha"].sum(), "ha"),
            )
            where, plural = name and f" in {name}", "s" * int(stands != 1)
            say(f"Left out because of problems{where}: {stands:,} stand{plural}, {area_ha} ha.")
    extras(tables)
    found(
        pd.concat(
            [tables["problems"], tables["assumptions"].assign(severity=problems.NOTE)]
        ).fillna("")
    )
