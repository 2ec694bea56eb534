"""The keys of a gain-loss job."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import Amount, Keyword, Positive, Section, Years


class Impact(Section):
    """`ci95` is half the 95% interval of `t_c`, or of `t_c_per_unit`."""

    t_c: Amount | None = None
    amount: Amount | None = None
    amount_ci95: Amount = 0
    t_c_per_unit: Amount | None = None
    ci95: Amount

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        as_total = self.t_c is not None and self.amount is None and self.t_c_per_unit is None
        by_unit = self.t_c is None and self.amount is not None and self.t_c_per_unit is not None
        if not (as_total or by_unit):
            raise ValueError(tr('give either "t_c", or "amount" and "t_c_per_unit"'))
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
