"""What a deforestation job prints."""

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables, say

MAX_SIDE_BY_SIDE = 5
MEANING = gettext_noop("""
Emissions are positive. The impact compares the works with leaving the forest unfelled. It is the
net, which follows the Valmiera-Valka study, plus the forgone sink. balance.csv adds it all up.""")
MEANING_WITHOUT_FOREST = gettext_noop("""
Emissions are positive. The impact compares the works with leaving the land as it is. No forest is
cleared, so it equals the net. balance.csv adds it all up.""")
OF_FOREST = (  # with no forest these are zero, or repeat the impact
    *("impact_managed_t_co2e", "net_t_co2e", "net_with_substitution_t_co2e", "net_tier1_t_co2e"),
    *("clearing_t_co2e", "afforestation_t_co2e", "forgone_sink_t_co2e"),
)


def _columns(summary: pd.DataFrame) -> list[str]:
    """The impact first, and then what it is made of. Columns that say nothing are left out."""
    columns = ["impact_t_co2e", "impact_managed_t_co2e"]
    if summary["organic_area_ha"].any() or "drained_area_ha" in summary:
        columns.append("impact_tier1_t_co2e")
    columns += ["net_t_co2e", "net_with_substitution_t_co2e"]
    if "impact_tier1_t_co2e" in columns:
        columns.append("net_tier1_t_co2e")
    columns += ["clearing_t_co2e", "afforestation_t_co2e", "forgone_sink_t_co2e"]
    columns += ["turbines", "area_ha"]
    if summary["assumed_area_ha"].any():
        columns.append("assumed_area_ha")
    return [*columns, "organic_area_ha", "uncovered_area_ha", "tree_carbon_t_c", "carbon_loss_t_c"]


def show(tables: Tables) -> None:
    summary = tables["summary"]
    has_forest = not tables["forest"].empty
    columns = [name for name in _columns(summary) if has_forest or name not in OF_FOREST]
    for first in range(0, len(summary), MAX_SIDE_BY_SIDE):
        terminal.frame(
            summary[first : first + MAX_SIDE_BY_SIDE], ["scenario"], columns, across=True
        )
    say(tr(MEANING if has_forest else MEANING_WITHOUT_FOREST))
    if len(summary) > 1:
        say(tr("The areas of assumptions are those of all scenarios, added up."))
    if summary["skipped_stands"].any():
        for name, rows in summary.groupby("scenario", sort=False):
            terminal.left_out(rows, tr(" in {name}", name=name))
    terminal.intervals(tables, "impact_t_co2e")
    if "siting_totals" in tables:
        title = tr("Siting. Wind yield and changes to roads and cables are not modelled.")
        columns = ["sited_impact_t_co2e", "impact_saving_t_co2e", "sited_net_t_co2e"]
        terminal.titled(title, tables["siting_totals"], ["scenario"], columns)
    if "payback" in tables:
        title = tr("Payback, apart from the land totals:")
        columns = ["impact_total_g_co2e_kwh", "impact_payback_year", "payback_year"]
        terminal.titled(title, tables["payback"], ["scenario"], columns)
    if "compensation" in tables:
        title = tr("Compensating afforestation:")
        columns = ["impact_compensation_area_ha", "compensation_area_ha"]
        terminal.titled(title, tables["compensation"], ["scenario", "species"], columns)
