"""Find the pieces under each layout, and the ground that no stand covers."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.classes import CLEARCUT, FOREST, ORGANIC, WET
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.jobs.deforestation import depths, hectare, layouts, uncovered
from orgbalt_geo.jobs.deforestation.depths import Depths
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.landscape import nearby
from orgbalt_geo.landscape.nearby import CellsByFile, Surroundings
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.model import uses
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.uses import BUILT, TEMPORARY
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
OF_ZONE = [
    *("scenario", "taken", "is_offset", "kind", "use", "later_use", "later_year"),
    *("replanted_share", "excavation_m", "digging_years"),
]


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
    table, stand_map = _under_works(all_layouts, job), site_data.around.stands
    if job.drainage_distance_m:
        changed = _changed_ground(table, job.period, site_data, engine, f"{stage} for drainage")
        factors = stand_map.rules.factors
        beside = _beside_works(footprints, changed, job.drainage_distance_m, factors)
        table = pd.concat([table, beside], ignore_index=True) if len(beside) else table
    stands, cells = nearby.read_stands(stand_map, table["shape"].to_numpy())
    if not stands:
        stands.findings.stop_at_errors("stop")
    for name, footprint in footprints.items():
        taken = table.loc[(table["scenario"] == name) & table["taken"], "shape"].to_numpy()
        _, _, shared_m2 = overlay.shared_areas(stands.shapes, taken)
        if not (shared_m2 >= overlay.SLIVER_M2).any():
            raise _misses_the_stands(name, footprint, stand_map)
    zoning = cut_by_zones(table, stands, cells, site_data, engine, stage)
    found = zoning.pieces.findings + problems.combine(_uncovered(zoning.zones, footprints))
    return Zoning(zoning.zones, replace(zoning.pieces, findings=found))


def cut_by_zones(
    table: pd.DataFrame,
    stands: Pieces,
    cells: CellsByFile,
    site_data: SiteData,
    engine: Engine,
    stage: str,
) -> Zoning:
    """The pieces of these stands in a table of zones, each with its site, depth and use."""
    around = site_data.around
    zoned, gaps = nearby.within(table["shape"].to_numpy(), stands, around.stands.crs)
    zoned, gaps = uncovered.fill_gaps(zoned, gaps, site_data.assumed_stand)
    table = table.assign(uncovered_shape=gaps.shapes, uncovered_area_ha=gaps.area_ha)
    cut = nearby.cut(zoned, around, engine, stage)
    cut = depths.with_depths(cut, site_data.depths, around.stands.crs)
    of_zone = table[OF_ZONE].take(cut.table["zone"]).reset_index(drop=True)
    is_replanted = (of_zone["replanted_share"] == 1) & cut.table["land_use"].isin(
        [FOREST, CLEARCUT]
    )
    of_zone["use"] = of_zone["use"].mask(is_replanted, TEMPORARY)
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
    found += cut.findings.without_notes() + notes
    found += problems.combine(depths.remarks(counted, site_data.depths))
    found += problems.of_stands(ASSUMED, counted.table[counted.table["assumed"]])
    return Zoning(table, Pieces(cut.table.drop(columns="parent"), cut.shapes, found))


def is_counted(table: pd.DataFrame) -> Flags:
    """Which pieces are valid, and either taken or undrained peat beside the works."""
    return (~table["invalid"] & (table["taken"] | is_undrained_peat(table))).to_numpy(bool)


def is_undrained_peat(table: pd.DataFrame) -> Flags:
    return ((table["soil"] == ORGANIC) & (table["water"] == WET)).to_numpy(bool)


def check_something_is_left(zoning: Zoning, found: Findings) -> None:
    """Raise InputError if every stand under a layout is skipped, with the problems `found`."""
    pieces = zoning.pieces.table
    with_ground = set(pieces.loc[pieces["taken"] & ~pieces["invalid"], "scenario"])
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


def zone(
    scenario: str, shape: Geometry, treatment: Treatment, **others: object
) -> dict[str, object]:
    """One row of a table of zones."""
    usual = {"taken": True, "is_offset": False, "replanted_share": 0.0, "turbines": ()}
    return {"scenario": scenario, "shape": shape, **treatment._asdict(), **usual, **others}


def _under_works(all_layouts: Mapping[str, Layout], job: DeforestationJob) -> pd.DataFrame:
    """The zones that the works take. Each has one set of turbines, and is treated alike."""
    rows = []
    for name, layout in all_layouts.items():
        footprint, kinds = layout.footprint, layout.footprint.by_treatment()
        for ground, ids in zip(*zones.zones(footprint.shapes, footprint.turbines), strict=True):
            for treatment, of_kind in zones.divide(ground, kinds):
                usual_share = job.replanted_share(treatment.is_shorthand)
                for shape, one, share in layouts.parts(of_kind, treatment, layout, usual_share):
                    rows.append(zone(name, shape, one, replanted_share=share, turbines=ids))
    return pd.DataFrame(rows)


def _is_built(use: str, later_use: str) -> bool:
    return use in (BUILT, TEMPORARY) or later_use == BUILT


def may_drain(treatment: Treatment, factors: Factors) -> bool:
    """Whether either of its uses drains the peat beside ground that it changes."""
    return uses.drains(treatment.use, factors) or uses.drains(treatment.later_use, factors)


def _changed_ground(
    table: pd.DataFrame, period: range, site_data: SiteData, engine: Engine, stage: str
) -> pd.DataFrame:
    """The zones that are never built on, cut down to the ground whose soil a regime changes."""
    stand_map, is_built = site_data.around.stands, map(_is_built, table["use"], table["later_use"])
    table = table[~np.fromiter(is_built, bool)].reset_index(drop=True)
    if table.empty:
        return table
    stands, cells = nearby.read_stands(stand_map, table["shape"].to_numpy())
    if not stands:
        return table[:0]
    found = cut_by_zones(table, stands, cells, site_data, engine, stage).pieces
    found = found.where(is_counted(found.table))
    first, later = hectare.stages(found.table, period, stand_map.rules.factors)
    changed = found.where(first.has_regime | later.has_regime)
    return table.take(changed.table["zone"]).assign(shape=changed.shapes)


def _beside_works(
    footprints: Mapping[str, Footprint], changed: pd.DataFrame, width_m: float, factors: Factors
) -> pd.DataFrame:
    """The zones that may be drained. They reach under a corridor and land that stays as it is."""
    rows = []
    for name, footprint in footprints.items():
        given = zip(footprint.shapes, footprint.turbines, footprint.treatments, strict=True)
        ground = [row for row in given if _is_built(row[2].use, row[2].later_use)]
        for row in changed[changed["scenario"] == name].to_dict("records"):
            one = Treatment._make(row[field] for field in Treatment._fields)
            ground += [(row["shape"], turbine, one) for turbine in row["turbines"] or [SHARED]]
        draining = [row for row in ground if may_drain(row[2], factors)]
        if not draining:
            continue
        shapes, turbines, treatments = map(list, zip(*draining, strict=True))
        wide = Footprint(shapely.buffer(shapes, width_m), turbines, treatments, footprint.source)
        under, kinds = shapely.union_all([row[0] for row in ground]), wide.by_treatment()
        for band, ids in zip(*zones.around(wide.shapes, turbines, under), strict=True):
            for one, shape in zones.divide(band, kinds):
                undug = one._replace(excavation_m=0.0)
                rows.append(zone(name, shape, undug, taken=False, turbines=ids))
    return pd.DataFrame(rows)


def _uncovered(table: pd.DataFrame, footprints: Mapping[str, Footprint]) -> Iterator[Findings]:
    bare_ha = table.groupby(["scenario", "taken"], sort=False)["uncovered_area_ha"].sum()
    for (name, taken), area_ha in bare_ha[bare_ha * M2_PER_HA >= overlay.SLIVER_M2].items():
        kind = UNCOVERED if taken else UNCOVERED_BAND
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
