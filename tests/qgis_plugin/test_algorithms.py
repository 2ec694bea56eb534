"""In a real QGIS, each algorithm gets the totals of the command line."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import matplotlib
import pandas as pd
import pyogrio
import pytest
import shapely
import yaml

from orgbalt_geo.outputs import packs
from tests.support import DRY, PEAT, PINE, X, Y, box, layer, near

QGIS_PROCESS = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
pytestmark = pytest.mark.skipif(
    QGIS_PROCESS is None or os.name == "nt",
    reason="QGIS is not installed, so its plug-in is not tested",
)
STANDS = [PINE | DRY | {"stand_id": f"S{number}"} for number in (1, 2, 3)]
FONT_CACHE = matplotlib.get_cachedir()  # which is slow to make anew in each home folder
NEW_JOB = {"job": "deforestation", "afforestation": {"growth": "site_class"}}
PADS = {"footprint": "pads.gpkg"}


@pytest.fixture
def folder(cli, tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "XDG_CONFIG_HOME", "QGIS_CUSTOM_CONFIG_PATH"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("MPLCONFIGDIR", FONT_CACHE)
    assert cli("qgis", "install", "--language", "en").status == 0
    folder = tmp_path / "Vēja parks [ķīļi]"
    folder.mkdir()
    points = [shapely.Point(X + east, Y + 50) for east in (50, 150)]
    layers = {
        "mežs": layer(STANDS),
        "pads": layer({"turbine": ["T1", "T2"]}, [box(0, 0, 100, 100), box(100, 0, 300, 100)]),
        "kinds": layer(
            {"type": ["crane", "pad", "BS"], "id": ["T1", "T1", "T9"]},
            [box(0, 0, 150, 80), box(0, 0, 50, 80), box(200, 0, 300, 80)],
        ),
        "points": layer({"turbine": ["P1", "P2"]}, points),
        "roads": layer({"name": ["road"]}, [shapely.LineString([(X, Y + 90), (X + 300, Y + 90)])]),
        "peat": layer({"name": ["bog"]}, [box(0, 0, 50, 100)]),
        "fields": layer([PEAT | {"land_use": "cropland"}], [box(0, 200, 100, 300)]),
    }
    for name, one in layers.items():
        one.to_file(folder / f"{name}.gpkg", VERSION="1.2")
    return folder


def in_qgis(case, folder):
    python = Path(QGIS_PROCESS).with_name("python3")
    profile = next(folder.parent.glob("**/profiles/default"))
    script = Path(__file__).with_name("in_qgis.py")
    subprocess.run([python, script, case, folder, profile], check=True, timeout=300)
    return json.loads((folder / "ended.json").read_text())


def by_command(cli, folder, **job):
    (folder / "typed.yaml").write_text(
        yaml.safe_dump({"stands": "mežs.gpkg"} | job, sort_keys=False)
    )
    assert cli("run", folder / "typed.yaml", "--no-report").status == 0
    return pd.read_csv(folder / "typed_results/summary.csv")


def assert_same(ended, expected):
    assert ended["ok"], ended["log"]
    found = pd.read_csv(Path(ended["outputs"]["OUTPUT"]) / "summary.csv")
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9)


@pytest.mark.slow
def test_three_answers_suffice_and_a_cancelled_run_leaves_the_results(cli, folder):
    first, cancelled, while_loaded = in_qgis("plain", folder)
    expected = by_command(cli, folder, **NEW_JOB, scenarios={"A": PADS})
    assert_same(first, expected)  # read after the cancelled run, which had other years
    assert expected["forgone_sink_t_co2e"][0] == near(3 * 365, 2e-3)  # the worked hectare of pine
    assert expected["clearing_t_co2e"][0] == near(3 * 477.90, 2e-3)
    assert first["layers"] == [
        ["Impact per hectare", "graduatedSymbol", 3],
        ["Turbines", "singleSymbol", 2],
        ["Kinds of works", "categorizedSymbol", 1],
    ]
    assert Path(first["outputs"]["WORD_REPORT"]).exists() and "Assumptions" in first["log"]
    assert first["outputs"]["JOB_FILE"] == str(folder / "rezultāti 1.yaml")
    assert not (folder / "rezultāti 1_inputs").exists()
    assert not cancelled["ok"] and "cancelled" in cancelled["log"] and not cancelled["layers"]
    assert not while_loaded["ok"] and "are open in this project" in while_loaded["log"]


@pytest.mark.slow
def test_filters_selections_and_unsaved_edits_count(cli, folder):
    """The stands are a shapefile, with its names cut short, and one pad is drawn anew."""
    layer(STANDS).rename(columns=lambda name: name[:10]).to_file(folder / "mežs.shp")
    with_no_radius, ended = in_qgis("edited", folder)
    assert not with_no_radius["ok"] and 'Fill in "Radius of a pad' in with_no_radius["log"]
    layer([STANDS[0] | {"basal_area_m2_ha": 13}, STANDS[1]]).to_file(folder / "saved.gpkg")
    layer({"turbine": ["P1"]}, [shapely.Point(X + 50, Y + 50)]).to_file(folder / "point.gpkg")
    second = {
        "turbines": {"path": "point.gpkg", "radius_m": 30},
        "roads": {"path": "roads.gpkg", "width_m": 10},
    }
    expected = by_command(
        cli,
        folder,
        job="deforestation",
        stands="saved.gpkg",
        scenarios={"A": PADS, "B": second},
        site_layers={
            "path": "peat.gpkg",
            "everywhere": PEAT | {"nutrients": "poor"},
            "keep_stand_peat": True,
        },
        peat={"depth_m": 0.5},
        uncovered={"land_use": "grassland", "soil": "mineral"},
        afforestation={"share": 0.2, "growth": "site_class"},
    )
    assert_same(ended, expected)
    assert expected["assumed_area_ha"][0] == near(1, 2e-3)  # the stand that the filter hides
    assert "Pieņēmumi" in ended["log"]
    assert ["B: Turbines", "singleSymbol", 1] in ended["layers"]
    assert ["A: Impact per hectare", "graduatedSymbol", 4] in ended["layers"]


@pytest.mark.slow
def test_any_works_are_assessed_with_no_word_of_turbines(cli, folder):
    refusals, ended = in_qgis("works", folder)
    causes = [
        'Fill in "Works 1: use"',
        'Fill in "Works 2: width',
        "has areas, which are taken as they are drawn",
        'Fill in "First year of the later use"',
        'Fill in "Offsets 1: use"',
        'Fill in "Works 2: areas',
        'Fill in "Works 1: field with the kinds"',
        "each row needs 7 cells",
        'row 2, "Value": "pad" is listed twice',
    ]
    for log, cause in zip(refusals, causes, strict=True):
        assert cause in log
    pad = {"kind": "yard", "use": "built", "dig": {"depth_m": 0.5, "years": 2}}
    uses = {"pad": pad | {"then": {"year": 2050, "use": "reinstated"}}, "crane": "temporary"}
    works = [
        {"path": "kinds.gpkg", "kind_column": "type", "use": "grassland", "uses": uses},
        {"path": "roads.gpkg", "use": "corridor", "width_m": 10},
    ]
    scenario = {"works": works, "offsets": {"path": "fields.gpkg", "use": "birch_drained"}}
    payback = {"capacity_mw": 1, "capacity_factor": 0.1, "grid_g_co2e_kwh": {2025: 100, 2040: 50.5}}
    job = {"stands": ["mežs.gpkg", "fields.gpkg"], "scenarios": {"A": scenario}, "payback": payback}
    assert_same(ended, by_command(cli, folder, **NEW_JOB, **job))
    results = Path(ended["outputs"]["OUTPUT"])
    for name in ("works.csv", "payback.csv"):
        assert (results / name).read_text() == (folder / "typed_results" / name).read_text()
    assert list(pd.read_csv(results / "works.csv")["area_ha"]) == near([0.4, 0.8, 0.8, 0.3], 2e-3)
    names = [name for name, _, _ in ended["layers"]]
    assert {"Kinds of works", "Offsets", "Impact if the works took it"} <= set(names)
    written = Path(ended["outputs"]["JOB_FILE"]).read_text()
    assert "share" not in written and 'use: "corridor"\n' in written.split("cost_map")[1]
    assert "turbine" not in " ".join([*names, written, ended["log"]]).lower()


@pytest.mark.slow
def test_a_wind_farms_substation_is_no_turbine(cli, folder):
    unlike_layouts, by_kind, by_id = in_qgis("wind_farm_kinds", folder)
    assert 'Fill in "Layout B: field with the kinds"' in unlike_layouts["log"]
    ground = {"path": "kinds.gpkg", "kind_column": "type", "use": "built"}
    ground |= {"uses": {"pad": "built", "crane": "temporary"}}
    works = [ground | {"then": {"year": 2050, "use": "reinstated"}}]
    works.append({"path": "roads.gpkg", "width_m": 10})
    ids = {"turbine_column": "id", "shared": "T9"}
    expected = by_command(cli, folder, **NEW_JOB, scenarios={"A": {"works": works, **ids}})
    assert_same(by_kind, expected)
    assert expected["turbines"][0] == 1 and "42% of the cleared forest is not" in by_kind["log"]
    summary = pd.read_csv(folder / "by_id/summary.csv")
    assert (summary["turbines"][0], summary["afforestation_t_co2e"][0]) == (1, 0)
    assert by_id["ok"]


@pytest.mark.slow
def test_each_layout_gets_a_proposal_drawn_over_it(folder):
    track = shapely.LineString([(X + 150, Y + 50), (X + 50, Y + 50)])
    for name, shape in {"bog": box(140, 0, 180, 100), "track": track}.items():
        layer({"name": [name]}, [shape]).to_file(folder / f"{name}.gpkg", VERSION="1.2")
    (no_spacing, no_lines), ended = in_qgis("siting", folder)
    assert 'Fill in "Proposal: least distance' in no_spacing
    assert 'Fill in "Layout A: roads as lines"' in no_lines
    assert ended["ok"], ended["log"]
    rules = yaml.safe_load(Path(ended["outputs"]["JOB_FILE"]).read_text())["siting"]
    assert [Path(one["path"]).name for one in rules.pop("exclusions")] == ["fields.gpkg"]
    assert rules == {"max_move_m": 60, "min_spacing_m": 50, "reroute": True}
    counts = {name: count for name, _, count in ended["layers"]}  # from below
    of_a = [name for name in counts if name.startswith("A: ")]
    assert (of_a[0], of_a[-1]) == ("A: Impact per hectare within reach", "A: Proposed layout")
    assert counts["B: Proposed layout"] == 1 < counts["A: Proposed layout"]
    options = pd.read_csv(Path(ended["outputs"]["OUTPUT"]) / "options.csv")
    assert counts["B: Single changes and their savings"] == sum(options["scenario"] == "B")


@pytest.mark.slow
def test_a_second_version_spares_the_first_and_adds_the_neighbours(folder):
    first, refusals, second = in_qgis("second_version", folder)
    causes = [
        'Fill in "Neighbour 1: name',
        'Fill in "Neighbour 2: its pack',
        '"41,000" may mean thousands',
        "either as a number or as polygons",
    ]
    for log, cause in zip(refusals, causes, strict=True):
        assert cause in log
    assert second["ok"] and "is left as it is" in second["log"], second["log"]
    old, new = (Path(ended["outputs"]["OUTPUT"]) for ended in (first, second))
    assert new == folder / "rezultāti 1_v2"
    summary = pd.read_csv(old / "summary.csv").iloc[0]
    assert summary["turbines"] == 2
    # T2 has two of the three hectares, which are alike.
    changes = pd.read_csv(new / "changes.csv")[["cause", "item", "t_co2e"]].to_numpy().tolist()
    assert changes == [["dropped", "T2", near(-summary["impact_t_co2e"] * 2 / 3, 1e-3)]]
    # The neighbour is the first version, which has all the ground of the second.
    together = pd.read_csv(new / "cumulative.csv").iloc[-1]
    assert together["impact_t_co2e"] == near(summary["impact_t_co2e"] + 41_000, 1e-3)
    assert [(name, count) for name, _, count in second["layers"]] == [
        ("Neighbouring projects", 1),
        ("Previous footprint", 2),
        ("Impact per hectare", 1),
        ("Turbines (rezultāti 1_v2)", 1),
        ("Kinds of works", 1),
    ]


@pytest.mark.slow
def test_the_fee_and_the_groups(folder):
    typed = {"site_type": "damaksnis", "property_id": "94010010001", "owner": "Anna"}
    layer([stand | typed for stand in STANDS]).to_file(folder / "typed.gpkg", VERSION="1.2")
    layer({"protection": [3]}, [box(0, 0, 100, 100)]).to_file(folder / "zones.gpkg", VERSION="1.2")
    ended = in_qgis("permit", folder)
    assert ended["ok"], ended["log"]
    groups = pd.read_csv(Path(ended["outputs"]["OUTPUT"]) / "groups.csv")
    assert list(groups["owner"]) == ["Anna", "Anna"]
    # A hectare costs 1,200 x 20 x 0.5. T1 has one with a K1 of 3, and T2 has two.
    assert list(groups["fee_eur"]) == near([36_000, 24_000], 2e-3)
    assert ["Deforested area by stand", "singleSymbol", 3] in ended["layers"]


@pytest.mark.slow
def test_a_run_on_temporary_layers_is_packed_and_verified(folder):
    (unasked, left), asked, compared = in_qgis("packed", folder)
    assert not unasked["ok"] and 'tick "Replace the file' in unasked["log"] and left == "mine"
    assert asked["ok"], asked["log"]
    assert compared["ok"] and "From " in compared["log"]

    elsewhere, unpacked = folder / "elsewhere", folder / "unpacked"
    elsewhere.mkdir()
    whole = Path(asked["outputs"]["OUTPUT"]).rename(elsewhere / "1 whole.zip")
    shutil.rmtree(folder / "rezultāti 1_inputs")
    manifest = packs.unpack(whole, unpacked)
    job = yaml.safe_load((unpacked / packs.JOB).read_text()) | {"years": 40}
    members = {name: unpacked / name for name in manifest.files}
    members[packs.JOB] = yaml.safe_dump(job).encode()
    packs.write(elsewhere / "2 other years.zip", manifest, members)
    (elsewhere / "3 cut short.zip").write_bytes(whole.read_bytes()[:1000])
    same, other, damaged = in_qgis("verified", folder)
    assert (same["outputs"], other["outputs"]) == ({"SAME": True}, {"SAME": False})
    assert "the figures differ" in other["log"] and "summary.csv" in other["log"]
    assert not damaged["ok"] and "is damaged" in damaged["log"]


def test_the_stands_at_fault_become_a_layer(folder):
    pyogrio.write_dataframe(
        pd.DataFrame({"eraldis_id": [1]}), folder / "mežs.gpkg", "eraldis_element"
    )
    with zipfile.ZipFile(folder / "register.zip", "w") as archive:
        archive.write(folder / "mežs.gpkg", "register.gpkg")
    nothing_selected, unticked, ended = in_qgis("faulty", folder)
    assert not unticked["ok"] and "unticked in its legend" in unticked["log"]
    assert "Tick them all" in unticked["log"]  # a filter alone does not lift the refusal
    assert not nothing_selected["ok"] and "gives no features" in nothing_selected["log"]
    assert (
        not ended["ok"] and 'column "height_m"' in ended["log"] and "Traceback" not in ended["log"]
    )
    assert ended["faulty"] == [["S2", near(10_000)]]
    for copy in ("mežs.gpkg", "zipped.gpkg"):
        assert "eraldis_element" in pyogrio.list_layers(folder / "rezultāti 1_inputs" / copy)


@pytest.mark.slow
def test_projection_and_measures(cli, folder):
    projection, measures = in_qgis("whole_area", folder)
    job = {"years": 20, "harvest": "when_ripe"}
    regions = {"path": "pads.gpkg", "column": "turbine"}
    assert_same(projection, by_command(cli, folder, job="projection", group_by=regions, **job))
    job |= {"stands": ["mežs.gpkg", "fields.gpkg"], "uptake": 0.5}
    chosen = [{"code": "LVC302", "opportunity_cost_eur_ha_yr": 150}]
    expected = by_command(cli, folder, job="measures", measures=chosen, **job)
    assert_same(measures, expected)
    assert expected["forgone_income_eur"][0] > 0
    assert measures["outputs"]["OUTPUT"] == str(folder / "orgbalt_results")  # beside other files


def test_qgis_finds_the_installed_plugin_and_runs_a_job_file(cli, folder):
    expected = by_command(cli, folder, job="projection", years=5, report=False)
    shutil.rmtree(folder / "typed_results")
    command = [QGIS_PROCESS, "run", "orgbalt:run_job", "--", f"JOB={folder / 'typed.yaml'}"]
    environment = os.environ | {"PATH": str(Path(QGIS_PROCESS).parent)}  # or it takes our Python
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    outputs = {"OUTPUT": folder / "typed_results"}
    assert_same({"ok": done.returncode == 0, "log": done.stderr, "outputs": outputs}, expected)
