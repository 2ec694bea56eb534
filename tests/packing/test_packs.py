"""A run is frozen in one file, which gives the same figures anywhere."""

import hashlib
import shutil
import zipfile

import pandas as pd
import pytest

import orgbalt_geo
from orgbalt_geo.outputs.explanation.stored import open_run
from orgbalt_geo.packing import making, verifying
from tests.packing.support import holding, members, packed, resealed, zipped
from tests.released.stored import RELEASES
from tests.support import DRY, PEAT, PINE, clear, layer, refusal, small_project, write_job

pytestmark = pytest.mark.filterwarnings("ignore")  # of the names that a shapefile cuts


@pytest.fixture(scope="module")
def good(tmp_path_factory):
    """A pack whose project has been deleted. Its stands have a Latvian name."""
    project, elsewhere = tmp_path_factory.mktemp("project"), tmp_path_factory.mktemp("elsewhere")
    layer([PINE | DRY, PINE | PEAT]).to_file(project / "mežs ā.shp")
    pack, _ = packed(small_project(project, stands="mežs ā.shp"))
    shutil.move(pack, elsewhere)
    shutil.rmtree(project)
    return elsewhere / pack.name


@pytest.fixture
def results(tmp_path):
    orgbalt_geo.run(small_project(tmp_path), tmp_path / "out")
    return tmp_path / "out"


def test_a_pack_verifies_with_its_inputs_deleted(cli, good):
    done = cli("verify", good)
    assert (done.status, "figures are the same" in done.out) == (0, True)
    assert hashlib.sha256(good.read_bytes()).hexdigest() in done.out


def test_explain_and_diff_open_a_pack(cli, good):
    assert "T1" in cli("explain", good, "T1").out
    assert f"{good}: has no result" in cli("explain", good, "T9").err
    assert cli("diff", good, good).status == 0


def test_a_pack_zipped_again_on_windows_verifies(cli, good, tmp_path):
    content = members(good)
    content["job.yaml"] = content["job.yaml"].replace(b"\n", b"\r\n").replace(b"/", b"\\")
    content = members(resealed(tmp_path / "a.zip", content))
    backslashed = {name.replace("/", "\\"): data for name, data in content.items()}
    assert cli("verify", zipped(tmp_path / "b.zip", {"inputs\\": b""} | backslashed)).status == 0


@pytest.mark.parametrize(("factor", "status"), [(1 + 1e-8, 0), (1.001, 1)])
def test_other_figures_are_listed_with_the_headline_first(cli, good, tmp_path, factor, status):
    with zipfile.ZipFile(good) as archive:
        summary = pd.read_csv(archive.open("results/summary.csv"))
    summary[["area_ha", "impact_t_co2e"]] *= factor
    content = members(good) | {"results/summary.csv": summary.to_csv(index=False).encode()}
    done = cli("verify", resealed(tmp_path / "a.zip", content))
    assert done.status == status
    if status:
        first, second = done.out.splitlines()[1:3]
        assert "summary.csv, row 1 (A), impact_t_co2e" in first
        assert "area_ha: 2.002" in second
        assert "same release" in done.out


def test_a_table_or_row_that_was_taken_out_is_a_difference(cli, good, tmp_path):
    content = members(good)
    del content["results/turbines.csv"]
    content["results/stands.csv"] = b"".join(content["results/stands.csv"].splitlines(True)[:-1])
    done = cli("verify", resealed(tmp_path / "a.zip", content))
    assert "turbines.csv: absent in the results" in done.out
    assert "stands.csv, row 2" in done.out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"results/summary.csv": b"1"}, "checksum is wrong for results/summary.csv"),
        ({"inputs/2/a.gpkg": None}, "lacks inputs/2/a.gpkg"),
        ({"run.py": b""}, "has gained run.py"),
        ({"manifest.json": None}, "no pack"),
        ({"manifest.json": b"{"}, "manifest.json can't be read"),
        ({"manifest.json": b'{"product": "orgbalt-geo", "format_version": 1}'}, "can't be read"),
        ({"manifest.json": b'{"product": "orgbalt-geo", "format_version": 2}'}, "Upgrade"),
    ],
)
def test_an_altered_pack_is_refused(cli, good, tmp_path, change, words):
    content = {name: data for name, data in (members(good) | change).items() if data is not None}
    pack = zipped(tmp_path / "a.zip", content)
    for done in (cli("verify", pack), cli("explain", pack, "T1")):
        assert (done.status, words in done.err) == (2, True)


