"""Estonian species, and stands whose stock has to be estimated."""

import math

import pandas as pd
import pytest

from tests.support import clear, layer, near, pad, project, refusal, told

SPRUCE = {"id": 1, "kasvukoht_kood": "JM", "peapuuliik_kood": "KU", "boniteedi_kood": "2"}
SPRUCE |= {"keskm_vanus": 70, "rpindala_1": None, "tagavara_1_ha": None, "puude_arv": None}
ELEMENT_COLUMNS = ["rinne_kood", "puuliik_kood", "osakaal", "vanus", "korgus", "diameeter"]


def with_elements(stand, *elements):
    table = pd.DataFrame(elements, columns=ELEMENT_COLUMNS).assign(eraldis_id=1)
    return {"path": layer([stand]), "table": table}


def traced(stands, tmp_path):
    results = clear(stands, layer([{"turbine": "T1"}]), tmp_path / "out")
    return results, pd.read_parquet(tmp_path / "out" / "trace.parquet").iloc[0]


def test_every_species_is_known():
    groups = {"other_conifer": "NU LH SD TS TO KD JP", "hybrid_poplar": "PP"}
    groups["other"] = "TA SA VA JA PN RE TM PI KP TL SP PK TY KL TP PA"
    species = {code: name for name, codes in groups.items() for code in codes.split()}
    rows = [
        SPRUCE | {"id": number, "peapuuliik_kood": code, "rpindala_1": 20}
        for number, code in enumerate(species)
    ]
    assert list(project(rows, years=1).stands["species"]) == list(species.values())


@pytest.mark.parametrize("blank", [None, 0])
def test_a_missing_stock_is_the_usual_part_of_a_full_one(tmp_path, blank):
    stand = SPRUCE | {"rpindala_1": blank, "tagavara_1_ha": blank}
    elements = [
        ("1", "KU", 60, 70, 25, 28),
        ("1", "KS", 40, 70, 20, 22),
        ("2", "KU", 100, 30, 9, 9),
    ]
    results, piece = traced(with_elements(stand, *elements), tmp_path)
    # The normal basal area is 38 m2/ha for spruce of 25 m, and 26 for birch of 20 m.
    assert piece["basal_area_m2_ha"] == near(0.75 * (0.6 * 38 + 0.4 * 26))
    assert list(told(results, "stock is estimated$")["stand_id"]) == ["1"]
    assert "A missing stock" in (tmp_path / "out" / "assumptions.csv").read_text("utf-8-sig")


def test_only_what_is_missing_is_estimated():
    changes = [
        {},
        {"keskm_vanus": 8},
        {"keskm_vanus": 3},
        {"keskm_vanus": 0, "puude_arv": 2000},
        {"tagavara_1_ha": 250, "puude_arv": 5000},
    ]
    rows = [SPRUCE | change | {"id": number} for number, change in enumerate(changes)]
    stands = project(rows, years=1).stands
    assert list(stands["estimated"].str.contains("stock")) == [True, True, False, False, False]
    old, young, *others = stands["start_volume_m3_ha"]
    assert 200 < old < 350  # such a stand of 83 years is registered at 281 m3/ha
    assert 0 < young < 15
    assert others == near([0, 0, 250])


@pytest.mark.parametrize(
    ("trees_ha", "sizes", "basal_area_m2_ha"),
    [(2000, (9, 3, 4), 2000 * math.pi * 0.02**2), (3000, (70, 25, 28), 38)],
)
def test_a_number_of_trees_gives_at_most_a_full_stock(tmp_path, trees_ha, sizes, basal_area_m2_ha):
    stands = with_elements(SPRUCE | {"puude_arv": trees_ha}, ("1", "KU", 100, *sizes))
    results, piece = traced(stands, tmp_path)
    assert piece["basal_area_m2_ha"] == near(basal_area_m2_ha)
    assert "stock_from_count" in results.pieces["estimated"].iloc[0]


