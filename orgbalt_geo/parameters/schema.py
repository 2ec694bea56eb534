"""What each table of a parameter set may hold."""

from collections.abc import Collection
from dataclasses import dataclass, field

from orgbalt_geo.common.classes import FELLINGS, NUTRIENTS, SOILS, SPECIES, WATERS
from orgbalt_geo.parameters.growth_tables import COLUMNS

VEGETATION = ("pine", "spruce", "birch")
SITE_CURVES = ("conifers_and_hardwoods", "soft_broadleaves")
METHODS = {
    "gwp": ("AR4", "AR5", "AR6"),
    "vegetation": ("age_and_basal_area", "polynomial", "none"),
    "start_stocks": ("table", "polynomial"),
    "soil_factors": ("national", "tier1"),
}
MAX_VALUE = 1e6


@dataclass(frozen=True)
class Schema:
    """Columns other than the keys, `texts`, unit and source are numbers."""

    keys: tuple[str, ...]
    texts: dict[str, Collection[str]] = field(default_factory=dict)  # empty: any text
    optional: tuple[str, ...] = ()
    extensible: bool = False  # users may add rows
    whole_by: tuple[str, ...] = ()  # rows that share these are replaced together


SCHEMAS = {
    "constants": Schema(("name",)),
    "methods": Schema(("name",), {"value": [v for values in METHODS.values() for v in values]}),
    "gwp": Schema(("report",)),
    "species": Schema(
        ("species",),
        {
            "site_curves": SITE_CURVES,
            "assortments": ("pine", "spruce", "birch", "aspen", "black_alder", "hybrid_poplar"),
            "vegetation": VEGETATION,
            "drained_curve": (),
            "wet_curve": (),
            "replant_as": SPECIES,
        },
    ),
    "biomass": Schema(("species", "part")),
    "increment": Schema(("species",)),
    "poor_sites": Schema(("species",)),
    "mortality": Schema(("species",)),
    "forest_soil": Schema(("species", "water", "nutrients")),
    "open_land": Schema(
        ("management",),
        {
            "water": WATERS[1:],
            "nutrients": NUTRIENTS,
            "annual_crop": ("yes", "no"),
            "tier1_land": ("cropland", "grassland", "peat_extraction", "any"),
            "tier1_water": ("drained", "shallow_drained", "wet"),
        },
    ),
    "tier1_soil": Schema(("zone", "land", "water", "nutrients")),
    "start_stocks": Schema(("species", "water")),
    "polynomials": Schema(("species", "quantity")),
    "ground_plants": Schema(("vegetation", "plants")),
    "tree_litter": Schema(("vegetation",)),
    "wood_use": Schema(("species", "felling")),
    "assortments": Schema(
        ("species", "felling", "assortment"),
        {"species": SPECIES, "felling": FELLINGS, "use": ("sawlog", "pulp", "fuel")},
        extensible=True,
        whole_by=("species", "felling"),
    ),
    "form_heights": Schema(("species", "height_m")),
    "normal_basal_area": Schema(("species", "height_m")),
    "site_heights": Schema(("site_curves", "age_years")),
    "final_felling": Schema(("species", "site_index"), optional=("diameter_cm",)),
    "site_types": Schema(
        ("code",),
        {"abbreviation": (), "name": (), "soil": SOILS, "water": WATERS, "nutrients": NUTRIENTS},
        extensible=True,
    ),
    "growth_tables": Schema(("table", "year"), extensible=True, whole_by=("table",)),
    "curves": Schema(
        ("curve",),
        {"table": (), "species": SPECIES, "water": WATERS[1:]},
        optional=("felling_age_years", "selection_from_year"),
        extensible=True,
    ),
    "plausible": Schema(("column",)),
    "measures": Schema(
        ("code",),
        {
            **dict.fromkeys(("name", "land", "species", "soil", "water", "nutrients"), ()),
            **dict.fromkeys(("baseline", "regime", "caveat", "report_caveat", "caveat_label"), ()),
            "income": ("gross", "additional"),
            "start": ("now", "final_felling", "stand_age"),
        },
        optional=(
            *("species", "soil", "water", "nutrients", "within_m_of_water"),
            *("income", "caveat", "report_caveat", "caveat_label"),
        ),
        extensible=True,
    ),
    "uncertainty": Schema(("factor",), {"kind": ("relative", "absolute")}),
}
MEASURES_TABLES = tuple(SCHEMAS)
LAND_TABLES = tuple(name for name in SCHEMAS if name != "measures")
SCHEMAS |= {
    "crediting": Schema(("name",)),
    "tree_allometry": Schema(
        ("species", "predictor"), optional=("a0", "a1", "a2"), extensible=True
    ),
    "bcef": Schema(("bcef_group", "age_group")),
    "tree_species": Schema(
        ("species",),
        {
            "latvian_name": (),
            "allometry": (),
            "bcef_group": (*VEGETATION, "aspen", "other_soft_broadleaves"),
        },
        optional=("latvian_name", "bcef_group"),
        extensible=True,
    ),
    "ipcc_zones": Schema(("zone", "up_to_age_years")),
    "ipcc_roots": Schema(("climate", "forest_type", "up_to_t_ha")),
    "ipcc_bcef": Schema(("climate", "forest_type", "up_to_m3_ha")),
    "ipcc_wood": Schema(("forest_type",), optional=("wood_density_t_m3",)),
}
# These bear on no emission.
PERMIT_SCHEMAS = {
    "fees": Schema(("coefficient", "item"), {"applies_to": ()}, ("applies_to",), extensible=True),
    "national_figures": Schema(
        ("country", "name"),
        {"kind": ("reported", "baseline", "with_measures", "target")},
        extensible=True,
    ),
}
SCHEMAS |= PERMIT_SCHEMAS

