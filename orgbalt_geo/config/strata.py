"""The keys of the jobs on strata: crediting and gain-loss."""

from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    model_validator,
)

from orgbalt_geo.config.land import Job
from orgbalt_geo.config.layers import Rows
from orgbalt_geo.config.values import (
    Amount,
    Gwp,
    Keyword,
    Number,
    Positive,
    Section,
    Several,
    Year,
    Years,
)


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
