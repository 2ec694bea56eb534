"""What a user does in QGIS. Run by QGIS's own Python: in_qgis.py CASE FOLDER PROFILE."""

import json
import os
import sys
from pathlib import Path

from qgis import core
from qgis.PyQt.QtCore import QEventLoop

CASE, FOLDER, PROFILE = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])


class Feedback(core.QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.stages, self.cancel_at = [], cancel_at

    def setProgressText(self, text):
        self.stages.append(text)
        if text == self.cancel_at:
            self.cancel()


def opened(name):
    layer = core.QgsVectorLayer(str(FOLDER / name), Path(name).stem, "ogr")
    return core.QgsProject.instance().addMapLayer(layer)


def selected(layer, expression):
    layer.selectByExpression(expression)
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), True)


def run(name, cancel_at=None, **values):
    """In the background, as the dialog does."""
    algorithm = core.QgsApplication.processingRegistry().algorithmById(f"orgbalt:{name}")
    context, feedback, ended, loop = (
        core.QgsProcessingContext(),
        Feedback(cancel_at),
        {},
        QEventLoop(),
    )
    context.setProject(core.QgsProject.instance())
    task = core.QgsProcessingAlgRunnerTask(
        algorithm, {"OUTPUT": str(FOLDER / "rezultāti 1"), **values}, context, feedback
    )
    task.executed.connect(lambda ok, outputs: (ended.update(ok=ok, outputs=outputs), loop.quit()))
    core.QgsApplication.taskManager().addTask(task)
    loop.exec()
    to_load = [context.getMapLayer(key) for key in context.layersToLoadOnCompletion()]
    faulty = core.QgsProject.instance().mapLayersByName("Stands with errors")
    return {
        **ended,
        "log": feedback.textLog(),
        "stages": feedback.stages,
        "layers": [[one.name(), one.renderer().type(), one.featureCount()] for one in to_load],
        "faulty": [
            [one["stand_id"], one.geometry().area()]
            for layer in faulty
            for one in layer.getFeatures()
        ],
    }


def plain():
    values = {"STANDS": str(FOLDER / "mežs.gpkg"), "FOOTPRINT": opened("pads.gpkg")}
    first = run("wind_farm", **values)
    cancelled = run("wind_farm", cancel_at="Writing results", YEARS=10, **values)
    opened("rezultāti 1/results.gpkg|layername=pieces")
    return first, cancelled, run("wind_farm", **values)


def edited():
    pads = opened("pads.gpkg")
    pads.startEditing()
    shape = pads.getFeature(2).geometry()
    pads.deleteFeature(2)
    pads.addFeature(core.QgsVectorLayerUtils.createFeature(pads, shape, {1: "T2"}))
    stands = opened("mežs.shp")
    stands.setSubsetString("stand_id != 'S3'")
    stands.startEditing()
    stands.changeAttributeValue(0, stands.fields().indexOf("basal_area"), 13)
    values = {
        "STANDS": stands,
        "FOOTPRINT": pads,
        "FOOTPRINT_B": selected(opened("points.gpkg"), "turbine = 'P1'"),
        "ROADS_B": opened("roads.gpkg"),
        "PEAT": opened("peat.gpkg"),
    }
    numbers = {"PAD_RADIUS": 30, "ROAD_WIDTH": 10, "PEAT_DEPTH": 0.5, "REPLANTED": 20}
    choices = {"PEAT_KIND": 1, "UNCOVERED": 1, "LANGUAGE": 1, "UNCERTAINTY": False}
    return run("wind_farm", **values), run("wind_farm", **values, **numbers, **choices)


