"""The rows of a dialog, and what the user answered in them."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from qgis import core
from qgis.core import QgsProcessingException, QgsProcessingParameterDefinition, QgsProcessingUtils

from . import layers
from .installed import tr
from .layers import ChosenLayer, LayerCopy
from .places import RUN_FILE, Keys, Places, choose

POLYGONS = core.QgsProcessing.SourceType.TypeVectorPolygon
LINES = core.QgsProcessing.SourceType.TypeVectorLine
POINTS = core.QgsProcessing.SourceType.TypeVectorPoint
TABLES = core.QgsProcessing.SourceType.TypeVector
NUMBER_TYPES = core.QgsProcessingParameterNumber.Type
MAX_HEADING_LETTERS = 12  # on a line, as QGIS cuts off what is wider than a table's column


def layer(
    name: str, label: str, kinds: list[Any], optional: bool = True
) -> QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterFeatureSource(name, label, kinds, optional=optional)


def column(
    name: str, label: str, of_layer: str, several: bool = False
) -> QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterField(
        name, label, parentLayerParameterName=of_layer, allowMultiple=several, optional=True
    )


def number(
    name: str, label: str, default: float | None = None, whole: bool = False
) -> QgsProcessingParameterDefinition:
    """A row for a number; with no default it may be left unset. The command checks its range."""
    kind = NUMBER_TYPES.Integer if whole else NUMBER_TYPES.Double
    row = core.QgsProcessingParameterNumber(name, label, kind, default, default is None, 0)
    row.setMetadata({"widget_wrapper": {"decimals": 2}})
    return row


def choice(
    name: str, label: str, options: Iterable[str], default: int = 0
) -> QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterEnum(name, label, list(options), defaultValue=default)


def switch(name: str, label: str, default: bool = False) -> QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterBoolean(name, label, default)


def text(name: str, label: str) -> QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterString(name, label, optional=True)


def stored_run(name: str, label: str, optional: bool = True) -> QgsProcessingParameterDefinition:
    """A row for a pack or a result folder. QGIS has no button that picks both files and folders."""
    runs, others = tr("Packs and results"), tr("All files")
    return core.QgsProcessingParameterFile(
        name,
        tr("{what}: its pack, or run.json in its result folder", what=label),
        optional=optional,
        fileFilter=f"{runs} (*.zip {RUN_FILE});;{others} (*)",
    )


def table(name: str, label: str, headings: Mapping[str, str]) -> QgsProcessingParameterDefinition:
    shown = [textwrap.fill(tr(heading), MAX_HEADING_LETTERS) for heading in headings.values()]
    return core.QgsProcessingParameterMatrix(name, label, 1, False, shown, optional=True)


def advanced(*rows: QgsProcessingParameterDefinition) -> list[QgsProcessingParameterDefinition]:
    for row in rows:
        row.setFlags(row.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return list(rows)


class TableRow(NamedTuple):
    """A row of a table in a dialog. A cell that holds only 0 counts as empty."""

    place: str  # for messages
    headings: Mapping[str, str]  # by column
    cells: dict[str, str]

    def text(self, column: str) -> str | None:
        is_first = column == next(iter(self.headings))  # there 0 may be a field's value
        cell = self.cells[column]
        return cell if cell and (is_first or cell != "0") else None

    def needed(self, column: str) -> str:
        if not (cell := self.text(column)):
            raise self.refusal(column, tr("It is empty. Fill it in."))
        return cell

    def number(self, column: str) -> float | None:
        if not (cell := self.text(column)):
            return None
        if not re.fullmatch(r"\d+([.,]\d+)?", cell):
            raise self.refusal(column, tr('"{value}" is no number. Type only digits.', value=cell))
        value = float(cell.replace(",", "."))
        return int(value) if value.is_integer() else value

    def refusal(self, column: str, cause: str) -> QgsProcessingException:
        return QgsProcessingException(f'{self.place}, "{tr(self.headings[column])}": {cause}')


def _cell_text(cell: object) -> str:
    """qgis_process turns 4 into 4.0, and a model may give NULL."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None or cell == core.NULL else str(cell).strip()


