"""What `explain` shows for a turbine: its stands, and its part of the shared works."""

import re

import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.i18n import format_number, tr
from orgbalt_geo.jobs.deforestation import balance, trace
from orgbalt_geo.jobs.deforestation.footprints import SHARED
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.explanation import stands
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import heading, say

SHOWN = ("area_ha", "net_t_co2e", "forgone_sink_t_co2e", "impact_t_co2e")
DESCRIBING = ("land_use", "species", "soil")


def find_turbine(stored: StoredRun, name: str) -> str | None:
    """The turbine of this id. If a stand has the same id, the turbine is "turbine ID"."""
    ids = _totals(stored)["turbine"]
    if asked := re.fullmatch(r"turbine[ :]+(.+)", name.strip(), re.IGNORECASE):
        own = ids[ids.str.casefold() == name.strip().casefold()]
        return stored.matching(name if len(own) else asked[1], ids[ids != SHARED], tr("turbine"))
    if (stored.trace(["stand_id"])["stand_id"] == name).any():
        return None
    alike = ids[(ids != SHARED) & (ids.str.casefold() == name.strip().casefold())]
    return stored.matching(name, alike, tr("turbine")) if len(alike) else None


def _totals(stored: StoredRun) -> pd.DataFrame:
    return stored.table("turbines", texts=["scenario", "turbine"])


def show(stored: StoredRun, turbine: str, job: DeforestationJob, setup: ModelSetup) -> None:
    totals = _totals(stored)
    checked = trace.checked_total(totals)
    own, again = totals[totals["turbine"] == turbine], 0.0
    for scenario in own["scenario"]:
        heading(tr("Turbine {turbine} in scenario {scenario}", turbine=turbine, scenario=scenario))
        count = (totals["scenario"] == scenario).sum()
        table = trace.upgraded(stored.trace(scenario=scenario), job)
        amounts = balance.recalculate_pieces(table, job, setup)[list(SHOWN)]
        is_own = table["turbine"] == turbine
        shared = amounts[table["turbine"] == SHARED].sum() / count
        total = amounts[is_own].sum() + shared

        names = pd.DataFrame({"stand_id": pieces.distinct_ids(table["stand_id"], table["file"])})
        names = names.assign(**{name: pieces.named(table, name) for name in DESCRIBING})
        names["stand_id"] += table["cleared"].map({True: "", False: tr(" (drained)")})
        by_stand = names.join(amounts)[is_own].groupby(list(names), as_index=False).sum()
        rows = list(by_stand.itertuples(index=False))
        rows.append((tr("1/{count} of shared works", count=count), "", "", "", *shared))
        rows.append((tr("Total"), "", "", "", *total))
        terminal.table(
            [terminal.column_heading(name) for name in ("stand_id", *DESCRIBING, *SHOWN)],
            (
                [
                    row[0],
                    *map(terminal.word, DESCRIBING, row[1:4]),
                    *(format_number(value, ",.3f") for value in row[4:]),
                ]
                for row in rows
            ),
            left=4,
        )
        stands.show_stored(own[own["scenario"] == scenario], checked)
        again += total[checked]
    stands.show_agreement(stored, again, own[checked].sum())
    say(tr("For the steps behind a row, explain its stand."))
