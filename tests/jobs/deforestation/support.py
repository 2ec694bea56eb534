"""What the tests in this folder share."""

import numpy as np
import shapely

from scripts import synthetic
from tests.support import (
    DRY,
    PEAT,
    PINE,
    X,
    Y,
    box,
    clear,
    layer,
)

FOREST = layer([PINE | DRY], [box(-500, -500, 500, 500)])


def landscape(seed):
    rng = np.random.default_rng(seed)
    shapes = synthetic.voronoi_stands(rng, (X, Y, X + 600, Y + 600), 25)
    stands = layer(synthetic.register_fields(rng, rng.random(len(shapes)) < 0.3), list(shapes))

    def blobs(count, radius_m):
        centres = rng.uniform(50, 600, (count, 2)) + (X, Y)
        return [synthetic.blob(rng, x, y, radius_m, 20) for x, y in centres]

    footprint = layer([{"turbine": name} for name in ("T1", "T2", "T3", "T1", None)], blobs(5, 110))
    peat = {"path": layer([{"class": "T"}] * 3, blobs(3, 140)), "everywhere": PEAT}
    return stands, footprint, {"site_layers": [peat]}


def points(*places):
    return layer([{}] * len(places), [shapely.Point(X + x, Y + y) for x, y in places])


def turbines(*places, radius_m=30):
    return {"A": {"turbines": {"path": points(*places), "radius_m": radius_m}}}


def ground(west, east, **cells):
    """Part of the row of hectare squares that `layer` makes."""
    return layer([cells], [box(west, 0, east, 100)])


def assess(stands, works, out=None, **options):
    """Run one scenario with these works."""
    return clear(stands, out=out, **{"scenarios": {"A": {"works": works}}} | options)
