"""The steps that `explain` shows for one piece. Each function returns the piece's total."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import config
from orgbalt_geo.classes import (
    FELLINGS,
    FOREST,
    MANAGEMENTS,
    NUTRIENTS,
    ORGANIC,
    SPECIES,
    UNKNOWN,
    WATERS,
)
from orgbalt_geo.jobs import cleared, measure_rules, pieces
from orgbalt_geo.jobs import measures as measures_job
from orgbalt_geo.jobs.projection import managed_land
from orgbalt_geo.jobs.setup import accounting
from orgbalt_geo.model import clearing, forest, soil, stand_growth
from orgbalt_geo.model import land as lands
from orgbalt_geo.model.arrays import CO2_PER_C, Array
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, SUBSTITUTION
from orgbalt_geo.model.land import Land, OwnCurves
from orgbalt_geo.model.projection import blocks
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import say
from orgbalt_geo.parameters.arrays import tier1_key
from orgbalt_geo.parameters.sets import ParameterSet

EQUATIONS = dict(
    zip(
        COMPONENTS,
        (
            *(
                "[167], [236]",
                "[117], [284]",
                "[169]-[173]",
                "[237]",
                "[183]-[203]",
                "",
                "[118], [102]",
            ),
            *(
                "[177]",
                "2022 eq. 14",
                "[175], [179]",
                "[174], [178]",
                "[176], [180]",
                "[204]-[235]",
            ),
        ),
        strict=True,
    )
)


class Audit(NamedTuple):
    job: config.LandJob
    parameters: ParameterSet
    factors: Factors
    own_curves: OwnCurves

    def cite(self, table: str, *keys: str, columns: Sequence[str] = ()) -> None:
        row = self.parameters.tables[table].loc[keys if len(keys) > 1 else keys[0]].dropna()
        values = row[list(columns)] if columns else row.drop(["unit", "source"], errors="ignore")
        shown = ", ".join(f"{name} {value}" for name, value in values.items()).removeprefix(
            "value "
        )
        unit = f" ({row['unit']})" if "unit" in row else ""
        say(f"  {table}.csv, {' '.join(keys)}: {shown}{unit}\n      Source: {row['source']}")

    def constants(self, pattern: str) -> None:
        for name in self.parameters.tables["constants"].filter(regex=pattern, axis=0).index:
            self.cite("constants", name)

    def method(self, name: str) -> str:
        return str(self.parameters.tables["methods"].loc[name, "value"])

    def soil_rows(self, land: Land, species: int) -> None:
        if land.soil[0] != ORGANIC:
            return
        water, nutrients = WATERS[land.water[0]], NUTRIENTS[land.nutrients[0]]
        say(f"Organic soil is counted as: {self.job.organic_soil}")
        self.cite("gwp", self.job.gwp or self.method("gwp"))
        tier1 = "forest", water
        if land.management[0] != UNKNOWN:
            name = MANAGEMENTS[soil.open_soil_class(self.factors, land.management, land.sites)[0]]
            self.cite("open_land", name)
            tier1 = tuple(
                self.parameters.tables["open_land"].loc[name, ["tier1_land", "tier1_water"]]
            )
        elif not land.wooded[0]:
            return
        if self.method("soil_factors") == "tier1":
            self.cite(
                "tier1_soil",
                *tier1_key(
                    self.parameters.tables["tier1_soil"], self.job.climate_zone, *tier1, nutrients
                ),
            )
        elif land.wooded[0]:
            for side in dict.fromkeys(
                [water, *["wet"] * (self.job.organic_soil == "drained_minus_wet")]
            ):
                self.cite("forest_soil", SPECIES[species], side, nutrients)
            self._plant_rows(SPECIES[species])

    def _plant_rows(self, species: str) -> None:
        kind = self.parameters.tables["species"].loc[species, "vegetation"]
        if self.method("vegetation") == "polynomial":
            for quantity in ("tree_litter", "ground_input"):
                self.cite("polynomials", species, quantity)
        elif self.method("vegetation") == "age_and_basal_area":
            self.cite("tree_litter", kind)
            for plants in self.parameters.tables["ground_plants"].loc[kind].index:
                self.cite("ground_plants", kind, plants)

    def curve_name(self, curve: Curve) -> str:
        return next((name for name, one in self.factors.curves.items() if one is curve), "")

    def wood_rows(self, species: str) -> None:
        self.cite("species", species, columns=["dead_wood_years", "assortments"])
        for felling in FELLINGS:
            self.cite("wood_use", species, felling)
        self.constants("half_life")


def heading(title: str) -> None:
    say(f"\n{title}\n{'-' * min(len(title), 80)}")


def _components(columns: dict[str, Array], equations: bool = True) -> None:
    """A row for each component that is not zero, and their sum without substitution."""
    values = np.array(list(columns.values())).T
    rows = [
        [name, EQUATIONS[name] * equations, *(f"{v + 0.0:,.4f}" for v in row)]
        for name, row in zip(COMPONENTS, values, strict=True)
        if row.any()
    ]
    total = [
        "sum, without substitution",
        "",
        *(f"{v:,.4f}" for v in values[:SUBSTITUTION].sum(axis=0)),
    ]
    say()
    terminal.table(["Component", "Equation" * equations, *columns], [*rows, total], left=2)


def deforestation(audit: Audit, piece: pd.DataFrame) -> float:
    job, land, area_ha = audit.job, pieces.to_land(piece), piece["area_ha"][0]
    assert isinstance(job, config.DeforestationJob)
    species = clearing.soil_species(land)[0]
    if not piece["cleared"][0]:
        for state in (land, clearing.drained(land)):
            audit.soil_rows(state, species)
        yearly = clearing.drainage_t_co2e_ha_yr(land, audit.factors, job.organic_soil)[0]
        say(
            f"Not cleared, but drained: {yearly:.4f} t CO2e/ha/yr x {job.years} years x "
            f"{area_ha:.4f} ha"
        )
        return float(yearly * job.years * area_ha)
    result = cleared.clear(land, job, audit.factors, audit.own_curves)

    say("\nLost in the first year (the study, annex 1)")
    audit.constants(
        "|".join(["^forest_"] * int(land.wooded[0]) + ["^mineral_"] * int(land.soil[0] != ORGANIC))
        or "^$"
    )
    if land.land_use[0] == FOREST:
        audit.cite(
            "start_stocks", SPECIES[species], WATERS[land.water[0]], columns=["dead_wood_t_c_ha"]
        )
        audit.constants("^cleared_")
    elif land.management[0] != UNKNOWN:
        audit.cite("open_land", MANAGEMENTS[land.management[0]], columns=["vegetation_t_c_ha"])
    _components(
        {"t C/ha": result.loss_t_c[:, 0], "x 44/12, t CO2/ha": CO2_PER_C * result.loss_t_c[:, 0]},
        equations=False,
    )
    if land.soil[0] == ORGANIC:
        say("\nOrganic soil, t CO2e/ha/yr")
        audit.soil_rows(land, species)
        audit.constants("^settlement_")
        before, after = result.soil_before_t_co2e_yr[:, 0], result.soil_after_t_co2e_yr[:, 0]
        _components({"Today": before, "Built on": after, "Added": after - before})
        say(
            f"It lasts {result.soil_years[0]:.3f} years on average, as replanting ends it on "
            "part of the ground."
        )
    for curve in result.curves if job.afforestation.share else []:
        name, plan = audit.curve_name(curve), ", ".join(f"{k} {v}" for k, v in job.afforestation)
        say(
            f"\nReplanting as {SPECIES[curve.species]} by {name or 'your growth table'}, t "
            f"CO2e/ha ({plan})"
        )
        if name:
            audit.cite("curves", name)
        audit.wood_rows(SPECIES[curve.species])
        hectare = clearing.planted_t_co2e_ha(
            curve, audit.factors, accounting(job), min(job.years, curve.known_years)
        )
        _components(
            {
                "A hectare planted in year 1": hectare.sum(axis=0),
                "In lots, per cleared hectare": result.replanting_t_co2e[:, 0],
            }
        )
    totals = result.totals()
    say()
    terminal.table(
        ["Total", "Per hectare", f"x {area_ha:.4f} ha"],
        ([n, f"{v[0]:,.3f}", f"{v[0] * area_ha:,.3f}"] for n, v in totals.items()),
    )
    return float(totals["net_t_co2e"][0] * area_ha)


def _growth_rows(audit: Audit, land: Land) -> None:
    code, own = land.growing_species[0], audit.factors.species
    species = SPECIES[code]
    if lands.own_curve_index(land, audit.own_curves)[0] != UNKNOWN:
        say("\nThe stand follows your growth table.")
    else:
        say("\nIncrement = a1 A^a2 a3^B G^a4; mortality = A G / (a + b A + c G): 2022 eq. 1 and 2")
        for table in ("increment", "mortality"):
            audit.cite(table, species)
        audit.cite("final_felling", species, str(land.site_index[0]))
        wet = stand_growth.follows_wet_table(land.water, land.site_index, audit.factors)[0]
        audit.cite("curves", (own.wet_curve if wet else own.drained_curve)[code])
        audit.constants("^(equations_|max_|thinning_|height_)")
    audit.wood_rows(species)
    if audit.method("start_stocks") == "table":
        audit.cite("start_stocks", species, WATERS[land.water[0]])
    else:
        for quantity in ("dead_wood", "sawnwood", "panels", "paper"):
            audit.cite("polynomials", species, quantity)
    audit.constants("^start_")


def projection(audit: Audit, piece: pd.DataFrame) -> float:
    job, area_ha = audit.job, piece["area_ha"][0]
    assert isinstance(job, config.ProjectionJob)
    land = managed_land(piece, job, audit.own_curves)
    audit.soil_rows(land, land.growing_species[0])
    yearly = [lands.open_land_t_co2e_ha(land, audit.factors, job.organic_soil)[:, 0]] * job.years
    for _, series in blocks(land, np.zeros(1, int), audit.factors, job.years, audit.own_curves):
        _growth_rows(audit, land)
        rows, yearly = [], []
        for year, (trees, pools, _, t_co2e) in enumerate(
            lands.standing_years(land, series, audit.factors, accounting(job))
        ):
            yearly.append(t_co2e[:, 0].copy())
            stocks = (
                trees.living_t_c,
                pools.dead_wood,
                pools.products,
                t_co2e[: forest.SUBSTITUTION],
            )
            values = (
                trees.volume_m3_ha,
                trees.increment_m3_ha,
                trees.mortality_m3_ha,
                trees.felling.volume_m3_ha,
                *stocks,
            )
            rows.append([job.start_year + year, trees.age[0], *(f"{v.sum():.3f}" for v in values)])
        say("\nPer hectare: volumes in m3, stocks in t C, the net in t CO2e")
        terminal.table(
            [
                "Year",
                "Age",
                "Volume",
                "Increment",
                "Mortality",
                "Felled",
                "Trees",
                "Dead wood",
                "Products",
                "Net",
            ],
            rows,
        )
    total = np.sum(yearly, axis=0)
    _components(
        {
            "First year, t CO2e/ha": yearly[0],
            "All years, t CO2e/ha": total,
            f"x {area_ha:.4f} ha": total * area_ha,
        }
    )
    return float(total[:SUBSTITUTION].sum() * area_ha)


def measures(audit: Audit, piece: pd.DataFrame) -> float:
    job, land, area_ha = audit.job, pieces.to_land(piece), piece["area_ha"][0]
    assert isinstance(job, config.MeasuresJob)
    plan = measures_job.plan_of(job, audit.parameters, audit.factors)
    bands = [piece[name].to_numpy() for name in piece if name.startswith("band_")]
    applied, total = measures_job.apply(plan, land, bands, audit.own_curves), 0.0
    chosen = measures_job.choose(applied, 1, job.portfolio)[0]
    audit.soil_rows(land, land.growing_species[0])
    for number, (rule, one) in enumerate(zip(plan.rules, applied, strict=True)):
        for case in one.cases:
            say(f"\n{rule.code} {rule.name}{', which is in the portfolio' * int(number == chosen)}")
            say(
                f"Start: {_start(rule, case)}; uptake {rule.uptake:g}, phased in over "
                f"{rule.phase_in_years} years"
            )
            for side in (plan.effects.regimes[case.baseline], plan.effects.regimes[case.regime]):
                audit.cite(
                    *(
                        ("curves", audit.curve_name(side))
                        if isinstance(side, Curve)
                        else ("open_land", MANAGEMENTS[side])
                    )
                )
            effect = plan.effects.effect(rule, case)
            before, after = effect.baseline_t_co2e.sum(axis=0), effect.measure_t_co2e.sum(axis=0)
            _components(
                {"Baseline, t CO2e/ha": before, "Measure": after, "Reduction": before - after}
            )
            saved = (before - after)[:SUBSTITUTION].sum() * area_ha
            say(
                f"On {area_ha:.4f} ha it saves {saved:,.3f} t CO2e, costs "
                f"{effect.cost_eur * area_ha:,.2f} EUR and earns "
                f"{effect.income_eur * area_ha:,.2f} EUR."
            )
            total += saved
    return total


def _start(rule: measure_rules.Rule, case: measure_rules.Case) -> str:
    words = {
        "now": "now",
        "final_felling": "at the final felling, in {} years",
        "stand_age": "now, at age {}",
    }
    return words[rule.start].format(case.timing)
