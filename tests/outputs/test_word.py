"""report.docx, and the user's template."""

import io
import re
import zipfile
from collections import defaultdict

import docx
import pytest
from docx.enum.section import WD_SECTION
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt
from lxml import etree
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from PIL import Image

from orgbalt_geo import api
from orgbalt_geo.common.i18n import tr, use_language
from orgbalt_geo.keys.jobs import DocumentKeys
from orgbalt_geo.outputs.report.blocks import Cell, Table
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.word import markup, tables, writing
from tests.support import DRY, PINE, clear, write_job

TYPED = 'a</w:t><w:fldSimple w:instr="DATE"/> & {0} =1+1'
TRANSITIONAL = b"http://schemas.openxmlformats.org/officeDocument/2006/"
# From the sequences of ECMA-376, part 1, with only the elements that a report uses.
ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl numPr pBdr shd tabs spacing "
    "ind jc outlineLvl rPr",
    "rPr": "rFonts b i color sz highlight lang",
    "tblPr": "tblStyle tblW tblBorders tblLayout tblCellMar tblLook tblCaption",
    "tcPr": "tcW shd vAlign",
    "lvl": "start numFmt pStyle suff lvlText pPr",
    "style": "name basedOn next qFormat pPr rPr tblPr tblStylePr",
    "numbering": "abstractNum num",
    "sectPr": "headerReference footerReference pgSz pgMar cols titlePg docGrid",
}


def written(folder, language="en", text="Birch", rows=3, **keys):
    with use_language(language):
        doc = Document(language, text, tr("Greenhouse gas projection"))
        doc.cover = [("Author", doc.gap("author", tr("Name the author"))), ("Client", text)]
        doc.heading(tr("Summary"))
        doc.say(text)
        header = [Cell("Stand"), *(Cell(f"Emission {n}", "t_co2e") for n in range(9))]
        cells = [[Cell("00000000002-18-16-0"), *[Cell("12,345", "t_co2e")] * 9]] * rows
        doc.cells_table("stands", text, header, cells, total_rows=[rows - 1])
        doc.picture("map", text, None)
        doc.subheading(tr("The balance"))
        doc.say("One point", "item")
        doc.annex(tr("Settings and provenance"))
        Image.new("RGB", (30, 90)).save(folder / "map.png")
        writing.write(
            doc, {"map": folder / "map.png"}, DocumentKeys(**keys), folder / "report.docx"
        )
    return docx.Document(folder / "report.docx")


def fields(element):
    return [code.strip() for code in element.xpath(".//w:instrText/text()")]


def styled(file, name):
    return [paragraph for paragraph in file.paragraphs if paragraph.style.name == name]


