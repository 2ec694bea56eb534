"""National soil maps, which serve as site layers with no list of classes.

What their codes mean is in soil_codes.csv, where a code's first matching pattern counts.
"""

import re
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.keys.layers import Site

ESTONIAN_LAYER = "Mullakaart"  # in a geodatabase that may have other layers too
PRIMES = re.compile(r"[’‘′`´\\]")  # all typed for the mark of peat depth, as in M'
DOUBLE_PRIMES = re.compile('["”“″]')
IN_BRACKETS = re.compile(r"\([^)]*\)?|\)")
BETWEEN_CODES = re.compile(r"[\s;,:/+\x80-\x9f]+")  # the last are left by a wrong encoding


class SoilMap(NamedTuple):
    name: str  # in soil_codes.csv
    title: str
    code_columns: tuple[str, ...]  # the first that is filled gives the soil
    case_matters: bool

    def columns_in(self, source: Source) -> list[str]:
        return [column for name in self.code_columns if (column := source.column(name))]

    def main_code(self, cell: str) -> str:
        """Of several soils in a cell, the first: the commonest, or the top layer."""
        return BETWEEN_CODES.split(IN_BRACKETS.sub("", _plain(cell)).strip())[0]

    def names(self, typed: str, cell: str) -> bool:
        """Whether a class in a job file is the cell's main code."""
        typed, code = _plain(typed), self.main_code(cell)
        return typed == code if self.case_matters else typed.casefold() == code.casefold()

    def meaning(self, cell: str) -> Site | None:
        """None if the code is unknown."""
        code = self.main_code(cell)
        for pattern, site in _meanings(self.name):
            if re.fullmatch(pattern, code, 0 if self.case_matters else re.IGNORECASE):
                return site
        return None


SOIL_MAPS = (
    SoilMap("latvia", gettext_noop("Latvia's historic soil map"), ("GrSast",), case_matters=False),
    SoilMap("estonia", gettext_noop("Estonia's soil map"), ("Sif1", "Siffer"), case_matters=True),
)


def recognised(source: Source) -> SoilMap | None:
    """The soil map that a layer is, by its columns; None if it is no known one."""
    return next((known for known in SOIL_MAPS if known.columns_in(source)), None)


def _plain(code: str) -> str:
    """With one kind of prime, and ordinary digits for raised and lowered ones."""
    return unicodedata.normalize("NFKC", PRIMES.sub("'", DOUBLE_PRIMES.sub("''", code)))


@cache
def _meanings(name: str) -> list[tuple[str, Site]]:
    table = pd.read_csv(Path(__file__).with_name("soil_codes.csv"), dtype=str, na_filter=False)
    return [
        (row.pattern, Site(soil=row.soil or None, nutrients=row.nutrients or None))
        for row in table[table["map"] == name].itertuples()
    ]
