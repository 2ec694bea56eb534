"""A table in Word, with columns as wide as their content needs."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.outputs.report.blocks import Cell, Table
from orgbalt_geo.outputs.report.word import markup
from orgbalt_geo.outputs.report.word.styles import StyleIds

FONT_POINTS = (9, 8.5, 8, 7.5, 7)  # the first is that of the style
PADDING_TWIPS = 70
MAX_KEPT_WHOLE = 16  # rows; a longer table may go on over the page
LONGEST_WORD_EM = 14  # a longer one, such as a path, is broken
NARROW, WIDE = frozenset(" \u00a0.,:;'()/-fijlrtIīļĪ"), frozenset("mwMW%@")
BOLD_WIDENING, SLACK = 1.05, 1.2
# A small table is not stretched over the page, as the eye would lose its rows.
MAX_STRETCH, MIN_PAGE_SHARE = 1.6, 0.6


@lru_cache(maxsize=4096)
def _width_em(text: str) -> float:
    """A little over the width in Calibri."""
    return sum(
        0.33 if letter in NARROW else 0.86 if letter in WIDE else 0.63 if letter.isupper() else 0.53
        for letter in text
    )


def _longest_word_em(text: str) -> float:
    return min(max(map(_width_em, re.split(r"[ \n]", text))), LONGEST_WORD_EM)


def _fitted(table: Table, width_twips: int, widening: float) -> tuple[Array, float]:
    """Column widths in twips, and the largest font in points at which no word is broken."""
    min_em, text_em, header_em = np.zeros((3, len(table.header)))
    for column, head in enumerate(table.header):
        texts = {row[column].text for row in table.rows}
        min_em[column] = max(
            [BOLD_WIDENING * _longest_word_em(head.text), *map(_longest_word_em, texts)]
        )
        text_em[column] = max([min_em[column], *map(_width_em, texts)])
        header_em[column] = max(text_em[column], BOLD_WIDENING * _width_em(head.text))
    room = width_twips - 2 * PADDING_TWIPS * len(table.header)
    em_per_point = room / markup.TWIPS_PER_POINT / widening
    points = next((p for p in FONT_POINTS if min_em.sum() <= em_per_point / p), FONT_POINTS[-1])

    # What is left goes to slack for another font, to the cells' text, and then to the headers.
    room_em = em_per_point / points
    widths_em = min_em + 0.01
    for wanted_em in (SLACK * min_em, text_em, header_em):
        widths_em = _widened(widths_em, wanted_em, room_em)
    used = np.clip(MAX_STRETCH * widths_em.sum() / room_em, MIN_PAGE_SHARE, 1)
    return np.floor(2 * PADDING_TWIPS + used * room * widths_em / widths_em.sum()), points


def _widened(widths_em: Array, wanted_em: Array, room_em: float) -> Array:
    """The columns that lack least are served first, and the others share the rest equally."""
    widths_em, lacking_em = widths_em.copy(), np.maximum(wanted_em - widths_em, 0)
    for served, column in enumerate(np.argsort(lacking_em)):
        share_em = max(room_em - widths_em.sum(), 0) / (len(widths_em) - served)
        widths_em[column] += min(lacking_em[column], share_em)
    return widths_em


def xml(table: Table, ids: StyleIds, width_twips: int, widening: float) -> str:
    """`widening` allows for a font that is wider than Calibri."""
    widths, points = _fitted(table, width_twips, widening)
    size = "" if points == FONT_POINTS[0] else f'<w:sz w:val="{round(2 * points)}"/>'

    def row(cells: Sequence[Cell], is_header: bool, is_bold: bool, keep: bool) -> str:
        font = (markup.BOLD if is_bold else "") + size
        align = '<w:vAlign w:val="bottom"/>' if is_header else ""
        content = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width:.0f}" w:type="dxa"/>{align}</w:tcPr>'
            + markup.paragraph(
                ids["TableNumber" if cell.column else "TableText"],
                markup.run(cell.text, font),
                markup.KEEP_WITH_NEXT if keep else "",
            )
            + "</w:tc>"
            for cell, width in zip(cells, widths, strict=True)
        )
        repeat = "<w:tblHeader/>" if is_header else ""
        return f"<w:tr><w:trPr><w:cantSplit/>{repeat}</w:trPr>{content}</w:tr>"

    last = len(table.rows) - 1
    kept = set(range(last)) if last < MAX_KEPT_WHOLE else {0, 1, last - 2, last - 1}
    if table.footnote:
        kept.add(last)
    rows = [row(table.header, is_header=True, is_bold=True, keep=True)]
    for number, cells in enumerate(table.rows):
        rows.append(row(cells, False, is_bold=number in table.total_rows, keep=number in kept))
    padding = "".join(
        f'<w:{side} w:w="{PADDING_TWIPS}" w:type="dxa"/>' for side in ("left", "right")
    )
    grid = "".join(f'<w:gridCol w:w="{width:.0f}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{markup.attribute(ids["ReportTable"])}"/>'
        f'<w:tblW w:w="{widths.sum():.0f}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblCellMar>{padding}</w:tblCellMar><w:tblLook w:val="0620" w:firstRow="1"/>'
        f'<w:tblCaption w:val="{markup.attribute(table.title[:250])}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
