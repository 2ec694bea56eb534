"""This project together with others."""

import pytest

from tests.jobs.deforestation.support import assess, ground
from tests.jobs.deforestation.test_report_claims import section, table
from tests.support import DRY, NO_REPLANTING, PINE, ROOT, clear, layer, near, refusal, told

STANDS = [PINE | DRY] * 4
BUILT_T, CORRIDOR_T = 477.9, 370.93  # the net of a hectare


@pytest.fixture(scope="module")
def east(tmp_path_factory):
    """A is built from 50 to 200, and B is a corridor there."""
    works = {"path": ground(50, 200)}
    scenarios = {"A": {"works": works}, "B": {"works": works | {"use": "corridor"}}}
    return clear(STANDS, out=tmp_path_factory.mktemp("east") / "out", scenarios=scenarios).folder


def together(*neighbours, use="built", **options):
    return assess(
        STANDS, {"path": ground(0, 100), "use": use}, neighbours=list(neighbours), **options
    )


def test_shared_ground_counts_once(east):
    results = together({"name": "East", "results": east})
    rows = results.cumulative
    assert list(rows["project_part"]) == ["this_project", "neighbour", "overlap", "together"]
    assert list(rows["area_ha"]) == near([1, 1.5, -0.5, 2])
    assert list(rows["deforested_area_ha"]) == near([1, 1.5, -0.5, 2])
    assert list(rows["net_t_co2e"]) == near([BUILT_T * ha for ha in (1, 1.5, -0.5, 2)])
    assert results.problems.empty
    assert "East: A" in list(results.assumptions["value"])


def test_shared_ground_counts_with_its_largest_impact(east):
    mine_is_less = together({"name": "East", "results": east}, use="corridor").cumulative
    assert mine_is_less["net_t_co2e"].iloc[-1] == near(0.5 * CORRIDOR_T + 1.5 * BUILT_T)
    theirs_is_less = together({"name": "East", "results": east, "scenario": "b"}).cumulative
    assert theirs_is_less["net_t_co2e"].iloc[-1] == near(BUILT_T + CORRIDOR_T)


def test_ground_that_three_projects_share_counts_once(east):
    results = together({"name": "One", "results": east}, {"name": "Two", "results": east})
    assert results.cumulative["net_t_co2e"].iloc[-1] == near(2 * BUILT_T)


def test_a_figure_is_added_to_the_impact_alone():
    results = together({"name": "West", "impact_t_co2e": 41000})
    own, _, total = results.cumulative.to_dict("records")
    assert total["impact_t_co2e"] == near(own["impact_t_co2e"] + 41000)
    assert results.cumulative[["area_ha", "net_t_co2e"]].iloc[-1].isna().all()
    assert len(told(results, "only as a figure")) == 1


def test_another_period_or_other_parameters_get_a_warning(east):
    results = together(
        {"name": "East", "results": east}, years=30, overrides={"mineral_soil_loss_share": 0.3}
    )
    assert told(results, "another period")["value"].item() == "East (2025-2074)"
    assert told(results, "other parameters")["value"].item() == "East (constants)"


def test_a_neighbour_from_the_first_release():
    results = together(
        {"name": "Old", "results": ROOT / "tests/released/project/results/deforestation"}
    )
    assert len(told(results, "another release")) == 1
    assert results.cumulative["impact_t_co2e"].notna().all()


@pytest.mark.parametrize(
    ("neighbours", "words"),
    [
        ([{"name": "East"}], 'give either "results"'),
        ([{"name": "a", "impact_t_co2e": 1}, {"name": "A", "impact_t_co2e": 2}], "the same name"),
    ],
)
def test_wrong_neighbours_are_refused(neighbours, words):
    assert words in refusal(together, *neighbours)


def test_an_unknown_scenario_is_refused(east):
    assert 'has no scenario "C"' in refusal(
        together, {"name": "East", "results": east, "scenario": "C"}
    )


def test_a_neighbour_in_another_crs_shares_the_same_ground(tmp_path):
    stands = layer(STANDS).to_crs(3301)
    other = clear(stands, ground(50, 200), tmp_path / "out", **NO_REPLANTING)
    areas_ha = together({"name": "East", "results": other.folder}).cumulative["area_ha"]
    assert list(areas_ha) == near([1, 1.5, -0.5, 2], 1e-3)


@pytest.mark.slow
def test_the_report_gives_the_sum_and_its_cautions(east, tmp_path):
    others = {"name": "East", "results": east}, {"name": "West", "impact_t_co2e": 41000}
    results = together(*others, out=tmp_path / "out", report=True)
    said = section(results, "Together with other projects")
    assert "The footprints overlap on 0.50 ha" in said
    assert "given only as a figure" in said
    assert "calculated alike" in section(results, "Summary")
    assert "41,000" in table(results, "cumulative")
    assert list(results.folder.glob("figures/*neighbours.png"))
