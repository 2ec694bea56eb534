"""Where each release's files are. README.md says how they were made."""

from pathlib import Path
from typing import NamedTuple

import yaml

HERE = Path(__file__).parent


class Release(NamedTuple):
    commit: str
    project: Path
    interface: dict


def _release(commit, folder):
    interface = yaml.safe_load((folder / "interface.yaml").read_text(encoding="utf-8"))
    return Release(commit, folder / "project", interface)


RELEASES = [_release("523aa32", HERE), _release("0213e71", HERE / "0213e71")]
