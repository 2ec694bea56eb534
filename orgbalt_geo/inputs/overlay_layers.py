"""Layers that cut stands into pieces: site layers, regions to group by, and bands along water."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs import soil_maps
from orgbalt_geo.inputs.formats import files, openers, rasters, sources
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.inputs.soil_maps import SoilMap
from orgbalt_geo.inputs.stands.vocabulary import SiteTypes
from orgbalt_geo.keys.layers import GroupLayer, Layer, Site, SiteLayer
from orgbalt_geo.spatial import coordinate_systems
from orgbalt_geo.spatial.repair import CHECK_REPAIR

BETWEEN = "\x1f"  # joins the values of several columns into one label

REPAIRED = Kind(WARNING, "Invalid polygons have been repaired", CHECK_REPAIR)
EMPTY = Kind(WARNING, "Features with empty geometry count for nothing")
CLASS_IS_NODATA = Kind(
    WARNING,
    "A listed class is the raster's nodata value, so it never applies",
    "If those cells do hold this class, remove the nodata value from the raster.",
)


@dataclass
class OverlayLayer:
    """Each polygon has a label: its values in `columns`, or its cell value."""

    name: str
    sources: list[GisSource]
    columns: list[str]
    is_raster: bool = False
    band_m: float = 0
    classes: dict[str, list[int]] = field(default_factory=dict)  # label -> SITE_ATTRIBUTES
    keep_stand_peat: bool | None = None

    def site(self, label: str, types: SiteTypes) -> list[int] | None:
        """What a label says about the ground; None if the job file doesn't list it."""
        if not self.classes:  # the layer has our own columns
            cells = zip(self.columns, label.split(BETWEEN), strict=True)
            return types.site(Site(**{name: cell for name, cell in cells if cell}), self.name)
        if label in self.classes:
            return self.classes[label]
        alike = [site for name, site in self.classes.items() if text.key(name) == text.key(label)]
        if len(alike) == 1:
            return alike[0]
        return self.classes.get("*") if label else None


@dataclass(kw_only=True)
class SoilMapLayer(OverlayLayer):
    """A known soil map. The job's classes are `overrides` of our own reading."""

    soil_map: SoilMap
    overrides: dict[str, list[int]]

    def cell(self, label: str) -> str:
        """Of the label's columns, the first that names a soil."""
        return next((cell for cell in label.split(BETWEEN) if text.key(cell)), "")

    def site(self, label: str, types: SiteTypes) -> list[int] | None:
        cell = self.cell(label)
        alike = [name for name in self.overrides if self.soil_map.names(name, cell)]
        for name in (*label.split(BETWEEN), *alike):  # a cell as it is written comes first
            if name in self.overrides:
                return self.overrides[name]
        if (meaning := self.soil_map.meaning(cell)) is not None:
            return types.site(meaning, self.name)
        return self.overrides.get("*") if cell else None


def open_site_layer(spec: SiteLayer, scratch: Path, types: SiteTypes) -> OverlayLayer:
    """A site layer, with what each of its classes says of the ground."""
    may_be_packed = bool(spec.classes and not spec.column)
    if paths := raster_files(spec.path, scratch, may_be_packed):
        opened = [open_raster(path, spec, spec.classes) for path in paths]
        layer = OverlayLayer(spec.path.name, opened, [], is_raster=True)
        if not spec.classes:
            raise InputError(
                tr('{file}: a raster needs "classes" to say what its values mean.', file=layer.name)
            )
    else:
        layer = _open_site_polygons(spec, scratch)
        site_columns = [name for name in Site.model_fields if layer.sources[0].column(name)]
        if soil_map := _as_soil_map(layer, spec, types, has_site_columns=bool(site_columns)):
            return _with_columns_checked(replace(soil_map, keep_stand_peat=spec.keep_stand_peat))
        if spec.column and not spec.classes:
            raise InputError(
                tr(
                    '{file}: "column" needs "classes", which says what its values mean. Add them.',
                    file=layer.name,
                )
            )
        layer.columns = [spec.column] if spec.column else [] if spec.everywhere else site_columns
        if not spec.column and (spec.classes or not (site_columns or spec.everywhere)):
            raise InputError(
                tr(
                    '{file}: say what the layer means, with "column" and "classes", or with '
                    '"everywhere: {{soil: organic, water: drained, nutrients: rich}}". Its '
                    "columns are: {columns}.",
                    file=layer.name,
                    columns=listing(layer.sources[0].columns, 30) or tr("none"),
                )
            )
    given = {"": spec.everywhere} if spec.everywhere else spec.classes
    layer.classes = _classes(given, layer.name, types)
    return _with_columns_checked(replace(layer, keep_stand_peat=spec.keep_stand_peat))


