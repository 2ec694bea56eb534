"""Hand layers to the command as QGIS has them: by their file, or else as a copy."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import NamedTuple

from qgis import core
from qgis.core import QgsProcessingException, QgsVectorFileWriter, QgsVectorLayer

from .command import stop_if_cancelled
from .installed import RELATED_TABLES, tr
from .places import Keys

READ_ALIKE = (".shp", ".gpkg", ".gdb", ".geojson", ".fgb")  # by QGIS and by the command


class Origin(NamedTuple):
    path: Path | None  # None if the layer is not a file's
    layer: str | None = None
    is_whole: bool = False  # nothing in its address picks a part, or changes how it is read


class ChosenLayer(NamedTuple):
    """A layer, and those of its features that the dialog asks for."""

    layer: QgsVectorLayer
    features: core.QgsFeatureSource
    is_selection: bool = False


class LayerCopy(NamedTuple):
    """A layer to be written to a GeoPackage."""

    features: core.QgsFeatureSource
    path: Path
    name: str  # of the layer in it
    row_column: str  # "shapefile_row" tells the command that the fields' names are cut short
    number_keys: list[int]  # the fields in which an unsaved feature has the text "Autogenerate"
    related_in: str | None = None  # the address of the file that may have RELATED_TABLES


def origin_of(layer: core.QgsMapLayer) -> Origin:
    if layer.providerType() not in ("ogr", "gdal"):
        return Origin(None)
    parts = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts.pop("path", "")).absolute()
    if not os.path.exists(path):  # Path.exists raises on a share that denies access
        return Origin(None)
    name = parts.pop("layerName", None) or None
    return Origin(path, name, is_whole=not any(parts.values()))


def file_entry(chosen: ChosenLayer) -> Keys | None:
    """The job's entry for the layer's own file, if that holds just what QGIS has."""
    layer, provider, origin = chosen.layer, chosen.layer.dataProvider(), origin_of(chosen.layer)
    if origin.path is None or origin.path.suffix.lower() not in READ_ALIKE:
        return None
    journal = Path(f"{origin.path}-wal")  # saved edits that are not in the GeoPackage itself yet
    differs = (
        not origin.is_whole
        or chosen.is_selection
        or layer.subsetString()
        or layer.isModified()
        or (journal.exists() and journal.stat().st_size > 0)
        or layer.fields().names() != provider.fields().names()
        or layer.crs() != provider.crs()
        or chosen.features.featureCount() != layer.featureCount()
    )
    return None if differs else {"path": origin.path.as_posix(), "layer": origin.layer}


def hides_classes(layer: QgsVectorLayer) -> bool:
    """Whether a class is unticked in the layer's legend."""
    look = layer.renderer()
    if look is None or not look.legendSymbolItemsCheckable():
        return False
    return not all(look.legendSymbolItemChecked(one.ruleKey()) for one in look.legendSymbolItems())


def raster_entry(layer: core.QgsRasterLayer) -> Keys:
    """The job's entry for a raster, which must be a whole file."""
    origin = origin_of(layer)
    if origin.path is None or not origin.is_whole:
        raise QgsProcessingException(
            tr(
                'The layer "{name}" is not a raster file, so its values can\'t be read. Save it '
                "with Export > Save As, as raw data in a GeoTIFF, and choose that.",
                name=layer.name(),
            )
        )
    is_reassigned = layer.crs() != layer.dataProvider().crs()
    crs = (layer.crs().authid() or layer.crs().toWkt()) if is_reassigned else None
    return {"path": origin.path.as_posix(), "crs": crs}


def copy_path(folder: Path, layer_name: str, taken: list[Path]) -> Path:
    """A free path for a layer's copy, named after it since reports and messages name the file."""
    stem = re.sub(r"\W+", "_", layer_name).strip("_")[:40] or "layer"
    used = {path.name.lower() for path in taken}
    names = [f"{stem}.gpkg", *(f"{stem}_{number}.gpkg" for number in range(2, len(taken) + 2))]
    return folder / next(name for name in names if name.lower() not in used)


def planned_copy(chosen: ChosenLayer, path: Path) -> LayerCopy:
    layer, storage = chosen.layer, chosen.layer.storageType()
    has_tables = storage in ("GPKG", "OpenFileGDB", "FileGDB")
    return LayerCopy(
        features=chosen.features,
        path=path,
        name=origin_of(layer).layer or "features",
        # Not "fid": the layer's own may be repeated or unset while it is being edited.
        row_column="shapefile_row" if storage == "ESRI Shapefile" else "copied_row",
        number_keys=[
            key for key in layer.primaryKeyAttributes() if layer.fields()[key].isNumeric()
        ],
        related_in=layer.source().split("|")[0] if has_tables else None,
    )


def write(copy: LayerCopy, feedback: core.QgsProcessingFeedback) -> None:
    """Write the copy, with the register's related tables if its file has them."""
    copy.path.parent.mkdir(parents=True, exist_ok=True)
    feedback.setProgressText(tr("Writing {file}", file=copy.path.name))
    _write_layer(copy, feedback)
    for name in RELATED_TABLES if copy.related_in else ():
        table = QgsVectorLayer(f"{copy.related_in}|layername={name}", name, "ogr")
        if table.isValid():
            _write_layer(LayerCopy(table, copy.path, name, copy.row_column, []), feedback)


def _write_layer(copy: LayerCopy, feedback: core.QgsProcessingFeedback) -> None:
    source, path = copy.features, copy.path
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.layerName, options.fileEncoding = "GPKG", copy.name, "UTF-8"
    options.layerOptions = [f"FID={copy.row_column}", "GEOMETRY_NAME=copied_shape"]
    if path.exists():
        options.actionOnExistingFile = (
            QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
        )
    writer = QgsVectorFileWriter.create(
        str(path),
        source.fields(),
        core.QgsWkbTypes.linearType(source.wkbType()),
        source.sourceCrs(),
        core.QgsProject.instance().transformContext(),
        options,
    )
    try:
        _check(writer, path, writer.hasError() == QgsVectorFileWriter.WriterError.NoError)
        expected, written = source.featureCount(), 0  # -1 if the count is not known
        for feature in source.getFeatures(core.QgsFeatureRequest()):
            stop_if_cancelled(feedback)
            if feature.hasGeometry():
                shape = feature.geometry()
                shape.convertToStraightSegment()
                feature.setGeometry(shape)
            for key in copy.number_keys:
                if isinstance(feature[key], str):
                    feature[key] = None
            _check(writer, path, writer.addFeature(feature))
            written += 1
            feedback.setProgress(100 * written / max(expected, written))
    finally:
        del writer  # which closes the file
    if written < expected:  # QGIS ends a read that fails as if it were complete
        raise QgsProcessingException(
            tr(
                'QGIS gave only {count} of the {total} features of the layer "{name}". Reload '
                "the layer, or save it as a GeoPackage and choose that.",
                count=written,
                total=expected,
                name=source.sourceName(),
            )
        )


def _check(writer: QgsVectorFileWriter, path: Path, succeeded: bool) -> None:
    if not succeeded:
        raise QgsProcessingException(
            tr(
                "{file}: the layer could not be copied ({cause}). Save it as a GeoPackage "
                "yourself, and choose that.",
                file=path,
                cause=writer.errorMessage(),
            )
        )
