"""The yearly results are the same whether they are held as a table or written in parts."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import orgbalt_geo
from orgbalt_geo.outputs import annual, outcome, tables, workbook
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.outputs.report.document import Document
from tests.support import DRY, PEAT, PINE, layer


@pytest.mark.parametrize("by_measure", [False, True])
def test_files_written_in_parts(tmp_path, monkeypatch, by_measure):
    monkeypatch.setattr(annual, "ROWS_AT_ONCE", 9)
    monkeypatch.setattr(annual, "CELLS_AT_ONCE", 25)
    keys = pd.DataFrame({"owner": ["=1+1", 'SIA "Ābele", Rīga', "two\nlines"]})
    if by_measure:
        keys = pd.DataFrame({"measure": ["A", "B"]}).merge(keys, how="cross")
    values = np.random.default_rng(0).normal(size=(len(keys), 2, 3)) * [1e-9, 0, 1e12]
    values[0, :, 0] = -3, -0.0
    series = [("measure", "litter"), ("measure", "dead_wood"), ("substitution", "substitution")]
    yearly = Annual(keys, range(2030, 2032), series, values)

    annual.write_csv(yearly, tmp_path / "parts.csv")
    tables.write_csv(yearly.frame(), tmp_path / "whole.csv")
    parts, whole = (pd.read_csv(tmp_path / name) for name in ("parts.csv", "whole.csv"))
    pd.testing.assert_frame_equal(parts, whole, check_exact=True)
    content = (tmp_path / "parts.csv").read_text("utf-8")
    assert content.startswith("\ufeff") and "'=1+1,2030,measure,litter,-3.0\n" in content

    annual.write_netcdf(yearly, "Title", tmp_path / "annual.nc")
    stored = xr.load_dataset(tmp_path / "annual.nc")
    xr.testing.assert_identical(stored, annual.to_dataset(yearly, "Title"))
    last = {**keys.iloc[-1], "year": 2031, "activity": "substitution", "component": "substitution"}
    assert stored["t_co2e"].sel(last) == values[-1, 1, 2]


def test_a_long_table_is_made_only_when_asked_for(tmp_path, monkeypatch):
    stands = layer([PINE | DRY | {"owner": "a"}, PINE | PEAT | {"owner": "b"}])
    job = {"job": "measures", "stands": stands, "years": 5, "group_by": "owner", "report": False}
    expected, made, frame = orgbalt_geo.run(job), [], Annual.frame
    monkeypatch.setattr(outcome, "LONG_ANNUAL_VALUES", 0)
    monkeypatch.setattr(workbook, "MAX_ROWS", 100)
    monkeypatch.setattr(Annual, "frame", lambda self: made.append(len(self.keys)) or frame(self))
    results = orgbalt_geo.run(job, tmp_path / "out")
    doc = Document("en", "", "Measures")
    workbook.write(results.tables, results._annual, doc, tmp_path / "results.xlsx")
    assert list(results.tables) == list(expected.tables) and not any(made)
    note = pd.read_excel(tmp_path / "results.xlsx", "annual", engine="calamine").columns[0]
    assert note == f"All {len(expected.annual)} rows are in annual.csv."
    pd.testing.assert_frame_equal(results.annual, expected.annual)
    xr.testing.assert_identical(results.dataset, expected.dataset)


def written(folder, years, key="owner"):
    values = np.ones((1, len(years), 1))
    yearly = Annual(pd.DataFrame({key: ["a"]}), years, [("measure", "litter")], values)
    annual.write_netcdf(yearly, "Title", folder / "annual.nc")
    return folder / "annual.nc"


def test_the_netcdf_file_has_a_time_coordinate_and_a_known_unit(tmp_path):
    path = written(tmp_path, range(2027, 2030))
    stored = xr.load_dataset(path)
    assert stored["t_co2e"].dims == ("owner", "year", "activity", "component")
    assert list(stored.data_vars) == ["t_co2e"] and stored["t_co2e"].units == "t yr-1"
    assert list(stored["time"].dt.year) == list(stored["year"]) == [2027, 2028, 2029]
    time = xr.load_dataset(path, decode_times=False)["time"]
    assert (list(time), time.units) == ([0, 365, 365 + 366], "days since 2027-01-01")


@pytest.mark.parametrize(
    ("years", "key"), [(range(2025, 2325), "owner"), (range(2025, 2027), "time")]
)
def test_the_time_coordinate_never_spoils_the_file(tmp_path, years, key):
    stored = xr.load_dataset(written(tmp_path, years, key))
    assert stored["t_co2e"].sel({key: "a"}).sum() == len(years)
