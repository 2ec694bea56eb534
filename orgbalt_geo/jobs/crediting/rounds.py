"""A round is the measurements of one year in one stratum, or on its control plots.

It stands for the start of its year, so it verifies the years before it.
"""

import pandas as pd

from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.crediting.strata import Strata

ROUND = ["stratum", "control", "year"]


def of_rows(rows: StrictTable, stratum: Ints, strata: Strata) -> pd.DataFrame:
    """Each row's round. The last may be in the year after the crediting periods."""
    year = strata.years_in(rows, stratum, last=strata.years[-1] + 1)
    control = rows.yes_no("control") == "yes"
    return pd.DataFrame({"stratum": stratum, "control": control, "year": year})
