"""The wind farm dialog."""

from __future__ import annotations

import re

from qgis.core import (
    QgsProcessingException,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterMultipleLayers,
)

from . import form, installed, permit_rows, stand_rows, works_rows
from .algorithm import FormAlgorithm
from .form import LINES, POINTS, POLYGONS, Answers, TableRow
from .installed import REPLANTED_PERCENT, gettext_noop, tr
from .places import Keys
from .works_rows import LATER_USES, use_row

LAYOUTS = {"A": "", "B": "_B", "C": "_C"}  # with the ending of their rows' names
# The job's key, the layer's row and the width's row.
LINE_ROWS = (("roads", "ROADS", "ROAD_WIDTH"), ("cables", "CABLES", "CABLE_WIDTH"))
KIND_HEADINGS = {
    "value": works_rows.KIND_HEADINGS["value"],
    "is_turbine": gettext_noop("Of a turbine? yes or no"),
    **works_rows.KIND_HEADINGS,
}
YES, NO = gettext_noop("yes"), gettext_noop("no")
# If any is filled in, every layout is written as `works`, so that all are replanted alike.
WORKS_ROWS = ("KINDS", "LATER_USE", "LINES_LATER_USE")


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
        gettext_noop(
            "If a layout holds several kinds of works, choose the field that tells them apart, "
            "and give each value a row in the table of kinds. Say there whether it is a turbine's "
            "ground, which a substation is not, and type its use, such as Built or Temporary."
        ),
        works_rows.USES_HELP,
        works_rows.OFFSETS_HELP,
        stand_rows.SOIL_HELP,
        gettext_noop(
            "Peat of unknown depth emits for the whole period. If you give no replanted share, "
            "one study's assumption is taken, or none if you give kinds or a later use."
        ),
        gettext_noop(
            "For a layout that emits less, say how far the works may move, and give the least "
            "distance between turbines. Roads and cables get new routes only if they are lines "
            "and you tick the box. The proposal is drawn in green over your layout, and the "
            "totals remain those of your layout."
        ),
        gettext_noop(
            "The proposal does not consider wind yield, slopes, land rights or nature values. "
            "Give the ground that must stay free for such reasons as excluded areas."
        ),
        *permit_rows.HELP,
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
            form.text("SHARED", tr("Ids that are no turbines, such as SS1; mast")),
            form.table("KINDS", tr("Table of kinds"), KIND_HEADINGS),
            use_row("LATER_USE", tr("Decommissioning: later use of the ground"), LATER_USES),
            use_row(
                "LINES_LATER_USE",
                tr("Decommissioning: later use of roads and cables given as lines"),
                LATER_USES,
            ),
            works_rows.later_year_row(),
            *_siting_rows(),
            *works_rows.offset_rows(),
            *works_rows.ground_rows(),
            form.number(
                "REPLANTED",
                tr(
                    "Cleared forest that is replanted, % (if not set: {percent:g}, or 0 with "
                    "kinds or a later use)",
                    percent=REPLANTED_PERCENT,
                ),
            ),
            *permit_rows.rows(),
            *stand_rows.report(with_intervals=True),
        ]

    def job_keys(self, answers: Answers) -> Keys:
        _warn_of_missing_lines(answers)
        _check_rows_of_all_layouts(answers)
        offsets = works_rows.offsets(answers)
        scenarios = {
            name: {**keys, "offsets": offsets}
            for name, ending in LAYOUTS.items()
            if (keys := _scenario(answers, ending))
        }
        works = [layer for keys in scenarios.values() for layer in keys.get("works", [])]
        works_rows.check_later_year_is_used(answers, works, "LATER_USE")
        share = answers.share("REPLANTED") if answers.is_given("REPLANTED") else None
        if works and share is None:
            answers.feedback.pushWarning(
                tr(
                    "With kinds or a later use, the study's {percent:g}% of the cleared forest is "
                    "not replanted unless you give that share.",
                    percent=REPLANTED_PERCENT,
                )
            )
        return {**works_rows.job_keys(answers, scenarios, share), "siting": _siting(answers)}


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
        form.column(
            f"KIND_COLUMN{ending}", tr("Layout {name}: field with the kinds", name=name), footprint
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


def _siting_rows() -> list[QgsProcessingParameterDefinition]:
    return [
        form.number("MAX_MOVE", tr("Find a layout that emits less: how far works may move, m")),
        form.number("MIN_SPACING", tr("Proposal: least distance between turbines, m")),
        QgsProcessingParameterMultipleLayers(
            "EXCLUSIONS", tr("Proposal: excluded areas, such as reserves"), POLYGONS, optional=True
        ),
        form.switch("REROUTE", tr("Proposal: find new routes for roads and cables too")),
    ]


def _siting(answers: Answers) -> Keys | None:
    """The job's `siting`, or None if nothing may move."""
    if not answers.is_filled_in("MAX_MOVE"):
        # Only a warning, so that emptying one row switches the search off.
        if any(map(answers.is_filled_in, ("MIN_SPACING", "EXCLUSIONS", "REROUTE"))):
            answers.feedback.pushWarning(
                tr('"{row}" is empty, so no layout is proposed.', row=answers.label("MAX_MOVE"))
            )
        return None
    _check_has_lines(answers, "REROUTE")
    return {
        "max_move_m": answers.number("MAX_MOVE"),
        "min_spacing_m": answers.needed_number("MIN_SPACING", "MAX_MOVE"),
        "exclusions": answers.layers("EXCLUSIONS") or None,
        "reroute": answers.switch("REROUTE"),
    }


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


def _check_rows_of_all_layouts(answers: Answers) -> None:
    """Refuse answers that no layout would use, and a layout that lacks the kinds of another."""
    for ending in LAYOUTS.values():
        answers.check_needs("KINDS", [f"KIND_COLUMN{ending}"])
        if answers.is_given(f"FOOTPRINT{ending}"):
            answers.check_needs(f"KIND_COLUMN{ending}", ["KINDS"])
    _check_has_lines(answers, "LINES_LATER_USE")


def _check_has_lines(answers: Answers, needed_by: str) -> None:
    lines = [row + ending for _, row, _ in LINE_ROWS for ending in LAYOUTS.values()]
    if not any(map(answers.is_given, lines)):
        answers.check_needs("ROADS", [needed_by])


def _scenario(answers: Answers, ending: str) -> Keys | None:
    """None for a layout that is not given."""
    row = f"FOOTPRINT{ending}"
    answers.check_needs(row, [f"ROADS{ending}", f"CABLES{ending}", f"REPLANT{ending}"])
    if not answers.is_given(row):
        return None
    layers = _ground(answers, row)
    for key, of_lines, width in LINE_ROWS:
        if lines := answers.layer(of_lines + ending):
            layers[key] = {**lines, "width_m": answers.needed_number(width, of_lines + ending)}
    ids = filter(None, map(str.strip, re.split("[;,]", answers.text("SHARED") or "")))
    is_works = any(map(answers.is_filled_in, WORKS_ROWS))
    return {
        **({"works": _as_works(answers, ending, layers)} if is_works else layers),
        "turbine_column": answers.text(f"TURBINE_COLUMN{ending}"),
        "shared": [*ids, *_shared_kinds(answers)] or None,
        "replant": answers.layer(f"REPLANT{ending}"),
    }


def _ground(answers: Answers, row: str) -> Keys:
    size = works_rows.size_key(answers, row)
    if size == "width_m":
        raise QgsProcessingException(
            tr(
                'The layer "{name}" has lines. Give roads in their own row, and turn outlines '
                "into areas with the tool Polygonize.",
                name=answers.chosen(row).layer.name(),
            )
        )
    works_rows.warn_if_the_stands(answers, row)
    entry = answers.layer(row) or {}
    if not size:
        return {"footprint": entry}
    if not answers.is_filled_in("KINDS"):
        answers.check_needs("PAD_RADIUS", [row])
    return {"turbines": {**entry, size: answers.number("PAD_RADIUS") or None}}


def _as_works(answers: Answers, ending: str, layers: Keys) -> list[Keys]:
    """The layers, which are given by their shorthand keys, with kinds and later uses."""
    row, are_points = f"FOOTPRINT{ending}", "turbines" in layers
    ground = {
        **layers["turbines" if are_points else "footprint"],
        "then": works_rows.chosen_later_use(answers, "LATER_USE"),
    }
    if table := answers.table("KINDS", KIND_HEADINGS):
        uses = works_rows.uses_by_value(answers, table, row, ground)
        for one in filter(_is_turbine, table if are_points else []):
            if not one.text("kind"):
                uses[one.needed("value")]["kind"] = "turbine"  # which numbers points with no id
            else:
                answers.check_needs(f"TURBINE_COLUMN{ending}", ["KINDS"])
        ground.update(kind_column=answers.text(f"KIND_COLUMN{ending}"), uses=uses)
    else:
        ground["kind"] = "turbine" if are_points else answers.chosen(row).layer.name()
    then = works_rows.chosen_later_use(answers, "LINES_LATER_USE")
    kinds = {"roads": "road", "cables": "cable"}
    lines = [{"kind": kinds[key], **layers[key], "then": then} for key in kinds if key in layers]
    return [ground, *lines]


def _is_turbine(row: TableRow) -> bool:
    typed = row.needed("is_turbine")
    if not any(installed.is_translation(typed, word) for word in (YES, NO)):
        raise row.refusal("is_turbine", tr("Type yes or no."))
    return installed.is_translation(typed, YES)


def _shared_kinds(answers: Answers) -> list[str]:
    """The kinds that are no turbines. The job's `shared` matches turbines' ids as well as kinds."""
    table = answers.table("KINDS", KIND_HEADINGS)
    kinds = [(row.text("kind") or row.needed("value"), row) for row in table]
    of_turbines = {kind.casefold() for kind, row in kinds if _is_turbine(row)}
    shared = {kind: row for kind, row in kinds if not _is_turbine(row)}
    for kind, row in shared.items():
        if kind.isdecimal() or kind.casefold() in of_turbines:
            raise row.refusal(
                "kind",
                tr('"{kind}" may mean a turbine too. Give it a name of its own.', kind=kind),
            )
    return list(shared)
