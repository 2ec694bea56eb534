"""The rows that all tools for works have: uses, the table of kinds, offsets and the ground."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition, QgsWkbTypes

from . import form, installed, permit_rows, stand_rows
from .form import POINTS, POLYGONS, Answers, TableRow
from .installed import gettext_noop, tr
from .places import Keys

# Models and scripts choose a use by its number, so a new one goes at the end of the lists below.
USES = {
    "built": gettext_noop("Built"),
    "temporary": gettext_noop("Temporary"),
    "corridor": gettext_noop("Corridor"),
    "reinstated": gettext_noop("Reinstated"),
    "grassland": gettext_noop("Grassland"),
    "cropland": gettext_noop("Cropland"),
    "peat_extraction": gettext_noop("Peat extraction"),
    "restored_poor": gettext_noop("Poor restored wetland"),
    "restored_rich": gettext_noop("Rich restored wetland"),
    "birch_drained": gettext_noop("Drained birch forest"),
    "pine_drained": gettext_noop("Drained pine forest"),
    "spruce_drained": gettext_noop("Drained spruce forest"),
    "black_alder_drained": gettext_noop("Drained black alder forest"),
    "birch_wet": gettext_noop("Wet birch forest"),
    "black_alder_wet": gettext_noop("Wet black alder forest"),
}
FIRST_USES = [use for use in USES if use != "reinstated"]
LATER_USES = ["reinstated", *(use for use in FIRST_USES if use not in ("temporary", "corridor"))]
OFFSET_USES = [use for use in LATER_USES[2:] if use not in ("cropland", "peat_extraction")]

KIND_HEADINGS = {
    "value": gettext_noop("Value"),
    "kind": gettext_noop("Kind"),
    "use": gettext_noop("First use"),
    "size": gettext_noop("Width or radius, m"),
    "later_use": gettext_noop("Later use"),
    "depth": gettext_noop("Dug, m"),
    "years": gettext_noop("Years of digging"),
}
SIZE_KEYS = {
    QgsWkbTypes.GeometryType.PointGeometry: "radius_m",
    QgsWkbTypes.GeometryType.LineGeometry: "width_m",
}
OFFSET_ENDINGS = {1: "", 2: "_2"}
UNCOVERED = {
    gettext_noop("Left out of the totals, with a warning"): None,
    gettext_noop("Grassland on mineral soil"): {"land_use": "grassland", "soil": "mineral"},
    gettext_noop("Cropland on mineral soil"): {"land_use": "cropland", "soil": "mineral"},
    gettext_noop("Land that is built on already"): {"land_use": "settlement", "soil": "mineral"},
}
GROWTH = {
    "site_class": gettext_noop("By the ground's own site class"),
    "study": gettext_noop("By the tables of site class I"),
}

USES_HELP = gettext_noop(
    "Built ground is lost for good. Temporary ground is built on and then reinstated. A corridor "
    "loses only its trees, as under a power line. Any other use turns the ground into that. A "
    "later use, as at decommissioning, begins in the year that you give."
)
OFFSETS_HELP = gettext_noop(
    "Offsets are open land elsewhere that is planted or rewetted. Add that land to the stands. "
    "Their effect is shown beside the impact, and is never taken off it."
)


def use_row(name: str, label: str, uses: Iterable[str]) -> QgsProcessingParameterDefinition:
    """It starts with no use, so that none is taken unasked."""
    return form.choice(name, label, [tr("Not chosen"), *(tr(USES[use]) for use in uses)])


def chosen_use(answers: Answers, row: str, uses: Iterable[str]) -> str | None:
    return answers.choice(row, [None, *uses])


def later_year_row() -> QgsProcessingParameterDefinition:
    return form.number("LATER_YEAR", tr("First year of the later use"), whole=True)


def later_use(answers: Answers, use: str | None, needed_by: str) -> Keys | None:
    return {"year": answers.needed_number("LATER_YEAR", needed_by), "use": use} if use else None


def chosen_later_use(answers: Answers, row: str) -> Keys | None:
    return later_use(answers, chosen_use(answers, row, LATER_USES), row)


def check_later_year_is_used(answers: Answers, works: Iterable[Keys], use_row: str) -> None:
    kinds = [kind for layer in works for kind in (layer, *layer.get("uses", {}).values())]
    if answers.number("LATER_YEAR") and not any(kind.get("then") for kind in kinds):
        raise answers.missing(use_row, "LATER_YEAR")


def size_key(answers: Answers, row: str) -> str | None:
    """The key that gives the ground of this layer's shapes. Areas have none."""
    return SIZE_KEYS.get(answers.chosen(row).layer.geometryType())


