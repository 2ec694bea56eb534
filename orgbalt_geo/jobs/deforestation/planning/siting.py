"""Find a layout that emits less and stays connected, and confirm its saving by a full run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import SETTLEMENT
from orgbalt_geo.common.errors import listing
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import balance
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, Siting
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.planning import cost_map, network, options, proposal, structures
from orgbalt_geo.jobs.deforestation.planning.search import MAX_MORE_UNKNOWN_M2, Search
from orgbalt_geo.jobs.deforestation.planning.structures import Draft, pad_key
from orgbalt_geo.jobs.deforestation.planning.valuing import COUNTED, Amounts, Valuer
from orgbalt_geo.jobs.deforestation.reading import Inputs
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.jobs.deforestation.zoning import find_pieces
from orgbalt_geo.model.uses import BUILT
from orgbalt_geo.outputs.outcome import Attachment, ResultLayer, layer_part
from orgbalt_geo.spatial.repair import polygons_only

# By how much a full run of the proposal may be worse, as its bends are drawn anew.
ROUNDING = {"t_co2e": 0.05, "ha": 1e-4}

BREAKS_RULES = gettext_noop(
    "It breaks the spacing, or lies on excluded or unmapped ground, and no allowed position "
    "emits less."
)
HELD = gettext_noop("It stays as drawn, as the warnings explain.")
UNDONE = Kind(
    WARNING,
    "By a full run the proposed layout is no better, so the layout stays as drawn",
    "The single changes in options.csv may still save.",
)
NOT_REACHED = Kind(
    WARNING,
    "No road or cable reaches these turbines, so siting leaves them where they are",
    "Draw their roads up to them.",
)
DETACHED = Kind(
    WARNING,
    "These roads and turbines are not connected to the rest, so siting leaves them where they are",
    "Close the gap, or draw the road that joins them.",
)
NO_ENTRANCE = Kind(
    WARNING,
    "The roads end only at pads, so the way in is not known, and the turbines at their ends stay "
    "where they are",
    "Draw the road out to the public road.",
)
NO_WAY = Kind(
    WARNING,
    "These stretches cross excluded ground, and there is no way around within reach, so they and "
    "their turbines stay where they are",
    'Raise "max_move_m", or redraw them.',
)
COSTLIER_WAY = Kind(
    WARNING,
    "These stretches cross excluded ground, and stay as drawn, since no way around emits less",
    "Redraw them.",
)
NO_ROADS = Kind(NOTE, "The layout has no roads, so siting judges each move without its access")
AREAS_STAY = Kind(
    NOTE,
    "Roads that are given as areas stay where they are, and a moved pad gets a straight road to "
    "them",
    "Give centre lines with a width to have them rerouted.",
)


class Sited(NamedTuple):
    tables: dict[str, pd.DataFrame]
    layers: dict[str, ResultLayer]
    attachments: dict[str, Attachment]
    findings: Findings


class _Proposal(NamedTuple):
    layout: Layout
    totals: pd.Series  # by a full run
    moves: pd.DataFrame
    net_saving_t_co2e: float  # of all the steps, as the search has measured them
    remarks: list[tuple[Kind, str]]


def run(
    rules: Siting, job: DeforestationJob, inputs: Inputs, drawn_rows: pd.DataFrame, engine: Engine
) -> Sited:
    """The proposal and the options of every layout. `drawn_rows` are the job's own results."""
    searched, zone = inputs.searched, inputs.searched.table["zone"].to_numpy()  # one per layout
    moves, totals, choices, layers, proposed, found = [], [], [], {}, {}, Findings()
    for number, (name, layout) in enumerate(inputs.layouts.items()):
        valuer = Valuer(searched.where(zone == number), layout, name, job, inputs.setup)
        search = Search(network.divided(layout), valuer, rules, _excluded(inputs, name))
        drawn = _totals(drawn_rows[drawn_rows["scenario"] == name], layout)
        best = _proposal(search, name, drawn, inputs, engine)

        layer = _layer_name(number + 1, name)
        part = _layer_part(best.layout.footprint)
        layers[layer] = ResultLayer([part], inputs.crs, label_by="turbine")
        proposed[name] = layer, best.layout
        moves.append(best.moves.assign(scenario=name, layer=layer))
        totals.append({"scenario": name, **_compared(drawn, best)})
        choices.append(options.table(search, job).assign(scenario=name))
        found += problems.of_remarks(
            ((kind, f"{name}: {value}" if value else name) for kind, value in best.remarks), ""
        )
    emitting = cost_map.emissions(searched.table, BUILT, 0.0, job, inputs.setup)
    emitting["scenario"] = np.array(list(inputs.layouts), object)[zone]
    layers["search_area"] = cost_map.layer(emitting, searched.shapes, rules.objective, inputs.crs)
    every = pd.concat(choices, ignore_index=True)
    listed = every[["scenario", *options.COLUMNS, "note"]]
    part = layer_part(listed, polygons_only(every["shape"].to_numpy()))
    layers["options"] = ResultLayer([part], inputs.crs, label_by="subject")
    tables = {
        "siting": pd.concat(moves, ignore_index=True)[MOVE_COLUMNS],
        "siting_totals": pd.DataFrame(totals),
        "options": listed,
    }
    return Sited(tables, layers, proposal.files(proposed, inputs.crs), found)


