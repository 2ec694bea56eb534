"""`demo`: the synthetic samples that ship with the package."""

import filecmp
import shutil
from collections.abc import Iterator
from pathlib import Path

from orgbalt_geo.cli import run
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import current_language, tr
from orgbalt_geo.outputs.terminal import say

PACKAGE = Path(__file__).parent.parent
# A wheel carries them inside the package; a checkout has them beside it.
HOME = PACKAGE / "samples" if (PACKAGE / "samples").exists() else PACKAGE.parent


def _sample_files() -> Iterator[Path]:
    """The samples' paths within HOME, without the results and caches of a checkout."""
    for top in ("configs", "sample_data"):
        for path in (HOME / top).rglob("*"):
            name = path.relative_to(HOME)
            if path.is_file() and not any(part.endswith(("_results", "__")) for part in name.parts):
                yield name


def demo(folder: Path) -> None:
    """Copy the samples that `folder` lacks, and run the wind farm there."""
    if folder.is_file():
        raise InputError(tr("{folder}: is a file. Name a folder for the samples.", folder=folder))
    for name in list(_sample_files()):
        original = HOME / name
        copy = folder / name
        if not copy.exists():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
        elif not filecmp.cmp(original, copy, shallow=False):
            say(tr("{file} differs from the sample, and is kept as it is.", file=copy))
    say(tr("The samples are in {folder}. All their data is synthetic.\n", folder=folder))
    job = folder / "configs" / "wind_farm.yaml"
    run.run(job, folder / "results", workers=None, scheduler=None, language=current_language())
