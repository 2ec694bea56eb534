"""Write docs/keys.md from the declarations of the keys. Run: python -m scripts.key_docs"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from orgbalt_geo.jobs import KINDS
from orgbalt_geo.keys.values import Section, as_yaml, key_of, sections_in

INTRODUCTION = """# Keys

Every key of a [job file](job-file.md): first those of the jobs, and then those of the sections
within them. This page is written from the code by `python -m scripts.key_docs`.
"""
TABLE_HEAD = "| Key | Unit | Default | Meaning |\n|---|---|---|---|\n"


def sections() -> list[type[Section]]:
    """The jobs, each after those that it extends, and then every section that they can hold."""
    found = list(dict.fromkeys(one for kind in KINDS.values() for one in _lineage(kind.keys)))
    for section in found:  # which grows meanwhile
        for field in section.model_fields.values():
            for inner in sections_in(field.annotation):
                found += [one for one in _lineage(inner) if one not in found]
    return found


def declared_in(section: type[Section]) -> list[str]:
    """The keys that a section adds or changes. Every job restates `job`, which is left out."""
    return [name for name in section.__annotations__ if name != "job" or not _lineage(section)[1:]]


def labels() -> Iterator[str]:
    """The labels of all keys and of their values, which the report translates."""
    for section in sections():
        for name in section.model_fields:
            key = key_of(section, name)
            yield from (key.label, *key.value_labels.values())


def _lineage(section: type[Section]) -> list[type[Section]]:
    """The sections that it extends, and last itself."""
    return [one for one in section.mro()[::-1] if issubclass(one, Section) and one is not Section]


def _title(section: type[Section]) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", " ", section.__name__).capitalize()


def _link(section: type[Section]) -> str:
    title = _title(section).lower()
    return f"[{title}](#{title.replace(' ', '-')})"


def _fixed_values(annotation: object) -> Iterator[str]:
    for part in get_args(annotation):
        yield from [part] if get_origin(annotation) is Literal else _fixed_values(part)


def _row(section: type[Section], name: str) -> str:
    key, field = key_of(section, name), section.model_fields[name]
    meaning = key.description
    values = list(_fixed_values(field.annotation))
    if not all(value in meaning for value in values):
        meaning += f" Fixed values: `{'`, `'.join(values)}`."
    if key.example:
        meaning += f" Example: `{key.example}`."
    if inner := next(sections_in(field.annotation), None):
        meaning += f" See {_link(inner)}."
    default = "required" if field.is_required() else ""
    if not default and not isinstance(field.default, Section) and as_yaml(field.default):
        default = f"`{as_yaml(field.default)}`"
    return f"| `{field.alias or name}` | {key.unit} | {default} | {meaning} |\n"


def _chapter(section: type[Section]) -> str:
    sentences = [section.__doc__] if section.__doc__ else []
    sentences += [f"It also has the keys under {_link(one)}." for one in _lineage(section)[-2:-1]]
    table = TABLE_HEAD + "".join(_row(section, name) for name in declared_in(section))
    return "\n\n".join(filter(None, [f"## {_title(section)}", " ".join(sentences), table]))


def page() -> str:
    return "\n".join([INTRODUCTION, *map(_chapter, sections())])


if __name__ == "__main__":
    (Path(__file__).parent.parent / "docs/keys.md").write_text(page(), encoding="utf-8")
