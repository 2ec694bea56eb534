"""Every output column, declared once in columns.csv, and every word that is translated."""

import csv
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import yaml

HERE = Path(__file__).parent
LATVIAN_UNITS = {
    "CO2e": "CO2 ekv.",
    "/yr": " gadā",
    "years": "gadi",
    "fraction": "daļa",
    " of ditch": " grāvju",
    " dry matter": " sausnas",
    " of stem": " stumbra",
    " of volume": " no krājas",
    "site index": "bonitāte",
    "times the normal basal area": "daļa no normālā šķērslaukuma",
}
CLASS_COLUMNS = (
    *("species", "land_use", "land_category", "soil", "water", "nutrients", "management"),
    *("harvest", "activity", "component", "severity", "status", "basis", "site", "pool"),
)
SENTENCE_COLUMNS = ("name", "note", "cause", "remedy", "condition", "payback_year")


class Column(NamedTuple):
    name: str
    unit: str
    short: str  # at most ten letters, for shapefiles
    label: str
    description: str


@cache
def columns(language: str = "en") -> dict[str, Column]:
    with (HERE / "columns.csv").open(encoding="utf-8", newline="") as file:
        return {
            row["column"]: Column(
                row["column"],
                unit(row["unit"], language),
                row["short"] or row["column"],
                row[f"label_{language}"],
                row[f"description_{language}"],
            )
            for row in csv.DictReader(file, delimiter="|")
        }


def column(name: str, language: str = "en") -> Column:
    """A column that is not ours is one that the user groups by."""
    group = columns(language)["group"]
    return columns(language).get(name) or group._replace(name=name, short=name, label=name)


def heading(name: str, language: str = "en") -> str:
    about = column(name, language)
    return f"{about.label}, {about.unit}" if about.unit else about.label


def unit(text: str, language: str) -> str:
    for english, latvian in LATVIAN_UNITS.items() if language == "lv" else ():
        text = text.replace(english, latvian)
    return text


@cache
def _latvian() -> dict[str, str]:
    with (HERE / "latvian.yaml").open(encoding="utf-8") as file:
        return dict(yaml.load(file, yaml.BaseLoader))


def translate(text: str, language: str) -> str:
    """The English text is the key, and stands in where there is no translation."""
    return _latvian().get(text, text) if language == "lv" else text


@cache
def _class_names(language: str) -> dict[str, str]:
    with (HERE / "class_names.csv").open(encoding="utf-8", newline="") as file:
        return {row["class"]: row[language] for row in csv.DictReader(file, delimiter="|")}


def cell_text(column: str, value: object, language: str) -> str:
    """Classes and our own sentences are put in the reader's words. Users' text stays as it is."""
    text = "" if pd.isna(value) else str(value)
    if column in CLASS_COLUMNS or (column, text) == ("group", "all"):
        return _class_names(language).get(text, text)
    if column in SENTENCE_COLUMNS:
        sentences = [text] if translate(text, language) != text else re.split(r"(?<=\.) ", text)
        return " ".join(translate(sentence, language) for sentence in sentences)
    return text
