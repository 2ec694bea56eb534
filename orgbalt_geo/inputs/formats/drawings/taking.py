"""Read a drawing, take areas, lines or points from it, and account for every entity."""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import pandas as pd
import shapely
from pyproj import CRS

from orgbalt_geo.common import limits, problems, text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import Findings, Kind
from orgbalt_geo.inputs.formats.drawings import choosing, kml, labels, picking, rules, units
from orgbalt_geo.inputs.formats.drawings.entities import (
    LAYER,
    NAME,
    Drawing,
    Entity,
    Feature,
    Form,
    Picked,
    Scale,
    shapes_of,
)
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent

SUFFIXES = (".dxf", ".kml")

Sort = Literal["areas", "lines", "points", "areas and lines"]
NONE_TO_READ = {
    "areas": gettext_noop("has no areas to read."),
    "lines": gettext_noop("has no lines to read."),
    "points": gettext_noop("has no points to read."),
    "areas and lines": gettext_noop("has no areas and lines to read."),
}


class Wanted(NamedTuple):
    """What a drawing is read for."""

    sort: Sort = "areas"
    # The shapes are things with ids, and no zones of a map. A point that is drawn twice is one.
    is_layout: bool = False
    where: ReferenceExtent | None = None
    leave_out: Sequence[str] = ()  # layers, folders, blocks or placemarks
    outermost: bool = False  # a shape around others is ground
    others: Sequence[tuple[Sort, str | None]] = ()  # what else is read from it, by layer
    with_labels: bool = True  # the features' names are of use
    id_column: str = ""  # an attribute that names the features, so that labels are not needed
    is_for_depths: bool = False  # its labels are depths of peat
    # A job's replacement for `pick`, which adds its rules and checks.
    picker: Callable[[str, list[Entity], "Wanted", Scale], Picked] | None = None

    def shares_layers_with(self, sort: Sort) -> bool:
        """Whether shapes of this sort are read from the same layers."""
        return (sort, None) in self.others


AREAS = Wanted()


class AccountLine(NamedTuple):
    """One line of the account."""

    layer: str
    type: str
    entities: int
    rule: Kind


class Taken(NamedTuple):
    shapes: Shapes
    cells: pd.DataFrame  # indexed by row
    account: list[AccountLine]
    findings: Findings  # the account, and remarks on the whole
    factor: float  # what the coordinates were multiplied by


class _Choice(NamedTuple):
    """What the job's keys and the drawing's switches leave to be read."""

    entities: list[Entity]
    left_out: dict[Entity, Kind]  # all the others, and why
    labels: list[Entity]  # that may name a feature, on any layer
    is_hidden: bool  # all of `entities` are hidden in the drawing


def read_drawing(path: Path, encoding: str | None = None) -> Drawing:
    """Every entity of a DXF or KML file. It needs no CRS."""
    status = path.stat()
    if status.st_size > limits.DRAWING_BYTES:
        raise InputError(
            tr(
                "{file}: has {size_mb:,.0f} MB, and the limit for a drawing is {limit:,.0f} MB. "
                "Save only the layers that are needed.",
                file=path.name,
                size_mb=status.st_size / 1000000.0,
                limit=limits.DRAWING_BYTES / 1000000.0,
            )
        )
    return _read(path, encoding, hashlib.sha256(path.read_bytes()).hexdigest())


@lru_cache(maxsize=1)  # one file is often read for pads, turbines and roads in turn
def _read(path: Path, encoding: str | None, _sha256: str) -> Drawing:
    if path.suffix.lower() == ".kml":
        return kml.read_kml(path, encoding)
    from orgbalt_geo.inputs.formats.drawings import dxf  # ezdxf is slow to import

    return dxf.read_dxf(path, encoding)


def take(
    drawing: Drawing, wanted: Wanted, layer: str | None = None, crs: CRS | None = None
) -> Taken:
    """The wanted shapes with their cells. Without a CRS, a DXF file is taken to be in metres."""
    name = drawing.name
    choice = _choose(drawing, wanted, layer)
    fit = units.fit(drawing, choice.entities, crs or drawing.crs, wanted.where)
    seen = [entity for entity in choice.entities if entity not in fit.strays]
    try:
        picked = (wanted.picker or pick)(name, seen, wanted, fit.scale)
        picked.features.sort(key=lambda feature: feature.first.row)
        names, on_labels = _labelled(name, picked.features, choice.labels, wanted, fit.scale)
        if wanted.sort in ("areas", "areas and lines") and not wanted.is_layout:
            meanings = [
                _meaning(*pair, wanted) for pair in zip(picked.features, names, strict=True)
            ]
            picked = picking.inner_zones(picked, meanings)
    except shapely.errors.GEOSException as error:
        raise InputError(
            tr(
                "{file}: its shapes can't be put together ({error}). It may be damaged. {remedy}",
                file=name,
                error=error,
                remedy=tr(rules.CHOOSE),
            )
        ) from None
    usual = {entity: _usual_rule(entity, wanted, fit.scale) for entity in seen}
    strays = dict.fromkeys(fit.strays, rules.STRAY)
    account = _account(drawing, usual | choice.left_out | strays | picked.rules)
    kept = [index for index, feature in enumerate(picked.features) if not feature.shape.is_empty]
    features = [picked.features[index] for index in kept]
    cells = _cells(drawing, features, [names[index] for index in kept])
    found = _remarks(drawing, features, wanted, layer, fit.factor)
    found += problems.of_remarks(on_labels, name)
    if choice.is_hidden and features:
        found += problems.of_file(rules.ALL_HIDDEN, name, value=layer or "")
    if nameless := choosing.nameless_blocks(drawing, seen, wanted.leave_out):
        found += problems.of_file(rules.NAMELESS_BLOCKS, name, value=listing(nameless))
    shapes = shapes_of(features)
    if fit.factor != 1:
        shapes = shapely.transform(shapes, lambda coordinates: coordinates * fit.factor)
    return Taken(shapes, cells, account, found + _account_problems(name, account), fit.factor)


