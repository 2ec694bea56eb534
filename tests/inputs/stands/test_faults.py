"""Faulty stands get a clear message."""

import pytest

from tests.support import DRY, PEAT, PINE, REGISTER, clear, layer, near, project, refusal, total


@pytest.mark.parametrize(
    ("stand", "words"),
    [
        (PINE | DRY | {"species": "palm"}, ['column "species"', "unknown code", "palm"]),
        (PINE, ["soil is unknown"]),
        (PINE | {"soil": "organic", "nutrients": "rich"}, ["drained or wet"]),
        (PINE | {"soil": "organic", "water": "wet"}, ["rich or poor"]),
        (PINE | PEAT | {"water": "moist"}, ['column "water"', "moist"]),
        (PINE | DRY | {"basal_area_m2_ha": None}, ["no basal area"]),
        (PINE | DRY | {"basal_area_m2_ha": 0}, ["no basal area"]),
        (PINE | DRY | {"age": None}, ["no age"]),
        (PINE | DRY | {"age": "old"}, ["not a number", "old"]),
        (PINE | DRY | {"height_m": -1}, ["implausible"]),
        (PINE | DRY | {"diameter_cm": 0.24}, ["units"]),
        (PINE | DRY | {"species": None}, ["no species"]),
        (PINE | DRY | {"site_index": 7}, ["site_index"]),
        (DRY | {"species": "pine"}, ["no trees"]),
        (DRY | {"land_use": "cropland", "management": "pasture"}, ["does not fit"]),
        (REGISTER | {"mt": 13}, ['column "mt"', "13 (1 stand, 1.0 ha)", "site layer"]),
        (REGISTER | {"s10": 99}, ['column "s10"', "99"]),
        (REGISTER | {"zkat": 77}, ['column "zkat"', "77"]),
        ({k: v for k, v in REGISTER.items() if k != "g10"}, ['"g10"']),
    ],
)
def test_faults_in_a_stand(stand, words):
    for job in (clear, project):
        message = refusal(job, [stand])
        assert all(word in message for word in words), message


def test_a_site_layer_stands_in_for_an_unknown_forest_type():
    layers = [{"path": layer([{}]), "everywhere": PEAT}]
    assert total(clear([REGISTER | {"mt": 13}], site_layers=layers)) == near(
        total(clear([PINE | PEAT]))
    )


def test_a_misspelt_column_is_pointed_out():
    stand = {name.replace("height", "heigth"): value for name, value in (PINE | DRY).items()}
    results = clear([stand])
    assert (
        results.problems["column"][0] == "heigth_m" and "height" in results.pieces["estimated"][0]
    )


@pytest.mark.parametrize(
    ("zeros", "words"),
    [({"tree_carbon_t_ha": 0}, "carbon is zero"), ({"age": 0, "height_m": 0}, "age does not fit")],
)
def test_zero_for_unknown_is_refused(zeros, words):
    assert words in refusal(clear, [PINE | DRY | zeros])


@pytest.mark.parametrize(
    ("last", "words"), [("a;5", "listed again"), ("Kopā;12", "totals"), (";12", "totals")]
)
def test_a_table_counts_no_area_twice(tmp_path, last, words):
    (tmp_path / "t.csv").write_text(f"stand_id;area_ha\na;5\nb;7\n{last}\n", encoding="utf-8")
    stands = {"path": tmp_path / "t.csv", "defaults": {"land_use": "cropland", "soil": "mineral"}}
    message = refusal(project, stands)
    assert "row 4" in message and words in message
