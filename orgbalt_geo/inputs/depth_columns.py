"""Which column of a layer holds the depth of peat, and in which unit a column or raster is."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from shapely import Geometry

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Kind
from orgbalt_geo.inputs.formats import features, rasters
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.points import headings, placing
from orgbalt_geo.keys.layers import PeatDepth

# Assumed. A survey whose deepest peat is less than this is probably read in the wrong unit.
MIN_DEEPEST_M = 0.1
# Assumed. Whole numbers that reach this are more likely decimetres than metres.
MIN_DOUBTFUL_WHOLE_M = 5
# Such as "0.1 m" or "m x 10", which name one unit and mean another.
MULTIPLE_OF_UNIT = re.compile(r"(\b0[.,]0*1|[x×*(\[] ?10+) ?[cdm]?m\b|m ?[x×*/] ?10+\b")
NO_UNIT_OF_DEPTH = re.compile(r"[\d.,]*\d\s*[cdm]?m\b|dd\Wmm", re.I)  # "every 50 m", or a date

COLUMN_TAKEN = Kind(NOTE, "This column is taken as the depth of peat")
COLUMN_DOUBTFUL = Kind(
    WARNING,
    "This column is taken as the depth of peat, though its heading may mean something else",
    'Name the right one with "column".',
)
NOT_PEAT = Kind(
    WARNING,
    "What is read as the depth of peat is named as the depth of something else",
    'Check "path" and "column".',
)
UNIT_STATED = Kind(NOTE, "The peat depths are read in the unit that the file states")
UNIT_ASSUMED = Kind(NOTE, "No unit is stated for the peat depths, so they are read as metres")
WHOLE_METRES = Kind(
    WARNING,
    "No unit is stated for the peat depths, so they are read as metres, but they are all whole "
    "numbers and may be decimetres",
    'Give "unit".',
)
UNIT_OVERRULED = Kind(
    WARNING,
    'The depths are not plausible in the unit that the file states, so the job\'s "unit" is used',
    "Correct the file.",
)
UNKNOWN_UNIT = Kind(
    WARNING, "The raster's unit is no known unit of length", "Check that it holds depths of peat."
)
TOO_SHALLOW = Kind(WARNING, "All the peat depths are under 0.1 m", "Check their unit.")
SCALED = Kind(NOTE, "The raster's own scale and offset are applied to its values")

Remarks = list[tuple[Kind, str]]  # each with its value


def find_column(source: GisSource, spec: PeatDepth) -> tuple[str, Remarks]:
    """The column that the job names, or else the only one that can be the depth of peat."""
    meanings = {
        name: headings.depth_heading(_whole_heading(source, name)) for name in source.columns
    }
    if spec.column:
        column = _named_column(source, spec.column)
        return column, [(NOT_PEAT, "")] if meanings[column].names_other else []
    possible = {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.may_be_peat and (meaning.names_depth or _is_measured(source, name))
    }
    # "Peat depth" goes before "Depth", but "Peat (m)" does not.
    if any(one.names_peat and one.names_depth and one.is_plain for one in possible.values()):
        possible = {name: one for name, one in possible.items() if one.names_peat}
    if len(possible) != 1:
        raise InputError(
            tr(
                '{file}: name the column that holds the peat depth, with "column". It has: '
                "{columns}.",
                file=source.name,
                columns=listing(source.columns, 30) or tr("none"),
            )
        )
    [(column, meaning)] = possible.items()
    # Whole numbers under "Peat" may be classes, or depths in centimetres.
    has_rival = not meaning.names_peat and any(
        one.may_be_peat and (_numbers(source, name) > 1).any()
        for name, one in meanings.items()
        if name != column
    )
    return column, [(COLUMN_TAKEN if meaning.is_plain and not has_rival else COLUMN_DOUBTFUL, "")]


def _whole_heading(source: GisSource, column: str) -> str:
    """A column's name, with the heading above it in a list."""
    if isinstance(source, placing.ListSource):
        return source.whole_headings.get(column, column)
    return column


def _named_column(source: GisSource, name: str) -> str:
    """The job may leave out the heading's unit, or what it has in brackets."""

    def bare(heading: str) -> str:
        words = re.sub(r"[(\[].*[)\]]|,", " ", heading).split()
        return text.key(" ".join(word for word in words if not text.is_length_unit(word)))

    alike = [column for column in source.columns if bare(column) == text.key(name)]
    return alike[0] if len(alike) == 1 and not source.column(name) else source.required(name)


