"""Workbooks as a person reads them, in each format."""

import zipfile

import pandas as pd
import pytest

import orgbalt_geo
from orgbalt_geo.common import limits
from orgbalt_geo.inputs.formats import tables
from orgbalt_geo.inputs.formats.tables import read_table
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.keys.layers import Rows
from tests.inputs.formats.books import FORMATS, save_book
from tests.support import DRY, clear, layer, project, refusal

OURS = ["stand_id", "species", "height_m", "basal_area_m2_ha", "soil", "age"]
HEADER = ["stand_id", "species", "age", "height_m", "basal_area_m2_ha", "soil", "water", "note"]
A = ["a", "pine", 70, 22, 26, "organic", "drained", None]
B = ["b", "pine", 70, 22, 26, "mineral", "drained", None]


@pytest.fixture(params=FORMATS)
def path(request, tmp_path):
    return tmp_path / f"t.{request.param}"


def changed(row, **cells):
    return [cells.get(name, value) for name, value in zip(HEADER, row, strict=True)]


def clear_joined(table, **options):
    stands = {"path": layer({"stand_id": ["b", "a"]}), "table": table}
    pad = layer([{"turbine": "T1"}], [stands["path"].union_all()])
    return clear(stands | {"defaults": DRY | {"nutrients": "rich"}}, pad, **options)


def faults(table):
    with pytest.raises(orgbalt_geo.InputError) as error:
        clear_joined(table)
    found = error.value.problems
    return found[["file", "stand_id", "row", "column", "value"]].to_numpy().tolist()


def rewritten(saved, changes):
    path = saved.with_stem("t")
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            for before, after in changes.items():
                content = content.replace(before, after)
            new.writestr(name, content)
    return path


def records(path):
    return read_table(path, OURS).cells.to_dict("index")


def test_a_merged_cell_holds_for_all_its_rows(path):
    save_book(path, [HEADER, A, changed(B, soil=None)], merges=[(1, 5, 2, 5)])
    assert list(read_table(path, OURS).cells["soil"]) == ["organic", "organic"]


def test_an_amount_merged_over_a_stands_elements_is_refused(tmp_path):
    birch = changed(A, stand_id=None, species="birch", basal_area_m2_ha=None)
    path = save_book(tmp_path / "t.xlsx", [HEADER, A, birch, B], [(1, 0, 2, 0), (1, 4, 2, 4)])
    assert 'row 3: the cell in column "basal_area_m2_ha" is merged' in refusal(clear_joined, path)


def test_an_area_merged_over_two_stands_is_refused(tmp_path):
    rows = [["stand_id", "area_ha", "land_use", "soil"]]
    rows += [["a", 3, "cropland", "mineral"], ["b", None, "cropland", "mineral"]]
    path = save_book(tmp_path / "t.xlsx", rows, [(1, 1, 2, 1)])
    assert "would count twice" in refusal(project, path)


def test_two_row_headings_under_a_merged_title(path):
    rows = [
        ["Inventory"],
        ["stand_id", "Trees", None, "Height", "Basal area", "soil"],
        [None, "species", "age", "(m)", "m²/ha", None],
        [1, 2, 3, 4, 5, 6],
        ["a", "pine", 70, 22, 26, "organic"],
    ]
    save_book(path, rows, [(0, 0, 0, 5), (1, 0, 2, 0), (1, 1, 1, 2), (1, 5, 2, 5)])
    names = ["stand_id", "species", "age", "Height m", "Basal area m² ha", "soil"]
    assert records(path) == {5: dict(zip(names, rows[4], strict=True))}


@pytest.mark.parametrize(
    "header",
    [
        "stand_id;Trees;;soil\n;species;height_m;",
        "stand_id;species;height_m;soil\n;;(m);",
        "Stand;Trees;;Site\nstand_id;species;height_m;soil",
    ],
)
def test_two_row_headings_in_a_csv_export(tmp_path, header):
    (tmp_path / "t.csv").write_text(f"{header}\na;pine;22;organic\n")
    row = {"stand_id": "a", "species": "pine", "height_m": "22", "soil": "organic"}
    assert records(tmp_path / "t.csv") == {3: row}


def test_a_known_heading_over_several_columns(tmp_path):
    rows = [["stand_id", "soil", None, "species", None], [None, "type", "age", 1, 2]]
    merges = [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 0, 4)]
    path = save_book(tmp_path / "t.xlsx", [*rows, ["a", "organic", 70, "pine", "birch"]], merges)
    assert list(records(path)[3]) == ["stand_id", "soil", "age", "species", "species 2"]


def test_a_first_row_of_words_is_no_heading(tmp_path):
    (tmp_path / "t.csv").write_text("stand_id;soil;note\na;organic;age\n")
    assert list(records(tmp_path / "t.csv")) == [2]


def test_one_heading_under_two_upper_ones_must_be_told_apart(tmp_path):
    rows = [["stand_id", "Upper", None, "Lower", None], [None, *["species", "age"] * 2]]
    merges = [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 0, 4)]
    path = save_book(tmp_path / "t.xlsx", [*rows, ["a", "pine", 70, "spruce", 30]], merges)
    assert "appears twice" in refusal(records, path)
    cells = read_table(path, [*OURS, "Upper species", "Upper age"]).cells
    assert cells.loc[3, ["Upper species", "Lower age"]].tolist() == ["pine", 30]


def test_a_column_that_is_merged_sideways_is_one_column(path):
    rows = [["stand_id", "soil", None], ["a", "organic", None], ["b", "mineral", None, "x"]]
    save_book(path, rows, [(n, 1, n, 2) for n in range(3)])
    assert records(path)[3] == {"stand_id": "b", "soil": "mineral"}


