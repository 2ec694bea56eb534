"""The command line. Each command imports what it needs, so that --help is quick."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from orgbalt_geo import __version__
from orgbalt_geo.common import disk, limits
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import LANGUAGES, set_language, tr, use_language

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
parameters_app = typer.Typer(no_args_is_help=True, help="List or export the parameter sets.")
app.add_typer(parameters_app, name="parameters")
qgis_app = typer.Typer(no_args_is_help=True, help="Set up the QGIS plug-in.")
app.add_typer(qgis_app, name="qgis")

JobFile = Annotated[Path, typer.Argument(metavar="JOB.yaml", help="The job file.")]
Out = Annotated[
    Path | None, typer.Option(help="The result folder. Default: JOB_results, beside the job file.")
]


def _choose_language(language: str) -> None:
    if language not in LANGUAGES:
        known = " or ".join(LANGUAGES)
        raise InputError(
            tr('--language: "{language}" is unknown. Give {known}.', language=language, known=known)
        )
    set_language(language)


Language = Annotated[str, typer.Option(help=f"Of all that is printed:  {' or '.join(LANGUAGES)}.")]


@app.callback(invoke_without_command=True)
def _start(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Greenhouse gas effects of land use in the Baltic, stand by stand."""
    if version:
        print(f"orgbalt-geo {__version__}")


@app.command()
def run(
    job: JobFile,
    out: Out = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=256, help="Local processes. Default: by the job's size."),
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a dask scheduler.")] = None,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Skip the report, figures and workbook.")
    ] = False,
    problem_layer: Annotated[
        Path | None, typer.Option(help="Save the stands that have errors in this new GeoPackage.")
    ] = None,
) -> None:
    """Run a job and write its results."""
    from orgbalt_geo.cli.run import run

    run(job, out, workers, scheduler, not no_report, problem_layer=problem_layer)


@app.command()
def check(job: JobFile, out: Out = None) -> None:
    """Find every problem that a run would find, and write no results."""
    from orgbalt_geo.cli.run import check

    check(job, out)


@app.command()
def inspect(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file, archive or folder.")],
    language: Language = "en",
) -> None:
    """Show what a file holds, and what a job would take from it."""
    from orgbalt_geo.cli.inspect import inspect

    _choose_language(language)
    inspect(file)


@app.command()
def init(
    stands: Annotated[Path, typer.Argument(help="A layer or table of stands.")],
    out: Annotated[
        Path | None, typer.Option(help="Save the job file here instead of printing it.")
    ] = None,
    works: Annotated[
        list[Path] | None,
        typer.Option(help="Areas, lines, points or a drawing of any works; may be repeated."),
    ] = None,
    use: Annotated[
        list[str] | None,
        typer.Option(help="Such as built, temporary, corridor or grassland; one for each --works."),
    ] = None,
    kind_column: Annotated[
        str | None, typer.Option(help="The column that tells kinds of works apart.")
    ] = None,
    width: Annotated[
        float | None, typer.Option(min=0.01, help="Of works that are lines, m.")
    ] = None,
    radius: Annotated[
        float | None, typer.Option(min=0.01, help="Of works that are points, m.")
    ] = None,
    footprint: Annotated[
        list[Path] | None,
        typer.Option(help="A wind farm's areas, points, lines or drawing; may be repeated."),
    ] = None,
    layer: Annotated[str | None, typer.Option(help="The layer, if the file has several.")] = None,
    land: Annotated[
        list[Path] | None, typer.Option(help="More stands, such as farm parcels; may be repeated.")
    ] = None,
    soil: Annotated[
        list[Path] | None, typer.Option(help="A soil or peat map; may be repeated.")
    ] = None,
    language: Language = "en",
) -> None:
    """Write a commented job file for your files."""
    from orgbalt_geo.cli.init import Request, init
    from orgbalt_geo.cli.init_scenarios import WorksRequest

    _choose_language(language)
    all_stands = [stands, *(land or [])]
    of_works = WorksRequest(works or [], use or [], kind_column, width, radius)
    init(Request(all_stands, layer, footprint or [], soil or [], language, out, of_works))


