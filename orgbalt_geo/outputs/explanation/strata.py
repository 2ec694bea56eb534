"""A stratum's rows from each table. Jobs on strata keep all their working in tables."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from orgbalt_geo.common.i18n import current_language, format_number, tr
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import column_heading, heading, say, word


def show_stratum(stored: StoredRun, name: str, tables: Sequence[str]) -> None:
    """Print the stratum's rows from those of the `tables` that the folder has."""
    known = stored.table("summary", texts=["stratum"])["stratum"]
    stratum = stored.matching(name, known, tr("stratum"))
    for table in tables:
        if not (stored.folder / f"{table}.csv").exists():
            continue
        rows = stored.table(table, texts=["stratum"])
        rows = rows[rows["stratum"] == stratum].drop(columns="stratum").dropna(axis=1, how="all")
        heading(tr("{table}.csv, stratum {stratum}", table=table, stratum=stratum))
        if current_language() != "en":
            rows = _in_words(rows)
        if len(rows) == 1:
            say(rows.T.to_string(header=False))
        else:
            say(rows.round(2).to_string(index=False))
    say(
        tr(
            "\nThe parameters and their sources are in {folder}.",
            folder=stored.folder / "parameters",
        )
    )


def _in_words(rows: pd.DataFrame) -> pd.DataFrame:
    shown = rows.round(2 if len(rows) > 1 else 6)
    for name, values in shown.items():
        is_number = pd.api.types.is_numeric_dtype(values)
        shown[name] = values.map(format_number if is_number else partial(word, name))
    return shown.rename(columns=column_heading)
