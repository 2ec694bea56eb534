"""A scenario's layout: its footprint, and where within it the works dig and replant."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from orgbalt_geo.common import problems
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs import drawings, peat_depths, provenance
from orgbalt_geo.inputs.drawings import Drawn
from orgbalt_geo.inputs.formats.drawings.taking import Sort, Wanted
from orgbalt_geo.jobs.deforestation import drawing_rules, treatments
from orgbalt_geo.jobs.deforestation.footprints import Footprint, read_footprint
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, Excavation
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.model.uses import BUILT
from orgbalt_geo.spatial import zones
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA, ReferenceExtent
from orgbalt_geo.spatial.overlay import SLIVER_M2

MAX_SHARE_OUTSIDE = 0.02  # of an excavation; less is taken as inexact drawing

REPLANT_OUTSIDE = Kind(
    WARNING,
    "Part of the ground to replant lies outside the footprint, so it is neither cleared nor "
    "replanted",
    "Temporary works are cleared too, so add them to the footprint.",
)
HIDDEN = Kind(
    WARNING,
    "These works lie within others that are listed earlier, so their own use and depth don't count",
    "If they should, list them first.",
)
DUG_OUTSIDE = Kind(WARNING, "The edge of an excavation lies outside the footprint, and is left out")


class DugGround(NamedTuple):
    shape: Geometry
    depth_m: float


class Layout(NamedTuple):
    footprint: Footprint
    replant: Geometry | None  # None if a share of all built forest is replanted
    excavations: list[DugGround]  # the deepest first


class Part(NamedTuple):
    """Ground that is treated alike."""

    shape: Geometry
    treatment: Treatment
    replanted_share: float


def read_layout(
    name: str, job: DeforestationJob, extent: ReferenceExtent, max_depth_m: float, scratch: Path
) -> tuple[Layout, Findings]:
    """The layout of the scenario `name`, with what was read and found wrong."""
    scenario = job.scenarios[name]
    footprint, found = read_footprint(name, scenario, extent, scratch)
    for one in dict.fromkeys(footprint.treatments):
        peat_depths.check_depth(
            one.excavation_m, max_depth_m, f"scenarios.{name}.works.dig.depth_m"
        )
        remarks = treatments.remarks(one, scenario, job.period)
        found += problems.of_remarks(((kind, f"{name}: {one.kind}") for kind in remarks), "")
    footprint = footprint._replace(
        treatments=[one.within(job.period) for one in footprint.treatments]
    )
    if scenario.works:
        found += problems.combine(_hidden_works(name, footprint))
    replant = None
    if scenario.replant:
        area = drawings.read_area("replanting", scenario.replant, extent, scratch)
        replant = area.shape
        found += area.findings + _replanting_outside(name, area, footprint)

    dug = []
    for spec in scenario.excavation:
        peat_depths.check_depth(spec.depth_m, max_depth_m, f"scenarios.{name}.excavation.depth_m")
        shape, of_layer = _excavation(name, spec, footprint, extent, scratch)
        dug.append(DugGround(shape, spec.depth_m))
        found += of_layer
    return Layout(footprint, replant, sorted(dug, key=lambda one: -one.depth_m)), found


def _hidden_works(name: str, footprint: Footprint) -> Iterator[Findings]:
    """Warnings of works that count for nothing, as earlier ones cover them."""
    covered = shapely.Polygon()
    for one, shape in footprint.by_treatment():
        if shape.difference(covered).area < MAX_SHARE_OUTSIDE * shape.area:
            yield problems.of_file(HIDDEN, "", "", f"{name}: {one.kind}", shape.area / M2_PER_HA)
        covered = covered.union(shape)


def _replanting_outside(name: str, replant: drawings.Area, footprint: Footprint) -> Findings:
    file = str(replant.findings.inputs[0].details["file"])
    outside_m2 = replant.shape.difference(shapely.union_all(footprint.shapes)).area
    if replant.shape.area - outside_m2 < SLIVER_M2:
        raise InputError(
            tr(
                "{file}: the ground to replant lies wholly outside the footprint of scenario "
                '"{scenario}". Check the file and its CRS. Temporary works are cleared too, so '
                "they belong in the footprint as well.",
                file=file,
                scenario=name,
            )
        )
    if outside_m2 > MAX_SHARE_OUTSIDE * replant.shape.area:
        return problems.of_file(REPLANT_OUTSIDE, file, "", name, outside_m2 / M2_PER_HA)
    return Findings()


def _excavation(
    name: str, spec: Excavation, footprint: Footprint, extent: ReferenceExtent, scratch: Path
) -> tuple[Geometry, Findings]:
    sort: Sort = "points" if spec.radius_m else "lines" if spec.width_m else "areas"
    cleared, dug, found = shapely.union_all(footprint.shapes), [], Findings()
    wanted = Wanted(sort, picker=drawing_rules.pick)
    for layer in drawings.read_drawn(spec, [], extent, scratch, wanted):
        shapes, of_layer = _dug_shapes(layer, spec)
        outside_m2 = shapely.area(shapely.difference(shapes, cleared))
        beyond = outside_m2 > np.maximum(MAX_SHARE_OUTSIDE * shapely.area(shapes), SLIVER_M2)
        file, outside_ha = layer.source.name, outside_m2.sum() / M2_PER_HA
        if beyond.any():
            raise InputError(
                tr(
                    "{file}, row {rows}: {outside_ha:.3f} ha of the excavation lies outside the "
                    'footprint of scenario "{scenario}". Ground that is dug is cleared too, so '
                    "add it to the footprint, or correct the excavation.",
                    file=file,
                    rows=listing(layer.cells.index[beyond], 5),
                    outside_ha=outside_ha,
                    scenario=name,
                )
            )
        if outside_m2.sum() > SLIVER_M2:
            of_layer += problems.of_file(DUG_OUTSIDE, file, "", name, outside_ha)
        found += of_layer
        found += provenance.of_input(
            "excavation", layer.source, [layer.sha256], extent.crs, scenario=name
        )
        dug += list(shapes)
    return shapely.union_all(dug), found


def _dug_shapes(layer: Drawn, spec: Excavation) -> drawings.Polygons:
    """The area that is dug for each feature."""
    dimension = 0 if spec.radius_m else 1 if spec.width_m else 2
    wrong = ~shapely.is_empty(layer.shapes) & (shapely.get_dimensions(layer.shapes) != dimension)
    if wrong.any():
        wanted = (tr("point"), tr("line"), tr("area"))[dimension]
        raise InputError(
            tr(
                "{file}, row {row}: is no {wanted}. An excavation is areas alone, or points with "
                '"radius_m", or lines with "width_m".',
                file=layer.source.name,
                row=layer.cells.index[wrong][0],
                wanted=wanted,
            )
        )
    shapes = layer.shapes
    if spec.radius_m:
        shapes = shapely.buffer(shapes, spec.radius_m, quad_segs=32)
    elif spec.width_m:
        shapes = shapely.buffer(shapes, spec.width_m / 2, cap_style="flat")
    return drawings.polygons(layer._replace(shapes=shapes))


def parts(ground: Geometry, treatment: Treatment, layout: Layout, usual_share: float) -> list[Part]:
    """The parts of one kind's ground. Where excavations overlap, the deepest counts."""
    by_share = [(ground, usual_share if treatment.use == BUILT else 0.0)]
    if treatment.use == BUILT and layout.replant is not None:
        inside, outside = zones.split(ground, layout.replant)
        by_share = [(inside, 1.0), (outside, 0.0)]
    found = []
    for shape, share in by_share:
        for dug in layout.excavations:
            if dug.depth_m > treatment.excavation_m:
                inside, shape = zones.split(shape, dug.shape)
                deeper = treatment._replace(excavation_m=dug.depth_m, digging_years=1)
                found.append(Part(inside, deeper, share))
        found.append(Part(shape, treatment, share))
    return [part for part in found if part.shape.area > 0]