@app.command()
def demo(
    folder: Annotated[
        Path, typer.Argument(metavar="[DIR]", help="Where to copy the samples.")
    ] = Path("orgbalt-demo"),
    language: Language = "en",
) -> None:
    """Copy the synthetic samples to a folder and run one of them, a wind farm."""
    from orgbalt_geo.cli.demo import demo

    _choose_language(language)
    demo(folder)


@app.command()
def compare(
    baseline: Annotated[str, typer.Argument(help="A regime such as grassland, or a growth table.")],
    measure: Annotated[str, typer.Argument(help="A regime such as birch_wet, or a growth table.")],
    years: Annotated[int, typer.Option(min=1, max=limits.YEARS)] = 120,
    parameters: Annotated[str, typer.Option(help="A set's name or a folder.")] = "orgbalt-2024",
    json: Annotated[
        bool, typer.Option("--json", help="Print every year and component as JSON.")
    ] = False,
    csv: Annotated[
        Path | None, typer.Option(help="Save every year and component to a new file.")
    ] = None,
    soil: Annotated[str, typer.Option(help="organic or mineral.")] = "organic",
    nutrients: Annotated[str, typer.Option(help="rich or poor.")] = "rich",
    living_biomass: Annotated[
        str, typer.Option(help="gain_loss or stock_difference.")
    ] = "gain_loss",
    organic_soil: Annotated[str, typer.Option(help="all, drained or drained_minus_wet.")] = "all",
    gwp: Annotated[
        str | None, typer.Option(help="AR4, AR5 or AR6. Default: the set's own.")
    ] = None,
    climate_zone: Annotated[
        str, typer.Option(help="temperate or boreal, for ipcc-2013.")
    ] = "temperate",
    burn_residues: Annotated[
        bool, typer.Option("--burn-residues", help="Collect logging residues for fuel.")
    ] = False,
    species: Annotated[
        str | None, typer.Option(help="The species of your own growth table.")
    ] = None,
    water: Annotated[
        str, typer.Option(help="drained or wet, for your own growth table.")
    ] = "drained",
    language: Language = "en",
) -> None:
    """Compare two regimes on one hectare."""
    from orgbalt_geo.cli import compare

    _choose_language(language)
    result = compare.compare(
        baseline,
        measure,
        years=years,
        parameters=parameters,
        living_biomass=living_biomass,
        organic_soil=organic_soil,
        gwp=gwp,
        climate_zone=climate_zone,
        burn_residues=burn_residues,
        soil=soil,
        nutrients=nutrients,
        species=species,
        water=water,
    )
    compare.show(result, as_json=json, csv=csv)


@app.command()
def explain(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder or pack.")],
    stand_id: Annotated[str, typer.Argument(help="A stand, a turbine or a stratum.")],
    language: Annotated[str | None, typer.Option(help="Default: that of the job.")] = None,
) -> None:
    """Trace a stand or turbine from its inputs, through each equation, to its total."""
    from orgbalt_geo.cli.run import explain

    if language:
        _choose_language(language)
    explain(folder, stand_id, language)


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A result folder or pack.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="That of the later version.")],
    csv: Annotated[Path | None, typer.Option(help="Save the changes to a new file.")] = None,
    language: Annotated[str | None, typer.Option(help="Default: that of the job.")] = None,
) -> None:
    """Say what changed between two versions of a project, and why."""
    from orgbalt_geo.cli.diff import diff

    if language:
        _choose_language(language)
    diff(old, new, csv, language)


@app.command()
def pack(
    results: Annotated[Path, typer.Argument(metavar="RESULTS", help="A result folder.")],
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="The pack to make.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the file if it exists.")
    ] = False,
    language: Annotated[str | None, typer.Option(help="Default: that of the job.")] = None,
) -> None:
    """Freeze a run in one zip file, with its results, job, parameters and inputs."""
    from orgbalt_geo.cli.packs import pack

    if language:
        _choose_language(language)
    pack(results, file, overwrite, language)


