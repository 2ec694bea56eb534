"""The list of problems that `check`, or a run that stopped, leaves for the user."""

from functools import partial
from pathlib import Path

import pandas as pd

from orgbalt_geo.common import disk
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs import folder
from orgbalt_geo.outputs.tables import write_csv


def leave(out: Path, table: pd.DataFrame) -> str:
    """Write the list without touching earlier results. Returns where it is, or why it isn't."""
    out = out.resolve()
    try:
        is_free = not folder.read_run(out) and folder.own_files(out) is not None
        path = out / "problems.csv" if is_free else folder.list_beside(out)
        if path.exists() and not folder.is_problem_list(path):
            return tr(
                "The list of problems is not saved, since {file} is a file of your own.", file=path
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        disk.retry_if_locked(partial(write_csv, table, path))
    except OSError as error:
        return tr("The list of problems could not be saved. {cause}", cause=disk.explained(error))
    return tr("The problems are listed by stand in {file}", file=path)


def remove_outdated(out: Path) -> Path | None:
    """After a run that succeeded. Returns the earlier list if it is held, and so has to stay."""
    path = folder.list_beside(out.resolve())
    try:
        if folder.is_problem_list(path):
            path.unlink()
    except OSError:
        return path
    return None
