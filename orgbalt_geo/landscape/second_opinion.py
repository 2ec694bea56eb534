"""What the jobs share in setting IPCC Tier 1 beside their result for organic soil."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orgbalt_geo.common.arrays import Flags

ROUNDING_T_CO2E = 1e-9  # less than this has no sign


def signs_differ(ours: ArrayLike, tier1: ArrayLike) -> Flags:
    """Where one is an emission and the other a removal, beyond rounding."""
    lower, higher = np.minimum(ours, tier1), np.maximum(ours, tier1)
    differ: Flags = (lower < -ROUNDING_T_CO2E) & (higher > ROUNDING_T_CO2E)
    return differ


def with_column_last(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The table with this column last, so that the others keep their released places."""
    return table[[*table.columns.drop(column), column]]
