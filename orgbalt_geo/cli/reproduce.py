"""`reproduce`: published values beside computed ones. docs/validation.md says what they test."""

import pandas as pd

from orgbalt_geo import api
from orgbalt_geo.cli import compare
from orgbalt_geo.cli.demo import HOME
from orgbalt_geo.common.i18n import format_number, gettext_noop, tr
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import number, say

PUBLISHED = HOME / "sample_data" / "published"
HEADINGS = (
    gettext_noop("Published"),
    gettext_noop("Computed"),
    gettext_noop("Deviation"),
    gettext_noop("Tolerance"),
)


def _with_deviation(table: pd.DataFrame) -> pd.DataFrame:
    deviation = table["computed"] / table["published"] - 1
    return table.assign(deviation=deviation, missed=deviation.abs() > table["tolerance_share"])


def wind_farm() -> pd.DataFrame:
    """The Valmiera-Valka study, from its stand-in layers through an ordinary run."""
    summary = api.run(HOME / "configs" / "valmiera_valka.yaml").summary.set_index("scenario")
    summary = summary.assign(
        clearing_per_turbine_t_co2e=summary["clearing_without_replanting_t_co2e"]
        / summary["turbines"],
        afforestation_with_substitution_t_co2e=summary["afforestation_t_co2e"]
        + summary["substitution_t_co2e"],
    )
    table = pd.read_csv(PUBLISHED / "valmiera_valka.csv")
    computed = [summary.loc[row.scenario, row.quantity] for row in table.itertuples()]
    return _with_deviation(table.assign(computed=computed))


def hectares() -> pd.DataFrame:
    """The per-hectare values of OrgBalt report 2022-C5/3."""
    table = pd.read_csv(PUBLISHED / "orgbalt_2022.csv")
    totals = [
        compare.compare(row.baseline, row.measure, parameters="orgbalt-2022", years=120).total
        for row in table.itertuples()
    ]
    computed, with_substitution = zip(*totals, strict=True)
    return _with_deviation(table.assign(computed=computed, with_substitution=with_substitution))


def farmland() -> pd.DataFrame:
    """The report's values for LVC301 and LVC302, which follow IPCC Tier 1, not its own tables."""
    table = pd.read_csv(PUBLISHED / "orgbalt_2022_tier1.csv")
    return _with_deviation(table.assign(computed=table.apply(_on_farmland, axis=1)))


def _on_farmland(row: pd.Series) -> float:
    """The reduction on the row's cropland and grassland together, in the unit of its quantity."""
    areas_ha = {"cropland": row["cropland_ha"], "grassland": row["grassland_ha"]}
    saved_t_co2e = 0.0
    for baseline, area_ha in areas_ha.items():
        result = compare.compare(
            baseline, row["measure"], parameters="ipcc-2013", gwp="AR4", years=row["years"]
        )
        saved_t_co2e += area_ha * result.total.reduction_t_co2e_ha
    divisor = {"t_co2e_ha": sum(areas_ha.values()), "mt_co2e": 1e6}[row["quantity"]]
    return float(saved_t_co2e / divisor)


def _verdict(row: pd.Series) -> str:
    if pd.isna(row["tolerance_share"]):
        return tr("shown only")
    percent = row["tolerance_share"] * 100
    if row["missed"]:
        return tr("OUTSIDE {percent:g}%", percent=percent)
    return tr("within {percent:g}%", percent=percent)


def _cells(row: pd.Series) -> list[str]:
    """The texts under HEADINGS."""
    digits = 1 if abs(row["published"]) < 100 else 0
    return [
        format_number(row["published"], f",.{digits}f"),
        format_number(row["computed"], f",.{digits}f"),
        format_number(row["deviation"], "+.1%"),
        _verdict(row),
    ]


def show() -> bool:
    """Print the comparisons. True if every value that has a tolerance is within it."""
    study = wind_farm()
    report = hectares()
    tier1 = farmland()
    say(tr("Valmiera-Valka wind farm, 50 years, from synthetic stand-in layers\n"))
    terminal.table(
        ["", tr("Layout"), *map(tr, HEADINGS)],
        [[tr(row["label"]), row["scenario"], *_cells(row)] for _, row in study.iterrows()],
    )
    say(tr("\nOrgBalt 2022-C5/3, reduction in t CO2e/ha in 120 years\n"))
    terminal.table(
        ["", *map(tr, HEADINGS), tr("With substitution")],
        [
            [tr(row["label"]), *_cells(row), number(round(row["with_substitution"]))]
            for _, row in report.iterrows()
        ],
    )
    say(
        tr(
            "\nThe report does not say whether its figures include substitution, nor what LVC311 "
            "pairs."
        )
    )
    say(tr("\nOrgBalt 2022-C5/3, reduction on farmland, with the set ipcc-2013 and AR4\n"))
    terminal.table(
        ["", *map(tr, HEADINGS)], [[tr(row["label"]), *_cells(row)] for _, row in tier1.iterrows()]
    )
    say(
        tr(
            "\nThe report does not give its method for these. Ours was chosen from 96 readings "
            "with the figures in view, so the agreement is no independent test."
        )
    )
    return not any(table["missed"].any() for table in (study, report, tier1))
