"""The table of pieces has the columns and types that are declared."""

import pandas as pd
import pytest
from pandas.api import types

from orgbalt_geo import pieces
from tests.support import DRY, PEAT, PINE, ROOT, clear, project

IS_OF_TYPE = {
    "class": types.is_integer_dtype,
    "integer": types.is_integer_dtype,
    "number": types.is_float_dtype,
    "flag": types.is_bool_dtype,
    "text": types.is_string_dtype,
    "object": types.is_object_dtype,
}
RESULTS = ["turbine", "net_t_co2e", "impact_t_co2e", "offset_t_co2e"]  # which the trace adds


@pytest.mark.parametrize("run", [clear, project])
def test_the_pieces_of_a_job_have_their_declared_types(run, tmp_path):
    run([PINE | DRY, PINE | PEAT], out=tmp_path / "out")
    table = pd.read_parquet(tmp_path / "out/trace.parquet").drop(columns=RESULTS, errors="ignore")
    assert len(table.columns) > 30
    assert [name for name in table if not IS_OF_TYPE[pieces.declared(name).type](table[name])] == []


def test_a_column_must_be_declared():
    assert len(pieces.Pieces(pd.DataFrame({"soil": [0], "group:owner": ["state"]}))) == 1
    with pytest.raises(KeyError, match="colour"):
        pieces.Pieces(pd.DataFrame({"colour": [0]}))


def test_each_step_is_a_module():
    assert all((ROOT / "orgbalt_geo" / step).exists() for step in pieces.COLUMNS_BY_STEP)
