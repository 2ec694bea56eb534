"""Problems are told all at once, and what is skipped is named."""

import pandas as pd
import pytest

from orgbalt_geo.common import limits, problems
from orgbalt_geo.inputs.stands.inventory_years import ABSURD_YEAR
from orgbalt_geo.inputs.stands.registers import DATINGS
from tests.support import (
    REGISTER,
    clear,
    near,
    pad,
    project,
    refusal,
    small_project,
)

FAULTY = [REGISTER | {"g10": 1135}, REGISTER | {"d10": 381, "mt": 13}, REGISTER]


@pytest.mark.parametrize("command", ["run", "check"])
def test_all_problems_come_at_once(cli, tmp_path, command):
    done = cli(command, small_project(tmp_path, FAULTY))
    assert done.status == 2 and all(value in done.err for value in ("1135", "381", "13 (1 stand"))
    listed = pd.read_csv(tmp_path / "job_results/problems.csv")
    assert sorted(zip(listed["stand_id"], listed["column"], strict=True)) == [
        (1, "g10"),
        (2, "d10"),
        (2, "mt"),
    ]


def test_skipping_says_what_was_left_out(cli, tmp_path):
    for results in (job(FAULTY, on_invalid="skip") for job in (clear, project)):
        row = results.summary.iloc[0]
        assert (row["skipped_stands"], row["skipped_area_ha"], row["area_ha"]) == near((2, 2, 1))
    done = cli("run", small_project(tmp_path, FAULTY[1:], on_invalid="skip"))
    assert done.status == 0 and "Left out because of problems in A: 1 stand, 1.000 ha" in done.out
    assert "nothing is left" in refusal(project, FAULTY[:1], on_invalid="skip")
    (tmp_path / "all").mkdir()
    done = cli("check", small_project(tmp_path / "all", FAULTY[:1], on_invalid="skip"))
    assert done.status == 2 and "nothing is left" in done.err


def test_stands_outside_the_footprint_do_not_matter():
    assert clear(FAULTY, pad(200, 0, 300, 100)).problems.empty


def test_only_dated_notes_have_their_years_joined():
    stands = pd.DataFrame({"stand_key": [1, 2], "area_ha": 1.0})
    dated, other = DATINGS["estonia"].note, problems.Kind(problems.NOTE, "A class")
    rows = [problems.of_years(dated, stands, "", pd.Series(y)) for y in ([2005], [2010, 2012])]
    rows += [problems.of_file(other, "", value=value) for value in ("2005", "2010-2012")]
    assert list(problems.combine(rows).table()["value"]) == ["2005-2012", "2005", "2010-2012"]
    passed_on = problems.combine(one.stop_at_errors("skip").notes() for one in rows)
    assert list(passed_on.table()["value"]) == ["2005-2012", "2005", "2010-2012"]


def test_the_remedy_for_an_old_inventory_names_the_limit():
    assert f"at most {limits.INVENTORY_AGE_YEARS} years" in ABSURD_YEAR.remedy
