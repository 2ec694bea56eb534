"""`run --problem-layer`."""

import geopandas as gpd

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