def areas_have_no_size(answers: Answers, row: str) -> QgsProcessingException:
    return QgsProcessingException(
        tr(
            'The layer "{name}" has areas, which are taken as they are drawn. Remove their width '
            "or radius.",
            name=answers.chosen(row).layer.name(),
        )
    )


def warn_if_the_stands(answers: Answers, row: str) -> None:
    layer = answers.chosen(row).layer
    if layer.id() == answers.chosen("STANDS").layer.id():  # QGIS starts both rows on one layer
        answers.feedback.pushWarning(
            tr(
                'The layer "{name}" is given both as the stands and as the ground to clear.',
                name=layer.name(),
            )
        )


def uses_by_value(answers: Answers, table: Sequence[TableRow], layer_row: str, layer: Keys) -> Keys:
    """The job's `uses`. `layer` has the keys that count where a cell is empty."""
    size = size_key(answers, layer_row)
    uses: Keys = {}
    for row in table:
        value = row.needed("value")
        if value.casefold() in map(str.casefold, uses):
            raise row.refusal("value", tr('"{value}" is listed twice. Delete one.', value=value))
        if row.number("size") and not size:
            raise areas_have_no_size(answers, layer_row)
        if not layer.get("use"):
            row.needed("use")
        if size and not layer.get(size):
            row.needed("size")
        if row.number("years"):
            row.needed("depth")
        uses[value] = {
            "kind": row.text("kind"),
            "use": _typed_use(row, "use") or layer["use"],
            **({size: row.number("size")} if size else {}),
            "then": later_use(answers, _typed_use(row, "later_use"), "KINDS"),
            "dig": {"depth_m": row.number("depth"), "years": row.number("years")},
        }
    return uses


def _typed_use(row: TableRow, column: str) -> str | None:
    """A use by its name in any language. Other text is left for the command to check."""
    typed = row.text(column) or ""
    named = (use for use, label in USES.items() if installed.is_translation(typed, label))
    return next(named, typed or None)


def offset_rows() -> list[QgsProcessingParameterDefinition]:
    rows = []
    for n, ending in OFFSET_ENDINGS.items():
        layer, use, year = (
            form.layer(
                f"OFFSETS{ending}", tr("Offsets {n}: land to plant or rewet", n=n), [POLYGONS]
            ),
            use_row(f"OFFSET_USE{ending}", tr("Offsets {n}: use", n=n), OFFSET_USES),
            form.number(
                f"OFFSET_YEAR{ending}", tr("Offsets {n}: year, if not the first", n=n), whole=True
            ),
        )
        rows += form.advanced(layer, use, year) if ending else [layer, use, *form.advanced(year)]
    return rows


def offsets(answers: Answers) -> list[Keys] | None:
    found = []
    for ending in OFFSET_ENDINGS.values():
        row, of_use, of_year = f"OFFSETS{ending}", f"OFFSET_USE{ending}", f"OFFSET_YEAR{ending}"
        answers.check_needs(row, [of_use, of_year])
        answers.check_needs(of_use, [row])
        if layer := answers.layer(row):
            kind, use = answers.chosen(row).layer.name(), chosen_use(answers, of_use, OFFSET_USES)
            found.append({"kind": kind, **layer, "use": use, "year": answers.number(of_year)})
    return found or None


def ground_rows() -> list[QgsProcessingParameterDefinition]:
    return [
        *stand_rows.soil(),
        form.number("PEAT_DEPTH", tr("Depth of peat where it is not measured, m")),
        *form.advanced(
            form.layer("PROBES", tr("Measured depths of peat"), [POINTS, POLYGONS]),
            form.column("PROBE_COLUMN", tr("Field with the depth, m"), "PROBES"),
            form.number("DRAINAGE_DISTANCE", tr("Distance that the works drain, m")),
            form.choice("GROWTH", tr("Growth of the new forest"), map(tr, GROWTH.values())),
        ),
        form.choice("UNCOVERED", tr("Ground that no stand covers"), map(tr, UNCOVERED)),
    ]


def job_keys(answers: Answers, scenarios: Keys, replanted_share: float | None = None) -> Keys:
    probes = answers.layer("PROBES")
    return {
        "job": "deforestation",
        **stand_rows.keys(answers),
        "scenarios": scenarios,
        "uncovered": answers.choice("UNCOVERED", UNCOVERED.values()),
        "afforestation": {"share": replanted_share, "growth": answers.choice("GROWTH", GROWTH)},
        "peat": {
            "depth": probes and {**probes, "column": answers.text("PROBE_COLUMN")},
            "depth_m": answers.number("PEAT_DEPTH"),
        },
        "drainage_distance_m": answers.number("DRAINAGE_DISTANCE"),
        **permit_rows.keys(answers),
    }