def faulty():
    stands = opened("mežs.gpkg")
    stands.startEditing()
    stands.changeAttributeValue(2, stands.fields().indexOf("height_m"), 220)
    zipped = core.QgsVectorLayer(f"/vsizip/{FOLDER}/register.zip/register.gpkg", "zipped", "ogr")
    core.QgsProject.instance().addMapLayer(zipped)
    nothing = selected(opened("pads.gpkg"), "false")
    peat = opened("peat.gpkg")
    unticked = core.QgsRendererCategory("bog", core.QgsFillSymbol(), "bog", False)
    peat.setRenderer(core.QgsCategorizedSymbolRenderer("name", [unticked]))
    return (
        run("wind_farm", STANDS=stands, FOOTPRINT=nothing),
        run("projection", STANDS=stands, PEAT=peat),
        run("projection", STANDS=stands, MORE_STANDS=[zipped]),
    )


def works():
    values = {"STANDS": opened("mežs.gpkg"), "UNCERTAINTY": False, "START_YEAR": 2025}
    values |= {"WORKS": opened("kinds.gpkg"), "KIND_COLUMN": "type"}
    pad = ["pad", "yard", "Apbūve", "", "Reinstated", "0,5", "2"]
    table = [*pad, "crane", "0", "temporary", "0", "0", "0", "0", *["0"] * 7]
    others = {"USE": 4, "WORKS_2": opened("roads.gpkg"), "USE_2": 3, "SIZE_2": 10}
    offsets = {"MORE_STANDS": [opened("fields.gpkg")], "OFFSETS": opened("fields.gpkg")}
    payback = {"CAPACITY": 1, "CAPACITY_FACTOR": 10, "GRID": "2025: 100; 2040: 50,5"}
    whole = values | others | offsets | payback | {"KINDS": table, "COST_MAP_USE": 3}
    whole |= {"LATER_YEAR": 2050, "OFFSET_USE": 4}
    faults = [
        {"KINDS": None, "USE": 0},
        {"SIZE_2": None},
        {"SIZE": 5},
        {"LATER_YEAR": None},
        {"OFFSET_USE": 0},
        {"WORKS_2": None},
        {"KIND_COLUMN": None},
        {"KINDS": pad[:3]},
        {"KINDS": pad * 2},
    ]
    return [run("works", **whole | fault)["log"] for fault in faults], run("works", **whole)


def wind_farm_kinds():
    values = {"STANDS": opened("mežs.gpkg"), "UNCERTAINTY": False, "START_YEAR": 2025}
    values |= {"FOOTPRINT": opened("kinds.gpkg"), "TURBINE_COLUMN": "id"}
    rows = [("pad", "yes", "built"), ("crane", "Jā", "temporary"), ("BS", "no", "built")]
    table = [cell for value, own, use in rows for cell in (value, own, "", use, "", "", "", "")]
    kinds = {"KIND_COLUMN": "type", "KINDS": table, "LATER_USE": 1, "LATER_YEAR": 2050}
    return (
        run("wind_farm", **values, **kinds, FOOTPRINT_B=opened("pads.gpkg")),
        run("wind_farm", **values, **kinds, ROADS=opened("roads.gpkg"), ROAD_WIDTH=10),
        run("wind_farm", **values, SHARED="T9", REPLANTED=0, OUTPUT=str(FOLDER / "by_id")),
    )


def siting():
    values = {"STANDS": opened("mežs.gpkg"), "UNCERTAINTY": False, "PAD_RADIUS": 20}
    values |= {"FOOTPRINT": opened("points.gpkg"), "PEAT": opened("bog.gpkg")}
    values |= {"FOOTPRINT_B": selected(opened("points.gpkg"), "turbine = 'P2'")}
    values |= {"ROADS": opened("track.gpkg"), "ROAD_WIDTH": 5, "REROUTE": True}
    values |= {"MAX_MOVE": 60, "MIN_SPACING": 50, "EXCLUSIONS": [opened("fields.gpkg")]}
    faults = [{"MIN_SPACING": None}, {"ROADS": None}]
    refusals = [run("wind_farm", **values | fault)["log"] for fault in faults]
    return refusals, run("wind_farm", **values)


