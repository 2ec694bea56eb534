"""DXF files from writers that keep to little of the format."""

import io
import math
import re

import pytest

from orgbalt_geo.inputs.formats.drawings import rules
from tests.inputs.formats.drawings.support import (
    hectares,
    new_dxf,
    on,
    outline,
    placed,
    rectangle,
    take_file,
    under,
)
from tests.support import X, Y, near, refusal

# Six squares of 1 ha, a circle and an ellipse.
HECTARES = 6 + math.pi * (0.25 + 0.18)


@pytest.fixture(scope="module")
def tidy():
    """A drawing as "code=value|" for each tag."""
    document, space = new_dxf()
    document.layers.add("OLD").freeze()
    squares = [placed(rectangle(x, 0.5)) for x in range(0, 1200, 200)]
    outline(space, squares[0])
    space.add_polyline2d(squares[1], close=True, **on("PADS"))
    space.add_hatch(**on("PADS")).paths.add_polyline_path(squares[2])
    for n in range(4):
        space.add_line(squares[3][n - 1], squares[3][n], **on("PADS"))
    space.add_open_spline([*squares[4], squares[4][0]], degree=1, **on("PADS"))
    outline(document.blocks.new("PAD"), rectangle(0, 0), "0")
    space.add_blockref("PAD", squares[5][0], **on("PADS")).add_attrib("NR", "T6", (X + 1050, Y + 9))
    space.add_circle((X, Y + 300), 50, **on("PADS"))
    space.add_ellipse((X + 300, Y + 300), (60, 0), 0.5, **on("PADS"))
    space.add_mtext("T1", {"insert": (X + 50, Y + 50)})
    space.add_text("T2").set_placement((X + 250, Y + 50))
    outline(document.paperspace(), placed(rectangle(0, 600)))
    document.write(stream := io.StringIO())
    lines = [line.strip() for line in stream.getvalue().splitlines()]
    return "|" + "".join(f"{c}={v}|" for c, v in zip(lines[::2], lines[1::2], strict=True))


def written(tmp_path, tags, encoding="utf-8"):
    (tmp_path / "a.dxf").write_text(re.sub(r"\|(\d+)=", r"\n\1\n", tags)[1:-1], encoding)
    return tmp_path / "a.dxf"


def section(name):
    return rf"\|0=SECTION\|2={name}\|.*?\|0=ENDSEC"


FAULTS = {
    "no header": (section("HEADER"), ""),
    "only blocks and entities": (section("(HEADER|CLASSES|TABLES|OBJECTS)"), ""),
    "an old version": ("AC1024", "AC1009"),
    "a header with no values": (r"(\|9=\$\w+)(\|[1-8]\d*=[^|]*)+", r"\1"),
    "table entries with no names": (r"\|2=(\*Active|Standard|Defpoints)", ""),
    "tables with no heads or ends": (r"\|0=TABLE\|2=\w+|\|0=ENDTAB", ""),
    "no root dictionary": (r"(2=OBJECTS\|0=)DICTIONARY", r"\1XRECORD"),
    "no handles": (r"\|(5|330)=\w+", ""),
    "one handle for all": (r"\|5=\w+", "|5=1F"),
    "handles of zero": (r"\|5=\w+", "|5=0"),
    "words for handles": (r"\|5=\w+", "|5=none"),
    "no markers": (r"\|100=\w+", ""),
    "only the first marker": (r"\|100=(?!AcDbEntity)\w+", ""),
    "not the first marker": (r"\|100=AcDbEntity", ""),
    "no EOF": (r"\|0=EOF", "\n\n"),
    "rubbish after EOF": (r"\|0=EOF", "|0=EOF \n\x1a end"),
    "no ENDSEC": (r"\|0=ENDSEC", ""),
    "no SEQEND": (r"\|0=SEQEND.*?(?=\|0=)", ""),
    "no ENDBLK": (r"\|0=ENDBLK.*?(?=\|0=)", ""),
    "no flag for attributes": (r"\|66=1", ""),
    "no counts of vertices": (r"(AcDbPolyline)\|90=4", r"\1"),
    "two sections of entities": (r"\|0=CIRCLE", "|0=ENDSEC|0=SECTION|2=ENTITIES|0=CIRCLE"),
    "entities in no section": (r"\|0=SECTION\|2=ENTITIES", ""),
    "small letters": (r"\|0=\w+|2=ENTITIES", lambda found: found[0].lower()),
    "decimal commas": (r"(=-?\d+)\.(\d)", r"\1,\2"),
    "blank lines and comments": (r"\|0=SECTION", "|999=by hand\n|0=SECTION"),
    "both x before y": (r"(AcDbLine\|10=[^|]*)(\|20=[^|]*\|30=[^|]*)(\|11=[^|]*)", r"\1\3\2"),
    "heights in a flat polyline": (r"(\|20=[^|]*)(?=\|10=|\|0=)", r"\1|30=7.0"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_sloppy_file_gives_the_same_ground(tmp_path, tidy, fault):
    sloppy = re.sub(*FAULTS[fault], tidy)
    assert sloppy != tidy
    taken = take_file(written(tmp_path, sloppy), layer="PADS")
    assert hectares(taken) == near(HECTARES, 1e-3)
    assert {"T1", "T2"} < set(taken.cells["Name"])
    assert "T6" in list(taken.cells["NR"])
    assert not under(taken, rules.UNREADABLE)


def test_a_layer_stays_frozen_in_a_sloppy_table(tmp_path, tidy):
    sloppy = re.sub(r"\|100=AcDbSymbolTableRecord|\|0=ENDTAB", "", tidy)
    sloppy = re.sub(r"(0=CIRCLE.*?\|8=)PADS", r"\1OLD", sloppy)
    assert under(take_file(written(tmp_path, sloppy)), rules.HIDDEN) == {("OLD", "CIRCLE"): 1}


def test_a_file_that_is_cut_between_two_entities_is_refused(tmp_path, tidy):
    cut = tidy[: tidy.index("0=CIRCLE")]
    assert "ends too early" in refusal(take_file, written(tmp_path, cut))


def test_a_file_with_no_code_page_is_baltic(tmp_path):
    tags = f"|0=SECTION|2=ENTITIES|0=POINT|8=Ceļi|10={X}|20={Y}|0=ENDSEC|0=EOF|"
    taken = take_file(written(tmp_path, tags, "cp1257"), "points")
    assert list(taken.cells["Layer"]) == ["Ceļi"]
