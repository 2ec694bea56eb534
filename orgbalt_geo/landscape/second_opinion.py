"""What the jobs share in setting IPCC Tier 1 beside their own figure for organic soil."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orgbalt_geo.common.arrays import Flags

ROUNDING_T_CO2E = 1e-9  # less than this has no sign


def signs_differ(ours: ArrayLike, tier1: ArrayLike) -> Flags:
    lower, higher = np.minimum(ours, tier1), np.maximum(ours, tier1)
    differ: Flags = (lower < -ROUNDING_T_CO2E) & (higher > ROUNDING_T_CO2E)
    return differ


def placed_last(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The other columns keep the places that they had in earlier releases."""
    return table[[*table.columns.drop(column), column]]
