"""The rows of the parameter tables that a piece used, each with its source."""

from collections.abc import Sequence

from orgbalt_geo.common import classes
from orgbalt_geo.common.classes import NUTRIENTS, SPECIES, UNKNOWN, WATERS
from orgbalt_geo.common.i18n import current_language, tr
from orgbalt_geo.keys.jobs import StandJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import cohort, soil
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.model.land import Land
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.parameters import edits
from orgbalt_geo.parameters.tier1 import tier1_key


class Citations:
    def __init__(self, job: StandJob, setup: ModelSetup) -> None:
        self.job = job
        self.tables = setup.parameters.tables
        self.factors = setup.factors

    def row(self, table: str, *keys: str, columns: Sequence[str] = ()) -> None:
        """Print one row of a table, with its unit and source."""
        row = self.tables[table].loc[keys if len(keys) > 1 else keys[0]].dropna()
        values = row[list(columns)] if columns else row.drop(["unit", "source"], errors="ignore")
        shown = ", ".join(f"{name} {value}" for name, value in values.items())
        unit = f" ({catalogue.unit(row['unit'], current_language())})" if "unit" in row else ""
        say(f"  {table}.csv, {' '.join(keys)}: {shown.removeprefix('value ')}{unit}")
        source = edits.translate_source(row["source"], current_language())
        say(tr("      Source: {source}", source=source))

    def constants(self, pattern: str) -> None:
        """Print the constants whose names match a regular expression."""
        for name in self.tables["constants"].filter(regex=pattern, axis=0).index:
            self.row("constants", name)

    def method(self, name: str) -> str:
        return str(self.tables["methods"].loc[name, "value"])

    def soil(self, land: Land, species: int) -> None:
        """Print the rows behind the soil's gases of `land`, which is one piece."""
        if land.soil[0] != classes.ORGANIC:
            return
        water, nutrients = WATERS[land.water[0]], NUTRIENTS[land.nutrients[0]]
        say(tr("Organic soil is counted as: {organic_soil}", organic_soil=self.job.organic_soil))
        self.row("gwp", self.job.gwp or self.method("gwp"))
        if land.management[0] != UNKNOWN:
            self.row("open_land", self._open_land(land))
        if self.method("soil_factors") == "tier1":
            self.tier1_soil(land)
        elif land.wooded[0]:
            self.row("forest_soil", SPECIES[species], water, nutrients)
            if self.job.organic_soil == "drained_minus_wet" and water != "wet":
                self.row("forest_soil", SPECIES[species], "wet", nutrients)
            self._plant_input(SPECIES[species])

    def _open_land(self, land: Land) -> str:
        [management] = soil.open_soil_class(self.factors, land.management, land.sites)
        return classes.MANAGEMENTS[management]

    def tier1_soil(self, land: Land) -> None:
        nutrients = NUTRIENTS[land.nutrients[0]]
        if land.wooded[0]:
            self.tier1_row("forest", WATERS[land.water[0]], nutrients)
        elif land.management[0] != UNKNOWN:
            row = self.tables["open_land"].loc[self._open_land(land)]
            self.tier1_row(row["tier1_land"], row["tier1_water"], nutrients)

    def tier1_row(self, land_class: str, water: str, nutrients: str) -> None:
        key = tier1_key(
            self.tables["tier1_soil"], self.job.climate_zone, land_class, water, nutrients
        )
        self.row("tier1_soil", *key)

    def _plant_input(self, species: str) -> None:
        kind = self.tables["species"].loc[species, "vegetation"]
        if self.method("vegetation") == "polynomial":
            for quantity in ("tree_litter", "ground_input"):
                self.row("polynomials", species, quantity)
        elif self.method("vegetation") == "age_and_basal_area":
            self.row("tree_litter", kind)
            for plants in self.tables["ground_plants"].loc[kind].index:
                self.row("ground_plants", kind, plants)

    def stand_model(self, land: Land) -> None:
        """Print the rows by which the one piece of `land` grows and is felled."""
        code, by_species = land.growing_species[0], self.factors.species
        self.row("increment", SPECIES[code])
        if land.site_index[0] > self.factors.constants["increment_max_site_index"]:
            self.row("poor_sites", SPECIES[code])
        self.row("mortality", SPECIES[code])
        self.row("final_felling", SPECIES[code], str(land.site_index[0]))
        is_poor = cohort.follows_wet_table(land.site_index, self.factors)[0]
        self.row("curves", (by_species.wet_curve if is_poor else by_species.drained_curve)[code])

    def curve_name(self, curve: Curve) -> str:
        """The curve's name in curves.csv; empty for a growth table of the user's."""
        return next((name for name, one in self.factors.curves.items() if one is curve), "")

    def wood(self, species: str) -> None:
        self.row("species", species, columns=["dead_wood_years", "assortments"])
        for felling in classes.FELLINGS:
            self.row("wood_use", species, felling)
        self.constants("half_life")
