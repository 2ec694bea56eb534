"""Find the pieces under each layout, and the ground that no stand covers."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import shapely

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.classes import ORGANIC, WET
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import depths, layouts, uncovered
from orgbalt_geo.jobs.deforestation.depths import Depths
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.hectare import is_cleared
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.landscape import nearby
from orgbalt_geo.landscape.nearby import Surroundings
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.model.works import BESIDE, BUILT, REPLANTED
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import boxes, coordinate_systems, overlay, zones
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA

UNCOVERED = Kind(
    WARNING,
    "No stand covers part of the footprint, so that ground is left out of the totals",
    'Add the other land to "stands", or say what it is, as in "uncovered: {land_use: grassland, '
    'soil: mineral}".',
)
UNCOVERED_BAND = Kind(WARNING, "No stand covers part of the ground within the drainage distance")
ASSUMED = Kind(NOTE, 'Ground that no stand covers is taken to be what "uncovered" says')
OF_ZONE = ["scenario", "use", "replanted_share", "excavation_m"]


class SiteData(NamedTuple):
    """All that is known of the ground, whatever the layout."""

    around: Surroundings
    depths: Depths
    assumed_stand: pd.DataFrame | None  # for ground that no stand covers


class Zoning(NamedTuple):
    """The ground under and beside every layout, before anything is calculated."""

    zones: pd.DataFrame  # OF_ZONE, shape, turbines, uncovered_shape and uncovered_area_ha
    pieces: Pieces  # including those that `is_counted` drops


def find_pieces(
    all_layouts: Mapping[str, Layout],
    job: DeforestationJob,
    site_data: SiteData,
    engine: Engine,
    stage: str = gettext_noop("Overlaying"),
) -> Zoning:
    """The zones of each layout, and the pieces in them."""
    footprints = {name: layout.footprint for name, layout in all_layouts.items()}
    table, around = _zones(all_layouts, job), site_data.around
    stands, cells = nearby.read_stands(around.stands, table["shape"].to_numpy())
    if not stands:
        stands.findings.stop_at_errors("stop")
    for name, footprint in footprints.items():
        to_clear = table.loc[(table["scenario"] == name) & is_cleared(table), "shape"].to_numpy()
        _, _, shared_m2 = overlay.shared_areas(stands.shapes, to_clear)
        if not (shared_m2 >= overlay.SLIVER_M2).any():
            raise _misses_the_stands(name, footprint, around.stands)

    zoned, gaps = nearby.within(table["shape"].to_numpy(), stands, around.stands.crs)
    zoned, gaps = uncovered.fill_gaps(zoned, gaps, site_data.assumed_stand)
    table = table.assign(uncovered_shape=gaps.shapes, uncovered_area_ha=gaps.area_ha)
    cut = nearby.cut(zoned, around, engine, stage)
    cut = depths.with_depths(cut, site_data.depths, around.stands.crs)
    of_zone = table[OF_ZONE].take(cut.table["zone"]).reset_index(drop=True)
    cut = replace(cut, table=cut.table.join(of_zone))

    counted = cut.where(is_counted(cut.table))
    depths.check_dug(counted.table)
    notes = cut.findings.notes()
    if 0 < len(counted) < len(cut):
        # Assumptions are listed for the ground that counts, so that ground is cut again alone.
        rows = zoned.table.take(counted.table["parent"])
        again = Pieces(rows.assign(area_ha=counted.table["area_ha"].array), counted.shapes)
        notes = nearby.cut(again, around, engine, f"{stage} with assumptions").findings.notes()
    found = stands.findings + nearby.reading_notes(cells, around.stands, counted.table)
    found += problems.combine(_uncovered(table, footprints))
    found += cut.findings.without_notes() + notes
    found += problems.combine(depths.remarks(counted, site_data.depths))
    found += problems.of_stands(ASSUMED, counted.table[counted.table["assumed"]])
    return Zoning(table, Pieces(cut.table.drop(columns="parent"), cut.shapes, found))


def is_counted(pieces: pd.DataFrame) -> Flags:
    """Which pieces are valid, and either cleared or undrained peat beside the works."""
    drainable = (pieces["soil"] == ORGANIC) & (pieces["water"] == WET)
    return (~pieces["invalid"] & (is_cleared(pieces) | drainable)).to_numpy(bool)


def check_something_is_left(zoning: Zoning, found: Findings) -> None:
    """Raise InputError if every stand under a layout is skipped, with the problems `found`."""
    pieces = zoning.pieces.table
    with_ground = set(pieces.loc[is_cleared(pieces) & ~pieces["invalid"], "scenario"])
    for name in zoning.zones["scenario"].unique():
        if name not in with_ground:
            raise InputError(
                tr(
                    'Every stand under scenario "{scenario}" has a problem, so nothing is left to '
                    "calculate. Correct the stands.",
                    scenario=name,
                ),
                found.without_notes().table(),
            )


def _zones(all_layouts: Mapping[str, Layout], job: DeforestationJob) -> pd.DataFrame:
    """The ground that is cleared, and then the ground beside it that may be drained."""
    cleared, beside = [], []
    for name, layout in all_layouts.items():
        shapes, turbines = layout.footprint.shapes, layout.footprint.turbines
        for ground, ids in zip(*zones.zones(shapes, turbines), strict=True):
            for shape, share, dug_m in layouts.parts(ground, layout, job.afforestation.share):
                use = REPLANTED if share == 1 else BUILT
                cleared.append((name, use, share, dug_m, shape, ids))
        if job.drainage_distance_m:
            bands = zones.bands(shapes, turbines, job.drainage_distance_m)
            for band, ids in zip(*bands, strict=True):
                beside.append((name, BESIDE, 0.0, 0.0, band, ids))
    return pd.DataFrame(cleared + beside, columns=[*OF_ZONE, "shape", "turbines"])


def _uncovered(table: pd.DataFrame, footprints: Mapping[str, Footprint]) -> Iterator[Findings]:
    bare_ha = table.groupby(["scenario", is_cleared(table)], sort=False)["uncovered_area_ha"].sum()
    for (name, cleared), area_ha in bare_ha[bare_ha * M2_PER_HA >= overlay.SLIVER_M2].items():
        kind = UNCOVERED if cleared else UNCOVERED_BAND
        yield problems.of_file(kind, footprints[name].source.name, "", name, area_ha)


def _misses_the_stands(name: str, footprint: Footprint, stands: StandMap) -> InputError:
    """The error for a footprint that misses the stands, which must never give a zero."""
    source, box = footprint.source, stands.box()
    if source.box:
        x, y = boxes.centre(source.box)
        to_working = coordinate_systems.transformer(source.crs, stands.crs)
        here, swapped = to_working.transform(x, y), to_working.transform(y, x)
        if boxes.meets((*swapped, *swapped), box) and not boxes.meets((*here, *here), box):
            return coordinate_systems.swapped_axes(
                tr("{one} or {other}", one=source.name, other=stands.name)
            )
    km = shapely.distance(shapely.box(*box), shapely.union_all(footprint.shapes)) / 1000
    apart = tr(" They lie {km:,.1f} km apart.", km=km) if km > 0.05 else ""
    return InputError(
        tr(
            '{file}: the footprint of scenario "{scenario}" overlaps no stand in '
            "{stands_file}.{apart} Check the CRS of both, and that the extract covers the site.",
            file=source.name,
            scenario=name,
            stands_file=stands.name,
            apart=apart,
        )
    )
