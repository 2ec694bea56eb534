"""Move each turbine to where it emits least, and confirm the saving by a full run."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from shapely import Geometry

from orgbalt_geo.common.arrays import Array, Shapes
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import balance, layouts
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, Siting
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.planning import cost_map, pad_moves
from orgbalt_geo.jobs.deforestation.planning.pad_moves import CostSurface
from orgbalt_geo.jobs.deforestation.reading import Inputs
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.jobs.deforestation.zoning import find_pieces
from orgbalt_geo.model.uses import BUILT
from orgbalt_geo.outputs.outcome import ResultLayer, layer_part
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA
from orgbalt_geo.spatial.repair import polygons_only

OBJECTIVES = ("net", "impact")
SMALL_PIECE_M2 = 100
BREAKS_RULES = gettext_noop(
    "It breaks the spacing, or lies on excluded or unmapped ground, and no allowed position "
    "emits less."
)
UNDONE = gettext_noop("By the full run the moves would emit more, so the layout stays as drawn.")


class _Moves(NamedTuple):
    """Of one layout. Arrays and notes are by turbine, and dicts by OBJECTIVES."""

    shifts_m: Array  # east and north
    savings_t_co2e: dict[str, Array]
    notes: list[str]
    sited_t_co2e: dict[str, float]  # by a full run


def run(
    settings: Siting, job: DeforestationJob, inputs: Inputs, summary: pd.DataFrame, engine: Engine
) -> tuple[dict[str, pd.DataFrame], dict[str, ResultLayer]]:
    """The tables of the moves and their savings, and the layers of the moved layouts."""
    searched, zone = inputs.searched, inputs.searched.table["zone"].to_numpy()  # one per layout
    shares = np.array([_replanted_share_of_pads(one, job) for one in inputs.layouts.values()])
    emitting = cost_map.emissions(searched.table, BUILT, shares[zone], job, inputs.setup)
    rows, totals, layers = [], [], {}
    for number, (name, layout) in enumerate(inputs.layouts.items()):
        here = zone == number
        costs = _cost_surfaces(emitting[here], searched.shapes[here], layout, inputs.exclusions)
        drawn = {one: summary[f"{one}_t_co2e"][number] for one in OBJECTIVES}
        moves = _moves(name, costs, drawn, settings, job, inputs, engine)

        layer, moved = _layer_name(number + 1, name), _moved(layout, moves.shifts_m).footprint
        layers[layer] = ResultLayer([_layer_part(moved)], inputs.crs, label_by="turbine")
        rows.append(_table(name, layout.footprint, moves, layer))
        totals.append(
            {
                "scenario": name,
                "net_t_co2e": drawn["net"],
                "sited_net_t_co2e": moves.sited_t_co2e["net"],
                "saving_t_co2e": drawn["net"] - moves.sited_t_co2e["net"],
                "sum_of_moves_t_co2e": moves.savings_t_co2e["net"].sum(),
                "impact_t_co2e": drawn["impact"],
                "sited_impact_t_co2e": moves.sited_t_co2e["impact"],
                "impact_saving_t_co2e": drawn["impact"] - moves.sited_t_co2e["impact"],
            }
        )
    emitting["scenario"] = np.array(list(inputs.layouts), object)[zone]
    objective = settings.objective
    layers["search_area"] = cost_map.layer(emitting, searched.shapes, objective, inputs.crs)
    tables = {"siting": pd.concat(rows, ignore_index=True), "siting_totals": pd.DataFrame(totals)}
    return tables, layers


def _replanted_share_of_pads(layout: Layout, job: DeforestationJob) -> float:
    if layout.replant is None:
        return job.replanted_share(any(one.is_shorthand for one in layout.footprint.treatments))
    pads = shapely.union_all(layout.footprint.pads)
    return float(pads.intersection(layout.replant).area / pads.area)


def _cost_surfaces(
    table: pd.DataFrame, shapes: Shapes, layout: Layout, exclusions: Geometry
) -> dict[str, CostSurface]:
    """What each square metre of the map would emit, t CO2e, by OBJECTIVES."""
    excluded = exclusions
    is_dug = layout.excavations or any(one.excavation_m for one in layout.footprint.treatments)
    if is_dug:  # digging in peat can't be counted without its depth
        unknown = (table["soil"] == "organic") & table["peat_depth_m"].isna()
        excluded = shapely.union_all([exclusions, *shapes[unknown.to_numpy()]])
    works = shapely.union_all(layout.footprint.shared_works)
    # A small piece's area may hold slivers that its shape lacks.
    is_large = table["area_ha"] * M2_PER_HA > SMALL_PIECE_M2
    ha_per_m2 = np.where(is_large, table["area_ha"] / shapely.area(shapes), 1 / M2_PER_HA)
    return {
        one: CostSurface(shapes, table[f"{one}_t_co2e_ha"].to_numpy() * ha_per_m2, excluded, works)
        for one in OBJECTIVES
    }


def _moves(
    name: str,
    costs: dict[str, CostSurface],
    drawn_t_co2e: dict[str, float],
    settings: Siting,
    job: DeforestationJob,
    inputs: Inputs,
    engine: Engine,
) -> _Moves:
    """The best moves of the layout `name`, or none if a full run shows that they emit more."""
    layout, number = inputs.layouts[name], list(inputs.layouts).index(name) + 1
    objective, pads = settings.objective, layout.footprint.pads
    found = pad_moves.search(pads, costs[objective], settings.max_move_m, settings.min_spacing_m)
    moved = {name: _moved(layout, found.shifts_m)}
    zoning = find_pieces(moved, job, inputs.site_data, engine, f"Overlaying {number}")
    zoning.pieces.findings.stop_at_errors(job.on_invalid)
    assessed = balance.assess(zoning, job, inputs.setup, engine, f"Calculating {number}")
    sited = {one: float(assessed.rows[f"{one}_t_co2e"].sum()) for one in OBJECTIVES}
    if sited[objective] > drawn_t_co2e[objective] + pad_moves.MIN_SAVING_T_CO2E:
        nothing = dict.fromkeys(OBJECTIVES, np.zeros(len(pads)))
        return _Moves(np.zeros_like(found.shifts_m), nothing, [UNDONE] * len(pads), drawn_t_co2e)
    savings: dict[str, Array] = {objective: found.savings_t_co2e}
    for other in set(OBJECTIVES) - {objective}:
        savings[other] = pad_moves.savings_on(costs[other], pads, found.shifts_m)
    notes = ["" if is_allowed else BREAKS_RULES for is_allowed in found.allowed]
    return _Moves(found.shifts_m, savings, notes, sited)


def _moved(layout: Layout, shifts_m: Array) -> Layout:
    """The layout with its pads shifted. What is dug or replanted on a pad moves with it.

    The bed of a road that runs onto a pad also stays under that road, but a foundation does not.
    """
    footprint = layout.footprint
    pads, works = footprint.pads, footprint.shared_works

    def carried(shape: Geometry) -> Geometry:
        on_pads = pad_moves.moved(shapely.intersection(pads, shape), shifts_m)
        parts = shapely.get_parts(shape)
        off_pads = shapely.difference(parts, shapely.union_all(pads))
        reaches_out = shapely.area(off_pads) > layouts.MAX_SHARE_OUTSIDE * shapely.area(parts)
        left = np.where(reaches_out, parts, off_pads)
        staying = shapely.intersection(left, shapely.union_all(works))
        return shapely.union_all(polygons_only(np.append(on_pads, staying)))

    by_turbine = dict(zip(footprint.ids, shifts_m, strict=True)) | {SHARED: np.zeros(2)}
    by_shape = np.array([by_turbine[turbine] for turbine in footprint.turbines])
    return Layout(
        footprint._replace(shapes=pad_moves.moved(footprint.shapes, by_shape)),
        None if layout.replant is None else carried(layout.replant),
        [dug._replace(shape=carried(dug.shape)) for dug in layout.excavations],
    )


def _layer_part(footprint: Footprint) -> pa.Table:
    """A shape for each kind of each turbine's ground, and the shared works as they were given."""
    table = pd.DataFrame(footprint.treatments)[["kind", "use"]].assign(shape=footprint.shapes)
    table.insert(0, "turbine", footprint.turbines)
    is_shared = table["turbine"] == SHARED
    by_kind = table[~is_shared].groupby(["turbine", "kind", "use"], sort=False, as_index=False)
    table = pd.concat([by_kind.agg(shapely.union_all), table[is_shared]])
    return layer_part(table.drop(columns="shape"), table["shape"].to_numpy())


def _layer_name(number: int, scenario: str) -> str:
    plain = re.sub(r"[^A-Za-z0-9]", "", scenario)[:20]
    return f"sited_{number}_{plain}" if plain else f"sited_{number}"


def _table(name: str, footprint: Footprint, moves: _Moves, layer: str) -> pd.DataFrame:
    x_m, y_m = (shapely.get_coordinates(shapely.centroid(footprint.pads)) + moves.shifts_m).T
    east_m, north_m = moves.shifts_m.T
    columns = {
        "scenario": name,
        "turbine": footprint.ids,
        "x_m": x_m,
        "y_m": y_m,
        "east_m": east_m,
        "north_m": north_m,
        "moved_m": np.hypot(east_m, north_m),
        "saving_t_co2e": moves.savings_t_co2e["net"],
        "layer": layer,
        "note": moves.notes,
        "impact_saving_t_co2e": moves.savings_t_co2e["impact"],
    }
    return pd.DataFrame(columns)
