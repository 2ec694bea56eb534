"""Write sample_data/. All of it is synthetic. Run: python -m scripts.make_samples"""

import itertools
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import rasterio
import shapely

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.parameters.growth_tables import COLUMNS
from scripts import synthetic

HOME = Path(__file__).parent.parent / "sample_data"
CRS = "EPSG:3059"
WEST, SOUTH, EAST, NORTH = BOX = (604_000, 386_000, 610_400, 391_000)
NOTICE = {"DESCRIPTION": "Synthetic sample data. It describes no real place."}

# Lazdiņš 2024, tables 4 and 5: species, ha, age, D, H, site index, m3, t C in trees and dead wood.
# The last number is the part on drained rich peat, derived from the study's totals.
STUDY = {
    "A": [
        ("birch", 2.4, 33, 12, 11, 2, 213, 58 + 17, 14, 0),
        ("spruce", 3.6, 47, 18, 17, 1, 643, 192 + 53, 56, 0),
        ("black_alder", 0.1, 3, 1, 1, 2, 0, 0, 0, 0),
        ("pine", 99.3, 58, 17, 16, 2, 17517, 4583 + 1107, 1042, 4.8),
    ],
    "B": [
        ("grey_alder", 0.1, 30, 18, 16, 1, 21, 5 + 2, 0, 0),
        ("birch", 5.1, 31, 12, 12, 1, 473, 136 + 41, 29, 0),
        ("spruce", 14.7, 43, 16, 17, 0, 2953, 890 + 241, 223, 0),
        ("black_alder", 0.6, 42, 16, 15, 2, 34, 8, 4, 0),
        ("other", 0.1, 3, 2, 2, 1, 2, 0, 1, 0),
        ("pine", 150.2, 65, 18, 17, 2, 27214, 7138 + 1726, 1567, 10.25),
    ],
}
STUDY_OPEN_HA = {"A": {"clearcut": 1.3, "grassland": 0.1}, "B": {"clearcut": 4.4, "grassland": 0.2}}
STUDY_TURBINES = {"A": 27, "B": 40}


def save(name: str, columns: Any, shapes: Any, crs: str = CRS) -> None:
    path = HOME / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    layer = gpd.GeoDataFrame(columns, geometry=list(shapes), crs=CRS).to_crs(crs)
    if path.suffix == ".gpkg":
        layer.to_file(path, layer_metadata=NOTICE, VERSION="1.2")
    else:
        layer.to_file(path, COORDINATE_PRECISION=8, **NOTICE)


