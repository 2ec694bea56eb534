"""The totals by cadastral unit, stand and group, with the fee, and the layer for a request.

Regions and protection zones divide the pieces only after the calculation, so they change no total.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import overlay_layers
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.inputs.stands import registers
from orgbalt_geo.inputs.stands.registers import CADASTRAL_IDS
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, ProtectionLayer
from orgbalt_geo.jobs.deforestation.permit import countries, fee
from orgbalt_geo.jobs.deforestation.tables import natural_order
from orgbalt_geo.landscape import cutting, groups, staging
from orgbalt_geo.landscape.groups import GroupBy
from orgbalt_geo.landscape.opening import StandMap
from orgbalt_geo.landscape.staging import NearbyPolygons, StagedLayer
from orgbalt_geo.outputs.outcome import Outcome, ResultLayer, layer_part
from orgbalt_geo.spatial import coordinate_systems, overlay

AMOUNTS = ["area_ha", "deforested_area_ha", "drained_area_ha", "net_t_co2e", "impact_t_co2e"]
DESCRIBING = ["scenario", "use", "file", "stand_key", "stand_id", "site_type", *CADASTRAL_IDS]
REQUEST_LAYER = "deforestation"


class Divisions(NamedTuple):
    """What the results are divided by."""

    group_by: GroupBy
    layers: Sequence[StagedLayer]  # the regions, and then the protection layer if there is one


class _Parts(NamedTuple):
    """Parts of pieces, each in one group and with one K1."""

    table: pd.DataFrame  # DESCRIBING, AMOUNTS, piece, and k1 if a layer gives it
    shapes: Shapes
    regions: list[pd.Series]  # the labels in each layer of regions
    findings: Findings


def open_protection(job: DeforestationJob, scratch: Path) -> list[OverlayLayer]:
    """The layer of K1, if the job has one."""
    if not (job.fee and isinstance(job.fee.k1, ProtectionLayer)):
        return []
    spec = job.fee.k1.model_copy(update={"column": job.fee.k1.column or "k1"})
    return [overlay_layers.open_regions(spec, scratch)]


def with_properties(
    outcome: Outcome,
    assessed: Assessment,
    divisions: Divisions,
    stands: StandMap,
    job: DeforestationJob,
) -> Outcome:
    """The outcome with the tables by property, stand and group, the fee and the request's layer."""
    parts = _divided(assessed, divisions, stands.crs)
    table, found = parts.table.assign(fee_eur=np.nan), parts.findings
    tables, layers = dict(outcome.tables), dict(outcome.layers)
    is_deforested = (table["deforested_area_ha"] > 0).to_numpy()
    taken = assessed.shapes[assessed.rows["taken"].to_numpy()]
    location = countries.locate(job, outcome.findings, taken, stands.crs)

    if job.fee:
        found += fee.check(job.fee, location.country)
        charged = fee.estimate(table[is_deforested], job.fee, location.country, outcome.parameters)
        found += charged.findings + _doubts(charged.parts, tables["summary"], location, stands)
        table["fee_eur"] = charged.parts["fee_eur"].reindex(table.index, fill_value=0.0)
        tables["fee"] = fee.totals(charged.parts, job.fee, location.country, list(job.scenarios))
        fee_eur = tables["summary"]["scenario"].map(table.groupby("scenario")["fee_eur"].sum())
        tables["summary"] = tables["summary"].assign(fee_eur=fee_eur)

    amounts = [name for name in AMOUNTS if job.drainage_distance_m or name != "drained_area_ha"]
    amounts.append("fee_eur")
    property_ids = table[["property_id"]].replace("", groups.BLANK)
    tables["properties"] = _totals(table, property_ids, amounts, job)
    if divisions.group_by.columns or divisions.group_by.regions:
        of_parts = assessed.pieces.take(table["piece"]).reset_index(drop=True)
        grouped = groups.of_pieces(divisions.group_by, of_parts, parts.regions)
        keys = groups.without_name_clashes(grouped.keys, ["scenario", *AMOUNTS, "fee_eur"])
        keys = keys.take(grouped.of_piece).reset_index(drop=True)
        tables["groups"] = _totals(table, keys, amounts, job)
    if (table.loc[is_deforested, list(CADASTRAL_IDS)] != "").any(axis=None):
        by_stand, shapes = _by_stand(table[is_deforested], parts.shapes[is_deforested], job)
        property_ids = by_stand["property_id"].replace("", groups.BLANK)
        tables["deforested_stands"] = by_stand.assign(property_id=property_ids)
        layers[REQUEST_LAYER] = _request(by_stand, shapes, location.country, stands)
    return replace(outcome, tables=tables, layers=layers, findings=outcome.findings + found)