def rewritten(path, change):
    """`change` takes a part's name and bytes, and returns new bytes or None."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: change(name, archive.read(name)) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            if content is not None:
                archive.writestr(name, content)


@pytest.mark.parametrize(
    ("language", "proofing", "table", "figure", "annex", "sequences"),
    [
        ("en", "en-GB", "Table 1", "Figure 1", "Annex %1.", ["Table", "Figure"]),
        ("lv", "lv-LV", "1. tabula", "1. attēls", "%1. pielikums.", ["Tabula", "Attēls"]),
    ],
)
def test_mentions_point_at_numbered_captions(
    tmp_path, language, proofing, table, figure, annex, sequences
):
    file = written(tmp_path, language)
    captions, mention = styled(file, "Caption"), styled(file, "Body Text")[0]
    texts = [one.text.replace("\u00a0", " ") for one in (*captions, mention)]
    assert texts == [f"{table}. Birch", f"{figure}. Birch", f"Birch ({table}, {figure})."]
    assert [fields(one._p) for one in captions] == [[rf"SEQ {n} \* ARABIC"] for n in sequences]
    marks = [one._p.xpath("w:bookmarkStart/@w:name")[0] for one in captions]
    assert fields(mention._p) == [rf"REF {mark} \h" for mark in marks]
    assert [one.paragraph_format.keep_with_next for one in captions] == [True, False]
    assert set(file.styles.element.xpath("//w:lang/@w:val")) == {proofing}
    assert annex in file.part.numbering_part.element.xpath("//w:lvlText/@w:val")


def test_the_contents_are_a_field_with_a_link_to_each_heading(tmp_path):
    file = written(tmp_path)
    body = file.element.body
    entries = [one.text.strip() for one in file.paragraphs if one.style.name.startswith("toc")]
    assert entries == ["1. Summary", "1.1. The balance", "Annex 1. Settings and provenance"]
    headings = [one._p for one in file.paragraphs if one.style.name.startswith("Heading")]
    marks = [one.xpath("w:bookmarkStart/@w:name")[0] for one in headings]
    assert body.xpath(".//w:hyperlink/@w:anchor") == marks
    assert fields(body)[0].startswith("TOC ")
    kinds = body.xpath(".//w:fldChar/@w:fldCharType")
    assert kinds.count("begin") == kinds.count("separate") == kinds.count("end")
    assert all(one.get("Requires") in one.nsmap for one in body.iter("{*}Choice"))
    assert fields(file.sections[0].footer.part.element) == ["PAGE"]


def test_a_wide_table_and_a_tall_figure_fit_an_a4_page(tmp_path):
    file = written(tmp_path, rows=40)
    section, table = file.sections[0], file.tables[0]
    assert (round(section.page_width.mm), round(section.page_height.mm)) == (210, 297)
    assert sum(column.width for column in table.columns) <= Mm(165.1)
    size = table.cell(1, 0).paragraphs[0].runs[0].font.size
    id_width = size * (16 * 0.636 + 3 * 0.361)  # the digit and hyphen of DejaVu Sans
    assert table.columns[0].width > id_width + Pt(4)  # with the cell's padding
    assert file.inline_shapes[0].height < Mm(240)
    assert len(table._tbl.xpath("w:tr/w:trPr/w:cantSplit")) == 41
    assert len(table._tbl.xpath("w:tr/w:trPr/w:tblHeader")) == 1
    first, last = (table.rows[n].cells[1].paragraphs[0] for n in (1, -1))
    assert (first.style.name, first.runs[0].bold, last.runs[0].bold) == ("Table Number", None, True)


def table_xml(header, rows):
    cells = [list(map(Cell, row)) for row in rows]
    table = Table("t", "t", 1, "", list(map(Cell, header)), cells, frozenset([len(rows) - 1]))
    return markup.elements(tables.xml(table, defaultdict(str), Mm(165).twips))[0]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Assumption", "File", "Stands"], ["Many words. " * 30, "stands.gpkg", "1"]),
        (["Key", "Value"], ["afforestation.planting_years", "Many words. " * 30]),
        (["Nogabals", *["Nosusinātā platība"] * 8], ["94010010001-104-26-0", *["1"] * 8]),
        (["Year"] * 8, ["−1,234,567"] * 8),
    ],
)
def test_no_word_of_a_table_breaks_in_a_wide_font(header, row):
    table = table_xml(header, [row, row])
    padding = 2 * int(table.xpath(".//w:tblCellMar/w:left/@w:w")[0])
    assert int(table.xpath(".//w:tblW/@w:w")[0]) <= Mm(165).twips
    for cell in table.xpath(".//w:tc"):
        points = int(next(iter(cell.xpath(".//w:sz/@w:val")), 18)) / 2
        weight = "bold" if cell.xpath(".//w:b") else "normal"
        font = FontProperties(family="DejaVu Sans", weight=weight, size=points)
        room_points = (int(cell.xpath(".//w:tcW/@w:w")[0]) - padding) / 20
        for word in set(cell.xpath(".//w:t/text()")[0].split()):
            assert text_to_path.get_text_width_height_descent(word, font, False)[0] < room_points


def test_only_a_long_table_is_set_close():
    short, long = (table_xml(["Stand"], [["1"]] * count) for count in (10, 100))
    assert not short.xpath(".//w:spacing | .//w:sz")
    assert len(long.xpath(".//w:spacing[@w:after='0']")) == 99  # all but the header and the total
    assert set(long.xpath(".//w:sz/@w:val")) == {"16"}


def test_elements_come_in_the_order_that_word_demands(tmp_path):
    written(tmp_path)
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        parts = [archive.read(f"word/{name}.xml") for name in ("document", "styles", "numbering")]
    for part in map(etree.fromstring, parts):
        for parent, order in ORDER.items():
            for element in part.iter(qn(f"w:{parent}")):
                places = [order.split().index(etree.QName(child).localname) for child in element]
                assert places == sorted(places), parent


def test_users_text_stays_text(tmp_path):
    file = written(tmp_path, text=f"{TYPED}\x00\x1b\uffff.\nNext", author="\x07" + "A" * 300)
    expected = f"{TYPED}   .\nNext"
    assert styled(file, "Title")[0].text == file.core_properties.title == expected
    assert file.element.xpath("//wp:docPr/@descr") == [expected]
    assert not file.element.xpath("//w:fldSimple")
    assert file.element.xpath("//w:r[w:rPr/w:highlight]/w:t/text()") == ["[Name the author]"]


@pytest.fixture
def letterhead(tmp_path):
    """Its last section takes the header from the first."""
    file = docx.Document()
    file.add_paragraph("Sample text")
    file.sections[0].header.paragraphs[0].text = "SIA Piemērs"
    file.sections[0].footer.paragraphs[0].text = "Rīga"
    file.add_section(WD_SECTION.NEW_PAGE).left_margin = Mm(50)
    file.styles["Heading 1"].font.size = Pt(31)
    file.save(tmp_path / "letterhead.dotx")
    return tmp_path / "letterhead.dotx"


@pytest.mark.parametrize("heading_name", [b"heading 1", b"Virsraksts 1"])
def test_a_latvian_template_keeps_its_look(tmp_path, letterhead, heading_name):
    def as_latvian_template(name, content):
        content = content.replace(b"document.main+xml", b"template.main+xml")
        content = content.replace(b'"Heading1"', b'"Virsraksts1"')
        content = content.replace(b'w:name w:val="heading 1"', b'w:name w:val="%s"' % heading_name)
        return re.sub(rb'(styleId|basedOn w:val|next w:val)="Normal"', rb'\1="Parasts"', content)

    rewritten(letterhead, as_latvian_template)
    file = written(tmp_path, "lv", template=letterhead)
    (section,) = file.sections
    assert section.header.paragraphs[0].text == "SIA Piemērs"
    assert section.footer.paragraphs[0].text == "Rīga"
    assert fields(section.footer.part.element) == ["PAGE"]
    assert round(section.left_margin.mm) == 50
    room = section.page_width - section.left_margin - section.right_margin
    assert sum(column.width for column in file.tables[0].columns) <= room
    summary = next(one for one in file.paragraphs if one.text == "Kopsavilkums")
    assert (summary.style.style_id, summary.style.font.size) == ("Virsraksts1", Pt(31))
    assert file.styles["Table Text"].base_style.style_id == "Parasts"
    assert "Sample text" not in [one.text for one in file.paragraphs]


def test_a_template_without_styles_or_lists_is_given_ours(tmp_path, letterhead):
    def bare(name, content):
        content = re.sub(rb"<w:style .*</w:style>", b"", content, flags=re.S)
        content = re.sub(rb"<(Relationship|Override) [^>]*numbering[^>]*>", b"", content)
        return None if "numbering" in name else re.sub(rb"<w:pg(Sz|Mar) [^>]*>", b"", content)

    rewritten(letterhead, bare)
    file = written(tmp_path, template=letterhead)
    used = file.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= set(file.styles.element.xpath("w:style/@w:styleId"))
    assert "•" in file.part.numbering_part.element.xpath("//w:lvlText/@w:val")
    assert file.sections[0].page_width.mm == pytest.approx(210, abs=0.1)


def add_xml(parent, xml):
    spaces = (
        'xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
    )
    parent[:0] = list(parse_xml(f"<all {nsdecls('w', 'r')} {spaces}>{xml}</all>"))


def add_secret(owner, kind, name):
    package = getattr(owner, "package", owner)
    part = Part(PackURI(name), "application/xml", b"<SECRET/>", package)
    return owner.relate_to(part, TRANSITIONAL.decode() + f"relationships/{kind}")


def add_image(part, colour):
    content = io.BytesIO()
    Image.new("RGB", (4, 4), colour).save(content, "PNG")
    return part.get_or_add_image(content)[0]


def colour_of(part, key):
    return Image.open(io.BytesIO(part.related_parts[key].blob)).getpixel((0, 0))


def test_nothing_of_an_earlier_report_stays_but_its_look(tmp_path, letterhead):
    old = docx.Document(letterhead)
    old.add_comment(old.paragraphs[0].runs, "SECRET", author="SECRET")
    for name in ("keywords", "category", "identifier", "content_status", "version"):
        setattr(old.core_properties, name, "SECRET")
    for kind in ("footnotes", "endnotes", "package", "customXml", "glossaryDocument", "unknown"):
        add_secret(old.part, kind, f"/word/{kind}.xml")
    add_secret(old.part.package, "custom-properties", "/docProps/custom.xml")
    add_image(old.part, (1, 1, 1))
    add_xml(
        old.settings.element,
        '<w:writeProtection w:recommended="1"/><w:mirrorMargins/><w:trackRevisions/>'
        '<w:documentProtection w:edit="readOnly" w:enforcement="1"/>'
        '<w:docVars><w:docVar w:name="client" w:val="SECRET"/></w:docVars>',
    )
    old.sections[0].first_page_header.paragraphs[0].text = "SECRET"  # which no page shows
    header = old.sections[0].header.part
    add_xml(
        header.element,
        '<w:p><w:del w:author="SECRET"><w:r><w:delText>SECRET</w:delText></w:r></w:del>'
        '<w:ins w:author="SECRET"><w:r><w:t>Inserted</w:t></w:r></w:ins>'
        "<w:r><w:rPr><w:vanish/></w:rPr><w:t>SECRET</w:t></w:r>"
        '<w:fldSimple w:instr="DOCPROPERTY Company"><w:r><w:t>SIA</w:t></w:r></w:fldSimple>'
        '<w:sdt><w:sdtPr><w:lock w:val="contentLocked"/><w:dataBinding w:xpath="/SECRET"/>'
        "</w:sdtPr><w:sdtContent/></w:sdt>"
        f'<w:r><w:object><v:shape><v:imagedata r:id="{add_image(header, (2, 2, 2))}"/></v:shape>'
        f'<o:OLEObject r:id="{add_secret(header, "oleObject", "/word/logo.bin")}"/>'
        "</w:object></w:r></w:p>",
    )
    old.save(letterhead)

    file = written(tmp_path, template=letterhead)
    with zipfile.ZipFile(tmp_path / "report.docx") as archive:
        names = " ".join(archive.namelist())
        content = b"".join(map(archive.read, archive.namelist()))
    unwanted = rb"SECRET|Protection|<w:lock |trackRevisions|OLEObject"
    assert re.findall(unwanted, content) == [] and b"mirrorMargins" in content
    assert names.count(".png") == 2 and "thumbnail" not in names  # the logo and our map
    header = file.sections[0].header.part
    assert header.element.xpath("//w:t/text()") == ["Inserted", "SIA", "SIA Piemērs"]
    assert header.element.xpath("//w:fldSimple/@w:fldLock") == ["1"]
    assert colour_of(header, *header.element.xpath("//@r:id")) == (2, 2, 2)


def test_a_page_background_keeps_its_picture(tmp_path, letterhead):
    old = docx.Document(letterhead)
    fill = f'<v:fill r:id="{add_image(old.part, (3, 3, 3))}" type="frame"/>'
    add_xml(old.element, f"<w:background><v:background>{fill}</v:background></w:background>")
    add_xml(old.settings.element, "<w:displayBackgroundShape/>")
    old.save(letterhead)
    file = written(tmp_path, template=letterhead)
    assert colour_of(file.part, *file.element.xpath("w:background//@r:id")) == (3, 3, 3)
    assert file.settings.element.xpath("w:displayBackgroundShape")


def without(part):
    return lambda path: rewritten(path, lambda name, xml: None if name == part else xml)


def cut(part):
    return lambda path: rewritten(path, lambda name, xml: xml[:300] if name == part else xml)


def replaced(old, new):
    return lambda path: rewritten(path, lambda name, xml: xml.replace(old, new))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.write_bytes(b""), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[900:]), "is damaged"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)), "old format"),
        (without("word/document.xml"), "is damaged"),
        (cut("word/styles.xml"), "is damaged"),
        (cut("word/theme/theme1.xml"), "is damaged"),
        (replaced(b"wordprocessingml.document.main", b"spreadsheetml.sheet.main"), "not a Word"),
        (replaced(b"wordprocessingml.document.main", b"document.macroEnabled.main"), "macros"),
        (replaced(TRANSITIONAL, b"http://purl.oclc.org/ooxml/officeDocument/"), "Strict Open XML"),
        (replaced(b'w:w="12240"', b'w:w="wide"'), "is damaged"),
        (replaced(b'w:w="12240"', b'w:w="5000"'), "smaller margins"),
    ],
)
def test_a_bad_template_stops_a_job_before_it_is_calculated(
    cli, tmp_path, letterhead, monkeypatch, spoil, said
):
    spoil(letterhead)
    monkeypatch.setattr(api, "Engine", lambda *_: pytest.fail("The calculation began."))
    (tmp_path / "stands.csv").write_text("id,area_ha\n1,1\n")
    keys = {"stands": "stands.csv", "report": True, "document": {"template": letterhead.name}}
    job = write_job(tmp_path, job="projection", **keys)
    for command in ("check", "run"):
        done = cli(command, job, "--out", tmp_path / "out")
        message = " ".join(done.err.split())
        assert done.status == 2 and letterhead.name in message and said in message


def test_a_run_writes_every_table_and_figure_and_keeps_an_edited_file(tmp_path, letterhead):
    keys = {"author": "Anna\x0b", "template": letterhead}
    out = clear([PINE | DRY], out=tmp_path / "out", report=True, document=keys).folder
    file, page = docx.Document(out / "report.docx"), (out / "report.html").read_text("utf-8")
    assert len(file.tables) == page.count("<table") > 5
    assert len(file.inline_shapes) == page.count("<figure") > 1
    assert file.core_properties.author.strip() == "Anna"

    (out / "report.docx").write_bytes(b"edited")
    (out / "run.json").touch()
    for _ in range(2):
        clear([PINE | DRY], out=out)
        assert [path.read_bytes() for path in out.glob("report*")] == [b"edited"]
