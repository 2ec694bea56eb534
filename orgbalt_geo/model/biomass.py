"""Carbon in trees."""

import numpy as np

from orgbalt_geo.common.arrays import TINY, Array

ABOVE, STEM, BELOW = range(3)


def tree_carbon_t_ha(
    allometry: Array, height_m: Array, diameter_cm: Array, trees_ha: Array, carbon_share: float
) -> Array:
    """Carbon above ground, in stems and below ground (the first axis), t C/ha.

    The mean tree's dry mass times the number of trees: [135]-[138] and [151]-[154]. With height H
    in m and diameter D in cm, the mass in kg is

        k * exp(a + b * D / (D + m) + c * H + d * ln H + e * ln D)
    """
    a, b, c, d, e, m, k = allometry
    height_m = np.maximum(height_m, TINY)
    diameter_cm = np.maximum(diameter_cm, TINY)
    # Summed in place, because every stand passes through here every year.
    exponent = b * diameter_cm / (diameter_cm + m)
    exponent += a
    exponent += c * height_m
    exponent += d * np.log(height_m)
    exponent += e * np.log(diameter_cm)
    carbon: Array = np.exp(exponent, out=exponent)
    carbon *= k
    carbon *= trees_ha * (carbon_share / 1000)
    # The equations were fitted apart, so in very slender trees the stem can outweigh the whole.
    np.minimum(carbon[STEM], carbon[ABOVE], out=carbon[STEM])
    return carbon
