"""The measures on the stands of one partition."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from orgbalt_geo import pieces
from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.jobs.measures import applying
from orgbalt_geo.jobs.measures.applying import AMOUNTS, REDUCTIONS, Applied, Plan
from orgbalt_geo.landscape import felling
from orgbalt_geo.landscape.partitions import Partition, for_trace
from orgbalt_geo.model import sensitivity
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.outputs.outcome import layer_part


class Sums(NamedTuple):
    """Of one measure. Each array begins with the group, or with the key once all are added up."""

    amounts: Array  # x AMOUNTS
    portfolio: Array  # the same, on the pieces for which the measure is chosen
    worse_ha: Array  # where it raises emissions
    rewetted_ha: Array
    changes: Array  # x (without, with substitution) x step: of the soil factors, and of reruns


class MeasureTotals(NamedTuple):
    """One measure in one partition, for the groups in which it has any land.

    The years are kept by case, as there may be far more groups than cases.
    """

    groups: Ints  # rows of the partition's keys
    sums: Sums
    case_ha: Array  # group x case
    change_t_co2e_ha: Array  # case x year x COMPONENTS: from the baseline


class Assessed(NamedTuple):
    """Paths are scratch files."""

    totals: Path  # a MeasureTotals for each measure; those of all partitions may not fit in memory
    measures: Path
    portfolio: Path
    trace: Path
    grid: pd.DataFrame  # of the portfolio


def assess(plan: Plan, partition: Partition) -> Assessed:
    """Apply the measures to a partition, and leave its totals and layers in scratch files."""
    plan = plan._replace(setup=felling.at_pace(plan.setup, partition.pace))
    table = partition.pieces
    applied = applying.apply(plan, pieces.to_land(table), partition.in_band)
    choice = applying.choose(applied, len(table), plan.job.portfolio)
    reruns = _reruns(plan, partition)

    by_measure, rows = [], []
    for number, one in enumerate(applied):
        chosen = choice[one.where] == number
        totals = (one.per_ha * table["area_ha"].to_numpy()[one.where]).T
        by_measure.append(_totals(plan, partition, one, totals, chosen, reruns[number]))
        amounts = pd.DataFrame(totals, columns=AMOUNTS)
        rows.append(amounts.assign(number=number, piece=one.where, chosen=chosen))
    by_piece = pd.concat(rows, ignore_index=True)

    every, _ = _by_stand(by_piece, plan, partition)
    best, stand_rows = _by_stand(by_piece[by_piece["chosen"]], plan, partition)
    return Assessed(
        totals=partition.save_value("totals", by_measure),
        measures=partition.save("measures", every),
        portfolio=partition.save("portfolio", best),
        trace=partition.save("trace", _trace(by_piece, partition)),
        grid=partition.on_grid(
            stand_rows, best["eligible_area_ha"].to_numpy(), best["reduction_t_co2e"].to_numpy()
        ),
    )


def _totals(
    plan: Plan,
    partition: Partition,
    applied: Applied,
    totals: Array,
    chosen: Flags,
    reruns: dict[int, Array],
) -> MeasureTotals:
    """One measure's sums by group, from `totals`, which is eligible piece x AMOUNTS."""
    groups, group = np.unique(partition.group[applied.where], return_inverse=True)
    count = len(groups)
    area_ha = partition.pieces["area_ha"].to_numpy()[applied.where]
    amounts, portfolio = np.zeros((2, count, len(AMOUNTS)))
    np.add.at(amounts, group, totals)
    np.add.at(portfolio, group[chosen], totals[chosen])
    worse = applied.per_ha[applying.REDUCTION] < -applying.NO_EFFECT_T_CO2E_HA

    case_ha = np.zeros((count, len(applied.cases)))
    np.add.at(case_ha, (group, applied.case), area_ha)
    change = np.array([one.measure_t_co2e - one.baseline_t_co2e for one in applied.effects])
    sums = Sums(
        amounts=amounts,
        portfolio=portfolio,
        worse_ha=np.bincount(group, area_ha * worse, count).astype(float),
        rewetted_ha=case_ha @ np.array([one.rewets for one in applied.effects], float),
        changes=_changes(plan, applied, reruns, partition, groups, case_ha),
    )
    return MeasureTotals(groups, sums, case_ha, change.reshape(-1, plan.job.years, len(COMPONENTS)))


def _reruns(plan: Plan, partition: Partition) -> list[dict[int, Array]]:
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


def _changes(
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


def _by_stand(by_piece: pd.DataFrame, plan: Plan, partition: Partition) -> tuple[pa.Table, Ints]:
    """A row for each measure and stand, and the position of each row's stand.

    A stand is in the group of its largest eligible piece.
    """
    parent = partition.pieces["parent"].to_numpy()[by_piece["piece"]]
    grouped = by_piece.assign(parent=parent).groupby(["number", "parent"])
    sums = applying.with_cost_per_tonne(grouped[list(AMOUNTS)].sum().reset_index())
    largest = by_piece.loc[grouped["eligible_area_ha"].idxmax(), "piece"].to_numpy()
    codes = pd.array([rule.code for rule in plan.rules], dtype="str")
    columns = {
        "measure": codes.take(sums["number"].to_numpy()),
        "stand_id": partition.pieces["stand_id"].array.take(largest),
        **sums.drop(columns=["number", "parent"]),
        "reduction_t_co2e_ha": sums["reduction_t_co2e"] / sums["eligible_area_ha"],
    }
    stand_rows = sums["parent"].to_numpy()
    rows = applying.in_released_order(partition.with_groups(columns, largest))
    rows["stand_file"] = partition.pieces["file"].array.take(largest)
    return layer_part(rows, partition.wkb(stand_rows)), stand_rows


def _trace(by_piece: pd.DataFrame, partition: Partition) -> pa.Table:
    """The pieces that any measure fits."""
    saved = by_piece.groupby("piece")["reduction_t_co2e"].sum()
    touched = saved.index.to_numpy()
    bands = {f"band_{number}": flags[touched] for number, flags in enumerate(partition.in_band)}
    table = for_trace(partition.pieces.take(touched))
    return layer_part(table.assign(**bands, reduction_t_co2e=saved.to_numpy()))
