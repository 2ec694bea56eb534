"""The figures that a run prints."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.terminal import Tables

HEADLINES = ("area_ha", "gain_t_c", "loss_t_c", "net_t_c")


def show(tables: Tables) -> None:
    terminal.frame(tables["summary"], ["stratum"], HEADLINES)
    if "logging" in tables:
        terminal.titled(
            tr("The impact of logging, apart from the totals:"),
            tables["logging"],
            ["component"],
            ["impact_t_c", "ci95_t_c", "impact_t_c_ha", "ci95_t_c_ha"],
        )
