"""Write all the result files of a run into a folder."""

import json
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from orgbalt_geo import __version__
from orgbalt_geo.config import Job
from orgbalt_geo.jobs.outcome import Outcome
from orgbalt_geo.outputs import gis, tables
from orgbalt_geo.outputs.folder import PRODUCT
from orgbalt_geo.parameters import sets
from orgbalt_geo.problems import NOTE

FORMAT_VERSION = 1


def all_tables(outcome: Outcome) -> dict[str, pd.DataFrame]:
    is_note = outcome.problems["severity"] == NOTE
    notes = outcome.problems.loc[is_note, ["cause", "file", "column", "value", "stands", "area_ha"]]
    return {
        **outcome.tables,
        "annual": outcome.annual.frame(),
        "problems": outcome.problems[~is_note].reset_index(drop=True),
        "assumptions": notes.reset_index(drop=True),
    }


def describe_run(job: Job, outcome: Outcome, assumptions: pd.DataFrame) -> dict[str, Any]:
    run = {
        "product": PRODUCT,
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
        "job": job.model_dump(mode="json", by_alias=True),
    }
    if parameters := outcome.parameters:
        gwp = getattr(job, "gwp", None) or parameters.tables["methods"].loc["gwp", "value"]
        run["parameters"] = {
            "name": parameters.name,
            "extends": parameters.base,
            "gwp": gwp,
            "sha256": parameters.sha256(),
            "read_as": parameters.read_as,
        }
    return (
        run
        | outcome.provenance
        | {"assumptions": json.loads(assumptions.to_json(orient="records"))}
    )


def write(
    folder: Path, job: Job, outcome: Outcome, frames: dict[str, pd.DataFrame], run: dict[str, Any]
) -> None:
    for name, frame in frames.items():
        tables.write_csv(frame, folder / f"{name}.csv")
    dataset = tables.to_dataset(outcome.annual, job.name or job.job)
    # Through memory, since HDF5 copes badly with a full disk and with some Windows paths.
    (folder / "annual.nc").write_bytes(
        dataset.to_netcdf(engine="h5netcdf", encoding={"t_co2e": {"zlib": True}})
    )
    gis.write_geopackage(outcome.layers, folder / "results.gpkg", job.language)
    gis.write_parquet(next(iter(outcome.layers.values())), folder / "results.parquet", job.language)
    for name, layer in outcome.bulk.items():
        gis.write_parquet(
            layer, folder / f"{name}.parquet", None if name == "trace" else job.language
        )
    if job.shapefile:
        gis.write_shapefiles(outcome.layers, folder / "shapefiles", job.language)
    if outcome.parameters:
        sets.export(outcome.parameters, folder / "parameters")
    run["files"] = sorted(
        p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file()
    )
    content = json.dumps(run, indent=2, default=str)
    (folder / "run.json").write_text(content + "\n", encoding="utf-8")
