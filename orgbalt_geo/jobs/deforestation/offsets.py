"""Open land elsewhere that the client plants or rewets. It is never netted into the impact."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from orgbalt_geo import pieces
from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.common.classes import CLEARCUT, DRAINED, FOREST, ORGANIC, UNKNOWN, WET
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import drawings
from orgbalt_geo.jobs.deforestation import hectare, suitability, treatments, zoning
from orgbalt_geo.jobs.deforestation.balance import CLASS_COLUMNS
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.layouts import MAX_SHARE_OUTSIDE, Layout
from orgbalt_geo.jobs.deforestation.result_warnings import MIN_T_CO2E
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.jobs.deforestation.zoning import SiteData
from orgbalt_geo.landscape import nearby
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import ledger, uses
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.uses import NO_USE
from orgbalt_geo.model.works import Works
from orgbalt_geo.pieces import Pieces
from orgbalt_geo.spatial import zones
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA, ReferenceExtent
from orgbalt_geo.spatial.overlay import SLIVER_M2

TOTALS = ("offset_t_co2e", "offset_tier1_t_co2e", "offset_by_set_t_co2e")

INSIDE_THE_WORKS = gettext_noop(
    "{place}: {area_ha:.3f} ha of the offset lies inside the works. An offset is land elsewhere, "
    'so cut it back. For ground that is restored after the works, give them "then".'
)
ON_FOREST = gettext_noop(
    "{place}: {area_ha:.3f} ha of the offset is forest or clear-cut. An offset is open land that "
    "is planted or rewetted, so cut it back, or correct the stands."
)
ON_UNKNOWN_LAND = gettext_noop(
    "{place}: no stand covers {area_ha:.3f} ha of the offset, and nothing is credited on land that "
    'is unknown or assumed. Add a layer with that land to "stands", and check the CRS.'
)
EDGES = {  # the warning that stands in for each refusal, if only an edge is at fault
    INSIDE_THE_WORKS: Kind(WARNING, "The edge of an offset lies inside the works, and is left out"),
    ON_FOREST: Kind(WARNING, "The edge of an offset is forest, and is left out"),
    ON_UNKNOWN_LAND: Kind(WARNING, "The edge of an offset lies on no stand, and is left out"),
}
OVERLAP = Kind(WARNING, "Offsets overlap, and that ground counts once, for the earlier one")
NO_SAVING = Kind(
    WARNING,
    "This part of an offset saves nothing, as it has that use already or would emit more under it",
    "Check the land's present use in the stands.",
)
REWETTED_BY_TIER1 = Kind(
    NOTE,
    "Rewetted offsets count by IPCC Tier 1 factors, as OrgBalt's were not made for rewetting",
)


class Assessed(NamedTuple):
    """Each array and `rows` have a value for each piece."""

    pieces: pd.DataFrame
    rows: pd.DataFrame  # the results, with classes by name
    is_rewetted: Flags
    credited_share: Array  # what is left after the deduction for risk


def read_zones(
    job: DeforestationJob, layouts: Mapping[str, Layout], extent: ReferenceExtent, scratch: Path
) -> tuple[pd.DataFrame, Findings]:
    """A zone for each offset, with its `place` in the job file. The earlier of two counts."""
    rows, found = [], Findings()
    for name, scenario in job.scenarios.items():
        works, earlier = (
            shapely.geometrycollections(layouts[name].footprint.shapes),
            shapely.Polygon(),
        )
        for number, keys in enumerate(scenario.offsets, start=1):
            area = drawings.read_area("offset", [keys], extent, scratch)
            file = area.findings.inputs[0].details["file"]
            place = f"scenarios.{name}.offsets.{number} ({file})"
            if area.shape.area < SLIVER_M2:
                raise InputError(
                    tr("{file}: has no polygon with any area. Give polygons.", file=file)
                )
            inside, shape = zones.split(area.shape, shapely.union_all(works))
            found += area.findings + _edge(
                INSIDE_THE_WORKS, place, inside.area / M2_PER_HA, area.shape
            )
            twice, shape = zones.split(shape, earlier)
            if twice.area >= SLIVER_M2:
                found += problems.of_file(OVERLAP, str(file), "", name, twice.area / M2_PER_HA)
            earlier = earlier.union(shape)
            kind = keys.kind or treatments.default_kind(keys)
            one = Treatment(kind, keys.use)
            if keys.year and keys.year > job.start_year:
                one = Treatment(kind, NO_USE, keys.use, keys.year)
            if shape.area >= SLIVER_M2:
                rows.append(zoning.zone(name, shape, one, is_offset=True, place=place))
    return pd.DataFrame(rows), found


def _edge(message: str, place: str, area_ha: float, whole: Geometry) -> Findings:
    """Refuse ground that an offset can't have, or warn of it if it is only inexact drawing."""
    if area_ha * M2_PER_HA > MAX_SHARE_OUTSIDE * whole.area:
        raise InputError(tr(message, place=place, area_ha=area_ha))
    if area_ha * M2_PER_HA < SLIVER_M2:
        return Findings()
    return problems.of_file(EDGES[message], place, area_ha=area_ha)