def test_scattered_old_trees_are_not_taken_for_the_stand(tmp_path):
    young = SPRUCE | {"keskm_vanus": 9, "puude_arv": 2000}
    _, piece = traced(with_elements(young, ("Y", "MA", 100, 120, 28, 40)), tmp_path)
    assert piece["age"] == 9 and 0 < piece["basal_area_m2_ha"] < 5


def test_a_volume_that_the_user_adds_replaces_the_estimate():
    known = SPRUCE | {"stand_volume_m3_ha": 200}
    pieces = clear([known, known | {"id": 2, "puude_arv": 3000}]).pieces
    assert pieces["tree_carbon_t_c"].iloc[1] == near(pieces["tree_carbon_t_c"].iloc[0])
    assert not pieces["estimated"].str.contains("stock").any()


def test_an_unreadable_stock_is_not_estimated():
    assert "no basal area" in refusal(project, [SPRUCE | {"puude_arv": "2000 tk"}])


@pytest.mark.parametrize("cell", ["250 tm", "#REF!", -99])
def test_a_faulty_storey_is_not_taken_as_empty(cell):
    message = refusal(project, [SPRUCE | {"tagavara_1_ha": cell, "rpindala_2": 3}])
    assert 'column "tagavara_1_ha"' in message and str(cell) in message


def test_an_unreadable_share_is_not_taken_as_none():
    elements = [("1", "KU", "90%", 70, 25, 28), ("1", "KS", 10, 70, 10, 9)]
    message = refusal(project, with_elements(SPRUCE | {"rpindala_1": 27}, *elements))
    assert '"90%" in column "osakaal"' in message


@pytest.mark.parametrize("is_listed", [False, True])
def test_a_storey_with_only_a_volume_adds_its_carbon(is_listed):
    main, scattered = {"rpindala_1": 27}, {"tagavara_y_ha": 100}
    stocks = [main, {"tagavara_1_ha": 100}, main | scattered, {"rpindala_1": 20, "rpindala_2": 7}]
    stands = {"path": layer([SPRUCE | stock | {"id": n} for n, stock in enumerate(stocks)])}
    if is_listed:
        rows = [(n, "1", "KU", 100, 70, 25, 28) for n in range(len(stocks))]
        stands["table"] = pd.DataFrame(rows, columns=["eraldis_id", *ELEMENT_COLUMNS])
    pieces = clear(stands, pad(0, 0, 400, 100)).pieces
    of_main, of_volume, of_both, of_two_storeys = pieces["tree_carbon_t_c"]
    assert (of_both, of_two_storeys) == near((of_main + of_volume, of_main))


@pytest.mark.parametrize("shared", [1, None])
def test_polygons_with_one_id_must_have_the_same_trees(shared):
    stand = SPRUCE | {"id": shared, "tagavara_1_ha": 250}
    assert list(project([stand, stand], years=1).stands["start_volume_m3_ha"]) == near([250] * 2)
    message = refusal(project, [stand, stand | {"tagavara_1_ha": 50}])
    assert "row 2" in message and "the trees differ" in message


def test_corrections_override_the_site_type_and_the_ditches():
    ditched = SPRUCE | {"rpindala_1": 27, "kuivendatud": True}
    changes = [
        {},
        {"kasvukoht_kood": "JO", "water": "wet"},
        {"kasvukoht_kood": "KP", "site_type": "Pv"},
        {"site_type": "Pv", "water": "drained"},
    ]
    pieces = clear([ditched | change for change in changes]).pieces
    assert list(pieces["soil"]) == ["mineral", "organic", "organic", "organic"]
    assert list(pieces["water"]) == ["drained", "wet", "wet", "drained"]


def test_inspect_lists_the_columns_that_give_the_trees(cli, tmp_path):
    layer([SPRUCE | {"rpindala_1": 20}]).to_file(tmp_path / "eraldis.gpkg")
    read = cli("inspect", tmp_path / "eraldis.gpkg").out.partition("we would read:")[2]
    assert "peapuuliik_kood" in read and "keskm_vanus" in read
