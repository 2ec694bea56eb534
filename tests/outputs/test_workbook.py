"""The workbook's overview and the names of its sheets."""

import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import yaml
from python_calamine import CalamineWorkbook

from orgbalt_geo.common.i18n import translate, use_language
from orgbalt_geo.outputs import workbook
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import Document
from tests.support import DRY, PINE, clear


@pytest.fixture(scope="module")
def results():
    return clear([PINE | DRY])


def sheets(results, doc, path):
    workbook.write(results.tables, results._annual, doc, path)
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


@pytest.mark.parametrize(
    ("language", "names"), [("en", ["overview", "summary"]), ("lv", ["Pārskats", "Kopsavilkums"])]
)
def test_the_first_sheet_is_the_summary_on_one_page(results, tmp_path, language, names):
    doc = Document(language, "=1+1", "Greenhouse gas projection", key_tables=["balance"])
    doc.heading("Summary")
    doc.say("<r>The answer</r>", "lead")
    totals = pd.DataFrame({"scenario": ["007"], "area_ha": [1234.567], "net_t_co2e": [-12345.6]})
    doc.table("summary", "Totals", totals)
    doc.heading("Results")
    doc.say("A detail")
    step = [Cell("Trees"), Cell(doc.percent(0.25), "area_share")]
    doc.cells_table("balance", "Steps", [Cell("Item"), Cell("A", "key")], [step])

    with use_language(language):
        found = sheets(results, doc, tmp_path / "results.xlsx")

    assert list(found)[:2] == names
    rows = {row[0].strip(): row[1:] for row in found[names[0]]}
    assert list(rows)[0] == "=1+1" and "<r>The answer</r>" in rows and "A detail" not in rows
    assert rows[translate("Period", language)][0] == "2025–2074"
    assert rows["007"] == [1234.57, -12346] and rows["Trees"][0] == 0.25
    assert rows[doc.heading_of("net_t_co2e")][0].endswith(".")  # its meaning
    assumed = results.assumptions["cause"].nunique()
    assert rows[translate("Kinds of assumption", language)][0].split(",")[0] == str(assumed)
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        xml = archive.read("xl/worksheets/sheet1.xml").decode()
    assert 'fitToPage="1"' in xml and 'tabSelected="1"' in xml and "<f>" not in xml


def test_a_long_table_is_cut_and_says_so(results, tmp_path):
    doc = Document("en", "", "Greenhouse gas projection")
    groups = pd.DataFrame({"group": [f"g{n}" for n in range(60)], "area_ha": 1.0})
    doc.table("summary", "Totals", groups, total=True)
    rows = {row[0]: row[1] for row in sheets(results, doc, tmp_path / "r.xlsx")["overview"]}
    assert "g23" in rows and "g24" not in rows and rows["Total"] == 60
    assert "Only the first rows are shown. All are in summary.csv." in rows


def test_every_sheet_has_a_latvian_name_of_its_own(results):
    released = Path(__file__).parents[1] / "released/interface.yaml"
    kinds = yaml.safe_load(released.read_text(encoding="utf-8"))["results"].values()
    files = [name for kind in kinds for name in kind["files"] if re.fullmatch(r"\w+\.csv", name)]
    names = {"overview", "columns", *results.tables, *(Path(name).stem for name in files)}
    assert {workbook.sheet_name(name, "en") for name in names} == names
    latvian = {workbook.sheet_name(name, "lv") for name in names}
    assert latvian & names == set() and len(latvian) == len(names)


def test_a_table_that_just_fits_is_not_said_to_be_cut(results, tmp_path):
    doc = Document("en", "", "Greenhouse gas projection")
    groups = pd.DataFrame({"group": [f"g{n}" for n in range(24)], "area_ha": 1.0})
    doc.table("summary", "Totals", groups, total=True)
    labels = [row[0] for row in sheets(results, doc, tmp_path / "r.xlsx")["overview"]]
    assert "g23" in labels and not any("first rows" in label for label in labels)