def _is_measured(source: GisSource, column: str) -> bool:
    """Whether a column such as "Peat" holds lengths, and no classes or flags."""
    has_unit = bool(text.length_units(_whole_heading(source, column)))
    return has_unit or bool((_numbers(source, column) % 1 > 0).any())


def _numbers(source: GisSource, column: str) -> Array:
    cells = features.read(source, [column]).cells[column]
    return text.numbers(cells, text.decimal_marks([cells])).values


def unit_texts(source: GisSource, column: str) -> list[str]:
    """The texts that may state a column's unit: its heading, a column of units, and a title."""
    texts = [column, _whole_heading(source, column)]
    for name in source.columns:
        if re.fullmatch(headings.UNIT_COLUMN, text.key(name)):
            units = text.labels(features.read(source, [name]).cells[name]).unique()
            texts.append(f"{name}: {', '.join(units)}")
    for title in source.titles if isinstance(source, placing.ListSource) else ():
        meaning = headings.depth_heading(title)
        names_unit = re.match(f"({headings.UNIT_COLUMN})[:_]", text.key(title))
        if (meaning.names_depth or names_unit) and not meaning.names_other:
            texts.append(NO_UNIT_OF_DEPTH.sub("", title).strip())
    return texts


def find_unit(
    file: str, given: str | None, texts: Sequence[str], values: Array, max_m: float
) -> tuple[str, Remarks]:
    """The unit of `values`, from the job's `given` one and the first of `texts` that names any."""
    statement = next((one for one in texts if text.length_units(one)), "")
    stated = sorted(text.length_units(statement))
    if MULTIPLE_OF_UNIT.search(statement):
        stated = list(text.METRES_IN)
    deepest = values.max(initial=0)

    def is_plausible(unit: str) -> bool:
        return bool(MIN_DEEPEST_M <= deepest * text.METRES_IN[unit] <= max_m)

    remarks: Remarks = []
    if given and stated and given not in stated:
        if not is_plausible(given) or any(map(is_plausible, stated)):
            raise InputError(
                tr(
                    '{file}: the job gives "unit: {given}", but the file has "{statement}". Remove '
                    '"unit", or correct the file.',
                    file=file,
                    given=given,
                    statement=clip(statement),
                )
            )
        remarks.append((UNIT_OVERRULED, statement))
    elif not given and len(stated) > 1:
        raise InputError(
            tr(
                '{file}: "{statement}" names no single unit. Have all the depths in one, and give '
                'it with "unit".',
                file=file,
                statement=clip(statement),
            )
        )
    elif not given and stated:
        remarks += [(UNIT_STATED, stated[0])] if stated != ["m"] else []
    elif not given:
        is_doubtful = deepest >= MIN_DOUBTFUL_WHOLE_M and (values % 1 == 0).all()
        remarks.append((WHOLE_METRES if is_doubtful else UNIT_ASSUMED, ""))
    unit = given or (stated[0] if stated else "m")
    if 0 < deepest * text.METRES_IN[unit] < MIN_DEEPEST_M:
        remarks.append((TOO_SHALLOW, ""))
    return unit, remarks


def raster_unit(
    source: GisSource, area: Geometry, given: str | None, max_m: float
) -> tuple[str, Remarks]:
    """The unit of a raster's values after its scale and offset."""
    path = source.path or Path()
    band = rasters.band(path)
    texts = [band.unit, band.description]
    if given and given != "m" and np.isclose(band.scale, text.METRES_IN[given]):
        texts.append(tr("scale {scale:g} to m", scale=band.scale))  # or it is converted twice
    values = rasters.distinct_values(path, area) * band.scale + band.offset
    unit, remarks = find_unit(source.name, given, texts, values, max_m)
    if (band.scale, band.offset) != (1, 0):
        remarks.append((SCALED, f"× {band.scale:g} + {band.offset:g}"))
    if text.key(band.unit) not in ("", "unknown", "none") and not text.length_units(band.unit):
        remarks.append((UNKNOWN_UNIT, band.unit))
    meaning = headings.depth_heading(band.description)
    if meaning.names_other and not meaning.names_peat:
        remarks.append((NOT_PEAT, band.description))
    return unit, remarks
