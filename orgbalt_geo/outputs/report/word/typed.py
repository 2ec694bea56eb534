"""Read the author's text from the gaps of one Word file, and copy it into another."""

from collections.abc import Collection
from copy import deepcopy
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from docx.document import Document as WordFile
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part, XmlPart
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.oxml.xmlchemy import BaseOxmlElement

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.outputs.report.blocks import PlainText
from orgbalt_geo.outputs.report.word import cleaning, finding, markup, styles, template
from orgbalt_geo.outputs.report.word.cleaning import remove, select
from orgbalt_geo.outputs.report.word.styles import STYLE_ID, VALUE

ID = qn("w:id")
FIRST_PICTURE_ID = 1_000_000  # above those of the report's own
STYLE_LINKS = ".//w:pStyle | .//w:rStyle | .//w:tblStyle | w:basedOn"
UNCERTAIN = gettext_noop(
    "a paragraph beside the gap was deleted or rewritten, so check where the text begins and ends"
)
SEPARATORS = "".join(
    f'<w:footnote w:type="{kind}" w:id="{number}"><w:p><w:r><w:{kind}/></w:r></w:p></w:footnote>'
    for number, kind in enumerate(("separator", "continuationSeparator"))
)


@dataclass
class Typed:
    """What stands in one gap, once it is cleaned."""

    body: BaseOxmlElement
    footnotes: dict[str, BaseOxmlElement]  # by their ids
    source: WordFile
    changes: set[str]  # how it differs from what the author left, untranslated

    def plain(self) -> PlainText:
        blocks: PlainText = []
        for block in self.body:
            if block.tag == qn("w:tbl"):
                rows = select(block, "w:tr")
                blocks.append([[self._words(c) for c in select(row, "w:tc")] for row in rows])
            elif words := self._words(block):
                is_item = select(block, "w:pPr/w:numPr/w:numId[@w:val!='0']")
                blocks.append(f"• {words}" if is_item else words)
        return blocks

    def _words(self, root: BaseOxmlElement) -> str:
        words = []
        for element in root.iter():
            if element.tag in (qn("w:t"), qn("m:t")):
                words.append(element.text or "")
            elif element.tag in (qn("w:p"), qn("w:tab"), qn("w:br")):
                words.append(" ")
            elif element.tag == qn("w:noBreakHyphen"):
                words.append("-")
            elif element.tag == qn("w:drawing"):
                words += [" (", tr("see the picture in report.docx"), ") "]
            elif element.tag == qn("w:footnoteReference"):
                words.append(f" ({self._words(self.footnotes[element.get(ID)])})")
        return "".join(words).strip()


def read(path: Path, prompts: Collection[str]) -> dict[str, Typed | None]:
    """What the author left in each gap, by name, and None for a gap that can't be found.

    Raises InputError or one of `template.DAMAGE` if the file can't be used.
    """
    file = template.opened(path)
    written = finding.written_gaps(path.with_suffix(".html"))
    prompts = [*prompts, *(gap.prompt for gap in written.values())]
    cleaning.unwrap_controls(file.element.body)
    found = {
        name: place and _typed(place, file, prompts)
        for name, place in finding.places(file.element.body, written).items()
    }
    if filled := [one for one in found.values() if one and len(one.body)]:
        trial = Copier(template.blank(None))  # so that damage shows here, and spoils no report
        for one in filled:
            one.plain()
            trial.copy(one)
    return found


def _typed(place: finding.Place, file: WordFile, prompts: Collection[str]) -> Typed:
    body = _body(place.blocks)
    if place.has_label:
        cleaning.remove_label(body[0])
    changes = cleaning.clean(body, file.part)
    cleaning.remove_prompt(body, prompts)
    if len(body) and not place.is_certain:
        changes.add(UNCERTAIN)
    footnotes = {}
    if used := select(body, ".//w:footnoteReference/@w:id"):
        part = file.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)
        by_id = {note.get(ID): note for note in parse_xml(part.blob)}
        for key in used:
            footnotes[key] = _body(list(by_id[key]))
            remove(footnotes[key], ".//w:footnoteReference")
            changes |= cleaning.clean(footnotes[key], part)
    return Typed(body, footnotes, file, changes)


def _body(blocks: list[BaseOxmlElement]) -> BaseOxmlElement:
    body = OxmlElement("w:body")
    body.extend(map(deepcopy, blocks))
    return body


