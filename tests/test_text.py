"""Numbers as people type them."""

import pandas as pd
import pytest

from orgbalt_geo.common import text


@pytest.mark.parametrize(
    ("cell", "marks", "value"),
    [
        *[("1,5", {"."}, 1.5), ("1 800", {","}, 1800), ("1,800.5", {"."}, 1800.5)],
        *[("1,800", {","}, 1.8), ("1,800", {"."}, None), ("1.800", {","}, None)],
        *[("22 m", {"."}, None), ("inf", {"."}, None), ("1e999", {"."}, None)],
        *[("10³", {"."}, None), ("22¹", {"."}, None), ("1\u00a0800", {"."}, 1800)],
    ],
)
def test_numbers_are_read_or_refused_but_never_guessed(cell, marks, value):
    values, bad = text.numbers(pd.Series([cell]), marks)
    assert (None if bad[0] else values[0]) == value
