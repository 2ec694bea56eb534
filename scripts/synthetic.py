"""Seeded, made-up forest in the fields of Latvia's State Forest Register."""

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common.arrays import Array, Flags, Shapes

# Register code -> oldest age, height at 50 years in m, and diameter per height.
SPECIES = {
    1: (130, 18, 1.2),
    3: (100, 18, 1.15),
    4: (85, 22, 1.0),
    6: (85, 20, 1.1),
    8: (65, 25, 1.1),
    9: (50, 19, 1.0),
}
SHARES = (0.36, 0.2, 0.26, 0.06, 0.05, 0.07)
MINERAL_TYPES = {2: 0.08, 3: 0.1, 4: 0.3, 5: 0.2, 8: 0.04, 9: 0.06, 18: 0.04, 19: 0.12, 21: 0.06}
PEAT_TYPES = {12: 0.08, 14: 0.12, 15: 0.14, 23: 0.12, 24: 0.34, 25: 0.2}


def bend(xy: Array) -> Array:
    """A smooth warp. Neighbours share their vertices, so they still meet exactly after it."""
    x, y = xy.T
    dx = 9 * np.sin(y / 41 + np.sin(x / 173)) + 22 * np.sin(y / 230 + x / 410)
    dy = 9 * np.sin(x / 47 + np.sin(y / 151)) + 22 * np.sin(x / 260 - y / 370)
    return np.round(xy + np.column_stack([dx, dy]), 2)


def blob(
    rng: np.random.Generator, x: float, y: float, radius_m: float, vertices: int
) -> shapely.Polygon:
    angle = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    waves = sum(
        rng.uniform(0, 0.35 / n) * np.sin(n * angle + rng.uniform(0, 6.3)) for n in range(2, 9)
    )
    reach = radius_m * (1 + waves)
    return shapely.Polygon(
        np.round(np.column_stack([x + reach * np.cos(angle), y + reach * np.sin(angle)]), 2)
    )


def voronoi_stands(rng: np.random.Generator, box: tuple[float, ...], count: int) -> Shapes:
    frame = shapely.box(*box)
    points = shapely.multipoints(rng.uniform(box[:2], box[2:], (count, 2)))
    cells = shapely.intersection(shapely.get_parts(shapely.voronoi_polygons(points)), frame)
    edges = shapely.union_all(shapely.boundary(shapely.set_precision(cells, 0.01)))
    bent = shapely.transform(shapely.segmentize(edges, 28), bend)
    stands = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.node(bent))))
    return stands[shapely.area(stands) > 100]


def register_fields(rng: np.random.Generator, on_peat: Flags, first: int = 0) -> pd.DataFrame:
    """Mixed stands with up to three tree elements, and a few clear-cuts, glades and bogs."""
    count, number = len(on_peat), first + np.arange(len(on_peat))

    def draw(shares: dict[int, float]) -> Array:
        return rng.choice(list(shares), count, p=list(shares.values()))

    category = draw({10: 0.93, 14: 0.045, 12: 0.005, 31: 0.02})
    category[(category == 31) & on_peat] = 21
    forest_type = np.where(on_peat, draw(PEAT_TYPES), draw(MINERAL_TYPES)) * (category < 20)
    fields = {
        "kadastrs": (number // 600 + 1).astype(str),
        "kvart": (number // 30 % 20 + 1).astype(str),
        "nog": (number % 30 + 1).astype(str),
        "anog": "0",
        "zkat": category.astype(str),
        "mt": forest_type.astype(str),
        "saimn_d_ie": draw({6: 0.94, 3: 0.03, 4: 0.03}).astype(np.int32),
    }
    traits, vigour = np.array(list(SPECIES.values())), rng.uniform(0.78, 1.15, count)
    vigour *= np.where(np.isin(forest_type, (2, 8, 12, 14, 23)), 0.75, 1)
    kinds = rng.choice(len(SPECIES), (3, count), p=SHARES)
    age = np.ceil(rng.uniform(0.02, 1, count) * traits[kinds[0], 0])
    stocking = rng.uniform(0.55, 0.95, count)
    shares = np.sort(rng.dirichlet((3, 1.2, 0.6), count), axis=1)[:, ::-1].T
    for element in range(5):
        kind, share = kinds[element % 3], shares[element % 3] * (element < 3)
        height = np.maximum(
            np.round(traits[kind, 1] * vigour * 1.5 * (1 - np.exp(-age / 38)) ** 1.3), 1
        )
        young = height < 10
        values = {
            "a": age,
            "h": height,
            "d": np.maximum(np.round(height * traits[kind, 2] * rng.uniform(0.9, 1.15, count)), 1),
            "g": np.round((16 + 0.75 * height) * stocking * share) * ~young,
            "n": np.round(2600 * stocking * share, -1) * young,
        }
        present = (category == 10) & (share > 0.1)
        fields[f"s1{element}"] = (np.array(list(SPECIES))[kind] * present).astype(str)
        fields |= {f"{key}1{element}": (v * present).astype(np.int32) for key, v in values.items()}
    table = pd.DataFrame(fields)
    return table.assign(kadastrs=table["kadastrs"].str.zfill(11))
