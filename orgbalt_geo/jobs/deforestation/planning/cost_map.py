"""What each hectare of a search area would emit if it were cleared."""

import numpy as np
import pandas as pd
from pyproj import CRS

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import ledger
from orgbalt_geo.model.works import BUILT
from orgbalt_geo.outputs.outcome import Colouring, ResultLayer, layer_part
from orgbalt_geo.parameters.edits import check_finite

PIECES_AT_ONCE = 5000  # their terms are held for every year
TOTALS = ("net", "net_with_substitution", "impact")


def emissions(
    table: pd.DataFrame, replanted_share: Array | float, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """What a hectare of each piece would emit if it were built on and nothing were dug, t CO2e."""
    table = table.assign(use=BUILT, replanted_share=replanted_share, excavation_m=0.0)
    parts = []
    for at in range(0, len(table), PIECES_AT_ONCE):
        works = hectare.works_on(table[at : at + PIECES_AT_ONCE], job, setup)
        parts.append(ledger.per_hectare(works, ledger.terms_in(*TOTALS)))
    per_ha = {name: np.concatenate([ledger.total(name, part) for part in parts]) for name in TOTALS}
    check_finite(per_ha["impact"], job.parameters)
    return table[["zone", "stand_id", "area_ha"]].assign(
        **{name: pieces.named(table, name) for name in CLASS_COLUMNS},
        **{f"{name}_t_co2e_ha": values for name, values in per_ha.items()},
        peat_depth_m=table["peat_depth_m"].where(table["soil"] == ORGANIC),
    )


def layer(emitting: pd.DataFrame, shapes: Shapes, objective: str, crs: CRS) -> ResultLayer:
    """A layer of `emissions`, coloured by the total `objective`."""
    part = layer_part(emitting.drop(columns="zone"), shapes)
    return ResultLayer([part], crs, Colouring(f"{objective}_t_co2e_ha"))
