"""The report of a projection."""

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.jobs.projection.stands import NETS, TIER1
from orgbalt_geo.model.projection import FOREST_BY_YEAR
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, literature, sections
from orgbalt_geo.outputs.report.document import Document

Run = FinishedRun[ProjectionJob]
NET, _, WITH_SUBSTITUTION = NETS
VOLUMES = ("start_volume_m3", "increment_m3", "mortality_m3", "harvest_m3", "end_volume_m3")
# Few enough lines to tell apart. All other components are the soil's.
SOIL = gettext_noop("Soil")
LINES = {
    gettext_noop("Living plants"): ("living_trees", "ground_vegetation"),
    gettext_noop("Dead wood, litter and wood products"): ("dead_wood", "litter", "wood_products"),
}


def build(run: Run) -> Document:
    doc = frame.begin(run, tr("Greenhouse gas projection"))
    _summary(doc, run)
    frame.project_and_data(doc, run)
    sections.whole_area_method(doc, run)
    doc.heading(tr("Results"))
    _balance(doc, run)
    if run.tables["summary"][list(VOLUMES)].to_numpy().any():
        _forest(doc, run)
    if run.outcome.layers["stands"].crs:
        doc.subheading(tr("Map"))
        doc.say(tr("The map shows where the land emits and where it removes."))
        title = tr("Net emission per hectare over {years}", years=sections.period(run))
        sections.layer_map(doc, run.outcome, "stands", title)
    sections.whole_area_limits(doc, run, NET)
    frame.end(doc, run, literature.LAND_MODEL)
    return doc


def _summary(doc: Document, run: Run) -> None:
    summary, years = run.tables["summary"], sections.period(run)
    total = summary.sum(numeric_only=True)
    interval = sections.interval(run, NET)
    half = sections.half_width(interval)

    doc.heading(tr("Summary"), new_page=True)
    text = gettext_noop("Over {years}, these {area} ha have a net emission of about {net} t CO₂e.")
    if total[NET] < 0:
        text = gettext_noop(
            "Over {years}, these {area} ha have a net emission of about {net} t CO₂e, which is a "
            "removal."
        )
    area, net = doc.number(total["area_ha"]), doc.headline(total[NET], half)
    doc.say(tr(text, years=years, area=area, net=net), "lead")
    sections.add_interval(doc, interval)
    doc.say(
        tr(
            "The balance is {rate} t CO₂e per hectare and year. If wood fuel replaces natural "
            "gas, that of the whole period is {with_fuel} t CO₂e.",
            rate=doc.number(total[NET] / total["area_ha"] / len(run.outcome.annual.years)),
            with_fuel=doc.headline(total[WITH_SUBSTITUTION], half),
        )
    )
    columns = [*run.outcome.annual.keys, "area_ha", "organic_area_ha", *NETS]
    if total["organic_area_ha"]:
        columns.append(TIER1)
        doc.add(
            tr(
                "With IPCC Tier 1 factors for organic soil the net emission is about {tier1} t "
                "CO₂e.",
                tier1=doc.headline(total[TIER1], half),
            )
        )
    doc.add(tr("Emissions are positive and removals negative."))
    title = tr("The balance over {years}", years=years)
    doc.table("summary", title, summary, columns, total=True)
    sections.skipped(doc, total["skipped_stands"], total["skipped_area_ha"])


def _balance(doc: Document, run: Run) -> None:
    annual, years = run.tables["annual"], sections.period(run)
    of_land = annual[annual["component"] != "substitution"]
    doc.subheading(tr("The balance by year and pool"))
    doc.say(
        tr(
            "The net emission is the sum of these pools and gases. The carbon that plants add to "
            "the soil is counted against the soil's CO₂."
        )
    )
    sums = of_land.groupby("component", sort=False, as_index=False)["t_co2e"].sum()
    doc.table("annual", tr("Each pool and gas over {years}", years=years), sums, total=True)

    yearly = _yearly_lines(doc, of_land)
    net = {doc.label(NET): yearly[doc.label(NET)]}
    figure = charts.lines(doc, yearly.index, {"": net}, doc.unit("t CO2e/yr"))
    doc.picture("yearly", tr("The yearly balance, without substitution"), figure)
    running = dict(yearly.cumsum().items())
    figure = charts.lines(doc, yearly.index, {"": running}, doc.unit("t CO2e"))
    doc.picture("cumulative", tr("Cumulative emissions"), figure)

    doc.say(
        tr(
            "The same total is given in the categories of national reporting. The file "
            "inventory.csv has them by year, pool and gas."
        )
    )
    inventory = run.tables["inventory"].groupby("category", sort=False, as_index=False)
    title = tr("Emissions by reporting category over {years}", years=years)
    if len(by_category := inventory["t_co2e"].sum()):
        doc.table("inventory", title, by_category, total=True)


def _yearly_lines(doc: Document, of_land: pd.DataFrame) -> pd.DataFrame:
    """A row for each year, and a column for the net and each line, in the reader's words."""
    line_of = {name: tr(line) for line, components in LINES.items() for name in components}
    line = of_land["component"].astype(str).map(line_of).fillna(tr(SOIL))
    yearly = of_land.groupby(["year", line], sort=False)["t_co2e"].sum().unstack(fill_value=0.0)
    yearly.insert(0, doc.label(NET), yearly.sum(axis=1))
    return yearly


def _forest(doc: Document, run: Run) -> None:
    summary = run.tables["summary"]
    total = summary[list(VOLUMES)].sum()
    doc.subheading(tr("Growing stock and harvest"))
    doc.say(
        tr(
            "The growing stock goes from {start} m³ to {end} m³. Over the period the forest grows "
            "by {increment} m³, while {mortality} m³ die and {harvest} m³ are felled.",
            start=doc.number(total["start_volume_m3"]),
            end=doc.number(total["end_volume_m3"]),
            increment=doc.number(total["increment_m3"]),
            mortality=doc.number(total["mortality_m3"]),
            harvest=doc.number(total["harvest_m3"]),
        )
    )
    columns = [*run.outcome.annual.keys, *VOLUMES]
    doc.table("summary", tr("Growing stock and harvest"), summary, columns, total=True)
    yearly = run.tables["forest_by_year"].groupby("year")[list(FOREST_BY_YEAR)].sum()
    stock, *flows = FOREST_BY_YEAR
    series = {doc.label(name): yearly[name] for name in flows}
    figure = charts.lines(doc, yearly.index, {"": series}, doc.unit("m3/yr"))
    doc.picture("forest_by_year", tr("Increment, mortality and harvest by year"), figure)
    figure = charts.lines(doc, yearly.index, {"": {stock: yearly[stock]}}, doc.unit("m3"))
    doc.picture("stock_by_year", tr("Growing stock at the end of each year"), figure)
