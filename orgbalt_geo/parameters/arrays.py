"""From a parameter set's tables to the arrays that the model takes."""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import (
    DRAINED,
    FELLINGS,
    MANAGEMENTS,
    NUTRIENTS,
    SITE_INDICES,
    SPECIES,
    WATERS,
    WET,
)
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.model.factors import (
    MAX_AGE_YEARS,
    MAX_HEIGHT_M,
    Factors,
    Gwp,
    SoilFactors,
    SpeciesFactors,
    VegetationFactors,
    WoodFactors,
)
from orgbalt_geo.model.soil import GAS_FACTORS
from orgbalt_geo.parameters import growth_tables, tier1
from orgbalt_geo.parameters.schema import METHODS
from orgbalt_geo.parameters.sets import REMARKS, ParameterSet, built_in

Tables = Mapping[str, pd.DataFrame]


def to_factors(
    parameters: ParameterSet, gwp: str | None = None, climate_zone: str = "temperate"
) -> Factors:
    """The set's tables as the arrays that the model takes. `gwp` overrides the set's choice."""
    if parameters.is_unedited():
        # A copy, so that no run can change the factors of the next.
        return deepcopy(_built_in_factors(parameters.base, gwp, climate_zone))
    return _factors(parameters.tables, gwp, climate_zone)


@cache
def _built_in_factors(name: str, gwp: str | None, climate_zone: str) -> Factors:
    return _factors(built_in(name).tables, gwp, climate_zone)


def _factors(tables: Tables, gwp: str | None, climate_zone: str) -> Factors:
    methods = tables["methods"]["value"].to_dict()
    for name, allowed in METHODS.items():
        if methods[name] not in allowed:
            raise InputError(
                tr(
                    'methods.csv: {method} is "{value}". {remedy}',
                    method=name,
                    value=methods[name],
                    remedy=choices("", allowed),
                )
            )
    constants = tables["constants"]["value"].to_dict()
    if methods["soil_factors"] == "tier1":
        doc = "settlement_doc_t_co2_ha_yr"
        constants[doc] = tier1.settlement_constants(tables["tier1_soil"], climate_zone)[doc]
    species = _species(tables)
    stocks = ["dead_wood_t_c_ha", "sawnwood_t_c_ha", "paper_t_c_ha"]
    return Factors(
        constants=constants,
        gwp=Gwp(*map(float, tables["gwp"].loc[gwp or methods["gwp"], ["ch4", "n2o"]])),
        species=species,
        wood=_wood(tables),
        vegetation=_vegetation(tables, methods["vegetation"]),
        soil=_soil(tables, climate_zone if methods["soil_factors"] == "tier1" else None),
        start_stock_method=methods["start_stocks"],
        start_stocks_t_c_ha=_grid(tables["start_stocks"], stocks, SPECIES, WATERS),
        curves=growth_tables.curves_of_set(tables, species, constants),
        curve_names={text.key(name): name for name in tables["curves"].index},
    )


def with_tier1_soil(factors: Factors, parameters: ParameterSet, climate_zone: str) -> Factors:
    """The second opinion on peat: IPCC Tier 1 in place of the soil gases and plant input."""
    tables = parameters.tables
    if tables["methods"].loc["soil_factors", "value"] == "tier1":
        return factors
    if parameters.is_unedited():
        soil = deepcopy(_built_in_tier1_soil(parameters.base, climate_zone))
    else:
        soil = _soil(tables, climate_zone)
    return replace(
        factors,
        soil=soil,
        constants=factors.constants
        | tier1.settlement_constants(tables["tier1_soil"], climate_zone),
    )


@cache
def _built_in_tier1_soil(name: str, climate_zone: str) -> SoilFactors:
    return _soil(built_in(name).tables, climate_zone)


