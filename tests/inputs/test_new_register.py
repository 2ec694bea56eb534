"""A register takes one module, its codes file and one line in the table of registers."""

import shutil

import pytest

from orgbalt_geo.common.classes import FOREST
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.stands import registers, vocabulary
from orgbalt_geo.inputs.stands.column_maps import ColumnMap
from orgbalt_geo.inputs.stands.registers.register import Register
from tests.support import DRY, PINE, clear, layer, near, pad, project, refusal, total

CODES = """column,codes,value,source
species,7-9,pine,Made up
soil,S,mineral,Made up
water,S,dry,Made up
"""
COLUMNS = {
    "species": "tree",
    "age": "years",
    "height_m": "tall",
    "diameter_cm": "thick",
    "basal_area_m2_ha": "dense",
    "soil": "ground",
    "water": "ground",
}
TOY_PINE = {"plot": 42, "tree": 8, "years": 70, "tall": 22, "thick": 24, "dense": 26, "ground": "S"}


def recognise(source):
    return bool(source.column("plot") and source.column("ground"))


def column_map(layer):
    return ColumnMap(
        register="toyland",
        columns={ours: layer.source.required(theirs) for ours, theirs in COLUMNS.items()},
        codes=vocabulary.code_lists("toyland"),
        id_columns=[layer.source.required("plot")],
        id_digits={"plot": 4},
        land_use_notes={FOREST: Kind(NOTE, "Toy forests are made up")},
    )


@pytest.fixture(autouse=True)
def toy_register(tmp_path, monkeypatch):
    folder = shutil.copytree(vocabulary.CODES_FOLDER, tmp_path / "codes")
    (folder / "toyland.csv").write_text(CODES, encoding="utf-8")
    monkeypatch.setattr(vocabulary, "CODES_FOLDER", folder)
    toyland = Register("toyland", recognise, column_map, short_name="toy")
    monkeypatch.setattr(registers, "REGISTERS", [toyland, *registers.REGISTERS])
    yield
    vocabulary.code_lists.cache_clear()


@pytest.mark.parametrize("named", [{}, {"register": "toyland"}, {"register": "toy"}])
def test_its_stand_counts_like_the_same_stand_in_our_columns(named):
    results = clear({"path": layer([TOY_PINE])} | named, pad(0, 0, 100, 100))
    assert total(results) == near(total(clear([PINE | DRY])))
    assert total(results) > 0


def test_its_habits_are_followed():
    results = project([TOY_PINE, TOY_PINE | {"plot": 43, "tree": 1}], on_invalid="skip")
    problems = results.problems.set_index("cause")
    assert problems.loc["Unknown code", "stand_id"] == "0043"  # 1 is pine only in Latvia
    assert "Toy forests are made up" in set(results.assumptions["cause"])


def test_it_is_offered_when_its_name_is_mistyped():
    stands = {"path": layer([TOY_PINE]), "register": "toylnd"}
    assert "toyland" in refusal(clear, stands, pad(0, 0, 100, 100))
