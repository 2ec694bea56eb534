"""A report as it is put together, with its words and numbers in either language."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from orgbalt_geo.common import i18n
from orgbalt_geo.common.classes import SITE_INDICES
from orgbalt_geo.common.errors import clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.catalogue import ColumnKind
from orgbalt_geo.outputs.report import numbers
from orgbalt_geo.outputs.report.blocks import (
    Block,
    Cell,
    Gap,
    Heading,
    Inline,
    Paragraph,
    Picture,
    Ref,
    Style,
    Table,
)
from orgbalt_geo.outputs.report.numbers import NO_BREAK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_ROWS = 150
MAX_ACROSS = 6
MIN_AREA_HA = 1e-6  # less is an error of rounding
SUBSCRIPTS = {"CO2": "CO₂", "CH4": "CH₄", "N2O": "N₂O", "m3": "m³", "m2": "m²"}
REF_PLACE = "{ref}"


def typeset(text: str) -> str:
    """With CO₂ for CO2 and so on. It is for our texts that plain files show too, such as units."""
    for plain, proper in SUBSCRIPTS.items():
        text = text.replace(plain, proper)
    return text


@dataclass
class Document:
    """A report's blocks. Its methods take finished text, so make it under `use_language`.

    A table or figure is mentioned at the end of the paragraph before it.
    """

    language: str
    title: str  # the user's
    kind: str  # what kind of report it is
    cover: list[tuple[str, Inline]] = field(default_factory=list)  # such as the author and date
    blocks: list[Block] = field(default_factory=list)
    key_tables: list[str] = field(default_factory=list)  # shown with the summary in the workbook
    irrelevant: list[str] = field(default_factory=list)  # tables and columns that it leaves out

    # Words and numbers.

    def gap(self, name: str, text: str) -> Gap:
        """A place for the author to fill in, which asks `text` of them.

        The next report finds their text by `name`, so it is the same in every language and release.
        """
        return Gap(name, f"[{text}]")

    def gaps(self) -> list[Gap]:
        on_cover = [value for _, value in self.cover if isinstance(value, Gap)]
        return on_cover + [b.gap for b in self.blocks if isinstance(b, Paragraph) and b.gap]

    def listed(self, names: Sequence[str]) -> str:
        """Such as "A, B and C"."""
        if len(names) < 2:
            return "".join(names)
        return tr("{some} and {last}", some=", ".join(names[:-1]), last=names[-1])

    def number(self, value: float, digits: int | None = None) -> str:
        return numbers.written(value, digits, self.language)

    def headline(self, value: float, half_interval: float | None = None) -> str:
        """A total, rounded as its uncertainty allows."""
        return self.number(value, numbers.headline_digits(value, half_interval))

    def percent(self, share: float) -> str:
        """A share in per cent. A part is never rounded to nothing or to the whole."""
        if pd.isna(share):
            return self.number(share)
        if 1e-6 < share < 0.005:
            return "<1%"
        return ">99%" if 0.995 <= share < 1 - 1e-6 else f"{self.number(100 * share, 0)}%"

    def exact(self, value: float) -> str:
        """A parameter, in full."""
        digits = "" if np.isnan(value) else np.format_float_positional(value, 10, trim="-")
        return digits.replace("-", "−").translate(i18n.number_marks(self.language))

    def label(self, column: str) -> str:
        return catalogue.column(column, self.language).label

    def unit(self, text: str) -> str:
        return typeset(catalogue.unit(text, self.language))

    def heading_of(self, column: str) -> str:
        """A column's label and unit."""
        about = catalogue.column(column, self.language)
        if not about.unit or about.kind == ColumnKind.SHARE:
            return about.label
        return f"{about.label}, {typeset(about.unit).replace(' ', NO_BREAK)}"

    def word(self, column: str, value: object) -> str:
        """A value of the column in the reader's words."""
        if column == "quantity":
            return self.heading_of(str(value))
        return catalogue.cell_text(column, value, self.language)

    def caption_label(self, key: str) -> str:
        """Such as "Table 3"."""
        block = next(b for b in self.blocks if isinstance(b, Table | Picture) and b.key == key)
        return self.label_form(block).format(number=block.number)

    def label_form(self, block: Table | Picture) -> str:
        """The label with the blank {number} left in it."""
        blank = "{number}"
        if isinstance(block, Table):
            return tr("Table {number}", number=blank).replace(" ", NO_BREAK)
        return tr("Figure {number}", number=blank).replace(" ", NO_BREAK)

    # Headings and text.

    def heading(self, text: str, new_page: bool = False) -> None:
        count = sum(number[:-1].isdigit() for number in self._section_numbers())
        self.blocks.append(Heading(text, 1, f"{count + 1}.", new_page))

    def subheading(self, text: str) -> None:
        headings = [block for block in self.blocks if isinstance(block, Heading)]
        start = max(n for n, heading in enumerate(headings) if heading.level == 1)
        section = headings[start].number
        number = f"{section}{len(headings) - start}." if section[:-1].isdigit() else ""
        self.blocks.append(Heading(text, 2, number))

    def unnumbered(self, text: str) -> None:
        self.blocks.append(Heading(text))

    def annex(self, text: str) -> None:
        count = sum(not number[:-1].isdigit() for number in self._section_numbers())
        number = tr("Annex {number}.", number=count + 1)
        self.blocks.append(Heading(text, 1, number, new_page=True))

    def _section_numbers(self) -> list[str]:
        """Such as "1.", "2." and "Annex 1."."""
        headings = [block for block in self.blocks if isinstance(block, Heading)]
        return [one.number for one in headings if one.level == 1 and one.number]

    def say(self, text: str | Gap, style: Style = "") -> None:
        """Begin a paragraph."""
        self.blocks.append(Paragraph([text], style))

    def say_with_ref(self, text: str, key: str) -> None:
        """Begin a paragraph in which REF_PLACE becomes a link to a table or figure."""
        before, _, after = text.partition(REF_PLACE)
        self.blocks.append(Paragraph([before, Ref(key), after]))

    def add(self, text: str) -> None:
        """Go on with the last paragraph."""
        last = next(block for block in reversed(self.blocks) if isinstance(block, Paragraph))
        if last.gap:
            self.say(text)
        else:
            last.parts += [" ", text]

    def _last_paragraph(self) -> Paragraph:
        """The section's last paragraph of running text. A section that has none is given one."""
        for block in reversed(self.blocks):
            if isinstance(block, Heading):
                break
            if isinstance(block, Paragraph) and block.style in ("", "lead") and not block.gap:
                return block
        self.say(tr("The results are shown below."))
        return self._last_paragraph()

    # Tables and figures.

    def _introduce(self, name: str, is_figure: bool = False) -> str:
        """A new table's or figure's key, which the last paragraph then mentions."""
        taken = {b.key for b in self.blocks if isinstance(b, Table | Picture)}
        key = name if name not in taken else f"{name}_{len(taken)}"
        self._last_paragraph().shown.append(Ref(key, is_figure))
        return key

    def picture(self, name: str, title: str, figure: "Figure") -> None:
        """Add a figure, under a caption with its number."""
        number = 1 + sum(isinstance(block, Picture) for block in self.blocks)
        self.blocks.append(Picture(self._introduce(name, is_figure=True), number, title, figure))

    def cells_table(
        self,
        name: str,
        title: str,
        header: list[Cell],
        rows: list[list[Cell]],
        total_rows: Collection[int] = (),
        footnote: str = "",
    ) -> None:
        """Add a table of finished cells."""
        number = 1 + sum(isinstance(block, Table) for block in self.blocks)
        key, totals = self._introduce(name), frozenset(total_rows)
        self.blocks.append(Table(key, name, number, title, header, rows, totals, footnote))

    def plain_table(
        self,
        name: str,
        title: str,
        frame: pd.DataFrame,
        footnote: str = "",
        digits: int | None = None,
    ) -> None:
        """Add a table whose texts are finished. Numbers are in full, or to `digits`."""

        def cell(value: object) -> Cell:
            if isinstance(value, float):
                text = self.exact(value) if digits is None else self.number(value, digits)
                return Cell(text, "value")
            return Cell(str(value), "value" if isinstance(value, int) else "")

        rows = [list(map(cell, row)) for row in frame.itertuples(index=False)]
        header = [
            Cell(head, "value" if pd.api.types.is_numeric_dtype(values) else "")
            for head, values in frame.items()
        ]
        self.cells_table(name, title, header, rows, footnote=footnote)

    def _cells(self, values: pd.Series) -> list[Cell]:
        name = str(values.name)
        kind = catalogue.column(name).kind
        if kind == ColumnKind.SITE_CLASS:
            return [Cell("–" if pd.isna(v) else SITE_INDICES[round(v)], name) for v in values]
        if not pd.api.types.is_numeric_dtype(values) or kind == ColumnKind.ORDINAL:
            return [Cell(clip(self.word(name, value), 800)) for value in values]
        if kind == ColumnKind.SHARE:
            return [Cell(self.percent(value), name) for value in values]
        digits = numbers.decimals(name, values)
        write = self._area if catalogue.column(name).unit == "ha" else self.number
        return [Cell(write(value, digits), name) for value in values]

    def _area(self, area_ha: float, digits: int) -> str:
        """An area, which is never rounded to nothing."""
        if area_ha > MIN_AREA_HA and round(area_ha, digits) == 0:
            return f"<{self.number(10**-digits, digits)}"
        return self.number(area_ha, digits)

    def table(
        self,
        name: str,
        title: str,
        frame: pd.DataFrame,
        columns: Sequence[str] = (),
        across: bool = False,
        total: bool | Mapping[str, float] = False,
        max_rows: int = MAX_ROWS,
        footnote: str = "",
    ) -> None:
        """Add a table of result columns, headed and formatted as the catalogue says.

        With `across`, the first column becomes the header, in as many parts as it takes.
        `total` adds a last row with the sums. It may give the cells that are no sums.
        """
        frame = frame[list(columns) or list(frame)]
        if across and len(frame) > MAX_ACROSS:
            for part in np.array_split(np.arange(len(frame)), math.ceil(len(frame) / MAX_ACROSS)):
                self.table(name, title, frame.iloc[part], across=True)
            return
        has_total = total is not False and len(frame) > 1
        cells = []
        for column, values in frame.items():
            shown = values[:max_rows]
            given = total.get(column, np.nan) if isinstance(total, Mapping) else np.nan
            last = values.sum() if has_total and numbers.adds_up(column) else given
            if not has_total:
                cells.append(self._cells(shown))
            elif pd.isna(last):  # appended, it would turn a column of years into floats
                cells.append([*self._cells(shown), Cell("")])
            else:
                cells.append(self._cells(pd.Series([*shown, last], name=column)))
        if has_total:
            cells[0][-1] = Cell(tr("Total"))
        header = [
            Cell(self.heading_of(column), column_cells[0].column if column_cells else "")
            for column, column_cells in zip(frame, cells, strict=True)
        ]
        if len(frame) > max_rows:
            rest = tr("All {count} rows are in {file}.", count=len(frame), file=f"{name}.csv")
            footnote = f"{footnote} {rest}".strip()
        if across:
            rows = []
            for head, column_cells in zip(header[1:], cells[1:], strict=True):
                aligned = [Cell(cell.text, cell.column or "key") for cell in column_cells]
                rows.append([Cell(head.text), *aligned])
            header = [Cell(header[0].text), *(Cell(cell.text, "key") for cell in cells[0])]
        else:
            rows = [list(row) for row in zip(*cells, strict=True)]
        totals = [len(rows) - 1] if has_total and not across else []
        self.cells_table(name, title, header, rows, totals, footnote)
