"""The keys of a deforestation job."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, TypeAdapter, model_validator

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import StandJob
from orgbalt_geo.keys.layers import DrawnLayer, PeatDepth
from orgbalt_geo.keys.values import (
    Amount,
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
)

STUDY_SHARE = 0.42
USUAL_SPECIES = ("pine", "spruce", "birch", "black_alder")  # to compensate with

Objective = Annotated[Literal["impact", "net"], Keyword]
Metres = Annotated[Number, Field(gt=0, le=5000)]


class TurbinePoints(DrawnLayer):
    radius_m: Metres | None = None
    length_m: Metres | None = None
    width_m: Metres | None = None
    bearing_deg: Annotated[Number, Field(ge=-360, le=360)] = 0

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        is_circle = self.radius_m and not (self.length_m or self.width_m)
        is_rectangle = self.length_m and self.width_m and not self.radius_m
        if not (is_circle or is_rectangle):
            raise ValueError(tr('give the pad either "radius_m", or "length_m" and "width_m"'))
        return self


class Lines(DrawnLayer):
    width_m: Metres


class Excavation(DrawnLayer):
    """Areas; or points with a radius; or lines with a width."""

    depth_m: Number
    radius_m: Metres | None = None
    width_m: Metres | None = None

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.radius_m and self.width_m:
            raise ValueError(tr('give "radius_m" for points or "width_m" for lines, not both'))
        return self


class Scenario(Section):
    footprint: Annotated[list[DrawnLayer], Several] = []
    turbines: TurbinePoints | None = None
    roads: Annotated[list[Lines], Several] = []
    cables: Annotated[list[Lines], Several] = []
    turbine_column: Text | None = None
    shared: Annotated[list[Text], Several] = []
    replant: Annotated[list[DrawnLayer], Several] = []
    excavation: Annotated[list[Excavation], Several] = []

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
    share: Share = STUDY_SHARE
    delay_years: Annotated[int, Field(ge=0, le=limits.YEARS)] = 0
    planting_years: Years = 5
    risk_deduction: Share = 0.10
    growth: Annotated[Literal["study", "site_class"], Keyword] = "study"


class Peat(Section):
    depth: PeatDepth | None = None
    depth_m: Number | None = None
    bulk_density_t_m3: Annotated[Number, Field(ge=0.01, le=1)] | None = None
    carbon_share: Annotated[Share, Field(gt=0)] | None = None


def _switch(value: Any) -> str:
    return text.key(value if isinstance(value, str | bool) else "")


def _unless_off(value: Any) -> Any:
    return None if _switch(value) in ("false", "no", "off") else value


class CostMap(Section):
    area: DrawnLayer | None = None
    cell_m: Annotated[Number, Field(ge=0.5, le=1000)] = 5
    objective: Objective = "impact"

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if _switch(value) in ("true", "yes", "on") else {"area": value}


class Siting(Section):
    max_move_m: Annotated[Number, Field(gt=0, le=2000)]
    min_spacing_m: Annotated[Number, Field(ge=0, le=10_000)]
    exclusions: Annotated[list[DrawnLayer], Several] = []
    objective: Objective = "impact"


GridFactor = Annotated[Number, Field(ge=0, le=2000)]


def _by_year(value: Any) -> Any:
    """One number holds in every year. Years go on as text, or a message would count them from 1."""
    if isinstance(value, dict):
        return {str(year): factor for year, factor in value.items()}
    return {1900: TypeAdapter(GridFactor).validate_python(value)}


class Payback(Section):
    turbine_mw: Annotated[Number, Field(gt=0, le=30)] | None = None
    capacity_mw: Annotated[Number, Field(gt=0, le=100_000)] | None = None
    capacity_factor: Annotated[Share, Field(gt=0)]
    grid_g_co2e_kwh: Annotated[
        dict[Year, GridFactor], Field(min_length=1), BeforeValidator(_by_year)
    ]
    life_cycle_t_co2e_mw: Amount = 0
    operating_years: Years = 25

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        if (self.turbine_mw is None) == (self.capacity_mw is None):
            raise ValueError(
                tr('give either "turbine_mw" for each turbine or "capacity_mw" for the farm')
            )
        return self


class Compensation(Section):
    by_year: Year
    species: Annotated[list[Text], Field(min_length=1), Several] = list(USUAL_SPECIES)
    land: Text = "grassland"
    soil: Text = "mineral"


class DeforestationJob(StandJob):
    job: Annotated[Literal["deforestation"], Keyword]
    parameters: ParameterSetName = "valmiera-valka-2024"
    organic_soil: OrganicSoil = "drained"
    scenarios: Annotated[dict[Text, Scenario], Field(min_length=1)]
    afforestation: Afforestation = Afforestation()
    uncovered: Annotated[dict[Text, Text], Field(min_length=1)] | None = None
    peat: Peat = Peat()
    drainage_distance_m: Annotated[Number, Field(ge=0, le=1000)] = 0
    cost_map: Annotated[CostMap | None, BeforeValidator(_unless_off)] = None
    siting: Siting | None = None
    payback: Payback | None = None
    compensation: Compensation | None = None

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
