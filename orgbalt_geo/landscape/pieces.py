"""From stands to pieces: ground that is counted once and has one known site class."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import classes, problems
from orgbalt_geo.common.arrays import Array, Flags, Ints, Shapes, Words
from orgbalt_geo.common.classes import DRY, NAMES, RICH, UNKNOWN
from orgbalt_geo.common.problems import WARNING, Kind
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.inputs.stands import estimates
from orgbalt_geo.inputs.stands.inventory_years import YEARS_GROWN, register_notes
from orgbalt_geo.inputs.stands.parsing import ReadingRules
from orgbalt_geo.landscape import inventory_update, sites, staging
from orgbalt_geo.landscape.staging import NearbyPolygons, StagedLayer
from orgbalt_geo.model.land import Land
from orgbalt_geo.spatial import coordinate_systems, overlaps, overlay, wkb

OVERLAP = Kind(
    WARNING,
    "Stands overlap earlier ones, and the common ground counts once, for the earlier",
)
CLASH = Kind(WARNING, "Polygons of different classes overlap, and the earlier one counts")


class Pieces(NamedTuple):
    """Those at fault are marked `invalid`."""

    table: pd.DataFrame  # the stand's columns, and `parent`: its position among those given
    labels: list[Words]  # for each layer that is no site layer; None outside it
    problems: list[pd.DataFrame]


class WithShapes(NamedTuple):
    """Stands or pieces."""

    table: pd.DataFrame
    shapes: Shapes
    problems: list[pd.DataFrame]


def remove_overlaps(stands: pd.DataFrame, shapes: Shapes, wanted: Flags, crs: CRS) -> WithShapes:
    """The wanted stands, less the ground that earlier stands already have."""
    trimmed, later, _ = overlaps.without_overlaps(shapes, stands["order"].to_numpy(), wanted)
    later = np.unique(later)
    area_ha = stands["area_ha"].to_numpy(copy=True)
    lost_ha = area_ha[later] - coordinate_systems.true_area_ha(trimmed[later], crs)
    area_ha[later] -= lost_ha
    told = lost_ha * coordinate_systems.M2_PER_HA > overlay.SLIVER_M2
    found = problems.of_stands(OVERLAP, stands.iloc[later[told]], area_ha=lost_ha[told])
    if "wkb" in stands:
        changed = np.isin(np.arange(len(stands)), later)
        stands = stands.assign(wkb=wkb.updated_wkb(stands["wkb"], trimmed, changed))
    kept = wanted & (shapely.area(trimmed) > 1e-6)
    return WithShapes(stands.assign(area_ha=area_ha)[kept], trimmed[kept], [found])


def uncut(stands: pd.DataFrame, rules: ReadingRules) -> Pieces:
    """Each stand as one piece."""
    table = stands.drop(columns="wkb", errors="ignore").reset_index(drop=True)
    settled = sites.resolve_site_classes(table.assign(parent=np.arange(len(table))), [], [], rules)
    return _in_start_year(settled, rules)


def cut_areas(
    stands: pd.DataFrame,
    shapes: Shapes,
    site_layers: Sequence[StagedLayer],
    other_layers: Sequence[StagedLayer],
    rules: ReadingRules,
) -> Pieces:
    """Split stands by the layers. Only the pieces' areas are found, which is far quicker."""
    layers = [*site_layers, *other_layers]
    if not layers:
        return uncut(stands, rules)
    near = [staging.near(layer, shapes) for layer in layers]
    parent, codes, share, _ = overlay.cut(shapes, [one.classes for one in near], False)
    table = stands.take(parent).assign(parent=parent)
    table["area_ha"] *= share
    return _with_sites(table, [one.layer for one in layers], near, codes, len(site_layers), rules)


def cut_shapes(
    stands: pd.DataFrame,
    shapes: Shapes,
    site_layers: Sequence[StagedLayer],
    rules: ReadingRules,
    crs: CRS,
) -> WithShapes:
    """Split stands by the site layers, and keep each piece's shape."""
    if not site_layers:
        whole = uncut(stands, rules)
        return WithShapes(whole.table, shapes, whole.problems)
    near = [staging.near(layer, shapes) for layer in site_layers]
    cut = overlay.cut(shapes, [one.classes for one in near], True)
    table = stands.take(cut.parent).assign(parent=cut.parent)
    table["area_ha"] *= true_shares(cut, crs)
    layers = [one.layer for one in site_layers]
    sited = _with_sites(table, layers, near, cut.codes, len(layers), rules)
    return WithShapes(sited.table, cut.shapes, sited.problems)


def true_shares(cut: overlay.Cut, crs: CRS) -> Array:
    """Each part's share of its parent, by their areas on the ground and not on the map."""
    share = cut.share * coordinate_systems.true_area_ha(cut.shapes, crs) / shapely.area(cut.shapes)
    return share / np.bincount(cut.parent, share)[cut.parent]


def _with_sites(
    table: pd.DataFrame,
    layers: list[OverlayLayer],
    near: list[NearbyPolygons],
    codes: Ints,
    site_layer_count: int,
    rules: ReadingRules,
) -> Pieces:
    """`codes` are the pieces' classes in each layer, and the site layers come first."""
    labels, found = [], []
    for layer, polygons, code in zip(layers, near, codes, strict=True):
        labels.append(np.array([*polygons.labels, None], object)[code])
        if polygons.clash:
            found.append(problems.of_file(CLASH, layer.name))
    table = table.drop(columns="wkb", errors="ignore").reset_index(drop=True)
    settled = sites.resolve_site_classes(
        table, layers[:site_layer_count], labels[:site_layer_count], rules
    )
    ready = _in_start_year(settled, rules)
    return Pieces(ready.table, labels[site_layer_count:], found + ready.problems)


def _in_start_year(settled: sites.Settled, rules: ReadingRules) -> Pieces:
    """Old stands grow only now, as a site layer may have changed their water or land use."""
    table = settled.table
    found = [
        *settled.problems,
        *estimates.notes(table[~table["invalid"]]),
        *register_notes(table),
    ]
    if table[YEARS_GROWN].any():
        due = table[inventory_update.due(table)]
        found += inventory_update.growth_notes(due)
        table = inventory_update.grown(table, to_land(due), rules.factors)
    return Pieces(table, [], found)


def to_land(pieces: pd.DataFrame) -> Land:
    """Where a class has no bearing on the result and is unknown, any valid one will do."""
    values = {name: pieces[name].to_numpy() for name in Land._fields if name in pieces}
    values.setdefault("felling_lot", np.zeros(len(pieces)))  # only some jobs draw lots
    whole = {n: v.astype(np.intp) for n, v in values.items() if v.dtype.kind == "i"}
    whole["water"] = np.where(whole["water"] == UNKNOWN, DRY, whole["water"])
    whole["nutrients"] = np.where(whole["nutrients"] == UNKNOWN, RICH, whole["nutrients"])
    return Land(**(values | whole))


def named(pieces: pd.DataFrame, column: str) -> pd.Series:
    """A class column as words; empty where it is unknown."""
    names = classes.SITE_INDICES if column == "site_index" else NAMES[column]
    words = pd.array([*names, ""], dtype="str").take(pieces[column].to_numpy().astype(np.intp))
    return pd.Series(words, pieces.index)


def distinct_ids(stand_ids: pd.Series, files: pd.Series) -> pd.Series:
    """The ids, each with its file if several files have it, as in "25 (parcels.gpkg)"."""
    is_shared = files.groupby(stand_ids).transform("nunique") > 1
    return stand_ids.mask(is_shared, stand_ids + " (" + files + ")")
