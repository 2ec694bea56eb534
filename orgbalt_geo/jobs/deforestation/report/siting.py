"""The layout that emits less, and the single changes that would save the most."""

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.keys import Siting
from orgbalt_geo.jobs.deforestation.planning import options
from orgbalt_geo.jobs.deforestation.planning.options import DROP, MOVE, REINSTATE, REROUTE
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    SHOWN_HA,
    Run,
    Scenario,
    hectares,
    kind_name,
    tonnes,
    without_empty_notes,
)
from orgbalt_geo.outputs.report.document import Document

MAX_OPTIONS_OF_A_SORT, BEST_OPTIONS = 5, 3
IN_WORDS = {
    MOVE: gettext_noop("Move turbine {name}"),
    REROUTE: gettext_noop("Reroute stretch {name}"),
    DROP: gettext_noop("Drop turbine {name}"),
    REINSTATE: gettext_noop("Reinstate “{name}” from {year}"),
}


def write(doc: Document, run: Run, keys: Siting) -> None:
    doc.subheading(tr("Positions that emit less"))
    _method(doc, run, keys)
    columns = ["scenario", "impact_t_co2e", "sited_impact_t_co2e", *_savings(run)]
    title = tr("Savings, confirmed by a full run")
    doc.table("siting_totals", title, run.tables["siting_totals"], [*columns, "saving_t_co2e"])
    doc.say(
        tr(
            "Wind yield, slopes, land rights and nature values are not considered, unless they "
            "are given as exclusions. So the changes are suggestions for the designer."
        ),
        "caution",
    )
    for one in run.scenarios:
        _proposal(doc, one)
    doc.subheading(tr("The changes that would save the most"))
    doc.say(
        tr(
            "Each saving is that of one change to the layout as drawn. The savings don't add up, "
            "because the changes affect each other. The tables have up to {count} of each sort, "
            "and the file options.csv has all.",
            count=MAX_OPTIONS_OF_A_SORT,
        )
    )
    for one in run.scenarios:
        _options(doc, one, keys)


def _savings(run: Run) -> list[str]:
    """With no peat, the second opinion is the same as the first."""
    has_peat = (run.layer("search_area")["soil"] == "organic").any()
    return options.SAVINGS[: 2 if has_peat else 1]


def _method(doc: Document, run: Run, keys: Siting) -> None:
    doc.say(
        tr(
            "Each turbine's pad was moved, by at most {reach} m, to where it and the road to it "
            "would emit least, keeping {spacing} m between turbines.",
            reach=doc.number(keys.max_move_m),
            spacing=doc.number(keys.min_spacing_m),
        )
    )
    if keys.reroute:
        constants = run.factors.constants
        doc.add(
            tr(
                "Roads and cables were rerouted within the same distance, between their fixed "
                "ends and junctions. It is assumed that a curve needs a radius of {radius} m, and "
                "that a detour must save {cost} t CO₂e for each added metre.",
                radius=doc.exact(constants["route_min_radius_m"]),
                cost=doc.exact(constants["route_length_cost_t_co2e_m"]),
            )
        )
    else:
        doc.add(tr("The drawn roads and cables stay where they are."))
    if keys.objective == "net":
        doc.add(tr("The search looked for the lowest net, so a move may raise the impact."))
    doc.add(
        tr(
            "A change was made only if it saves both by the parameter set and by IPCC's Tier 1 "
            "factors for peat, and takes no more undrained peat. The proposed layout was then "
            "calculated in full."
        )
    )


def _proposal(doc: Document, one: Scenario) -> None:
    moves, totals = one.rows("siting"), one.rows("siting_totals").iloc[0]
    if not (totals["impact_saving_t_co2e"] or totals["saving_t_co2e"]):
        doc.say(tr("In scenario {name}, no better layout was found.", name=one.name))
    else:
        doc.say(
            tr(
                "In scenario {name}, the moves would change the impact from {before} to {after} t "
                "CO₂e.",
                name=one.name,
                before=tonnes(doc, totals["impact_t_co2e"]),
                after=tonnes(doc, totals["sited_impact_t_co2e"]),
            )
        )
        _side_effects(doc, totals)
    title = tr("The layout as drawn and as proposed") + one.suffix
    doc.picture(f"siting_{one.number}", title, maps.siting(doc, one))
    shown = without_empty_notes(moves[["turbine", "moved_m", "impact_saving_t_co2e", "note"]])
    footnote = tr(
        "A move's saving includes the roads that change with it, after the earlier moves."
    )
    doc.table("siting", tr("Each turbine's move") + one.suffix, shown, footnote=footnote)


def _side_effects(doc: Document, totals: pd.Series) -> None:
    if abs(added_m := totals["added_length_m"]) >= 1:
        text = gettext_noop("Roads and cables would be {length} m longer.")
        if added_m < 0:
            text = gettext_noop("Roads and cables would be {length} m shorter.")
        doc.add(tr(text, length=doc.number(abs(added_m), 0)))
    before_ha, after_ha = totals["undrained_peat_ha"], totals["sited_undrained_peat_ha"]
    if before_ha - after_ha > SHOWN_HA:
        doc.add(
            tr(
                "The undrained peat that is taken would fall from {before} to {after} ha.",
                before=hectares(doc, before_ha),
                after=hectares(doc, after_ha),
            )
        )


def _options(doc: Document, one: Scenario, keys: Siting) -> None:
    rows, run = one.rows("options"), one.run
    year = options.reinstating_year(run.job)
    names = [
        tr(IN_WORDS[sort], name=kind_name(doc, name) if sort == REINSTATE else name, year=year)
        for sort, name in zip(rows["option"], rows["subject"], strict=True)
    ]
    rows, by = rows.assign(words=names), options.RANKED_BY[keys.objective]
    saves = (rows[by] >= 0.5) & (rows["impact_tier1_saving_t_co2e"] > 0)
    best = rows[saves & (rows["option"] != DROP) & (rows["note"] == "")].head(BEST_OPTIONS)
    if len(best):
        listed = [
            f"{name} ({tonnes(doc, t)} t)" for name, t in zip(best["words"], best[by], strict=True)
        ]
        text = gettext_noop(
            "In scenario {name}, these save the most and keep every turbine: {changes}."
        )
        doc.say(tr(text, name=one.name, changes="; ".join(listed)))
    else:
        doc.say(tr("In scenario {name}, no change that keeps every turbine saves.", name=one.name))
    shown = rows.groupby("option").head(MAX_OPTIONS_OF_A_SORT)
    columns = ["option", *_savings(run), *(["saving_t_co2e"] if keys.objective == "net" else [])]
    if run.job.payback:
        columns.append("lost_gwh")
        lost_t_co2e = tonnes(doc, rows["lost_avoided_t_co2e"].max())
        doc.add(
            tr(
                "A dropped turbine also makes no electricity, which would have avoided {amount} t "
                "CO₂e beyond its own emissions. That is not taken off its saving here.",
                amount=lost_t_co2e,
            )
        )
    else:
        doc.add(tr("A dropped turbine also makes no electricity, which is not counted here."))
    table = without_empty_notes(shown.assign(option=shown["words"])[[*columns, "note"]])
    title, footnote = (
        tr("Single changes and their savings") + one.suffix,
        tr("The savings don't add up."),
    )
    doc.table("options", title, table, footnote=footnote)
