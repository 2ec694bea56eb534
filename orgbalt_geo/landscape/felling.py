"""When the stands of a whole job are felled: the job's pace, and each piece's lot.

A lot comes from what the stand is or where it lies, never from its place in the input.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Flags, Ints, ratio
from orgbalt_geo.common.classes import ALL_FELLING, NO_FELLING
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import format_number, gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.engine import stored
from orgbalt_geo.keys.harvest import HarvestTarget
from orgbalt_geo.keys.jobs import GroupedJob
from orgbalt_geo.landscape import uncertainty
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.landscape.partitions import Partition
from orgbalt_geo.landscape.scratch_files import BOUNDS
from orgbalt_geo.model import felling_queue, sensitivity
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.felling_pace import WHEN_RIPE, Pace, Queue, ShareOfRipe
from orgbalt_geo.model.felling_queue import NEAR_SHARE, Schedule, Wanted
from orgbalt_geo.model.sensitivity import NO_STEP, Step
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA

SCHEDULE_TABLE = "felling_schedule"
FAR_ABOVE_INCREMENT = 1.5
MIN_SHARE_OF_INCREMENT = 0.002  # a volume below this was given in thousands or millions
CUT_BACK_THINNING_SHARE = 0.9  # of the harvest, in the year in which thinning comes nearest to it
# In a forest that grows less in a year, thinnings are too uneven to be judged year by year.
LARGE_FOREST_INCREMENT_M3, SMALL_FOREST_SPAN_YEARS = 100_000, 10

DEFAULT_PACE = Kind(
    NOTE,
    "This share of the ripe forest is felled in each year, and a stand's turn is drawn by lot",
)
TOO_LITTLE_RIPE = Kind(
    WARNING,
    "Too little forest is ripe to supply the wanted harvest in these years",
    "All that is ripe is felled. Every year is in felling_schedule.csv.",
)
UNEVEN = Kind(
    WARNING,
    "The harvest is over 2% from the wanted one in these years",
    "Stands are thinned and felled whole, and later years make up for it. See "
    "felling_schedule.csv.",
)
LESS_THINNING = Kind(
    WARNING,
    "Thinning alone would exceed the wanted harvest, so only this share of the stands is thinned",
)
ABOVE_INCREMENT = Kind(
    WARNING,
    "Felling is over 1.5 times the increment in these years",
    'No forest can keep that up. Check the key "harvest".',
)

# Runs a function on every partition, as a stage of this name.
OverPartitions = Callable[[str, Callable[[Partition], Path]], Iterable[Path]]

LOT, PARTS = "felling_lot", "felling_parts"
MAX_PARTS = 1001
GOLDEN_FRACTION = (5**0.5 - 1) / 2  # its multiples spread evenly between 0 and 1


class FellingPlan(NamedTuple):
    pace: Pace = WHEN_RIPE
    # Of the intervals' reruns, where they must fell the same wanted volume.
    stepped_paces: dict[Step, Pace] = {}
    tables: dict[str, pd.DataFrame] = {}
    findings: Findings = Findings()


def uses_lots(job: GroupedJob) -> bool:
    return job.harvest is True or isinstance(job.harvest, HarvestTarget)


def at_pace(setup: ModelSetup, pace: Pace) -> ModelSetup:
    return setup._replace(factors=replace(setup.factors, pace=pace))


def pace_without_target(job: GroupedJob, factors: Factors) -> Pace:
    if job.harvest is True:
        return ShareOfRipe(factors.constants["ripe_area_felled_share"])
    return WHEN_RIPE


def stored_queue(schedule: pd.DataFrame) -> Queue:
    """The pace that a run followed, from its felling_schedule.csv."""
    return Queue(schedule["places_felled"].to_numpy(), float(schedule["thinned_share"][0]))


def plan(job: GroupedJob, setup: ModelSetup, over: OverPartitions, scratch: Path) -> FellingPlan:
    """The job's pace, with its table and warnings. A wanted harvest takes more passes."""
    if not isinstance(job.harvest, HarvestTarget):
        return FellingPlan(pace_without_target(job, setup.factors))
    wanted = _wanted_harvest(job.harvest, job.period)
    schedule = _schedule(wanted, setup, over, scratch, NO_STEP)
    ranges = uncertainty.ranges(job, setup)
    stepped_paces: dict[Step, Pace] = {
        step: _schedule(wanted, uncertainty.stepped_setup(setup, step), over, scratch, step).queue
        for step in (ranges.reruns.values() if ranges else ())
    }
    table = pd.DataFrame(
        {
            "year": job.period,
            "wanted_harvest_m3": schedule.wanted_m3,
            "planned_harvest_m3": schedule.harvest_m3,
            "thinning_m3": schedule.thinning_m3,
            "places_felled": schedule.queue.places_felled,
            "thinned_share": schedule.queue.thinned_share,
        }
    )
    findings = _warnings(schedule, job.period)
    return FellingPlan(schedule.queue, stepped_paces, {SCHEDULE_TABLE: table}, findings)


