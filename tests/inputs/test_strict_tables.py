"""Tables whose every row must be right."""

import pytest

from orgbalt_geo.inputs.strict_tables import StrictTable, spellings
from orgbalt_geo.keys.layers import Rows
from tests.support import refusal


@pytest.mark.parametrize("blank", ["-", "NA"])
def test_a_word_for_nothing_does_not_fill_a_required_cell(tmp_path, blank):
    spec = Rows.model_validate([{"year": 2020, "kind": "fire"}, {"year": blank, "kind": blank}])
    table = StrictTable(spec, ["year", "kind"], tmp_path)
    assert "year is empty" in refusal(table.years, "year", required=True)
    assert "kind is empty" in refusal(table.choice, "kind", spellings("fire"), required=True)
    assert list(table.choice("kind", spellings("fire"))) == ["fire", ""]


def test_a_span_of_years_gets_a_warning(tmp_path):
    spec = Rows.model_validate([{"year": "2019/2020"}, {"year": "12.05.2021"}])
    table = StrictTable(spec, ["year"], tmp_path)
    assert list(table.years("year")) == [2019, 2021]
    assert list(table.findings("strata", None).table()["value"]) == ["row 1"]
