"""The empty document that a report is written into: ours, or the user's template."""

import io
import re
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

import docx
from docx.document import Document as WordFile
from docx.exceptions import PythonDocxError
from docx.opc.constants import CONTENT_TYPE
from docx.oxml import parse_xml
from docx.oxml.exceptions import XmlchemyError
from docx.shared import Mm

from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.outputs.report.word import emptying, markup, styles

TEMPLATE_TYPE = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace(".document.", ".template.")
MAX_UNPACKED_MB = 200
MIN_TEXT_MM = 80
OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
A4_MM = {"page_width": 210, "page_height": 297}
MARGINS_MM = {"left_margin": 25, "right_margin": 20, "top_margin": 20, "bottom_margin": 20}
# What the zip and XML readers and python-docx raise for a file that is not as it should be.
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, SyntaxError, LookupError),
    *(ValueError, TypeError, AttributeError, PythonDocxError, XmlchemyError),
)
STRICT_NAMESPACE = b"http://purl.oclc.org/ooxml/"
REMEDY = gettext_noop(
    'Save it from Word as a .docx or .dotx file, or remove "template" from the job.'
)


class Blank(NamedTuple):
    file: WordFile
    ids: styles.StyleIds
    lists: styles.Lists
    width_twips: int  # within the margins
    height_twips: int


def blank(path: Path | None, language: str = "en", annex_form: str = "%1.") -> Blank:
    """Raises InputError if the template can't be used."""
    if path is None:
        return _prepared(_ours(), language, annex_form)
    try:
        prepared = _prepared(emptying.emptied(opened(path)), language, annex_form)
    except DAMAGE:
        raise InputError(
            tr(
                "{file}: the report's template is damaged, or is not a Word file. {remedy}",
                file=path,
                remedy=tr(REMEDY),
            )
        ) from None
    if min(prepared.width_twips, prepared.height_twips) < Mm(MIN_TEXT_MM).twips:
        raise InputError(
            tr(
                "{file}: the template's page leaves under {limit} mm for the text. "
                "Give it a larger page or smaller margins.",
                file=path,
                limit=MIN_TEXT_MM,
            )
        )
    return prepared


def _ours() -> WordFile:
    file = emptying.emptied(docx.Document())
    file.styles.element[:] = list(styles.ours())
    file.part.numbering_part.element[:] = []
    file.settings.element[:] = markup.elements(
        '<w:compat><w:compatSetting w:name="compatibilityMode" w:val="15" '
        'w:uri="http://schemas.microsoft.com/office/word"/></w:compat>'
    )
    section = file.sections[0]
    for name, size_mm in (A4_MM | MARGINS_MM | {"footer_distance": 10}).items():
        setattr(section, name, Mm(size_mm))
    section.different_first_page_header_footer = True
    return file


def opened(path: Path) -> WordFile:
    """Raises InputError for a file that is too large or of the wrong kind, or one of DAMAGE."""
    if not path.is_file():
        raise InputError(
            tr('{file}: there is no such file. Correct "template" in the job.', file=path)
        )
    try:
        with path.open("rb") as source:
            if source.read(len(OLD_OR_ENCRYPTED)) == OLD_OR_ENCRYPTED:
                raise InputError(
                    tr(
                        "{file}: the report's template is in Word's old format, or has a "
                        "password. {remedy}",
                        file=path,
                        remedy=tr(REMEDY),
                    )
                )
            return docx.Document(_as_document(zipfile.ZipFile(source), path))
    except PermissionError as error:
        raise InputError(disk.explained(error)) from None
    except OSError as error:  # a damaged archive can point before its own start
        raise zipfile.BadZipFile from error


def _as_document(archive: zipfile.ZipFile, path: Path) -> io.BytesIO:
    """A checked copy. A .dotx file differs from a .docx file only in the type that it declares."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB * 1e6:
        raise InputError(
            tr(
                "{file}: the report's template holds over {limit} MB. Delete its text "
                "and pictures, as only its styles, header and footer are used.",
                file=path,
                limit=MAX_UNPACKED_MB,
            )
        )
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if name.startswith("word/") and name.endswith(".xml"):
                parse_xml(content)  # python-docx would pass some parts on unread
            if name == "_rels/.rels" and STRICT_NAMESPACE in content:
                raise InputError(
                    tr(
                        "{file}: the report's template is a Strict Open XML document, which can't "
                        'be read. In Word, use Save As and choose the type "Word Document".',
                        file=path,
                    )
                )
            if name == "[Content_Types].xml":
                if re.search(rb"macroEnabled\w*\.main", content):
                    raise InputError(
                        tr(
                            "{file}: the report's template may hold macros. {remedy}",
                            file=path,
                            remedy=tr(REMEDY),
                        )
                    )
                document_type = CONTENT_TYPE.WML_DOCUMENT_MAIN.encode()
                content = content.replace(TEMPLATE_TYPE.encode(), document_type)
            target.writestr(name, content)
    return copy


def _prepared(file: WordFile, language: str, annex_form: str) -> Blank:
    ids = styles.complete(file)
    styles.set_language(file, ids, language)
    lists = styles.add_lists(file, ids, annex_form)
    _number_pages(file, ids["Footer"])
    section, twips = file.sections[0], {}
    for name, size_mm in (A4_MM | MARGINS_MM).items():
        if getattr(section, name) is None:
            setattr(section, name, Mm(size_mm))
        twips[name] = abs(getattr(section, name).twips)
    gutter = section.gutter.twips if section.gutter else 0
    width = twips["page_width"] - twips["left_margin"] - twips["right_margin"] - gutter
    height = twips["page_height"] - twips["top_margin"] - twips["bottom_margin"]
    file.core_properties.language = styles.PROOFING.get(language, language)
    return Blank(file, ids, lists, width, height)


def _number_pages(file: WordFile, style_id: str) -> None:
    """Unless the template does so itself."""
    section = file.sections[0]
    pages = [(section.header, section.footer)]
    if file.settings.odd_and_even_pages_header_footer:
        pages.append((section.even_page_header, section.even_page_footer))
    for header, footer in pages:
        present = [one.part.element for one in (header, footer) if not one.is_linked_to_previous]
        codes = [c for one in present for c in one.xpath(".//w:instrText/text() | .//@w:instr")]
        if "PAGE" not in " ".join(codes).upper().split():
            is_new = footer.is_linked_to_previous
            content = footer.part.element
            number = markup.paragraph(style_id, markup.field("PAGE", "1"), '<w:jc w:val="right"/>')
            content[:] = [*([] if is_new else content), *markup.elements(number)]
