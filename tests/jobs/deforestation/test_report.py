"""The report's sentences say what the tables say, and a Latvian report is Latvian."""

import html
import re

import pandas as pd
import pytest

from orgbalt_geo.jobs.deforestation.report.results import short_titles
from orgbalt_geo.outputs.report import numbers
from tests.support import DRY, PEAT, PINE, REGISTER, box, clear, layer, near, pad


def page_of(results):
    return (results.folder / "report.html").read_text(encoding="utf-8")


def plain(markup):
    return html.unescape(re.sub(r"<[^>]+>", "", markup))


def sentences(page):
    return " ".join(map(plain, re.findall(r"<p class=.*?</p>", page, re.DOTALL)))


def figures(text, pattern):
    """The numbers at each # of a sentence."""
    found = re.search(re.escape(pattern).replace(r"\#", r"(−?[\d,.]*\d)"), text)
    assert found, pattern
    return [float(one.replace(",", "").replace("−", "-")) for one in found.groups()]


@pytest.fixture(scope="module")
def farm(tmp_path_factory):
    stands = [PINE | DRY, PINE | PEAT | {"peat_depth_m": 0.5}, PINE | DRY | {"species": "birch"}]
    two = layer({"turbine": ["T1", "T2"]}, [box(0, 0, 100, 100), box(100, 0, 350, 100)])
    # B is the better only because most of it lies on no stand.
    scenarios = {"A": {"footprint": two}, "B": {"footprint": pad(-900, 0, 100, 100)}}
    options = {"scenarios": scenarios, "uncertainty": {"draws": 100}, "report": True}
    return clear(stands, out=tmp_path_factory.mktemp("farm") / "out", **options)


def test_the_numbers_in_sentences_are_those_of_the_tables(farm):
    text = sentences(page_of(farm))
    a, b = pd.read_csv(farm.folder / "summary.csv").itertuples()
    turbines = farm.turbines.query("scenario == 'A'")["impact_t_co2e"]
    peat = farm.impact_by_soil.query("scenario == 'A' and soil == 'organic'")["impact_t_co2e"].sum()
    exact = {
        "In scenario A, clearing emits # t CO₂e and replanted forest removes # t, which leaves a "
        "net of # t. The forgone sink of # t brings the impact to # t. Against managed forest it "
        "is # t": [
            *(a.clearing_t_co2e, -a.afforestation_t_co2e, a.net_t_co2e),
            *(a.forgone_sink_t_co2e, a.impact_t_co2e, a.impact_managed_t_co2e),
        ],
        "turbine T2 has the largest impact, # t CO₂e, and turbine T1 the smallest, # t": [
            *turbines.sort_values(ascending=False)
        ],
        "the impact is # t CO₂e instead of # t": [a.impact_tier1_t_co2e, a.impact_t_co2e],
        "organic soil has #% of the area and #% of": [100 / 3, 100 * peat / a.impact_t_co2e],
        "no stand for # ha, which is #% of the footprint": [0.5, 100 / 7],
        "Scenario A has # turbines. Its footprint reaches into # stands": [2, 3],
    }
    exact["that is its forgone sink of # t"] = [365]
    for pattern, values in exact.items():
        assert figures(text, pattern) == pytest.approx(values, abs=0.5)

    interval = farm.uncertainty.query("scenario == 'A' and quantity == 'impact_t_co2e'").iloc[0]
    rounded = {
        "Scenario A takes # ha and deforests # ha of that, and its impact is about # t CO₂e. Its "
        "95% interval is from # to # t CO₂e. The mean is # t per turbine and # t per hectare": [
            *(3, a.deforested_area_ha, a.impact_t_co2e, interval["p2_5"], interval["p97_5"]),
            *(a.impact_t_co2e / 2, a.impact_t_co2e / 3),
        ],
        "Scenario B has the smallest impact, about # t": [a.impact_t_co2e - b.impact_t_co2e],
        "the impact of scenario B is about # t CO₂e, or # t a year": [681, 681 / 50],
    }
    for pattern, values in rounded.items():
        assert figures(text, pattern) == pytest.approx(values, rel=0.05)


def test_a_layout_that_wins_by_what_is_left_out_is_told_so(farm):
    text = sentences(page_of(farm))
    assert "left out emits like the rest, the order is the opposite" in text
    assert "incomplete for 0.50 ha of scenario A" in text
    assert "incomplete for 9.00 ha of scenario B" in text


def test_long_names_keep_their_own_panels():
    assert len(set(short_titles([f"The alternative of the year {n}" for n in (1, 2)]))) == 2