def landscape(rng: np.random.Generator) -> None:
    centres = rng.uniform(BOX[:2], BOX[2:], (16, 2))
    mires = shapely.get_parts(
        shapely.union_all(
            [synthetic.blob(rng, x, y, rng.uniform(200, 520), 60) for x, y in centres]
        )
    )
    save(
        "landscape/peat.gpkg", {"class": np.where(np.arange(len(mires)) % 4 == 3, "S", "T")}, mires
    )

    stands = synthetic.voronoi_stands(rng, BOX, 2330)
    middle = shapely.centroid(stands)
    farmed = shapely.within(middle, synthetic.blob(rng, EAST - 700, SOUTH + 600, 950, 40))
    on_peat = shapely.within(middle, shapely.union_all(mires)) | (rng.random(len(stands)) < 0.03)
    order = np.lexsort((shapely.get_x(middle), shapely.get_y(middle) // 500))
    forest = order[~farmed[order]]
    save(
        "landscape/land/stands.gpkg",
        synthetic.register_fields(rng, on_peat[forest]),
        stands[forest],
    )
    parcels = {
        "PARCEL_ID": np.arange(farmed.sum()) + 9001,
        "PRODUCT_CODE": rng.choice([710, 720, 111, 112, 140], farmed.sum()),
    }
    save("landscape/land/parcels.gpkg", parcels, stands[farmed])

    cell_m = 40
    x, y = np.meshgrid(np.arange(WEST, EAST, cell_m), np.arange(NORTH, SOUTH, -cell_m))
    wetness = np.sin(x / 310 + np.sin(y / 420)) * np.sin(y / 270 + np.sin(x / 510))
    wetness += 1.2 * np.exp(-(((x - EAST + 800) / 900) ** 2) - ((y - SOUTH - 500) / 600) ** 2)
    profile = {"width": x.shape[1], "height": x.shape[0], "count": 1, "dtype": "uint8", "nodata": 0}
    transform = rasterio.Affine(cell_m, 0, WEST, 0, -cell_m, NORTH)
    with rasterio.open(
        HOME / "landscape/soil.tif",
        "w",
        **profile,
        crs=CRS,
        transform=transform,
        compress="deflate",
    ) as raster:
        raster.write(np.where(wetness > 0.85, 2, 1).astype("uint8"), 1)
        raster.update_tags(**NOTICE)

    along = np.linspace(0, 1, 120)
    rivers = [
        np.column_stack(
            [WEST + 6400 * along, NORTH - 900 - 3600 * along + 260 * np.sin(along * 19)]
        ),
        np.column_stack([WEST + 4900 + 300 * np.sin(along * 14), SOUTH + 5000 * along]),
    ]
    save(
        "landscape/rivers.gpkg",
        {"name": ["Long river", "Cross brook"]},
        map(shapely.LineString, rivers),
    )
    halves = shapely.box(
        [WEST - 100, WEST + 3000], SOUTH - 100, [WEST + 3000, EAST + 100], NORTH + 100
    )
    save("landscape/parishes.gpkg", {"parish": ["West", "East"]}, halves)


def peat_works(rng: np.random.Generator) -> None:
    """For layout A: probes over the mires that it crosses, and the works that are replanted."""
    pads = gpd.read_file(HOME / "wind_farm/layout_a.gpkg")
    mires = gpd.read_file(HOME / "landscape/peat.gpkg").union_all()
    x, y = (
        grid.ravel() for grid in np.meshgrid(np.arange(WEST, EAST, 60), np.arange(SOUTH, NORTH, 60))
    )
    probes = shapely.points(x + rng.normal(0, 8, len(x)), y + rng.normal(0, 8, len(y)))
    probes = probes[shapely.dwithin(probes, pads.union_all(), 70) & shapely.within(probes, mires)]
    depth_m = 0.4 + shapely.distance(probes, mires.boundary) / 110 * rng.uniform(
        0.8, 1.2, len(probes)
    )
    columns = {
        "probe": [f"P{number + 1}" for number in range(len(probes))],
        "easting": shapely.get_x(probes).round(1),
        "northing": shapely.get_y(probes).round(1),
        "depth_m": depth_m.round(2),
    }
    pd.DataFrame(columns).to_csv(HOME / "wind_farm/probes.csv", index=False, lineterminator="\n")
    x, y = shapely.get_coordinates(gpd.read_file(HOME / "wind_farm/turbines.gpkg").geometry).T
    yards = shapely.box(x + 60, y - 35, x + 160, y + 20)
    save("wind_farm/temporary_works.gpkg", {"use": ["blade storage"] * len(x)}, yards)


def layout(rng: np.random.Generator, name: str, rows: int, columns: int, crs: str) -> None:
    """Rows of turbines along curved roads that branch off one access road."""
    turbines, roads = [], []
    for north in np.linspace(SOUTH + 1900, NORTH - 700, rows):
        east = np.linspace(WEST + 1000, EAST - 1000, columns) + rng.uniform(-200, 200, columns)
        row = np.column_stack([east, north + rng.uniform(-260, 260, columns)])
        turbines += list(row)
        road = shapely.segmentize(shapely.LineString([(WEST + 400, north), *(row - (0, 45))]), 60)
        roads.append(shapely.transform(road, lambda xy: (xy * 2 + synthetic.bend(xy)) / 3))
    roads.append(shapely.LineString([(WEST + 400, SOUTH - 150), (WEST + 400, NORTH - 700)]))
    x, y = np.array(turbines).T
    circles = shapely.buffer(shapely.points(x, y), 55, quad_segs=6)
    yards = shapely.box(x, y - 50, x + 160, y + 20)
    pads = shapely.union(circles, yards)
    ids = [f"T{number + 1}" for number in range(len(pads))]
    shapes = [*pads, *shapely.buffer(roads, 9, quad_segs=3)]
    save(f"wind_farm/{name}", {"turbine": ids + [None] * len(roads)}, shapes, crs)
    if name == "layout_a.gpkg":
        save("wind_farm/turbines.gpkg", {"turbine": ids}, shapely.points(x, y))
        save("wind_farm/roads.gpkg", {"road": range(1, len(roads) + 1)}, roads)

    # The same ground by kinds of works, and a substation beside the access road.
    substation = shapely.box(WEST + 409, SOUTH + 600, WEST + 509, SOUTH + 720)
    kinds = ["turbine"] * len(ids) + ["assembly area"] * len(ids) + ["road"] * len(roads)
    save(
        f"wind_farm/{name.replace('layout', 'works')}",
        {"kind": [*kinds, "substation"], "turbine": ids * 2 + [None] * (len(roads) + 1)},
        [*circles, *shapely.difference(yards, circles), *shapes[len(pads) :], substation],
        crs,
    )


def at(*points: tuple[float, float]) -> Array:
    """Coordinates, from metres east and north of the landscape's south-west corner."""
    return np.array(points, float) + np.array([WEST, SOUTH])


def solar_park() -> None:
    """On the farmland, with a corner in the forest. The offsets are whole fields nearby."""
    fence = shapely.Polygon(
        at((5820, 900), (6340, 900), (6340, 1700), (6020, 1700), (6020, 1480), (5820, 1290))
    )
    lines = [at((6120, 900), (6120, 1640)), at((5820, 1180), (6340, 1180))]
    roads = shapely.union_all([shapely.LineString(xy).buffer(4, cap_style="flat") for xy in lines])
    substation = shapely.box(*at((6124, 1184), (6194, 1244)).ravel())
    compound = shapely.box(*at((6124, 900), (6254, 990)).ravel())
    panels = shapely.get_parts(fence - shapely.union_all([roads, substation, compound]))
    kinds = ["road", "substation", "compound", *["panels"] * len(panels)]
    save("solar_park/works.gpkg", {"kind": kinds}, [roads, substation, compound, *panels])

    parcels = gpd.read_file(HOME / "landscape/land/parcels.gpkg")
    for name, middle in (("rewetting", (5430, 330)), ("planting", (6130, 150))):
        field = parcels.geometry[parcels.contains(shapely.Point(at(middle)[0]))]
        save(f"solar_park/{name}.geojson", {"name": [name]}, field, "EPSG:4326")


def power_line() -> None:
    """Two routes between the same ends: a short one over a mire, and one around it."""
    start, end = (450, 1500), (5850, 800)
    routes = {
        "direct": at(start, (3000, 1080), end),
        "southern": at(start, (800, 620), (2500, 520), (3000, 1000), (4500, 820), end),
    }
    for name, corners in routes.items():
        spans = [shapely.LineString(pair) for pair in itertools.pairwise(corners)]
        line = shapely.LineString(corners)
        pylons = shapely.get_coordinates(line.segmentize(330))
        # A track comes from the north to the middle of each straight stretch.
        middles = shapely.get_coordinates(shapely.centroid(spans))
        tracks = [
            shapely.LineString(xy + np.array([(0, 0), (25, 120), (0, 260)])) for xy in middles
        ]
        layers = {"pylons": shapely.points(pylons), "access": tracks, "line": [line]}
        for kind, shapes in layers.items():
            numbers = {"number": range(1, len(shapes) + 1)}
            save(f"power_line/{name}_{kind}.geojson", numbers, shapes, "EPSG:4326")
    search_area = shapely.box(*at((200, 200), (6100, 1900)).ravel())
    save("power_line/search_area.geojson", {"name": ["Search area"]}, [search_area], "EPSG:4326")


def peat_field() -> None:
    """In the undrained mire, with a yard and a road on the firm ground beside it."""
    field = shapely.Polygon(
        at((1830, 3720), (2370, 3720), (2370, 4060), (2250, 4180), (1830, 4180))
    )
    yard = shapely.box(*at((2480, 3540), (2620, 3630)).ravel())
    road = shapely.LineString(at((2370, 3740), (2440, 3700), (2500, 3630))).buffer(5, quad_segs=2)
    shapes = [field, yard, road - field - yard]
    save("peat_field/works.gpkg", {"kind": ["field", "stockpile yard", "road"]}, shapes)


def study_stand_in() -> None:
    """Strips of the published areas side by side, crossed by one band for each turbine."""
    rows, shapes = [], []
    for scenario, south in (("A", 380_000), ("B", 382_000)):
        strips = []
        for species, area_ha, age, diameter, height, site, m3, trees, dead, peat_ha in STUDY[
            scenario
        ]:
            stand = {
                "land_use": "forest",
                "species": species,
                "age": age,
                "diameter_cm": diameter,
                "height_m": height,
                "site_index": site,
                "volume_m3_ha": m3 / area_ha,
                "tree_carbon_t_ha": trees / area_ha,
                "dead_wood_carbon_t_ha": dead / area_ha,
            }
            strips.append((area_ha - peat_ha, stand))
            if peat_ha:
                strips.append((peat_ha, stand | {"soil": "organic", "water": "drained"}))
        strips += [(area_ha, {"land_use": use}) for use, area_ha in STUDY_OPEN_HA[scenario].items()]
        edges = 620_000 + np.cumsum([0, *(area_ha * 10 for area_ha, _ in strips)])
        shapes += list(shapely.box(edges[:-1], south, edges[1:], south + 1000))
        ground = {"soil": "mineral", "water": "dry", "nutrients": "rich"}
        rows += [
            {"stand_id": f"{scenario}{n + 1}", **ground, **s} for n, (_, s) in enumerate(strips)
        ]
        bands = np.linspace(south, south + 1000, STUDY_TURBINES[scenario] + 1)
        ids = [f"{scenario}{number}" for number in range(1, len(bands))]
        footprint = shapely.box(edges[0], bands[:-1], edges[-1], bands[1:])
        save(f"valmiera_valka/layout_{scenario.lower()}.gpkg", {"turbine": ids}, footprint)
    save("valmiera_valka/stands.gpkg", pd.DataFrame(rows), shapes)


def tables(rng: np.random.Generator) -> None:
    (HOME / "tables").mkdir(exist_ok=True)
    trees = ["species", "age", "height_m", "diameter_cm", "basal_area_m2_ha"]
    kinds = [
        ("cropland", "drained", None, None, None, None, None),
        ("grassland", "drained", None, None, None, None, None),
        ("forest", "drained", "spruce", 35, 16, 19, 21),
        ("forest", "drained", "pine", 70, 23, 26, 27),
        ("forest", "wet", "pine", 85, 19, 24, 24),
        ("forest", "wet", "black_alder", 60, 22, 24, 25),
    ]
    areas = pd.DataFrame(kinds, columns=["land_use", "water", *trees]).convert_dtypes()
    areas = pd.DataFrame({"region": ["North", "South"]}).merge(areas, how="cross")
    areas = areas.assign(
        soil="organic", nutrients="rich", area_ha=rng.integers(5, 60, len(areas)) * 1000
    )
    areas.to_csv(HOME / "tables/areas.csv", index=False)

    # A made-up, poorer pine: the published table with four fifths of its trees.
    pine = (
        parameter_sets.load("orgbalt-2022")
        .tables["growth_tables"]
        .loc["pine_drained", list(COLUMNS)]
    )
    thinner = [name for name in pine if "_ha" in name]
    pine[thinner] = (pine[thinner] * 0.8).round(2)
    pine = pine.rename(columns={ours: agm for ours, (agm, _) in COLUMNS.items()})
    pine.insert(0, "Bon", 2)
    pine.insert(13, "Mvid.", (pine["Mnoc"] / pine["Nnoc"]).fillna(0).round(3))
    pine.to_csv(HOME / "tables/pine_growth.csv", index=False, float_format="%g")


def reforestation(rng: np.random.Generator) -> None:
    """Two strata, surveyed 5 and 10 years after planting, with control plots beside them."""
    shapes = [
        synthetic.blob(rng, WEST + x, SOUTH - 900, r, 14) for x, r in ((500, 115), (850, 150))
    ]
    strata: dict[str, Any] = {
        "stratum": ["Burnt ridge", "Old clearing"],
        "land_category": ["burnt_area", "clear_cut"],
        "soil": "mineral",
        "native_cleared_year": "never",
        "planting_year": 2025,
        "planted": [
            "pine 40; birch 20; spruce 20; aspen 10; oak 10",
            "spruce 60; birch 25; black_alder 15",
        ],
        "natural": ["birch_wet", "birch_wet 70; pine_wet 30"],
        "natural_delay_years": [5, 3],
        "natural_stocking": [0.3, 0.5],
        "soil_t_c_ha_yr": 0.1,
        "natural_soil_t_c_ha_yr": 0.05,
    }
    save("reforestation/strata.gpkg", strata, shapes)
    plots, points, trees, soil = [], [], [], []
    litter: list[tuple[str, int, int]] = []
    for name, shape, count in zip(strata["stratum"], shapes, (30, 50), strict=True):
        places = shapely.points(
            shape.centroid.coords[0]
            + rng.uniform(-55, 55, (count + 4, 2))
            + np.outer(np.arange(count + 4) >= count, (0, 330))
        )
        for age in (0, 5, 10):
            year = 2025 + age
            litter += [(name, year, round(rng.normal(60 + 7 * age, 6))) for _ in range(10)]
            for profile in range(1, 6):
                for cm, humus, density in ((5, 5.0, 1.0), (25, 1.8, 1.35)):
                    soil.append(
                        (
                            name,
                            year,
                            profile,
                            cm,
                            round(humus * rng.normal(1 + age / 600, 0.004), 3),
                            4,
                            density,
                        )
                    )
            for number, point in enumerate(places if age else []):
                plot, control = f"{name[0]}{number + 1}", number >= count
                plots.append((plot, year, name if control else None, "yes" if control else "no"))
                points.append(point)
                for species in ["birch"] if control else ["pine", "spruce", "birch"]:
                    height = round(age * rng.normal(0.27 if control else 0.46, 0.04), 1)
                    trees.append(
                        (plot, year, species, height, round(height * 1.1, 1), rng.poisson(6))
                    )
    save(
        "reforestation/plots.gpkg",
        pd.DataFrame(plots, columns=["plot", "year", "stratum", "control"]).assign(
            area_m2=400, undergrowth_area_m2=100
        ),
        points,
    )
    oak = [("oak", age, m3, 0.85, m3 / 100) for age, m3 in ((10, 4), (20, 30), (30, 75), (45, 150))]
    for name, rows, header in (
        ("trees", trees, "plot year species height_m dbh_cm count"),
        ("litter", [(*row, 0.25) for row in litter], "stratum year dry_mass_g area_m2"),
        (
            "soil",
            soil,
            "stratum year profile thickness_cm organic_matter_percent stones_percent density_g_cm3",
        ),
        ("yields", oak, "species age volume_m3_ha bcef mortality_m3_ha_yr"),
    ):
        pd.DataFrame(rows, columns=header.split()).to_csv(
            HOME / f"reforestation/{name}.csv", index=False
        )


def main() -> None:
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2025-01-01T00:00:00Z"})
    landscape(np.random.default_rng(1))
    layout(np.random.default_rng(2), "layout_a.gpkg", 4, 5, CRS)
    layout(np.random.default_rng(3), "layout_b.geojson", 4, 6, "EPSG:4326")
    reserve = synthetic.blob(np.random.default_rng(5), WEST + 2700, NORTH - 1100, 330, 40)
    save("wind_farm/reserve.gpkg", {"name": ["Made-up reserve"]}, [reserve])
    peat_works(np.random.default_rng(13))
    solar_park()
    power_line()
    peat_field()
    study_stand_in()
    reforestation(np.random.default_rng(6))
    tables(np.random.default_rng(4))


if __name__ == "__main__":
    main()
