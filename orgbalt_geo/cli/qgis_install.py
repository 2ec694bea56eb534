"""`qgis install`: copy the plug-in into a QGIS profile, and enable it."""

import json
import shutil
import sys
from pathlib import Path

from babel import Locale

from orgbalt_geo import __version__
from orgbalt_geo.cli import qgis_profiles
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


def install(profile: Path | None, language: str | None) -> None:
    """With no `language`, the dialogs follow QGIS's own."""
    record = json.dumps(_record(language), ensure_ascii=False, indent=1)
    folders = [qgis_profiles.checked(profile)] if profile else qgis_profiles.in_use()
    for folder in folders:
        if not folder.exists():
            say(tr("QGIS has no profile in {folder} yet, so a new one is made.", folder=folder))
        _copy(folder / "python" / "plugins" / NAME, record)
        qgis_profiles.enable(folder, NAME)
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
    measures = rules.rules(job, parameters, arrays.to_factors(parameters))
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
    """The new copy is made whole before the old one goes, so no old module is left behind."""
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
