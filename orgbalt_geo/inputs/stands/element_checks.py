"""Which tree elements can be counted, and what is wrong with the others.

Arrays are slot x stand. A comparison with a blank (NaN) is false, so ~(x > 0) is "zero or blank".
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.problems import ERROR, NOTE, Kind
from orgbalt_geo.inputs.stands.column_maps import element_column
from orgbalt_geo.inputs.stands.columns import StandColumns
from orgbalt_geo.inputs.stands.elements import SEEDLING_HEIGHT_M, GivenTrees, past_seedling
from orgbalt_geo.model.stocking import Elements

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


class CheckedElements(NamedTuple):
    listed: Flags  # the layer says that there are such trees
    counted: Flags  # it also says how many, and the stand is not at fault


def check_elements(
    columns: StandColumns, given: GivenTrees, most: Mapping[str, float]
) -> CheckedElements:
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
    readable = ~columns.invalid  # a cell that could not be read is not also told as missing

    def fault(kind: Kind, wrong: Flags, name: str) -> None:
        for wrong_in_slot, rank in zip(wrong, given.ranks, strict=True):
            columns.fault(kind, wrong_in_slot & readable, element_column(name, rank))

    fault(NO_SPECIES, listed & ~has_species, "species")
    fault(NO_AGE, dominant & np.isnan(elements.age) & ~low, "age")
    fault(NO_DENSITY, first_listed & established & ~stocked.any(axis=0), "basal_area_m2_ha")
    fault(MISSHAPEN, stocked & _misshapen(elements, most), "height_m")

    grown = (dominant & established).any(axis=0)
    columns.fault(NO_CARBON, grown & (given.measured_t_c_ha == 0), "tree_carbon_t_ha")
    columns.fault(TRACE, (listed & ~stocked).any(axis=0) & ~columns.invalid)
    return CheckedElements(listed=listed, counted=stocked & ~columns.invalid)


def _first_in_stand(flags: Flags) -> Flags:
    first: Flags = flags & (flags.cumsum(axis=0) == 1)
    return first


def _misshapen(elements: Elements, most: Mapping[str, float]) -> Flags:
    height_m = elements.height_m
    diameter_cm = elements.diameter_cm
    too_tall_for_age = height_m > most["height_growth"] * (elements.age + 1)
    too_thin = (diameter_cm > 0) & (height_m > most["height_per_diameter"] * diameter_cm)
    too_thick = (height_m > 0) & (diameter_cm > most["diameter_per_height"] * height_m)
    return ((height_m > SEEDLING_HEIGHT_M) & (too_tall_for_age | too_thin)) | too_thick
