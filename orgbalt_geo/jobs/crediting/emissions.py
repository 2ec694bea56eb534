"""What the project emits: fires (eq. 12), fuel (eq. 13) and leakage."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, Findings, Kind
from orgbalt_geo.inputs.strict_tables import AREA_ALLOWANCE, StrictTable, spellings
from orgbalt_geo.jobs.crediting.methodology import Methodology
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.model import crediting

FIRE_COLUMNS = ("stratum", "year", "area_ha", "kind", "fuel_t_ha")
FUEL_COLUMNS = ("stratum", "year", "amount", "t_co2_per_unit")
FIRE_KINDS = spellings("crown", "surface", top="crown", bottom="surface", ground="surface")

FIRE_TWICE = Kind(
    NOTE, "A fire's CO2 is deducted in full, though later measurements may show the same loss again"
)
NO_FUEL = Kind(NOTE, "No fuel is given, so none is deducted")
NO_LEAKAGE = Kind(NOTE, "No leakage is given, so none is deducted")

Flows = dict[tuple[str, str], Array]  # activity and component -> t CO2e emitted, stratum x year


class Emissions(NamedTuple):
    flows: Flows
    findings: Findings = Findings()
    notes: Findings = Findings()


def of_fires(
    spec: Rows | None, strata: Strata, methodology: Methodology, scratch: Path
) -> Emissions:
    """What fires emit, t CO2e, by gas."""
    if spec is None:
        return Emissions({})
    rows = StrictTable(spec, FIRE_COLUMNS, scratch)
    stratum = strata.named_in(rows)
    year = strata.years_in(rows, stratum, last=strata.years[-1])
    area_ha = rows.numbers("area_ha", maximum=1e9, required=True)
    too_large = area_ha > strata.area_ha[stratum] * AREA_ALLOWANCE
    rows.refuse(too_large, tr("is more than the stratum's area"), column="area_ha")
    kinds = rows.choice("kind", FIRE_KINDS, required=True)
    by_gas = crediting.fire_t_co2e(
        area_ha=area_ha,
        fuel_t_ha=rows.numbers("fuel_t_ha", maximum=1500, required=True),
        burnt_share=np.array([methodology.constants[f"{kind}_fire_share"] for kind in kinds]),
        constants=methodology.constants,
        gwp=methodology.factors.gwp,
    )
    flows: Flows = {}
    for gas, t_co2e in by_gas.items():
        flows["fire", gas] = np.zeros((len(strata.names), len(strata.years)))
        np.add.at(flows["fire", gas], (stratum, year - strata.years.start), t_co2e)
    return Emissions(
        flows, rows.findings("fires", strata.areas.crs), notes=problems.of_file(FIRE_TWICE, "")
    )


def of_fuel(spec: Rows | None, strata: Strata, scratch: Path) -> Emissions:
    """What fuel emits, t CO2. Fuel that names no stratum is shared out by area."""
    if spec is None:
        return Emissions({}, notes=problems.of_file(NO_FUEL, ""))
    rows = StrictTable(spec, FUEL_COLUMNS, scratch)
    stratum = strata.named_in(rows, required=False)
    year = strata.years_in(rows, stratum=None, last=strata.years[-1])
    t_co2 = crediting.fuel_t_co2(
        amount=rows.numbers("amount", maximum=1e12, required=True),
        t_co2_per_unit=rows.numbers("t_co2_per_unit", maximum=100, required=True),
    )
    in_stratum = stratum == np.arange(len(strata.names))[:, None]  # stratum x row
    shares = np.where(stratum < 0, _area_shares(strata)[:, None], in_stratum)
    in_year = year[:, None] == np.array(strata.years)  # row x year
    flows = {("fuel", "co2"): (shares * t_co2) @ in_year}
    return Emissions(flows, rows.findings("fuel", strata.areas.crs))


def of_leakage(t_co2e: float | dict[int, float] | None, strata: Strata) -> Emissions:
    """Leakage shared out by area, t CO2e, from one amount for every year or amounts by year."""
    if isinstance(t_co2e, dict):
        yearly = [t_co2e.get(year, 0) for year in strata.years]
    else:
        yearly = [t_co2e or 0.0] * len(strata.years)
    flows: Flows = {("leakage", "co2"): np.outer(_area_shares(strata), yearly)}
    notes = problems.of_file(NO_LEAKAGE, "") if t_co2e is None else Findings()
    return Emissions(flows, notes=notes)


def _area_shares(strata: Strata) -> Array:
    return strata.area_ha / strata.area_ha.sum()
