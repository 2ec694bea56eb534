"""The counterparts of the descriptive tables in the Valmiera-Valka study."""

import numpy as np
import pandas as pd

from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.jobs.deforestation.balance import Assessment
from orgbalt_geo.jobs.deforestation.hectare import works_on
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.tables import sums_by
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import replanting
from orgbalt_geo.model.forest import SUBSTITUTION

POOLS = ("above_ground_t_c", "below_ground_t_c", "litter_t_c", "dead_wood_t_c", "wood_products_t_c")
LOSSES = (
    *("tree_carbon_t_c", "ground_vegetation_t_c", "dead_wood_t_c", "litter_t_c"),
    *("mineral_soil_t_c", "carbon_loss_t_c"),
)
SOIL_RATES = ("soil_before_t_co2e_yr", "soil_after_t_co2e_yr")
TODAY = (
    *("living_t_co2e_yr", "dead_wood_t_co2e_yr"),
    *("soil_before_t_co2e_yr", "wood_products_t_co2e_yr"),
)


def _forest(woods: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The forest's areas, stocks and means. Means are weighted by the area that has trees."""
    means = {
        "mean_age_years": "age",
        "mean_diameter_cm": "diameter_cm",
        "mean_height_m": "height_m",
        "mean_site_index": "site_index",
    }
    stocked_ha = woods["area_ha"] * (woods["volume_m3"] > 0)
    weighted = {mean: woods[column] * stocked_ha for mean, column in means.items()}
    amounts = ["volume_m3", "increment_m3_yr", "mortality_m3_yr", *POOLS]
    table = sums_by(
        woods.assign(**weighted, weight=stocked_ha), by, ["area_ha", *means, *amounts, "weight"]
    )
    table[list(means)] = table[list(means)].div(table.pop("weight"), axis=0)
    return table


def tables(
    assessed: Assessment, job: DeforestationJob, setup: ModelSetup
) -> dict[str, pd.DataFrame]:
    """The tables of the cleared land, its forest, its losses and its replanting, by name."""
    rows = assessed.rows[assessed.rows["taken"]]
    category = rows["land_category"].replace("", None).fillna(rows["land_use"])
    rows = rows.assign(land_category=category)
    woods = rows[rows["deforested_area_ha"] > 0]
    woods = woods.assign(species=woods["species"].replace("", "no_trees"))
    today = sums_by(woods, ["species"], ["area_ha", *TODAY])
    suited = ["replanted_area_ha", "fertiliser_area_ha", "wood_ash_area_ha"]
    to_replant = sums_by(woods.assign(species=woods["replanted_as"]), ["species"], suited)
    return {
        "land_categories": sums_by(rows, ["land_category", "land_use"], ["area_ha"]),
        "forest": _forest(woods, []),
        "species": _forest(woods, ["species"]),
        "current_balance": today.assign(net_t_co2e_yr=today[list(TODAY)].sum(axis=1)),
        "losses": sums_by(rows, [], ["area_ha", "organic_area_ha", *LOSSES, *SOIL_RATES]),
        "replanting": to_replant,
        "planted_hectare": _planted_hectare(assessed, to_replant["species"], job, setup),
    }


def _planted_hectare(
    assessed: Assessment, species: pd.Series, job: DeforestationJob, setup: ModelSetup
) -> pd.DataFrame:
    """The yearly t CO2e of a hectare of each replanted species, before the risk deduction.

    Where a species grows in several ways, it is their mean, weighted by the area to replant, or
    if there is none by the cleared area.
    """
    table = assessed.pieces[assessed.pieces["taken"]]
    works = works_on(table, job, setup)
    kinds, kind = works.plantings
    cleared_ha, replanted_ha = (
        np.bincount(kind + 1, area_ha, len(kinds) + 1)[1:]
        for area_ha in (table["area_ha"], table["area_ha"] * works.share_to_replant)
    )
    rows: list[tuple[str, int, float, float]] = []
    for name in species.unique():
        numbers = [n for n, one in enumerate(kinds) if SPECIES[one.species] == name]
        of_species = [kinds[number] for number in numbers]
        years = min([job.years, *(one.curve.known_years for one in of_species if one.curve)])
        planted = replanting.planted_t_co2e_ha(of_species, setup.factors, job.accounting, years)
        kind_ha = replanted_ha if replanted_ha[numbers].any() else cleared_ha
        yearly = np.average(planted, axis=0, weights=kind_ha[numbers])
        rows += [
            (name, age, t_co2e[:SUBSTITUTION].sum(), t_co2e.sum())
            for age, t_co2e in enumerate(yearly, start=1)
        ]
    columns = ["species", "age_years", "net_t_co2e_ha", "net_with_substitution_t_co2e_ha"]
    return pd.DataFrame(rows, columns=columns)
