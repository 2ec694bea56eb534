"""A task's result comes back as it was, and a file can name nothing but data."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import shapely

from orgbalt_geo.common.problems import Findings, InputRead
from orgbalt_geo.engine import stored


def again(value, folder):
    stored.write(value, folder / "value", folder)
    return stored.read(folder / "value", folder)


def test_plain_values_and_our_own_types(tmp_path):
    (tmp_path / "part").write_text("rows")
    details = {"ā": (1, -np.inf, None), 2: {"x"}, "file": tmp_path / "part", "n": np.int8(3)}
    value = Findings([], [InputRead("stands", details | {"at": shapely.Point(1, 2)})])
    found = again(value, tmp_path)
    assert found == value and type(found.inputs[0]) is InputRead
    assert found.inputs[0].details["n"].dtype == np.int8


@pytest.mark.parametrize(
    "values",
    [
        np.zeros((0, 2, 0)),
        np.array([[0.1, np.nan]], np.float32).T,
        np.array(["a", None, 2**70], object),
        np.array([shapely.box(0, 0, 1 / 3, 1), None, shapely.Polygon()]),
        np.zeros(0, object),
    ],
)
def test_arrays(tmp_path, values):
    np.testing.assert_array_equal(again(values, tmp_path), values, strict=True)


def test_frames_keep_their_types_and_index(tmp_path):
    columns = {
        "mixed": pd.array([1, "a"], object),
        "text": ["ā", None],
        "class": np.array([1, 2], np.int8),
        "wkb": [b"\0", b"\1"],
        "elements": pd.arrays.ArrowExtensionArray(pa.array([[{"age": 3.0}], []])),
    }
    frame = pd.DataFrame(columns, index=[7, 7])
    for one in (frame, frame[["mixed"]], frame[:0]):
        pd.testing.assert_frame_equal(again(one, tmp_path), one)
    assert again(pd.DataFrame(), tmp_path).empty


def test_other_types_are_refused_when_written(tmp_path):
    class Foreign(NamedTuple):
        x: int

    for value in (Foreign(1), print):
        with pytest.raises(TypeError, match="can't hold"):
            again(value, tmp_path)


@pytest.mark.parametrize(
    "outline, is_whole",
    [
        (["named", "orgbalt_geo.common.problems", "Kind", ["note", "a", "b"]], True),
        (["named", "builtins", "print", ["a"]], False),
        (["named", "orgbalt_geo.common.problems", "of_file", ["a", "b"]], False),
        (["named", "orgbalt_geo.engine.stored", "Path", ["a"]], False),
        (["named", "orgbalt_geo.__main__", "main", []], False),
        (["file", ["..", "elsewhere"], [0, 0]], False),
        (["call", "print"], False),
    ],
)
def test_a_file_with_a_right_checksum_can_name_only_data(tmp_path, outline, is_whole):
    (tmp_path / "elsewhere").touch()
    (scratch := tmp_path / "scratch").mkdir()
    text = json.dumps(outline).encode()
    content = len(text).to_bytes(stored.LENGTH_BYTES) + text
    (scratch / "0").write_bytes(stored._checksum(Path("0"), content) + content)
    assert stored.is_whole(scratch / "0", scratch) == is_whole
