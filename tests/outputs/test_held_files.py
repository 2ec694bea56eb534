"""Files that other programs hold or leave. Windows is imitated by making a system call fail."""

import errno
import os
import sqlite3
import stat
import sys
from pathlib import Path

import pytest

from orgbalt_geo import api
from orgbalt_geo.common import disk
from orgbalt_geo.outputs import folder, gis, styles, writer
from tests.support import DRY, PINE, box, layer, small_project, write_job

BAD = [PINE | DRY | {"age": -4}]


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(disk, "PAUSES_SECONDS", (0, 0))


def refuse(monkeypatch, owner, call, when, code=errno.EACCES):
    real = getattr(owner, call)

    def refusing(path, *arguments, **options):
        if when(Path(path), *arguments, *options.values()):
            raise OSError(code, os.strerror(code), str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(owner, call, refusing)


def hold(monkeypatch, file):
    """It can be read, but not written or deleted, and neither it nor its folder can be moved."""
    refuse(monkeypatch, Path, "open", lambda p, mode="r", *_: p == file and mode not in ("r", "rb"))
    for call in ("rename", "replace", "unlink"):
        refuse(monkeypatch, os, call, lambda path, *_: path in (file, file.parent))


def projection(tmp_path):
    layer([PINE | DRY]).to_file(tmp_path / "stands.gpkg")
    return write_job(tmp_path, job="projection", stands="stands.gpkg", years=2)


@pytest.mark.parametrize("command", ["check", "run"])
def test_errors_are_printed_though_their_list_is_held(cli, tmp_path, monkeypatch, command):
    job = small_project(tmp_path, BAD)
    first = cli("check", job)
    hold(monkeypatch, tmp_path / "job_results/problems.csv")
    done = cli(command, job)
    assert done.status == 2 and "problems.csv" in done.err and "Excel" in done.err
    assert "disk" not in done.err
    assert first.err.splitlines()[0] in done.err


def test_errors_are_printed_in_a_read_only_folder(cli, tmp_path, monkeypatch):
    job = small_project(tmp_path, BAD)
    refuse(monkeypatch, os, "mkdir", lambda path, *_: path.parent == tmp_path)
    done = cli("check", job)
    assert done.status == 2 and '"age"' in done.err and "read-only" in done.err


def test_check_lists_the_stands_that_it_would_skip(cli, tmp_path):
    done = cli("check", small_project(tmp_path, [*BAD, PINE | DRY], on_invalid="skip"))
    assert done.status == 0 and "skipped" in (tmp_path / "job_results/problems.csv").read_text()


def test_a_held_list_beside_the_results_stops_nothing(cli, tmp_path, monkeypatch):
    beside = tmp_path / "job_results-problems.csv"
    beside.write_text("severity,file,stand_id\n")
    hold(monkeypatch, beside)
    done = cli("run", projection(tmp_path))
    assert done.status == 0 and "job_results-problems.csv is from an earlier run" in done.out


@pytest.mark.parametrize("separator, encoding", [(";", "utf-8-sig"), ('"\t"', "utf-16")])
def test_what_programs_leave_beside_the_list(cli, tmp_path, separator, encoding):
    assert cli("check", small_project(tmp_path, BAD)).status == 2
    out = tmp_path / "job_results"
    saved = (out / "problems.csv").read_text().replace(",", separator)
    (out / "problems.csv").write_text(saved, encoding=encoding)
    left = {"desktop.ini", ".DS_Store", "Thumbs.db", "problems.xlsx"}
    for name in (*left, "~$problems.csv", ".~lock.problems.csv#"):
        (out / name).write_text("x")
    assert cli("run", projection(tmp_path)).status == 0
    assert left | {"summary.csv"} <= set(os.listdir(out))


def test_held_results_never_cost_the_work(cli, tmp_path, monkeypatch):
    job, held = projection(tmp_path), tmp_path / "job_results/results.gpkg"
    assert cli("run", job).status == 0
    write = writer.write

    with monkeypatch.context() as patched:  # it is opened during a run
        patched.setattr(writer, "write", lambda *given: hold(patched, held) or write(*given))
        late = cli("run", job)
        patched.setattr(api, "_is_large", lambda job: True)
        patched.setattr(api, "_calculate", None)  # a large job must stop before it calculates
        early = cli("run", job)
    assert late.status == early.status == 2
    assert "results.gpkg open" in late.err and "results.gpkg open" in early.err
    new = tmp_path / "job_results.partial/new"
    assert str(new) in late.err and (new / "summary.csv").exists() and held.exists()
    assert "of which 2 parts were finished" in cli("run", job).out


def test_a_virus_scanner_is_waited_for(cli, tmp_path, monkeypatch):
    job, scanned = projection(tmp_path), set()

    def is_new(path, *_):
        return path not in scanned and not scanned.add(path)

    for call in ("rename", "replace", "unlink"):
        refuse(monkeypatch, os, call, is_new)
    assert cli("run", job).status == 0 and (tmp_path / "job_results/results.gpkg").exists()
    assert not (tmp_path / "job_results.partial").exists()


def test_a_read_only_file_of_the_users(cli, tmp_path, monkeypatch):
    job, mine = projection(tmp_path), tmp_path / "job_results/permit.pdf"
    assert cli("run", job).status == 0
    mine.write_text("mine")
    mine.chmod(stat.S_IREAD)
    refuse(monkeypatch, os, "unlink", lambda path, *_: not path.stat().st_mode & stat.S_IWUSR)
    assert cli("run", job).status == 0 and not (tmp_path / "job_results.partial").exists()
    assert mine.read_text() == "mine" and not mine.stat().st_mode & stat.S_IWUSR


def test_no_folder_is_private_and_no_path_is_longer_than_the_trial(cli, tmp_path, monkeypatch):
    """On Windows, mode 0o700 gives a folder rights of its own in place of its parent's."""
    modes, lengths, work = set(), [], tmp_path / "job_results.partial"
    job = projection(tmp_path)

    def note_mode(path, mode=0o777, *_):
        if path.is_relative_to(work):
            modes.add(mode)

    def note_lengths(*_):
        lengths.extend(len(str(path)) - len(str(work)) - 1 for path in work.rglob("*"))

    refuse(monkeypatch, os, "mkdir", note_mode)
    for call in ("rename", "replace"):
        refuse(monkeypatch, os, call, note_lengths)
    assert cli("run", job).status == 0
    assert modes == {0o777} and max(lengths) <= folder.MAX_INNER_PATH


@pytest.mark.parametrize("length, status", [(180, 0), (200, 2)])
def test_a_long_path_works_or_is_refused_at_once(cli, tmp_path, monkeypatch, length, status):
    job, out = projection(tmp_path), tmp_path / ("x" * (length - len(str(tmp_path)) - 1))
    refuse(monkeypatch, Path, "open", lambda path, *_: len(str(path)) > 259, errno.ENOENT)
    done = cli("run", job, "--out", out)
    assert done.status == status and ("200 characters" in done.err) == (status == 2)
    assert not list(tmp_path.glob("*.partial"))


def test_a_full_disk_while_styles_are_written(cli, tmp_path, monkeypatch):
    def connect(path):
        database = real(path)
        database.execute("PRAGMA max_page_count = 1")  # it may not grow
        return database

    job, real = projection(tmp_path), sqlite3.connect
    monkeypatch.setattr(styles.sqlite3, "connect", connect)
    done = cli("run", job)
    assert done.status == 1 and "Is the disk full? Earlier results are whole." in done.err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a device that is always full")
def test_a_full_disk_while_a_geotiff_is_written():
    cells = layer({"net_t_co2e": [1.0]}, [box(0, 0, 100, 100)])
    with pytest.raises(OSError) as error:
        gis.write_geotiff(cells, "net_t_co2e", 10, Path("/dev/full"))
    assert "Is the disk full?" in disk.explained(error.value)


def test_other_failures_do_not_blame_the_disk(cli, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.EIO, "Input/output error", "results.parquet")

    monkeypatch.setattr(gis, "write_parquet", fail)
    done = cli("run", projection(tmp_path))
    assert done.status == 1 and "results.parquet: Input/output error." in done.err
    assert "disk" not in done.err
