"""`diff`: what changed between two stored runs of works."""

from pathlib import Path

from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import set_language, tr
from orgbalt_geo.jobs.deforestation.comparing import changes, versions
from orgbalt_geo.outputs import tables
from orgbalt_geo.outputs.terminal import say


def diff(old: Path, new: Path, csv: Path | None, language: str | None) -> None:
    """Print the changes, and save them if asked. `language` overrides that of the new job."""
    if csv and csv.exists():
        raise InputError(tr("{file}: exists, so it is left alone. Name a new file.", file=csv))
    with disk.temporary_folder() as scratch:
        before, after = (versions.read(path, "previous", scratch)[0] for path in (old, new))
        set_language(language or after.job.language)
        found = changes.tables(before, after)
    say(tr("From {old} to {new}. An emission is positive.", old=old, new=new))
    changes.show(found)
    if csv:
        tables.write_csv(found["changes"], csv)
        say(tr("\nThe changes are saved in {file}.", file=csv))
