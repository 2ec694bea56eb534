"""The chapter on what has changed since the previous version."""

from datetime import date
from typing import Any

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, number_marks, tr, trn
from orgbalt_geo.jobs.deforestation.comparing import changes
from orgbalt_geo.jobs.deforestation.comparing.ground_changes import (
    ADDED,
    CHANGED,
    DROPPED,
    MOVED,
    UNTOUCHED,
)
from orgbalt_geo.jobs.deforestation.comparing.method_changes import PARAMETERS, PROGRAM, SETTING
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, kind_name, tonnes
from orgbalt_geo.outputs.report import frame, settings
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import Document

OF_A_TURBINE = {
    ADDED: gettext_noop("Turbine {name} is added"),
    DROPPED: gettext_noop("Turbine {name} is dropped"),
    MOVED: gettext_noop("Turbine {name} is moved by {distance} m"),
    CHANGED: gettext_noop("Turbine {name} has another size or use"),
}
OF_A_KIND = {
    ADDED: gettext_noop("{name}: added"),
    DROPPED: gettext_noop("{name}: dropped"),
    MOVED: gettext_noop("{name}: moved, wholly or in part"),
    CHANGED: gettext_noop("{name}: another size or use"),
}


def _totals(one: Scenario) -> pd.DataFrame:
    return one.rows("versions").set_index("version")


def headline(doc: Document, one: Scenario) -> None:
    """Go on with the last paragraph by saying how the impact has changed."""
    if "versions" not in one.run.tables:
        return
    totals, rows = _totals(one), one.rows("changes")
    if "old" not in totals.index:
        doc.add(tr("This scenario was not in the previous version."))
    elif abs(change := rows["t_co2e"].sum()) < 0.5:
        doc.add(tr("The impact is the same as in the previous version."))
    else:
        text = gettext_noop("The impact is about {change} t higher than in the previous version.")
        if change < 0:
            text = gettext_noop(
                "The impact is about {change} t lower than in the previous version."
            )
        doc.add(tr(text, change=doc.headline(abs(change))))
        if _periods_differ(totals):
            doc.add(tr("The two figures are for different periods."))


def _periods_differ(totals: pd.DataFrame) -> bool:
    return len(totals[["first_year", "last_year"]].drop_duplicates()) > 1


def write(doc: Document, run: Run) -> None:
    table = run.tables["versions"]
    previous = table[table["version"] == "old"].iloc[0]
    doc.heading(tr("Changes since the previous version"))
    doc.say(
        tr(
            "The previous version was calculated on {date}, with orgbalt-geo {release}. The "
            "changes are made one after another: first those of the program, the parameters and "
            "the settings, on the old ground; then the new data, on the ground that both versions "
            "take; and last the layout. The rows add up, but in another order they would divide "
            "the difference otherwise.",
            date=frame.written_date(doc, date.fromisoformat(previous["run_on"])),
            release=previous["release"],
        )
    )
    for row in table[~table["scenario"].isin(list(run.job.scenarios))].itertuples():
        text = gettext_noop("Scenario {name}, whose impact was {impact} t CO₂e, has been dropped.")
        doc.add(tr(text, name=row.scenario, impact=tonnes(doc, row.impact_t_co2e)))
    for one in run.scenarios:
        if len(run.scenarios) > 1:
            doc.subheading(tr("Scenario {name}", name=one.name))
        if "old" in _totals(one).index:
            _scenario(doc, one)
        else:
            doc.say(tr("This scenario was not in the previous version."))


def _scenario(doc: Document, one: Scenario) -> None:
    totals, rows = _totals(one), one.rows("changes")
    old, new = totals.loc["old"], totals.loc["new"]
    doc.say(
        tr(
            "The impact was {old} t CO₂e, and is now {new} t.",
            old=tonnes(doc, old["impact_t_co2e"]),
            new=tonnes(doc, new["impact_t_co2e"]),
        )
    )
    if old["named"] != new["named"]:
        doc.add(tr("The scenario was then called {name}.", name=old["named"]))
    if rows.empty:
        doc.add(tr("Nothing that bears on it has changed."))
        return
    columns = ["version", "first_year", "last_year", "turbines", *changes.OF_SUMMARY[1:]]
    if not totals["turbines"].any():
        columns.remove("turbines")
    doc.table("versions", tr("The two versions") + one.suffix, totals.reset_index(), columns)
    _causes(doc, one, old, new)
    if rows["cause"].isin(OF_A_KIND).any():
        doc.say(tr("The map shows the ground that is given up, kept and newly taken."))
        title = tr("The previous and the present footprint") + one.suffix
        doc.picture(f"changes_{one.number}", title, maps.changes(doc, one))
    if "turbine_changes" in one.run.tables and len(turbines := one.rows("turbine_changes")):
        _turbines(doc, one, turbines)