def _open_site_polygons(spec: SiteLayer, scratch: Path) -> OverlayLayer:
    """Of a file's several layers, Estonia's soil map is taken if the job describes no other."""
    try:
        return _open(spec, scratch, taking.Wanted(with_labels=not spec.everywhere))
    except InputError:
        if not (spec.layer or spec.column or spec.everywhere):
            with suppress(InputError):
                return _open(spec.model_copy(update={"layer": soil_maps.ESTONIAN_LAYER}), scratch)
        raise


def _as_soil_map(
    layer: OverlayLayer, spec: SiteLayer, types: SiteTypes, has_site_columns: bool
) -> SoilMapLayer | None:
    """None unless the layer is a known soil map whose meaning is given in no other way."""
    source = layer.sources[0]
    soil_map = soil_maps.recognised(source)
    if soil_map is None or spec.everywhere or (spec.column and spec.classes):
        return None
    if has_site_columns and not (spec.column or spec.classes):
        return None
    columns = soil_map.columns_in(source)
    if spec.column:
        if source.required(spec.column) not in columns:
            return None
        columns = [spec.column]
    overrides = _classes(spec.classes, layer.name, types)
    return SoilMapLayer(layer.name, layer.sources, columns, soil_map=soil_map, overrides=overrides)


def _classes(given: dict[str, Site], layer_name: str, types: SiteTypes) -> dict[str, list[int]]:
    return {
        name: types.site(
            site, tr('site_layers: {file}, class "{name}"', file=layer_name, name=name)
        )
        for name, site in given.items()
    }


def open_regions(spec: GroupLayer, scratch: Path) -> OverlayLayer:
    """The layer by whose column the results are grouped."""
    layer = _open(spec, scratch)
    columns = layer.sources[0].columns
    if spec.column is None and len(columns) != 1:
        raise InputError(
            tr(
                '{file}: name the column that tells its regions apart, as in "group_by: {{path: '
                '{file}, column: NAME}}". It has: {columns}.',
                file=layer.name,
                columns=listing(columns, 30) or tr("none"),
            )
        )
    layer.columns = [spec.column or columns[0]]
    return _with_columns_checked(layer)


def open_band(spec: Layer, scratch: Path, width_m: float) -> OverlayLayer:
    """The ground within `width_m` of a layer's areas and lines."""
    return replace(_open(spec, scratch, taking.Wanted("areas and lines")), band_m=width_m)


def _open(spec: Layer, scratch: Path, wanted: taking.Wanted = taking.AREAS) -> OverlayLayer:
    opened = openers.open_gis_layer(spec, scratch, wanted)
    return OverlayLayer(opened[0].name if len(opened) == 1 else spec.path.name, opened, [])


def _with_columns_checked(layer: OverlayLayer) -> OverlayLayer:
    for source in layer.sources:
        for column in layer.columns:
            source.required(column)
    return layer


def raster_files(path: object, scratch: Path, may_be_packed: bool) -> list[Path]:
    """The raster files behind a path.

    Empty for a vector layer. An archive may have both, so the job's keys show which is meant.
    """
    if not isinstance(path, Path):
        return []
    suffix = path.suffix.lower()
    if suffix in rasters.DRIVERS:
        return files.choose(path, [rasters.DRIVERS], scratch)[0]
    if not (may_be_packed and (suffix in files.ARCHIVES or path.is_dir())):
        return []
    found, _ = files.choose(path, [rasters.DRIVERS, openers.VECTORS, openers.TABLES], scratch)
    return [file for file in found if file.suffix.lower() in rasters.DRIVERS]


def open_raster(path: Path, spec: Layer, classes: Iterable[str] = ()) -> GisSource:
    """One raster file with its CRS checked. `classes` are the values that the job lists."""
    with sources.reading(path.name):
        stated, box, nodata = rasters.describe(path)
    crs = openers.resolve_crs(path.name, coordinate_systems.parse(stated, path.name), spec.crs, box)
    found = Findings()
    if nodata and text.key(nodata) in map(text.key, classes):
        found += problems.of_file(CLASS_IS_NODATA, path.name, value=nodata)
    read_as = {"crs": coordinate_systems.label(crs)}
    return GisSource(path.name, [], 1, path, crs=crs, box=box, read_as=read_as, findings=found)
