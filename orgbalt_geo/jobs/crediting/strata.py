"""The strata of a reforestation project, and whether the methodology applies to them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.common.classes import SOILS
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.inputs.strict_tables import Areas, StrictTable, spellings
from orgbalt_geo.keys.layers import Rows
from orgbalt_geo.model.crediting import Constants, Mix

COLUMNS = (
    "stratum",
    "area_ha",
    "planting_year",
    "planted",
    "natural",
    "natural_delay_years",
    "natural_stocking",
    "soil_t_c_ha_yr",
    "natural_soil_t_c_ha_yr",
    "land_category",
    "soil",
    "drained",
    "disturbed_share",
    "native_cleared_year",
)
# A round is the measurements of one year in one stratum, or on its control plots.
ROUND = ["stratum", "control", "year"]
FITTING_LAND = (
    "burnt_area",
    "clear_cut",
    "glade",
    "wasteland",
    "dead_stand",
    "degraded_shelterbelt",
)
WETLANDS = ("wetland", "bog", "fen", "transition_mire")
OTHER_LAND = ("forest", "cropland", "grassland", "settlement")
MET, FAILED, DECLARE = "met", "failed", "to be declared"
RECOMMENDED = gettext_noop("At least five native species are planted (2.1 i, recommended)")
PAPERWORK = (
    gettext_noop("The work keeps to national law and reforestation rules (2.1 b, c)"),
    gettext_noop("Soil is disturbed only in the first five years, and with care (2.1 f)"),
    gettext_noop("The species are native and not invasive (2.1 h)"),
    gettext_noop("The water regime is not changed (2.1 j)"),
    gettext_noop("No land is in another greenhouse gas programme (2.1 k)"),
    gettext_noop("The project is additional (5)"),
    gettext_noop("A risk matrix is drawn up (7.1)"),
    gettext_noop("The baseline is revised at each renewal (11)"),
)


INAPPLICABLE = Kind(
    WARNING,
    "Strata fail a condition of the methodology, so their units could not be issued",
    "See applicability.csv.",
)


class Strata(NamedTuple):
    names: list[str]
    areas: Areas
    planting_year: Ints
    years: range  # of the crediting periods
    rows: StrictTable  # the other modules read their columns from here

    @property
    def area_ha(self) -> Array:
        return self.areas.area_ha

    def named_in(self, rows: StrictTable, required: bool = True) -> Ints:
        """The stratum of each row of another table; -1 where it may be blank, and is."""
        return rows.positions("stratum", self.names, of=tr("strata"), required=required)

    def years_in(self, rows: StrictTable, stratum: Ints | None, last: int) -> Ints:
        """The year of each row of another table. Nothing is measured, or burns, before planting."""
        year = rows.years("year", required=True).astype(int)
        in_order = tr("Put the dates in order.")
        if stratum is None:
            rows.refuse(year < self.years[0], tr("is before the project starts"), in_order, "year")
        else:
            early = year < self.planting_year[stratum]
            rows.refuse(early, tr("is before the stratum is planted"), in_order, "year")
        remedy = tr('Correct it, or extend "periods".')
        rows.refuse(year > last, tr("is after the last crediting period"), remedy, "year")
        return year

    def rounds_in(self, rows: StrictTable, stratum: Ints) -> pd.DataFrame:
        """The ROUND of each row of another table.

        A round stands for the start of its year, so it verifies the years before it, and the last
        may be in the year after the crediting periods.
        """
        year = self.years_in(rows, stratum, last=self.years[-1] + 1)
        control = rows.yes_no("control") == "yes"
        return pd.DataFrame({"stratum": stratum, "control": control, "year": year})


class Condition(NamedTuple):
    """Where a condition is neither met nor failed, the data is silent, and it is to be declared."""

    wording: str
    met: Flags
    failed: Flags

    def status(self, stratum: int) -> str:
        if self.met[stratum]:
            return MET
        return FAILED if self.failed[stratum] else DECLARE


class Applicability(NamedTuple):
    table: pd.DataFrame
    failing: list[str]  # the strata that fail a binding condition
    notes: Findings


def read_strata(spec: Rows, years: range, scratch: Path) -> tuple[Strata, Findings]:
    rows = StrictTable(spec, COLUMNS, scratch)
    names = list(rows.labels("stratum", required=True))
    rows.refuse(
        pd.Index(names).duplicated(), tr("is listed twice"), tr("Merge or rename them."), "stratum"
    )
    areas = rows.areas()
    planted = rows.or_default("planting_year", rows.years("planting_year"), years[0]).astype(int)
    rows.refuse(
        (planted < years[0]) | (planted > years[-1]),
        tr("is outside the crediting periods, {first} to {last}", first=years[0], last=years[-1]),
        tr("Correct it or start_year."),
        "planting_year",
    )
    strata = Strata(names=names, areas=areas, planting_year=planted, years=years, rows=rows)
    return strata, rows.findings("strata", areas.crs)


def applicability(strata: Strata, planted: list[Mix], constants: Constants) -> Applicability:
    """The conditions of section 2.1, for each stratum."""
    conditions = [
        *_of_land(strata.rows),
        *_of_soil(strata.rows, constants),
        _of_past_clearing(strata, constants),
        *_of_species(planted, constants),
    ]
    statuses = [
        (name, condition.wording, condition.status(number))
        for number, name in enumerate(strata.names)
        for condition in conditions
    ]
    statuses += [("", wording, DECLARE) for wording in PAPERWORK]
    table = pd.DataFrame(statuses, columns=["stratum", "condition", "status"])
    binding = table[table["condition"] != RECOMMENDED]
    failing = list(binding.loc[binding["status"] == FAILED, "stratum"].unique())
    notes = [problems.of_file(INAPPLICABLE, "", value=name) for name in failing]
    return Applicability(table, failing, problems.combine(notes))


def _of_land(rows: StrictTable) -> list[Condition]:
    categories = spellings(*FITTING_LAND, *WETLANDS, *OTHER_LAND, clearcut="clear_cut")
    category = rows.choice("land_category", categories)
    return [
        Condition(
            gettext_noop("Forest land that is bare for now, or a degraded shelterbelt (2.1 a)"),
            met=np.isin(category, FITTING_LAND),
            failed=np.isin(category, WETLANDS + OTHER_LAND),
        ),
        Condition(
            gettext_noop("Not wetland (2.1 d)"),
            met=np.isin(category, FITTING_LAND + OTHER_LAND),
            failed=np.isin(category, WETLANDS),
        ),
    ]


def _of_soil(rows: StrictTable, constants: Constants) -> list[Condition]:
    soils = {word: SOILS[code] for word, code in vocabulary.words("soil").items()}
    soil = rows.choice("soil", soils)
    drained = rows.yes_no("drained")
    disturbed_share = rows.numbers("disturbed_share", maximum=1)
    limit = constants["disturbed_peat_share"]
    return [
        Condition(
            gettext_noop("Organic soil is not drained or irrigated (2.1 e)"),
            met=(soil == "mineral") | (drained == "no"),
            failed=(soil == "organic") & (drained == "yes"),
        ),
        Condition(
            gettext_noop("Under 10% of organic soil is disturbed (2.1 f)"),
            met=(soil == "mineral") | (disturbed_share < limit),
            failed=(soil == "organic") & (disturbed_share >= limit),
        ),
    ]


def _of_past_clearing(strata: Strata, constants: Constants) -> Condition:
    rows = strata.rows
    column = "native_cleared_year"
    never = np.isin(text.keys(pd.Series(rows.labels(column))), ("never", "no", "none"))
    cleared = rows.years(column, skip=never)
    late = cleared > strata.planting_year
    rows.refuse(late, tr("is after the planting"), tr("Put the dates in order."), column)
    recent_from = strata.years[0] - constants["uncleared_years"]
    return Condition(
        gettext_noop("No native ecosystem was cleared in the last 10 years (2.1 g)"),
        met=never | (cleared < recent_from),
        failed=cleared >= recent_from,
    )


def _of_species(planted: list[Mix], constants: Constants) -> list[Condition]:
    counts = np.array([len({part.table.species for part in mix if part.share}) for mix in planted])
    diverse = counts >= constants["recommended_species"]
    return [
        Condition(gettext_noop("Not a monoculture (2.1 h)"), met=counts > 1, failed=counts <= 1),
        Condition(RECOMMENDED, met=diverse, failed=~diverse),
    ]