def _divided(assessed: Assessment, divisions: Divisions, crs: CRS) -> _Parts:
    """The pieces, cut by the layers. A piece is alike throughout, so its amounts go by area."""
    rows, region_count = assessed.rows, len(divisions.group_by.regions)
    shapes = assessed.shapes[~rows["piece"].duplicated().to_numpy()]
    table = assessed.pieces[DESCRIBING].fillna(dict.fromkeys(CADASTRAL_IDS, ""))
    table = table.join(rows.groupby("piece")[AMOUNTS].sum()).reset_index(names="piece")
    if not divisions.layers:
        return _Parts(table, shapes, [], Findings())

    near = [staging.polygons_near(layer, shapes) for layer in divisions.layers[:region_count]]
    near += [_protection_near(layer, shapes) for layer in divisions.layers[region_count:]]
    cut = overlay.cut(shapes, [one.classes for one in near], True)
    table = table.take(cut.parent).reset_index(drop=True)
    table[AMOUNTS] = table[AMOUNTS].mul(cutting.true_shares(cut, crs), axis=0)
    labels, found = cutting.labels_of(near, cut.codes)
    columns = [pd.Series(one, dtype="str") for one in labels]
    if len(near) > region_count:
        table["k1"] = fee.k1_values(columns.pop(), near[-1].layer.name)
    affected = table.assign(area_ha=table["area_ha"] + table["drained_area_ha"])
    found += groups.outside_regions(divisions.group_by, affected, columns)
    return _Parts(table, cut.shapes, columns, found)


def _protection_near(layer: StagedLayer, shapes: Shapes) -> NearbyPolygons:
    """Protection zones overlap as a rule, and the largest K1 counts."""

    def largest_first(labels: pd.Series) -> pd.Series:
        return -fee.k1_values(labels, layer.layer.name)

    return staging.polygons_near(layer, shapes, largest_first)._replace(clash=False)


def _doubts(
    charged: pd.DataFrame, summary: pd.DataFrame, location: countries.Location, stands: StandMap
) -> Findings:
    """How the fee's country was chosen, and the ground that it misses or may not cover."""
    found = Findings()
    if location.told_by != countries.BY_JOB:
        found += problems.of_file(fee.COUNTRY, "", value=location.country)
    missing_ha = (summary["uncovered_area_ha"] + summary["skipped_area_ha"]).sum()
    if missing_ha * coordinate_systems.M2_PER_HA >= overlay.SLIVER_M2:
        found += problems.of_file(fee.INCOMPLETE, "", area_ha=missing_ha)
    for file in stands.files:
        is_foreign = countries.of_register(file.column_map.register) not in ("", location.country)
        if is_foreign and (charged["file"] == file.source.name).any():
            found += problems.of_file(fee.OTHER_COUNTRY, file.source.name)
    return found


def _totals(
    table: pd.DataFrame, keys: pd.DataFrame, amounts: list[str], job: DeforestationJob
) -> pd.DataFrame:
    """The amounts by scenario and by the keys, which have a row for each of the table's."""
    keys = table[["scenario"]].join(keys)
    sums = table[amounts].groupby([keys[name] for name in keys], sort=False).sum(min_count=1)
    sums = sums.reset_index()
    return sums.take(_order(sums[list(keys)], job)).reset_index(drop=True)


def _order(keys: pd.DataFrame, job: DeforestationJob) -> list[int]:
    """The rows' positions by scenario, the first column, and then by the others; blanks last."""
    scenarios, unnamed = list(job.scenarios), ("", groups.BLANK, groups.OUTSIDE)
    ranks = [
        (scenarios.index(scenario), [(name in unnamed, natural_order(name)) for name in names])
        for scenario, *names in keys.itertuples(index=False)
    ]
    return sorted(range(len(ranks)), key=ranks.__getitem__)


def _by_stand(
    table: pd.DataFrame, shapes: Shapes, job: DeforestationJob
) -> tuple[pd.DataFrame, Shapes]:
    """A row and a shape for the deforested part of each stand in each scenario."""
    keys = ["scenario", *CADASTRAL_IDS, "stand_id", "site_type"]
    alike = table.groupby([*keys, "stand_key"], sort=False)
    sums = alike[["deforested_area_ha", "fee_eur"]].sum(min_count=1)
    rows = sums.reset_index().drop(columns="stand_key")
    order = _order(rows[keys], job)
    dissolved = overlay.dissolve(shapes, alike.ngroup().to_numpy())
    return rows.take(order).reset_index(drop=True), dissolved[order]


def _request(by_stand: pd.DataFrame, shapes: Shapes, country: str, stands: StandMap) -> ResultLayer:
    """The deforested parts in the national CRS, with the field names of the first register."""
    of_files = (registers.cadastral_fields(file) for file in stands.files)
    fields = next(filter(None, of_files), {})
    ids = [name for name in CADASTRAL_IDS if name in fields or (by_stand[name] != "").any()]
    rows = by_stand[["scenario", *ids, "stand_id", "deforested_area_ha"]]
    crs = countries.national_crs(country, stands.crs)
    part = layer_part(rows, coordinate_systems.reproject(shapes, stands.crs, crs))
    return ResultLayer([part], crs, request_fields=fields)
