"""Where a table's header is, and what its columns are called. A header may take two rows."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from orgbalt_geo.common import text
from orgbalt_geo.inputs.formats.sheets import HEADER_SEARCH_ROWS, CellRows, cell_at

UNIT = re.compile(
    r"[(\[][^\d].*[)\]]|(m|cm|ha|t|m2|m3|gab\.?|pcs|1|t_?c)(/ha|_ha)|ha|t|m2|m3|%|°"
    r"|years?|yrs?|gadi|deg|degrees|gradi|units?:?|mervieniba:?"
)
MIN_NUMBERED_COLUMNS = 5

Known = Callable[[str], bool]  # whether the reader looks for a column with this `text.key`


class Fit(NamedTuple):
    """How well a row serves as a header. Fits compare by `expected` first."""

    expected: int  # how many of the names that the reader looks for it has
    names: int  # how many different names it has in all


class Header(NamedTuple):
    first: int  # row, from 0
    last: int
    labels: list[str]  # empty where a column has none
    fit: Fit


def find(rows: CellRows, known: Known) -> Header:
    """The first row with the most expected names, with the row above or below if it belongs."""
    header = best_row(rows, known)
    at = header.first
    below = rows[at + 1] if at + 1 < len(rows) else []
    if below and not _numbers_the_columns(below, header) and _continues(rows[at], below, known):
        header = _of_two_rows(rows, at, known)
    elif at > 0 and _fit(rows[at - 1], known).names > 1:
        both = _of_two_rows(rows, at - 1, known)
        tells_apart = _has_repeats(header.labels) and not _has_repeats(both.labels)
        if both.fit.expected > header.fit.expected or tells_apart:
            header = both
    if header.last + 1 < len(rows) and _numbers_the_columns(rows[header.last + 1], header):
        header = header._replace(last=header.last + 1)
    return header


def best_row(rows: CellRows, known: Known) -> Header:
    """The first row with the most expected names; if no row has any, with the most names."""
    best = Header(0, 0, [], Fit(expected=0, names=0))
    for position, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        fit = _fit(row, known)
        widest_so_far = best.fit.expected == 0 and fit.names > best.fit.names
        if fit.expected > best.fit.expected or widest_so_far:
            best = Header(position, position, [text.label(cell) for cell in row], fit)
    return best


def _fit(row: Sequence[object], known: Known) -> Fit:
    names = {text.key(cell) for cell in row if cell != ""} - {""}
    return Fit(expected=sum(map(known, names)), names=len(names))


def _has_repeats(labels: list[str]) -> bool:
    keys = [text.key(label) for label in labels if label]
    return len(set(keys)) < len(keys)


def _is_unit(cell: object) -> bool:
    return bool(UNIT.fullmatch(text.key(cell))) or text.is_length_unit(cell)


def _joined(upper: str, lower: str) -> str:
    """Basal area over (m²/ha) is "Basal area m² ha", whose key is basal_area_m2_ha."""
    return " ".join([upper, *re.sub(r"[/()\[\]]", " ", lower).split()]).strip()


def _continues(upper: Sequence[object], lower: Sequence[object], known: Known) -> bool:
    """Whether the row under a header is its second row, and not the first of the data."""
    pairs = [
        (text.label(cell_at(upper, n)), text.label(cell_at(lower, n)))
        for n in range(max(len(upper), len(lower)))
    ]
    under_known = [(top, low) for top, low in pairs if known(text.key(top)) and text.key(low)]
    if any(text.key(top) == text.key(low) for top, low in under_known):  # merged down
        return not any(text.NUMBER.fullmatch(low) and len(low) > 1 for _, low in under_known)

    def is_heading(top: str, low: str) -> bool:
        is_name = known(text.key(low)) or known(text.key(_joined(top, low)))
        return _is_unit(low) or (is_name and not re.search(r"^\W*\d", low))

    has_heading = any(low and is_heading(top, low) for top, low in pairs)
    has_number = any(text.NUMBER.fullmatch(low) for _, low in pairs)
    return has_heading and not has_number and all(is_heading(*pair) for pair in under_known)


def _of_two_rows(rows: CellRows, first: int, known: Known) -> Header:
    width = max(len(rows[first]), len(rows[first + 1]))
    uppers, lowers = (
        [text.label(cell_at(row, n)) for n in range(width)] for row in rows[first : first + 2]
    )
    is_written = [bool(upper) for upper in uppers]
    for n in range(1, width):  # in a CSV file, a merged heading stands over its first column only
        if not uppers[n] and lowers[n] and lowers[n - 1]:
            uppers[n] = uppers[n - 1]
    pairs = list(zip(uppers, lowers, strict=True))
    labels = [_label(*pair, is_written[n], known) for n, pair in enumerate(pairs)]

    # Under two upper headings one lower one stands for two things, so it takes its full names.
    # If it is one that is read, the job must say which is meant.
    counts = Counter(map(text.key, lowers))
    named = {text.key(low) for top, low in pairs if top and known(text.key(_joined(top, low)))}
    for n, (upper, lower) in enumerate(pairs):
        key = text.key(lower)
        if labels[n] == lower != upper and counts[key] > 1 and (key in named or not known(key)):
            labels[n] = _joined(upper, lower)
    return Header(first, first + 1, labels, _fit(labels, known))


def _label(upper: str, lower: str, upper_is_written: bool, known: Known) -> str:
    if not upper or not text.key(lower) or text.key(upper) == text.key(lower):
        return upper or lower
    if lower.isdecimal() and lower != "1" and known(text.key(upper)):  # species_2
        return _joined(upper, lower)
    candidates = [_joined(upper, lower), lower]
    if upper_is_written:
        candidates.append(upper)
    fallback = _joined(upper, lower) if _is_unit(lower) else lower
    return next((name for name in candidates if known(text.key(name))), fallback)


def _numbers_the_columns(row: Sequence[object], header: Header) -> bool:
    """Forms have a row of 1, 2, 3, ... under their headings."""
    numbers = [text.key(cell_at(row, n)) for n, label in enumerate(header.labels) if label]
    counted = [str(n + 1) for n in range(len(numbers))]
    return len(numbers) >= MIN_NUMBERED_COLUMNS and numbers == counted
