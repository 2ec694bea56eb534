"""The results in the categories of national reporting."""

from orgbalt_geo.jobs.projection import inventory
from tests.support import DRY, PEAT, PINE, near, project, told, total

OPEN_LAND = [{"land_use": use} | PEAT for use in ("cropland", "grassland", "wetland", "settlement")]
STANDS = [PINE | PEAT, PINE | DRY | {"age": 120}, *OPEN_LAND]


def test_it_adds_up_to_the_annual_table_without_substitution():
    results = project(STANDS, years=4, group_by="soil", harvest="when_ripe")
    rows, annual = results.tables["inventory"], results.annual.query("component != 'substitution'")
    found, expected = (one.groupby(["soil", "year"])["t_co2e"].sum() for one in (rows, annual))
    assert found.to_dict() == near(expected.to_dict(), 1e-9)
    assert set(rows["category"]) == {
        *("forest_land", "cropland", "grassland", "wetlands", "settlements"),
        *("wood_products", "drainage_gases"),
    }


def test_gases_are_given_by_their_own_mass():
    rows = project(OPEN_LAND[:1], years=1, parameters="ipcc-2013", gwp="AR4").tables["inventory"]
    # IPCC's cropland: 7.9 t C, 0.31 t dissolved, 1,165 kg CH4 on 5% of ditches, and 13 kg N2O-N.
    assert rows.set_index(["category", "pool", "gas"])["gas_t"].to_dict() == near(
        {
            ("cropland", "organic_soil", "CO2"): 7.9 * 44 / 12,
            ("cropland", "soil_doc", "CO2"): 0.31 * 44 / 12,
            ("drainage_gases", "ditch_ch4", "CH4"): 1.165 * 0.05,
            ("drainage_gases", "soil_n2o", "N2O"): 0.013 * 44 / 28,
        }
    )


def test_too_many_groups_give_their_total(monkeypatch):
    monkeypatch.setattr(inventory, "MAX_ROWS", 10)
    results = project(STANDS, years=2, group_by="soil")
    assert results.tables["inventory"]["t_co2e"].sum() == near(total(results), 1e-9)
    assert len(told(results, "too many groups")) == 1
