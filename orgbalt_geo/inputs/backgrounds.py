"""The user's own pictures and layers, which go behind the report's maps and into no result."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats import features, files, openers, rasters, sources
from orgbalt_geo.inputs.formats.drawings import taking
from orgbalt_geo.inputs.formats.features import Features
from orgbalt_geo.inputs.formats.rasters import Rgba, View
from orgbalt_geo.inputs.formats.sources import GisSource
from orgbalt_geo.keys.layers import Layer
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box


class Tile(NamedTuple):
    """One file of a picture."""

    path: Path
    crs: CRS
    box: Box


class Lines(NamedTuple):
    """A vector layer, in the working CRS."""

    name: str
    shapes: Shapes


class Backgrounds(NamedTuple):
    tiles: Sequence[Tile] = ()  # the first lies on top
    layers: Sequence[Lines] = ()


def open_all(specs: Sequence[Layer], view: View, scratch: Path) -> Backgrounds:
    """The backgrounds, read now so that a damaged file is refused before the calculation."""
    tiles, layers = [], []
    for spec in specs:
        if paths := _picture_files(spec, scratch):
            of_picture = [_tile(path, spec) for path in paths]
            name, in_view = spec.path.name, picture(of_picture, view) is not None
            tiles += of_picture
        else:
            opened = openers.open_gis_layer(spec, scratch, taking.Wanted("areas and lines"))
            shapes = np.concatenate([read_near(one, [], view).shapes for one in opened])
            name, in_view = opened[0].name, len(shapes) > 0
            layers.append(Lines(spec.layer or Path(name).stem, shapes))
        if not in_view:
            raise InputError(
                tr(
                    "{file}: lies wholly outside the maps. Check its CRS and that it covers the "
                    'site, or remove it from "background".',
                    file=name,
                )
            )
    return Backgrounds(tiles, layers)


def _picture_files(spec: Layer, scratch: Path) -> list[Path]:
    """Empty for a vector layer. In a folder or archive that has both, the layers count."""
    if not isinstance(spec.path, Path):
        return []
    choices = [openers.MAIN_VECTORS, rasters.DRIVERS, openers.EXCHANGE_VECTORS, rasters.PICTURES]
    found, _ = files.choose(spec.path, choices, scratch)
    return found if found[0].suffix.lower() not in openers.VECTORS else []


def _tile(path: Path, spec: Layer) -> Tile:
    with sources.reading(path.name):
        stated, box, _ = rasters.describe(path, is_picture=True)
    crs = openers.resolve_crs(path.name, coordinate_systems.parse(stated, path.name), spec.crs, box)
    return Tile(path, crs, box)


def picture(tiles: Sequence[Tile], view: View) -> Rgba | None:
    """The tiles as one image. None if none is in view."""
    whole = None
    for tile in tiles:
        is_near = boxes.meets(tile.box, view.box_in(tile.crs))
        if is_near and (rgba := rasters.colours(tile.path, tile.crs, view)) is not None:
            whole = rgba if whole is None else np.where(whole[3] > 0, whole, rgba)
    return whole


def read_near(source: GisSource, columns: Sequence[str], view: View) -> Features:
    """The features in view, unchecked and in the view's CRS."""
    near = view.box_in(source.crs)
    read = features.read(source, columns, box=near)
    rows = np.flatnonzero(boxes.meets(shapely.bounds(read.shapes).T, near))
    shapes = coordinate_systems.reproject(read.shapes[rows], source.crs, view.crs)
    placed = np.isfinite(shapely.length(shapes))
    return Features(read.cells.iloc[rows[placed]], shapes[placed], read.sha256)
