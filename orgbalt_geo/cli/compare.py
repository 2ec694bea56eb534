"""`compare`: two regimes on one hectare."""

import json
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.inputs.formats.openers import TABLES
from orgbalt_geo.inputs.growth_tables import check_table_length, read_curve
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.jobs.measures.rules import find_regime
from orgbalt_geo.jobs.measures.tables import REWETTING
from orgbalt_geo.keys import values
from orgbalt_geo.keys.layers import GrowthTable
from orgbalt_geo.landscape import second_opinion
from orgbalt_geo.model import forest, regimes
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import COMPONENTS, SUBSTITUTION, Accounting, BiomassMethod
from orgbalt_geo.outputs import tables, terminal
from orgbalt_geo.outputs.terminal import number, say
from orgbalt_geo.parameters import arrays
from orgbalt_geo.parameters.edits import check_finite

METHOD_NAMES = {
    "gain_loss": gettext_noop("gain-loss"),
    "stock_difference": gettext_noop("stock-difference"),
}
NOT_A_CLEARING = gettext_noop(
    "Both start from bare land. To clear standing forest, run a deforestation job."
)
OTHER_SIGN = gettext_noop(
    "With IPCC Tier 1 factors the reduction has the opposite sign. Quote both figures."
)


class Settings(values.Section):
    years: values.Years = 120
    parameters: values.ParameterSetName = "orgbalt-2024"
    gwp: values.Gwp | None = None
    climate_zone: values.ClimateZone = "temperate"
    living_biomass: values.LivingBiomass = "gain_loss"
    organic_soil: values.OrganicSoil = "all"
    burn_residues: bool = False
    soil: str = "organic"
    nutrients: str = "rich"
    species: str | None = None
    water: values.Keyword[Literal["drained", "wet"]] = "drained"


class Reduction(NamedTuple):
    """The baseline minus the measure, over all the years. The names are those of the JSON."""

    reduction_t_co2e_ha: float
    reduction_with_substitution_t_co2e_ha: float


class HectareComparison(NamedTuple):
    baseline: str
    measure: str
    settings: Settings
    by_method: dict[BiomassMethod, Reduction]
    by_component: dict[str, float]  # t CO2e/ha
    by_year: pd.DataFrame
    notes: list[str]
    tier1_t_co2e_ha: float  # the reduction with IPCC Tier 1 factors for organic soil
    organic: bool

    @property
    def total(self) -> Reduction:
        return self.by_method[self.settings.living_biomass]


def _regime(name: str, settings: Settings, factors: Factors) -> regimes.Regime:
    if Path(name).suffix.lower() not in TABLES:
        regime = find_regime(name, factors, "compare")
    elif settings.species is None:
        raise InputError(
            tr("{file}: a growth table of your own needs its species. Add --species.", file=name)
        )
    else:
        spec = GrowthTable(path=name, species=settings.species, water=[settings.water])
        regime = read_curve(spec, factors).curve
    if isinstance(regime, Curve):
        check_table_length(regime, settings.years)
    return regime


def _reduction(yearly_t_co2e_ha: Array) -> Reduction:
    """The total over the years, t CO2e/ha, from year x COMPONENTS."""
    by_component = yearly_t_co2e_ha.sum(axis=0)
    return Reduction(float(by_component[:SUBSTITUTION].sum()), float(by_component.sum()))


def _settings(options: dict[str, object]) -> Settings:
    try:
        return Settings.model_validate(options)
    except ValidationError as error:
        wrong = error.errors()[0]
        flag = str(wrong["loc"][0]).replace("_", "-")
        raise InputError(f"--{flag}: {wrong['msg']}.") from None


