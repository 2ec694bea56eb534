"""`pack` and `verify`: freeze a run in one file, and run that again."""

from pathlib import Path

from orgbalt_geo import __version__
from orgbalt_geo.common import disk
from orgbalt_geo.common.errors import clip, listing
from orgbalt_geo.common.i18n import gettext_noop, set_language, tr
from orgbalt_geo.outputs import packs
from orgbalt_geo.outputs.explanation.stored import open_run
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.packing import figures, making, verifying

ROWS_KEPT = gettext_noop("  {file}: {kept:,} of {total:,} rows")
CELLS_KEPT = gettext_noop("  {file}: {kept:,} of {total:,} cells")


def pack(results: Path, file: Path, overwrite: bool, language: str | None) -> None:
    """Make a pack, and say what it holds. `language` overrides the job's."""
    run = open_run(results)
    set_language(language or run.description["job"]["language"])
    made = making.make(run, file, overwrite, progress=True)
    say(
        tr(
            "The run is packed in {file} ({size:,.1f} MB). Its job has been run again as a check.",
            file=file,
            size=file.stat().st_size / 1e6,
        )
    )
    _describe(file, made.manifest)
    for remark in made.remarks:
        say(f"\n{remark}")


def verify(file: Path, language: str | None) -> bool:
    """Say whether a pack's job gives the pack's figures, and return that."""
    set_language(language or packs.language_of(file))
    with disk.temporary_folder() as scratch:
        verdict = verifying.verify(file, scratch, progress=True)
    if verdict.differences:
        say(tr("{file}: the figures differ when its job is run again.", file=file))
        say(figures.described(verdict.differences))
    else:
        say(
            tr(
                "{file}: the figures are the same when its job is run again. Tables compared: "
                "{count}. The report, the workbook and the maps are not compared.",
                file=file,
                count=len(verdict.tables),
            )
        )
    if verdict.release != __version__:
        say(
            tr(
                "The results are from release {theirs}, and this is {ours}. The manual's page on "
                "upgrading lists the figures that each release corrects.",
                theirs=clip(verdict.release),
                ours=__version__,
            )
        )
    elif verdict.differences:
        say(tr("The results are from this same release, {ours}.", ours=__version__))
    _describe(file, verdict.manifest)
    return not verdict.differences


def _describe(file: Path, manifest: packs.Manifest) -> None:
    say(tr("SHA-256 of the pack: {sha256}", sha256=packs.sha256(file)))
    if manifest.edited:
        say(tr("Edited after the run: {files}.", files=listing(manifest.edited)))
    if manifest.cut:
        say(tr("Cut to what the job and its maps need:"))
    for cut in manifest.cut:
        line = ROWS_KEPT if cut.unit == "rows" else CELLS_KEPT
        say(tr(line, file=clip(cut.file, 100), kept=cut.kept, total=cut.total))
