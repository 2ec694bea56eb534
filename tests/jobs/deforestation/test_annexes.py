"""The report's list of stands."""

from types import SimpleNamespace

import pandas as pd
import pytest

from orgbalt_geo.common.i18n import use_language
from orgbalt_geo.jobs.deforestation import uncovered
from orgbalt_geo.jobs.deforestation.report import annexes
from orgbalt_geo.outputs.report.document import Document


def listed(areas_ha, language="en", **columns):
    """The table's texts by column, and its footnote. Each hectare has an impact of 1,000 t."""
    stands = pd.DataFrame({"stand_id": list(areas_ha), "area_ha": list(areas_ha.values())}).assign(
        **dict.fromkeys(["stand_file", "under_turbines", "site_index", "site_type"], ""),
        land_use="forest",
        species="pine",
        soil="mineral",
        volume_m3=1.0,
        age_years=pd.array([70] * len(areas_ha), "Int64"),
        impact_t_co2e=lambda rows: 1000 * rows["area_ha"],
        **columns,
    )
    with use_language(language):
        doc = Document(language, "", "")
        annexes._stand_table(
            doc, SimpleNamespace(rows=lambda _: stands, has_forest=True, suffix="")
        )
    table = doc.blocks[-1]
    texts = {
        head.column or head.text: [row[number].text for row in table.rows]
        for number, head in enumerate(table.header)
    }
    return texts, table.footnote


def test_stands_go_by_cadastral_unit_block_and_stand():
    ids = ["01000000002-2-9-0", "01000000002-2-10-0", "01000000002-2-10-1", "01000000002-10-1-0"]
    ids += ["94010010001-1-1-0", "x2", "x10"]
    texts, footnote = listed(dict.fromkeys([uncovered.NAME, *reversed(ids)], 1.0))
    assert (texts["Stand"], footnote) == ([*ids, "no stand", "Total"], "")


def test_slivers_share_a_row_and_the_total_adds_up():
    texts, footnote = listed({"1": 0.004, "2": 1.0, "3": 0.003, "4": 0.005})
    assert texts["Stand"] == ["2", "Other stands (3)", "Total"]
    assert texts["area_ha"] == ["1.00", "0.01", "1.01"]
    assert texts["impact_t_co2e"] == ["1,000", "12", "1,012"]
    assert (texts["Species"], texts["age_years"]) == (["Pine", "", ""], ["70", "–", ""])
    assert "at most 0.01 ha" in footnote and "stands.csv" in footnote


@pytest.mark.parametrize(
    ("areas_ha", "expected"),
    [
        ({"1": 1.0, "2": 0.001}, ["1,00", "<0,01", "1,00"]),
        ({"1": 0.001, "2": 0.001}, ["<0,01"] * 3),
        ({"1": 1.0, "2": 0.001, "3": 0.001}, ["1,00", "<0,01", "1,00"]),
    ],
)
def test_no_area_reads_as_nothing(areas_ha, expected):
    assert listed(areas_ha, "lv")[0]["area_ha"] == expected


def test_a_stand_that_is_only_drained_keeps_its_row():
    texts, _ = listed({"1": 1.0, "2": 0.0, "3": 0.0}, drained_area_ha=[0, 2.0, 0.5])
    assert texts["area_ha"] == ["1.00", "–", "–", "1.00"]
    assert texts["drained_area_ha"] == ["–", "2.00", "0.50", "2.50"]


def test_a_list_that_is_too_long_keeps_the_largest_and_still_adds_up(monkeypatch):
    monkeypatch.setattr(annexes, "MAX_STANDS", 2)
    texts, footnote = listed({"1": 0.25, "2": 2.0, "3": 0.5, "4": 3.0})
    assert texts["Stand"] == ["2", "4", "Other stands (2)", "Total"]
    assert texts["area_ha"] == ["2.00", "3.00", "0.75", "5.75"]
    assert "at most 0.50 ha" in footnote
