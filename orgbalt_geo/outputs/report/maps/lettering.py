"""Words on a map.

A wind farm's maps have a thousand of them, and matplotlib lays out and renders every letter of
every text anew. Here each letter's outline is made once.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.ft2font import LoadFlags
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from orgbalt_geo.arrays import Array, Ints

OUTLINE_POINTS = 100  # large, as a font rounds its outlines to 1/64 of a point
CAPITAL_HEIGHT = 0.73  # of the font's size
SHARE_BEFORE_ANCHOR = {"left": 0.0, "center": 0.5}


class Font(NamedTuple):
    points: float
    weight: Literal["normal", "bold"] = "normal"
    colour: str = "black"


class _Outline(NamedTuple):
    """For a font of size 1, from the left end of the baseline."""

    vertices: Array
    codes: Ints
    width: float


@lru_cache(maxsize=1000)
def _letter(letter: str, weight: str) -> _Outline:
    font = get_font(findfont(FontProperties(weight=weight)))
    font.clear()
    font.set_size(OUTLINE_POINTS, 72)
    advance = font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 2**16
    vertices, codes = font.get_path()
    return _Outline(vertices / OUTLINE_POINTS, codes, advance / OUTLINE_POINTS)


def _outline(words: str, weight: str) -> _Outline:
    vertices, codes, width = [], [], 0.0
    for letter in words or " ":
        outline = _letter(letter, weight)
        vertices.append(outline.vertices + (width, 0))
        codes.append(outline.codes)
        width += outline.width
    return _Outline(np.concatenate(vertices), np.concatenate(codes), width)


def width_points(words: str, font: Font) -> float:
    return sum(_letter(letter, font.weight).width for letter in words) * font.points


class Lettering(Text):
    """One line, placed by its baseline. In an SVG file it is still text."""

    def __init__(
        self,
        place: tuple[float, float],
        words: str,
        font: Font,
        align: Literal["left", "center"] = "center",
        degrees: float = 0,
    ) -> None:
        super().__init__(
            *place,
            words,
            color=font.colour,
            horizontalalignment=align,
            rotation=degrees,
            rotation_mode="anchor",
        )
        self.set_fontsize(font.points)
        self.set_fontweight(font.weight)
        self.font = font

    def draw(self, renderer: RendererBase) -> None:
        x, y = self.get_transform().transform(self.get_unitless_position())
        words, degrees = self.get_text(), self.get_rotation()
        pen = renderer.new_gc()
        pen.set_foreground(self.font.colour)
        if isinstance(renderer, RendererAgg):
            outline = _outline(words, self.font.weight)
            before = outline.width * SHARE_BEFORE_ANCHOR[self.get_horizontalalignment()]
            size = self.font.points * renderer.dpi / 72
            placing = Affine2D().translate(-before, 0).scale(size).rotate_deg(degrees)
            pen.set_linewidth(0)
            pen.set_snap(False)
            letters = Path(outline.vertices, outline.codes)
            renderer.draw_path(pen, letters, placing.translate(x, y), to_rgba(self.font.colour))
        else:
            from_top = renderer.get_canvas_width_height()[1] - y
            font = self.get_fontproperties()
            renderer.draw_text(pen, x, from_top, words, font, degrees, mtext=self)
        pen.restore()