def test_an_error_cell_is_an_error_only_where_it_is_read(path):
    save_book(path, [["Title"], HEADER, changed(A, soil="#REF!", note="#N/A"), B])
    assert faults(path) == [[path.name, "a", "3", "soil", "#REF!"]]


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", "#ЗНАЧ!", "Err:502", "####"])
def test_an_error_cell_in_a_csv_export(tmp_path, error):
    path = tmp_path / "t.csv"
    pd.DataFrame([B, changed(A, height_m=error)], columns=HEADER).to_csv(path, index=False)
    assert faults(path) == [["t.csv", "a", "3", "height_m", error]]


def test_a_formula_that_was_never_calculated_is_an_error(tmp_path):
    saved = save_book(tmp_path / "saved.xlsx", [HEADER, changed(A, soil="#N/A")])
    path = rewritten(saved, {b' t="e"': b"", b"#N/A": b""})
    assert records(path)[2]["soil"] == "#UNCALCULATED!"


def test_error_cells_among_ids_and_in_strict_tables(tmp_path):
    path = save_book(tmp_path / "t.xlsx", [HEADER, A, changed(B, stand_id="#N/A")])
    message = 't.xlsx, row 3: column "stand_id" holds the spreadsheet error #N/A'
    assert message in refusal(clear_joined, path)
    table = StrictTable(Rows.model_construct(path=path), OURS, tmp_path)
    assert message in refusal(table.labels, "stand_id")


def test_a_fault_names_the_joined_tables_own_row(tmp_path):
    birch = changed(A, species="birch", height_m="22.maijs", basal_area_m2_ha=2)
    path = save_book(tmp_path / "t.xlsx", [HEADER, [], birch, A, changed(B, soil="sand")])
    assert sorted(faults(path)) == [
        ["t.xlsx", "a", "3", "height_m", "22.maijs"],
        ["t.xlsx", "b", "5", "soil", "sand"],
    ]


def test_a_stray_cell_matters_only_on_the_sheet_that_is_read(path):
    stray = (65535, 255)  # the last cell of an xls sheet
    save_book(path, [HEADER, A], others={"Notes": {(0, 0): "Read me", stray: "x"}})
    assert list(records(path)) == [2]
    table = {(0, n): name for n, name in enumerate(HEADER)} | {stray: "x"}
    save_book(path, [["stand_id", "owner"], ["a", "X"]], others={"Stands": table})
    assert 'sheet "Stands" reaches as far as cell IV65536' in refusal(records, path)


def test_a_stray_cell_in_the_last_row_of_an_xlsx_sheet(tmp_path):
    saved = save_book(tmp_path / "saved.xlsx", [HEADER, A], others={"Notes": {(98, 77): "x"}})
    path = rewritten(saved, {b"BZ99": b"BZ1048576", b'r="99"': b'r="1048576"'})
    assert list(records(path)) == [2]
    assert "as far as cell BZ1048576" in refusal(read_table, path, OURS, "Notes")


def test_a_workbook_over_the_limit_is_refused_unread(path, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100)
    assert "larger than the limit" in refusal(records, save_book(path, [HEADER, A]))


def test_a_damaged_workbook_is_an_input_error(path):
    whole = save_book(path, [HEADER, A]).read_bytes()
    for content in (b"", whole[: len(whole) // 3], b"<html></html>"):
        path.write_bytes(content)
        assert "can't be opened as a workbook" in refusal(records, path)


def test_xml_entities_are_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("content.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>')
    assert "can't be opened as a workbook" in refusal(records, tmp_path / "t.ods")


def remarks(table):
    return dict(table.findings.table()[["cause", "value"]].to_numpy())


def test_hidden_rows_and_columns_are_read_with_a_warning(path):
    rows = [["Title"], HEADER, A, [], B]
    table = read_table(save_book(path, rows, hidden_rows=[0, 3, 4], hidden_columns=[2, 7]), OURS)
    assert list(table.cells["stand_id"]) == ["a", "b"]
    assert remarks(table) == {tables.HIDDEN_ROWS.cause: "row 5", tables.HIDDEN_COLUMNS.cause: "age"}
    assert remarks(read_table(save_book(path, rows), OURS)) == {}


def test_the_choice_of_a_sheet_is_told(path):
    notes = {"Notes": {(0, 0): "Read me"}}
    save_book(path, [HEADER, A], others=notes)
    assert remarks(read_table(path, OURS)) == {tables.SHEET_TAKEN.cause: "Dati"}
    save_book(path, [HEADER, A], others=notes, hide=True)
    assert remarks(read_table(path, OURS)) == {tables.HIDDEN_SHEET.cause: "Dati"}
    assert remarks(read_table(path, OURS, "Dati")) == {}
    save_book(
        path, [HEADER, A], others={"New": {(0, n): h for n, h in enumerate(HEADER)}}, hide=True
    )
    assert "New, Dati (hidden)" in refusal(read_table, path, OURS)


def test_hidden_rows_are_told_for_stands_and_strict_tables(tmp_path):
    path = save_book(tmp_path / "t.xlsx", [HEADER, A, B], hidden_rows=[2])
    strict = StrictTable(Rows.model_validate(path), OURS, tmp_path).findings("strata", None)
    areas = [[*HEADER, "area_ha", "nutrients"], [*A, 1, "rich"], [*B, 1, "rich"]]
    stands = project(save_book(tmp_path / "a.xlsx", areas, hidden_rows=[2]))
    joined = clear_joined(path)
    for found in (strict.table(), stands.tables["problems"], joined.tables["problems"]):
        assert tables.HIDDEN_ROWS.cause in set(found["cause"])
