"""Reduce what stands in a gap to the author's text, and to what is safe to carry.

The report may come from other people. So what stays is listed here, and all else goes.
"""

import re
from collections.abc import Collection
from typing import Any

from docx.opc.part import Part
from docx.oxml.ns import nsmap, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from lxml import etree

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.outputs.report.word import emptying

NAMESPACES = {nsmap[prefix] for prefix in ("w", "m", "wp", "a", "pic")}
ATTRIBUTE_NAMESPACES = {None, *(nsmap[prefix] for prefix in ("w", "m", "r", "xml"))}
INLINE = ("r", "hyperlink", "fldSimple", "oMath", "oMathPara")
CHILDREN = {
    "body": ("p", "tbl"),
    "tc": ("tcPr", "p", "tbl"),
    "p": ("pPr", *INLINE),
    "hyperlink": INLINE,
    "fldSimple": INLINE,
    "fldChar": (),
    "r": (
        *("rPr", "t", "tab", "ptab", "br", "cr", "sym", "noBreakHyphen", "softHyphen"),
        *("drawing", "fldChar", "instrText", "footnoteReference", "footnoteRef"),
    ),
}
WRAPPERS = ("ins", "moveTo", "smartTag", "customXml", "dir", "bdo")
UNSEEN = (
    *("bookmarkStart", "bookmarkEnd", "proofErr", "lastRenderedPageBreak"),
    *("smartTagPr", "customXmlPr", "numberingChange", "cellIns", "cellDel"),
)
SAFE_ADDRESS = r'(https?://|mailto:)[^\s"]+'
SAFE_FIELD = re.compile(rf'\s*(SEQ \w+( +\\\* \w+)*|HYPERLINK "{SAFE_ADDRESS}"( +\\h)?)\s*')
PICTURE_TYPE = re.compile(r"image/[\w.-]+")  # not image/svg+xml, which can link to other files
YELLOW = ".//w:rPr/w:highlight[@w:val='yellow'] | .//w:rPr/w:shd[@w:fill='FFFF00']"
CONTENT = ".//w:t[normalize-space()] | .//w:drawing | .//w:tbl | .//m:oMath | .//w:sym"

OBJECTS = gettext_noop("charts, shapes, linked pictures and embedded objects are left out")
FIELDS = gettext_noop("cross-references, other fields and links to files became plain text")
CHANGES = {
    ".//w:ins | .//w:del | .//w:moveTo": gettext_noop("tracked changes were accepted"),
    ".//w:commentReference": gettext_noop("comments are left out"),
    ".//w:endnoteReference": gettext_noop("endnotes are left out"),
    ".//w:sectPr": gettext_noop("section breaks are left out"),
    emptying.HIDDEN_TEXT: gettext_noop("hidden text is left out"),
}


def select(element: BaseOxmlElement, path: str) -> list[Any]:
    """As `element.xpath`, which knows the prefixes only for some kinds of element."""
    return etree.XPath(path, namespaces=nsmap)(element)


def remove(root: BaseOxmlElement, path: str) -> None:
    for element in select(root, path):
        element.getparent().remove(element)


def _unwrap(element: BaseOxmlElement) -> None:
    for child in list(element):
        element.addprevious(child)
    element.getparent().remove(element)


def unwrap_controls(root: BaseOxmlElement) -> None:
    """Replace each content control by its content, unless that is a placeholder."""
    remove(root, ".//w:sdt[w:sdtPr/w:showingPlcHdr[not(@w:val='0' or @w:val='false')]]//w:t")
    etree.strip_elements(root, qn("w:sdtPr"), qn("w:sdtEndPr"))
    etree.strip_tags(root, qn("w:sdt"), qn("w:sdtContent"))


def clean(body: BaseOxmlElement, part: Part) -> set[str]:
    """Clean `body`, whose links are those of `part`, and return what the author must be told."""
    changes = {change for path, change in CHANGES.items() if select(body, path)}
    unwrap_controls(body)
    _accept_deletions(body)
    remove(body, emptying.HIDDEN_TEXT)
    unwanted = (*emptying.UNWANTED_ELEMENTS, *UNSEEN, "sectPr")
    etree.strip_elements(
        body,
        etree.Comment,
        etree.ProcessingInstruction,
        *(qn(f"w:{name}") for name in unwanted if name != "footnoteReference"),
    )
    etree.strip_tags(body, *(qn(f"w:{name}") for name in WRAPPERS))
    if _remove_objects(body, part):
        changes.add(OBJECTS)
    if _flatten_fields(body) | _flatten_links(body, part):
        changes.add(FIELDS)
    remove_foreign(body, "self::w:hyperlink or self::a:blip")
    return changes


def remove_foreign(root: BaseOxmlElement, may_link: str = "false()") -> None:
    """Remove the extensions of single programs, and links to other parts or files."""
    remove(root, f".//*[@r:*][not({may_link})] | .//a:extLst")
    for element in list(root.iter("{*}*")):
        if etree.QName(element).namespace not in NAMESPACES:
            element.getparent().remove(element)
        for name in element.keys():  # noqa: SIM118 (an element iterates over its children)
            if etree.QName(name).namespace not in ATTRIBUTE_NAMESPACES:
                del element.attrib[name]


