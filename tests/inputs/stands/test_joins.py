"""Tables joined to the stands."""

import pandas as pd
import pytest

from tests.inputs.stands.support import PINE_T_C
from tests.inputs.support import TABLE, joined, run_project
from tests.support import DRY, PINE, REGISTER, clear, layer, near, pad, refusal, told, total

BIRCH = {"species": "birch", "age": 30, "height_m": 12, "diameter_cm": 10, "basal_area_m2_ha": 2}


def test_rows_of_a_joined_table_are_tree_elements(same):
    halves = TABLE.assign(
        basal_area_m2_ha=TABLE["basal_area_m2_ha"] / 2, trees_ha=TABLE["trees_ha"] / 2
    )
    same(run_project(joined(pd.concat([halves, halves.assign(age=halves["age"] - 1)]))))
    assert "listed again" in refusal(run_project, joined(pd.concat([TABLE, TABLE[:1]])))
    assert "no row for the stand" in refusal(run_project, joined(TABLE[:2]))


def clear_with_table(rows, **join):
    polygons = layer([{"stand_id": "a", "id": 7} | DRY])
    stands = {"path": polygons, "table": {"path": pd.DataFrame(rows), **join}}
    return clear(stands, pad(0, 0, 100, 100))


def test_joined_rows_that_match_nothing_are_named():
    results = clear_with_table([BIRCH | {"stand_id": "a"}, PINE | {"stand_id": "aa"}])
    assert list(told(results, "match no stand")["value"]) == ["aa"]


def test_the_largest_joined_element_is_dominant():
    results = clear_with_table([BIRCH | {"stand_id": "a"}, PINE | {"stand_id": "a"}])
    assert list(results.pieces["species"]) == ["pine"]


def test_a_joined_table_may_have_a_column_named_like_the_key():
    results = clear_with_table([PINE | {"nr": 7, "id": 1}], on="id", table_on="nr")
    assert total(results, "tree_carbon_t_c") == near(PINE_T_C)


@pytest.mark.parametrize("heading", ["g10", "G10"])
def test_a_column_of_the_table_replaces_the_layers_with_a_warning(heading):
    table = pd.DataFrame([{"stand_id": "a", heading: 13}])
    stands = {"path": layer([REGISTER | {"stand_id": "a"}]), "table": table}
    results = clear(stands, pad(0, 0, 100, 100))
    assert total(results, "tree_carbon_t_c") == near(PINE_T_C / 2)
    assert list(told(results, "has these columns too")["value"]) == ["g10"]
