"""A parameter set as arrays. The last axis is the species unless a comment says otherwise."""

from dataclasses import dataclass
from typing import NamedTuple

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.model.felling_pace import WHEN_RIPE, Pace

MAX_AGE_YEARS = 1000
MAX_HEIGHT_M = 100


class Gwp(NamedTuple):
    ch4: float
    n2o: float


class Curve(NamedTuple):
    """A growth table made yearly. Position 0 is bare land and position n the end of year n."""

    species: int
    water: int
    rotation_years: int  # 0 if the table has no final felling
    known_years: int  # the arrays mean nothing past this
    height_m: Array
    trees_ha: Array
    basal_area_m2_ha: Array
    volume_m3_ha: Array
    increment_m3_ha: Array
    mortality_m3_ha: Array
    stem_t_c: Array
    living_t_c: Array  # above and below ground
    gain_t_c: Array  # in the year's increment
    dead_t_c: Array  # in the year's mortality
    cut_m3_ha: Array
    cut_stem_m3: Array  # the mean felled stem
    cut_t_c: Array  # (above, stem, below) x year

    @property
    def last_standing_age(self) -> int:
        return self.rotation_years - 1 if self.rotation_years else self.known_years


class SpeciesFactors(NamedTuple):
    allometry: Array  # (a, b, c, d, e, m, k) x (above, stem, below) x species
    increment: Array  # (a1, a2, a3, a4) x species
    poor_site_a3: Array  # the most that a3 is on poor sites
    mortality: Array  # (a, b, c) x species
    dead_wood_years: Array
    diameter_cm_per_height_m: Array
    replant_as: Ints
    form_height_m: Array  # species x whole metres of height
    normal_basal_area_m2_ha: Array  # species x whole metres of height
    min_height_m: Array  # species x site index (Ia..V) x age
    first_site_age_years: Array
    felling_age_years: Array  # species x site index
    felling_diameter_cm: Array  # species x site index; infinite where no rule applies
    drained_curve: tuple[str, ...]
    wet_curve: tuple[str, ...]


class WoodFactors(NamedTuple):
    """The last axis has every species for thinning, and then for final felling."""

    assortments: Array  # (a, b, c, d) x assortment x felling and species
    is_sawlog: Array  # assortment x felling and species
    is_pulp: Array  # assortment x felling and species
    max_stem_m3: Array
    sawnwood_share: Array
    panels_share: Array
    bark_share: Array
    paper_share: Array
    residue_loss_share: Array


class VegetationFactors(NamedTuple):
    method: str
    polynomials: dict[str, Array]  # quantity -> (g4..g0, highest basal area) x species
    ground_plants: Array  # (a3..a0, highest age, turnover) x plant group x species
    tree_litter: Array  # the columns of tree_litter.csv x species


class SoilFactors(NamedTuple):
    """The first axis of a gas table is soil.GAS_FACTORS."""

    forest: Array  # gas x water x nutrients x species
    open_land: Array  # gas x nutrients x management
    open_water: Ints  # by management, as are the rest
    open_nutrients: Ints
    open_input_t_c_ha_yr: Array
    open_vegetation_t_c_ha: Array
    annual_crop: Flags
    forest_takes_input: bool = True  # false if the CO2 factors are already net of plant input


@dataclass(frozen=True)
class Factors:
    constants: dict[str, float]
    gwp: Gwp
    species: SpeciesFactors
    wood: WoodFactors
    vegetation: VegetationFactors
    soil: SoilFactors
    start_stock_method: str
    start_stocks_t_c_ha: Array  # (dead wood, sawnwood, paper) x water x species
    curves: dict[str, Curve]
    curve_names: dict[str, str]  # by their spelling in a job, which has no capitals or accents
    pace: Pace = WHEN_RIPE  # of final felling; a job on a whole area sets its own
