"""What a regulator asks: properties, the fee, national figures, and where each item is answered."""

import math
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.keys import Fee
from orgbalt_geo.jobs.deforestation.permit.countries import LATVIA
from orgbalt_geo.jobs.deforestation.permit.fee import FACTORS
from orgbalt_geo.jobs.deforestation.permit.properties import AMOUNTS
from orgbalt_geo.jobs.deforestation.report.scenarios import SHOWN_HA, Run, hectares
from orgbalt_geo.landscape.groups import BLANK, OUTSIDE
from orgbalt_geo.outputs.report import literature
from orgbalt_geo.outputs.report.blocks import Cell, Heading
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.parameters.edits import translate_source

MAX_PROPERTIES = 40  # in the text; the annex has all that are deforested
MAX_STANDS = 700
T_PER_KT = 1000
NATIONAL_FIGURES = {
    "reported": gettext_noop("The sector, as reported"),
    "baseline": gettext_noop("The sector, projected with no further measures"),
    "with_measures": gettext_noop("The sector, projected with the planned measures"),
    "target": gettext_noop("The sector's target"),
}
NATIONAL = gettext_noop("Beside the national figures")
RESILIENCE, MONITORING = gettext_noop("Resilience to climate change"), gettext_noop("Monitoring")


def cited(run: Run) -> list[str]:
    """The acts that these sections rest on."""
    if run.location.country != LATVIA:
        return []
    fee = [literature.FEE_REGULATION] if run.job.fee else []
    return [literature.ASSESSMENT_REGULATION, literature.CLIMATE_PLAN, *fee]


def properties(doc: Document, run: Run) -> None:
    """The sections on cadastral units, groups and the fee, as far as the run has them."""
    if (run.tables["properties"]["property_id"] != BLANK).any():
        _cadastral_units(doc, run)
    else:
        doc.irrelevant.append("properties")
    if "groups" in run.tables:
        doc.subheading(tr("The totals by group"))
        doc.say(tr("The groups divide the same ground, so they add up to the scenario's totals."))
        for one in run.scenarios:
            rows = _shown(one.rows("groups"))
            names = [name for name in rows if name not in (*AMOUNTS, "fee_eur")]
            rows[names] = rows[names].replace({OUTSIDE: tr("(outside)"), BLANK: tr("(blank)")})
            doc.table("groups", tr("The totals by group") + one.suffix, rows, total=True)
    if run.job.fee:
        _fee(doc, run, run.job.fee)
    else:
        doc.irrelevant.append("fee_eur")


