"""The methodology's pools, and its values as a job's parameter set gives them."""

from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.inputs.strict_tables import spellings
from orgbalt_geo.model.crediting import Constants
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.parameters import arrays
from orgbalt_geo.parameters.sets import ParameterSet

POOLS = ("biomass", "dead_wood", "litter", "soil")
BIOMASS, DEAD_WOOD, LITTER, SOIL = range(len(POOLS))


class Changes(NamedTuple):
    """The yearly change in carbon, t C/ha, as stratum x pool x year."""

    project: Array
    baseline: Array  # what happens without planting


class Methodology(NamedTuple):
    constants: Constants
    species: pd.DataFrame  # each species' group in the next two tables
    bcef: pd.DataFrame
    allometry: pd.DataFrame
    species_spellings: dict[str, str]
    factors: Factors  # those shared with other jobs: growth tables, dead wood, litter and GWP


def from_parameters(parameters: ParameterSet, gwp: str) -> Methodology:
    species = parameters.tables["tree_species"]
    in_latvian = {text.key(word): name for name, word in species["latvian_name"].items() if word}
    return Methodology(
        constants=parameters.tables["crediting"]["value"].to_dict(),
        species=species,
        bcef=parameters.tables["bcef"],
        allometry=parameters.tables["tree_allometry"],
        species_spellings=in_latvian | spellings(*species.index),
        factors=arrays.to_factors(parameters, gwp),
    )
