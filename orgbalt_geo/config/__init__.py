"""The schema of a job file. docs/job-file.md describes every key."""

from typing import Any, get_args

from orgbalt_geo.config.deforestation import (
    Compensation,
    DeforestationJob,
    Lines,
    Payback,
    Scenario,
    TurbinePoints,
)
from orgbalt_geo.config.land import (
    Job,
    LandJob,
    Measure,
    MeasuresJob,
    ProjectionJob,
    RegionJob,
)
from orgbalt_geo.config.layers import (
    GroupLayer,
    GrowthTable,
    Join,
    Layer,
    Rows,
    Site,
    SiteLayer,
    StandLayer,
)
from orgbalt_geo.config.strata import CreditingJob, GainLossJob, Impact, Logging, Monitoring
from orgbalt_geo.config.values import (
    ClimateZone,
    Gwp,
    Keyword,
    LivingBiomass,
    OrganicSoil,
    ParameterSetName,
    Section,
    Years,
)

__all__ = [
    "JOBS",
    "ClimateZone",
    "Compensation",
    "CreditingJob",
    "DeforestationJob",
    "GainLossJob",
    "GroupLayer",
    "GrowthTable",
    "Gwp",
    "Impact",
    "Job",
    "Join",
    "Keyword",
    "LandJob",
    "Layer",
    "Lines",
    "LivingBiomass",
    "Logging",
    "Measure",
    "MeasuresJob",
    "Monitoring",
    "OrganicSoil",
    "ParameterSetName",
    "Payback",
    "ProjectionJob",
    "RegionJob",
    "Rows",
    "Scenario",
    "Section",
    "Site",
    "SiteLayer",
    "StandLayer",
    "TurbinePoints",
    "Years",
    "section_at",
]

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
