"""What `orgbalt-geo qgis install` recorded: the command, its defaults and the translations."""

from __future__ import annotations

import json
from pathlib import Path

from qgis.core import QgsApplication

_RECORD = json.loads((Path(__file__).parent / "installed.json").read_text(encoding="utf-8"))

COMMAND: list[str] = _RECORD["command"]
MEASURES: dict[str, str] = _RECORD["measures"]  # names by code
FARMLAND_MEASURES: list[str] = _RECORD["farmland_measures"]  # those that end the land's income
LANGUAGES: dict[str, str] = _RECORD["languages"]  # their own names, by code
REPLANTED_PERCENT: float = _RECORD["replanted_percent"]
# The Finnish and Estonian registers keep their trees in tables beside the stands.
RELATED_TABLES: list[str] = _RECORD["related_tables"]


def language() -> str:
    """The one chosen at installing, or else QGIS's own."""
    wanted = _RECORD["language"] or QgsApplication.locale()[:2]
    return wanted if wanted in LANGUAGES else "en"


def is_translation(typed: str, text: str) -> bool:
    """Whether the user typed this text, in any language and letter case."""
    forms = [text, *(texts.get(text, text) for texts in _RECORD["translations"].values())]
    return typed.casefold() in map(str.casefold, forms)


def gettext_noop(text: str) -> str:
    """Mark a text that goes through `tr` when it is shown."""
    return text


def tr(text: str, /, **values: object) -> str:
    translated: str = _RECORD["translations"].get(language(), {}).get(text, text)
    return translated.format(**values) if values else translated
