"""What changed between two versions. Each case is a row of hectares whose figures are known."""

import shutil

import pandas as pd
import pytest

import orgbalt_geo
from tests.jobs.deforestation.support import ground, landscape
from tests.jobs.deforestation.test_report import page_of, plain
from tests.jobs.deforestation.test_report_claims import section, table
from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    ROOT,
    clear,
    near,
    refusal,
    total,
)

FIELD = {"land_use": "cropland"} | DRY
BOG = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
STANDS = [PINE | DRY] * 4 + [FIELD] * 2
PINE_T, FIELD_T = 477.9, (5.3 + 0.2 * 82.6191) * 44 / 12  # the net of a built hectare


def farm(road=(300, 400), **pads):
    """Turbines on half a hectare each, from these eastings, and a road."""
    shapes = [ground(west, west + 50, turbine=name) for name, west in pads.items()]
    return pd.concat([*shapes, ground(*road, turbine="")], ignore_index=True)


FIRST = farm(T1=0, T2=100, T3=200)


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first") / "out"
    return clear(STANDS, FIRST, folder, **NO_REPLANTING)


def revised(first, footprint=FIRST, stands=STANDS, out=None, **options):
    results = clear(stands, footprint, out, previous=first.folder, **NO_REPLANTING | options)
    for column, name in (("t_co2e", "impact_t_co2e"), ("net_change_t_co2e", "net_t_co2e")):
        difference = total(results, name) - total(first, name)
        assert results.changes[column].sum() == pytest.approx(difference, abs=1e-6)
    return results


def net_changes(results):
    rows = results.changes
    return dict(
        zip(zip(rows["cause"], rows["item"], strict=True), rows["net_change_t_co2e"], strict=True)
    )


def test_the_same_job_has_no_changes(first):
    results = revised(first)
    assert results.changes.empty
    assert set(results.turbine_changes["change"]) == {"untouched"}


def test_turbines_that_are_added_dropped_and_moved(first):
    results = revised(first, farm(T1=0, T2=400, T4=500))
    expected = {("moved", "T2"): (FIELD_T - PINE_T) / 2, ("dropped", "T3"): -PINE_T / 2}
    assert net_changes(results) == near(expected | {("added", "T4"): FIELD_T / 2})
    assert results.changes["moved_m"][0] == near(300)


def test_an_untouched_turbine_has_only_a_new_share_of_the_road(first):
    results = revised(first, farm(T1=0, T2=100))
    assert list(net_changes(results)) == [("dropped", "T3")]
    road_t = total(first, "impact_t_co2e") / 2.5
    t1 = results.turbine_changes.iloc[0]
    assert (t1["change"], t1["own_change_t_co2e"], t1["method_and_data_t_co2e"]) == (
        "untouched",
        0,
        0,
    )
    assert t1["share_change_t_co2e"] == near(road_t / 2 - road_t / 3)
    t3 = results.turbine_changes.iloc[2]
    assert [t3["own_change_t_co2e"], t3["share_change_t_co2e"]] == near([-road_t / 2, -road_t / 3])


def test_a_road_under_a_dropped_pad_is_no_change_of_the_road(tmp_path):
    first = clear(STANDS, farm(road=(25, 200), T1=0, T2=300), tmp_path, **NO_REPLANTING)
    results = revised(first, farm(road=(25, 200), T2=300))
    assert net_changes(results) == near({("dropped", "T1"): -PINE_T / 4})


def test_a_longer_road_is_a_change_of_its_kind(first):
    results = revised(first, farm(road=(300, 500), T1=0, T2=100, T3=200))
    assert net_changes(results) == near({("changed", "shared_works"): FIELD_T})


def test_new_data_are_told_from_the_layout(first):
    """Stand 1 has become a field, and T2 is dropped from stand 2, which has too."""
    results = revised(first, farm(T1=0, T3=200), [FIELD, FIELD, *STANDS[2:]])
    expected = {("data", "data frame"): (FIELD_T - PINE_T) / 2, ("dropped", "T2"): -PINE_T / 2}
    assert net_changes(results) == near(expected)
    assert results.turbine_changes["own_change_t_co2e"][0] == 0


