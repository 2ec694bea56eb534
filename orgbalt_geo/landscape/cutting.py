"""Cut stands into pieces: ground that is counted once and has one known site class."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags, Ints, Words
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.stands import estimates, inventory_years
from orgbalt_geo.inputs.stands.parsing import ReadingRules
from orgbalt_geo.landscape import inventory_update, sites, staging
from orgbalt_geo.landscape.staging import NearbyPolygons, StagedLayer
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import coordinate_systems, overlaps, overlay, wkb

OVERLAP = Kind(
    WARNING,
    "Stands overlap earlier ones, and the common ground counts once, for the earlier",
)
CLASH = Kind(WARNING, "Polygons of different classes overlap, and the earlier one counts")


def remove_overlaps(stands: Pieces, wanted: Flags, crs: CRS) -> Pieces:
    """The wanted stands, less the ground that earlier stands already have."""
    table = stands.table
    trimmed, later, _ = overlaps.without_overlaps(
        stands.shapes, table["stand_key"].to_numpy(), wanted
    )
    later = np.unique(later)
    area_ha = table["area_ha"].to_numpy(copy=True)
    lost_ha = area_ha[later] - coordinate_systems.true_area_ha(trimmed[later], crs)
    area_ha[later] -= lost_ha
    is_large = lost_ha * coordinate_systems.M2_PER_HA > overlay.SLIVER_M2
    findings = problems.of_stands(OVERLAP, table.iloc[later[is_large]], area_ha=lost_ha[is_large])
    if "wkb" in table:
        changed = np.isin(np.arange(len(table)), later)
        table = table.assign(wkb=wkb.updated_wkb(table["wkb"], trimmed, changed))
    kept = wanted & (shapely.area(trimmed) > 1e-6)
    return Pieces(table.assign(area_ha=area_ha), trimmed, stands.findings + findings).where(kept)


def uncut(stands: pd.DataFrame, rules: ReadingRules) -> Pieces:
    """Each stand as one piece, with no shape."""
    table = stands.assign(parent=np.arange(len(stands)))
    return _with_sites(table, [], np.zeros((0, len(table)), int), 0, rules)


def cut_areas(
    stands: Pieces,
    site_layers: Sequence[StagedLayer],
    other_layers: Sequence[StagedLayer],
    rules: ReadingRules,
) -> Pieces:
    """The stands' pieces by all the layers, with no shapes, which is far quicker.

    Each of the `other_layers` gives a column "label:0", "label:1" and so on.
    """
    layers = [*site_layers, *other_layers]
    if not layers:
        return uncut(stands.table, rules)
    near = [staging.polygons_near(layer, stands.shapes) for layer in layers]
    parent, codes, share, _ = overlay.cut(stands.shapes, [one.classes for one in near], False)
    table = stands.table.take(parent).assign(parent=parent)
    table["area_ha"] *= share
    return _with_sites(table, near, codes, len(site_layers), rules)


def cut_shapes(
    stands: Pieces, site_layers: Sequence[StagedLayer], rules: ReadingRules, crs: CRS
) -> Pieces:
    """The stands' pieces by the site layers, each with its shape."""
    if not site_layers:
        return replace(uncut(stands.table, rules), shapes=stands.shapes)
    near = [staging.polygons_near(layer, stands.shapes) for layer in site_layers]
    cut = overlay.cut(stands.shapes, [one.classes for one in near], True)
    table = stands.table.take(cut.parent).assign(parent=cut.parent)
    table["area_ha"] *= true_shares(cut, crs)
    return replace(_with_sites(table, near, cut.codes, len(near), rules), shapes=cut.shapes)


def true_shares(cut: overlay.Cut, crs: CRS) -> Array:
    """Each part's share of its parent, by their areas on the ground and not on the map."""
    share = cut.share * coordinate_systems.true_area_ha(cut.shapes, crs) / shapely.area(cut.shapes)
    return share / np.bincount(cut.parent, share)[cut.parent]


def labels_of(near: list[NearbyPolygons], codes: Ints) -> tuple[list[Words], Findings]:
    """The parts' labels in each layer, None outside it, and warnings of polygons that clash."""
    labels, findings = [], Findings()
    for polygons, code in zip(near, codes, strict=True):
        labels.append(np.array([*polygons.labels, None], object)[code])
        if polygons.clash:
            findings += problems.of_file(CLASH, polygons.layer.name)
    return labels, findings


def _with_sites(
    table: pd.DataFrame,
    near: list[NearbyPolygons],
    codes: Ints,
    site_layer_count: int,
    rules: ReadingRules,
) -> Pieces:
    """The pieces with their sites, in the start year.

    `codes` are the pieces' classes in each layer, and the site layers come first.
    """
    labels, findings = labels_of(near, codes)
    table = table.drop(columns="wkb", errors="ignore").reset_index(drop=True)
    site_layers = [polygons.layer for polygons in near[:site_layer_count]]
    sited = sites.resolve_site_classes(table, site_layers, labels[:site_layer_count], rules)
    table = sited.table
    findings += sited.findings + estimates.notes(table[~table["invalid"]])
    findings += inventory_years.register_notes(table)
    # Old stands grow only now, as a site layer may have changed their water or land use.
    grown = inventory_update.in_start_year(table, rules.factors)
    others = {
        f"label:{number}": pd.array(values, dtype="str")
        for number, values in enumerate(labels[site_layer_count:])
    }
    return Pieces(grown.table.assign(**others), findings=findings + grown.findings)
