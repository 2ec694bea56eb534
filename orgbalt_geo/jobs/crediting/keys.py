"""The keys of a crediting job."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys import values
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import REQUIRED, Keyword, Section, Several, key, key_like


class Monitoring(Section):
    plots: Rows = key(REQUIRED, "A row for each plot in each round.")
    trees: Rows = key(REQUIRED, "The trees measured on the plots.")
    dead_wood: Rows | None = key(None, "Samples of dead wood.")
    litter: Rows | None = key(None, "Samples of litter.")
    soil: Rows | None = key(None, "A row for each horizon of each soil profile.")
    k_met: Annotated[values.Number, Field(gt=0, le=3)] | None = key(
        None, "The correction of the laboratory's method to Tyurin's. Soil samples need it."
    )

    @model_validator(mode="after")
    def _has_correction(self) -> Self:
        if self.soil and self.k_met is None:
            raise ValueError(
                tr(
                    'soil samples need "k_met", which corrects the method to Tyurin\'s (1 if it '
                    "is that)"
                )
            )
        return self


class CreditingJob(Job):
    job: Keyword[Literal["crediting"]]
    gwp: values.Gwp = key_like(StandJob, "gwp", default="AR6")
    strata: Rows = key(
        REQUIRED, "The parts of the project's land, as polygons or as a table of areas."
    )
    periods: Annotated[
        list[Annotated[int, Field(ge=1, le=15)]],
        Field(min_length=1, max_length=3),
        BeforeValidator(values.one_or_more),
    ] = key(
        [15],
        "Up to three crediting periods, each of at most 15 years.",
        label="Crediting periods",
        unit="years",
    )
    guaranteed_years: Annotated[int, Field(ge=0, le=1000)] = key(
        REQUIRED,
        "Units are discounted by the share of 100 years that is not guaranteed.",
        label="Years for which the forest is guaranteed",
        unit="years",
    )
    pools: Several[Keyword[Literal["dead_wood", "litter", "soil"]]] = key(
        [], "The pools that are counted beside biomass.", label="Pools beside the trees"
    )
    yield_tables: Rows | None = key(None, "Yield tables of your own.")
    monitoring: Monitoring | None = key(
        None, "Measurements, which replace the forecast for the years that they cover."
    )
    baseline: Keyword[Literal["modelled", "control_plots"]] = key(
        "modelled",
        "Where the baseline of the measured years comes from.",
        label="Baseline",
        value_labels={"modelled": "Modelled", "control_plots": "Control plots"},
    )
    fires: Rows | None = key(None, "A table of fires.")
    fuel: Rows | None = key(None, "A table of the fuel that is burnt.")
    leakage_t_co2e: values.Amount | dict[values.Year, values.Amount] | None = key(
        None,
        "Emissions that the project causes elsewhere: one amount, or amounts by year.",
        label="Leakage",
        unit="t CO2e",
    )

    @property
    def crediting_years(self) -> range:
        return range(self.start_year, self.start_year + sum(self.periods))

    @model_validator(mode="after")
    def _within_the_periods(self) -> Self:
        years = self.crediting_years
        if isinstance(self.leakage_t_co2e, dict) and set(self.leakage_t_co2e) - set(years):
            raise ValueError(
                tr(
                    "the years of leakage_t_co2e must lie from {first} to {last}",
                    first=years[0],
                    last=years[-1],
                )
            )
        if self.baseline == "control_plots" and not self.monitoring:
            raise ValueError(tr('a baseline of control plots needs "monitoring"'))
        return self