def at_step(setup: ModelSetup, step: Step, partition: Partition) -> ModelSetup:
    """The setup of one of the intervals' reruns."""
    pace = partition.stepped_paces.get(step, partition.pace)
    return at_pace(uncertainty.stepped_setup(setup, step), pace)


def _schedule(
    wanted: Wanted, setup: ModelSetup, over: OverPartitions, scratch: Path, step: Step
) -> Schedule:
    def scheduled(stage: str, thinned_share: float) -> Schedule:
        if step != NO_STEP:
            stage += f" with {step.name} {step.deviation:+g}"
        files = over(stage, partial(_wood_supply, setup, len(wanted.m3), thinned_share, step))
        supplies = (stored.read(file, scratch) for file in files)
        return felling_queue.schedule_fellings(supplies, wanted, setup.factors, thinned_share)

    schedule = scheduled(gettext_noop("Planning fellings"), 1.0)
    if step == NO_STEP:
        _check_unit(wanted.m3, schedule.increment_m3)
    if (share := _share_to_thin(schedule)) < 1:
        schedule = scheduled(gettext_noop("Planning less thinning"), share)
    return schedule


def _wanted_harvest(target: HarvestTarget, period: range) -> Wanted:
    """The wanted m3 by year: even between the years given, and level before and after them."""
    given = target.m3_per_year or 0.0
    by_year = given if isinstance(given, dict) else {period.start: given}
    m3 = np.interp(period, list(by_year), list(by_year.values()))
    return Wanted(m3, target.share_of_increment or 0.0)


def _wood_supply(
    setup: ModelSetup, years: int, thinned_share: float, step: Step, partition: Partition
) -> Path:
    land = sensitivity.stepped_land(pieces.to_land(partition.pieces), step)
    area_ha = partition.pieces["area_ha"].to_numpy()
    supply = felling_queue.wood_supply(
        land, area_ha, setup.factors, years, setup.user_curves, thinned_share
    )
    return partition.save_value(f"supply-{thinned_share}-{step.name}{step.deviation}", supply)


def _check_unit(wanted_m3: Array, increment_m3: Array) -> None:
    if 0 < wanted_m3.max() < MIN_SHARE_OF_INCREMENT * increment_m3[0]:
        raise InputError(
            tr(
                '"harvest.m3_per_year": {wanted:,g} m3 is next to nothing for a forest that grows '
                "{increment:,.0f} m3 a year. Give the volume of the whole job in cubic metres, "
                "not in thousands or millions, nor per hectare.",
                wanted=wanted_m3.max(),
                increment=increment_m3[0],
            )
        )


def _share_to_thin(schedule: Schedule) -> float:
    """The share of stands to thin: all, unless thinning exceeds the wanted harvest at some time."""
    is_large = schedule.increment_m3[0] >= LARGE_FOREST_INCREMENT_M3
    spans = np.arange(0, len(schedule.wanted_m3), 1 if is_large else SMALL_FOREST_SPAN_YEARS)
    wanted_m3 = np.add.reduceat(schedule.wanted_m3, spans)
    thinning_m3 = np.add.reduceat(schedule.thinning_m3, spans)
    exceeds = thinning_m3 > wanted_m3 * (1 + NEAR_SHARE)
    if not exceeds.any():
        return 1.0
    return round(CUT_BACK_THINNING_SHARE * float(ratio(wanted_m3, thinning_m3)[exceeds].min()), 3)


