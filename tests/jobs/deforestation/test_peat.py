"""Peat depth, excavation, and the second opinion. A metre of peat holds 2,200 t CO2/ha."""

import numpy as np
import pytest
import rasterio
import shapely

from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    X,
    Y,
    box,
    clear,
    layer,
    near,
    pad,
    refusal,
    told,
    total,
)

HECTARE = layer([{}], [box(0, 0, 100, 100)])


def on_peat(peat, stands=(PINE | PEAT,), out=None, **works):
    scenarios = {"A": {"footprint": pad(0, 0, 100 * len(stands), 100), **works}}
    return clear(list(stands), out=out, scenarios=scenarios, peat=peat, **NO_REPLANTING)


def dug(depth_m, path=HECTARE, **keys):
    return {"excavation": [{"path": path, "depth_m": depth_m, **keys}]}


def probes(*rows):
    points = [shapely.Point(X + x, Y + y) for x, y, _ in rows]
    return layer({"depth_m": [depth for *_, depth in rows]}, points)


@pytest.mark.parametrize(
    ("depth_m", "dug_m", "worked"),
    [(0.5, 0, 1814.0), (3, 0, 2256.3), (3, 1, 4456.3), (3, 4, 7017.3)],
)
def test_the_worked_values(depth_m, dug_m, worked):
    results = on_peat({"depth_m": depth_m}, **dug(dug_m))
    assert total(results) == near(worked)
    assert total(results, "excavated_peat_t_co2e") == near(2200 * min(depth_m, dug_m))


@pytest.mark.parametrize("seed", range(4))
def test_the_peat_gives_no_more_co2_than_it_holds(seed):
    """Undrained peat has no emission today, so all soil CO2 in the results is the settlement's."""
    rng = np.random.default_rng(seed)
    depths_m = rng.uniform(0, 1, 6)
    wet = PINE | PEAT | {"water": "wet"}
    density, share = rng.uniform(0.03, 0.2), rng.uniform(0.4, 0.55)
    results = clear(
        [wet | {"peat_depth_m": depth} for depth in depths_m],
        scenarios={"A": {"footprint": pad(0, 0, 600, 100), **dug(rng.uniform(0, 1))}},
        peat={"bulk_density_t_m3": density, "carbon_share": share},
        afforestation={"share": seed % 2 * 0.5},
        years=200,
    )
    emitted = results.annual.query("component in ['soil_co2', 'excavated_peat']")["t_co2e"].sum()
    stock = depths_m.sum() * 10_000 * density * share * 44 / 12
    assert emitted < stock if seed % 2 else emitted == near(stock)


def depth_raster(folder, cells, nodata=None):
    transform = rasterio.Affine(50, 0, X, 0, -50, Y + 100)
    profile = {"width": 2, "height": 2, "count": 1, "dtype": "float32", "crs": 3059}
    with rasterio.open(
        folder / "d.tif", "w", transform=transform, nodata=nodata, **profile
    ) as file:
        file.write(np.array(cells, "float32"), 1)
    return folder / "d.tif"


def depth_layer(form, folder):
    """Half a metre in the west and three in the east."""
    if form == "probes":
        return probes((25, 50, 0.4), (25, 50, 0.6), (75, 50, 3))
    if form == "polygons":
        return layer({"Dziļums": [0.5, 3]}, [box(-9, -9, 50, 109), box(0, -9, 109, 109)])
    if form == "raster":
        return {"path": depth_raster(folder, [[50, 300]] * 2), "unit": "cm"}
    rows = f"Nr;X;Y;Dziļums, cm\n1;{Y + 50};{X + 25};50,0\n2;{Y + 50};{X + 75};>300\n3;{Y};{X};\n"
    (folder / "p.csv").write_text(rows, encoding="cp1257")
    return {"path": folder / "p.csv", "crs": "EPSG:3059"}


@pytest.mark.parametrize("form", ["probes", "polygons", "raster", "list"])
def test_every_source_of_depth_gives_the_same(form, tmp_path):
    stand = PINE | PEAT | {"peat_depth_m": 9}
    results = on_peat({"depth": depth_layer(form, tmp_path), "depth_m": 7}, [stand], **dug(1))
    # West: all dug out, which is floored at the worked value undug. East: the worked value.
    assert total(results) == near((1814.0 + 4456.3) / 2)
    assert sorted(results.pieces["peat_depth_m"]) == near([0.5, 3])


def test_ground_far_from_probes_is_told():
    stands = [PINE | PEAT] * 5
    results = on_peat({"depth": probes((0, 50, 0.5))}, stands)
    # Of a strip 100 m wide, a circle of 100 m covers 0.9566 ha, and one of 300 m 2.986 ha.
    assert told(results, "far from any probe")["area_ha"].sum() == near(2.986 - 0.9566, 3e-3)
    assert told(results, "says nothing")["area_ha"].sum() == near(5 - 2.986, 3e-3)
    notes = " ".join(results.assumptions["cause"])
    assert "nearest one" in notes and "never used up" in notes