# Coefficients and net gas fluxes may be negative. Nothing else may.
SIGNED = {
    *("a", "b", "c", "d", "e", "a0", "a1", "a2", "a3", "g4", "g3", "g2", "g1", "g0"),
    *("square", "constant", "ch4_kg_ha_yr", "n2o_kg_ha_yr", "co2_t_ha_yr", "co2_t_c_ha_yr"),
    *("low", "central", "high", "kt_co2e_yr"),
}
BOUNDS = {
    "wood_carbon_share": (0.1, 1.0),
    "gas_boiler_share": (0.1, 1.0),
    "ground_input_below_share": (0.0, 0.99),
    "max_mortality_share": (0.0, 0.5),
    "ripe_area_felled_share": (0.001, 1.0),
    "thinning_volume_share": (0.01, 0.9),
    "thinning_tree_share": (0.01, 0.9),
    "equations_from_age_years": (5, 40),
    "table_thinning_lead_years": (0, 9),
    "max_relative_basal_area": (0.1, 10),
    "usual_relative_basal_area": (0.1, 2),
    "max_mean_diameter_cm": (10, 200),
    "max_height_m": (10, 55),
    "form_height_m": (0.1, 50),
    "diameter_cm_per_height_m": (0.1, 10),
    "discount_rate": (0.0, 1.0),
    "reference_year": (1900, 2500),
    "a4": (0.0, 1.0),
    "site_factor": (0.1, 1.0),
    "maximum": (0.0, 1e9),
    "carbon_fraction": (0.0, 1.0),
    "confidence_share": (0.5, 0.999),
    "sampling_error_share": (0.001, 1.0),
    **dict.fromkeys(("plot_m2", "undergrowth_plot_m2", "litter_frame_m2"), (0.001, 1e5)),
}


def bounds(name: str) -> tuple[float, float]:
    """The values that a column or a constant of this name can take."""
    if name in BOUNDS:
        return BOUNDS[name]
    if name.endswith("_share"):
        return 0, 1
    if name.endswith("_years"):
        return (0.01, 1000) if "half_life" in name else (1, 1000)
    if name.endswith("site_index"):
        return 0, 6
    if name in COLUMNS or name in SIGNED:  # growth tables have checks of their own
        return -MAX_VALUE, MAX_VALUE
    return 0, MAX_VALUE
