"""The record of what was read, for run.json."""

from collections.abc import Iterable

from pyproj import CRS

from orgbalt_geo.common.problems import Findings, InputRead
from orgbalt_geo.inputs.formats import features
from orgbalt_geo.inputs.formats.sources import GisSource, Source
from orgbalt_geo.spatial import coordinate_systems


def of_input(
    role: str,
    source: Source,
    digests: Iterable[str],
    working_crs: CRS | None = None,
    **details: object,
) -> Findings:
    """The record that a source was read, with its problems. `digests` are of the parts read."""
    sha256 = features.sha256(*(digest.encode() for digest in digests))
    entry = {"file": source.name, **source.read_as, **details, "features_sha256": sha256}
    operation = None
    if isinstance(source, GisSource) and source.box and working_crs:
        operation = coordinate_systems.operation(source.name, source.crs, working_crs, source.box)
    return source.findings + Findings(inputs=(InputRead(role, entry, operation),))


def described(findings: Findings, working_crs: CRS | None) -> dict[str, object]:
    """The entries of run.json on the inputs and their coordinate systems."""
    return {
        "inputs": [{"role": read.role, **read.details} for read in findings.inputs],
        "crs": coordinate_systems.label(working_crs) if working_crs else None,
        "crs_operations": [read.crs_operation for read in findings.inputs if read.crs_operation],
    }