@pytest.mark.parametrize(
    "name",
    ["../x", "/x", "C:/x", "a\\..\\..\\x", "Job.yaml", "Inputs/x", "job.yaml/x", "nul.txt", "x."],
)
def test_no_member_leads_outside_or_clashes(cli, good, tmp_path, name):
    done = cli("verify", resealed(tmp_path / "a.zip", members(good) | {name: b""}))
    assert (done.status, "lead outside it or clash" in done.err) == (2, True)


@pytest.mark.filterwarnings("ignore:Duplicate name")
def test_links_and_duplicates_are_refused(cli, good, tmp_path):
    link = zipfile.ZipInfo("inputs/link")
    link.external_attr = 0o120777 << 16
    for extra in (link, "job.yaml"):
        pack = zipped(tmp_path / "a.zip", [*members(good).items(), (extra, b"..")])
        assert "lead outside it or clash" in cli("verify", pack).err


@pytest.mark.parametrize(
    "line",
    [
        "growth_tables: [{path: HERE/x.csv, species: pine}]",
        "site_layers: inputs/../../x.gpkg",
        "site_layers: inputs/*/../../../*.gpkg",
        "site_layers: 'C:\\x.gpkg'",
        "parameters: ../x",
        "previous: results",
    ],
)
def test_no_path_in_the_job_leads_outside(cli, good, tmp_path, line):
    job = "job: deforestation\nstands: inputs/2/a.gpkg\nscenarios: {A: inputs/2/a.gpkg}\n"
    job += line.replace("HERE", tmp_path.as_posix())
    done = cli("verify", resealed(tmp_path / "a.zip", members(good) | {"job.yaml": job.encode()}))
    assert (done.status, "not among its inputs" in done.err) == (2, True)


def test_damage_gets_a_message(cli, good, tmp_path):
    data = good.read_bytes()
    middle = len(data) // 2
    for damaged in (b"", data[:middle], data[:middle] + bytes(300) + data[middle + 300 :]):
        (tmp_path / "a.zip").write_bytes(damaged)
        done = cli("verify", tmp_path / "a.zip")
        assert (done.status, "is damaged" in done.err) == (2, True)
    content = members(good) | {"results/run.json": b'{"product": "orgbalt-geo"}'}
    assert "run.json: is missing or" in cli("verify", resealed(tmp_path / "a.zip", content)).err


def test_a_pack_has_the_limits_of_other_archives(cli, good, tmp_path):
    pack = resealed(tmp_path / "a.zip", members(good) | {"inputs/x": bytes(100_000_000)})
    assert "would unpack to" in cli("verify", pack).err


def test_nothing_is_overwritten_unasked(cli, results, tmp_path):
    (tmp_path / "a.zip").write_text("mine")
    assert "--overwrite" in cli("pack", results, tmp_path / "a.zip").err
    assert (tmp_path / "a.zip").read_text() == "mine"
    assert "lies in the result folder" in cli("pack", results, results / "a.zip").err
    assert cli("pack", results, tmp_path / "a.zip", "--overwrite").status == 0
    assert "job.yaml" in members(tmp_path / "a.zip")


def test_an_input_is_never_overwritten(cli, good, tmp_path):
    shutil.copy(good, tmp_path / "v1.zip")
    orgbalt_geo.run(small_project(tmp_path, previous="v1.zip"), tmp_path / "out")
    assert "job's input" in cli("pack", tmp_path / "out", tmp_path / "v1.zip", "--overwrite").err


def test_a_changed_or_deleted_input_is_named(cli, results, tmp_path):
    layer([PINE | DRY, PINE | DRY]).to_file(tmp_path / "stands.gpkg")
    done = cli("pack", results, tmp_path / "a.zip")
    assert (done.status, "have changed: stands.gpkg." in done.err) == (2, True)
    (tmp_path / "a.gpkg").unlink()
    assert "a.gpkg. Put them back" in cli("pack", results, tmp_path / "a.zip").err
    assert not list(tmp_path.glob("a.zip*"))


def test_an_edited_table_is_not_packed(cli, results, tmp_path):
    (results / "turbines.csv").write_text("mine")
    assert "figures: turbines.csv" in cli("pack", results, tmp_path / "a.zip").err


