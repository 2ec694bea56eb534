"""The author's text in the report's gaps is carried into the next report."""

import re
import zipfile
from types import SimpleNamespace

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from PIL import Image

from orgbalt_geo.cli import run as command
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr, use_language
from orgbalt_geo.keys.jobs import DocumentKeys
from orgbalt_geo.outputs.folder import EarlierResults
from orgbalt_geo.outputs.report import page
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.word import carrying, markup, styles, template, writing
from orgbalt_geo.outputs.report.word.cleaning import select
from tests.outputs.support import NAME, gap_blocks, save_with_libreoffice, type_into_gap
from tests.support import DRY, PINE, project, small_project

PROMPT = "Add the author's conclusions"
NAMESPACES = nsdecls("w", "r", "wp", "a", "pic", "w14")


def report(folder, *earlier, language="en", gaps=("conclusions",), **keys):
    """Write a short report that takes its text from the folders `earlier`. Gives the messages."""
    folder.mkdir()
    job = SimpleNamespace(language=language, document=DocumentKeys(**keys))
    with use_language(language):
        doc = Document(language, "Farm", "Report")
        author = job.document.author or doc.gap("author", tr("Name the author"))
        doc.cover = [(tr("Author"), author), (tr("Date"), "2026-03-14")]
        doc.heading(tr("Summary"))
        doc.say("The calculation rests on these files.")
        doc.cells_table("inputs", "Inputs", [Cell("File")], [[Cell("stands.gpkg")]])
        doc.say(doc.gap("data", tr("Say who supplied these data, and when")))
        doc.say("No value was missing.")
        doc.heading(tr("Conclusions"))
        doc.say("The impact of the layout is 1,200 t.", "item")
        for name in gaps:
            doc.say(doc.gap(name, tr(PROMPT)), "item")
        doc.unnumbered(tr("References"))
        sources = [EarlierResults(one, one) for one in earlier]
        texts, messages = carrying.carry(sources, doc.gaps(), job, folder)
        plain = {name: text.plain() for name, text in texts.items()}
        page.write(page.Drawn(doc, {}, {}), plain, folder / "report.html")
        writing.write(doc, {}, job.document, folder / "report.docx", texts)
    return "\n".join(messages)


@pytest.fixture
def old(tmp_path):
    report(tmp_path / "old")
    return tmp_path / "old"


@pytest.fixture
def new(tmp_path):
    return tmp_path / "new"


def opened(folder):
    return docx.Document(folder / "report.docx")


def within(file, path, name="conclusions"):
    return [found for block in gap_blocks(file, name) for found in select(block, path)]


def lines(folder, name="conclusions"):
    paragraphs = within(opened(folder), "descendant-or-self::w:p", name)
    return ["".join(select(one, ".//w:t/text()")) for one in paragraphs]


def put(folder, xml, file=None):
    """Save the report with `xml` in place of the conclusions' gap."""
    file = file or opened(folder)
    prompt = gap_blocks(file, "conclusions")[0]
    for block in list(parse_xml(f"<w:body {NAMESPACES}>{xml}</w:body>")):
        prompt.addprevious(block)
    prompt.getparent().remove(prompt)
    file.save(folder / "report.docx")


def p(*content):
    return f'<w:p w:rsidR="00A1" w14:paraId="1A2B3C4D">{"".join(content)}</w:p>'


def yellow(text):
    return markup.run(text, markup.HIGHLIGHT)


def all_xml(folder):
    with zipfile.ZipFile(folder / "report.docx") as archive:
        names = [name for name in archive.namelist() if name.endswith((".xml", ".rels"))]
        return "".join(archive.read(name).decode() for name in names)


def test_an_untouched_prompt_is_no_text_in_any_language(old, new):
    assert report(new, old, language="lv") == ""
    with use_language("lv"):
        assert lines(new) == [f"[{tr(PROMPT)}]"]


def test_text_survives_runs_and_languages_and_shows_on_the_page(old, new, tmp_path):
    for name, text in {"author": "Anna Ozola", "data": "From VMD.", "conclusions": NAME}.items():
        type_into_gap(old / "report.docx", name, text)
    report(tmp_path / "between", old, language="lv")
    said = report(new, tmp_path / "between")
    assert '"Author", "Origin of the data", "Conclusions". Check it' in said
    assert "\n" not in said
    assert lines(new, "author") == ["AuthorAnna Ozola"]
    assert (lines(new, "data"), lines(new)) == (["From VMD."], [NAME])
    assert "w:highlight" not in all_xml(new)
    html = (new / "report.html").read_text(encoding="utf-8")
    assert "<p>Anna Ozola</p>" in html
    assert "<p>• &lt;script&gt;alert(1)" in html
    assert "<mark" not in html


