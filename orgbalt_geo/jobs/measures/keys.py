"""The keys of a measures job."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from orgbalt_geo.keys import values
from orgbalt_geo.keys.jobs import GroupedJob
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.keys.values import REQUIRED, Keyword, Section, Several, Text, key


class Measure(Section):
    """A built-in measure by its code, with any changes; or a new one."""

    code: Text = key(REQUIRED, "The measure's code. It may stand alone in place of all these keys.")
    like: Text | None = key(None, "The built-in measure that a new one copies.")
    name: Text | None = key(None, "The measure's name.")
    land: values.Words | None = key(
        None, "The eligible land: forest, cropland, grassland, wetland, or classes of open land."
    )
    species: values.Words | None = key(None, "The eligible species.")
    soil: values.Words | None = key(None, "The eligible soils.")
    water: values.Words | None = key(None, "The eligible water regimes.")
    nutrients: values.Words | None = key(None, "The eligible classes of nutrients.")
    within_m_of_water: Annotated[values.Positive, Field(le=5000)] | None = key(
        None, "Only land this near to the watercourses is eligible.", unit="m"
    )
    baseline: Text | None = key(None, "The regime without the measure.")
    regime: Text | None = key(None, "The regime with the measure.")
    start: Keyword[Literal["now", "final_felling", "stand_age"]] | None = key(
        None, "When the measure begins."
    )
    investment_eur_ha: values.Amount | None = key(
        None, "The cost in the first year.", unit="EUR/ha"
    )
    rotation_cost_eur_ha: values.Amount | None = key(
        None, "The cost in each rotation, or in each year outside forest.", unit="EUR/ha"
    )
    first_income_eur_ha: values.Amount | None = key(
        None, "The income in the first year.", unit="EUR/ha"
    )
    rotation_income_eur_ha: values.Amount | None = key(
        None, "The income in each rotation, or in each year outside forest.", unit="EUR/ha"
    )
    income: Keyword[Literal["gross", "additional"]] | None = key(
        None, "Additional income comes on top of the baseline's wood, as a subsidy does."
    )
    opportunity_cost_eur_ha_yr: values.Amount | None = key(
        None, "What open land earns without the measure.", unit="EUR/ha/yr"
    )
    uptake: values.Share | None = key(None, "The measure's own uptake, in place of the job's.")
    phase_in_years: values.Years | None = key(
        None, "The measure's own phase-in, in place of the job's.", unit="years"
    )

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"code": value}


class MeasuresJob(GroupedJob):
    """`living_biomass` defaults to `stock_difference`, unless `potential` is `theoretical`."""

    job: Keyword[Literal["measures"]]
    measures: Annotated[Several[Measure], Field(min_length=1)] | None = key(
        None, "The measures, if not all the built-in ones."
    )
    watercourses: Layer | None = key(None, "Lines or polygons of water, for the riparian measures.")
    uptake: values.Share = key(
        1.0,
        "The part of the eligible land that takes a measure up.",
        label="Share of the eligible land that is treated, unless a measure has its own",
    )
    phase_in_years: values.Years = key(
        1,
        "The time over which a measure's start is spread.",
        label="Years over which a measure is brought in, unless it has its own",
        unit="years",
    )
    discount_rate: values.Share | None = key(
        None, "The yearly rate for costs and income, if not the parameter set's."
    )
    potential: Keyword[Literal["actual", "theoretical"]] = key(
        "actual",
        "Whether land is counted as it is, or from bare land.",
        label="Kind of potential",
        value_labels={
            "actual": "From the stands as they are",
            "theoretical": "Theoretical, from bare land",
        },
    )
    portfolio: Keyword[Literal["largest_reduction", "lowest_cost"]] = key(
        "largest_reduction",
        "Which measure each piece of land gets.",
        label="The portfolio chooses by",
        value_labels={
            "largest_reduction": "The largest reduction",
            "lowest_cost": "The lowest net cost per tonne",
        },
    )

    @model_validator(mode="after")
    def _default_living_biomass(self) -> Self:
        """Gain-loss drifts, so it is the default only for the reports' own kind of figure."""
        if "living_biomass" not in self.model_fields_set:
            method = "gain_loss" if self.potential == "theoretical" else "stock_difference"
            # Not by assignment, which would count as the user's choice and outlast `potential`.
            self.__dict__["living_biomass"] = method
        return self
