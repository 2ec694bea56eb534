"""Write report.html, which holds everything that it shows, and the figures as files."""

import base64
import io
import warnings
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import jinja2
import numpy as np
from matplotlib import style
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from orgbalt_geo.outputs.report import charts
from orgbalt_geo.outputs.report.blocks import Picture, PlainText, printable
from orgbalt_geo.outputs.report.document import Document

DOTS_PER_INCH = 150
TEMPLATE = Path(__file__).parent / "page.html"


class Drawn(NamedTuple):
    doc: Document
    images: dict[str, Path]  # the PNG file of each picture, by its key
    addresses: dict[str, str]  # and its SVG drawing, as a data address


def pixels(figure: Figure) -> Image.Image:
    """The figure as an image."""
    figure.set_dpi(DOTS_PER_INCH)
    canvas = FigureCanvasAgg(figure)  # which measures the texts
    # A figure that keeps its layout engine is drawn twice each time that it is saved.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _saved(figures: dict[str, Figure], paths: dict[str, Path]) -> dict[str, str]:
    """Save each as PNG and SVG, and return the SVGs as data addresses."""
    addresses, saving, dpi = {}, [], (DOTS_PER_INCH, DOTS_PER_INCH)
    with ThreadPoolExecutor(1) as meanwhile:  # PNG files are compressed on a second core
        for key, figure in figures.items():
            image = pixels(figure)
            saving.append(meanwhile.submit(image.save, paths[key], dpi=dpi, compress_level=3))
            drawing = svg(figure)
            paths[key].with_suffix(".svg").write_bytes(drawing)
            addresses[key] = f"data:image/svg+xml;base64,{base64.b64encode(drawing).decode()}"
    for save in saving:
        save.result()  # raises what went wrong in it
    return addresses


def svg(figure: Figure) -> bytes:
    unsigned = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    drawing = io.StringIO()
    figure.savefig(drawing, format="svg", dpi=DOTS_PER_INCH, metadata=unsigned)
    return printable(drawing.getvalue()).encode()


def draw(make_document: Callable[[], Document], folder: Path) -> Drawn:
    """The document and its pictures' files. It is made here, as figures take their style then."""
    figures = folder / "figures"
    figures.mkdir()
    with style.context(charts.STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        doc = make_document()
        pictures = [block for block in doc.blocks if isinstance(block, Picture)]
        paths = {one.key: figures / f"{one.number:02}_{one.key}.png" for one in pictures}
        return Drawn(doc, paths, _saved({one.key: one.figure for one in pictures}, paths))


def write(drawn: Drawn, texts: Mapping[str, PlainText], path: Path) -> None:
    """`texts` fill the gaps, by name."""
    doc = drawn.doc
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(TEMPLATE.read_text(encoding="utf-8"))
    blocks = [(type(block).__name__, block) for block in doc.blocks]
    page = template.render(doc=doc, blocks=blocks, images=drawn.addresses, texts=texts)
    path.write_text(page, encoding="utf-8")
