"""Put the algorithms into the Processing Toolbox."""

from qgis.core import QgsApplication, QgsProcessingProvider

from .algorithm import RunJob
from .pack_tools import Diff, Pack, Verify
from .whole_area import Measures, Projection
from .wind_farm import WindFarm
from .works import Works


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "orgbalt"

    def name(self) -> str:
        return "orgbalt-geo"

    def loadAlgorithms(self) -> None:
        for algorithm in (Works, WindFarm, Projection, Measures, RunJob, Pack, Verify, Diff):
            self.addAlgorithm(algorithm())


class Plugin:
    """QGIS calls `initGui`, and qgis_process calls `initProcessing`."""

    def initProcessing(self) -> None:
        self.provider = Provider()
        QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        QgsApplication.processingRegistry().removeProvider(self.provider)