def find_pieces(table: pd.DataFrame, site_data: SiteData, engine: Engine) -> Pieces:
    """The valid pieces of open land in the offsets' zones."""
    if table.empty:
        return Pieces()
    stand_map = site_data.around.stands
    stands, cells = nearby.read_stands(stand_map, table["shape"].to_numpy())
    if not stands:
        stands.findings.stop_at_errors("stop")
        place, shape = table.loc[0, ["place", "shape"]]
        raise InputError(tr(ON_UNKNOWN_LAND, place=place, area_ha=shape.area / M2_PER_HA))
    mapped = site_data._replace(assumed_stand=None)
    stage = gettext_noop("Overlaying offsets")
    table, cut = zoning.cut_by_zones(table, stands, cells, mapped, engine, stage)
    is_valid = zoning.is_counted(cut.table)
    is_forest = cut.table["land_use"].isin([FOREST, CLEARCUT]).to_numpy() & is_valid
    forest_ha = np.bincount(cut.table["zone"], cut.table["area_ha"] * is_forest, len(table))
    found = cut.findings
    for row, area_ha in zip(table.to_dict("records"), forest_ha, strict=True):
        found += _edge(ON_UNKNOWN_LAND, row["place"], row["uncovered_area_ha"], row["shape"])
        found += _edge(ON_FOREST, row["place"], area_ha, row["shape"])
    cut = cut.where(is_valid & ~is_forest)
    found += problems.combine(suitability.on_mineral_soil(cut.table, stand_map.rules.factors))
    return replace(cut, findings=found)


def counting_all_soil(job: DeforestationJob) -> DeforestationJob:
    """The job by which offsets are calculated. As in a measure, wet soil counts too."""
    return job.model_copy(update={"organic_soil": "all"})


def uses_of(table: pd.DataFrame) -> pd.Series:
    """An offset that begins after the first year has its use as the later one."""
    return table["use"].mask(table["use"] == NO_USE, table["later_use"])


def is_rewetted(table: pd.DataFrame, factors: Factors) -> Flags:
    """Which pieces of open land are drained peat that is turned to a wet regime."""
    land = pieces.to_land(table)
    has_ditches = (land.management == UNKNOWN) | (
        factors.soil.open_water[land.management] == DRAINED
    )
    is_drained = (land.soil == ORGANIC) & (land.water != WET) & has_ditches
    return np.asarray(is_drained & uses_of(table).map(lambda use: uses.is_wet(use, factors)), bool)


def _net_t_co2e_ha(works: Works) -> Array:
    return ledger.total("net", ledger.per_hectare(works, ledger.terms_in("net")))


def assess(table: pd.DataFrame, job: DeforestationJob, setup: ModelSetup) -> Assessed:
    """The effect of each piece, t CO2e. A saving is negative."""
    factors = setup.factors
    works = hectare.works_on(table, counting_all_soil(job), setup)
    by_set, by_tier1 = _net_t_co2e_ha(works), _net_t_co2e_ha(replace(works, factors=setup.tier1))
    rewetted = is_rewetted(table, factors)
    per_ha = np.array([np.where(rewetted, by_tier1, by_set), by_tier1, by_set])
    is_planted = uses_of(table).map(lambda use: uses.is_forest(use, factors)).to_numpy(bool)
    credited = np.where(is_planted & (per_ha < 0), 1 - job.afforestation.risk_deduction, 1)
    rows = table[["scenario", "kind"]].assign(
        use=uses_of(table),
        year=table["later_year"].clip(lower=job.start_year),
        stand_id=table["stand_id"],
        **{name: pieces.named(table, name) for name in CLASS_COLUMNS if name != "species"},
        area_ha=table["area_ha"],
        organic_area_ha=table["area_ha"] * (table["soil"] == ORGANIC),
        rewetted_area_ha=table["area_ha"] * rewetted,
        **dict(zip(TOTALS, per_ha * credited * table["area_ha"].to_numpy(), strict=True)),
        offset_t_co2e_ha=per_ha[0] * credited[0],
    )
    return Assessed(table, rows, rewetted, credited[0])


def totals(assessed: Assessed) -> pd.DataFrame:
    """Each offset's area and effect."""
    amounts = ["area_ha", "organic_area_ha", "rewetted_area_ha", *TOTALS]
    by = ["scenario", "kind", "use", "year"]
    return assessed.rows.groupby(by, sort=False, as_index=False)[amounts].sum()


def remarks(assessed: Assessed) -> Iterator[Findings]:
    rows = assessed.rows
    yield from suitability.by_scenario(NO_SAVING, rows[rows["offset_t_co2e_ha"] > -MIN_T_CO2E])
    yield from suitability.by_scenario(REWETTED_BY_TIER1, rows[assessed.is_rewetted])
