"""The keys of every job, and of projection and measures."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import (
    BeforeValidator,
    Field,
)

from orgbalt_geo import limits
from orgbalt_geo.config.layers import GroupLayer, GrowthTable, Layer, SiteLayer, StandLayer
from orgbalt_geo.config.values import (
    Amount,
    ClimateZone,
    Gwp,
    Keyword,
    LivingBiomass,
    OrganicSoil,
    ParameterSetName,
    Positive,
    Section,
    Several,
    Share,
    Text,
    Words,
    Year,
    Years,
    one_or_more,
)


class Job(Section):
    """What every kind of job has."""

    job: Annotated[str, Keyword]
    name: Text = ""
    language: Annotated[Literal["en", "lv"], Keyword] = "en"
    report: bool = True
    shapefile: bool = False
    parameters: ParameterSetName = "orgbalt-2024"
    overrides: dict[str, Any] = {}
    start_year: Year = 2025


class Uncertainty(Section):
    draws: Annotated[int, Field(ge=20, le=limits.DRAWS)] = 1000
    seed: Annotated[int, Field(ge=0)] = 1
    only: Annotated[list[Text], Several, Field(min_length=1)] | None = None


class LandJob(Job):
    """The jobs that run the forest and soil model on stands."""

    gwp: Gwp | None = None
    climate_zone: ClimateZone = "temperate"
    years: Years = 50
    stands: StandLayer
    site_layers: Annotated[list[SiteLayer], Several] = []
    growth_tables: Annotated[list[GrowthTable], Several] = []
    living_biomass: LivingBiomass = "gain_loss"
    organic_soil: OrganicSoil = "all"
    burn_residues: bool = False
    on_invalid: Annotated[Literal["stop", "skip"], Keyword] = "stop"
    partition_size: Annotated[int, Field(ge=1)] = 20_000
    uncertainty: Uncertainty | None = None


def _columns_or_layer(value: Any) -> Any:
    def is_file(item: Any) -> bool:
        suffix = r"\.(gpkg|shp|zip|gdb|geojson|json|fgb|parquet|kml|kmz)$"
        named = isinstance(item, str) and re.search(suffix, item, re.IGNORECASE)
        return bool(named) or isinstance(item, Path | pd.DataFrame | dict | GroupLayer)

    if isinstance(value, Grouping) or (isinstance(value, dict) and "columns" in value):
        return value
    items = one_or_more(value)
    return {
        "columns": [item for item in items if not is_file(item)],
        "layers": [item for item in items if is_file(item)],
    }


class Grouping(Section):
    columns: list[Text] = []
    layers: list[GroupLayer] = []


class RegionJob(LandJob):
    """The jobs that cover every stand, and total them by group."""

    group_by: Annotated[Grouping, BeforeValidator(_columns_or_layer)] = Grouping()


class ProjectionJob(RegionJob):
    job: Annotated[Literal["projection"], Keyword]
    living_biomass: LivingBiomass = "stock_difference"
    harvest: bool = True
    yearly_stands: bool = False


class Measure(Section):
    """A built-in measure by its code, with any changes; or a new one."""

    code: Text
    like: Text | None = None
    name: Text | None = None
    land: Words | None = None
    species: Words | None = None
    soil: Words | None = None
    water: Words | None = None
    nutrients: Words | None = None
    within_m_of_water: Annotated[Positive, Field(le=5000)] | None = None
    baseline: Text | None = None
    regime: Text | None = None
    start: Annotated[Literal["now", "final_felling", "stand_age"], Keyword] | None = None
    investment_eur_ha: Amount | None = None
    rotation_cost_eur_ha: Amount | None = None
    first_income_eur_ha: Amount | None = None
    rotation_income_eur_ha: Amount | None = None
    uptake: Share | None = None
    phase_in_years: Years | None = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"code": value}


class MeasuresJob(RegionJob):
    job: Annotated[Literal["measures"], Keyword]
    measures: Annotated[list[Measure], Several, Field(min_length=1)] | None = None
    watercourses: Layer | None = None
    uptake: Share = 1.0
    phase_in_years: Years = 1
    discount_rate: Share | None = None
    potential: Annotated[Literal["actual", "theoretical"], Keyword] = "actual"
    portfolio: Annotated[Literal["largest_reduction", "lowest_cost"], Keyword] = "largest_reduction"
