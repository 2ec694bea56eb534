"""A result folder or a pack, opened again."""

import re
import uuid
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import pandas as pd
import pyarrow.parquet as pq
from pydantic import BaseModel, ValidationError

from orgbalt_geo import __version__
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import growth_tables, parameter_sets
from orgbalt_geo.inputs.formats import features, gdal_layers, sources
from orgbalt_geo.keys import checking
from orgbalt_geo.keys.harvest import HarvestTarget
from orgbalt_geo.keys.jobs import GroupedJob, StandJob
from orgbalt_geo.keys.values import Language
from orgbalt_geo.landscape import felling
from orgbalt_geo.landscape.opening import ModelSetup, model_setup
from orgbalt_geo.outputs import folder, packs, tables, writer
from orgbalt_geo.parameters.arrays import to_factors

StandJobT = TypeVar("StandJobT", bound=StandJob)


class _StoredJob(BaseModel):
    job: str
    language: Language
    growth_tables: list[dict[str, Any]] = []


class _StoredParameters(BaseModel):
    name: str
    sha256: str


class _StoredInput(BaseModel):
    role: str
    file: str
    features_sha256: str


class _Description(BaseModel):
    """What every release has written in run.json. It is checked, as it may be someone else's."""

    format_version: int
    package_version: str
    finished: str
    job: _StoredJob
    parameters: _StoredParameters
    inputs: list[_StoredInput]
    files: list[str]
    checksums: dict[str, str] = {}


class StoredRun(NamedTuple):
    folder: Path
    description: dict[str, Any]  # the content of run.json
    given: Path  # what messages name: the folder, or the pack that it came out of

    def reopened(self, keys: type[StandJobT]) -> tuple[StandJobT, ModelSetup]:
        """The job as it was run, with the parameters and growth tables kept in the folder."""
        parameters = parameter_sets.load(self.folder / "parameters")
        changed = parameters.sha256() != self.description["parameters"]["sha256"]
        if changed and self.description["package_version"] == __version__:
            raise InputError(
                tr(
                    "{folder}: has been changed since the run. Run the job again.",
                    folder=self.folder / "parameters",
                )
            )
        settings = self.description["job"] | {"parameters": parameters.base}
        settings["growth_tables"] = [
            spec | {"path": self._growth_table_file(number), "layer": None, "encoding": None}
            for number, spec in enumerate(settings.get("growth_tables", []), start=1)
        ]
        job = checking.checked(keys, settings, "run.json", Path.cwd(), lines={})
        factors = to_factors(parameters, job.gwp, job.climate_zone)
        user_tables = growth_tables.read_curves(job.growth_tables, factors)
        return job, model_setup(job, parameters, factors, user_tables.curves)

    def with_felling_pace(self, job: GroupedJob, setup: ModelSetup) -> ModelSetup:
        """The setup at the pace of the run. Release 0.1 felled every stand when it was ripe."""
        if self.description["package_version"].startswith("0.1."):
            return setup
        if isinstance(job.harvest, HarvestTarget):
            # Asking for a column finds a file that was saved again with other separators.
            queue = felling.stored_queue(self.table(felling.SCHEDULE_TABLE, texts=["year"]))
            return felling.at_pace(setup, queue)
        return felling.at_pace(setup, felling.pace_without_target(job, setup.factors))

    def _growth_table_file(self, number: int) -> Path:
        return self.folder / f"{growth_tables.copy_name(number)}.csv"

    def table(self, name: str, texts: Sequence[str]) -> pd.DataFrame:
        """One of the CSV files. The columns named in `texts` are as the user wrote them."""
        path = self.folder / f"{name}.csv"
        try:
            as_written = dict.fromkeys(texts, tables.unescape_formula)
            # A name such as "NA" is no missing value.
            table = pd.read_csv(path, converters=as_written, keep_default_na=False, na_values=[""])
            return table.astype(dict.fromkeys(texts, "str"))
        except (OSError, ValueError, KeyError):
            raise _changed(path) from None

    def trace(self, columns: list[str] | None = None, **equal: str) -> pd.DataFrame:
        """The pieces as the model got them: all, or those with these values."""
        path = self.folder / "trace.parquet"
        filters = [(name, "==", value) for name, value in equal.items()]
        try:
            table = pq.read_table(path, columns=columns, filters=filters or None).to_pandas()
        except (OSError, ValueError):
            raise _changed(path) from None
        return table.rename(columns={"order": "stand_key"})  # its name before release 0.3

    def layer(self, name: str) -> pd.DataFrame:
        """A layer of results.gpkg, as a GeoDataFrame."""
        import geopandas  # slow to import

        path = self.folder / "results.gpkg"
        if not path.is_file():
            raise _changed(path)
        with sources.reading(path.name):
            dataset = gdal_layers.prepare(path, None, self.folder)
            source = gdal_layers.open_dataset(dataset, name)
            read = features.read(source, source.columns)
        return geopandas.GeoDataFrame(
            read.cells.reset_index(drop=True), geometry=read.shapes, crs=source.crs
        )

    def pieces_of(self, stand_id: str) -> pd.DataFrame:
        ids = self.trace(["stand_id"])["stand_id"]
        return self.trace(stand_id=self.matching(stand_id, ids, tr("stand")))

    def matching(self, wanted: str, known: Iterable[str], what: str) -> str:
        """The one id that is meant, which may be given by its last parts, such as 4-26."""
        ids = pd.Series(known, dtype="str")
        found = matching_ids(wanted, ids)
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                tr(
                    '{folder}: "{name}" fits {count} ids: {ids}. Give one of them in full.',
                    folder=self.given,
                    name=clip(wanted),
                    count=len(found),
                    ids=listing(found, 10),
                )
            )
        alike = ids[ids.str.contains(wanted.strip(), regex=False, case=False)]
        examples = (alike if len(alike) else ids)[:1000].unique()[:5]
        raise InputError(
            tr(
                '{folder}: has no result for the {what} "{name}". Ids there look like: '
                "{examples}. One that was left out is in problems.csv.",
                folder=self.given,
                what=what,
                name=clip(wanted),
                examples=listing(examples),
            )
        )