def test_a_depth_never_turns_mineral_soil_into_peat():
    for peat, stand in (({"depth": probes((50, 50, 2))}, {}), ({}, {"peat_depth_m": 2})):
        results = on_peat(peat, [PINE | DRY | stand], **dug(1))
        assert total(results) == near(477.90) and len(told(results, "mapped as mineral")) == 1
    assert told(on_peat({"depth_m": 2}, [PINE | DRY]), "mapped as").empty
    assert len(told(on_peat({"depth": probes((50, 50, 0.05))}), "hardly any peat")) == 1


def test_the_deepest_excavation_counts_once():
    road = layer([{}], [shapely.LineString([(X, Y + 50), (X + 100, Y + 50)])])
    foundation = layer([{}], [box(40, 40, 60, 60)])
    works = [{"path": road, "width_m": 10, "depth_m": 1}, {"path": foundation, "depth_m": 4}]
    results = on_peat({"depth_m": 2}, excavation=works)
    assert total(results, "excavated_peat_t_co2e") == near((0.08 * 1 + 0.04 * 2) * 2200)
    assert total(results, "area_ha") == near(1)


@pytest.mark.parametrize(
    ("peat", "works", "words"),
    [
        ({"depth_m": -1}, {}, "peat.depth_m: the depth -1 is negative"),
        ({"depth_m": 150}, {}, "looks like centimetres"),
        ({"depth": probes((1, 1, 2), (9, 9, 150))}, {}, 'row 2, column "depth_m"'),
        ({"depth": probes((1, 1, -2))}, {}, "negative"),
        ({"depth": probes((1, 1, "deep"))}, {}, '"deep" in column'),
        ({"depth": HECTARE}, {}, 'with "column"'),
        ({"depth_m": 1}, dug(400), "excavation.depth_m"),
        ({}, dug(1), "1.000 ha of peat of unknown depth"),
        ({"depth_m": 1}, dug(1, layer([{}], [box(50, 0, 150, 100)])), "0.500 ha of the excavation"),
        ({"depth_m": 1}, dug(1, probes((50, 50, 0))), '"radius_m"'),
    ],
)
def test_a_wrong_depth_or_excavation_is_refused(peat, works, words):
    assert words in refusal(on_peat, peat, **works)


def test_an_excavation_with_no_geometry_is_told():
    foundations = layer([{}, {}], [shapely.Point(X + 50, Y + 50), None])
    results = on_peat({"depth_m": 1}, **dug(1, foundations, radius_m=5))
    assert list(told(results, "empty geometry")["value"]) == ["row 2"]


def test_a_raster_whose_gaps_are_not_marked_is_refused(tmp_path):
    cells = [[1, -9999], [1, 1]]
    assert "negative" in refusal(on_peat, {"depth": depth_raster(tmp_path, cells)})
    results = on_peat({"depth": depth_raster(tmp_path, cells, nodata=-9999)})
    assert told(results, "says nothing")["area_ha"].sum() == near(0.25)


def test_the_second_opinion():
    # In t CO2e/ha/yr. Settlement: 36.0113 + 0.31 x 44/12. Drained forest: (2.6 + 0.31) x 44/12,
    # (2.5 x 0.975 + 217 x 0.025) x 0.028 and 2.8 x 44/28 x 0.265.
    added = 37.1480 - (10.67 + 0.22015 + 1.166)
    summary = on_peat({}).summary.iloc[0]
    assert summary["net_tier1_t_co2e"] == near(417.32 + 50 * added)
    mineral = clear([PINE | DRY]).summary.iloc[0]
    assert mineral["net_tier1_t_co2e"] == mineral["net_t_co2e"]
    tier1 = clear([PINE | PEAT], parameters="ipcc-2013").summary.iloc[0]
    assert tier1["net_tier1_t_co2e"] == tier1["net_t_co2e"]


def test_a_different_order_of_layouts_is_told():
    """Under Tier 1, cropland on peat already emits as much as a settlement."""
    stands = [{"land_use": "cropland", **PEAT}, PINE | DRY]
    scenarios = {"A": {"footprint": pad(0, 0, 100, 100)}, "B": {"footprint": pad(100, 0, 200, 100)}}
    assert "A, B (impact_t_co2e)" in list(
        told(clear(stands, scenarios=scenarios), "order")["value"]
    )


def test_exhausted_peat_is_as_uncertain_as_its_stock():
    def width(only):
        uncertainty = {"draws": 400, "only": only}
        results = clear(
            [PINE | PEAT | {"water": "wet"}],
            peat={"depth_m": 0.3},
            uncertainty=uncertainty,
            **NO_REPLANTING,
        )
        row = results.uncertainty.set_index("quantity").loc["net_t_co2e"]
        return row["p97_5"] - row["p2_5"]

    # 660 t of CO2 comes with 160 t of other gases, and the stock may be half or 1.5 times as large.
    assert width("peat_stock") == near(820.5, 0.03)
    assert width("settlement.soil_co2") < 80


def test_explain_shows_the_peat(cli, tmp_path):
    on_peat({"depth": probes((50, 50, 1.5))}, out=tmp_path / "o", **dug(1))
    shown = cli("explain", tmp_path / "o", "1").out
    for words in ("the nearest probe", "takes out 2,200.0", "37.975 years", "Tier 1", "Unfelled"):
        assert words in shown
    assert (
        "it is the same" in shown and "it is the same" in cli("explain", tmp_path / "o", "T1").out
    )
