"""Values in files that hold only data, so that reading one can run no code.

A file is a checksum, the length of an outline, the outline as JSON, and then the arrays and tables
to which the outline points. A value may be made of numbers, text, lists, tuples, sets, dicts, NumPy
arrays, shapes, data frames, scratch files, and this package's own named tuples and dataclasses.
"""

import dataclasses
import io
import json
import sys
import uuid
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from orgbalt_geo.common import disk

PACKAGE = "orgbalt_geo."
COLLECTIONS = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}
CHECKSUM_BYTES, LENGTH_BYTES = 4, 8
READ_BYTES = 1 << 20

Outline = Any  # JSON: a plain value, or a list that begins with the name of a kind


class Damaged(Exception):
    """The file, or a scratch file that it names, is not as it was written."""


def write(value: object, path: Path, scratch: Path) -> None:
    """Store a value with a checksum. Paths within it must be finished files in `scratch`."""
    packer = _Packer(scratch)
    outline = json.dumps(packer.pack(value)).encode()
    content = len(outline).to_bytes(LENGTH_BYTES) + outline + packer.blocks.getvalue()
    # Write, then rename, so that a task that is killed leaves no half of a file.
    unfinished = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
    with unfinished.open("wb") as file:
        file.write(_checksum(path, content))
        file.write(content)
    disk.move(unfinished, path)


def is_whole(path: Path, scratch: Path) -> bool:
    """Whether the file can be read, and every scratch file that it names is unchanged."""
    try:
        read(path, scratch, check_files=True)
    except (Damaged, OSError, ValueError, TypeError, LookupError, RecursionError):
        return False
    return True


def read(path: Path, scratch: Path, check_files: bool = False) -> Any:
    """The value that `write` stored. Raises Damaged if it, or a checked file, has changed."""
    whole = memoryview(disk.retry_if_locked(path.read_bytes))
    content = whole[CHECKSUM_BYTES:]
    if whole[:CHECKSUM_BYTES] != _checksum(path, content):
        raise Damaged(path)
    end = LENGTH_BYTES + int.from_bytes(content[:LENGTH_BYTES])
    outline = json.loads(bytes(content[LENGTH_BYTES:end]))
    return _Unpacker(content[end:], scratch, check_files).unpack(outline)


def _checksum(path: Path, content: bytes | memoryview) -> bytes:
    """The CRC of content and name, so that one task's file can't stand in for another's."""
    return zlib.crc32(content, zlib.crc32(path.name.encode())).to_bytes(CHECKSUM_BYTES)


def _size_and_checksum(path: Path) -> list[int]:
    checksum = 0
    with disk.retry_if_locked(lambda: path.open("rb")) as file:
        while block := file.read(READ_BYTES):
            checksum = zlib.crc32(block, checksum)
        return [file.tell(), checksum]


def _field_names(kind: object) -> list[str] | None:
    """None unless this is one of our own named tuples or dataclasses."""
    if not isinstance(kind, type) or not kind.__module__.startswith(PACKAGE):
        return None
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ())) or None


