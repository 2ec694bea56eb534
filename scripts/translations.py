"""List the texts that a language lacks or no longer needs.

    python -m scripts.translations lv          # list them
    python -m scripts.translations lv --add    # and add the missing ones, untranslated

`--add` also starts a new language, such as `et`.
"""

import argparse
import csv
import io
from collections.abc import Iterator, Mapping
from contextlib import redirect_stderr
from functools import cache
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from orgbalt_geo import jobs
from orgbalt_geo.cli.reproduce import PUBLISHED
from orgbalt_geo.common.i18n import LOCALE
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.parameters import sets
from scripts import key_docs

PACKAGE = LOCALE.parent
# The calls that mark a text, with the places of their texts among the arguments. Babel takes one
# text from a call, so a Kind's cause and its remedy need a pass each.
KEYWORDS = {"tr": (1,), "trn": (1, 2), "gettext_noop": (1,), "Kind": (3,)}
CAUSE_KEYWORDS = {"Kind": (2,)}
SHEET_NAMES = LOCALE / "lv" / "report.po"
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


def modules() -> list[Path]:
    return sorted(PACKAGE.rglob("*.py"))


def _marked(path: Path, keywords: Mapping[str, tuple[int, ...]], file: str) -> Iterator[Text]:
    with redirect_stderr(io.StringIO()):  # Babel warns of every f-string that fills a blank
        found = extract_from_file("python", path, keywords)
    for _, text, _, _ in found:
        if isinstance(text, str):
            yield Text(file, text.strip())  # as `tr` looks it up
        else:
            yield Text(file, text[0], plural=text[1])


def _of_code() -> Iterator[Text]:
    for path in modules():
        place = path.relative_to(PACKAGE).as_posix()
        file = next((name for name in ("qgis", "report") if name in place), "messages")
        yield from _marked(path, KEYWORDS, file)
        yield from _marked(path, CAUSE_KEYWORDS, "report")


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _of_data() -> Iterator[Text]:
    """The texts that are in data files, where no call can mark them."""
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
    yield from (Text("report", label) for label in key_docs.labels())
    yield from (Text("messages", sets.description(name)) for name in sets.BUILT_IN)
    yield from (Text("messages", name.capitalize()) for name in jobs.KINDS)


def _of_sheets() -> Iterator[Text]:
    """A job names its tables as it runs, so the Latvian entries serve as the list of sheets."""
    code = "".join(path.read_text(encoding="utf-8") for path in modules())
    for entry in _read(SHEET_NAMES):
        if entry.context == "sheet" and (
            f'"{entry.id}"' in code or entry.id == COPIED_GROWTH_TABLE
        ):
            yield Text("report", str(entry.id), "sheet")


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
    return [f"{path.name}: {key[1]!r}" for path, key, _ in entries(language) if key not in texts()]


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
