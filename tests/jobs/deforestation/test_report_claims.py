"""The report claims only what its own job shows."""

import re
import zipfile

import pytest

from orgbalt_geo.jobs.deforestation.report.method import TESTED_GROWTH
from orgbalt_geo.jobs.deforestation.tables import print_headlines
from tests.jobs.deforestation.support import ground
from tests.jobs.deforestation.test_report import figures, page_of, plain, sentences
from tests.support import DRY, PEAT, PINE, ROOT, box, clear, layer, pad

STUDY = "The net follows the method of Lazdiņš (2024)."
GRASS = {"land_use": "grassland"} | DRY


def report_of(folder, stands, footprint=None, **options):
    return clear(stands, footprint, folder / "out", report=True, **options)


def section(results, heading):
    """The sentences under one of the main headings."""
    parts = page_of(results).split("<h2")[1:]
    return next(sentences(part) for part in parts if heading in part.split("</h2>")[0])


def equations(results):
    return re.findall(r'<p class="equation">(.*?)</p>', page_of(results))


def table(results, name):
    found = re.findall(rf'data-table="{name}".*?</table>', page_of(results), re.DOTALL)
    return plain(" ".join(found).replace("><", "> <"))


@pytest.fixture(scope="module")
def pine(tmp_path_factory):
    """One turbine by the study's method, on a hectare of pine and one that no stand covers."""
    folder = tmp_path_factory.mktemp("pine")
    return report_of(folder, [PINE | DRY], pad(0, 0, 200, 100), uncertainty={"draws": 100})


@pytest.fixture(scope="module")
def peat(tmp_path_factory):
    """Poor birch on shallow peat beside a bog. A is dug, and B is not."""
    birch = PINE | PEAT | {"species": "birch", "site_index": "V", "peat_depth_m": 0.5}
    bog = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
    works = pad(0, 0, 100, 100)
    dug = {"footprint": works, "excavation": [{"path": works, "depth_m": 0.5}]}
    options = {"scenarios": {"A": dug, "B": {"footprint": works}}, "drainage_distance_m": 10}
    options["afforestation"] = {"growth": "site_class"}
    return report_of(tmp_path_factory.mktemp("peat"), [birch, bog], **options)


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    """Three equal turbines on arable peat, and a smaller one."""
    shapes = [box(25 * n, 0, 25 * n + 20, 100 if n else 50) for n in range(4)]
    works = layer({"turbine": ["T1", "T2", "T3", "T4"]}, shapes)
    return report_of(tmp_path_factory.mktemp("field"), [{"land_use": "cropland"} | PEAT], works)


def test_a_negative_impact_has_its_caution_in_the_summary_and_conclusions(tmp_path, pine):
    poor = {"land_use": "clearcut", "species": "pine", "site_index": "Va"} | DRY
    results = report_of(tmp_path, [poor], afforestation={"share": 1})
    assert results.summary["impact_t_co2e"].item() < 0
    for heading in ("Summary", "Conclusions"):
        assert "is negative, and should not be claimed" in section(results, heading)
    text = sentences(page_of(results))
    assert "the impact of scenario A comes mostly" not in text and "felled wood" not in text
    assert "negative" not in section(pine, "Summary")


def test_the_study_s_method_is_claimed_only_for_it(pine, peat, capsys):
    assert STUDY in section(pine, "Summary")
    assert STUDY not in sentences(page_of(peat))
    assert (
        "in the following: the depth of the peat, excavation, drainage beside the works and the "
        "growth of the new forest."
    ) in section(peat, "Method")
    print_headlines({name: getattr(peat, name) for name in ("summary", "forest", "works")})
    assert "Valmiera" not in capsys.readouterr().out


def test_other_parameters_are_not_the_study_s_method(tmp_path):
    results = report_of(tmp_path, [PINE | DRY], gwp="AR4", years=5)
    assert "following: the parameters or accounting settings." in section(results, "Method")


def test_the_summary_names_the_figure_for_an_inventory(pine, field):
    text = section(pine, "Summary")
    assert "inventory or a climate target is the net, because" in text
    assert figures(text, "the net of scenario A is about # t") == pytest.approx([316], abs=5)
    assert "the impact is also the figure to set beside an inventory" in section(field, "Summary")


def test_opinions_that_are_far_apart_are_both_in_the_summary(field, pine):
    totals = field.summary.iloc[0]
    told = figures(section(field, "Summary"), "scenario A is about # t CO₂e instead of # t")
    assert told == pytest.approx([totals.impact_tier1_t_co2e, totals.impact_t_co2e], rel=0.05)
    assert "Tier 1" not in section(pine, "Summary")


def test_uncovered_ground_is_valued_as_grassland_and_like_the_rest(pine):
    told = figures(
        section(pine, "Summary"), "add about # t CO₂e as grassland on mineral soil, and #"
    )
    impacts = [one.summary["impact_t_co2e"].item() for one in (clear([GRASS]), pine)]
    assert told == pytest.approx(impacts, rel=0.01)


def test_the_limits_speak_of_this_project_s_species(pine, peat):
    of_pine, of_birch = section(pine, "limits"), section(peat, "limits")
    assert "pine plots" in of_pine and "spruce" not in of_pine
    assert "species of the project: birch." in of_birch and "pine" not in of_birch
    assert all("not known whether the forgone sink is too high" in t for t in (of_pine, of_birch))


def test_managed_forest_has_its_own_interval(pine):
    row = pine.uncertainty.query("quantity == 'impact_managed_t_co2e'").iloc[0]
    pattern = "managed forest, the impact is about # t CO₂e. Its 95% interval is from # to # t"
    expected = [pine.summary["impact_managed_t_co2e"].item(), row["p2_5"], row["p97_5"]]
    assert figures(section(pine, "Summary"), pattern) == pytest.approx(expected, abs=5)
    assert page_of(pine).count('data-table="uncertainty"') == 2