def compare(baseline: str, measure: str, **options: object) -> HectareComparison:
    """The baseline minus the measure from bare land, t CO2e/ha. `options` are those of Settings."""
    settings = _settings(options)
    parameters = parameter_sets.load(settings.parameters)
    factors = arrays.to_factors(parameters, settings.gwp, settings.climate_zone)
    old = _regime(baseline, settings, factors)
    new = _regime(measure, settings, factors)
    soil = vocabulary.one("soil", settings.soil, "--soil")
    nutrients = vocabulary.one("nutrients", settings.nutrients, "--nutrients")

    def compared(method: BiomassMethod, factors: Factors) -> regimes.Comparison:
        accounting = Accounting(method, settings.organic_soil, settings.burn_residues)
        return regimes.compare(
            old,
            new,
            soil_class=soil,
            nutrients=nutrients,
            start_age=np.zeros(1, int),
            factors=factors,
            accounting=accounting,
            years=settings.years,
        )

    both = {method: compared(method, factors) for method in forest.BIOMASS_METHODS}
    tier1_factors = arrays.with_tier1_soil(factors, parameters, settings.climate_zone)
    tier1 = _reduction(compared(settings.living_biomass, tier1_factors).reduction[..., 0])
    chosen = both[settings.living_biomass]
    yearly = chosen.reduction[..., 0] + 0.0  # year x COMPONENTS; adding zero turns -0.0 into 0.0
    check_finite(yearly, settings.parameters)
    by_year = {
        "year": np.arange(1, settings.years + 1),
        "baseline_t_co2e_ha": chosen.baseline[:, :SUBSTITUTION, 0].sum(axis=1),
        "measure_t_co2e_ha": chosen.measure[:, :SUBSTITUTION, 0].sum(axis=1),
        "reduction_t_co2e_ha": yearly[:, :SUBSTITUTION].sum(axis=1),
        "reduction_with_substitution_t_co2e_ha": yearly.sum(axis=1),
        **{f"{name}_t_co2e_ha": part for name, part in zip(COMPONENTS, yearly.T, strict=True)},
    }
    notes = []
    if isinstance(old, Curve) and not isinstance(new, Curve):
        notes.append(NOT_A_CLEARING)
    if second_opinion.signs_differ(yearly[:, :SUBSTITUTION].sum(), tier1.reduction_t_co2e_ha):
        notes.append(OTHER_SIGN)
    if regimes.rewets(old, new, soil, factors):
        notes.append(REWETTING)
    return HectareComparison(
        baseline=baseline,
        measure=measure,
        settings=settings,
        by_method={method: _reduction(one.reduction[..., 0]) for method, one in both.items()},
        by_component=dict(zip(COMPONENTS, yearly.sum(axis=0).tolist(), strict=True)),
        by_year=pd.DataFrame(by_year),
        notes=notes,
        tier1_t_co2e_ha=tier1.reduction_t_co2e_ha,
        organic=soil == ORGANIC,
    )


def show(result: HectareComparison, as_json: bool, csv: Path | None) -> None:
    """Print the comparison as tables or as JSON, and save its years in the new file `csv`."""
    if csv:
        if csv.exists():
            raise InputError(tr("{file}: exists, so it is left alone. Name a new file.", file=csv))
        csv.parent.mkdir(parents=True, exist_ok=True)
        tables.write_csv(result.by_year, csv)
    if as_json:
        say(_as_json(result))
    else:
        _show_tables(result)


def _as_json(result: HectareComparison) -> str:
    content = {
        "baseline": result.baseline,
        "measure": result.measure,
        **result.settings.model_dump(),
        **result.total._asdict(),
        "by_method": {method: total._asdict() for method, total in result.by_method.items()},
        "by_component": result.by_component,
        "by_year": result.by_year.to_dict("records"),
        "notes": result.notes,
        "reduction_tier1_t_co2e_ha": result.tier1_t_co2e_ha,
    }
    return json.dumps(content, indent=2)


def _show_tables(result: HectareComparison) -> None:
    settings = result.settings
    say(
        tr(
            "{baseline} -> {measure}: one hectare of {nutrients} {soil} soil, {years} years, "
            "parameters {parameters}\nReductions are baseline minus measure, in t CO2e/ha.\n",
            baseline=result.baseline,
            measure=result.measure,
            nutrients=terminal.word("nutrients", settings.nutrients),
            soil=terminal.word("soil", settings.soil),
            years=settings.years,
            parameters=settings.parameters,
        )
    )
    headings = [tr("Without substitution"), tr("With substitution")]
    methods = [
        [tr(METHOD_NAMES[method]), *map(number, total)]
        for method, total in result.by_method.items()
    ]
    terminal.table([tr("Living trees counted by"), *headings], methods)
    if result.organic:
        say(
            tr(
                "\nWith IPCC Tier 1 factors for the soil: {tier1}, against {own} here, both "
                "without substitution.",
                tier1=number(result.tier1_t_co2e_ha),
                own=number(result.total.reduction_t_co2e_ha),
            )
        )

    say(tr("\nBy component, with {method}:", method=tr(METHOD_NAMES[settings.living_biomass])))
    components = [
        [terminal.word("component", name), number(value)]
        for name, value in result.by_component.items()
        if value
    ]
    terminal.table([tr("Component"), tr("Reduction")], components)

    say(tr("\nAdded up to the end of each tenth year:"))
    running = result.by_year.set_index("year")[list(Reduction._fields)].cumsum()
    shown = running[(running.index % 10 == 0) | (running.index == settings.years)]
    terminal.table(
        [tr("Year"), *headings], ([year, *map(number, row)] for year, *row in shown.itertuples())
    )
    for note in result.notes:
        say(tr(note))
