"""Time and memory for a drawing of 50,000 entities. Run: python -m benchmarks.drawing

One file gives the pads, the turbines and the roads, and the time includes starting Python.
"""

import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import ezdxf
import psutil
from pyproj import Transformer

X, Y = 500_000, 300_000
PLOTS = 5_000  # of ten entities each
MAX_SECONDS, MAX_GIGABYTES = 30, 1


def corners(plot: int) -> list[tuple[int, int]]:
    x, y = X + plot % 70 * 200, Y + plot // 70 * 200
    return [(x, y), (x + 60, y), (x + 60, y + 40), (x, y + 40)]


def write_dxf(path: Path) -> None:
    document = ezdxf.new()
    space = document.modelspace()
    document.blocks.new("WTG").add_circle((0, 0), 5)
    for plot in range(PLOTS):
        pad = corners(plot)
        x, y = pad[0]
        for side in range(4):
            space.add_line(pad[side - 1], pad[side], {"layer": "PADS"})
        space.add_circle((x + 20, y + 20), 10, {"layer": "PADS"})
        space.add_hatch(dxfattribs={"layer": "PADS"}).paths.add_polyline_path(
            [(east, north + 50) for east, north in pad]
        )
        road = [(x, y - 20, 0.2), (x + 80, y - 20, 0), (x + 150, y - 30, 0)]
        space.add_lwpolyline(road, "xyb", dxfattribs={"layer": "ROADS"})
        space.add_blockref("WTG", (x + 20, y + 20), {"layer": "WTG"})
        space.add_text(f"T{plot}").set_placement((x + 30, y + 30))
        space.add_mtext("h = 160 m", {"insert": (x + 30, y + 10)})
    document.saveas(path)


def write_kml(path: Path) -> None:
    to_degrees = Transformer.from_crs(3059, 4326, always_xy=True).transform
    folders: dict[str, list[str]] = {"PADS": [], "ROADS": [], "WTG": []}

    def add(folder: str, tag: str, points: list[tuple[int, int]]) -> None:
        written = " ".join("{:.8f},{:.8f}".format(*to_degrees(*point)) for point in points)
        geometry = f"<{tag}><coordinates>{written}</coordinates></{tag}>"
        folders[folder].append(f"<Placemark>{geometry}</Placemark>")

    for plot in range(PLOTS):
        pad = corners(plot)
        add("WTG", "Point", pad[:1])
        add("PADS", "LinearRing", [(east, north + 50) for east, north in pad])
        for side in range(4):
            add("PADS", "LineString", [pad[side - 1], pad[side]])
            x, y = pad[0][0] + 30 * side, pad[0][1] - 20
            add("ROADS", "LineString", [(x, y), (x + 30, y)])
    body = "".join(f"<Folder><name>{n}</name>{''.join(m)}</Folder>" for n, m in folders.items())
    path.write_text(f"<kml><Document>{body}</Document></kml>", encoding="utf-8")


READ = """
import sys
from pathlib import Path
from pyproj import CRS
from orgbalt_geo.jobs.deforestation.footprints import read_footprint
from orgbalt_geo.jobs.deforestation.keys import Scenario
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent
file = Path(sys.argv[1])
layer = {"path": file, "crs": "EPSG:3059" if file.suffix == ".dxf" else None}
scenario = Scenario.model_validate({
    "footprint": layer | {"layer": "PADS"},
    "turbines": layer | {"layer": "WTG", "radius_m": 10},
    "roads": layer | {"layer": "ROADS", "width_m": 6},
})
where = ReferenceExtent(CRS(3059), (500_000, 300_000, 515_000, 315_000))
print(len(read_footprint("A", scenario, where, file.parent)[0].ids), "turbines", end=", ")
"""


def measure(file: Path) -> bool:
    """In a new process, so that its memory is its own."""
    start, peak, busy = time.perf_counter(), 0, 0.0
    process = psutil.Popen([sys.executable, "-c", READ, str(file)])
    while process.poll() is None:
        with suppress(psutil.Error):
            peak, busy = max(peak, process.memory_info().rss), sum(process.cpu_times()[:2])
        time.sleep(0.05)
    seconds = time.perf_counter() - start
    print(f"{file.name}: {seconds:.1f} s ({busy:.1f} s of CPU), {peak / 1e9:.2f} GB", flush=True)
    return process.returncode == 0 and seconds <= MAX_SECONDS and peak / 1e9 <= MAX_GIGABYTES


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        dxf, kml = Path(folder, "layout.dxf"), Path(folder, "layout.kml")
        write_dxf(dxf)
        write_kml(kml)
        within = [measure(dxf), measure(kml)]
    if not all(within):
        raise SystemExit(f"The target is {MAX_SECONDS} s and {MAX_GIGABYTES} GB.")


if __name__ == "__main__":
    main()