def test_nothing_is_claimed_of_digging_that_was_not_calculated(field):
    text = section(field, "limits")
    assert "digging it out would change has not been calculated" in text and "raise" not in text


def test_each_layout_has_its_sources(peat):
    assert re.findall(r"scenario (\w) comes? mostly from", section(peat, "Summary")) == ["A", "B"]


def test_one_turbine_has_no_mean_and_equal_ones_no_rank(pine, field):
    assert not re.search("per turbine|instead of|roads and cables", sentences(page_of(pine)))
    text = sentences(page_of(field))
    assert "the turbines' impacts are from" in text and "largest impact" not in text
    assert not re.search("unfelled|100% of the impact|Mineral soil is taken", text)


def test_the_equations_have_every_term_and_no_name_means_two_things(peat):
    sides = [equation.split(" = ") for equation in equations(peat)]
    added = {part for _, right in sides for part in right.split(" + ")}
    steps = peat.balance.query("item_kind == 'step' and t_co2e != 0")["item"]
    assert {"excavated_peat", "digging_floor", "drainage", "forgone_soil"} <= set(steps)
    rows = re.findall(
        r"<tr><td>(.*?)</td>",
        re.search(r'data-table="balance".*?</table>', page_of(peat), re.DOTALL)[0],
    )
    assert len(rows) == steps.nunique() and {row.lower() for row in rows} <= added
    assert [
        "forgone sink",
        "forgone sink in plants and dead wood + forgone sink in the soil",
    ] in sides
    assert {"excavated peat", "drainage", "forgone sink in the soil"} <= {left for left, _ in sides}


def test_the_soil_s_new_rows_are_in_its_table_and_not_in_the_worked_stand(peat):
    shown = table(peat, "impact_by_soil")
    assert "Addition to dug peat" in shown and "Forgone sink in the soil" in shown
    trees = peat.balance.query("scenario == 'B' and item == 'forgone_sink'")["t_co2e"].item()
    told = figures(
        sentences(page_of(peat)), "that is # t CO₂/ha, which is its forgone sink without"
    )
    assert told == pytest.approx([trees], abs=1)


def test_the_factor_for_poor_sites_is_shown_where_it_is_used(peat, pine):
    assert re.search(r"Birch +0.8772", table(peat, "poor_sites"))
    assert not table(pine, "poor_sites")


def test_a_latvian_period_has_two_ordinal_years(tmp_path):
    results = report_of(tmp_path, [GRASS], language="lv")
    assert "2025.–2074. gadā" in sentences(page_of(results))


def test_the_limits_give_the_figures_of_the_validation():
    lines = (ROOT / "docs/validation.md").read_text(encoding="utf-8").splitlines()
    of_species = {
        "pine": ("all pine", "pine under 6 m", "pine of 18 m"),
        "spruce": ("old Finnish spruce",),
    }
    for species, rows in of_species.items():
        for row in rows:
            ratio = float(next(n for n in lines if n.startswith(f"| {row}")).split("|")[5])
            error = f"{abs(ratio - 1):.0%} too {'high' if ratio > 1 else 'low'}"
            assert error in TESTED_GROWTH[species]


@pytest.mark.parametrize("language", ["en", "lv"])
def test_works_with_no_turbines_never_speak_of_them(language, tmp_path, capsys):
    field = {"land_use": "cropland"} | PEAT
    works = [
        {"path": ground(0, 50), "kind": "yard", "then": {"year": 2050, "use": "reinstated"}},
        {"path": ground(0, 200), "kind": "panels", "use": "grassland"},
    ]
    offsets = {"path": ground(200, 300), "use": "restored_rich"}
    results = report_of(
        tmp_path,
        [PINE | DRY, field, field],
        scenarios={"A": {"works": works, "offsets": offsets}, "B": {"works": works[1]}},
        payback={"capacity_mw": 1, "capacity_factor": 0.1, "grid_g_co2e_kwh": 100},
        language=language,
    )
    print_headlines(results.tables)
    with zipfile.ZipFile(results.folder / "results.xlsx") as book:
        cells = " ".join(
            book.read(name).decode() for name in book.namelist() if name.endswith("xml")
        )
    for text in (plain(page_of(results)), capsys.readouterr().out, cells):
        assert not re.search("turb[iī]n", text, re.IGNORECASE)
    if language == "en":
        summary = section(results, "Summary")
        assert "takes 2.00 ha and deforests 1.00 ha" in summary
        assert "Offsets on 1.00 ha elsewhere would save about 1,300 t" in summary
        assert re.search(r"Yard Built Reinstated 2050 0\.50 0\.50", table(results, "works"))
        assert "the uses of the land" in section(results, "Method")


def test_a_better_use_is_not_called_a_fault(tmp_path):
    scenarios = {"A": {"works": {"path": ground(0, 100), "use": "grassland"}}}
    results = report_of(tmp_path, [{"land_use": "cropland"} | PEAT], scenarios=scenarios)
    assert "lasts only as long as the use does" in section(results, "Summary")
    assert not re.search("[Bb]uilt|settlement", section(results, "Method"))
    assert results.assumptions["value"].str.contains("^A$").any()


def test_works_that_change_nothing_have_a_report(tmp_path):
    scenarios = {"A": {"works": {"path": ground(0, 100), "use": "corridor"}}}
    results = report_of(
        tmp_path,
        [GRASS],
        scenarios=scenarios,
        cost_map={"use": "corridor"},
        uncertainty={"draws": 20},
    )
    assert "deforests none of it, and its impact is about 0 t" in section(results, "Summary")
