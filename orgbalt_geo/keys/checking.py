"""Check the keys of a job, with every mistake reported at once."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, choices, clip
from orgbalt_geo.common.i18n import gettext_noop, tr, translate_by_pattern
from orgbalt_geo.keys.values import Section, sections_in

SectionT = TypeVar("SectionT", bound=Section)
Place = tuple[str | int, ...]  # the keys and list positions that lead to a value

MAX_MISTAKES = 20
# What pydantic says, once its "Input should" has become "it must".
CAUSES = (
    gettext_noop("it must be greater than or equal to {limit}"),
    gettext_noop("it must be less than or equal to {limit}"),
    gettext_noop("it must be greater than {limit}"),
    gettext_noop("it must be less than {limit}"),
    gettext_noop("it must be a valid integer, got a number with a fractional part"),
    gettext_noop("it must be a valid integer, unable to parse string as an integer"),
    gettext_noop("it must be a valid integer"),
    gettext_noop("it must be a valid number, unable to parse string as a number"),
    gettext_noop("it must be a valid number"),
    gettext_noop("it must be a finite number"),
    gettext_noop("it must be a valid boolean, unable to interpret input"),
    gettext_noop("it must be a valid boolean"),
    gettext_noop("it must be a valid string"),
    gettext_noop("it must be a valid list"),
    gettext_noop("it must be {some} or {last}"),
    gettext_noop("it must be {value}"),
    gettext_noop("String should have at least 1 character"),
    gettext_noop("String should have at most {limit} characters"),
    gettext_noop("List should have at least 1 item after validation, not 0"),
    gettext_noop("List should have at most {limit} items after validation, not {count}"),
    gettext_noop("Value should have at least 1 item after validation, not 0"),
    gettext_noop("Value should have at most {limit} items after validation, not {count}"),
    gettext_noop("Dictionary should have at least 1 item after validation, not 0"),
    gettext_noop("Dictionary should have at most {limit} items after validation, not {count}"),
)


def checked(
    keys: type[SectionT],
    content: Mapping[str, object],
    name: str,
    folder: Path,
    lines: Mapping[Place, int],
) -> SectionT:
    """The checked section, with paths relative to `folder`. `name` and `lines` serve messages."""
    try:
        return keys.model_validate(content, context={"folder": folder})
    except ValidationError as error:
        mistakes = [
            f"{_where(name, lines, detail['loc'])}:{_mistake(keys, detail)}"
            for detail in error.errors()[:MAX_MISTAKES]
        ]
        raise InputError("\n".join(mistakes)) from None


def _where(name: str, lines: Mapping[Place, int], place: Place) -> str:
    """The line of the place, or else of the nearest section around it."""
    by_key = {tuple(map(text.key, at)): line for at, line in lines.items()}
    steps = tuple(map(text.key, place))
    for length in range(len(steps), 0, -1):
        if steps[:length] in by_key:
            return tr("{file}, line {line}", file=name, line=by_key[steps[:length]])
    return name


def _mistake(keys: type[Section], detail: ErrorDetails) -> str:
    place = detail["loc"]  # it ends in "[key]" if the key itself is wrong
    steps = [str(step + 1) if isinstance(step, int) else step for step in place]
    dotted = clip(".".join(steps).removesuffix(".[key]"), 100)
    if detail["type"] == "extra_forbidden":
        fields = _section_at(keys, place[:-1]).model_fields
        remedy = choices(place[-1], [field.alias or key for key, field in fields.items()])
        if str(place[-1]).isdigit():
            remedy = tr("Inside { } a comma separates keys, so write decimals with a point.")
        return tr(' unknown key "{key}". {remedy}', key=dotted, remedy=remedy)
    if detail["type"] == "missing":
        return tr(' the key "{key}" is missing. Add it.', key=dotted)
    cause = detail["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    cause = translate_by_pattern(cause, CAUSES)
    if detail["type"] in ("model_type", "dict_type"):
        cause = tr('it must hold lines of "key: value"')
    shown = ""
    if detail["input"] is None:
        shown = tr(" is empty")
    elif isinstance(detail["input"], str):
        shown = tr(' is "{value}"', value=clip(detail["input"]))
    subject = f' "{dotted}"{shown}:' if dotted else ""
    return f"{subject} {cause}. " + tr("Correct it.")


def _section_at(keys: type[Section], place: Place) -> type[Section]:
    """The kind of section that a place in a job file lies in."""
    for step in place:
        if isinstance(step, str) and step in keys.model_fields:
            keys = next(sections_in(keys.model_fields[step].annotation), keys)
    return keys
