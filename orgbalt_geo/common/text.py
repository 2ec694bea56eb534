"""Words and numbers as people type them. Each rule is fixed, as guessing fails on small files."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.i18n import gettext_noop

BLANKS = {"", "-", "–", "—", "na", "n/a", "nan", "null", "<null>"}
# What spreadsheets show for a formula that failed, in any language, and for a column too narrow.
ERROR_CELL = r"#[^\s#]+[!?]|#(N/A|N/D|NV|Н/Д|PUUDUB|GETTING_DATA)|Err:\d{3}|#{3,}"
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.ASCII)
# 1,234 and 1.234 are a thousand times apart under the two conventions.
TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
SPACED_THOUSANDS = re.compile(r"[+-]?\d{1,3}([ ']\d{3})+([.,]\d*)?")
RAISED_OR_LOWERED = re.compile("[¹²³⁰-₉]")
BOTH_MARKS = re.compile(r"[+-]?\d{1,3}(?P<group>[.,])\d{3}((?P=group)\d{3})*(?!(?P=group))[.,]\d+")

# Units of length, in English, Latvian, Estonian and Finnish with their endings. A short form may
# be glued to the word before it, as in DEPTHCM.
METRE = "(met(er|r)|meet(er|r))[a-z]*"
LENGTH_UNITS = {
    "m": f"m|{METRE}",
    "dm": f"[a-z]*dm|dcm|decim?|de(c|ts|s)i{METRE}",
    "cm": f"[a-z]*cm|cms|centim?|[cs]entt?i{METRE}|sentti[a-z]*|sentteina|senttej?a",
    "mm": f"[a-z]*mm|mill?i{METRE}",
    "ft": "ft|feet",
    "inch": "inch(es)?",
}
METRES_IN = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "inch": 0.0254}

MEND_ERROR_CELL = gettext_noop("Mend the formula and save the file again, or type the value.")
NOT_A_NUMBER = gettext_noop(
    "Write plain numbers, with no unit, no thousands separator and one decimal mark throughout."
)


class Distinct(NamedTuple):
    position: Ints  # of each row in `values`
    values: list[object]  # the last is None, for the rows that are missing


class Numbers(NamedTuple):
    values: Array  # NaN where the cell is blank or unreadable
    unreadable: Flags


def label(value: object) -> str:
    """A cell as text: trimmed, empty if missing, and 4.0 written as 4."""
    if value is None or value is pd.NA or value is pd.NaT or value != value:
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return unicodedata.normalize("NFC", str(value)).replace("\u200b", "").strip()


def key(value: object) -> str:
    """What a name or code is matched by: no case, accents or spacing, and 04 or 4.0 as 4."""
    return _key_of_label(label(value))


@lru_cache(maxsize=4096)  # headings and codes come up again and again
def _key_of_label(typed: str) -> str:
    text = unicodedata.normalize("NFKD", typed.casefold())
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    if text in BLANKS:
        return ""
    if whole := re.fullmatch(r"(-?)0*(\d+)([.,]0*)?", text):
        return whole[1] + whole[2]
    return re.sub(r"[\s_-]+", "_", text)


def words(heading: object) -> list[str]:
    """A heading's words, as keys: "PeatDepth_2 (cm)" has peat, depth and cm."""
    parted = re.sub(r"(?<=[a-zāēīūäöõü]{2})(?=[A-Z])", " ", label(heading))
    return re.findall(r"[^\W\d_]+", key(parted))


def length_unit(word: str) -> str | None:
    """The unit of length that one of `words` names, as a key of METRES_IN."""
    return next((unit for unit, forms in LENGTH_UNITS.items() if re.fullmatch(forms, word)), None)


def length_units(heading: object) -> set[str]:
    """The units of length that a heading names."""
    return {unit for word in words(heading) if (unit := length_unit(word))}


