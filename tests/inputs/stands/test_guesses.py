"""What is chosen for the user is told, and what has two readings is refused."""

import pandas as pd
import pyogrio
import pytest

from orgbalt_geo.common import problems
from orgbalt_geo.inputs.formats import files
from orgbalt_geo.inputs.stands import inventory_years, opening
from orgbalt_geo.keys.layers import StandLayer
from tests.inputs.support import save
from tests.support import DRY, PINE, REGISTER, clear, layer, pad, refusal

pytestmark = pytest.mark.filterwarnings("ignore")
ESTONIAN = {"kasvukoht_kood": "JM", "peapuuliik_kood": "KU", "keskm_vanus": 40, "rpindala_1": 20}


def remarks(scratch, **keys):
    """The severity and value of each thing that opening the stands tells."""
    opened = opening.open_stands(StandLayer.model_validate(keys), scratch / ".scratch")
    found = [file.source.findings for file in opened.files]
    table = problems.combine([*found, opening.findings_of(opened)]).table()
    return list(zip(table["severity"], table["value"], strict=True))


def test_the_files_of_a_folder(tmp_path):
    for name in ("a.shp", "b.shp", "a.gml"):
        save(layer([PINE]), tmp_path / name)
    assert remarks(tmp_path, path=tmp_path) == [("note", "a.shp, b.shp")]
    save(layer([{"land_use": "wetland"}]), tmp_path / "c.shp")
    save(layer([PINE]), tmp_path / "d.gml")
    expected = [("warning", "d.gml"), ("warning", "a.shp, b.shp, c.shp")]
    assert remarks(tmp_path, path=tmp_path) == expected


def test_the_layers_of_a_file(tmp_path):
    path = tmp_path / "a.gpkg"
    for name in ("stand", "Old stands", "old_stands"):
        save(layer([PINE]), path, layer=name)
    assert remarks(tmp_path, path=path) == [("note", "stand")]
    assert remarks(tmp_path, path=path, layer="old_stands") == []
    assert "to one of" in refusal(remarks, tmp_path, path=path, layer="old stands")


def test_the_register(tmp_path):
    assert remarks(tmp_path, path=layer([REGISTER])) == [("note", "latvia")]
    both = layer([REGISTER | {"PRODUCT_CODE": 710}])
    assert remarks(tmp_path, path=both) == [("warning", "latvia, parcels")]
    assert remarks(tmp_path, path=both, register="parcels") == []


def test_two_columns_for_one_field(tmp_path):
    stands = layer([PINE | {"Age": 30}])
    assert 'could be "age": age, Age' in refusal(remarks, tmp_path, path=stands)
    assert remarks(tmp_path, path=stands, columns={"age": "Age"}) == []
    stands = layer([REGISTER | {"Bon": 1, "BON": 2}])
    assert 'could be "bon": Bon, BON' in refusal(remarks, tmp_path, path=stands)


def test_units(tmp_path):
    stands = layer([PINE | {"H (dm)": 220, "d_cm": 24}])
    columns = {"height_m": "H (dm)", "diameter_cm": "d_cm"}
    assert remarks(tmp_path, path=stands, columns=columns) == [("warning", "height_m")]
    cut = save(layer([PINE | {"peat_depth_dm": 5}]), tmp_path / "a.shp")
    assert remarks(tmp_path, path=cut) == [("warning", "")]
    assert remarks(tmp_path, path=cut, columns={"peat_depth_m": "peat_depth"}) == []


def test_an_encoding_that_nothing_states(tmp_path):
    path = save(layer([PINE | {"species": "bērzs"}]), tmp_path / "a.shp", encoding="cp1257")
    assert remarks(tmp_path, path=path) == []
    path.with_suffix(".cpg").unlink()
    assert remarks(tmp_path, path=path) == [("note", "")]


def test_two_stands_that_match_one_row(tmp_path):
    table = pd.DataFrame([PINE | {"stand_id": "1"}])
    assert remarks(tmp_path, path=layer({"stand_id": ["01", "01"]}), table=table) == []
    stands = layer({"stand_id": ["01", "1"]})
    assert remarks(tmp_path, path=stands, table=table) == [("warning", "01, 1")]


def years_told(stands, tmp_path):
    """The column and value of each note of a register's years, and the stands' ages."""
    clear(stands, pad(0, 0, 400, 100), tmp_path / "out", start_year=2025, years=1)
    pieces = pd.read_parquet(tmp_path / "out/trace.parquet")
    notes = inventory_years.register_notes(pieces.assign(invalid=False)).table()
    return list(zip(notes["column"], notes["value"], strict=True)), list(pieces["age"])


def test_estonian_inventory_dates(tmp_path):
    dates = ["2005-01-01Z", "31.12.2015", "20200504", None]
    stands = layer([ESTONIAN | {"id": n, "invent_kp": date} for n, date in enumerate(dates)])
    assert years_told(stands, tmp_path) == ([("invent_kp", "2005-2020")], [40] * 4)
    grown = {"path": stands, "columns": {"inventory_year": "invent_kp"}}
    assert years_told(grown, tmp_path) == ([], [60, 50, 45, 40])


def test_finnish_dates_and_sites(tmp_path):
    path = save(layer([DRY | {"standid": 7}]), tmp_path / "a.gpkg", layer="stand")
    site = {"standid": 7, "maingroup": 1, "soiltype": 10, "drainagestate": 1, "fertilityclass": 3}
    trees = {"treespecies": 1, "age": 70, "meanheight": 22, "meandiameter": 24, "basalarea": 26}
    dates = pd.to_datetime(["2010-08-31", "2023-01-01"])
    tables = {
        "treestand": {"treestandid": [1, 2], "standid": 7, "type": [1, 2], "date": dates},
        "treestratum": [trees | {"treestandid": 2, "stemcount": 0, "volume": 0}],
        "growthplacedata": [site, site],
    }
    for name, rows in tables.items():
        pyogrio.write_dataframe(pd.DataFrame(rows), path, layer=name)
    assert years_told(path, tmp_path) == ([("date", "2023")], [70])
    differing = pd.DataFrame([site, site | {"soiltype": 61}])
    pyogrio.write_dataframe(differing, path, layer="growthplacedata")
    assert "stand 7 has two different rows" in refusal(remarks, tmp_path, path=path)


def test_the_order_of_files_is_the_same_on_every_system(tmp_path):
    for name in ("B.gpkg", "a.gpkg", "c.gpkg"):
        (tmp_path / name).touch()
    assert [path.stem for path in files.matches(tmp_path / "*.gpkg")] == ["a", "B", "c"]
