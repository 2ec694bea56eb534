"""The words and codes by which users and registers name classes."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.common.classes import LAND_USE_OF_MANAGEMENT, NAMES, SITE_INDICES, SPECIES, UNKNOWN
from orgbalt_geo.common.errors import InputError, choices, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.stands.column_maps import OWN_LAYOUT, SITE_COLUMNS
from orgbalt_geo.keys.layers import Site

CODES_FOLDER = Path(__file__).parent / "registers" / "codes"

CLASS_NAMES = NAMES | {"site_index": SITE_INDICES, "ditched": ("no", "yes")}
SITE_ATTRIBUTES = (*SITE_COLUMNS, "land_use", "management")
YOUNG_SITE_INDEX_LIKE = {
    "other_conifer": "pine",
    "spruce": "spruce",
    "pine": "pine",
    "birch": "birch",
    "black_alder": "black_alder",
}


@cache
def code_lists(register: str) -> dict[str, dict[str, str]]:
    """Our column -> the register's code -> our value. A code's first row counts."""
    table = pd.read_csv(CODES_FOLDER / f"{register}.csv", dtype=str, na_filter=False)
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


@cache
def words(column: str) -> dict[str, int]:
    """Our own words for a column's classes, and the other spellings that are understood."""
    names = CLASS_NAMES[column]
    others = code_lists(OWN_LAYOUT).get(column, {})
    if column == "species":
        others = code_lists("latvia")["species"]
    by_name = {text.key(name): code for code, name in enumerate(names)}
    return by_name | {word: names.index(value) for word, value in others.items()}


def one(column: str, value: str, place: str) -> int:
    """The class that a job file names."""
    code = words(column).get(text.key(value))
    if code is None:
        known = CLASS_NAMES[column]
        raise InputError(
            tr(
                '{place}: "{value}" is not a {column}. {remedy}',
                place=place,
                value=clip(value),
                column=column,
                remedy=choices(value, known),
            )
        )
    return code


def codes(column: str, registers: Mapping[str, str], users: Mapping[str, str]) -> dict[str, int]:
    """Each word or code of a column, and its class: `words`, a register's codes and the user's.

    With such codes, no number is taken as Latvian. Nor is an abbreviation, if they are a whole
    list: a register's, or one with "*".
    """
    known = words(column)
    extra = {**registers, **users}
    if extra and column != "site_index":
        shortest = 3 if registers or "*" in users else 1
        known = {
            word: code
            for word, code in known.items()
            if len(word) >= shortest and not word.isdigit()
        }
    classes = {"": UNKNOWN}
    for value in extra.values():
        if value not in classes:
            classes[value] = one(column, value, "stands: codes")
    return known | {word: classes[value] for word, value in extra.items()}


class SiteTypes:
    """Latvian forest types. Each array has one more entry, UNKNOWN, for stands without a type."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.abbreviations = np.array([*table["abbreviation"], ""], object)
        self.codes = {"0": UNKNOWN} | {
            text.key(word): number
            for number, row in enumerate(table.itertuples())
            for word in (row.Index, row.abbreviation, row.name)
        }
        self.classes: dict[str, Ints] = {
            column: np.array([*map(NAMES[column].index, table[column]), UNKNOWN])
            for column in SITE_COLUMNS
        }
        like = [YOUNG_SITE_INDEX_LIKE.get(name, "aspen_grey_alder") for name in SPECIES]
        young = table[[f"young_{name}_site_index" for name in like]].to_numpy(int)
        self.young_site_index: Ints = np.vstack([young, np.full(len(SPECIES), UNKNOWN)])

    def site(self, site: Site, place: str) -> list[int]:
        """SITE_ATTRIBUTES as a job file gives them, UNKNOWN where it is silent."""
        found = dict.fromkeys(SITE_ATTRIBUTES, UNKNOWN)
        if site.site_type is not None:
            number = self.codes.get(text.key(site.site_type), UNKNOWN)
            if number == UNKNOWN:
                raise InputError(
                    tr(
                        '{place}: "{site_type}" is not a Latvian forest type. {remedy}',
                        place=place,
                        site_type=clip(site.site_type),
                        remedy=choices(site.site_type, self.abbreviations[:-1]),
                    )
                )
            found |= {column: int(self.classes[column][number]) for column in SITE_COLUMNS}
        for column in SITE_ATTRIBUTES:
            if (value := getattr(site, column)) is not None:
                found[column] = one(column, value, place)
        if found["management"] != UNKNOWN:
            use = list(LAND_USE_OF_MANAGEMENT.values())[found["management"]]
            if found["land_use"] not in (UNKNOWN, use):
                raise InputError(
                    tr(
                        '{place}: "{management}" is not a kind of {land_use}. Correct one.',
                        place=place,
                        management=site.management,
                        land_use=site.land_use,
                    )
                )
            found["land_use"] = use
        return list(found.values())
