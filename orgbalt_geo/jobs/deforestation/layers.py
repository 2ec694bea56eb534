"""The GIS layers of a deforestation job, and the trace from which `explain` works."""

import numpy as np
import pandas as pd

from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS, Assessment
from orgbalt_geo.jobs.deforestation.hectare import is_cleared
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.reading import Inputs
from orgbalt_geo.jobs.deforestation.tables import DRAINAGE, IMPACT_COLUMNS, STUDY_TOTALS
from orgbalt_geo.outputs.outcome import Colouring, ResultLayer, layer_part
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA
from orgbalt_geo.spatial.overlay import SLIVER_M2

IDENTITY = ("scenario", "turbine", "stand_id", *CLASS_COLUMNS)


def of_layouts(
    assessed: Assessment, turbines: pd.DataFrame, inputs: Inputs, job: DeforestationJob
) -> dict[str, ResultLayer]:
    """The layers of the pieces, the turbines, the uncovered ground and any drained peat."""
    crs, zones = inputs.crs, inputs.zoning.zones
    cleared = assessed.rows["cleared"].to_numpy()
    pieces = layer_part(_pieces(assessed.rows[cleared]), assessed.shapes[cleared])
    grounds = [
        inputs.layouts[row.scenario].footprint.ground_of(row.turbine)
        for row in turbines.itertuples()
    ]
    bare = zones[is_cleared(zones) & (zones["uncovered_area_ha"] * M2_PER_HA >= SLIVER_M2)]
    gaps = layer_part(bare[["scenario", "uncovered_area_ha"]], bare["uncovered_shape"].to_numpy())
    layers = {
        "pieces": ResultLayer([pieces], crs, Colouring("impact_t_co2e_ha")),
        "turbines": ResultLayer([layer_part(turbines, np.array(grounds))], crs, label_by="turbine"),
        "uncovered": ResultLayer([gaps], crs),
    }
    if job.drainage_distance_m:
        rows = assessed.rows.loc[~cleared, [*IDENTITY, *DRAINAGE, "stand_file"]]
        drained = layer_part(rows, assessed.shapes[~cleared])
        layers["drainage"] = ResultLayer([drained], crs, label_by="turbine")
    return layers


def _pieces(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[[*IDENTITY, "area_ha", "tree_carbon_t_c", "carbon_loss_t_c", *STUDY_TOTALS]].assign(
        net_t_co2e_ha=rows["net_t_co2e"] / rows["area_ha"],
        **rows[["forgone_sink_t_co2e", "estimated", *IMPACT_COLUMNS, "peat_depth_m"]],
        impact_t_co2e_ha=rows["impact_t_co2e"] / rows["area_ha"],
        stand_file=rows["stand_file"],
    )


def trace(assessed: Assessment) -> ResultLayer:
    """The pieces as the model got them, a row for each piece and turbine."""
    rows = assessed.rows
    table = assessed.pieces.take(rows["piece"]).reset_index(drop=True)
    table["area_ha"] = rows["area_ha"] + rows["drained_area_ha"]
    results = rows[["turbine", "net_t_co2e", "impact_t_co2e"]]
    return ResultLayer([layer_part(table.assign(**results))])