def _excluded(inputs: Inputs, name: str) -> Geometry:
    """The user's exclusions, and the scenario's offsets."""
    if not inputs.offsets:
        return inputs.exclusions
    is_own = (inputs.offsets.table["scenario"] == name).to_numpy()
    return shapely.union_all([inputs.exclusions, *inputs.offsets.shapes[is_own]])


def _proposal(
    search: Search, name: str, drawn: pd.Series, inputs: Inputs, engine: Engine
) -> _Proposal:
    """The best layout that is found, or the drawn one if a full run shows that to be no worse."""
    held, remarks = _improve(search)
    layout, job = search.valuer.drawn, search.valuer.job
    if search.draft != search.drawn:
        better = structures.as_layout(structures.joined(search.draft), layout)
        number = list(inputs.layouts).index(name) + 1
        zoning = find_pieces({name: better}, job, inputs.site_data, engine, f"Overlaying {number}")
        zoning.pieces.findings.stop_at_errors(job.on_invalid)
        assessed = balance.assess(zoning, job, inputs.setup, engine, f"Calculating {number}")
        totals, objective = _totals(assessed.rows, better), search.rules.objective
        judged = [f"{objective}_t_co2e", f"{objective}_tier1_t_co2e"]
        is_worse = (totals[judged] > drawn[judged] + ROUNDING["t_co2e"]).any()
        if not (is_worse or totals["undrained_ha"] > drawn["undrained_ha"] + ROUNDING["ha"]):
            net_t_co2e = sum(Amounts(*one).net_t_co2e for one in search.savings.values())
            return _Proposal(better, totals, _moves(search, held), net_t_co2e, remarks)
        remarks.append((UNDONE, ""))
    unmoved = Search(search.drawn, search.valuer, search.rules, search.excluded)
    return _Proposal(layout, drawn, _moves(unmoved, held), 0.0, remarks)


def _improve(search: Search) -> tuple[set[str], list[tuple[Kind, str]]]:
    """Carry out the search. Gives the structures that it had to leave alone, and what to say."""
    drawn, held, remarks = search.drawn, set[str](), []

    stretches = [key for key, one in drawn.items() if one.line]

    def tell(kind: Kind, keys: list[str]) -> None:
        names = [drawn[key].turbine or options.stretch_name(key, drawn[key]) for key in keys]
        remarks.extend([(kind, listing(names))] if names else [])

    def hold(kind: Kind, keys: list[str]) -> None:
        held.update(keys, (pad_key(pad) for key in keys for pad in drawn[key].end_pads))
        tell(kind, keys)

    def crossing() -> list[str]:
        free = (key for key in stretches if key not in held)
        return [key for key in free if search.is_on_excluded_ground(search.draft[key])]

    served_by = [key for keys in search.serving.values() for key in keys]
    if stretches or served_by:
        hold(NOT_REACHED, [pad_key(one) for one, keys in search.serving.items() if not keys])
    else:
        remarks.append((NO_ROADS, ""))
    if not set(served_by) <= set(stretches):
        remarks.append((AREAS_STAY, ""))
    if search.rules.reroute:
        hold(DETACHED, list(_detached(search)))
        hold(NO_ENTRANCE, [key for key in _possible_entrances(drawn) if key not in held])
        search.reroute([key for key in stretches if key not in held])
        hold(NO_WAY, [key for key in crossing() if not search.has_a_way(key)])
    movable = [*map(pad_key, search.turbines), *(stretches if search.rules.reroute else ())]
    search.settle([key for key in movable if key not in held])
    if search.rules.reroute:
        tell(COSTLIER_WAY, crossing())
    return held, remarks


