"""Give peat its depth: from the layer, else from its stand, else by the job's default."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.classes import MINERAL, ORGANIC, UNKNOWN
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.peat_depths import DepthMap
from orgbalt_geo.landscape import cutting
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import overlay

OF_STAND, BY_DEFAULT = gettext_noop("the stand's own column"), gettext_noop("the job's default")

BY_PROBES = Kind(NOTE, "Between probes, peat has the depth of the nearest one")
DEFAULT_DEPTH = Kind(NOTE, "Peat has the job's default depth where nothing else gives one")
FAR = Kind(
    WARNING,
    "Some peat lies far from any probe, so its depth is uncertain",
    "Probe there. The distance is the parameter peat_probe_near_m.",
)
UNMAPPED = Kind(WARNING, "The layer of depths says nothing of some of the peat")
DEEP_MINERAL = Kind(
    WARNING,
    "Peat has been measured on soil that is mapped as mineral, and it counts as mineral",
    "If it is peat, say so in a site layer. Its emission is then far higher.",
)
SHALLOW_ORGANIC = Kind(
    WARNING,
    "Soil that is mapped as organic has hardly any peat, so it emits little",
    "Check the depth. If the soil is mineral, say so in a site layer.",
)


class Depths(NamedTuple):
    layer: DepthMap | None
    default_m: float | None
    min_peat_m: float  # that is expected to be mapped as organic soil


def with_depths(cut: Pieces, depths: Depths, crs: CRS) -> Pieces:
    """The pieces with `peat_depth_m`, NaN if unknown, and its origin. Peat is split by depth."""
    table, shapes = cut.table.assign(peat_depth_from="", far_from_probes=False), cut.shapes
    table.loc[table["peat_depth_m"].notna(), "peat_depth_from"] = OF_STAND
    is_peat = ((table["soil"] == ORGANIC) & ~table["invalid"]).to_numpy()
    if depths.layer and len(depths.layer.shapes) and is_peat.any():
        peat, peat_shapes = _split(table[is_peat], shapes[is_peat], depths.layer, crs)
        both = pd.concat([table[~is_peat], peat])
        order = np.argsort(both.index, kind="stable")
        table = both.take(order).reset_index(drop=True)
        shapes = np.append(shapes[~is_peat], peat_shapes)[order]
    if depths.default_m is not None:
        unknown = (table["soil"] == ORGANIC) & table["peat_depth_m"].isna()
        table.loc[unknown, ["peat_depth_m", "peat_depth_from"]] = depths.default_m, BY_DEFAULT
    return Pieces(table, shapes, cut.findings)


def _split(
    peat: pd.DataFrame, shapes: Shapes, layer: DepthMap, crs: CRS
) -> tuple[pd.DataFrame, Shapes]:
    """The parts of the pieces that have one depth, each with the index of its piece."""
    classes, code = np.unique(
        np.column_stack([layer.depth_m, layer.far]), axis=0, return_inverse=True
    )
    cut = overlay.cut(shapes, [overlay.Classes(layer.shapes, code.ravel())], keep_shapes=True)
    parts, [code] = peat.take(cut.parent), cut.codes
    depth_m, far = classes[code].T
    mapped = code != UNKNOWN
    parts = parts.assign(
        area_ha=parts["area_ha"] * cutting.true_shares(cut, crs),
        peat_depth_m=np.where(mapped, depth_m, parts["peat_depth_m"]),
        peat_depth_from=np.where(mapped, layer.method, parts["peat_depth_from"]),
        far_from_probes=mapped & (far > 0),
    )
    return parts, cut.shapes


def remarks(counted: Pieces, depths: Depths) -> Iterator[Findings]:
    """Warnings and notes on the depths of the pieces that count."""
    table, shapes = counted.table, counted.shapes
    peat, layer = table[table["soil"] == ORGANIC], depths.layer
    origin = peat["peat_depth_from"]
    is_mineral = ((table["soil"] == MINERAL) & table["taken"]).to_numpy()
    is_deep = (table["peat_depth_m"] >= depths.min_peat_m).to_numpy(copy=True)
    yield problems.of_stands(DEFAULT_DEPTH, peat[origin == BY_DEFAULT])
    if layer:
        deep = layer.measured[layer.measured_m >= depths.min_peat_m]
        is_deep[shapely.STRtree(deep).query(shapely.buffer(shapes, -1), "intersects")[0]] = True
        if (shapely.get_dimensions(layer.measured) == 0).any():
            yield problems.of_stands(BY_PROBES, peat[origin == layer.method])
        for kind, where in ((FAR, peat["far_from_probes"]), (UNMAPPED, origin != layer.method)):
            by_scenario = peat[where].groupby("scenario", sort=False)["area_ha"].sum()
            for name, area_ha in by_scenario.items():
                yield problems.of_file(kind, layer.name, "", name, area_ha)
    is_shallow = (peat["peat_depth_m"] < depths.min_peat_m) & (origin != BY_DEFAULT)
    yield by_stand(DEEP_MINERAL, table[is_mineral & is_deep])
    yield by_stand(SHALLOW_ORGANIC, peat[is_shallow])


def by_stand(kind: Kind, table: pd.DataFrame) -> Findings:
    """A problem for each stand in each scenario."""
    if table.empty:
        return Findings()
    keys = ["scenario", "stand_key", "file", "stand_id", "row"]
    stands = table.groupby(keys, sort=False, as_index=False)["area_ha"].sum()
    return problems.of_stands(kind, stands, value=stands["scenario"].to_numpy())


def check_dug(table: pd.DataFrame) -> None:
    """Refuse dug peat of unknown depth. It emits the most per hectare, so it is never guessed."""
    dug = table[(table["soil"] == ORGANIC) & (table["excavation_m"] > 0)]
    unknown = dug[dug["peat_depth_m"].isna()]
    if len(unknown):
        name = unknown["scenario"].iloc[0]
        in_scenario = unknown[unknown["scenario"] == name]
        raise InputError(
            tr(
                "scenarios.{scenario}: the excavation digs in {area_ha:.3f} ha of peat of unknown "
                'depth, in stands {stands}. Give the depth there under "peat": probes or a map as '
                '"depth", or one value as "depth_m".',
                scenario=name,
                area_ha=in_scenario["area_ha"].sum(),
                stands=listing(in_scenario["stand_id"].unique(), 5),
            )
        )