def _grid(table: pd.DataFrame, columns: Sequence[str], *keys: Sequence[str]) -> Array:
    """A table as an array of column x last key x ... x first key.

    `keys` has the values of each key column in turn. Rows that the table lacks are zero.
    """
    cells = np.column_stack([table[column].to_numpy(float) for column in columns])
    rows = dict(zip(table.index, np.where(np.isnan(cells), 0, cells), strict=True))
    zeros = np.zeros(len(columns))
    wanted = product(*keys) if len(keys) > 1 else keys[0]
    values = np.array([rows.get(key, zeros) for key in wanted])
    return np.ascontiguousarray(values.reshape(*map(len, keys), len(columns)).T)


def _codes(column: pd.Series, names: Sequence[str]) -> Ints:
    return np.array([names.index(value) for value in column])


def _by_height(table: pd.DataFrame, extrapolate: bool) -> Array:
    """species x whole metres. Beyond the table the end value is held, or its trend goes on."""
    metres = np.arange(MAX_HEIGHT_M + 1.0)
    rows = []
    for name in SPECIES:
        known = table.loc[name].iloc[:, 0]
        heights = known.index.to_numpy(float)
        values = known.to_numpy()
        row = np.interp(metres, heights, values)
        if extrapolate:
            below_m = np.minimum(metres - heights[0], 0)
            above_m = np.maximum(metres - heights[-1], 0)
            row += below_m * (values[1] - values[0]) / (heights[1] - heights[0])
            row += above_m * (values[-1] - values[-2]) / (heights[-1] - heights[-2])
        rows.append(np.maximum(row, values[0] / 10))  # a falling trend must not reach zero
    return np.array(rows)


def _by_age(heights: pd.DataFrame) -> Array:
    """site index x whole years, from a table of some ages x site index."""
    ages = np.arange(MAX_AGE_YEARS + 1)
    known_ages = [0, *map(float, heights.index)]
    return np.array([np.interp(ages, known_ages, [0, *heights[index]]) for index in heights])


def _species(tables: Tables) -> SpeciesFactors:
    species_rows = tables["species"].loc[list(SPECIES)]
    heights = [
        tables["site_heights"].loc[name].drop(columns="source")
        for name in species_rows["site_curves"]
    ]
    felling_age, felling_diameter = _grid(
        tables["final_felling"].fillna({"diameter_cm": np.inf}),
        ["age_years", "diameter_cm"],
        SPECIES,
        [str(index) for index in range(len(SITE_INDICES))],
    )
    return SpeciesFactors(
        allometry=_grid(tables["biomass"], list("abcdemk"), SPECIES, ["above", "stem", "below"]),
        increment=_grid(tables["increment"], ["a1", "a2", "a3", "a4"], SPECIES),
        poor_site_a3=_grid(tables["poor_sites"], ["site_factor"], SPECIES)[0],
        mortality=_grid(tables["mortality"], list("abc"), SPECIES),
        dead_wood_years=species_rows["dead_wood_years"].to_numpy(),
        diameter_cm_per_height_m=species_rows["diameter_cm_per_height_m"].to_numpy(),
        replant_as=_codes(species_rows["replant_as"], SPECIES),
        form_height_m=_by_height(tables["form_heights"], extrapolate=True),
        normal_basal_area_m2_ha=_by_height(tables["normal_basal_area"], extrapolate=False),
        min_height_m=np.array([_by_age(rows) for rows in heights]),
        first_site_age_years=np.array([float(rows.index[0]) for rows in heights]),
        felling_age_years=felling_age.T,
        felling_diameter_cm=felling_diameter.T,
        drained_curve=tuple(species_rows["drained_curve"]),
        wet_curve=tuple(species_rows["wet_curve"]),
    )


