"""The keys of a gain-loss job."""

from typing import Literal, Self

from pydantic import model_validator

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys import values
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import REQUIRED, Keyword, Section, key, key_like


class Impact(Section):
    """One part of the impact of logging: in total, or as an amount times an impact per unit."""

    t_c: values.Amount | None = key(None, "The whole impact.", unit="t C")
    amount: values.Amount | None = key(
        None, "How much there is, such as a length of trails, in place of the whole impact."
    )
    amount_ci95: values.Amount = key(0, "Half the 95% interval of the amount.")
    t_c_per_unit: values.Amount | None = key(
        None, "The impact of one unit of the amount.", unit="t C"
    )
    ci95: values.Amount = key(
        REQUIRED, "Half the 95% interval of t_c, or of t_c_per_unit.", unit="t C"
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        as_total = self.t_c is not None and self.amount is None and self.t_c_per_unit is None
        by_unit = self.t_c is None and self.amount is not None and self.t_c_per_unit is not None
        if not (as_total or by_unit):
            raise ValueError(tr('give either "t_c", or "amount" and "t_c_per_unit"'))
        return self


class Logging(Section):
    area_ha: values.Positive | None = key(
        None, "The area that is logged, if not that of the strata.", unit="ha"
    )
    extracted: Impact | None = key(None, "The carbon in the wood that is taken out.")
    gap_damage: Impact | None = key(None, "The damage in felling gaps.")
    skid_trails: Impact | None = key(None, "The damage along skid trails.")
    roads: Impact | None = key(None, "The damage along roads.")


class GainLossJob(Job):
    job: Keyword[Literal["gain_loss"]]
    years: values.Years = key_like(StandJob, "years", default=1)
    strata: Rows = key(REQUIRED, "The strata, as polygons or as a table of areas.")
    logging: Logging | None = key(
        None, "Measured impacts of logging, which are added up apart from the totals."
    )
