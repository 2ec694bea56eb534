"""Find the pieces under each layout, and the ground that no stand covers."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd
import shapely

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Flags, Shapes
from orgbalt_geo.common.classes import ORGANIC, WET
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.findings import Findings
from orgbalt_geo.jobs.deforestation import depths, layouts, uncovered
from orgbalt_geo.jobs.deforestation.depths import Depths
from orgbalt_geo.jobs.deforestation.footprints import Footprint
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.landscape import nearby
from orgbalt_geo.landscape.nearby import Surroundings
from orgbalt_geo.landscape.opening import StandMap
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
OF_ZONE = ["scenario", "cleared", "replanted_share", "excavation_m"]


class SiteData(NamedTuple):
    """All that is known of the ground, whatever the layout."""

    around: Surroundings
    depths: Depths
    assumed_stand: pd.DataFrame | None  # for ground that no stand covers


class Survey(NamedTuple):
    """The pieces under every layout, before anything is calculated."""

    zones: pd.DataFrame  # OF_ZONE, shape, turbines, uncovered_shape and uncovered_area_ha
    pieces: pd.DataFrame  # with zone, OF_ZONE, and `invalid` for those that are skipped
    shapes: Shapes
    findings: Findings


def survey(
    all_layouts: Mapping[str, Layout],
    job: DeforestationJob,
    site_data: SiteData,
    engine: Engine,
    stage: str = gettext_noop("Overlaying"),
) -> Survey:
    footprints = {name: layout.footprint for name, layout in all_layouts.items()}
    table, around = _zones(all_layouts, job), site_data.around
    stands = nearby.read_stands(around.stands, table["shape"].to_numpy())
    if not len(stands.table):
        stands.findings.stop_at_errors("stop")
    for name, footprint in footprints.items():
        own = table.loc[(table["scenario"] == name) & table["cleared"], "shape"].to_numpy()
        _, _, shared_m2 = overlay.shared_areas(stands.shapes, own)
        if not (shared_m2 >= overlay.SLIVER_M2).any():
            raise _misses_the_stands(name, footprint, around.stands)

    zoned = nearby.within(table["shape"].to_numpy(), stands, around.stands.crs)
    zoned = uncovered.filled(zoned, site_data.assumed_stand)
    table = table.assign(uncovered_shape=zoned.uncovered, uncovered_area_ha=zoned.uncovered_ha)
    cut = nearby.cut(zoned, around, engine, stage)
    cut = depths.applied(cut, site_data.depths, around.stands.crs)
    pieces = cut.table.join(table[OF_ZONE].take(cut.table["zone"]).reset_index(drop=True))
    parent = pieces.pop("parent").to_numpy()

    counted = counted_pieces(pieces)
    depths.check_dug(pieces[counted])
    of_counted = cut.problems
    if counted.any() and not counted.all():
        # Assumptions are listed for the ground that counts, so that ground is cut again alone.
        rows = zoned.table.take(parent[counted]).assign(area_ha=pieces["area_ha"][counted].array)
        again = zoned._replace(table=rows, shapes=cut.shapes[counted])
        of_counted = nearby.cut(again, around, engine, f"{stage} with assumptions").problems
    found = [
        *nearby.reading_notes(stands, around.stands, pieces[counted]),
        *_uncovered(table, footprints),
        *(rows[rows["severity"] != NOTE] for rows in cut.problems if len(rows)),
        *(rows[rows["severity"] == NOTE] for rows in of_counted if len(rows)),
        *depths.remarks(pieces[counted], cut.shapes[counted], site_data.depths),
        problems.of_stands(ASSUMED, pieces[counted & pieces["assumed"]]),
    ]
    return Survey(table, pieces, cut.shapes, stands.findings + Findings(found))


def counted_pieces(pieces: pd.DataFrame) -> Flags:
    """Which pieces are valid, and either cleared or undrained peat beside the works."""
    drainable = (pieces["soil"] == ORGANIC) & (pieces["water"] == WET)
    return (~pieces["invalid"] & (pieces["cleared"] | drainable)).to_numpy(bool)


def check_something_is_left(surveyed: Survey, told: pd.DataFrame) -> None:
    """`told` holds the problems, by which stands have been skipped."""
    pieces = surveyed.pieces
    with_ground = set(pieces.loc[pieces["cleared"] & ~pieces["invalid"], "scenario"])
    for name in surveyed.zones["scenario"].unique():
        if name not in with_ground:
            raise InputError(
                tr(
                    'Every stand under scenario "{scenario}" has a problem, so nothing is left to '
                    "calculate. Correct the stands.",
                    scenario=name,
                ),
                told[told["severity"] != NOTE],
            )


def _zones(all_layouts: Mapping[str, Layout], job: DeforestationJob) -> pd.DataFrame:
    """The ground that is cleared, and then the ground beside it that may be drained."""
    cleared, beside = [], []
    for name, layout in all_layouts.items():
        shapes, turbines = layout.footprint.shapes, layout.footprint.turbines
        for ground, ids in zip(*zones.zones(shapes, turbines), strict=True):
            for part in layouts.parts(ground, layout, job.afforestation.share):
                cleared.append(
                    (name, True, part.replanted_share, part.excavation_m, part.shape, ids)
                )
        if job.drainage_distance_m:
            for band, ids in zip(
                *zones.bands(shapes, turbines, job.drainage_distance_m), strict=True
            ):
                beside.append((name, False, 0.0, 0.0, band, ids))
    return pd.DataFrame(cleared + beside, columns=[*OF_ZONE, "shape", "turbines"])


def _uncovered(table: pd.DataFrame, footprints: Mapping[str, Footprint]) -> list[pd.DataFrame]:
    found = []
    bare_ha = table.groupby(["scenario", "cleared"], sort=False)["uncovered_area_ha"].sum()
    for (name, cleared), area_ha in bare_ha[bare_ha * M2_PER_HA >= overlay.SLIVER_M2].items():
        kind = UNCOVERED if cleared else UNCOVERED_BAND
        found.append(problems.of_file(kind, footprints[name].source.name, "", name, area_ha))
    return found


def _misses_the_stands(name: str, footprint: Footprint, stands: StandMap) -> InputError:
    """A footprint that misses the stands is an error, never a zero."""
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
