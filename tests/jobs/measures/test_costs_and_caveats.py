"""A measure's money is a difference from its baseline, and its caveat goes with it."""

import shutil

import pandas as pd
import pytest
import shapely

import orgbalt_geo
from orgbalt_geo.jobs.measures import report
from orgbalt_geo.outputs.report.document import Document
from tests.jobs.measures.test_measures import ALDER, CROP, GRASS, SPRUCE, measures
from tests.released.stored import RELEASES
from tests.support import DRY, PEAT, PINE, X, Y, layer, near, reduction, refusal, total

RELEASED_PARAMETERS = RELEASES[0].project / "results" / "measures" / "parameters"


@pytest.mark.parametrize("parameters", ["orgbalt-2024", RELEASED_PARAMETERS])
def test_strip_felling_gains_nothing_and_wood_ash_keeps_its_added_income(parameters):
    results = measures([PINE | PEAT, SPRUCE], ["LVC313", "LVC307"], parameters=parameters)
    strips, ash = results.summary.to_dict("records")
    assert strips["income_eur"] > 3000 and strips["net_cost_eur"] == 0
    assert "does not recommend" in strips["note"]
    assert ash["forgone_income_eur"] == 0 and ash["income_eur"] > 0


def test_the_baseline_sells_its_fellings_at_the_measures_price():
    short = {"code": "SHORT", "land": "forest", "start": "final_felling"}
    short |= {"baseline": "spruce_drained_40", "regime": "spruce_drained"}
    short |= {"rotation_income_eur_ha": 1000}
    swapped = short | {"code": "LONG", "baseline": "spruce_drained", "regime": "spruce_drained_40"}
    old = short | {"code": "OLD", "income": "additional"}
    results = measures([SPRUCE], [short, swapped, old], potential="theoretical", discount_rate=0)
    one, other, additional = results.summary.to_dict("records")
    # Either way round, the incomes are as the two regimes' felled volumes.
    assert one["income_eur"] / one["forgone_income_eur"] == near(
        other["forgone_income_eur"] / other["income_eur"]
    )
    assert additional["net_cost_eur"] == near(-one["income_eur"])


def test_the_opportunity_cost_is_discounted_and_asked_for():
    priced = {"code": "PRICED", "like": "LVC301", "opportunity_cost_eur_ha_yr": 100}
    idle = priced | {"code": "IDLE", "opportunity_cost_eur_ha_yr": 0}
    chosen = [priced, idle, "LVC301", "LVC303", "LVC304"]
    results = measures([CROP], chosen, years=20, portfolio="lowest_cost")
    row = results.summary.iloc[0]
    assert row["forgone_income_eur"] == row["net_cost_eur"] == near(1413.39)  # 100 x 14.1339
    asked = results.problems[results.problems["cause"].str.contains("take farmland")]
    assert list(asked["value"]) == ["LVC301"]
    assert list(results.abatement_curve["measure"]) == ["IDLE"]
    in_forest = {"code": "LVC308", "opportunity_cost_eur_ha_yr": 5}
    assert "is for open land" in refusal(measures, [SPRUCE], in_forest)


def test_birch_is_regenerated_as_birch_and_poplar_takes_mineral_soil():
    ditch = layer([{}], [shapely.LineString([(X - 50, Y + 50), (X + 150, Y + 50)])])
    stands = [GRASS | DRY, ALDER | {"species": "birch"}]
    results = measures(stands, ["LVC309", "LVC310"], watercourses=ditch, potential="theoretical")
    birch, poplar = results.summary["reduction_t_co2e"]
    assert birch == near(reduction("birch_wet", "birch_drained", years=100))
    pair = "grassland", "hybrid_poplar_drained"
    assert poplar == near(0.4 * reduction(*pair, years=100, soil="mineral"))


def test_the_default_way_to_count_trees_follows_the_potential():
    job = orgbalt_geo.load_job({"job": "measures", "stands": layer([CROP])})
    assert job.living_biomass == "stock_difference"
    job.potential = "theoretical"
    assert job.living_biomass == "gain_loss"
    job.living_biomass = "gain_loss"
    job.potential = "actual"
    assert job.living_biomass == "gain_loss"


def test_a_released_parameter_folder_may_hold_a_measure_of_its_own(tmp_path):
    folder = shutil.copytree(RELEASED_PARAMETERS, tmp_path / "mine")
    table = pd.read_csv(folder / "measures.csv")
    table.loc[0, "code"] = "MINE"
    table.to_csv(folder / "measures.csv", index=False)
    results = measures([CROP], "MINE", parameters=folder)
    assert total(results, "treated_area_ha") == near(1)
    assert "OrgBalt" not in results.summary["note"][0]


def test_the_report_marks_caveats_and_explains_a_harmful_measure(tmp_path):
    stands = layer([CROP, CROP | DRY, ALDER])
    job = {"job": "measures", "stands": stands, "measures": ["LVC304", "LVC309"]}
    job |= {"uncertainty": {"only": "plant_input"}, "overrides": {"discount_rate": 0.03}}
    orgbalt_geo.run(job, tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "the portfolio takes it only on" in page and "not proved" in page
    assert "For LVC304, the factor that matters most" in page
    assert "value is set in the job file. Before that: Assumption" in page
    curve = pd.read_csv(tmp_path / "out" / "abatement_curve.csv", index_col="measure")
    assert curve.loc["LVC309", "caveat_label"] == "unproved"
    assert "raises emissions overall" in curve.loc["LVC304", "note"]


def test_a_released_parameter_folder_keeps_its_conditions():
    """`explain` works an old result again from such a folder."""
    stands = [ALDER, ALDER | {"species": "birch"}]
    results = measures(stands, "LVC309", parameters=RELEASED_PARAMETERS)
    assert total(results, "eligible_area_ha") == near(1)


def test_a_measure_that_raises_emissions_is_not_said_to_save_most():
    doc, whole = Document("en", "", ""), pd.DataFrame({"reduction_t_co2e": [-100.0]})
    report._best_alone(doc, whole, {})
    assert doc.blocks[0].parts[0].startswith("No measure would save")