def _warnings(schedule: Schedule, period: range) -> Findings:
    wanted_m3, harvest_m3 = schedule.wanted_m3, schedule.harvest_m3
    missed = np.abs(harvest_m3 - wanted_m3) > NEAR_SHARE * wanted_m3
    short = missed & schedule.ran_out & (harvest_m3 < wanted_m3)
    findings = [
        _of_years(TOO_LITTLE_RIPE, period, short),
        _of_years(UNEVEN, period, missed & ~short),
        above_increment(np.minimum(harvest_m3, wanted_m3), schedule.increment_m3, period),
    ]
    if (share := schedule.queue.thinned_share) < 1:
        findings.append(problems.of_file(LESS_THINNING, "", value=format_number(share, ".1%")))
    return problems.combine(findings)


def above_increment(harvest_m3: Array, increment_m3: Array, period: range) -> Findings:
    return _of_years(ABOVE_INCREMENT, period, harvest_m3 > FAR_ABOVE_INCREMENT * increment_m3)


def _of_years(kind: Kind, period: range, years: Flags) -> Findings:
    return problems.combine(
        problems.of_file(kind, "", value=str(year)) for year in np.array(period)[years]
    )


def pace_notes(partition: Partition) -> Findings:
    """The note that stands are felled by lot, if the job has the default pace."""
    if not isinstance(pace := partition.pace, ShareOfRipe):
        return Findings()
    land = pieces.to_land(partition.pieces)
    may_fell = land.wooded & (land.harvest == ALL_FELLING)
    rows = partition.pieces.loc[may_fell, ["stand_key", "area_ha"]]
    return problems.of_stands(
        DEFAULT_PACE, rows, value=format_number(pace.yearly_share * 100, "g") + "%"
    )


def with_lots(partition: Partition) -> Partition:
    """The partition with lots. A row of areas becomes equal parts, and a polygon stays whole."""
    table = partition.pieces
    if len(partition.stands.shapes):
        lot = _lots_of_polygons(partition.stands.table)[table["parent"].to_numpy()]
        return partition._replace(pieces=table.assign(**{LOT: lot, PARTS: 1}))
    land = pieces.to_land(table)
    # More parts follow the wanted harvest more closely, and take longer.
    parts = np.clip(np.sqrt(table["area_ha"].to_numpy()), 1, MAX_PARTS).astype(np.intp)
    parts += parts % 2 == 0  # an even number would share places in the queue
    parts[~land.wooded | (land.harvest == NO_FELLING)] = 1
    rows = table.assign(**{LOT: _lots_of_rows(table) / parts, PARTS: parts})
    return partition._replace(pieces=in_parts(rows), group=partition.group.repeat(parts))


def in_parts(rows: pd.DataFrame) -> pd.DataFrame:
    """Each row as its equal parts. The first has the row's lot, and the others follow evenly."""
    if PARTS not in rows:
        return rows
    row = np.arange(len(rows)).repeat(rows[PARTS].to_numpy())
    table = rows.take(row).reset_index(drop=True)
    table[LOT] += _number_in_run(row) / table[PARTS]
    table["area_ha"] /= table[PARTS]
    return table


def as_rows(table: pd.DataFrame) -> pd.DataFrame:
    """The reverse of `in_parts`."""
    if PARTS not in table:
        return table
    rows = table[(table[PARTS] == 1) | ~table["stand_key"].duplicated()].reset_index(drop=True)
    return rows.assign(area_ha=rows["area_ha"] * rows[PARTS])


def _number_in_run(values: Ints) -> Ints:
    """0, 1, 2... within each run of equal values. They must be sorted."""
    return np.arange(len(values)) - np.searchsorted(values, values)


def _hashed(columns: list[Array]) -> Array:
    """A number from 0 to 1 for each row of whole numbers, by the SplitMix64 mixing function."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        mixed += np.rint(column).astype(np.int64).view(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
            mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return (mixed >> np.uint64(24)) / 2.0**40


def _lots_of_polygons(stands: pd.DataFrame) -> Array:
    """Lots by the bounds as drawn, since removing an overlap may or may not leave a hairline."""
    return _hashed([stands[name].to_numpy() for name in BOUNDS])


def _lots_of_rows(table: pd.DataFrame) -> Array:
    """Lots by species, age and area. Rows alike in those are ranked by their other measures."""
    land = pieces.to_land(table)
    area_m2 = table["area_ha"].to_numpy() * M2_PER_HA
    lot = _hashed([land.species.astype(float), land.age.astype(float), area_m2])
    order = np.lexsort((*land, lot))
    _, alike = np.unique(lot[order], return_inverse=True)
    lot[order] += _number_in_run(alike) * GOLDEN_FRACTION
    return lot % 1
