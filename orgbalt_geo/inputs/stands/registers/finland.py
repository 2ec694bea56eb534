"""The Finnish Forest Centre's GeoPackage of stands with their tree strata."""

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import ColumnMap, JoinedRows, spread, spread_columns
from orgbalt_geo.inputs.stands.registers import register
from orgbalt_geo.inputs.stands.registers.register import Register, RegisterLayer, numbers_or_zero
from orgbalt_geo.inputs.stands.vocabulary import code_lists

STRATUM = {
    "species": "treespecies",
    "age": "age",
    "height_m": "meanheight",
    "diameter_cm": "meandiameter",
    "basal_area_m2_ha": "basalarea",
    "trees_ha": "stemcount",
    "volume_m3_ha": "volume",
}
SITE = {
    "land_use": "maingroup",
    "soil": "soiltype",
    "water": "drainagestate",
    "nutrients": "fertilityclass",
}
CURRENT_STATE = 2
DATING = register.Dating(
    "date",
    Kind(
        NOTE,
        "No stand is grown from the date of its current state in the table treestand",
        'To grow them, give that year as "inventory_year".',
    ),
)


def recognise(source: Source) -> bool:
    strata = source.column("maingroup") or register.related_table(source, "treestratum")
    return bool(source.column("standid") and strata)


def column_map(layer: RegisterLayer) -> ColumnMap:
    source = layer.source
    states, strata = _current_trees(source)
    joined = spread(strata, text.keys(strata["standid"]), STRATUM)
    columns = spread_columns(joined, STRATUM)

    if "date" in states:
        dated = {"register_year": "date"}
        joined = joined.join(spread(states, text.keys(states["standid"]), dated), how="outer")
        columns |= spread_columns(joined, dated)

    # Some files keep the site's columns in a table of their own.
    elsewhere = {ours: theirs for ours, theirs in SITE.items() if not source.column(theirs)}
    if elsewhere and (site_table := register.related_table(source, "growthplacedata")):
        sites = _sites(site_table, list(elsewhere.values()))
        joined = joined.join(spread(sites, text.keys(sites["standid"]), elsewhere), how="outer")
        columns |= spread_columns(joined, elsewhere)
    for ours, theirs in SITE.items():
        if ours not in columns and ours not in layer.renamed:
            columns[ours] = source.required(theirs)

    stand_id = source.required("standid")
    return ColumnMap(
        register="finland",
        columns=columns,
        codes=code_lists("finland"),
        id_columns=[stand_id],
        join=JoinedRows(on=stand_id, rows=joined),
        zero_is_missing=True,
        treeless_is_clearcut=True,
        abroad=True,
    )


def _sites(table: Source, columns: list[str]) -> pd.DataFrame:
    """One row for each stand, from the table growthplacedata."""
    sites = register.read_columns(table, ["standid", *columns]).drop_duplicates()
    repeated = sites["standid"][sites["standid"].duplicated()]
    if len(repeated):
        raise InputError(
            tr(
                "{file}: stand {stand} has two different rows in the table growthplacedata. Remove "
                "one.",
                file=table.name,
                stand=repeated.iloc[0],
            )
        )
    return sites


def _current_trees(source: Source) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each stand's current state, and the tree strata of those states, the largest first."""
    state_table = register.related_table(source, "treestand")
    strata_table = register.related_table(source, "treestratum")
    if state_table is None or strata_table is None:
        raise InputError(
            tr(
                "{file}: looks like Finnish Forest Centre stands, but lacks the tables treestand "
                "and treestratum, which hold the trees. Use the original GeoPackage.",
                file=source.name,
            )
        )
    date = ["date"] if state_table.column("date") else []
    states = register.read_columns(state_table, ["treestandid", "standid", "type", *date])
    current = states[numbers_or_zero(states, "type") == CURRENT_STATE]
    if current.empty and not states.empty:  # or every stand would count as a clear-cut
        raise InputError(
            tr(
                "{file}: no stand has a current state (type 2) in the table treestand. Use the "
                "original GeoPackage.",
                file=source.name,
            )
        )
    repeated = current["standid"][current["standid"].duplicated()]
    if len(repeated):
        raise InputError(
            tr(
                "{file}: stand {stand} has two current states (type 2) in the table treestand. "
                "Remove one.",
                file=source.name,
                stand=repeated.iloc[0],
            )
        )
    strata = register.read_columns(strata_table, ["treestandid", *STRATUM.values()])
    strata = strata.merge(current, on="treestandid")
    # The number of stems only breaks ties, as between seedlings with no basal area.
    size = numbers_or_zero(strata, "basalarea") + numbers_or_zero(strata, "stemcount") / 1e6
    return current, strata.loc[size.sort_values(ascending=False, kind="stable").index]


REGISTER = Register(
    "finland",
    recognise,
    column_map,
    short_name="fi",
    layer_name="stand",
    cadastral_fields=("realestateid", "parcelid", "standnumber", "standnumberextension"),
    related_tables=("treestand", "treestratum", "growthplacedata"),
)
