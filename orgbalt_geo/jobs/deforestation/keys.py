"""The keys of a deforestation job."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import StandJob
from orgbalt_geo.keys.layers import DrawnLayer, PeatDepth
from orgbalt_geo.keys.values import (
    Amount,
    Key,
    Keyword,
    Number,
    OrganicSoil,
    ParameterSetName,
    Section,
    Several,
    Share,
    Text,
    Year,
    Years,
    key_of,
)

STUDY_SHARE = 0.42
USUAL_SPECIES = ("pine", "spruce", "birch", "black_alder")  # to compensate with

Objective = Annotated[Literal["impact", "net"], Keyword]
Metres = Annotated[Number, Field(gt=0, le=5000)]


class TurbinePoints(DrawnLayer):
    radius_m: Annotated[Metres | None, Key("The radius of a round pad.", unit="m")] = None
    length_m: Annotated[Metres | None, Key("The length of a rectangular pad.", unit="m")] = None
    width_m: Annotated[Metres | None, Key("The width of a rectangular pad.", unit="m")] = None
    bearing_deg: Annotated[
        Number,
        Field(ge=-360, le=360),
        Key("The direction of a rectangular pad's length.", unit="degrees"),
    ] = 0

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        is_circle = self.radius_m and not (self.length_m or self.width_m)
        is_rectangle = self.length_m and self.width_m and not self.radius_m
        if not (is_circle or is_rectangle):
            raise ValueError(tr('give the pad either "radius_m", or "length_m" and "width_m"'))
        return self


class Lines(DrawnLayer):
    width_m: Annotated[Metres, Key("The width that is cleared.", unit="m")]


class Excavation(DrawnLayer):
    """Areas; or points with a radius; or lines with a width."""

    depth_m: Annotated[Number, Key("How deep the ground is dug.", unit="m")]
    radius_m: Annotated[Metres | None, Key("The radius that is dug around points.", unit="m")] = (
        None
    )
    width_m: Annotated[Metres | None, Key("The width that is dug along lines.", unit="m")] = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.radius_m and self.width_m:
            raise ValueError(tr('give "radius_m" for points or "width_m" for lines, not both'))
        return self


class Scenario(Section):
    footprint: Annotated[list[DrawnLayer], Several, Key("The areas that are cleared.")] = []
    turbines: Annotated[
        TurbinePoints | None, Key("Turbines as points, with the size of their pads.")
    ] = None
    roads: Annotated[list[Lines], Several, Key("Roads as lines.")] = []
    cables: Annotated[list[Lines], Several, Key("Cable routes as lines.")] = []
    turbine_column: Annotated[Text | None, Key("The column of the turbines' ids.")] = None
    shared: Annotated[
        list[Text], Several, Key("The ids that mark shared works, and no turbine.")
    ] = []
    replant: Annotated[
        list[DrawnLayer],
        Several,
        Key("The ground that is planted again, in place of afforestation's share."),
    ] = []
    excavation: Annotated[list[Excavation], Several, Key("The ground that is dug out.")] = []

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"footprint": value}

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if not (self.footprint or self.turbines or self.roads or self.cables):
            raise ValueError(
                tr('a scenario needs a "footprint", or "turbines", "roads" or "cables"')
            )
        return self


class Afforestation(Section):
    share: Annotated[
        Share,
        Key(
            "The part of the cleared forest that is replanted.",
            label=gettext_noop("Share of cleared forest to replant, where no layer gives it"),
        ),
    ] = STUDY_SHARE
    delay_years: Annotated[
        int,
        Field(ge=0, le=limits.YEARS),
        Key(
            "How long planting is put off.",
            label=gettext_noop("Years until planting begins"),
            unit="years",
        ),
    ] = 0
    planting_years: Annotated[
        Years,
        Key(
            "The time over which planting is spread evenly.",
            label=gettext_noop("Years of planting"),
            unit="years",
        ),
    ] = 5
    risk_deduction: Annotated[
        Share,
        Key(
            "The part that is taken off the benefits of replanting.",
            label=gettext_noop("Deduction for risk"),
        ),
    ] = 0.10
    growth: Annotated[
        Literal["study", "site_class"],
        Keyword,
        Key(
            "Which site class the new forest grows by.",
            label=gettext_noop("Growth of the new forest"),
            value_labels={
                "study": gettext_noop("By the tables of site class I"),
                "site_class": gettext_noop("By the ground's own site class"),
            },
        ),
    ] = "study"


class Peat(Section):
    depth: Annotated[PeatDepth | None, Key("A layer of depths.")] = None
    depth_m: Annotated[
        Number | None,
        Key(
            "The depth where nothing else gives one.",
            label=gettext_noop("Default depth of peat"),
            unit="m",
        ),
    ] = None
    bulk_density_t_m3: Annotated[
        Annotated[Number, Field(ge=0.01, le=1)] | None,
        Key(
            "The peat's dry mass by volume, if not the parameter set's.",
            label=gettext_noop("Bulk density of peat"),
            unit="t/m3",
        ),
    ] = None
    carbon_share: Annotated[
        Annotated[Share, Field(gt=0)] | None,
        Key(
            "The carbon in dry peat, if not the parameter set's.",
            label=gettext_noop("Share of carbon in peat"),
        ),
    ] = None


def _switch(value: Any) -> str:
    return text.key(value if isinstance(value, str | bool) else "")


def _unless_off(value: Any) -> Any:
    return None if _switch(value) in ("false", "no", "off") else value


class CostMap(Section):
    area: Annotated[DrawnLayer | None, Key("The search area that is mapped.")] = None
    cell_m: Annotated[Number, Field(ge=0.5, le=1000), Key("The side of a cell.", unit="m")] = 5
    objective: Annotated[Objective, Key("The total that is mapped.")] = "impact"

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if _switch(value) in ("true", "yes", "on") else {"area": value}


class Siting(Section):
    max_move_m: Annotated[
        Number, Field(gt=0, le=2000), Key("How far a turbine may move.", unit="m")
    ]
    min_spacing_m: Annotated[
        Number, Field(ge=0, le=10_000), Key("The least distance between turbines.", unit="m")
    ]
    exclusions: Annotated[list[DrawnLayer], Several, Key("Areas that pads stay out of.")] = []
    objective: Annotated[
        Objective, Key("The total that is made least.", label=gettext_noop("What siting minimises"))
    ] = "impact"


GridFactor = Annotated[Number, Field(ge=0, le=2000)]


def _by_year(value: Any) -> Any:
    """One number holds in every year. Years go on as text, or a message would count them from 1."""
    if isinstance(value, dict):
        return {str(year): factor for year, factor in value.items()}
    return {1900: TypeAdapter(GridFactor).validate_python(value)}


class Payback(Section):
    turbine_mw: Annotated[
        Annotated[Number, Field(gt=0, le=30)] | None,
        Key("The capacity of each turbine.", unit="MW"),
    ] = None
    capacity_mw: Annotated[
        Annotated[Number, Field(gt=0, le=100_000)] | None,
        Key("The capacity of the whole farm, in place of each turbine's.", unit="MW"),
    ] = None
    capacity_factor: Annotated[
        Share, Field(gt=0), Key("The mean output as a part of the capacity.")
    ]
    grid_g_co2e_kwh: Annotated[
        dict[Year, GridFactor],
        Field(min_length=1),
        BeforeValidator(_by_year),
        Key(
            "The emission of the electricity that is replaced: one number, or numbers by year.",
            unit="g CO2e/kWh",
        ),
    ]
    life_cycle_t_co2e_mw: Annotated[
        Amount,
        Key(
            "The emission of the turbines themselves.",
            label=gettext_noop("The turbines' own emissions"),
            unit="t CO2e/MW",
        ),
    ] = 0
    operating_years: Annotated[Years, Key("How long the turbines run.", unit="years")] = 25

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        if (self.turbine_mw is None) == (self.capacity_mw is None):
            raise ValueError(
                tr('give either "turbine_mw" for each turbine or "capacity_mw" for the farm')
            )
        return self


class Compensation(Section):
    by_year: Annotated[Year, Key("The year by whose end the impact is cancelled.")]
    species: Annotated[
        list[Text], Field(min_length=1), Several, Key("The species for which an area is given.")
    ] = list(USUAL_SPECIES)
    land: Annotated[
        Text,
        Key(
            "The open land that is planted.",
            label=gettext_noop("Land for compensating afforestation"),
        ),
    ] = "grassland"
    soil: Annotated[Text, Key("The soil that is planted.", label=gettext_noop("Its soil"))] = (
        "mineral"
    )


class DeforestationJob(StandJob):
    job: Annotated[Literal["deforestation"], Keyword]
    parameters: Annotated[ParameterSetName, key_of(StandJob, "parameters")] = "valmiera-valka-2024"
    organic_soil: Annotated[OrganicSoil, key_of(StandJob, "organic_soil")] = "drained"
    scenarios: Annotated[
        dict[Text, Scenario],
        Field(min_length=1),
        Key(
            gettext_noop(
                "One entry for each layout. Features with no turbine id are shared roads and "
                "cables."
            )
        ),
    ]
    afforestation: Annotated[
        Afforestation, Key(gettext_noop("The part of the cleared forest that is planted again."))
    ] = Afforestation()
    uncovered: Annotated[
        Annotated[dict[Text, Text], Field(min_length=1)] | None,
        Key(
            gettext_noop(
                "Ground that no stand covers is left out of the totals, unless you say what it is."
            ),
            label=gettext_noop("Assumed where there is no stand"),
            example="{land_use: grassland, soil: mineral}",
        ),
    ] = None
    peat: Annotated[
        Peat,
        Key(
            gettext_noop("The depth of peat: one value, or probes as in {depth: probes.csv}."),
            example="{depth_m: 1.0}",
        ),
    ] = Peat()
    drainage_distance_m: Annotated[
        Number,
        Field(ge=0, le=1000),
        Key(
            gettext_noop("How far beside the works undrained peat is drained."),
            label=gettext_noop("Distance that the works drain"),
            unit="m",
            example="30",
        ),
    ] = 0
    cost_map: Annotated[
        CostMap | None,
        BeforeValidator(_unless_off),
        Key(
            gettext_noop("A map of what each hectare would emit if it were cleared."),
            example="true",
        ),
    ] = None
    siting: Annotated[
        Siting | None,
        Key(
            gettext_noop("A search for turbine positions that emit less."),
            example="{max_move_m: 200, min_spacing_m: 500}",
        ),
    ] = None
    payback: Annotated[
        Payback | None,
        Key(
            gettext_noop("When the electricity has paid back the emissions."),
            example="{turbine_mw: 6, capacity_factor: 0.35, grid_g_co2e_kwh: 100}",
        ),
    ] = None
    compensation: Annotated[
        Compensation | None,
        Key(gettext_noop("The area of new forest that would cancel the impact.")),
    ] = None

    @property
    def excavates(self) -> bool:
        return any(scenario.excavation for scenario in self.scenarios.values())

    @model_validator(mode="after")
    def _within_the_period(self) -> Self:
        last = self.start_year + self.years - 1
        if self.compensation and not self.start_year <= self.compensation.by_year <= last:
            raise ValueError(
                tr(
                    "compensation.by_year must lie from {start_year} to {last}",
                    start_year=self.start_year,
                    last=last,
                )
            )
        if self.payback and self.payback.operating_years > self.years:
            raise ValueError(
                tr(
                    "payback.operating_years can't be more than the job's {years} years",
                    years=self.years,
                )
            )
        return self
