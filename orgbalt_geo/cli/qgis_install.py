"""`qgis install`: find the user's QGIS profiles, copy the plug-in into them, and enable it."""

import json
import os
import re
import shutil
import sys
from pathlib import Path

from babel import Locale

from orgbalt_geo import __version__
from orgbalt_geo.common import disk, i18n
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.inputs.stands.registers import REGISTERS
from orgbalt_geo.jobs.deforestation.keys import STUDY_SHARE
from orgbalt_geo.jobs.measures import rules
from orgbalt_geo.jobs.measures.keys import MeasuresJob
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.parameters import arrays

PLUGIN = Path(__file__).parent.parent / "qgis_plugin"
NAME = "orgbalt"
RECORD = "installed.json"

RELEASES = ("QGIS3", "QGIS4")
SECTION = b"[PythonPlugins]"


def install(profile: Path | None, language: str | None) -> None:
    """Install the plug-in. With no `language`, its dialogs follow that of QGIS."""
    record = json.dumps(_record(language), ensure_ascii=False, indent=1)
    folders = [_checked_profile(profile)] if profile else profiles_in_use()
    for folder in folders:
        if not folder.exists():
            say(tr("QGIS has no profile in {folder} yet, so a new one is made.", folder=folder))
        _copy(folder / "python" / "plugins" / NAME, record)
        enable_plugin(folder, NAME)
        say(tr("The plug-in is installed in {folder}", folder=folder))
    say(tr("Start QGIS anew, and look for orgbalt-geo in the Processing Toolbox."))
    if not any("QGIS4" in folder.parts for folder in folders):
        say(
            tr(
                "QGIS 4 does not take over the plug-ins of QGIS 3. If you use it or upgrade to it, "
                'start it once, close it, and run "orgbalt-geo qgis install" again.'
            )
        )


def _record(language: str | None) -> dict[str, object]:
    """All that the plug-in must know, since it can't import this package."""
    job = MeasuresJob.model_construct(job="measures", stands=[])
    parameters = parameter_sets.load(job.parameters)
    measures = rules.of_job(job, parameters, arrays.to_factors(parameters))
    return {
        # -P, so that no file in the user's folder can stand in for a module.
        "command": [sys.executable, "-P", "-m", "orgbalt_geo"],
        "language": language,
        "languages": {code: str(Locale(code).language_name).title() for code in i18n.LANGUAGES},
        "measures": {rule.code: rule.name for rule in measures},
        "farmland_measures": [rule.code for rule in measures if rule.lacks_opportunity_cost],
        "replanted_percent": round(100 * STUDY_SHARE, 2),
        "related_tables": [name for register in REGISTERS for name in register.related_tables],
        "translations": {code: i18n.all_translations(code) for code in i18n.LANGUAGES[1:]},
    }


def _copy(target: Path, record: str) -> None:
    """Replace the plug-in's folder, with a copy made whole first so that no old module stays."""
    if target.exists() and not (target / RECORD).exists():
        raise InputError(
            tr(
                "{folder}: holds another plug-in, which is left alone. Remove it in QGIS first.",
                folder=target,
            )
        )
    fresh = target.parent.with_name(f"{NAME}.partial")
    disk.remove(fresh)
    fresh.mkdir(parents=True)
    for module in PLUGIN.glob("*.py"):
        shutil.copyfile(module, fresh / module.name)
    metadata = (PLUGIN / "metadata.txt").read_text(encoding="utf-8").format(version=__version__)
    (fresh / "metadata.txt").write_text(metadata, encoding="utf-8")
    (fresh / RECORD).write_text(record, encoding="utf-8")
    target.parent.mkdir(exist_ok=True)
    disk.remove(target)
    disk.move(fresh, target)


def profiles_in_use() -> list[Path]:
    """The profile that each installed release starts with, or all releases' if none has started.

    No folder is made for QGIS 4 beside that of QGIS 3, as its first start takes over the profiles.
    """
    if custom := os.environ.get("QGIS_CUSTOM_CONFIG_PATH"):
        roots = [Path(custom)]
    else:
        roots = [_data_folder() / "QGIS" / release for release in RELEASES]
    found = [root for root in roots if root.is_dir()] or roots
    return [root / "profiles" / _starting_profile(root / "profiles") for root in found]


def _data_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming")
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")


def _starting_profile(profiles: Path) -> str:
    """From 3.32 on, QGIS opens the profile used last, unless it is told to open the default."""
    listing = profiles / "profiles.ini"
    text = listing.read_text(encoding="utf-8", errors="replace") if listing.is_file() else ""
    settings = dict(re.findall(r"^(\w+)=(.*?)\s*$", text, re.MULTILINE))
    keys = (
        ["defaultProfile"]
        if settings.get("selectionPolicy") == "1"
        else ["lastProfile", "defaultProfile"]
    )
    names = [_unescaped(settings[key]) for key in keys if settings.get(key)]
    return next((name for name in names if (profiles / name).is_dir()), "default")


def _unescaped(value: str) -> str:
    r"""Qt 5 writes a letter such as ē as \x113."""
    return re.sub(r"\\x([0-9a-f]{2,4})", lambda code: chr(int(code[1], 16)), value.strip('"'))


def _checked_profile(profile: Path) -> Path:
    if profile.is_file() or (profile / "profiles").is_dir() or (profile / "profiles.ini").exists():
        raise InputError(
            tr(
                "--profile: {folder} is not the folder of one profile. In QGIS, find it with "
                "Settings > User Profiles > Open Active Profile Folder.",
                folder=profile,
            )
        )
    return profile.absolute()


def enable_plugin(profile: Path, plugin: str) -> None:
    settings = [path for release in RELEASES for path in profile.glob(f"*/{release}.ini")]
    release = "QGIS4" if "QGIS4" in profile.parts else "QGIS3"
    new = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS") / f"{release}.ini"
    for path in settings or [new]:
        path = path.resolve()  # it may be a link
        path.parent.mkdir(parents=True, exist_ok=True)
        fresh = path.with_suffix(".partial")
        fresh.write_bytes(
            _with_plugin_enabled(path.read_bytes() if path.exists() else b"", plugin.encode())
        )
        if path.exists():
            shutil.copymode(path, fresh)
        fresh.replace(path)


def _with_plugin_enabled(settings: bytes, plugin: bytes) -> bytes:
    """The settings file with the plug-in switched on.

    Every other byte stays: configparser would garble Qt's escapes and its letter case.
    """
    ending = b"\r\n" if b"\r\n" in settings else b"\n"
    setting = plugin + b"=true" + ending
    lines = settings.splitlines(keepends=True)
    if lines and not lines[-1].endswith(b"\n"):
        lines[-1] += ending
    headings = [number for number, line in enumerate(lines) if line.startswith(b"[")]
    start = next((number for number in headings if lines[number].strip() == SECTION), None)
    if start is None:
        return b"".join([*lines, ending if lines else b"", SECTION + ending, setting])
    end = next((number for number in headings if number > start), len(lines))
    others = [line for line in lines[start + 1 : end] if line.partition(b"=")[0].strip() != plugin]
    return b"".join([*lines[: start + 1], setting, *others, *lines[end:]])
