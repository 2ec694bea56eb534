"""Our texts in the user's language. The English text is the key of its translation in locale/."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from gettext import c2py
from numbers import Real
from pathlib import Path
from string import Formatter
from typing import NamedTuple

LOCALE = Path(__file__).parents[1] / "locale"
LANGUAGES = ("en", *sorted({path.parent.name for path in LOCALE.glob("*/*.po")}))

_language = ContextVar("language", default="en")


class _Translations(NamedTuple):
    forms: dict[tuple[str | None, str], tuple[str, ...]]  # by context and English text
    plural_form: Callable[[int], int]


@cache
def _translations(language: str) -> _Translations:
    """The .po files are read as they are, so that a proofreader's edit needs no build."""
    from babel.messages.pofile import read_po  # English needs none of it

    forms, plural_rule = {}, "n != 1"
    for path in sorted((LOCALE / language).glob("*.po")):
        with path.open("rb") as file:
            catalogue = read_po(file)
        plural_rule = catalogue.plural_expr
        for message in catalogue:
            english = message.id if isinstance(message.id, str) else message.id[0]
            texts = (message.string,) if isinstance(message.string, str) else message.string
            if english and texts and all(texts):
                forms[message.context, english] = tuple(texts)
    return _Translations(forms, c2py(plural_rule))


def translate(text: str, language: str, context: str | None = None) -> str:
    """The text in a named language. The English stands in where there is no translation."""
    if language == "en":
        return text
    return _translations(language).forms.get((context, text), (text,))[0]


def all_translations(language: str) -> dict[str, str]:
    """The translations of the texts that have no context, by their English."""
    forms = _translations(language).forms
    return {english: texts[0] for (context, english), texts in forms.items() if context is None}


@cache
def number_marks(language: str) -> dict[int, str]:
    """The table with which `str.translate` turns 1,234.5 into this language's way."""
    if language == "en":
        return {}
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return str.maketrans({",": get_group_symbol(language), ".": get_decimal_symbol(language)})


def current_language() -> str:
    return _language.get()


@contextmanager
def use_language(language: str) -> Iterator[None]:
    earlier = _language.set(language)
    try:
        yield
    finally:
        _language.reset(earlier)


def set_language(language: str) -> None:
    """Set it for the rest of the enclosing `use_language`, to cover a command's last error."""
    _language.set(language)


def gettext_noop(text: str) -> str:
    """Mark a text that is kept in English, and goes through `tr` only when it is shown."""
    return text


def format_number(value: object, spec: str = "") -> str:
    """As `format`, with the current language's marks in a number."""
    text = format(value, spec)
    return text.translate(number_marks(current_language())) if isinstance(value, Real) else text


class _Blanks(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        return format_number(value, format_spec)


def tr(text: str, /, **values: object) -> str:
    """The text in the current language, with its blanks filled.

    The space around a text is no part of its key. With no values, braces are plain braces.
    """
    key = text.strip()
    translated = text.replace(key, translate(key, current_language()), 1)
    return _Blanks().format(translated, **values) if values else translated


def trn(one: str, many: str, n: int, /, **values: object) -> str:
    """As `tr`, in the form that fits the blank {n}."""
    text = one if n == 1 else many
    if current_language() != "en":
        known = _translations(current_language())
        if forms := known.forms.get((None, one)):
            text = forms[min(known.plural_form(n), len(forms) - 1)]
    return _Blanks().format(text, n=n, **values)


def translate_by_pattern(text: str, forms: Iterable[str], language: str | None = None) -> str:
    """Translate a finished English text, such as a library's, by the first form that it fits."""
    language = language or current_language()
    for form in forms:
        pattern = "".join(
            re.escape(literal) + (f"(?P<{name}>.*?)" if name else "")
            for literal, name, _, _ in Formatter().parse(form)
        )
        if match := re.fullmatch(pattern, text):
            return translate(form, language).format(**match.groupdict())
    return text
