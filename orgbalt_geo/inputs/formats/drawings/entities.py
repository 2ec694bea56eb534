"""What a drawing holds, whatever its format."""

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Kind

NAME, LAYER = "Name", "Layer"  # the columns that every drawing has
# The columns that a program fills unasked.
BUILT_IN = (NAME, LAYER, "EntityHandle", "Linetype", "id")
NO_SHAPE = shapely.Polygon()


class Form(Enum):
    AREA = "area"  # a filled shape
    LINE = "line"  # open or closed
    POINT = "point"
    LABEL = "label"
    SYMBOL = "symbol"  # an inserted block; its parts are entities too
    OTHER = "other"  # has no shape, and `Entity.rule` says why


@dataclass(slots=True, eq=False)
class Entity:
    row: int  # counted from 1; the parts of a block or placemark share its row
    layers: tuple[str, ...]  # the folders, or the layers of the blocks around it, then its own
    type: str  # the format's own word
    form: Form = Form.OTHER
    shape: Geometry = NO_SHAPE
    cells: dict[str, str] = field(default_factory=dict)
    rule: Kind | None = None  # why it is never used
    hidden: int = 0  # the number of switches that hide it
    band: Geometry | None = None  # what a wide polyline covers
    blocks: tuple["Entity", ...] = ()  # the symbols that it is a part of, the outermost first
    block_names: tuple[str, ...] = ()  # of a symbol: as CAD shows it, then as it is stored

    @property
    def block_name(self) -> str:
        return self.block_names[0] if self.block_names else ""

    @property
    def layer(self) -> str:
        return self.layers[-1]

    @property
    def place(self) -> str:
        """For messages, such as 'row 3 (CIRCLE on "PADS")'."""
        name = f' "{clip(self.cells[NAME])}"' if self.cells.get(NAME) else ""
        return tr(
            'row {row} ({kind}{name} on "{layer}")',
            row=self.row,
            kind=self.type,
            name=name,
            layer=clip(self.layer),
        )


class Drawing(NamedTuple):
    name: str
    format: str  # DXF or KML
    entities: list[Entity]
    crs: CRS | None = None
    declared_unit_m: float | None = None


class Scale(NamedTuple):
    """The size of a drawing's unit, which may be a degree."""

    metres: float
    square_metres: float

    def in_metres(self, shapes: Shapes) -> Shapes:
        """For measuring distances. A degree of longitude is shorter than one of latitude."""
        east_m, north_m = self.square_metres / self.metres, self.metres
        stretched: Shapes = shapely.transform(shapes, lambda points: points * [east_m, north_m])
        return stretched


class Feature(NamedTuple):
    """An area, line or point, and the entities that it was made of."""

    shape: Geometry
    entities: list[Entity]

    @property
    def first(self) -> Entity:
        return self.entities[0]

    def cells(self) -> dict[str, str]:
        """Those on which its entities don't disagree."""
        if len(self.entities) == 1:
            return dict(self.first.cells)
        values: dict[str, set[str]] = {}
        for entity in self.entities:
            for column, value in entity.cells.items():
                values.setdefault(column, set()).update([value] if value else [])
        return {column: given.pop() for column, given in values.items() if len(given) == 1}

    def attributes(self) -> dict[str, str]:
        """The filled cells that the drawing's author added."""
        return {name: cell for name, cell in self.cells().items() if cell and name not in BUILT_IN}


class Picked(NamedTuple):
    features: list[Feature]
    rules: dict[Entity, Kind]  # for those that are left out, or are used with a remark


def shapes_of(items: list[Entity] | list[Feature]) -> Shapes:
    return np.array([item.shape for item in items], object)
