"""Measure speed and memory, as ratios within one run. Run: python -m benchmarks.run [PART ...]

The parts are demo, country and nation. Generated data is kept in benchmarks/data.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
import venv
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import psutil
import shapely
import yaml

from benchmarks import country
from orgbalt_geo.jobs.pieces import to_land
from orgbalt_geo.model import forest, projection
from orgbalt_geo.parameters import arrays, sets

HERE = Path(__file__).parent
DATA = Path(os.environ.get("BENCHMARK_DATA", HERE / "data"))
REPEATS = 3
PEAT = {"soil": "organic", "nutrients": "rich"}
PEAT_CLASSES = {"T": PEAT | {"water": "drained"}, "W": PEAT | {"water": "wet"}}
DRAWS = {"uncertainty": {"draws": 1000, "seed": 1}}


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # resident, over all processes

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.gigabytes:.2f} GB"


def _once(*arguments: object) -> Cost:
    command = [sys.executable, "-m", "orgbalt_geo", *map(str, arguments)]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.1)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return Cost(time.perf_counter() - start, peak / 1e9)


def measure(folder: Path, job: dict[str, Any], workers: int = 2, repeats: int = REPEATS) -> Cost:
    """The median time and the highest memory of whole commands, from files in to files out."""
    (folder / "job.yaml").write_text(yaml.safe_dump(job))
    costs = []
    for _ in range(repeats):
        shutil.rmtree(folder / "job_results", ignore_errors=True)
        costs.append(_once("run", folder / "job.yaml", "--workers", workers))
    return Cost(statistics.median(c.seconds for c in costs), max(c.gigabytes for c in costs))


def show(what: str, cost: Cost, base: Cost | None = None) -> Cost:
    print(
        f"{what}: {cost}" + (f"; ratio {cost.seconds / base.seconds:.2f}" if base else ""),
        flush=True,
    )
    return cost


def generated(name: str, stands: int, **options: Any) -> Path:
    folder = DATA / name
    if not (folder / "regions.gpkg").exists():
        shutil.rmtree(folder, ignore_errors=True)
        country.write(folder, stands, **options)
    return folder


def land_job(kind: str, **more: Any) -> dict[str, Any]:
    peat = {"path": "peat.gpkg", "column": "class", "classes": PEAT_CLASSES}
    return {"job": kind, "years": 100, "stands": "stands*.gpkg", "site_layers": [peat]} | more


def demo() -> None:
    folder = DATA / "demo"
    shutil.rmtree(folder, ignore_errors=True)
    show("The demo command", _once("demo", folder))
    configs = folder / "configs"
    job = yaml.safe_load((configs / "wind_farm.yaml").read_text())
    plain = show("Its job", measure(configs, job, 1))
    show("  without the report", measure(configs, job | {"report": False}, 1), plain)
    show("  with 1,000 draws", measure(configs, job | DRAWS, 1), plain)

    grid = np.meshgrid(np.linspace(604_600, 609_800, 8), np.linspace(387_700, 390_500, 5))
    points = shapely.points(*(axis.ravel() for axis in grid))
    turbines = gpd.GeoDataFrame({"turbine": range(1, 41)}, geometry=points, crs=country.CRS)
    turbines.to_file(configs / "forty.gpkg")
    forty = {"A": {"turbines": {"path": "forty.gpkg", "radius_m": 60}}}
    siting = {"scenarios": forty, "siting": {"max_move_m": 200, "min_spacing_m": 500}}
    show("Siting 40 turbines within 200 m", measure(configs, job | siting, 1))


def libcbm_rate() -> float:
    folder = DATA / "libcbm"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not folder.exists():
        venv.create(folder, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "libcbm"], check=True)
    return float(subprocess.check_output([python, HERE / "libcbm_rate.py"]).split()[-1])


def model_rate(trace: Path) -> float:
    """Stand-years a second of processor time, on forest pieces of the country."""
    pieces = pd.read_parquet(trace).query("land_use <= 1")[:100_000]
    land, factors = to_land(pieces), arrays.to_factors(sets.load("orgbalt-2024"))
    area_ha, group = pieces["area_ha"].to_numpy(), np.zeros(len(pieces), int)
    start = time.process_time()
    projection.project(
        land, area_ha, group, factors, forest.Accounting("stock_difference", "all"), 100, {}
    )
    return len(pieces) * 100 / (time.process_time() - start)


def overlay_cost(folder: Path) -> Cost:
    stands, peat = (gpd.read_file(folder / f"{name}.gpkg") for name in ("stands", "peat"))
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        gpd.overlay(stands, peat, how="identity")
        seconds.append(time.perf_counter() - start)
    return Cost(statistics.median(seconds), psutil.Process().memory_info().rss / 1e9)


def medium() -> None:
    folder, job = generated("country", 300_000), land_job("projection")
    overlay = show("geopandas.overlay alone, 300,000 stands", overlay_cost(folder))
    two = show("Projection, two workers", measure(folder, job), overlay)
    show("  without the report", measure(folder, job | {"report": False}), overlay)
    show("  one worker, against two", measure(folder, job, 1), two)
    ours = statistics.median(
        model_rate(folder / "job_results/trace.parquet") for _ in range(REPEATS)
    )
    theirs = statistics.median(libcbm_rate() for _ in range(REPEATS))
    print(f"Stand-years/s: {ours:,.0f}, libcbm {theirs:,.0f}; ratio {ours / theirs:.1f}")
    show("With 1,000 draws", measure(folder, job | DRAWS, repeats=1), two)
    untidy = generated("untidy", 300_000, shuffled=True, files=26, peat_vertices=100_000)
    show("Shuffled, 26 files, mires of 100,000 vertices", measure(untidy, job, repeats=1), two)


def nation() -> None:
    job = land_job("projection")
    small = show("Projection, 300,000 stands", measure(generated("country", 300_000), job))
    folder = generated("nation", 3_000_000)
    show("Projection, 3 million stands", measure(folder, job, repeats=1), small)
    print(f"  its report: {(folder / 'job_results/report.html').stat().st_size / 1e6:.1f} MB")
    regions = {"path": "regions.gpkg", "column": "region"}
    measures = land_job("measures", watercourses="rivers.gpkg", group_by=regions)
    show("All measures, 3 million stands", measure(folder, measures, repeats=1))

    west, south = country.WEST + 90_000, country.SOUTH + 90_000
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(5) * 1100, np.arange(4) * 1100))
    pads = shapely.buffer(shapely.points(west + x, south + y), 80)
    gpd.GeoDataFrame({"turbine": range(1, 21)}, geometry=pads, crs=country.CRS).to_file(
        folder / "farm.gpkg"
    )
    near = (west - 1000, south - 1000, west + 5400, south + 4300)
    for name in ("stands", "peat"):
        gpd.read_file(folder / f"{name}.gpkg", bbox=near).to_file(folder / f"local_{name}.gpkg")
    farm = land_job("deforestation", years=50, scenarios={"A": "farm.gpkg"})
    local = farm | {"stands": "local_stands.gpkg"}
    local["site_layers"] = [farm["site_layers"][0] | {"path": "local_peat.gpkg"}]
    extract = show("Wind farm on an extract", measure(folder, local, 1))
    show("  on the whole nation", measure(folder, farm, 1), extract)


if __name__ == "__main__":
    PARTS = {"demo": demo, "country": medium, "nation": nation}
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
