"""Results appear whole or not at all, and nothing of the user's is overwritten."""

import errno
import json
import os
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import orgbalt_geo
from orgbalt_geo.outputs import gis
from tests.support import DRY, PINE, box, clear, layer, small_project


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def finished(cli, tmp_path):
    job = small_project(tmp_path)
    assert cli("run", job).status == 0
    return job, tmp_path / "job_results"


def test_bad_input_leaves_earlier_results_whole(cli, tmp_path, finished):
    job, out = finished
    before = contents(out)
    small_project(tmp_path, [PINE | DRY | {"age": -4}])
    done = cli("run", job)
    assert done.status == 2 and contents(out) == before
    assert "job_results-problems.csv" in done.err
    assert cli("run", small_project(tmp_path)).status == 0
    assert not (tmp_path / "job_results-problems.csv").exists()


def test_a_full_disk_leaves_earlier_results_whole(cli, tmp_path, finished, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    job, out = finished
    before = contents(tmp_path)
    monkeypatch.setattr(gis, "write_parquet", full)
    done = cli("run", job)
    assert done.status == 1 and "No space" in done.err and contents(tmp_path) == before


def test_a_kill_in_the_middle_of_the_swap_is_undone(cli, tmp_path, finished):
    job, out = finished
    before, work = contents(out), tmp_path / "job_results.partial"
    work.mkdir()
    (work / "made-by-orgbalt-geo.txt").touch()
    out.rename(work / "previous")
    small_project(tmp_path, stands="missing.gpkg")
    assert cli("run", job).status == 2 and contents(out) == before


def test_the_users_own_files_survive_a_new_run(cli, finished):
    job, out = finished
    (out / "map.qgz").write_text("mine")
    assert cli("run", job).status == 0 and (out / "map.qgz").read_text() == "mine"


def test_other_folders_and_inputs_are_left_alone(cli, tmp_path, finished):
    job, out = finished
    (tmp_path / "thesis").mkdir()
    (tmp_path / "thesis/summary.csv").write_text("mine")
    before = contents(tmp_path)
    for target in (tmp_path / "thesis", tmp_path, tmp_path / "stands.gpkg"):
        assert cli("run", job, "--out", target).status == 2
    assert contents(tmp_path) == before
    again = {"job": "projection", "stands": {"path": out / "results.gpkg", "layer": "pieces"}}
    with pytest.raises(orgbalt_geo.InputError, match="apart from the input"):
        orgbalt_geo.run(again, out)


def test_users_text_stays_text(tmp_path):
    names = ["=1+1", "x'; DROP TABLE pieces; --", "-5"]
    footprint = layer({"turbine": names}, [box(n * 30, 0, n * 30 + 30, 100) for n in range(3)])
    results = clear(
        [PINE | DRY], scenarios={"../../B": {"footprint": footprint}}, out=tmp_path / "o"
    )
    assert set(results.pieces["turbine"]) == set(names)
    assert set(pd.read_csv(tmp_path / "o/turbines.csv")["turbine"]) == {"'=1+1", *names[1:]}
    assert [path.name for path in tmp_path.iterdir()] == ["o"]


def edit(file, content=b"edited"):
    """With an old time, as if run.json had been copied after it."""
    file.write_bytes(content)
    os.utime(file, (1e9, 1e9))


def test_every_edited_result_is_kept_and_named(cli, finished):
    job, out = finished
    for content in (b"first", b"second"):
        edit(out / "summary.csv", content)
        printed = cli("run", job).out
    copies = {path.read_bytes(): path for path in out.glob("summary-edited-2001-*.csv")}
    assert set(copies) == {b"first", b"second"} and str(copies[b"second"]) in printed

    edit(out / "parameters/gwp.csv")
    (out / "turbines.csv").unlink()
    assert "parameters was edited" in cli("run", job).out
    (kept,) = out.glob("parameters-edited-*")
    assert (kept / "gwp.csv").read_bytes() == b"edited" and (kept / "set.yaml").exists()


def test_a_geopackage_is_kept_if_edited_and_not_if_only_opened(cli, finished):
    job, out = finished
    with closing(sqlite3.connect(out / "results.gpkg")) as opened:
        opened.executescript("PRAGMA journal_mode=WAL; PRAGMA journal_mode=DELETE")  # as QGIS does
    os.utime(out / "summary.csv", (4e9, 4e9))
    assert "edited" not in cli("run", job).out.replace(str(out), "")
    assert not list(out.glob("*edited*"))

    with closing(sqlite3.connect(out / "results.gpkg")) as opened:
        opened.executescript("PRAGMA journal_mode=WAL; CREATE TABLE notes AS SELECT 'mine'")
        left_by_a_crash = {path: path.read_bytes() for path in out.glob("results.gpkg*")}
    for path, content in left_by_a_crash.items():
        path.write_bytes(content)
    assert cli("run", job).status == 0
    with closing(sqlite3.connect(*out.glob("results-edited-*.gpkg"))) as kept:
        assert kept.execute("SELECT * FROM notes").fetchall() == [("mine",)]


def test_a_new_shapefile_gets_no_old_spatial_index(tmp_path):
    out = clear([PINE | DRY], out=tmp_path / "out", shapefile=True).folder
    for name in ("pieces.qix", "mine.qix"):
        (out / "shapefiles" / name).touch()
    clear([PINE | DRY], out=out, shapefile=True)
    assert [path.name for path in out.rglob("*.qix")] == ["mine.qix"]


def test_results_with_no_checksums_are_all_kept_once(cli, finished):
    job, out = finished
    run = json.loads((out / "run.json").read_text())
    del run["checksums"]
    (out / "run.json").write_text(json.dumps(run))
    edit(out / "summary.csv")
    before = {path.relative_to(out): content for path, content in contents(out).items()}
    printed = cli("run", job).out
    assert cli("run", job).status == 0
    (kept,) = out.glob("earlier-results-*")
    assert contents(kept) == {kept / name: content for name, content in before.items()}
    assert str(kept) in printed


def test_results_never_give_the_layers_of_a_later_run(tmp_path):
    first = clear([PINE | DRY], out=tmp_path / "out")
    assert list(first.pieces["species"]) == ["pine"]
    second = clear([PINE | DRY | {"species": "birch"}], out=tmp_path / "out")
    assert list(second.pieces["species"]) == ["birch"]
    with pytest.raises(orgbalt_geo.InputError, match="no longer holds the results of this run"):
        first.layer("pieces")
