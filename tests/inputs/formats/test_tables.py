"""Tables as people save them."""

import pandas as pd
import pytest

from orgbalt_geo.inputs.formats import tables
from tests.inputs.formats.support import LATVIAN, cells_of, opened
from tests.inputs.support import TABLE, joined, run_project
from tests.support import project, refusal


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1257"])
@pytest.mark.parametrize(("separator", "decimal"), [(",", "."), (";", ","), ("\t", ",")])
def test_csv_as_people_save_it(tmp_path, same, encoding, separator, decimal):
    untidy = LATVIAN.rename(columns=lambda name: f" {name.upper()} ")
    lines = untidy.to_csv(sep=separator, decimal=decimal, index=False).splitlines()
    lines = ["Nogabalu saraksts, 2026", "", *lines[:2], separator * 8, *lines[2:], ""]
    (tmp_path / "t.csv").write_bytes("\r\n".join(lines).encode(encoding))
    results = same(run_project(joined(tmp_path / "t.csv")))
    assert encoding in str(results.run["inputs"])


def test_a_workbook_with_a_title_and_ids_that_lost_their_zeros(tmp_path, same):
    with pd.ExcelWriter(tmp_path / "t.xlsx", engine="xlsxwriter") as book:
        pd.DataFrame({"Read me": ["A note"]}).to_excel(book, sheet_name="About", index=False)
        codes = TABLE.assign(stand_id=[1, 2, 10], species=[1, "4", 3.0], site_type=[3.0, "24", 5])
        codes.to_excel(book, sheet_name="Dati", index=False, startrow=2, startcol=1)
        book.sheets["Dati"].write(0, 0, "Stands")
    same(run_project(joined(tmp_path / "t.xlsx")))


def test_an_id_with_a_point_is_no_decimal_mark(tmp_path):
    (tmp_path / "t.csv").write_text("stand_id;area_ha;land_use;soil\n12.3;1.800;cropland;mineral\n")
    assert "ambiguous" in refusal(project, tmp_path / "t.csv")


@pytest.mark.parametrize("last_note", ["wet", '"wet"'])
def test_a_stray_quote_mark_swallows_no_rows(tmp_path, last_note):
    path = tmp_path / "t.csv"
    path.write_text('id,note\n1,"two\nlines"\n2,"Oaks" farm\n')
    assert list(cells_of(path, tmp_path)["note"]) == ["two\nlines", "Oaks farm"]
    path.write_text(path.read_text() + f'3,"big\n4,{last_note}\n')
    assert refusal(opened, path, tmp_path).startswith("t.csv, line 5:")


@pytest.mark.parametrize("rows", ['2,",x\n3,",y\n', '2,pine,"\n3,birch,y\n\n4,pine,"\n'])
def test_ditto_marks_swallow_no_rows(tmp_path, rows):
    path = tmp_path / "t.csv"
    path.write_text('id,species,note\n1,pine,"\nbelow a blank line"\n')
    assert opened(path, tmp_path).rows == 1
    path.write_text("id,species,note\n1,pine,x\n" + rows)
    assert refusal(opened, path, tmp_path).startswith("t.csv, line 3: a cell holds only a quote")


@pytest.mark.parametrize("name", ["", "Total area", "Kopā (ha)"])
def test_a_last_row_that_sums_the_others(tmp_path, name):
    path = tmp_path / "t.csv"
    path.write_text(f"id;area_ha\na;1\nb;2\n{name};3\n", encoding="utf-8")
    assert "row 4: looks like a row of totals" in refusal(opened, path, tmp_path)
    path.write_text("id;area_ha\na;1\nb;2\nSumbri;3\n")
    assert opened(path, tmp_path).rows == 3


def test_odd_columns_of_a_frame(tmp_path):
    assert opened(pd.DataFrame({"?": [1]}), tmp_path).column("age") is None
    twice = pd.DataFrame([[1, 2]], columns=["age", "age"])
    assert '"age" appears twice' in refusal(opened, twice, tmp_path)


def remarks(path, content, encoding="utf-8"):
    path.write_text(content, encoding=encoding)
    found = tables.read_table(path, ["id", "age", "area_ha"]).findings.table()
    return dict(found[["cause", "value"]].to_numpy())


def test_a_remark_under_no_heading(tmp_path):
    path = tmp_path / "t.csv"
    assert remarks(path, "id;age;\na;5;\nb;6;wet\n") == {tables.NO_HEADING.cause: "C3"}
    assert remarks(path, "id,age,,\na,5,,7\nb,6,,\n") == {tables.NO_HEADING.cause: "D2"}
    assert "decimal commas" in refusal(remarks, path, "id,area_ha,\na,0,5\nb,1,5\n")
    assert "row 3: 4 cells" in refusal(remarks, path, "id;age;\na;5;\nb;c;6;\n")


def test_an_assumed_encoding_and_data_above_the_header_are_told(tmp_path):
    path = tmp_path / "t.csv"
    assert remarks(path, "id;age\nā;5\n", "cp1257") == {tables.BALTIC_ENCODING.cause: ""}
    assert remarks(path, "a;5;1\nid;age;area_ha\nb;6;2\n") == {tables.ROWS_ABOVE.cause: "row 1"}
    assert remarks(path, "Year;2024;\nid;age;area_ha\nb;6;2\n") == {}
