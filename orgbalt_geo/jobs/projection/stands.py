"""Project the stands of one partition."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import LAND_USES, NO_FELLING, SPECIES, UNKNOWN
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.inputs.growth_tables import check_table_length
from orgbalt_geo.inputs.stands import estimates
from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.landscape import felling, second_opinion
from orgbalt_geo.landscape.inventory_update import REGROWN
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.landscape.partitions import Partition, for_trace
from orgbalt_geo.landscape.uncertainty import Ranges
from orgbalt_geo.model import projection, sensitivity
from orgbalt_geo.model.forest import SUBSTITUTION
from orgbalt_geo.model.land import Land, UserCurves, net_with_other_soil_t_co2e_ha, user_curve_index
from orgbalt_geo.model.projection import VOLUMES, YEARLY, Projection
from orgbalt_geo.outputs.outcome import layer_part

NETS = ("net_t_co2e", "substitution_t_co2e", "net_with_substitution_t_co2e")
TIER1 = "net_tier1_t_co2e"

TREES_OUTSIDE = Kind(NOTE, "Trees outside forest are not projected")
ON_USER_TABLE = Kind(NOTE, "Stands that may be felled follow the user's growth table")


class Projected(NamedTuple):
    """Arrays have the group as their first axis. Paths are scratch files."""

    annual_t_co2e: Array  # group x year x COMPONENTS
    open_t_co2e: Array  # group x LAND_USES x COMPONENTS: the part of each year outside forest
    forest_m3: Array  # group x year x FOREST_BY_YEAR
    tier1_t_co2e: Array
    volumes_m3: Array  # group x VOLUMES
    changes: Array  # group x (without substitution, substitution) x step of an uncertain factor
    stands: Path
    stands_yearly: Path | None
    trace: Path
    grid: pd.DataFrame
    notes: Findings


def project(
    job: ProjectionJob, setup: ModelSetup, ranges: Ranges | None, partition: Partition
) -> Projected:
    """A partition's totals by group. Its parts of the layers are left in scratch files."""
    setup = felling.at_pace(setup, partition.pace)
    table, group = partition.pieces, partition.group
    area_ha = table["area_ha"].to_numpy()
    land = managed_land(table, job, setup.user_curves)
    result = _run_model(land, partition, setup, job.years, keep_years=job.yearly_stands)

    tier1_t_co2e_ha = net_with_other_soil_t_co2e_ha(
        land, result.t_co2e_ha, setup.tier1, job.organic_soil, job.years
    )
    stands = _by_stand(partition, land, result, tier1_t_co2e_ha)
    stand_rows = np.unique(table["parent"])
    net_t_co2e = result.t_co2e_ha[:SUBSTITUTION].sum(axis=0) * area_ha
    yearly = None
    if job.yearly_stands:
        rows = _by_stand_and_year(table, stands, result, job.period)
        yearly = partition.save("stands_yearly", layer_part(rows))
    changes = np.zeros((0, 2, 0))
    if ranges:
        changes = _changes(ranges, land, result.t_co2e_ha, partition, setup, job.years)
    return Projected(
        annual_t_co2e=result.annual_t_co2e,
        open_t_co2e=_open_land(land, result.t_co2e_ha * area_ha / job.years, group),
        forest_m3=result.forest_m3,
        tier1_t_co2e=np.bincount(group, tier1_t_co2e_ha * area_ha).astype(float),
        volumes_m3=np.array([np.bincount(group, m3 * area_ha) for m3 in result.volumes], float).T,
        changes=changes,
        stands=partition.save("stands", layer_part(stands, partition.wkb(stand_rows))),
        stands_yearly=yearly,
        trace=partition.save("trace", layer_part(for_trace(table).assign(net_t_co2e=net_t_co2e))),
        grid=partition.on_grid(
            stand_rows, stands["area_ha"].to_numpy(), stands["net_t_co2e"].to_numpy()
        ),
        notes=_notes(table, land, setup.user_curves),
    )


def _run_model(
    land: Land, partition: Partition, setup: ModelSetup, years: int, keep_years: bool = False
) -> Projection:
    area_ha, group = partition.pieces["area_ha"].to_numpy(), partition.group
    return projection.project(
        land, area_ha, group, setup.factors, setup.accounting, years, setup.user_curves, keep_years
    )


def _changes(
    ranges: Ranges,
    land: Land,
    t_co2e_ha: Array,
    partition: Partition,
    setup: ModelSetup,
    years: int,
) -> Array:
    """How far each step moves the totals, t CO2e.

    group x (without substitution, substitution) x step. `t_co2e_ha` is the plain result.
    """
    area_ha = partition.pieces["area_ha"].to_numpy()
    group, count = partition.group, len(partition.keys)
    slopes = sensitivity.of_projection(land, t_co2e_ha, setup.factors, years)
    net, fuel = (ranges.summed(per_ha, area_ha, group, count) for per_ha in slopes)
    soil = sensitivity.SoilClasses.of(land, land.growing_species)
    net += ranges.soil(soil, area_ha * years, group, count)

    for number, step in ranges.reruns.items():
        stepped = felling.at_step(setup, step, partition)
        again = _run_model(sensitivity.stepped_land(land, step), partition, stepped, years)
        change_t_co2e = (again.t_co2e_ha - t_co2e_ha) * area_ha
        net[:, number] = np.bincount(group, change_t_co2e[:SUBSTITUTION].sum(axis=0), count)
        fuel[:, number] = np.bincount(group, change_t_co2e[SUBSTITUTION], count)
    return np.stack([net, fuel], axis=1)


