"""Estonia's Metsaregister: the layer eraldis, with its table of tree elements if there is one.

The layer's own korgus appears to be the height at age 100, so it is never used.
"""

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import column_maps
from orgbalt_geo.inputs.stands.column_maps import ColumnMap, JoinedRows
from orgbalt_geo.inputs.stands.registers import register
from orgbalt_geo.inputs.stands.registers.register import Register, RegisterLayer, numbers_or_zero
from orgbalt_geo.inputs.stands.vocabulary import code_lists

ELEMENT_TABLE = "eraldis_element"
ELEMENT = {
    "species": "puuliik_kood",
    "age": "vanus",
    "height_m": "korgus",
    "diameter_cm": "diameeter",
}
BY_STOREY = {"basal_area_m2_ha": "rpindala_{}", "volume_m3_ha": "tagavara_{}_ha"}
TREE_COUNT = "puude_arv"
WITHOUT_STOCK = {"trees_ha": TREE_COUNT, "stock_share": "stock_share"}
SCATTERED = "y"
LIVE_STOREYS = ("1", "2", SCATTERED)
STOCK_COLUMNS = [name.format(storey) for name in BY_STOREY.values() for storey in LIVE_STOREYS]
MAIN_TREES = ("peapuuliik_kood", "keskm_vanus")
OPTIONAL = {"site_index": "boniteedi_kood", "ditched": "kuivendatud", "register_year": "invent_kp"}
DATING = register.Dating(
    "invent_kp",
    Kind(
        NOTE,
        "No stand is grown from the register's inventory dates in invent_kp",
        'To grow each from its date, give "columns: {inventory_year: invent_kp}".',
    ),
)


def recognise(source: Source) -> bool:
    return bool(source.column("kasvukoht_kood") and source.column("peapuuliik_kood"))


def is_element_table(source: Source, table: Source) -> bool:
    return recognise(source) and bool(table.column("eraldis_id") and table.column("rinne_kood"))


def column_map(layer: RegisterLayer) -> ColumnMap:
    source = layer.unjoined
    stand_id = source.required("id")
    stands = _storeys(source, stand_id)
    elements = _whole_stands(stands)
    if element_table := layer.register_table or register.related_table(source, ELEMENT_TABLE):
        listed = _listed_elements(element_table, stands)
        unlisted = elements[~elements["stand"].isin(listed["stand"])]
        elements = pd.concat([listed, unlisted])
    elements = _with_unlisted_storeys(elements, stands)
    element_columns = ELEMENT | {name: name for name in BY_STOREY} | WITHOUT_STOCK
    joined = column_maps.spread(elements, elements["stand"].to_numpy(), element_columns)

    columns = dict.fromkeys(("soil", "water", "nutrients"), source.required("kasvukoht_kood"))
    stocks = {column_maps.AMOUNT_PREFIX + name: name for name in STOCK_COLUMNS}
    for ours, theirs in (OPTIONAL | stocks).items():
        if column := source.column(theirs):
            columns[ours] = column
    made_from = tuple(filter(None, map(source.column, (*MAIN_TREES, TREE_COUNT))))
    return ColumnMap(
        register="estonia",
        columns=columns | column_maps.spread_columns(joined, element_columns),
        codes=code_lists("estonia"),
        id_columns=[stand_id],
        join=JoinedRows(on=stand_id, rows=joined, made_from=made_from),
        zero_is_missing=True,
        treeless_is_clearcut=True,
        abroad=True,
    )


def _storeys(source: Source, stand_id: str) -> pd.DataFrame:
    """Each stand's main species, age, and basal area and volume by storey.

    A stand that has neither gets a stock_share of 1, and only then does its number of trees count.
    """
    amounts = [*STOCK_COLUMNS, TREE_COUNT]
    present = [name for name in amounts if source.column(name)]
    rows = register.read_columns(source, [stand_id, *MAIN_TREES, *present])
    # A cell that can't be read is a fault to report, not a gap to be filled.
    unreadable = np.any([register.unreadable_cells(rows, name) for name in present], axis=0)
    for name in amounts:
        rows[name] = numbers_or_zero(rows, name) if name in present else 0.0
    rows["stock_share"] = ((rows[STOCK_COLUMNS] == 0).all(axis=1) & ~unreadable).astype(float)
    rows[TREE_COUNT] *= rows["stock_share"]
    rows[stand_id] = text.keys(rows[stand_id])
    return _one_for_each_id(source.name, rows, stand_id)


def _one_for_each_id(file: str, rows: pd.DataFrame, stand_id: str) -> pd.DataFrame:
    """Trees reach their polygon by its id, so polygons that share one must agree on them."""
    if not rows[stand_id].is_unique:
        rows = rows[~rows.astype(str).duplicated()]
    differing = rows[rows[stand_id].duplicated()]
    if len(differing):
        raise InputError(
            tr(
                '{file}, row {row}: column "{column}" is the same as in an earlier row, but the '
                "trees differ. Give each stand an id of its own.",
                file=file,
                row=differing.index[0],
                column=stand_id,
            )
        )
    return rows.set_index(stand_id)


def _with_stocks(
    elements: pd.DataFrame, stands: pd.DataFrame, share: float | Array
) -> pd.DataFrame:
    """Each element with its `share` of its storey's basal area and volume."""
    places = _places(elements, stands)
    return elements.assign(**{ours: _by_storey(stands, ours)[places] * share for ours in BY_STOREY})


