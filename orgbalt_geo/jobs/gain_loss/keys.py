"""The keys of a gain-loss job."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.keys.values import Amount, Key, Keyword, Positive, Section, Years, key_of


class Impact(Section):
    """One part of the impact of logging: in total, or as an amount times an impact per unit."""

    t_c: Annotated[Amount | None, Key("The whole impact.", unit="t C")] = None
    amount: Annotated[
        Amount | None,
        Key("How much there is, such as a length of trails, in place of the whole impact."),
    ] = None
    amount_ci95: Annotated[Amount, Key("Half the 95% interval of the amount.")] = 0
    t_c_per_unit: Annotated[
        Amount | None, Key("The impact of one unit of the amount.", unit="t C")
    ] = None
    ci95: Annotated[Amount, Key("Half the 95% interval of t_c, or of t_c_per_unit.", unit="t C")]

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        as_total = self.t_c is not None and self.amount is None and self.t_c_per_unit is None
        by_unit = self.t_c is None and self.amount is not None and self.t_c_per_unit is not None
        if not (as_total or by_unit):
            raise ValueError(tr('give either "t_c", or "amount" and "t_c_per_unit"'))
        return self


class Logging(Section):
    area_ha: Annotated[
        Positive | None, Key("The area that is logged, if not that of the strata.", unit="ha")
    ] = None
    extracted: Annotated[Impact | None, Key("The carbon in the wood that is taken out.")] = None
    gap_damage: Annotated[Impact | None, Key("The damage in felling gaps.")] = None
    skid_trails: Annotated[Impact | None, Key("The damage along skid trails.")] = None
    roads: Annotated[Impact | None, Key("The damage along roads.")] = None


class GainLossJob(Job):
    job: Annotated[Literal["gain_loss"], Keyword]
    years: Annotated[Years, key_of(StandJob, "years")] = 1
    strata: Annotated[Rows, Key("The strata, as polygons or as a table of areas.")]
    logging: Annotated[
        Logging | None,
        Key("Measured impacts of logging, which are added up apart from the totals."),
    ] = None