def _wood(tables: Tables) -> WoodFactors:
    # Species have assortments of different names and numbers, so they are lined up by position.
    rows = tables["assortments"].reset_index()
    rows["position"] = rows.groupby(["species", "felling"]).cumcount()
    rows["sawlog"] = (rows["use"] == "sawlog").astype(float)
    rows["pulp"] = (rows["use"] == "pulp").astype(float)
    positions = rows["position"].unique().tolist()
    rows = rows.set_index(["species", "felling", "position"])
    borrowed = _codes(tables["species"].loc[list(SPECIES), "assortments"], SPECIES)

    def by_assortment(*columns: str) -> Array:
        """column x assortment x felling and species."""
        grid = _grid(rows, columns, SPECIES, FELLINGS, positions)[..., borrowed]
        return grid.reshape(len(columns), len(positions), -1)

    def share(column: str) -> Array:
        """By felling and species."""
        return _grid(tables["wood_use"], [column], SPECIES, FELLINGS).ravel()

    wood = WoodFactors(
        assortments=by_assortment("a", "b", "c", "d"),
        is_sawlog=by_assortment("sawlog")[0],
        is_pulp=by_assortment("pulp")[0],
        max_stem_m3=by_assortment("max_stem_m3")[0].max(axis=0),
        sawnwood_share=share("sawnwood_share"),
        panels_share=share("panels_share"),
        bark_share=share("bark_share"),
        paper_share=share("paper_share"),
        residue_loss_share=share("residue_loss_share"),
    )
    too_much = np.flatnonzero(wood.sawnwood_share + wood.panels_share > 1)
    if len(too_much):
        raise InputError(
            tr(
                "wood_use.csv: sawnwood_share and panels_share add up to more than 1 for "
                "{species}. Lower one of them.",
                species=SPECIES[too_much[0] % len(SPECIES)],
            )
        )
    return wood


def _vegetation(tables: Tables, method: str) -> VegetationFactors:
    kinds = list(tables["species"].loc[list(SPECIES), "vegetation"])
    polynomials, plants, litter = (
        tables[name].drop(columns=list(REMARKS))
        for name in ("polynomials", "ground_plants", "tree_litter")
    )
    quantities = polynomials.index.get_level_values("quantity").unique()
    grid = _grid(polynomials, polynomials.columns, SPECIES, quantities)
    return VegetationFactors(
        method,
        polynomials={name: grid[:, index] for index, name in enumerate(quantities)},
        ground_plants=_grid(
            plants,
            ["a3", "a2", "a1", "a0", "max_age_years", "turnover_share"],
            kinds,
            plants.index.get_level_values("plants").unique(),
        ),
        tree_litter=_grid(litter, litter.columns, kinds),
    )


def _soil(tables: Tables, tier1_zone: str | None) -> SoilFactors:
    fields = tables["open_land"].loc[list(MANAGEMENTS)]
    forest = _grid(tables["forest_soil"], GAS_FACTORS, SPECIES, WATERS, NUTRIENTS)
    forest = forest.swapaxes(1, 2).copy()  # gas x water x nutrients x species
    open_land = np.repeat(_grid(fields, GAS_FACTORS, MANAGEMENTS)[:, None], len(NUTRIENTS), axis=1)
    plant_input = fields["plant_input_t_c_ha_yr"].to_numpy()
    if tier1_zone:
        table = tables["tier1_soil"]
        plant_input = np.zeros(len(fields))  # Tier 1 factors are net of it
        for nutrient_code, nutrients in enumerate(NUTRIENTS):
            for water_code in (DRAINED, WET):
                gases = tier1.gases(table, tier1_zone, "forest", WATERS[water_code], nutrients)
                forest[:, water_code, nutrient_code] = np.array(gases)[:, None]  # for all species
            for management, row in enumerate(fields.itertuples()):
                gases = tier1.gases(table, tier1_zone, row.tier1_land, row.tier1_water, nutrients)
                open_land[:, nutrient_code, management] = gases
    return SoilFactors(
        forest,
        open_land,
        open_water=_codes(fields["water"], WATERS),
        open_nutrients=_codes(fields["nutrients"], NUTRIENTS),
        open_input_t_c_ha_yr=plant_input,
        open_vegetation_t_c_ha=fields["vegetation_t_c_ha"].to_numpy(),
        annual_crop=(fields["annual_crop"] == "yes").to_numpy(),
        forest_takes_input=not tier1_zone,
    )
