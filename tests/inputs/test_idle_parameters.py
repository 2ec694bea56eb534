"""Edits that have no effect are told, and leave the result as it is without them."""

import pytest

from tests.support import DRY, PINE, project, told, total

STANDS = [PINE | DRY]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "set.yaml").write_text("extends: orgbalt-2024")
    return tmp_path


def warned_of(words, column, **options):
    results, unedited = project(STANDS, **options), project(STANDS, parameters="orgbalt-2024")
    assert total(results) == total(unedited)
    assert told(unedited, words).empty
    return list(told(results, words)[column])


def test_a_table_saved_as_text_is_pointed_out_and_notes_are_not(folder):
    (folder / "notes.txt").write_text("Changed for the permit.")
    for name in ("constants.txt", "gwp.csv.txt"):
        (folder / name).write_text("name\tvalue\nwood_carbon_share\t0.48\n", encoding="utf-16")
    assert warned_of(".txt file", "file", parameters=folder) == ["constants.txt", "gwp.csv.txt"]


def test_a_rotation_cannot_outlast_its_table(folder):
    later = {"curves.spruce_drained.felling_age_years": 90}
    told_values = warned_of("past the end", "value", parameters=folder, overrides=later)
    assert told_values == ["spruce_drained: 90 > 61"]


@pytest.mark.parametrize("keys", ["pyne,final", "grey_alder,final", "pine,finall"])
def test_assortments_that_no_felling_would_use_are_pointed_out(folder, keys):
    (folder / "assortments.csv").write_text(
        f"species,felling,assortment,use,a,b,c,d,max_stem_m3\n{keys},logs,sawlog,0,0,0,1,2"
    )
    assert warned_of("assortments", "value", parameters=folder) == [keys.replace(",", ".")]
