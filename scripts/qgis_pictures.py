"""Take the manual's pictures of the plug-in, on the synthetic samples.

QGIS runs this file. From the project's folder, for each language:

    orgbalt-geo qgis install --profile /tmp/pictures/profiles/default --language lv
    xvfb-run -s "-screen 0 1400x900x24" qgis --nologo --noversioncheck \
        --profiles-path /tmp/pictures --code scripts/qgis_pictures.py
"""

import os
import tempfile
from pathlib import Path

import processing
from orgbalt import installed
from qgis.core import QgsFillSymbol, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QDockWidget, QScrollArea, QWidget
from qgis.utils import iface

ROOT = Path.cwd()


def pause(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def opened(path: str, colour: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(str(ROOT / "sample_data" / path), Path(path).stem, "ogr")
    look = {"color": colour, "outline_color": "#a9b5a0", "outline_width": "0.1"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(look))
    return QgsProject.instance().addMapLayer(layer)


def save(widget: QWidget, name: str) -> None:
    pause(1.5)
    widget.grab().save(str(ROOT / f"docs/pictures/{name}_{installed.language()}.png"))


def works_dialog() -> None:
    values = {
        "STANDS": opened("landscape/land/parcels.gpkg", "#eef3e8"),
        "WORKS": opened("solar_park/works.gpkg", "#999999"),
        "LATER_USE": 1,
        "KIND_COLUMN": "kind",
    }
    dialog = processing.createAlgorithmDialog("orgbalt:works", values)
    dialog.resize(980, 680)
    dialog.show()
    save(dialog, "works_dialog")
    dialog.hide()
    QgsProject.instance().removeAllMapLayers()


def main() -> None:
    works_dialog()
    values = {
        "STANDS": opened("landscape/land/stands.gpkg", "#eef3e8"),
        "PEAT": opened("landscape/peat.gpkg", "#d5cce8"),
        "FOOTPRINT": (footprint := opened("wind_farm/layout_a.gpkg", "#999999")),
        "TURBINE_COLUMN": "turbine",
        "OUTPUT": str(Path(tempfile.gettempdir()) / "farm"),
    }
    dialog = processing.createAlgorithmDialog("orgbalt:wind_farm", values)
    dialog.resize(980, 680)
    dialog.show()
    save(dialog, "dialog")
    bar = dialog.mainWidget().findChild(QScrollArea).verticalScrollBar()
    bar.setValue(dialog.mainWidget().findChild(QWidget, "grpAdvanced").y() - 470)
    save(dialog, "dialog_end")

    dialog.runButton().click()
    while not dialog.runButton().isEnabled():
        pause(0.5)
    dialog.hide()
    iface.mainWindow().resize(1340, 760)
    for dock in iface.mainWindow().findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
    toolbox = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    toolbox.searchBox.setText("orgbalt")
    iface.layerTreeView().expandAllNodes()
    pause(1)
    for message in iface.messageBar().items():
        if message.title() != "orgbalt-geo":
            iface.messageBar().popWidget(message)
    iface.mapCanvas().setExtent(footprint.extent().buffered(200))
    iface.mapCanvas().refresh()
    save(iface.mainWindow(), "results")
    os._exit(0)


QTimer.singleShot(1000, main)
