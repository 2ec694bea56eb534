"""A clearing against itself and against a projection, for stands of every kind."""

import numpy as np
import pytest

from orgbalt_geo.common.classes import SITE_INDICES, SPECIES
from orgbalt_geo.model import mensuration
from tests.support import (
    DRY,
    NO_REPLANTING,
    PEAT,
    PINE,
    box,
    clear,
    factors,
    layer,
    near,
    pad,
    project,
    refusal,
    told,
    total,
)

COUNT = 126  # each species on each class, twice
SOILS = [
    DRY,
    *(PEAT | {"water": w, "nutrients": n} for w in ("drained", "wet") for n in ("rich", "poor")),
]
TOTALS = ["net_t_co2e", "impact_t_co2e", "impact_managed_t_co2e", "impact_tier1_t_co2e"]
# The study's table 10: 28.9667 as CO2, 1.631 as CH4 from ditches and 5.4136 as N2O, t CO2e/ha/yr.
BUILT_PEAT = 36.0113
ALL_DUG = layer([{}], [box(0, 0, 100 * COUNT, 100)])


def stands(seed):
    rng, own, rows = np.random.default_rng(seed), factors().species, []
    heights_m = mensuration.site_curves_m(own)
    for number in range(COUNT):
        species, site_index = number % len(SPECIES), number % len(SITE_INDICES)
        age = int(rng.integers(3, 120))
        height_m = max(heights_m[species, site_index, age], 1.5)
        row = {
            "species": SPECIES[species],
            "site_index": SITE_INDICES[site_index],
            "age": age,
            "height_m": height_m,
            "diameter_cm": height_m * rng.uniform(0.9, 1.4),
            "basal_area_m2_ha": min(height_m, 25) * rng.uniform(0.5, 1.3),
        }
        if rng.random() < 0.1:
            row = {"land_use": "clearcut"}
        rows.append({"stand_id": f"S{number:03}"} | row | SOILS[rng.integers(len(SOILS))])
    return rows


def by_stand(results, columns):
    return results.pieces.groupby("stand_id")[columns].sum()


@pytest.mark.parametrize(("seed", "organic_soil"), [(0, "drained"), (1, "all")])
def test_the_baseline_is_the_projection(seed, organic_soil):
    rows = stands(seed)
    # The products of earlier fellings decay alike with and without the works.
    same = {"organic_soil": organic_soil, "overrides": {"start_products_scale": 0}}
    cleared = clear(rows, **NO_REPLANTING, **same)
    standing = project(
        rows,
        harvest=False,
        living_biomass="stock_difference",
        parameters=cleared.run["job"]["parameters"],
        **same,
    )
    found = by_stand(cleared, ["impact_t_co2e", "carbon_loss_t_c", "area_ha"])
    projected = standing.stands.set_index("stand_id")["net_t_co2e"]
    built = 50 * BUILT_PEAT * found["area_ha"] * [row["soil"] == "organic" for row in rows]
    expected = found["carbon_loss_t_c"] * 44 / 12 + built - projected
    assert list(found["impact_t_co2e"]) == pytest.approx(list(expected), abs=0.01)


def on_peat(rows, depth_m, dug_m=0, **options):
    dug = {"excavation": [{"path": ALL_DUG, "depth_m": dug_m}]} if dug_m else {}
    scenarios = {"A": {"footprint": pad(0, 0, 100 * COUNT, 100), **dug}}
    return clear(rows, scenarios=scenarios, peat={"depth_m": depth_m}, **options)


@pytest.mark.parametrize(("seed", "share"), [(2, 0), (3, 0.42)])
def test_digging_never_lowers_a_total(seed, share):
    rows, options = stands(seed), {"afforestation": {"share": share}}
    depth_m, dug_m = np.random.default_rng(seed).uniform((0.4, 0.1), (0.8, 0.8))
    undug, dug = (by_stand(on_peat(rows, depth_m, m, **options), TOTALS) for m in (0, dug_m))
    assert (dug >= undug - 1e-6).all(axis=None)
    assert (dug > undug + 1).any(axis=None)


def test_deeper_peat_never_lowers_the_impact():
    rows = stands(4)
    impacts = [by_stand(on_peat(rows, m, **NO_REPLANTING), "impact_t_co2e") for m in (0.3, 0.6, 2)]
    assert (np.diff(impacts, axis=0) >= -1e-6).all()