@app.command()
def verify(
    file: Annotated[Path, typer.Argument(metavar="FILE.zip", help="A pack.")],
    language: Annotated[str | None, typer.Option(help="Default: that of the job.")] = None,
) -> None:
    """Run a pack again, and say whether its figures are the same."""
    from orgbalt_geo.cli.packs import verify

    if language:
        _choose_language(language)
    if not verify(file, language):
        raise typer.Exit(1)


@app.command()
def reproduce(language: Language = "en") -> None:
    """Show published figures beside computed ones."""
    from orgbalt_geo.cli import reproduce

    _choose_language(language)
    if not reproduce.show():
        raise typer.Exit(1)


@parameters_app.command("list")
def list_sets(language: Language = "en") -> None:
    """List the built-in parameter sets."""
    from orgbalt_geo.cli.parameters import list_sets

    _choose_language(language)
    list_sets()


@parameters_app.command()
def export(
    name: Annotated[str, typer.Argument(metavar="SET")],
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    language: Language = "en",
) -> None:
    """Copy a parameter set to a new folder, to edit it."""
    from orgbalt_geo.cli.parameters import export

    _choose_language(language)
    export(name, folder)


@qgis_app.command()
def install(
    profile: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A profile's folder. Default: the one in use."),
    ] = None,
    language: Annotated[
        str | None, typer.Option(help="Of the dialogs. Default: that of QGIS.")
    ] = None,
) -> None:
    """Install or upgrade the plug-in, and enable it."""
    from orgbalt_geo.cli.qgis_install import install

    _choose_language(language or "en")
    install(profile, language)


def main() -> None:
    """Exit with 0 when done, 2 if the input is at fault, 130 after Ctrl+C, or else 1."""
    # Parallel work is done in processes; threads inside NumPy would only compete with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(*limits.GARBAGE_THRESHOLDS)
    with use_language("en"):  # until a flag or a job file names another language
        _run_command()


@contextmanager
def _stopping_at_ctrl_c() -> Iterator[None]:
    """End with a message after Ctrl+C, whichever error a library has turned it into."""
    pressed = False

    def interrupt(*_: object) -> None:
        nonlocal pressed
        if pressed and sys.exception():  # the first press is still being tidied up after
            return
        pressed = True
        raise KeyboardInterrupt

    def interrupt_again(lost: "sys.UnraisableHookArgs") -> None:
        """Python prints and drops an exception that is raised while it frees an object."""
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
        elif not pressed:
            usual_hook(lost)

    usual_handler, usual_hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    if usual_handler is not signal.SIG_IGN:  # as it is for a job in a script's background
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = interrupt_again
    try:
        yield
    except BaseException:
        if not pressed:
            raise
        usual_handler = signal.SIG_IGN  # or a further press would break into Python's exit
        signal.signal(signal.SIGINT, usual_handler)
        for worker in multiprocessing.active_children():  # if their shutdown was interrupted
            worker.kill()
        print(tr("Stopped with Ctrl+C. No result folder is left half written."), file=sys.stderr)
        sys.exit(130)
    finally:
        signal.signal(signal.SIGINT, usual_handler)
        sys.unraisablehook = usual_hook


def _run_command() -> None:
    try:
        with _stopping_at_ctrl_c():
            app(prog_name="orgbalt-geo")
    except (InputError, OSError) as error:
        from orgbalt_geo.outputs.terminal import say

        if isinstance(error, InputError):
            say(error, error=True)
            sys.exit(2)
        notes = getattr(error, "__notes__", [])
        say(" ".join([tr("The command failed."), disk.explained(error), *notes]), error=True)
        sys.exit(1)
    finally:
        gc.freeze()  # Python would spend half a second tidying memory on its way out