SPLIT = yellow("[Add the auth") + '<w:proofErr w:type="spellStart"/>' + yellow("or's conclusions]")
PLACEHOLDER = "<w:sdt><w:sdtPr><w:showingPlcHdr/></w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>"
DELETED = "<w:del><w:r><w:delText>Large.</w:delText></w:r></w:del>"


@pytest.mark.parametrize(
    ("xml", "expected"),
    [
        (p(SPLIT), [f"[{PROMPT}]"]),
        (p(PLACEHOLDER.format(markup.run("Click here"))), [f"[{PROMPT}]"]),
        (p(yellow("["), yellow("Small [1]."), yellow("]")), ["Small [1]."]),
        (p(yellow(f"[{PROMPT}: Small.]")), ["Small."]),
        (p(SPLIT, yellow(" Small.")), ["Small."]),
        (p(SPLIT) + p(yellow("One.")) + p() + p(yellow("Two.")) + p(), ["One.", "", "Two."]),
        (p(yellow("[1] and [2]")), ["[1] and [2]"]),
        (
            f"<w:sdt><w:sdtPr/><w:sdtContent>{p(yellow('Small.'))}</w:sdtContent></w:sdt>",
            ["Small."],
        ),
        (p(DELETED, f"<w:ins>{yellow('Small.')}</w:ins>"), ["Small."]),
        (p("<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>", yellow("Sm")) + p(yellow("all.")), ["Small."]),
    ],
)
def test_each_way_of_typing(old, new, xml, expected):
    put(old, xml)
    said = report(new, old)
    assert lines(new) == expected
    assert ("tracked changes were accepted" in said) == ("<w:del" in xml)


def add_rich_text(folder):
    file = opened(folder)
    file.styles.add_style("Verdict", WD_STYLE_TYPE.PARAGRAPH).font.italic = True
    numbering = file.part.numbering_part.element
    level = '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="lowerRoman"/>'
    level += '<w:lvlText w:val="%1)"/></w:lvl>'
    list_id = numbering.add_num(styles.add_definition(numbering, markup.elements(level))).numId
    item = f'<w:pPr><w:numPr><w:ilvl w:val="0"/><w:numId w:val="{list_id}"/></w:numPr></w:pPr>'
    note = f'<w:footnote w:id="7">{p(markup.run("Agreed in May."))}</w:footnote>'
    notes = f"<w:footnotes {NAMESPACES}>{note}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes, None)
    file.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    link = file.part.relate_to("https://example.org/a", RELATIONSHIP_TYPE.HYPERLINK, True)
    Image.new("RGB", (40, 20), "green").save(folder / "photo.png")
    picture = file.part.new_pic_inline(str(folder / "photo.png"), None, None).xml
    cells = "".join(f"<w:tc>{p(markup.run(text))}</w:tc>" for text in ("Peat", "12 ha"))
    grid = '<w:tblGrid><w:gridCol w:w="2000"/><w:gridCol w:w="2000"/></w:tblGrid>'
    blocks = [
        markup.paragraph("Heading2", markup.run("Our view")),
        markup.paragraph("Verdict", markup.run("CO", markup.BOLD + markup.HIGHLIGHT)),
        p(item, markup.run("2", '<w:vertAlign w:val="subscript"/>')),
        p(item, f'<w:hyperlink r:id="{link}">{markup.run("Plan")}</w:hyperlink>'),
        f"<w:tbl><w:tblPr/>{grid}<w:tr>{cells}</w:tr></w:tbl>",
        p(f"<w:r><w:drawing>{picture}</w:drawing></w:r>"),
        p(markup.run("End"), '<w:r><w:footnoteReference w:id="7"/></w:r>'),
    ]
    put(folder, "".join(blocks), file)