def _detached(search: Search) -> Iterator[str]:
    """The pads and stretches of each part of the network that has no way in.

    The largest part is taken to have one, and so is any with an end at built or unmapped ground,
    where an existing road may run.
    """
    drawn, valuer = search.drawn, search.valuer
    unbuilt = valuer.shapes[(valuer.table["land_use"] != SETTLEMENT).to_numpy()]
    parts = network.components(drawn, network.MAX_GAP_M + network.TOUCH_M)
    parts.sort(key=lambda keys: sum(drawn[key].ground.area for key in keys))
    for keys in [keys for keys in parts if any(drawn[key].line for key in keys)][:-1]:
        ends = shapely.boundary(shapely.union_all([drawn[key].line for key in keys]))
        around = ends.buffer(max(drawn[key].width_m for key in keys if drawn[key].line))
        known = shapely.union_all(unbuilt[shapely.intersects(unbuilt, around)])
        if around.difference(known).area < MAX_MORE_UNKNOWN_M2:
            yield from (
                key for key, one in drawn.items() if key in keys and (one.line or one.turbine)
            )


def _possible_entrances(drawn: Draft) -> Iterator[str]:
    """The pads at the ends of each part of the network that has no other way in."""
    for keys in network.components(drawn, network.MAX_GAP_M + network.TOUCH_M):
        part = {key: one for key, one in drawn.items() if key in keys}
        stretches = [one for one in part.values() if one.line]
        is_area_road = any(not (one.line or one.is_site) for one in part.values())
        if not (is_area_road or any(network.has_loose_end(drawn, key) for key in part)):
            for key, pad in part.items():
                kinds = [one.kinds for one in stretches if pad.turbine in one.end_pads]
                if pad.turbine and kinds and len(set(kinds)) == len(kinds):  # no line goes on
                    yield key


def _totals(rows: pd.DataFrame, layout: Layout) -> pd.Series:
    is_undrained_peat = (rows["soil"] == "organic") & (rows["water"] == "wet")
    lines = shapely.union_all([one.line for one in layout.footprint.centre_lines if one])
    more = {"undrained_ha": rows.loc[is_undrained_peat, "area_ha"].sum(), "length_m": lines.length}
    return pd.Series(rows[COUNTED].sum().to_dict() | more)


def _compared(drawn: pd.Series, best: _Proposal) -> dict[str, float]:
    sited, saving = best.totals, drawn - best.totals
    return {
        "net_t_co2e": drawn["net_t_co2e"],
        "sited_net_t_co2e": sited["net_t_co2e"],
        "saving_t_co2e": saving["net_t_co2e"],
        "sum_of_moves_t_co2e": best.net_saving_t_co2e,
        "impact_t_co2e": drawn["impact_t_co2e"],
        "sited_impact_t_co2e": sited["impact_t_co2e"],
        "impact_saving_t_co2e": saving["impact_t_co2e"],
        "impact_tier1_saving_t_co2e": saving["impact_tier1_t_co2e"],
        "undrained_peat_ha": drawn["undrained_ha"],
        "sited_undrained_peat_ha": sited["undrained_ha"],
        "added_length_m": 0.0 - saving["length_m"],
    }


MOVE_COLUMNS = [
    *("scenario", "turbine", "x_m", "y_m", "east_m", "north_m", "moved_m", "saving_t_co2e"),
    *("layer", "note", "impact_saving_t_co2e", "impact_tier1_saving_t_co2e"),
]


def _moves(search: Search, held: set[str]) -> pd.DataFrame:
    """A row for each turbine that has a pad."""
    rows = []
    for turbine, shift_m in search.shifts_m.items():
        pad, saving = search.draft[pad_key(turbine)], Amounts(*search.savings[pad_key(turbine)])
        note = HELD if pad_key(turbine) in held else ""
        if not (note or shift_m or _keeps_the_rules(search, turbine)):
            note = BREAKS_RULES
        rows.append(
            {
                "turbine": turbine,
                "x_m": pad.ground.centroid.x,
                "y_m": pad.ground.centroid.y,
                "east_m": shift_m.real,
                "north_m": shift_m.imag,
                "moved_m": abs(shift_m),
                "saving_t_co2e": saving.net_t_co2e,
                "note": note,
                "impact_saving_t_co2e": saving.impact_t_co2e,
                "impact_tier1_saving_t_co2e": saving.impact_tier1_t_co2e,
            }
        )
    return pd.DataFrame(rows)


def _keeps_the_rules(search: Search, turbine: str) -> bool:
    key = pad_key(turbine)
    pad = search.draft[key]
    is_mapped = search.valuer.saving({key: pad}, {key: None}).unknown_m2 < MAX_MORE_UNKNOWN_M2
    has_room = search.keeps_spacing(search.draft, turbine, 0j)
    return bool(is_mapped and has_room and not search.is_on_excluded_ground(pad))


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
