"""What the sections of the report share: each scenario's rows, and its figures in words."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import sections
from orgbalt_geo.outputs.report.document import Document

Run = FinishedRun[DeforestationJob]
SHOWN_HA = 0.005  # less rounds to nothing


class Scenario(NamedTuple):
    run: Run
    name: str
    number: int
    suffix: str  # for titles; empty if it is the only one
    totals: pd.Series  # its row of the summary

    @property
    def left_out_ha(self) -> float:
        """The part of the footprint that is in no total."""
        return float(self.totals["uncovered_area_ha"] + self.totals["skipped_area_ha"])

    @property
    def has_forest(self) -> bool:
        return not self.rows("forest").empty

    def rows(self, table: str) -> pd.DataFrame:
        rows = self.run.tables[table]
        return rows[rows["scenario"] == self.name].drop(columns="scenario")

    def shared_sum(self, layer: str, column: str) -> float:
        """The sum of a layer's column over the roads and cables."""
        rows = self.run.outcome.layers[layer].frame()
        return float(rows[column][(rows["scenario"] == self.name) & (rows["turbine"] == "")].sum())

    def interval(self, quantity: str = "impact_t_co2e") -> pd.Series | None:
        """Its row of uncertainty.csv for one total, if the job asked for it."""
        return sections.interval(self.run, quantity, self.name)

    def headline(self, doc: Document, quantity: str = "impact_t_co2e") -> str:
        """Rounded as its uncertainty allows. A Tier 1 total is rounded like ours."""
        row = self.interval(quantity.replace("_tier1", ""))
        return doc.headline(self.totals[quantity], sections.half_width(row))

    def balance(self) -> pd.Series:
        """The items of its balance, t CO2e."""
        return self.rows("balance").set_index("item")["t_co2e"]


def each(run: Run) -> Iterator[Scenario]:
    """The job's scenarios, in its order."""
    summary = run.tables["summary"]
    for number, (_, totals) in enumerate(summary.iterrows(), start=1):
        name = totals["scenario"]
        suffix = tr(", scenario {name}", name=name) if len(summary) > 1 else ""
        yield Scenario(run, name, number, suffix, totals)


def has_peat(run: Run) -> bool:
    summary = run.tables["summary"]
    return bool(summary.filter(["organic_area_ha", "drained_area_ha"]).to_numpy().any())


def has_forest(run: Run) -> bool:
    return not run.tables["forest"].empty


def totals_shown(run: Run) -> list[str]:
    """The summary's columns that the report sets side by side. With no forest they are equal."""
    if has_forest(run):
        return ["impact_t_co2e", "impact_managed_t_co2e", "net_t_co2e"]
    return ["impact_t_co2e"]


def has_shared_works(run: Run) -> bool:
    """Whether any turbine carries a part of roads or cables."""
    turbines = run.tables["turbines"]
    return bool((turbines["shared_area_ha"][turbines["turbine"] != ""] > 0).any())


def replants(run: Run) -> bool:
    return bool(run.tables["replanting"]["replanted_area_ha"].any())


def hectares(doc: Document, area_ha: float) -> str:
    return doc.number(area_ha, 2)


def tonnes(doc: Document, t_co2e: float) -> str:
    return doc.number(t_co2e, 0)
