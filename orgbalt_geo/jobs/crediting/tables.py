"""The result tables of a crediting job, and the totals that a run prints."""

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common.arrays import Array, Flags
from orgbalt_geo.inputs.strict_tables import Polygons
from orgbalt_geo.jobs.crediting.emissions import Flows
from orgbalt_geo.jobs.crediting.strata import DECLARE, FAILED, Strata
from orgbalt_geo.model import crediting
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables
from orgbalt_geo.spatial import coordinate_systems

REMOVALS = ("project_removal_t_co2e", "baseline_removal_t_co2e")
AMOUNTS = (
    *REMOVALS,
    "fire_t_co2e",
    "fuel_t_co2e",
    "leakage_t_co2e",
    "discount_t_co2e",
    "units_t_co2e",
    "measured_units_t_co2e",
    "forecast_units_t_co2e",
    "planned_units_t_co2e",
)
HEADLINES = ("area_ha", *REMOVALS, "measured_units_t_co2e", "units_t_co2e")


def units(
    strata: Strata, period_years: list[int], *, flows: Flows, planned: Flows, measured: Flags
) -> pd.DataFrame:
    """A row for each stratum and year, with the AMOUNTS."""

    def emitted_by(activity: str) -> Array:
        of_activity = [t_co2e for (name, _), t_co2e in flows.items() if name == activity]
        return sum(of_activity, np.zeros(measured.shape))

    units_t_co2e = -crediting.total_change(flows.values())
    amounts = {
        "project_removal_t_co2e": -emitted_by("project"),
        "baseline_removal_t_co2e": emitted_by("baseline"),
        "fire_t_co2e": emitted_by("fire"),
        "fuel_t_co2e": emitted_by("fuel"),
        "leakage_t_co2e": emitted_by("leakage"),
        "discount_t_co2e": emitted_by("discount"),
        "units_t_co2e": units_t_co2e,
        "measured_units_t_co2e": np.where(measured, units_t_co2e, 0),
        "forecast_units_t_co2e": np.where(measured, 0, units_t_co2e),
        "planned_units_t_co2e": -crediting.total_change(planned.values()),
    }
    period = np.repeat(np.arange(len(period_years)) + 1, period_years)
    years = pd.DataFrame({"year": strata.years, "period": period})
    table = pd.DataFrame({"stratum": strata.names}).merge(years, how="cross")
    table["basis"] = np.where(measured, "measured", "forecast").ravel()
    for name in AMOUNTS:
        table[name] = amounts[name].ravel() + 0.0  # adding zero turns -0.0 into 0.0
    return table


def summary(by_year: pd.DataFrame, area_ha: Array, failing: list[str]) -> pd.DataFrame:
    """A row for each stratum, with the AMOUNTS over all years, t CO2e, and its status."""
    table = by_year.groupby("stratum", sort=False, as_index=False)[list(AMOUNTS)].sum()
    table.insert(1, "area_ha", area_ha)
    table["status"] = np.where(table["stratum"].isin(failing), FAILED, DECLARE)
    return table


def periods(by_year: pd.DataFrame) -> pd.DataFrame:
    """A row for each stratum and crediting period, with the AMOUNTS, t CO2e."""
    return by_year.groupby(["stratum", "period"], sort=False, as_index=False).agg(
        first_year=("year", "min"),
        last_year=("year", "max"),
        **{name: (name, "sum") for name in AMOUNTS},
    )


def stocks(by_round: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The measured stock of each pool in each round, t C/ha, by the strata's names."""
    named = by_round.assign(
        stratum=np.array(names)[by_round["stratum"]],
        site=np.where(by_round["control"], "control", "project"),
    )
    return named[["stratum", "site", "pool", "year", "stock_t_c_ha"]]


def boundaries(names: list[str], polygons: Polygons) -> pd.DataFrame:
    """Every vertex of every area, in WGS 84 (section 2.2.1). Ring 1 is the outline."""
    in_degrees = coordinate_systems.reproject(
        polygons.shapes, polygons.crs, coordinate_systems.WGS84
    )
    vertices = []
    for name, shape in zip(names, in_degrees, strict=True):
        for part, polygon in enumerate(shapely.get_parts(shape), start=1):
            for ring, line in enumerate(shapely.get_rings(polygon), start=1):
                corners = line.coords[:-1]  # the last repeats the first
                for vertex, (longitude, latitude) in enumerate(corners, start=1):
                    vertices.append((name, part, ring, vertex, latitude, longitude))
    return pd.DataFrame(
        vertices, columns=["stratum", "part", "ring", "vertex", "latitude_deg", "longitude_deg"]
    )


def print_headlines(tables: Tables) -> None:
    terminal.frame(tables["summary"], ["stratum"], HEADLINES)
