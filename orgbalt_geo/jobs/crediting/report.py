"""The report of a crediting job."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.crediting.keys import CreditingJob
from orgbalt_geo.jobs.crediting.tables import AMOUNTS, REMOVALS
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, literature, sections
from orgbalt_geo.outputs.report.document import Document

UNITS = ("measured_units_t_co2e", "forecast_units_t_co2e", "units_t_co2e")


def build(run: FinishedRun[CreditingJob]) -> Document:
    doc = frame.begin(run, tr("Carbon units from reforestation"))
    tables, years = run.tables, sections.period(run)
    summary, total = tables["summary"], tables["summary"].sum(numeric_only=True)
    doc.heading(tr("Summary"), new_page=True)
    doc.say(
        tr(
            "Over {years}, reforesting {area} ha comes to {units} carbon units of one t CO₂e "
            "each. Of these, {measured} rest on measurements and {forecast} on the forecast.",
            years=years,
            area=doc.number(total["area_ha"]),
            units=doc.number(total["units_t_co2e"]),
            measured=doc.number(total[UNITS[0]]),
            forecast=doc.number(total[UNITS[1]]),
        ),
        "lead",
    )
    doc.say(tr("This is a calculation under a draft methodology, not a certification."), "caution")
    for row in summary[summary["status"] == "failed"].itertuples():
        doc.say(
            tr(
                "Stratum {name} fails a condition of the methodology, so its {units} units could "
                "not be issued.",
                name=row.stratum,
                units=doc.number(row.units_t_co2e),
            ),
            "caution",
        )
    doc.table(
        "summary",
        tr("From removals to units"),
        summary,
        ["stratum", "area_ha", *AMOUNTS],
        across=True,
    )

    frame.project_and_data(doc, run)
    doc.heading(tr("Method"))
    doc.say(
        tr(
            "The calculation follows the draft methodology no. 0010 for reforestation (Izrael "
            "Institute 2023). The units are the project's removal less that of the baseline, and "
            "less emissions from fire and fuel, leakage and a discount. Measurements replace the "
            "forecast for the years that they cover."
        )
    )

    doc.heading(tr("Units by period and year"))
    doc.say(tr("The units are given for each crediting period and for each year."))
    doc.table(
        "periods",
        tr("Units in each crediting period"),
        tables["periods"],
        ["stratum", "period", "first_year", "last_year", *UNITS],
        total=True,
    )
    yearly = tables["units"].groupby("year", as_index=False)[list(AMOUNTS)].sum()
    series = {
        doc.label(name): yearly[name].cumsum()
        for name in (*REMOVALS, "units_t_co2e", "planned_units_t_co2e")
    }
    figure = charts.lines(doc, yearly["year"], {"": series}, doc.unit("t CO2e"))
    doc.picture("cumulative", tr("Cumulative removals and units"), figure)
    doc.table("units", tr("Units in each year"), yearly, ["year", *REMOVALS, *UNITS], total=True)

    doc.heading(tr("Applicability"))
    doc.say(
        tr(
            "Some of the methodology's conditions can be checked from the data. The developer "
            "must declare the others."
        )
    )
    conditions = tables["applicability"]
    grouped = conditions.groupby(["condition", "status"], sort=False, as_index=False).agg(
        {"stratum": ", ".join}
    )
    doc.table("applicability", tr("The methodology's conditions"), grouped)
    if "sampling" in tables:
        doc.heading(tr("Monitoring"))
        doc.say(
            tr(
                "The stocks come from the sample plots, whose number and sampling error are set "
                "against the methodology's limits."
            )
        )
        doc.table("stocks", tr("Measured carbon stocks"), tables["stocks"])
        sampling = tables["sampling"].drop(columns=["biomass_error_share", "plots_for_limit"])
        doc.table("sampling", tr("Plots and the sampling error"), sampling)
    if "boundaries" in tables:
        doc.heading(tr("Map"))
        doc.say(tr("The coordinates of every vertex are in boundaries.csv."))
        sections.layer_map(doc, run.outcome, "strata", tr("Units per hectare"))
    doc.heading(tr("Warnings"))
    frame.warnings(doc, run)
    frame.end(doc, run, [literature.METHODOLOGY_0010])
    return doc
