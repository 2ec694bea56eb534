"""However a job is spread out or interrupted, its totals are the same."""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pandas as pd
import psutil
import pytest

import orgbalt_geo
from benchmarks import country
from benchmarks.run import land_job
from orgbalt_geo.engine import Engine
from tests.support import write_job

PATIENCE_SECONDS = 120
REGIONS = {"path": "regions.gpkg", "column": "region"}


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("country")
    country.write(folder, 1200, shuffled=True, files=3)
    return write_job(
        folder, **land_job("projection", years=30, partition_size=100, group_by=REGIONS)
    )


@pytest.fixture(scope="module")
def same(job):
    whole = orgbalt_geo.load_job(job)
    whole.partition_size = 10_000
    expected = orgbalt_geo.run(whole)

    def check(out):
        for name in ("summary", "annual"):
            found = pd.read_csv(out / f"{name}.csv")
            pd.testing.assert_frame_equal(
                found, expected.tables[name], check_dtype=False, rtol=1e-9, atol=1e-7
            )
        assert len(pd.read_parquet(out / "results.parquet")) == 1200
        return json.loads((out / "run.json").read_text())

    return check


def start(job, out, *options, stderr=None):
    command = [sys.executable, "-m", "orgbalt_geo", "run", job, "--out", out, *options]
    return psutil.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=stderr)


def wait_for_some_parts(process, out):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while len(list(out.parent.glob(f"{out.name}.partial/scratch/tasks/calculating/*.result"))) < 3:
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.01)


def test_one_process(job, same, tmp_path):
    same(orgbalt_geo.run(job, tmp_path / "out", workers=1).folder)


@pytest.mark.slow
def test_two_processes_of_which_one_is_killed(job, same, tmp_path):
    assert start(job, tmp_path / "whole", "--workers", 2).wait(PATIENCE_SECONDS) == 0
    same(tmp_path / "whole")

    process = start(job, tmp_path / "out", "--workers", 2)
    wait_for_some_parts(process, tmp_path / "out")
    workers = [child for child in process.children() if "spawn_main" in " ".join(child.cmdline())]
    assert len(workers) == 2 and not any(worker.net_connections() for worker in workers)
    workers[0].kill()
    assert process.wait(PATIENCE_SECONDS) == 0
    same(tmp_path / "out")


@pytest.mark.slow
def test_a_killed_run_resumes(job, same, tmp_path):
    process = start(job, tmp_path / "out", "--workers", 2)
    wait_for_some_parts(process, tmp_path / "out")
    children = process.children()
    process.kill()
    process.wait()
    deadline = time.monotonic() + PATIENCE_SECONDS
    with suppress(psutil.NoSuchProcess):  # no worker may outlive the run
        while any(c.is_running() and c.status() != psutil.STATUS_ZOMBIE for c in children):
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert not (tmp_path / "out").exists()
    assert same(orgbalt_geo.run(job, tmp_path / "out").folder)["resumed_tasks"] >= 7
    assert not (tmp_path / "out.partial").exists()


def test_windows_gets_no_more_workers_than_it_allows(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr("orgbalt_geo.engine.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(
        "orgbalt_geo.engine.ProcessPoolExecutor",
        lambda workers, *_, **__: asked.append(workers) or ThreadPoolExecutor(1),
    )
    with Engine(tmp_path, workers=62, scheduler=None, progress=False) as engine:
        assert engine.map("Powers", pow, 2, [3, 4]) == [8, 16]
    assert asked == [61]


def test_thread_limits_are_set_for_the_workers_alone(tmp_path, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "3")
    before = dict(os.environ)
    with Engine(tmp_path, workers=2, scheduler=None, progress=False) as engine:
        assert engine.map("Ours", os.getenv, "OMP_NUM_THREADS", ["", ""]) == ["1", "1"]
        assert engine.map("Theirs", os.getenv, "OPENBLAS_NUM_THREADS", [""]) == ["3"]
        assert dict(os.environ) == before


@pytest.mark.slow
def test_a_real_scheduler_with_two_workers_of_which_one_is_killed(job, same, tmp_path):
    from distributed import Client

    def dask(*arguments):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *local, "--scheduler-file", meeting]
        return psutil.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)

    meeting = tmp_path / "scheduler.json"
    cluster = [dask("scheduler", "--port", 0)]
    cluster += [dask("worker", "--nthreads", 1, "--no-nanny") for _ in range(2)]
    try:
        with Client(scheduler_file=meeting, timeout=PATIENCE_SECONDS) as client:
            client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
            address = client.scheduler.address
        same(orgbalt_geo.run(job, tmp_path / "whole", scheduler=address).folder)

        process = start(job, tmp_path / "out", "--scheduler", address)
        wait_for_some_parts(process, tmp_path / "out")
        cluster[1].kill()
        assert process.wait(PATIENCE_SECONDS) == 0
        same(tmp_path / "out")

        process = start(job, tmp_path / "cut", "--scheduler", address, stderr=subprocess.PIPE)
        wait_for_some_parts(process, tmp_path / "cut")
        cluster[0].kill()
        printed = process.communicate(timeout=PATIENCE_SECONDS)[1].decode()
        assert process.returncode == 1 and "was lost" in printed and "Traceback" not in printed
    finally:
        for member in cluster:
            with suppress(psutil.NoSuchProcess):
                member.kill()


def test_measures_do_not_depend_on_partitions(job):
    folder = job.parent
    layers = {"stands": folder / "stands*.gpkg", "watercourses": folder / "rivers.gpkg"}
    measures = {"job": "measures", "years": 30, **layers}
    whole, parts = (orgbalt_geo.run(measures | {"partition_size": n}) for n in (5000, 300))
    assert whole.summary.set_index("measure").loc["LVC311", "eligible_area_ha"] > 0
    for name in ("summary", "portfolio"):
        pd.testing.assert_frame_equal(parts.tables[name], whole.tables[name], rtol=1e-9)
