"""Show the results, the report and the stands at fault in QGIS."""

from __future__ import annotations

import html
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from qgis import core, utils
from qgis.core import QgsExpression, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSignal, pyqtSlot
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtXml import QDomDocument

from . import layers
from .installed import gettext_noop, tr

TITLES = {
    "pieces": gettext_noop("Impact per hectare"),
    "turbines": gettext_noop("Turbines"),
    "works": gettext_noop("Kinds of works"),
    "offsets": gettext_noop("Offsets"),
    "uncovered": gettext_noop("Footprint with no stand"),
    "drainage": gettext_noop("Drained peat"),
    "deforestation": gettext_noop("Deforested area by stand"),
    "previous": gettext_noop("Previous footprint"),
    "neighbours": gettext_noop("Neighbouring projects"),
    "cost_map": gettext_noop("Impact if the works took it"),
    "sited": gettext_noop("Proposed layout"),
    "options": gettext_noop("Single changes and their savings"),
    "search_area": gettext_noop("Impact per hectare within reach"),
    "stands": gettext_noop("Net emission per hectare"),
    "measures": gettext_noop("Measures"),
    "portfolio": gettext_noop("The portfolio"),
}
BY_LAYOUT = (
    *("pieces", "turbines", "works", "offsets", "uncovered", "drainage"),
    *("deforestation", "previous", "options", "search_area"),
)
# They would hide other layers, so they start unticked.
COVERING = ("works", "deforestation", "cost_map", "measures", "options", "search_area")
# Layers are stacked as the file has them, but for these. An outline would hide narrow roads.
LEVELS = {"search_area": -2, "previous": -1, "sited": 1}
# The colour, line and fill of ground that must not pass for the assessed layout's.
OTHER_GROUND = {
    "previous": ("#7b3294", "dash", "no"),
    "neighbours": ("#1f5fa8", "solid", "no"),
    "sited": ("#00a060", "solid", "b_diagonal"),
}
SITED = re.compile(r"sited_(\d+)")  # each layout has its own table, which has its number
BAR_SECONDS = 0  # until it is closed


def check_not_loaded(results: Path, project: QgsProject | None) -> None:
    """Refuse results that are open in the project, which QGIS would hold or go on showing."""
    loaded = project.mapLayers().values() if project else []
    paths = {layer: layers.origin_of(layer).path for layer in loaded}
    names = [layer.name() for layer, path in paths.items() if path and results in path.parents]
    if names:
        raise core.QgsProcessingException(
            tr(
                "{folder}: its earlier results are open in this project ({layers}). Remove "
                "those layers, or choose another result folder.",
                folder=results,
                layers=", ".join(names),
            )
        )


class _Untick(core.QgsProcessingLayerPostProcessorInterface):
    def postProcessLayer(
        self, layer: QgsVectorLayer, context: core.QgsProcessingContext, _feedback: object
    ) -> None:
        if node := context.project().layerTreeRoot().findLayer(layer.id()):
            node.setItemVisibilityChecked(False)


_KEPT: list[_Untick] = []  # Python would otherwise delete them before QGIS calls them


class _Table(NamedTuple):
    """A layer of a GeoPackage."""

    name: str
    style: str  # as QML
    layouts: list[str]  # in the job's order

    @property
    def role(self) -> str:
        """Its key in TITLES and the like."""
        return "sited" if SITED.match(self.name) else self.name


def add_results(geopackage: Path, context: core.QgsProcessingContext) -> None:
    """Load the result layers. Each layout gets its own, and only the first is shown."""
    tables = _tables(geopackage)
    layouts = list(dict.fromkeys(layout for table in tables for layout in table.layouts))
    tables.sort(key=lambda table: LEVELS.get(table.role, 0))
    from_below = [(table, "") for table in tables if not table.layouts]
    for layout in reversed(layouts):
        from_below += [(table, layout) for table in tables if layout in table.layouts]
    for number, (table, layout) in enumerate(from_below):
        title, subset = tr(TITLES.get(table.role, table.name)), ""
        if layout and len(layouts) > 1:
            title = f"{layout}: {title}"
        if table.name in BY_LAYOUT and len(layouts) > 1:
            subset = f"|subset={QgsExpression.createFieldEqualityExpression('scenario', layout)}"
        # QGIS loads layers in the order of their ids, which begin with the first name.
        layer = _styled(geopackage, table, f"orgbalt_{number:03}", subset)
        if context.project() and context.project().mapLayersByName(title):  # of another version
            title = f"{title} ({geopackage.parent.name})"
        layer.setName(title)
        if table.role in OTHER_GROUND:
            _outline(layer, *OTHER_GROUND[table.role])
        if table.role in ("previous", "sited"):
            layer.setLabelsEnabled(False)  # most turbines would have their id twice
        if not any(one.name == "turbines" for one in tables):
            _hide_turbine_fields(layer)
        details = core.QgsProcessingContext.LayerDetails(title, context.project(), table.name)
        details.forceName = True
        details.layerSortKey = number  # read from QGIS 3.32 on
        if table.name in COVERING or layout in layouts[1:]:
            _KEPT.append(_Untick())
            details.setPostProcessor(_KEPT[-1])
        context.temporaryLayerStore().addMapLayer(layer)
        context.addLayerToLoadOnCompletion(layer.id(), details)


