"""`parameters`: list the built-in parameter sets, or copy one to edit it."""

from pathlib import Path

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.parameters import sets


def list_sets() -> None:
    for name in sets.BUILT_IN:
        say(f"{name:22}{tr(sets.description(name))}")


def export(name: str, folder: Path) -> None:
    """Copy a parameter set into a new or empty folder."""
    if folder.is_file() or (folder.exists() and any(folder.iterdir())):
        raise InputError(
            tr("{folder}: is not empty, so it is left alone. Name a new folder.", folder=folder)
        )
    sets.export(parameter_sets.load(name), folder)
    say(tr('Edit the files, and put "parameters: {folder}" in the job file.', folder=folder))
