"""The report, its figures and the workbook."""

import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from orgbalt_geo.common.i18n import use_language
from orgbalt_geo.keys.jobs import StandJob
from orgbalt_geo.keys.values import key_of
from orgbalt_geo.outputs.report import sections as shared
from orgbalt_geo.outputs.report import settings
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.workbook import sheet_name
from tests.outputs.support import AWKWARD
from tests.support import DRY, PINE, near, project


def test_in_a_browser(out, tmp_path):
    browser = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if browser is None:
        pytest.skip("no Chromium or Chrome on PATH")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
    flags += ["--disable-background-networking", "--disable-component-update"]
    flags += [
        "--enable-logging=stderr",
        f"--user-data-dir={tmp_path}",
        f"--log-net-log={tmp_path / 'net.json'}",
    ]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium won't start as root without it
    command = [browser, *flags, "--dump-dom", (out / "report.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)

    # The page's own policy forbids every fetch, so an attempt would be logged in the console.
    assert "default-src 'none'" in shown.stdout and "CONSOLE" not in shown.stderr
    events = json.loads((tmp_path / "net.json").read_text())["events"]
    assert not [e for e in events if e.get("params", {}).get("initiator") in ("file://", "null")]
    assert all(
        address.startswith(("data:", "#"))
        for address in re.findall(r'(?:src|href)="(.*?)"', shown.stdout)
    )

    table = re.search(r'<table data-table="summary">.*?</table>', shown.stdout, re.DOTALL)[0]
    summary = pd.read_csv(out / "summary.csv")
    latvian = 'lang="lv"' in shown.stdout
    for column in ("impact_t_co2e", "net_t_co2e"):
        cells = re.findall(rf'data-column="{column}">(.*?)<', table)
        plain = (
            cell.replace("&nbsp;", "").replace("−", "-").replace(",", "." * latvian)
            for cell in cells
        )
        assert [float(cell) for cell in plain] == pytest.approx(list(summary[column]), abs=0.5)


def test_users_text_stays_text(out):
    page = (out / "report.html").read_text(encoding="utf-8")
    assert not re.search("<script|<b>|<i>", page) and "&lt;b&gt;T1" in page
    assert ("Apmežošana" in page) == ('lang="lv"' in page)

    def words(pattern):
        return set(ElementTree.parse(next(out.glob(f"figures/{pattern}.svg"))).getroot().itertext())

    assert set(AWKWARD) <= words("*_turbines") and set(AWKWARD) <= words("*map_1")
    assert {"_A", "<i>B"} <= words("*_waterfall")
    sheet = "Turbīnas" if 'lang="lv"' in page else "turbines"
    rows = CalamineWorkbook.from_path(out / "results.xlsx").get_sheet_by_name(sheet).to_python()
    assert {row[1] for row in rows[1:]} == set(AWKWARD)


def test_figures_and_the_workbook(out):
    pictures, drawings = (
        sorted(p.stem for p in out.glob(f"figures/*.{kind}")) for kind in ("png", "svg")
    )
    assert pictures == drawings and len(pictures) == len(set(pictures)) > 5
    sheets = pd.read_excel(out / "results.xlsx", None, engine="calamine")
    language = json.loads((out / "run.json").read_text(encoding="utf-8"))["job"]["language"]
    names = {path.stem for path in out.glob("*.csv")} - {"properties"}  # no stand has a number
    tables = {name: sheets.pop(sheet_name(name, language)) for name in names}
    _, columns = sheets.values()  # the overview and the key to the columns are left
    summary = pd.read_csv(out / "summary.csv")
    assert tables["summary"].iloc[:, 1:].to_numpy() == near(summary.iloc[:, 1:].to_numpy(), 1e-12)
    assert len(columns) == sum(len(table.columns) for table in tables.values())


def test_a_small_part_is_not_rounded_away():
    shown = map(Document("en", "", "").percent, (0, 0.002, 0.314, 0.998, 1))
    assert list(shown) == ["0%", "<1%", "31%", ">99%", "100%"]


def test_a_large_map_is_aggregated(tmp_path, monkeypatch):
    monkeypatch.setattr(shared, "MAX_MAPPED_POLYGONS", 2)
    project([PINE | DRY] * 5, out=tmp_path / "o", report=True, years=1)
    page = (tmp_path / "o/report.html").read_text(encoding="utf-8")
    assert "as means of 300 m cells" in page
    assert "The growing stock goes from 1,332 m³" in page  # 5 ha of 26 m2 times 10.25 m


@use_language("lv")
def test_settings_are_in_words():
    doc = Document("lv", "", "")
    assert settings.in_words(doc, ["litter", "soil"], {}) == "Zemsega, Augsne"
    assert settings.in_words(doc, {"2025": 120.0, "2040": 0.35}, {}) == "2025: 120; 2040: 0,35"
    burning = key_of(StandJob, "burn_residues")
    assert settings.in_words(doc, False, burning.value_labels) == "Nē"


def test_a_totals_row_leaves_years_whole():
    doc = Document("en", "", "")
    doc.table(
        "units",
        "",
        pd.DataFrame({"period": [1, 2], "year": [2025, 2026], "t_co2e": [1.0, 2.0]}),
        total=True,
    )
    assert [[cell.text for cell in row] for row in doc.blocks[-1].rows] == [
        ["1", "2025", "1"],
        ["2", "2026", "2"],
        ["Total", "", "3"],
    ]
