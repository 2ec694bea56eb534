"""The keys of a deforestation job."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    TypeAdapter,
    ValidationInfo,
    model_serializer,
    model_validator,
)

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys import values
from orgbalt_geo.keys.jobs import GroupByKey, GroupedJob, Grouping, StandJob
from orgbalt_geo.keys.layers import DrawnLayer, GroupLayer, PeatDepth
from orgbalt_geo.keys.values import REQUIRED, Keyword, Section, Several, Text, key, key_like
from orgbalt_geo.model.uses import BUILT

STUDY_SHARE = 0.42
OPERATING_YEARS = 25
MAX_K1 = 20  # of the coastal dunes, the largest in Latvia's Regulation 889
USUAL_SPECIES = ("pine", "spruce", "birch", "black_alder")  # to compensate with

Objective = Keyword[Literal["impact", "net"]]
Metres = Annotated[values.Number, Field(gt=0, le=5000)]
Protection = Annotated[values.Number, Field(ge=1, le=MAX_K1)]
Country = Literal["latvia", "estonia", "finland", "lithuania", "other"]
Bearing = Annotated[values.Number, Field(ge=-360, le=360)]


class TurbinePoints(DrawnLayer):
    radius_m: Metres | None = key(None, "The radius of a round pad.", unit="m")
    length_m: Metres | None = key(None, "The length of a rectangular pad.", unit="m")
    width_m: Metres | None = key(None, "The width of a rectangular pad.", unit="m")
    bearing_deg: Bearing = key(0, "The direction of a rectangular pad's length.", unit="degrees")

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        is_circle = self.radius_m and not (self.length_m or self.width_m)
        is_rectangle = self.length_m and self.width_m and not self.radius_m
        if not (is_circle or is_rectangle):
            raise ValueError(tr('give the pad either "radius_m", or "length_m" and "width_m"'))
        return self


class Lines(DrawnLayer):
    width_m: Metres = key(REQUIRED, "The width that is cleared.", unit="m")


class Excavation(DrawnLayer):
    """Areas; or points with a radius; or lines with a width."""

    depth_m: values.Number = key(REQUIRED, "How deep the ground is dug.", unit="m")
    radius_m: Metres | None = key(None, "The radius that is dug around points.", unit="m")
    width_m: Metres | None = key(None, "The width that is dug along lines.", unit="m")

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.radius_m and self.width_m:
            raise ValueError(tr('give "radius_m" for points or "width_m" for lines, not both'))
        return self


class LaterUse(Section):
    year: values.Year = key(REQUIRED, "The first year of the later use.")
    use: Keyword[Text] = key(REQUIRED, "Reinstated, built, or a regime of open land or forest.")


class Digging(Section):
    depth_m: values.Number = key(REQUIRED, "How deep the ground is dug.", unit="m")
    years: values.Years = key(1, "The time over which that is spread evenly.", unit="years")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"depth_m": value}


class KindOfWorks(Section):
    kind: Text | None = key(
        None, "Its name in the results, if not that of the file, the layer or the value."
    )
    use: Keyword[Text] | None = key(
        None, "Built, temporary, corridor or a regime. A layer with no uses is built by default."
    )
    then: LaterUse | None = key(None, "A later change of use, as at decommissioning.")
    dig: Digging | None = key(None, "How deep all its ground is dug out.")
    width_m: Metres | None = key(None, "The width along lines, or of a rectangle.", unit="m")
    radius_m: Metres | None = key(None, "The radius around points.", unit="m")
    length_m: Metres | None = key(None, "The length of a rectangle around points.", unit="m")
    bearing_deg: Bearing | None = key(None, "The direction of that length.", unit="degrees")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"use": value}

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.length_m and (self.radius_m or not self.width_m):
            raise ValueError(tr('give the pad either "radius_m", or "length_m" and "width_m"'))
        return self


class WorksLayer(DrawnLayer, KindOfWorks):
    """Areas, points with a radius or lines with a width."""

    turbine_column: Text | None = key(None, "This layer's column of the turbines' ids.")
    kind_column: Text | None = key(None, "The column that tells several kinds apart.")
    uses: dict[Text, KindOfWorks] = key(
        {}, "The use of each value of that column. Values that are not listed take the layer's."
    )

    @model_validator(mode="after")
    def _has_a_column(self) -> Self:
        if self.uses and not self.kind_column:
            raise ValueError(tr('"uses" needs "kind_column", the column whose values it lists'))
        if len(set(map(text.key, self.uses))) < len(self.uses):
            raise ValueError(tr("a key is given twice, in different spellings"))
        return self


class Offset(DrawnLayer):
    use: Keyword[Text] = key(REQUIRED, "The regime of forest or open land that it is turned to.")
    kind: Text | None = key(None, "Its name in the results, if not that of the file or layer.")
    year: values.Year | None = key(None, "When that is done, if not in the first year.")


class Scenario(Section):
    works: Several[WorksLayer] = key(
        [], "The layers of works, each with a use. Where they overlap, the earlier one counts."
    )
    offsets: Several[Offset] = key([], "Open land elsewhere that is planted or rewetted.")
    footprint: Several[DrawnLayer] = key([], "Areas that are built on.")
    turbines: TurbinePoints | None = key(None, "Turbines as points, with the size of their pads.")
    roads: Several[Lines] = key([], "Roads as lines.")
    cables: Several[Lines] = key([], "Cable routes as lines.")
    turbine_column: Text | None = key(None, "The column of the turbines' ids.")
    shared: Several[Text] = key([], "The ids or kinds that mark shared works, and no turbine.")
    replant: Several[DrawnLayer] = key(
        [], "The ground that is planted again, in place of afforestation's share."
    )
    excavation: Several[Excavation] = key([], "The ground that is dug out.")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"footprint": value}

    @property
    def has_shorthand(self) -> bool:
        return bool(self.footprint or self.turbines or self.roads or self.cables)

    @property
    def excavates(self) -> bool:
        kinds = [one for layer in self.works for one in (layer, *layer.uses.values())]
        return bool(self.excavation) or any(one.dig for one in kinds)

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if not (self.works or self.has_shorthand):
            raise ValueError(tr('a scenario needs "works", or a shorthand such as "footprint"'))
        return self


class Afforestation(Section):
    share: values.Share = key(
        STUDY_SHARE,
        "The part of the forest under built works that is replanted. Under works it is 0 unless "
        "you give it.",
        label="Share of cleared forest to replant, where no layer gives it",
    )
    delay_years: Annotated[int, Field(ge=0, le=limits.YEARS)] = key(
        0, "How long planting is put off.", label="Years until planting begins", unit="years"
    )
    planting_years: values.Years = key(
        5, "The time over which planting is spread evenly.", label="Years of planting", unit="years"
    )
    risk_deduction: values.Share = key(
        0.10, "The part that is taken off the benefits of replanting.", label="Deduction for risk"
    )
    growth: Keyword[Literal["study", "site_class"]] = key(
        "study",
        "Which site class the new forest grows by.",
        label="Growth of the new forest",
        value_labels={
            "study": "By the tables of site class I",
            "site_class": "By the ground's own site class",
        },
    )


class Peat(Section):
    depth: PeatDepth | None = key(None, "A layer of depths.")
    depth_m: values.Number | None = key(
        None, "The depth where nothing else gives one.", label="Default depth of peat", unit="m"
    )
    bulk_density_t_m3: Annotated[values.Number, Field(ge=0.01, le=1)] | None = key(
        None,
        "The peat's dry mass by volume, if not the parameter set's.",
        label="Bulk density of peat",
        unit="t/m3",
    )
    carbon_share: Annotated[values.Share, Field(gt=0)] | None = key(
        None, "The carbon in dry peat, if not the parameter set's.", label="Share of carbon in peat"
    )


def _switch(value: Any) -> str:
    return text.key(value if isinstance(value, str | bool) else "")


def _unless_off(value: Any) -> Any:
    return None if _switch(value) in ("false", "no", "off") else value


class CostMap(Section):
    area: DrawnLayer | None = key(None, "The search area that is mapped.")
    cell_m: Annotated[values.Number, Field(ge=0.5, le=1000)] = key(
        5, "The side of a cell.", unit="m"
    )
    objective: Objective = key("impact", "The total that is mapped.")
    use: Keyword[Text] = key(BUILT, "The use that is mapped.")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if _switch(value) in ("true", "yes", "on") else {"area": value}


class Siting(Section):
    max_move_m: Annotated[values.Number, Field(gt=0, le=2000)] = key(
        REQUIRED, "How far a turbine, a road or a cable may move.", unit="m"
    )
    min_spacing_m: Annotated[values.Number, Field(ge=0, le=10_000)] = key(
        REQUIRED, "The least distance between turbines.", unit="m"
    )
    exclusions: Several[DrawnLayer] = key([], "Areas that moved works stay out of.")
    reroute: bool = key(
        False,
        "Whether roads and cables that are given as lines may move too.",
        label="Siting moves roads and cables",
    )
    objective: Objective = key(
        "impact", "The total that is made least.", label="What siting minimises"
    )


GridFactor = Annotated[values.Number, Field(ge=0, le=2000)]


def _by_year(value: Any) -> Any:
    """One number holds in every year. Years go on as text, or a message would count them from 1."""
    if isinstance(value, dict):
        return {str(year): factor for year, factor in value.items()}
    return {1900: TypeAdapter(GridFactor).validate_python(value)}


class Payback(Section):
    turbine_mw: Annotated[values.Number, Field(gt=0, le=30)] | None = key(
        None, "The capacity of each turbine.", unit="MW"
    )
    capacity_mw: Annotated[values.Number, Field(gt=0, le=100_000)] | None = key(
        None, "The capacity of the whole plant, in place of each turbine's.", unit="MW"
    )
    capacity_factor: Annotated[values.Share, Field(gt=0)] = key(
        REQUIRED, "The mean output as a part of the capacity."
    )
    grid_g_co2e_kwh: Annotated[
        dict[values.Year, GridFactor], Field(min_length=1), BeforeValidator(_by_year)
    ] = key(
        REQUIRED,
        "The emission of the electricity that is replaced: one number, or numbers by year.",
        unit="g CO2e/kWh",
    )
    life_cycle_t_co2e_mw: values.Amount = key(
        0,
        "The emission from making, building and removing the plant itself.",
        label="The plant's own emissions",
        unit="t CO2e/MW",
    )
    operating_years: values.Years = key(OPERATING_YEARS, "How long the plant runs.", unit="years")

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        if (self.turbine_mw is None) == (self.capacity_mw is None):
            raise ValueError(
                tr('give either "capacity_mw" for the plant or "turbine_mw" for each turbine')
            )
        return self


class Compensation(Section):
    by_year: values.Year = key(REQUIRED, "The year by whose end the impact is cancelled.")
    species: Annotated[list[Text], Field(min_length=1), BeforeValidator(values.one_or_more)] = key(
        list(USUAL_SPECIES), "The species for which an area is given."
    )
    land: Text = key(
        "grassland", "The open land that is planted.", label="Land for compensating afforestation"
    )
    soil: Text = key("mineral", "The soil that is planted.", label="Its soil")


class ProtectionLayer(GroupLayer):
    column: Text | None = key(None, "The column of K1, if not k1. Outside the polygons K1 is 1.")


def _number_or_layer(value: Any, info: ValidationInfo) -> float | ProtectionLayer | None:
    """The form is chosen first, so that a mistake is reported once and not for each form."""
    if value is None:
        return None
    if isinstance(value, int | float) or re.fullmatch(r"[-+\d.,\s]+", str(value)):
        return float(TypeAdapter(Protection).validate_python(value))
    return ProtectionLayer.model_validate(value, context=info.context)


class Fee(Section):
    regeneration_eur_ha: values.Positive | None = key(
        None,
        "Latvia: the five-year mean cost of regenerating and tending forest, A.",
        unit="EUR/ha",
    )
    k1: Annotated[float | ProtectionLayer | None, BeforeValidator(_number_or_layer)] = key(
        None, "Latvia: the coefficient of protection, as a number or a layer, if it is not 1."
    )
    k2: values.Share | None = key(None, "Latvia: the coefficient of the purpose, if it is not 1.")
    afforested: bool = key(False, "Latvia: whether as much land is afforested in compensation.")
    default_kco2: Annotated[values.Number, Field(ge=1, le=100)] | None = key(
        None, "Latvia: the coefficient KCO2 of forest that has no forest type."
    )
    rate_eur_ha: values.Positive | None = key(
        None, "Estonia: the rate, if not the parameter set's.", unit="EUR/ha"
    )

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if _switch(value) in ("true", "yes", "on") else value


class Neighbour(Section):
    name: Annotated[Text, Field(min_length=1)] = key(REQUIRED, "The project's name.")
    results: values.File | None = key(None, "Its result folder or pack.")
    scenario: Text | None = key(None, "Which of its scenarios counts, if not the largest.")
    impact_t_co2e: Annotated[values.Number, Field(ge=-1e10, le=1e10)] | None = key(
        None, "Its impact, if you have no results of it.", unit="t CO2e"
    )

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if (self.results is None) == (self.impact_t_co2e is None) or (
            self.scenario and not self.results
        ):
            raise ValueError(
                tr('give either "results", with "scenario" if you wish, or "impact_t_co2e"')
            )
        return self


def _named_apart(neighbours: list[Neighbour]) -> list[Neighbour]:
    if len({text.key(one.name) for one in neighbours}) < len(neighbours):
        raise ValueError(tr("two neighbours have the same name"))
    return neighbours


class DeforestationJob(StandJob):
    job: Keyword[Literal["deforestation"]]
    parameters: values.ParameterSetName = key_like(
        StandJob, "parameters", default="valmiera-valka-2024"
    )
    organic_soil: values.OrganicSoil = key_like(StandJob, "organic_soil", default="drained")
    scenarios: Annotated[dict[Text, Scenario], Field(min_length=1)] = key(
        REQUIRED,
        gettext_noop("One entry for each layout, with the works that take land."),
    )
    afforestation: Afforestation = key(
        Afforestation(), gettext_noop("The part of the cleared forest that is planted again.")
    )
    uncovered: Annotated[dict[Text, Text], Field(min_length=1)] | None = key(
        None,
        gettext_noop(
            "Ground that no stand covers is left out of the totals, unless you say what it is."
        ),
        label="Assumed where there is no stand",
        example="{land_use: grassland, soil: mineral}",
    )
    peat: Peat = key(
        Peat(),
        gettext_noop("The depth of peat: one value, or probes as in {depth: probes.csv}."),
        example="{depth_m: 1.0}",
    )
    drainage_distance_m: Annotated[values.Number, Field(ge=0, le=1000)] = key(
        0,
        gettext_noop("How far beside the works undrained peat is drained."),
        label="Distance that the works drain",
        unit="m",
        example="30",
    )
    cost_map: Annotated[CostMap | None, BeforeValidator(_unless_off)] = key(
        None,
        gettext_noop("A map of what each hectare would emit if the works took it."),
        example="true",
    )
    siting: Siting | None = key(
        None,
        gettext_noop("A search for turbine positions that emit less."),
        example="{max_move_m: 200, min_spacing_m: 500}",
    )
    payback: Payback | None = key(
        None,
        gettext_noop("When the electricity has paid back the emissions."),
        example="{turbine_mw: 6, capacity_factor: 0.35, grid_g_co2e_kwh: 100}",
    )
    compensation: Compensation | None = key(
        None, gettext_noop("The area of new forest that would cancel the impact.")
    )
    group_by: GroupByKey = key_like(GroupedJob, "group_by", default=Grouping())
    country: Keyword[Country] | None = key(
        None, "Whose fee and national figures apply, if the register or the position doesn't tell."
    )
    fee: Annotated[Fee | None, BeforeValidator(_unless_off)] = key(
        None,
        gettext_noop("An estimate of the state's fee for deforestation, in Latvia or Estonia."),
        example="{regeneration_eur_ha: 1200}",
    )
    previous: values.File | None = key(
        None,
        gettext_noop("The pack or result folder of the previous version, to say what has changed."),
        example="version1.zip",
    )
    neighbours: Annotated[Several[Neighbour], AfterValidator(_named_apart)] = key(
        [],
        gettext_noop("Other projects nearby, for the impact of all together."),
        example="[{name: East farm, results: east.zip}]",
    )

    @property
    def excavates(self) -> bool:
        return any(scenario.excavates for scenario in self.scenarios.values())

    @property
    def has_offsets(self) -> bool:
        return any(scenario.offsets for scenario in self.scenarios.values())

    def replanted_share(self, is_shorthand: bool) -> float:
        """Of the forest under built works. The study's share is no default for `works`."""
        is_given = "share" in self.afforestation.model_fields_set
        return self.afforestation.share if is_given or is_shorthand else 0.0

    @model_serializer(mode="wrap")
    def _without_a_default_share(self, dump: SerializerFunctionWrapHandler) -> Any:
        """A stored job must not seem to have given a share, which would then apply to `works`."""
        keys = dump(self)
        has_works = any(scenario.works for scenario in self.scenarios.values())
        if has_works and "share" not in self.afforestation.model_fields_set:
            keys.get("afforestation", {}).pop("share", None)
        return keys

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
