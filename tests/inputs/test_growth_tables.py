"""A user's own growth table."""

import numpy as np
import pandas as pd
import pytest

from orgbalt_geo.inputs.growth_tables import read_growth_table
from tests.support import DRY, PINE, ROOT, clear, near, project, refusal, total

OWN_TABLE = ROOT / "sample_data/tables/pine_growth.csv"


def test_an_own_growth_table_replaces_the_built_in_growth(tmp_path):
    bare = [{"land_use": "clearcut", "species": "pine"} | DRY]
    pd.read_csv(OWN_TABLE).to_excel(tmp_path / "pine.xlsx", index=False)
    for path in (OWN_TABLE, tmp_path / "pine.xlsx"):
        own = {"growth_tables": [{"path": path, "species": "pine"}]}
        assert total(project(bare, years=30, **own), "end_volume_m3") == near(157.7 * 0.8)
    assert total(project([PINE | DRY], **own), "start_volume_m3") == near(266.5)

    def trees(**options):
        annual = clear([PINE | DRY], **options).annual
        return annual.query("activity == 'afforestation' and component == 'living_trees'")[
            "t_co2e"
        ].sum()

    assert trees(**own) == near(0.8 * trees(), 1e-3)


def test_two_versions_of_a_column_are_refused(tmp_path):
    table = pd.read_csv(OWN_TABLE)
    table.assign(age=1, A=range(len(table))).to_csv(tmp_path / "t.csv", index=False)
    assert "mean the same" in refusal(read_growth_table, tmp_path / "t.csv", None, None)


def test_a_yearly_table_is_taken_as_it_is(tmp_path):
    age = np.arange(1, 41)
    table = pd.DataFrame(0, index=age, columns=pd.read_csv(OWN_TABLE).columns)
    table = table.assign(
        A=age, H=age / 2, D=age / 2, G=age / 2, N=1500, M=5.0 * age, **{"Incr.": 5}
    )
    table.to_csv(tmp_path / "own.csv", index=False)
    own = {"growth_tables": [{"path": tmp_path / "own.csv", "species": "pine"}]}
    bare = [{"land_use": "clearcut", "species": "pine"} | DRY]
    assert total(project(bare, years=33, **own), "end_volume_m3") == near(165)
    assert "ends at age 40" in refusal(project, bare, years=41, **own)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda t: t.drop(index=4), ["row 6", "gap"]),
        (lambda t: t.assign(M=t["M"].mask(t.index == 4)), ["row 6", "M (volume_m3_ha) is empty"]),
        (lambda t: t.assign(H=t["H"].mask(t.index == 2, -3)), ["row 4", "H (height_m) is -3"]),
        (lambda t: t.assign(G=t["G"].mask(t.index == 2, 1135)), ["row 4", "1135"]),
        (lambda t: t.assign(Nnoc=0), ["row 8", "number of trees"]),
        (lambda t: t.drop(columns="Matm"), ["Matm"]),
    ],
)
def test_a_faulty_growth_table_is_refused_by_row(tmp_path, spoil, words):
    spoil(pd.read_csv(OWN_TABLE)).to_csv(tmp_path / "own.csv", index=False)
    own = [{"path": tmp_path / "own.csv", "species": "pine"}]
    message = refusal(project, [PINE | DRY], growth_tables=own)
    assert all(word in message for word in ["own.csv", *words]), message