def _outline(layer: QgsVectorLayer, colour: str, line: str, fill: str) -> None:
    """Draw the layer's outlines, hatching and labels in this colour."""
    look = {"outline_color": colour, "outline_style": line, "outline_width": "0.3"}
    look.update(style=fill, color=colour)
    layer.renderer().setSymbol(core.QgsFillSymbol.createSimple(look))
    labels = layer.labeling().settings()
    font = labels.format()
    font.setColor(QColor(colour))
    labels.setFormat(font)
    layer.setLabeling(core.QgsVectorLayerSimpleLabeling(labels))


def _hide_turbine_fields(layer: QgsVectorLayer) -> None:
    """In the attribute table and in forms. They are empty where there are no turbines."""
    table = layer.attributeTableConfig()
    for index, name in enumerate(layer.fields().names()):
        if "turbine" in name:
            layer.setEditorWidgetSetup(index, core.QgsEditorWidgetSetup("Hidden", {}))
            table.setColumnHidden([column.name for column in table.columns()].index(name), True)
    layer.setAttributeTableConfig(table)


def _styled(geopackage: Path, table: _Table, name: str, subset: str = "") -> QgsVectorLayer:
    """QGIS 3.22 loses hold of a file if it loads a style from it, or is given a filter later."""
    options = QgsVectorLayer.LayerOptions()
    options.loadDefaultStyle = False
    layer = QgsVectorLayer(f"{geopackage}|layername={table.name}{subset}", name, "ogr", options)
    style = QDomDocument()
    style.setContent(table.style)
    layer.importNamedStyle(style)
    return layer


def _tables(geopackage: Path) -> list[_Table]:
    """Those that have a style and features."""
    tables = []
    with closing(sqlite3.connect(geopackage)) as database:
        if not database.execute(
            "SELECT 1 FROM gpkg_contents WHERE data_type = 'features'"
        ).fetchall():
            return []
        for name, style in database.execute(
            "SELECT f_table_name, styleQML FROM layer_styles"
        ).fetchall():
            rows = QgsExpression.quotedColumnRef(name)
            if name == "turbines":  # a layout that has none still has a row, with no id
                rows += " WHERE turbine != ''"
            if not database.execute(f"SELECT 1 FROM {rows} LIMIT 1").fetchall():
                continue
            layouts = _layouts(database, rows) if name in BY_LAYOUT else []
            if sited := SITED.match(name):  # every sited layout has options
                layouts = [_layouts(database, "options")[int(sited[1]) - 1]]
            tables.append(_Table(name, style, layouts))
    return tables


def _layouts(database: sqlite3.Connection, rows: str) -> list[str]:
    ordered = f"SELECT scenario FROM {rows} GROUP BY scenario ORDER BY min(rowid)"
    return [layout for (layout,) in database.execute(ordered)]


def link_word_report(path: Path) -> None:
    if path.exists():
        address = html.escape(QUrl.fromLocalFile(str(path)).toString())
        text = tr("Open the Word report")
        announce(f'<a href="{address}">{text}</a> ({html.escape(path.parent.name)})')


def announce(markup: str, is_good: bool = True) -> None:
    """Show a green or a red bar above the map, if QGIS has a window."""
    if utils.iface is not None:
        levels = core.Qgis.MessageLevel
        level = levels.Success if is_good else levels.Critical
        utils.iface.messageBar().pushMessage("orgbalt-geo", markup, level, BAR_SECONDS)


class _FaultyStands(QObject):
    """QGIS loads nothing from a run that fails, so a signal takes the layer to the main thread."""

    found = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.found.connect(self._load)

    @pyqtSlot(str)
    def _load(self, path: str) -> None:
        layer = _styled(Path(path), _tables(Path(path))[0], tr("Stands with errors"))
        symbol = layer.renderer().symbol()
        symbol.setColor(QColor("red"))
        symbol.symbolLayer(0).setStrokeColor(QColor("red"))
        symbol.symbolLayer(0).setStrokeWidth(0.6)
        QgsProject.instance().addMapLayer(layer)


FAULTY_STANDS = _FaultyStands()