class Copier:
    """Gives a new report the styles, lists, pictures, links and footnotes of the author's text."""

    def __init__(self, blank: template.Blank) -> None:
        self.file, self.ids = blank.file, blank.ids
        self.numbering = blank.file.part.numbering_part.element
        self.picture_ids = count(FIRST_PICTURE_ID)
        self.lists: dict[tuple[Part, str], int] = {}  # the new id, by the source and the old id
        self.definitions: dict[tuple[Part, str], int] = {}  # of lists, likewise
        present = select(self.file.styles.element, "w:style[@w:styleId]")
        self.style_ids = {styles.name_of(style): style.get(STYLE_ID) for style in present}
        self.images: dict[Part, Part] = {}  # the copy of each
        self.footnotes: XmlPart | None = None

    def copy(self, typed: Typed) -> list[BaseOxmlElement]:
        """The paragraphs and tables, ready to stand in the new report."""
        source = typed.source
        body = self._adopted(typed.body, source, source.part, self.file.part)
        for reference in select(body, ".//w:footnoteReference"):
            old = source.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)
            new = self._footnotes_part()
            note = OxmlElement("w:footnote", {ID: str(len(new.element))})
            note.extend(self._adopted(typed.footnotes[reference.get(ID)], source, old, new))
            new.element.append(note)
            reference.set(ID, note.get(ID))
        return list(body)

    def _adopted(
        self, original: BaseOxmlElement, source: WordFile, old: Part, new: Part
    ) -> BaseOxmlElement:
        """A copy of `original`, which is in the part `old`, for the part `new`."""
        body = deepcopy(original)
        self._take_styles(body, source)
        headings = (self.ids["Heading1"], self.ids["Heading2"])
        for link in select(body, ".//w:pStyle"):
            if link.get(VALUE) in headings:  # their styles number them along with the report's
                remove(link, "../w:numPr[not(w:numId/@w:val='0')]")
        self._take_lists(body, source)
        for link in select(body, ".//w:hyperlink"):
            address = old.rels[link.get(qn("r:id"))].target_ref
            link.set(qn("r:id"), new.relate_to(address, RELATIONSHIP_TYPE.HYPERLINK, True))
        for blip in select(body, ".//a:blip"):
            image = self._image(old.related_parts[blip.get(qn("r:embed"))])
            blip.set(qn("r:embed"), new.relate_to(image, RELATIONSHIP_TYPE.IMAGE))
        for about in select(body, ".//wp:docPr"):
            about.set("id", str(next(self.picture_ids)))
        return body

    def _image(self, old: Part) -> Part:
        """A copy as it is, since python-docx can't read every format that Word can."""
        extension = "".join(filter(str.isalnum, old.partname.ext))
        name = PackURI(f"/word/media/typed{next(self.picture_ids)}.{extension}")
        copy = Part(name, old.content_type, old.blob, self.file.part.package)
        return self.images.setdefault(old, copy)

    def _take_styles(self, root: BaseOxmlElement, source: WordFile) -> None:
        theirs = {one.get(STYLE_ID): one for one in select(source.styles.element, "w:style")}
        for link in select(root, STYLE_LINKS):
            if (style := theirs.get(link.get(VALUE))) is None:
                link.getparent().remove(link)
            else:
                link.set(VALUE, self._style_id(style, source))

    def _style_id(self, style: BaseOxmlElement, source: WordFile) -> str:
        """The id of the report's style of the same name, which is copied if there is none."""
        name, ours = styles.name_of(style), self.file.styles.element
        if name not in self.style_ids:
            taken = set(select(ours, "w:style/@w:styleId"))
            self.style_ids[name] = next(f"Typed{n}" for n in count(1) if f"Typed{n}" not in taken)
            copy = deepcopy(style)
            copy.set(STYLE_ID, self.style_ids[name])
            copy.attrib.pop(qn("w:default"), None)
            remove(copy, "w:next | w:link | w:locked")
            cleaning.remove_foreign(copy)
            ours.append(copy)
            self._take_styles(copy, source)
            self._take_lists(copy, source)
        return self.style_ids[name]

    def _take_lists(self, root: BaseOxmlElement, source: WordFile) -> None:
        for link in select(root, ".//w:numId[@w:val!='0']"):
            key = (source.part, link.get(VALUE))
            if key not in self.lists:
                self.lists[key] = self._copy_list(source, link.get(VALUE))
            link.set(VALUE, str(self.lists[key]))

    def _copy_list(self, source: WordFile, list_id: str) -> int:
        """The new id of a list, or 0, which is no list, if the source does not define it."""
        theirs = source.part.numbering_part.element
        found = [one for one in select(theirs, "w:num") if one.get(qn("w:numId")) == list_id]
        if not found:
            return 0
        definitions = {
            one.get(qn("w:abstractNumId")): one for one in select(theirs, "w:abstractNum")
        }
        definition_id = str(found[0].abstractNumId.val)
        definition = definitions[definition_id]
        for style in select(definition, "w:numStyleLink/@w:val"):  # a list style has the levels
            linked = (d for d in definitions.values() if style in select(d, "w:styleLink/@w:val"))
            definition = next(linked, definition)
        levels = _body(select(definition, "w:lvl"))
        overrides = _body(select(found[0], "w:lvlOverride"))
        for copy in (levels, overrides):
            remove(copy, ".//w:pStyle | .//w:rStyle | .//w:lvlPicBulletId")
            cleaning.remove_foreign(copy)
        key = (source.part, definition_id)
        if key not in self.definitions:
            self.definitions[key] = styles.add_definition(self.numbering, list(levels))
        new = self.numbering.add_num(self.definitions[key])
        new.extend(overrides)
        return new.numId

    def _footnotes_part(self) -> XmlPart:
        if self.footnotes is None:
            notes = parse_xml(f"<w:footnotes {nsdecls('w')}>{SEPARATORS}</w:footnotes>")
            name, main = PackURI("/word/footnotes.xml"), self.file.part
            self.footnotes = XmlPart(name, CONTENT_TYPE.WML_FOOTNOTES, notes, main.package)
            main.relate_to(self.footnotes, RELATIONSHIP_TYPE.FOOTNOTES)
            named = '<w:footnotePr><w:footnote w:id="0"/><w:footnote w:id="1"/></w:footnotePr>'
            self.file.settings.element.insert_element_before(
                markup.elements(named)[0], "w:compat", "w:themeFontLang", "w:clrSchemeMapping"
            )
        return self.footnotes
