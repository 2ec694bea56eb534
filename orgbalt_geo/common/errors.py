"""The error that users are meant to see."""

import difflib
from collections.abc import Iterable
from typing import TYPE_CHECKING

from orgbalt_geo.common.i18n import tr

if TYPE_CHECKING:
    import pandas as pd


class InputError(Exception):
    """The input is at fault. The message names the file, the place, the cause and the remedy.

    `problems` holds the rows of problems.csv when single stands are to blame.
    """

    def __init__(self, message: str, problems: "pd.DataFrame | None" = None) -> None:
        super().__init__(message)
        self.problems = problems


def listing(names: Iterable[object], most: int = 12) -> str:
    """Names joined for a message, cut short if there are many."""
    texts = [clip(name) for name in names]
    rest = tr(" and {count} more", count=len(texts) - most) if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def clip(value: object, length: int = 60) -> str:
    """The value as text for a message, cut short with "..." if it is long."""
    text = str(value)
    return text if len(text) <= length else text[:length] + "..."


def choices(wrong: object, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or else all of them."""
    names = list(known)
    close = difflib.get_close_matches(clip(wrong), names, n=1, cutoff=0.75)
    if close:
        return tr('Did you mean "{name}"?', name=close[0])
    return tr("Use one of: {known}.", known=listing(names, 30))