def _accept_deletions(body: BaseOxmlElement) -> None:
    """Remove deleted rows, and join a paragraph whose end was deleted to the next."""
    remove(body, ".//w:tr[w:trPr/w:del]")
    remove(body, ".//w:tbl[not(.//w:tr)]")
    for paragraph in select(body, ".//w:p[w:pPr/w:rPr[w:del or w:moveFrom]]"):
        following = paragraph.getnext()
        if following is not None and following.tag == qn("w:p"):
            start = len(select(following, "w:pPr"))
            following[start:start] = select(paragraph, "*[not(self::w:pPr)]")
            paragraph.getparent().remove(paragraph)


def _remove_objects(body: BaseOxmlElement, part: Part) -> bool:
    """Remove all but text and pictures that the file holds. Return whether there was any."""
    images = {
        key
        for key, link in part.rels.items()
        if not link.is_external and PICTURE_TYPE.fullmatch(link.target_part.content_type)
    }
    unwanted = [
        child
        for name, allowed in CHILDREN.items()
        for parent in body.iter(qn(f"w:{name}"))
        for child in parent
        if etree.QName(child).localname not in allowed
    ]
    for drawing in body.iter(qn("w:drawing")):
        is_picture = select(drawing, "*/a:graphic/a:graphicData/pic:pic/pic:blipFill/a:blip")
        keys = {blip.get(qn("r:embed")) for blip in drawing.iter(qn("a:blip"))}
        if not is_picture or not keys <= images:
            unwanted.append(drawing)
    for element in unwanted:
        element.getparent().remove(element)
    for blip in body.iter(qn("a:blip")):
        blip.attrib.pop(qn("r:link"), None)
    return bool(unwanted)


def _flatten_fields(body: BaseOxmlElement) -> bool:
    """Leave only the text that a field shows, unless it counts captions or is a web link."""
    unsafe, field = [], []
    in_code: list[bool] = []  # for each open field, whether its shown text is yet to come
    for element in body.iter(qn("w:fldChar"), qn("w:instrText"), qn("w:t")):
        kind = element.get(qn("w:fldCharType"))
        if element.tag == qn("w:t") and not any(in_code):
            continue
        field.append(element)
        if kind == "begin":
            in_code.append(True)
        elif kind == "separate" and in_code:
            in_code[-1] = False
        elif kind == "end" and in_code:
            in_code.pop()
        if not in_code:
            kinds = [one.get(qn("w:fldCharType")) for one in field if one.tag == qn("w:fldChar")]
            code = "".join(one.text or "" for one in field)
            if kinds != ["begin", "separate", "end"] or not SAFE_FIELD.fullmatch(code):
                unsafe += field
            field = []
    for element in unsafe + field:
        element.getparent().remove(element)
    simple = [
        one
        for one in body.iter(qn("w:fldSimple"))
        if not SAFE_FIELD.fullmatch(one.get(qn("w:instr"), ""))
    ]
    for element in simple:
        _unwrap(element)
    return bool(unsafe or field or simple)


def _flatten_links(body: BaseOxmlElement, part: Part) -> bool:
    """Leave only the text of a link that is not to the web or an e-mail address."""
    safe = {
        key
        for key, link in part.rels.items()
        if link.is_external and re.fullmatch(SAFE_ADDRESS, link.target_ref)
    }
    unsafe = [one for one in body.iter(qn("w:hyperlink")) if one.get(qn("r:id")) not in safe]
    for link in unsafe:
        _unwrap(link)
    return bool(unsafe)


def remove_label(line: BaseOxmlElement) -> None:
    """Remove all up to the first tab from a line of the title page."""
    for element in select(line, ".//w:r/w:t | .//w:r/w:tab"):
        element.getparent().remove(element)
        if element.tag == qn("w:tab"):
            return


def remove_prompt(body: BaseOxmlElement, prompts: Collection[str]) -> None:
    """Remove the prompt, its brackets and its highlight, and empty lines at either end."""
    for prompt in filter(None, prompts):
        words = r"\s+".join(map(re.escape, prompt.strip("[]").split()))
        _cut(body, rf"\[{words}\] *")
        _cut(body, rf"(?<=\[){words}[:. ]*|{words}(?=\])")
    # Brackets that have lost the highlight are the author's own.
    is_yellow = select(body, "(.//w:t[normalize-space()])[1]/../w:rPr[w:highlight or w:shd]")
    if is_yellow and re.fullmatch(r"\s*\[([^][]|\[[^][]*\])*\]\s*", _text(body)):
        _cut(body, r"^\s*\[|\]\s*$")
    remove(body, YELLOW)
    remove(body, ".//w:t[not(text())]")
    remove(body, ".//w:r[not(*[not(self::w:rPr)])]")
    for end in (0, -1):
        while len(body) and body[end].tag == qn("w:p") and not select(body[end], CONTENT):
            body.remove(body[end])


def _text(body: BaseOxmlElement) -> str:
    return "".join(select(body, ".//w:t/text()"))


def _cut(body: BaseOxmlElement, pattern: str) -> None:
    """Remove the matches from the text, which a word processor splits into runs at will."""
    cut = {n for match in re.finditer(pattern, _text(body)) for n in range(*match.span())}
    start = 0
    for element in body.iter(qn("w:t")):
        text = element.text or ""
        element.text = "".join(c for n, c in enumerate(text, start) if n not in cut) or None
        element.set(qn("xml:space"), "preserve")
        start += len(text)