@pytest.mark.parametrize("libreoffice", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_formatting_is_carried(old, new, tmp_path, libreoffice):
    add_rich_text(old)
    type_into_gap(old / "report.docx", "author", "Anna")
    report(tmp_path / "between", old)
    if libreoffice:
        save_with_libreoffice(tmp_path / "between" / "report.docx")
        (tmp_path / "between" / "report.html").unlink()  # so the bookmarks must have survived
    said = report(new, tmp_path / "between")
    assert said.count("\n") == 0
    assert lines(new) == ["Our view", "CO", "2", "Plan", "Peat", "12 ha", "", "End"]
    assert lines(new, "author") == ["AuthorAnna"]
    file = opened(new)
    by_text = {one.text: one for one in file.paragraphs}
    assert by_text["Our view"].style.name == "Heading 2"
    assert (by_text["CO"].style.name, by_text["CO"].style.font.italic) == ("Verdict", True)
    assert (by_text["CO"].runs[0].bold, by_text["2"].runs[0].font.subscript) == (True, True)
    assert within(file, ".//w:highlight | .//w:shd[@w:fill='FFFF00']") == []
    assert by_text["Plan"].hyperlinks[0].url == "https://example.org/a"
    (list_id,) = set(within(file, ".//w:numId/@w:val"))
    definition = f"w:abstractNum[@w:abstractNumId=../w:num[@w:numId={list_id}]/*/@w:val]"
    numbering = file.part.numbering_part.element
    assert select(numbering, f"{definition}/w:lvl[1]/w:numFmt/@w:val") == ["lowerRoman"]
    (image,) = within(file, ".//a:blip/@r:embed")
    assert file.part.related_parts[image].blob == (old / "photo.png").read_bytes()
    html = (new / "report.html").read_text(encoding="utf-8")
    assert "<td>Peat</td><td>12 ha</td>" in html
    assert "End (Agreed in May.)" in html
    assert "Agreed in May." in all_xml(new)


def test_nothing_that_fetches_or_runs_is_carried(old, new):
    file = opened(old)
    linked = file.part.relate_to("https://example.org/secret.png", RELATIONSHIP_TYPE.IMAGE, True)
    program = file.part.relate_to("file:///C:/secret.exe", RELATIONSHIP_TYPE.HYPERLINK, True)
    blip = f'<pic:pic><pic:blipFill><a:blip r:link="{linked}"/></pic:blipFill></pic:pic>'
    graphic = f"<a:graphic><a:graphicData>{blip}</a:graphicData></a:graphic>"
    content = [
        markup.field('INCLUDETEXT "secret.docx"', "A"),
        f'<w:fldSimple w:instr="DDEAUTO secret">{markup.run("B")}</w:fldSimple>',
        f'<w:hyperlink r:id="{program}">{markup.run("C")}</w:hyperlink>',
        markup.field(r"SEQ Table \* ARABIC", "2"),
        f"<w:r><w:drawing><wp:inline>{graphic}</wp:inline></w:drawing></w:r>",
        '<w:r><w:object w:name="secret"/></w:r>',
        markup.run("secret", "<w:vanish/>"),
        f"<w:r>{markup.FIELD_START}{markup.instruction('LINK secret')}</w:r>",  # never closed
    ]
    put(old, p(*content) + f'<w:altChunk r:id="{program}"/>', file)
    said = report(new, old)
    assert lines(new) == ["ABC2"]
    assert "secret" not in all_xml(new)
    assert within(opened(new), ".//w:instrText/text()") == [r" SEQ Table \* ARABIC "]
    for told in ("embedded objects are left out", "became plain text", "hidden text"):
        assert told in said


def remove_bookmarks(folder, *paragraphs):
    """As in a report that never had any. The paragraphs with these beginnings go too."""
    file = opened(folder)
    gone = [one._p for one in file.paragraphs if one.text.startswith(paragraphs)]
    for element in select(file.element, "//w:bookmarkStart | //w:bookmarkEnd") + gone:
        element.getparent().remove(element)
    file.save(folder / "report.docx")
    html = folder / "report.html"
    html.write_text(re.sub(r' data-gap="\w+"', "", html.read_text("utf-8")), "utf-8")


@pytest.mark.parametrize("language", ["en", "lv"])
def test_a_gap_without_bookmarks_is_found_by_its_neighbours(tmp_path, new, language):
    old = tmp_path / "old"
    report(old, language=language)
    for name in ("author", "data", "conclusions"):
        type_into_gap(old / "report.docx", name, f"My {name}")
    remove_bookmarks(old)
    report(new, old)
    assert lines(new, "author") == ["AuthorMy author"]
    assert (lines(new, "data"), lines(new)) == (["My data"], ["My conclusions"])


def test_a_missing_neighbour_is_told(old, new):
    type_into_gap(old / "report.docx", "data", "From VMD.")
    type_into_gap(old / "report.docx", "conclusions", "Small.")
    remove_bookmarks(old, "No value", "References")
    said = report(new, old)
    assert lines(new, "data") == ["From VMD."]
    assert "check where the text begins and ends" in said
    assert 'the gap "Conclusions" was not found' in said


def test_our_own_sections_are_never_taken_for_the_authors(old, new):
    file = opened(old)
    paragraphs = {one.text: one._p for one in file.paragraphs}
    paragraphs["References"].addnext(paragraphs["No value was missing."])
    file.save(old / "report.docx")
    assert 'the gap "Origin of the data" was not found' in report(new, old)
    assert lines(new, "data") == ["[Say who supplied these data, and when]"]


def test_a_bookmark_that_names_no_gap_is_passed_over(old, new):
    type_into_gap(old / "report.docx", "data", "From VMD.")
    file = opened(old)
    for mark in select(file.element, "//w:bookmarkStart"):
        mark.set(qn("w:name"), mark.get(qn("w:name")).replace("_data", '_"<'))
    file.save(old / "report.docx")
    report(new, old)
    assert lines(new, "data") == ["From VMD."]
    assert not (new / "report-text.docx").exists()


def test_the_folders_own_text_wins_gap_by_gap(old, new, tmp_path):
    own = tmp_path / "own"
    report(own)
    type_into_gap(own / "report.docx", "conclusions", "Later.")
    type_into_gap(old / "report.docx", "conclusions", "Earlier.")
    type_into_gap(old / "report.docx", "data", "From VMD.")
    said = report(new, own, old)
    assert (lines(new), lines(new, "data")) == (["Later."], ["From VMD."])
    assert f'{old / "report.docx"} has another text for "Conclusions"' in said


def test_text_without_a_gap_waits_for_one(tmp_path, new):
    old, between, both = tmp_path / "old", tmp_path / "between", ("offsets", "conclusions")
    report(old, gaps=both)
    for name in ("author", *both):
        type_into_gap(old / "report.docx", name, f"My {name}")
    said = report(between, old, author="From the job")
    assert 'no gap for your text on "Securing the offsets"' in said
    assert 'The job gives "document.author"' in said
    assert "My author" not in all_xml(between)
    report(new, between, gaps=both)
    assert [lines(new, name) for name in both] == [["My offsets"], ["My conclusions"]]
    assert lines(new, "author") == ["AuthorMy author"]
    assert not (new / "report-text.docx").exists()


def test_a_key_with_the_same_text_needs_no_word(old, new):
    type_into_gap(old / "report.docx", "author", "Anna")
    assert report(new, old, author="Anna") == ""


@pytest.mark.parametrize("fault", ["cut short", "too large", "lost footnote"])
def test_a_damaged_report_gets_a_warning(old, new, monkeypatch, fault):
    put(old, p(markup.run("Small."), '<w:r><w:footnoteReference w:id="7"/></w:r>'))
    if fault == "cut short":
        (old / "report.docx").write_bytes((old / "report.docx").read_bytes()[:900])
    if fault == "too large":
        monkeypatch.setattr(template, "MAX_UNPACKED_MB", 0.001)
    assert report(new, old).startswith("Warning: no text was carried")
    assert lines(new) == [f"[{PROMPT}]"]


@pytest.mark.slow
def test_text_outlives_a_failed_run_and_runs_without_a_report(tmp_path):
    out = tmp_path / "out"
    project([PINE | DRY], out, report=True)
    type_into_gap(out / "report.docx", "conclusions", "Small.")
    with pytest.raises(InputError):
        project([PINE | DRY | {"species": "no tree"}], out, report=True)
    for _ in range(2):
        assert "report-text.docx" in project([PINE | DRY], out).text_messages[0]
    project([PINE | DRY], out, report=True, language="lv")
    assert lines(out) == ["Small."]
    assert not (out / "report-text.docx").exists()


@pytest.mark.slow
def test_a_run_carries_text_from_previous_and_from_its_own_folder(tmp_path, capsys):
    out = tmp_path / "out"
    command.run(small_project(tmp_path, report=True), tmp_path / "first", 1, None)
    type_into_gap(tmp_path / "first" / "report.docx", "description", "Two turbines.")
    job = small_project(tmp_path, report=True, previous="first")
    command.run(job, out, 1, None)
    type_into_gap(out / "report.docx", "conclusions", "Small.")
    capsys.readouterr()
    command.run(job, out, 1, None)
    assert (lines(out, "description"), lines(out)) == (["Two turbines."], ["Small."])
    said = " ".join(capsys.readouterr().out.split())
    assert "any other edits are in that copy alone" in said
    assert '"Description of the project", "Conclusions". Check it' in said