class Answers:
    """Reading a layer that must be copied adds it to `copies`, to be written in the background."""

    def __init__(
        self,
        algorithm: core.QgsProcessingAlgorithm,
        values: dict[str, Any],
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.values, self.context = algorithm, values, context
        self.feedback = feedback
        self.copies: list[LayerCopy] = []

    @cached_property
    def places(self) -> Places:
        return choose(self.destination("OUTPUT"), self.stored_run("PREVIOUS"))

    def label(self, name: str) -> str:
        return self.algorithm.parameterDefinition(name).description()

    def is_given(self, name: str) -> bool:
        value = self.values.get(name)
        return not (value is None or value == core.NULL or value == "" or value == [])

    def is_filled_in(self, name: str) -> bool:
        """Whether a row holds more than nothing, zero, no tick, its first option or empty cells."""
        row = self.algorithm.parameterDefinition(name)
        if isinstance(row, core.QgsProcessingParameterEnum):
            return self.algorithm.parameterAsEnum(self.values, name, self.context) > 0
        if isinstance(row, core.QgsProcessingParameterNumber):
            return bool(self.number(name))
        if isinstance(row, core.QgsProcessingParameterBoolean):
            return self.switch(name)
        if isinstance(row, core.QgsProcessingParameterMatrix):
            return not set(self._cells(name)) <= {"", "0"}
        return self.is_given(name)

    def check_needs(self, name: str, needed_by: Iterable[str]) -> None:
        """Refuse an empty row if one that needs it is filled in."""
        for other in needed_by:
            if self.is_filled_in(other) and not self.is_filled_in(name):
                raise self.missing(name, other)

    def number(self, name: str) -> float | None:
        default = self.algorithm.parameterDefinition(name).defaultValue()
        if default is None and not self.is_given(name):
            return None
        value = self.algorithm.parameterAsDouble(self.values, name, self.context)
        return int(value) if value.is_integer() else value

    def share(self, name: str) -> float:
        """The answer in a row of per cent, as a share."""
        return (self.number(name) or 0) / 100

    def needed_number(self, name: str, needed_by: str) -> float:
        if not (value := self.number(name)):
            raise self.missing(name, needed_by)
        return value

    def missing(self, name: str, needed_by: str) -> QgsProcessingException:
        return QgsProcessingException(
            tr(
                'Fill in "{row}", which is needed for "{other}".',
                row=self.label(name),
                other=self.label(needed_by),
            )
        )

    def choice(self, name: str, options: Iterable[Any]) -> Any:
        return list(options)[self.algorithm.parameterAsEnum(self.values, name, self.context)]

    def choices(self, name: str, options: Iterable[Any]) -> list[Any]:
        picked = self.algorithm.parameterAsEnums(self.values, name, self.context)
        return [option for index, option in enumerate(options) if index in picked]

    def switch(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.values, name, self.context)

    def text(self, name: str) -> str | None:
        return self.algorithm.parameterAsString(self.values, name, self.context).strip() or None

    def table(self, name: str, headings: Mapping[str, str]) -> list[TableRow]:
        """The rows in which something is typed."""
        cells, width = self._cells(name) if self.is_filled_in(name) else [], len(headings)
        if len(cells) % width:
            raise QgsProcessingException(
                tr(
                    "{table}: each row needs {count} cells, even if some are empty: {headings}.",
                    table=self.label(name),
                    count=width,
                    headings="; ".join(map(tr, headings.values())),
                )
            )
        rows = [cells[start : start + width] for start in range(0, len(cells), width)]
        return [
            TableRow(
                tr("{table}, row {row}", table=self.label(name), row=number),
                headings,
                dict(zip(headings, row)),
            )
            for number, row in enumerate(rows, start=1)
            if not set(row) <= {"", "0"}
        ]

    def _cells(self, name: str) -> list[str]:
        cells = self.algorithm.parameterAsMatrix(self.values, name, self.context)
        return [_cell_text(cell) for cell in cells]

    def file(self, name: str) -> str:
        return self.algorithm.parameterAsFile(self.values, name, self.context)

    def stored_run(self, name: str) -> Path | None:
        """The pack or the result folder that a row names."""
        if not self.is_given(name):
            return None
        path = Path(self.file(name).strip('" ')).absolute()  # Windows copies a path with quotes
        return path.parent if path.name == RUN_FILE else path

    def folder(self, name: str) -> str:
        return self.algorithm.parameterAsFileOutput(self.values, name, self.context)

    def destination(self, name: str) -> Path:
        return Path(self.folder(name)).absolute()

    def columns(self, name: str) -> list[str]:
        # QGIS 3.32 brought the first, and later releases deprecate the second.
        read = getattr(self.algorithm, "parameterAsStrings", None)
        return (read or self.algorithm.parameterAsFields)(self.values, name, self.context)

    def chosen(self, name: str) -> ChosenLayer:
        value = self.values[name]
        features = self.algorithm.parameterAsSource(self.values, name, self.context)
        is_selection = False
        if isinstance(value, core.QgsProcessingFeatureSourceDefinition):
            is_selection, value = value.selectedFeaturesOnly, value.source
        found = self.algorithm.parameterAsVectorLayer({name: value}, name, self.context)
        if features is None or found is None:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.values, name))
        return ChosenLayer(found, features, is_selection)

    def layer(self, name: str) -> Keys | None:
        return self._entry(self.chosen(name)) if self.is_given(name) else None

    def layers(self, name: str) -> list[Keys]:
        found = self.algorithm.parameterAsLayerList(self.values, name, self.context)
        sources = [QgsProcessingUtils.variantToSource(one, self.context) for one in found]
        return [self._entry(ChosenLayer(one, source)) for one, source in zip(found, sources)]

    def raster(self, name: str) -> Keys | None:
        if not self.is_given(name):
            return None
        found = self.algorithm.parameterAsRasterLayer(self.values, name, self.context)
        if found is None:
            raise QgsProcessingException(self.algorithm.invalidRasterError(self.values, name))
        return layers.raster_entry(found)

    def _entry(self, chosen: ChosenLayer) -> Keys:
        name = chosen.layer.name()
        if chosen.features.featureCount() == 0:
            raise QgsProcessingException(
                tr(
                    'The layer "{name}" gives no features. Check its filter and its selection.',
                    name=name,
                )
            )
        if chosen.layer.selectedFeatureCount() and not chosen.is_selection:
            self.feedback.pushWarning(
                tr('The layer "{name}" has a selection, but all its features are used.', name=name)
            )
        if layers.hides_classes(chosen.layer) and not chosen.is_selection:
            raise QgsProcessingException(
                tr(
                    'The layer "{name}" has classes that are unticked in its legend, and they '
                    "would count all the same. Tick them all. To leave some out, use a filter or "
                    "a selection.",
                    name=name,
                )
            )
        if entry := layers.file_entry(chosen):
            return entry
        # The command repairs invalid shapes and says so. QGIS would stop at them, or drop them.
        chosen.features.setInvalidGeometryCheck(
            core.QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck
        )
        path = layers.copy_path(self.places.inputs, name, [copy.path for copy in self.copies])
        copy = layers.planned_copy(chosen, path)
        self.copies.append(copy)
        self.feedback.pushInfo(
            tr(
                'The layer "{name}" is copied as QGIS has it, with any filter, selection and '
                "unsaved edits.",
                name=name,
            )
        )
        return {"path": f"{path.parent.name}/{path.name}", "layer": copy.name}