def _places(elements: pd.DataFrame, stands: pd.DataFrame) -> tuple[Ints, Ints]:
    """Where each element is in an array of stand x storey."""
    stand = stands.index.get_indexer(elements["stand"])
    return stand, pd.Index(LIVE_STOREYS).get_indexer(elements["storey"])


def _by_storey(stands: pd.DataFrame, ours: str) -> Array:
    """Basal area or volume, as stand x storey."""
    names = [BY_STOREY[ours].format(storey) for storey in LIVE_STOREYS]
    amounts: Array = stands[names].to_numpy(float)
    return amounts


def _whole_stands(stands: pd.DataFrame) -> pd.DataFrame:
    """One element of the main species, for each stand's first storey that has a stock."""
    has_stock = np.any([_by_storey(stands, ours) > 0 for ours in BY_STOREY], axis=0)
    elements = pd.DataFrame(
        {
            "stand": stands.index,
            "storey": np.array(LIVE_STOREYS)[has_stock.argmax(axis=1)],
            "puuliik_kood": stands["peapuuliik_kood"],
            "vanus": stands["keskm_vanus"],
            "korgus": np.nan,
            "diameeter": np.nan,
        }
    )
    # With no species or no age, the land has no trees yet.
    has_species = ~np.isin(text.keys(stands["peapuuliik_kood"]), ("", "0"))
    has_trees = has_species & (numbers_or_zero(stands, "keskm_vanus") > 0)
    for name in WITHOUT_STOCK.values():
        elements[name] = stands[name] * has_trees
    return _with_stocks(elements, stands, share=1)


def _listed_elements(table: Source, stands: pd.DataFrame) -> pd.DataFrame:
    """Each storey's basal area and volume, shared among its elements by osakaal."""
    rows = register.read_columns(table, ["eraldis_id", "rinne_kood", "osakaal", *ELEMENT.values()])
    rows["stand"] = text.keys(rows["eraldis_id"])
    rows["storey"] = text.keys(rows["rinne_kood"])
    rows = rows[rows["storey"].isin(LIVE_STOREYS) & rows["stand"].isin(stands.index)]
    rows["weight"] = _weights(table.name, rows)
    # Scattered old trees say nothing of a stand that has no stock; its own species and age do.
    storeyed = rows.loc[rows["storey"] != SCATTERED, "stand"]
    unstocked = stands.index[stands["stock_share"] > 0]
    rows = rows[rows["stand"].isin(storeyed) | ~rows["stand"].isin(unstocked)]
    rows = rows.sort_values(["storey", "weight"], ascending=[True, False], kind="stable")
    share = rows["weight"] / rows.groupby(["stand", "storey"])["weight"].transform("sum")

    # A stock that has to be estimated is that of the main storey.
    main_storey = rows["storey"] == rows.groupby("stand")["storey"].transform("first")
    has_size = (numbers_or_zero(rows, "vanus") > 0) | (numbers_or_zero(rows, "korgus") > 0)
    for name in WITHOUT_STOCK.values():
        of_stand = stands.loc[rows["stand"], name].to_numpy()
        rows[name] = of_stand * share * (main_storey & has_size)
    return _with_stocks(rows, stands, share.to_numpy())


def _weights(file: str, rows: pd.DataFrame) -> pd.Series:
    """Never zero, so that a storey whose shares are all blank is shared equally."""
    percent = numbers_or_zero(rows, "osakaal")
    wrong = rows.loc[register.unreadable_cells(rows, "osakaal") | (percent < 0), "osakaal"]
    if len(wrong):
        raise InputError(
            tr(
                '{file}, row {row}: "{cell}" in column "osakaal" is not a share. Give a number '
                "from 0 to 100.",
                file=file,
                row=wrong.index[0],
                cell=clip(wrong.iloc[0]),
            )
        )
    return percent.clip(lower=1e-9)


def _with_unlisted_storeys(elements: pd.DataFrame, stands: pd.DataFrame) -> pd.DataFrame:
    """A storey with no element counts as trees like the dominant ones, so that nothing is dropped.

    Where only one of the two has a basal area, they stay apart, as the other's volume would add
    no carbon.
    """
    is_dominant = ~elements["stand"].duplicated().to_numpy()
    dominant = elements[is_dominant].set_index("stand", drop=False).loc[stands.index]
    unlisted = np.ones((len(stands), len(LIVE_STOREYS)), bool)
    unlisted[_places(elements, stands)] = False
    has_basal_area = _by_storey(stands, "basal_area_m2_ha") > 0
    alike = has_basal_area == (dominant[["basal_area_m2_ha"]].to_numpy() > 0)

    apart = dominant.copy()
    for ours in BY_STOREY:
        amounts = _by_storey(stands, ours)
        dominant[ours] += amounts.sum(axis=1, where=unlisted & alike)
        apart[ours] = amounts.sum(axis=1, where=unlisted & ~alike)
    has_stock = (apart[list(BY_STOREY)] > 0).any(axis=1)
    return pd.concat([dominant, elements[~is_dominant], apart[has_stock]])


REGISTER = Register(
    "estonia",
    recognise,
    column_map,
    short_name="ee",
    layer_name="eraldis",
    table_header_words=("eraldis_id",),
    related_tables=(ELEMENT_TABLE,),
    cadastral_fields=("katastri_nr", "kvartali_nr", "eraldise_nr"),
    reads_table=is_element_table,
)
