"""QGIS styles, stored in the GeoPackage so that its layers open already coloured."""

import html
import sqlite3
from contextlib import closing
from itertools import cycle
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from orgbalt_geo.common import disk
from orgbalt_geo.outputs.colours import DISTINCT, MapClasses

OPEN_END = 1e15
STYLE_TABLE = """CREATE TABLE layer_styles (
    id INTEGER PRIMARY KEY AUTOINCREMENT, f_table_catalog TEXT, f_table_schema TEXT,
    f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT,
    useAsDefault BOOLEAN, description TEXT, owner TEXT, ui TEXT, update_time DATETIME)"""
LABELING = (
    '<labeling type="simple"><settings>'
    '<text-style fieldName="{column}" fontSize="9" fontFamily="Arial" fontWeight="75" '
    'namedStyle="Bold" textColor="0,0,0,255" textOpacity="1">'
    '<text-buffer bufferDraw="1" bufferSize="0.8" bufferSizeUnits="MM" '
    'bufferColor="255,255,255,255" bufferOpacity="1"/></text-style>'
    '<placement placement="8" polygonPlacementFlags="3" dist="1" distUnits="MM"/>'
    "</settings></labeling>"
)


def _fill(symbols: Element, name: str, **look: str) -> None:
    symbol = SubElement(symbols, "symbol", type="fill", name=name, alpha="1")
    layer = SubElement(symbol, "layer", {"class": "SimpleFill", "enabled": "1"})
    options = SubElement(layer, "Option", type="Map")
    for key, value in look.items():
        SubElement(options, "Option", type="QString", name=key, value=value)


def _document(labelled: bool = False) -> Element:
    categories = "Symbology|Labeling|Fields"
    return Element(
        "qgis", version="3.22", styleCategories=categories, labelsEnabled=str(int(labelled))
    )


def graduated(column: str, classes: MapClasses, unit: str) -> Element:
    """A style that colours polygons by the classes of a column."""
    root = _document()
    renderer = SubElement(
        root, "renderer-v2", type="graduatedSymbol", attr=column, graduatedMethod="GraduatedColor"
    )
    ranges, symbols = SubElement(renderer, "ranges"), SubElement(renderer, "symbols")
    edges = [-OPEN_END, *classes.limits, OPEN_END]
    for n, (label, colour) in enumerate(zip(classes.labels(), classes.colours, strict=True)):
        bounds = {"lower": str(edges[n]), "upper": str(edges[n + 1])}
        SubElement(ranges, "range", bounds, symbol=str(n), label=f"{label} {unit}", render="true")
        _fill(symbols, str(n), color=colour, outline_color=colour, outline_width="0")
    return root


def categorised(column: str, labels: dict[str, str]) -> Element:
    """A style that gives each value of a column its own colour. `labels` are by value."""
    root = _document()
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=column)
    categories, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for n, ((value, label), colour) in enumerate(zip(labels.items(), cycle(DISTINCT))):
        SubElement(categories, "category", value=value, label=label, symbol=str(n), render="true")
        _fill(symbols, str(n), color=colour, outline_color=colour, outline_width="0")
    return root


def outlined(label_column: str | None) -> Element:
    """A style of outlines: labelled by a column, or else hatched."""
    root = _document(label_column is not None)
    symbols = SubElement(SubElement(root, "renderer-v2", type="singleSymbol"), "symbols")
    style = "no" if label_column else "b_diagonal"
    _fill(symbols, "0", color="#777777", style=style, outline_color="#333333", outline_width="0.2")
    if label_column:
        root.append(fromstring(LABELING.format(column=html.escape(label_column))))
    return root


def add_aliases(root: Element, headings: dict[str, str]) -> None:
    """Add the fields' headings to a style, which is the only place where older QGIS reads them."""
    aliases = SubElement(root, "aliases")
    for index, (field, heading) in enumerate(headings.items(), start=1):
        SubElement(aliases, "alias", field=field, index=str(index), name=heading)


def store(path: Path, styles: dict[str, Element]) -> None:
    """Save the styles in the GeoPackage, as the defaults of their layers."""
    try:
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("BEGIN")  # so that a failure takes the new table back too
            database.execute(STYLE_TABLE)
            database.execute(
                "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id) "
                "VALUES ('layer_styles', 'attributes', 'layer_styles', 0)"
            )
            database.executemany(
                "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, "
                "f_geometry_column, styleName, styleQML, useAsDefault) "
                "VALUES ('', '', ?, 'geom', ?, ?, 1)",
                [(name, name, tostring(style, "unicode")) for name, style in styles.items()],
            )
    except sqlite3.Error as error:
        raise disk.as_os_error(error, path) from error
