"""The keys of a crediting job."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import Amount, Gwp, Keyword, Number, Section, Several, Year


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
                tr(
                    'soil samples need "k_met", which corrects the method to Tyurin\'s (1 if it '
                    "is that)"
                )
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