def test_a_run_on_data_frames_is_refused(cli, tmp_path):
    clear([PINE | DRY], out=tmp_path / "out")
    assert "data frames" in refusal(making.make, open_run(tmp_path / "out"), tmp_path / "a.zip")


def test_a_folder_gives_only_its_layers(tmp_path):
    (tmp_path / "land").mkdir()
    layer([PINE | DRY, PINE | PEAT]).to_file(tmp_path / "land/a.shp")
    (tmp_path / "land/invoice.pdf").write_text("private")
    names = members(packed(small_project(tmp_path, stands="land"))[0])
    found = {name.rpartition(".")[2] for name in names if name.startswith("inputs/1/land/")}
    assert found == {"shp", "shx", "dbf", "prj", "cpg"}


def test_rows_in_the_job_file_are_packed(tmp_path):
    forests = pd.read_csv(RELEASES[1].project / "inputs/forests.csv")
    rows = [
        row.dropna().to_dict() for _, row in forests.rename(columns={"name": "stratum"}).iterrows()
    ]
    pack, _ = packed(write_job(tmp_path, job="gain_loss", strata=rows))
    assert not verifying.verify(pack, tmp_path / "scratch").differences


@pytest.mark.slow
def test_versions_do_not_nest_and_no_path_is_left(cli, good, tmp_path):
    project = tmp_path / "private-folder"
    project.mkdir()
    cli("parameters", "export", "valmiera-valka-2024", project / "mine")
    shutil.copy(good, project / "v1.zip")
    job = small_project(project, previous="v1.zip", parameters="mine", report=True, language="lv")
    orgbalt_geo.run(job, project / "out")
    with zipfile.ZipFile(project / "out/report.docx", "a") as report:
        report.writestr("mine.xml", "edited")
    (project / "out/results.xlsx").write_text("edited")
    (project / "out/notes.txt").write_text("mine")
    done = cli("pack", project / "out", project / "v2.zip")
    assert "report.docx, results-edited.xlsx" in done.out
    assert "notes.txt" in done.out
    second = members(project / "v2.zip")
    assert second["results/report.docx"] == (project / "out/report.docx").read_bytes()
    assert "results/results.xlsx" not in second

    beside = [{"name": "East", "results": "out"}]
    job = small_project(project, previous="v2.zip", neighbours=beside, report=True)
    orgbalt_geo.run(job, project / "third")
    assert cli("pack", project / "third", project / "v3.zip").status == 0
    third = members(project / "v3.zip")
    assert [name for name in third if name.endswith((".zip", ".docx"))] == ["results/report.docx"]
    assert holding(second, "private-folder") + holding(third, "private-folder") == []
    assert "skaitļi" in cli("verify", project / "v2.zip").out


def test_a_path_in_the_users_own_file_is_told(results, tmp_path):
    (results / "annual.nc").write_text(str(tmp_path / "stands.gpkg"))
    made = making.make(open_run(results), tmp_path / "a.zip")
    assert "computer: results/annual-edited.nc" in made.remarks[0]


def test_an_earlier_draft_is_not_handed_in(results, tmp_path):
    (results / (draft := "report-edited-2030-01-01-120000.docx")).write_text("draft")
    made = making.make(open_run(results), tmp_path / "a.zip")
    assert f"left out: {draft}" in made.remarks[0]
    assert f"results/{draft}" not in zipfile.ZipFile(tmp_path / "a.zip").namelist()


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.commit)
@pytest.mark.parametrize(
    "kind", ["deforestation", "projection", "measures", "crediting", "gain_loss"]
)
def test_results_of_earlier_releases_are_packed(cli, release, kind, tmp_path):
    results = shutil.copytree(release.project / "results" / kind, tmp_path / "results")
    stored = (results / "run.json").read_text(encoding="utf-8")
    stored = stored.replace('"/project/', f'"{release.project.as_posix()}/')
    (results / "run.json").write_text(stored, encoding="utf-8")
    done = cli("pack", results, tmp_path / "a.zip")
    assert done.status == 0
    assert holding(members(tmp_path / "a.zip"), release.project.as_posix()) == []
    if kind == "deforestation":  # the forgone sink has been corrected
        assert "gives other figures" in done.out
        done = cli("verify", tmp_path / "a.zip")
        assert (done.status, "The results are from release 0." in done.out) == (1, True)