def _causes(doc: Document, one: Scenario, old: pd.Series, new: pd.Series) -> None:
    rows = one.rows("changes").to_dict("records")
    largest = max(rows, key=lambda row: abs(row["t_co2e"]))
    doc.say(
        tr(
            "The largest change is “{cause}”, with {change} t.",
            cause=_in_words(doc, one, largest),
            change=_signed(doc, largest["t_co2e"]),
        )
    )

    def total(name: str, version: pd.Series) -> list[Cell]:
        amounts = (version[column] for column in ("impact_t_co2e", "net_t_co2e"))
        return [Cell(name), *(Cell(tonnes(doc, amount), "t_co2e") for amount in amounts)]

    steps = [
        [Cell(_in_words(doc, one, row))]
        + [Cell(_signed(doc, row[name]), "t_co2e") for name in ("t_co2e", "net_change_t_co2e")]
        for row in rows
    ]
    header = [Cell(doc.heading_of(name), "t_co2e") for name in ("impact_t_co2e", "net_t_co2e")]
    doc.cells_table(
        "changes",
        tr("From the previous version to this one") + one.suffix,
        [Cell(tr("Reason")), *header],
        [total(tr("Previous version"), old), *steps, total(tr("This version"), new)],
        total_rows=[0, len(steps) + 1],
    )


def _signed(doc: Document, t_co2e: float) -> str:
    return ("+" if round(t_co2e) > 0 else "") + tonnes(doc, t_co2e)


def _in_words(doc: Document, one: Scenario, row: dict[str, Any]) -> str:
    """One row of the changes, as a few words."""
    cause, item, before, after = (row[name] for name in ("cause", "item", "before", "after"))
    if cause in OF_A_KIND:
        turbines = one.run.tables.get("turbine_changes", pd.DataFrame({"turbine": []}))["turbine"]
        if item not in set(turbines):
            return tr(OF_A_KIND[cause], name=kind_name(doc, item))
        return tr(OF_A_TURBINE[cause], name=item, distance=doc.number(row["moved_m"], 0))
    if cause == SETTING and before != after:
        name, (before, after) = settings.change_in_words(doc, DeforestationJob, item, before, after)
    else:
        names = {
            PROGRAM: tr("The program"),
            PARAMETERS: tr("Parameters ({item})", item=item),
            SETTING: tr("Settings ({item})", item=item),
            changes.DATA: tr("New data ({item})", item=item),
        }
        name = names[cause]
        if cause == PARAMETERS:
            before, after = (
                value.translate(number_marks(doc.language)) for value in (before, after)
            )
    if before == after:
        return name
    return tr("{name}: from {before} to {after}", name=name, before=before, after=after)


def _turbines(doc: Document, one: Scenario, turbines: pd.DataFrame) -> None:
    doc.say(
        tr(
            "Each turbine carries an equal share of the shared works. That share changes with "
            "those works and with the number of turbines, even if the turbine itself is untouched."
        )
    )
    untouched = turbines[turbines["change"] == UNTOUCHED]
    if len(untouched) and abs(shift := untouched["share_change_t_co2e"].median()) >= 0.5:
        doc.add(
            trn(
                "{n} turbine is untouched, and its share has changed by {change} t.",
                "{n} turbines are untouched, and the share of each has changed by about "
                "{change} t.",
                len(untouched),
                change=_signed(doc, shift),
            )
        )
    if (turbines["change"] != UNTOUCHED).any():
        doc.add(
            tr(
                "A road that lies under a turbine counts as that turbine's own ground, and is "
                "shared again when the turbine leaves it. So a turbine's own change can differ "
                "from what it changes for the project as a whole."
            )
        )
    doc.table("turbine_changes", tr("Changes per turbine") + one.suffix, turbines, total=True)
