"""What every report has: its cover, its data, its warnings and its references."""

from collections.abc import Iterable
from datetime import date

import pandas as pd

from orgbalt_geo.common import i18n, problems
from orgbalt_geo.common.errors import listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import coefficients, settings
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import Document, typeset

ROLES = {
    "stands": gettext_noop("Stands"),
    "stands in the search area": gettext_noop("Stands in the search area"),
    "stands under offsets": gettext_noop("Stands under the offsets"),
    "previous": gettext_noop("Previous version"),
    "neighbour": gettext_noop("Neighbouring project"),
    "offset": gettext_noop("Offset"),
    "table": gettext_noop("Data joined to the stands"),
    "layer": gettext_noop("Soil map or other layer"),
    "footprint": gettext_noop("Footprint"),
    "replanting": gettext_noop("Ground to replant"),
    "excavation": gettext_noop("Excavation"),
    "peat depth": gettext_noop("Peat depth"),
    "search area": gettext_noop("Search area"),
    "exclusions": gettext_noop("Excluded areas"),
    "growth table": gettext_noop("Growth table"),
}
OTHER_ROLE = gettext_noop("Input table")
REGISTERS = {
    "latvia": gettext_noop("the State Forest Register of Latvia"),
    "estonia": gettext_noop("the Estonian forest register"),
    "finland": gettext_noop("the stand data of the Finnish Forest Centre"),
    "parcels": gettext_noop("the declared farm parcels of Latvia"),
}
OWN_DATA = gettext_noop("a layer or table prepared by the user")


def begin(run: FinishedRun[Job], kind: str) -> Document:
    """A report that has only its cover."""
    doc, keys = Document(run.job.language, run.job.name, kind), run.job.document
    made = date.fromisoformat(run.description["finished"][:10])
    doc.cover = [
        (tr("Location"), keys.location or doc.gap("location", tr("Give the location"))),
        (tr("Client"), keys.client or doc.gap("client", tr("Name the client"))),
        (tr("Author"), keys.author or doc.gap("author", tr("Name the author"))),
        (tr("Date"), written_date(doc, made)),
    ]
    return doc


def written_date(doc: Document, day: date) -> str:
    return f"{day:%d.%m.%Y}." if doc.language == "lv" else day.isoformat()


def project(doc: Document, run: FinishedRun[Job]) -> None:
    """Add the user's description of the project, or a gap for it."""
    doc.say(
        run.job.document.description
        or doc.gap(
            "description", tr("Describe the project: its purpose, its developer and its stage")
        )
    )


def data(doc: Document, run: FinishedRun[Job]) -> None:
    """What was read, and what had to be assumed."""
    inputs = run.description["inputs"]
    registers = dict.fromkeys(entry["register"] for entry in inputs if "register" in entry)
    doc.say(tr("The calculation rests on the files listed below."))
    if registers:
        names = list(dict.fromkeys(tr(REGISTERS.get(name, OWN_DATA)) for name in registers))
        doc.add(tr("The source of the stands is {names}.", names=doc.listed(names)))
    if crs := run.description["crs"]:
        doc.add(
            tr(
                "Areas are measured on the shapes themselves, in {crs}, and are corrected for the "
                "scale of the map.",
                crs=crs,
            )
        )
    read = [
        (tr(ROLES.get(entry["role"], OTHER_ROLE)), entry["file"], entry.get("crs", "–"))
        for entry in inputs
    ]
    header = [tr("Use"), doc.label("file"), tr("Coordinate system")]
    if read:
        table = pd.DataFrame(list(dict.fromkeys(read)), columns=header)
        doc.plain_table("inputs", tr("The input data"), table)
    doc.say(run.job.document.data or doc.gap("data", tr("Say who supplied these data, and when")))

    assumed = run.tables["assumptions"]
    if assumed.empty:
        doc.say(tr("No value was missing from the data, so none had to be estimated."))
        return
    doc.say(
        tr(
            "Where the data lack a value, it is estimated or assumed by a fixed rule. Each rule "
            "that was used is listed with the land that it concerns."
        )
    )
    _by_cause(doc, "assumptions", tr("What was estimated or assumed"), assumed)


def warnings(doc: Document, run: FinishedRun[Job]) -> None:
    """Every warning of the terminal."""
    found = run.tables["problems"]
    if found.empty:
        doc.say(tr("The checks of the data and the results gave no warning."))
        return
    doc.say(
        tr(
            "The checks of the data and the results gave the warnings below. The file "
            "problems.csv names each stand concerned."
        )
    )
    _by_cause(doc, "problems", tr("Warnings"), found)


def _by_cause(doc: Document, name: str, title: str, table: pd.DataFrame) -> None:
    """One row for each cause and file, however many stands it concerns."""
    keys = [key for key in ("severity", "cause", "file", "column") if key in table]
    rows = []
    for _, alike in table.groupby(keys, sort=False):
        first = alike.iloc[0]
        cause = typeset(i18n.translate(first["cause"], doc.language))
        if first.get("severity") == problems.SKIPPED:
            cause = f"{doc.word('severity', problems.SKIPPED)}: {cause}"
        values = [doc.word("species", value) for value in alike["value"].unique() if value]
        where = ", ".join(filter(None, [first["file"], listing(values, 8)]))
        stands, area_ha = alike["stands"].sum(), alike["area_ha"].sum()
        count = doc.number(stands, 0) if stands else ""
        area = doc.number(area_ha, 2 if area_ha < 10_000 else 0) if area_ha else ""
        rows.append([Cell(cause), Cell(where), Cell(count, "stands"), Cell(area, "area_ha")])
    subject = tr("Assumption") if name == "assumptions" else doc.label("cause")
    header = [Cell(subject), Cell(tr("File or value"))]
    header += [Cell(doc.heading_of(column), column) for column in ("stands", "area_ha")]
    filled = [n for n in range(len(header)) if any(row[n].text for row in rows)]
    doc.cells_table(
        name, title, [header[n] for n in filled], [[r[n] for n in filled] for r in rows]
    )


def references(doc: Document, cited: Iterable[str]) -> None:
    doc.unnumbered(tr("References"))
    for reference in sorted(cited):
        doc.say(reference, "reference")


def project_and_data(doc: Document, run: FinishedRun[Job]) -> None:
    doc.heading(tr("The project and its data"))
    project(doc, run)
    data(doc, run)


def end(doc: Document, run: FinishedRun[Job], cited: Iterable[str]) -> None:
    """The last sections of a shorter report."""
    doc.heading(tr("Conclusions"))
    doc.say(doc.gap("conclusions", tr("Add the author's conclusions")))
    references(doc, cited)
    coefficients.sources_of(doc, run)
    settings.annex(doc, run)
