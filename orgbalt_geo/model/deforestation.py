"""The balance of one cleared hectare over the period: the study's annexes 1 and 2, with peat."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.model import clearing, forest, peat, replanting
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import COMPONENTS, SOIL_CO2, SUBSTITUTION, Accounting
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.replanting import Plantings
from orgbalt_geo.model.units import CO2_PER_C

ACTIVITIES = ("clearing", "afforestation", "substitution")


class BuiltSoil(NamedTuple):
    """Organic soil under the works, per hectare."""

    before_t_co2e_yr: Array  # COMPONENTS x piece
    after_t_co2e_yr: Array
    peat_lasts: Array  # year x piece: the part of the year in which there is still peat
    unplanted: Array  # year x piece: the share that replanting has not yet taken back

    @property
    def added_t_co2e_yr(self) -> Array:
        return self.after_t_co2e_yr - self.before_t_co2e_yr

    @property
    def emitting(self) -> Array:
        """year x piece: the share of the added emission that takes place."""
        return self.peat_lasts * self.unplanted

    @property
    def t_co2e(self) -> Array:
        """By piece, over the period."""
        return self.added_t_co2e_yr.sum(axis=0) * self.emitting.sum(axis=0)

    @property
    def without_replanting_t_co2e(self) -> Array:
        return self.added_t_co2e_yr.sum(axis=0) * self.peat_lasts.sum(axis=0)


class Cleared(NamedTuple):
    """Per hectare."""

    loss_t_c: Array  # COMPONENTS x piece, in the first year
    excavated_t_co2: Array  # by piece, in the first year
    soil: BuiltSoil
    replanted_share: Array  # by piece
    plantings: Plantings
    planted_t_co2e: Array  # kind x year x COMPONENTS, per hectare to replant

    @property
    def replanting_t_co2e(self) -> Array:
        """COMPONENTS x piece."""
        not_forest = np.zeros((1, len(COMPONENTS)))
        by_kind = np.vstack([self.planted_t_co2e.sum(axis=1), not_forest])
        return by_kind[self.plantings.kind].T * self.replanted_share

    def steps(self) -> dict[str, Array]:
        """By piece: the terms that add up to the net, t CO2e."""
        loss_t_co2 = CO2_PER_C * self.loss_t_c
        other_pools = [forest.GROUND, forest.DEAD_WOOD, forest.LITTER]
        return {
            "trees": loss_t_co2[forest.LIVING],
            "other_pools": loss_t_co2[other_pools].sum(axis=0),
            "mineral_soil": loss_t_co2[forest.MINERAL_SOIL],
            "peat_in_place": self.soil.without_replanting_t_co2e,
            "excavated_peat": self.excavated_t_co2,
            "replanted_peat": self.soil.t_co2e - self.soil.without_replanting_t_co2e,
            "replanting": self.replanting_t_co2e[:SUBSTITUTION].sum(axis=0),
        }

    def totals(self) -> dict[str, Array]:
        """By piece."""
        cleared = CO2_PER_C * self.loss_t_c.sum(axis=0) + self.excavated_t_co2 + self.soil.t_co2e
        grown = self.replanting_t_co2e[:SUBSTITUTION].sum(axis=0)
        replaced = self.replanting_t_co2e[SUBSTITUTION]
        return {
            "clearing_t_co2e": cleared,
            "afforestation_t_co2e": grown,
            "substitution_t_co2e": replaced,
            "net_t_co2e": cleared + grown,
            "net_with_substitution_t_co2e": cleared + grown + replaced,
        }

    def annual_t_co2e(self, area_ha: Array) -> Array:
        """year x ACTIVITIES x COMPONENTS for these areas of the pieces, less excavated peat."""
        cleared = (self.soil.emitting * area_ha) @ self.soil.added_t_co2e_yr.T
        cleared[0] += CO2_PER_C * self.loss_t_c @ area_ha

        kinds, kind = self.plantings
        kind_ha = np.bincount(kind + 1, area_ha * self.replanted_share, len(kinds) + 1)[1:]
        planted = np.tensordot(kind_ha, self.planted_t_co2e, 1)
        is_substitution = np.arange(len(COMPONENTS)) == SUBSTITUTION
        grown = np.where(is_substitution, 0, planted)
        replaced = np.where(is_substitution, planted, 0)
        return np.stack([cleared, grown, replaced], axis=1)


def built_soil(
    land: Land, stock_t_co2_ha: Array, unplanted: Array, factors: Factors, counting: str
) -> BuiltSoil:
    """The added emission ends when the settlement's soil CO2 has used the peat up."""
    after = clearing.soil_after_t_co2e_ha(land, factors)
    exhausted_after_years = peat.years_to_exhaust(stock_t_co2_ha, after[SOIL_CO2])
    return BuiltSoil(
        before_t_co2e_yr=clearing.soil_before_t_co2e_ha(land, factors, counting),
        after_t_co2e_yr=after,
        peat_lasts=peat.lasting(exhausted_after_years, len(unplanted)),
        unplanted=unplanted,
    )


def clear(
    land: Land,
    stock: peat.Stock,
    replanted_share: Array,
    plantings: Plantings,
    lots: Array,
    factors: Factors,
    accounting: Accounting,
) -> Cleared:
    """`lots` is by year, from `replanting.credited_lots`. Only forest is replanted."""
    share = replanted_share * land.wooded
    unplanted = 1 - np.outer(lots.cumsum(), share)
    planted = replanting.planted_t_co2e_ha(plantings.kinds, factors, accounting, len(lots))
    return Cleared(
        loss_t_c=clearing.carbon_loss_t_c_ha(land, factors),
        excavated_t_co2=stock.excavated_t_co2_ha,
        soil=built_soil(land, stock.in_place_t_co2_ha, unplanted, factors, accounting.organic_soil),
        replanted_share=share,
        plantings=plantings,
        planted_t_co2e=replanting.in_lots(planted, lots),
    )
