"""Job files are read as people type them, and faults get a clear message."""

import pytest

import orgbalt_geo
from orgbalt_geo.keys.values import key_of
from scripts import key_docs, translations
from tests.support import (
    DRY,
    PINE,
    ROOT,
    clear,
    refusal,
    small_project,
    total,
)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stands": "nowhere.shp"}, ["nowhere.shp", "no such file"]),
        ({"yeers": 5}, ["line", 'unknown key "yeers"', 'Did you mean "years"']),
        ({"afforestation": {"shar": 1}}, ["afforestation.shar", 'Did you mean "share"']),
        ({"afforestation": {"share": 42}}, ["afforestation.share", "less than or equal to 1"]),
        ({"years": 301}, ["years", "300"]),
        ({"job": "deforest"}, ["deforestation"]),
        ({"scenarios": None}, ["scenarios", "is empty"]),
        ({"scenarios": {"A": {"footprint": "a.gpkg", "turbine_column": "id"}}}, ["a.gpkg", '"id"']),
        ({"parameters": "orgbalt-2023"}, ["orgbalt-2023", "Did you mean"]),
        ({"overrides": {"mineral_soil_loss_share": 20}}, ["mineral_soil_loss_share", "0 to 1"]),
        ({"stands": {"path": "stands.gpkg", "layer": "x"}}, ['no layer "x"', "stands"]),
        ({"stands": "a.gpkg"}, ["a.gpkg", "species", "turbine"]),
        ({"site_layers": [{"path": "a.gpkg", "everywhere": {"soil": "clay"}}]}, ["clay"]),
    ],
)
def test_faults_in_a_job(cli, tmp_path, change, words):
    done = cli("run", small_project(tmp_path, **change))
    assert done.status == 2 and all(word in done.err for word in words), done.err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.gpkg", "job.yaml", "stands.gpkg"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("#" * 1_000_001, "limit"),
        ("job: " + "[" * 5000, "levels"),
        ("job: projection\nname: &a [*a]", "levels"),
        ("job: projection\nyears: 5\nyears: 6", 'line 3: "years" is given twice'),
        ("job: projection\n\tyears: 5", "line 2"),
        ("", "key: value"),
    ],
    ids=range(6),
)
def test_faulty_job_files(tmp_path, content, words):
    (tmp_path / "job.yaml").write_text(content)
    assert words in refusal(orgbalt_geo.load_job, tmp_path / "job.yaml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1257"])
def test_job_files_as_people_type_them(tmp_path, encoding):
    content = (
        'Job: Deforestation \r\nName: Vēja parks\r\nStands: "data\\new.shp"\r\n'
        "Afforestation:\r\n  Share: 0,5\r\nscenarios: {010: a.gpkg, no: b.gpkg}\r\n"
    )
    (tmp_path / "job.yaml").write_bytes(content.encode(encoding))
    job = orgbalt_geo.load_job(tmp_path / "job.yaml")
    assert (job.name, job.afforestation.share, list(job.scenarios)) == (
        "Vēja parks",
        0.5,
        ["010", "no"],
    )
    assert job.stands.path == tmp_path / "data/new.shp"


def test_options_that_are_off_or_empty_are_absent():
    results = clear([PINE | DRY], cost_map=False, site_layers=None)
    assert total(results) == total(clear([PINE | DRY]))


@pytest.mark.parametrize(
    "text", ["VES parks: Rauna", "Rauna:", '"Rauna" un Smiltene', "*.shp", "%s", "@Rauna"]
)
def test_text_that_needs_quotes_is_told_so(tmp_path, text):
    path = tmp_path / "job.yaml"
    path.write_text(f"job: projection\nname: {text}\nstands: s.gpkg\n", encoding="utf-8")
    assert f"name: '{text}'" in refusal(orgbalt_geo.load_job, path)


def test_a_job_that_was_changed_after_loading_is_checked_again(tmp_path):
    path = small_project(tmp_path, inventory_year=2020, compensation={"by_year": 2050})
    early, late = orgbalt_geo.load_job(path), orgbalt_geo.load_job(path)
    early.start_year, late.compensation.by_year = 2010, 2200
    assert "after the start year" in refusal(orgbalt_geo.run, early)
    assert "from 2025 to 2074" in refusal(orgbalt_geo.run, late)


def test_the_docs_list_every_key():
    assert (ROOT / "docs/keys.md").read_text(encoding="utf-8") == key_docs.page()


@pytest.mark.parametrize("section", key_docs.sections())
def test_every_key_is_described_and_its_labels_are_marked_for_translation(section):
    for name in key_docs.declared_in(section):
        key = key_of(section, name)
        assert key.description.endswith(".")
        for label in filter(None, [key.label, *key.value_labels.values()]):
            assert (None, label) in translations.texts()
