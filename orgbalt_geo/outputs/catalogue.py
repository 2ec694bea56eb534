"""Every output column, declared once in a columns.csv, and the names of classes and units."""

import csv
import re
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common.i18n import translate
from orgbalt_geo.model import ledger

HERE = Path(__file__).parent
UNIT_CONTEXT = "part of a unit"
UNIT_PARTS = (
    *("CO2e", "/yr", "years", "fraction", " of ditch", " dry matter", " of stem", " of volume"),
    *("/tree", "site index", "times the normal basal area"),
)


class ColumnKind(StrEnum):
    """How a column's values are shown."""

    PLAIN = ""  # a user's text as it is, or a number with the decimals of its unit
    AXIS = "axis"  # a user's text that is a dimension of annual.nc
    CLASS = "class"  # a word of class_names.csv
    SENTENCE = "sentence"  # our own text, which is translated
    ORDINAL = "ordinal"  # such as a year: with no thousands mark
    SHARE = "share"  # in per cent
    SITE_CLASS = "site_class"  # a mean site index, as the nearest class
    DURATION = "duration"  # with one decimal, as a reader multiplies by it
    FINE = "fine"  # with two decimals if it is below ten


class Column(NamedTuple):
    name: str
    kind: ColumnKind
    unit: str
    short: str  # at most ten letters, for shapefiles
    label: str
    description: str


def column_files() -> list[Path]:
    """The columns that jobs share are declared here, and a job's own in its folder."""
    return [HERE / "columns.csv", *sorted(HERE.parent.glob("jobs/*/columns.csv"))]


@cache
def columns(language: str = "en") -> dict[str, Column]:
    declared = {}
    for path in column_files():
        with path.open(encoding="utf-8", newline="") as file:
            for row in csv.DictReader(file, delimiter="|"):
                context = f"column {row['column']}"
                declared[row["column"]] = Column(
                    name=row["column"],
                    kind=ColumnKind(row["kind"]),
                    unit=unit(row["unit"], language),
                    short=row["short"] or row["column"],
                    label=translate(row["label"], language, context),
                    description=translate(row["description"], language, context),
                )
    return declared


def column(name: str, language: str = "en") -> Column:
    """A column's declaration. One that is not ours is one that the user groups by."""
    group = columns(language)["group"]
    return columns(language).get(name) or group._replace(name=name, short=name, label=name)


def heading(name: str, language: str = "en") -> str:
    """A column's label and unit, such as "Area, ha"."""
    about = column(name, language)
    return f"{about.label}, {about.unit}" if about.unit else about.label


def unit(text: str, language: str) -> str:
    """A unit in the language, put together from its translated parts."""
    for part in UNIT_PARTS:
        text = text.replace(part, translate(part, language, UNIT_CONTEXT))
    return text


@cache
def class_names(language: str) -> dict[str, str]:
    """The reader's word for each class, such as "Black alder" for black_alder."""
    with (HERE / "class_names.csv").open(encoding="utf-8", newline="") as file:
        names = {row["class"]: row["name"] for row in csv.DictReader(file, delimiter="|")}
    names |= {term.name: term.label for term in ledger.TERMS}
    return {key: translate(name, language, f"class {key}") for key, name in names.items()}


def cell_text(name: str, value: object, language: str) -> str:
    """A value of a column in the reader's words. A user's text stays as it is."""
    text = "" if pd.isna(value) else str(value)
    if (name, text) == ("harvest", "all"):  # not the "all" that stands for a total
        text = "all_felling"
    if column(name).kind == ColumnKind.CLASS or (name, text) == ("group", "all"):
        return class_names(language).get(text, text)
    if column(name).kind == ColumnKind.SENTENCE:
        sentences = [text] if translate(text, language) != text else re.split(r"(?<=\.) ", text)
        return " ".join(_sentence(sentence, language) for sentence in sentences)
    return text


def _sentence(text: str, language: str) -> str:
    """It may be a list of conditions, such as "(soil: organic; species: pine, birch)."."""
    conditions = re.fullmatch(r"\((\w+: .*)\)\.", text)
    if conditions is None:
        return translate(text, language)
    names, parts = class_names(language), []
    for condition in conditions[1].split("; "):
        key, _, values = condition.partition(": ")
        classes = ", ".join(names.get(value, value) for value in values.split(", "))
        parts.append(f"{names.get(key) or column(key, language).label}: {classes}".lower())
    return f"({'; '.join(parts)})."
