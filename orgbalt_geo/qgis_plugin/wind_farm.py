"""The wind farm dialog."""

from __future__ import annotations

from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition, QgsWkbTypes

from . import form, stand_rows
from .algorithm import FormAlgorithm
from .form import LINES, POINTS, POLYGONS, Answers
from .installed import REPLANTED_PERCENT, gettext_noop, tr
from .places import Keys

LAYOUTS = {"A": "", "B": "_B", "C": "_C"}  # with the ending of their rows' names
# The job's key, the layer's row and the width's row.
LINE_ROWS = (("roads", "ROADS", "ROAD_WIDTH"), ("cables", "CABLES", "CABLE_WIDTH"))
UNCOVERED = {
    gettext_noop("Left out of the totals, with a warning"): None,
    gettext_noop("Grassland on mineral soil"): {"land_use": "grassland", "soil": "mineral"},
    gettext_noop("Cropland on mineral soil"): {"land_use": "cropland", "soil": "mineral"},
    gettext_noop("Land that is built on already"): {"land_use": "settlement", "soil": "mineral"},
}


class WindFarm(FormAlgorithm):
    NAME = "wind_farm"
    TITLE = gettext_noop("Wind farm: impact of the works")
    HELP = (
        gettext_noop(
            "Calculates how building a wind farm changes the greenhouse gas emissions of the "
            "land, and writes a Word report. You need only the stands, one layout and a result "
            "folder."
        ),
        gettext_noop(
            "A layout is the ground to be cleared as polygons, or the turbines as points. "
            "Points need a pad radius, and roads and cables need a width. Polygons with no "
            "turbine id count as shared roads. Give layout B to compare two layouts."
        ),
        stand_rows.SOIL_HELP,
        gettext_noop(
            "Peat of unknown depth emits for the whole period. The default replanted share is "
            "one study's assumption, so give your own share, or your temporary works under the "
            "advanced parameters."
        ),
        stand_rows.LAYERS_HELP,
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        return [
            stand_rows.stands([POLYGONS]),
            *_layout_rows("A"),
            form.number("PAD_RADIUS", tr("Radius of a pad around a point, m")),
            form.number("ROAD_WIDTH", tr("Width cleared for a road, m")),
            *form.advanced(form.number("CABLE_WIDTH", tr("Width cleared for a cable, m"))),
            *_layout_rows("B"),
            *form.advanced(*_layout_rows("C")),
            *stand_rows.soil(),
            form.number("PEAT_DEPTH", tr("Depth of peat where it is not measured, m")),
            *form.advanced(
                form.layer("PROBES", tr("Measured depths of peat"), [POINTS, POLYGONS]),
                form.column("PROBE_COLUMN", tr("Field with the depth, m"), "PROBES"),
                form.number("DRAINAGE_DISTANCE", tr("Distance that the works drain, m")),
            ),
            form.choice("UNCOVERED", tr("Ground that no stand covers"), map(tr, UNCOVERED)),
            form.number("REPLANTED", tr("Cleared forest that is replanted, %"), REPLANTED_PERCENT),
            *stand_rows.report(with_intervals=True),
        ]

    def job_keys(self, answers: Answers) -> Keys:
        _warn_of_missing_lines(answers)
        probes = answers.layer("PROBES")
        return {
            "job": "deforestation",
            **stand_rows.keys(answers),
            "scenarios": {name: _scenario(answers, ending) for name, ending in LAYOUTS.items()},
            "uncovered": answers.choice("UNCOVERED", UNCOVERED.values()),
            "afforestation": {"share": answers.share("REPLANTED"), "growth": "site_class"},
            "peat": {
                "depth": probes and {**probes, "column": answers.text("PROBE_COLUMN")},
                "depth_m": answers.number("PEAT_DEPTH"),
            },
            "drainage_distance_m": answers.number("DRAINAGE_DISTANCE"),
        }


def _layout_rows(name: str) -> list[QgsProcessingParameterDefinition]:
    ending = LAYOUTS[name]
    footprint = f"FOOTPRINT{ending}"
    return [
        form.layer(
            footprint,
            tr("Layout {name}: ground to clear, or turbine points", name=name),
            [POLYGONS, POINTS],
            optional=bool(ending),
        ),
        form.column(
            f"TURBINE_COLUMN{ending}",
            tr("Layout {name}: field with the turbine ids", name=name),
            footprint,
        ),
        form.layer(f"ROADS{ending}", tr("Layout {name}: roads as lines", name=name), [LINES]),
        *form.advanced(
            form.layer(f"CABLES{ending}", tr("Layout {name}: cables as lines", name=name), [LINES]),
            form.layer(
                f"REPLANT{ending}",
                tr("Layout {name}: temporary works to replant", name=name),
                [POLYGONS],
            ),
        ),
    ]


def _warn_of_missing_lines(answers: Answers) -> None:
    """A layout that lacks the roads of another would look better than it is."""
    given = [ending for ending in LAYOUTS.values() if answers.is_given(f"FOOTPRINT{ending}")]
    for _, row, width in LINE_ROWS:
        for ending in given:
            if answers.number(width) and not answers.is_given(row + ending):
                answers.feedback.pushWarning(
                    tr(
                        'A width is given, but "{row}" is empty, so no such lines are counted.',
                        row=answers.label(row + ending),
                    )
                )


def _scenario(answers: Answers, ending: str) -> Keys | None:
    """None for a layout that is not given."""
    footprint = f"FOOTPRINT{ending}"
    if not answers.is_given(footprint):
        for name in (f"ROADS{ending}", f"CABLES{ending}", f"REPLANT{ending}"):
            if answers.is_given(name):
                raise answers.missing(footprint, name)
        return None
    keys = _ground(answers, footprint)
    keys["turbine_column"] = answers.text(f"TURBINE_COLUMN{ending}")
    for key, row, width in LINE_ROWS:
        if lines := answers.layer(row + ending):
            keys[key] = {**lines, "width_m": answers.needed_number(width, row + ending)}
    return {**keys, "replant": answers.layer(f"REPLANT{ending}")}


def _ground(answers: Answers, row: str) -> Keys:
    layer = answers.chosen(row).layer
    if layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        raise QgsProcessingException(
            tr(
                'The layer "{name}" has lines. Give roads in their own row, and turn outlines '
                "into areas with the tool Polygonize.",
                name=layer.name(),
            )
        )
    if layer.id() == answers.chosen("STANDS").layer.id():  # QGIS starts both rows on one layer
        answers.feedback.pushWarning(
            tr(
                'The layer "{name}" is given both as the stands and as the ground to clear.',
                name=layer.name(),
            )
        )
    entry = answers.layer(row) or {}
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        return {"turbines": {**entry, "radius_m": answers.needed_number("PAD_RADIUS", row)}}
    return {"footprint": entry}
