"""The keys of every job, and those that the jobs on stands share."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from orgbalt_geo.common import limits
from orgbalt_geo.common.i18n import gettext_noop, tr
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
    Key,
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

    author: Annotated[
        Text, Key("The author, for the title page and the Word file's properties.")
    ] = ""
    client: Annotated[Text, Key("The client, for the title page.")] = ""
    location: Annotated[Text, Key("Where the project lies, for the title page.")] = ""
    description: Annotated[Text, Key("The opening of the section on the project.")] = ""
    data: Annotated[Text, Key("Who supplied the input files, and when.")] = ""
    template: Annotated[
        File | None, Key("A Word file whose styles, header and footer the report takes.")
    ] = None
    background: Annotated[list[Layer], Several, Key("Pictures and layers behind the maps.")] = []


class Job(Section):
    """What every kind of job has."""

    job: Annotated[
        str,
        Keyword,
        Key("The calculation: deforestation, projection, measures, crediting or gain_loss."),
    ]
    name: Annotated[Text, Key("The report's title.")] = ""
    language: Annotated[
        Language, Key(gettext_noop("The language of the report and the messages: en or lv."))
    ] = "en"
    report: Annotated[
        bool, Key("Whether the report, its figures and the workbook are written.")
    ] = True
    document: Annotated[
        DocumentKeys,
        Key(
            gettext_noop(
                "What only you can tell the report. What is left out is shown as a gap to fill in."
            ),
            example=gettext_noop("{author: Your name, client: The client, location: The parish}"),
        ),
    ] = DocumentKeys()
    shapefile: Annotated[bool, Key("Whether the layers are written as shapefiles too.")] = False
    parameters: Annotated[
        ParameterSetName,
        Key(
            "A built-in parameter set, or a folder of your own.",
            label=gettext_noop("Parameter set"),
        ),
    ] = "orgbalt-2024"
    overrides: Annotated[dict[str, Any], Key("Single parameters that you change.")] = {}
    start_year: Annotated[
        Year, Key(gettext_noop("The first year of the period."), label=gettext_noop("First year"))
    ] = 2025


class Uncertainty(Section):
    draws: Annotated[
        int,
        Field(ge=20, le=limits.DRAWS),
        Key(
            "How many random simulations are run.",
            label=gettext_noop("Number of random simulations"),
        ),
    ] = 1000
    seed: Annotated[
        int,
        Field(ge=0),
        Key(
            "The same seed gives the same intervals.",
            label=gettext_noop("Seed of the random numbers"),
        ),
    ] = 1
    only: Annotated[
        Annotated[list[Text], Several, Field(min_length=1)] | None,
        Key(
            "The factors that vary, if not all of them.",
            label=gettext_noop("The only factors that vary"),
        ),
    ] = None


class StandJob(Job):
    """The jobs that run the forest and soil model on stands."""

    gwp: Annotated[
        Gwp | None,
        Key(
            "Whose warming potentials turn CH4 and N2O into CO2e, if not the parameter set's.",
            label=gettext_noop("Global warming potentials (IPCC report)"),
        ),
    ] = None
    climate_zone: Annotated[
        ClimateZone,
        Key(
            "The zone of IPCC's soil factors and their ranges.",
            label=gettext_noop("Climate zone for IPCC's factors"),
            value_labels={"temperate": gettext_noop("Temperate"), "boreal": gettext_noop("Boreal")},
        ),
    ] = "temperate"
    years: Annotated[
        Years,
        Key(
            gettext_noop("How many years are calculated."),
            label=gettext_noop("Length of the period"),
            unit="years",
        ),
    ] = 50
    stands: Annotated[
        StandLayers,
        Key(gettext_noop("The layers of stands. Where two overlap, the earlier one counts.")),
    ]
    inventory_year: Annotated[
        Year | None,
        Key(
            "The year from which old stand data are grown to the start year.",
            label=gettext_noop("Year of the inventory"),
        ),
    ] = None
    site_layers: Annotated[
        list[SiteLayer],
        Several,
        Key(
            gettext_noop(
                "Soil maps, as polygons or class rasters. They override the stands' own soil; the "
                "first wins."
            )
        ),
    ] = []
    growth_tables: Annotated[list[GrowthTable], Several, Key("Growth tables of your own.")] = []
    living_biomass: Annotated[
        LivingBiomass,
        Key(
            "How living trees are counted.",
            label=gettext_noop("Living trees are counted by"),
            value_labels={
                "gain_loss": gettext_noop("Gains less losses"),
                "stock_difference": gettext_noop("The change in their stock"),
            },
        ),
    ] = "gain_loss"
    organic_soil: Annotated[
        OrganicSoil,
        Key(
            "Which organic soil's emission today is counted.",
            label=gettext_noop("Organic soil whose emission today is counted"),
            value_labels={
                "all": gettext_noop("All of it"),
                "drained_minus_wet": gettext_noop("Drained soil, less what it would emit if wet"),
            },
        ),
    ] = "all"
    burn_residues: Annotated[
        bool,
        Key(
            "Whether logging residues are collected for fuel.",
            label=gettext_noop("Logging residues are collected for fuel"),
            value_labels={"True": gettext_noop("Yes"), "False": gettext_noop("No")},
        ),
    ] = False
    on_invalid: Annotated[
        Literal["stop", "skip"],
        Keyword,
        Key(
            gettext_noop("At stands with errors: stop, or skip them and say how many."),
            label=gettext_noop("Stands with errors"),
            value_labels={
                "stop": gettext_noop("They stop the run"),
                "skip": gettext_noop("They are left out"),
            },
        ),
    ] = "stop"
    partition_size: Annotated[
        int, Field(ge=1), Key("How many stands are calculated at a time. It changes no total.")
    ] = 20_000
    uncertainty: Annotated[
        Uncertainty | None,
        Key(gettext_noop("The 95% interval of each total."), example="{draws: 1000}"),
    ] = None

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
    columns: Annotated[list[Text], Key("Columns of the stands whose values are the groups.")] = []
    layers: Annotated[list[GroupLayer], Key("Layers of regions.")] = []


class GroupedJob(StandJob):
    """The jobs that cover every stand, and total them by group."""

    group_by: Annotated[
        Grouping,
        BeforeValidator(_columns_or_layer),
        Key("What the totals are given by: a column, a layer of regions, or a list of these."),
    ] = Grouping()
    harvest: Annotated[
        Harvest, Key("How much is felled: true, false, when_ripe, or a target for the whole job.")
    ] = True