def second_version():
    """T2 is dropped, with the first version's layers on the map and its folder still chosen."""
    pads = opened("pads.gpkg")
    values = {"STANDS": opened("mežs.gpkg"), "FOOTPRINT": pads, "UNCERTAINTY": False}
    first = run("wind_farm", **values)
    opened("rezultāti 1/results.gpkg|layername=turbines").setName("Turbines")
    pads.setSubsetString("turbine = 'T1'")
    values["PREVIOUS"] = str(FOLDER / "rezultāti 1/run.json")
    values |= {"NEIGHBOUR": str(FOLDER / "rezultāti 1"), "NEIGHBOUR_NAME": "East: 1"}
    faults = [
        {"NEIGHBOUR_NAME": None},
        {"NEIGHBOUR_SCENARIO_2": "B"},
        {"NEIGHBOUR_FIGURES": ["West", "41,000"]},
        {"FEE_K1": 2, "FEE_K1_LAYER": pads, "FEE_K1_COLUMN": "turbine"},
    ]
    refusals = [run("wind_farm", **values | fault)["log"] for fault in faults]
    return first, refusals, run("wind_farm", **values, NEIGHBOUR_FIGURES=["West", "41000"])


def permit():
    values = {"STANDS": opened("typed.gpkg"), "WORKS": opened("pads.gpkg"), "USE": 1}
    values |= {"UNCERTAINTY": False, "COUNTRY": 1, "FEE_REGENERATION": 1200, "FEE_K2": 0.5}
    values |= {"FEE_K1_LAYER": opened("zones.gpkg"), "FEE_K1_COLUMN": "protection"}
    groups = {"REGIONS": values["WORKS"], "REGION_COLUMN": "turbine", "GROUP_COLUMNS": ["owner"]}
    return run("works", **values, **groups)


def packed():
    """No layer is as its file has it, and the results are on the map while they are packed."""
    pads = opened("pads.gpkg").materialize(core.QgsFeatureRequest())
    core.QgsProject.instance().addMapLayer(pads)
    stands = selected(opened("mežs.gpkg"), "stand_id != 'S3'")
    first = run("wind_farm", STANDS=stands, FOOTPRINT=pads, UNCERTAINTY=False)
    opened("rezultāti 1/results.gpkg|layername=pieces")
    results, file = first["outputs"]["OUTPUT"], FOLDER / "1. redakcija.zip"
    file.write_text("mine")
    values = {"RESULTS": results, "OUTPUT": str(file)}
    return (
        [run("pack", **values), file.read_text()],
        run("pack", **values, OVERWRITE=True),
        run("diff", OLD=str(file), NEW=results),
    )


def verified():
    return [run("verify", PACK=str(path)) for path in sorted(FOLDER.glob("elsewhere/*.zip"))]


def whole_area():
    values = {"STANDS": opened("mežs.gpkg"), "YEARS": 20, "HARVEST": 1}
    regions = {"REGIONS": opened("pads.gpkg"), "REGION_COLUMN": "turbine"}
    measures = {"MEASURES": [1], "UPTAKE": 50, "FARM_INCOME": 150, "OUTPUT": str(FOLDER)}
    land = {"MORE_STANDS": [opened("fields.gpkg")]}
    return run("projection", **values, **regions), run("measures", **values, **land, **measures)


def main():
    application = core.QgsApplication([], False, str(PROFILE))
    application.initQgis()
    sys.path.insert(0, str(PROFILE / "python/plugins"))
    import orgbalt

    plugin = orgbalt.classFactory(None)
    plugin.initProcessing()
    # QGIS on Windows sets these, and each would break our Python.
    for name in ("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA"):
        os.environ[name] = str(FOLDER / "of QGIS")
    (FOLDER / "ended.json").write_text(json.dumps(globals()[CASE]()))
    os._exit(0)  # QGIS is slow to tidy up, and may crash while it does


if __name__ == "__main__":
    main()
