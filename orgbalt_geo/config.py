"""The schema of a job file. docs/job-file.md describes every key."""

import codecs
import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from orgbalt_geo import limits
from orgbalt_geo.errors import clip
from orgbalt_geo.inputs import text
from orgbalt_geo.parameters.sets import built_in_name


def _decimal(value: Any) -> Any:
    if isinstance(value, str):
        parsed, bad = text.numbers(pd.Series([value], dtype=object), {"."})
        return value if bad[0] else float(parsed[0])
    return value


def _path(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError("expected the path of a file")
    if re.search(r"[\x00-\x1f]", str(value)) or max(map(len, Path(value).parts), default=0) > 250:
        raise ValueError("this is not a usable path")
    folder = (info.context or {}).get("folder", Path.cwd())
    return Path(folder, str(value).strip().replace("\\", "/"))


def _data(value: Any, info: ValidationInfo) -> Path | pd.DataFrame:
    return value if isinstance(value, pd.DataFrame) else _path(value, info)


def _written(data: Path | pd.DataFrame) -> Any:
    if isinstance(data, Path):
        return str(data)
    return data.map(text.label).to_dict("records") if data.attrs.get("inline") else "<data frame>"


def _parameter_set(value: Any, info: ValidationInfo) -> str:
    return built_in_name(value) or str(_path(value, info))


def _encoding(name: str) -> str:
    try:
        b"".decode(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(f'"{clip(name)}" is not an encoding; try utf-8 or windows-1257') from None
    return codecs.lookup(name).name


def _one_or_more(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _text(value: Any) -> Any:
    return text.label(value) if isinstance(value, int | float) else value


Keyword = BeforeValidator(lambda value: text.key(value) if isinstance(value, str) else value)
Several = BeforeValidator(_one_or_more)
Text = Annotated[str, BeforeValidator(_text)]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_decimal)]
Share = Annotated[Number, Field(ge=0, le=1)]
Positive = Annotated[Number, Field(gt=0, le=1e9)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]
Year = Annotated[int, Field(ge=1900, le=2500)]
Years = Annotated[int, Field(ge=1, le=limits.YEARS)]
Data = Annotated[
    Any,
    PlainValidator(_data),
    PlainSerializer(_written),
]
Gwp = Annotated[Literal["AR4", "AR5", "AR6"], BeforeValidator(lambda v: str(v).strip().upper())]
ClimateZone = Annotated[Literal["temperate", "boreal"], Keyword]
LivingBiomass = Annotated[Literal["gain_loss", "stock_difference"], Keyword]
OrganicSoil = Annotated[Literal["drained", "all", "drained_minus_wet"], Keyword]
ParameterSetName = Annotated[str, BeforeValidator(_parameter_set)]


class Section(BaseModel):
    """A part of a job file. Keys may come in any letter case."""

    model_config = ConfigDict(extra="forbid", validate_assignment=True, defer_build=True)

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return value

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, value: Any) -> Any:
        if not isinstance(value, dict | Section):
            value = cls.short_form(value)
        if not isinstance(value, dict):
            return value
        tidy = {text.key(name): item for name, item in value.items()}
        if len(tidy) < len(value):
            raise ValueError("a key is given twice, in different spellings")
        return tidy


class Layer(Section):
    path: Data
    layer: Text | None = None
    crs: Text | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"path": value}


class Join(Layer):
    on: Text = "stand_id"
    table_on: Text | None = None


class Site(Section):
    """What a site layer's class says about the ground. The values are checked when it is read."""

    soil: Text | None = None
    water: Text | None = None
    nutrients: Text | None = None
    site_type: Text | None = None
    land_use: Text | None = None
    management: Text | None = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if value is None else value


class StandLayer(Layer):
    register_name: Annotated[str, Keyword] | None = Field(default=None, alias="register")
    columns: dict[Text, Text] = {}
    codes: dict[Text, dict[Text, Text]] = {}
    defaults: Site = Site()
    table: Join | None = None


class SiteLayer(Layer):
    column: Text | None = None
    classes: dict[Text, Site] = {}
    everywhere: Site | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.everywhere and (self.column or self.classes):
            raise ValueError('give either "everywhere" or "column" with "classes", not both')
        if self.column and not self.classes:
            raise ValueError('"column" needs "classes", which says what its values mean')
        return self


