"""The keys of a measures job."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.keys.jobs import GroupedJob
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.keys.values import (
    Amount,
    Key,
    Keyword,
    Positive,
    Section,
    Several,
    Share,
    Text,
    Words,
    Years,
)


class Measure(Section):
    """A built-in measure by its code, with any changes; or a new one."""

    code: Annotated[Text, Key("The measure's code. It may stand alone in place of all these keys.")]
    like: Annotated[Text | None, Key("The built-in measure that a new one copies.")] = None
    name: Annotated[Text | None, Key("The measure's name.")] = None
    land: Annotated[
        Words | None,
        Key("The eligible land: forest, cropland, grassland, wetland, or classes of open land."),
    ] = None
    species: Annotated[Words | None, Key("The eligible species.")] = None
    soil: Annotated[Words | None, Key("The eligible soils.")] = None
    water: Annotated[Words | None, Key("The eligible water regimes.")] = None
    nutrients: Annotated[Words | None, Key("The eligible classes of nutrients.")] = None
    within_m_of_water: Annotated[
        Annotated[Positive, Field(le=5000)] | None,
        Key("Only land this near to the watercourses is eligible.", unit="m"),
    ] = None
    baseline: Annotated[Text | None, Key("The regime without the measure.")] = None
    regime: Annotated[Text | None, Key("The regime with the measure.")] = None
    start: Annotated[
        Annotated[Literal["now", "final_felling", "stand_age"], Keyword] | None,
        Key("When the measure begins."),
    ] = None
    investment_eur_ha: Annotated[
        Amount | None, Key("The cost in the first year.", unit="EUR/ha")
    ] = None
    rotation_cost_eur_ha: Annotated[
        Amount | None,
        Key("The cost in each rotation, or in each year outside forest.", unit="EUR/ha"),
    ] = None
    first_income_eur_ha: Annotated[
        Amount | None, Key("The income in the first year.", unit="EUR/ha")
    ] = None
    rotation_income_eur_ha: Annotated[
        Amount | None,
        Key("The income in each rotation, or in each year outside forest.", unit="EUR/ha"),
    ] = None
    income: Annotated[
        Annotated[Literal["gross", "additional"], Keyword] | None,
        Key("Additional income comes on top of the baseline's wood, as a subsidy does."),
    ] = None
    opportunity_cost_eur_ha_yr: Annotated[
        Amount | None, Key("What open land earns without the measure.", unit="EUR/ha/yr")
    ] = None
    uptake: Annotated[Share | None, Key("The measure's own uptake, in place of the job's.")] = None
    phase_in_years: Annotated[
        Years | None, Key("The measure's own phase-in, in place of the job's.", unit="years")
    ] = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"code": value}


class MeasuresJob(GroupedJob):
    """`living_biomass` defaults to `stock_difference`, unless `potential` is `theoretical`."""

    job: Annotated[Literal["measures"], Keyword]
    measures: Annotated[
        Annotated[list[Measure], Several, Field(min_length=1)] | None,
        Key("The measures, if not all the built-in ones."),
    ] = None
    watercourses: Annotated[
        Layer | None, Key("Lines or polygons of water, for the riparian measures.")
    ] = None
    uptake: Annotated[
        Share,
        Key(
            "The part of the eligible land that takes a measure up.",
            label=gettext_noop(
                "Share of the eligible land that is treated, unless a measure has its own"
            ),
        ),
    ] = 1.0
    phase_in_years: Annotated[
        Years,
        Key(
            "The time over which a measure's start is spread.",
            label=gettext_noop("Years over which a measure is brought in, unless it has its own"),
            unit="years",
        ),
    ] = 1
    discount_rate: Annotated[
        Share | None, Key("The yearly rate for costs and income, if not the parameter set's.")
    ] = None
    potential: Annotated[
        Literal["actual", "theoretical"],
        Keyword,
        Key(
            "Whether land is counted as it is, or from bare land.",
            label=gettext_noop("Kind of potential"),
            value_labels={
                "actual": gettext_noop("From the stands as they are"),
                "theoretical": gettext_noop("Theoretical, from bare land"),
            },
        ),
    ] = "actual"
    portfolio: Annotated[
        Literal["largest_reduction", "lowest_cost"],
        Keyword,
        Key(
            "Which measure each piece of land gets.",
            label=gettext_noop("The portfolio chooses by"),
            value_labels={
                "largest_reduction": gettext_noop("The largest reduction"),
                "lowest_cost": gettext_noop("The lowest net cost per tonne"),
            },
        ),
    ] = "largest_reduction"

    @model_validator(mode="after")
    def _default_living_biomass(self) -> Self:
        """Gain-loss drifts, so it is the default only for the reports' own kind of figure."""
        if "living_biomass" not in self.model_fields_set:
            method = "gain_loss" if self.potential == "theoretical" else "stock_difference"
            # Not by assignment, which would count as the user's choice and outlast `potential`.
            self.__dict__["living_biomass"] = method
        return self
