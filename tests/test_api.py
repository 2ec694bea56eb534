"""However its input is spoilt, a run ends in a result or a clear error."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orgbalt_geo

TABLE = b"""stand_id,land_use,species,age,height_m,diameter_cm,basal_area_m2_ha,site_type,area_ha
a,forest,pine,70,22,24,26,Ks,10
b,cropland,,,,,,Kp,2.5
"""
JOB = b"""job: measures
years: 3
stands: {path: t.csv, columns: {age: age}, codes: {species: {x: pine}}}
group_by: [soil]
overrides: {discount_rate: 0.03}
measures: [LVC301, {code: X, like: LVC302, uptake: 0.5}]
"""
SCRAPS = [
    *(bytes([b]) for b in b",;\t\n\"' :-[]{}*&#09.\x00\xe2\xff"),
    b"",
    b"1e308",
    b"null",
    b"\r",
]


@st.composite
def spoilt(draw, content):
    for _ in range(draw(st.integers(1, 3))):
        at, length = draw(st.integers(0, len(content))), draw(st.integers(0, 6))
        content = content[:at] + draw(st.sampled_from(SCRAPS)) + content[at + length :]
    return content


def result_or_clear_error(folder, table, job):
    (folder / "t.csv").write_bytes(table)
    (folder / "job.yaml").write_bytes(job)
    try:
        summary = orgbalt_geo.run(folder / "job.yaml").summary
    except orgbalt_geo.InputError as error:
        assert len(str(error)) > 20
    else:
        assert summary["reduction_t_co2e"].notna().all()


@pytest.mark.slow
@settings(max_examples=60)
@given(spoilt(TABLE))
def test_any_table_ends_in_a_result_or_a_clear_error(tmp_path_factory, table):
    result_or_clear_error(tmp_path_factory.mktemp("t"), table, JOB)


@settings(max_examples=150)
@given(spoilt(JOB))
def test_any_job_file_ends_in_a_result_or_a_clear_error(tmp_path_factory, job):
    result_or_clear_error(tmp_path_factory.mktemp("j"), TABLE, job)
