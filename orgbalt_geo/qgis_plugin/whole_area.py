"""The dialogs of the jobs that cover every stand: the projection and the measures."""

from __future__ import annotations

from qgis import core
from qgis.core import QgsProcessingParameterDefinition

from . import form, installed, stand_rows
from .algorithm import FormAlgorithm
from .form import LINES, POLYGONS, TABLES, Answers
from .installed import gettext_noop, tr
from .places import Keys

HARVESTS = {
    gettext_noop("A share of the ripe forest in each year"): True,
    gettext_noop("Every stand as soon as it is ripe"): "when_ripe",
    gettext_noop("Nothing"): False,
}
FELLING_HELP = gettext_noop(
    "By default, stands are felled in an order drawn by lot, which suits a region. For one "
    "stand or a few, choose to fell each as soon as it is ripe."
)


class Projection(FormAlgorithm):
    NAME = "projection"
    TITLE = gettext_noop("Projection: emissions if nothing changes")
    HELP = (
        gettext_noop(
            "Grows the forest year by year, and gives the land's emissions and removals for "
            "each stand and region."
        ),
        FELLING_HELP,
        stand_rows.SOIL_HELP,
        stand_rows.LAYERS_HELP,
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        return [stand_rows.stands([TABLES]), *_shared_rows()]

    def job_keys(self, answers: Answers) -> Keys:
        return {"job": "projection", **_shared_keys(answers)}


class Measures(FormAlgorithm):
    NAME = "measures"
    TITLE = gettext_noop("Measures: what they save and cost")
    HELP = (
        gettext_noop(
            "Finds the land that suits each of OrgBalt's mitigation measures, and what the "
            "measure would save and cost there. The measures beside water need a layer of "
            "watercourses. Read each result with its caveat in the report."
        ),
        FELLING_HELP,
        stand_rows.SOIL_HELP,
        stand_rows.LAYERS_HELP,
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        names = [f"{code} {tr(name)}" for code, name in installed.MEASURES.items()]
        return [
            stand_rows.stands([TABLES]),
            core.QgsProcessingParameterEnum(
                "MEASURES", tr("Measures"), names, True, list(range(len(names)))
            ),
            form.layer("WATERCOURSES", tr("Watercourses"), [LINES, POLYGONS]),
            form.number("UPTAKE", tr("Eligible land that is treated, %"), 100),
            form.number("FARM_INCOME", tr("What farmland earns today, EUR/ha a year")),
            *_shared_rows(),
        ]

    def job_keys(self, answers: Answers) -> Keys:
        incomes = dict.fromkeys(installed.FARMLAND_MEASURES, answers.number("FARM_INCOME"))
        return {
            "job": "measures",
            **_shared_keys(answers),
            "measures": [
                {"code": code, "opportunity_cost_eur_ha_yr": incomes.get(code)}
                for code in answers.choices("MEASURES", installed.MEASURES)
            ],
            "watercourses": answers.layer("WATERCOURSES"),
            "uptake": answers.share("UPTAKE"),
        }


def _shared_rows() -> list[QgsProcessingParameterDefinition]:
    return [
        *stand_rows.soil(),
        form.choice("HARVEST", tr("What is felled"), map(tr, HARVESTS)),
        form.number("HARVEST_VOLUME", tr("Instead, fell this volume in each year, m³")),
        *stand_rows.groups(tr("Regions to total by")),
        *stand_rows.report(with_intervals=False),
    ]


def _shared_keys(answers: Answers) -> Keys:
    volume_m3 = answers.number("HARVEST_VOLUME")
    harvest = answers.choice("HARVEST", HARVESTS.values())
    return {
        **stand_rows.keys(answers),
        "harvest": harvest if volume_m3 is None else {"m3_per_year": volume_m3},
    }
