"""Choose and open the layers of a vector file that GDAL reads."""

from dataclasses import replace
from pathlib import Path

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.formats import datasets, domains
from orgbalt_geo.inputs.formats.datasets import Dataset
from orgbalt_geo.inputs.formats.sources import Source, reading
from orgbalt_geo.spatial import coordinate_systems

REGISTER_LAYERS = ("nogabali_pilna_datubaze", "stand", "eraldis")

REGISTER_LAYER_TAKEN = Kind(
    NOTE,
    "Of its several layers, only the one with a register's name is read",
    'To read another, name it with "layer".',
)


def open_chosen_layer(dataset: Dataset, wanted: str | None, geometry: bool | None) -> Source:
    """The layer that is named, or else the only one that fits. `geometry` is as in `open_layer`."""
    path, layers = dataset.path, dict(datasets.layers(dataset))
    if wanted is not None:
        chosen = [name for name in layers if name == wanted]
        chosen = chosen or [name for name in layers if text.key(name) == text.key(wanted)]
        if len(chosen) != 1:
            raise InputError(
                tr(
                    '{file}: no layer "{layer}". Set "layer" to one of: {known}.',
                    file=path.name,
                    layer=wanted,
                    known=listing(layers, 30),
                )
            )
        return open_dataset(dataset, chosen[0])
    fitting = [name for name, kind in layers.items() if bool(kind) != (geometry is False)]
    known = [name for name in fitting if text.key(name) in REGISTER_LAYERS and geometry is None]
    chosen = known or fitting or list(layers)
    if len(chosen) != 1:
        raise InputError(
            tr(
                '{file}: has {count} layers: {layers}. Name one, as in "{{path: {file}, layer: '
                '{layer}}}".',
                file=path.name,
                count=len(chosen),
                layers=listing(chosen, 30),
                layer=chosen[0] if chosen else "NAME",
            )
        )
    source = open_dataset(dataset, chosen[0])
    if len(fitting) > 1:
        note = problems.of_file(REGISTER_LAYER_TAKEN, path.name, value=chosen[0])
        return replace(source, findings=source.findings + note)
    return source


def open_dataset(dataset: Dataset, layer: str) -> Source:
    name = dataset.path.name
    info = datasets.describe(dataset, layer)
    columns, id_column = list(info["fields"]), info["fid_column"]
    if info["driver"] in ("GPKG", "OpenFileGDB") and id_column and id_column not in columns:
        columns.append(id_column)
    has_geometry = info["geometry_type"] is not None
    rows, extent = (
        datasets.rows_and_extent(dataset, info) if has_geometry else (info["features"], None)
    )
    in_other_layers = 0
    if dataset.rows is not None:
        others = [other.name for other in datasets.layers(dataset) if other.name != layer]
        in_other_layers = sum(datasets.describe(dataset, other)["features"] for other in others)
        if rows + in_other_layers < dataset.rows:
            raise InputError(
                tr(
                    "{file}: only {count:,} of its {total:,} features can be read. Export it "
                    "again, for example as GeoPackage.",
                    file=name,
                    count=rows + in_other_layers,
                    total=dataset.rows,
                )
            )
    return Source(
        name=name,
        columns=columns,
        rows=rows,
        path=dataset.path,
        layer=layer,
        driver=info["driver"],
        id_column=id_column,
        encoding=dataset.encoding,
        crs=coordinate_systems.parse(info["crs"], name),
        box=extent.box if extent else None,
        box_holds_all=extent.holds_all if extent else True,
        has_geometry=has_geometry,
        marks={"."} if info["driver"] == "GML" else None,
        read_as={"layer": layer, **dataset.read_as},
        findings=dataset.findings,
        gdal_name=info["gdal_name"],
        gdal_options=dataset.options,
        features_offered=dataset.features_offered - in_other_layers,
        is_multipatch=datasets.is_multipatch(dataset, info),
        domains=domains.of_layer(dataset.path, info),
    )


def layer_names(path: Path) -> list[str]:
    """Of a GeoPackage or geodatabase that has been opened before."""
    with reading(path.name):
        return [layer.name for layer in datasets.layers(Dataset(path))]


def open_ogr(path: Path, layer: str) -> Source:
    """Another layer of a GeoPackage or geodatabase that has been opened before."""
    with reading(path.name):
        return open_dataset(Dataset(path), layer)