class GroupLayer(Layer):
    column: Text | None = None


class GrowthTable(Layer):
    species: Text
    water: Annotated[list[Annotated[Literal["dry", "drained", "wet"], Keyword]], Several] = [
        "dry",
        "drained",
        "wet",
    ]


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


Metres = Annotated[Number, Field(gt=0, le=5000)]


class TurbinePoints(Layer):
    radius_m: Metres | None = None
    length_m: Metres | None = None
    width_m: Metres | None = None
    bearing_deg: Annotated[Number, Field(ge=-360, le=360)] = 0

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        sides = [self.length_m, self.width_m]
        if not (all(sides) and not self.radius_m) and not (self.radius_m and not any(sides)):
            raise ValueError('give the pad either "radius_m", or "length_m" and "width_m"')
        return self


class Lines(Layer):
    width_m: Metres


class Scenario(Section):
    footprint: Annotated[list[Layer], Several] = []
    turbines: TurbinePoints | None = None
    roads: Annotated[list[Lines], Several] = []
    cables: Annotated[list[Lines], Several] = []
    turbine_column: Text | None = None
    shared: Annotated[list[Text], Several] = []

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"footprint": value}

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if not (self.footprint or self.turbines or self.roads or self.cables):
            raise ValueError('a scenario needs a "footprint", or "turbines", "roads" or "cables"')
        return self


class Afforestation(Section):
    share: Share = 0.42
    delay_years: Annotated[int, Field(ge=0, le=limits.YEARS)] = 0
    planting_years: Years = 5
    risk_deduction: Share = 0.10


class CostMap(Section):
    area: Layer | None = None
    cell_m: Annotated[Number, Field(ge=0.5, le=1000)] = 5

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return (
            {}
            if text.key(value if isinstance(value, str | bool) else "") == "true"
            else {"area": value}
        )


class Siting(Section):
    max_move_m: Annotated[Number, Field(gt=0, le=2000)]
    min_spacing_m: Annotated[Number, Field(ge=0, le=10_000)]
    exclusions: Annotated[list[Layer], Several] = []


GridFactor = Annotated[Number, Field(ge=0, le=2000)]


class Payback(Section):
    turbine_mw: Annotated[Number, Field(gt=0, le=30)] | None = None
    capacity_mw: Annotated[Number, Field(gt=0, le=100_000)] | None = None
    capacity_factor: Annotated[Share, Field(gt=0)]
    grid_g_co2e_kwh: Annotated[
        dict[Year, GridFactor],
        Field(min_length=1),
        BeforeValidator(lambda value: value if isinstance(value, dict) else {1900: value}),
    ]
    life_cycle_t_co2e_mw: Amount = 0
    operating_years: Years = 25

    @model_validator(mode="after")
    def _one_capacity(self) -> Self:
        if (self.turbine_mw is None) == (self.capacity_mw is None):
            raise ValueError(
                'give either "turbine_mw" for each turbine or "capacity_mw" for the farm'
            )
        return self


class Compensation(Section):
    by_year: Year
    species: Annotated[list[Text], Several] = ["pine", "spruce", "birch", "black_alder"]
    land: Text = "grassland"
    soil: Text = "mineral"


class DeforestationJob(LandJob):
    job: Annotated[Literal["deforestation"], Keyword]
    parameters: ParameterSetName = "valmiera-valka-2024"
    organic_soil: OrganicSoil = "drained"
    scenarios: Annotated[dict[Text, Scenario], Field(min_length=1)]
    afforestation: Afforestation = Afforestation()
    drainage_distance_m: Annotated[Number, Field(ge=0, le=1000)] = 0
    cost_map: CostMap | None = None
    siting: Siting | None = None
    payback: Payback | None = None
    compensation: Compensation | None = None

    @model_validator(mode="after")
    def _within_the_period(self) -> Self:
        last = self.start_year + self.years - 1
        if self.compensation and not self.start_year <= self.compensation.by_year <= last:
            raise ValueError(f"compensation.by_year must lie from {self.start_year} to {last}")
        if self.payback and self.payback.operating_years > self.years:
            raise ValueError(
                f"payback.operating_years can't be more than the job's {self.years} years"
            )
        return self


