"""Parameter sets: complete, sourced, and open to editing."""

import pandas as pd
import pytest

from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.parameters import arrays, sets
from tests.jobs.crediting.test_crediting import STRATUM, credit
from tests.jobs.measures.test_measures import CROP, measures
from tests.support import (
    DRY,
    PEAT,
    PINE,
    by_component,
    clear,
    near,
    project,
    reduction,
    refusal,
    total,
)


@pytest.mark.parametrize("name", sets.BUILT_IN)
def test_every_row_has_a_source_and_an_export_reads_back_the_same(cli, tmp_path, name):
    original = parameter_sets.load(name)
    assert all((table["source"].str.len() > 5).all() for table in original.tables.values())
    assert name in cli("parameters", "list").out
    assert cli("parameters", "export", name, tmp_path).status == 0
    assert parameter_sets.load(tmp_path).sha256() == original.sha256()
    assert cli("parameters", "export", name, tmp_path).status == 2
    for path in tmp_path.glob("*.csv"):  # a file that was saved again is read cell by cell
        path.write_bytes(path.read_bytes() + b"\n")
    assert parameter_sets.load(tmp_path).sha256() == original.sha256()


def test_orgbalt_2024_has_no_doc_even_in_inherited_rows():
    tables = parameter_sets.load("orgbalt-2024").tables
    assert not any(tables[name]["doc_t_co2_ha_yr"].any() for name in ("forest_soil", "open_land"))


@pytest.fixture
def folder(tmp_path):
    sets.export(parameter_sets.load("valmiera-valka-2024"), tmp_path)
    return tmp_path


def test_an_edit_saved_by_latvian_excel(folder):
    table = pd.read_csv(folder / "constants.csv", index_col="name")
    table.loc["mineral_soil_loss_share", "value"] = 0.3
    table.to_csv(folder / "constants.csv", sep=";", decimal=",", encoding="cp1257")
    results = clear([PINE | DRY], parameters=folder)
    assert total(results, "carbon_loss_t_c") == near(130.337 + 8.26191)
    sources = parameter_sets.load(folder).tables["constants"]["source"]
    assert "Edited by the user" in sources["mineral_soil_loss_share"]
    assert "Lazdiņš" in sources["mineral_soil_t_c_ha"]


def test_a_folder_may_hold_only_what_differs(tmp_path):
    (tmp_path / "set.yaml").write_text("extends: valmiera-valka-2024")
    (tmp_path / "forest_soil.csv").write_text(
        "species,water,nutrients,co2_t_ha_yr\nPine,drained,rich,10.5333"
    )
    overrides = {"forest_soil.pine.drained.rich.co2_t_ha_yr": "10,5333"}
    for options in ({"parameters": tmp_path}, {"overrides": overrides}):
        results = clear([PINE | PEAT], **options)
        assert results.losses["soil_before_t_co2e_yr"][0] == near(1 - 0.769, 2e-3)


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("constants.csv", "discount_rate,", "discount_rat,", "Did you mean"),
        ("constants.csv", "82.6191", "lots", "row 4"),
        ("constants.csv", "82.6191", "", "is empty"),
        ("constants.csv", "82.6191", "-1", "mineral_soil_t_c_ha"),
        ("forest_soil.csv", "co2_t_ha_yr", "co2", "unknown column"),
        ("growth_tables.csv", "pine_wet,30,3,30", "pine_wet,30,3,33", "year 30"),
        ("set.yaml", "format: 1", "format: 2", "Upgrade"),
    ],
)
def test_faulty_edits_are_refused(folder, file, old, new, words):
    path = folder / file
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    message = refusal(clear, [PINE | DRY], parameters=folder)
    assert file in message and words in message, message


@pytest.mark.filterwarnings("error")
def test_an_override_changes_one_row_and_prints_no_warning():
    before = parameter_sets.load("orgbalt-2024").tables["forest_soil"]
    overrides = {"forest_soil.pine.drained.rich.co2_t_ha_yr": 16}
    after = parameter_sets.load("orgbalt-2024", overrides).tables["forest_soil"]
    changed = after.compare(before)
    assert list(changed.index) == [("pine", "drained", "rich")]
    assert list(changed.columns.unique(0)) == ["co2_t_ha_yr", "source"]
    assert changed["co2_t_ha_yr", "self"].item() == 16


def test_a_run_cannot_change_the_factors_of_the_next():
    changed = arrays.to_factors(parameter_sets.load("orgbalt-2022"))
    changed.constants.clear()
    changed.soil.forest[:] = 0
    fresh = arrays.to_factors(parameter_sets.load("orgbalt-2022"))
    assert fresh.constants and fresh.soil.forest.any()


def test_tier_1_soil_takes_no_plant_input_in_any_set():
    results = project([PINE | PEAT], years=1, overrides={"methods.soil_factors": "tier1"})
    found = by_component(results)
    assert "plant_input" not in found and found["soil_co2"] == near(2.6 * 44 / 12)


def test_a_regime_with_no_final_felling_ends_with_its_table(tmp_path):
    (tmp_path / "set.yaml").write_text("extends: orgbalt-2024")
    rows = parameter_sets.load("orgbalt-2024").tables["growth_tables"].loc[["pine_drained"]]
    rows[:6].rename({"pine_drained": "short"}).to_csv(tmp_path / "growth_tables.csv")
    (tmp_path / "curves.csv").write_text("curve,table,species,water\nshort,short,pine,drained")
    own = {"code": "X", "land": "cropland", "regime": "short"}
    assert total(measures([CROP], own, parameters=tmp_path, years=30), "treated_area_ha") == near(1)
    for message in (
        refusal(measures, [CROP], own, parameters=tmp_path, years=31),
        refusal(reduction, "cropland", "short", parameters=tmp_path, years=31),
    ):
        assert "ends at age 30" in message
    stratum = STRATUM | {"planted": "short"}
    assert "up to age 45" in refusal(credit, [stratum], parameters=tmp_path, periods=[15] * 3)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("job", [clear, project])
@pytest.mark.parametrize("slip", [{"biomass.pine.above.c": 221}, {"increment.pine.a2": 447}])
def test_a_coefficient_that_overflows_gives_no_total(job, slip):
    assert "too large to calculate with" in refusal(job, [PINE | DRY], overrides=slip)
