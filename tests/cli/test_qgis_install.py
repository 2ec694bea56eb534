"""`qgis install` finds the profile, and changes nothing else in it."""

import ast
import json
import sys

import pytest

from orgbalt_geo.cli import qgis_install

SETTINGS = (
    b"[UI]\r\nstate=@ByteArray(\\0\\xff%)\r\nName=V\\x113js \xff\r\n\r\n"
    b"[PythonPlugins]\r\norgbalt=false\r\norgbalt_other=false\r\n\r\n[qgis]\r\norgbalt=1"
)


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("XDG_DATA_HOME", "QGIS_CUSTOM_CONFIG_PATH"):
        monkeypatch.delenv(name, raising=False)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    return tmp_path


@pytest.mark.parametrize(
    ("platform", "settings"),
    [
        ("win32", "Roaming/QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
        ("darwin", "Library/Application Support/QGIS/QGIS3/profiles/default/qgis.org/QGIS3.ini"),
        ("linux", ".local/share/QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"),
    ],
)
def test_each_system_has_its_own_place(home, monkeypatch, platform, settings):
    with monkeypatch.context() as patched:
        patched.setattr(sys, "platform", platform)
        for profile in qgis_install.profiles_in_use():
            qgis_install.enable_plugin(profile, "orgbalt")
    for name in (settings, settings.replace("QGIS3", "QGIS4")):
        assert (home / name).read_text() == "[PythonPlugins]\norgbalt=true\n"


def test_an_upgrade_to_qgis_4_is_explained_and_then_served(cli, home, monkeypatch):
    monkeypatch.setattr(qgis_install, "_data_folder", lambda: home)
    (home / "QGIS/QGIS3").mkdir(parents=True)
    assert "start it once" in cli("qgis", "install").out and not (home / "QGIS/QGIS4").exists()
    (home / "QGIS/QGIS4").mkdir()
    assert "start it once" not in cli("qgis", "install").out
    assert len(list(home.glob("QGIS/*/profiles/default/python/plugins/orgbalt"))) == 2


def test_the_profile_in_use_is_taken(home, monkeypatch):
    monkeypatch.setenv("QGIS_CUSTOM_CONFIG_PATH", str(home))
    (home / "profiles/Vējš").mkdir(parents=True)
    (home / "profiles/profiles.ini").write_text("[core]\r\ndefaultProfile=V\\x113j\\x161\r\n")
    assert qgis_install.profiles_in_use() == [home / "profiles/Vējš"]


def test_installing_again_upgrades_and_harms_no_setting(cli, tmp_path):
    settings, plugin = tmp_path / "QGIS/QGIS3.ini", tmp_path / "python/plugins/orgbalt"
    settings.parent.mkdir()
    settings.write_bytes(SETTINGS)
    assert cli("qgis", "install", "--profile", tmp_path).status == 0
    (plugin / "outdated.py").touch()
    assert "instalēts" in cli("qgis", "install", "--profile", tmp_path, "--language", "lv").out
    assert settings.read_bytes() == SETTINGS.replace(b"orgbalt=false", b"orgbalt=true") + b"\r\n"
    assert not (plugin / "outdated.py").exists()
    record = json.loads((plugin / "installed.json").read_text(encoding="utf-8"))
    assert record["command"][0] == sys.executable and record["language"] == "lv"
    assert record["farmland_measures"] == ["LVC301", "LVC302", "LVC303", "LVC306", "LVC310"]


def test_what_is_not_ours_is_left_alone(cli, tmp_path):
    (tmp_path / "one/python/plugins/orgbalt").mkdir(parents=True)
    (tmp_path / "all/profiles").mkdir(parents=True)
    for name, words in {"one": "holds another plug-in", "all": "not the folder of one"}.items():
        refused = cli("qgis", "install", "--profile", tmp_path / name)
        assert refused.status == 2 and words in refused.err


def test_the_plugin_needs_only_qgis_and_an_old_python():
    imported = set()
    for path in qgis_install.PLUGIN.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 8))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    assert {name.split(".")[0] for name in imported} - sys.stdlib_module_names == {"qgis"}
