"""One map within a figure. It is no matplotlib Axes, as those take longer to make than to fill."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox, BboxTransform, TransformedBbox

from orgbalt_geo.spatial.boxes import Box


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
