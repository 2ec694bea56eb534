"""The keys of a crediting job."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import (
    Amount,
    Gwp,
    Key,
    Keyword,
    Number,
    Section,
    Several,
    Year,
    key_of,
)


class Monitoring(Section):
    plots: Annotated[Rows, Key("A row for each plot in each round.")]
    trees: Annotated[Rows, Key("The trees measured on the plots.")]
    dead_wood: Annotated[Rows | None, Key("Samples of dead wood.")] = None
    litter: Annotated[Rows | None, Key("Samples of litter.")] = None
    soil: Annotated[Rows | None, Key("A row for each horizon of each soil profile.")] = None
    k_met: Annotated[
        Annotated[Number, Field(gt=0, le=3)] | None,
        Key("The correction of the laboratory's method to Tyurin's. Soil samples need it."),
    ] = None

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
    job: Annotated[Literal["crediting"], Keyword]
    gwp: Annotated[Gwp, key_of(StandJob, "gwp")] = "AR6"
    strata: Annotated[
        Rows, Key("The parts of the project's land, as polygons or as a table of areas.")
    ]
    periods: Annotated[
        list[Annotated[int, Field(ge=1, le=15)]],
        Field(min_length=1, max_length=3),
        Several,
        Key(
            "Up to three crediting periods, each of at most 15 years.",
            label=gettext_noop("Crediting periods"),
            unit="years",
        ),
    ] = [15]
    guaranteed_years: Annotated[
        int,
        Field(ge=0, le=1000),
        Key(
            "Units are discounted by the share of 100 years that is not guaranteed.",
            label=gettext_noop("Years for which the forest is guaranteed"),
            unit="years",
        ),
    ]
    pools: Annotated[
        list[Annotated[Literal["dead_wood", "litter", "soil"], Keyword]],
        Several,
        Key(
            "The pools that are counted beside biomass.",
            label=gettext_noop("Pools beside the trees"),
        ),
    ] = []
    yield_tables: Annotated[Rows | None, Key("Yield tables of your own.")] = None
    monitoring: Annotated[
        Monitoring | None,
        Key("Measurements, which replace the forecast for the years that they cover."),
    ] = None
    baseline: Annotated[
        Literal["modelled", "control_plots"],
        Keyword,
        Key(
            "Where the baseline of the measured years comes from.",
            label=gettext_noop("Baseline"),
            value_labels={
                "modelled": gettext_noop("Modelled"),
                "control_plots": gettext_noop("Control plots"),
            },
        ),
    ] = "modelled"
    fires: Annotated[Rows | None, Key("A table of fires.")] = None
    fuel: Annotated[Rows | None, Key("A table of the fuel that is burnt.")] = None
    leakage_t_co2e: Annotated[
        Amount | dict[Year, Amount] | None,
        Key(
            "Emissions that the project causes elsewhere: one amount, or amounts by year.",
            label=gettext_noop("Leakage"),
            unit="t CO2e",
        ),
    ] = None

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
