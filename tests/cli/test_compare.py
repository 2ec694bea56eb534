"""`compare`: one hectare under two regimes."""

import json

import pandas as pd

from orgbalt_geo.cli import compare
from tests.support import near, reduction


def test_compare_by_year_and_component(cli):
    done = cli(
        "compare", "cropland", "grassland", "--years", 10, "--parameters", "orgbalt-2022", "--json"
    )
    result = json.loads(done.out)
    # Grassland holds 0.9 t C less in its plants.
    assert result["reduction_t_co2e_ha"] == near(10 * (8.269 - 7.402) - 0.9 * 44 / 12, 2e-3)
    assert sum(result["by_component"].values()) == near(result["reduction_t_co2e_ha"])
    assert [year["reduction_t_co2e_ha"] for year in result["by_year"]][1:] == near(
        [0.867] * 9, 1e-3
    )


def test_compare_shows_both_methods_and_names_unknown_regimes(cli):
    assert "stock-difference" in cli("compare", "grassland", "birch_wet").out
    wrong = cli("compare", "grassland", "birch_whet")
    assert wrong.status == 2 and 'Did you mean "birch_wet"' in wrong.err
    assert reduction("pine_wet", "pine_wet") == 0


def test_afforested_land_gains_litter():
    assert compare.compare("cropland", "pine_drained").by_component["litter"] == near(
        12.1 * 120 / 150 * 44 / 12
    )
    assert compare.compare("pine_wet", "pine_drained").by_component["litter"] == 0


def test_the_years_are_saved_in_a_new_file_and_folder(cli, tmp_path):
    command = "compare", "cropland", "grassland", "--years", 3, "--csv", tmp_path / "new/a.csv"
    assert cli(*command).status == 0
    assert list(pd.read_csv(tmp_path / "new/a.csv")["year"]) == [1, 2, 3]
    assert "left alone" in cli(*command).err