def _changed(path: Path) -> InputError:
    return InputError(tr("{file}: is missing or changed. Run the job again.", file=path))


def matching_ids(wanted: str, ids: pd.Series) -> list[str]:
    """The ids that fit best. Letter case and leading zeros matter only if they must."""
    typed, folded = wanted.strip().casefold(), ids.str.casefold()
    parts = "-" + re.sub(r"[ /.]+", "-", typed)
    for fits in (
        ids == wanted,
        folded.str.lstrip("0") == typed.lstrip("0"),
        folded.str.endswith((parts, f"{parts}-0")),  # 0 is a stand with no subdivision
        ("-" + folded).str.contains(f"{parts}-", regex=False),
    ):
        if fits.any():
            return list(ids[fits].unique())
    return []


def open_results(path: Path, scratch: Path) -> StoredRun:
    """The run in a result folder, or in a pack, whose results are unpacked into `scratch`."""
    if path.is_dir() or not (path.is_file() or path.suffix.lower() == ".zip"):
        return open_run(path)
    unpacked = scratch / uuid.uuid4().hex[:8]
    packs.unpack(path, unpacked, only=f"{packs.RESULTS}/")
    return open_run(unpacked / packs.RESULTS, path)


def open_run(results: Path, pack: Path | None = None) -> StoredRun:
    """The run in a result folder, which may have come out of a pack."""
    description, given = folder.read_run(results), pack or results
    if description is None:
        raise InputError(
            tr(
                "{folder}: holds no results of orgbalt-geo. Give the folder with run.json.",
                folder=given,
            )
        )
    version = description.get("format_version")
    if isinstance(version, int) and version > writer.FORMAT_VERSION:
        raise InputError(
            tr("{folder}: was written by a newer release. Upgrade orgbalt-geo.", folder=given)
        )
    try:
        _Description.model_validate(description, strict=True)
    except ValidationError:
        raise _changed(given / "run.json") from None
    return StoredRun(results, description, given)