def has_probes(
    drawing: Drawing, leave_out: Sequence[str], layer: str | None, crs: CRS | None
) -> bool:
    """Whether the drawing gives its depths at points, and not by zones."""
    entities = _choose(drawing, Wanted("points", leave_out=leave_out), layer).entities
    fit = units.fit(drawing, entities, crs or drawing.crs, None)
    return picking.has_probes(entities, fit.scale)


def _choose(drawing: Drawing, wanted: Wanted, layer: str | None) -> _Choice:
    unwanted = {entity for name in wanted.leave_out for entity in choosing.named(drawing, name)}
    chosen = choosing.on_layer(drawing, layer) - unwanted
    if layer is None:
        chosen -= _claimed(drawing, wanted)
    hidden = 0  # by how many switches even the least hidden of the chosen is hidden
    if layer is not None or drawing.format == "KML":
        hidden = min((entity.hidden for entity in chosen if entity.rule is None), default=0)

    left_out: dict[Entity, Kind] = {}
    for entity in drawing.entities:
        if entity.rule == rules.PAPER_SPACE:
            left_out[entity] = rules.PAPER_SPACE
        elif entity not in chosen and entity.rule != rules.LINKED:
            left_out[entity] = rules.NOT_CHOSEN
        elif entity.hidden > hidden and entity.rule != rules.ANNOTATION:
            left_out[entity] = rules.HIDDEN
        elif entity.rule and entity.rule != rules.UNREADABLE:  # which may be a symbol's part
            left_out[entity] = entity.rule
    texts = [e for e in drawing.entities if e.form == Form.LABEL and e.hidden <= hidden]
    return _Choice(
        entities=[entity for entity in drawing.entities if entity not in left_out],
        left_out=left_out,
        labels=[label for label in texts if label not in unwanted],
        is_hidden=hidden > 0,
    )


def _claimed(drawing: Drawing, wanted: Wanted) -> set[Entity]:
    """What lies on layers that are named for another purpose: lines, or a symbol's parts."""
    claimed: set[Entity] = set()
    for sort, layer in wanted.others:
        if layer is None or wanted.sort == "points" or sort == wanted.sort == "areas":
            continue
        theirs = choosing.on_layer(drawing, layer)
        if sort == "points":
            claimed |= {entity for entity in theirs if entity.blocks}
        else:
            claimed |= {entity for entity in theirs if entity.form == Form.LINE}
    return claimed


def pick(name: str, entities: list[Entity], wanted: Wanted, scale: Scale) -> Picked:
    """The wanted sort of shapes among these entities. `name` is the file's, for messages."""
    if wanted.sort == "points":
        return picking.pick_points(entities, scale, merge=wanted.is_layout)
    if wanted.sort == "lines":
        return picking.pick_lines(name, entities, scale, wanted.shares_layers_with("areas"))
    if wanted.sort == "areas":
        picked = picking.pick_areas(name, entities, scale, wanted.shares_layers_with("lines"))
        picking.refuse_gaps(name, picked, scale)
        return picked
    picked = picking.pick_areas(name, entities, scale, with_lines=True)
    as_lines = (rules.OTHER_FORM, rules.RUNS_ON)
    loose = [entity for entity, rule in picked.rules.items() if rule in as_lines]
    features = [*picked.features, *(Feature(line.shape, [line]) for line in loose)]
    return Picked(features, picked.rules | dict.fromkeys(loose, rules.AS_LINES))


def _usual_rule(entity: Entity, wanted: Wanted, scale: Scale) -> Kind:
    """What becomes of an entity of which nothing more is said."""
    if entity.rule:
        return entity.rule
    if entity.form == Form.LABEL:
        return rules.ANNOTATION
    if entity.form == Form.SYMBOL:
        return rules.AS_PARTS
    if wanted.sort == "points":
        if wanted.is_for_depths and picking.is_zone(entity, scale):
            return rules.ZONES_AMONG_PROBES
        return rules.AS_POINTS if entity.form == Form.POINT else rules.OTHER_FORM
    if entity.form == Form.POINT:
        is_read = any(sort == "points" for sort, _ in wanted.others)
        return rules.OTHER_FORM if is_read or wanted.sort == "lines" else rules.MARKERS
    return rules.AS_LINES if wanted.sort == "lines" else rules.AS_AREAS


