"""`run --problem-layer`, and Ctrl+C."""

import signal
import time

import geopandas as gpd
import pytest

from orgbalt_geo.outputs import writer
from tests.support import DRY, PINE, small_project

STANDS = [PINE | DRY, PINE | DRY | {"height_m": 220}]


def test_the_stands_at_fault_are_saved_in_a_new_file(cli, tmp_path):
    command = "run", small_project(tmp_path, STANDS), "--problem-layer", tmp_path / "faulty.gpkg"
    assert cli(*command).status == 2
    assert list(gpd.read_file(tmp_path / "faulty.gpkg", layer="problems")["stand_id"]) == ["2"]
    assert "must be a new file" in cli(*command).err


def test_a_layer_that_cannot_be_saved_does_not_hide_how_the_run_ended(cli, tmp_path):
    under_a_file = tmp_path / "job.yaml" / "faulty.gpkg"
    stopped = cli("run", small_project(tmp_path, STANDS), "--problem-layer", under_a_file)
    assert stopped.status == 2 and "could not be saved" in stopped.err and "220" in stopped.err
    job = small_project(tmp_path, STANDS, on_invalid="skip")
    done = cli("run", job, "--problem-layer", under_a_file)
    assert done.status == 0 and "could not be saved" in done.err and "results are in" in done.out


@pytest.fixture
def ctrl_c():
    """Ctrl+C works, however the tests were started."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, usual)


def press(*_):
    signal.raise_signal(signal.SIGINT)


def press_within_a_library(*_):
    try:
        press()
    except KeyboardInterrupt:
        raise ValueError("Invalid affine transformation matrix") from None


def press_while_an_object_is_freed(*_):
    type("Freed", (), {"__del__": press})()
    for _ in range(500):
        time.sleep(0.01)


def press_twice(*_):
    try:
        press()
    finally:
        press()
        print("Tidied up.")


@pytest.mark.usefixtures("ctrl_c")
def test_a_second_ctrl_c_does_not_break_into_the_tidying(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "write", press_twice)
    assert cli("run", small_project(tmp_path)).out == "Tidied up.\n"


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("stop", [press, press_within_a_library, press_while_an_object_is_freed])
def test_ctrl_c_gives_a_message(cli, tmp_path, monkeypatch, stop):
    monkeypatch.setattr(writer, "write", stop)
    stopped = cli("run", small_project(tmp_path))
    assert stopped.status == 130 and stopped.err.startswith("Stopped with Ctrl+C.")
    assert not list(tmp_path.glob("job_results*"))