def is_length_unit(cell: object) -> bool:
    """Whether a cell holds a unit of length alone, such as "dm", "[cm]" or "in metres"."""
    named = [word for word in words(cell) if word != "in"]
    if len(named) != 1 or re.search(r"\d", label(cell)):
        return False
    is_glued = len(named[0]) > 2 and named[0].endswith("m")
    return not is_glued and length_unit(named[0]) is not None


def distinct(column: pd.Series) -> Distinct:
    """A column's distinct values, so that each is parsed only once."""
    try:
        position, values = pd.factorize(column)
    except (TypeError, NotImplementedError):  # lists and the like, which GeoJSON allows
        position, values = pd.factorize(column.map(str))
    return Distinct(position, [*values.tolist(), None])


def labels(column: pd.Series) -> pd.Series:
    """A column as trimmed text."""
    if isinstance(column.dtype, pd.StringDtype):
        return column.fillna("").str.strip()
    position, values = distinct(column)
    texts = pd.array([label(value) for value in values], dtype="str")
    return pd.Series(texts.take(position), index=column.index)


def error_cells(column: pd.Series) -> Flags:
    """The rows that hold a spreadsheet's error, such as #REF! or #N/A."""
    if not pd.api.types.is_string_dtype(column.dtype):
        return np.zeros(len(column), bool)
    cells = labels(column)
    if not cells.str.contains("[#:]").any():  # every error has one, and the full pattern is slow
        return np.zeros(len(column), bool)
    found: Flags = cells.str.fullmatch(ERROR_CELL, case=False).to_numpy(bool)
    return found


def keys(column: pd.Series) -> NDArray[np.object_]:
    """The `key` of each row."""
    position, values = distinct(column)
    return np.array([key(value) for value in values], object)[position]


def decode(column: pd.Series, codes: Mapping[str, int]) -> tuple[Ints, Flags]:
    """A column's classes, UNKNOWN where it is blank, and which rows hold no known code.

    `codes` is by `key`; the code "*" stands for all others.
    """
    position, values = distinct(column)
    keys = [key(value) for value in values]
    found = [codes.get(k, codes.get("*") if k else UNKNOWN) for k in keys]
    classes = np.array([UNKNOWN if code is None else code for code in found], np.int16)
    return classes[position], np.array([code is None for code in found])[position]


def _digits(value: str) -> str:
    if RAISED_OR_LOWERED.search(value):
        return value  # normalising would read 10³ as 103
    text = unicodedata.normalize("NFKC", value).strip().casefold().replace("−", "-")
    if both := BOTH_MARKS.fullmatch(text):
        return text.replace(both["group"], "")
    return re.sub("[ ']", "", text) if SPACED_THOUSANDS.fullmatch(text) else text


def decimal_marks(columns: Iterable[pd.Series]) -> set[str]:
    """The decimal marks that these columns use beyond doubt."""
    marks: set[str] = set()
    for column in columns:
        if pd.api.types.is_numeric_dtype(column):
            continue
        for value in distinct(column).values:
            text = _digits(value) if isinstance(value, str) else ""
            if NUMBER.fullmatch(text) and not TWO_READINGS.fullmatch(text):
                marks |= set(text) & {".", ","}
    return marks


def _number(value: object, marks: set[str]) -> float | None:
    if isinstance(value, bool):
        return None
    if isinstance(value, int | float | np.number):
        return float(value)
    text = _digits(label(value))
    if text in BLANKS:
        return np.nan
    if not NUMBER.fullmatch(text):
        return None
    if TWO_READINGS.fullmatch(text) and (marks or {"."}) != set(text) & {".", ","}:
        return None
    return float(text.replace(",", "."))


def numbers(column: pd.Series, marks: set[str]) -> Numbers:
    """A column as numbers.

    1,234 and 1.234 are read only if theirs is the one decimal mark in `marks`.
    """
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        parsed = column.to_numpy(float, na_value=np.nan, copy=True)
    else:
        position, values = distinct(column)
        found = [_number(value, marks) for value in values]
        parsed = np.array([np.inf if number is None else number for number in found])[position]
    unreadable = np.isinf(parsed)
    parsed[unreadable] = np.nan
    return Numbers(parsed, unreadable)
