"""A table in Word, with columns as wide as their content needs."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from matplotlib.font_manager import FontProperties, findfont
from PIL import ImageFont

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.outputs.report.blocks import Cell, Table
from orgbalt_geo.outputs.report.word import markup
from orgbalt_geo.outputs.report.word.styles import StyleIds

# Calibri may be missing, or a template may have another font. So text is measured in one of the
# widest that could stand in for it. It comes with matplotlib.
WIDEST_FONT, MEASURING_PIXELS = "DejaVu Sans", 1000
MARGIN = 1.02  # for the word processor's rounding
FONT_POINTS = (9, 8.5, 8, 7.5, 7, 6.5, 6)  # the first is that of the style
PADDING_TWIPS, TIGHT_PADDING_TWIPS = 70, 40
MAX_KEPT_WHOLE = 16  # rows; a longer table may go on over the page
MAX_SPACED_ROWS = 60  # a longer table is a list to look things up in, and is set close
MAX_LIST_POINTS = 8
CLOSE_SPACING = '<w:spacing w:before="0" w:after="0"/>'
LONGEST_WORD_EM = 20  # a longer one, such as a path, is broken
# A small table is not stretched over the page, as the eye would lose its rows.
MAX_STRETCH, MIN_PAGE_SHARE = 1.3, 0.6


@cache
def _font(is_bold: bool) -> ImageFont.FreeTypeFont:
    path = findfont(FontProperties(family=WIDEST_FONT, weight="bold" if is_bold else "normal"))
    return ImageFont.truetype(str(path), MEASURING_PIXELS)


@lru_cache(maxsize=1024)
def _letter_em(letter: str, is_bold: bool) -> float:
    return _font(is_bold).getlength(letter) / MEASURING_PIXELS


@lru_cache(maxsize=4096)
def _width_em(text: str, is_bold: bool) -> float:
    return MARGIN * sum(_letter_em(letter, is_bold) for letter in text)


def _longest_word_em(text: str, is_bold: bool) -> float:
    words = re.split(r"[ \n]", text)
    return min(max(_width_em(word, is_bold) for word in words), LONGEST_WORD_EM)


def _padding_twips(points: float) -> int:
    return PADDING_TWIPS if points == FONT_POINTS[0] else TIGHT_PADDING_TWIPS


def _fitted(table: Table, width_twips: int, max_points: float) -> tuple[Array, float]:
    """Column widths in twips, and the largest font in points at which no word is broken."""
    min_em, text_em, header_em = np.zeros((3, len(table.header)))
    for column, head in enumerate(table.header):
        texts = {(row[column].text, n in table.total_rows) for n, row in enumerate(table.rows)}
        min_em[column] = max(_longest_word_em(*text) for text in {(head.text, True), *texts})
        text_em[column] = max([min_em[column], *(_width_em(*text) for text in texts)])
        header_em[column] = max(text_em[column], _width_em(head.text, True))
    for points in (size for size in FONT_POINTS if size <= max_points):
        padding = 2 * _padding_twips(points)
        room = width_twips - padding * len(table.header)
        room_em = room / markup.TWIPS_PER_POINT / points
        if min_em.sum() <= room_em:
            break

    # The room goes to whole words, then to the cells' text, and then to the headers.
    widths_em = np.full(len(table.header), 0.01)
    for wanted_em in (min_em, text_em, header_em):
        widths_em = _widened(widths_em, wanted_em, room_em)
    used = np.clip(MAX_STRETCH * widths_em.sum() / room_em, MIN_PAGE_SHARE, 1)
    return np.floor(padding + used * room * widths_em / widths_em.sum()), points


def _widened(widths_em: Array, wanted_em: Array, room_em: float) -> Array:
    """The columns that lack least are served first, and the others share the rest equally."""
    widths_em, lacking_em = widths_em.copy(), np.maximum(wanted_em - widths_em, 0)
    for served, column in enumerate(np.argsort(lacking_em)):
        share_em = max(room_em - widths_em.sum(), 0) / (len(widths_em) - served)
        widths_em[column] += min(lacking_em[column], share_em)
    return widths_em


def xml(table: Table, ids: StyleIds, width_twips: int) -> str:
    is_list = len(table.rows) > MAX_SPACED_ROWS
    widths, points = _fitted(table, width_twips, MAX_LIST_POINTS if is_list else FONT_POINTS[0])
    size = "" if points == FONT_POINTS[0] else f'<w:sz w:val="{round(2 * points)}"/>'

    def row(cells: Sequence[Cell], is_header: bool, is_bold: bool, keep: bool) -> str:
        font = (markup.BOLD if is_bold else "") + size
        align = '<w:vAlign w:val="bottom"/>' if is_header else ""
        properties = markup.KEEP_WITH_NEXT if keep else ""
        if is_list and not is_bold:
            properties += CLOSE_SPACING
        if size:  # or the paragraph's mark, which is all of an empty cell, sets the row's height
            properties += f"<w:rPr>{size}</w:rPr>"
        content = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width:.0f}" w:type="dxa"/>{align}</w:tcPr>'
            + markup.paragraph(
                ids["TableNumber" if cell.column else "TableText"],
                markup.run(cell.text, font),
                properties,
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
        f'<w:{side} w:w="{_padding_twips(points)}" w:type="dxa"/>' for side in ("left", "right")
    )
    grid = "".join(f'<w:gridCol w:w="{width:.0f}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr><w:tblStyle w:val="{markup.attribute(ids["ReportTable"])}"/>'
        f'<w:tblW w:w="{widths.sum():.0f}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
        f'<w:tblCellMar>{padding}</w:tblCellMar><w:tblLook w:val="0620" w:firstRow="1"/>'
        f'<w:tblCaption w:val="{markup.attribute(table.title[:250])}"/></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )
