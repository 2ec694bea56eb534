"""Areas by property and group, the fee, the national figures and the regulation's items."""

import hashlib

import docx
import geopandas as gpd
import pandas as pd
import pytest
from pyproj import CRS

from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.permit import countries
from tests.support import DRY, PINE, REGISTER, box, clear, layer, near, pad, refusal, told, total

COST = {"regeneration_eur_ha": 1200}
DAMAKSNIS = REGISTER | {"kadastrs": "01000000001", "kvart": 4, "nog": 1, "anog": 0, "mt": 4}
METRAJS = DAMAKSNIS | {"kadastrs": "94010010002", "nog": 2, "mt": 2}
GRASS = {"land_use": "grassland"} | DRY
ESTONIAN = {
    "id": 1,
    "katastri_nr": "78404:409:0113",
    "kvartali_nr": "VA012",
    "eraldise_nr": 3,
    "kasvukoht_kood": "JM",
    "peapuuliik_kood": "KU",
    "keskm_vanus": 83,
    "rpindala_1": 27,
}


def by_property(results, column):
    return results.tables["properties"].set_index("property_id")[column].to_dict()


def test_the_worked_fees_and_the_shapefile_of_a_request(tmp_path):
    results = clear([DAMAKSNIS, METRAJS], pad(0, 0, 150, 100), tmp_path / "out", fee=COST)
    # 1 ha x 1,200 x 20, and 0.5 ha x 1,200 x 17.
    assert by_property(results, "fee_eur") == near({"01000000001": 24_000, "94010010002": 10_200})
    assert total(results, "fee_eur") == near(34_200)
    assert results.tables["fee"]["note"].str.contains("inferred formula").all()

    request = gpd.read_file(tmp_path / "out/request/deforestation.shp")
    assert request[["kadastrs", "kvart", "nog", "anog"]].to_numpy().tolist() == [
        ["01000000001", "4", "1", "0"],
        ["94010010002", "4", "2", "0"],
    ]
    assert list(request["defor_ha"]) == near([1, 0.5])
    assert list(request.area) == near([10_000, 5_000])


def test_a_request_has_one_polygon_for_a_stand_in_the_national_crs():
    stands = layer([DAMAKSNIS | {"kadastrs": 1000000001}]).to_crs(4326)
    pads = layer({"turbine": ["T1", "T2"]}, [box(0, 0, 20, 100), box(50, 0, 80, 100)])
    results = clear(stands, pads)
    request = results.layer("deforestation")
    assert request.crs.to_epsg() == 3059
    assert list(request["property_id"]) == ["01000000001"]
    assert list(request.area) == near([5_000])
    assert results.tables["properties"]["fee_eur"].isna().all()


def test_forest_with_no_number_is_a_row_of_its_own():
    stands = layer([PINE | DRY | {"KAD": "007"}, PINE | DRY | {"KAD": None}, GRASS | {"KAD": "8"}])
    given = {"path": stands, "columns": {"property_id": "KAD"}}
    results = clear(given, pad(0, 0, 350, 100), uncovered=PINE | DRY)
    assert by_property(results, "deforested_area_ha") == near({"007": 1, "8": 0, "(blank)": 1.5})
    impact_t_co2e = sum(by_property(results, "impact_t_co2e").values())
    assert impact_t_co2e == near(total(results, "impact_t_co2e"))
    assert list(results.layer("deforestation")["property_id"]) == ["007", "", ""]


def test_groups_add_up_and_change_no_total():
    wet = {"mt": 12, "owner": "State"}
    stands = [DAMAKSNIS | {"owner": "Anna"}, METRAJS | wet]
    parishes = layer({"parish": ["West"]}, [box(-50, -50, 25, 150)])
    options = {"drainage_distance_m": 20, "fee": COST}
    plain = clear(stands, pad(0, 0, 150, 100), **options)
    results = clear(stands, pad(0, 0, 150, 100), group_by=["owner", parishes], **options)
    groups = results.tables["groups"].set_index(["owner", "parish"])
    # Purvājs: 0.5 ha x 1,200 x 6.
    assert groups["fee_eur"].to_dict() == near(
        {("Anna", "West"): 6000, ("Anna", "(outside)"): 18_000, ("State", "(outside)"): 3600}
    )
    for name in ("area_ha", "drained_area_ha", "net_t_co2e", "impact_t_co2e"):
        assert groups[name].sum() == near(total(plain, name), 1e-9)
    pd.testing.assert_frame_equal(results.summary, plain.summary)
    assert len(results.layer("pieces")) == len(plain.layer("pieces"))


@pytest.mark.parametrize(
    ("fee", "width_m", "fee_eur"),
    [
        (COST | {"k1": 3, "k2": 0.5}, 100, 24_000 * 3 * 0.5),
        (COST | {"k2": 0}, 100, 0),
        ({"afforested": True}, 100, 142.29),
        ({"afforested": True}, 10, 35.57),
        ({"afforested": True, "k1": 10, "k2": 0.5}, 100, 2845.74 * 10 * 0.5),
    ],
)
def test_latvias_coefficients(fee, width_m, fee_eur):
    results = clear([DAMAKSNIS], pad(0, 0, width_m, 100), fee=fee)
    assert total(results, "fee_eur") == near(fee_eur)
    to_afforest_ha = width_m / 100 if "afforested" in fee else 0
    assert results.tables["fee"]["to_afforest_ha"].sum() == near(to_afforest_ha)


