"""Land that is planted or rewetted elsewhere."""

import pytest

from tests.jobs.deforestation.support import ground
from tests.support import DRY, PEAT, PINE, clear, near, reduction, refusal, told, total

CO2 = 44 / 12
FIELD, MEADOW = {"land_use": "cropland"}, {"land_use": "grassland"}


def offset(stand, *offsets, out=None, **options):
    """The first hectare is built on, and by default the offsets lie on the second."""
    offsets = [{"path": ground(100, 200)} | one for one in offsets]
    scenarios = {"A": {"works": ground(0, 100), "offsets": offsets}, "B": {"works": ground(0, 100)}}
    return clear([PINE | DRY, stand], out=out, scenarios=scenarios, **options)


def test_an_offset_stands_beside_the_impact():
    results = offset(FIELD | PEAT, {"use": "grassland"})
    a, b = results.summary.to_dict("records")
    assert [a["offset_t_co2e"], b["offset_t_co2e"]] == pytest.approx([-21.45, 0], abs=0.005)
    assert a["residual_impact_t_co2e"] == near(a["impact_t_co2e"] - 21.45)
    for column in ("impact_t_co2e", "net_t_co2e", "area_ha", "organic_area_ha"):
        assert a[column] == b[column]
    assert results.annual["t_co2e"].sum() == near(2 * 477.9)


@pytest.mark.parametrize(("stand", "saved"), [(MEADOW, 919), (FIELD, 1324)])
def test_rewetting_counts_by_tier_1(stand, saved):
    results = offset(stand | PEAT, {"use": "restored_rich"})
    assert total(results, "offset_t_co2e") == pytest.approx(-saved, abs=0.6)
    by_set = reduction(
        stand["land_use"],
        "restored_rich",
        soil="organic",
        years=50,
        parameters="valmiera-valka-2024",
    )
    assert results.offsets["offset_by_set_t_co2e"][0] == near(-by_set)


def test_rewetting_saves_only_while_the_field_would_have_had_peat():
    """660 t CO2 last 21.9 years at Tier 1's 7.9 + 0.31 t C, where 50 years save 1,324 - 5.5 t."""
    results = offset(FIELD | PEAT | {"peat_depth_m": 0.3}, {"use": "restored_rich"})
    years = 660 / (8.21 * CO2)
    assert total(results, "offset_t_co2e") == near(-5.5 - 1318.5 * years / 50, 1e-3)


def test_planting_takes_the_deduction_for_risk():
    saved = reduction(
        "grassland", "birch_drained", soil="mineral", years=50, parameters="valmiera-valka-2024"
    )
    assert total(offset(MEADOW | DRY, {"use": "birch_drained"}), "offset_t_co2e") == near(
        -0.9 * saved
    )


def test_an_offset_may_begin_later():
    results = offset(FIELD | PEAT, {"use": "grassland", "year": 2065})
    assert total(results, "offset_t_co2e") == near(3.3 - 24.75 / 5, 1e-2)
    assert results.offsets.loc[0, ["use", "year"]].tolist() == ["grassland", 2065]


def test_overlapping_offsets_count_once():
    results = offset(FIELD | PEAT, {"use": "grassland"}, {"use": "birch_drained"})
    assert list(results.offsets["area_ha"]) == near([1])
    assert len(told(results, "Offsets overlap")) == 1


def test_an_offset_that_saves_nothing_gets_a_warning():
    assert len(told(offset(MEADOW | PEAT, {"use": "grassland"}), "saves nothing")) == 1


def test_an_inexact_edge_is_left_out():
    results = offset(FIELD | PEAT, {"use": "grassland", "path": ground(99, 201)})
    assert results.offsets["area_ha"][0] == near(1)
    assert told(results, "edge of an offset")["area_ha"].sum() == near(0.02, 1e-3)


@pytest.mark.parametrize(
    ("stand", "keys", "words"),
    [
        (PINE | DRY, {}, "1.000 ha of the offset is forest"),
        (FIELD | DRY, {"path": ground(50, 200)}, "0.500 ha of the offset lies inside the works"),
        (FIELD | DRY, {"path": ground(100, 250)}, "no stand covers 0.500 ha"),
        (FIELD | DRY, {"path": ground(900, 1000)}, "no stand covers 1.000 ha"),
        (FIELD | DRY, {"use": "restored_rich"}, "needs peat"),
        (FIELD | DRY, {"use": "built"}, "planted or rewetted"),
        (FIELD | DRY, {"use": "birch"}, 'offsets.1.use: unknown use "birch"'),
        (FIELD | DRY, {"year": 2090}, "outside the period"),
    ],
)
def test_wrong_offsets_are_refused(stand, keys, words):
    assumed = {"land_use": "grassland", "soil": "mineral"}
    assert words in refusal(offset, stand, {"use": "birch_drained"} | keys, uncovered=assumed)


def test_the_interval_of_rewetting_is_tier_1s():
    """IPCC gives cropland 6.5 to 9.4 t C a year around 7.9."""
    only = {"draws": 2000, "only": "temperate.cropland.drained.any.soil_co2"}
    rows = offset(FIELD | PEAT, {"use": "restored_rich"}, uncertainty=only).uncertainty
    rows = rows[rows["scenario"] == "A"].set_index("quantity")
    low, high = rows.loc["offset_t_co2e", ["p2_5", "p97_5"]]
    assert [low, high] == near([-1324 - 75 * CO2, -1324 + 70 * CO2], 0.005)
    assert rows.loc["residual_impact_t_co2e", "p2_5"] == near(
        rows.loc["impact_t_co2e", "p50"] + low
    )


@pytest.mark.parametrize("keys", [{"use": "restored_rich"}, {"use": "birch_drained", "year": 2030}])
def test_explain_traces_an_offset(keys, cli, tmp_path):
    offset(FIELD | PEAT, keys, out=tmp_path, uncertainty={"draws": 20})
    shown = cli("explain", tmp_path, "2").out
    assert "is an offset" in shown
    assert "it is the same" in shown
