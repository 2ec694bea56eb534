"""Columns whose whole numbers have descriptions: coded-value domains."""

import sqlite3
from contextlib import closing

import pandas as pd
import pyogrio
import pytest

from orgbalt_geo.inputs.formats import features, gdal_layers, openers
from orgbalt_geo.inputs.formats.gdal_layers import GEODATABASE_DOMAINS
from orgbalt_geo.keys.layers import DrawnLayer, GroupLayer, Layer, PeatDepth, SiteLayer
from tests.inputs.stands.support import PINE_T_C
from tests.inputs.support import save
from tests.support import DRY, PEAT, PINE, REGISTER, clear, layer, near, pad, refusal, total

pytestmark = pytest.mark.filterwarnings("ignore")
SOILS = {1: "Mineral", 2: "Fen peat"}
SCHEMA = """
CREATE TABLE gpkg_data_columns (
    table_name, column_name, name, title, description, mime_type, constraint_name
);
CREATE TABLE gpkg_data_column_constraints (
    constraint_name, constraint_type, value, min, min_is_inclusive, max, max_is_inclusive,
    description
);
"""


def coded(path, frame, **domains):
    """A GeoPackage in which each column named has a domain: code -> description."""
    pyogrio.write_dataframe(frame, path, layer="a")
    with closing(sqlite3.connect(path)) as database, database:
        database.executescript(SCHEMA)
        for column, domain in domains.items():
            database.execute(
                "INSERT INTO gpkg_data_columns (table_name, column_name, constraint_name) "
                "VALUES ('a', ?, ?)",
                (column, column),
            )
            database.executemany(
                "INSERT INTO gpkg_data_column_constraints "
                "(constraint_name, constraint_type, value, description) VALUES (?, 'enum', ?, ?)",
                [(column, str(code), words) for code, words in domain.items()],
            )
    return path


@pytest.mark.parametrize(
    ("role", "keys", "domain", "cells"),
    [
        (Layer, {}, SOILS, [1, 2, 7]),
        (SiteLayer, {"column": "K", "classes": {1: {}, 2: PEAT}}, SOILS, [1, 2, 7]),
        (SiteLayer, {"column": "k", "classes": {"Fen peat": PEAT}}, SOILS, [*SOILS.values(), "7"]),
        (SiteLayer, {"column": "k", "classes": {1: {}}}, SOILS, ["1", "Fen peat", "7"]),
        (SiteLayer, {"column": "k", "classes": {2: PEAT}}, {1: "2", 2: "4"}, [1, 2, 7]),
        (GroupLayer, {}, {900: "Cēsis", 2: "Valmiera", 1: "Valka"}, ["Valka", "Valmiera", "7"]),
        (DrawnLayer, {}, {1: "T1", 2: "T2"}, ["T1", "T2", "7"]),
        (DrawnLayer, {}, {1: "Turbine", 2: "Turbine"}, [1, 2, 7]),
        (PeatDepth, {}, {1: "1 m", 2: "30-50 cm"}, ["1", "30-50 cm", "7"]),
    ],
)
def test_each_role_gets_codes_or_descriptions(tmp_path, monkeypatch, role, keys, domain, cells):
    monkeypatch.setattr(features, "SLICE_ROWS", 2)
    frame = layer({"k": pd.array([1, 2, 7, None], "Int32")})
    spec = role(path=coded(tmp_path / "a.gpkg", frame, k=domain), **keys)
    (source,) = openers.open_layer(spec, tmp_path)
    read = pd.concat(features.read(source, ["k"], part).cells for part in features.slices(source))
    assert read["k"].tolist()[:3] == cells and read["k"].isna().tolist()[3]


def test_a_geodatabase(tmp_path, monkeypatch):
    """pyogrio writes no domains, so the file's answers are given here as GDAL words them."""
    field = "<GPFieldInfoEx><Name>K</Name><DomainName>peat</DomainName></GPFieldInfoEx>"
    value = "<CodedValue><Name>Yes</Name><Code>1</Code></CodedValue>"
    answers = {
        "GetLayerDefinition a": [(f"<Info><GPFieldInfoExs>{field}</GPFieldInfoExs></Info>",)],
        GEODATABASE_DOMAINS: [("peat", f"<Domain><CodedValues>{value}</CodedValues></Domain>")],
    }
    path = save(layer({"k": pd.array([0, 1], "Int32")}), tmp_path / "a.gdb", driver="OpenFileGDB")
    assert gdal_layers.query(path, GEODATABASE_DOMAINS) == []
    monkeypatch.setattr(gdal_layers, "query", lambda _path, sql: answers[sql])
    for classes, expected in (({1: PEAT}, [0, 1]), ({"Yes": PEAT}, ["0", "Yes"])):
        (source,) = openers.open_layer(SiteLayer(path=path, column="k", classes=classes), tmp_path)
        assert features.read(source, ["k"]).cells["k"].tolist() == expected


def test_a_register_keeps_its_codes(tmp_path):
    domains = {"s10": {1: "Parastā priede"}, "zkat": {10: "Mežaudze"}, "mt": {4: "Dm, sausais"}}
    stands = coded(tmp_path / "a.gpkg", layer([REGISTER]), **domains)
    assert total(clear(stands, pad(0, 0, 100, 100)), "tree_carbon_t_c") == near(PINE_T_C)


def test_our_own_columns_are_read_by_description(tmp_path):
    """As Latvian codes, 1 and 3 would be pine and spruce."""
    frame = layer([PINE | DRY | {"species": code, "soil": 1} for code in (1, 3)])
    domains = {"species": {1: "Bērzs", 3: "Mänd"}, "soil": {1: "mineral"}}
    stands = {"path": coded(tmp_path / "a.gpkg", frame, **domains)}
    assert "Mänd" in refusal(clear, stands, pad(0, 0, 200, 100))
    results = clear(stands | {"codes": {"species": {3: "pine"}}}, pad(0, 0, 200, 100))
    assert list(results.pieces["species"]) == ["birch", "pine"]
    assert "1 = Bērzs" in set(results.assumptions["value"])


def test_a_class_of_age_in_a_joined_table_is_no_age(tmp_path):
    rows = pd.DataFrame([PINE | {"stand_id": "a", "age": 70, "species": 2}])
    table = coded(tmp_path / "a.gpkg", rows, age={70: "61-80 years"}, species={2: "pine"})
    message = refusal(
        clear, {"path": layer([DRY | {"stand_id": "a"}]), "table": table}, pad(0, 0, 9, 9)
    )
    assert "61-80 years" in message and "species" not in message


def test_inspect_and_init_read_coded_values(cli, tmp_path):
    soil = coded(tmp_path / "soil.gpkg", layer({"k": [1, 2]}), k=SOILS)
    assert 'Codes in "k": 1 = Mineral, 2 = Fen peat' in cli("inspect", soil).out
    stands = coded(tmp_path / "a.gpkg", layer([REGISTER]), s10={1: "Priede"})
    assert cli("init", stands, "--soil", soil, "--out", tmp_path / "job.yaml").status == 0
