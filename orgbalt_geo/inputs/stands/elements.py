"""Tree elements as a layer gives them. An element is one species of one age within a stand."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.inputs.stands.column_maps import (
    AMOUNT_PREFIX,
    ELEMENT_COLUMNS,
    ELEMENT_NUMBERS,
    RANKS,
    ColumnMap,
    element_column,
)
from orgbalt_geo.inputs.stands.columns import StandColumns
from orgbalt_geo.model.stocking import Elements

SEEDLING_AGE = 5  # up to this age and height, trees hold next to no carbon
SEEDLING_HEIGHT_M = 2.0


class GivenTrees(NamedTuple):
    """All that the layer says of its trees. NaN is a blank cell."""

    elements: Elements  # arrays of slot x stand; a slot is one element's set of columns
    ranks: list[int]  # of each slot: 2 for species_2, age_2 and so on
    stand_volume_m3_ha: Array
    measured_t_c_ha: Array
    stock_share: Array  # slot x stand; above zero only where the stock is to be estimated


def read_given(columns: StandColumns, most: Mapping[str, float]) -> GivenTrees:
    for ours in columns.column_map.columns:
        if ours.startswith(AMOUNT_PREFIX):
            columns.numbers(ours, np.inf)  # only to note its faults
    ranks = _mapped_ranks(columns.column_map)
    species = [columns.classes(element_column("species", rank), like="species") for rank in ranks]
    measures = {}
    for name in ELEMENT_NUMBERS:
        by_slot = [columns.numbers(element_column(name, rank), most[name]) for rank in ranks]
        measures[name] = np.array(by_slot)
    elements = Elements(species=np.array(species, np.intp), **measures)
    stand_volume_m3_ha = columns.numbers("stand_volume_m3_ha", most["volume_m3_ha"])
    measured_t_c_ha = columns.numbers("tree_carbon_t_ha", most["tree_carbon_t_ha"])

    share = np.array([columns.numbers(element_column("stock_share", rank), 1) for rank in ranks])
    stocked = ((elements.basal_area_m2_ha > 0) | (elements.volume_m3_ha > 0)).any(axis=0)
    stocked |= (stand_volume_m3_ha > 0) | (measured_t_c_ha >= 0)
    worth_estimating = (past_seedling(elements) | (elements.trees_ha > 0)).any(axis=0)
    # Such a register's number of trees serves only for want of anything better.
    trees_ha = np.where(stocked & (share > 0), np.nan, elements.trees_ha)
    return GivenTrees(
        elements=elements._replace(trees_ha=trees_ha),
        ranks=ranks,
        stand_volume_m3_ha=stand_volume_m3_ha,
        measured_t_c_ha=measured_t_c_ha,
        stock_share=np.where(worth_estimating & ~stocked, share, np.nan),
    )


def past_seedling(elements: Elements) -> Flags:
    return (elements.age > SEEDLING_AGE) | (elements.height_m > SEEDLING_HEIGHT_M)


def _mapped_ranks(column_map: ColumnMap) -> list[int]:
    """The first element, and each further one that has a column."""
    ranks = [1]
    for rank in RANKS[1:]:
        if any(element_column(name, rank) in column_map.columns for name in ELEMENT_COLUMNS):
            ranks.append(rank)
    return ranks