def _columns_or_layer(value: Any) -> Any:
    def is_file(item: Any) -> bool:
        suffix = r"\.(gpkg|shp|zip|gdb|geojson|json|fgb|parquet|kml|kmz)$"
        named = isinstance(item, str) and re.search(suffix, item, re.IGNORECASE)
        return bool(named) or isinstance(item, Path | pd.DataFrame | dict | GroupLayer)

    if isinstance(value, Grouping) or (isinstance(value, dict) and "columns" in value):
        return value
    items = _one_or_more(value)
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


Words = Annotated[list[Annotated[Text, Keyword]], Several]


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


class Rows(Layer):
    """A table or layer. A list of rows may also be written straight into the job file."""

    columns: dict[Text, Text] = {}

    @classmethod
    def short_form(cls, value: Any) -> Any:
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            value = pd.DataFrame(value, dtype=object)
            value.attrs["inline"] = True
        return {"path": value}


class Monitoring(Section):
    plots: Rows
    trees: Rows
    dead_wood: Rows | None = None
    litter: Rows | None = None
    soil: Rows | None = None
    k_met: Annotated[Number, Field(gt=0, le=3)] | None = None

    @model_validator(mode="after")
    def _has_correction(self) -> Self:
        if self.soil and self.k_met is None:
            raise ValueError(
                'soil samples need "k_met", which corrects the method to Tyurin\'s (1 if it '
                "is that)"
            )
        return self


class CreditingJob(Job):
    job: Annotated[Literal["crediting"], Keyword]
    gwp: Gwp = "AR6"
    strata: Rows
    periods: Annotated[
        list[Annotated[int, Field(ge=1, le=15)]], Field(min_length=1, max_length=3), Several
    ] = [15]
    guaranteed_years: Annotated[int, Field(ge=0, le=1000)]
    pools: Annotated[list[Annotated[Literal["dead_wood", "litter", "soil"], Keyword]], Several] = []
    yield_tables: Rows | None = None
    monitoring: Monitoring | None = None
    baseline: Annotated[Literal["modelled", "control_plots"], Keyword] = "modelled"
    fires: Rows | None = None
    fuel: Rows | None = None
    leakage_t_co2e: Amount | dict[Year, Amount] | None = None

    @model_validator(mode="after")
    def _within_the_periods(self) -> Self:
        years = range(self.start_year, self.start_year + sum(self.periods))
        if isinstance(self.leakage_t_co2e, dict) and set(self.leakage_t_co2e) - set(years):
            raise ValueError(f"the years of leakage_t_co2e must lie from {years[0]} to {years[-1]}")
        if self.baseline == "control_plots" and not self.monitoring:
            raise ValueError('a baseline of control plots needs "monitoring"')
        return self


class Impact(Section):
    """`ci95` is half the 95% interval of `t_c`, or of `t_c_per_unit`."""

    t_c: Amount | None = None
    amount: Amount | None = None
    amount_ci95: Amount = 0
    t_c_per_unit: Amount | None = None
    ci95: Amount

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = [value is not None for value in (self.t_c, self.amount, self.t_c_per_unit)]
        if given not in ([True, False, False], [False, True, True]):
            raise ValueError('give either "t_c", or "amount" and "t_c_per_unit"')
        return self


class Logging(Section):
    area_ha: Positive | None = None
    extracted: Impact | None = None
    gap_damage: Impact | None = None
    skid_trails: Impact | None = None
    roads: Impact | None = None


class GainLossJob(Job):
    job: Annotated[Literal["gain_loss"], Keyword]
    years: Years = 1
    strata: Rows
    logging: Logging | None = None


JOBS: dict[str, type[Job]] = {
    "deforestation": DeforestationJob,
    "projection": ProjectionJob,
    "measures": MeasuresJob,
    "crediting": CreditingJob,
    "gain_loss": GainLossJob,
}


def section_at(model: type[Section], place: tuple[str | int, ...]) -> type[Section]:
    """The kind of section that a place in a job file lies in."""

    def inside(annotation: Any) -> type[Section] | None:
        if isinstance(annotation, type) and not get_args(annotation):
            return annotation if issubclass(annotation, Section) else None
        return next(filter(None, map(inside, get_args(annotation))), None)

    for step in place:
        if isinstance(step, str) and step in model.model_fields:
            model = inside(model.model_fields[step].annotation) or model
    return model
