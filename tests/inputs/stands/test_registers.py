"""The national registers are read as they come."""

import io

import numpy as np
import pandas as pd
import pyogrio
import pytest

import orgbalt_geo
from tests.inputs.support import TABLE, run_project
from tests.support import PEAT, clear, layer, near, pad, project, refusal, told, total


@pytest.mark.parametrize("new_layout", [False, True])
def test_the_latvian_register(same, new_layout):
    fields = {"kadastrs": "01000000001", "kvart": "4", "nog": ["1", "2", "3"], "anog": "0"}
    fields |= {"zkat": "10", "mt": ["3", "24", "5"]}
    for digits, share in ((10, 0.5), (11, 0), (12, 0.3), (22 if new_layout else 14, 0.2)):
        values = {
            "s": [1, 4, 3],
            "a": TABLE["age"],
            "h": TABLE["height_m"],
            "d": TABLE["diameter_cm"],
        }
        values |= {"g": TABLE["basal_area_m2_ha"] * share, "n": TABLE["trees_ha"] * share}
        fields |= {f"{k}{digits}": np.nan_to_num(v) * (share > 0) for k, v in values.items()}
    if new_layout:
        fields = {name.upper(): values for name, values in fields.items()}
        fields |= {"BON": ["2", "0", "1"], "V_NOG": [280, 180, 0]}
    results = same(run_project(layer(fields)))
    assert results.pieces["stand_id"][0] == "01000000001-4-1-0"
    assert ("site_index" in results.pieces["estimated"][0]) != new_layout


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("sites_apart", [False, True])
def test_the_finnish_register(tmp_path, same, sites_apart):
    path, ids = tmp_path / "fi.gpkg", {"standid": [7, 8, 9]}
    site = {
        "maingroup": 1,
        "soiltype": [10, 61, 20],
        "drainagestate": [1, 9, 1],
        "fertilityclass": 3,
    }
    layer(ids | ({} if sites_apart else site)).to_crs(3067).to_file(path, layer="stand")
    strata = TABLE.iloc[:, 2:7].set_axis(
        ["age", "meanheight", "meandiameter", "basalarea", "stemcount"], axis=1
    )
    strata = strata.assign(treespecies=[1, 3, 2], volume=None, treestandid=[1, 2, 3])
    tables = {
        "treestand": {"treestandid": [1, 2, 3, 4], "standid": [7, 8, 9, 7], "type": [2, 2, 2, 3]},
        "treestratum": pd.concat([strata, strata[:1].assign(treestandid=4)]),  # 4 is a forecast
        "growthplacedata": ids | site,
    }
    for name, table in tables.items():
        pyogrio.write_dataframe(pd.DataFrame(table), path, layer=name)
    results = same(run_project(path), 1e-4)
    assert results.assumptions["cause"].str.contains("Latvian equations").any()

    inventoried = pd.DataFrame(tables["treestand"]).assign(type=1)
    pyogrio.write_dataframe(inventoried, path, layer="treestand")
    assert "no stand has a current state" in refusal(run_project, path)


def test_the_estonian_register(tmp_path):
    fields = {"id": [1, 2], "kasvukoht_kood": ["JM", "JO"], "kuivendatud": False}
    fields |= {"peapuuliik_kood": ["MA", "KS"], "keskm_vanus": [70, 89], "korgus": 99.0}
    fields |= {"boniteedi_kood": ["2", "3"], "rpindala_1": [26, 21.5], "tagavara_1_ha": [266, 214]}
    stands = layer(fields).to_crs(3301)
    alone = orgbalt_geo.run({"job": "projection", "stands": stands}).stands
    assert list(alone["estimated"]) == ["height, diameter"] * 2
    assert list(alone["organic_area_ha"]) == near([0, 1])
    assert list(alone["start_volume_m3_ha"]) == near([266, 214])

    elements = "eraldis_id,rinne_kood,puuliik_kood,osakaal,vanus,korgus,diameeter\n"
    elements += "1,1,MA,40,70,22,24\n1,1,MA,60,70,22,24\n1,S,KU,100,70,20,20\n"
    table = pd.read_csv(io.StringIO(elements))
    pieces = run_project({"path": stands, "table": table}).pieces.query("stand_id == '1'")
    assert list(pieces["tree_carbon_t_c"] / pieces["area_ha"]) == near([90.749] * len(pieces))


def test_farm_parcels():
    parcels = {"path": layer({"PRODUCT_CODE": [710, "111", 725.0]}), "defaults": PEAT}
    results = orgbalt_geo.run({"job": "projection", "stands": parcels, "years": 1})
    assert list(results.stands["net_t_co2e"]) == near([6.499, 6.994, 6.499], 2e-4)


def test_crops_of_every_kind():
    crops = {"grassland": [760, 761, 641], "cropland": [212, 410, 610, 741, 820, 911, 934]}
    codes = [code for of_use in crops.values() for code in of_use]
    parcels = {"path": layer({"PRODUCT_CODE": codes}), "defaults": PEAT}
    results = clear(parcels, pad(0, 0, 1000, 100))
    assert list(results.pieces["land_use"]) == ["grassland"] * 3 + ["cropland"] * 7
    assert list(told(results, "without their wood")["value"]) == ["911"]
    yearly = project(parcels, years=1).stands["net_t_co2e"]
    cranberries = project([PEAT | {"management": "cranberry"}], years=1)
    assert list(yearly) == near([6.499] * 3 + [6.994] * 6 + [total(cranberries)], 2e-4)


def test_the_crops_added_by_2024():
    grass = [*range(773, 780), 781, 784]
    crops = [340, 411, 421, 444, 447, 471, 472, 473, 612, 868, 880, *range(886, 891), 940, 960]
    results = clear(
        {"path": layer({"PRODUCT_CODE": grass + crops}), "defaults": PEAT}, pad(0, 0, 2700, 100)
    )
    assert list(results.pieces["land_use"]) == ["grassland"] * 9 + ["cropland"] * 18


def test_the_job_decides_on_crop_codes():
    parcels = {"path": layer({"PRODUCT_CODE": [934, 911, 760, 999]}), "defaults": PEAT}
    assert "999" in refusal(project, parcels)
    parcels["codes"] = {"land_use": {934: "grassland", 911: "grassland", "*": "cropland"}}
    results = project(parcels, years=1)
    assert list(results.stands["net_t_co2e"]) == near([6.499] * 3 + [6.994], 2e-4)
    assert told(results, "without their wood").empty
