"""Any job ends in results that add up, or in an input error that `check` gives too.

ORGBALT_GEO_SEEDS=0-499 tries those seeds in place of the usual ones.
"""

import html
import os
import re

import docx
import pandas as pd
import pytest
import xarray as xr
from python_calamine import CalamineWorkbook

from tests.generated import jobs

QUICK_SEEDS, ALL_SEEDS = range(8), range(60)
TEXTS = ("scenario", "turbine", "stand_id", "stratum", "measure")
# What shows in a report when a figure is missing, or a blank is left unfilled.
BROKEN_TEXT = re.compile(r"\b(nan|inf|NaT)\b|<NA>|\{(?!name\})\w+\}")


def seeds():
    if asked := os.environ.get("ORGBALT_GEO_SEEDS"):
        first, _, last = asked.partition("-")
        return list(range(int(first), int(last or first) + 1))
    slow = [pytest.param(seed, marks=pytest.mark.slow) for seed in ALL_SEEDS[len(QUICK_SEEDS) :]]
    return [*QUICK_SEEDS, *slow]


def seeds_of_works():
    asked = seeds() if "ORGBALT_GEO_SEEDS" in os.environ else range(16)
    return [seed for seed in asked if jobs.KINDS[seed % len(jobs.KINDS)] == "deforestation"]


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("seed", seeds())
def test_a_generated_job_adds_up_or_is_refused(cli, tmp_path, seed):
    job = jobs.make(seed, tmp_path)
    out = tmp_path / "results"
    ran, checked = cli("run", job.path, "--out", out, "--workers", 1), cli("check", job.path)

    assert ran.status == checked.status, ran.err + checked.err
    if ran.status:
        assert ran.status == 2 and job.faults, ran.err
        assert ran.err.splitlines()[0] == checked.err.splitlines()[0]
        return
    tables = Tables(out)
    ADD_UP[job.keys["job"]](tables, job)
    assert_intervals_are_told_apart(tables)
    assert_reports_are_whole(out)
    assert not BROKEN_TEXT.search(ran.out)
    assert_explained(cli, out, job)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("seed", seeds_of_works())
def test_any_project_is_compared_with_any_other(cli, tmp_path, seed):
    """The one is the other's previous version, and its neighbour too."""
    folders, previous = [], {}
    for name, job_seed in (("old", seed + 1000 * len(jobs.KINDS)), ("new", seed)):
        (folder := tmp_path / name).mkdir()
        job = jobs.make(job_seed, folder, **previous)
        folders.append(out := folder / "results")
        ran = cli(
            "run", job.path, "--out", out, "--workers", 1, *([] if previous else ["--no-report"])
        )
        if ran.status:
            assert ran.status == 2 and job.faults, ran.err
            return
        previous = {"previous": str(out), "neighbours": [{"name": "N", "results": str(out)}]}
    old, new = map(Tables, folders)
    difference = new["summary"]["impact_t_co2e"].sum() - old["summary"]["impact_t_co2e"].sum()
    assert new["changes"]["t_co2e"].sum() == pytest.approx(difference, abs=0.2)
    assert "program" not in set(new["changes"]["cause"])
    areas_ha = new["cumulative"].pivot(index="scenario", columns="project_part", values="area_ha")
    larger_ha = areas_ha[["this_project", "neighbour"]].max(axis=1)
    assert (areas_ha["together"] >= larger_ha - 1e-3).all()
    assert_reports_are_whole(folders[1])
    assert not BROKEN_TEXT.search(ran.out)


class Tables:
    def __init__(self, folder):
        self.folder = folder

    def __contains__(self, name):
        return (self.folder / f"{name}.csv").exists()

    def __getitem__(self, name):
        path = self.folder / f"{name}.csv"
        texts = dict.fromkeys(TEXTS, str)
        return pd.read_csv(path, dtype=texts, keep_default_na=False, na_values=[""])

    def layer(self):
        return pd.read_parquet(self.folder / "results.parquet")

    def yearly_t_co2e(self):
        """Of annual.csv without substitution, once annual.nc is seen to hold the same."""
        annual = self["annual"]
        stored = xr.load_dataset(self.folder / "annual.nc")["t_co2e"]
        assert float(stored.sum()) == close(annual["t_co2e"].sum())
        return annual.loc[annual["activity"] != "substitution", "t_co2e"].sum()


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-3)


