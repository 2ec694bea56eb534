"""Job files, a parameter folder and result folders from each release still open whole."""

import json
import shutil

import pandas as pd
import pyarrow.parquet as pq
import pyogrio
import pytest
import xarray as xr
from python_calamine import CalamineWorkbook

import orgbalt_geo

KINDS = ["deforestation", "projection", "measures", "crediting", "gain_loss"]
ROW_NAMES = ["scenario", "measure", "owner", "parish", "stratum", "group"]
# Both releases kept the baseline's soil at today's rate.
WITH_FORGONE_SOIL = ["forgone_sink_t_co2e", "impact_t_co2e", "impact_managed_t_co2e"]
CORRECTED = {
    "0213e71": WITH_FORGONE_SOIL,
    # It also left the baseline's own costs and income out of these.
    "523aa32": WITH_FORGONE_SOIL
    + ["cost_eur", "income_eur", "net_cost_eur", "cost_eur_t_co2e", "net_cost_eur_t_co2e"],
}


@pytest.fixture(scope="module", params=KINDS)
def kind(request):
    return request.param


@pytest.fixture(scope="module")
def today(release, kind, tmp_path_factory):
    """The folder that the stored job writes now."""
    folder = tmp_path_factory.mktemp(kind) / "results"
    orgbalt_geo.run(release.project / f"{kind}.yaml", folder)
    return folder


def stored_copy(release, kind, tmp_path):
    return shutil.copytree(release.project / "results" / kind, tmp_path / "results")


def column_names(path):
    """The columns of a file, or the nearest thing that its format has."""
    match path.suffix:
        case ".csv":
            return pd.read_csv(path).columns
        case ".parquet":
            return pq.read_schema(path).names
        case ".shp":
            return pyogrio.read_info(path)["fields"]
        case ".json":
            return json.loads(path.read_text(encoding="utf-8")).keys()
        case ".xlsx":
            return CalamineWorkbook.from_path(str(path)).sheet_names
        case ".nc":
            return xr.load_dataset(path).variables


def assert_same_numbers(release, summary, stored_path):
    """Every stored row and column has its stored numbers. There may be more of either."""
    stored = pd.read_csv(stored_path)
    row_names = [name for name in ROW_NAMES if name in stored]
    expected = stored.set_index(row_names).select_dtypes("number").dropna(axis=1, how="all")
    expected = expected.drop(columns=CORRECTED.get(release.commit, []), errors="ignore")
    found = summary.set_index(row_names).loc[expected.index, expected.columns]
    pd.testing.assert_frame_equal(
        found, expected, check_dtype=False, check_index_type=False, rtol=1e-6, atol=1e-9
    )


def test_a_job_writes_the_released_files(release, kind, today):
    missing = [
        name for name in release.interface["results"][kind]["files"] if not (today / name).exists()
    ]
    assert missing == []


def test_a_job_writes_the_released_columns(release, kind, today):
    for name, columns in release.interface["results"][kind]["columns"].items():
        assert set(columns) <= set(column_names(today / name)), name


def test_a_job_writes_the_released_layers(release, kind, today):
    for layer, columns in release.interface["results"][kind]["layers"].items():
        fields = pyogrio.read_info(today / "results.gpkg", layer=layer)["fields"]
        assert set(columns) <= set(fields), layer


def test_a_job_gives_the_released_numbers(release, kind, today):
    summary = pd.read_csv(today / "summary.csv")
    assert_same_numbers(release, summary, release.project / "results" / kind / "summary.csv")


def test_a_new_run_replaces_stored_results_and_keeps_the_users_file(cli, release, kind, tmp_path):
    folder = stored_copy(release, kind, tmp_path)
    (folder / "my notes.txt").write_text("Sent with the application.")
    stored_run = json.loads((folder / "run.json").read_text(encoding="utf-8"))

    done = cli(
        "run", release.project / f"{kind}.yaml", "--out", folder, "--no-report", "--workers", 1
    )

    assert done.status == 0, done.err
    new_run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    assert new_run["finished"] != stored_run["finished"]
    assert not (folder / "report.html").exists()  # an old report would pass for the new run's
    assert (folder / "my notes.txt").read_text() == "Sent with the application."


@pytest.mark.parametrize("name", ["from_init", "short_forms"])
def test_a_short_job_gives_the_released_numbers(release, name):
    results = orgbalt_geo.run(release.project / f"{name}.yaml")
    assert_same_numbers(release, results.summary, release.project / "summaries" / f"{name}.csv")


def test_the_edit_in_the_parameter_folder_takes_effect(release):
    job = orgbalt_geo.load_job(release.project / "from_init.yaml")
    built_in_t_c = orgbalt_geo.run(job).summary["carbon_loss_t_c"].sum()
    job.parameters = str(release.project / "my_parameters")
    edited_t_c = orgbalt_geo.run(job).summary["carbon_loss_t_c"].sum()

    # One hectare of mineral soil loses 30% of its 82.6191 t C, where the built-in set says 20%.
    assert edited_t_c - built_in_t_c == pytest.approx(8.26191, rel=1e-4)


@pytest.mark.parametrize(
    ("job", "stand"),
    [
        ("deforestation", "S1"),  # replanted by the user's growth table
        ("deforestation", "S4"),  # wet peat, with drainage
        ("deforestation", "S6"),  # cropland
        ("projection", "S3"),  # two tree elements, an overridden soil factor
        ("projection", "S4"),  # in two parishes
        ("measures", "S2"),  # a measure that starts at the stand's age
        ("measures", "S7"),  # several measures, one of them the user's own
    ],
)
def test_explain_gets_the_stored_figure_of_a_stand(cli, release, tmp_path, job, stand):
    shown = cli("explain", stored_copy(release, job, tmp_path), stand)
    assert shown.status == 0, shown.err
    assert "it is the same" in shown.out


@pytest.mark.parametrize(
    ("job", "stratum", "column"),
    [("crediting", "Ridge", "units_t_co2e"), ("gain_loss", "Pine", "net_t_c")],
)
def test_explain_shows_the_stored_rows_of_a_stratum(cli, release, tmp_path, job, stratum, column):
    """These jobs are not worked again, so there is no second figure to agree with."""
    shown = cli("explain", stored_copy(release, job, tmp_path), stratum, "--language", "en")
    assert shown.status == 0, shown.err
    assert stratum in shown.out
    assert column in shown.out
