"""Take the manual's pictures of the plug-in, on a temporary copy of the synthetic samples.

QGIS runs this file. From the project's folder, for each language:

    root=$(mktemp -d)
    orgbalt-geo qgis install --profile $root/profiles/default --language lv
    xvfb-run -s "-screen 0 1400x900x24" qgis --nologo --noversioncheck \
        --profiles-path $root --code scripts/qgis_pictures.py
"""

import os
import shutil
import tempfile
import traceback
from pathlib import Path

import processing
from orgbalt import installed
from qgis.core import QgsFillSymbol, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QDialog, QDockWidget, QScrollArea, QWidget
from qgis.utils import iface

ROOT = Path.cwd()


def pause(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(int(1000 * seconds), loop.quit)
    loop.exec()


def opened(path: Path, colour: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(str(path), path.stem, "ogr")
    look = {"color": colour, "outline_color": "#a9b5a0", "outline_width": "0.1"}
    layer.renderer().setSymbol(QgsFillSymbol.createSimple(look))
    return QgsProject.instance().addMapLayer(layer)


def save(widget: QWidget, name: str) -> None:
    pause(1.5)
    widget.grab().save(str(ROOT / f"docs/pictures/{name}_{installed.language()}.png"))


def shown(tool: str, values: dict[str, object]) -> QDialog:
    dialog = processing.createAlgorithmDialog(f"orgbalt:{tool}", values)
    dialog.resize(980, 680)
    dialog.show()
    return dialog


def run(dialog: QDialog) -> None:
    dialog.runButton().click()
    while not dialog.runButton().isEnabled():
        pause(0.5)
    dialog.hide()
    if not dialog.results():
        raise RuntimeError(f"{dialog.windowTitle()}: the run failed")


def save_map(footprint: QgsVectorLayer, name: str) -> None:
    iface.mainWindow().resize(1340, 760)
    for dock in iface.mainWindow().findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
    toolbox = iface.mainWindow().findChild(QDockWidget, "ProcessingToolbox")
    toolbox.searchBox.setText("orgbalt")
    pause(1)
    for message in iface.messageBar().items():
        if message.title() != "orgbalt-geo":
            iface.messageBar().popWidget(message)
    iface.mapCanvas().setExtent(footprint.extent().buffered(200))
    iface.mapCanvas().refresh()
    save(iface.mainWindow(), name)


def works_dialog(folder: Path) -> None:
    values = {
        "STANDS": opened(folder / "landscape/land/parcels.gpkg", "#eef3e8"),
        "WORKS": opened(folder / "solar_park/works.gpkg", "#999999"),
        "LATER_USE": 1,
        "KIND_COLUMN": "kind",
    }
    dialog = shown("works", values)
    save(dialog, "works_dialog")
    dialog.hide()
    QgsProject.instance().removeAllMapLayers()


def revise(footprint: QgsVectorLayer) -> None:
    """Drop one turbine and move another, as unsaved edits."""
    footprint.startEditing()
    for feature in footprint.getFeatures():
        if feature["turbine"] == "T2":
            footprint.deleteFeature(feature.id())
        elif feature["turbine"] == "T5":
            footprint.translateFeature(feature.id(), 120, 90)


def wind_farm(folder: Path) -> None:
    values = {
        "STANDS": opened(folder / "landscape/land/stands.gpkg", "#eef3e8"),
        "PEAT": opened(folder / "landscape/peat.gpkg", "#d5cce8"),
        "FOOTPRINT": (footprint := opened(folder / "wind_farm/layout_a.gpkg", "#999999")),
        "TURBINE_COLUMN": "turbine",
        "FEE_REGENERATION": 1200,
        "OUTPUT": str(folder / "farm"),
    }
    inputs = set(QgsProject.instance().mapLayers())
    dialog = shown("wind_farm", values)
    save(dialog, "dialog")
    bar = dialog.mainWidget().findChild(QScrollArea).verticalScrollBar()
    bar.setValue(dialog.mainWidget().findChild(QWidget, "grpAdvanced").y() - 470)
    save(dialog, "dialog_end")
    run(dialog)
    iface.layerTreeView().expandAllNodes()
    save_map(footprint, "results")

    pack = str(folder / "version1.zip")
    run(shown("pack", {"RESULTS": values["OUTPUT"], "OUTPUT": pack}))
    run(shown("verify", {"PACK": pack}))
    QgsProject.instance().removeMapLayers(list(set(QgsProject.instance().mapLayers()) - inputs))
    iface.messageBar().clearWidgets()
    revise(footprint)
    run(shown("wind_farm", values | {"PREVIOUS": pack, "OUTPUT": str(folder / "farm_v2")}))
    save_map(footprint, "second_version")


def main() -> None:
    status = 0
    with tempfile.TemporaryDirectory(prefix="orgbalt_") as folder:
        try:
            # QGIS writes beside a GeoPackage that it opens.
            shutil.copytree(ROOT / "sample_data", folder, dirs_exist_ok=True)
            works_dialog(Path(folder))
            wind_farm(Path(folder))
        except Exception:  # QGIS would show it in a window that nobody sees, and wait
            traceback.print_exc()
            status = 1
    os._exit(status)


QTimer.singleShot(1000, main)
