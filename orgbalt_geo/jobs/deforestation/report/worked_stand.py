"""One stand worked through, so that a reader can check the trees' carbon and the forgone sink."""

from copy import deepcopy

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, tonnes
from orgbalt_geo.model import baseline, biomass
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.land import built_in_series, standing_years, start_pools
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.vegetation import Vegetation
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.parameters.arrays import to_factors

YEARS_BETWEEN_ROWS = 10


def write(doc: Document, run: Run, cleared: pd.DataFrame) -> None:
    """The piece with the most wood is taken."""
    wood_m3 = cleared["volume_m3_ha"] * cleared["area_ha"] * pieces.to_land(cleared).wooded
    if not wood_m3.any():
        return
    piece = cleared.loc[[wood_m3.idxmax()]].reset_index(drop=True)
    factors = to_factors(run.outcome.parameters, run.job.gwp, run.job.climate_zone)
    doc.subheading(tr("One stand worked through"))
    _trees(doc, piece.iloc[0], factors)
    _growth(doc, run, piece, factors)


def _trees(doc: Document, stand: pd.Series, factors: Factors) -> None:
    doc.say(
        tr(
            "Stand {name} serves as an example. Its trees hold {carbon} t C/ha when they are "
            "felled.",
            name=stand["stand_id"],
            carbon=doc.number(stand["above_t_c_ha"] + stand["below_t_c_ha"], 1),
        )
    )
    elements = pd.DataFrame(list(stand["elements"]))
    if elements.empty:
        return
    carbon = biomass.tree_carbon_t_ha(
        factors.species.allometry[:, :, elements["species"]],
        elements["height_m"].to_numpy(),
        elements["diameter_cm"].to_numpy(),
        elements["trees_ha"].to_numpy(),
        factors.constants["wood_carbon_share"],
    )
    if stand["years_grown"] or pd.notna(stand["tree_carbon_t_ha"]):
        doc.add(tr("That is not the sum of its elements, as it was measured or has grown since."))
    table = {
        doc.label("species"): [doc.word("species", SPECIES[code]) for code in elements["species"]],
        "H, m": elements["height_m"],
        "D, cm": elements["diameter_cm"],
        "G, m²/ha": elements["basal_area_m2_ha"],
        "N, 1/ha": elements["trees_ha"].round().astype(int),
        tr("Above ground, t C/ha"): carbon[biomass.ABOVE],
        tr("Below ground, t C/ha"): carbon[biomass.BELOW],
    }
    doc.plain_table(
        "example_trees", tr("The elements of the example stand"), pd.DataFrame(table), digits=1
    )


def _growth(doc: Document, run: Run, piece: pd.DataFrame, factors: Factors) -> None:
    land, job = baseline.unfelled(pieces.to_land(piece)), run.job
    series = [deepcopy(year) for year in built_in_series(land, factors, job.years)]
    years = standing_years(land, iter(series), factors, job.accounting)
    dead_wood = [start_pools(land, factors).dead_wood, *(one.pools.dead_wood for one in years)]
    plants = Vegetation(factors, land.growing_species)
    rows = []
    for year in sorted({*range(0, job.years, YEARS_BETWEEN_ROWS), job.years}):
        trees = series[year]
        ground = plants.stock_t_c_ha(trees.age, trees.basal_area_m2_ha)
        pools = np.array([trees.living_t_c[0], dead_wood[year][0], ground[0]])
        state = trees.age[0], trees.basal_area_m2_ha[0], trees.volume_m3_ha[0]
        rows.append([job.start_year + year, *state, *pools, pools.sum()])
    header = [
        tr("Start of year"),
        doc.heading_of("age_years"),
        "G, m²/ha",
        tr("Volume, m³/ha"),
        tr("Trees, t C/ha"),
        tr("Dead wood, t C/ha"),
        tr("Ground plants, t C/ha"),
        tr("Total, t C/ha"),
    ]
    gain_t_c = rows[-1][-1] - rows[0][-1]
    doc.say(
        tr(
            "Left unfelled, its carbon would change by {gain} t C/ha over the period. Times "
            "44/12, that is its forgone sink of {sink} t CO₂/ha. The command “orgbalt-geo "
            "explain” shows these steps for any stand.",
            gain=doc.number(gain_t_c, 1),
            sink=tonnes(doc, CO2_PER_C * gain_t_c),
        )
    )
    table = pd.DataFrame(rows, columns=header)
    doc.plain_table("example_growth", tr("The example stand if left unfelled"), table, digits=1)
