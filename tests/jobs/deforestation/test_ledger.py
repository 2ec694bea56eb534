"""A term is added in one place, and every result has it."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from orgbalt_geo.model import ledger
from orgbalt_geo.outputs import catalogue
from tests.support import DRY, NO_REPLANTING, PINE, box, clear, layer, near

YEARS, DIESEL_T_CO2E_HA_YR = 10, 3.0
OPTIONS = {"years": YEARS, "cost_map": {"cell_m": 50}, "uncertainty": {"draws": 20}} | NO_REPLANTING
PADS = layer({"turbine": ["T1", "T2"]}, [box(0, 0, 50, 100), box(50, 0, 200, 100)])


def diesel(works):
    return {"diesel": np.full((works.years, 1), DIESEL_T_CO2E_HA_YR) * works.is_taken}


@pytest.fixture
def with_diesel(monkeypatch):
    term = ledger.Term("diesel", "Diesel of the machines", ledger.CLEARING, diesel)
    monkeypatch.setattr(ledger, "TERMS", [*ledger.TERMS, term])
    catalogue.class_names.cache_clear()
    yield
    catalogue.class_names.cache_clear()


@pytest.fixture(scope="module")
def plain():
    return clear([PINE | DRY] * 2, PADS, **OPTIONS)


def test_a_new_term_is_in_every_result(plain, with_diesel, cli, tmp_path):
    out = tmp_path / "out"
    results = clear([PINE | DRY] * 2, PADS, out, report=True, **OPTIONS)
    per_ha = YEARS * DIESEL_T_CO2E_HA_YR

    def added(table, column="impact_t_co2e"):
        return list(getattr(results, table)[column] - getattr(plain, table)[column])

    for total in ("clearing", "net", "impact", "impact_managed", "impact_tier1"):
        assert added("summary", f"{total}_t_co2e") == near([2 * per_ha])
    assert added("summary", "forgone_sink_t_co2e") == [0]
    assert added("turbines") == near([0.5 * per_ha, 1.5 * per_ha])
    assert added("impact_by_year") == near([2 * DIESEL_T_CO2E_HA_YR] * YEARS)
    assert added("cost_map", "impact_t_co2e_ha") == near([per_ha] * 2)
    assert added("uncertainty", "p50")[0] == near(2 * per_ha)

    balance = results.balance.set_index("item")["t_co2e"]
    assert balance["diesel"] == near(2 * per_ha)
    assert balance[:"diesel"].sum() == near(balance["clearing"])
    annual = pd.read_csv(out / "annual.csv").query("component == 'diesel'")
    assert list(annual["t_co2e"]) == near([2 * DIESEL_T_CO2E_HA_YR] * YEARS)
    stored = xr.load_dataset(out / "annual.nc")["impact_t_co2e"]
    assert float(stored.sel(term="diesel").sum()) == near(2 * per_ha)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert re.search(r"clearing = trees \+[^<]*\+ diesel of the machines", page)
    assert re.search(r"diesel +30\.000", cli("explain", out, "1").out)


def test_the_labelled_array_holds_the_impact(plain):
    impact = plain.dataset["impact_t_co2e"]
    assert impact.dims == ("scenario", "year", "term")
    assert float(impact.sum()) == near(plain.summary["impact_t_co2e"][0])
    # Two hectares of the worked pine, whose trees hold 73.398 + 17.351 t C/ha.
    assert float(impact.sel(term="trees", year=2025).sum()) == near(2 * 90.749 * 44 / 12)


def test_each_total_of_the_balance_holds_the_one_before():
    totals = [ledger.terms_in(name) for name in ledger.BALANCE_TOTALS]
    assert all(
        set(earlier) < set(later) for earlier, later in zip(totals, totals[1:], strict=False)
    )


def test_a_factor_that_a_total_does_not_rest_on_is_not_ranked():
    """Rounding must not pass for an effect: the new forest owes nothing to the old basal area."""
    ranked = clear([PINE | DRY] * 2, PADS, uncertainty={"draws": 20}).sensitivity
    factors = set(ranked.loc[ranked["quantity"] == "afforestation_t_co2e", "factor"])
    assert "growth" in factors
    assert "basal_area" not in factors
