"""Layers that cut stands into pieces: site layers, regions to group by, and bands along water."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo import problems
from orgbalt_geo.config import GroupLayer, Layer, Site, SiteLayer
from orgbalt_geo.errors import InputError, listing
from orgbalt_geo.inputs import features, files, sources, text
from orgbalt_geo.inputs.sources import Source
from orgbalt_geo.inputs.vocabulary import SiteTypes
from orgbalt_geo.problems import NOTE, WARNING, Kind
from orgbalt_geo.spatial import crs as crss
from orgbalt_geo.spatial import overlaps, overlay, rasters, repair, store
from orgbalt_geo.spatial.crs import Box, Shapes

BETWEEN = "\x1f"  # joins the values of several columns into one label

REPAIRED = Kind(WARNING, "Invalid polygons have been repaired")
EMPTY = Kind(WARNING, "Features with empty geometry count for nothing")
ELSEWHERE = Kind(
    WARNING, "The layer lies wholly outside the job's area", "Check that it is the right one."
)
SPELLINGS = Kind(NOTE, "Classes that differ only in letter case or accents are read as one")


@dataclass
class Cover:
    """Each polygon has a label: its values in `columns`, or its cell value."""

    name: str
    sources: list[Source]
    columns: list[str]
    is_raster: bool = False
    band_m: float = 0
    classes: dict[str, list[int]] = field(default_factory=dict)  # label -> SITE_ATTRIBUTES
    parts: list[store.Part] = field(default_factory=list)

    def site(self, label: str, types: SiteTypes) -> list[int] | None:
        """What a label says about the ground; None if the job file doesn't list it."""
        if not self.classes:
            values = {c: v for c, v in zip(self.columns, label.split(BETWEEN), strict=True) if v}
            return types.site(Site(**values), self.name)
        alike = [site for name, site in self.classes.items() if text.key(name) == text.key(label)]
        fallback = alike[0] if len(alike) == 1 else self.classes.get("*") if label else None
        return self.classes.get(label, fallback)


class Portion(NamedTuple):
    """What one task reads of one cover."""

    cover: int
    source: int
    part: features.Slice | rasters.Block | None
    box: Box | None  # in the source's CRS


class Staged(NamedTuple):
    part: store.Part
    labels: set[str]
    sha256: str
    problems: list[pd.DataFrame]


def open_site_layer(spec: SiteLayer, scratch: Path, types: SiteTypes) -> Cover:
    if isinstance(spec.path, Path) and spec.path.suffix.lower() in rasters.DRIVERS:
        paths = files.data_files(spec.path, rasters.DRIVERS, scratch)
        cover = Cover(spec.path.name, [_open_raster(p, spec) for p in paths], [], is_raster=True)
        if not spec.classes:
            raise InputError(f'{cover.name}: a raster needs "classes" to say what its values mean.')
    else:
        cover = _open(spec, scratch)
        own = [name for name in Site.model_fields if cover.sources[0].column(name)]
        cover.columns = [spec.column] if spec.column else [] if spec.everywhere else own
        if not spec.column and (spec.classes or not (own or spec.everywhere)):
            raise InputError(
                f'{cover.name}: say what the layer means, with "column" and "classes", or with '
                '"everywhere: {soil: organic, water: drained, nutrients: rich}". Its columns are: '
                f"{listing(cover.sources[0].columns, 30) or 'none'}."
            )
    given = {"": spec.everywhere} if spec.everywhere else spec.classes
    cover.classes = {
        name: types.site(site, f'site_layers: {cover.name}, class "{name}"')
        for name, site in given.items()
    }
    return _with_columns_checked(cover)


def open_regions(spec: GroupLayer, scratch: Path) -> Cover:
    cover = _open(spec, scratch)
    columns = cover.sources[0].columns
    if spec.column is None and len(columns) != 1:
        raise InputError(
            f'{cover.name}: name the column that tells its regions apart, as in "group_by: '
            f'{{path: {cover.name}, column: NAME}}". It has: {listing(columns, 30) or "none"}.'
        )
    cover.columns = [spec.column or columns[0]]
    return _with_columns_checked(cover)


def open_band(spec: Layer, scratch: Path, width_m: float) -> Cover:
    cover = _open(spec, scratch)
    cover.band_m = width_m
    return cover


def _open(spec: Layer, scratch: Path) -> Cover:
    opened = sources.open_layer(spec, scratch)
    return Cover(opened[0].name if len(opened) == 1 else spec.path.name, opened, [])


def _with_columns_checked(cover: Cover) -> Cover:
    for source in cover.sources:
        for column in cover.columns:
            source.required(column)
    return cover


def _open_raster(path: Path, spec: Layer) -> Source:
    stated, box = rasters.describe(path)
    crs = sources.settle_crs(path.name, crss.parse(stated, path.name), spec.crs, box)
    return Source(path.name, [], 1, path, crs=crs, box=box, read_as={"crs": crss.label(crs)})