def test_ground_that_new_data_cover_is_no_change_of_the_layout(tmp_path):
    first = clear(STANDS[:3], FIRST, tmp_path, **NO_REPLANTING)
    assert net_changes(revised(first)) == near({("data", "data frame"): PINE_T})


def test_settings_and_parameters_come_first_on_the_old_ground(tmp_path):
    stands = [PINE | DRY, PINE | PEAT, FIELD, FIELD]
    first = clear(stands, FIRST, tmp_path, **NO_REPLANTING)
    options = {"years": 30, "overrides": {"mineral_soil_loss_share": 0.3}}
    results = revised(first, farm(T1=0, T3=200), stands, **options)
    added_t_yr = 36.0113 + 0.769
    assert net_changes(results) == near(
        {
            ("parameters", "mineral_soil_loss_share"): 2 * 0.1 * 82.6191 * 44 / 12,
            ("setting", "years"): -20 * added_t_yr / 2,
            ("dropped", "T2"): -(417.32 + 30 * added_t_yr) / 2,
        }
    )
    assert results.changes.loc[1, ["before", "after"]].tolist() == ["50", "30"]


@pytest.mark.parametrize(
    ("options", "item"),
    [
        ({"afforestation": {"share": 0.5}}, "afforestation.share"),
        ({"peat": {"depth_m": 0.4}}, "peat.depth_m"),
        ({"drainage_distance_m": 30}, "drainage_distance_m"),
        ({"inventory_year": 2015}, "inventory_year, start_year"),
        ({"gwp": "AR4"}, "gwp"),
    ],
)
def test_one_setting_is_the_only_row(options, item, tmp_path):
    stands = [PINE | PEAT, BOG, FIELD, FIELD]
    first = clear(stands, FIRST, tmp_path, **NO_REPLANTING)
    changes = revised(first, stands=stands, **options).changes
    assert changes[["cause", "item"]].to_numpy().tolist() == [["setting", item]]
    assert abs(changes["t_co2e"][0]) > 1


def test_a_new_use_of_one_kind(tmp_path):
    def scenarios(use):
        return {
            "A": {"works": [{"path": ground(0, 100), "kind": "line", "use": use}, ground(400, 500)]}
        }

    first = clear(STANDS, out=tmp_path, scenarios=scenarios("built"), **NO_REPLANTING)
    results = revised(first, scenarios=scenarios("corridor"))
    assert net_changes(results) == near({("changed", "line"): 370.93 - 477.9}, 1e-3)


def test_scenarios_that_are_renamed_added_or_dropped(first):
    assert revised(first, scenarios={"B": {"footprint": FIRST}}).changes.empty
    two = {"B": {"footprint": ground(0, 100)}, "C": {"footprint": ground(400, 500)}}
    changes = revised(first, scenarios=two).changes
    assert list(changes["cause"]) == ["added", "added", "dropped"]


@pytest.mark.parametrize("seed", range(3))
def test_on_any_landscape_only_the_touched_turbines_have_rows(seed, tmp_path):
    stands, footprint, options = landscape(seed)
    options |= {"drainage_distance_m": 20}
    first = clear(stands, footprint, tmp_path, **NO_REPLANTING | options)
    moved = footprint[footprint["turbine"] != "T3"].copy()
    moved.loc[1, "geometry"] = moved.translate(40, -25)[1]
    results = revised(first, moved.to_crs(4326), stands, **options)
    assert set(net_changes(results)) == {("moved", "T2"), ("dropped", "T3")}
    by_turbine = results.turbine_changes.set_index("turbine").select_dtypes("number")
    assert list(by_turbine.iloc[:, :4].sum(axis=1)) == near(list(by_turbine["impact_t_co2e"]))
    assert by_turbine.loc["T1", "method_and_data_t_co2e"] == pytest.approx(0, abs=0.5)


