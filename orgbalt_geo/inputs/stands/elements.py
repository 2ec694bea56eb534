"""Tree elements: as a layer gives them, which of them count, and the way back to their stands.

An element is one species of one age within a stand. Arrays are slot x stand. A comparison with a
blank (NaN) is false, so ~(x > 0) is "zero or blank".
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.problems import ERROR, NOTE, Kind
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

NO_SPECIES = Kind(ERROR, "Trees have no species", "Fill it in.")
NO_AGE = Kind(ERROR, "Trees have no age", "Fill it in.")
NO_DENSITY = Kind(
    ERROR, "Trees have no basal area, number or volume", "Give at least one of the three."
)
MISSHAPEN = Kind(
    ERROR,
    "The height does not fit the age or the diameter",
    "Check the units: years, metres and centimetres.",
)
NO_CARBON = Kind(
    ERROR,
    "The measured carbon is zero, but the stand has trees",
    "If it is unknown, leave it empty.",
)
TRACE = Kind(NOTE, "Tree elements with no basal area, number or volume add no carbon")

ValueT = TypeVar("ValueT", bound=np.generic)


class GivenTrees(NamedTuple):
    """All that the layer says of its trees. NaN is a blank cell."""

    elements: Elements  # arrays of slot x stand; a slot is one element's set of columns
    ranks: list[int]  # of each slot: 2 for species_2, age_2 and so on
    stand_volume_m3_ha: Array
    measured_t_c_ha: Array
    stock_share: Array  # slot x stand; above zero only where the stock is to be estimated


def read_given(columns: StandColumns, maxima: Mapping[str, float]) -> GivenTrees:
    """The trees as the layer gives them, with nothing estimated yet."""
    for ours in columns.column_map.columns:
        if ours.startswith(AMOUNT_PREFIX):
            columns.numbers(ours, np.inf)  # only to note its faults
    ranks = _mapped_ranks(columns.column_map)
    species = [columns.classes(element_column("species", rank), like="species") for rank in ranks]
    measures = {}
    for name in ELEMENT_NUMBERS:
        by_slot = [columns.numbers(element_column(name, rank), maxima[name]) for rank in ranks]
        measures[name] = np.array(by_slot)
    elements = Elements(species=np.array(species, np.intp), **measures)
    stand_volume_m3_ha = columns.numbers("stand_volume_m3_ha", maxima["volume_m3_ha"])
    measured_t_c_ha = columns.numbers("tree_carbon_t_ha", maxima["tree_carbon_t_ha"])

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


class CheckedElements(NamedTuple):
    listed: Flags  # the layer says that there are such trees
    counted: Flags  # it also says how many, and the stand is not at fault


def check_elements(
    columns: StandColumns, given: GivenTrees, maxima: Mapping[str, float]
) -> CheckedElements:
    """Which elements can be counted. The faults of the others are noted in `columns`."""
    elements = given.elements
    has_species = elements.species != UNKNOWN
    has_density = (
        (elements.basal_area_m2_ha > 0) | (elements.trees_ha > 0) | (elements.volume_m3_ha > 0)
    )
    has_density |= given.stock_share > 0
    has_age_or_diameter = (elements.age >= 0) | (elements.diameter_cm > 0)
    listed = has_density | (elements.height_m > 0) | (has_species & has_age_or_diameter)
    first_listed = _first_in_stand(listed)

    # If no element has a density, the stand's own volume or carbon goes to the first.
    has_stand_total = (given.stand_volume_m3_ha > 0) | (given.measured_t_c_ha > 0)
    stocked = has_density | (first_listed & ~has_density.any(axis=0) & has_stand_total)
    dominant = _first_in_stand(stocked)
    established = past_seedling(elements)
    low = elements.height_m <= SEEDLING_HEIGHT_M
    readable = ~columns.invalid  # a cell that could not be read is not also reported as missing

    def fault(kind: Kind, wrong: Flags, name: str) -> None:
        for wrong_in_slot, rank in zip(wrong, given.ranks, strict=True):
            columns.fault(kind, wrong_in_slot & readable, element_column(name, rank))

    fault(NO_SPECIES, listed & ~has_species, "species")
    fault(NO_AGE, dominant & np.isnan(elements.age) & ~low, "age")
    fault(NO_DENSITY, first_listed & established & ~stocked.any(axis=0), "basal_area_m2_ha")
    fault(MISSHAPEN, stocked & _misshapen(elements, maxima), "height_m")

    grown = (dominant & established).any(axis=0)
    columns.fault(NO_CARBON, grown & (given.measured_t_c_ha == 0), "tree_carbon_t_ha")
    columns.fault(TRACE, (listed & ~stocked).any(axis=0) & ~columns.invalid)
    return CheckedElements(listed=listed, counted=stocked & ~columns.invalid)


def _first_in_stand(flags: Flags) -> Flags:
    first: Flags = flags & (flags.cumsum(axis=0) == 1)
    return first


def _misshapen(elements: Elements, maxima: Mapping[str, float]) -> Flags:
    height_m = elements.height_m
    diameter_cm = elements.diameter_cm
    too_tall_for_age = height_m > maxima["height_growth"] * (elements.age + 1)
    too_thin = (diameter_cm > 0) & (height_m > maxima["height_per_diameter"] * diameter_cm)
    too_thick = (height_m > 0) & (diameter_cm > maxima["diameter_per_height"] * height_m)
    return ((height_m > SEEDLING_HEIGHT_M) & (too_tall_for_age | too_thin)) | too_thick


class ElementIndex(NamedTuple):
    """The counted elements as one flat list. A stand's first element is its dominant one."""

    stand: Ints  # of each element, in rising order
    slot: Ints  # of each element
    first: Ints  # the places in the list at which a stand begins
    stand_count: int

    @classmethod
    def where(cls, counts: Flags) -> "ElementIndex":
        """From flags of slot x stand."""
        stand, slot = np.nonzero(counts.T)
        first = np.flatnonzero(np.diff(stand, prepend=-1))
        return cls(stand=stand, slot=slot, first=first, stand_count=counts.shape[1])

    def pick(self, by_slot: NDArray[ValueT]) -> NDArray[ValueT]:
        """Each element's value, from an array of slot x stand."""
        return by_slot[self.slot, self.stand]

    def total(self, values: Array) -> Array:
        """Each stand's sum."""
        return np.bincount(self.stand, weights=values, minlength=self.stand_count).astype(float)

    def in_any(self, flags: Flags) -> Flags:
        """Whether a stand has an element with this flag."""
        return self.total(flags.astype(float)) > 0

    def dominant(self, values: NDArray[ValueT], otherwise: ArrayLike) -> NDArray[ValueT]:
        """The value of each stand's dominant element, or `otherwise` if it has none."""
        by_stand = np.broadcast_to(otherwise, self.stand_count).astype(values.dtype)
        by_stand[self.stand[self.first]] = values[self.first]
        return by_stand
