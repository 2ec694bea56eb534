"""List the texts that a language lacks or no longer needs.

    python -m scripts.translations lv          # list them
    python -m scripts.translations lv --add    # and add the missing ones, untranslated

`--add` also starts a new language, such as `et`.
"""

import argparse
import ast
import csv
import importlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import read_po, write_po

from orgbalt_geo import jobs
from orgbalt_geo.cli.reproduce import PUBLISHED
from orgbalt_geo.common.i18n import LOCALE
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.parameters import sets

PACKAGE = LOCALE.parent
SINGULAR_CALLS = ("tr", "gettext_noop", "translate", "t")
PLURAL_CALLS = ("trn", "n")
# A report passes its texts around unmarked, so there all that looks like prose is taken.
PROSE = re.compile(r"[A-Z][a-z]|.*\b[a-z]{2,} [a-z]{2,}\b|.*\{\w+\}")
WITHOUT_PROSE = ("page", "charts", "literature")  # styles, and titles that stay as they are
SHEET_NAMES = LOCALE / "lv" / "files.po"
COPIED_GROWTH_TABLE = "growth_table"  # a sheet's name, which the code has only with a number
SHOWN_OF_MEASURES = ("name", "caveat", "report_caveat", "caveat_label")
# Parameter folders of release 0.1 still have this name for LVC309.
FORMER_MEASURE = "Regeneration of wet black alder on mounds"

Key = tuple[str | None, str]  # the context and the English text


class Text(NamedTuple):
    file: str  # the .po file that a new entry goes to
    english: str
    context: str | None = None
    plural: str | None = None

    @property
    def key(self) -> Key:
        return self.context, self.english


def _literal(node: ast.AST) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def called(node: ast.AST) -> str:
    """The name of the function or method that a node calls, if it is a call."""
    function = getattr(node, "func", None)
    return str(getattr(function, "id", "") or getattr(function, "attr", ""))


@cache
def modules() -> dict[Path, ast.Module]:
    paths = sorted(PACKAGE.rglob("*.py"))
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def _marked(tree: ast.Module, file: str) -> Iterator[Text]:
    for node in ast.walk(tree):
        if not isinstance(node, ast.Call) or not node.args or not _literal(node.args[0]):
            continue
        if called(node) in PLURAL_CALLS:
            yield Text(file, _literal(node.args[0]), plural=_literal(node.args[1]))
        elif called(node) in SINGULAR_CALLS:
            is_trimmed = called(node) in ("tr", "gettext_noop")
            yield Text(file, _literal(node.args[0]).strip(None if is_trimmed else ""))


def _prose(node: ast.AST) -> Iterator[Text]:
    is_docstring = isinstance(node, ast.Expr) and _literal(node.value)
    if is_docstring or isinstance(node, ast.JoinedStr | ast.Raise) or called(node) in PLURAL_CALLS:
        return
    if PROSE.match(_literal(node)):
        yield Text("report", _literal(node))
    for child in node.values if isinstance(node, ast.Dict) else ast.iter_child_nodes(node):
        yield from _prose(child)


def _of_problems(path: Path) -> Iterator[Text]:
    """A remedy may be put together from parts, so the module's own values are read."""
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for value in vars(importlib.import_module(name)).values():
        for kind in value.values() if isinstance(value, dict) else [value]:
            if isinstance(kind, Kind):
                yield Text("report", kind.cause)
                yield Text("messages", kind.remedy)


def _of_code() -> Iterator[Text]:
    for path, tree in modules().items():
        place = path.relative_to(PACKAGE).as_posix()
        file = "report" if "report" in place else "explain" if "expla" in place else "messages"
        yield from _marked(tree, "qgis" if "qgis" in place else file)
        if "report" in (path.parent.name, path.stem) and path.stem not in WITHOUT_PROSE:
            yield from _prose(tree)
        if any(called(node) == "Kind" for node in ast.walk(tree)):
            yield from _of_problems(path)


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _of_data() -> Iterator[Text]:
    for name, column in catalogue.columns().items():
        yield Text("columns", column.label, f"column {name}")
        yield Text("columns", column.description, f"column {name}")
    for name, label in catalogue.class_names("en").items():
        yield Text("columns", label, f"class {name}")
    yield from (Text("columns", part, catalogue.UNIT_CONTEXT) for part in catalogue.UNIT_PARTS)
    for path in sorted((PACKAGE / "parameters").rglob("*.csv")):
        for row in _rows(path):
            yield Text("sources", row.get("source", ""))
            if path.stem == "measures":
                yield from (Text("report", row.get(name, "")) for name in SHOWN_OF_MEASURES)
    for path in sorted(PUBLISHED.glob("*.csv")):
        yield from (Text("messages", row.get("label", "")) for row in _rows(path))
    yield Text("report", FORMER_MEASURE)
    yield from (Text("messages", sets.description(name)) for name in sets.BUILT_IN)
    yield from (Text("messages", name.capitalize()) for name in jobs.KINDS)


@cache
def _literals() -> set[str]:
    return {_literal(node) for tree in modules().values() for node in ast.walk(tree)}


def _of_sheets() -> Iterator[Text]:
    """A job names its tables as it runs, so the Latvian entries serve as the list of sheets."""
    for entry in _read(SHEET_NAMES):
        if entry.context == "sheet" and entry.id in {*_literals(), COPIED_GROWTH_TABLE}:
            yield Text("files", str(entry.id), "sheet")


@cache
def texts() -> dict[Key, Text]:
    """Every text that is shown to users."""
    found = (*_of_code(), *_of_data(), *_of_sheets())
    return {text.key: text for text in found if text.english}


def _read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file)


def entries(language: str) -> list[tuple[Path, Key, Message]]:
    return [
        (path, (entry.context, entry.id if isinstance(entry.id, str) else entry.id[0]), entry)
        for path in sorted((LOCALE / language).glob("*.po"))
        for entry in _read(path)
        if entry.id
    ]


def forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """The one text of an entry, or its plural forms."""
    return list(text) if isinstance(text, tuple | list) else [text or ""]


def missing(language: str) -> list[Text]:
    done = {key for _, key, entry in entries(language) if all(forms(entry.string))}
    return [text for key, text in texts().items() if key not in done]


def unused(language: str) -> list[str]:
    """Single words reach a report in many ways, so any text in the code counts as a use."""
    return [
        f"{path.name}: {key[1]!r}"
        for path, key, _ in entries(language)
        if key not in texts() and key[1] not in _literals()
    ]


def add_missing(language: str) -> None:
    listed = {key for _, key, _ in entries(language)}
    new = [text for text in missing(language) if text.key not in listed]
    for name in sorted({text.file for text in new}):
        path = LOCALE / language / f"{name}.po"
        path.parent.mkdir(exist_ok=True)
        known = _read(path) if path.exists() else Catalog(language, fuzzy=False)
        for text in (text for text in new if text.file == name):
            english = (text.english, text.plural) if text.plural else text.english
            known.add(english, context=text.context)
        with path.open("wb") as file:
            write_po(file, known, width=100, no_location=True, sort_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="List the texts that a language lacks.")
    parser.add_argument("language", help="such as lv")
    parser.add_argument("--add", action="store_true", help="add them, untranslated")
    given = parser.parse_args()
    for text in missing(given.language):
        print(f"missing in {text.file}.po: {text.english!r}")
    for entry in unused(given.language):
        print(f"unused in {entry}")
    if given.add:
        add_missing(given.language)


if __name__ == "__main__":
    main()
