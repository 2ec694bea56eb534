"""What had to be estimated or assumed for a stand. Each is a bit of its `estimated` column."""

from enum import IntEnum

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import NOTE, Findings, Kind


class Estimate(IntEnum):
    HEIGHT = 1
    DIAMETER = 2
    SITE_INDEX = 4
    SOIL = 8
    WATER = 16
    NUTRIENTS = 32
    MANAGEMENT = 64
    LAND_USE = 128
    STOCK = 256
    STOCK_FROM_COUNT = 512
    PEAT_CLASS = 1024


NOTES = {
    Estimate.HEIGHT: gettext_noop(
        "A missing height is estimated from the site index, age or diameter"
    ),
    Estimate.DIAMETER: gettext_noop("A missing diameter is estimated from the height"),
    Estimate.SITE_INDEX: gettext_noop(
        "A missing site index is derived from age and height, or in young stands from the "
        "forest type or the default"
    ),
    Estimate.SOIL: gettext_noop(
        "Soil is assumed where no forest type or site layer gives it: wet organic for the "
        "register's mires, and for other land the job's default or mineral"
    ),
    Estimate.WATER: gettext_noop(
        "A missing water regime follows the land class, or is dry on mineral soil"
    ),
    Estimate.NUTRIENTS: gettext_noop(
        "A missing nutrient status of organic soil is taken from the land class"
    ),
    Estimate.MANAGEMENT: gettext_noop(
        "Missing management is taken as conventional cropland, fodder grassland or restored wetland"
    ),
    Estimate.LAND_USE: gettext_noop("Forest land with no trees listed counts as clear-cut"),
    Estimate.STOCK: gettext_noop(
        "A missing stock is estimated from the species, age and site index, as that of a usual "
        "stand"
    ),
    Estimate.STOCK_FROM_COUNT: gettext_noop(
        "A stock is estimated from the number of trees, up to that of a fully stocked stand"
    ),
    Estimate.PEAT_CLASS: gettext_noop(
        "Forest on a soil map's peat is taken as drained unless it is known to be wet, and "
        "as rich unless it is known to be poor"
    ),
}


def described(estimated: Ints) -> pd.Series:
    """Such as "height, site_index"."""
    combinations, position = np.unique(estimated, return_inverse=True)
    texts = []
    for bits in combinations:
        names = [estimate.name.lower() for estimate in Estimate if bits & estimate]
        texts.append(", ".join(names))
    return pd.Series(pd.array(texts, dtype="str").take(position))


def notes(pieces: pd.DataFrame) -> Findings:
    """One note for each kind of estimate that these pieces needed."""
    pieces = pieces[["file", "stand_id", "row", "stand_key", "area_ha", "estimated"]]
    found = Findings()
    for estimate, cause in NOTES.items():
        affected = (pieces["estimated"].to_numpy() & estimate) > 0
        if affected.any():
            found += problems.of_stands(Kind(NOTE, cause), pieces[affected])
    return found