def test_every_table_and_figure_is_referred_to_and_every_warning_is_there(farm):
    page = page_of(farm)
    keys = re.findall(r'<(?:div|figure) id="(.*?)"', page)
    mentioned = set(re.findall(r'href="#(.*?)"', page))
    for first, last in re.findall(r'href="#([^"]*)">[^<]*</a> – <a href="#(.*?)"', page):
        mentioned |= set(keys[keys.index(first) : keys.index(last)])
    assert len(keys) > 25 and set(keys) <= mentioned
    text = plain(page)
    assert len(farm.problems) and all(cause in text for cause in farm.problems["cause"])


def test_the_annex_has_only_the_coefficients_that_were_used(farm):
    table = re.search(r'data-table="biomass".*?</table>', page_of(farm), re.DOTALL)[0]
    assert set(re.findall(r"<tr><td>(\w+)", table)) == {"Pine", "Birch"}


@pytest.mark.parametrize(
    ("value", "half_interval", "shown"),
    [(71989, 13000, "72,000"), (1661, None, "1,700"), (647.3, 20, "647"), (-8.36, None, "−8.4")],
)
def test_a_headline_is_rounded_as_its_uncertainty_allows(value, half_interval, shown):
    assert numbers.written(value, numbers.headline_digits(value, half_interval), "en") == shown


def test_a_latvian_report_is_long_enough_and_has_no_english(tmp_path):
    stands = [REGISTER | {"nog": 1, "gtf": 2024}, REGISTER | {"nog": 2, "s10": 3, "mt": 24}]
    document = {"author": "Autora vārds"}
    results = clear(
        stands, pad(0, 0, 250, 100), tmp_path / "o", language="lv", report=True, document=document
    )
    page = page_of(results)
    assert len(sentences(page).split()) > 1500
    assert "<dd>Autora vārds</dd>" in page and ">[Norādiet pasūtītāju]</mark>" in page
    body = re.sub(r'<p class="reference">.*?</p>|<img.*?>', "", page.split("<body>")[1])
    english = r"\b(the|of|and|is|are|with|from|table|row|assumption|stands?|years?|forest)\b(?!\.)"
    text = plain(body.replace("><", "> <")).replace("data frame", "")
    assert re.findall(f"(?i).{{0,30}}{english}.{{0,30}}", text) == []


def test_a_whole_number_has_no_decimals_for_an_error_of_rounding():
    assert numbers.written((1.33 - 1) / 0.01, None, "en") == "33"


def test_a_farm_with_no_forest_has_its_reports(tmp_path):
    results = clear([{"land_use": "cropland"} | DRY], out=tmp_path / "out", report=True)
    assert {"report.docx", "results.xlsx"} <= set(results.run["files"])
    text = sentences(page_of(results))
    assert figures(text, "None of the # ha in scenario A is deforested") == [1]
    assert not re.search("unfelled|managed forest|replanted forest| t per turbine", text)


@pytest.fixture(scope="module")
def drained_farm(tmp_path_factory):
    """A pad on dry forest, and a road along a bog, 10 m of which it drains."""
    bog = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
    stands = [PINE | DRY, PINE | DRY, bog]
    works = layer({"turbine": ["T1", None]}, [box(20, 20, 70, 70), box(180, 0, 200, 100)])
    options = {"drainage_distance_m": 10, "inventory_year": 2020, "report": True}
    return clear(stands, works, out=tmp_path_factory.mktemp("drained") / "out", **options)


def test_drainage_counts_by_soil_by_cover_and_in_the_shared_works(drained_farm):
    summary = drained_farm.summary.iloc[0]
    assert summary["drained_area_ha"] == near(0.1) and summary["drainage_t_co2e"] > 10
    for table in (drained_farm.impact_by_soil, drained_farm.impact_by_cover):
        assert table["impact_t_co2e"].sum() == near(summary["impact_t_co2e"])
        assert table["drained_area_ha"].sum() == near(0.1)
    # The road takes 0.2 of the 0.45 ha of like forest, and does all the draining.
    cleared_t_co2e = summary["impact_t_co2e"] - summary["drainage_t_co2e"]
    shared_t_co2e = cleared_t_co2e * 0.2 / 0.45 + summary["drainage_t_co2e"]
    told = figures(sentences(page_of(drained_farm)), "works take # ha and give # t")
    assert told == [0.2, round(shared_t_co2e)]


def test_an_assumption_covers_only_the_ground_that_counts(drained_farm):
    grown = drained_farm.assumptions.query("cause.str.startswith('Stands are grown')")
    assert list(grown["area_ha"]) == near([0.45])
    numbered = clear([PINE | DRY | {"species": 1}], pad(0, 0, 30, 100)).assumptions
    assert list(numbered.query("cause.str.startswith('Numbers for')")["area_ha"]) == near([0.3])
