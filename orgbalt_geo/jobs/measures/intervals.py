"""How the reductions in a partition move with the soil factors, growth and basal area."""

import numpy as np

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.jobs.measures import applying
from orgbalt_geo.jobs.measures.applying import AMOUNTS, Applied, Plan
from orgbalt_geo.landscape import felling
from orgbalt_geo.landscape.partitions import Partition
from orgbalt_geo.model import sensitivity

REDUCTIONS = ("reduction_t_co2e", "reduction_with_substitution_t_co2e")


def reruns(plan: Plan, partition: Partition) -> list[dict[int, Array]]:
    """The reductions of each measure at each step that is run again, t CO2e: group x REDUCTIONS."""
    by_measure: list[dict[int, Array]] = [{} for _ in plan.rules]
    if plan.ranges is None:
        return by_measure
    land = pieces.to_land(partition.pieces)
    for number, step in plan.ranges.reruns.items():
        setup = felling.at_step(plan.setup, step, partition)
        effects = plan.effects.with_growth(step.scale("growth"), setup.factors)
        stepped = plan._replace(setup=setup, effects=effects)
        applied = applying.apply(stepped, sensitivity.stepped_land(land, step), partition.in_band)
        for of_measure, one in zip(by_measure, applied, strict=True):
            of_measure[number] = _reductions(one, partition)
    return by_measure


def _reductions(applied: Applied, partition: Partition) -> Array:
    """A measure's reductions, t CO2e: group x REDUCTIONS."""
    area_ha = partition.pieces["area_ha"].to_numpy()[applied.where]
    per_ha = applied.per_ha[[AMOUNTS.index(name) for name in REDUCTIONS]]
    totals = np.zeros((len(partition.keys), len(REDUCTIONS)))
    np.add.at(totals, partition.group[applied.where], (per_ha * area_ha).T)
    return totals


def changes(
    plan: Plan,
    applied: Applied,
    rerun: dict[int, Array],
    partition: Partition,
    groups: Ints,
    case_ha: Array,
) -> Array:
    """How far each step moves a measure's reductions, t CO2e.

    group x REDUCTIONS x step, for the `groups` that have land. `case_ha` is group x case.
    """
    count = len(groups)
    if plan.ranges is None:
        return np.zeros((count, len(REDUCTIONS), 0))
    by_step = np.zeros((count, len(REDUCTIONS), len(plan.ranges.steps)))
    plain = _reductions(applied, partition)
    for number, reductions in rerun.items():
        by_step[..., number] = (reductions - plain)[groups]

    ha_years = case_ha * [effect.treated_years for effect in applied.effects]
    group, case = np.nonzero(ha_years)
    if len(case):
        cases = [applied.cases[number] for number in case]
        before = plan.effects.soil_classes([one.baseline for one in cases], cases)
        after = plan.effects.soil_classes([one.regime for one in cases], cases)
        weights = ha_years[group, case], group, count
        by_step += (plan.ranges.soil(before, *weights) - plan.ranges.soil(after, *weights))[:, None]
    return by_step
