"""Complete the measures of tree elements: their size, basal area, volume and carbon."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, by_class
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.model import mensuration
from orgbalt_geo.model.biomass import ABOVE, BELOW, tree_carbon_t_ha
from orgbalt_geo.model.factors import Factors, SpeciesFactors


class Elements(NamedTuple):
    """The measures of tree elements. One that is zero or NaN is missing."""

    species: Ints
    age: Array
    height_m: Array
    diameter_cm: Array
    basal_area_m2_ha: Array
    trees_ha: Array
    volume_m3_ha: Array


class Stock(NamedTuple):
    basal_area_m2_ha: Array
    volume_m3_ha: Array  # basal area x form height, whatever volume was stated
    carbon_t_ha: Array  # part of the tree x element


def with_sizes(
    elements: Elements, site_index: Ints, usual_site_index: Ints, factors: SpeciesFactors
) -> Elements:
    """Fill in missing heights, and then missing diameters from the heights.

    A height comes from the site index if that is known, else from the diameter, and else from
    the `usual_site_index`.
    """
    cm_per_m = factors.diameter_cm_per_height_m[elements.species]
    height_m = elements.height_m.copy()
    missing = ~(height_m > 0)
    if missing.any():
        curves_m = mensuration.site_curves_m(factors)
        species = elements.species[missing]
        age = np.maximum(elements.age[missing].astype(int), 1)
        site_known = site_index[missing] != UNKNOWN
        site = np.where(site_known, site_index[missing], usual_site_index[missing])
        by_site_m = curves_m[species, site, age]
        on_best_site_m = curves_m[species, 0, age]
        by_diameter_m = np.minimum((elements.diameter_cm / cm_per_m)[missing], on_best_site_m)
        height_m[missing] = np.where(~site_known & (by_diameter_m > 0), by_diameter_m, by_site_m)
    diameter_cm = np.where(elements.diameter_cm > 0, elements.diameter_cm, height_m * cm_per_m)
    return elements._replace(height_m=height_m, diameter_cm=diameter_cm)


def estimated_basal_area_m2_ha(elements: Elements, share: Array, factors: Factors) -> Array:
    """The basal area of trees that have neither it nor a volume stated, m2/ha.

    `share` is each element's part of its stand. Counted trees get the basal area of their number,
    up to that of a fully stocked stand. Others get the usual part of a full stock, up to that of as
    many trees as their growth table ever has. That limit serves young stands, for which no normal
    basal area is tabulated.
    """
    species = factors.species
    normal_m2_ha = share * mensuration.at_height(
        species.normal_basal_area_m2_ha, elements.species, elements.height_m
    )
    usual_m2_ha = normal_m2_ha * factors.constants["usual_relative_basal_area"]
    max_trees_ha = np.array([factors.curves[name].trees_ha.max() for name in species.drained_curve])
    counted = elements.trees_ha > 0
    trees_ha = np.where(counted, elements.trees_ha, share * max_trees_ha[elements.species])
    return np.minimum(
        mensuration.basal_area_m2_ha(trees_ha, elements.diameter_cm),
        np.where(counted, normal_m2_ha, usual_m2_ha),
    )


def stock(
    elements: Elements, stand_volume_m3_ha: Array, measured_t_c_ha: Array, factors: Factors
) -> Stock:
    """Each element's basal area, m2/ha, volume, m3/ha, and carbon, t C/ha.

    The basal area comes from the first measure that is stated, and the rest follows from it. Trees
    known only by their stand's volume or carbon get the basal area that gives it.
    """
    form_height_m = mensuration.at_height(
        factors.species.form_height_m, elements.species, elements.height_m
    )
    trees_per_m2 = mensuration.trees_ha(np.ones(len(form_height_m)), elements.diameter_cm)
    t_c_per_m2 = tree_carbon_t_ha(
        by_class(factors.species.allometry, elements.species),
        elements.height_m,
        elements.diameter_cm,
        trees_per_m2,
        factors.constants["wood_carbon_share"],
    )
    basal_area_m2_ha = np.select(
        [
            elements.basal_area_m2_ha > 0,
            elements.trees_ha > 0,
            elements.volume_m3_ha > 0,
            stand_volume_m3_ha > 0,
        ],
        [
            elements.basal_area_m2_ha,
            mensuration.basal_area_m2_ha(elements.trees_ha, elements.diameter_cm),
            elements.volume_m3_ha / form_height_m,
            stand_volume_m3_ha / form_height_m,
        ],
        default=measured_t_c_ha / (t_c_per_m2[ABOVE] + t_c_per_m2[BELOW]),
    )
    return Stock(
        basal_area_m2_ha=basal_area_m2_ha,
        volume_m3_ha=basal_area_m2_ha * form_height_m,
        carbon_t_ha=t_c_per_m2 * basal_area_m2_ha,
    )
