"""The stand model beside the growth of pine and spruce plots, in m3/ha/yr."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measured.common import DEFAULT_SET, factors_of, grown, stock
from orgbalt_geo.common.classes import SITE_INDICES, SPECIES
from orgbalt_geo.model import cohort, mensuration

YEARS_TO_BREAST_HEIGHT = 10  # an assumption
MIN_YEARS = 10  # over a shorter time, the error of a height swamps the growth
CORE_YEARS = 5
SPRUCE_AGES = (100, 150, 200)  # assumptions, as the plots have no age
SPRUCE_AGE = 150
NO_MORTALITY = {"max_mortality_share": 0.0}


def _first_and_last(visits: pd.DataFrame, plot: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each plot's first and last visit. The first has the `years` between them."""
    by_plot = visits.sort_values("year").groupby(plot)
    first, last = by_plot.head(1).set_index(plot), by_plot.tail(1).set_index(plot)
    first = first.assign(years=(last["year"] - first["year"]).astype(int))
    first = first[first["years"] >= MIN_YEARS]
    return first.reset_index(), last.loc[first.index].reset_index()


def _volume_m3_ha(plots: pd.DataFrame) -> pd.Series:
    return stock(plots, factors_of(DEFAULT_SET))["volume_m3_ha"]


def swedish_pine(folder: Path) -> pd.DataFrame:
    """Net growth. The plots have no volume, so both ends take our form heights."""
    rows = pd.read_csv(folder / "se_unthinned_pine_elfving1975.csv")
    # The table was scanned. A mean height far from the top height is a slip that it has not marked.
    sound = (rows["suspect"] == 0) & (rows["mean_height_m"] / rows["top_height_m"]).between(0.4, 1)
    visits = rows[sound].rename(
        columns={"age_bh": "year", "mean_height_m": "height_m", "dq_cm": "diameter_cm"}
    )
    first, last = _first_and_last(visits.assign(species="pine"), ["site", "plot"])
    first["age"] = first["year"] + YEARS_TO_BREAST_HEIGHT
    measured = (_volume_m3_ha(last) - _volume_m3_ha(first)) / first["years"]
    return first.assign(measured=measured, computed=grown(first)["net"])


def finnish_pine(folder: Path) -> pd.DataFrame:
    """Gross growth. Cores give the earlier basal area, and our site curves the earlier height."""
    rows = pd.read_csv(folder / "fi_pine_ilomantsi_plots.csv")
    now = pd.DataFrame(
        {
            "species": "pine",
            "age": rows["age"].round().astype(int),
            "height_m": rows["hg_m"],
            "diameter_cm": rows["dg_cm"],
            "basal_area_m2_ha": rows["basal_area_from_trees"],
        }
    )
    by_species = factors_of(DEFAULT_SET).species
    pine, age = np.full(len(now), SPECIES.index("pine")), now["age"].to_numpy()
    site = mensuration.site_index(by_species, pine, age, now["height_m"].to_numpy())
    curves_m = mensuration.site_curves_m(by_species)
    earlier_m2_ha = rows["basal_area_5y_before"]
    before = now.assign(
        age=age - CORE_YEARS,
        height_m=now["height_m"]
        * curves_m[pine, site, age - CORE_YEARS]
        / curves_m[pine, site, age],
        diameter_cm=now["diameter_cm"] * np.sqrt(earlier_m2_ha / now["basal_area_m2_ha"]),
        basal_area_m2_ha=earlier_m2_ha,
        years=CORE_YEARS,
    )
    measured = (_volume_m3_ha(now) - _volume_m3_ha(before)) / CORE_YEARS
    return before.assign(measured=measured, computed=grown(before)["gross"])


def _spruce_plots(folder: Path) -> pd.DataFrame:
    visits = pd.read_csv(folder / "fi_old_growth_plots.csv").rename(
        columns={"year_index": "year", "lorey_height_m": "height_m"}
    )
    first, last = _first_and_last(visits, ["site"])
    tree_m2 = first["basal_area_m2_ha"] / first["trees_ha"]
    return first.assign(
        species="spruce",
        age=SPRUCE_AGE,
        diameter_cm=np.sqrt(tree_m2 / mensuration.M2_PER_CM_SQUARED),
        trees_lost_ha=first["trees_ha"] - last["trees_ha"],
        measured=(last["volume_m3_ha"] - first["volume_m3_ha"]) / first["years"],
    )


def old_spruce(folder: Path) -> pd.DataFrame:
    """The growth of survivors. No plot loses a tree, so no tree dies in the model either."""
    plots = _spruce_plots(folder)
    return plots.assign(computed=grown(plots, NO_MORTALITY)["net"])


def spruce_readings(folder: Path) -> pd.DataFrame:
    """Computed net growth over measured growth, with and without mortality, by assumed age."""
    readings = {"with the model's mortality": {}, "no tree dies": NO_MORTALITY}
    plots = _spruce_plots(folder)
    aged = pd.concat([plots.assign(age=age) for age in SPRUCE_AGES], ignore_index=True)
    computed = {
        name: grown(aged, overrides)["net"].groupby(aged["age"]).sum()
        for name, overrides in readings.items()
    }
    return pd.DataFrame(computed).T / plots["measured"].sum()


def by_site_class() -> pd.DataFrame:
    """The gross increment of unfelled clear-cuts in 60 years, m3/ha: species x site class."""
    rows = {}
    for name in ("pine", "spruce", "birch", "grey_alder"):
        classes = np.arange(len(SITE_INDICES))
        bare = cohort.bare(np.full(len(classes), SPECIES.index(name)), classes)
        growing = cohort.Cohort(bare, factors_of(DEFAULT_SET))
        rows[name] = sum(growing.grow().increment_m3_ha for _ in range(60))
    return pd.DataFrame(rows, SITE_INDICES).T.round()


def all_plots(folder: Path) -> pd.DataFrame:
    """The three sets together, with the name of each as `data` and a class of starting height."""
    sets = {
        "Swedish pine": swedish_pine(folder),
        "Finnish pine": finnish_pine(folder),
        "old Finnish spruce": old_spruce(folder),
    }
    plots = pd.concat([rows.assign(data=name) for name, rows in sets.items()], ignore_index=True)
    sizes = ["under 6 m", "6 to 18 m", "18 m up"]
    return plots.assign(
        size=pd.cut(plots["height_m"], [0, 6, 18, np.inf], labels=sizes, right=False)
    )
