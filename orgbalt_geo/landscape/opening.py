"""Open what a job on stands names: its parameters, growth tables, stands and site layers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import growth_tables, overlay_layers, parameter_sets
from orgbalt_geo.inputs.formats.sources import GisSource, Source
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.inputs.stands.column_maps import StandFile
from orgbalt_geo.inputs.stands.inventory_years import JobYears
from orgbalt_geo.inputs.stands.opening import findings_of, in_order, open_stands
from orgbalt_geo.inputs.stands.parsing import ReadingRules
from orgbalt_geo.inputs.stands.vocabulary import SiteTypes
from orgbalt_geo.keys.jobs import StandJob
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import Accounting
from orgbalt_geo.model.land import UserCurves
from orgbalt_geo.parameters.arrays import to_factors, with_tier1_soil
from orgbalt_geo.parameters.sets import ParameterSet
from orgbalt_geo.spatial import coordinate_systems
from orgbalt_geo.spatial.boxes import Box


class ModelSetup(NamedTuple):
    """What the model is run with, apart from the land."""

    parameters: ParameterSet
    factors: Factors
    user_curves: UserCurves
    accounting: Accounting
    tier1: Factors  # the same factors with IPCC's for organic soil, as a second opinion


def model_setup(
    job: StandJob, parameters: ParameterSet, factors: Factors, user_curves: UserCurves
) -> ModelSetup:
    tier1 = with_tier1_soil(factors, parameters, job.climate_zone)
    return ModelSetup(parameters, factors, user_curves, job.accounting, tier1)


class AreaTables(NamedTuple):
    """Stands that have an area but no place."""

    files: list[StandFile[Source]]
    rules: ReadingRules


class StandMap(NamedTuple):
    """Stands that have polygons, and the site layers over them."""

    files: list[StandFile[GisSource]]
    rules: ReadingRules
    crs: CRS  # the working CRS
    site_layers: list[OverlayLayer]
    carried: Sequence[str] = ()  # columns to group by, which come along with the stands near works

    @property
    def name(self) -> str:
        return listing(dict.fromkeys(file.source.name for file in self.files), 3)

    def reference_extent(self) -> coordinate_systems.ReferenceExtent:
        return coordinate_systems.ReferenceExtent(self.crs, self.box())

    def box(self) -> Box:
        sources = [file.source for file in self.files]
        boxes = [coordinate_systems.reproject_box(s.box, s.crs, self.crs) for s in sources if s.box]
        west, south, east, north = shapely.total_bounds([shapely.box(*box) for box in boxes])
        return west, south, east, north


class Opened(NamedTuple):
    setup: ModelSetup
    stands: AreaTables | StandMap
    growth_table_copies: dict[str, pd.DataFrame]
    findings: Findings

    @property
    def crs(self) -> CRS | None:
        return self.stands.crs if isinstance(self.stands, StandMap) else None


def open_job(job: StandJob, scratch: Path) -> Opened:
    """The job's setup and its opened layers. No stand is read yet."""
    parameters = parameter_sets.load(job.parameters, job.overrides)
    factors = to_factors(parameters, job.gwp, job.climate_zone)
    layers = [open_stands(spec, scratch) for spec in job.stand_layers]
    site_types = SiteTypes(parameters.tables["site_types"])
    rules = ReadingRules(
        factors,
        site_types,
        maxima=parameters.tables["plausible"]["maximum"].to_dict(),
        years=JobYears(job.start_year, job.inventory_year),
    )
    for spec in job.stand_layers:  # a mistake is reported even if no stand of that layer is needed
        site_types.site(spec.defaults, "stands: defaults")
    stands = _stands(job, _named_apart(in_order(layers)), rules, scratch)
    findings = problems.combine(map(findings_of, layers))
    findings += parameter_sets.idle_edits(parameters, factors.curves)
    user_tables = growth_tables.read_curves(job.growth_tables, factors)
    setup = model_setup(job, parameters, factors, user_tables.curves)
    return Opened(setup, stands, user_tables.copies, findings + user_tables.findings)


def _named_apart(files: list[StandFile[Source]]) -> list[StandFile[Source]]:
    """The files, numbered where they share a name: land.gpkg #1, land.gpkg #2."""
    counts, seen, named = Counter(file.source.name for file in files), Counter[str](), []
    for file in files:
        name = file.source.name
        seen[name] += 1
        if counts[name] > 1:
            name += f" #{seen[name]}"
        named.append(replace(file, source=replace(file.source, name=name)))
    return named


def _stands(
    job: StandJob, files: list[StandFile[Source]], rules: ReadingRules, scratch: Path
) -> AreaTables | StandMap:
    name = files[0].source.name
    mapped = [
        StandFile(file.number, file.source, file.column_map)
        for file in files
        if isinstance(file.source, GisSource)
    ]
    if not mapped:
        if job.site_layers:
            raise needs_geometry(name, tr("site layers"))
        return AreaTables(files, rules)
    if len(mapped) < len(files):
        table = next(file.source for file in files if not isinstance(file.source, GisSource))
        raise InputError(
            tr(
                "{file}: some files of stands have geometry and some have none, like this one. "
                'Join it to its polygons with "table", or run it as a job of its own.',
                file=table.name,
            )
        )
    first = mapped[0].source
    if first.box is None:
        raise InputError(tr("{file}: every geometry is empty. Export the layer again.", file=name))
    site_layers = [
        overlay_layers.open_site_layer(spec, scratch, rules.site_types) for spec in job.site_layers
    ]
    return StandMap(
        mapped, rules, coordinate_systems.working_crs(first.crs, first.box), site_layers
    )


def require_map(stands: AreaTables | StandMap, laid_over: str) -> StandMap:
    """The stands, if they have polygons. `laid_over` names what needs them, for the error."""
    if isinstance(stands, AreaTables):
        raise needs_geometry(stands.files[0].source.name, laid_over)
    return stands


def needs_geometry(name: str, laid_over: str) -> InputError:
    return InputError(
        tr(
            "{file}: is a table with no geometry, so it can't be overlaid with {laid_over}. Give "
            'polygons as "stands", and join this table to them with "table".',
            file=name,
            laid_over=laid_over,
        )
    )
