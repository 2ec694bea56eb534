"""The sources of parameters. They are stored in English, and translated when they are shown."""

from orgbalt_geo.common.i18n import gettext_noop, translate, translate_by_pattern

EDITED = gettext_noop("Edited by the user in {file}")
SET_IN_JOB = gettext_noop("{column} is set in the job file.")
BEFORE_THAT = gettext_noop("Before that:")


def overridden(column: str, earlier: str) -> str:
    """The source of a row in which the job file sets this column."""
    return f"{SET_IN_JOB.format(column=column)} {BEFORE_THAT} {earlier}"


def in_words(source: str, language: str) -> str:
    """A stored source, translated."""
    parts = [
        translate_by_pattern(translate(part, language), (EDITED, SET_IN_JOB), language)
        for part in source.split(f" {BEFORE_THAT} ")
    ]
    return f" {translate(BEFORE_THAT, language)} ".join(parts)
