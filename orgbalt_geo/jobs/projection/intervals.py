"""How the totals of a partition move with each uncertain factor."""

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.landscape import felling
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.landscape.partitions import Partition
from orgbalt_geo.landscape.uncertainty import Ranges
from orgbalt_geo.model import projection, sensitivity
from orgbalt_geo.model.forest import SUBSTITUTION
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.sensitivity import SoilClasses


def changes(
    ranges: Ranges,
    land: Land,
    t_co2e_ha: Array,
    partition: Partition,
    setup: ModelSetup,
    years: int,
) -> Array:
    """How far each step moves the totals, t CO2e.

    group x (without substitution, substitution) x step. `t_co2e_ha` is the plain result.
    """
    area_ha = partition.pieces["area_ha"].to_numpy()
    group, count = partition.group, len(partition.keys)
    slopes = sensitivity.of_projection(land, t_co2e_ha, setup.factors, years)
    net, fuel = (ranges.summed(per_ha, area_ha, group, count) for per_ha in slopes)
    net += ranges.soil(SoilClasses.of(land, land.growing_species), area_ha * years, group, count)

    for number, step in ranges.reruns.items():
        stepped = felling.at_step(setup, step, partition)
        again = projection.project(
            sensitivity.stepped_land(land, step),
            area_ha,
            group,
            stepped.factors,
            stepped.accounting,
            years,
            stepped.user_curves,
        )
        change_t_co2e = (again.t_co2e_ha - t_co2e_ha) * area_ha
        net[:, number] = np.bincount(group, change_t_co2e[:SUBSTITUTION].sum(axis=0), count)
        fuel[:, number] = np.bincount(group, change_t_co2e[SUBSTITUTION], count)
    return np.stack([net, fuel], axis=1)
