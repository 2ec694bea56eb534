"""Find a row of totals in a table whose rows are added up."""

import re

import numpy as np

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.tables import Table

TOTAL = (
    "((grand |sub-?|in )?totals?|sum|(kop|starp)?summa|(pavisam )?kop[aā]|pavisam|(kõik )?kokku"
    "|yhteensä|i[sš] viso):?"
)


def refuse_totals(table: Table) -> None:
    """A row of totals would count everything twice. It is labelled, or last and a sum."""
    cells = table.cells
    is_total = np.zeros(len(cells), bool)
    for _, column in cells.items():
        is_total |= text.labels(column).str.fullmatch(TOTAL, case=False).to_numpy(bool)
    if _ends_in_sum(table):
        is_total[-1] = True
    if is_total.any():
        raise InputError(
            tr(
                "{file}, row {row}: looks like a row of totals, which would count twice. Remove "
                "it, or give it another name.",
                file=table.name,
                row=cells.index[is_total][0],
            )
        )


def _ends_in_sum(table: Table) -> bool:
    """The last row holds only numbers, and one is the sum of those above it.

    It has no name, or one such as "Total area".
    """
    cells = table.cells
    if len(cells) <= 2:
        return False
    name = text.label(cells.iloc[-1, 0])
    if text.key(name) and not re.search(rf"\b({TOTAL})\b", name, re.IGNORECASE):
        return False
    filled = [column for _, column in cells.iloc[:, 1:].items() if text.key(column.iloc[-1])]
    columns = [text.numbers(column, table.marks)[0] for column in filled]
    if any(np.isnan(amounts[-1]) for amounts in columns):
        return False
    return any(
        amounts[-1] > 0 and np.isclose(amounts[-1], np.nansum(amounts[:-1]), rtol=1e-3)
        for amounts in columns
    )
