"""Read all that a deforestation job names, and find every problem before anything is calculated."""

from dataclasses import replace
from typing import NamedTuple

import pandas as pd
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import drawings, peat_depths
from orgbalt_geo.jobs.deforestation import offsets, suitability, treatments, uncovered
from orgbalt_geo.jobs.deforestation.depths import Depths
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout, read_layout
from orgbalt_geo.jobs.deforestation.permit import properties
from orgbalt_geo.jobs.deforestation.planning import areas, compensation, payback
from orgbalt_geo.jobs.deforestation.zoning import SiteData, Zoning, find_pieces, is_counted
from orgbalt_geo.landscape import groups, map_context, opening, staging, uncertainty
from orgbalt_geo.landscape.map_context import MapContext
from orgbalt_geo.landscape.nearby import Surroundings
from orgbalt_geo.landscape.opening import ModelSetup, StandMap
from orgbalt_geo.landscape.staging import StagedLayer
from orgbalt_geo.pieces import Pieces


class Inputs(NamedTuple):
    setup: ModelSetup
    crs: CRS
    growth_table_copies: dict[str, pd.DataFrame]
    ranges: uncertainty.Ranges | None
    layouts: dict[str, Layout]
    site_data: SiteData
    zoning: Zoning
    offsets: Pieces
    mapped: Pieces  # in the area of the cost map
    searched: Pieces  # within siting's reach
    exclusions: Geometry
    map_context: MapContext | None
    divisions: properties.Divisions
    findings: Findings


def read(job: DeforestationJob, engine: Engine) -> Inputs:
    """All that the job is calculated from, with the problems found in it."""
    opened = opening.open_job(job, engine.folder)
    ranges = uncertainty.ranges(job, opened.setup)
    stands = opening.require_map(opened.stands, tr("a footprint"))
    extent, found = stands.reference_extent(), opened.findings

    treatments.check(job, opened.setup.factors)
    group_by = groups.open_groups(job.group_by, stands, engine.folder)
    stands = stands._replace(carried=group_by.carried)
    for file in stands.files:
        found += staging.missing_groups(file, group_by.carried)
    dividing = [*group_by.regions, *properties.open_protection(job, engine.folder)]
    layouts, max_depth_m = {}, stands.rules.maxima["peat_depth_m"]
    for name in job.scenarios:
        layouts[name], of_layout = read_layout(name, job, extent, max_depth_m, engine.folder)
        found += of_layout
    footprints = {name: layout.footprint for name, layout in layouts.items()}
    offset_zones, of_offsets = offsets.read_zones(job, layouts, extent, engine.folder)
    found += of_offsets
    if job.payback:
        payback.check(job.payback, footprints)
    if job.compensation:
        compensation.check(job.compensation)

    map_areas, search_areas, exclusions = [], [], shapely.Polygon()
    if job.cost_map:
        map_area = areas.map_area(job.cost_map, footprints, extent, engine.folder)
        map_areas = [map_area.shape]
        found += map_area.findings
    if job.siting:
        search_areas = areas.search_areas(job.siting, footprints, job.drainage_distance_m)
        excluded = drawings.read_area("exclusions", job.siting.exclusions, extent, engine.folder)
        exclusions = excluded.shape
        found += excluded.findings

    taken = [shape for footprint in footprints.values() for shape in footprint.shapes]
    # The margin allows for the rounded corners, which a buffer draws as chords.
    margin_m = job.drainage_distance_m * 1.02 + 1
    reach = shapely.union_all(shapely.buffer([*map_areas, *search_areas, *taken], margin_m))
    with_offsets = shapely.union_all([reach, *offset_zones.get("shape", ())])
    staged = staging.stage_layers(
        [*stands.site_layers, *dividing], with_offsets, stands.crs, engine
    )
    count = len(stands.site_layers)
    site_data, of_site = _site_data(job, stands, staged.layers[:count], with_offsets, engine)
    found += staged.findings + of_site

    zoning = find_pieces(layouts, job, site_data, engine)
    found += zoning.pieces.findings
    counted = zoning.pieces.table[is_counted(zoning.pieces.table)]
    found += suitability.check(counted, job, opened.setup.factors)
    in_offsets = offsets.find_pieces(offset_zones, site_data, engine)
    if job.has_offsets:
        found += in_offsets.findings.beyond(found, "stands under offsets")
        found += in_offsets.findings.notes()
    mapped = areas.pieces_in(map_areas, site_data, found, engine, gettext_noop("Mapping"))
    found += mapped.findings
    searched = areas.pieces_in(search_areas, site_data, found, engine, gettext_noop("Searching"))
    found += searched.findings
    if context := map_context.around(job, reach.bounds, stands.crs, engine.folder):
        works = {name: footprint.shared_works for name, footprint in footprints.items()}
        context = replace(context, stand_map=stands, exclusions=exclusions, shared_works=works)
    return Inputs(
        setup=opened.setup,
        crs=stands.crs,
        growth_table_copies=opened.growth_table_copies,
        ranges=ranges,
        layouts=layouts,
        site_data=site_data,
        zoning=zoning,
        offsets=in_offsets,
        mapped=mapped,
        searched=searched,
        exclusions=exclusions,
        map_context=context,
        divisions=properties.Divisions(group_by, staged.layers[count:]),
        findings=found,
    )


def _site_data(
    job: DeforestationJob,
    stands: StandMap,
    site_layers: list[StagedLayer],
    reach: Geometry,
    engine: Engine,
) -> tuple[SiteData, Findings]:
    """What is known of the ground within `reach`, and the problems found in reading it."""
    found, constants = Findings(), stands.rules.factors.constants
    max_m, depth_map, assumed = stands.rules.maxima["peat_depth_m"], None, None
    if job.peat.depth_m is not None:
        peat_depths.check_depth(job.peat.depth_m, max_m, "peat.depth_m")
    if job.peat.depth:
        extent = stands.reference_extent()
        depth_map = peat_depths.read(job.peat.depth, reach, extent, constants, max_m, engine.folder)
        found += depth_map.findings
    if job.uncovered:
        assumed = uncovered.assumed_stand(job.uncovered, stands, engine.folder)
    around = Surroundings(stands, site_layers, job.partition_size)
    depths = Depths(depth_map, job.peat.depth_m, constants["peat_least_depth_m"])
    return SiteData(around, depths, assumed), found
