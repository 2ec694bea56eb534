"""What the comparisons share: the model's figures for plots, and the errors of a group of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

import orgbalt_geo
from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.model import biomass, mensuration
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.parameters import arrays

DEFAULT_SET = "orgbalt-2024"
STAND_COLUMNS = ["species", "age", "height_m", "diameter_cm", "basal_area_m2_ha"]


def factors_of(parameters: str) -> Factors:
    return arrays.to_factors(parameter_sets.load(parameters))


def stock(plots: pd.DataFrame, factors: Factors) -> pd.DataFrame:
    """Volume and dry mass from each plot's species, height, diameter and basal area."""
    species = plots["species"].map(SPECIES.index).to_numpy(int)
    height_m = plots["height_m"].to_numpy(float)
    diameter_cm = plots["diameter_cm"].to_numpy(float)
    basal_area_m2_ha = plots["basal_area_m2_ha"].to_numpy(float)
    dry_t_ha = biomass.tree_carbon_t_ha(
        factors.species.allometry[..., species],
        height_m,
        diameter_cm,
        mensuration.trees_ha(basal_area_m2_ha, diameter_cm),
        carbon_share=1,
    )
    form_height_m = mensuration.at_height(factors.species.form_height_m, species, height_m)
    return pd.DataFrame(
        {
            "above_t_ha": dry_t_ha[biomass.ABOVE],
            "roots_t_ha": dry_t_ha[biomass.BELOW],
            "volume_m3_ha": basal_area_m2_ha * form_height_m,
        },
        index=plots.index,
    )


def grown(plots: pd.DataFrame, overrides: Mapping[str, float] | None = None) -> pd.DataFrame:
    """The `gross` and `net` growth of each unfelled plot over its own `years`, m3/ha/yr."""
    parts = []
    for years in plots["years"].unique():
        alike = plots[plots["years"] == years]
        stands = alike[STAND_COLUMNS].assign(area_ha=1, soil="mineral")
        job = {"job": "projection", "stands": stands.reset_index(drop=True), "years": int(years)}
        result = orgbalt_geo.run(job | {"harvest": False, "overrides": dict(overrides or {})})
        volumes = result.stands.set_axis(alike.index)
        net_m3_ha = volumes["end_volume_m3_ha"] - volumes["start_volume_m3_ha"]
        parts.append(pd.DataFrame({"gross": volumes["increment_m3_ha"], "net": net_m3_ha}) / years)
    return pd.concat(parts).loc[plots.index]


def errors(pairs: pd.DataFrame) -> pd.Series:
    """`ratio` is that of the sums. The last three are of single plots' computed over measured."""
    ratios = pairs["computed"] / pairs["measured"]
    return pd.Series(
        {
            "plots": len(pairs),
            "measured": pairs["measured"].mean(),
            "computed": pairs["computed"].mean(),
            "ratio": pairs["computed"].sum() / pairs["measured"].sum(),
            "median_error": np.median(abs(ratios - 1)),
            "2.5%": ratios.quantile(0.025),
            "97.5%": ratios.quantile(0.975),
        }
    )


def errors_by(pairs: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """One row for all the plots, and one for each value of each of the columns."""
    rows = {"all": errors(pairs)}
    for column in columns:
        rows |= {str(name): errors(group) for name, group in pairs.groupby(column, observed=True)}
    return pd.DataFrame(rows).T.astype({"plots": int})
