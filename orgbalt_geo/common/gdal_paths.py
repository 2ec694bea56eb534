"""Paths that reach GDAL as they are.

pyogrio reads a path as a URI: it takes "!" for the end of an archive's name, drops what follows
";", and loses the server of //server/share. It has no switch for that, but it leaves alone the
names of GDAL's virtual files, which begin with /vsi.
"""

import errno
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from pyogrio.util import vsi_path


class _Unparsed(str):
    """A path that pyogrio takes for a virtual file's. GDAL gets just its text."""

    def startswith(self, prefix: Any, *span: Any) -> bool:
        return prefix == "/vsi" or super().startswith(prefix, *span)

    def __str__(self) -> str:
        return self  # pyogrio calls str() on a path


def _is_misread(name: str) -> bool:
    return bool(vsi_path(name) != name)


def literal(path: Path, prefix: str = "") -> str:
    """What to give pyogrio to read a local file. A prefix such as "GeoJSON:" fixes the driver."""
    name = f"{prefix}{path.absolute()}"
    return _Unparsed(name) if _is_misread(name) else name


def untyped(path: Path, layer: str) -> str:
    """What to give pyogrio to read a layer whose type of geometry it refuses, such as TIN.

    It is a virtual layer with the same features, which declares no type.
    """
    source = f"<SrcDataSource>{escape(str(path.absolute()))}</SrcDataSource>"
    return _Unparsed(
        f"<OGRVRTDataSource><OGRVRTLayer name={quoteattr(layer)}>{source}"
        "<GeometryType>wkbUnknown</GeometryType></OGRVRTLayer></OGRVRTDataSource>"
    )


@contextmanager
def writable(path: Path) -> Iterator[str]:
    """What to give pyogrio to write a local file, or to add a layer to one.

    Its writer takes only a plain str, so a file whose path it would misread is written in a
    temporary folder and then copied.
    """
    if not _is_misread(name := str(path.absolute())):
        yield name
        return
    with tempfile.TemporaryDirectory(prefix="orgbalt-") as folder:
        stand_in = Path(folder, "layer" + path.suffix)
        if _is_misread(str(stand_in)):
            raise OSError(errno.EINVAL, 'the temporary folder has "!" in its path', folder)
        if path.exists():
            shutil.copyfile(path, stand_in)
        yield str(stand_in)
        for part in Path(folder).iterdir():  # a shapefile is several
            shutil.copyfile(part, path.with_suffix(part.suffix))
