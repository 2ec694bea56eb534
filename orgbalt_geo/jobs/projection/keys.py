"""The keys of a projection."""

from typing import Literal

from orgbalt_geo.keys.jobs import GroupedJob, StandJob
from orgbalt_geo.keys.values import Keyword, LivingBiomass, key, key_like


class ProjectionJob(GroupedJob):
    job: Keyword[Literal["projection"]]
    living_biomass: LivingBiomass = key_like(StandJob, "living_biomass", default="stock_difference")
    yearly_stands: bool = key(
        False, "Whether stands_yearly.parquet is written, with each stand's years."
    )
