"""List the entities of a DXF file, with its blocks unfolded where they are inserted."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import ezdxf
import numpy as np
import shapely
from ezdxf import dynblkhelper, xclip
from ezdxf.document import Drawing as Document
from ezdxf.entities import DXFGraphic, DXFTagStorage, Insert
from ezdxf.math import Vec3
from shapely import Geometry

from orgbalt_geo.common import limits
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.drawings import dxf_records, rules
from orgbalt_geo.inputs.formats.drawings.dxf_shapes import Shape, checked, shape_of
from orgbalt_geo.inputs.formats.drawings.entities import LAYER, NAME, Drawing, Entity, Form

TEXTS = ("TEXT", "MTEXT", "ATTRIB", "MULTILEADER", "MLEADER")
ANNOTATIONS = (
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "TOLERANCE", "ATTDEF"),
    *("WIPEOUT", "IMAGE", "PDFUNDERLAY", "PDFREFERENCE", "DWFUNDERLAY", "DGNUNDERLAY", "OLE2FRAME"),
    *("OLEFRAME", "ACAD_TABLE", "VIEWPORT", "XLINE", "RAY", "LIGHT", "SHAPE", "RTEXT", *TEXTS),
)
UNITS_M = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 7: 1000.0, 14: 0.1}  # by $INSUNITS
UNMOVED = np.eye(3)

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its remarks reach the terminal


class Placement(NamedTuple):
    """Where a block is inserted, and what its parts take over from the inserts around them."""

    row: int
    matrix: Array = UNMOVED  # times (x, y, 1) from the left
    blocks: tuple[Entity, ...] = ()
    frozen: frozenset[str] = frozenset()
    window: Geometry | None = None  # if it is clipped


def read_dxf(path: Path, encoding: str | None) -> Drawing:
    try:
        document = dxf_records.load(path, encoding)
        with np.errstate(all="ignore"):
            entities = _Unfolder(path.name, document).entities()
        unit_m = UNITS_M.get(document.header.get("$INSUNITS", 0))
    except (InputError, MemoryError, OSError):
        raise
    except Exception as error:  # ezdxf meets damage with errors of every type
        cause = clip(" ".join(str(error).split()), 120).rstrip(".") or tr("it ends too early")
        raise InputError(
            tr(
                "{file}: can't be read as DXF ({cause}). It may be damaged, or a DWG file. Open "
                "it in a CAD program and save it as DXF again.",
                file=path.name,
                cause=cause,
            )
        ) from None
    return Drawing(path.name, "DXF", entities, declared_unit_m=unit_m)


def _decoded(words: str) -> str:
    decoded = ezdxf.decode_dxf_unicode(words) if "\\U+" in words else words
    return " ".join(decoded.encode(errors="replace").decode().split())


def _label(entity: DXFGraphic) -> tuple[str, Vec3] | None:
    """The words of a text, and where they stand. A leader's words stand at its arrow."""
    if hasattr(entity, "context"):
        tips = [v for leader in entity.context.leaders for ln in leader.lines for v in ln.vertices]
        if not tips or entity.context.mtext is None:
            return None
        return str(ezdxf.tools.text.plain_mtext(entity.context.mtext.default_content)), tips[0]
    if not hasattr(entity, "plain_text"):
        return None
    if hasattr(entity, "get_placement"):
        return entity.plain_text(), entity.ocs().to_wcs(entity.get_placement()[1] or Vec3())
    return entity.plain_text(), entity.dxf.insert


def _moved(shape: Geometry, matrix: Array) -> Geometry:
    if matrix is UNMOVED:
        return shape
    return shapely.transform(shape, lambda points: checked(points @ matrix[:2, :2] + matrix[2, :2]))


def _grid(insert: Insert) -> tuple[int, int]:
    """The columns and rows of a MINSERT."""
    dxf = insert.dxf
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    return columns, max(dxf.row_count, 1) if dxf.row_spacing else 1


def _matrices(insert: Insert) -> Iterator[tuple[Array, Vec3]]:
    """For each copy of the block, how it is moved and its insertion point."""
    dxf, axes = insert.dxf, insert.ocs()
    first = np.array(list(insert.matrix44().rows()))[np.ix_([0, 1, 3], [0, 1, 3])]
    for column, row in np.ndindex(_grid(insert)):
        offset = Vec3(column * dxf.column_spacing, row * dxf.row_spacing).rotate_deg(dxf.rotation)
        matrix = first.copy()
        matrix[2, :2] += axes.to_wcs(offset).xyz[:2]
        yield matrix, axes.to_wcs(dxf.insert + offset)


