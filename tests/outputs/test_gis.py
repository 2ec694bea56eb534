"""The GIS files."""

import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import geopandas as gpd

from tests.support import near


def test_gis_files_are_styled_and_described(out):
    with closing(sqlite3.connect(out / "results.gpkg")) as database:
        styles = dict(
            database.execute("SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault")
        )
        described = dict(
            database.execute(
                "SELECT column_name, description FROM gpkg_data_columns WHERE table_name = 'pieces'"
            )
        )
    assert (
        ElementTree.fromstring(styles["pieces"]).find("renderer-v2").get("attr")
        == "impact_t_co2e_ha"
    )
    pieces = gpd.read_file(out / "results.gpkg", layer="pieces")
    assert set(described) == set(pieces.columns) - {"geometry"} and all(described.values())
    assert list(gpd.read_file(out / "shapefiles/pieces.shp")["net_sub_t"]) == near(
        list(pieces["net_with_substitution_t_co2e"])
    )
