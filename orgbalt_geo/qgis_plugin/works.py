"""The dialog for any works that take land, such as a solar park, a power line or a peat field."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterDefinition

from . import form, permit_rows, stand_rows, works_rows
from .algorithm import FormAlgorithm
from .form import LINES, POINTS, POLYGONS, Answers
from .installed import gettext_noop, tr
from .places import Keys
from .works_rows import FIRST_USES, KIND_HEADINGS, LATER_USES, chosen_use, use_row

LAYERS = {1: "", 2: "_2", 3: "_3", 4: "_4", 5: "_5"}  # with the ending of their rows' names
MAX_SHOWN_LAYERS = 3  # the others are among the advanced parameters
ROWS_OF_A_LAYER = ("USE", "SIZE", "LATER_USE", "KIND", "DIG_DEPTH", "DIG_YEARS")


class Works(FormAlgorithm):
    NAME = "works"
    TITLE = gettext_noop("Assess works that take land")
    HELP = (
        gettext_noop(
            "Calculates how a solar park, power line, road, peat field or other works change the "
            "greenhouse gas emissions of the land, and writes a Word report. You need only the "
            "stands, one layer of works with its use, and a result folder."
        ),
        gettext_noop(
            "Works are areas, lines with a width, or points with a radius. Where they overlap, "
            "the earlier layer or row counts, so give the small works first. Digging, payback, "
            "the cost map and more layers are under the advanced parameters."
        ),
        works_rows.USES_HELP,
        gettext_noop(
            "If layer 1 holds several kinds of works, choose the field that tells them apart, and "
            "give each value a row in the table of kinds. Type a use as the lists spell it. The "
            "answers for layer 1 count for empty cells, and for values that have no row."
        ),
        works_rows.OFFSETS_HELP,
        stand_rows.SOIL_HELP,
        *permit_rows.HELP,
        stand_rows.LAYERS_HELP,
    )

    def rows(self) -> list[QgsProcessingParameterDefinition]:
        return [
            stand_rows.stands([POLYGONS]),
            *_layer_rows(1),
            form.column("KIND_COLUMN", tr("Works {n}: field with the kinds", n=1), "WORKS"),
            form.table("KINDS", tr("Table of kinds"), KIND_HEADINGS),
            *(row for n in list(LAYERS)[1:] for row in _layer_rows(n)),
            works_rows.later_year_row(),
            *works_rows.offset_rows(),
            *works_rows.ground_rows(),
            *form.advanced(
                form.number("CAPACITY", tr("Payback: capacity of the plant, MW")),
                form.number("CAPACITY_FACTOR", tr("Payback: mean output, % of the capacity")),
                form.text(
                    "GRID",
                    tr(
                        "Payback: electricity that is replaced, g CO2e/kWh, such as 100 or "
                        "2025: 120; 2040: 40"
                    ),
                ),
                form.number("LIFE_CYCLE", tr("Payback: the plant's own emissions, t CO2e/MW")),
                form.number(
                    "OPERATING_YEARS", tr("Payback: years of operation, if not 25"), whole=True
                ),
                use_row("COST_MAP_USE", tr("Cost map: use to map"), FIRST_USES),
                form.layer("COST_MAP_AREA", tr("Cost map: search area"), [POLYGONS]),
            ),
            *permit_rows.rows(),
            *stand_rows.report(with_intervals=True),
        ]

    def job_keys(self, answers: Answers) -> Keys:
        answers.check_needs("KIND_COLUMN", ["KINDS"])
        answers.check_needs("COST_MAP_USE", ["COST_MAP_AREA"])
        works = [layer for ending in LAYERS.values() if (layer := _layer(answers, ending))]
        works_rows.check_later_year_is_used(answers, works, "LATER_USE")
        scenario = {"works": works, "offsets": works_rows.offsets(answers)}
        return {
            **works_rows.job_keys(answers, {"A": scenario}),
            "payback": _payback(answers),
            "cost_map": {
                "use": chosen_use(answers, "COST_MAP_USE", FIRST_USES),
                "area": answers.layer("COST_MAP_AREA"),
            },
        }


def _layer_rows(n: int) -> list[QgsProcessingParameterDefinition]:
    ending = LAYERS[n]
    rows = [
        form.layer(
            f"WORKS{ending}",
            tr("Works {n}: areas, lines or points", n=n),
            [POLYGONS, LINES, POINTS],
            optional=bool(ending),
        ),
        use_row(f"USE{ending}", tr("Works {n}: use", n=n), FIRST_USES),
        form.number(f"SIZE{ending}", tr("Works {n}: width of lines or radius of points, m", n=n)),
        use_row(f"LATER_USE{ending}", tr("Works {n}: later use", n=n), LATER_USES),
        *form.advanced(
            form.text(f"KIND{ending}", tr("Works {n}: kind, if not the layer's name", n=n)),
            form.number(f"DIG_DEPTH{ending}", tr("Works {n}: depth that is dug out, m", n=n)),
            form.number(
                f"DIG_YEARS{ending}", tr("Works {n}: years of digging, if not one", n=n), whole=True
            ),
        ),
    ]
    return rows if n <= MAX_SHOWN_LAYERS else form.advanced(*rows)


def _layer(answers: Answers, ending: str) -> Keys | None:
    """The job's entry for one layer of works, if it is given."""
    row = f"WORKS{ending}"
    answers.check_needs(row, [name + ending for name in ROWS_OF_A_LAYER])
    answers.check_needs(f"DIG_DEPTH{ending}", [f"DIG_YEARS{ending}"])
    if not answers.is_filled_in(row):
        return None
    works_rows.warn_if_the_stands(answers, row)
    column = None if ending else answers.text("KIND_COLUMN")
    table = answers.table("KINDS", KIND_HEADINGS) if column else []
    size = works_rows.size_key(answers, row)
    if not size and answers.number(f"SIZE{ending}"):
        raise works_rows.areas_have_no_size(answers, row)
    if not table:
        answers.check_needs(f"USE{ending}", [row])
        answers.check_needs(f"SIZE{ending}", [row] if size else [])
    name = None if column else answers.chosen(row).layer.name()
    keys = {
        "kind": answers.text(f"KIND{ending}") or name,
        **(answers.layer(row) or {}),
        "use": chosen_use(answers, f"USE{ending}", FIRST_USES),
        **({size: answers.number(f"SIZE{ending}") or None} if size else {}),
        "then": works_rows.chosen_later_use(answers, f"LATER_USE{ending}"),
        "dig": {
            "depth_m": answers.number(f"DIG_DEPTH{ending}") or None,
            "years": answers.number(f"DIG_YEARS{ending}") or None,
        },
        "kind_column": column,
    }
    return {**keys, "uses": works_rows.uses_by_value(answers, table, row, keys)}


def _payback(answers: Answers) -> Keys | None:
    answers.check_needs("CAPACITY", ["CAPACITY_FACTOR", "GRID", "LIFE_CYCLE", "OPERATING_YEARS"])
    if not answers.is_filled_in("CAPACITY"):
        return None
    return {
        "capacity_mw": answers.number("CAPACITY"),
        "capacity_factor": answers.needed_number("CAPACITY_FACTOR", "CAPACITY") / 100,
        "grid_g_co2e_kwh": _grid_factors(answers),
        "life_cycle_t_co2e_mw": answers.number("LIFE_CYCLE"),
        "operating_years": answers.number("OPERATING_YEARS"),
    }


def _grid_factors(answers: Answers) -> Keys | str:
    """One number, or numbers by year. Text that is neither is left for the command to refuse."""
    answers.check_needs("GRID", ["CAPACITY"])
    typed = (answers.text("GRID") or "").replace(",", ".")
    pairs = [part.split(":") for part in typed.split(";") if part.strip()]
    by_year = {pair[0].strip(): pair[1].strip() for pair in pairs if len(pair) == 2}
    return by_year if len(by_year) == len(pairs) else typed
