"""Every output column, declared once in a columns.csv, and the names of classes and units."""

import csv
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common.i18n import translate

HERE = Path(__file__).parent
UNIT_CONTEXT = "part of a unit"
UNIT_PARTS = (
    *("CO2e", "/yr", "years", "fraction", " of ditch", " dry matter", " of stem", " of volume"),
    *("/tree", "site index", "times the normal basal area"),
)


class Column(NamedTuple):
    name: str
    kind: str  # "class" and "sentence" are translated; an "axis" is a dimension of annual.nc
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
                    kind=row["kind"],
                    unit=unit(row["unit"], language),
                    short=row["short"] or row["column"],
                    label=translate(row["label"], language, context),
                    description=translate(row["description"], language, context),
                )
    return declared


def column(name: str, language: str = "en") -> Column:
    """A column that is not ours is one that the user groups by."""
    group = columns(language)["group"]
    return columns(language).get(name) or group._replace(name=name, short=name, label=name)


def heading(name: str, language: str = "en") -> str:
    about = column(name, language)
    return f"{about.label}, {about.unit}" if about.unit else about.label


def unit(text: str, language: str) -> str:
    for part in UNIT_PARTS:
        text = text.replace(part, translate(part, language, UNIT_CONTEXT))
    return text


@cache
def class_names(language: str) -> dict[str, str]:
    with (HERE / "class_names.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["class"]: translate(row["name"], language, f"class {row['class']}")
            for row in csv.DictReader(file, delimiter="|")
        }


def cell_text(name: str, value: object, language: str) -> str:
    """Classes and our own sentences are put in the reader's words. Users' text stays as it is."""
    text = "" if pd.isna(value) else str(value)
    if (name, text) == ("harvest", "all"):  # not the "all" that stands for a total
        text = "all_felling"
    if column(name).kind == "class" or (name, text) == ("group", "all"):
        return class_names(language).get(text, text)
    if column(name).kind == "sentence":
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
