"""The keys of every job, and those that the jobs on stands share."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from orgbalt_geo.common import limits
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys import values
from orgbalt_geo.keys.harvest import Harvest
from orgbalt_geo.keys.layers import (
    GroupLayer,
    GrowthTable,
    Layer,
    SiteLayer,
    StandLayer,
    StandLayers,
)
from orgbalt_geo.keys.values import REQUIRED, Keyword, Section, Several, Text, key
from orgbalt_geo.model.forest import Accounting


class DocumentKeys(Section):
    """What only the report's author can know."""

    author: Text = key("", "The author, for the title page and the Word file's properties.")
    client: Text = key("", "The client, for the title page.")
    location: Text = key("", "Where the project lies, for the title page.")
    description: Text = key("", "The opening of the section on the project.")
    data: Text = key("", "Who supplied the input files, and when.")
    template: values.File | None = key(
        None, "A Word file whose styles, header and footer the report takes."
    )
    background: Several[Layer] = key([], "Pictures and layers behind the maps.")


class Job(Section):
    """What every kind of job has."""

    job: Keyword[str] = key(
        REQUIRED, "The calculation: deforestation, projection, measures, crediting or gain_loss."
    )
    name: Text = key("", "The report's title.")
    language: values.Language = key(
        "en", gettext_noop("The language of the report and the messages: en or lv.")
    )
    report: bool = key(True, "Whether the report, its figures and the workbook are written.")
    document: DocumentKeys = key(
        DocumentKeys(),
        gettext_noop(
            "What only you can tell the report. What is left out is shown as a gap to fill in."
        ),
        example=gettext_noop("{author: Your name, client: The client, location: The parish}"),
    )
    shapefile: bool = key(False, "Whether the layers are written as shapefiles too.")
    parameters: values.ParameterSetName = key(
        "orgbalt-2024", "A built-in parameter set, or a folder of your own.", label="Parameter set"
    )
    overrides: dict[str, Any] = key({}, "Single parameters that you change.")
    start_year: values.Year = key(
        2025, gettext_noop("The first year of the period."), label="First year"
    )


class Uncertainty(Section):
    draws: Annotated[int, Field(ge=20, le=limits.DRAWS)] = key(
        1000, "How many random simulations are run.", label="Number of random simulations"
    )
    seed: Annotated[int, Field(ge=0)] = key(
        1, "The same seed gives the same intervals.", label="Seed of the random numbers"
    )
    only: Annotated[Several[Text], Field(min_length=1)] | None = key(
        None, "The factors that vary, if not all of them.", label="The only factors that vary"
    )


class StandJob(Job):
    """The jobs that run the forest and soil model on stands."""

    gwp: values.Gwp | None = key(
        None,
        "Whose warming potentials turn CH4 and N2O into CO2e, if not the parameter set's.",
        label="Global warming potentials (IPCC report)",
    )
    climate_zone: values.ClimateZone = key(
        "temperate",
        "The zone of IPCC's soil factors and their ranges.",
        label="Climate zone for IPCC's factors",
        value_labels={"temperate": "Temperate", "boreal": "Boreal"},
    )
    years: values.Years = key(
        50,
        gettext_noop("How many years are calculated."),
        label="Length of the period",
        unit="years",
    )
    stands: StandLayers = key(
        REQUIRED, gettext_noop("The layers of stands. Where two overlap, the earlier one counts.")
    )
    inventory_year: values.Year | None = key(
        None,
        "The year from which old stand data are grown to the start year.",
        label="Year of the inventory",
    )
    site_layers: Several[SiteLayer] = key(
        [],
        gettext_noop(
            "Soil maps, as polygons or class rasters. They override the stands' own soil; the "
            "first wins."
        ),
    )
    growth_tables: Several[GrowthTable] = key([], "Growth tables of your own.")
    living_biomass: values.LivingBiomass = key(
        "gain_loss",
        "How living trees are counted.",
        label="Living trees are counted by",
        value_labels={
            "gain_loss": "Gains less losses",
            "stock_difference": "The change in their stock",
        },
    )
    organic_soil: values.OrganicSoil = key(
        "all",
        "Which organic soil's emission today is counted.",
        label="Organic soil whose emission today is counted",
        value_labels={
            "all": "All of it",
            "drained": "Drained soil",
            "drained_minus_wet": "Drained soil, less what it would emit if wet",
        },
    )
    burn_residues: bool = key(
        False,
        "Whether logging residues are collected for fuel.",
        label="Logging residues are collected for fuel",
        value_labels={"True": "Yes", "False": "No"},
    )
    on_invalid: Keyword[Literal["stop", "skip"]] = key(
        "stop",
        gettext_noop("At stands with errors: stop, or skip them and say how many."),
        label="Stands with errors",
        value_labels={"stop": "They stop the run", "skip": "They are left out"},
    )
    partition_size: Annotated[int, Field(ge=1)] = key(
        20_000, "How many stands are calculated at a time. It changes no total."
    )
    uncertainty: Uncertainty | None = key(
        None, gettext_noop("The 95% interval of each total."), example="{draws: 1000}"
    )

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
    items = values.one_or_more(value)
    return {
        "columns": [item for item in items if not is_file(item)],
        "layers": [item for item in items if is_file(item)],
    }


class Grouping(Section):
    columns: list[Text] = key([], "Columns of the stands whose values are the groups.")
    layers: list[GroupLayer] = key([], "Layers of regions.")


GroupByKey = Annotated[Grouping, BeforeValidator(_columns_or_layer)]


class GroupedJob(StandJob):
    """The jobs that cover every stand, and total them by group."""

    group_by: GroupByKey = key(
        Grouping(),
        "What the totals are given by: a column, a layer of regions, or a list of these.",
    )
    harvest: Harvest = key(
        True, "How much is felled: true, false, when_ripe, or a target for the whole job."
    )
