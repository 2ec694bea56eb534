"""The rows that all jobs on stands have, and the job keys that they give."""

from __future__ import annotations

import re
from datetime import date

from qgis import core
from qgis.core import QgsProcessingParameterDefinition

from . import form, installed
from .form import POLYGONS, Answers
from .installed import gettext_noop, tr
from .places import Keys

MINERAL = {"soil": "mineral"}
PEAT_KINDS = {
    gettext_noop("Drained, rich in nutrients"): {"water": "drained", "nutrients": "rich"},
    gettext_noop("Drained, poor in nutrients"): {"water": "drained", "nutrients": "poor"},
    gettext_noop("Undrained, rich in nutrients"): {"water": "wet", "nutrients": "rich"},
    gettext_noop("Undrained, poor in nutrients"): {"water": "wet", "nutrients": "poor"},
}
SOIL_HELP = gettext_noop(
    "The register's forest types give the soil. A peat layer or a soil map overrides them. "
    "All of a peat layer counts as peat, so filter it first if it has other soils too. "
    "A stand that is on peat already keeps its own kind, and elsewhere the kind that you "
    "choose counts. The national soil maps of Latvia and Estonia are "
    "recognised. Further land counts as mineral soil where nothing says otherwise."
)
LAYERS_HELP = gettext_noop(
    "Layers are taken with their filters and unsaved edits. To use a selection, tick the "
    "box under the layer. Beside the result folder you get a job file, which you can edit "
    "for more options and run again."
)
SKIP_LABEL = gettext_noop("Leave out stands with errors, and list them")


def stands(kinds: list[object]) -> QgsProcessingParameterDefinition:
    return form.layer("STANDS", tr("Stands, such as the forest register"), kinds, optional=False)


def soil() -> list[QgsProcessingParameterDefinition]:
    return [
        core.QgsProcessingParameterMultipleLayers(
            "MORE_STANDS", tr("Further land, such as farm parcels"), POLYGONS, optional=True
        ),
        form.layer("PEAT", tr("Peat, as polygons"), [POLYGONS]),
        form.choice("PEAT_KIND", tr("Kind of peat in the peat layer"), map(tr, PEAT_KINDS)),
        *form.advanced(
            core.QgsProcessingParameterRasterLayer(
                "PEAT_RASTER", tr("Peat, as a raster"), optional=True
            ),
            form.text("PEAT_VALUES", tr("The raster's values that mean peat, such as 2")),
            form.layer("SOIL_MAP", tr("National soil map"), [POLYGONS]),
            form.switch("MINERAL", tr("Take stands of unknown soil as mineral")),
        ),
    ]


def groups(layer_label: str) -> list[QgsProcessingParameterDefinition]:
    return [
        form.layer("REGIONS", layer_label, [POLYGONS]),
        form.column("REGION_COLUMN", tr("Field with the regions' names"), "REGIONS"),
        *form.advanced(
            form.column(
                "GROUP_COLUMNS", tr("Fields of the stands to total by"), "STANDS", several=True
            )
        ),
    ]


def report(with_intervals: bool) -> list[QgsProcessingParameterDefinition]:
    language = list(installed.LANGUAGES).index(installed.language())
    return [
        form.text("TITLE", tr("Title of the report")),
        form.choice(
            "LANGUAGE", tr("Language of the report"), installed.LANGUAGES.values(), language
        ),
        form.switch("UNCERTAINTY", tr("Calculate 95% intervals"), with_intervals),
        form.switch("SKIP_INVALID", tr(SKIP_LABEL)),
        *form.advanced(
            form.number("START_YEAR", tr("First year"), date.today().year, whole=True),
            form.number("YEARS", tr("Length of the period, years"), 50, whole=True),
            form.number("INVENTORY_YEAR", tr("Year of the inventory"), whole=True),
            form.text("AUTHOR", tr("Author")),
            form.text("CLIENT", tr("Client")),
            form.text("LOCATION", tr("Location")),
        ),
    ]


def keys(answers: Answers) -> Keys:
    first = {
        **(answers.layer("STANDS") or {}),
        "defaults": MINERAL if answers.switch("MINERAL") else None,
    }
    more = [{**entry, "defaults": MINERAL} for entry in answers.layers("MORE_STANDS")]
    return {
        "name": answers.text("TITLE"),
        "language": answers.choice("LANGUAGE", installed.LANGUAGES),
        "start_year": answers.number("START_YEAR"),
        "years": answers.number("YEARS"),
        "inventory_year": answers.number("INVENTORY_YEAR"),
        "on_invalid": "skip" if answers.switch("SKIP_INVALID") else "stop",
        "uncertainty": {"draws": 1000} if answers.switch("UNCERTAINTY") else None,
        "document": {name: answers.text(name.upper()) for name in ("author", "client", "location")},
        "stands": [first, *more] if more else first,
        "site_layers": _site_layers(answers) or None,
        "group_by": _group_by(answers) or None,
    }


def _group_by(answers: Answers) -> list[object]:
    found: list[object] = list(answers.columns("GROUP_COLUMNS"))
    if regions := answers.layer("REGIONS"):
        found.append({**regions, "column": answers.text("REGION_COLUMN")})
    return found


def _site_layers(answers: Answers) -> list[Keys]:
    peat = {"soil": "organic", **answers.choice("PEAT_KIND", PEAT_KINDS.values())}
    found = []
    if polygons := answers.layer("PEAT"):
        found.append({**polygons, "everywhere": peat, "keep_stand_peat": True})
    if raster := answers.raster("PEAT_RASTER"):
        values = re.findall(r"[^\s,;]+", answers.text("PEAT_VALUES") or "")
        if not values:
            raise answers.missing("PEAT_VALUES", "PEAT_RASTER")
        # The other values are not listed, so the results name them in a warning.
        found.append({**raster, "classes": dict.fromkeys(values, peat), "keep_stand_peat": True})
    elif answers.text("PEAT_VALUES"):
        raise answers.missing("PEAT_RASTER", "PEAT_VALUES")
    if soil_map := answers.layer("SOIL_MAP"):
        found.append(soil_map)
    return found
