"""Stands grow from their inventory year, and carry the depth of their peat."""

import pandas as pd
import pytest

from tests.support import (
    DRY,
    PEAT,
    PINE,
    REGISTER,
    both_jobs,
    clear,
    layer,
    near,
    project,
    refusal,
    total,
)

CLEARCUT = {"land_use": "clearcut"} | DRY


def noted(results, words):
    notes = results.tables["assumptions"]
    return notes[notes["cause"].str.contains(words)]


@pytest.mark.parametrize(
    ("stand", "years"),
    [(PINE | PEAT, 6), (CLEARCUT, 1), (CLEARCUT | {"species": "spruce"}, 12)],
)
def test_growing_to_the_start_is_the_beginning_of_a_projection(stand, years):
    old = project([stand], inventory_year=2025 - years, years=5, harvest=False)
    for period, column in ((years, "start_volume_m3"), (years + 5, "end_volume_m3")):
        straight = project([stand], years=period, harvest=False)
        assert total(old, column) == near(total(straight, "end_volume_m3"))


def test_the_column_wins_and_only_forest_is_counted():
    rows = [PINE | DRY | {"inventory_year": year} for year in (2025, None, 2015)]
    results = project([*rows, {"land_use": "cropland"} | DRY], inventory_year=2020, years=1)
    alone = [project([PINE | DRY], inventory_year=year, years=1) for year in (None, 2020, 2015)]
    assert total(results, "start_volume_m3") == near(
        sum(total(r, "start_volume_m3") for r in alone)
    )
    [note] = noted(results, "are grown").itertuples()
    assert (note.stands, note.area_ha) == (2, near(2))
    assert noted(alone[0], "are grown").empty


def test_clearing_loses_the_grown_trees_and_explain_agrees(tmp_path, cli):
    stands = [PINE | DRY | {"stand_id": "a"}]
    old = clear(stands, out=tmp_path / "out", inventory_year=2015)
    assert total(old) > total(clear(stands))
    shown = " ".join(cli("explain", tmp_path / "out", "a").out.split())
    assert f"inventory of 2015 to 2025, it has age {PINE['age'] + 10}," in shown
    assert "it is the same" in shown


@pytest.mark.parametrize(
    ("year", "words"), [(2026, "after the start year"), (1919, "before the start year")]
)
def test_a_wrong_year_is_refused(year, words):
    assert words in refusal(project, [PINE | DRY], inventory_year=year)
    assert words in refusal(project, [PINE | DRY | {"inventory_year": year}])


def test_the_registers_years_are_one_note_and_grow_nothing():
    stands = layer([REGISTER | {"gtf": year} for year in (2011, 0, 1998, 2020)])
    for results in both_jobs(stands, years=1):
        [note] = noted(results, "gtf").itertuples()
        assert (note.value, note.stands) == ("1998-2020", 3)
        assert noted(results, "are grown").empty


def test_peat_depth_is_read_beside_a_register(tmp_path):
    stands = layer([REGISTER | {"kudra": depth} for depth in ("1,5", None)])
    project({"path": stands, "columns": {"peat_depth_m": "kudra"}}, tmp_path / "out", years=1)
    depths = pd.read_parquet(tmp_path / "out/trace.parquet", columns=["peat_depth_m"])
    assert depths["peat_depth_m"].fillna(-1).tolist() == [1.5, -1]


@pytest.mark.parametrize(("depth", "words"), [(150, "centimetres"), (-1, "implausible value")])
def test_a_wrong_peat_depth_is_refused(depth, words):
    assert words in refusal(project, [PINE | PEAT | {"peat_depth_m": depth}])
