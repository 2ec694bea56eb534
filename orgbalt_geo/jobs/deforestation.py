"""The balance of clearing and replanting under each layout of a wind farm."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo import problems
from orgbalt_geo.config import DeforestationJob
from orgbalt_geo.engine import Engine
from orgbalt_geo.errors import InputError
from orgbalt_geo.inputs import estimates
from orgbalt_geo.inputs.footprints import SHARED, Footprint, read_footprint
from orgbalt_geo.jobs import cleared, deforestation_tables, ground, pieces
from orgbalt_geo.jobs.cleared import SERIES, TOTALS
from orgbalt_geo.jobs.outcome import Annual, Layer, Outcome, layer_part
from orgbalt_geo.jobs.setup import Record, Setup, prepare, stage_covers
from orgbalt_geo.model import clearing
from orgbalt_geo.model.arrays import Array
from orgbalt_geo.spatial import overlay
from orgbalt_geo.spatial.crs import Shapes
from orgbalt_geo.spatial.zones import zones

CLASS_COLUMNS = ("land_use", "species", "soil", "water", "nutrients")


class Survey(NamedTuple):
    """The pieces under every layout, before anything is calculated."""

    zones: pd.DataFrame  # scenario, turbines, shape, uncovered_shape, uncovered_area_ha
    pieces: pd.DataFrame  # with `zone`, and `invalid` for those that are skipped
    shapes: Shapes


def check(job: DeforestationJob, scratch: Path, engine: Engine) -> pd.DataFrame:
    setup, record = prepare(job, scratch)
    survey(_footprints(job, setup, record), setup, engine, record)
    return record.settled(job.on_invalid)


def run(job: DeforestationJob, scratch: Path, engine: Engine) -> Outcome:
    setup, record = prepare(job, scratch)
    footprints = _footprints(job, setup, record)
    found = survey(footprints, setup, engine, record)
    settled = record.settled(job.on_invalid)

    valid = ~found.pieces["invalid"].to_numpy()
    table, shapes = found.pieces[valid].reset_index(drop=True), found.shapes[valid]
    table["scenario"] = found.zones["scenario"].to_numpy()[table["zone"]]
    for name in set(footprints) - set(table["scenario"]):
        raise InputError(
            f'Every stand under scenario "{name}" has a problem, so nothing is left to calculate. '
            "Correct the stands.",
            settled[settled["severity"] != problems.NOTE],
        )
    names = list(footprints)
    chunks = [
        table[at : at + job.partition_size] for at in range(0, len(table), job.partition_size)
    ]
    results = engine.map("Calculating", _calculate, (setup, names), chunks)
    amounts = pd.concat([amounts for amounts, _ in results], ignore_index=True)
    keys = pd.DataFrame({"scenario": names})
    annual = Annual(keys, setup.years, SERIES, np.sum([annual for _, annual in results], axis=0))

    rows, origin = _by_turbine(table, amounts, found.zones)
    turbines = deforestation_tables.turbines(rows, footprints)
    tables = {
        "summary": deforestation_tables.summary(rows, turbines, found.zones, found.pieces),
        "turbines": turbines.drop(columns="shape"),
        **deforestation_tables.descriptive(rows, setup),
    }
    public = ["scenario", "turbine", "stand_id", *CLASS_COLUMNS, "area_ha", "tree_carbon_t_c"]
    public += ["carbon_loss_t_c", *TOTALS, "net_t_co2e_ha", "forgone_sink_t_co2e", "estimated"]
    rows["net_t_co2e_ha"] = rows["net_t_co2e"] / rows["area_ha"]
    bare = found.zones[found.zones["uncovered_area_ha"] * 1e4 >= overlay.SLIVER_M2]
    bare_rows = bare[["scenario", "uncovered_area_ha"]].astype({"scenario": str})
    layers = {
        "pieces": layer_part(rows[public], shapes[origin]),
        "turbines": layer_part(tables["turbines"], turbines["shape"].to_numpy()),
        "uncovered": layer_part(bare_rows, bare["uncovered_shape"].to_numpy()),
    }
    trace = (
        table.take(origin)
        .reset_index(drop=True)
        .assign(**rows[["turbine", "area_ha", "net_t_co2e"]])
    )
    return Outcome(
        tables,
        annual,
        {name: Layer([part], setup.crs) for name, part in layers.items()},
        settled,
        record.provenance(),
        setup.parameters,
        bulk={"trace": Layer([layer_part(trace)])},
    )


def _footprints(job: DeforestationJob, setup: Setup, record: Record) -> dict[str, Footprint]:
    ground.check_has_geometry(setup)
    assert setup.crs is not None
    footprints = {}
    for name, scenario in job.scenarios.items():
        footprints[name] = read_footprint(name, scenario, setup.crs, setup.scratch)
        record.problems += footprints[name].problems
        for layer in footprints[name].drawn:
            record.read("footprint", layer.source, [layer.sha256], scenario=name)
    return footprints


def survey(
    footprints: Mapping[str, Footprint], setup: Setup, engine: Engine, record: Record
) -> Survey:
    divided = {name: zones(f.shapes, f.turbines) for name, f in footprints.items()}
    table = pd.DataFrame(
        [(name, *zone) for name, all_ in divided.items() for zone in zip(*all_, strict=True)],
        columns=["scenario", "shape", "turbines"],
    )
    area = table["shape"].to_numpy()
    stands, shapes = ground.read_stands(setup, area, record)
    if not len(stands):
        record.settled("stop")
    ground.check_covered(footprints, divided, shapes, setup)
    parts = ground.under(area, stands, shapes, setup)
    table = table.assign(uncovered_shape=parts.uncovered, uncovered_area_ha=parts.uncovered_ha)
    for name, area_ha in table.groupby("scenario", sort=False)["uncovered_area_ha"].sum().items():
        record.problems += ground.uncovered_warning(name, footprints[name], area_ha)

    engine.expect(len(parts.table))
    stage_covers(setup.site_layers, tuple(shapely.total_bounds(area)), setup, engine, record)
    cut = pieces.cut_in_partitions(parts.table, parts.shapes, setup, engine, record)
    return Survey(table, *cut)


def _calculate(shared: tuple[Setup, list[str]], table: pd.DataFrame) -> tuple[pd.DataFrame, Array]:
    setup, scenarios = shared
    assert isinstance(setup.job, DeforestationJob)
    land, area_ha = pieces.to_land(table), table["area_ha"].to_numpy()
    result = cleared.clear(land, setup.job, setup.factors, setup.own_curves)
    amounts = cleared.describe(land, result, setup.job, setup.factors).mul(area_ha, axis=0)
    amounts["replanted_as"] = clearing.replanted_species(land, setup.factors)
    annual = [
        result.annual_t_co2e(area_ha * (table["scenario"] == s).to_numpy()) for s in scenarios
    ]
    return amounts, np.array(annual)


def _by_turbine(
    table: pd.DataFrame, amounts: pd.DataFrame, zone_table: pd.DataFrame
) -> tuple[pd.DataFrame, np.ndarray]:
    """Ground under several turbines gets a row for each, with an equal share."""
    owners = [turbines or (SHARED,) for turbines in zone_table["turbines"].take(table["zone"])]
    count = np.array([len(turbines) for turbines in owners])
    origin = np.repeat(np.arange(len(table)), count)
    rows = table[
        ["scenario", "stand_id", "land_category", "age", "height_m", "diameter_cm", "site_index"]
    ]
    rows = rows.assign(
        **{name: pieces.named(table, name) for name in CLASS_COLUMNS},
        estimated=estimates.described(table["estimated"].to_numpy()),
        replanted_as=pieces.named(amounts.rename(columns={"replanted_as": "species"}), "species"),
    )
    shares = (
        amounts.drop(columns="replanted_as").assign(area_ha=table["area_ha"]).div(count, axis=0)
    )
    rows = pd.concat([rows, shares], axis=1).take(origin).reset_index(drop=True)
    return rows.assign(turbine=[turbine for turbines in owners for turbine in turbines]), origin
