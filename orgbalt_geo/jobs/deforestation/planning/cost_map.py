"""What each hectare of a search area would emit if works took it."""

import numpy as np
import pandas as pd
from pyproj import CRS

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS
from orgbalt_geo.jobs.deforestation.keys import CostMap, DeforestationJob
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import ledger, uses
from orgbalt_geo.model.uses import BUILT
from orgbalt_geo.outputs.outcome import Colouring, ResultLayer, layer_part
from orgbalt_geo.parameters.edits import check_finite
from orgbalt_geo.pieces import Pieces

PIECES_AT_ONCE = 5000  # their terms are held for every year
TOTALS = ("net", "net_with_substitution", "impact")


def of_use(
    settings: CostMap, mapped: Pieces, job: DeforestationJob, setup: ModelSetup, crs: CRS
) -> ResultLayer:
    """The job's cost map. Ground that can't have the use is left blank."""
    if uses.needs_peat(settings.use, setup.factors):
        mapped = mapped.where((mapped.table["soil"] == ORGANIC).to_numpy())
        if not mapped:
            raise InputError(
                tr(
                    'cost_map: the use "{use}" needs peat, and the area has none. Give another.',
                    use=settings.use,
                )
            )
    has_shorthand = any(scenario.has_shorthand for scenario in job.scenarios.values())
    share = job.replanted_share(has_shorthand) if settings.use == BUILT else 0.0
    emitting = emissions(mapped.table, settings.use, share, job, setup)
    return layer(emitting, mapped.shapes, settings.objective, crs)


def emissions(
    table: pd.DataFrame,
    use: str,
    replanted_share: float,
    job: DeforestationJob,
    setup: ModelSetup,
) -> pd.DataFrame:
    """What a hectare of each piece would emit under this use, if nothing were dug, t CO2e."""
    table = table.assign(
        **Treatment("", use)._asdict(), taken=True, replanted_share=replanted_share
    )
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
