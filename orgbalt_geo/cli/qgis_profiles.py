"""Find the user's QGIS profiles, and change one setting in them."""

import os
import re
import shutil
import sys
from pathlib import Path

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr

RELEASES = ("QGIS3", "QGIS4")
SECTION = b"[PythonPlugins]"


def in_use() -> list[Path]:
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


def checked(profile: Path) -> Path:
    if profile.is_file() or (profile / "profiles").is_dir() or (profile / "profiles.ini").exists():
        raise InputError(
            tr(
                "--profile: {folder} is not the folder of one profile. In QGIS, find it with "
                "Settings > User Profiles > Open Active Profile Folder.",
                folder=profile,
            )
        )
    return profile.absolute()


def enable(profile: Path, plugin: str) -> None:
    settings = [path for release in RELEASES for path in profile.glob(f"*/{release}.ini")]
    release = "QGIS4" if "QGIS4" in profile.parts else "QGIS3"
    new = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS") / f"{release}.ini"
    for path in settings or [new]:
        path = path.resolve()  # it may be a link
        path.parent.mkdir(parents=True, exist_ok=True)
        fresh = path.with_suffix(".partial")
        fresh.write_bytes(_enabled(path.read_bytes() if path.exists() else b"", plugin.encode()))
        if path.exists():
            shutil.copymode(path, fresh)
        fresh.replace(path)


def _enabled(settings: bytes, plugin: bytes) -> bytes:
    """Every other byte stays: configparser would garble Qt's escapes and its letter case."""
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
