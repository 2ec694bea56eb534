"""What the sections of the report share: the run, each scenario's rows, and amounts in words."""

from functools import cached_property
from typing import NamedTuple

import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import LAND_USES, SPECIES
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.permit import countries
from orgbalt_geo.model import uses
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.forest import Accounting
from orgbalt_geo.model.uses import BUILT, NO_USE, REINSTATED, TEMPORARY, Stage
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import sections
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.parameters.arrays import to_factors

SHOWN_HA = 0.005  # less rounds to nothing
TINY_T_CO2E = 1e-9  # less is an error of rounding
DEAD_POOLS = ["dead_wood_t_c", "litter_t_c"]
WOODED = ["forest", "clearcut"]
CLASS_ORDER = {name: number for number, name in enumerate((*LAND_USES, *SPECIES))}


class Run(FinishedRun[DeforestationJob]):
    """A finished run, with what decides which parts its report has."""

    @cached_property
    def scenarios(self) -> list["Scenario"]:
        """In the job's order."""
        rows = enumerate(self.tables["summary"].iterrows(), start=1)
        return [Scenario(self, totals["scenario"], number, totals) for number, (_, totals) in rows]

    @property
    def ranked(self) -> list["Scenario"]:
        """The scenarios, the smallest impact first."""
        return sorted(self.scenarios, key=lambda one: one.totals["impact_t_co2e"])

    @cached_property
    def factors(self) -> Factors:
        return to_factors(self.outcome.parameters, self.job.gwp, self.job.climate_zone)

    @cached_property
    def location(self) -> countries.Location:
        taken = self.outcome.layers["pieces"].frame()
        shapes = taken["geometry"].to_numpy()
        return countries.locate(self.job, self.outcome.findings, shapes, taken.crs)

    @cached_property
    def all_pieces(self) -> pd.DataFrame:
        """The pieces as the model got them, offsets too: a row for each piece and turbine."""
        return self.outcome.trace.frame() if self.outcome.trace else pd.DataFrame()

    @cached_property
    def trace(self) -> pd.DataFrame:
        """Those under and beside the works."""
        return self.all_pieces[~self.all_pieces["is_offset"]]

    @cached_property
    def stages(self) -> tuple[Stage, Stage]:
        """The first and the later use of each row of `trace`."""
        return hectare.stages(self.trace, self.job.period, self.factors)

    def has_change(self, change: int, soil: int | None = None) -> bool:
        """Whether either use makes this change to any ground, or to any of this soil."""
        on_soil = True if soil is None else self.trace["soil"].to_numpy() == soil
        return any(((stage.change == change) & on_soil).any() for stage in self.stages)

    def uses_with(self, change: int) -> list[str]:
        """The uses that make this change somewhere."""
        return list(
            dict.fromkeys(use for one in self.stages for use in one.use[one.change == change])
        )

    @property
    def all_uses(self) -> set[str]:
        """The first and later uses of all the works."""
        return set(self.tables["works"][["use", "later_use"]].to_numpy().ravel()) - {NO_USE}

    @property
    def has_other_uses(self) -> bool:
        """Whether any ground is treated otherwise than the study's: built, and forest replanted."""
        return bool(self.all_uses - {BUILT, TEMPORARY}) or self.has_term("reinstated_vegetation")

    @property
    def reinstates(self) -> bool:
        return self.replants or bool(self.all_uses & {TEMPORARY, REINSTATED})

    @property
    def ploughs(self) -> bool:
        """Whether any mineral soil is turned to arable."""
        today = pieces.to_land(self.trace)
        return any(uses.is_ploughed(today, stage, self.factors).any() for stage in self.stages)

    @property
    def has_turbines(self) -> bool:
        return bool(self.tables["summary"]["turbines"].any())

    @property
    def has_peat(self) -> bool:
        areas_ha = self.tables["summary"].filter(["organic_area_ha", "drained_area_ha"])
        return bool(areas_ha.to_numpy().any())

    @property
    def has_forest(self) -> bool:
        return not self.tables["forest"].empty

    @property
    def has_shared_works(self) -> bool:
        """Whether any works are divided among several turbines."""
        shares = self.tables["turbines"].groupby("scenario")["shared_area_ha"]
        return bool(((shares.size() > 1) & (shares.sum() > 0)).any())

    @property
    def has_trees(self) -> bool:
        """Whether any trees are felled. A clear-cut is forest, but has none."""
        return bool(self.tables["summary"]["tree_carbon_t_c"].any())

    def has_term(self, name: str) -> bool:
        """Whether a term of the ledger counts for anything in any scenario."""
        balance = self.tables["balance"]
        return bool((balance.loc[balance["item"] == name, "t_co2e"].abs() > TINY_T_CO2E).any())

    def item_name(self, doc: Document, item: str) -> str:
        """What this run's balance and equations call a term or a total."""
        if item == "forgone_sink" and self.has_term("forgone_soil"):
            return tr("Forgone sink in plants and dead wood")
        if item == "clearing" and self.has_other_uses:
            return tr("Change of land use")
        if item == "other_pools" and not self.tables["losses"][DEAD_POOLS].to_numpy().any():
            return doc.label("ground_vegetation_t_c")
        return doc.word("item", item)

    def departures(self) -> list[str]:
        """In words, what makes the net differ from that by the method of Lazdiņš (2024)."""
        job, parameters = self.job, self.outcome.parameters
        usual = {name: key.default for name, key in DeforestationJob.model_fields.items()}
        has_other_settings = (
            bool(job.overrides)
            or self.factors.gwp != to_factors(parameters, None, job.climate_zone).gwp
            or any(getattr(job, key) != usual[key] for key in ("parameters", *Accounting._fields))
        )
        grows_otherwise = job.afforestation.growth != "study" or bool(job.growth_tables)
        found = {
            tr("the uses of the land"): self.has_other_uses,
            tr("the depth of the peat"): self.layer("pieces")["peat_depth_m"].notna().any(),
            tr("excavation"): self.has_term("excavated_peat"),
            tr("drainage beside the works"): self.has_term("drainage"),
            tr("the growth of the new forest"): self.replants and grows_otherwise,
            tr("the parameters or accounting settings"): has_other_settings,
        }
        return [words for words, is_found in found.items() if is_found]

    @property
    def replants(self) -> bool:
        return bool(self.tables["replanting"]["replanted_area_ha"].any())

    @property
    def totals_shown(self) -> list[str]:
        """The summary's columns that are set side by side. With no forest they are equal."""
        if self.has_forest:
            return ["impact_t_co2e", "impact_managed_t_co2e", "net_t_co2e"]
        return ["impact_t_co2e"]

    def layer(self, name: str, scenario: str | None = None) -> pd.DataFrame:
        """A result layer's rows: all, or those of one scenario."""
        rows = self.outcome.layers[name].frame()
        return rows if scenario is None else rows[rows["scenario"] == scenario]