def _clipped(entity: Entity, window: Geometry) -> list[Entity]:
    """An outline that the window cuts still encloses what is left of its ground."""
    if entity.form == Form.OTHER or window.covers(entity.shape):
        return [entity]
    if entity.band is not None:
        entity.band = entity.band.intersection(window)
    elif entity.form == Form.LINE and entity.shape.is_ring:
        entity.form, entity.shape = Form.AREA, shapely.Polygon(entity.shape)
    seen = shapely.get_parts(entity.shape.intersection(window))
    same_kind = shapely.get_dimensions(seen) == shapely.get_dimensions(entity.shape)
    parts = [replace(entity, shape=part) for part in seen[same_kind & ~shapely.is_empty(seen)]]
    return parts or [replace(entity, form=Form.OTHER, rule=rules.INVISIBLE)]


class _Unfolder:
    def __init__(self, name: str, document: Document) -> None:
        self.name, self.document = name, document
        layers = {_decoded(layer.dxf.name).casefold(): layer for layer in document.layers}
        self.frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.off = {name for name, layer in layers.items() if layer.is_off()}
        self.shapes: dict[DXFGraphic, Shape | None] = {}
        self.sizes: dict[str, int] = {}
        self.vertices = 0

    def entities(self) -> list[Entity]:
        model = list(self.document.modelspace())
        if (count := sum(self._size(entity, ()) for entity in model)) > limits.DRAWING_ENTITIES:
            raise self._too_large(tr("{count:,} entities", count=count), limits.DRAWING_ENTITIES)
        found = [e for row, one in enumerate(model, 1) for e in self._unfold(one, Placement(row))]
        sheets = [block for block in self.document.blocks if block.is_any_paperspace]
        on_paper = [entity for sheet in sheets for entity in sheet]
        for row, entity in enumerate(on_paper, len(model) + 1):
            found.append(self._plain(entity, Placement(row)))
            found[-1].rule = rules.PAPER_SPACE
        return found

    def _too_large(self, amount: str, limit: int) -> InputError:
        return InputError(
            tr(
                "{file}: has {amount} with its blocks unfolded, and the limit is {limit:,}. Save "
                "only the layers that are needed.",
                file=self.name,
                amount=amount,
                limit=limit,
            )
        )

    def _size(self, entity: DXFGraphic, around: tuple[str, ...]) -> int:
        """How many entities it unfolds to, found without unfolding it."""
        if not isinstance(entity, Insert) or (block := entity.block()) is None:
            return 1
        if block.name in around or len(around) >= limits.DRAWING_NESTING:
            raise InputError(
                tr(
                    '{file}: the block "{block}" holds itself, or lies in over {limit} others. '
                    "Explode it, or mend the drawing with AUDIT.",
                    file=self.name,
                    block=clip(block.name),
                    limit=limits.DRAWING_NESTING,
                )
            )
        if block.name not in self.sizes:
            self.sizes[block.name] = sum(self._size(part, (*around, block.name)) for part in block)
        columns, rows = _grid(entity)
        return columns * rows * (1 + len(entity.attribs) + self.sizes[block.name])

    def _plain(self, source: DXFGraphic, at: Placement) -> Entity:
        """An entity with its layer and cells, but no shape yet."""
        is_unknown = isinstance(source, DXFTagStorage)
        given = source.graphic_properties() if is_unknown else source.dxf.all_existing_dxf_attribs()
        layer = _decoded(given.get("layer", "0"))
        around = at.blocks[-1].layers if at.blocks else ()
        if layer == "0" and around:
            layer = around[-1]
        layers = (*around, layer)
        cells = {
            LAYER: next((name for name in layers if name != "0"), "0"),
            "EntityHandle": source.dxf.handle or "",
            "Linetype": given.get("linetype", ""),
        }
        if at.blocks:
            cells = at.blocks[-1].cells | {LAYER: cells[LAYER]}
        entity = Entity(at.row, layers, source.dxftype(), cells=cells, blocks=at.blocks)
        layer_key = layer.casefold()
        is_switched_off = layer_key in self.frozen or layer_key in self.off
        entity.hidden = len(at.frozen | {layer_key} if is_switched_off else at.frozen)
        if given.get("invisible") or (entity.type == "ATTRIB" and given.get("flags", 0) & 1):
            entity.rule = rules.INVISIBLE
        elif layer_key == "defpoints" and entity.type == "POINT":
            entity.rule = rules.ANNOTATION  # what dimensions are measured from
        return entity

    def _unfold(self, source: DXFGraphic, at: Placement) -> list[Entity]:
        entity = self._plain(source, at)
        if entity.rule:
            return [entity]
        if isinstance(source, Insert):
            return self._inserted(source, entity, at)
        if entity.type in TEXTS and (label := _label(source)):
            words = _decoded(label[0])
            entity.form, entity.cells = Form.LABEL, entity.cells | {NAME: words, "Text": words}
            entity.shape = _moved(shapely.points(checked(label[1].xyz[:2])), at.matrix)
        elif entity.type in ANNOTATIONS:
            entity.rule = rules.ANNOTATION
        elif (shape := self._shape(source)) is None:
            entity.rule = rules.UNREADABLE
        elif shape.geometry.is_empty:
            entity.rule = rules.EMPTY
        else:
            entity.form, entity.shape = shape.form, _moved(shape.geometry, at.matrix)
            entity.band = None if shape.band is None else _moved(shape.band, at.matrix)
            self.vertices += int(shapely.get_num_coordinates([entity.shape, entity.band]).sum())
            if self.vertices > limits.DRAWING_VERTICES:
                raise self._too_large(tr("too many vertices"), limits.DRAWING_VERTICES)
        return [entity] if at.window is None else _clipped(entity, at.window)

    def _shape(self, source: DXFGraphic) -> Shape | None:
        if source not in self.shapes:
            try:
                self.shapes[source] = shape_of(source)
            except (ValueError, ArithmeticError, IndexError, shapely.errors.GEOSException):
                self.shapes[source] = None
        return self.shapes[source]

    def _inserted(self, insert: Insert, entity: Entity, at: Placement) -> list[Entity]:
        """A frozen layer hides a whole block. One that is off hides only the parts on it."""
        block, name = insert.block(), _decoded(insert.dxf.get("name", ""))
        if block is None or block.block is None:
            return [replace(entity, rule=rules.UNREADABLE)]
        if block.block.is_xref or block.block.is_xref_overlay:
            return [replace(entity, type=f"XREF {name}", rule=rules.LINKED)]
        attributes = {_decoded(a.dxf.tag): _decoded(a.plain_text()) for a in insert.attribs}
        cells = entity.cells | {
            NAME if t.casefold() == "name" else t: v for t, v in attributes.items()
        }
        # A dynamic block that was stretched is stored as a copy, under a name such as *U12.
        original = dynblkhelper.get_dynamic_block_definition(insert)
        names = (name,) if original is None else (_decoded(original.name), name)
        entity = replace(entity, form=Form.SYMBOL, cells=cells, block_names=names)
        frozen = at.frozen | ({entity.layer.casefold()} & self.frozen)
        found: list[Entity] = []
        for copy_matrix, point in _matrices(insert):
            position = _moved(shapely.points(checked(point.xyz[:2])), at.matrix)
            symbol = replace(entity, shape=position)
            matrix = copy_matrix @ at.matrix
            window = _window(insert, matrix, at.window)
            inside = Placement(at.row, matrix, (*at.blocks, symbol), frozen, window)
            parts = [part for source in block for part in self._unfold(source, inside)]
            if any(part.rule is None and not part.hidden for part in parts):
                symbol.hidden = 0
            beside = inside._replace(matrix=at.matrix)  # attributes are stored where they stand
            found += [symbol, *parts, *(e for a in insert.attribs for e in self._unfold(a, beside))]
        return found


def _window(insert: Insert, matrix: Array, outer: Geometry | None) -> Geometry | None:
    """What XCLIP leaves to be seen of a block."""
    clipping = xclip.XClip(insert)
    if not (clipping.has_clipping_path and clipping.is_clipping_enabled):
        return outer
    outline = shapely.Polygon([(v.x, v.y) for v in clipping.get_block_clipping_path().vertices])
    window = shapely.make_valid(_moved(outline, matrix))
    return window if outer is None else window.intersection(outer)