def test_a_larger_footprint_never_lowers_the_impact():
    scenarios = {str(m): {"footprint": pad(0, 0, 100 * COUNT, m)} for m in (30, 70)}
    results = clear(stands(5), scenarios=scenarios, **NO_REPLANTING)
    impacts = results.pieces.pivot_table("impact_t_co2e", "stand_id", "scenario", "sum")
    assert (impacts["70"] >= impacts["30"]).all()


def test_dug_peat_is_floored_at_what_it_would_emit_in_place():
    # Half a metre holds 1,100 t CO2, which lasts 1,100 / (7.9 x 44/12) = 37.97 years once built on.
    bog = {"land_use": "wetland", "soil": "organic", "water": "wet", "nutrients": "poor"}
    dug = {"path": layer([{}]), "depth_m": 1}
    scenarios = {"A": {"footprint": pad(0, 0, 100, 100), "excavation": [dug]}}
    results = clear([bog], scenarios=scenarios, peat={"depth_m": 0.5})
    balance = results.tables["balance"].set_index("item")["t_co2e"]
    assert balance["excavated_peat"] == near(1100)
    assert balance["digging_floor"] == near(37.9747 * BUILT_PEAT - 1100)
    assert results.assumptions["cause"].str.contains("Some dug peat would count").sum() == 1
    annual = results.annual
    assert annual.loc[annual["activity"] == "clearing", "t_co2e"].sum() == near(balance["clearing"])


YOUNG_SPRUCE = {"species": "spruce", "age": 5, "height_m": 1.5, "diameter_cm": 2, "trees_ha": 2000}


def forgone_soil(rows, **options):
    balance = clear(rows, **options).tables["balance"]
    return balance.set_index("item")["t_co2e"]["forgone_soil"]


def test_the_soil_is_forgone_only_where_and_while_the_added_emission_lasts():
    young = [YOUNG_SPRUCE | PEAT]
    whole = forgone_soil(young, **NO_REPLANTING)
    assert whole > 100
    assert 0 < forgone_soil(young, peat={"depth_m": 0.3}, **NO_REPLANTING) < whole / 2
    at_once = {"share": 0.25, "planting_years": 1, "risk_deduction": 0}
    assert forgone_soil(young, afforestation=at_once) == near(0.75 * whole)
    assert forgone_soil([YOUNG_SPRUCE | DRY]) == 0
    assert forgone_soil(young, parameters="ipcc-2013") == 0


def test_the_impact_by_tier_1_has_no_forgone_soil():
    results = clear([YOUNG_SPRUCE | PEAT])
    trees = results.tables["balance"].set_index("item")["t_co2e"]["forgone_sink"]
    assert total(results, "impact_tier1_t_co2e") == near(total(results, "net_tier1_t_co2e") + trees)
    assert total(results, "impact_t_co2e") == near(
        total(results) + total(results, "forgone_sink_t_co2e")
    )


def test_opinions_that_are_far_apart_get_a_warning():
    words = "differs by more than a quarter"
    assert len(told(clear([{"land_use": "cropland"} | PEAT]), words)) == 1
    assert told(clear([PINE | DRY]), words).empty


def test_peat_whose_impact_alone_is_floored_is_listed(cli, tmp_path):
    dug = {"path": layer([{}]), "depth_m": 1}
    scenarios = {"A": {"footprint": pad(0, 0, 100, 100), "excavation": [dug]}}
    stand = YOUNG_SPRUCE | PEAT | {"stand_id": "S1", "site_index": "I"}
    options = {"scenarios": scenarios, "peat": {"depth_m": 0.5}, **NO_REPLANTING}
    results = clear([stand], out=tmp_path / "out", **options)
    assert results.assumptions["cause"].str.contains("Some dug peat would count").sum() == 1
    assert "would be undug" in " ".join(cli("explain", tmp_path / "out", "S1").out.split())


@pytest.mark.parametrize(("age", "height_m", "expected"), [(10, 4, "I"), (10, 1, "V"), (3, 1, "V")])
def test_the_height_of_young_pine_overrules_class_five_of_a_rich_site(age, height_m, expected):
    # Class I needs 8 m at 21 years, and Ia 10 m. At 10 years that is 3.8 and 4.8 m.
    stand = {"species": "pine", "age": age, "height_m": height_m, "trees_ha": 2000}
    assert list(clear([stand | {"site_type": "Vr"}]).stands["site_index"]) == [expected]


def test_the_factor_for_poor_sites_must_be_a_fraction():
    assert "site_factor" in refusal(
        clear, [PINE | DRY], overrides={"poor_sites.pine.site_factor": -1}
    )