def portions(covers: Sequence[Cover], box: Box, crs: CRS) -> list[Portion]:
    """The reading that it takes to cover a box."""
    found = []
    for c, cover in enumerate(covers):
        reach = crss.widened(box, cover.band_m)
        for s, source in enumerate(cover.sources):
            assert source.crs is not None
            near = crss.reproject_box(reach, crs, source.crs)
            if source.box is not None and not store.meets(source.box, near):
                continue
            if cover.is_raster and source.path:
                found += [Portion(c, s, b, near) for b in rasters.blocks(source.path, near)]
            elif source.rows > features.SLICE_ROWS and _is_corner(near, source.box):
                found.append(Portion(c, s, None, near))
            else:
                found += [Portion(c, s, part, None) for part in features.slices(source)]
    return found


def _is_corner(box: Box, whole: Box | None) -> bool:
    return whole is not None and shapely.box(*box).area < shapely.box(*whole).area / 10


def stage(cover: Cover, portion: Portion, box: Box, crs: CRS, path: Path) -> Staged:
    source = cover.sources[portion.source]
    assert source.crs is not None
    if isinstance(portion.part, rasters.Block) and source.path:
        shapes, names, cells = rasters.polygons(source.path, portion.part)
        labels, sha256 = np.array(names, object), features.sha256(cells)
        rows = np.zeros(len(shapes), int)  # patches never overlap, so they share one rank
    else:
        columns = [source.required(column) for column in cover.columns]
        assert not isinstance(portion.part, rasters.Block)
        read = features.read(source, columns, portion.part, portion.box)
        assert read.shapes is not None
        shapes, sha256, rows = read.shapes, read.sha256, read.cells.index.to_numpy()
        texts = [text.labels(read.cells[column]) for column in columns]
        labels = np.array(
            [*map(BETWEEN.join, zip(*texts, strict=True))] or [""] * len(rows), object
        )
    seen, empty = set(labels), shapely.is_empty(shapes)
    flat = ~empty & (shapely.get_dimensions(shapes) < 2)
    if flat.any() and not cover.band_m:
        raise InputError(
            f"{source.name}, row {rows[flat][0]}: the geometry is not a polygon. Give polygons."
        )
    reach = crss.widened(box, cover.band_m)
    near = store.meets(shapely.bounds(shapes).T, crss.reproject_box(reach, crs, source.crs))
    shapes = crss.reproject(shapes[near], source.crs, crs, densify=cover.is_raster)
    valid, was_invalid = repair.repaired(shapes)
    if cover.band_m:
        valid = shapely.buffer(np.where(flat[near], shapes, valid), cover.band_m)
    parts, origin = repair.subdivide(valid)
    order = portion.source * features.ROWS_PER_FILE + rows[near][origin]
    frame = pd.DataFrame({"order": order, "label": pd.array(labels[near][origin], dtype="str")})
    found = [
        problems.of_file(kind, source.name, value=f"row {listing(at, 5)}")
        for kind, at in ((REPAIRED, rows[near][was_invalid]), (EMPTY, rows[empty]))
        if len(at) and not (cover.is_raster and kind is REPAIRED)
    ]
    return Staged(store.write(frame, parts, path), seen, sha256, found)


def check_labels(cover: Cover, seen: set[str], whole: bool) -> list[pd.DataFrame]:
    """`whole` says that `seen` holds the labels of the whole layer."""
    if not any(part.rows for part in cover.parts):
        found = [problems.of_file(ELSEWHERE, cover.name)]
    else:
        found = []
    if not cover.classes or not seen:
        return found
    listed = {text.key(name) for name in cover.classes}
    matching = sorted(label for label in seen if text.key(label) in listed)
    if whole and not matching and "*" not in listed:
        raise InputError(
            f"{cover.name}: none of the classes in the job file ({listing(cover.classes)}) occurs "
            f'in it. It has: {listing(sorted(seen), 30)}. Correct "classes".'
        )
    folded = [label for label in matching if label not in cover.classes and not label.isdigit()]
    if folded:
        found.append(problems.of_file(SPELLINGS, cover.name, value=listing(folded)))
    return found


def near(cover: Cover, shapes: Shapes) -> tuple[overlay.Classes, list[str], bool]:
    """The cover around these shapes; its labels; and whether polygons of two classes overlap."""
    frame, polygons = store.read(cover.parts, tuple(shapely.total_bounds(shapes)))
    if not len(frame):
        return overlay.Classes(polygons, np.zeros(0, int)), [], False
    needed = np.unique(shapely.STRtree(polygons).query(shapes)[1])
    frame, polygons = frame.iloc[needed], polygons[needed]
    codes, labels = pd.factorize(frame["label"])
    trimmed, later, earlier = overlaps.without_overlaps(polygons, frame["order"].to_numpy())
    lost_m2 = shapely.area(polygons[later]) - shapely.area(trimmed[later])
    clash = bool(((codes[later] != codes[earlier]) & (lost_m2 > overlay.SLIVER_M2)).any())
    return overlay.Classes(trimmed, codes), list(labels), clash
