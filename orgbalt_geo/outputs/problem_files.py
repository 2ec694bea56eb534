"""Problems saved apart from the results: as a CSV list, and as a GIS layer of faulty stands."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyproj import CRS

from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import ERROR, SKIPPED
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.outputs import folder, gis
from orgbalt_geo.outputs.outcome import ResultLayer, layer_part
from orgbalt_geo.outputs.tables import write_csv
from orgbalt_geo.spatial import coordinate_systems, repair

LAYER_COLUMNS = ["stand_id", "file", "row", "column", "value", "cause", "remedy"]


def write_list(out: Path, table: pd.DataFrame) -> str:
    """Write the list without touching earlier results. Returns where it is, or why it isn't."""
    out = out.resolve()
    try:
        is_free = not folder.read_run(out) and folder.result_files(out) is not None
        path = out / "problems.csv" if is_free else folder.list_beside(out)
        if path.exists() and not folder.is_problem_list(path):
            return tr(
                "The list of problems is not saved, since {file} is a file of your own.", file=path
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        disk.retry_if_locked(partial(write_csv, table, path))
    except OSError as error:
        return tr("The list of problems could not be saved. {cause}", cause=disk.explained(error))
    return tr("The problems are listed by stand in {file}", file=path)


def remove_outdated_list(out: Path) -> Path | None:
    """Delete an earlier run's list after a success. Returns its path if it is held, and stays."""
    path = folder.list_beside(out.resolve())
    try:
        if folder.is_problem_list(path):
            path.unlink()
    except OSError:
        return path
    return None


def check_layer_path(path: Path) -> None:
    """Raise InputError unless the path is that of a new GeoPackage."""
    if path.exists() or path.suffix.lower() != ".gpkg":
        raise InputError(
            tr(
                "--problem-layer: {file} must be a new file whose name ends in .gpkg. Name "
                "another.",
                file=path,
            )
        )


def write_layer(job: Job, problems: pd.DataFrame, path: Path) -> None:
    """A feature for each error in a stand that has a shape. With none, no file is written."""
    errors = problems[problems["severity"].isin([ERROR, SKIPPED]) & (problems["row"] != "")]
    if errors.empty or not isinstance(job, StandJob):
        return
    with disk.temporary_folder() as scratch:
        opened = [opening.open_stands(layer, scratch) for layer in job.stand_layers]
        sources = [
            one.source for one in opening.in_order(opened) if isinstance(one.source, GisSource)
        ]
        # An error names its file, so it can't be placed among files of one name.
        names = [source.name for source in sources]
        sources = [source for source in sources if names.count(source.name) == 1]
        parts = [
            part for source in sources for part in _layer_parts(source, errors, sources[0].crs)
        ]
    if parts:
        path.parent.mkdir(parents=True, exist_ok=True)
        gis.write_geopackage({"problems": ResultLayer(parts, sources[0].crs)}, path, job.language)


def _layer_parts(source: GisSource, errors: pd.DataFrame, crs: CRS) -> Iterator[pa.Table]:
    of_source = errors.loc[errors["file"] == source.name, LAYER_COLUMNS].astype(str)
    if of_source.empty:
        return
    of_source = of_source.assign(
        cause=of_source["cause"].map(tr), remedy=of_source["remedy"].map(tr)
    )
    rows = pd.to_numeric(of_source["row"], errors="coerce")
    for part in features.slices(source):
        read = features.read(source, [], part)
        positions = read.cells.index.get_indexer(rows)
        if np.any(is_here := positions >= 0):
            shapes = repair.repaired(read.shapes[positions[is_here]]).shapes
            yield layer_part(
                of_source[is_here], coordinate_systems.reproject(shapes, source.crs, crs)
            )
