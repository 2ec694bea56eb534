"""Strip a template down to its styles, page set-up, headers and footers.

A template is often an earlier client's report. So what stays is listed here, and all else goes.
"""

from docx.document import Document as WordFile
from docx.opc.part import XmlPart
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from lxml import etree

# Parts, by the last word of their relationship's type.
STYLE_PARTS = {"styles", "numbering", "theme", "fontTable", "settings"}
PARTS_IF_USED = {"header", "footer", "image", "hdphoto", "hyperlink"}
LAYOUT_SETTINGS = {
    *("mirrorMargins", "gutterAtTop", "evenAndOddHeaders", "displayBackgroundShape"),
    *("alignBordersAndEdges", "bordersDoNotSurroundHeader", "bordersDoNotSurroundFooter"),
    *("printTwoOnOne", "bookFoldPrinting", "bookFoldRevPrinting", "bookFoldPrintingSheets"),
    *("autoHyphenation", "consecutiveHyphenLimit", "hyphenationZone", "doNotHyphenateCaps"),
    *("defaultTabStop", "characterSpacingControl", "compat"),
    *("embedTrueTypeFonts", "themeFontLang", "clrSchemeMapping"),
}
# Locks, comments, tracked changes, and ties to parts that go.
UNWANTED_ELEMENTS = (
    *("lock", "locked", "formProt", "permStart", "permEnd", "placeholder"),
    *("commentRangeStart", "commentRangeEnd", "commentReference"),
    *("footnoteReference", "endnoteReference"),
    *("del", "moveFrom", "moveFromRangeStart", "moveFromRangeEnd"),
    *("moveToRangeStart", "moveToRangeEnd", "sectPrChange", "pPrChange", "rPrChange"),
    *("tblPrChange", "tblGridChange", "trPrChange", "tcPrChange"),
)
HIDDEN_TEXT = ".//w:r[w:rPr/w:vanish[not(@w:val='0' or @w:val='false')]]/w:t"
# A field that shows the title or the author stays tied to them, and so shows the report's own.
BINDINGS_TO_DROPPED_DATA = ".//w:dataBinding[not(contains(@w:xpath, 'coreProperties'))]"
SHOWS_DROPPED_DATA = "contains(., 'DOCPROPERTY') or contains(., 'DOCVARIABLE')"
FIELDS_OF_DROPPED_DATA = (
    f".//w:fldSimple[@w:instr[{SHOWS_DROPPED_DATA}]] | "
    f".//w:instrText[{SHOWS_DROPPED_DATA}]/preceding::w:fldChar[@w:fldCharType='begin'][1]"
)


def emptied(file: WordFile) -> WordFile:
    """The same file, with an empty body and no properties."""
    _keep_last_section(file)
    settings = file.settings.element
    settings[:] = [
        one
        for one in settings.iterchildren("{*}*")
        if etree.QName(one).localname in LAYOUT_SETTINGS
    ]
    package = file.part.package
    for key, link in list(package.rels.items()):
        if link.is_external or link.target_part is not file.part:
            del package.rels[key]
    _clean(file.part)
    for part in package.parts:
        if isinstance(part, XmlPart):
            _clean(part)
    return file


def _keep_last_section(file: WordFile) -> None:
    """It gets the headers and footers that it takes from earlier ones, if a page shows them."""
    body = file.element.body
    last = body.get_or_add_sectPr()
    is_shown = {
        "first": last.titlePg_val,
        "even": file.settings.odd_and_even_pages_header_footer,
    }
    references = body.xpath(".//w:sectPr/w:headerReference | .//w:sectPr/w:footerReference")
    latest = {(one.tag, one.get(qn("w:type"))): one for one in references}
    # Columns go too, as the tables need the whole width.
    etree.strip_elements(last, qn("w:headerReference"), qn("w:footerReference"), qn("w:cols"))
    for (_, pages), reference in latest.items():
        if is_shown.get(pages, True):
            last.insert(0, reference)
    body[:] = [last]


def _clean(part: XmlPart) -> None:
    root = part.element
    etree.strip_elements(root, *(qn(f"w:{name}") for name in UNWANTED_ELEMENTS))
    etree.strip_tags(root, qn("w:ins"), qn("w:moveTo"))
    for element in root.xpath(f"{HIDDEN_TEXT} | {BINDINGS_TO_DROPPED_DATA}"):
        element.getparent().remove(element)
    for field in root.xpath(FIELDS_OF_DROPPED_DATA):
        field.set(qn("w:fldLock"), "1")  # or Word would replace its text with an error
    for key, link in list(part.rels.items()):
        if _kind(link.reltype) not in STYLE_PARTS | PARTS_IF_USED:
            for element in _users(root, key):  # an embedded object leaves its picture behind
                whole = next(element.iterancestors(qn("w:drawing")), element)
                if whole.getparent() is not None:
                    whole.getparent().remove(whole)
    for key, link in list(part.rels.items()):
        if _kind(link.reltype) not in STYLE_PARTS and not _users(root, key):
            del part.rels[key]


def _kind(relationship_type: str) -> str:
    return relationship_type.rpartition("/")[2]


def _users(root: BaseOxmlElement, key: str) -> list[BaseOxmlElement]:
    """The elements that refer to the relationship `key`."""
    references = root.xpath(".//@r:* | .//@*[local-name()='relid']")
    return [reference.getparent() for reference in references if reference == key]
