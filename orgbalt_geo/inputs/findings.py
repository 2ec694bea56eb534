"""What reading turned up beside the data: its problems, and a record of what was read."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
from pyproj import CRS

from orgbalt_geo.common import problems
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import GisSource, Source
from orgbalt_geo.spatial import coordinate_systems


class InputRead(NamedTuple):
    """One input as run.json records it."""

    role: str
    details: dict[str, object]
    crs_operation: dict[str, object] | None = None


class Provenance(NamedTuple):
    inputs: list[dict[str, object]]
    crs: str | None  # the working CRS
    crs_operations: list[dict[str, object]]


@dataclass(frozen=True)
class Findings:
    """Each step returns its own findings, and a job adds them up with +."""

    problems: Sequence[pd.DataFrame] = ()
    inputs: Sequence[InputRead] = ()

    def __add__(self, other: "Findings") -> "Findings":
        return Findings([*self.problems, *other.problems], [*self.inputs, *other.inputs])

    def problem_table(self) -> pd.DataFrame:
        return problems.combine(self.problems)

    def stop_at_errors(self, on_invalid: str) -> pd.DataFrame:
        """The table of problems. Errors stop the run here, unless the job skips their stands."""
        return problems.stop_at_errors(self.problem_table(), on_invalid)

    def provenance(self, working_crs: CRS | None) -> Provenance:
        return Provenance(
            inputs=[{"role": read.role, **read.details} for read in self.inputs],
            crs=coordinate_systems.label(working_crs) if working_crs else None,
            crs_operations=[read.crs_operation for read in self.inputs if read.crs_operation],
        )


def of_input(
    role: str,
    source: Source,
    digests: Iterable[str],
    working_crs: CRS | None = None,
    **details: object,
) -> Findings:
    """The record that a source was read. `digests` are those of the parts that were read."""
    sha256 = features.sha256(*(digest.encode() for digest in digests))
    entry = {"file": source.name, **source.read_as, **details, "features_sha256": sha256}
    operation = None
    if isinstance(source, GisSource) and source.box and working_crs:
        operation = coordinate_systems.operation(source.name, source.crs, working_crs, source.box)
    return Findings(source.problems, [InputRead(role, entry, operation)])