class Scenario(NamedTuple):
    run: Run
    name: str
    number: int
    totals: pd.Series  # its row of the summary

    @property
    def suffix(self) -> str:
        """For titles; empty if it is the only scenario."""
        return tr(", scenario {name}", name=self.name) if len(self.run.scenarios) > 1 else ""

    @property
    def left_out_ha(self) -> float:
        """The part of the footprint that is in no total."""
        return float(self.totals["uncovered_area_ha"] + self.totals["skipped_area_ha"])

    @property
    def has_forest(self) -> bool:
        return not self.rows("forest").empty

    @property
    def has_offsets(self) -> bool:
        return "offsets" in self.run.tables and not self.rows("offsets").empty

    def rows(self, table: str) -> pd.DataFrame:
        rows = self.run.tables[table]
        return rows[rows["scenario"] == self.name].drop(columns="scenario")

    def interval(self, quantity: str = "impact_t_co2e") -> pd.Series | None:
        """Its row of uncertainty.csv for one total, if the job asked for it."""
        return sections.interval(self.run, quantity, self.name)

    def headline(self, doc: Document, quantity: str = "impact_t_co2e") -> str:
        """A total in t CO2e, rounded as its uncertainty allows."""
        return doc.headline(self.totals[quantity], sections.half_width(self.interval(quantity)))

    def balance(self) -> pd.Series:
        """The items of its balance, t CO2e."""
        return self.rows("balance").set_index("item")["t_co2e"]


def in_class_order(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Sorted by land use or species as common/classes.py lists them, with any others last."""
    return rows.sort_values(columns, key=lambda names: names.map(CLASS_ORDER))


def kind_name(doc: Document, kind: str) -> str:
    """With a capital, as the kinds that the program names have."""
    name = doc.word("kind", kind)
    return name[:1].upper() + name[1:]


def hectares(doc: Document, area_ha: float) -> str:
    return doc.number(area_ha, 2)


def tonnes(doc: Document, t_co2e: float) -> str:
    return doc.number(t_co2e, 0)


def without_empty_notes(table: pd.DataFrame) -> pd.DataFrame:
    return table if table["note"].any() else table.drop(columns="note")
