"""Write a report's blocks as a Word file."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import count
from pathlib import Path

from docx.document import Document as WordFile
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.parts.document import DocumentPart
from docx.shared import Emu
from lxml import etree

from orgbalt_geo import __version__
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import DocumentKeys
from orgbalt_geo.outputs.report.blocks import (
    Gap,
    Heading,
    Inline,
    Paragraph,
    Picture,
    Ref,
    Table,
    printable,
)
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.word import finding, markup, tables, template
from orgbalt_geo.outputs.report.word.typed import Copier, Typed

PARAGRAPH_STYLES = {
    "": "BodyText",
    "lead": "Lead",
    "caution": "Caution",
    "small": "SmallPrint",
    "item": "ListBullet",
    "equation": "Equation",
    "reference": "Bibliography",
}
FIRST_ID = 10_000  # of bookmarks and pictures; a template's header has ids of its own
TALLEST_PICTURE = 0.82  # of the page's text, which leaves room for a heading and the caption
BELOW_TABLE = '<w:spacing w:before="200"/>'
PLACE = "the body"
LONGEST_PROPERTY = 255
# Only a word processor knows the pages. "dirty" has Word fill them in as it opens the file.
CONTENTS_START = (
    '<w:fldChar w:fldCharType="begin" w:dirty="true"/>',
    markup.instruction(r'TOC \o "1-2" \h \z \u'),
    markup.FIELD_RESULT,
)


def write(
    doc: Document,
    images: Mapping[str, Path],
    keys: DocumentKeys,
    path: Path,
    texts: Mapping[str, Typed] | None = None,
) -> None:
    """`images` has the PNG file of each picture, by its key, and `texts` fill gaps, by name."""
    annex_form = tr("Annex {number}.", number="%1")
    blank = template.blank(keys.template, doc.language, annex_form)
    body = _Body(doc, images, blank, texts or {})
    # The body is parsed in its place, as lxml takes quadratic time to move a long table.
    root, blocks = blank.file.element, body.xml()
    page_setup = etree.tostring(root.body.sectPr, encoding="unicode")
    root.replace(root.body, etree.Comment(PLACE))
    content = f"<w:body {nsdecls('w')}>{blocks}{page_setup}</w:body>"
    whole = etree.tostring(root, encoding="unicode").replace(f"<!--{PLACE}-->", content)

    about = blank.file.core_properties
    about.title = printable(doc.title or doc.kind)[:LONGEST_PROPERTY]
    about.subject = doc.kind
    about.author = about.last_modified_by = printable(keys.author)[:LONGEST_PROPERTY]
    about.comments = f"orgbalt-geo {__version__}"
    about.created = about.modified = datetime.now(UTC)
    about.revision = 1
    _save(blank.file, whole, path)


def _save(file: WordFile, document_xml: str, path: Path) -> None:
    """Save the file with `document_xml` in place of its main part."""
    old, package = file.part, file.part.package
    new = DocumentPart(old.partname, old.content_type, parse_xml(document_xml), package)
    new.rels.update(old.rels)
    for key, link in list(package.rels.items()):
        if link.target_part is old:
            package.load_rel(link.reltype, new, key)
    package.save(str(path))


class _Body:
    def __init__(
        self,
        doc: Document,
        images: Mapping[str, Path],
        blank: template.Blank,
        texts: Mapping[str, Typed],
    ) -> None:
        self.doc, self.images, self.blank = doc, images, blank
        copier = Copier(blank)
        self.typed = {name: copier.copy(text) for name, text in texts.items()}
        self.bookmark_ids = count(FIRST_ID + len(doc.blocks))
        self.captioned = {
            block.key: (FIRST_ID + place, block)
            for place, block in enumerate(doc.blocks)
            if isinstance(block, Table | Picture)
        }

    def xml(self) -> str:
        blocks = self.doc.blocks
        parts = []
        for place, block in enumerate(blocks):
            follows_table = place > 0 and isinstance(blocks[place - 1], Table)
            if isinstance(block, Heading):
                parts.append(self._heading(block, FIRST_ID + place, block.new_page or place == 0))
            elif isinstance(block, Paragraph):
                parts.append(self._text(block, new_page=place == 0, follows_table=follows_table))
            elif isinstance(block, Table):
                parts.append(self._table(block, follows_table))
            else:
                parts.append(self._picture(block))
        if blocks and isinstance(blocks[-1], Table):  # Word wants a paragraph at the end
            parts.append(self._paragraph("BodyText", ""))
        self._mark_gaps(parts)
        return "".join([self._title_page(), self._contents(), *parts])

    def _mark_gaps(self, parts: list[str]) -> None:
        """Bookmark the neighbours of each gap. `parts` has the XML of each block."""
        gaps = {
            place: block.gap
            for place, block in enumerate(self.doc.blocks)
            if isinstance(block, Paragraph) and block.gap
        }
        empty = self._paragraph("BodyText", "")  # stands in where there is no fixed neighbour
        for place, gap in gaps.items():
            before, after = finding.BEFORE + gap.name, finding.AFTER + gap.name
            if place == 0:
                parts[place] = self._marked(empty, before) + parts[place]
            else:
                parts[place - 1] = self._marked(parts[place - 1], before, last=True)
            if place + 1 in gaps or place + 1 == len(parts):
                parts[place] += self._marked(empty, after)
            else:
                parts[place + 1] = self._marked(parts[place + 1], after)

    def _marked(self, xml: str, name: str, last: bool = False) -> str:
        """With a bookmark around the content of the first or the last paragraph."""
        end = xml.rindex("</w:p>") if last else xml.index("</w:p>")
        start = xml.rindex("</w:pPr>", 0, end) + len("</w:pPr>")
        marked = markup.bookmark(next(self.bookmark_ids), name, xml[start:end])
        return xml[:start] + marked + xml[end:]

    def _paragraph(self, style: str, content: str, properties: str = "") -> str:
        return markup.paragraph(self.blank.ids[style], content, properties)

    def _title_page(self) -> str:
        doc, height = self.doc, self.blank.height_twips
        lowered = f'<w:spacing w:before="{height // 4}"/>'
        parts = [self._paragraph("Title", markup.run(doc.title or doc.kind), lowered)]
        if doc.title:
            parts.append(self._paragraph("Subtitle", markup.run(doc.kind)))
        marks: list[str] = []  # each label is the neighbour of its own gap and of the one above
        for number, (label, value) in enumerate(doc.cover):
            line, content, below = markup.run(label, markup.BOLD), self._inline(value), ""
            if isinstance(value, Gap):
                marks.append(finding.LABEL + value.name)
                if typed := self.typed.get(value.name):
                    content, below = _first_line_and_rest(typed)
            for mark in marks:
                line = markup.bookmark(next(self.bookmark_ids), mark, line)
            marks = [finding.AFTER + value.name] if isinstance(value, Gap) else []
            line += f"<w:r><w:tab/></w:r>{content}"
            apart = "" if number else f'<w:spacing w:before="{height // 6}"/>'
            parts.append(self._paragraph("CoverLine", line, apart) + below)
        return "".join(parts)

    def _contents(self) -> str:
        headings = {
            f"_Toc{FIRST_ID + place}": block
            for place, block in enumerate(self.doc.blocks)
            if isinstance(block, Heading)
        }
        if not headings:
            return ""
        title = markup.run(tr("Contents"))
        unnumbered = markup.NEW_PAGE + _in_list(0)  # a template's style may be based on a heading
        return self._paragraph("TOCHeading", title, unnumbered) + _contents_xml(
            headings, self.blank
        )

    def _heading(self, heading: Heading, mark: int, new_page: bool) -> str:
        lists, level = self.blank.lists, heading.level - 1
        if not heading.number:
            numbering = _in_list(0)
        elif re.fullmatch(r"[\d.]+", heading.number):
            numbering = _in_list(lists.sections, level)
        else:
            numbering = _in_list(lists.annexes)
        properties = markup.KEEP_WITH_NEXT + (markup.NEW_PAGE if new_page else "") + numbering
        properties += f'<w:outlineLvl w:val="{level}"/>'
        content = markup.bookmark(mark, f"_Toc{mark}", markup.run(heading.text))
        return self._paragraph(f"Heading{heading.level}", content, properties)

    def _text(self, paragraph: Paragraph, new_page: bool, follows_table: bool) -> str:
        if paragraph.gap and (typed := self.typed.get(paragraph.gap.name)):
            is_joined = follows_table and typed[0].tag == qn("w:tbl")  # Word joins such tables
            return (self._paragraph("BodyText", "") if is_joined else "") + _xml(typed)
        properties = markup.NEW_PAGE if new_page else ""
        if paragraph.style == "item":
            properties += _in_list(self.blank.lists.bullets)
        if follows_table:
            properties += BELOW_TABLE
        content = "".join(map(self._inline, paragraph.inlines()))
        return self._paragraph(PARAGRAPH_STYLES[paragraph.style], content, properties)

    def _inline(self, part: Inline) -> str:
        if isinstance(part, Gap):
            return markup.run(part.text, markup.HIGHLIGHT)
        if isinstance(part, Ref):
            mark, _ = self.captioned[part.key]
            return markup.field(rf"REF _Ref{mark} \h", self.doc.caption_label(part.key))
        return markup.run(part)

    def _caption(self, block: Table | Picture, properties: str) -> str:
        mark, _ = self.captioned[block.key]
        before, _, after = self.doc.label_form(block).partition("{number}")
        # Word counts captions by their label, so the author's own "Tabula" must be ours too.
        sequence = "_".join(re.findall(r"\w+", before + after)).capitalize()
        number = markup.field(rf"SEQ {sequence} \* ARABIC", str(block.number))
        label = markup.run(before) + number + markup.run(after)
        content = markup.bookmark(mark, f"_Ref{mark}", label) + markup.run(f". {block.title}")
        return self._paragraph("Caption", content, properties)

    def _table(self, table: Table, follows_table: bool) -> str:
        parts = [
            self._caption(table, markup.KEEP_WITH_NEXT + (BELOW_TABLE if follows_table else "")),
            tables.xml(table, self.blank.ids, self.blank.width_twips),
        ]
        if table.footnote:
            close = '<w:spacing w:before="60"/>'
            parts.append(self._paragraph("SmallPrint", markup.run(table.footnote), close))
        return "".join(parts)

    def _picture(self, picture: Picture) -> str:
        part, path = self.blank.file.part, str(self.images[picture.key])
        inline = part.new_pic_inline(path, None, None)
        width, height = inline.extent.cx, inline.extent.cy
        scale = min(
            self.blank.width_twips * markup.EMU_PER_TWIP / width,
            self.blank.height_twips * markup.EMU_PER_TWIP * TALLEST_PICTURE / height,
        )
        inline = part.new_pic_inline(path, Emu(int(width * scale)), Emu(int(height * scale)))
        mark, _ = self.captioned[picture.key]
        inline.docPr.set("id", str(mark))
        inline.docPr.set("name", self.doc.caption_label(picture.key))
        inline.docPr.set("descr", printable(picture.title))
        drawing = f"<w:r><w:drawing>{etree.tostring(inline, encoding='unicode')}</w:drawing></w:r>"
        caption = self._caption(picture, '<w:keepNext w:val="0"/><w:spacing w:after="200"/>')
        return self._paragraph("Picture", drawing, markup.KEEP_WITH_NEXT) + caption


def _xml(elements: list[BaseOxmlElement]) -> str:
    return "".join(etree.tostring(one, encoding="unicode", with_tail=False) for one in elements)


def _first_line_and_rest(typed: list[BaseOxmlElement]) -> tuple[str, str]:
    """The content of the first paragraph, which goes beside a label, and the other blocks."""
    if typed[0].tag != qn("w:p"):
        return "", _xml(typed)
    return _xml(typed[0].xpath("*[not(self::w:pPr)]")), _xml(typed[1:])


def _in_list(list_id: int, level: int = 0) -> str:
    """The list 0 is no list."""
    return f'<w:numPr><w:ilvl w:val="{level}"/><w:numId w:val="{list_id}"/></w:numPr>'


def _for_word(content: str) -> str:
    """A run that LibreOffice passes over.

    It keeps page references up to date by itself, but not those within a table of contents.
    """
    return (
        "<w:r><mc:AlternateContent "
        'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
        'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
        f'<mc:Choice Requires="w15">{content}</mc:Choice><mc:Fallback/>'
        "</mc:AlternateContent></w:r>"
    )


def _contents_xml(headings: Mapping[str, Heading], blank: template.Blank) -> str:
    """The table of contents. `headings` are by the names of their bookmarks."""
    tab = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{blank.width_twips}"/></w:tabs>'
    entries = []
    for number, (mark, heading) in enumerate(headings.items(), start=1):
        text = markup.run(f"{heading.number} {heading.text}".strip())
        page = markup.field(rf"PAGEREF {mark} \h", " ")
        entry = f'<w:hyperlink w:anchor="{mark}">{text}<w:r><w:tab/></w:r>{page}</w:hyperlink>'
        if number == 1:
            entry = "".join(map(_for_word, CONTENTS_START)) + entry
        if number == len(headings):
            entry += _for_word(markup.FIELD_END)
        entries.append(markup.paragraph(blank.ids[f"TOC{heading.level}"], entry, tab))
    return "".join(entries)
