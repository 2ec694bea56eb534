"""Measure speed and memory, as ratios within one run. Run: python -m benchmarks.run [PART ...]

The parts are demo, siting, country, model, groups, nation, harvest and pack. Generated data is kept
in benchmarks/data, or in $BENCHMARK_DATA. $BENCHMARK_ROUNDS sets the number of rounds.
"""

import compileall
import os
import shutil
import statistics
import subprocess
import sys
import time
import venv
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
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
from orgbalt_geo.common import limits
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.model import forest, projection
from orgbalt_geo.parameters import arrays
from orgbalt_geo.pieces import to_land

HERE = Path(__file__).parent
DATA = Path(os.environ.get("BENCHMARK_DATA", HERE / "data"))
REPEATS = int(os.environ.get("BENCHMARK_ROUNDS", 3))
PEAT = {"soil": "organic", "nutrients": "rich"}
PEAT_CLASSES = {"T": PEAT | {"water": "drained"}, "W": PEAT | {"water": "wet"}}
DRAWS = {"uncertainty": {"draws": 1000, "seed": 1}}


class Cost(NamedTuple):
    seconds: float
    gigabytes: float  # resident, over all processes
    processor_seconds: float = 0  # of the command and its workers; not known on Windows


def _once(*arguments: object) -> Cost:
    return _python("-m", "orgbalt_geo", *arguments)


def _python(*arguments: object) -> Cost:
    command = [sys.executable, *map(str, arguments)]
    start, before = time.perf_counter(), os.times()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    with ThreadPoolExecutor(1) as meanwhile:
        end = meanwhile.submit(_time_of_end, process)
        peak_bytes = _peak_bytes(process)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    after = os.times()
    used = (
        after.children_user + after.children_system - before.children_user - before.children_system
    )
    return Cost(end.result() - start, peak_bytes / 1e9, used)


def _time_of_end(process: subprocess.Popen[bytes]) -> float:
    process.wait()
    return time.perf_counter()


def _peak_bytes(process: subprocess.Popen[bytes]) -> int:
    peak = 0
    while process.returncode is None:
        with suppress(psutil.Error):
            main = psutil.Process(process.pid)
            family = [main, *main.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.2)
    return peak


def job_run(folder: Path, job: dict[str, Any], workers: int = 2) -> Callable[[], Cost]:
    """A whole command, from files in to files out."""

    def run() -> Cost:
        (folder / "job.yaml").write_text(yaml.safe_dump(job))
        shutil.rmtree(folder / "job_results", ignore_errors=True)
        return _once("run", folder / "job.yaml", "--workers", workers)

    return run


def compare(cases: dict[str, Callable[[], Cost]], *ratios: tuple[str, str]) -> None:
    """The cases take turns, so that a slow spell of the machine falls on all of them alike."""
    rounds = [{name: case() for name, case in cases.items()} for _ in range(REPEATS)]
    for name in cases:
        seconds = _spread([costs[name].seconds for costs in rounds], 1)
        print(f"{name}: {seconds} s, {max(costs[name].gigabytes for costs in rounds):.2f} GB")
    for name, base in ratios:
        ratio = _spread([costs[name].seconds / costs[base].seconds for costs in rounds], 2)
        print(f"{name} / {base}: {ratio}", flush=True)


def _spread(values: list[float], digits: int) -> str:
    middle, low, high = (f"{f(values):.{digits}f}" for f in (statistics.median, min, max))
    return f"{middle} ({low}-{high})"


def generated(
    name: str, stands: int, write: Callable[..., None] = country.write, **options: Any
) -> Path:
    folder = DATA / name
    if not (folder / "regions.gpkg").exists():
        shutil.rmtree(folder, ignore_errors=True)
        write(folder, stands, **options)
    return folder


def land_job(kind: str, **more: Any) -> dict[str, Any]:
    peat = {"path": "peat.gpkg", "column": "class", "classes": PEAT_CLASSES}
    return {"job": kind, "years": 100, "stands": "stands*.gpkg", "site_layers": [peat]} | more


def demo() -> None:
    folder = DATA / "demo"

    def command() -> Cost:
        shutil.rmtree(folder / "again", ignore_errors=True)
        return _once("demo", folder / "again")

    shutil.rmtree(folder, ignore_errors=True)
    _once("demo", folder)
    configs = folder / "configs"
    job = yaml.safe_load((configs / "wind_farm.yaml").read_text())
    cases = {
        "imports": lambda: _python("-c", "import geopandas, matplotlib.pyplot"),
        "demo command": command,
        "its job": job_run(configs, job, 1),
        "without the report": job_run(configs, job | {"report": False}, 1),
        "with 1,000 draws": job_run(configs, job | DRAWS, 1),
    }
    compare(
        cases,
        ("its job", "imports"),
        ("without the report", "imports"),
        ("with 1,000 draws", "its job"),
    )