def test_diff_gives_what_previous_gives(first, cli, tmp_path):
    results = revised(first, farm(T1=0, T2=400), out=tmp_path / "out", years=40)
    shown = cli("diff", first.folder, results.folder, "--csv", tmp_path / "changes.csv").out
    assert (tmp_path / "changes.csv").read_bytes() == (results.folder / "changes.csv").read_bytes()
    for words in ("years: 50 -> 40", "T2 (300 m)", "its share of the shared works changes"):
        assert words in shown


@pytest.mark.parametrize("release", ["", "0213e71"])
def test_the_results_of_a_release_are_compared_with_its_job_run_again(release):
    project = ROOT / "tests" / "released" / release / "project"
    job = orgbalt_geo.load_job(project / "deforestation.yaml")
    job.previous, job.siting, job.cost_map, job.uncertainty = (
        project / "results/deforestation",
        None,
        None,
        None,
    )
    results = orgbalt_geo.run(job)
    stored = pd.read_csv(project / "results/deforestation/summary.csv")
    difference = (
        total(results, "impact_t_co2e")
        - (stored["net_t_co2e"] + stored["forgone_sink_t_co2e"]).sum()
    )
    assert results.changes["t_co2e"].sum() == near(difference)
    assert set(results.changes["cause"]) <= {"program", "parameters"}
    assert set(results.turbine_changes["change"]) == {"untouched"}


def test_results_that_cannot_be_compared_are_refused(first, tmp_path):
    assert "holds no results" in refusal(clear, STANDS, previous=tmp_path)
    projection = ROOT / "tests/released/project/results/projection"
    assert "results of a projection job" in refusal(clear, STANDS, previous=projection)
    edited = shutil.copytree(first.folder, tmp_path / "edited")
    first.summary.assign(net_t_co2e=1.0).to_csv(edited / "summary.csv", index=False)
    assert "has been edited" in refusal(clear, STANDS, previous=edited)
    (edited / "results.gpkg").write_bytes(b"damaged")
    assert "results.gpkg" in refusal(clear, STANDS, previous=edited)


def test_a_run_does_not_overwrite_its_previous_version(first):
    assert "kept apart" in refusal(clear, STANDS, FIRST, first.folder, previous=first.folder)


@pytest.mark.slow
def test_the_report_leads_from_the_old_impact_to_the_new(first, tmp_path):
    results = revised(first, farm(T1=0, T2=400), out=tmp_path / "out", report=True, years=40)
    rows = table(results, "changes")
    for words in ("from 50 to 40", "Turbine T2 is moved by 300 m", "Turbine T3 is dropped"):
        assert words in rows
    assert "The two figures are for different periods" in section(results, "Summary")
    assert "1 turbine is untouched" in section(results, "Changes since")
    assert list(results.folder.glob("figures/*changes_1.png"))


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "lv"])
def test_the_report_of_a_project_with_no_turbines_and_a_new_scenario(language, tmp_path):
    first = clear([FIELD] * 2, ground(0, 100), tmp_path / "first", **NO_REPLANTING)
    scenarios = {"A": {"footprint": ground(100, 200)}, "New": {"footprint": ground(0, 50)}}
    results = revised(
        first,
        stands=[FIELD] * 2,
        out=tmp_path / "out",
        scenarios=scenarios,
        report=True,
        language=language,
    )
    assert list(results.changes["cause"]) == ["moved", "added"]
    assert table(results, "changes")
    assert "turb" not in plain(page_of(results)).lower()


def test_a_scenario_whose_name_looks_like_a_missing_value(tmp_path):
    scenarios = {"NA": {"footprint": FIRST}}
    first = clear(STANDS, out=tmp_path, scenarios=scenarios, **NO_REPLANTING)
    assert revised(first, scenarios=scenarios).changes.empty