def test_the_largest_k1_counts_where_zones_overlap():
    zones = layer({"K1": [3, 10]}, [box(-10, -10, 50, 110), box(-10, -10, 20, 110)])
    results = clear([DAMAKSNIS], fee=COST | {"k1": zones})
    assert total(results, "fee_eur") == near(24_000 * (0.2 * 10 + 0.3 * 3 + 0.5))
    assert results.problems.empty
    words = zones.assign(K1=["park", "10"])
    assert '"park" is no K1' in refusal(clear, [DAMAKSNIS], fee=COST | {"k1": words})


def test_forest_with_no_type_is_never_free():
    assert "6 gives the lowest fee and 20 the highest" in refusal(clear, [PINE | DRY], fee=COST)
    results = clear([PINE | DRY], fee=COST | {"default_kco2": 11})
    assert by_property(results, "fee_eur") == near({"(blank)": 13_200})
    assert total(clear([GRASS], fee=COST), "fee_eur") == 0


def test_estonias_fee_is_a_rate():
    results = clear([ESTONIAN], fee=True)
    assert by_property(results, "fee_eur") == near({"78404:409:0113": 4464})
    assert results.layer("deforestation").crs.to_epsg() == 3301
    results = clear([ESTONIAN], fee={"rate_eur_ha": 9000})
    assert total(results, "fee_eur") == near(9000)
    assert len(told(results, "rate is unusual")) == 1


@pytest.mark.parametrize(
    ("stand", "options", "message"),
    [
        (ESTONIAN, {"fee": COST | {"k2": 0}}, "has no use for regeneration_eur_ha, k2"),
        (DAMAKSNIS, {"fee": {"rate_eur_ha": 4464}}, "has no use for rate_eur_ha"),
        (DAMAKSNIS, {"fee": True}, 'needs "regeneration_eur_ha"'),
        (DAMAKSNIS, {"fee": {"regeneration_eur_ha": 1.2}}, "looks like another unit"),
        (DAMAKSNIS, {"fee": COST, "country": "finland"}, "only the fees of Latvia and Estonia"),
    ],
)
def test_a_fee_that_does_not_suit_the_country(stand, options, message):
    assert message in refusal(clear, [stand], **options)


@pytest.mark.parametrize(
    ("longitude", "latitude", "epsg_code", "country"),
    [
        (24.1, 56.95, 32635, "latvia"),
        (26.7, 58.4, 3059, "estonia"),
        (26.0, 57.75, 3059, "latvia"),
        (26.0, 57.75, 32635, ""),
    ],
)
def test_the_country_by_position(longitude, latitude, epsg_code, country):
    job = DeforestationJob(job="deforestation", stands="a.shp", scenarios={"A": "b.shp"})
    place = gpd.GeoSeries.from_xy([longitude], [latitude], crs=4326).to_crs(epsg_code)
    assert countries.locate(job, Findings(), place.to_numpy(), CRS(epsg_code)).country == country


def test_a_stored_folder_without_the_permits_tables_keeps_its_checksum():
    parameters = parameter_sets.load("orgbalt-2024")
    tables = {k: v for k, v in parameters.tables.items() if k not in ("fees", "national_figures")}
    content = "".join(map(parameters.as_csv, tables))
    assert parameters.sha256() == hashlib.sha256(content.encode()).hexdigest()
    edited = parameter_sets.load("orgbalt-2024", {"fees.estonia.rate.value": 5000})
    assert edited.sha256() != parameters.sha256()


def word_tables(folder):
    """The report's paragraphs, and the rows of all its tables."""
    doc = docx.Document(folder / "report.docx")
    rows = [[cell.text for cell in row.cells] for table in doc.tables for row in table.rows]
    return [" ".join(paragraph.text.split()) for paragraph in doc.paragraphs], rows


@pytest.mark.slow
@pytest.mark.parametrize("neighbours", [[], [{"name": "East", "impact_t_co2e": 100}]])
def test_a_latvian_report_says_where_each_item_is_answered(tmp_path, neighbours):
    clear([DAMAKSNIS], out=tmp_path / "out", report=True, fee=COST, neighbours=neighbours)
    paragraphs, rows = word_tables(tmp_path / "out")
    assert ["The sector's target", "2030", "−644,000"] in rows
    assert [row[1] for row in rows if row[0] == "Scenario A"] == ["2025", "2030"]
    unanswered = [row[1] for row in rows if row[-1] == "Not answered in this report."]
    assert unanswered == ([] if neighbours else ["Together with other projects"])
    [section] = [row[2] for row in rows if row[0] == "15"]
    assert section == ("8.2." if neighbours else "7.2.")
    assert any(one.endswith("Monitoring") for one in paragraphs)


@pytest.mark.slow
def test_another_countrys_report_has_neither_latvias_figures_nor_its_regulation(tmp_path):
    clear([ESTONIAN], out=tmp_path / "out", report=True, fee=True)
    text = " ".join(word_tables(tmp_path / "out")[0])
    assert "No national figures are built in" in text
    assert "That is the rate of 2025" in text
    assert "Regulation 18" not in text
