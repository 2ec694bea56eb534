"""The trees of whole stands: read their elements, complete each one's measures, and add them up.

An element is one species of one age within a stand. As they are given, arrays are slot x stand. A
comparison with a blank (NaN) is false, so ~(x > 0) is "zero or blank".
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike, NDArray

from orgbalt_geo.common.arrays import Array, Flags, Ints, ratio
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.problems import ERROR, NOTE, WARNING, Kind
from orgbalt_geo.inputs.stands import column_maps
from orgbalt_geo.inputs.stands.column_maps import ColumnMap, element_column
from orgbalt_geo.inputs.stands.columns import IMPLAUSIBLE, StandColumns
from orgbalt_geo.inputs.stands.estimates import Estimate
from orgbalt_geo.model import mensuration, stocking
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.stocking import Elements, Stock

SEEDLING_AGE = 5  # up to this age and height, trees hold next to no carbon
SEEDLING_HEIGHT_M = 2.0
VOLUME_AGREEMENT = 2.0  # a stated volume must be within this factor of G x form height
SMALL_VOLUME_M3_HA = 30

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
TOO_YOUNG = Kind(
    ERROR, "The age does not fit the diameter", "Correct it; 0 is not read as unknown."
)
DISAGREEING = Kind(
    WARNING,
    "The volume disagrees with the basal area and height, which are used instead",
    "Check that it is in m3 per hectare.",
)
NO_STOCK = Kind(
    WARNING,
    "The register gives no basal area, volume or number of trees, so the stock is estimated",
    'If the volume is known, give it in a column "stand_volume_m3_ha".',
)

ValueT = TypeVar("ValueT", bound=np.generic)


class GivenTrees(NamedTuple):
    """All that the layer says of its trees. NaN is a blank cell."""

    elements: Elements  # arrays of slot x stand; a slot is one element's set of columns
    ranks: list[int]  # of each slot: 2 for species_2, age_2 and so on
    stand_volume_m3_ha: Array
    measured_t_c_ha: Array
    stock_share: Array  # slot x stand; above zero only where the stock is to be estimated


def _read_given(columns: StandColumns, maxima: Mapping[str, float]) -> GivenTrees:
    """The trees as the layer gives them, with nothing estimated yet."""
    for ours in columns.column_map.columns:
        if ours.startswith(column_maps.AMOUNT_PREFIX):
            columns.numbers(ours, np.inf)  # only to note its faults
    ranks = _mapped_ranks(columns.column_map)
    species = [columns.classes(element_column("species", rank), like="species") for rank in ranks]
    measures = {}
    for name in column_maps.ELEMENT_NUMBERS:
        by_slot = [columns.numbers(element_column(name, rank), maxima[name]) for rank in ranks]
        measures[name] = np.array(by_slot)
    elements = Elements(species=np.array(species, np.intp), **measures)
    stand_volume_m3_ha = columns.numbers("stand_volume_m3_ha", maxima["volume_m3_ha"])
    measured_t_c_ha = columns.numbers("tree_carbon_t_ha", maxima["tree_carbon_t_ha"])

    share = np.array([columns.numbers(element_column("stock_share", rank), 1) for rank in ranks])
    stocked = ((elements.basal_area_m2_ha > 0) | (elements.volume_m3_ha > 0)).any(axis=0)
    stocked |= (stand_volume_m3_ha > 0) | (measured_t_c_ha >= 0)
    worth_estimating = (_past_seedling(elements) | (elements.trees_ha > 0)).any(axis=0)
    # Such a register's number of trees serves only for want of anything better.
    trees_ha = np.where(stocked & (share > 0), np.nan, elements.trees_ha)
    return GivenTrees(
        elements=elements._replace(trees_ha=trees_ha),
        ranks=ranks,
        stand_volume_m3_ha=stand_volume_m3_ha,
        measured_t_c_ha=measured_t_c_ha,
        stock_share=np.where(worth_estimating & ~stocked, share, np.nan),
    )


def _past_seedling(elements: Elements) -> Flags:
    return (elements.age > SEEDLING_AGE) | (elements.height_m > SEEDLING_HEIGHT_M)


def _mapped_ranks(column_map: ColumnMap) -> list[int]:
    """The first element, and each further one that has a column."""
    ranks = [1]
    for rank in column_maps.RANKS[1:]:
        if any(
            element_column(name, rank) in column_map.columns for name in column_maps.ELEMENT_COLUMNS
        ):
            ranks.append(rank)
    return ranks


class CheckedElements(NamedTuple):
    listed: Flags  # the layer says that there are such trees
    counted: Flags  # it also says how many, and the stand is not at fault


def _check_elements(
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
    established = _past_seedling(elements)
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


class Trees(NamedTuple):
    table: pd.DataFrame  # their columns of the stand table
    listed: Flags  # the stand lists trees, even if they add no carbon


class SizedTrees(NamedTuple):
    """The counted elements with every age, height and diameter, and what those say of stands."""

    elements: Elements
    # For each stand:
    species: Ints
    age: Array
    height_m: Array
    site_index: Ints
    height_estimated: Flags
    diameter_estimated: Flags


class StockedTrees(NamedTuple):
    elements: Elements
    estimated: Ints  # each stand's bits


def read_trees(
    columns: StandColumns, young_site_index: Ints, factors: Factors, maxima: Mapping[str, float]
) -> Trees:
    """Each stand's species, sizes, volume (m3/ha) and tree carbon (t C/ha).

    `young_site_index` is stand x species: what is usual for the stand's forest type.
    """
    given_site_index = columns.classes("site_index")
    given = _read_given(columns, maxima)
    checked = _check_elements(columns, given, maxima)
    counted = ElementIndex.where(checked.counted)

    sized = _sized(given, counted, given_site_index, young_site_index, factors)
    _check_estimated_heights(columns, counted, given, sized.elements, maxima)
    stocked = _with_estimated_stock(columns, counted, given, sized.elements, factors)
    stock = stocking.stock(
        stocked.elements,
        stand_volume_m3_ha=given.stand_volume_m3_ha[counted.stand],
        measured_t_c_ha=given.measured_t_c_ha[counted.stand],
        factors=factors,
    )
    elements = sized.elements._replace(
        basal_area_m2_ha=stock.basal_area_m2_ha,
        trees_ha=mensuration.trees_ha(stock.basal_area_m2_ha, sized.elements.diameter_cm),
    )

    carbon_t_ha = _carbon_t_ha(columns, counted, stock, given.measured_t_c_ha)
    volume_m3_ha = _volume_m3_ha(columns, counted, given, stock)
    basal_area_m2_ha = counted.total(elements.basal_area_m2_ha)
    totals = {"basal_area_m2_ha": basal_area_m2_ha, "trees_ha": counted.total(elements.trees_ha)}
    for name, total in totals.items():
        columns.fault(IMPLAUSIBLE, (total > maxima[name]) & ~columns.invalid, name, total)

    estimated = stocked.estimated.astype(np.int16)
    estimated[sized.height_estimated] |= Estimate.HEIGHT.value
    estimated[sized.diameter_estimated] |= Estimate.DIAMETER.value
    estimated[(given_site_index == UNKNOWN) & (volume_m3_ha > 0)] |= Estimate.SITE_INDEX.value
    table = pd.DataFrame(
        {
            "species": sized.species.astype(np.int8),
            "site_index": sized.site_index.astype(np.int8),
            "age": np.rint(sized.age).astype(np.int16),
            "height_m": sized.height_m,
            "diameter_cm": counted.dominant(elements.diameter_cm, otherwise=0),
            "basal_area_m2_ha": basal_area_m2_ha,
            "volume_m3_ha": volume_m3_ha,
            "above_t_c_ha": carbon_t_ha[ABOVE],
            "stem_t_c_ha": carbon_t_ha[STEM],
            "below_t_c_ha": carbon_t_ha[BELOW],
            "tree_carbon_t_ha": given.measured_t_c_ha,
            "estimated": estimated,
            "elements": _element_lists(columns, counted, elements, given.ranks),
        }
    )
    return Trees(table, listed=checked.listed.sum(axis=0) > 0)


def _sized(
    given: GivenTrees,
    counted: ElementIndex,
    site_index: Ints,
    young_site_index: Ints,
    factors: Factors,
) -> SizedTrees:
    elements = Elements._make(counted.pick(measure) for measure in given.elements)
    no_height = ~(elements.height_m > 0)
    no_diameter = ~(elements.diameter_cm > 0)
    species = counted.dominant(elements.species, otherwise=given.elements.species[0])
    age = counted.dominant(np.nan_to_num(elements.age), otherwise=0)
    elements = elements._replace(age=np.where(elements.age >= 0, elements.age, age[counted.stand]))

    by_site_type = young_site_index[np.arange(counted.stand_count), species]
    default_site_index = int(factors.constants["default_site_index"])
    usual_site_index = np.where(by_site_type == UNKNOWN, default_site_index, by_site_type)
    elements = stocking.with_sizes(
        elements, site_index[counted.stand], usual_site_index[counted.stand], factors.species
    )
    # A stated volume is surer than a number of trees whose diameter is estimated.
    prefer_volume = no_diameter & (elements.volume_m3_ha > 0)
    elements = elements._replace(trees_ha=np.where(prefer_volume, np.nan, elements.trees_ha))

    # A measured height tells the site index if the trees are old enough. It also does if they are
    # far too tall for the usual one, which for pine on the richest types is class V.
    height_m = counted.dominant(elements.height_m, otherwise=0)
    height_measured = counted.dominant(~no_height, otherwise=False)
    old_enough = age >= factors.species.first_site_age_years[species]
    by_height = mensuration.site_index(factors.species, species, age, height_m)
    too_tall = usual_site_index - by_height >= factors.constants["young_height_overrules_classes"]
    too_tall &= age >= factors.constants["young_height_min_age_years"]
    derived = np.where(height_measured & (old_enough | too_tall), by_height, usual_site_index)
    return SizedTrees(
        elements=elements,
        species=species,
        age=age,
        height_m=height_m,
        site_index=np.where(site_index == UNKNOWN, derived, site_index),
        height_estimated=counted.in_any(no_height),
        diameter_estimated=counted.in_any(no_diameter),
    )


def _with_estimated_stock(
    columns: StandColumns,
    counted: ElementIndex,
    given: GivenTrees,
    sized: Elements,
    factors: Factors,
) -> StockedTrees:
    """Fill in the basal area where a register allows it to be estimated."""
    share = counted.pick(given.stock_share)
    missing = share > 0
    if not missing.any():
        return StockedTrees(sized, np.zeros(columns.count, int))
    estimate_m2_ha = stocking.estimated_basal_area_m2_ha(sized, share, factors)
    basal_area_m2_ha = np.where(missing, estimate_m2_ha, sized.basal_area_m2_ha)
    from_count = counted.in_any(missing & (sized.trees_ha > 0))
    from_nothing = counted.in_any(missing) & ~from_count
    columns.fault(NO_STOCK, from_nothing)
    return StockedTrees(
        elements=sized._replace(basal_area_m2_ha=basal_area_m2_ha),
        estimated=from_nothing * Estimate.STOCK + from_count * Estimate.STOCK_FROM_COUNT,
    )


def _check_estimated_heights(
    columns: StandColumns,
    counted: ElementIndex,
    given: GivenTrees,
    sized: Elements,
    maxima: Mapping[str, float],
) -> None:
    """If trees are too thick for the height that their age allows, the age is wrong."""
    no_height = ~(counted.pick(given.elements.height_m) > 0)
    thickest_cm = maxima["diameter_per_height"] * np.maximum(sized.height_m, 1)
    columns.fault(TOO_YOUNG, counted.in_any(no_height & (sized.diameter_cm > thickest_cm)), "age")


def _carbon_t_ha(
    columns: StandColumns, counted: ElementIndex, stock: Stock, measured_t_c_ha: Array
) -> Array:
    """Part of the tree x stand. Where carbon was measured, the parts are scaled to it."""
    carbon = np.array([counted.total(part) for part in stock.carbon_t_ha])
    measured = ~np.isnan(measured_t_c_ha) & ~columns.invalid
    columns.fault(NO_SPECIES, measured & (measured_t_c_ha > 0) & (carbon[ABOVE] == 0), "species")
    scale = ratio(measured_t_c_ha, carbon[ABOVE] + carbon[BELOW])
    carbon[:, measured] *= scale[measured]
    return carbon


def _volume_m3_ha(
    columns: StandColumns, counted: ElementIndex, given: GivenTrees, stock: Stock
) -> Array:
    """As stated for the stand or its elements, unless that is far from what the trees give."""
    of_element = counted.pick(given.elements.volume_m3_ha)
    of_elements = counted.total(np.where(of_element > 0, of_element, stock.volume_m3_ha))
    has_stand_volume = given.stand_volume_m3_ha > 0
    stated = np.where(has_stand_volume, given.stand_volume_m3_ha, of_elements)
    computed = counted.total(stock.volume_m3_ha)

    larger = np.maximum(stated, computed)
    disagree = larger > VOLUME_AGREEMENT * np.minimum(stated, computed)
    worth_reporting = (larger > SMALL_VOLUME_M3_HA) & ~columns.invalid
    name = "stand_volume_m3_ha" if has_stand_volume.any() else "volume_m3_ha"
    columns.fault(DISAGREEING, disagree & worth_reporting, name, stated)
    return np.where(disagree, computed, stated)


def _element_lists(
    columns: StandColumns, counted: ElementIndex, elements: Elements, ranks: list[int]
) -> pd.arrays.ArrowExtensionArray:
    """Each stand's list of elements, which `explain` shows."""
    fields = elements._asdict()
    del fields["volume_m3_ha"]
    labels = [columns.labels(element_column("species", rank)).to_numpy() for rank in ranks]
    slot_after_slot = pa.concat_arrays([pa.array(of_slot, pa.string()) for of_slot in labels])
    fields["given_as"] = slot_after_slot.take(counted.slot * counted.stand_count + counted.stand)

    records = pa.StructArray.from_arrays(list(fields.values()), list(fields))
    starts = np.searchsorted(counted.stand, np.arange(counted.stand_count + 1)).astype(np.int32)
    return pd.arrays.ArrowExtensionArray(pa.ListArray.from_arrays(starts, records))
