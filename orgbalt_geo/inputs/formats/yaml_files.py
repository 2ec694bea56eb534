"""YAML with every value kept as typed, so that 010, 1.10 and "no" stay what the user wrote."""

import re
from pathlib import Path
from typing import Any

import yaml

from orgbalt_geo.common import limits
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import gettext_noop, tr, translate_by_pattern
from orgbalt_geo.inputs.formats import text_files
from orgbalt_geo.keys.checking import Place

HINT = gettext_noop("Check the indentation (spaces, not tabs) and put a space after each colon.")
# A value with a colon in it, with words after a quotation, or that begins with one of YAML's signs.
PARSER_CAUSES = (
    gettext_noop("mapping values are not allowed here"),
    gettext_noop("sequence entries are not allowed here"),
    gettext_noop("could not find expected ':'"),
    gettext_noop("found character {sign} that cannot start any token"),
    gettext_noop("found unexpected end of stream"),
    gettext_noop("found unknown escape character {sign}"),
    gettext_noop("found undefined alias {name}"),
    gettext_noop("expected {one} or {other}, but got {found}"),
    gettext_noop("expected {wanted}, but found {found}"),
)
NEEDS_QUOTES = re.compile(
    r"""[\s-]*(?P<key>\w+): +(?P<value>[^{\['"].*:( .*)?|".*"[^"]+|[*!%@`&].*)"""
)
QUOTED_PATH = re.compile(r'"([^"\'\n]*\\[^"\'\n]*)(?<!\\)"')


def read_yaml(path: Path) -> tuple[dict[str, Any], dict[Place, int]]:
    """The file as nested dicts, lists and strings, and the line of each place in it."""
    content, _ = text_files.read_text(path, limits.JOB_FILE_BYTES)
    content = QUOTED_PATH.sub(_literal_path, content.replace("\u00a0", " "))
    try:
        _check_shape(path.name, content)
        root = yaml.compose(content, yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", None)
        place = tr(", line {line}", line=mark.line + 1) if mark else ""
        cause = translate_by_pattern(problem or str(error).splitlines()[0], PARSER_CAUSES)
        remedy = _remedy(content, mark.line if mark else 0)
        raise InputError(
            tr(
                "{file}{place}: not valid YAML: {cause}. {remedy}",
                file=path.name,
                place=place,
                cause=cause,
                remedy=remedy,
            )
        ) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError(
            tr('{file}: expected lines of "key: value". {hint}', file=path.name, hint=tr(HINT))
        )
    lines: dict[Place, int] = {}
    return _plain(path.name, root, (), lines), lines


def _remedy(content: str, line: int) -> str:
    """Most faults are of indentation, but free text often holds a sign that YAML reads."""
    typed = "".join(content.split("\n")[line : line + 1]).split(" #")[0].rstrip()
    if match := NEEDS_QUOTES.fullmatch(typed):
        key, value = match["key"], clip(match["value"], 80).replace("'", "''")
        return tr("Put quotes around the text, as in {key}: '{value}'", key=key, value=value)
    return tr(HINT)


def _literal_path(match: re.Match[str]) -> str:
    r"""In double quotes YAML would turn the \n of "data\new.shp" into a line break."""
    escaped_on_purpose = re.fullmatch(r"([^\\]|\\(\\|u[0-9A-Fa-f]{4}|x[0-9A-F]{2}))*", match[1])
    return match[0] if escaped_on_purpose else f"'{match[1]}'"


def _check_shape(name: str, content: str) -> None:
    depth = 0
    for event in yaml.parse(content, yaml.SafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.JOB_NESTING:
            raise _too_big(name)


def _too_big(name: str) -> InputError:
    return InputError(
        tr(
            "{file}: has more than {levels} levels or {values:,} values, which is the limit. "
            "Flatten it, and check its aliases (*name).",
            file=name,
            levels=limits.JOB_NESTING,
            values=limits.JOB_VALUES,
        )
    )


def _plain(name: str, node: yaml.Node, place: Place, lines: dict[Place, int]) -> Any:
    lines.setdefault(place, node.start_mark.line + 1)
    if len(place) > limits.JOB_NESTING or len(lines) > limits.JOB_VALUES:
        raise _too_big(name)
    if isinstance(node, yaml.SequenceNode):
        return [_plain(name, item, (*place, n), lines) for n, item in enumerate(node.value)]
    if not isinstance(node, yaml.MappingNode):
        return None if node.tag.endswith(":null") else node.value.strip()
    given: dict[str, Any] = {}
    merged: dict[str, Any] = {}
    for key_node, value_node in node.value:
        line = key_node.start_mark.line + 1
        if not isinstance(key_node, yaml.ScalarNode):
            raise InputError(
                tr(
                    "{file}, line {line}: a key must be plain text. {hint}",
                    file=name,
                    line=line,
                    hint=tr(HINT),
                )
            )
        key = key_node.value.strip()
        if key in given:
            raise InputError(
                tr(
                    '{file}, line {line}: "{key}" is given twice. Remove one.',
                    file=name,
                    line=line,
                    key=clip(key),
                )
            )
        lines[(*place, key)] = line
        value = _plain(name, value_node, (*place, key), lines)
        if key == "<<" and isinstance(value, dict):
            merged |= value
        else:
            given[key] = value
    return merged | given