def siting() -> None:
    """40 turbines on five roads and a spine, 30 km in all, in the landscape of the samples."""
    shutil.rmtree(folder := DATA / "siting", ignore_errors=True)
    _once("demo", folder)
    configs = folder / "configs"
    x, y = np.meshgrid(np.linspace(605_000, 609_700, 8), np.linspace(387_700, 390_500, 5))
    roads = [shapely.LineString([(604_400, north), (609_700, north)]) for north in y[:, 0] - 40]
    roads.append(shapely.LineString([(604_400, 386_900), (604_400, 390_460)]))
    layers = {"forty": shapely.points(x.ravel(), y.ravel()), "roads": roads}
    for name, shapes in layers.items():
        gpd.GeoDataFrame(geometry=shapes, crs=country.CRS).to_file(configs / f"{name}.gpkg")
    works = {"turbines": {"path": "forty.gpkg", "radius_m": 60}}
    works["roads"] = {"path": "roads.gpkg", "width_m": 15}
    job = yaml.safe_load((configs / "planning.yaml").read_text())
    job |= {"scenarios": {"A": works}, "cost_map": False, "uncertainty": None}
    cases = {
        "no siting": job_run(configs, job | {"siting": None}, 1),
        "pads alone": job_run(configs, job | {"siting": job["siting"] | {"reroute": False}}, 1),
        "pads and roads": job_run(configs, job, 1),
    }
    compare(cases, ("pads alone", "no siting"), ("pads and roads", "no siting"))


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
    land, factors = to_land(pieces), arrays.to_factors(parameter_sets.load("orgbalt-2024"))
    area_ha, group = pieces["area_ha"].to_numpy(), np.zeros(len(pieces), int)
    start = time.process_time()
    projection.project(
        land, area_ha, group, factors, forest.Accounting("stock_difference", "all"), 100, {}
    )
    return len(pieces) * 100 / (time.process_time() - start)


def overlay_cost(folder: Path) -> Cost:
    stands, peat = (gpd.read_file(folder / f"{name}.gpkg") for name in ("stands", "peat"))
    start = time.perf_counter()
    gpd.overlay(stands, peat, how="identity")
    return Cost(time.perf_counter() - start, psutil.Process().memory_info().rss / 1e9)


def medium() -> None:
    folder, job = generated("country", 300_000), land_job("projection")
    untidy = generated("untidy", 300_000, shuffled=True, files=26, peat_vertices=100_000)
    irregular = generated("irregular", 300_000, country.write_irregular)
    cases = {
        "geopandas.overlay": lambda: overlay_cost(folder),
        "two workers": job_run(folder, job),
        "one worker": job_run(folder, job, 1),
        "with 1,000 draws": job_run(folder, job | DRAWS),
        "untidy files": job_run(untidy, job),
    }
    others = [(name, "two workers") for name in list(cases)[2:]]
    compare(cases, ("two workers", "geopandas.overlay"), *others)
    cases = {
        "irregular, geopandas.overlay": lambda: overlay_cost(irregular),
        "irregular, two workers": job_run(irregular, job),
        "irregular, one worker": job_run(irregular, job, 1),
    }
    overlay, two, one = cases
    compare(cases, (two, overlay), (one, two))


def model() -> None:
    folder = generated("country", 300_000)
    job_run(folder, land_job("projection"))()
    trace = folder / "job_results/trace.parquet"
    rates = [(model_rate(trace) / 1e6, libcbm_rate() / 1e6) for _ in range(REPEATS)]
    print(f"million stand-years/s: {_spread([ours for ours, _ in rates], 2)}")
    print(f"libcbm's: {_spread([theirs for _, theirs in rates], 2)}")
    print(f"ours / libcbm's: {_spread([ours / theirs for ours, theirs in rates], 1)}")


def groups() -> None:
    """Every measure for the most groups allowed, each scattered over all partitions."""
    folder = generated("groups", 30_000)
    stands = gpd.read_file(folder / "stands.gpkg")
    stands["owner"] = np.random.default_rng(1).permutation(len(stands)) % limits.GROUPS
    stands.to_file(folder / "owned.gpkg")
    job = land_job("measures", stands="owned.gpkg", watercourses="rivers.gpkg", group_by="owner")
    cost = job_run(folder, job | {"partition_size": 10_000})()
    print(f"all measures, {limits.GROUPS:,} groups: {cost.seconds:.0f} s, {cost.gigabytes:.2f} GB")


