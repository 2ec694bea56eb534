"""The report of a gain-loss job."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.jobs.gain_loss.tables import LOSSES
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, literature, sections
from orgbalt_geo.outputs.report.document import Document

TOTALS = ("gain_t_c", "loss_t_c", "net_t_c")
MAX_CHARTED = 30


def build(run: FinishedRun[GainLossJob]) -> Document:
    doc = frame.begin(run, tr("Biomass carbon by the gain-loss method"))
    tables = run.tables
    summary, total = tables["summary"], tables["summary"].sum(numeric_only=True)
    doc.heading(tr("Summary"), new_page=True)
    doc.say(
        tr(
            "Each year, the biomass on {area} ha gains {gain} t C and loses {loss} t C. Its stock "
            "changes by {net} t C, which as an emission is {emission} t CO₂e.",
            area=doc.number(total["area_ha"]),
            gain=doc.number(total["gain_t_c"]),
            loss=doc.number(total["loss_t_c"]),
            net=doc.number(total["net_t_c"]),
            emission=doc.number(total["net_t_co2e_yr"]),
        ),
        "lead",
    )
    doc.table(
        "summary",
        tr("Gains and losses in a year"),
        summary,
        ["stratum", "area_ha", TOTALS[0], *LOSSES, *TOTALS[1:]],
        total=True,
    )
    shown = summary.nlargest(MAX_CHARTED, "area_ha")
    figure = charts.bars(
        doc, shown["stratum"], {doc.label(name): shown[name] for name in TOTALS}, doc.unit("t C/yr")
    )
    doc.picture("strata", tr("Gains and losses of the largest strata"), figure)
    frame.project_and_data(doc, run)
    doc.heading(tr("Method"))
    doc.say(
        tr(
            "The calculation follows IPCC's gain-loss method (IPCC 2006, equation 2.7). The gain "
            "is the growth of biomass above and below ground. The loss is wood removals, fuelwood "
            "and disturbance. Dead wood, litter and soil are not counted."
        )
    )
    used = tables["factors"].dropna(axis=1, how="all")[:MAX_CHARTED]
    doc.table("factors", tr("The values used; factors.csv has all strata"), used, across=True)
    if "logging" in tables:
        doc.heading(tr("The impact of logging"))
        doc.say(
            tr(
                "These figures are not part of the totals above. Each interval is the half-width "
                "at 95%."
            )
        )
        doc.table("logging", tr("Carbon impact by component"), tables["logging"])
    if run.outcome.layers["strata"].crs:
        doc.heading(tr("Map"))
        doc.say(tr("The map shows each stratum's yearly change."))
        sections.layer_map(doc, run.outcome, "strata", tr("Yearly stock change per hectare"))
    doc.heading(tr("Warnings"))
    frame.warnings(doc, run)
    frame.end(doc, run, [literature.GUIDELINES])
    return doc
