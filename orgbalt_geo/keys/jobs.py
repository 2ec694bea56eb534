"""The keys of every job, and those that the jobs on stands share."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import (
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
)

from orgbalt_geo.common import limits
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.harvest import Harvest
from orgbalt_geo.keys.layers import (
    GroupLayer,
    GrowthTable,
    Layer,
    SiteLayer,
    StandLayer,
    StandLayers,
)
from orgbalt_geo.keys.values import (
    ClimateZone,
    File,
    Gwp,
    Keyword,
    Language,
    LivingBiomass,
    OrganicSoil,
    ParameterSetName,
    Section,
    Several,
    Text,
    Year,
    Years,
    one_or_more,
)
from orgbalt_geo.model.forest import Accounting


class DocumentKeys(Section):
    """What only the report's author can know."""

    author: Text = ""
    client: Text = ""
    location: Text = ""
    description: Text = ""  # of the project
    data: Text = ""  # where the inputs came from, and when
    template: File | None = None  # a Word file whose styles, header and footer the report takes
    background: Annotated[list[Layer], Several] = []  # pictures and layers behind the maps


class Job(Section):
    """What every kind of job has."""

    job: Annotated[str, Keyword]
    name: Text = ""
    language: Language = "en"
    report: bool = True
    document: DocumentKeys = DocumentKeys()
    shapefile: bool = False
    parameters: ParameterSetName = "orgbalt-2024"
    overrides: dict[str, Any] = {}
    start_year: Year = 2025


class Uncertainty(Section):
    draws: Annotated[int, Field(ge=20, le=limits.DRAWS)] = 1000
    seed: Annotated[int, Field(ge=0)] = 1
    only: Annotated[list[Text], Several, Field(min_length=1)] | None = None


class StandJob(Job):
    """The jobs that run the forest and soil model on stands."""

    gwp: Gwp | None = None
    climate_zone: ClimateZone = "temperate"
    years: Years = 50
    stands: StandLayers
    inventory_year: Year | None = None
    site_layers: Annotated[list[SiteLayer], Several] = []
    growth_tables: Annotated[list[GrowthTable], Several] = []
    living_biomass: LivingBiomass = "gain_loss"
    organic_soil: OrganicSoil = "all"
    burn_residues: bool = False
    on_invalid: Annotated[Literal["stop", "skip"], Keyword] = "stop"
    partition_size: Annotated[int, Field(ge=1)] = 20_000
    uncertainty: Uncertainty | None = None

    @field_validator("inventory_year")
    @classmethod
    def _before_the_start(cls, year: int | None, info: ValidationInfo) -> int | None:
        start = info.data.get("start_year")
        if year is None or start is None:
            return year
        if year > start:
            raise ValueError(
                tr(
                    "{year} is after the start year, {start}, and stands can't be grown "
                    'backwards. Correct it, or set a later "start_year"',
                    year=year,
                    start=start,
                )
            )
        if start - year > limits.INVENTORY_AGE_YEARS:
            raise ValueError(
                tr(
                    "{year} is over {limit} years before the start year, {start}. Correct one of "
                    "them",
                    year=year,
                    limit=limits.INVENTORY_AGE_YEARS,
                    start=start,
                )
            )
        return year

    @property
    def stand_layers(self) -> list[StandLayer]:
        """Where they overlap, the earlier counts."""
        return self.stands if isinstance(self.stands, list) else [self.stands]

    @property
    def period(self) -> range:
        return range(self.start_year, self.start_year + self.years)

    @property
    def accounting(self) -> Accounting:
        return Accounting(self.living_biomass, self.organic_soil, self.burn_residues)


def _columns_or_layer(value: Any) -> Any:
    def is_file(item: Any) -> bool:
        suffix = r"\.(gpkg|shp|zip|7z|gdb|geojson|json|gml|tab|mif|fgb|(geo)?parquet|kml|kmz)$"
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


class GroupedJob(StandJob):
    """The jobs that cover every stand, and total them by group."""

    group_by: Annotated[Grouping, BeforeValidator(_columns_or_layer)] = Grouping()
    harvest: Harvest = True
