"""One map within a figure, and its text. A panel is no matplotlib Axes, which is slow to make."""

from typing import Literal, NamedTuple

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox, BboxTransform, TransformedBbox

from orgbalt_geo.spatial.boxes import Box

CAPITAL_HEIGHT = 0.73  # of the font's size


class Font(NamedTuple):
    points: float
    weight: Literal["normal", "bold"] = "normal"
    colour: str = "black"

    def properties(self) -> FontProperties:
        return FontProperties(size=self.points, weight=self.weight)


def width_points(words: str, font: Font) -> float:
    return text_to_path.get_text_width_height_descent(words, font.properties(), ismath=False)[0]


def text_line(
    place: tuple[float, float],
    words: str,
    font: Font,
    align: Literal["left", "center"] = "center",
    degrees: float = 0,
) -> Text:
    """One line of text, with its baseline at `place`."""
    return Text(
        *place,
        words,
        color=font.colour,
        fontproperties=font.properties(),
        horizontalalignment=align,
        rotation=degrees,
        rotation_mode="anchor",
    )


class Panel:
    def __init__(self, figure: Figure, box: Box, width_inches: float) -> None:
        self.box = box
        self.point_m = (box[2] - box[0]) / width_inches / 72  # the ground under a typographic point
        self.inches = Bbox.unit()  # its place is set when the figure's height is known
        self.pixels = TransformedBbox(self.inches, figure.dpi_scale_trans)
        self._to_pixels = BboxTransform(Bbox.from_extents(*box), self.pixels)
        self._figure = figure

    def add(self, artist: Artist, clipped: bool = True) -> None:
        """Its coordinates are those of the ground."""
        artist.set_transform(self._to_pixels)
        if clipped:
            artist.set_clip_box(self.pixels)
        self._figure.add_artist(artist)
