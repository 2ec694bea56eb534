"""What must be unchanged for an interrupted run to resume."""

import hashlib
import json
import sys
from importlib import metadata
from pathlib import Path

import pyogrio
import pyproj
import shapely

from orgbalt_geo import __version__
from orgbalt_geo.common import disk
from orgbalt_geo.inputs.formats import files
from orgbalt_geo.job_file import input_paths
from orgbalt_geo.keys.jobs import GroupedJob, Job

# Those that read or calculate. The writers' libraries don't matter, as writing never resumes.
LIBRARIES = (
    *("ezdxf", "geopandas", "numpy", "pandas", "py7zr", "pyarrow", "pydantic", "pyogrio"),
    *("pyproj", "python-calamine", "PyYAML", "rasterio", "scipy", "shapely"),
)


def of_job(job: Job) -> str | None:
    """A digest of the job, its inputs and the code. None if it is of a kind that never resumes."""
    settings = json.dumps(job.model_dump(mode="json", exclude={"report"}), sort_keys=True)
    if not isinstance(job, GroupedJob) or "<data frame>" in settings:
        return None
    digest = hashlib.sha256(json.dumps([settings, _versions()]).encode())
    code = sorted(p for p in Path(__file__).parent.rglob("*") if p.suffix in (".py", ".csv", ".po"))
    inputs = [file for named in input_paths(job) for file in files.all_files(named)]
    for path in [*code, *inputs]:
        try:
            with path.open("rb") as file:
                digest.update(bytes(path) + hashlib.file_digest(file, "sha256").digest())
        except OSError as error:
            raise disk.unreadable(path, error) from None
    return digest.hexdigest()


def _versions() -> list[str]:
    """Of the program and of all that it calculates with. conda updates GDAL and the like apart."""
    native = [pyogrio.__gdal_version_string__, shapely.geos_version_string, pyproj.proj_version_str]
    return [__version__, sys.version, *native, *map(_installed_version, LIBRARIES)]


def _installed_version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""
