"""The GIS layers of a deforestation job, and the trace from which `explain` works."""

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.jobs.deforestation import offsets
from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS, Assessment
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.reading import Inputs
from orgbalt_geo.jobs.deforestation.tables import (
    DRAINAGE,
    IMPACT_COLUMNS,
    KIND_AND_USE,
    STUDY_TOTALS,
)
from orgbalt_geo.outputs.outcome import Colouring, ResultLayer, layer_part
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA
from orgbalt_geo.spatial.overlay import SLIVER_M2

IDENTITY = ("scenario", "turbine", "stand_id", *CLASS_COLUMNS)


def of_layouts(
    assessed: Assessment,
    works: pd.DataFrame,
    turbines: pd.DataFrame,
    inputs: Inputs,
    job: DeforestationJob,
) -> dict[str, ResultLayer]:
    """The layers of the pieces, turbines, uncovered ground, kinds of works and drained peat."""
    crs, zones = inputs.crs, inputs.zoning.zones
    taken = assessed.rows["taken"].to_numpy()
    pieces = layer_part(_pieces(assessed.rows[taken]), assessed.shapes[taken])
    grounds = [
        inputs.layouts[row.scenario].footprint.ground_of(row.turbine)
        for row in turbines.itertuples()
    ]
    bare = zones[zones["taken"] & (zones["uncovered_area_ha"] * M2_PER_HA >= SLIVER_M2)]
    gaps = layer_part(bare[["scenario", "uncovered_area_ha"]], bare["uncovered_shape"].to_numpy())
    layers = {
        "pieces": ResultLayer([pieces], crs, Colouring("impact_t_co2e_ha")),
        "turbines": ResultLayer([layer_part(turbines, np.array(grounds))], crs, label_by="turbine"),
        "uncovered": ResultLayer([gaps], crs),
        "works": _works(assessed, works, crs),
    }
    if job.drainage_distance_m:
        rows = assessed.rows.loc[~taken, [*IDENTITY, *DRAINAGE, "stand_file", "kind"]]
        drained = layer_part(rows, assessed.shapes[~taken])
        layers["drainage"] = ResultLayer([drained], crs, label_by="turbine")
    return layers


def _pieces(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[[*IDENTITY, "area_ha", "tree_carbon_t_c", "carbon_loss_t_c", *STUDY_TOTALS]].assign(
        net_t_co2e_ha=rows["net_t_co2e"] / rows["area_ha"],
        **rows[["forgone_sink_t_co2e", "estimated", *IMPACT_COLUMNS, "peat_depth_m"]],
        impact_t_co2e_ha=rows["impact_t_co2e"] / rows["area_ha"],
        **rows[["stand_file", "kind", "use", "later_use", "deforested_area_ha"]],
    )


def _works(assessed: Assessment, works: pd.DataFrame, crs: CRS) -> ResultLayer:
    """The table of works, with the ground that each row takes."""
    keys, rows = ["scenario", *KIND_AND_USE], assessed.rows
    taken = rows.assign(shape=assessed.shapes)[rows["taken"]].drop_duplicates("piece")
    shapes = taken.groupby(keys)["shape"].agg(shapely.union_all)
    wanted = pd.MultiIndex.from_frame(works[keys].fillna({"later_year": 0}))
    grounds = shapes.reindex(wanted, fill_value=shapely.MultiPolygon()).to_numpy()
    return ResultLayer([layer_part(works, grounds)], crs, categorise_by="kind")


def of_offsets(offset: offsets.Assessed, inputs: Inputs) -> ResultLayer:
    part = layer_part(offset.rows, inputs.offsets.shapes)
    return ResultLayer([part], inputs.crs, Colouring("offset_t_co2e_ha"))


def trace(assessed: Assessment, offset: offsets.Assessed | None) -> ResultLayer:
    """The pieces as the model got them, a row for each piece and turbine, and then the offsets'."""
    rows = assessed.rows
    table = assessed.pieces.take(rows["piece"]).reset_index(drop=True)
    table["area_ha"] = rows["area_ha"] + rows["drained_area_ha"]
    table = table.assign(**rows[["turbine", "net_t_co2e", "impact_t_co2e"]], offset_t_co2e=0.0)
    if offset:
        of_works = {"turbine": "", "net_t_co2e": 0.0, "impact_t_co2e": 0.0}
        of_offsets = offset.pieces.assign(**of_works, offset_t_co2e=offset.rows["offset_t_co2e"])
        table = pd.concat([table, of_offsets], ignore_index=True)
    return ResultLayer([layer_part(table)])