def _labelled(
    name: str, features: list[Feature], texts: list[Entity], wanted: Wanted, scale: Scale
) -> labels.Labelled:
    columns = {text.key(column) for feature in features for column in feature.attributes()}
    has_ids = text.key(wanted.id_column) in columns - {"", "text"}
    if wanted.sort not in ("areas", "points") or not wanted.with_labels or has_ids:
        return labels.Labelled(labels.given_names(features), [])
    if wanted.is_for_depths:
        return labels.depths(name, features, texts, scale)
    return labels.names(features, texts, scale, are_ids=wanted.is_layout)


def _meaning(feature: Feature, name: str, wanted: Wanted) -> picking.Meaning:
    """What an area says of its ground. A layer's name may be a class, but it is no depth."""
    if wanted.sort != "areas" or not wanted.with_labels:
        return picking.Meaning({}, "")
    cells = feature.attributes() | ({NAME: name} if name else {})
    return picking.Meaning(cells, "" if wanted.is_for_depths else feature.first.layer)


def _cells(drawing: Drawing, features: list[Feature], names: list[str]) -> pd.DataFrame:
    cells = pd.DataFrame([f.cells() for f in features], [f.first.row for f in features], dtype=str)
    cells[NAME] = names
    if drawing.format == "DXF":
        cells["Text"] = cells[NAME]
    return cells.reindex(columns=list(dict.fromkeys([NAME, LAYER, *cells]))).fillna("").astype(str)


def _remarks(
    drawing: Drawing, features: list[Feature], wanted: Wanted, layer: str | None, factor: float
) -> Findings:
    remarks = []
    layers = list(dict.fromkeys(feature.first.layer for feature in features))
    if drawing.format == "DXF" and len(layers) > 1 and choosing.is_whole(drawing, layer):
        remarks.append((rules.CAD_LAYERS, listing(layers, 30)))
    symbols = list(dict.fromkeys(f.first.block_name or f.first.type for f in features))
    if wanted.sort == "points" and len(symbols) > 1:
        remarks.append((rules.MIXED_POINTS, listing(symbols, 30)))
    if factor != 1:
        remarks.append((rules.OTHER_UNIT, tr(units.UNIT_NAMES[factor])))
    elif drawing.declared_unit_m not in (None, 1):
        remarks.append((rules.UNIT_IGNORED, tr(units.UNIT_NAMES[drawing.declared_unit_m or 1])))
    return problems.of_remarks(remarks, drawing.name)


def take_all(
    drawings: list[Drawing], wanted: Wanted, layer: str | None, crs: CRS | None
) -> list[tuple[Drawing, Taken]]:
    """Each drawing that has anything, and what is taken. The first carries the others' problems."""
    choosing.refuse_unknown_names(drawings, layer, wanted.leave_out)
    name = drawings[0].name
    taken = [(drawing, take(drawing, wanted, layer, crs)) for drawing in drawings]
    filled = [(drawing, one) for drawing, one in taken if len(one.shapes)]
    found = problems.combine(one.findings for _, one in taken if not len(one.shapes))
    if not filled:
        causes = problems.grouped(found.table()) or [tr("It is empty.")]
        advice = tr('Areas need no size, lines need a "width_m", and points a "radius_m".')
        raise InputError("\n".join([f"{name}: {tr(NONE_TO_READ[wanted.sort])} {advice}", *causes]))
    if len(filled) > 1 and wanted.is_layout:
        files = listing(drawing.name for drawing, _ in filled)
        found += problems.of_file(rules.SEVERAL_FILES, name, value=files)
    drawing, first = filled[0]
    return [(drawing, first._replace(findings=first.findings + found)), *filled[1:]]


def _account(drawing: Drawing, ruled: dict[Entity, Kind]) -> list[AccountLine]:
    """What became of the entities, counted by layer and type."""
    counts = Counter(
        (e.layer if drawing.format == "DXF" else "/".join(e.layers), e.type, ruled[e])
        for e in drawing.entities
    )
    return [AccountLine(layer, kind, count, rule) for (layer, kind, rule), count in counts.items()]


def _account_problems(name: str, account: list[AccountLine]) -> Findings:
    """A row for each line of the account, with a value such as "2 TEXT (WTG)"."""
    rows = [(*line.rule, f"{line.entities} {line.type} ({line.layer})") for line in account]
    lines = pd.DataFrame(rows, columns=["severity", "cause", "remedy", "value"])
    [blank] = problems.of_file(rules.AS_AREAS, name).parts  # a drawing may have thousands of lines
    return Findings((blank.iloc[[0] * len(lines)].reset_index(drop=True).assign(**lines),))
