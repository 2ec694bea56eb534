"""The keys of a projection."""

from typing import Annotated, Literal

from orgbalt_geo.keys.jobs import GroupedJob, StandJob
from orgbalt_geo.keys.values import Key, Keyword, LivingBiomass, key_of


class ProjectionJob(GroupedJob):
    job: Annotated[Literal["projection"], Keyword]
    living_biomass: Annotated[LivingBiomass, key_of(StandJob, "living_biomass")] = (
        "stock_difference"
    )
    yearly_stands: Annotated[
        bool, Key("Whether stands_yearly.parquet is written, with each stand's years.")
    ] = False
