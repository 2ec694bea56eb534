"""What a report is made of. The web page and the Word file are both written from these."""

import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Style = Literal["", "lead", "caution", "small", "item", "equation", "reference"]
ABBREVIATIONS = ("ekv.",)  # whose dot is no full stop
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """With a space for each control character, as one would spoil a Word or SVG file."""
    return NOT_IN_XML.sub(" ", text)


class Ref(NamedTuple):
    """A mention of a table or figure, by its key."""

    key: str
    is_figure: bool = False


class Gap(NamedTuple):
    """What only the author can fill in. It is shown highlighted."""

    name: str  # up to 30 lower-case letters and underscores, such as "conclusions"
    text: str


Inline = str | Ref | Gap
PlainText = list[str | list[list[str]]]  # the author's paragraphs, and tables as rows of cells


class Heading(NamedTuple):
    text: str
    level: int = 1
    number: str = ""  # such as "5.2." or "Annex 1."
    new_page: bool = False


@dataclass
class Paragraph:
    parts: list[Inline]
    style: Style = ""
    shown: list[Ref] = field(default_factory=list)  # the tables and figures that follow it

    @property
    def gap(self) -> Gap | None:
        """The gap that the paragraph is. Nothing of ours shares a paragraph with one."""
        return self.parts[0] if isinstance(self.parts[0], Gap) else None

    def inlines(self) -> list[Inline]:
        """With the tables and figures that it introduces named in brackets at its end."""
        if not self.shown:
            return self.parts
        *parts, last = self.parts
        is_stop = isinstance(last, str) and not last.endswith(ABBREVIATIONS)
        parts.append(str(last).removesuffix(".") if is_stop else last)
        groups = [[ref] for ref in self.shown]
        if len(self.shown) > 3:  # tables and figures are numbered apart, so each have their range
            groups = [[ref for ref in self.shown if ref.is_figure == one] for one in (False, True)]
        for number, refs in enumerate(filter(None, groups)):
            parts += [", " if number else " (", refs[0]]
            if len(refs) > 1:
                parts += [" – ", refs[-1]]
        return [*parts, ")."]


class Cell(NamedTuple):
    text: str
    column: str = ""  # set for numbers, which are aligned right


class Table(NamedTuple):
    key: str
    name: str  # of the result file that it comes from
    number: int
    title: str
    header: list[Cell]
    rows: list[list[Cell]]
    total_rows: frozenset[int] = frozenset()  # shown in bold
    footnote: str = ""


class Picture(NamedTuple):
    key: str
    number: int
    title: str
    figure: "Figure"


Block = Heading | Paragraph | Table | Picture
