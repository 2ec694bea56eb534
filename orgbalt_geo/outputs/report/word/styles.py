"""Give a document the styles and lists that the report needs, where it lacks them."""

from pathlib import Path
from typing import NamedTuple

from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.parts.numbering import NumberingPart

from orgbalt_geo.outputs.report.word import markup

PROOFING = {"en": "en-GB", "lv": "lv-LV"}
# Word stores its own styles under English names in every language, but other programs may not.
LOCAL_NAMES = {
    "virsraksts 1": "heading 1",
    "virsraksts 2": "heading 2",
    "nosaukums": "title",
    "apakšvirsraksts": "subtitle",
    "parakstīšana": "caption",
    "pamatteksts": "body text",
}
VALUE, STYLE_ID = qn("w:val"), qn("w:styleId")

StyleIds = dict[str, str]  # the document's id for each id in styles.xml


class Lists(NamedTuple):
    """The ids of the document's numbered and bulleted lists."""

    sections: int
    annexes: int
    bullets: int


def ours() -> BaseOxmlElement:
    return parse_xml((Path(__file__).parent / "styles.xml").read_bytes())


def name_of(style: BaseOxmlElement) -> tuple[str, str]:
    """The kind and the name, by which the styles of two files are matched."""
    name = "".join(style.xpath("w:name/@w:val")).lower()
    return style.get(qn("w:type"), "paragraph"), name


def complete(file: WordFile) -> StyleIds:
    """Styles are matched by name, as their ids differ with the language of Word."""
    styles = file.styles.element
    present = {name_of(style): style.get(STYLE_ID) for style in styles.xpath("w:style[@w:styleId]")}
    for (kind, name), style_id in list(present.items()):
        present.setdefault((kind, LOCAL_NAMES.get(name, name)), style_id)
    for style_id in styles.xpath("w:style[@w:type='paragraph'][@w:default='1']/@w:styleId"):
        present["paragraph", "normal"] = style_id

    ids, added, taken = {}, [], set(styles.xpath("w:style/@w:styleId"))
    for style in ours().findall(qn("w:style")):
        our_id = style.get(STYLE_ID)
        if name_of(style) in present:
            ids[our_id] = present[name_of(style)]
            continue
        ids[our_id] = f"Report{our_id}" if our_id in taken else our_id
        style.set(STYLE_ID, ids[our_id])
        added.append(style)
    for style in added:
        for link in style.xpath("w:basedOn | w:next"):
            link.set(VALUE, ids[link.get(VALUE)])
        styles.append(style)
    return ids


def set_language(file: WordFile, ids: StyleIds, language: str) -> None:
    styles = file.styles.element
    normal = styles.get_by_id(ids["Normal"]).get_or_add_rPr()
    if normal.find(qn("w:lang")) is None:
        mark = markup.elements("<w:lang/>")[0]
        normal.insert_element_before(mark, "w:eastAsianLayout", "w:specVanish", "w:oMath")
    for mark in styles.iter(qn("w:lang")):
        mark.set(VALUE, PROOFING.get(language, language))


def add_lists(file: WordFile, ids: StyleIds, annex_form: str) -> Lists:
    """`annex_form` is such as "Annex %1."."""
    numbering = _numbering(file)
    bullet = (
        '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="bullet"/><w:lvlText w:val="•"/>'
        '<w:pPr><w:ind w:left="400" w:hanging="280"/></w:pPr></w:lvl>'
    )
    lists = Lists(
        sections=_add_list(numbering, _level(0, "%1.") + _level(1, "%1.%2.")),
        annexes=_add_list(numbering, _level(0, annex_form)),
        bullets=_add_list(numbering, bullet),
    )
    # So that a heading which the author adds is numbered along with ours.
    for level, our_id in enumerate(("Heading1", "Heading2")):
        style = file.styles.element.get_by_id(ids[our_id])
        numbered = style.get_or_add_pPr().get_or_add_numPr()
        numbered.get_or_add_ilvl().val = level
        numbered.get_or_add_numId().val = lists.sections
        for mark in numbering.xpath("w:abstractNum/w:lvl/w:pStyle"):
            if mark.get(VALUE) == ids[our_id]:
                mark.getparent().remove(mark)
        definition = numbering.findall(qn("w:abstractNum"))[-len(lists)].findall(qn("w:lvl"))[level]
        link = markup.elements(f'<w:pStyle w:val="{markup.attribute(ids[our_id])}"/>')[0]
        definition.find(qn("w:numFmt")).addnext(link)
    return lists


def _level(level: int, form: str) -> str:
    return (
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:suff w:val="space"/><w:lvlText w:val="{markup.attribute(form)}"/>'
        '<w:pPr><w:ind w:left="0" w:firstLine="0"/></w:pPr></w:lvl>'
    )


def _add_list(numbering: BaseOxmlElement, levels: str) -> int:
    return numbering.add_num(add_definition(numbering, markup.elements(levels))).numId


def add_definition(numbering: BaseOxmlElement, levels: list[BaseOxmlElement]) -> int:
    """The id of a new definition, which lists can then use."""
    number = 1 + max(map(int, numbering.xpath("w:abstractNum/@w:abstractNumId")), default=0)
    definition = markup.elements(f'<w:abstractNum w:abstractNumId="{number}"/>')[0]
    definition.extend(levels)
    numbering.insert_element_before(definition, "w:num", "w:numIdMacAtCleanup")
    return number


def _numbering(file: WordFile) -> BaseOxmlElement:
    try:
        return file.part.part_related_by(RELATIONSHIP_TYPE.NUMBERING).element  # type: ignore[attr-defined]
    except KeyError:  # python-docx can't make this part by itself
        package, empty = file.part.package, parse_xml(f"<w:numbering {nsdecls('w')}/>")
        name = package.next_partname("/word/numbering%d.xml")
        part = NumberingPart(name, CONTENT_TYPE.WML_NUMBERING, empty, package)
        file.part.relate_to(part, RELATIONSHIP_TYPE.NUMBERING)
        return empty