class _Packer:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.blocks = io.BytesIO()

    def pack(self, value: Any) -> Outline:
        kind = type(value)
        if value is None or kind in (bool, int, float, str):
            return value
        if kind in COLLECTIONS.values():
            return [kind.__name__, *map(self.pack, value)]
        if kind is bytes:
            start = self.blocks.tell()
            return ["bytes", start, start + self.blocks.write(value)]
        if kind is dict:
            return ["dict", *map(self.pack, value.items())]
        if isinstance(value, np.generic):
            return ["scalar", self._array(np.asarray(value))]
        if isinstance(value, np.ndarray):
            return self._array(value)
        if isinstance(value, shapely.Geometry):
            return ["scalar", self._array(np.array(value, object))]
        if kind is pd.DataFrame:
            return self._frame(value)
        if value is pd.NA:
            return ["missing"]
        if isinstance(value, Path):
            return ["file", value.relative_to(self.scratch).parts, _size_and_checksum(value)]
        if names := _field_names(kind):
            fields = [self.pack(getattr(value, name)) for name in names]
            return ["named", kind.__module__, kind.__name__, fields]
        raise TypeError(f"A task's result can't hold a {kind.__name__}.")

    def _array(self, values: np.ndarray) -> Outline:
        if values.dtype != object:
            start = self.blocks.tell()
            np.save(self.blocks, values, allow_pickle=False)
            return ["array", start, self.blocks.tell()]
        flat = values.ravel()
        if shapely.is_geometry(flat).any():
            wkb = pa.array(shapely.to_wkb(flat), pa.large_binary())
            return ["shapes", values.shape, self._table(pa.table({"wkb": wkb}))]
        return ["objects", values.shape, [self.pack(value) for value in flat]]

    def _frame(self, frame: pd.DataFrame) -> Outline:
        """Columns that pandas can't bring back from Arrow with their type are stored apart."""
        apart = {}
        for name, dtype in frame.dtypes.items():
            if isinstance(dtype, pd.ArrowDtype):
                apart[name] = ["column", self._table(pa.table({"values": pa.array(frame[name])}))]
            elif pd.api.types.is_object_dtype(dtype):
                apart[name] = self._array(frame[name].to_numpy())
        rest = frame.assign(**dict.fromkeys(apart, False))  # which keeps their places
        return ["frame", self._table(pa.Table.from_pandas(rest)), apart]

    def _table(self, table: pa.Table) -> list[int]:
        start = self.blocks.tell()
        with pa.ipc.new_stream(self.blocks, table.schema) as writer:
            writer.write_table(table)
        return [start, self.blocks.tell()]


@dataclasses.dataclass(frozen=True)
class _Unpacker:
    blocks: memoryview
    scratch: Path
    check_files: bool

    def unpack(self, outline: Outline) -> Any:
        match outline:
            case None | bool() | int() | float() | str():
                return outline
            case [kind, *members] if kind in COLLECTIONS:
                return COLLECTIONS[kind](map(self.unpack, members))
            case ["dict", *pairs]:
                return dict(map(self.unpack, pairs))
            case ["bytes", start, end]:
                return bytes(self.blocks[start:end])
            case ["scalar", array]:
                return self.unpack(array)[()]
            case ["array", start, end]:
                return np.load(io.BytesIO(self.blocks[start:end]), allow_pickle=False)
            case ["shapes", shape, table]:
                wkb = self._table(*table)["wkb"].to_numpy(zero_copy_only=False)
                return shapely.from_wkb(wkb).reshape(shape)
            case ["objects", shape, members]:
                return np.fromiter(map(self.unpack, members), object).reshape(shape)
            case ["frame", table, apart]:
                return self._frame(table, apart)
            case ["column", table]:
                return pd.arrays.ArrowExtensionArray(self._table(*table)["values"])
            case ["missing"]:
                return pd.NA
            case ["file", parts, size_and_checksum]:
                return self._file(self.scratch.joinpath(*parts), size_and_checksum)
            case ["named", module, name, fields]:
                return _named(module, name, [self.unpack(field) for field in fields])
        raise Damaged("an unknown kind of value")

    def _table(self, start: int, end: int) -> pa.Table:
        table = pa.ipc.open_stream(bytes(self.blocks[start:end])).read_all()
        table.validate(full=True)
        return table

    def _frame(self, table: list[int], apart: dict[str, Outline]) -> pd.DataFrame:
        frame = self._table(*table).to_pandas().copy()  # Arrow's own memory is read-only
        for name, outline in apart.items():
            values = self.unpack(outline)
            frame[name] = pd.Series(values, frame.index, values.dtype)
        return frame

    def _file(self, path: Path, size_and_checksum: list[int]) -> Path:
        if not path.is_relative_to(self.scratch) or ".." in path.relative_to(self.scratch).parts:
            raise Damaged(path)
        if self.check_files and _size_and_checksum(path) != size_and_checksum:
            raise Damaged(path)
        return path


def _named(module: str, name: str, values: list[Any]) -> object:
    """An instance of one of our types, made with no import and no call of the type's code."""
    is_ours = str(module).startswith(PACKAGE) and module in sys.modules
    kind: Any = vars(sys.modules[module]).get(name) if is_ours else None
    names = _field_names(kind)
    if names is None or len(names) != len(values):
        raise Damaged(f"{module}.{name}")
    if issubclass(kind, tuple):
        return tuple.__new__(kind, values)
    made = object.__new__(kind)
    for field, value in zip(names, values, strict=True):
        object.__setattr__(made, field, value)
    return made
