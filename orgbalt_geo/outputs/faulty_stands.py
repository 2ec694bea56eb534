"""The stands that have errors, as a GIS layer."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyproj import CRS

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import ERROR, SKIPPED
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.stands import opening
from orgbalt_geo.keys.jobs import Job, StandJob
from orgbalt_geo.outputs import gis
from orgbalt_geo.outputs.outcome import ResultLayer, layer_part
from orgbalt_geo.spatial import coordinate_systems, repair

COLUMNS = ["stand_id", "file", "row", "column", "value", "cause", "remedy"]


def check_free(path: Path) -> None:
    if path.exists() or path.suffix.lower() != ".gpkg":
        raise InputError(
            tr(
                "--problem-layer: {file} must be a new file whose name ends in .gpkg. Name "
                "another.",
                file=path,
            )
        )


def write(job: Job, problems: pd.DataFrame, path: Path) -> None:
    """A feature for each error in a stand that has a shape. With none, no file is written."""
    errors = problems[problems["severity"].isin([ERROR, SKIPPED]) & (problems["row"] != "")]
    if errors.empty or not isinstance(job, StandJob):
        return
    with tempfile.TemporaryDirectory(prefix="orgbalt-", ignore_cleanup_errors=True) as scratch:
        opened = [opening.open_stands(layer, Path(scratch)) for layer in job.stand_layers]
        sources = [
            one.source for one in opening.in_order(opened) if isinstance(one.source, GisSource)
        ]
        # An error names its file, so it can't be placed among files of one name.
        names = [source.name for source in sources]
        sources = [source for source in sources if names.count(source.name) == 1]
        parts = [part for source in sources for part in _parts(source, errors, sources[0].crs)]
    if parts:
        path.parent.mkdir(parents=True, exist_ok=True)
        gis.write_geopackage({"problems": ResultLayer(parts, sources[0].crs)}, path, job.language)


def _parts(source: GisSource, errors: pd.DataFrame, crs: CRS) -> Iterator[pa.Table]:
    own = errors.loc[errors["file"] == source.name, COLUMNS].astype(str)
    if own.empty:
        return
    own = own.assign(cause=own["cause"].map(tr), remedy=own["remedy"].map(tr))
    rows = pd.to_numeric(own["row"], errors="coerce")
    for part in features.slices(source):
        read = features.read_gis(source, [], part)
        positions = read.cells.index.get_indexer(rows)
        if np.any(is_here := positions >= 0):
            shapes = repair.repaired(read.shapes[positions[is_here]]).shapes
            yield layer_part(own[is_here], coordinate_systems.reproject(shapes, source.crs, crs))