def nets(t_co2e: Array) -> dict[str, Array]:
    """The NETS by name, t CO2e. The first axis of `t_co2e` is COMPONENTS."""
    net, substitution = t_co2e[:SUBSTITUTION].sum(axis=0), t_co2e[SUBSTITUTION]
    return dict(zip(NETS, (net, substitution, net + substitution), strict=True))


def managed_land(table: pd.DataFrame, job: ProjectionJob, user_curves: UserCurves) -> Land:
    """The pieces as the model's arrays, with no felling if the job has none."""
    land = pieces.to_land(table)
    if not job.harvest:
        land = land._replace(harvest=np.full(len(table), NO_FELLING))
    which = user_curve_index(land, user_curves)
    for index, curve in enumerate(user_curves.values()):
        if not curve.rotation_years and (which == index).any():
            check_table_length(curve, int(land.age[which == index].max()) + job.years)
    return land


def _open_land(land: Land, t_co2e: Array, group: Ints) -> Array:
    """group x LAND_USES x COMPONENTS, from COMPONENTS x piece."""
    totals = np.zeros((group.max() + 1, len(LAND_USES), len(t_co2e)))
    is_open = ~land.wooded
    np.add.at(totals, (group[is_open], land.land_use[is_open]), t_co2e.T[is_open])
    return totals


def _first_pieces(table: pd.DataFrame) -> Ints:
    return np.flatnonzero(np.diff(table["parent"].to_numpy(), prepend=-1))


def _stand_totals(table: pd.DataFrame, per_ha: Array) -> Array:
    """Each stand's total, from values per hectare whose last axis is the piece."""
    return np.add.reduceat(per_ha * table["area_ha"].to_numpy(), _first_pieces(table), axis=-1)


def _by_stand(
    partition: Partition, land: Land, result: Projection, tier1_t_co2e_ha: Array
) -> pd.DataFrame:
    """A row for each stand, with the classes and the group of its largest piece."""
    table, largest = partition.pieces, partition.largest_pieces()
    leading = table.take(largest).reset_index(drop=True)
    stand_ha = _stand_totals(table, np.ones(len(table)))
    totals = nets(_stand_totals(table, result.t_co2e_ha))
    estimated = np.bitwise_or.reduceat(table["estimated"].to_numpy(), _first_pieces(table))
    columns = {
        "stand_id": leading["stand_id"],
        "land_use": pieces.named(leading, "land_use"),
        "species": pieces.named(leading, "species"),
        "area_ha": stand_ha,
        "organic_area_ha": _stand_totals(table, land.soil.astype(float)),
        **dict(zip(VOLUMES, _stand_totals(table, result.volumes) / stand_ha, strict=True)),
        **totals,
        "net_t_co2e_ha": totals["net_t_co2e"] / stand_ha,
        "estimated": estimates.described(estimated),
        TIER1: _stand_totals(table, tier1_t_co2e_ha),
    }
    rows = second_opinion.with_column_last(partition.with_groups(columns, largest), TIER1)
    return rows.assign(stand_file=leading["file"])


def _by_stand_and_year(
    table: pd.DataFrame, stands: pd.DataFrame, result: Projection, period: range
) -> pd.DataFrame:
    per_ha = _stand_totals(table, result.yearly) / stands["area_ha"].to_numpy()
    by_quantity = per_ha.transpose(0, 2, 1).reshape(len(YEARLY), -1)
    columns = {
        "stand_id": stands["stand_id"].array.repeat(len(period)),
        "year": np.tile(period, len(stands)),
        **dict(zip(YEARLY, by_quantity, strict=True)),
    }
    return pd.DataFrame(columns)


def _notes(table: pd.DataFrame, land: Land, user_curves: UserCurves) -> Findings:
    table = table[["file", "stand_id", "row", "stand_key", "area_ha"]]
    findings = [
        problems.of_stands(REGROWN, table[land.wooded & (land.species == UNKNOWN)]),
        problems.of_stands(TREES_OUTSIDE, table[~land.wooded & (land.volume_m3_ha > 0)]),
    ]
    tabled = user_curve_index(land, user_curves) != UNKNOWN
    for species in np.unique(land.growing_species[tabled]):
        rows = table[tabled & (land.growing_species == species)]
        findings.append(problems.of_stands(ON_USER_TABLE, rows, value=SPECIES[species]))
    return problems.combine(findings)
