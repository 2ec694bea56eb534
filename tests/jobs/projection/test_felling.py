"""The pace of felling in a whole job."""

import json

import numpy as np
import pandas as pd
import pytest

import orgbalt_geo
from tests.support import DRY, PEAT, PINE, ROOT, box, layer, near, project, refusal, told, total

PINE_TABLE = ROOT / "sample_data/tables/pine_growth.csv"
RIPE = PINE | DRY | {"age": 120}
# Grey alder is ripe at 31, so these are felled twice or more in 80 years.
ALDERS = pd.DataFrame(
    {"species": "grey_alder", "age": age, "height_m": 0.5 * age, "area_ha": 20_000}
    | {"diameter_cm": 0.5 * age, "basal_area_m2_ha": 0.5 * age, "site_index": 1}
    | DRY
    for age in range(3, 50, 2)
)


def yearly(results, column="harvest_m3"):
    return results.tables["forest_by_year"].groupby("year")[column].sum()


def row_of(stand, area_ha):
    return pd.DataFrame([stand | {"area_ha": area_ha}])


def test_by_default_a_twentieth_of_the_ripe_area_is_felled_each_year():
    results = project(row_of(RIPE, 1_000_000), years=10)
    first_m3 = yearly(results).iloc[0]
    assert first_m3 / (first_m3 + yearly(results, "stock_m3").iloc[0]) == near(0.05, 0.021)
    unfelled = project(row_of(RIPE, 1_000_000), years=10, harvest=False)
    assert total(results, "end_volume_m3") / total(unfelled, "end_volume_m3") == near(
        0.95**10, 0.02
    )
    assert "5%" in set(results.tables["assumptions"]["value"])


def test_felling_all_that_is_ripe_is_warned_of():
    results = project(row_of(RIPE, 10_000), years=3, harvest="when_ripe")
    assert list(yearly(results) > 0) == [True, False, False]
    assert list(told(results, "times the increment")["value"]) == ["2025"]


def test_a_volume_is_felled_in_every_year_of_several_rotations():
    results = project(ALDERS, years=80, harvest={"m3_per_year": "2 000 000"})
    assert list(yearly(results)) == near([2e6] * 80, 0.02)
    assert results.problems.empty
    stock, increment, mortality = (
        yearly(results, f"{n}_m3") for n in ("stock", "increment", "mortality")
    )
    change = np.diff(stock, prepend=total(results, "start_volume_m3"))
    assert list(change) == pytest.approx(list(increment - mortality - yearly(results)), abs=1)


def test_volumes_change_evenly_between_the_years_given():
    results = project(ALDERS, years=6, harvest={"m3_per_year": {2028: 3e6, 2026: 2e6}})
    assert list(yearly(results)) == near([2e6, 2e6, 2.5e6, 3e6, 3e6, 3e6], 0.02)


def test_a_share_of_the_increment():
    results = project(ALDERS, years=40, harvest={"share_of_increment": 0.7})
    assert list(yearly(results) / yearly(results, "increment_m3")) == near([0.7] * 40, 0.02)


def test_thinning_gives_way_to_a_small_volume():
    crowded = row_of(PINE | DRY | {"age": 60, "basal_area_m2_ha": 38}, 1_000_000)
    stands = pd.concat([crowded, row_of(RIPE, 100_000)], ignore_index=True)
    results = project(stands, years=5, harvest={"m3_per_year": 4e6})
    assert list(yearly(results)) == near([4e6] * 5, 0.03)
    assert len(told(results, "Thinning alone")) == 1
    assert total(project(stands, years=5, harvest={"m3_per_year": 0}), "harvest_m3") == 0


def test_a_harvest_that_the_forest_cannot_supply_is_reported_by_year():
    results = project(
        row_of(RIPE, 10_000), years=4, harvest={"m3_per_year": 1e6}
    )  # 2.7 million stand
    assert list(told(results, "Too little")["value"]) == ["2027", "2028"]
    assert list(told(results, "times the increment")["value"]) == ["2025", "2026", "2027"]


@pytest.mark.parametrize("harvest", [True, {"m3_per_year": 600}])
def test_turns_depend_on_neither_partitions_nor_order(harvest):
    stands = layer([RIPE | {"stand_id": f"s{n}", "age": 96 + n % 9} for n in range(30)])

    def felled(stands, **options):
        results = project(stands, years=12, harvest=harvest, **options)
        return results.stands.set_index("stand_id")["harvest_m3_ha"].sort_index()

    first = felled(stands)
    assert 0 < np.count_nonzero(first) < 30
    assert list(felled(stands[::-1].reset_index(drop=True), partition_size=10)) == near(
        list(first), 1e-9
    )


