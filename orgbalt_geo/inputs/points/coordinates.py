"""One coordinate as people write it: metres, or degrees in decimals or with minutes and seconds."""

import math
import re
import unicodedata
from typing import Literal, NamedTuple

from orgbalt_geo.common import text
from orgbalt_geo.common.i18n import gettext_noop

Axis = Literal["east", "north"]

MAX_DEGREES = 180
MIN_GRID_M = 100_000  # every national grid of the region has six digits or more
MIN_LATITUDE_DECIMALS = 3  # a number with fewer is more likely a height than a latitude

# English and Latvian (ziemeļi, dienvidi, austrumi, rietumi), with their signs.
HEMISPHERES: dict[str, tuple[Axis, int]] = {
    **dict.fromkeys("nz", ("north", 1)),
    **dict.fromkeys("sd", ("north", -1)),
    **dict.fromkeys("ea", ("east", 1)),
    **dict.fromkeys("wr", ("east", -1)),
}
MARKS = str.maketrans(
    {
        **dict.fromkeys("º˚⁰", "°"),
        **dict.fromkeys("′’‘´`ʹ", "'"),
        **dict.fromkeys("″”“ʺ", '"'),
        "−": "-",
    }
)
PART = r"\d{1,2}(?:[.,]\d+)?"
ANGLE = re.compile(
    r"(?P<before>[nsewzdar])?\s*(?P<sign>[+-])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)"
    rf"(?:(?:\s*[°:d]\s*|[\s-]+)(?P<minutes>{PART})"
    rf"(?:(?:\s*[':m]\s*|[\s-]+)(?P<seconds>{PART})(?:\s*\"|(?<=\d)s(?=\s*[nsew]))?|\s*')?|\s*°)?"
    r"\s*(?:(?P<after>[nsewzdar])(?:\.?\s*(?:pl?|g)\.?)?)?"
)
IN_UNIT = {"metres": gettext_noop("in metres"), "degrees": gettext_noop("in degrees")}
METRES = re.compile(r"(?P<before>[ne])?\s*(?P<number>[+-]?\d[\d.,' ]*?)\s*m?\s*(?P<after>[ne])?")
EXPONENT = re.compile(r"[+-]?\d[.,]\d{5,}e[+-]?\d\d?")  # with fewer digits it has been rounded
GROUPED = re.compile(r"\d{1,3}([.,])\d{3}(\1\d{3})+")
# It begins as a coordinate does, whatever follows.
LOOKS_LIKE = re.compile(
    r"[^\w(]*[a-z]?\s*(\d\d[.,]\d{3}|\d{3} ?\d{3}|\d\d ?[^\w\s.,/:-]+ ?\d\d?\W+\d)", re.I
)
# A word of a line with spaces between its columns. An angle is one word, with its own spaces.
WORD = re.compile(
    rf"(?<!\S)[NSEW] ?\d{{1,3}}°(?: ?{PART}')?(?: ?{PART}\")?(?!\S)"
    rf"|\d{{1,3}}° ?{PART}'(?: ?{PART}\")?(?: ?[NSEW])?(?!\S)"
    r"|\d\d \d\d? \d\d?[.,]\d{1,4}(?: ?[NSEW])?(?!\S)"
    r"|\d{1,3}[.,]\d+°? [NSEW](?!\S)"
    r'|"[^"]*"(?!\S)|\S+'
)


class Coordinate(NamedTuple):
    value: float
    unit: Literal["degrees", "metres"]
    axis: Axis | None = None  # if a letter tells it
    is_unmistakable: bool = True  # it could hardly be anything but a coordinate


def plain(written: str) -> str:
    """With one spelling for the marks of degrees, minutes and seconds."""
    return unicodedata.normalize("NFKC", written.translate(MARKS)).replace("''", '"')


def parse(cell: object) -> Coordinate | None:
    """The cell as metres or decimal degrees. None if it is no coordinate."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return _of_number(cell) if math.isfinite(cell) else None
    written = plain(text.label(cell)).casefold()
    if EXPONENT.fullmatch(written):
        return _of_number(float(written.replace(",", ".")))
    return _metres(written) or _angle(written)


def _of_number(value: float) -> Coordinate | None:
    if abs(value) <= MAX_DEGREES:
        return Coordinate(value, "degrees", None, round(value, MIN_LATITUDE_DECIMALS - 1) != value)
    return Coordinate(value, "metres") if abs(value) >= MIN_GRID_M else None


def _metres(written: str) -> Coordinate | None:
    match = METRES.fullmatch(written)
    if not match:
        return None
    number = match["number"]
    if grouped := text.BOTH_MARKS.fullmatch(number):
        number = number.replace(grouped["group"], "")
    elif GROUPED.fullmatch(number):
        number = re.sub("[.,]", "", number)
    elif text.SPACED_THOUSANDS.fullmatch(number):
        number = re.sub("[ ']", "", number)
    if not text.NUMBER.fullmatch(number):
        return None
    value = float(number.replace(",", "."))
    letter = match["before"] or match["after"]
    axis = HEMISPHERES[letter][0] if letter else None
    return Coordinate(value, "metres", axis) if MIN_GRID_M <= abs(value) < math.inf else None


def _angle(written: str) -> Coordinate | None:
    match = ANGLE.fullmatch(written)
    if not match or (match["before"] and match["after"]):
        return None
    given = [
        part.replace(",", ".") for part in match.group("degrees", "minutes", "seconds") if part
    ]
    parts = [float(part) for part in given]
    has_inner_decimals = any("." in part for part in given[:-1])
    if has_inner_decimals or parts[0] > MAX_DEGREES or any(part >= 60 for part in parts[1:]):
        return None
    axis, sign = HEMISPHERES.get(match["before"] or match["after"], (None, 1))
    value = sum(part / 60**place for place, part in enumerate(parts))
    decimals = len(given[-1].partition(".")[2])
    has_marked_minutes = len(parts) > 1 and "°" in written
    has_spaced_seconds = len(parts) == 3 and "-" not in written  # 4-26-1 is an id
    is_unmistakable = decimals >= MIN_LATITUDE_DECIMALS or has_marked_minutes or has_spaced_seconds
    return Coordinate(
        value * (-1 if match["sign"] == "-" else sign), "degrees", axis, is_unmistakable
    )


def is_unmistakable(cell: object) -> bool:
    coordinate = parse(cell)
    return coordinate is not None and coordinate.is_unmistakable


def is_damaged(cell: object) -> bool:
    """Whether a cell looks like a coordinate but can't be read, such as "57.4704? N"."""
    return bool(LOOKS_LIKE.match(text.label(cell))) and not (parse(cell) or split_pair(cell))


def words(line: str) -> list[str]:
    """The cells of a line that has spaces between its columns."""
    found = WORD.findall(re.sub(r"\s+", " ", plain(line)))
    return [word.strip('"') if word.startswith('"') else word for word in found]


def split_pair(cell: object) -> list[str] | None:
    """The two coordinates of a cell such as "57.1234, 25.1234" or "POINT (560200 370200)"."""
    if not isinstance(cell, str):
        return None
    inner = re.sub(r"(?i)^(point\s*z?\s*)?\((.*)\)$", r"\2", cell.strip())
    for halves in (re.split(r";|/|,\s", inner), inner.split(","), words(inner)[:2]):
        if len(halves) == 2 and all(map(is_unmistakable, halves)) and parse(inner) is None:
            return halves
    return None
