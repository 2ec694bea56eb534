"""The report of a gain-loss job."""

from orgbalt_geo.jobs.gain_loss.keys import GainLossJob
from orgbalt_geo.jobs.gain_loss.tables import LOSSES
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, literature, sections
from orgbalt_geo.outputs.report.document import Document

TOTALS = ("gain_t_c", "loss_t_c", "net_t_c")
MAX_CHARTED = 30


def build(run: FinishedRun[GainLossJob]) -> Document:
    doc = frame.begin(run, "Biomass carbon by the gain-loss method")
    tables = run.tables
    summary, total = tables["summary"], tables["summary"].sum(numeric_only=True)
    doc.heading("Summary", new_page=True)
    doc.say(
        "Each year, the biomass on {area} ha gains {gain} t C and loses {loss} t C. Its stock "
        "changes by {net} t C, which as an emission is {emission} t CO2e.",
        "lead",
        area=total["area_ha"],
        gain=total["gain_t_c"],
        loss=total["loss_t_c"],
        net=total["net_t_c"],
        emission=total["net_t_co2e_yr"],
    )
    doc.table(
        "summary",
        doc.t("Gains and losses in a year"),
        summary,
        ["stratum", "area_ha", TOTALS[0], *LOSSES, *TOTALS[1:]],
        total=True,
    )
    shown = summary.nlargest(MAX_CHARTED, "area_ha")
    figure = charts.bars(
        doc, shown["stratum"], {doc.label(name): shown[name] for name in TOTALS}, doc.unit("t C/yr")
    )
    doc.picture("strata", doc.t("Gains and losses of the largest strata"), figure)
    frame.project_and_data(doc, run)
    doc.heading("Method")
    doc.say(
        "The calculation follows IPCC's gain-loss method (IPCC 2006, equation 2.7). The gain "
        "is the growth of biomass above and below ground. The loss is wood removals, fuelwood "
        "and disturbance. Dead wood, litter and soil are not counted."
    )
    used = tables["factors"].dropna(axis=1, how="all")[:MAX_CHARTED]
    doc.table("factors", doc.t("The values used; factors.csv has all strata"), used, across=True)
    if "logging" in tables:
        doc.heading("The impact of logging")
        doc.say(
            "These figures are not part of the totals above. Each interval is the "
            "half-width at 95%."
        )
        doc.table("logging", doc.t("Carbon impact by component"), tables["logging"])
    if run.outcome.layers["strata"].crs:
        doc.heading("Map")
        doc.say("The map shows each stratum's yearly change.")
        sections.layer_map(doc, run.outcome, "strata", doc.t("Yearly stock change per hectare"))
    doc.heading("Warnings")
    frame.warnings(doc, run)
    frame.end(doc, run, [literature.GUIDELINES], labels={})
    return doc
