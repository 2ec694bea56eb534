"""A seeded, synthetic country in the fields of Latvia's State Forest Register.

Stands have 25 vertices and about a hectare each. They share edges within blocks of forest, which
cover two thirds of the land. Peat polygons lie over a quarter of it. The irregular country is less
tidy: its stands differ in size and shape, and neighbours disagree about their common edges.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes
from scripts import synthetic

CRS = "EPSG:3059"
WEST, SOUTH = 400_000, 200_000
CELL_M, STEPS = 100, 6  # a stand's side, and the segments in it
FOREST_SHARE, PEAT_SHARE = 2 / 3, 0.25
STANDS_PER_PEAT_POLYGON = 30
BATCH = 100_000
IRREGULAR_STEP_M, BOG_VERTICES = 20, 300
ONE_IN = 1000  # of the irregular stands, this many have one true overlap and one sliver


def _outlines(cells: Ints, across: int) -> Shapes:
    up, down = np.arange(STEPS), np.arange(STEPS, 0, -1)
    x = np.concatenate([up, [STEPS] * STEPS, down, [0] * STEPS, [0]])
    y = np.concatenate([[0] * STEPS, up, [STEPS] * STEPS, down, [0]])
    nodes = np.stack(
        [cells[:, None] % across * STEPS + x, cells[:, None] // across * STEPS + y], -1
    )
    points = synthetic.bend(nodes.reshape(-1, 2) * (CELL_M / STEPS) + (WEST, SOUTH))
    return shapely.polygons(points.reshape(nodes.shape))


def _forest_cells(rng: np.random.Generator, stands: int, across: int) -> Ints:
    x, y = np.arange(across**2) % across, np.arange(across**2) // across
    wooded = np.sin(x / 5.1 + np.sin(y / 7.3)) + np.sin(y / 4.3 + np.sin(x / 8.9))
    return np.sort(np.argsort(wooded + rng.normal(0, 0.2, len(x)))[:stands])


def _peat(rng: np.random.Generator, count: int, side_m: float, vertices: int) -> Shapes:
    """One in each cell of a coarse grid, so that they don't overlap."""
    across = int(np.ceil(np.sqrt(count)))
    cell_m = side_m / across
    radius_m = cell_m * np.sqrt(PEAT_SHARE * across**2 / count / np.pi)
    cells = rng.permutation(across**2)[:count]
    centres: Array = (
        np.column_stack([cells % across, cells // across]) + rng.uniform(0.43, 0.57, (count, 2))
    ) * cell_m
    return np.array(
        [synthetic.blob(rng, WEST + x, SOUTH + y, radius_m, vertices) for x, y in centres]
    )


def _save(path: Path, columns: object, shapes: object, append: bool = False) -> None:
    layer = gpd.GeoDataFrame(columns, geometry=shapes, crs=CRS)
    layer.to_file(path, mode="a" if append else "w", use_arrow=True)


def write(
    folder: Path, stands: int, shuffled: bool = False, files: int = 1, peat_vertices: int = 50
) -> None:
    """stands*.gpkg, peat.gpkg, rivers.gpkg and regions.gpkg. More vertices make fewer mires."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, across = np.random.default_rng(stands), int(np.ceil(np.sqrt(stands / FOREST_SHARE)))
    side_m = across * CELL_M
    count = max(stands // STANDS_PER_PEAT_POLYGON * 50 // peat_vertices, 1)
    peat = _peat(rng, count, side_m, peat_vertices)
    _save(folder / "peat.gpkg", {"class": rng.choice(["T", "W"], count, p=[0.6, 0.4])}, peat)

    cells = _forest_cells(rng, stands, across)
    first = 0
    for number, in_file in enumerate(
        np.array_split(rng.permutation(cells) if shuffled else cells, files)
    ):
        for batch, part in enumerate(np.array_split(in_file, -(-len(in_file) // BATCH))):
            shapes = _outlines(part, across)
            fields = synthetic.register_fields(rng, _on_peat(shapes, peat), first)
            _save(folder / f"stands{number if files > 1 else ''}.gpkg", fields, shapes, batch > 0)
            first += len(part)
    _save_rivers_and_regions(folder, side_m)


def write_irregular(folder: Path, stands: int) -> None:
    """The same files, with Voronoi cells as stands and bogs of many vertices."""
    folder.mkdir(parents=True, exist_ok=True)
    rng, side_m = np.random.default_rng(stands), int(np.sqrt(stands) * CELL_M)
    peat = _peat(rng, stands // STANDS_PER_PEAT_POLYGON, side_m, BOG_VERTICES)
    _save(folder / "peat.gpkg", {"class": rng.choice(["T", "W"], len(peat), p=[0.6, 0.4])}, peat)

    centres = rng.uniform(0, side_m, (stands, 2)) + (WEST, SOUTH)
    land = shapely.box(WEST, SOUTH, WEST + side_m, SOUTH + side_m)
    shapes = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(centres)))
    on_border = ~shapely.contains(land, shapes)
    shapes[on_border] = shapely.intersection(shapes[on_border], land)
    # Each is densified on its own, so the points on a common edge may differ by rounding.
    shapes = shapely.segmentize(shapes, IRREGULAR_STEP_M)
    for first, width_m in enumerate((5, 0.001)):
        shapes[first::ONE_IN] = shapely.buffer(shapes[first::ONE_IN], width_m, join_style="mitre")
    _save(folder / "stands.gpkg", synthetic.register_fields(rng, _on_peat(shapes, peat), 0), shapes)
    _save_rivers_and_regions(folder, side_m)


def _on_peat(shapes: Shapes, peat: Shapes) -> Flags:
    _, stand = shapely.STRtree(shapely.centroid(shapes)).query(peat, "contains")
    return np.isin(np.arange(len(shapes)), stand)


def _save_rivers_and_regions(folder: Path, side_m: int) -> None:
    x = np.arange(0, side_m, 50)
    rivers = [
        shapely.LineString(
            np.column_stack([WEST + x, SOUTH + y + 300 * np.sin(x / 700 + y)])[at : at + 41]
        )
        for y in range(500, side_m, 2000)
        for at in range(0, len(x) - 1, 40)
    ]
    _save(folder / "rivers.gpkg", pd.DataFrame(index=range(len(rivers))), rivers)
    edges = np.linspace(-100, side_m + 100, 7)
    regions = [
        shapely.box(WEST + edges[i], SOUTH + edges[j], WEST + edges[i + 1], SOUTH + edges[j + 1])
        for i in range(6)
        for j in range(6)
    ]
    _save(folder / "regions.gpkg", {"region": [f"R{n + 1:02}" for n in range(36)]}, regions)