def test_a_stand_keeps_its_turn_when_an_earlier_one_overlaps_it():
    stands = [RIPE | {"stand_id": f"s{n}"} for n in range(30)]
    fields = [DRY | {"stand_id": f"f{n}", "land_use": "grassland"} for n in range(30)]
    squares = [box(100 * n, 0, 100 * n + 100, 100) for n in range(30)]
    strips = [box(100 * n, 90, 100 * n + 100, 120) for n in range(30)]

    def felled_m3_ha(stands):
        return list(project(stands, years=12).stands["harvest_m3_ha"][-30:])

    alone = felled_m3_ha(layer(stands, squares))
    assert 0 < np.count_nonzero(alone) < 30
    assert felled_m3_ha(layer(fields + stands, strips + squares)) == near(alone, 1e-9)


def test_equal_rows_of_a_table_take_different_turns_in_any_order():
    rows = pd.DataFrame([RIPE | {"area_ha": 1, "height_m": 22 + n % 3} for n in range(300)])
    forwards, backwards = (yearly(project(one, years=5)) for one in (rows, rows[::-1]))
    assert (forwards > 0).all()
    assert list(forwards) == near(list(backwards), 1e-9)


@pytest.mark.parametrize(
    ("harvest", "words"),
    [
        ({"m3_per_year": -5}, "from 0 to"),
        ({"m3_per_year": {2030: -5}}, "from 0 to"),
        ({"m3_per_year": {5: 1000}}, "not a calendar year"),
        ({"m3_per_year": "15 Mm3"}, "with no unit"),
        ({"m3_per_year": 15}, "not in thousands or millions"),
        ({"share_of_increment": 70}, "0.7 for 70%"),
        ({"share_of_increment": -0.1}, "0.7 for 70%"),
        ({"share_of_increment": 0.7, "m3_per_year": 1e6}, "either"),
        ({"m3_per_yr": 1e6}, "m3_per_year"),
        (15_000_000, "when_ripe"),
    ],
)
def test_a_harvest_that_cannot_be_meant_is_refused(harvest, words):
    message = refusal(project, row_of(RIPE, 10_000), years=1, harvest=harvest)
    assert "harvest" in message and words in message


def run_on_a_row(kind, folder, harvest):
    stands = row_of(RIPE | PEAT | {"water": "wet", "stand_id": "a"}, 100)
    job = {"job": kind, "stands": stands, "years": 12, "report": False, "harvest": harvest}
    return orgbalt_geo.run(job | ({"measures": "LVC312"} if kind == "measures" else {}), folder)


@pytest.mark.parametrize("kind", ["projection", "measures"])
@pytest.mark.parametrize("harvest", [True, {"m3_per_year": {2025: 2000, 2030: 3000}}])
def test_explain_repeats_a_row_that_is_felled_in_parts(cli, tmp_path, kind, harvest):
    run_on_a_row(kind, tmp_path / "out", harvest)
    shown = cli("explain", tmp_path / "out", "a").out
    assert "Piece 1 of 1" in shown and "it is the same" in shown


def test_results_of_the_first_release_are_explained_as_felled_when_ripe(cli, tmp_path):
    run_on_a_row("projection", tmp_path / "out", "when_ripe")
    path = tmp_path / "out" / "run.json"
    run = json.loads(path.read_text(encoding="utf-8"))
    run["package_version"], run["job"]["harvest"] = "0.1.0", True
    path.write_text(json.dumps(run), encoding="utf-8")
    assert "it is the same" in cli("explain", tmp_path / "out", "a").out


def test_the_harvest_sets_when_a_measure_begins():
    at_once, in_turn, never = (
        run_on_a_row("measures", None, harvest).tables["measures"]["treated_area_ha"].sum()
        for harvest in ("when_ripe", {"m3_per_year": 1000}, False)
    )
    assert (at_once, never) == (near(100), 0)
    assert 30 <= in_turn <= 50  # 11 years of 1,000 m3, at about 280 m3/ha


def test_fellings_by_a_users_table_count_towards_the_volume():
    tabled = row_of(PINE | DRY | {"age": 30, "height_m": 14, "diameter_cm": 14}, 5000)
    options = {"growth_tables": {"path": PINE_TABLE, "species": "pine"}, "years": 20}
    by_table = yearly(project(tabled, **options))
    results = project(pd.concat([ALDERS, tabled]), harvest={"m3_per_year": 2e6}, **options)
    assert by_table.max() > 100_000
    assert list(yearly(results)) == near([2e6] * 20, 0.02)


def test_explain_refuses_changed_files(cli, tmp_path):
    out = run_on_a_row("projection", tmp_path / "out", {"m3_per_year": 2000}).folder
    schedule = (out / "felling_schedule.csv").read_bytes()
    (out / "felling_schedule.csv").write_bytes(schedule.replace(b",", b";"))
    assert "felling_schedule.csv: is missing or changed" in cli("explain", out, "a").err
    (out / "felling_schedule.csv").write_bytes(schedule)
    (out / "trace.parquet").write_bytes(b"cut short")
    assert "trace.parquet: is missing or changed" in cli("explain", out, "a").err