def _shown(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows without their scenario, and without the columns that are empty."""
    rows = rows.drop(columns="scenario", errors="ignore")
    return rows.loc[:, (rows.notna() & (rows != "")).any()].replace(
        {"property_id": {BLANK: tr("no number")}}
    )


def _cadastral_units(doc: Document, run: Run) -> None:
    doc.subheading(tr("The cadastral units"))
    doc.say(
        tr(
            "The cadastral numbers are those of the stand data, and have not been checked against "
            "the cadastre. Ground that has none is a row of its own."
        )
    )
    for one in run.scenarios:
        title = tr("Area and impact by cadastral unit") + one.suffix
        rows = _shown(one.rows("properties")).drop(columns="net_t_co2e")
        doc.table("properties", title, rows, total=True, max_rows=MAX_PROPERTIES)
    if "deforested_stands" in run.tables:
        doc.say(
            tr(
                "An annex lists the deforested area by cadastral unit, block and stand. The folder "
                "request holds the same ground as a shapefile."
            )
        )


def _fee(doc: Document, run: Run, fee: Fee) -> None:
    doc.subheading(tr("The fee for deforestation"))
    doc.say(
        tr("The fee is an estimate, and no legal advice. The authority sets the amount due."),
        "caution",
    )
    if run.location.country == LATVIA:
        _latvian_formula(doc, run, fee)
    else:
        stored = run.outcome.parameters.tables["fees"].loc[("estonia", "rate")]
        rate = doc.number(fee.rate_eur_ha or stored["value"])
        doc.say(tr("In Estonia the fee is a rate per hectare, here {rate} EUR.", rate=rate))
        if fee.rate_eur_ha is None:
            doc.add(tr("That is the rate of {year}.", year=int(stored["reference_year"])))
    doc.say(
        tr(
            "The fee is taken to be due on all the deforested area, with temporary works, "
            "corridors and ground that is replanted. What the cadastre has as forest may differ."
        )
    )
    for one in run.scenarios:
        rows = one.rows("fee")
        if rows.empty:
            doc.say(tr("Scenario {name} deforests nothing, so it has no fee.", name=one.name))
            continue
        doc.say(
            tr(
                "In scenario {name}, the fee for {area} ha is estimated at {fee} EUR.",
                name=one.name,
                area=hectares(doc, one.totals["deforested_area_ha"]),
                fee=doc.number(one.totals["fee_eur"], 0),
            )
        )
        rows = _shown(rows.drop(columns="note"))
        for name in rows.columns.intersection(FACTORS):
            rows[name] = rows[name].map(doc.exact)
        title, remark = tr("The estimated fee") + one.suffix, tr(one.rows("fee")["note"].iloc[0])
        doc.table("fee", title, rows, total=True, footnote=remark)
    _what_is_missing(doc, run)


def _what_is_missing(doc: Document, run: Run) -> None:
    missing_ha = run.tables["summary"][["uncovered_area_ha", "skipped_area_ha"]].sum(axis=1)
    if missing_ha.max() > SHOWN_HA:
        doc.say(tr("Ground that could not be assessed is left out, though it may be forest."))


def _latvian_formula(doc: Document, run: Run, fee: Fee) -> None:
    if fee.afforested:
        rates = run.outcome.parameters.tables["fees"]["value"].xs("afforested")
        doc.say(
            tr(
                "Land is afforested in compensation. Where K1 is 1, the fee is hectares × "
                "{unprotected} EUR × K2, and at least {minimum} EUR. Elsewhere it is hectares × "
                "{protected} EUR × K1 × K2. The area to afforest is taken to equal the deforested "
                "area, which is inferred.",
                unprotected=doc.number(rates["unprotected"], 2),
                minimum=doc.number(rates["minimum"], 2),
                protected=doc.number(rates["protected"], 2),
            )
        )
    else:
        doc.say(
            tr(
                "The fee is hectares × A × KCO₂ × K1 × K2. A is the cost of regenerating and "
                "tending forest, here {cost} EUR/ha, and KCO₂ follows from the forest type.",
                cost=doc.number(fee.regeneration_eur_ha or 0),
            )
        )
    doc.add(
        tr(
            "K1 stands for the forest's protection and K2 for the purpose. The coefficients are "
            "those of Cabinet Regulation 889 of 2012. The formula is inferred, as the copy of the "
            "act that was read had lost it."
        )
    )
    if fee.k1 is None:
        doc.add(tr("K1 is assumed to be 1, as for forest with no protection."))
    if fee.k2 is None:
        doc.add(tr("K2 is inferred to be 1, as no listed purpose is private building."))
    if run.has_turbines:
        doc.say(
            tr(
                "Under section 9 of a law of 29 September 2022, wind farms of 50 MW or more on "
                "forest land must compensate by afforestation. That is counted in hectares, and "
                "need not cancel the impact in tonnes."
            )
        )


def stand_annex(doc: Document, run: Run) -> None:
    """The long list that a request for deforestation needs."""
    if "deforested_stands" not in run.tables:
        return
    title = tr("The deforested area by cadastral unit, block and stand")
    doc.annex(title)
    doc.say(tr("The areas are measured on the map, and are no survey."))
    for one in run.scenarios:
        if len(rows := one.rows("deforested_stands")):
            has_numbers = (rows["stand_number"] != "").any()
            rows = _shown(rows.drop(columns="stand_id") if has_numbers else rows)
            caption = title + one.suffix
            doc.table("deforested_stands", caption, rows, total=True, max_rows=MAX_STANDS)
    _what_is_missing(doc, run)


def national(doc: Document, run: Run) -> None:
    """The yearly net beside the land use sector's figures, with no verdict."""
    doc.subheading(tr(NATIONAL))
    doc.say(
        tr(
            "A national inventory counts no forgone sink. So the net is the figure to set beside "
            "the land use sector's emissions and target, and the impact is the figure for a "
            "decision. Emissions are positive, and removals negative."
        )
    )
    stored = run.outcome.parameters.tables["national_figures"].reset_index()
    figures = stored[text.keys(stored["country"]) == run.location.country]
    figures = figures.sort_values("reference_year", kind="stable")
    target_years = figures.loc[figures["kind"] == "target", "reference_year"].astype(int)
    rows = _project_rows(run, sorted({run.job.start_year, *target_years} & {*run.job.period}))
    rows += [
        (tr(NATIONAL_FIGURES[one.kind]), f"{one.reference_year:.0f}", one.kt_co2e_yr * T_PER_KT)
        for one in figures.itertuples()
    ]
    header = [Cell(""), Cell(doc.label("year")), Cell(doc.heading_of("net_t_co2e_yr"), "value")]
    cells = [[Cell(name), Cell(year), Cell(doc.number(t), "value")] for name, year, t in rows]
    sources = dict.fromkeys(translate_source(one, doc.language) for one in figures["source"])
    footnote = tr("Source: {sources}.", sources="; ".join(sources)) if sources else ""
    doc.cells_table("impact_by_year", tr("The yearly net"), header, cells, footnote=footnote)
    if figures.empty:
        _no_figures(doc, run)
    else:
        _shares(doc, run, figures)
    doc.say(doc.gap("significance", tr("Say whether the effect on the climate is significant")))


def _project_rows(run: Run, years: list[int]) -> list[tuple[str, str, float]]:
    """Each scenario's mean net, and its net in these years, t CO2e."""
    rows, period = [], run.job.period
    for one in run.scenarios:
        net_t_co2e = one.rows("impact_by_year").set_index("year")["net_t_co2e"]
        if len(period) > 1:
            mean = tr("Scenario {name}, mean", name=one.name)
            rows.append((mean, f"{period[0]}–{period[-1]}", net_t_co2e.mean()))
        name = tr("Scenario {name}", name=one.name)
        rows += [(name, str(year), net_t_co2e[year]) for year in years]
    return rows


def _no_figures(doc: Document, run: Run) -> None:
    if run.location.country:
        doc.say(tr("No national figures are built in for the project's country."))
    else:
        doc.say(tr("The project's country could not be told, so no national figures are shown."))
    doc.add(
        tr(
            "They can be added to the parameter table national_figures.csv, under the name that "
            "the job's key “country” gives."
        )
    )


def _shares(doc: Document, run: Run, figures: pd.DataFrame) -> None:
    """Only an emission is given as a share, and only of an emission."""
    told_by = tr(run.location.told_by)
    doc.say(tr("The project's country is taken from {evidence}.", evidence=told_by))
    latest = figures[figures["kind"] == "reported"].tail(1)
    for reported in latest[latest["kt_co2e_yr"] > 0].itertuples():
        for one in run.scenarios:
            shares = one.rows("impact_by_year")["net_t_co2e"] / (reported.kt_co2e_yr * T_PER_KT)
            if shares.iloc[0] > 0 and shares.mean() > 0:
                doc.add(
                    tr(
                        "In scenario {name}, the first year's net equals {first} of the sector's "
                        "net emission in {year}, and the mean equals {mean}.",
                        name=one.name,
                        first=_small_percent(doc, shares.iloc[0]),
                        year=int(reported.reference_year),
                        mean=_small_percent(doc, shares.mean()),
                    )
                )
    targets = figures[figures["kind"] == "target"]
    if (targets["kt_co2e_yr"] < 0).any():
        doc.add(
            tr(
                "The target is a net removal, so a share of it would mislead. A tonne emitted in "
                "its year is a further tonne that the sector must remove."
            )
        )
    for year in sorted(set(targets["reference_year"].astype(int)) - {*run.job.period}):
        doc.add(tr("The target's year, {year}, lies outside the period.", year=year))


def _small_percent(doc: Document, share: float) -> str:
    """With two significant digits, as "<1%" would say nothing here."""
    if share < 1e-6:
        return f"<{doc.number(0.0001, 4)}%"
    return f"{doc.number(100 * share, max(1 - math.floor(math.log10(100 * share)), 0))}%"


def authors_sections(doc: Document, run: Run) -> None:
    """What Latvia's regulation asks for and no calculation gives."""
    if run.location.country != LATVIA:
        return
    doc.heading(tr("Resilience and monitoring"))
    doc.subheading(tr(RESILIENCE))
    doc.say(
        doc.gap("resilience", tr("Say how storms, floods, drought and fire may affect the project"))
    )
    doc.subheading(tr(MONITORING))
    doc.say(doc.gap("monitoring", tr("Say what will be monitored, or why nothing needs to be")))


class _Item(NamedTuple):
    """A requirement of annex 2 to Regulation 18."""

    numbers: str
    subject: str
    headings: list[str]  # of the sections that answer it, if the report has them
    remark: str = ""


def _items(run: Run) -> list[_Item]:
    for_author = tr("Left to the author.")
    mitigation = [tr("Positions that emit less"), tr("Offsets"), tr("Compensating afforestation")]
    has_mitigation = run.job.siting or run.job.has_offsets or run.job.compensation
    return [
        _Item(
            "4, 11",
            tr("Alternatives compared"),
            [tr("Alternatives and mitigation")],
            "" if len(run.scenarios) > 1 else tr("Only one layout has been assessed."),
        ),
        _Item(
            "5.5, 8.7",
            tr("Emissions and removals"),
            [tr("Method"), tr("Results")],
            tr("Those of land use only."),
        ),
        _Item("5.6, 8.7", tr(RESILIENCE), [tr(RESILIENCE)], for_author),
        _Item("6", tr("What would happen without the project"), [tr("What is compared")]),
        _Item(
            "7.3",
            tr("The land taken, and soil organic matter"),
            [tr("The land that is taken"), tr("The carbon that is lost"), tr("Organic soil")],
        ),
        _Item(
            "8, 8.6",
            tr("Effects against climate targets"),
            [tr(NATIONAL)],
            tr("The land use sector's only. The verdict is left to the author."),
        ),
        _Item("8, 8.6", tr("From the short to the long term"), [tr("The course over time")]),
        _Item("8, 8.6", tr("Together with other projects"), [tr("Together with other projects")]),
        _Item(
            "12, 13",
            tr("Methods, gaps and uncertainty"),
            [tr("The data"), tr("Method"), tr("Uncertainty and limits")],
            "" if run.job.uncertainty else tr("No interval has been calculated."),
        ),
        _Item(
            "14",
            tr("Mitigation and compensation, and what they achieve"),
            [*mitigation, *([tr("Growth that is lost and gained")] if run.reinstates else [])],
            tr("Replanting only.") if run.reinstates and not has_mitigation else "",
        ),
        _Item("15", tr(MONITORING), [tr(MONITORING)], for_author),
        _Item("17", tr("A plain summary"), [tr("Summary")]),
        _Item("19", tr("Sources"), [tr("The data"), tr("References")]),
    ]


def requirements(doc: Document, run: Run) -> None:
    """For Latvia, the sections that answer each item. All the chapters must be written by now."""
    if run.location.country != LATVIA:
        return
    headings = [block for block in doc.blocks if isinstance(block, Heading)]
    rows = []
    for item in _items(run):
        places = [
            one.number or one.text
            for one in headings
            if one.text in item.headings and (one.number or one.level == 1)
        ]
        remark = item.remark if places else tr("Not answered in this report.")
        rows.append((item.numbers, item.subject, ", ".join(places) or "–", remark))
    doc.annex(tr("Where the regulation's items are answered"))
    doc.say(
        tr(
            "Annex 2 to Cabinet Regulation 18 of 2015 lists what an assessment must contain. The "
            "table has the items that bear on the climate, in short. It is no legal advice."
        )
    )
    header = [tr("Item of annex 2"), tr("Subject"), tr("Section"), doc.label("note")]
    title = tr("The regulation's items and this report's sections")
    doc.plain_table("requirements", title, pd.DataFrame(rows, columns=header))