def harvest() -> None:
    """A wanted volume against the default, on $BENCHMARK_STANDS stands or else 3 million."""
    stands = int(os.environ.get("BENCHMARK_STANDS", 3_000_000))
    folder = generated("nation" if stands == 3_000_000 else f"stands_{stands}", stands)
    job = land_job("projection")
    default = job_run(folder, job)()
    increment_m3 = pd.read_csv(folder / "job_results/forest_by_year.csv")["increment_m3"][0]
    wanted_m3 = round(0.7 * increment_m3)
    volume = job_run(folder, job | {"harvest": {"m3_per_year": wanted_m3}})()
    harvest_m3 = pd.read_csv(folder / "job_results/forest_by_year.csv")["harvest_m3"]
    for name, cost in {"default": default, f"{wanted_m3:,} m3 a year": volume}.items():
        print(f"{name}: {cost.seconds:.0f} s, {cost.gigabytes:.2f} GB")
    print(f"volume / default: {volume.seconds / default.seconds:.2f}")
    print(f"in processor time: {volume.processor_seconds / default.processor_seconds:.2f}")
    print(f"the worst year is {(harvest_m3 / wanted_m3 - 1).abs().max():.1%} off")


def twenty_turbines(folder: Path, west: float, south: float) -> dict[str, Any]:
    """The job of a wind farm, whose pads are saved in the folder."""
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(5) * 1100, np.arange(4) * 1100))
    pads = shapely.buffer(shapely.points(west + x, south + y), 80)
    gpd.GeoDataFrame({"turbine": range(1, 21)}, geometry=pads, crs=country.CRS).to_file(
        folder / "farm.gpkg"
    )
    return land_job("deforestation", years=50, scenarios={"A": "farm.gpkg"})


def pack() -> None:
    """The pack of a wind farm, with its report, from a register of a million stands."""
    folder = generated("stands_1000000", 1_000_000)
    job_run(folder, twenty_turbines(folder, country.WEST + 60_000, country.SOUTH + 60_000), 1)()
    packed = folder / "farm.zip"
    costs = {
        "pack": _once("pack", folder / "job_results", packed, "--overwrite"),
        "verify": _once("verify", packed),
    }
    for name, cost in costs.items():
        print(f"{name}: {cost.seconds:.0f} s, {cost.gigabytes:.2f} GB")
    for file in (folder / "stands.gpkg", folder / "peat.gpkg", packed):
        print(f"{file.name}: {file.stat().st_size / 1e6:.1f} MB")


def nation() -> None:
    folder, job = generated("nation", 3_000_000), land_job("projection")
    regions = {"path": "regions.gpkg", "column": "region"}
    measures = land_job("measures", watercourses="rivers.gpkg", group_by=regions)
    cases = {
        "all measures, 3 million": job_run(folder, measures),
        "300,000 stands": job_run(generated("country", 300_000), job),
        "3 million stands": job_run(folder, job),
    }
    compare(cases, ("3 million stands", "300,000 stands"))
    print(f"its report: {(folder / 'job_results/report.html').stat().st_size / 1e6:.1f} MB")

    west, south = country.WEST + 90_000, country.SOUTH + 90_000
    farm = twenty_turbines(folder, west, south)
    near = (west - 1000, south - 1000, west + 5400, south + 4300)
    for name in ("stands", "peat"):
        gpd.read_file(folder / f"{name}.gpkg", bbox=near).to_file(folder / f"local_{name}.gpkg")
    local = farm | {"stands": "local_stands.gpkg"}
    local["site_layers"] = [farm["site_layers"][0] | {"path": "local_peat.gpkg"}]
    cases = {
        "wind farm on an extract": job_run(folder, local, 1),
        "on the whole nation": job_run(folder, farm, 1),
    }
    compare(cases, ("on the whole nation", "wind farm on an extract"))


if __name__ == "__main__":
    PARTS = {
        "demo": demo,
        "siting": siting,
        "country": medium,
        "model": model,
        "groups": groups,
        "nation": nation,
        "harvest": harvest,
        "pack": pack,
    }
    # As pip does on installing, and as it did for the libraries that we are compared with.
    compileall.compile_dir(Path(limits.__file__).parent, quiet=1)
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
