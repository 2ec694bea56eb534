"""A farm through three versions, as a consultant takes it: typed into, packed and revised."""

import shutil

import docx
import pandas as pd
import pytest

from tests.jobs.deforestation.test_changes import FIELD, FIELD_T, PINE_T, STANDS, farm
from tests.outputs.support import save_with_libreoffice, type_into_gap
from tests.support import NO_REPLANTING, layer, near, write_job

CONCLUSION, MONITORING = "The impact is not significant.", "Ūdens līmeni mērīs reizi gadā."


@pytest.mark.slow
def test_the_changes_add_up_and_the_text_survives(cli, tmp_path):
    def version(number, layout, stands=STANDS, **keys):
        """Run it in a folder of its own, from the pack of the version before."""
        (folder := tmp_path / f"version{number}").mkdir()
        layer(stands).to_file(folder / "stands.gpkg")
        layout.to_file(folder / "layout.gpkg")
        keys |= {"job": "deforestation", "stands": "stands.gpkg", "country": "latvia"}
        keys |= {"previous": f"../version{number - 1}.zip"} if number > 1 else {}
        job = write_job(folder, scenarios={"A": "layout.gpkg"}, report=True, **NO_REPLANTING | keys)
        ran = cli("run", job, "--out", folder / "out")
        assert ran.status == 0, ran.err
        return folder / "out"

    def hand_in(out):
        packed = cli("pack", out, out.parent.with_suffix(".zip"))
        assert packed.status == 0, packed.err

    first = version(1, farm(T1=0, T2=100, T3=200))
    type_into_gap(first / "report.docx", "conclusions", CONCLUSION)
    hand_in(first)

    second = version(2, farm(T1=0, T2=400))
    expected = {("moved", "T2"): (FIELD_T - PINE_T) / 2, ("dropped", "T3"): -PINE_T / 2}
    assert net_changes(first, second) == near(expected)
    type_into_gap(second / "report.docx", "monitoring", MONITORING)
    save_with_libreoffice(second / "report.docx")
    hand_in(second)

    third = version(3, farm(T1=0, T2=400), [FIELD, *STANDS[1:]], years=30)
    # On mineral soil all the net is emitted at once, so the period changes only the impact.
    expected = {("setting", "years"): 0, ("data", "stands.gpkg"): (FIELD_T - PINE_T) / 2}
    assert net_changes(second, third) == pytest.approx(expected, abs=0.05)
    paragraphs = [one.text for one in docx.Document(third / "report.docx").paragraphs]
    assert [paragraphs.count(text) for text in (CONCLUSION, MONITORING)] == [1, 1]

    hand_in(third)
    for number in (1, 2, 3):
        shutil.rmtree(tmp_path / f"version{number}")
    (tmp_path / "version2.zip").unlink()
    verified = cli("verify", tmp_path / "version3.zip")
    assert verified.status == 0 and "the figures are the same" in verified.out


def net_changes(old, new):
    """The change of the net by cause and item, once the rows are seen to add up."""
    rows = pd.read_csv(new / "changes.csv").set_index(["cause", "item"])
    before, after = (pd.read_csv(out / "summary.csv").iloc[0] for out in (old, new))
    for column, total in (("t_co2e", "impact_t_co2e"), ("net_change_t_co2e", "net_t_co2e")):
        assert rows[column].sum() == pytest.approx(after[total] - before[total], abs=1e-6)
    return rows["net_change_t_co2e"].to_dict()