def deforestation_adds_up(tables, job):
    summary = tables["summary"].set_index("scenario")

    def by_scenario(rows, column):
        sums = rows.groupby("scenario")[column].sum()
        return sums.reindex(summary.index, fill_value=0).to_numpy()

    footprint_ha = summary[["area_ha", "uncovered_area_ha", "skipped_area_ha"]].sum(axis=1)
    drawn_ha = [job.area_ha[name] for name in job.keys["scenarios"]]
    assert footprint_ha.to_numpy() == pytest.approx(drawn_ha, rel=1e-3)
    parts = ("works", "turbines", "stands", "impact_by_soil", "impact_by_cover")
    for name in (*parts, "land_categories"):
        assert by_scenario(tables[name], "area_ha") == close(summary["area_ha"].to_numpy()), name

    impact = summary["impact_t_co2e"].to_numpy()
    assert (summary["net_t_co2e"] + summary["forgone_sink_t_co2e"]).to_numpy() == close(impact)
    for name in (*parts, "impact_by_year"):
        assert by_scenario(tables[name], "impact_t_co2e") == close(impact), name
    deforested_ha = summary["deforested_area_ha"].to_numpy()
    assert by_scenario(tables["works"], "deforested_area_ha") == close(deforested_ha)
    assert ("groups" in tables) == ("group_by" in job.keys)
    added = list(summary.filter(["deforested_area_ha", "impact_t_co2e", "fee_eur"]))
    for name in filter(tables.__contains__, ("properties", "groups", "deforested_stands", "fee")):
        for column in tables[name].columns.intersection(added):
            assert by_scenario(tables[name], column) == close(summary[column].to_numpy()), name
    assert (deforested_ha <= summary["area_ha"] + 1e-6).all()
    assert ("offsets" in tables) == any("offsets" in one for one in job.keys["scenarios"].values())
    offset_ha = 0
    if "offsets" in tables:
        offset_ha = tables["offsets"]["area_ha"].sum()
        residual = impact + by_scenario(tables["offsets"], "offset_t_co2e")
        assert summary["residual_impact_t_co2e"].to_numpy() == close(residual)
    if "siting_totals" in tables:
        savings = tables["siting_totals"][["impact_saving_t_co2e", "impact_tier1_saving_t_co2e"]]
        assert (savings > -0.1).all(axis=None)
    drainage = summary.filter(["drainage_t_co2e"]).to_numpy().sum()
    assert tables.layer()["impact_t_co2e"].sum() + drainage == close(impact.sum())
    assert tables.yearly_t_co2e() == close(summary["net_t_co2e"].sum())

    for name, rows in tables["balance"].groupby("scenario"):
        is_total = rows["item_kind"] == "total"
        running = rows["t_co2e"].mask(is_total, 0).cumsum()
        assert running[is_total].to_numpy() == close(rows["t_co2e"][is_total].to_numpy())
        assert running.iloc[-1] == close(summary["impact_managed_t_co2e"][name])

    counted_ha = summary.filter(["area_ha", "drained_area_ha"]).to_numpy().sum()
    assert (tables["assumptions"]["area_ha"] <= counted_ha + offset_ha + 1e-3).all()


def projection_adds_up(tables, job):
    summary = tables["summary"].sum(numeric_only=True)
    all_ha = summary["area_ha"] + summary["skipped_area_ha"]
    assert all_ha == pytest.approx(job.area_ha["stands"], rel=1e-3)
    assert tables.layer()["net_t_co2e"].sum() == close(summary["net_t_co2e"])
    assert tables["inventory"]["t_co2e"].sum() == close(summary["net_t_co2e"])
    assert tables.yearly_t_co2e() == close(summary["net_t_co2e"])


def measures_add_up(tables, job):
    saved = tables["summary"]["reduction_t_co2e"].sum()
    assert tables["measures"]["reduction_t_co2e"].sum() == close(saved)
    assert tables.layer()["reduction_t_co2e"].sum() == close(saved)
    assert tables.yearly_t_co2e() == close(-saved)
    portfolio = tables["portfolio"].sum(numeric_only=True)
    assert portfolio["eligible_area_ha"] <= job.area_ha["stands"] * 1.001
    curve = tables["abatement_curve"]
    assert curve["reduction_t_co2e"].sum() == close(portfolio["reduction_t_co2e"])


def crediting_adds_up(tables, job):
    summary = tables["summary"].sum(numeric_only=True)
    assert summary["area_ha"] == pytest.approx(job.area_ha["stands"], rel=1e-3)
    deductions = ["baseline_removal", "fire", "fuel", "leakage", "discount"]
    deducted = sum(summary[f"{name}_t_co2e"] for name in deductions)
    assert summary["project_removal_t_co2e"] - deducted == close(summary["units_t_co2e"])
    for name in ("units", "periods"):
        assert tables[name]["units_t_co2e"].sum() == close(summary["units_t_co2e"])
    assert tables.yearly_t_co2e() == close(-summary["units_t_co2e"])


def gain_loss_adds_up(tables, job):
    summary = tables["summary"].sum(numeric_only=True)
    assert summary["area_ha"] == pytest.approx(job.area_ha["stands"], rel=1e-3)
    assert summary["gain_t_c"] - summary["loss_t_c"] == close(summary["net_t_c"])
    years = job.keys.get("years", 1)
    assert tables.yearly_t_co2e() == close(-summary["net_t_c"] * 44 / 12 * years)


ADD_UP = {
    "deforestation": deforestation_adds_up,
    "projection": projection_adds_up,
    "measures": measures_add_up,
    "crediting": crediting_adds_up,
    "gain_loss": gain_loss_adds_up,
}


def assert_intervals_are_told_apart(tables):
    if "uncertainty" in tables:
        intervals = tables["uncertainty"]
        assert not intervals.duplicated(["scenario", "quantity"]).any()
        assert (intervals["p2_5"] <= intervals["p97_5"]).all()


def assert_reports_are_whole(out):
    page = (out / "report.html").read_text(encoding="utf-8")
    shown = re.sub(r"<(style|svg)\b.*?</\1>|<[^>]*>", " ", page, flags=re.DOTALL)
    assert not BROKEN_TEXT.search(html.unescape(shown))
    assert len(docx.Document(out / "report.docx").tables) >= page.count("<table")
    assert len(CalamineWorkbook.from_path(out / "results.xlsx").sheet_names) > 3


def assert_explained(cli, out, job):
    """A stand is worked again from the stored results, to the same total."""
    if job.keys["job"] in ("crediting", "gain_loss"):
        return
    for stand_id in pd.read_parquet(out / "trace.parquet")["stand_id"][:1]:
        explained = cli("explain", "--language", "en", out, stand_id)
        assert "it is the same" in explained.out, explained.err
