"""The entities that a job's `layer` and `leave_out` name."""

from collections.abc import Sequence
from pathlib import Path

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Drawing, Entity, Form
from orgbalt_geo.inputs.formats.sources import no_such_layer

WHOLE_DXF = "entities"  # GIS programs call a DXF file's only layer so


def layer_names(drawing: Drawing) -> list[str]:
    return list(dict.fromkeys(name for entity in drawing.entities for name in entity.layers))


def is_whole(drawing: Drawing, layer: str | None) -> bool:
    """Whether `layer` stands for the whole drawing, as the name of the file does."""
    if layer is None:
        return True
    names_file = text.key(layer) in (WHOLE_DXF, text.key(Path(drawing.name).stem))
    return names_file and not _within(drawing, layer)


def on_layer(drawing: Drawing, layer: str | None) -> set[Entity]:
    """The entities on a layer, with the blocks whose shapes lie on it, as they may be symbols."""
    if layer is None or is_whole(drawing, layer):
        return set(drawing.entities)
    found = _within(drawing, layer)
    shapes = (entity for entity in found if entity.form in (Form.LINE, Form.AREA))
    return found | {shape.blocks[-1] for shape in shapes if shape.blocks}


def _within(drawing: Drawing, layer: str) -> set[Entity]:
    """A folder has its subfolders, and "A/Pads" is the folder Pads in A. A block has its parts."""
    paths = {entity.layers for entity in drawing.entities}
    for spell in (str, text.key):  # the exact spelling first
        for names in ([spell(layer)], [spell(part) for part in layer.split("/")]):
            fitting = {path for path in paths if _holds([spell(name) for name in path], names)}
            if fitting:
                return {entity for entity in drawing.entities if entity.layers in fitting}
    return set()


def _holds(path: list[str], names: list[str]) -> bool:
    return any(path[start : start + len(names)] == names for start in range(len(path)))


def named(drawing: Drawing, name: str) -> set[Entity]:
    """The entities of a layer, folder, block or placemark of this name."""
    key = name.casefold()

    def is_named(entity: Entity) -> bool:
        if drawing.format == "DXF" and entity.form == Form.LABEL:
            return False  # to leave out a text would not leave out the shape that it names
        return key in map(str.casefold, (entity.cells.get(NAME, ""), *entity.block_names))

    return _within(drawing, name) | {
        entity for entity in drawing.entities if any(map(is_named, (*entity.blocks, entity)))
    }


def nameless_blocks(
    drawing: Drawing, entities: list[Entity], leave_out: Sequence[str]
) -> list[str]:
    """The anonymous blocks among the entities, if they may be copies of one that is left out."""
    blocks = {entity.block_name.casefold() for entity in drawing.entities}
    if blocks.isdisjoint(map(str.casefold, leave_out)):
        return []
    shapes = (entity for entity in entities if entity.blocks and entity.form != Form.SYMBOL)
    names = dict.fromkeys(shape.blocks[-1].block_name for shape in shapes)
    return [name for name in names if name.upper().startswith("*U")]


def refuse_unknown_names(
    drawings: list[Drawing], layer: str | None, leave_out: Sequence[str]
) -> None:
    """Refuse a `layer` or a name in `leave_out` that none of the drawings has."""
    name = drawings[0].name
    known = dict.fromkeys(n for drawing in drawings for n in layer_names(drawing))
    if layer is not None and not any(on_layer(drawing, layer) for drawing in drawings):
        raise no_such_layer(name, layer, known)
    for unwanted in leave_out:
        if not any(named(drawing, unwanted) for drawing in drawings):
            raise InputError(
                tr(
                    '{file}: nothing is called "{name}". Under "leave_out", give the name of a '
                    "block or placemark, or one of: {known}.",
                    file=name,
                    name=unwanted,
                    known=listing(known, 30),
                )
            )
